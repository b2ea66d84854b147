//! Window 9: when transmission changed, how deadly the disease is, and who has it.

use super::scene::{self, DateRange, Figure, Scene, Window};
use crate::analysis::outbreak::{CaseFatality, Demographics, Outbreak};
use crate::analysis::settings::Event;
use crate::live::Board;
use crate::model::rt::by_infection::BeforeAndAfter;
use crate::model::series::{Series, shift};
use crate::output::chart::{self};
use crate::output::{tables, words};
use crate::text::capitalised;
use crate::tui::keys::Action;
use crate::tui::state::{State, motion};
use crate::tui::theme::{CAUTION, FAINT, PLAIN, STRONG};
use crate::tui::widgets::layout::{Extent, FILL, Panel, columns, rows, when};
use crate::tui::widgets::plot::Plot;
use crate::tui::widgets::table;
use crate::tui::widgets::text::{self, span};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

pub const WINDOW: Window = Window {
    title: "Outbreak",
    short_title: "Outbreak",
    hints: &[
        ("v", "next question"),
        ("n/p", "region"),
        ("h/l", "cursor"),
        ("+/-", "zoom"),
    ],
    draw: |buffer, area, scene| {
        scene.with_results(buffer, area, |buffer, detail, results| {
            let outbreak = scene
                .board
                .outbreak
                .as_ref()
                .filter(|outbreak| outbreak.region == detail.status.full_name());
            match outbreak {
                Some(outbreak) => OutbreakPage {
                    scene,
                    outbreak,
                    series: &results.history.series,
                }
                .draw(buffer, area),
                None => Panel::new("Outbreak").text(
                    buffer,
                    area,
                    |_| vec![Line::from(span("Working it out…", FAINT))],
                    0,
                ),
            }
        })
    },
    on_action,
};

/// The columns and rows from which every answer is shown at once.
const ROOMY: (u16, u16) = (140, 32);
/// The columns of the words on fatality beside their chart, and of the column of tables.
const WORDS_WIDTH: u16 = 40;
const TABLES_WIDTH: u16 = 82;
/// The fewest rows in which the chart of deaths is drawn.
const LOWEST_CHART: u16 = 8;
/// The weeks of deaths that are listed.
const WEEKS_AHEAD: usize = 4;

fn on_action(state: &mut State, board: &Board, action: Action) -> bool {
    if action == Action::View {
        let position = state.position_mut();
        (position.pane, position.row) = (position.pane.wrapping_add(1), 0);
        return true;
    }
    motion::move_cursor(state, board, action, false) || motion::move_row(state, action)
}

/// One of the questions, with its answer.
#[derive(Clone, Copy)]
enum Question<'a> {
    Transmission,
    Fatality(&'a CaseFatality),
    Affected(&'a Demographics),
}

struct OutbreakPage<'a> {
    scene: &'a Scene<'a>,
    outbreak: &'a Outbreak,
    series: &'a Series,
}

impl OutbreakPage<'_> {
    /// Those that the file answers. Transmission says what it lacks where events call for it, or nothing else is answered.
    fn questions(&self) -> Vec<Question<'_>> {
        let outbreak = self.outbreak;
        let others = [
            outbreak.fatality.as_ref().map(Question::Fatality),
            outbreak.demographics.as_ref().map(Question::Affected),
        ];
        let mut questions: Vec<Question> = others.into_iter().flatten().collect();
        if outbreak.transmission.is_some()
            || !self.scene.board.settings.outbreak.events.is_empty()
            || questions.is_empty()
        {
            questions.insert(0, Question::Transmission);
        }
        questions
    }

    fn draw(&self, buffer: &mut Buffer, area: Rect) -> Extent {
        let questions = self.questions();
        let is_roomy = area.width >= ROOMY.0 && area.height >= ROOMY.1;
        let pane = self.scene.state.position().pane;
        // A large screen shows all, and then each alone.
        let has_all = is_roomy && questions.len() > 1;
        match questions
            .get((pane % (questions.len() + usize::from(has_all))).wrapping_sub(has_all.into()))
        {
            None => self.draw_all(buffer, area, &questions),
            Some(Question::Transmission) => {
                let [chart, events] = rows(area, [FILL, self.events_height().min(area.height / 2)]);
                Extent {
                    days: self.transmission(buffer, chart),
                    ..self.events(buffer, events)
                }
            }
            Some(Question::Affected(demographics)) => self.affected(buffer, area, demographics),
            Some(Question::Fatality(fatality)) => {
                let [words, chart] = columns(area, [WORDS_WIDTH.max(area.width / 3), FILL]);
                self.deaths(buffer, words, fatality);
                Extent::of_days(self.ratio(buffer, chart, fatality))
            }
        }
    }

    /// The charts above each other, and the words and tables beside them.
    fn draw_all(&self, buffer: &mut Buffer, area: Rect, questions: &[Question]) -> Extent {
        let has_transmission = matches!(questions[0], Question::Transmission);
        let Outbreak {
            fatality,
            demographics,
            ..
        } = self.outbreak;
        let width = if demographics.is_some() || self.events_height() > 0 {
            TABLES_WIDTH
        } else {
            area.width / 3
        };
        let [charts, side] = columns(area, [FILL, width]);
        let [upper, lower] = rows(
            charts,
            [when(has_transmission, FILL), when(fatality.is_some(), FILL)],
        );
        let groups = demographics.as_ref().map_or(0, |found| {
            (found.by_age.len() + found.by_sex.len()) as u16 + 3
        });
        let heights = [
            self.events_height().min(side.height / 4),
            if fatality.is_some() { groups } else { FILL },
            when(fatality.is_some(), FILL),
        ];
        let [events, affected, deaths] = rows(side, heights);
        let mut days = self.transmission(buffer, upper);
        if let Some(demographics) = demographics {
            self.affected(buffer, affected, demographics);
        }
        if let Some(fatality) = fatality {
            self.deaths(buffer, deaths, fatality);
            days = self.ratio(buffer, lower, fatality);
        }
        Extent {
            days,
            ..self.events(buffer, events)
        }
    }

    /// R_t by date of infection, or what that lacks. Gives the days shown.
    fn transmission(&self, buffer: &mut Buffer, area: Rect) -> usize {
        const TITLE: &str = "When did transmission change?";
        let (transmission, delay) =
            match (&self.outbreak.transmission, &self.outbreak.infection_delay) {
                (Some(transmission), Ok(delay)) => (transmission, delay),
                (_, delay) => {
                    let why = delay.as_ref().map_or_else(
                        |cause| capitalised(cause) + ".",
                        |_| self.scene.board.serial.sentence(),
                    );
                    return Panel::new(TITLE)
                        .text(buffer, area, |width| text::wrap(&why, width, CAUTION), 0)
                        .days;
                }
            };
        let basis = text::wrap_within(&delay.sentence(), area.width.saturating_sub(2), 2, FAINT);
        let [chart, foot] = rows(area, [FILL, basis.len() as u16]);
        let dates = self.dates(area);
        let read = |date| {
            transmission
                .estimates
                .iter()
                .find(|estimate| estimate.date == date)
                .map_or("no estimate".into(), scene::describe)
        };
        let figure = Figure::new(
            format!("{TITLE} R_t by date of infection"),
            chart::rt_by_infection(&transmission.estimates, dates.clone()),
            read,
        );
        self.scene.draw_figure(buffer, chart, &figure);
        text::lines(buffer, text::inset(foot), &basis);
        scene::days(&dates)
    }

    /// The dates of a chart in `area`. Unless it is zoomed, they cover up to a year.
    fn dates(&self, area: Rect) -> DateRange {
        let (first, last) = self.scene.past(self.series, area.width, 0).into_inner();
        let year_before = shift(self.series.end(), -365).max(self.series.start());
        if self.scene.state.zoom.is_none() && first > year_before {
            year_before..=self.series.end()
        } else {
            first..=last
        }
    }

    fn compared(&self) -> &[(Event, BeforeAndAfter)] {
        self.outbreak
            .transmission
            .as_ref()
            .map_or(&[], |found| &found.events)
    }

    fn events_height(&self) -> u16 {
        when(
            !self.compared().is_empty(),
            self.compared().len() as u16 + 3,
        )
    }

    fn events(&self, buffer: &mut Buffer, area: Rect) -> Extent {
        let lines = |width| table::plain(&tables::events(self.compared()), width);
        Panel::new("R around each event, which need not be the cause").text(
            buffer,
            area,
            lines,
            self.scene.state.position().row,
        )
    }

    /// The ratio in words, and the deaths of each week as a table or, where there is room, a chart too.
    fn deaths(&self, buffer: &mut Buffer, area: Rect, fatality: &CaseFatality) {
        let lines = fatality_lines(fatality, area.width.saturating_sub(4));
        let spare = area.height.saturating_sub(lines.len() as u16 + 2);
        let [words, chart] = rows(area, [FILL, when(spare >= LOWEST_CHART, spare)]);
        Panel::new("How deadly is it?").text(buffer, words, |_| lines, 0);
        let weeks = chart::deaths(fatality);
        let plot = Plot::new(&weeks, self.scene.state.look);
        let inner = Panel::new("Deaths by week")
            .foot(plot.legend(chart.width.saturating_sub(4)))
            .draw(buffer, chart);
        plot.draw(buffer, inner);
    }

    /// The ratio over time. Gives the days shown.
    fn ratio(&self, buffer: &mut Buffer, area: Rect, fatality: &CaseFatality) -> usize {
        let dates = self.dates(area);
        let read = |date| {
            let ratio = fatality.on(date);
            let adjusted = ratio
                .and_then(|ratio| ratio.adjusted)
                .map_or("not estimated".into(), words::percent_range);
            let naive = ratio
                .and_then(|ratio| ratio.naive())
                .map(|naive| format!("; naive {}", words::percent(naive)));
            adjusted + &naive.unwrap_or_default()
        };
        let figure = Figure::new(
            "Deaths in 100 cases, over time",
            chart::fatality(fatality, dates.clone()),
            read,
        );
        self.scene
            .draw_figure(buffer, area, &self.scene.with_names(figure));
        scene::days(&dates)
    }

    fn affected(&self, buffer: &mut Buffer, area: Rect, demographics: &Demographics) -> Extent {
        let lines = |width| table::plain(&tables::affected(demographics), width);
        Panel::new("Who is affected?").text(buffer, area, lines, self.scene.state.position().row)
    }
}

fn fatality_lines(fatality: &CaseFatality, width: u16) -> Vec<Line<'static>> {
    let style = if fatality.today.adjusted.is_some() {
        STRONG
    } else {
        CAUTION
    };
    let mut lines = text::wrap(&words::fatality(fatality), width, style);
    lines.extend(
        words::fatality_caution(fatality)
            .iter()
            .flat_map(|caution| text::wrap(caution, width, CAUTION)),
    );
    lines.extend(
        words::fatality_beside(fatality)
            .iter()
            .flat_map(|sentence| text::wrap(sentence, width, PLAIN)),
    );
    lines.extend(text::wrap(&fatality.basis(), width, FAINT));
    lines.push(Line::default());
    lines.extend(table::plain(&tables::deaths(fatality, WEEKS_AHEAD), width));

    lines
}
