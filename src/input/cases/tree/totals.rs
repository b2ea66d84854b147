//! Whether one region's counts are the total of some others', period by period.

use crate::stats::sample;

/// A region's own rows are its total if its parts are within this share of them.
pub const OWN_ROWS_WITHIN: f64 = 0.1;

/// The sum of some `series`, of any lengths.
pub fn sum<'a>(series: impl IntoIterator<Item = &'a Vec<f64>>) -> Vec<f64> {
    let mut total: Vec<f64> = Vec::new();
    for values in series {
        total.resize(total.len().max(values.len()), 0.0);
        for (sum, value) in total.iter_mut().zip(values) {
            *sum += value;
        }
    }
    total
}

/// Whether `values` are the total of `others`, although no name says so.
pub fn is_total_of(values: &[f64], others: &[Vec<f64>]) -> bool {
    let rest = sum(others);
    let adds_up = match others {
        [] | [_] => return false,
        // Two regions add up to a third by chance only when all three are multiples of one curve.
        [part, _] => {
            let share = part.iter().sum::<f64>() / values.iter().sum::<f64>();
            misfit(values, &rest, 1.0) < 0.002 && misfit(values, part, share) > 0.02
        }
        // A file with two levels under the total holds every case twice more.
        _ => misfit(values, &rest, 1.0) < 0.06 || misfit(values, &rest, 2.0) < 0.02,
    };
    let varies = values.windows(2).any(|pair| pair[0] != pair[1]);
    (adds_up && varies) || just_covers(values, &rest)
}

/// Whether `total` has the new cases of `parts` and a few more, in nearly every one of many periods, as a total with
/// unassigned cases does. A region that merely has half the cases falls below the others about every other day.
fn just_covers(total: &[f64], parts: &[f64]) -> bool {
    let is_running = total.windows(2).filter(|pair| pair[1] < pair[0]).count() * 10 < total.len();
    let new = |values: &[f64], i: usize| {
        values.get(i).unwrap_or(&0.0)
            - if is_running {
                *values.get(i - 1).unwrap_or(&0.0)
            } else {
                0.0
            }
    };
    let pairs: Vec<(f64, f64)> = (1..total.len())
        .map(|i| (new(total, i), new(parts, i)))
        .filter(|pair| pair.0 != 0.0 || pair.1 != 0.0)
        .collect();
    let extra: Vec<f64> = pairs.iter().map(|(total, parts)| total - parts).collect();
    let (own, is_steady) = (
        pairs.iter().map(|pair| pair.0).sum::<f64>(),
        pairs.windows(2).all(|two| two[0] == two[1]),
    );
    pairs.len() >= 14
        && !is_steady
        && 20 * extra.iter().filter(|extra| **extra < 0.0).count() < pairs.len()
        && (0.001..0.2).contains(&(extra.iter().sum::<f64>() / own))
        && sample::sd(&extra) > 0.2 * sample::mean(&extra)
}

/// How far `parts` lie from `times` the `total`, period by period, as a share of that. NaN where the total is zero.
pub fn misfit(total: &[f64], parts: &[f64], times: f64) -> f64 {
    let distance: f64 = total
        .iter()
        .enumerate()
        .map(|(i, value)| (times * value - parts.get(i).unwrap_or(&0.0)).abs())
        .sum();
    distance / (times * total.iter().sum::<f64>()).abs()
}
