//! The table with its reading marked, the settings, and the curve and account that they give.

use super::edit::{Asking, kept_in};
use super::settings::{Setting, meaning};
use crate::analysis::preview::{Outcome, Preview, Sample};
use crate::analysis::settings::Settings;
use crate::input::cases::{ALL, Part, Stamp};
use crate::input::choice::Choice;
use crate::input::source::describe;
use crate::model::series::Cadence;
use crate::output::chart::Chart;
use crate::text::{counted, quoted};
use crate::tui::theme::{ACCENT, CALM, CAUTION, CHOSEN, DANGER, FAINT, Look, STRONG};
use crate::tui::widgets::layout::{FILL, Panel, columns, rows};
use crate::tui::widgets::plot::Plot;
use crate::tui::widgets::table;
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

/// The widest that a column is drawn, unless it is the chosen one.
const WIDEST: usize = 18;
const WIDEST_CHOSEN: usize = 40;
const GAP: &str = "  ";

const SETTINGS_WIDTH: u16 = 41;

const COLUMN_KEYS: [(&str, &str); 6] = [
    ("h/l", "column"),
    ("d", "date"),
    ("c/C", "count/also"),
    ("r", "region"),
    ("f/F", "keep a value"),
    ("u", "undo all"),
];
const OTHER_KEYS: [(&str, &str); 5] = [
    ("j/k", "setting"),
    ("Space/-", "change"),
    ("Enter", "use"),
    ("s", "save as config"),
    ("Esc", "leave"),
];

/// Draws the whole screen.
pub fn draw(buffer: &mut Buffer, asking: &Asking, settings: &Settings, look: Look) {
    let area = buffer.area;
    let remarks = remarks(
        asking,
        area.width - 2,
        if area.height >= 36 { 8 } else { 3 },
    );
    let table_height = (area.height / 3).clamp(6, 24);
    let [top, table_area, middle, remarks_area, keys] =
        rows(area, [1, table_height, FILL, remarks.len() as u16, 2]);
    let file = settings
        .cases
        .path
        .as_deref()
        .and_then(|path| path.file_name())
        .map(|name| describe(name.as_ref()));
    let title = vec![
        span("rtwatch  ", ACCENT.patch(STRONG)),
        span(
            format!("How should {} be read?", file.unwrap_or_default()),
            STRONG,
        ),
    ];
    let state = if asking.current().is_some() {
        Line::default()
    } else {
        Line::from(span("reading…", ACCENT))
    };
    text::spread(buffer, text::inset(top), Line::from(title), state);
    text::lines(buffer, text::inset(remarks_area), &remarks);
    text::lines(
        buffer,
        text::inset(keys),
        &[text::hints(&COLUMN_KEYS), text::hints(&OTHER_KEYS)],
    );
    let Some(preview) = &asking.preview else {
        return;
    };
    let [settings_area, outcome_area] = columns(middle, [SETTINGS_WIDTH, FILL]);
    draw_table(buffer, table_area, asking, preview);
    draw_settings(buffer, settings_area, asking, preview, settings);
    match &preview.outcome {
        Ok(outcome) => draw_outcome(buffer, outcome_area, outcome, look),
        Err(_) => {
            let advice = "Mark the date with d and the count with c, or set each row to be a case.";
            Panel::new("Not read yet").text(
                buffer,
                outcome_area,
                |width| text::wrap(advice, width, FAINT),
                0,
            );
        }
    }
}

/// What came of the last key, why the file does not read, or else what was guessed and what to check.
fn remarks(asking: &Asking, width: u16, most: usize) -> Vec<Line<'static>> {
    let Some(preview) = &asking.preview else {
        return Vec::new();
    };
    let (text, style) = match (&asking.message, &preview.outcome) {
        (Some(Ok(message)), _) => (message.clone(), CALM),
        (Some(Err(message)), _) => (message.clone(), DANGER),
        (None, Err(cause)) => (format!("{}.", without_advice(cause)), DANGER),
        (None, Ok(outcome)) => {
            let warnings = outcome
                .notes
                .iter()
                .filter(|note| note.warning && note.text != outcome.account);
            let mut sentences: Vec<String> = warnings.map(|note| note.text.clone()).collect();
            if !preview.guesses.is_empty() {
                sentences.insert(
                    0,
                    format!("Check each guess, marked ?: {}.", doubts(preview)),
                );
            }
            (sentences.join(" "), CAUTION)
        }
    };
    let mut lines = text::wrap_within(&text, width, most, style);
    lines.resize(most.min(3).max(lines.len()), Line::default());
    lines
}

/// Why each guess had to be made.
fn doubts(preview: &Preview) -> String {
    let is_a_filter = |choice: &&Choice| matches!(choice, Choice::Keep(..));
    let filtered: Vec<String> = preview
        .guesses
        .iter()
        .filter(is_a_filter)
        .filter_map(Choice::column)
        .map(|name| quoted(name))
        .collect();
    let others = preview
        .questions
        .iter()
        .filter(|question| !question.answer().iter().any(|choice| is_a_filter(&choice)));
    let mut doubts: Vec<String> = others
        .map(|question| without_advice(&question.to_string()).to_owned())
        .collect();
    if !filtered.is_empty() {
        doubts.push(format!(
            "rows are of several kinds in {}",
            filtered.join(", ")
        ));
    }
    doubts.join("; ")
}

/// The cause alone, since the columns are on screen and keys take the place of flags.
fn without_advice(message: &str) -> &str {
    let cuts = [". The columns are", ". Give -", ". Keep "]
        .iter()
        .filter_map(|advice| message.find(advice));
    &message[..cuts.min().unwrap_or(message.len())]
}

/// What a column is used for, and whether that is only a guess.
fn mark(column: &Sample, asking: &Asking, preview: &Preview) -> (String, Style) {
    let level = preview
        .regions
        .iter()
        .position(|name| *name == column.name)
        .filter(|_| preview.regions.len() > 1);
    let part = column.part.map(|part| match part {
        Part::Date => "DATE".into(),
        Part::Count | Part::DatedCount => "COUNT".into(),
        Part::Region => level.map_or("REGION".into(), |level| format!("REGION {}", level + 1)),
        Part::Stamp(Stamp::Report) => "REPORTED".into(),
        Part::Stamp(Stamp::Edition) => "EDITION".to_owned(),
    });
    let chosen = asking
        .answers
        .choices
        .iter()
        .find(|choice| choice.column() == Some(&column.name));
    let part = part.or(match chosen {
        Some(Choice::DateColumn(_)) => Some("DATE".into()),
        Some(Choice::CountColumn(_)) => Some("COUNT".into()),
        _ => None,
    });
    let kept =
        kept_in(&asking.answers.choices, &column.name).or(kept_in(&preview.guesses, &column.name));
    let words: Vec<String> = part
        .into_iter()
        .chain(kept.map(|value| format!("= {value}")))
        .collect();
    match preview
        .guesses
        .iter()
        .any(|guess| guess.column() == Some(&column.name))
    {
        true => (format!("? {}", words.join(" ")), CAUTION.patch(STRONG)),
        false => (words.join(" "), ACCENT.patch(STRONG)),
    }
}

fn draw_table(buffer: &mut Buffer, area: Rect, asking: &Asking, preview: &Preview) {
    let room = usize::from(area.width.saturating_sub(4));
    let width_of = |position: usize| {
        let column = &preview.columns[position];
        let texts = column
            .cells
            .iter()
            .take(area.height.into())
            .chain([&column.name])
            .map(|cell| text::width(cell));
        let natural = texts.fold(text::width(&mark(column, asking, preview).0), usize::max);
        natural.min(if position == asking.column {
            WIDEST_CHOSEN
        } else {
            WIDEST
        })
    };
    let mut shown = std::collections::BTreeMap::new();
    let mut used = 0;
    // The chosen column and its neighbours come first, then those that have a part, then the nearest.
    let mut wanted: Vec<usize> = (0..preview.columns.len()).collect();
    wanted.sort_by_cached_key(|position| {
        let column = &preview.columns[*position];
        let distance = position.abs_diff(asking.column);
        let has_part =
            column.part != Some(Part::DatedCount) && !mark(column, asking, preview).0.is_empty();
        (distance > 0, !has_part, distance)
    });
    for position in wanted {
        let width = width_of(position);
        if used + width > room && !shown.is_empty() {
            break;
        }
        used += width + GAP.len();
        shown.insert(position, width);
    }
    let line = |cell: &dyn Fn(usize, &Sample) -> (String, Style)| {
        let spans = shown.iter().flat_map(|(position, width)| {
            let (text, style) = cell(*position, &preview.columns[*position]);
            [
                span(GAP, Style::new()),
                span(table::fit(&text, *width, false), style),
            ]
        });
        spans.skip(1).collect::<Line>()
    };
    let mut lines = vec![
        line(&|_, column| mark(column, asking, preview)),
        line(&|position, column| {
            (
                column.name.clone(),
                if position == asking.column {
                    CHOSEN.patch(STRONG)
                } else {
                    STRONG
                },
            )
        }),
    ];
    let cell = |row: usize, column: &Sample| {
        let is_used = !mark(column, asking, preview).0.is_empty();
        (
            column.cells.get(row).cloned().unwrap_or_default(),
            if is_used { Style::new() } else { FAINT },
        )
    };
    lines.extend((0..usize::from(area.height)).map(|row| line(&|_, column| cell(row, column))));
    let place = format!(
        "column {} of {}",
        (asking.column + 1).min(preview.columns.len()),
        preview.columns.len()
    );
    let inner = Panel::new("The table")
        .foot(span(place, FAINT))
        .draw(buffer, area);
    text::lines(buffer, inner, &lines);
}

fn draw_settings(
    buffer: &mut Buffer,
    area: Rect,
    asking: &Asking,
    preview: &Preview,
    settings: &Settings,
) {
    let value = |setting: Setting| {
        let own = setting
            .among(&asking.answers.choices, preview)
            .map(|choice| (meaning(choice), ACCENT));
        let guess = setting
            .among(&preview.guesses, preview)
            .map(|choice| (format!("? {}", meaning(choice)), CAUTION));
        let is_assumed = settings.serial.stated.is_none() && settings.pairs.path.is_none();
        match (setting, asking.answers.disease) {
            (Setting::Disease, Some(disease)) => (disease.name.into(), ACCENT),
            (Setting::Disease, None) if is_assumed => ("? covid-19".into(), CAUTION),
            _ => own.or(guess).unwrap_or((setting.words().1.into(), FAINT)),
        }
    };
    let line = |(position, setting): (usize, Setting)| {
        let is_chosen = position == asking.setting;
        let (value, style) = value(setting);
        let name = span(
            format!("{:<18}", setting.words().0),
            if is_chosen { STRONG } else { Style::new() },
        );
        Line::from(vec![
            span(if is_chosen { "▸ " } else { "  " }, ACCENT),
            name,
            span(value, style),
        ])
    };
    let lines = Setting::ALL.into_iter().enumerate().map(line).collect();
    let scroll = (asking.setting + 4).saturating_sub(area.height.into());
    Panel::new("Settings").text(buffer, area, |_| lines, scroll);
}

fn draw_outcome(
    buffer: &mut Buffer,
    area: Rect,
    Outcome { data, account, .. }: &Outcome,
    look: Look,
) {
    let Some((region, series)) = data
        .regions
        .iter()
        .find_map(|region| Some((region, region.series()?)))
    else {
        return;
    };
    let period = if data.cadence == Cadence::Weekly {
        "week"
    } else {
        "day"
    };
    let regions = data
        .regions
        .iter()
        .filter(|region| !region.is_parent)
        .count();
    let foot = span(
        format!("{}, to {}", counted(regions, "region"), data.span.1),
        FAINT,
    );
    let title = if region.name == ALL {
        format!("Cases a {period}")
    } else {
        format!("{}: cases a {period}", region.name)
    };
    let inner = Panel::new(title).foot(foot).draw(buffer, area);
    let account = text::wrap_within(account, inner.width, 3, Style::new());
    let [chart_area, account_area] = rows(inner, [FILL, account.len() as u16]);
    Plot::new(&Chart::whole(series), look).draw(buffer, chart_area);
    text::lines(buffer, account_area, &account);
}
