//! A line list's cases by age and sex.

use super::deaths::Deaths;
use crate::analysis::cases::Cases;
use crate::analysis::delays::Cohort;
use crate::input::cases::Region;
use crate::input::line_list::{Age, Person, Sex};
use crate::model::fatality::Ratio;
use crate::model::series::shift;
use std::collections::BTreeSet;

/// Ages go by decades, and from this one together,
const OLDEST_DECADE: u8 = 80;
/// unless the file has at most so many groups of its own, which cross decades and not each other.
const MOST_GROUPS: usize = 20;

/// The cases of one age or sex.
#[derive(Debug, Clone)]
pub struct DemographicGroup {
    pub name: String,
    /// Those whose dates are in the last seven days, and all of them.
    pub week: f64,
    pub cases: f64,
    /// All of them, by [`Sex`].
    pub by_sex: [f64; 2],
    pub fatality: Option<Ratio>,
}

impl DemographicGroup {
    /// The name of those who are in no other.
    pub const UNKNOWN: &str = "unknown";
}

/// Who is affected in one region. Each list ends with any cases of whom it is not known, and is
/// empty if it is known of none.
#[derive(Debug, Clone)]
pub struct Demographics {
    pub by_age: Vec<DemographicGroup>,
    pub by_sex: Vec<DemographicGroup>,
}

/// The bands of age for `cohort`, in order. No two overlap.
fn bands(cohort: &Cohort) -> Vec<Age> {
    let decade = |from: u8| Age {
        from,
        to: if from < OLDEST_DECADE {
            from + 9
        } else {
            Age::OPEN
        },
    };
    let decades: Vec<Age> = (0..=OLDEST_DECADE).step_by(10).map(decade).collect();
    let own = Vec::from_iter(
        cohort
            .persons()
            .filter_map(|person| person.age)
            .collect::<BTreeSet<Age>>(),
    );
    let is_crossing = |age: &Age| !decades.iter().any(|band| age.lies_within(*band));
    let are_groups =
        own.len() <= MOST_GROUPS && own.windows(2).all(|pair| pair[0].to < pair[1].from);
    if are_groups && own.iter().any(is_crossing) {
        own
    } else {
        decades
    }
}

impl Demographics {
    /// Those of `region`, if `cases` tell anyone's age or sex, with the fatality of any `deaths`.
    pub fn new(cases: &Cases, region: &Region, deaths: Option<&Deaths>) -> Option<Self> {
        let cohort = cases
            .cohort(Some(region))
            .filter(|cohort| cohort.list.has_traits)?;
        let week_before = shift(cases.data.span.1, -7);
        let group = |name: String, has: &dyn Fn(&Person) -> bool| {
            let mut group = DemographicGroup {
                name,
                week: 0.0,
                cases: 0.0,
                by_sex: [0.0; 2],
                fatality: deaths.and_then(|deaths| deaths.among(&cohort, has)),
            };
            for person in cohort.persons().filter(|person| has(person)) {
                let cases = f64::from(person.cases);
                group.cases += cases;
                group.week += cases * f64::from(person.date > Some(week_before));
                if let Some(sex) = person.sex {
                    group.by_sex[sex as usize] += cases;
                }
            }
            group
        };
        let split = |names: Vec<String>, position: &dyn Fn(&Person) -> Option<usize>| {
            let named = names
                .into_iter()
                .enumerate()
                .map(|(own, name)| group(name, &|person| position(person) == Some(own)));
            let mut groups: Vec<DemographicGroup> = named.collect();
            if groups.iter().all(|group| group.cases == 0.0) {
                return Vec::new();
            }
            let others = group(DemographicGroup::UNKNOWN.into(), &|person| {
                position(person).is_none()
            });
            groups.extend((others.cases > 0.0).then_some(others));
            groups
        };
        let bands = bands(&cases.cohort(None)?);
        let band_of = |person: &Person| {
            bands
                .iter()
                .position(|band| person.age.is_some_and(|age| age.lies_within(*band)))
        };
        let by_age = split(bands.iter().map(Age::to_string).collect(), &band_of);
        let by_sex = split(Sex::ALL.map(|sex| sex.name().into()).into(), &|person| {
            Some(person.sex? as usize)
        });
        (!by_age.is_empty() || !by_sex.is_empty()).then_some(Self { by_age, by_sex })
    }
}
