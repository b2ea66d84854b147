//! The reasons to doubt an estimate of R, and the words for them.

/// An estimate that rests on fewer cases than this is doubtful.
pub const MIN_CASES: f64 = 12.0;

bitflags::bitflags! {
    /// Reasons not to rely on an estimate.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
    pub struct Doubts: u16 {
        /// It rests on fewer than [`MIN_CASES`] cases.
        const FEW_CASES = 1;
        /// Almost nobody was infectious.
        const NO_INFECTIOUSNESS = 1 << 1;
        /// The series is too young to hold all the infectors.
        const EARLY = 1 << 2;
        /// Many infectees have yet to appear.
        const INCOMPLETE_TAIL = 1 << 3;
        /// Reports have stopped.
        const SILENT = 1 << 4;
        /// The last four weeks rest on one report, or on none.
        const FEW_REPORTS = 1 << 5;
        /// Nearly all recent cases came in one spike, which says nothing of transmission.
        const ONE_SPIKE = 1 << 6;
        /// It takes counts at face value that are still filling up.
        const PROVISIONAL = 1 << 7;
        /// Its day is still filling up, by nobody knows how much, so it is carried on from earlier
        /// days.
        const UNFILLED = 1 << 8;
        /// The outbreak is younger than one serial interval, so most of its cases cannot have
        /// infected each other.
        const TOO_SHORT = 1 << 9;
    }
}

/// How one doubt is written.
struct Wording {
    doubt: Doubts,
    /// Its flag in output.
    name: &'static str,
    /// The same in plain words.
    meaning: &'static str,
}

/// Every doubt, the gravest first.
const WORDINGS: &[Wording] = &[
    Wording {
        doubt: Doubts::FEW_CASES,
        name: "few-cases",
        meaning: "under 12 cases",
    },
    Wording {
        doubt: Doubts::NO_INFECTIOUSNESS,
        name: "no-infectiousness",
        meaning: "no earlier cases to explain these",
    },
    Wording {
        doubt: Doubts::TOO_SHORT,
        name: "too-short",
        meaning: "less than one serial interval of data",
    },
    Wording {
        doubt: Doubts::EARLY,
        name: "early",
        meaning: "the series is too young",
    },
    Wording {
        doubt: Doubts::INCOMPLETE_TAIL,
        name: "incomplete-tail",
        meaning: "infectees have yet to appear",
    },
    Wording {
        doubt: Doubts::SILENT,
        name: "silent",
        meaning: "reports have dropped to zero",
    },
    Wording {
        doubt: Doubts::FEW_REPORTS,
        name: "few-reports",
        meaning: "under two reports in four weeks",
    },
    Wording {
        doubt: Doubts::ONE_SPIKE,
        name: "one-spike",
        meaning: "nearly all recent cases came at once",
    },
    Wording {
        doubt: Doubts::PROVISIONAL,
        name: "provisional",
        meaning: "reports are still arriving",
    },
    Wording {
        doubt: Doubts::UNFILLED,
        name: "unfilled",
        meaning: "it is carried on from earlier days",
    },
];

impl Doubts {
    /// The doubts that widen an estimate without voiding it. A young outbreak is when a trend
    /// matters most.
    pub const MILD: Self = Self::EARLY.union(Self::UNFILLED);

    fn wordings(self) -> impl Iterator<Item = &'static Wording> {
        WORDINGS
            .iter()
            .filter(move |wording| self.contains(wording.doubt))
    }

    /// The flags in output.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.wordings().map(|wording| wording.name)
    }

    /// The flag called `name` in plain words, if it is one of these.
    pub(crate) fn meaning(name: &str) -> Option<&'static str> {
        let wording = WORDINGS.iter().find(|wording| wording.name == name)?;
        Some(wording.meaning)
    }

    /// The gravest reason in plain words, if there is any.
    pub fn reason(self) -> Option<&'static str> {
        self.wordings().next().map(|wording| wording.meaning)
    }

    /// `self` if `condition` holds, else no doubt.
    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }
}
