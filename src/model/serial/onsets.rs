//! What is known of the two onsets of one traced pair.

use crate::stats;

/// How exactly the onsets are known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Censoring {
    /// Each onset is exact, as are the ends of a window.
    #[default]
    None,
    /// They are known only to the day.
    Daily,
}

/// One infector and one infectee. Each onset lies anywhere in a window with equal chance.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd, Default)]
pub struct Pair {
    /// The days from the middle of the infector's window to that of the infectee's.
    pub days: f64,
    /// The widths of those windows in days; zero for an exact onset.
    pub widths: [f64; 2],
    /// The longest interval that tracing could have seen, from the middle of the infector's window.
    pub longest: Option<f64>,
}

impl Pair {
    /// A pair whose interval is exactly so many `days`.
    #[cfg(test)]
    pub fn exact(days: f64) -> Self {
        Self {
            days,
            ..Self::default()
        }
    }

    /// The same with each window a day wider where onsets are known only to the day.
    pub fn under(self, censoring: Censoring) -> Self {
        let extra = match censoring {
            Censoring::None => 0.0,
            Censoring::Daily => 1.0,
        };
        Self {
            widths: self.widths.map(|width| width + extra),
            ..self
        }
    }

    /// Whether neither onset has a window.
    pub(super) fn is_exact(&self) -> bool {
        self.widths == [0.0; 2]
    }

    /// How far tracing let it reach, if that was limited.
    pub(super) fn limit(&self) -> Option<TruncationLimit> {
        let [infector_width, _] = self.widths;
        Some(TruncationLimit {
            longest: self.longest?,
            infector_width,
        })
    }

    /// Where the density of its true interval, a trapezium, begins, levels off, starts to fall and
    /// ends.
    pub(super) fn corners(&self) -> [f64; 4] {
        let [first, second] = self.widths;
        let outer = (first + second) / 2.0;
        let inner = (first - second).abs() / 2.0;
        [-outer, -inner, inner, outer].map(|offset| self.days + offset)
    }

    /// The height and slope of that trapezium at `days`, which is within it and on no corner.
    pub(super) fn blur(&self, days: f64) -> (f64, f64) {
        let [start, level, fall, end] = self.corners();
        let top = self.widths[0].max(self.widths[1]).recip();
        if days < level {
            let rising = level - start;
            (top * (days - start) / rising, top / rising)
        } else if days > fall {
            let falling = end - fall;
            (top * (end - days) / falling, -top / falling)
        } else {
            (top, 0.0)
        }
    }
}

/// The longest interval that could have been seen, with the width of its infector's window.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct TruncationLimit {
    pub longest: f64,
    infector_width: f64,
}

impl TruncationLimit {
    /// The chance that an interval was short enough to be seen, given the `cdf` of intervals.
    pub(super) fn chance_of_being_seen(self, cdf: impl Fn(f64) -> f64) -> f64 {
        let with_onset_at = |offset: f64| cdf(self.longest + offset * self.infector_width);
        stats::unit_mean(-0.5, with_onset_at)
    }
}
