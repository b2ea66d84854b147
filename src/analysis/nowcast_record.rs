//! How the nowcast has done on one region of the user's own file.

use super::fits::Fitted;
use super::nowcast::{NowcastPeriod, last_periods};
use super::snapshot::Snapshot;
use crate::input::cases::{Lateness, Region};
use crate::model::nowcast::Nowcast;
use crate::model::series::shift;
use chrono::NaiveDate;

/// Past nowcasts are judged once this share of their week is in.
const ENOUGH_TO_JUDGE: f64 = 0.9;

/// How many past nowcasts are judged, at most.
const MOST_JUDGED: usize = 30;

/// No record is told from fewer than this.
const FEWEST_JUDGED: usize = 3;

/// A week is judged only if it ended more days than this before the series does.
const TOO_RECENT: i64 = 2;

/// How the nowcast of the last seven days has done on one region, worked out an edition at a time.
#[derive(Debug, Clone, Default)]
pub struct NowcastRecord {
    /// The last day of each week that is yet to be judged, and its total as it is known now.
    weeks: Vec<(NaiveDate, f64)>,
    judged: usize,
    inside: usize,
    /// The distances from the total, added up: of the median, and of the count as it was reported.
    missed: f64,
    missed_as_reported: f64,
    cases: f64,
}

impl NowcastRecord {
    /// Starts on `own`. `None` unless its delays are learnt.
    pub fn start(own: Fitted) -> Option<Self> {
        let Fitted {
            region,
            series,
            fit,
            ..
        } = own;
        if !has_learnt(region) {
            return None;
        }
        let is_nearly_in = |period: &&NowcastPeriod| {
            let Nowcast { reported, mean, .. } = period.week;
            period.date < shift(series.end(), -TOO_RECENT)
                && reported.min(mean) >= ENOUGH_TO_JUDGE * reported.max(mean)
        };
        let periods = last_periods(series, fit, MOST_JUDGED * 7);
        let settled = periods
            .iter()
            .rev()
            .skip_while(|period| !is_nearly_in(period));
        let weeks = settled
            .take(MOST_JUDGED)
            .map(|period| (period.date, period.week.quantile(0.5)))
            .collect();
        Some(Self {
            weeks,
            ..Self::default()
        })
    }

    /// Judges one more week. `false` once none is left.
    pub fn advance(&mut self, snapshot: &Snapshot, region: &Region) -> bool {
        let Some((date, total)) = self.weeks.pop() else {
            return false;
        };
        if let Some(then) = snapshot.region_on(&region.name, date)
            && let Ok(past) = then.fits.get(0)
            && has_learnt(past.region)
            && past.series.end() == date
        {
            self.judge(Nowcast::last_week(past.series, past.fit), total);
        }
        true
    }

    /// Adds the `nowcast` of a week that came to this `total`.
    fn judge(&mut self, nowcast: Nowcast, total: f64) {
        let range = nowcast.spread();
        self.judged += 1;
        self.inside += usize::from((range.lower..=range.upper).contains(&total));
        self.missed += (range.median - total).abs();
        self.missed_as_reported += (nowcast.reported - total).abs();
        self.cases += total;
    }

    /// The record in one plain sentence.
    pub fn sentence(&self) -> String {
        if self.judged < FEWEST_JUDGED || self.cases == 0.0 {
            return "Nowcast record: too few past weeks have filled up to test it on.".into();
        }
        let ours = 100.0 * self.missed / self.cases;
        let theirs = 100.0 * self.missed_as_reported / self.cases;
        format!(
            "Nowcast record: the last 7 days ended in its range {} of {} times; usual miss \
             {ours:.0}%, against {theirs:.0}% as first reported.",
            self.inside, self.judged
        )
    }
}

fn has_learnt(region: &Region) -> bool {
    matches!(region.lateness, Lateness::Learnt(..))
}
