//! Which shapes belong to which region: a join by name or code, one level of regions at a time.

use super::settings::Alias;
use crate::input::boundaries::{Boundaries, Bounds, Feature, Outline};
use crate::input::cases::Dataset;
use crate::input::cells::words::bare;
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The boundaries, joined to the regions of a case file.
#[derive(Debug)]
pub struct Atlas {
    boundaries: Arc<Boundaries>,
    /// The layer and the position of each region's shapes, by its name.
    shapes: HashMap<String, Vec<(usize, usize)>>,
    /// The property that names the regions of each level that has one.
    pub properties: Vec<String>,
    /// The regions of those levels that have no shape.
    pub regions_left: Vec<String>,
    /// The shapes that have no region.
    pub shapes_left: Vec<String>,
    /// The aliases that name no region.
    pub aliases_left: Vec<String>,
}

/// What names and codes are compared by. Spreadsheets drop the zeros that a code begins with.
fn key_of(text: &str) -> String {
    let key = bare(&text.replace('&', "and"));
    match key.parse::<u64>() {
        Ok(code) => code.to_string(),
        Err(_) => key,
    }
}

/// One property of one layer's shapes.
struct Property<'a> {
    layer: usize,
    name: &'a str,
    /// Each shape's value; empty where it has none.
    keys: Vec<String>,
    /// The shapes that have each value.
    shapes: HashMap<String, Vec<usize>>,
}

impl<'a> Property<'a> {
    fn all(boundaries: &'a Boundaries) -> Vec<Self> {
        let mut all = Vec::new();
        for (layer, features) in boundaries.layers.iter().enumerate() {
            let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
            for name in features
                .iter()
                .flat_map(|feature| feature.properties.keys())
            {
                *counts.entry(name).or_default() += 1;
            }
            let common = counts
                .into_iter()
                .filter(|(_, count)| 4 * count >= features.len());
            all.extend(common.map(|(name, _)| Self::new(layer, name, features)));
        }
        all
    }

    fn new(layer: usize, name: &'a str, features: &[Feature]) -> Self {
        let value = |feature: &Feature| feature.properties.get(name).map(|value| key_of(value));
        let keys: Vec<String> = features
            .iter()
            .map(|feature| value(feature).unwrap_or_default())
            .collect();
        let mut shapes: HashMap<String, Vec<usize>> = HashMap::default();
        for (shape, key) in keys.iter().enumerate().filter(|(_, key)| !key.is_empty()) {
            shapes.entry(key.clone()).or_default().push(shape);
        }
        Self {
            layer,
            name,
            keys,
            shapes,
        }
    }

    fn shapes_with(&self, key: &str) -> &[usize] {
        self.shapes.get(key).map_or(&[], Vec::as_slice)
    }

    /// Whether it only numbers the shapes, and so would agree with any short codes by chance.
    fn is_row_number(&self, features: &[Feature]) -> bool {
        let counts_from = |first: usize| {
            let is_row = |(row, feature): (usize, &Feature)| {
                feature.properties.get(self.name) == Some(&row.to_string())
            };
            (first..).zip(features).all(is_row)
        };
        counts_from(0) || counts_from(1)
    }

    /// Whether its values stand for groups of shapes, as a state's name does among districts.
    fn is_grouping(&self) -> bool {
        2 * self.shapes.len() <= self.keys.len()
    }
}

/// What a region goes by.
struct RegionKeys {
    /// Its aliases, or else its own name.
    names: Vec<String>,
    is_aliased: bool,
    code: Option<String>,
}

impl RegionKeys {
    fn all(&self) -> impl Iterator<Item = &String> {
        self.names.iter().chain(&self.code)
    }
}

/// The shapes of one level's regions under one property.
struct Join<'a> {
    property: &'a Property<'a>,
    /// The property that names their parents.
    parents: Option<&'a Property<'a>>,
    shapes: BTreeMap<usize, Vec<usize>>,
}

struct Matcher<'a> {
    properties: &'a [Property<'a>],
    boundaries: &'a Boundaries,
    names: Vec<RegionKeys>,
    parents: Vec<Option<usize>>,
}

impl<'a> Matcher<'a> {
    /// The join that places most of `regions`. It must account for half of one side, since a few
    /// districts are named after their state.
    fn best_join(&self, regions: &[usize]) -> Option<Join<'a>> {
        let usable = self
            .properties
            .iter()
            .filter(|property| !property.is_row_number(&self.boundaries.layers[property.layer]));
        let joins = usable.flat_map(|property| {
            [false, true].map(|by_code| self.join(regions, property, by_code))
        });
        let is_telling = |join: &Join| {
            let side = regions.len().min(join.property.shapes.len());
            !join.shapes.is_empty() && 2 * join.shapes.len() >= side
        };
        // Of equals, the layer with the fewest shapes is the level's own.
        joins.filter(is_telling).min_by_key(|join| {
            (
                std::cmp::Reverse(join.shapes.len()),
                join.property.keys.len(),
            )
        })
    }

    fn join(&self, regions: &[usize], property: &'a Property<'a>, by_code: bool) -> Join<'a> {
        let mut pairs = Vec::new();
        for &region in regions {
            let own = &self.names[region];
            let keys = if by_code && !own.is_aliased {
                own.code.as_slice()
            } else {
                &own.names
            };
            let shapes = keys.iter().flat_map(|key| property.shapes_with(key));
            pairs.extend(shapes.map(|&shape| (region, shape)));
        }
        let parents = self.parent_property(&pairs, property);
        if let Some(parents) = parents {
            self.keep_within_parents(&mut pairs, regions, parents);
        }

        let mut claims = vec![0; property.keys.len()];
        for (_, shape) in &pairs {
            claims[*shape] += 1;
        }
        let mut shapes: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (region, shape) in pairs.into_iter().filter(|(_, shape)| claims[*shape] == 1) {
            shapes.entry(region).or_default().push(shape);
        }
        shapes.retain(|_, shapes| !self.has_namesakes(shapes, property));
        Join {
            property,
            parents,
            shapes,
        }
    }

    fn others_in_layer(&self, property: &Property) -> impl Iterator<Item = &'a Property<'a>> {
        let is_other =
            |other: &&Property| other.layer == property.layer && other.name != property.name;
        self.properties.iter().filter(is_other)
    }

    fn names_parent(&self, region: usize, key: &String) -> bool {
        self.parents[region].is_some_and(|parent| self.names[parent].all().any(|name| name == key))
    }

    /// The property that names the region's parent in most of these `pairs` of a region and a shape.
    fn parent_property(
        &self,
        pairs: &[(usize, usize)],
        property: &Property,
    ) -> Option<&'a Property<'a>> {
        let agreeing = |other: &Property| {
            let agrees =
                |(region, shape): &&(usize, usize)| self.names_parent(*region, &other.keys[*shape]);
            pairs.iter().filter(agrees).count()
        };
        let regions = pairs.chunk_by(|a, b| a.0 == b.0).count();
        let scored = self
            .others_in_layer(property)
            .map(|other| (agreeing(other), other));
        let (count, best) = scored.max_by_key(|(count, _)| *count)?;
        (count > 0 && 2 * count >= regions).then_some(best)
    }

    /// Drops the `pairs` whose shape lies in another parent. One whose parent is spelt in an unknown
    /// way stays, unless the region has a shape that is known to be its own.
    fn keep_within_parents(
        &self,
        pairs: &mut Vec<(usize, usize)>,
        regions: &[usize],
        parents: &Property,
    ) {
        let agrees =
            |&(region, shape): &(usize, usize)| self.names_parent(region, &parents.keys[shape]);
        let above = regions.iter().filter_map(|region| self.parents[*region]);
        let known: HashSet<&String> = above.flat_map(|parent| self.names[parent].all()).collect();
        let placed: HashSet<usize> = pairs
            .iter()
            .filter(|pair| agrees(pair))
            .map(|pair| pair.0)
            .collect();
        let is_in_use = |region: usize| {
            let names = self.parents[region]
                .into_iter()
                .flat_map(|parent| self.names[parent].all());
            names
                .into_iter()
                .any(|name| parents.shapes.contains_key(name))
        };
        pairs.retain(|pair @ &(region, shape)| {
            agrees(pair)
                || !(known.contains(&parents.keys[shape])
                    || placed.contains(&region)
                    || is_in_use(region))
        });
    }

    /// Whether some of `shapes` have one name and are different places, as against parts of one.
    fn has_namesakes(&self, shapes: &[usize], property: &Property) -> bool {
        let are_apart = |pair: &[usize]| {
            let differs = |other: &Property| {
                other.is_grouping() && other.keys[pair[0]] != other.keys[pair[1]]
            };
            property.keys[pair[0]] == property.keys[pair[1]]
                && self.others_in_layer(property).any(differs)
        };
        !property.is_grouping() && shapes.windows(2).any(are_apart)
    }
}

impl Atlas {
    /// Joins the regions of `data` to `boundaries`.
    pub fn new(boundaries: Arc<Boundaries>, data: &Dataset, aliases: &[Alias]) -> Self {
        let mut atlas = Self {
            boundaries: boundaries.clone(),
            shapes: HashMap::default(),
            properties: Vec::new(),
            regions_left: Vec::new(),
            shapes_left: Vec::new(),
            aliases_left: Vec::new(),
        };
        let properties = Property::all(&boundaries);
        let matcher = Matcher {
            properties: &properties,
            boundaries: &boundaries,
            names: atlas.names_of_regions(data, aliases),
            parents: data.parents(),
        };
        let mut levels: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (position, region) in data.regions.iter().enumerate() {
            if !region.is_subtotal {
                levels.entry(region.depth).or_default().push(position);
            }
        }
        for regions in levels.values() {
            if let Some(join) = matcher.best_join(regions) {
                atlas.take(&join, regions, data);
            }
        }
        if atlas.shapes.is_empty() {
            atlas.list_everything(data, &properties);
        }
        atlas.fill_from_relatives(data, &matcher.parents);
        atlas
    }

    fn names_of_regions(&mut self, data: &Dataset, aliases: &[Alias]) -> Vec<RegionKeys> {
        let mut aliased = vec![Vec::new(); data.regions.len()];
        for alias in aliases {
            match data.find(&alias.region) {
                Ok(position) => aliased[position].push(key_of(&alias.shape)),
                Err(unknown) => self.aliases_left.push(unknown.cause()),
            }
        }
        let regions = data.regions.iter().zip(aliased);
        regions
            .map(|(region, mut names)| {
                let is_aliased = !names.is_empty();
                if !is_aliased {
                    names.extend(region.name.rsplit(" / ").next().map(key_of));
                }
                names.sort();
                names.dedup();
                let code = region.code.as_deref().map(key_of);
                RegionKeys {
                    names,
                    is_aliased,
                    code,
                }
            })
            .collect()
    }

    fn take(&mut self, join: &Join, regions: &[usize], data: &Dataset) {
        let layer = join.property.layer;
        self.properties.push(join.property.name.into());
        for region in regions {
            let name = data.regions[*region].name.clone();
            match join.shapes.get(region) {
                Some(shapes) => {
                    _ = self
                        .shapes
                        .insert(name, shapes.iter().map(|shape| (layer, *shape)).collect())
                }
                None => self.regions_left.push(name),
            }
        }
        let taken: HashSet<&usize> = join.shapes.values().flatten().collect();
        let left = (0..join.property.keys.len()).filter(|shape| !taken.contains(shape));
        let labels = [join.parents, Some(join.property)];
        self.list_shapes(left, &labels.into_iter().flatten().collect::<Vec<_>>());
    }

    /// With no join at all, the shapes are listed by the property that looks most like their names.
    fn list_everything(&mut self, data: &Dataset, properties: &[Property]) {
        self.regions_left = data
            .regions
            .iter()
            .map(|region| region.name.clone())
            .collect();
        let is_a_word = |key: &&String| key.chars().all(char::is_alphabetic);
        let words = |property: &&Property| {
            property
                .shapes
                .keys()
                .filter(is_a_word)
                .map(String::len)
                .sum::<usize>()
        };
        if let Some(property) = properties.iter().max_by_key(words) {
            self.list_shapes(0..property.keys.len(), &[property]);
        }
    }

    /// Lists `shapes` as left over, under the values of their `labels`.
    fn list_shapes(&mut self, shapes: impl Iterator<Item = usize>, labels: &[&Property]) {
        let name = |shape: usize| {
            let value = |label: &&Property| {
                self.boundaries.layers[label.layer][shape]
                    .properties
                    .get(label.name)
                    .cloned()
            };
            labels
                .iter()
                .filter_map(value)
                .collect::<Vec<_>>()
                .join(" / ")
        };
        let mut names: Vec<String> = shapes.map(name).collect();
        names.sort();
        names.dedup();
        self.shapes_left.extend(names);
    }

    /// A parent without shapes has those of its regions. A region that is all of its parent has the
    /// parent's.
    fn fill_from_relatives(&mut self, data: &Dataset, parents: &[Option<usize>]) {
        let name = |position: usize| &data.regions[position].name;
        let matched: HashSet<String> = self.shapes.keys().cloned().collect();
        for (position, parent) in parents.iter().enumerate().rev() {
            if let Some(parent) = parent.filter(|parent| !matched.contains(name(*parent)))
                && let Some(shapes) = self.shapes.get(name(position)).cloned()
            {
                self.shapes
                    .entry(name(parent).clone())
                    .or_default()
                    .extend(shapes);
            }
        }
        for (position, parent) in parents.iter().enumerate() {
            if let Some(parent) = parent.filter(|parent| data.regions[*parent].is_echo)
                && let Some(shapes) = self.shapes.get(name(parent)).cloned()
            {
                self.shapes.entry(name(position).clone()).or_insert(shapes);
            }
        }
        let shapes = &self.shapes;
        self.regions_left.retain(|name| !shapes.contains_key(name));
    }

    /// The shapes of the region called `name`.
    pub fn outlines(&self, name: &str) -> impl Iterator<Item = &Outline> {
        let shapes = self.shapes.get(name).into_iter().flatten();
        shapes.map(|(layer, shape)| &self.boundaries.layers[*layer][*shape].outline)
    }

    /// Whether any regions within `bounds` are drawn closer together than they are.
    pub fn shortens_distances(&self, bounds: Bounds) -> bool {
        self.boundaries.narrowed_seas.cross(bounds)
    }

    /// Every shape of the file.
    pub fn land(&self) -> impl Iterator<Item = &Outline> {
        self.boundaries
            .layers
            .iter()
            .flatten()
            .map(|feature| &feature.outline)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::cases::Cases;
    use crate::analysis::settings::Settings;
    use serde_json::{Value, json};

    /// The atlas of `regions` under this `header`, and of a row of squares with these `properties`.
    fn atlas(
        header: &str,
        regions: &[&str],
        properties: &[Value],
        aliases: &[(&str, &str)],
    ) -> Atlas {
        let mut file = format!("date,{header},new_cases\n");
        for day in 1..=9 {
            for (nth, region) in regions.iter().enumerate() {
                file += &format!(
                    "2024-03-0{day},{region},{}\n",
                    3 + (day * 7 + nth * nth * 13) % 11
                );
            }
        }
        let square = |(nth, properties): (usize, &Value)| {
            let ring = [[nth, 0], [nth + 1, 0], [nth + 1, 1], [nth, 1]]
                .map(|point| point.map(|value| 1000 * value));
            json!({"type": "Feature", "id": nth, "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}})
        };
        let features: Vec<Value> = properties.iter().enumerate().map(square).collect();
        let shapes = json!({"type": "FeatureCollection", "features": features}).to_string();
        let aliases: Vec<Alias> = aliases
            .iter()
            .map(|&(region, shape)| Alias {
                region: region.into(),
                shape: shape.into(),
            })
            .collect();
        let cases = Cases::parse(file.as_bytes(), &Settings::default()).unwrap();
        Atlas::new(
            Boundaries::parse(shapes.as_bytes()).unwrap().into(),
            &cases.data,
            &aliases,
        )
    }

    fn squares(atlas: &Atlas, name: &str) -> Vec<usize> {
        let mut found: Vec<usize> = atlas
            .outlines(name)
            .map(|outline| outline.anchor[0] as usize / 1000)
            .collect();
        found.sort();
        found
    }

    fn districts() -> Vec<Value> {
        let names = [
            ("Bihar", "Patna"),
            ("Bihar", "Aurangabad"),
            ("Maharashtra", "Pune"),
            ("Maharashtra", "AURANGABAD"),
            ("Maharashtra", "Mumbai City"),
            ("Maharashtra", "Gaya"),
        ];
        names
            .map(|(state, district)| json!({"a": state, "b": district}))
            .into()
    }

    #[test]
    fn namesakes_are_told_apart_by_their_parent_and_near_names_are_not_matched() {
        let regions = [
            "Bihar,Patna",
            "Bihar,Aurangabad",
            "Bihar,Gaya",
            "Maharashtra,Aurangabad",
            "Maharashtra,Pune",
            "Maharashtra,Mumbai",
        ];
        let found = atlas("state,district", &regions, &districts(), &[]);
        assert_eq!(squares(&found, "Bihar / Aurangabad"), [1]);
        assert_eq!(squares(&found, "Maharashtra / Aurangabad"), [3]);
        assert_eq!(squares(&found, "Maharashtra"), [2, 3, 4, 5]);
        assert_eq!(found.regions_left, ["Bihar / Gaya", "Maharashtra / Mumbai"]);
        assert_eq!(
            found.shapes_left,
            ["Maharashtra / Gaya", "Maharashtra / Mumbai City"]
        );

        let found = atlas(
            "state,district",
            &regions,
            &districts(),
            &[("Mumbai", "Mumbai City"), ("Thane", "Pune")],
        );
        assert_eq!(squares(&found, "Maharashtra / Mumbai"), [4]);
        assert_eq!(found.aliases_left, ["there is no region \"Thane\""]);
    }

    #[test]
    fn a_namesake_without_a_parent_is_left_out() {
        let found = atlas(
            "district",
            &["Patna", "Pune", "Aurangabad"],
            &districts(),
            &[],
        );
        assert_eq!(squares(&found, "Pune"), [2]);
        assert_eq!(found.regions_left, ["Aurangabad"]);
    }

    #[test]
    fn namesakes_are_told_apart_by_their_codes() {
        let regions = [
            "Ohio,39,Union,39159",
            "Ohio,39,Lake,39085",
            "Utah,49,Lake,49999",
            "Iowa,19,Union,19175",
            "Iowa,19,Lake,19999",
            "Utah,49,Union,49998",
        ];
        let shape = |region: &str| {
            let cells: Vec<&str> = region.split(',').collect();
            json!({"name": cells[2], "key": cells[3]})
        };
        for code in ["fips", "GEOID", "ADM2_PCODE"] {
            let header = format!("state,state_code,county,{code}");
            let found = atlas(&header, &regions, &regions.map(shape), &[]);
            assert_eq!(squares(&found, "Utah / Lake"), [2], "{code}");
            assert_eq!(squares(&found, "Iowa"), [3, 4], "{code}");
        }
    }

    #[test]
    fn codes_match_without_their_zeros_but_row_numbers_do_not() {
        let regions = ["Bayern,01", "Hessen,02", "Sachsen,03"];
        let shapes = [("Saxony", 3), ("Bavaria", 1), ("Hesse", 2)];
        let found = atlas(
            "state,state_code",
            &regions,
            &shapes.map(|(name, code)| json!({"name": name, "ags": code})),
            &[],
        );
        assert_eq!(squares(&found, "Sachsen"), [0]);

        let found = atlas(
            "state,state_code",
            &regions,
            &shapes.map(|(name, _)| json!({"name": name})),
            &[],
        );
        assert!(found.properties.is_empty());
        assert_eq!(found.shapes_left, ["Bavaria", "Hesse", "Saxony"]);
    }
}
