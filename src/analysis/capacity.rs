//! Which capacities apply to which region, and the demand on them.

use crate::input::cases::Dataset;
use crate::model::outlook::Paths;
use crate::model::outlook::capacity::{Demand, Resource, Usage};
use crate::model::reporting::Course;

/// What is available of each resource, by [`Resource`] as an index.
pub type Capacities = [Option<f64>; 5];

/// What the user has said about beds.
#[derive(Debug, Clone, Default)]
pub struct CapacityPlan {
    /// What the chosen region has; with no region chosen, what each region without others under it has.
    pub general: Capacities,
    /// What particular regions have. Later entries win.
    pub regional: Vec<(String, Resource, f64)>,
    /// How cases use each resource, where the user has said.
    pub usage: [Option<Usage>; 5],
}

impl CapacityPlan {
    /// The capacities of each region of `data`, and the complaint about each name that fits none.
    /// A parent with none of its own has the sum of those under it, if all of them have one.
    pub fn resolve(&self, data: &Dataset, chosen: Option<&str>) -> (Vec<Capacities>, Vec<String>) {
        let chosen = chosen.map(|name| data.find(name).ok());
        let general = |i: usize| chosen.map_or(!data.regions[i].is_parent, |chosen| chosen == Some(i));
        let mut all: Vec<Capacities> =
            (0..data.regions.len()).map(|i| if general(i) { self.general } else { [None; 5] }).collect();
        let mut complaints = Vec::new();
        for same_name in self.regional.chunk_by(|a, b| a.0 == b.0) {
            match data.find(&same_name[0].0) {
                Ok(region) => {
                    same_name.iter().for_each(|(_, resource, count)| all[region][*resource as usize] = Some(*count))
                }
                Err(error) => complaints
                    .push(format!("A capacity is not used: {}.", error.to_string().replace("Give --region", "Name"))),
            }
        }
        let stated = all.clone();
        for parent in (0..all.len()).filter(|i| data.regions[*i].is_parent) {
            let leaves = data.under(parent).filter(|i| !data.regions[*i].is_parent);
            all[parent] = std::array::from_fn(|resource| {
                stated[parent][resource].or_else(|| leaves.clone().map(|leaf| stated[leaf][resource]).sum())
            });
        }
        (all, complaints)
    }

    /// How cases use `resource`.
    pub fn usage(&self, resource: Resource) -> Usage {
        self.usage[resource as usize].unwrap_or(resource.illustrative_usage())
    }

    /// Whether the usage of `resource` is the built-in example.
    pub fn is_illustrative(&self, resource: Resource) -> bool {
        self.usage[resource as usize].is_none()
    }

    /// Whether the usage of any resource is the built-in example.
    pub fn is_any_illustrative(&self) -> bool {
        Resource::ALL.into_iter().any(|resource| self.is_illustrative(resource))
    }

    /// How cases use `resource`, in a few words.
    pub fn describe(&self, resource: Resource) -> String {
        let Usage { share, delay, stay } = self.usage(resource);
        let who = if resource == Resource::Tracers {
            format!("{share} a case")
        } else {
            format!("{}% of cases", (1e6 * share).round() / 1e4)
        };
        format!(
            "{who}, after {delay} d, for {stay} d{}",
            if self.is_illustrative(resource) { " (illustrative)" } else { "" }
        )
    }

    /// The demand for `resource` along `paths`.
    pub fn demand(
        &self,
        course: &Course,
        paths: &Paths,
        resource: Resource,
        available: Capacities,
        seed: u64,
    ) -> Demand {
        Demand::simulate(course, paths, resource, self.usage(resource), available[resource as usize], seed)
    }
}
