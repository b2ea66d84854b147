//! Replaying a region's changes backward into its counts at each edition.

use crate::input::cases::reports::{Change, ImputedCases, Reports};
use crate::input::choice::Counts;
use crate::model::delay::ReportingTriangle;
use crate::model::series::Cadence;
use chrono::NaiveDate;

/// The editions and ages that all the triangles of one file have.
#[derive(Debug, Clone)]
pub struct TriangleFrame {
    pub cadence: Cadence,
    pub counts: Counts,
    /// Whether a period without a row had no cases. Otherwise its first count, however late, is no
    /// revision.
    pub absent_is_zero: bool,
    /// The day of each edition that was seen. The last is about the period `today`.
    pub editions: Vec<Option<NaiveDate>>,
    pub today: u32,
    /// The oldest age that is kept.
    pub oldest: usize,
    /// Earlier periods than this one say nothing of delays.
    pub first_period: u32,
    /// Whether the first edition is the file's first report date.
    pub opens_the_file: bool,
}

impl TriangleFrame {
    /// Whether `change` revises a count.
    pub fn is_revision(&self, change: &Change) -> bool {
        change.before.is_some() || self.absent_is_zero
    }

    /// A triangle without cases.
    pub fn empty(&self) -> ReportingTriangle {
        let is_seen = self.editions.iter().map(Option::is_some).collect();
        let mut triangle = ReportingTriangle::empty(self.cadence, is_seen, self.oldest);
        triangle.may_be_truncated = self.opens_the_file;
        triangle
    }

    /// The triangle of `reports`, with the undated cases that were `placed`.
    pub fn fill(&self, reports: &Reports, placed: &[ImputedCases]) -> ReportingTriangle {
        let mut triangle = self.empty();
        let Some(Some(known_by)) = self.editions.last() else {
            return triangle;
        };
        let mut state = EditionCounts::new(self);
        for report in reports.known_by(*known_by).iter() {
            state.set(report.period, report.count);
        }
        for report in &reports.untimed {
            state.adjust(report.period, -report.count);
        }
        for part in placed {
            state.adjust(part.period, part.count);
        }
        let is_in_the_past =
            |change: &&Change| change.known <= *known_by && self.is_revision(change);
        let newest_first = reports.changes.iter().rev();
        let mut changes = newest_first.filter(is_in_the_past).peekable();
        let mut placed = placed.iter().rev().peekable();
        for (edition, day) in self.editions.iter().enumerate().rev() {
            let Some(day) = day else { continue };
            while let Some(change) = changes.next_if(|change| change.known > *day) {
                let count = change.before.map_or(f64::NAN, |before| before.count);
                state.set(change.period, count);
            }
            while let Some(part) = placed.next_if(|part| part.known > *day) {
                state.adjust(part.period, -part.count);
            }
            state.write(edition, self.counts, triangle.row_mut(edition));
        }
        triangle
    }
}

/// The counts of the periods that a frame reaches, at one edition.
struct EditionCounts {
    /// The period of the first count, which may lie before the file.
    first: i64,
    first_telling: u32,
    /// As written; NaN where there is none.
    written: Vec<f64>,
    /// What is added to each new count.
    adjustments: Vec<f64>,
}

impl EditionCounts {
    fn new(frame: &TriangleFrame) -> Self {
        // One period more than the oldest age, for a running total to start from.
        let length = frame.editions.len() + frame.oldest + 1;
        let first = i64::from(frame.today) + 1 - length as i64;
        Self {
            first,
            first_telling: frame.first_period,
            written: vec![f64::NAN; length],
            adjustments: vec![0.0; length],
        }
    }

    fn position(&self, period: u32) -> Option<usize> {
        let at = usize::try_from(i64::from(period) - self.first).ok()?;
        (at < self.written.len() && period >= self.first_telling).then_some(at)
    }

    fn set(&mut self, period: u32, count: f64) {
        if let Some(at) = self.position(period) {
            self.written[at] = count;
        }
    }

    fn adjust(&mut self, period: u32, count: f64) {
        if let Some(at) = self.position(period) {
            self.adjustments[at] += count;
        }
    }

    /// Writes the new counts of `edition` into its `row`, youngest first.
    fn write(&self, edition: usize, counts: Counts, row: &mut [f64]) {
        let mut total_before = self.written[edition];
        for (at, cell) in (edition + 1..).zip(row.iter_mut().rev()) {
            let written = self.written[at];
            let new = if counts == Counts::Cumulative {
                written - total_before
            } else {
                written
            };
            if !written.is_nan() {
                total_before = written;
            }
            // The maximum of NaN and zero is zero.
            *cell = (new.max(0.0) + self.adjustments[at]).max(0.0);
        }
    }
}
