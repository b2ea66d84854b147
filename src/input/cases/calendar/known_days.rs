//! The days on which rows became known.

use crate::input::cells::dates::{self, DateHints};
use crate::input::columns::{ColumnHeader, WEEK};
use crate::input::{InputError, Result};
use crate::model::series::shift;
use chrono::NaiveDate;
use std::ops::RangeInclusive;

/// The day of each distinct text in a column of stamps.
pub struct Stamps(Vec<Option<NaiveDate>>);

impl Stamps {
    /// A stamp this many days after the next latest is a typo,
    const STRAY_DAYS: i64 = 180;
    /// as is one this many days before the file's first date.
    const EARLY_DAYS: i64 = 7;

    /// Reads the `texts` of `column`. The file's `date_texts` settle an order that these leave
    /// open, and its dates run over `span`.
    pub fn read(
        texts: &[&str],
        date_texts: &[&str],
        column: &ColumnHeader,
        hints: DateHints,
        span: [NaiveDate; 2],
    ) -> Result<Self> {
        let hints = DateHints {
            weeks: column.says(WEEK),
            ..hints
        };
        let resolved = dates::resolve(texts, hints)
            .or_else(|_| dates::resolve(&[texts, date_texts].concat(), hints));
        let mut days = resolved?.dates;
        days.truncate(texts.len());
        let believed = Self::believed(&days, span);
        for day in &mut days {
            *day = day.filter(|day| believed.contains(day));
        }
        if days.iter().all(Option::is_none) {
            return Err(InputError::new(format!(
                "no cell of {} is a date from {} on. Give --report-col or --edition-col a column \
                 of such dates",
                crate::text::quoted(&column.name),
                span[0]
            )));
        }
        Ok(Self(days))
    }

    /// The range within which `days` are no typos, in a file whose dates run from `first` to
    /// `last`.
    fn believed(
        days: &[Option<NaiveDate>],
        [first, last]: [NaiveDate; 2],
    ) -> RangeInclusive<NaiveDate> {
        let mut sorted: Vec<NaiveDate> = days.iter().flatten().copied().collect();
        sorted.sort_unstable();
        let opening = sorted.iter().find(|day| **day >= first);
        let mut latest = opening.map_or(last, |opening| last.max(*opening));
        for day in sorted {
            if day <= shift(latest, Self::STRAY_DAYS) {
                latest = latest.max(day);
            }
        }
        shift(first, -Self::EARLY_DAYS)..=latest
    }

    /// The day of the text with this `number`, unless it has none that is believed.
    pub fn day(&self, number: u32) -> Option<NaiveDate> {
        self.0[number as usize]
    }
}
