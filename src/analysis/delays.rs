//! The delays that a line list shows, each with its table of fits.

use super::pairs::Pairs;
use super::settings::Settings;
use crate::input::Notes;
use crate::input::line_list::{LineList, Milestone, Person};
use crate::input::pairs::{from_links, is_typo_among};
use crate::model::serial::fit::{FitTable, gamma_moments};
use crate::model::serial::pairs::{Intervals, Pair};
use crate::text::{capitalised, counted};
use chrono::NaiveDate;
use rayon::prelude::*;
use std::sync::Arc;

/// Some of the people of a line list, as it had them on one day.
pub struct Cohort<'a> {
    pub list: &'a LineList,
    pub today: NaiveDate,
    pub has: Box<dyn Fn(&Person) -> bool + Sync>,
}

impl<'a> Cohort<'a> {
    /// All the people of `list`.
    pub fn all(list: &'a LineList, today: NaiveDate) -> Self {
        Self {
            list,
            today,
            has: Box::new(|_| true),
        }
    }

    pub fn persons(&self) -> impl Iterator<Item = &'a Person> {
        self.list
            .known_by(self.today)
            .filter(|person| (self.has)(person))
    }

    /// The days of `delay` for each person who has both its dates, and how many of those cannot be right.
    pub fn observe(&self, Delay { from, to }: Delay) -> (Vec<Pair>, usize) {
        let observe = |person: &Person| {
            let start = person.on(from)?;
            let end = person.on(to).filter(|end| *end <= self.today)?;
            // An onset is seen only once it has been reported.
            let seen = if to == Milestone::Onset {
                person.known.max(end)
            } else {
                end
            };
            let days = (end - start).num_days() as f64;
            let spare_days = (self.today - seen).num_days() as f64;
            let pair = Pair {
                days,
                widths: [1.0; 2],
                longest: Some(days + spare_days + 0.5),
            };
            Some(std::iter::repeat_n(pair, person.cases as usize))
        };
        let mut observed: Vec<Pair> = self
            .persons()
            .filter_map(observe)
            .flatten()
            .take(MOST_DELAYS)
            .collect();
        let all = observed.len();
        let days: Vec<f64> = observed.iter().map(|pair| pair.days).collect();
        let is_typo = is_typo_among(days.into_iter());
        observed.retain(|pair| pair.days >= 0.0 && !is_typo(pair.days));
        let wrong = all - observed.len();
        (observed, wrong)
    }
}

/// No more delays than this are taken, however many cases the rows stand for.
const MOST_DELAYS: usize = 2_000_000;

/// The days from one milestone to another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Delay {
    pub from: Milestone,
    pub to: Milestone,
}

impl Delay {
    pub const INCUBATION: Self = Self {
        from: Milestone::Exposure,
        to: Milestone::Onset,
    };
    pub const REPORTING: Self = Self::after_onset(Milestone::Report);

    const fn after_onset(to: Milestone) -> Self {
        Self {
            from: Milestone::Onset,
            to,
        }
    }

    /// Those that are fitted to `list`. Where its cases are dated by report, so is the delay to death
    /// that the fatality ratio rests on.
    fn all(list: &LineList) -> Vec<Self> {
        let mut all = vec![
            Self::INCUBATION,
            Self::REPORTING,
            Self::after_onset(Milestone::Admission),
            Self::after_onset(Milestone::Death),
        ];
        if list.dated_by == Some(Milestone::Report) {
            all.push(Self {
                from: Milestone::Report,
                to: Milestone::Death,
            });
        }
        all
    }

    /// "onset to death".
    pub fn label(self) -> String {
        format!("{} to {}", self.from.name(), self.to.name())
    }
}

/// One delay, fitted.
#[derive(Debug, Clone)]
pub struct FittedDelay {
    pub delay: Delay,
    pub fits: FitTable,
    /// What it rests on.
    pub notes: Notes,
}

impl FittedDelay {
    /// `None` where too few of the `cohort` have both dates.
    fn new(cohort: &Cohort, delay: Delay) -> Option<Self> {
        let (observed, wrong) = cohort.observe(delay);
        let intervals = Intervals::of_delays(&observed).ok()?;
        let name = capitalised(&delay.label());
        let seen = format!(
            "{name}, {}: mean {:.2} days as seen",
            counted(intervals.count, "case"),
            intervals.mean
        );
        let mut notes = Notes::default();
        match gamma_moments(&intervals) {
            Some([mean, sd]) => notes.info(format!(
                "{seen}; {mean:.2}, SD {sd:.2}, allowing for the long ones that are yet to end."
            )),
            None => notes.warn(format!(
                "{seen}. They are too few or too recent to tell how long the longest will be."
            )),
        }
        if wrong > 0 {
            notes.warn(format!(
                "{name}: left out {} that are negative or probably typos.",
                counted(wrong, "delay")
            ));
        }
        Some(Self {
            delay,
            fits: FitTable::new(intervals),
            notes,
        })
    }
}

/// All the delays of a line list.
#[derive(Debug, Clone, Default)]
pub struct FittedDelays {
    /// The serial interval, if its links give enough pairs.
    pub pairs: Option<Arc<Pairs>>,
    /// Why they give none, where it has links or was meant to.
    pub complaint: Option<String>,
    pub others: Vec<FittedDelay>,
}

impl FittedDelays {
    pub fn fit(cohort: &Cohort, settings: &Settings) -> Self {
        let others = Delay::all(cohort.list)
            .into_par_iter()
            .filter_map(|delay| FittedDelay::new(cohort, delay));
        let mut delays = Self {
            others: others.collect(),
            ..Self::default()
        };
        if !cohort.list.link_notes.is_empty() {
            match Pairs::fit(from_links(cohort.list, cohort.today, &cohort.has), settings) {
                Ok(pairs) => delays.pairs = Some(Arc::new(pairs)),
                Err(error) => delays.complaint = Some(error.to_string()),
            }
        }
        delays
    }
}
