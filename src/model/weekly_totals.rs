//! Daily values for a series that is reported as weekly totals.

/// Added to a week's total, so that a week without cases has a logarithm.
const OFFSET: f64 = 0.5;

/// How often the weeks' midpoints are moved.
const ROUNDS: usize = 4;

/// Daily values that add up to each weekly total and change smoothly on the log scale.
pub fn spread_over_days(totals: &[f64]) -> Vec<f64> {
    let ln_daily_mean = |total: &f64| ((total + OFFSET) / 7.0).ln();
    let mut levels: Vec<f64> = totals.iter().map(ln_daily_mean).collect();
    // Move each week's midpoint until the line through the midpoints has the right sums, so that
    // weeks join up.
    for _ in 0..ROUNDS {
        let moved = |week: usize| {
            let sum: f64 = days_of(week, &levels).iter().sum();
            let miss = ((totals[week] + OFFSET) / sum).ln();
            levels[week] + miss
        };
        levels = (0..totals.len()).map(moved).collect();
    }
    let mut daily = Vec::with_capacity(7 * totals.len());
    for (week, total) in totals.iter().enumerate() {
        let shape = days_of(week, &levels);
        let sum: f64 = shape.iter().sum();
        daily.extend(shape.map(|value| value / sum * total));
    }
    daily
}

/// The days of `week` on the line through `levels`, the logarithms at each week's midpoint.
fn days_of(week: usize, levels: &[f64]) -> [f64; 7] {
    let last = levels.len() - 1;
    let slope_from = |week: usize| {
        if last == 0 {
            return 0.0;
        }
        levels[week + 1] - levels[week]
    };
    let before = slope_from(week.saturating_sub(1));
    let after = slope_from(week.min(last.saturating_sub(1)));
    std::array::from_fn(|day| {
        let from_midpoint = (day as f64 - 3.0) / 7.0;
        let slope = if from_midpoint < 0.0 { before } else { after };
        (levels[week] + from_midpoint * slope).exp()
    })
}

/// The `parts` of some weekly `totals` by day, each as a steady share of its week's `daily` values.
pub fn spread_part(parts: &[f64], totals: &[f64], daily: &[f64]) -> Vec<f64> {
    let mut by_day = Vec::with_capacity(7 * parts.len());
    for ((part, total), days) in parts.iter().zip(totals).zip(daily.chunks(7)) {
        let share = if *total > 0.0 { part / total } else { 0.0 };
        by_day.extend(days.iter().map(|count| count * share));
    }
    by_day
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::series::tidy;

    #[test]
    fn weekly_totals_of_exponential_growth_give_back_the_days() {
        let days: Vec<f64> = (0..42)
            .map(|day| 1000.0 * (0.05 * f64::from(day)).exp())
            .collect();
        let totals: Vec<f64> = days.chunks(7).map(|week| week.iter().sum()).collect();
        for (got, want) in spread_over_days(&totals).iter().zip(days) {
            assert!((got / want - 1.0).abs() < 1e-3, "{got} for {want}");
        }
    }

    #[test]
    fn spreading_keeps_every_total() {
        for totals in [&[12.0][..], &[0.0, 1e9, 0.0, 3.0], &[5.0, 0.0]] {
            let sums: Vec<f64> = spread_over_days(totals)
                .chunks(7)
                .map(|week| tidy(week.iter().sum()))
                .collect();
            assert_eq!(sums, totals);
        }
    }
}
