//! Which capacities apply to which region, and the demand on them.

use super::fits::Fitted;
use crate::input::cases::{Companion, Dataset, Region};
use crate::model::forecasting::Paths;
use crate::model::forecasting::capacity::{Demand, DemandBasis, Resource, Usage};
use crate::model::forecasting::occupancy::OccupancyLink;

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
        let mut stated = self.general_by_region(data, chosen);
        let complaints = self.add_regional(data, &mut stated);
        (with_sums(data, &stated), complaints)
    }

    /// For each region of `data`, the general capacities if they apply to it.
    fn general_by_region(&self, data: &Dataset, chosen: Option<&str>) -> Vec<Capacities> {
        let chosen = chosen.map(|name| data.find(name).ok());
        let general = |(position, region): (usize, &Region)| {
            let applies = match chosen {
                Some(found) => found == Some(position),
                None => !region.is_parent,
            };
            if applies {
                self.general
            } else {
                Capacities::default()
            }
        };
        data.regions.iter().enumerate().map(general).collect()
    }

    /// Puts particular regions' capacities among those `stated`, and complains of each name that
    /// fits none.
    fn add_regional(&self, data: &Dataset, stated: &mut [Capacities]) -> Vec<String> {
        let mut complaints = Vec::new();
        for same_name in self.regional.chunk_by(|(one, ..), (next, ..)| one == next) {
            let (name, ..) = &same_name[0];
            match data.find(name) {
                Ok(region) => {
                    for (_, resource, count) in same_name {
                        stated[region][*resource as usize] = Some(*count);
                    }
                }
                Err(unknown) => complaints.push(format!(
                    "A capacity is not used: {}. Name one of: {}.",
                    unknown.cause(),
                    unknown.suggestions()
                )),
            }
        }
        complaints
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
    pub fn assumed(&self, resource: Resource) -> DemandBasis {
        match self.usage[resource as usize] {
            Some(usage) => DemandBasis::Stated(usage),
            None => DemandBasis::Illustrative(resource.illustrative_usage()),
        }
    }

    /// How the cases of `own` use `resource`.
    pub fn basis(&self, own: Fitted, resource: Resource) -> DemandBasis {
        if let Some(in_use) = own.region.companion_by_day(Companion::InUse(resource))
            && let Some(link) = OccupancyLink::fit(own.fit, &in_use)
        {
            return DemandBasis::Fitted(link);
        }
        self.assumed(resource)
    }

    /// The demand for each of `resources` along `paths`, in a region that has so many
    /// `available`.
    pub fn demands(
        &self,
        own: Fitted,
        paths: &Paths,
        resources: &[Resource],
        available: Capacities,
        seed: u64,
    ) -> Vec<Demand> {
        let demand = |resource: &Resource| {
            let basis = self.basis(own, *resource);
            let capacity = available[*resource as usize];
            Demand::simulate(own.fit, paths, *resource, basis, capacity, seed)
        };
        resources.iter().map(demand).collect()
    }
}

/// What is `stated`, and for a parent with none of its own, the sum of the smallest regions under
/// it.
fn with_sums(data: &Dataset, stated: &[Capacities]) -> Vec<Capacities> {
    let is_parent = |position: &usize| data.regions[*position].is_parent;
    let mut all = stated.to_vec();
    for parent in (0..all.len()).filter(is_parent) {
        let leaves = data.under(parent).filter(|below| !is_parent(below));
        // A row of subtotals has no regions under it, and an empty sum is no capacity of 0.
        if leaves.clone().next().is_none() {
            continue;
        }
        for (resource, capacity) in all[parent].iter_mut().enumerate() {
            if capacity.is_none() {
                *capacity = leaves.clone().map(|leaf| stated[leaf][resource]).sum();
            }
        }
    }
    all
}
