//! Beds and other resources in words.

use super::numbers::{brief, chance, day};
use crate::model::forecasting::capacity::{Demand, DemandBasis, Resource, Shortfall, Usage};

/// A smaller chance of running out is not mentioned.
const WORTH_A_MENTION: f64 = 0.1;

/// The capacity, the chance of running out, and the likely date. Empty where unknown.
pub fn shortfall(demand: &Demand) -> [String; 3] {
    let cells = |found: Shortfall| {
        let when = if found.is_over {
            "now".into()
        } else {
            found.date.map(day).unwrap_or_default()
        };
        [brief(found.capacity), chance(found.chance), when]
    };
    demand.shortfall.map(cells).unwrap_or_default()
}

/// How cases use `resource`, in a few words.
pub fn basis(resource: Resource, basis: DemandBasis) -> String {
    let (Usage { share, delay, stay }, remark) = match basis {
        DemandBasis::Fitted(_) => {
            return "from today's patients, as they have followed cases here".into();
        }
        DemandBasis::Stated(usage) => (usage, ""),
        DemandBasis::Illustrative(usage) => (usage, " (illustrative)"),
    };
    let who = match resource {
        Resource::Tracers => format!("{share} a case"),
        _ => format!("{}% of cases", (1e6 * share).round() / 1e4),
    };
    format!("{who}, after {delay} days, for {stay}{remark}")
}

/// "ICU beds: 64% chance of running out, around 12 Aug", where that chance is worth a mention.
pub fn running_out(demand: &Demand) -> Option<String> {
    risk(demand.resource, demand.shortfall?)
}

/// The same from a `resource` and how it stands against its capacity.
pub fn risk(resource: Resource, shortfall: Shortfall) -> Option<String> {
    let date = shortfall
        .date
        .filter(|_| shortfall.chance >= WORTH_A_MENTION)?;
    let what = if shortfall.is_over {
        "already over capacity".into()
    } else {
        format!(
            "{} chance of running out, around {}",
            chance(shortfall.chance),
            day(date)
        )
    };
    Some(format!("{}: {what}", resource.label()))
}
