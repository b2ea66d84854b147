//! Which capacities apply to which region, and the demand on them.

use crate::input::cases::{Companion, Dataset, Region};
use crate::model::outlook::Paths;
use crate::model::outlook::capacity::{Basis, Demand, Resource, Usage};
use crate::model::outlook::occupancy::Link;
use crate::model::reporting::Course;

/// What is available of each resource, by [`Resource`] as an index.
pub type Capacities = [Option<f64>; 5];

/// What the user has said about beds.
#[derive(Debug, Clone, Default)]
pub struct CapacityPlan {
    /// What the chosen region has; with no region chosen, what each region without others under it
    /// has.
    pub general: Capacities,
    /// What particular regions have. Later entries win.
    pub regional: Vec<(String, Resource, f64)>,
    /// How cases use each resource, where the user has said.
    pub usage: [Option<Usage>; 5],
    /// The resources whose patients the case file counts.
    pub counted: Vec<Resource>,
}

impl CapacityPlan {
    /// The capacities of each region of `data`, and the complaint about each name that fits none.
    /// A parent with none of its own has the sum of those under it, if all of them have one.
    pub fn resolve(&self, data: &Dataset, chosen: Option<&str>) -> (Vec<Capacities>, Vec<String>) {
        let chosen = chosen.map(|name| data.find(name).ok());
        let general = |(position, region): (usize, &Region)| {
            let applies = chosen.map_or(!region.is_parent, |chosen| chosen == Some(position));
            if applies {
                self.general
            } else {
                Capacities::default()
            }
        };
        let mut all: Vec<Capacities> = data.regions.iter().enumerate().map(general).collect();
        let mut complaints = Vec::new();
        for same_name in self.regional.chunk_by(|a, b| a.0 == b.0) {
            match data.find(&same_name[0].0) {
                Ok(region) => {
                    for (_, resource, count) in same_name {
                        all[region][*resource as usize] = Some(*count);
                    }
                }
                Err(unknown) => complaints.push(format!(
                    "A capacity is not used: {}. Name one of: {}.",
                    unknown.cause(),
                    unknown.suggestions()
                )),
            }
        }
        let stated = all.clone();
        for parent in (0..all.len()).filter(|i| data.regions[*i].is_parent) {
            let leaves = data.under(parent).filter(|i| !data.regions[*i].is_parent);
            all[parent] = std::array::from_fn(|resource| {
                stated[parent][resource]
                    .or_else(|| leaves.clone().map(|leaf| stated[leaf][resource]).sum())
            });
        }
        (all, complaints)
    }

    /// The resources that the user has said anything about.
    pub fn wanted(&self) -> Vec<Resource> {
        let is_wanted = |resource: &Resource| {
            let has_capacity = self.general[*resource as usize].is_some()
                || self.regional.iter().any(|(_, own, _)| own == resource);
            has_capacity
                || self.usage[*resource as usize].is_some()
                || self.counted.contains(resource)
        };
        Resource::ALL.into_iter().filter(is_wanted).collect()
    }

    /// How cases use `resource`, where no patients are counted.
    pub fn assumed(&self, resource: Resource) -> Basis {
        self.usage[resource as usize].map_or(
            Basis::Illustrative(resource.illustrative_usage()),
            Basis::Stated,
        )
    }

    /// How the cases of `region`, which follow `course`, use `resource`.
    pub fn basis(&self, region: &Region, course: &Course, resource: Resource) -> Basis {
        let in_use = region.companion_by_day(Companion::InUse(resource));
        in_use
            .and_then(|in_use| Link::fit(course, &in_use[course.start..]))
            .map_or(self.assumed(resource), Basis::Fitted)
    }

    /// The demand for each of `resources` along `paths`, in a `region` that has so many
    /// `available`.
    pub fn demands(
        &self,
        region: &Region,
        course: &Course,
        paths: &Paths,
        resources: &[Resource],
        available: Capacities,
        seed: u64,
    ) -> Vec<Demand> {
        let demand = |resource: &Resource| {
            let basis = self.basis(region, course, *resource);
            Demand::simulate(
                course,
                paths,
                *resource,
                basis,
                available[*resource as usize],
                seed,
            )
        };
        resources.iter().map(demand).collect()
    }
}
