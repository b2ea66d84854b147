//! Surge capacity: the beds, ventilators and staff that cases occupy.

use super::Paths;
use crate::model::reporting::Course;
use crate::model::series::shift;
use crate::stats::random;
use crate::stats::sample::{Sorted, Spread, peak};
use chrono::NaiveDate;

/// The chance of running out above which it is called likely.
pub const LIKELY: f64 = 0.5;

/// Something that cases use up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Resource {
    /// Hospital beds.
    Beds,
    /// Intensive-care beds.
    Icu,
    /// Ventilators.
    Ventilators,
    /// Places in isolation facilities.
    Isolation,
    /// Contact tracers.
    Tracers,
}

impl Resource {
    /// Every resource; a resource's position here is its value as an index.
    pub const ALL: [Self; 5] = [Self::Beds, Self::Icu, Self::Ventilators, Self::Isolation, Self::Tracers];

    /// The name in flags, config and output.
    pub fn name(self) -> &'static str {
        ["beds", "icu", "ventilators", "isolation", "tracers"][self as usize]
    }

    /// The name for people.
    pub fn label(self) -> &'static str {
        ["Hospital beds", "ICU beds", "Ventilators", "Isolation places", "Contact tracers"][self as usize]
    }

    /// The name within a sentence.
    pub fn plural(self) -> String {
        if self == Self::Icu { self.label().into() } else { self.label().to_lowercase() }
    }

    /// Round figures that show how the calculation works. They are no measurement of any disease.
    pub fn illustrative_usage(self) -> Usage {
        let (share, delay, stay) =
            [(0.1, 2, 8), (0.025, 4, 10), (0.0125, 5, 10), (0.3, 0, 10), (0.25, 0, 2)][self as usize];
        Usage { share, delay, stay }
    }
}

/// How cases use a resource.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Usage {
    /// The share of cases that need it; for tracers, the tracers one case keeps busy.
    pub share: f64,
    /// Days from a case's report until it does.
    pub delay: usize,
    /// Days for which it does.
    pub stay: usize,
}

/// When and how surely a capacity is exceeded.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shortfall {
    /// What is available.
    pub capacity: f64,
    /// Whether the expected use on the last observed day already exceeds it.
    pub is_over: bool,
    /// The share of paths that exceed it on some day.
    pub chance: f64,
    /// The median first day above it, among those paths. `None` when they are too few to date.
    pub date: Option<NaiveDate>,
}

/// The demand for one resource over the days ahead.
#[derive(Debug, Clone, PartialEq)]
pub struct Demand {
    /// The resource.
    pub resource: Resource,
    /// How many are expected to be in use on the last observed day.
    pub now: f64,
    /// How many are in use on each day ahead.
    pub daily: Vec<Spread>,
    /// The most in use on that day or any after it.
    pub peak: Spread,
    /// The day on which the median demand is highest.
    pub peak_date: NaiveDate,
    /// How it compares with a stated capacity.
    pub shortfall: Option<Shortfall>,
}

impl Demand {
    /// Draws who among the cases of `course` and the simulated cases needs `resource`, and counts them in and out.
    pub fn simulate(
        course: &Course,
        paths: &Paths,
        resource: Resource,
        usage: Usage,
        capacity: Option<f64>,
        seed: u64,
    ) -> Self {
        let lead = usage.delay + usage.stay;
        let earlier = |back: usize| course.len().checked_sub(back).map_or(0.0, |day| course.cases[day]);
        let observed: Vec<f64> = (1..=lead).rev().map(earlier).collect();
        let error_on = |back: usize| course.len().checked_sub(back).map_or(0.0, |day| course.error_on(day));
        let errors: Vec<f64> = (1..=lead).rev().map(error_on).collect();
        let mut rng = random::stream(seed, resource.name());
        let mut admitted = Vec::new();
        let in_use = paths.derive(|cases, in_use| {
            admitted.clear();
            // Days whose counts are not final are all higher on one path, and all lower on another.
            let surprise = random::normal(&mut rng);
            let past = observed.iter().zip(&errors).map(|(count, error)| (count + surprise * error).max(0.0));
            // People fall ill on holidays too.
            let ahead = cases.iter().zip(&paths.reporting).map(|(count, reported)| count / reported.max(0.1));
            admitted.extend(past.chain(ahead).take(usage.stay + cases.len()).map(|count| match resource {
                // Tracers are shared among all cases; a bed goes to some and not to others.
                Resource::Tracers => count * usage.share,
                _ => random::binomial(&mut rng, count.ceil(), usage.share * count / count.ceil().max(1.0)),
            }));
            in_use.iter_mut().zip(admitted[1..].windows(usage.stay)).for_each(|(used, stay)| *used = stay.iter().sum());
        });
        let (daily, now) = (in_use.by_day(), usage.share * observed[..usage.stay].iter().sum::<f64>());
        let peak_day = (0..daily.len()).rev().max_by(|a, b| daily[*a].median.total_cmp(&daily[*b].median)).unwrap_or(0);
        Self {
            resource,
            now,
            peak: Sorted::new(in_use.iter().map(|path| peak(path).max(now))).spread(),
            peak_date: if daily[peak_day].median < now.round() {
                shift(paths.date(0), -1)
            } else {
                paths.date(peak_day)
            },
            shortfall: capacity.map(|capacity| shortfall(&in_use, capacity, now > capacity)),
            daily,
        }
    }
}

fn shortfall(in_use: &Paths, capacity: f64, is_over: bool) -> Shortfall {
    let mut first_days: Vec<usize> =
        in_use.iter().filter_map(|path| path.iter().position(|used| is_over || *used > capacity)).collect();
    first_days.sort_unstable();
    let chance = first_days.len() as f64 / in_use.iter().len() as f64;
    Shortfall {
        capacity,
        is_over,
        chance,
        date: (chance >= 0.05).then(|| in_use.date(first_days[first_days.len() / 2])),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::outlook::Simulation;
    use crate::model::testing::{date, series};

    fn demand(before: f64, after: f64, usage: Usage, capacity: f64) -> Demand {
        let series = series(&[before; 31]);
        let paths = Paths::generate(series.end(), Simulation::default(), |_, path| path.fill(after));
        Demand::simulate(&Course::recent(&series), &paths, Resource::Beds, usage, Some(capacity), 1)
    }

    #[test]
    fn steady_demand_follows_littles_law() {
        let demand = demand(200.0, 200.0, Usage { share: 0.1, delay: 3, stay: 8 }, 1000.0);
        assert!((demand.now - 160.0).abs() < 1e-9 && demand.daily.iter().all(|day| (day.mean - 160.0).abs() < 2.0));
        assert_eq!(demand.shortfall, Some(Shortfall { capacity: 1000.0, is_over: false, chance: 0.0, date: None }));
    }

    #[test]
    fn a_surge_fills_beds_after_the_delay() {
        // Ten admissions a day from 3 February: 10, 20, 30, and 40 on the 6th.
        let shortfall = demand(0.0, 10.0, Usage { share: 1.0, delay: 2, stay: 8 }, 35.0).shortfall.unwrap();
        assert_eq!((shortfall.chance, shortfall.date), (1.0, Some(date("2024-02-06"))));
    }
}
