use super::*;
use crate::input::choice::{Counts, Duplicates, Gaps};
use crate::model::series::shift;
use crate::model::testing::{date, seeded};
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

fn form() -> impl Strategy<Value = Form> {
    let dates = select(
        &[
            "%Y-%m-%d",
            "%d/%m/%Y",
            "%-m/%-d/%y",
            "%d.%m.%Y",
            "%Y/%m/%d",
            "%d-%b-%y",
            "%B %-d, %Y",
            "%Y-%m-%dT23:59:00+05:30",
        ][..],
    );
    (
        select(&[",", ";", "\t", "|"][..]),
        select(&["\n", "\r\n", "\r"][..]),
        dates,
        select(&["", ",", " ", ".0"][..]),
        any::<[bool; 5]>(),
    )
        .prop_map(
            |(delimiter, line_end, dates, numbers, [cumulative, wide, reversed, title, utf16])| {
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
            },
        )
}

impl Form {
    fn write(&self, start: chrono::NaiveDate, regions: &[Vec<u32>]) -> Vec<u8> {
        let day = |i: usize| shift(start, i as i64).format(self.dates).to_string();
        let count = |region: usize, i: usize| {
            let count = f64::from(if self.cumulative {
                regions[region][..=i].iter().sum()
            } else {
                regions[region][i]
            });
            if self.numbers == ".0" {
                format!("{count}.0")
            } else {
                crate::text::grouped(count).replace(',', self.numbers)
            }
        };
        let (days, names) = (0..regions[0].len(), 0..regions.len());
        let mut rows: Vec<Vec<String>> = if self.wide {
            let header = std::iter::once("District".into())
                .chain(days.clone().map(day))
                .collect();
            std::iter::once(header)
                .chain(names.map(|r| {
                    std::iter::once(format!("D{r}"))
                        .chain(days.clone().map(|i| count(r, i)))
                        .collect()
                }))
                .collect()
        } else {
            let body = days
                .flat_map(|i| names.clone().map(move |r| (i, r)))
                .map(|(i, r)| vec![day(i), format!("D{r}"), count(r, i)]);
            std::iter::once(["Date", "District", "Cases"].map(String::from).to_vec())
                .chain(body)
                .collect()
        };
        if self.reversed {
            rows[1..].reverse();
        }
        let quote = |cell: &String| {
            if cell.contains(self.delimiter) {
                format!("\"{cell}\"")
            } else {
                cell.clone()
            }
        };
        let lines = rows.iter().map(|row| {
            row.iter()
                .map(quote)
                .collect::<Vec<_>>()
                .join(self.delimiter)
        });
        let text = self
            .title
            .then(|| "Simulated bulletin".to_owned())
            .into_iter()
            .chain(lines)
            .collect::<Vec<_>>()
            .join(self.line_end);
        if self.utf16 {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        } else {
            text.into()
        }
    }
}

fn read(bytes: &[u8], counts: Option<Counts>) -> Result<Dataset> {
    CaseFile::parse(
        bytes,
        &TableOptions::default(),
        &CaseOptions {
            counts,
            ..CaseOptions::default()
        },
    )?
    .dataset(None)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_series_in_any_form_reads_back_the_same(
        form in form(), offset in 0..700_i64,
        mut regions in (4..25_usize).prop_flat_map(|days|
        prop::collection::vec(prop::collection::vec(prop_oneof![0..20_u32, 0..90_000_u32], days), 1..3)),
    ) {
        // A running total that starts above zero may be a backlog, which is no day's count.
        regions.iter_mut().for_each(|counts| counts[0] = 0);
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
    fn cleaning_keeps_the_total_and_leaves_no_negative(
        reports in prop::collection::vec(prop::option::weighted(0.85, prop_oneof![4 => 0..60_i32, 1 => -300..3000_i32]), 1..60)) {
        let (mut text, mut total) = (String::from("date,new_cases\n2020-01-01,5\n"), 5);
        for (day, count) in (1..).zip(reports).filter_map(|(day, count)| Some((day, count?))) {
            // No correction can take back more than was ever reported.
            let count = count.max(-total);
            text += &format!("{},{count}\n", shift(date("2020-01-01"), day));
            total += count;
        }
        // Days that are filled in take their share of a correction, so then none may be.
        let gaps = text.contains(",-").then_some(Gaps::Spread);
        let options = CaseOptions { counts: Some(Counts::Daily), gaps, ..CaseOptions::default() };
        let data = CaseFile::parse(text.as_bytes(), &TableOptions::default(), &options).unwrap().dataset(None).unwrap();
        let region = &data.regions[0];
        let cases = region.series().unwrap().cases();
        prop_assert!(cases.iter().all(|count| *count >= 0.0 && count.fract() == 0.0));
        let reported = cases.iter().zip(region.lines()).filter(|(_, line)| !line.flags.contains(Flags::LOST));
        prop_assert_eq!(reported.map(|(count, _)| count).sum::<f64>(), f64::from(total));
    }

    #[test]
    fn damaged_files_are_read_or_refused_and_never_panic(
        form in form(), damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..12),
            noise in any::<Vec<u8>>()) {
        let mut bytes = form.write(date("2020-01-01"), &[vec![0, 5, 9, 2, 1400], vec![0, 0, 7, 3, 1]]);
        damage.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
        for bytes in [bytes, noise] {
            match read(&bytes, None) {
                Ok(data) => prop_assert!(data.regions.iter().all(|region| !region.name.contains(char::is_control))),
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
    (
        format!(
            "{}\n{}",
            headers[layout],
            rows.iter().map(line).collect::<String>()
        ),
        options,
    )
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
        let read = CaseFile::parse(text.as_bytes(), &TableOptions::default(), &options).and_then(|file| file.dataset(None));
        prop_assert!(!read.as_ref().is_err_and(|error| error.to_string().contains("balance")), "{read:?}\n{text}");
    }

    #[test]
    fn every_dated_case_of_a_line_list_is_in_one_smallest_region(mut rows in generated()) {
        rows.retain(|(_, outer, inner, _)| *outer != "Total" && *inner != "All");
        rows.insert(0, (Some(0), "North", "Ash", None));
        let (text, options) = laid_out(&rows, 0);
        let data = CaseFile::parse(text.as_bytes(), &TableOptions::default(), &options).unwrap().dataset(None).unwrap();
        let total = |region: &Region| region.lines().filter_map(|line| line.reported).sum::<f64>();
        let dated = rows.iter().filter(|(day, ..)| day.is_some()).count() as f64;
        prop_assert_eq!(data.regions.iter().filter(|region| !region.is_parent).map(total).sum::<f64>(), dated);
        prop_assert_eq!(total(&data.regions[0]), dated);
    }
}
