//! The papers' tables in words, as the dashboard and the report both show them.

use super::words;
use crate::analysis::detail::History;
use crate::analysis::status::{Figures, Status};
use crate::input::cases::{Flags, Line};
use crate::model::household::{Group, Survey};
use crate::model::outlook::Outcome;
use crate::model::outlook::capacity::Demand;
use crate::model::rt::Estimate;
use crate::model::serial::fit::FitTable;

/// A column's heading and habits.
#[derive(Debug, Clone, Copy)]
pub struct Heading {
    /// Its title.
    pub title: &'static str,
    /// Whether it holds figures, which align right.
    pub figures: bool,
    /// Columns with a higher rank are left out first when space is short; rank 0 never is.
    pub rank: u8,
}

const fn text(title: &'static str, rank: u8) -> Heading {
    Heading { title, figures: false, rank }
}

const fn figures(title: &'static str, rank: u8) -> Heading {
    Heading { title, figures: true, rank }
}

/// A table whose cells are ready to read.
#[derive(Debug, Clone)]
pub struct Table {
    /// The columns.
    pub headings: Vec<Heading>,
    /// A cell for each column, in each row.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// Leaves out the columns that are empty in every row.
    fn new<const N: usize>(headings: [Heading; N], rows: impl Iterator<Item = [String; N]>) -> Self {
        let rows: Vec<[String; N]> = rows.collect();
        let used: Vec<usize> = (0..N).filter(|column| rows.iter().any(|row| !row[*column].is_empty())).collect();
        Self {
            headings: used.iter().map(|i| headings[*i]).collect(),
            rows: rows.iter().map(|row| used.iter().map(|i| row[*i].clone()).collect()).collect(),
        }
    }
}

/// The minimum, maximum and latest R_t of each method and window. A `?` marks a doubtful figure.
pub fn methods(history: &History) -> Table {
    let headings = [
        text("Method", 0),
        figures("Minimum", 1),
        figures("on", 3),
        figures("Maximum", 1),
        figures("on", 3),
        figures("Latest", 0),
        text("", 0),
        figures("P(R>1)", 4),
        text("Doubt", 5),
    ];
    Table::new(
        headings,
        history.curves.iter().map(|curve| {
            let [lowest, highest, latest] = curve.summary();
            let figure = |estimate: Option<&Estimate>| estimate.map_or("-".into(), words::estimate);
            let when =
                |estimate: Option<&Estimate>| estimate.map(|estimate| estimate.date.to_string()).unwrap_or_default();
            let doubt = latest.and_then(|latest| latest.doubts.reason()).unwrap_or("");
            let chance = latest
                .filter(|latest| !latest.is_doubtful())
                .map(|latest| words::chance(latest.p_above_1))
                .unwrap_or_default();
            [
                curve.label(),
                figure(lowest),
                when(lowest),
                figure(highest),
                when(highest),
                figure(latest),
                if doubt.is_empty() { "" } else { "?" }.into(),
                chance,
                doubt.into(),
            ]
        }),
    )
}

/// Overall R for each period.
pub fn overall(history: &History) -> Table {
    Table::new(
        [text("Period", 0), figures("R (95%)", 0), text("From", 1), text("To", 1), text("Doubt", 2)],
        history.overall.iter().map(|found| {
            let r =
                found.r.map_or("-".into(), |r| words::interval(r, 2) + if found.doubts.is_empty() { "" } else { "?" });
            [
                found.period.name().into(),
                r,
                found.from.to_string(),
                found.to.to_string(),
                found.doubts.reason().unwrap_or("").into(),
            ]
        }),
    )
}

/// The total of the days ahead under each scenario, with the cases averted, and R where it is held fixed.
pub fn scenarios(outcomes: &[Outcome], r: Option<f64>) -> Table {
    Table::new(
        [text("", 0), figures("R", 2), figures("Cases (95% range)", 0), figures("Averted", 1), figures("Last day", 3)],
        outcomes.iter().map(|outcome| {
            let r = r.map(|r| format!("{:.2}", outcome.scenario.cut(r))).unwrap_or_default();
            let last_day = outcome.fan.daily.last().map(words::spread).unwrap_or_default();
            [
                outcome.scenario.label(),
                r,
                words::spread(&outcome.fan.total()),
                words::averted(&outcome.fan, &outcomes[0].fan),
                last_day,
            ]
        }),
    )
}

/// The demand for each resource against its capacity.
pub fn surge(demands: &[Demand]) -> Table {
    let headings = [
        text("", 0),
        figures("Now", 3),
        figures("Peak (95% range)", 0),
        figures("Highest", 4),
        figures("Capacity", 2),
        figures("Runs out", 0),
        figures("Around", 1),
        text("Assumes", 5),
    ];
    Table::new(
        headings,
        demands.iter().map(|demand| {
            let [capacity, chance, when] = words::shortfall(demand);
            [
                demand.resource.label().into(),
                words::brief(demand.now),
                words::spread(&demand.peak),
                words::day(demand.peak_date),
                capacity,
                chance,
                when,
                words::basis(demand.resource, demand.basis),
            ]
        }),
    )
}

/// Each fitted distribution, best first.
pub fn fits(table: &FitTable) -> Table {
    let headings = [
        text("Distribution", 0),
        figures("-2 log L", 3),
        figures("k", 3),
        figures("AIC", 0),
        figures("+AIC", 4),
        figures("Weight", 5),
        figures("Median", 1),
        figures("95th percentile", 2),
        text("Parameters", 6),
    ];
    let ranked = table.ranked.iter().map(|fit| {
        let [deviance, aic, difference] =
            [fit.deviance, fit.aic(), fit.aic_difference].map(|value| format!("{value:.1}"));
        let (k, weight) = (fit.family.parameter_count().to_string(), format!("{:.0}%", 100.0 * fit.aic_weight));
        [
            fit.family.label().into(),
            deviance,
            k,
            aic,
            difference,
            weight,
            words::interval(fit.median, 1),
            words::interval(fit.p95, 1),
            words::parameters(&fit.parameters()),
        ]
    });
    let failed = table
        .failed
        .iter()
        .map(|family| [family.label(), "", "", "-", "", "", "not converged", "", ""].map(String::from));
    Table::new(headings, ranked.chain(failed))
}

/// The household indices with their intervals.
pub fn indices(group: &Group) -> Table {
    let rows = words::INDICES.into_iter().zip(words::indices(group));
    Table::new(
        [text("", 0), figures("Value", 0), figures("95% interval", 0), text("Meaning", 1)],
        rows.map(|((letter, meaning, ..), (value, range))| [letter.into(), value, range, meaning.into()]),
    )
}

/// The paper's sweep of secondary cases.
pub fn sweep(group: &Group) -> Table {
    let headings = [
        figures("Infected", 0),
        figures("SC", 1),
        figures("E %", 3),
        figures("I %", 2),
        figures("J %", 0),
        figures("H %", 0),
        text("Class", 0),
    ];
    Table::new(
        headings,
        group.totals.sweep().into_iter().map(|(percent, totals)| {
            let [_, e, i, j, h] = totals.indices().values().map(|value| format!("{value:.2}"));
            [
                format!("{percent}%"),
                words::count(totals.secondary as f64),
                e,
                i,
                j,
                h,
                totals.indices().severity().name().into(),
            ]
        }),
    )
}

/// Secondary cases by age.
pub fn ages(survey: &Survey) -> Table {
    let all = survey.ages.iter().map(|band| band.cases).sum::<u64>().max(1) as f64;
    Table::new(
        [text("Age", 0), figures("Cases", 0), figures("Share", 1), figures("Exposed", 2), figures("Attack rate", 0)],
        survey.ages.iter().map(|band| {
            let (exposed, rate) =
                (band.contacts.map(|n| n.to_string()), band.attack_rate().map(|rate| format!("{rate:.1}%")));
            [
                band.name.clone(),
                band.cases.to_string(),
                format!("{:.0}%", 100.0 * band.cases as f64 / all),
                exposed.unwrap_or_default(),
                rate.unwrap_or_default(),
            ]
        }),
    )
}

/// The indices of each group.
pub fn groups(survey: &Survey) -> Table {
    let headings = [
        text("Group", 0),
        figures("Households", 2),
        figures("E", 0),
        figures("95% interval", 3),
        figures("J", 1),
        figures("H", 1),
        text("Class", 0),
    ];
    Table::new(
        headings,
        survey.groups.iter().map(|group| {
            let [_, (e, range), _, (j, _), (h, _)] = words::indices(group);
            [
                group.name.clone(),
                group.households.unwrap_or(0).to_string(),
                e,
                range,
                j,
                h,
                group.totals.indices().severity().name().into(),
            ]
        }),
    )
}

/// The responses left out, by reason.
pub fn exclusions(survey: &Survey) -> Table {
    Table::new(
        [text("Left out", 0), figures("Count", 0), text("Lines", 1)],
        survey
            .excluded
            .iter()
            .map(|(reason, lines)| [reason.reason().into(), lines.len().to_string(), crate::text::listed(lines, 6)]),
    )
}

/// Each region's line.
pub fn regions<'a>(statuses: impl Iterator<Item = &'a Status>) -> Table {
    let headings = [
        text("Region", 0),
        text("Trend", 0),
        figures("R_t (95%)", 1),
        figures("7 days", 2),
        figures("Once all are in", 4),
        figures("Change", 3),
        figures("Next week (95% range)", 3),
        text("Flags", 4),
    ];
    Table::new(
        headings,
        statuses.map(|status| {
            let cell = |pick: &dyn Fn(&Figures) -> Option<String>| {
                status.figures.as_ref().ok().and_then(pick).unwrap_or_default()
            };
            [
                status.name.clone(),
                status.trend().name().into(),
                cell(&|f| f.estimate.as_ref().map(words::estimate)),
                cell(&|f| Some(words::brief(f.week))),
                cell(&|f| f.still_to_change().map(words::spread)),
                cell(&|f| f.change.map(words::change)),
                cell(&|f| f.next_week.as_ref().map(words::spread)),
                status.flags.join(", "),
            ]
        }),
    )
}

/// Some periods of a region, as reported and as used. Those that `history` has a nowcast of show how complete they are.
pub fn counts(lines: impl Iterator<Item = Line>, history: Option<&History>) -> Table {
    let headings = [
        text("Date", 0),
        figures("Reported", 0),
        figures("Used", 2),
        figures("In by now", 0),
        figures("Likely (95% range)", 1),
        text("Flags", 0),
    ];
    let row = |line: Line| {
        let [reported, used] = [line.reported, line.cases].map(|count| count.map_or("-".into(), words::count));
        let period =
            history.filter(|history| history.has_nowcast).and_then(|history| history.provisional_on(line.date));
        let nowcast = period.map(|period| period.own);
        let share = nowcast.filter(|nowcast| nowcast.mean > 0.0).map(|nowcast| nowcast.reported / nowcast.mean);
        let flags = if nowcast.is_some() { line.flags - Flags::PROVISIONAL } else { line.flags };
        [
            line.date.to_string(),
            reported,
            used,
            share.map(|share| format!("{:.0}%", 100.0 * share)).unwrap_or_default(),
            nowcast.map(|nowcast| words::spread(&nowcast.spread())).unwrap_or_default(),
            flags.names().collect::<Vec<_>>().join(" "),
        ]
    };
    Table::new(headings, lines.map(row))
}
