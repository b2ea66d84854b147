//! Putting a reading together from the user's options and from what is recognised.

use super::period::{self, PeriodColumns};
use super::roles::{ColumnMapping, DiseaseColumns, Filter, Stamp, TableShape};
use super::{
    auxiliary_columns, count_columns, dated_headers, disease_columns, region_columns, stamp_column,
};
use crate::input::Result;
use crate::input::cases::options::{CaseOptions, Companion};
use crate::input::cells::words::folded;
use crate::input::choice::NO_REGIONS;
use crate::input::columns::{Column, ColumnHeader, Columns, only};
use crate::input::line_list::{Milestone, Roles};

fn headings(columns: &[&Column]) -> Vec<ColumnHeader> {
    columns
        .iter()
        .map(|column| column.heading.clone())
        .collect()
}

/// The columns that the user's options name, apart from those of dates and counts.
struct NamedColumns<'c> {
    /// `None` where they are left to recognition.
    regions: Option<Vec<&'c Column>>,
    disease: Option<&'c Column>,
    imported: Option<&'c Column>,
    stamp: Option<&'c Column>,
    companions: Vec<(Companion, &'c Column)>,
}

impl<'c> NamedColumns<'c> {
    fn new(columns: &'c Columns, options: &CaseOptions) -> Result<Self> {
        let is_none = |name: &&String| *name == NO_REGIONS && columns.named(name, "").is_err();
        let names = options.region_columns.iter().filter(|name| !is_none(name));
        let regions = names
            .map(|name| columns.named(name, "--region-col"))
            .collect::<Result<Vec<_>>>()?;
        let is_imported = |column: &&Column| {
            column.says("imported imports")
                && column.holds_numbers()
                && !column.says("cum* total* death* rate percent")
        };
        let recognised = || only(columns.iter().filter(is_imported));
        let imported = columns.given_or(
            options.imported_column.as_deref(),
            "--imported-col",
            recognised,
        )?;
        let stamp = stamp_column::named(columns, options)?.map(|(column, _)| column);
        let mut companions = Vec::new();
        for (kind, name) in &options.companions {
            companions.push((*kind, columns.named(name, kind.flag())?));
        }
        if let Some(name) = options
            .persons
            .deaths
            .as_ref()
            .filter(|_| !options.line_list)
        {
            companions.push((
                Companion::Deaths,
                columns.named(name, Companion::Deaths.flag())?,
            ));
        }
        Ok(Self {
            regions: (!options.region_columns.is_empty()).then_some(regions),
            disease: disease_columns::column(columns, options)?,
            imported,
            stamp,
            companions,
        })
    }

    fn has(&self, column: &Column) -> bool {
        let companions = self.companions.iter().map(|(_, column)| *column);
        let regions = self.regions.iter().flatten().copied();
        let others = self
            .imported
            .into_iter()
            .chain(self.stamp)
            .chain(self.disease);
        let mut all = regions.chain(others).chain(companions);
        all.any(|given| given.index == column.index)
    }
}

/// Follows `options`, and works out the rest from the columns' names and contents.
pub fn propose_mapping(columns: &Columns, options: &CaseOptions) -> Result<ColumnMapping> {
    let filters = filters(columns, options)?;
    let given = NamedColumns::new(columns, options)?;
    let (shape, total) = shape(columns, options, &given)?;
    let is_free = |column: &&Column| shape.part_of(column.index).is_none() && !given.has(column);
    let free: Vec<&Column> = columns.iter().filter(is_free).collect();
    let is_wide = matches!(shape, TableShape::DatedColumns(_));
    let regions = match &given.regions {
        Some(regions) => regions.clone(),
        None => region_columns::recognise(&free, is_wide),
    };
    let has_one_count = !is_wide && shape.counted().len() <= 1;
    if !has_one_count && let Some((kind, _)) = given.companions.first() {
        let cause = format!(
            "{} needs a file with a row for each date and region",
            kind.flag()
        );
        return Err(columns.refuse(&cause, "Leave it out, or reshape the file"));
    }
    let stamp = stamp_column::named(columns, options)?
        .or_else(|| stamp_column::recognise(columns, &shape, &regions, options));
    if stamp.is_some_and(|(stamp, _)| shape.part_of(stamp.index).is_some()) {
        return Err(columns.refuse(
            "the cases' own dates and the dates on which they became known are the same column",
            "Give --date-col one column, and --report-col or --edition-col another",
        ));
    }
    let mut clues = auxiliary_columns::find(columns, &free, &shape, &regions, options.line_list);
    clues.has_running_total |= given.imported.is_some();
    let imported = given.imported.filter(|_| has_one_count);
    let companion = |(kind, column): &(Companion, &Column)| (*kind, column.heading.clone());
    let merged = if options.line_list {
        Vec::new()
    } else {
        merged(columns, &shape, &regions, given.disease)
    };
    let diseases = match given.disease {
        Some(column) => Some(DiseaseColumns::InColumn(column.heading.clone())),
        None => disease_columns::in_headers(&shape, options),
    };
    let mut mapping = ColumnMapping {
        persons: None,
        is_line_list: options.line_list,
        regions: headings(&regions),
        diseases,
        total,
        imported: imported.map(|column| column.heading.clone()),
        companions: given.companions.iter().map(companion).collect(),
        stamp: stamp.map(|(column, stamp)| (column.heading.clone(), stamp)),
        merged,
        filters,
        clues,
        shape,
    };
    if options.reads_outbreak
        && options.persons.deaths.is_none()
        && !mapping.is_additions()
        && !options.is_of_rate()
        && let ([count], None | Some(DiseaseColumns::InColumn(_))) =
            (mapping.count_columns(), &mapping.diseases)
        && let Some(deaths) = auxiliary_columns::deaths_beside(count, &free)
    {
        mapping
            .companions
            .push((Companion::Deaths, deaths.heading.clone()));
    }
    if options.line_list && options.reads_outbreak && has_one_count {
        mapping.persons = Some(person_roles(&mapping, columns, options)?);
    }
    Ok(mapping)
}

/// The columns that tell of a line list's people. Its own dates and stamps are among them.
fn person_roles(
    mapping: &ColumnMapping,
    columns: &Columns,
    options: &CaseOptions,
) -> Result<Roles> {
    let mut roles = Roles::find(columns, &options.persons)?;
    if let [date] = mapping.date_columns() {
        roles.set_dates(mapping.dated_by(), date);
    }
    if let Some((stamp, Stamp::Report)) = &mapping.stamp
        && mapping.dates_are_onsets()
    {
        roles.set_dates(Milestone::Report, stamp);
    }
    Ok(roles)
}

fn filters(columns: &Columns, options: &CaseOptions) -> Result<Vec<Filter>> {
    let mut filters: Vec<Filter> = Vec::new();
    for (pairs, excludes) in [(&options.filters, false), (&options.exclusions, true)] {
        for (name, value) in pairs {
            let column = columns.named(name, "--where")?.heading.clone();
            let is_same = |other: &&mut Filter| {
                other.column.index == column.index && other.excludes == excludes
            };
            match filters.iter_mut().find(is_same) {
                Some(earlier) => earlier.values.push(folded(value)),
                None => filters.push(Filter {
                    column,
                    values: vec![folded(value)],
                    excludes,
                }),
            }
        }
    }
    Ok(filters)
}

/// The dates and counts, with the position of a column that is the total of the other counts.
fn shape(
    columns: &Columns,
    options: &CaseOptions,
    given: &NamedColumns,
) -> Result<(TableShape, Option<usize>)> {
    let period = PeriodColumns::find(columns, options, |column| given.has(column));
    if options.date_column.is_none() && options.date_parts.is_empty() {
        let has_dates = matches!(period, Ok(Some(_)));
        if let Some(dated) = dated_headers::recognise(columns, has_dates, &options.count_columns)? {
            return Ok((TableShape::DatedColumns(dated), None));
        }
    }
    let period = period?.ok_or_else(|| period::none_found(columns))?;
    let date: Vec<&Column> = period
        .parts
        .iter()
        .map(|part| &columns[part.index])
        .collect();
    let free = columns.those(|column| !given.has(column) && !period.has(column.index));
    let found = if options.count_columns.is_empty() && !options.line_list {
        let is_plain =
            given.regions.is_none() && given.companions.is_empty() && given.imported.is_none();
        count_columns::recognise(columns, &free, &date, is_plain, options)?
    } else {
        count_columns::named(columns, &free, options)?
    };
    let shape = TableShape::DatedRows {
        period,
        counts: headings(&found.columns),
    };
    Ok((shape, found.total))
}

/// The columns that look as though their cells had been merged.
fn merged(
    columns: &Columns,
    shape: &TableShape,
    regions: &[&Column],
    disease: Option<&Column>,
) -> Vec<ColumnHeader> {
    let first_date = match shape {
        TableShape::DatedRows { period, .. } => Some(&columns[period.parts[0].index]),
        TableShape::DatedColumns(_) => None,
    };
    // A blank innermost level under a named outer one is a region's own total or its unnamed part.
    let outer = if regions.len() == 1 && first_date.is_some() {
        1
    } else {
        regions.len().saturating_sub(1)
    };
    let mut candidates = regions[..outer].to_vec();
    candidates.extend(disease);
    if !regions.is_empty() {
        candidates.extend(first_date);
    }
    candidates.retain(|column| column.looks_merged());
    headings(&candidates)
}
