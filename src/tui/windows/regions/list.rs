//! The lines of a list of regions, with as many columns as fit.

use crate::analysis::status::{Status, StatusFigures};
use crate::model::flags::Flags;
use crate::model::forecasting::is_vague;
use crate::output::chart::Ink;
use crate::output::{tables, words};
use crate::tui::state::regions::{self, ListRow};
use crate::tui::theme::{
    self, ACCENT, CAUTION, CHOSEN, DANGER, FAINT, HIGHLIGHT, PLAIN, RISING, STRONG,
};
use crate::tui::widgets::sparkline;
use crate::tui::widgets::table::{self, LEAST_GAP};
use crate::tui::widgets::text::{self, span};
use crate::tui::windows::scene::Scene;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

/// The columns that names get before any other column is dropped, before sparklines are widened,
/// and at most.
const USUAL_NAME: usize = 16;
const LONG_NAME: usize = 30;
const WIDEST_NAME: usize = 44;

const NARROWEST_SPARK: usize = 8;
const WIDEST_SPARK: usize = 28;
const USUAL_SPARK: usize = 14;

/// Flags are spelt out in a list with this many columns, and get so many of them.
const ROOM_FOR_FLAGS: u16 = 130;
const USUAL_FLAGS: usize = 16;
const WIDEST_FLAGS: usize = 48;

/// What a column shows.
#[derive(Clone, Copy, PartialEq)]
enum Field {
    Name,
    Trend,
    /// How many of the regions under it are growing.
    Growing,
    R,
    RRange,
    Week,
    Usual,
    Level,
    Rate,
    Change,
    CasesTrail,
    Next,
    NextRange,
    Flags,
}

struct ListColumn {
    field: Field,
    title: &'static str,
    width: usize,
    /// Columns with a higher rank are left out first.
    rank: u8,
}

impl ListColumn {
    fn is_right_aligned(&self) -> bool {
        matches!(
            self.field,
            Field::Growing
                | Field::R
                | Field::Week
                | Field::Usual
                | Field::Rate
                | Field::Change
                | Field::Next
        )
    }
}

/// The columns that the name of `row` takes, with its indent and fold mark.
pub fn name_width(row: &ListRow) -> usize {
    indent(row).chars().count() + text::width(&row.name)
}

fn indent(row: &ListRow) -> String {
    match row.is_open {
        Some(is_open) => format!(
            "{}{} ",
            " ".repeat(row.depth),
            if is_open { '▾' } else { '▸' }
        ),
        None if row.depth > 0 => " ".repeat(row.depth + 2),
        None => String::new(),
    }
}

/// The name of `row` in `width` columns, indented, and marked if it folds.
pub fn name_cell(row: &ListRow, width: usize, is_chosen: bool) -> Vec<Span<'static>> {
    let indent = indent(row);
    let room = width.saturating_sub(text::width(&indent));
    let mut style = if row.status.has_dropped_out {
        FAINT
    } else {
        PLAIN
    };
    if row.status.is_parent {
        style = style.patch(STRONG);
    }
    if is_chosen {
        style = style.patch(CHOSEN);
    }
    vec![
        span(indent, ACCENT),
        span(
            table::fit(&text::region(&row.name, room), room, false),
            style,
        ),
    ]
}

/// The trend of `status` after its symbol, with its style.
pub fn trend_cell(status: &Status) -> (String, Style) {
    if status.is_unclear() {
        return ("? unclear".into(), FAINT);
    }
    let (symbol, trend, style) = theme::trend(status.trend());
    (format!("{symbol} {trend}"), style)
}

/// The columns of one list.
pub struct ListColumns {
    columns: Vec<ListColumn>,
    /// The flags that every region has.
    pub common_flags: Flags,
}

impl ListColumns {
    /// The columns for `rows` in `room`.
    pub fn fitting(scene: &Scene, rows: &[ListRow], room: u16) -> Self {
        let ranking = &scene.board.ranking;
        let common_flags =
            tables::common_flags(&ranking.iter().map(AsRef::as_ref).collect::<Vec<_>>());
        let longest_name = rows
            .iter()
            .map(name_width)
            .fold("Region".len(), usize::max)
            .min(WIDEST_NAME);
        let width_of_flags =
            |row: &ListRow| listed_flags(row.status, common_flags).join(", ").len();
        let longest_flags = rows
            .iter()
            .map(width_of_flags)
            .max()
            .unwrap_or(0)
            .min(WIDEST_FLAGS);
        let growing_width = rows
            .iter()
            .map(|row| growing_below(row).len())
            .fold("Going up".len(), usize::max);
        let excesses = ranking.iter().filter_map(|status| status.telling_excess());
        let longest_level = excesses
            .map(|excess| excess.level().name().len().max("Level".len()))
            .max();
        // Whole names are longer than those in a tree.
        let name_share = if rows.iter().any(|row| row.depth > 0) {
            6
        } else {
            4
        };
        let flags_width = if room >= ROOM_FOR_FLAGS {
            USUAL_FLAGS
        } else {
            1
        };
        let column = |field, title, width, rank| ListColumn {
            field,
            title,
            width,
            rank,
        };
        let mut columns = vec![
            column(
                Field::Name,
                "Region",
                longest_name.min(USUAL_NAME.max(usize::from(room) / name_share)),
                0,
            ),
            column(Field::Trend, "Trend", 13, 0),
            column(Field::Growing, "Going up", growing_width, 3),
            column(Field::R, "R_t", 4, longest_level.is_some().into()),
            column(Field::RRange, "95% range", 9, 7),
            column(Field::Week, "7 days", 8, 0),
            column(Field::Usual, "Usual", 6, 2),
            column(Field::Level, "Level", longest_level.unwrap_or(0), 0),
            column(Field::Rate, "Per 100k", 8, 1),
            column(Field::Change, "Change", 6, 4),
            column(Field::CasesTrail, "8 weeks", NARROWEST_SPARK, 2),
            column(Field::Next, "Next 7 days", 11, 6),
            column(Field::NextRange, "95% range", 13, 8),
            column(Field::Flags, "Take care", flags_width, 0),
        ];
        columns.retain(|column| match column.field {
            Field::Growing => rows
                .iter()
                .any(|row| row.below.total() > 0 && row.is_open != Some(true) || row.depth > 1),
            Field::Rate => regions::has_rates(ranking),
            Field::Usual | Field::Level => longest_level.is_some(),
            Field::R | Field::RRange => scene.board.serial.gives_r,
            Field::Flags => longest_flags > 0,
            _ => true,
        });
        table::drop_to_fit(&mut columns, room.into(), |column| {
            (column.rank, column.width)
        });
        let mut fitted = Self {
            columns,
            common_flags,
        };
        let trails = [Field::CasesTrail];
        fitted.widen(&[Field::Name], longest_name.min(LONG_NAME), room);
        fitted.widen(&trails, USUAL_SPARK, room);
        fitted.widen(&[Field::Name], longest_name, room);
        fitted.widen(&trails, WIDEST_SPARK, room);
        fitted.widen(&[Field::Flags], longest_flags, room);
        fitted
    }

    /// Gives what is left of `room` to the columns of `fields` in turn, until they are `most` wide.
    fn widen(&mut self, fields: &[Field], most: usize, room: u16) {
        let used = table::total_width(self.columns.iter().map(|column| column.width), LEAST_GAP);
        let growing: Vec<&mut ListColumn> = self
            .columns
            .iter_mut()
            .filter(|column| fields.contains(&column.field))
            .collect();
        let share = usize::from(room).saturating_sub(used) / growing.len().max(1);
        for column in growing {
            column.width = (column.width + share).min(most).max(column.width);
        }
    }

    /// The heading, and a line for each of `rows`. The one called `chosen` is marked.
    pub fn lines(&self, rows: &[ListRow], chosen: Option<&str>) -> Vec<Line<'static>> {
        let title = |column: &ListColumn| {
            let title = if column.title.len() <= column.width {
                column.title
            } else {
                ""
            };
            vec![span(
                table::fit(title, column.width, column.is_right_aligned()),
                FAINT,
            )]
        };
        let line = |row: &ListRow| {
            let is_chosen = Some(row.status.name.as_str()) == chosen;
            self.line(|column| self.cell(column, row, is_chosen))
                .style(if is_chosen { HIGHLIGHT } else { PLAIN })
        };
        std::iter::once(self.line(title))
            .chain(rows.iter().map(line))
            .collect()
    }

    fn line(&self, cell: impl Fn(&ListColumn) -> Vec<Span<'static>>) -> Line<'static> {
        let gap = || Span::raw(" ".repeat(LEAST_GAP));
        self.columns
            .iter()
            .flat_map(|column| std::iter::once(gap()).chain(cell(column)))
            .skip(1)
            .collect()
    }

    fn cell(&self, column: &ListColumn, row: &ListRow, is_chosen: bool) -> Vec<Span<'static>> {
        let status = row.status;
        let figures = status.figures.as_ref().ok();
        let (words, style) = match column.field {
            Field::Name => return name_cell(row, column.width, is_chosen),
            Field::Trend => trend_cell(status),
            Field::Growing if row.below.total() > 0 => (
                growing_below(row),
                if row.below.growing > 0 { RISING } else { FAINT },
            ),
            Field::Level if let Some(excess) = status.telling_excess() => {
                (excess.level().name().into(), theme::level(excess.level()))
            }
            Field::Usual if let Some((excess, figures)) = status.telling_excess().zip(figures) => {
                (words::usual(&figures.unit, excess), FAINT)
            }
            Field::Flags => self.flags(status, column.width),
            _ => figures
                .and_then(|figures| figure(column, figures))
                .unwrap_or_default(),
        };
        let style = if status.has_dropped_out { FAINT } else { style };
        vec![span(
            table::fit(&words, column.width, column.is_right_aligned()),
            style,
        )]
    }

    fn flags(&self, status: &Status, width: usize) -> (String, Style) {
        let words = whole_words(&listed_flags(status, self.common_flags), width);
        let style = if status.is_running_out() {
            DANGER.patch(STRONG)
        } else {
            CAUTION
        };
        (words, style)
    }
}

/// "3/20": how many of the regions under that of `row` are going up.
fn growing_below(row: &ListRow) -> String {
    format!("{}/{}", row.below.growing, row.below.total())
}

/// As many of `flags` as fit in `width`. A mark says that the line below the list has more.
fn whole_words(flags: &[&str], width: usize) -> String {
    let first = |count: usize| {
        let more = if count < flags.len() { " !" } else { "" };
        (flags[..count].join(", ") + more).trim_start().to_owned()
    };
    let mut longest_first = (0..=flags.len()).rev().map(first);
    longest_first
        .find(|words| words.len() <= width)
        .unwrap_or_default()
}

/// The flags for the row of `status`. The `~` before its count already says that it is provisional.
fn listed_flags(status: &Status, common: Flags) -> Vec<&'static str> {
    let figures = status.figures.as_ref().ok();
    let is_marked = figures.is_some_and(|figures| figures.still_to_change().is_some());
    (status.flags - common - Flags::PROVISIONAL.when(is_marked))
        .names()
        .collect()
}

fn figure(column: &ListColumn, figures: &StatusFigures) -> Option<(String, Style)> {
    let ratio = |r: f64| format!("{r:.*}", if r < 9.995 { 2 } else { 0 });
    let about = figures.still_to_change().map_or("", |_| "~");
    let week = figures.likely_week();
    Some(match column.field {
        Field::R => (ratio(figures.estimate?.mean), PLAIN),
        Field::RRange => (
            format!(
                "{}-{}",
                ratio(figures.estimate?.lower),
                ratio(figures.estimate?.upper)
            ),
            FAINT,
        ),
        Field::Week => (
            format!("{about}{}", words::amount(&figures.unit, week)),
            PLAIN,
        ),
        Field::Rate => (format!("{about}{:.1}", figures.per_100_000(week)?), PLAIN),
        Field::Change => (
            words::weekly_change(figures, "*")? + figures.adjusted_weeks.map_or(" ", |_| ""),
            PLAIN,
        ),
        Field::CasesTrail => (
            sparkline::cases(&figures.recent_cases, column.width, 1).concat(),
            theme::paint(Ink::Observed).stroke,
        ),
        Field::Next if is_vague(&figures.unit, &figures.next_week?) => ("too early".into(), FAINT),
        Field::NextRange if is_vague(&figures.unit, &figures.next_week?) => return None,
        Field::Next => (
            words::amount(&figures.unit, figures.next_week?.median),
            PLAIN,
        ),
        Field::NextRange => (words::range(&figures.unit, &figures.next_week?), FAINT),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::whole_words;

    #[test]
    fn a_flag_is_never_cut_short() {
        let flags = ["gap", "correction"];
        assert_eq!(whole_words(&flags, 15), "gap, correction");
        assert_eq!(whole_words(&flags, 14), "gap !");
        assert_eq!(whole_words(&flags, 1), "!");
        assert_eq!(whole_words(&[], 1), "");
    }
}
