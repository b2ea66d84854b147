//! The forecast's fitted constants, which hold until a file's own past says otherwise.

/// The change in weekly growth assumed for weeks that are not known.
const UNSEEN_SWING: f64 = 0.5;

/// The changes that a swing is the mean of, and the weight of each beside the one after it.
const SWING_WEEKS: usize = 6;
const SWING_FADING: f64 = 0.7;

/// Every fitted constant of the forecast. `docs/methods.md` gives the formulas and the command that
/// refits them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Constants {
    /// How strongly an erratic past damps growth.
    pub damp_swing: f64,
    /// The share of growth that carries into the first week.
    pub first_week: f64,
    /// The share that carries into the second.
    pub second_week: f64,
    /// The factor by which that share falls in each later week.
    pub decay: f64,
    /// The error from changes in growth that nothing foretells, one week ahead.
    pub error_drift: f64,
    /// The power of the horizon with which that error grows.
    pub drift_power: f64,
    /// The error from small counts.
    pub error_small: f64,
    /// The error from an erratic past.
    pub error_swing: f64,
    /// The error from not knowing today's R_t.
    pub error_estimate: f64,
    /// The power of the horizon with which the variance of those three grows.
    pub noise_power: f64,
    /// The error from fast growth or decline ending.
    pub error_growth: f64,
    /// How much wider errors are below the median than above it.
    pub skew: f64,
    /// How much thinner the tails are than Student's.
    pub thinning: f64,
}

impl Constants {
    /// The values in use.
    pub const FITTED: Self = Self {
        damp_swing: 0.557,
        first_week: 0.827,
        second_week: 0.535,
        decay: 0.515,
        error_drift: 0.08,
        drift_power: 1.173,
        error_small: 3.238,
        error_swing: 0.253,
        error_estimate: 0.97,
        noise_power: 1.347,
        error_growth: 0.291,
        skew: 0.089,
        thinning: 0.042,
    };

    /// How small a week of so many `cases` is.
    pub fn smallness(cases: f64) -> f64 {
        (cases + 3.0).sqrt().recip()
    }

    /// The mean size of the last changes in weekly growth, given the `change` so many weeks back,
    /// or NaN.
    pub fn swing(change: impl Fn(usize) -> f64) -> f64 {
        let mut sum = 0.0;
        let mut total = 0.0;
        let mut weight = 1.0;
        for change in (0..SWING_WEEKS).map(change) {
            let size = if change.is_nan() {
                UNSEEN_SWING
            } else {
                change.abs()
            };
            sum += weight * size;
            total += weight;
            weight *= SWING_FADING;
        }
        sum / total
    }

    /// What is believed of a `growth` at so many `cases`. Small counts damp it by design and not by
    /// fit: a few stray cases must not be projected into a wave.
    pub fn damped(&self, growth: f64, cases: f64, swing: f64) -> f64 {
        growth / (1.0 + Self::smallness(cases) + self.damp_swing * swing)
    }

    /// How many weeks of today's growth there are in the level `ahead` weeks on.
    pub fn carried(&self, ahead: usize) -> f64 {
        let later_weeks = 0..ahead as i32 - 1;
        let shares = later_weeks.map(|week| self.second_week * self.decay.powi(week));
        self.first_week + shares.sum::<f64>()
    }
}
