//! What a window is, what it has to draw from, and the dated charts that several windows share.

use crate::analysis::region_detail::{RegionDetail, RegionResults};
use crate::analysis::region_history::{RegionHistory, RtCurve};
use crate::input::cases::Companion;
use crate::live::{Board, FileRole, Health};
use crate::model::forecasting::ScenarioOutcome;
use crate::model::forecasting::capacity::Demand;
use crate::model::rt::{Estimate, Method};
use crate::model::series::{Cadence, Series, shift};
use crate::model::unit::Unit;
use crate::output::chart::{self, Chart, FanMeasure, Ink};
use crate::output::words;
use crate::tui::keys::Action;
use crate::tui::state::State;
use crate::tui::theme::{CAUTION, DANGER, FAINT, STRONG};
use crate::tui::widgets::layout::{Extent, Panel};
use crate::tui::widgets::plot::{AXIS_WIDTH, Plot};
use crate::tui::widgets::text;
use crate::tui::widgets::text::span;
use chrono::NaiveDate;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use std::ops::RangeInclusive;

/// What a window's file provides.
pub struct Window {
    /// Its name on the tab.
    pub title: &'static str,
    /// The same on a narrow screen.
    pub short_title: &'static str,
    /// Its keys for the bottom line, most useful first.
    pub hints: &'static [(&'static str, &'static str)],
    /// Draws it.
    pub draw: fn(&mut Buffer, Rect, &Scene) -> Extent,
    /// Takes an action, and says whether it was this window's to take.
    pub on_action: fn(&mut State, &Board, Action) -> bool,
}

/// All that drawing may look at.
pub struct Scene<'a> {
    /// The user's choices.
    pub state: &'a State,
    /// The results.
    pub board: &'a Board,
}

impl Scene<'_> {
    /// Runs `draw` on the shown region's results, or says why there are none.
    pub(super) fn with_results(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        draw: impl FnOnce(&mut Buffer, &RegionDetail, &RegionResults) -> Extent,
    ) -> Extent {
        let Some(detail) = self.board.detail.as_deref() else {
            return self.explain_absence(buffer, area, FileRole::Cases, "");
        };
        match &detail.results {
            Ok(results) => draw(buffer, detail, results),
            Err(cause) => {
                let message = format!(
                    "This region cannot be used: {cause}. The others are not affected: n and p move to them."
                );
                Panel::new("No results").text(
                    buffer,
                    area,
                    |width| text::wrap(&message, width, DANGER),
                    0,
                )
            }
        }
    }

    /// Says why the file of `role` has given nothing; with no such file, `advice` says how to add
    /// one.
    pub(super) fn explain_absence(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        role: FileRole,
        advice: &str,
    ) -> Extent {
        let (title, message, style) = match &self.board.health[role as usize] {
            Health::Failing(cause) => (
                "The file cannot be read",
                format!("{cause}. It is read again as soon as it changes; i shows the table."),
                DANGER,
            ),
            Health::Waiting(cause) => ("Waiting", format!("{cause}."), CAUTION),
            _ if role.path(&self.board.settings).is_some() => {
                ("Loading", "Reading the file…".into(), FAINT)
            }
            _ => ("No file", advice.into(), Default::default()),
        };
        Panel::new(title).text(buffer, area, |width| text::wrap(&message, width, style), 0)
    }
}

/// The columns of a panel that are no part of its chart: borders, padding and the value axis.
const AROUND_A_CHART: u16 = AXIS_WIDTH + 4;

/// The fewest days of the past that are shown unasked: of a daily file, and of a weekly one.
const LEAST_DAILY_PAST: usize = 28;
const LEAST_WEEKLY_PAST: usize = 120;

/// A chart of the past alone shows at least this many days.
const LEAST_PAST_ALONE: usize = 60;

/// A young outbreak's forecast is cut to this many days, where a month's growth would flatten all
/// that has happened.
const LEAST_DAYS_AHEAD: usize = 14;

/// A seasonal disease is drawn this many days on, to show where earlier years went from here.
const SEASON_AHEAD: usize = 91;
const LEAST_SEASON_PAST: usize = 70;

/// The days that a chart covers.
pub type DateRange = RangeInclusive<NaiveDate>;

/// "Daily cases", or "Weekly percent positive".
pub fn per(series: &Series) -> String {
    let name = series.unit().name();
    match series.cadence() {
        Cadence::Daily => format!("Daily {name}"),
        Cadence::Weekly => format!("Weekly {name}"),
    }
}

/// How many days `dates` covers.
pub fn days(dates: &DateRange) -> usize {
    (*dates.end() - *dates.start()).num_days() as usize + 1
}

/// The cases of `date` in words, with what they will be if they are still filling up.
pub fn count_on(history: &RegionHistory, date: NaiveDate) -> String {
    let unit = history.series.unit();
    let Some(count) = chart::reported(&history.series, date) else {
        return "no report".into();
    };
    let count = words::as_filed(unit, count);
    let named = unit.with_name(&count);
    match history.provisional_on(date) {
        Some(period) if history.has_nowcast => {
            format!(
                "{count} so far, likely {}",
                words::spread(unit, &period.own.spread())
            )
        }
        Some(_) => format!("{named} so far"),
        None if history.is_holiday(date) => format!("{named}, low for a holiday"),
        None if history.is_spike(date) => format!("{named}, taken as a backlog"),
        None => named,
    }
}

/// A chart with what surrounds it.
pub struct Figure<'a> {
    pub title: String,
    pub chart: Chart,
    /// The columns kept at the right for the names of curves.
    pub margin: u16,
    /// What it says of one day.
    pub read: Box<dyn Fn(NaiveDate) -> String + 'a>,
}

impl<'a> Figure<'a> {
    pub fn new(
        title: impl Into<String>,
        chart: Chart,
        read: impl Fn(NaiveDate) -> String + 'a,
    ) -> Self {
        Self {
            title: title.into(),
            chart,
            margin: 0,
            read: Box::new(read),
        }
    }
}

/// A fan to be drawn.
pub struct FanSpec<'a> {
    /// The outcome, and the one to compare it with.
    pub outcomes: [&'a ScenarioOutcome; 2],
    pub measure: FanMeasure,
    pub ink: Ink,
}

impl<'a> Scene<'a> {
    /// The past days to show in a panel `width` wide that also shows `ahead` days to come. They
    /// follow the cursor back.
    pub(super) fn past(&self, series: &Series, width: u16, ahead: usize) -> DateRange {
        let columns = usize::from(width.saturating_sub(AROUND_A_CHART)).max(1);
        let least = match series.cadence() {
            Cadence::Weekly if ahead >= SEASON_AHEAD => LEAST_SEASON_PAST,
            Cadence::Weekly => LEAST_WEEKLY_PAST,
            Cadence::Daily if ahead > 0 => LEAST_DAILY_PAST.max(ahead),
            Cadence::Daily => LEAST_PAST_ALONE,
        };
        // A whole number of days to a column, or the reverse, keeps the bars even.
        let even = [columns / 2, columns, 2 * columns, 4 * columns, 7 * columns]
            .map(|days| days.saturating_sub(ahead));
        let natural = even
            .into_iter()
            .find(|days| *days >= least)
            .unwrap_or(least);
        let days = self.state.zoom.unwrap_or(natural).min(series.len()) as i64;
        let first = shift(series.end(), 1 - days)
            .min(self.state.cursor.unwrap_or(series.end()))
            .max(series.start());
        first..=shift(first, days - 1)
    }

    /// The days of the forecast that are drawn at a glance.
    pub(super) fn days_ahead(&self, series: &Series) -> usize {
        let to_cursor = self.state.cursor.map_or(0, |cursor| {
            (cursor - series.end()).num_days().max(0) as usize
        });
        let days = self
            .board
            .settings
            .simulation
            .days
            .min(series.len().max(LEAST_DAYS_AHEAD).max(to_cursor));
        let period = series.cadence().days();
        if days >= period {
            days / period * period
        } else {
            days
        }
    }

    /// Draws `figure` in a panel. With the cursor on it, its reading replaces the legend.
    pub(super) fn draw_figure(&self, buffer: &mut Buffer, area: Rect, figure: &Figure) {
        let cursor = self
            .state
            .cursor
            .and_then(|date| Some((date, figure.chart.slot_of(date)?)));
        let chart = figure
            .chart
            .clone()
            .with_events(&self.board.settings.outbreak.events);
        let plot = Plot::new(&chart, self.state.look)
            .margin(figure.margin)
            .cursor(cursor.map(|(_, slot)| slot));
        let foot = match cursor {
            Some((date, _)) => Line::from(span(format!("{date}: {}", (figure.read)(date)), STRONG)),
            None => plot.legend(area.width.saturating_sub(4)),
        };
        let columns = area.width.saturating_sub(AROUND_A_CHART + figure.margin);
        let title = match figure.chart.days_in_a_bar(columns.into()) {
            days @ 2.. => format!("{} ({days}-day means)", figure.title),
            _ => figure.title.clone(),
        };
        let inner = Panel::new(title).foot(foot).draw(buffer, area);
        plot.draw(buffer, inner);
    }

    /// `figure` with a margin for the names of its curves.
    pub(super) fn with_names<'f>(&self, figure: Figure<'f>) -> Figure<'f> {
        Figure {
            margin: Plot::new(&figure.chart, self.state.look).room_for_names(),
            ..figure
        }
    }

    /// `figure`, which is of counts, on the scale that the user has chosen.
    pub(super) fn on_chosen_scale<'f>(&self, figure: Figure<'f>) -> Figure<'f> {
        let title = if self.state.is_log {
            format!("Log scale. {}", figure.title)
        } else {
            figure.title
        };
        Figure {
            title,
            chart: figure.chart.on_log_scale(self.state.is_log),
            ..figure
        }
    }

    /// The whole series of the shown region, while an earlier date is shown.
    fn what_came(&self, detail: &RegionDetail) -> Option<&'a Series> {
        let latest = self
            .board
            .latest
            .as_ref()
            .filter(|latest| latest.span.1 > detail.snapshot.cases.data.span.1)?;
        latest.named(&detail.status.name)?.series()
    }

    /// The cases over `dates`, which run into the days ahead, and the `fan` of those.
    pub(super) fn fan(
        &self,
        title: String,
        history: &'a RegionHistory,
        dates: DateRange,
        fan: FanSpec<'a>,
    ) -> Figure<'a> {
        let FanSpec {
            outcomes,
            measure,
            ink,
        } = fan;
        let series = &history.series;
        let mut chart = chart::fan(history, dates, outcomes, measure, ink);
        let later = self
            .board
            .detail
            .as_deref()
            .and_then(|detail| self.what_came(detail));
        if let Some(whole) = later {
            chart = chart::with_what_came(chart, whole, series.end(), measure);
        }
        let unit = series.unit();
        let read = move |date: NaiveDate| {
            let day_ahead = usize::try_from((date - outcomes[0].fan.first).num_days()).ok();
            let ahead = chart::ahead(outcomes[0], series.cadence(), measure);
            let expected = day_ahead
                .and_then(|day| ahead.get(day))
                .map(|day| words::spread(unit, day));
            let count = chart::reported(later.unwrap_or(series), date)
                .filter(|_| measure == FanMeasure::Daily);
            match (expected, count.map(|count| words::as_filed(unit, count))) {
                (Some(expected), Some(came)) => format!("{expected}; came {came}"),
                (None, Some(_)) if later.is_none() => count_on(history, date),
                (expected, count) => expected
                    .or(count)
                    .map_or("no report".into(), |amount| unit.with_name(&amount)),
            }
        };
        self.on_chosen_scale(Figure::new(title, chart, read))
    }

    /// The recent cases and the forecast with no new measures, in a panel `width` wide; and the
    /// past days among them.
    pub(super) fn likely(
        &self,
        place: &str,
        results: &'a RegionResults,
        width: u16,
    ) -> (Figure<'a>, DateRange) {
        let series = &results.history.series;
        let shows_season = results.history.is_seasonal()
            && series.cadence() == Cadence::Weekly
            && self.state.zoom.is_none();
        let ahead = self
            .days_ahead(series)
            .max(if shows_season { SEASON_AHEAD } else { 0 });
        let past = self.past(series, width, ahead);
        let title = format!("{place}{} and forecast", per(series));
        let fan = FanSpec {
            outcomes: [&results.forecast.outcomes[0]; 2],
            measure: FanMeasure::Daily,
            ink: Ink::Estimate,
        };
        let dates = *past.start()..=shift(series.end(), ahead as i64);
        (self.fan(title, &results.history, dates, fan), past)
    }

    /// Every count since the start.
    pub(super) fn whole_outbreak(&self, history: &'a RegionHistory) -> Figure<'a> {
        let series = &history.series;
        let chart = chart::cases(history, series.start()..=series.end());
        let title = format!("{} since {}", per(series), series.start());
        self.on_chosen_scale(Figure::new(title, chart, |date| count_on(history, date)))
    }

    /// The chosen method's R_t over `dates`, beside Cori's or, `together`, every other method's.
    pub(super) fn rt(
        &self,
        history: &'a RegionHistory,
        dates: DateRange,
        together: bool,
    ) -> Figure<'a> {
        let main = history.curve(self.state.method, self.state.span);
        let is_compared = |method: &&Method| {
            **method != main.method
                && (together || (**method == Method::CORI && main.method.window(0).is_none()))
        };
        let compared = Method::ALL.iter().filter(is_compared);
        let others: Vec<&RtCurve> = compared
            .map(|method| history.curve(*method, self.state.span))
            .collect();
        let chart = chart::rt(main, &others, dates);
        let read = move |date: NaiveDate| {
            let on = |curve: &RtCurve| {
                curve
                    .estimates
                    .iter()
                    .find(|estimate| estimate.date == date)
                    .copied()
            };
            let own = on(main).map_or("no estimate".into(), |estimate| describe(&estimate));
            let theirs = others
                .iter()
                .filter_map(|curve| Some(format!("{} {:.2}", curve.label(), on(curve)?.mean)));
            std::iter::once(own)
                .chain(theirs)
                .collect::<Vec<_>>()
                .join("; ")
        };
        Figure::new(
            format!("R_t, {} ({})", main.label(), words::R_LEGEND),
            chart,
            read,
        )
    }

    /// The use of one resource: as counted, and then under `outcome`.
    pub(super) fn demand(
        &self,
        detail: &'a RegionDetail,
        outcome: &'a ScenarioOutcome,
        [demand, baseline]: [&'a Demand; 2],
    ) -> Figure<'a> {
        let region = detail.region();
        let counted = region
            .companion_by_day(Companion::InUse(demand.resource))
            .unwrap_or_default();
        let read = move |date: NaiveDate| {
            let ahead = (date - outcome.fan.first).num_days() as isize;
            let count = counted
                .len()
                .checked_add_signed(ahead)
                .and_then(|day| counted.get(day));
            match (
                usize::try_from(ahead)
                    .ok()
                    .and_then(|day| demand.daily.get(day)),
                count,
            ) {
                (Some(likely), _) => format!("{} in use", words::spread(&Unit::Cases, likely)),
                (None, Some(count)) if !count.is_nan() => {
                    format!("{} counted", words::brief(*count))
                }
                (None, _) => "not counted".into(),
            }
        };
        let title = format!(
            "{} in use, with {}",
            demand.resource.label(),
            outcome.scenario.label()
        );
        self.on_chosen_scale(Figure::new(
            title,
            chart::demand(region, outcome.fan.first, demand, baseline),
            read,
        ))
    }
}

/// An estimate of R_t in words.
pub fn describe(estimate: &Estimate) -> String {
    let remark = estimate.doubts.reason().map(String::from);
    let chance = format!("{} chance of growth", words::chance(estimate.p_above_1));
    format!(
        "R_t {}, {}",
        words::estimate(estimate),
        remark.unwrap_or(chance)
    )
}
