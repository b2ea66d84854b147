//! Numbers as people write them. What `1.234` means is settled once for a whole column.
//!
//! | File | Job |
//! |---|---|
//! | `cell` | Reads one cell under each decimal mark |
//! | `column` | Gathers the cells, and chooses the mark, to give [`Numbers`] |

mod cell;
mod column;

pub(super) use cell::ascii_digit;
pub use cell::{UNCALCULATED, is_count, is_not_given, is_number, value};
pub use column::{DecimalMark, NumberColumn, Numbers, UnclearMark, Value};

#[cfg(test)]
mod tests {
    use super::*;

    fn counts(cells: &[&str]) -> Result<Vec<Option<f64>>, UnclearMark> {
        let numbers = cells
            .iter()
            .copied()
            .collect::<NumberColumn>()
            .into_counts(None, "cases")?;
        Ok((0..cells.len()).map(|i| numbers.number(i)).collect())
    }

    #[test]
    fn the_other_values_settle_what_a_mark_means() {
        let table: [(&[&str], &[f64]); 8] = [
            (&["29.0", "1,234", "1,23,456"], &[29.0, 1234.0, 123_456.0]),
            (&["950", "1.234"], &[950.0, 1234.0]),
            (&["1.234", "2.5"], &[1.234, 2.5]),
            (&["1.234", "29,0"], &[1234.0, 29.0]),
            (&["1 234", "1\u{a0}234", "1'234"], &[1234.0; 3]),
            (&["12.000", "3.000", "7.000"], &[12.0, 3.0, 7.0]),
            (&["1e+05", "−12", "+3"], &[1e5, -12.0, 3.0]),
            (&["१२३", "４２", "=\"7\""], &[123.0, 42.0, 7.0]),
        ];
        for (cells, want) in table {
            assert_eq!(
                counts(cells).unwrap(),
                want.iter().copied().map(Some).collect::<Vec<_>>(),
                "{cells:?}"
            );
        }
    }

    #[test]
    fn a_mark_that_nothing_settles_is_asked_about() {
        assert_eq!(counts(&["1.234", "2.345"]).unwrap_err().cell, "1.234");
    }

    #[test]
    fn hidden_counts_are_ranges_and_corrections_are_not() {
        let range = |cells: &[&str]| {
            let numbers = cells
                .iter()
                .copied()
                .collect::<NumberColumn>()
                .into_counts(None, "cases")
                .unwrap();
            numbers
                .number(0)
                .map(|middle| [-1.0, 1.0].map(|side| middle + side * f64::from(numbers.slack(0))))
        };
        for cell in [
            "<5",
            "< 5",
            "≤4",
            "<=4",
            "1-4",
            "1 to 4",
            "*",
            "Suppressed",
            "[c]",
            "-99",
            "-999",
        ] {
            assert_eq!(range(&[cell, "0", "5", "12"]), Some([1.0, 4.0]), "{cell}");
        }
        assert_eq!(range(&["<10", "15"]), Some([0.0, 9.0]));
        assert_eq!(
            [range(&["*", "1", "7"]), range(&["-999", "400", "-999"])],
            [None; 2]
        );
        assert_eq!(
            [range(&["-99", "700"]), range(&["-1", "1", "-1", "-1"])],
            [Some([-99.0; 2]), Some([-1.0; 2])]
        );
    }

    #[test]
    fn a_code_is_found_in_any_part_of_a_column() {
        let mut column: NumberColumn = ["0", "5", "12"].into_iter().collect();
        column.append(&["-999"].into_iter().collect());
        let numbers = column.into_counts(None, "cases").unwrap();
        assert_eq!((numbers.code, numbers.number(3)), (Some(-999.0), Some(2.5)));
    }

    #[test]
    fn selected_cells_keep_their_kinds_and_ranges() {
        let column: NumberColumn = ["<5", "0", "", "5", "12a"].into_iter().collect();
        let numbers = column.into_counts(None, "cases").unwrap();
        let selected = numbers.select([3, 0, 4, 2, 9].into_iter());
        let cells = [0, 1, 2, 3, 4].map(|at| (selected.get(at), selected.slack(at)));
        let want = [
            (Value::Number(5.0), 0.0),
            (Value::Number(2.5), 1.5),
            (Value::Unreadable, 0.0),
            (Value::Missing, 0.0),
            (Value::Missing, 0.0),
        ];
        assert_eq!(cells, want);
    }

    #[test]
    fn what_is_no_number_is_not_read_as_one() {
        for cell in ["12a", "1,2,3", "<5", "inf", "1e99", "12 34", "e5", "1..2"] {
            assert!(!is_number(cell), "{cell}");
        }
    }
}
