//! The dated charts that several windows share, with their zoom, cursor and read-out.

use super::Scene;
use crate::analysis::detail::{Curve, Detail, History, Results};
use crate::model::outlook::Outcome;
use crate::model::rt::Method;
use crate::model::series::{Cadence, Series, shift};
use crate::output::chart::{self, Chart, Ink, Measure};
use crate::output::words;
use crate::tui::theme::{self, FAINT, STRONG};
use crate::tui::widgets::layout::Panel;
use crate::tui::widgets::plot::{self, AXIS_WIDTH};
use crate::tui::widgets::text::span;
use chrono::NaiveDate;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use std::ops::RangeInclusive;

/// "Daily" or "Weekly".
pub fn per(series: &Series) -> &'static str {
    if series.cadence() == Cadence::Weekly { "Weekly" } else { "Daily" }
}

/// How many days `dates` covers.
pub fn days(dates: &RangeInclusive<NaiveDate>) -> usize {
    (*dates.end() - *dates.start()).num_days() as usize + 1
}

impl Scene<'_> {
    /// The past days to show in a panel `width` wide that also shows `ahead` days to come. They follow the cursor back.
    pub(super) fn past(&self, series: &Series, width: u16, ahead: usize) -> RangeInclusive<NaiveDate> {
        let columns = usize::from(width.saturating_sub(AXIS_WIDTH + 4)).max(1);
        let (wanted, least) = if series.cadence() == Cadence::Weekly { (364, 120) } else { (240, 42) };
        // A whole number of days to a column, or the reverse, keeps the bars even.
        let even = [columns / 3, columns / 2, columns, 2 * columns, 4 * columns, 7 * columns]
            .map(|days| days.saturating_sub(ahead));
        let natural =
            even.into_iter().find(|days| *days >= least.max(if ahead > 0 { 0 } else { wanted / 4 })).unwrap_or(wanted);
        let days = self.state.zoom.unwrap_or(natural).min(series.len()) as i64;
        let first = shift(series.end(), 1 - days).min(self.state.cursor.unwrap_or(series.end())).max(series.start());
        first..=shift(first, days - 1)
    }

    /// Draws `chart` in a panel. With the cursor on it, `read` replaces the `legend`.
    pub(super) fn plot(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        title: &str,
        chart: &Chart,
        legend: Line<'static>,
        read: impl Fn(NaiveDate) -> String,
    ) {
        let cursor = self.state.cursor.and_then(|date| Some((date, chart.slot_of(date)?)));
        let foot = cursor.map_or(legend, |(date, _)| Line::from(span(format!("{date}: {}", read(date)), STRONG)));
        let inner = Panel::new(title).foot(foot).draw(buffer, area);
        plot::draw(buffer, inner, chart, cursor.map(|(_, slot)| slot));
    }

    /// The whole series of the shown region, while an earlier date is shown.
    fn what_came(&self, detail: &Detail) -> Option<&Series> {
        let latest = self.board.latest.as_ref().filter(|latest| latest.span.1 > detail.snapshot.cases.data.span.1)?;
        latest.named(&detail.status.name)?.series()
    }

    /// Draws recent cases and the fan of the first of `outcomes` beside the second, and gives the past days shown.
    pub(super) fn fan(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        title: &str,
        outcomes: [&Outcome; 2],
        measure: Measure,
        ink: Ink,
    ) -> usize {
        let Some(detail) = self.board.detail.as_deref() else { return 0 };
        let Ok(Results { history, .. }) = &detail.results else { return 0 };
        let series = &history.series;
        let past = self.past(series, area.width, outcomes[0].fan.daily.len());
        let mut chart = Chart::fan(history, *past.start(), outcomes, measure, ink);
        let later = self.what_came(detail);
        if let Some(whole) = later {
            chart = chart.with_what_came(whole, series.end(), measure);
        }
        let read = |date: NaiveDate| {
            let ahead = usize::try_from((date - outcomes[0].fan.first).num_days()).ok();
            let expected =
                ahead.and_then(|day| chart::ahead(outcomes[0], series.cadence(), measure).get(day).map(words::spread));
            let count =
                chart::reported(later.unwrap_or(series), date).filter(|_| measure == Measure::Daily).map(words::count);
            match (expected, count) {
                (Some(expected), Some(came)) => format!("{expected}; came {came}"),
                (None, Some(_)) if later.is_none() => count_on(history, date),
                (expected, count) => format!("{} cases", expected.or(count).unwrap_or("no".into())),
            }
        };
        let mut legend = to_come_legend(&chart);
        legend.extend(fan_legend(ink, outcomes[0].scenario != outcomes[1].scenario).spans);
        self.plot(buffer, area, title, &chart, legend, read);
        days(&past)
    }

    /// Draws the chosen method's R_t over `dates`, beside Cori's or, `together`, every other method's.
    pub(super) fn rt_chart(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        history: &History,
        dates: RangeInclusive<NaiveDate>,
        together: bool,
    ) {
        let main = history.curve(self.state.method, self.state.span);
        let is_compared = |method: &&Method| {
            **method != main.method && (together || (**method == Method::CORI && main.method.window(0).is_none()))
        };
        let others: Vec<&Curve> =
            Method::ALL.iter().filter(is_compared).map(|method| history.curve(*method, self.state.span)).collect();
        let key = |(curve, ink): (&Curve, Ink)| {
            let symbol = if let Ink::Other(n) = ink { plot::marker(n) } else { '━' };
            [span(format!(" {symbol} "), theme::ink(ink)), span(curve.label(), FAINT)]
        };
        let inks = std::iter::once((main, Ink::Estimate))
            .chain(others.iter().enumerate().map(|(i, curve)| (*curve, Ink::Other(i))));
        let read = |date: NaiveDate| {
            let on = |curve: &Curve| curve.estimates.iter().find(|estimate| estimate.date == date).copied();
            let own = on(main).map_or("no estimate".into(), |e| {
                format!(
                    "R_t {}, {}",
                    words::estimate(&e),
                    e.doubts.reason().map_or(format!("P(R>1) {}", words::chance(e.p_above_1)), String::from)
                )
            });
            others
                .iter()
                .filter_map(|curve| Some(format!("; {} {:.2}", curve.label(), on(curve)?.mean)))
                .fold(own, |all, next| all + &next)
        };
        let title = format!("R_t, {}: above 1, cases grow", main.label());
        self.plot(buffer, area, &title, &Chart::rt(main, &others, dates), inks.flat_map(key).collect(), read);
    }
}

/// The cases of `date` in words, with what they will be if they are still filling up.
pub fn count_on(history: &History, date: NaiveDate) -> String {
    let count = chart::reported(&history.series, date).map_or("no".into(), words::count);
    match history.provisional_on(date) {
        Some(period) if history.has_nowcast => {
            format!("{count} so far, likely {}", words::spread(&period.own.spread()))
        }
        Some(_) => format!("{count} cases so far"),
        None => format!("{count} cases"),
    }
}

/// What stands above the reported bars of `chart`, if anything does.
pub fn to_come_legend(chart: &Chart) -> Line<'static> {
    let key = [span("▒", theme::ink(Ink::ToCome)), span(" to come  ", FAINT)];
    key.into_iter().filter(|_| chart.has_nowcast()).collect()
}

/// What a fan's shades and lines mean.
pub fn fan_legend(ink: Ink, has_baseline: bool) -> Line<'static> {
    let keys = [("━", " median  "), ("▒", " 50%  "), ("░", " 95%")]
        .map(|(symbol, meaning)| [span(symbol, theme::ink(ink)), span(meaning, FAINT)]);
    keys.into_iter().flatten().chain(has_baseline.then(|| span("  ⠤⠤ as now", FAINT))).collect()
}
