//! Small counts that a publisher hides: `<5`, `1-4`, `*`, `-99` and their kin.

/// Counts above this are never hidden for being small.
const LARGEST: f64 = 30.0;

/// What a bare mark is taken to hide where the file shows no count to go by.
const USUAL_LARGEST: f64 = 4.0;

/// A cell of more bytes than this hides no count.
const LONGEST_CELL: usize = 16;

const MARKS: [&str; 12] = [
    "*",
    "**",
    "***",
    "^",
    "†",
    "s",
    "c",
    "[c]",
    "[s]",
    "supp",
    "suppressed",
    "censored",
];

/// Negative numbers that stand for a mark, each with how often it must occur to be more than a
/// correction.
const CODES: [(f64, usize); 6] = [
    (-9999.0, 1),
    (-999.0, 2),
    (-888.0, 2),
    (-99.0, 2),
    (-9.0, 3),
    (-1.0, 3),
];

/// A count that is not given.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SuppressedCount {
    /// It is at most this.
    AtMost(f64),
    /// It lies from the first to the second.
    Between(f64, f64),
    /// Only the rest of the column can tell what it may be.
    Marked,
}

/// What a column shows in the open.
#[derive(Debug, Clone, Copy)]
pub struct VisibleCounts {
    /// Whether it writes zeros, so that a hidden count is none.
    pub has_zeros: bool,
    /// Its smallest count above zero, or infinity.
    pub smallest: f64,
}

impl VisibleCounts {
    /// From a column's `values`, of which those that are no numbers are passed over.
    pub fn new(values: &[f64]) -> Self {
        let positive = values.iter().copied().filter(|value| *value > 0.0);
        Self {
            has_zeros: values.contains(&0.0),
            smallest: positive.fold(f64::INFINITY, f64::min),
        }
    }

    /// Whether the smallest counts are missing from it.
    fn lacks_small_counts(self) -> bool {
        (3.0..=LARGEST).contains(&self.smallest)
    }
}

impl SuppressedCount {
    /// What `cell` hides, if it is such a cell.
    pub fn read(cell: &str) -> Option<Self> {
        if cell.len() > LONGEST_CELL {
            return None;
        }
        let text = cell.trim().to_lowercase();
        let after = |signs: &[&str]| {
            signs
                .iter()
                .find_map(|sign| small_count(text.strip_prefix(sign)?))
        };
        if let Some(most) = after(&["<=", "=<", "≤"]) {
            return Some(Self::AtMost(most));
        }
        if let Some(limit) = after(&["<", "＜", "less than", "fewer than", "under"])
            && limit >= 1.0
        {
            return Some(Self::AtMost(limit - 1.0));
        }
        if let Some((least, most)) = small_range(&text)
            && least <= 1.0
            && least < most
        {
            return Some(Self::Between(least, most));
        }
        MARKS.contains(&text.as_str()).then_some(Self::Marked)
    }

    /// The least and the most that it can be. `None` for a mark in a column that hides no small
    /// counts: it is missing.
    pub fn range(self, shown: VisibleCounts) -> Option<(f64, f64)> {
        let most = match self {
            Self::Between(least, most) => return Some((least, most)),
            Self::AtMost(most) => most,
            Self::Marked if shown.lacks_small_counts() => shown.smallest.ceil() - 1.0,
            Self::Marked if shown.smallest.is_infinite() => USUAL_LARGEST,
            Self::Marked => return None,
        };
        Some((f64::from(shown.has_zeros).min(most), most))
    }
}

/// The count in `text`, if it is small enough to be hidden.
fn small_count(text: &str) -> Option<f64> {
    let count = f64::from(text.trim().parse::<u8>().ok()?);
    (count <= LARGEST).then_some(count)
}

/// The ends of a range of such counts.
fn small_range(text: &str) -> Option<(f64, f64)> {
    let dashes = ["-", "–", " to ", "~"];
    let (least, most) = dashes.iter().find_map(|dash| text.split_once(dash))?;
    Some((small_count(least)?, small_count(most)?))
}

/// The negative number among `values` that stands for a mark, if one does.
pub fn code_among(values: &[f64]) -> Option<f64> {
    let shown = || VisibleCounts::new(values);
    let values = || values.iter().copied();
    let negatives: Vec<f64> = values().filter(|value| *value < 0.0).collect();
    let finite = || values().filter(|value| value.is_finite());
    let largest = || finite().fold(0.0, f64::max);
    let is_code = |(code, least_times): &(f64, usize)| {
        let times = negatives.iter().filter(|value| *value == code).count();
        // A small negative number is a common correction, unless the small counts are missing too.
        let is_plausible = || *code < -10.0 || shown().lacks_small_counts();
        2 * times > negatives.len()
            && is_plausible()
            && (times >= *least_times || -code > 2.0 * largest())
    };
    CODES.into_iter().find(is_code).map(|(code, _)| code)
}
