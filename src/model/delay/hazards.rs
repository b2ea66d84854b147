//! How counts move from one edition to the next, by delay and by the weekday of the report.
//!
//! Rates look backward in time: of the cases known at some age, the share that arrived at that very
//! age. Unlike a growth factor, that stays finite where a weekend's first count is zero.

use std::ops::Range;

/// Weekday habits are remembered with this half-life in editions,
const LONG_MEMORY: f64 = 35.0;
/// and the speed of reporting with this one, which lengthens by so much for each period of delay.
const SHORT_MEMORY: f64 = 8.0;
const MEMORY_PER_DELAY: f64 = 0.5;

/// However large it is, one edition counts for no more than this many arrivals in a band. Reporting
/// is uneven from day to day, and a wave's peak must not outweigh every later edition.
const MOST_ARRIVALS: f64 = 100.0;

/// Each delay's rate leans, with the weight of this many arrivals or of this many cases, on the one
/// before it,
const SMOOTHNESS: f64 = 3.0;
const MOST_SMOOTHING: f64 = 100.0;
/// lowered by this much a day. That also gives a young outbreak a tail beyond the delays that it
/// has had time to show.
const DECAY_PER_DAY: f64 = 0.8;

/// A weekday or a region departs from the common rate against the weight of this many arrivals,
const HABIT_PRIOR: f64 = 5.0;
/// and the last few editions depart from the habit against this many.
const RECENT_PRIOR: f64 = 10.0;

/// At most this share of a band's cases is taken to be withdrawn by the next edition.
const MOST_WITHDRAWN: f64 = 0.5;

/// The cases of one band of delays in one edition, or a weighted sum of such.
#[derive(Debug, Clone, Copy, Default)]
pub struct Movement {
    /// Those that the edition before did not have.
    pub arrived: f64,
    /// Those that both have.
    pub stayed: f64,
    /// Those that only the edition before had.
    pub withdrawn: f64,
}

impl Movement {
    /// Between the counts `before` and `after` of the same periods.
    pub fn between(before: &[f64], after: &[f64]) -> Self {
        let mut movement = Self::default();
        for (before, after) in before.iter().zip(after) {
            movement.arrived += (after - before).max(0.0);
            movement.stayed += before.min(*after);
            movement.withdrawn += (before - after).max(0.0);
        }
        movement
    }

    /// The cases that the later edition has.
    fn known(self) -> f64 {
        self.arrived + self.stayed
    }

    fn times(self, weight: f64) -> Self {
        Self {
            arrived: weight * self.arrived,
            stayed: weight * self.stayed,
            withdrawn: weight * self.withdrawn,
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            arrived: self.arrived + other.arrived,
            stayed: self.stayed + other.stayed,
            withdrawn: self.withdrawn + other.withdrawn,
        }
    }
}

/// A value for each band and each weekday of the report.
type ByBand<T> = Vec<[T; 7]>;

fn all_weekdays(movements: &[Movement; 7]) -> Movement {
    movements
        .iter()
        .copied()
        .fold(Movement::default(), Movement::plus)
}

/// Past movements, exponentially discounted.
pub struct DiscountedMovements<'a> {
    bands: &'a [Range<usize>],
    period_days: f64,
    /// For each band, the most cases that one edition counts for.
    most_cases: Vec<f64>,
    /// For each band, the weight that the short memory keeps from one edition to the next.
    short_fading: Vec<f64>,
    long: ByBand<Movement>,
    short: ByBand<Movement>,
}

impl<'a> DiscountedMovements<'a> {
    /// An empty memory for `editions`, each with a movement for each of `bands`.
    pub fn new(bands: &'a [Range<usize>], period_days: usize, editions: &[Vec<Movement>]) -> Self {
        let most_cases = |band: usize| {
            let in_band = editions.iter().map(|edition| edition[band]);
            let all = in_band.fold(Movement::default(), Movement::plus);
            let rate = (all.arrived + all.withdrawn + 1.0) / (all.known() + all.withdrawn + 2.0);
            MOST_ARRIVALS / (rate * (1.0 - rate))
        };
        let fading = |band: &Range<usize>| {
            let half_life = SHORT_MEMORY + MEMORY_PER_DELAY * band.start as f64;
            0.5_f64.powf(half_life.recip())
        };
        Self {
            bands,
            period_days: period_days as f64,
            most_cases: (0..bands.len()).map(most_cases).collect(),
            short_fading: bands.iter().map(fading).collect(),
            long: vec![Default::default(); bands.len()],
            short: vec![Default::default(); bands.len()],
        }
    }

    /// Takes in the next edition, which falls on `weekday`.
    pub fn record(&mut self, weekday: usize, movements: &[Movement]) {
        let long_fading = 0.5_f64.powf(LONG_MEMORY.recip());
        for (band, movement) in movements.iter().enumerate() {
            let cases = movement.known() + movement.withdrawn;
            let counted = movement.times((1.0 + cases / self.most_cases[band]).recip());
            let short_fading = self.short_fading[band].min(long_fading);
            let remember = |sums: &mut [Movement; 7], fading: f64| {
                *sums = sums.map(|sum| sum.times(fading));
                sums[weekday] = sums[weekday].plus(counted);
            };
            remember(&mut self.long[band], long_fading);
            remember(&mut self.short[band], short_fading);
        }
    }

    /// Each band's rate of arrival over all weekdays.
    fn smooth_rates(&self) -> ByBand<f64> {
        let decay = DECAY_PER_DAY.powf(self.period_days);
        let mut rates = Vec::with_capacity(self.bands.len());
        // What the band before points to. The first has none, and leans on next to nothing.
        let mut from_younger: Option<f64> = None;
        for (band, sums) in self.bands.iter().zip(&self.long) {
            let all = all_weekdays(sums);
            let leaned_on = from_younger.unwrap_or(0.0);
            let weight = match from_younger {
                Some(rate) => (SMOOTHNESS / rate).min(MOST_SMOOTHING * band.len() as f64),
                None => 1e-9,
            };
            let rate = (all.arrived + weight * leaned_on) / (all.known() + weight);
            from_younger = Some(rate * decay.powi(band.len() as i32));
            rates.push([rate.min(ReverseHazards::HIGHEST); 7]);
        }
        rates
    }

    /// The `habit` of the whole file, moved toward this part of it: overall, then band by band.
    fn fit_to_part(&self, mut habit: ByBand<f64>) -> ByBand<f64> {
        let cells = self.long.iter().flatten().zip(habit.iter().flatten());
        let overall = ArrivalRatio::new(cells).factor(HABIT_PRIOR);
        for (rates, sums) in habit.iter_mut().zip(&self.long) {
            *rates = scale_all_odds(*rates, overall);
            let in_band = ArrivalRatio::new(sums.iter().zip(&*rates)).factor(HABIT_PRIOR);
            *rates = scale_all_odds(*rates, in_band);
        }
        habit
    }

    /// Moves `habit` toward what the reports of `weekday` show: overall, then band by band.
    fn fit_to_weekday(&self, habit: &mut ByBand<f64>, weekday: usize) {
        let bands = self.long.iter().zip(&*habit);
        let cells = bands.map(|(sums, rates)| (&sums[weekday], &rates[weekday]));
        let on_weekday = ArrivalRatio::new(cells).factor(HABIT_PRIOR);
        for (rates, sums) in habit.iter_mut().zip(&self.long) {
            let rate = scale_odds(rates[weekday], on_weekday);
            let in_cell = ArrivalRatio::new([(&sums[weekday], &rate)]).factor(HABIT_PRIOR);
            rates[weekday] = scale_odds(rate, in_cell);
        }
    }

    /// The share of the cases in `band` that the next edition takes back, leaning on the `common`
    /// one.
    fn withdrawal(&self, band: usize, common: f64) -> f64 {
        let all = all_weekdays(&self.long[band]);
        let weight = if common > 0.0 {
            HABIT_PRIOR / common
        } else {
            MOST_SMOOTHING
        };
        let rate = (all.withdrawn + weight * common) / (all.stayed + all.withdrawn + weight);
        rate.min(MOST_WITHDRAWN)
    }
}

/// How much likelier arrivals were than some rates foresaw.
#[derive(Default)]
struct ArrivalRatio {
    seen: Movement,
    expected_arrivals: f64,
}

impl ArrivalRatio {
    fn new<'a>(cells: impl IntoIterator<Item = (&'a Movement, &'a f64)>) -> Self {
        let mut surprise = Self::default();
        for (movement, rate) in cells {
            surprise.seen = surprise.seen.plus(*movement);
            surprise.expected_arrivals += rate * movement.known();
        }
        surprise
    }

    /// The factor on the odds of arriving, held toward 1 by the weight of `prior` cases.
    fn factor(&self, prior: f64) -> f64 {
        let expected_stayers = self.seen.known() - self.expected_arrivals;
        let arrivals = (self.seen.arrived + prior) / (self.expected_arrivals + prior);
        let stayers = (self.seen.stayed + prior) / (expected_stayers + prior);
        arrivals / stayers
    }
}

/// `rate` with its odds multiplied by `factor`.
fn scale_odds(rate: f64, factor: f64) -> f64 {
    let scaled = factor * rate / (1.0 + (factor - 1.0) * rate);
    scaled.min(ReverseHazards::HIGHEST)
}

fn scale_all_odds(rates: [f64; 7], factor: f64) -> [f64; 7] {
    rates.map(|rate| scale_odds(rate, factor))
}

/// Reverse-time hazards of arrival and withdrawal, estimated from the editions up to one.
#[derive(Debug, Clone)]
pub struct ReverseHazards {
    /// The rates of arrival over the long run.
    habit: ByBand<f64>,
    /// For each band, the factor by which the odds of arriving have lately differed from the habit.
    lately: Vec<f64>,
    /// For each band, the share of cases that the next edition takes back.
    pub withdrawal: Vec<f64>,
}

impl ReverseHazards {
    /// Short of certainty, so that every share stays above zero.
    const HIGHEST: f64 = 0.9999;

    /// Learns from `memory`, starting from the rates of the `whole` file where this is a part of
    /// it.
    pub fn learn(memory: &DiscountedMovements, whole: Option<&Self>) -> Self {
        let mut habit = match whole {
            Some(whole) => memory.fit_to_part(whole.habit.clone()),
            None => memory.smooth_rates(),
        };
        for weekday in 0..7 {
            memory.fit_to_weekday(&mut habit, weekday);
        }
        let lately = |band: usize| {
            let common = whole.map_or(1.0, |whole| whole.lately[band]);
            let rates = scale_all_odds(habit[band], common);
            let surprise = ArrivalRatio::new(memory.short[band].iter().zip(&rates));
            common * surprise.factor(RECENT_PRIOR)
        };
        let withdrawal = |band: usize| {
            let common = whole.map_or(0.0, |whole| whole.withdrawal[band]);
            memory.withdrawal(band, common)
        };
        let bands = 0..memory.bands.len();
        Self {
            lately: bands.clone().map(lately).collect(),
            withdrawal: bands.map(withdrawal).collect(),
            habit,
        }
    }

    /// For each weekday of the report, the share of the cases known at a delay in `band` that
    /// arrive at that delay.
    pub fn arrival(&self, band: usize) -> [f64; 7] {
        scale_all_odds(self.habit[band], self.lately[band])
    }
}
