//! Taking negative counts out of a series while keeping its total.

use super::counts::{PeriodCounts, spread};
use crate::model::flags::Flags;
use crate::stats::sample;

/// How many periods back a correction looks for the spike it undoes.
const LOOK_BACK: usize = 14;

/// How many periods ahead it looks for the rebound that undoes it.
const LOOK_AHEAD: usize = 7;

/// A spike is at least this many times the usual count, and this many cases more.
const SPIKE_TIMES: f64 = 2.5;
const SPIKE_CASES: f64 = 5.0;

/// A rebound is looked for after a dip of at least this many cases.
const LEAST_DIP: f64 = 10.0;

/// A correction above this share of the earlier cases is mostly about those from before the series
/// began.
const LARGE_SHARE: f64 = 0.25;

impl PeriodCounts {
    /// Leaves no negative count. A correction that exceeds all earlier cases is absorbed only as
    /// far as they go.
    pub fn absorb_corrections(&mut self) {
        for at in 0..self.cases.len() {
            if self.cases[at] < 0.0 {
                let owed = -std::mem::take(&mut self.cases[at]);
                self.flags[at] |= Flags::CORRECTION;
                let owed = self.cancel_spike(at, owed);
                let owed = self.cancel_rebound(at, owed);
                self.take_in_proportion(at, owed);
            }
        }
    }

    /// The typical count around `at`.
    fn usual(&self, at: usize) -> f64 {
        let near = at.saturating_sub(LOOK_BACK)..(at + 1 + LOOK_AHEAD).min(self.cases.len());
        sample::median(near.filter(|i| *i != at).map(|i| self.cases[i].max(0.0)))
    }

    /// Takes what is `owed` from a spike just before `at`, and gives what remains.
    fn cancel_spike(&mut self, at: usize, owed: f64) -> f64 {
        let recent = at.saturating_sub(LOOK_BACK)..at;
        let Some(spike) = recent.max_by(|a, b| self.cases[*a].total_cmp(&self.cases[*b])) else {
            return owed;
        };
        let count = self.cases[spike];
        let usual = self.usual(at).floor();
        if count < SPIKE_TIMES * usual + SPIKE_CASES || count - usual < 0.5 * owed {
            return owed;
        }
        let taken = if owed <= count { owed } else { count - usual };
        self.take(spike, taken);
        let is_rest_ordinary = self.cases[spike] <= 4.0 * usual + 10.0;
        if taken == owed && spike + 1 == at && is_rest_ordinary {
            self.pool(spike, at);
        }
        owed - taken
    }

    /// A running total that dips and comes back lost no cases: cancels the dip against its rebound.
    fn cancel_rebound(&mut self, at: usize, owed: f64) -> f64 {
        let usual = self.usual(at);
        let is_deep = owed > 2.0 * usual && owed >= LEAST_DIP;
        if !is_deep {
            return owed;
        }
        let is_rebound = |later: &usize| {
            let periods = (later - at + 1) as f64;
            let most = 1.1 * owed + 3.0 * periods * usual;
            (owed..=most).contains(&self.cases[*later])
        };
        let mut ahead = at + 1..(at + 1 + LOOK_AHEAD).min(self.cases.len());
        let Some(rebound) = ahead.find(is_rebound) else {
            return owed;
        };
        self.take(rebound, owed);
        if self.cases[at..rebound].iter().all(|count| *count == 0.0) {
            self.pool(at, rebound);
        }
        0.0
    }

    fn take(&mut self, at: usize, count: f64) {
        self.cases[at] -= count;
        self.flags[at] |= Flags::REDUCED;
    }

    /// Shares the net of a wrong total and its correction among the periods it stands for.
    fn pool(&mut self, from: usize, to: usize) {
        let net = self.cases[from..=to].iter().sum();
        spread(net, &mut self.cases[from..=to]);
        for flags in &mut self.flags[from..=to] {
            *flags |= Flags::SPREAD;
        }
    }

    /// Scales the periods before `at` down together, which leaves their R as it was.
    fn take_in_proportion(&mut self, at: usize, mut owed: f64) {
        if owed <= 0.0 {
            return;
        }
        let earlier: f64 = self.cases[..at].iter().sum();
        if owed > LARGE_SHARE * earlier && self.backlog > 0.0 {
            let share = owed * self.backlog / (self.backlog + earlier);
            let from_backlog = share.floor().min(self.backlog);
            self.backlog -= from_backlog;
            owed -= from_backlog;
        }
        let kept = if earlier > owed {
            (earlier - owed) / earlier
        } else {
            0.0
        };
        let is_whole = |count: &f64| *count as i64 as f64 == *count;
        let whole = is_whole(&owed) && self.cases[..at].iter().all(is_whole);
        let mut before = 0.0;
        let mut after = 0.0;
        for (cases, flags) in self.cases[..at].iter_mut().zip(&mut self.flags) {
            // Rounding the running total, and not each day, keeps whole numbers and the exact sum.
            before += *cases;
            let scaled = if whole {
                (before * kept).round() - after
            } else {
                *cases * kept
            };
            after += scaled;
            if scaled != *cases {
                *cases = scaled;
                *flags |= Flags::REDUCED;
            }
        }
    }
}
