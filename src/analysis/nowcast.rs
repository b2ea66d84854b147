//! A region's last days as they will be in the end.

use crate::input::cases::Region;
use crate::model::nowcast::Nowcast;
use crate::model::serial::diseases::DISEASES;
use crate::model::series::Series;
use crate::model::state_space::{StateSpaceFit, fit_series};
use crate::stats::sample::Spread;
use chrono::NaiveDate;

/// One day, or one week of a weekly file.
#[derive(Debug, Clone, Copy)]
pub struct NowcastPeriod {
    /// Its last day.
    pub date: NaiveDate,
    /// Its own cases.
    pub own: Nowcast,
    /// The cases of the seven days to that date, as far as the series has them.
    pub week: Nowcast,
    /// Whether a good part of its own is still to come, or may yet go.
    pub is_provisional: bool,
}

/// The periods that end in the last `days` days of `series`, whose model is `fit`, oldest first.
pub fn last_periods(series: &Series, fit: &StateSpaceFit, days: usize) -> Vec<NowcastPeriod> {
    let length = series.cadence().days();
    let first_provisional = series.first_provisional();
    let period = |end: usize| NowcastPeriod {
        date: series.date(end - 1),
        own: Nowcast::new(series, fit, end - length..end),
        week: Nowcast::new(series, fit, end.saturating_sub(7)..end),
        is_provisional: end > first_provisional,
    };
    let ends = series.len().saturating_sub(days) + 1..=series.len();
    ends.filter(|end| end % length == 0).map(period).collect()
}

/// What one of the last days, or one of the last weeks of a weekly file, will have once its reports
/// are in.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FinalCount {
    /// The day, or the week's last day.
    pub date: NaiveDate,
    /// Its cases so far.
    pub reported: f64,
    /// Its cases in the end.
    pub cases: Spread,
    /// The cases of the seven days to that date so far.
    pub week_reported: f64,
    /// The cases of those seven days in the end.
    pub week: Spread,
    /// Whether a good part of its cases is still to come, or may yet go.
    pub is_provisional: bool,
}

/// What the last `days` days of `region` will have once their reports are in, oldest first.
///
/// It is `None` if the region cannot be used, or if its file does not tell how late reports come. A
/// column of report dates or of editions tells that.
///
/// ```
/// let data = rtwatch::read_cases("sample-data/editions.csv")?;
/// let last_days = rtwatch::nowcast(&data.regions()[0], 7).expect("the sample has editions");
/// let today = last_days[6];
/// println!("{} so far this week, likely {} ({}-{})", today.week_reported, today.week.median, today.week.lower, today.week.upper);
/// assert!(today.is_provisional && today.week.median > today.week_reported);
///
/// let finished = rtwatch::read_cases("sample-data/district.csv")?;
/// assert!(rtwatch::nowcast(&finished.regions()[0], 7).is_none());
/// # Ok::<(), rtwatch::InputError>(())
/// ```
pub fn nowcast(region: &Region, days: usize) -> Option<Vec<FinalCount>> {
    let series = region.series().filter(|_| region.lateness.is_known())?;
    let final_count = |period: NowcastPeriod| FinalCount {
        date: period.date,
        reported: period.own.reported,
        cases: period.own.spread(),
        week_reported: period.week.reported,
        week: period.week.spread(),
        is_provisional: period.is_provisional,
    };
    let fit = fit_series(series, DISEASES[0].mean);
    let periods = last_periods(series, &fit, days.min(series.len()));
    Some(periods.into_iter().map(final_count).collect())
}
