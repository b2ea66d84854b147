//! Columns beside the cases that count something else on the same dates.

use super::counts::PeriodCounts;
use crate::input::cases::reports::{Report, up_to};

impl PeriodCounts {
    /// Adds a companion's value for each period from its `reports`; NaN where it has none. A
    /// running total's rise is shared among the periods since the one before.
    pub fn accompany(&mut self, reports: &[Report], is_running_total: bool) {
        let mut values = vec![f64::NAN; self.cases.len()];
        let mut set = |period: u32, value: f64| {
            if value >= 0.0
                && let Some(at) = self.position(period)
            {
                values[at] = value;
            }
        };
        if is_running_total {
            for pair in reports.windows(2) {
                let earlier = pair[0];
                let later = pair[1];
                if later.period > self.last() {
                    continue;
                }
                let each = (later.count - earlier.count) / f64::from(later.period - earlier.period);
                for period in earlier.period + 1..=later.period {
                    set(period, each);
                }
            }
        } else {
            for report in reports {
                set(report.period, report.count);
            }
        }
        self.companions.push(values);
    }

    /// Adds each period's new deaths, which keep the sum of their `reports`, corrections and all.
    /// They are NaN where there is no report at all, and after the last running total.
    pub fn add_deaths(&mut self, reports: &[Report], is_running_total: bool) {
        let reports = up_to(reports, self.last());
        let position = |report: &Report| report.period.saturating_sub(self.first) as usize;
        let mut deaths = vec![0.0; self.cases.len()];
        let mut before = 0.0;
        for report in reports {
            deaths[position(report)] += report.count - before;
            before = if is_running_total { report.count } else { 0.0 };
        }
        match reports.last() {
            None => deaths.fill(f64::NAN),
            Some(last) if is_running_total => deaths[position(last) + 1..].fill(f64::NAN),
            Some(_) => {}
        }
        self.companions.push(deaths);
    }

    /// Makes each companion the sum of those of `parts`. It is unknown wherever one of theirs is.
    pub fn sum_companions(&mut self, parts: &[&Self]) {
        self.companions = vec![vec![0.0; self.cases.len()]; parts[0].companions.len()];
        for part in parts {
            let offset = (part.first - self.first) as usize;
            for (sums, values) in self.companions.iter_mut().zip(&part.companions) {
                for (sum, value) in sums.iter_mut().skip(offset).zip(values) {
                    *sum += value;
                }
            }
        }
    }
}
