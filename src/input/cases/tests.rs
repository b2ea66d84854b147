use super::*;
use crate::input::Result;
use crate::input::choice::{Counts, Duplicates, Gaps};
use crate::input::table::TableOptions;
use crate::model::fixtures::{date, seeded};
use crate::model::flags::Flags;
use crate::model::series::shift;
use proptest::prelude::*;
use proptest::sample::select;

/// One way to write a file.
#[derive(Debug, Clone)]
struct Form {
    delimiter: &'static str,
    line_end: &'static str,
    dates: &'static str,
    /// The thousands separator, or a suffix such as `.0`.
    numbers: &'static str,
    cumulative: bool,
    wide: bool,
    reversed: bool,
    title: bool,
    utf16: bool,
}

const DATE_FORMATS: [&str; 8] = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%-m/%-d/%y",
    "%d.%m.%Y",
    "%Y/%m/%d",
    "%d-%b-%y",
    "%B %-d, %Y",
    "%Y-%m-%dT23:59:00+05:30",
];

fn form() -> impl Strategy<Value = Form> {
    let delimiters = select(&[",", ";", "\t", "|"][..]);
    let line_ends = select(&["\n", "\r\n", "\r"][..]);
    let dates = select(&DATE_FORMATS[..]);
    let numbers = select(&["", ",", " ", ".0"][..]);
    let parts = (delimiters, line_ends, dates, numbers, any::<[bool; 5]>());
    parts.prop_map(|(delimiter, line_end, dates, numbers, switches)| {
        let [cumulative, wide, reversed, title, utf16] = switches;
        Form {
            delimiter,
            line_end,
            dates,
            numbers,
            cumulative,
            wide,
            reversed,
            title,
            utf16,
        }
    })
}

impl Form {
    /// The cell of a region with these new `cases` on `day`.
    fn count(&self, cases: &[u32], day: usize) -> String {
        let count = if self.cumulative {
            cases[..=day].iter().sum()
        } else {
            cases[day]
        };
        if self.numbers == ".0" {
            return format!("{count}.0");
        }
        crate::text::grouped(f64::from(count)).replace(',', self.numbers)
    }

    /// The header, and then the other rows.
    fn rows(&self, start: chrono::NaiveDate, regions: &[Vec<u32>]) -> Vec<Vec<String>> {
        let date = |day: usize| shift(start, day as i64).format(self.dates).to_string();
        let days = 0..regions[0].len();
        let mut rows = Vec::new();
        if self.wide {
            let mut header = vec!["District".to_owned()];
            header.extend(days.clone().map(date));
            rows.push(header);
            for (region, cases) in regions.iter().enumerate() {
                let mut row = vec![format!("D{region}")];
                row.extend(days.clone().map(|day| self.count(cases, day)));
                rows.push(row);
            }
        } else {
            rows.push(["Date", "District", "Cases"].map(String::from).to_vec());
            for day in days {
                for (region, cases) in regions.iter().enumerate() {
                    rows.push(vec![
                        date(day),
                        format!("D{region}"),
                        self.count(cases, day),
                    ]);
                }
            }
        }
        if self.reversed {
            rows[1..].reverse();
        }
        rows
    }

    fn write(&self, start: chrono::NaiveDate, regions: &[Vec<u32>]) -> Vec<u8> {
        let quote = |cell: &String| {
            if cell.contains(self.delimiter) {
                format!("\"{cell}\"")
            } else {
                cell.clone()
            }
        };
        let mut lines = Vec::new();
        if self.title {
            lines.push("Simulated bulletin".to_owned());
        }
        for row in self.rows(start, regions) {
            let cells: Vec<String> = row.iter().map(quote).collect();
            lines.push(cells.join(self.delimiter));
        }
        let text = lines.join(self.line_end);
        if !self.utf16 {
            return text.into();
        }
        let marked = format!("\u{feff}{text}");
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect()
    }
}

fn read(bytes: &[u8], counts: Option<Counts>) -> Result<Dataset> {
    let options = CaseOptions {
        counts,
        ..CaseOptions::default()
    };
    read_with(bytes, &options)
}

fn read_with(bytes: &[u8], options: &CaseOptions) -> Result<Dataset> {
    let file = AmbiguityResolver::weigh(bytes, &TableOptions::default(), options).into_file()?;
    build_dataset(&file, None)
}

/// The new cases of one region or two, on the same days.
fn regions() -> impl Strategy<Value = Vec<Vec<u32>>> {
    (4..25_usize).prop_flat_map(|days| {
        let count = prop_oneof![0..20_u32, 0..90_000_u32];
        prop::collection::vec(prop::collection::vec(count, days), 1..3)
    })
}

/// Daily reports, of which some are missing and some are spikes or corrections.
fn uneven_reports() -> impl Strategy<Value = Vec<Option<i32>>> {
    let count = prop_oneof![4 => 0..60_i32, 1 => -300..3000_i32];
    prop::collection::vec(prop::option::weighted(0.85, count), 1..60)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_series_in_any_form_reads_back_the_same(
        form in form(), offset in 0..700_i64,
        mut regions in regions(),
    ) {
        // A running total that starts above zero may be a backlog, which is no day's count.
        for counts in &mut regions {
            counts[0] = 0;
        }
        let start = shift(date("2020-01-01"), offset);
        let kind = if form.cumulative { Counts::Cumulative } else { Counts::Daily };
        let data = read(&form.write(start, &regions), Some(kind)).unwrap();
        for (i, counts) in regions.iter().enumerate() {
            let series = data.regions[data.find(&format!("D{i}")).unwrap()].series().unwrap();
            prop_assert_eq!((series.start(), series.cases().to_vec()),
                (start, counts.iter().map(|count| f64::from(*count)).collect::<Vec<_>>()));
        }
    }

    #[test]
    fn cleaning_keeps_the_total_and_leaves_no_negative(reports in uneven_reports()) {
        let mut text = String::from("date,new_cases\n2020-01-01,5\n");
        let mut total = 5;
        for (day, count) in (1..).zip(reports).filter_map(|(day, count)| Some((day, count?))) {
            // No correction can take back more than was ever reported.
            let count = count.max(-total);
            text += &format!("{},{count}\n", shift(date("2020-01-01"), day));
            total += count;
        }
        // Days that are filled in take their share of a correction, so then none may be.
        let gaps = text.contains(",-").then_some(Gaps::Spread);
        let options = CaseOptions { counts: Some(Counts::Daily), gaps, ..CaseOptions::default() };
        let data = read_with(text.as_bytes(), &options).unwrap();
        let region = &data.regions[0];
        let cases = region.series().unwrap().cases();
        prop_assert!(cases.iter().all(|count| *count >= 0.0 && count.fract() == 0.0));
        let days = cases.iter().zip(region.lines());
        let reported = days.filter(|(_, line)| !line.flags.contains(Flags::LOST));
        prop_assert_eq!(reported.map(|(count, _)| count).sum::<f64>(), f64::from(total));
    }

    #[test]
    fn damaged_files_are_read_or_refused_and_never_panic(
        form in form(),
        damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..12),
        noise in any::<Vec<u8>>(),
    ) {
        let regions = [vec![0, 5, 9, 2, 1400], vec![0, 0, 7, 3, 1]];
        let mut bytes = form.write(date("2020-01-01"), &regions);
        for (at, byte) in damage {
            *at.get_mut(&mut bytes) = byte;
        }
        for bytes in [bytes, noise] {
            match read(&bytes, None) {
                Ok(data) => {
                    let is_safe = |region: &Region| !region.name.contains(char::is_control);
                    prop_assert!(data.regions.iter().all(is_safe));
                }
                Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
            }
        }
    }
}

/// One row of a generated file: its day, its two levels of region, and its count. Any of them may
/// be blank.
type Generated = (Option<i64>, &'static str, &'static str, Option<u32>);

fn generated() -> impl Strategy<Value = Vec<Generated>> {
    let day = prop::option::weighted(0.93, 0..12_i64);
    let outer = select(&["North", "north", "South", "Sou-th", "", "Total"][..]);
    let inner = select(&["Ash", "Birch", "", "(unnamed)", "All"][..]);
    prop::collection::vec(
        (day, outer, inner, prop::option::weighted(0.9, 0..50_u32)),
        1..60,
    )
}

/// `rows` in one of four layouts, with the options that it needs.
fn laid_out(rows: &[Generated], layout: usize) -> (String, CaseOptions) {
    let on = |day: Option<i64>| {
        day.map_or(String::new(), |day| {
            shift(date("2024-03-01"), day).to_string()
        })
    };
    let cell = |count: Option<u32>| count.map_or(String::new(), |count| count.to_string());
    let line = |(day, outer, inner, count): &Generated| match layout {
        0 => format!("{},{outer},{inner}\n", on(*day)),
        1 => format!("{},{outer},{inner},{}\n", on(*day), cell(*count)),
        2 => format!(
            "{},{outer},{inner},{},{}\n",
            on(*day),
            cell(*count),
            on(day.map(|day| day + i64::from(count.unwrap_or(0) % 3)))
        ),
        _ => format!("{outer},{inner},{},7\n", cell(*count)),
    };
    let headers = [
        "date,state,town",
        "date,state,town,new_cases",
        "date,state,town,new_cases,known",
        "state,town,2024-03-01,2024-03-02",
    ];
    let options = CaseOptions {
        line_list: layout == 0,
        report_column: (layout == 2).then(|| "known".into()),
        date_column: (layout < 3).then(|| "date".into()),
        region_columns: vec!["state".into(), "town".into()],
        skip_bad_rows: true,
        ..CaseOptions::default()
    };
    let body: String = rows.iter().map(line).collect();
    (format!("{}\n{body}", headers[layout]), options)
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_account_balances_in_every_layout(
        rows in generated(), layout in 0..4_usize,
        duplicates in select(&[None, Some(Duplicates::Sum), Some(Duplicates::Last)][..]),
        counts in select(&[Counts::Daily, Counts::Cumulative][..]),
    ) {
        let (text, options) = laid_out(&rows, layout);
        let options = CaseOptions { duplicates, counts: Some(counts), ..options };
        let read = read_with(text.as_bytes(), &options);
        let is_imbalance = |error: &crate::input::InputError| error.to_string().contains("balance");
        prop_assert!(!read.as_ref().is_err_and(is_imbalance), "{read:?}\n{text}");
    }

    #[test]
    fn every_dated_case_of_a_line_list_is_in_one_smallest_region(mut rows in generated()) {
        rows.retain(|(_, outer, inner, _)| *outer != "Total" && *inner != "All");
        rows.insert(0, (Some(0), "North", "Ash", None));
        let (text, options) = laid_out(&rows, 0);
        let data = read_with(text.as_bytes(), &options).unwrap();
        let total = |region: &Region| region.lines().filter_map(|line| line.reported).sum::<f64>();
        let dated = rows.iter().filter(|(day, ..)| day.is_some()).count() as f64;
        let smallest = data.regions.iter().filter(|region| !region.is_parent);
        prop_assert_eq!(smallest.map(total).sum::<f64>(), dated);
        prop_assert_eq!(total(&data.regions[0]), dated);
    }
}

#[test]
fn a_file_that_is_read_again_gives_what_a_fresh_reading_does() {
    let rows = |days: std::ops::Range<i64>| -> String {
        let date = |day| crate::model::series::shift(chrono::NaiveDate::default(), 18_000 + day);
        let all = days.flat_map(|day| (0..150).map(move |region| (day, region)));
        all.map(|(day, region)| {
            format!(
                "{},District number {region},{}\n",
                date(day),
                (day * 7 + region * region) % 23
            )
        })
        .collect()
    };
    let mut cache = ScanCache::default();
    let first = format!("date,district,new_cases\n{}", rows(0..200));
    let longer = first.clone() + &rows(200..330);
    let revised = longer.replacen("number 3,9\n", "number 3,8\n", 1);
    assert_ne!(longer, revised);
    for text in [&first, &longer, &revised, &first] {
        let read = |cache: Option<&mut ScanCache>| {
            let file = AmbiguityResolver::weigh_with(
                text.as_bytes(),
                &Default::default(),
                &Default::default(),
                cache,
            )
            .into_file()
            .unwrap();
            format!("{:?}", build_dataset(&file, None).unwrap())
        };
        assert!(read(Some(&mut cache)) == read(None));
        cache.prepare();
        assert!(read(Some(&mut cache)) == read(None));
    }
}
