//! A table of words, and how its columns give way.

/// A column's heading and habits.
#[derive(Debug, Clone, Copy)]
pub struct Heading {
    /// Its title.
    pub title: &'static str,
    /// Whether it holds figures, which line up on the decimal point.
    pub figures: bool,
    /// Columns with a higher rank are left out first when space is short; rank 0 never is.
    pub rank: u8,
}

pub(super) const fn text(title: &'static str, rank: u8) -> Heading {
    Heading {
        title,
        figures: false,
        rank,
    }
}

pub(super) const fn figures(title: &'static str, rank: u8) -> Heading {
    Heading {
        title,
        figures: true,
        rank,
    }
}

/// A table whose cells are ready to read.
#[derive(Debug, Clone)]
pub struct DisplayTable {
    /// The columns.
    pub headings: Vec<Heading>,
    /// A cell for each column, in each row.
    pub rows: Vec<Vec<String>>,
}

impl DisplayTable {
    /// Leaves out the columns that are empty in every row.
    pub(super) fn new<const N: usize>(
        headings: [Heading; N],
        rows: impl Iterator<Item = [String; N]>,
    ) -> Self {
        let rows: Vec<[String; N]> = rows.collect();
        let used: Vec<usize> = (0..N)
            .filter(|column| rows.iter().any(|row| !row[*column].is_empty()))
            .collect();
        Self {
            headings: used.iter().map(|column| headings[*column]).collect(),
            rows: rows
                .iter()
                .map(|row| used.iter().map(|column| row[*column].clone()).collect())
                .collect(),
        }
    }

    /// The same without the column called `title`.
    pub fn without(self, title: &str) -> Self {
        self.keeping(|heading| heading.title != title)
    }

    /// The same with only the columns that are never left out.
    pub fn essentials(self) -> Self {
        self.keeping(|heading| heading.rank == 0)
    }

    fn keeping(self, is_kept: impl Fn(&Heading) -> bool) -> Self {
        let kept_of = |row: Vec<String>| {
            row.into_iter()
                .zip(&self.headings)
                .filter(|(_, heading)| is_kept(heading))
                .map(|(cell, _)| cell)
                .collect()
        };
        let rows = self.rows.into_iter().map(kept_of).collect();
        Self {
            headings: self.headings.into_iter().filter(is_kept).collect(),
            rows,
        }
    }

    /// Whether the figures of `column` have a range or a remark after them.
    pub fn has_ranges(&self, column: usize) -> bool {
        self.headings[column].figures && self.rows.iter().any(|row| row[column].contains(" ("))
    }
}

/// A figure's `cell` as its whole part, and the rest: decimals, unit and range.
pub fn split_at_point(cell: &str) -> (&str, &str) {
    let figure = &cell[..cell.find(" (").unwrap_or(cell.len())];
    // The point in 1.25M does not stand where that of 932,000 would.
    let is_abbreviated = figure.ends_with(|last: char| last.is_alphabetic());
    let point = figure.find(['.', '%']).filter(|_| !is_abbreviated);
    cell.split_at(point.unwrap_or(figure.len()))
}
