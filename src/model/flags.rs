//! Every flag that a count, an estimate or a status line can have, in one table.

/// An estimate that rests on fewer cases than this is doubtful.
pub const MIN_CASES: f64 = 12.0;

/// Declares each flag with its name in output and its meaning in plain words.
macro_rules! flags {
    ($($(#[doc = $doc:literal])* $flag:ident $name:literal $meaning:literal;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms, reason = "named as the flags are")]
        enum Bit { $($flag),* }

        bitflags::bitflags! {
            /// What calls for care with a figure.
            #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
            pub struct Flags: u64 {
                $($(#[doc = $doc])* const $flag = 1 << Bit::$flag as u64;)*
            }
        }

        /// The name and the meaning of each flag, by its bit.
        const WORDS: &[(&str, &str)] = &[$(($name, $meaning)),*];
    };
}

// In the order of output, in which the gravest doubt about an estimate comes first.
flags! {
    /// A stated capacity is likely to run out.
    CAPACITY "capacity" "a capacity is likely to run out";
    /// The region's data end before the file's.
    STALE "stale" "its reports end before the others'";
    /// The region's rows cannot be used.
    UNUSABLE "unusable" "its rows cannot be used";
    /// The estimate rests on fewer than [`MIN_CASES`] cases.
    FEW_CASES "few-cases" "too little to go on";
    /// Almost nobody was infectious.
    NO_INFECTIOUSNESS "no-infectiousness" "nothing earlier explains it";
    /// The outbreak is younger than the median serial interval.
    TOO_SHORT "too-short" "less than one serial interval of data";
    /// The series does not hold all the infectors.
    EARLY "early" "the series is too young";
    /// Many infectees have yet to appear.
    INCOMPLETE_TAIL "incomplete-tail" "infectees have yet to appear";
    /// Zeros probably stand for reports that have stopped.
    SILENT "silent" "reports have dropped to zero";
    /// The last four weeks rest on one report, or on none.
    FEW_REPORTS "few-reports" "under two reports in four weeks";
    /// Nearly all recent cases came in backlogs.
    ONE_SPIKE "one-spike" "nearly everything recent came at once";
    /// The day is still filling up, by a share that nobody knows.
    UNFILLED "unfilled" "its last counts are unfinished";
    /// By date of infection, most of the day's cases are yet to be reported.
    UNSEEN "unseen" "most of these infections are yet to be seen";
    /// Nothing tells the delay to death.
    NO_DELAY "no-delay" "the delay to death is not known";
    /// Too few cases have had the time to die or to survive.
    FEW_OUTCOMES "few-outcomes" "too few outcomes are known yet";
    /// There are more deaths than the cases can explain.
    EXCESS_DEATHS "excess-deaths" "there are more deaths than the cases can explain";
    /// Many outcomes are blank, and are taken as survivals.
    MISSING_OUTCOMES "missing-outcomes" "many outcomes are blank, so it may be too low";
    /// There was no report.
    GAP "gap" "no report";
    /// The report was shared with the periods before it.
    SPREAD "spread" "shared with the days before";
    /// The report holds cases from before the series began.
    BACKLOG "backlog" "earlier cases, left out";
    /// The report is negative.
    CORRECTION "correction" "negative, taken from other days";
    /// A correction took cases from the count.
    REDUCED "reduced" "lowered by a correction";
    /// The report is probably a backlog.
    SPIKE "spike" "far above its neighbours";
    /// A region under this one has not reported.
    INCOMPLETE "incomplete" "some regions have not reported";
    /// The cell cannot be read.
    UNREADABLE "unreadable" "the cell cannot be read";
    /// The report is probably short, or unfinished.
    LOW "low" "unusually low, and may be incomplete";
    /// A region under this one began reporting in mid-epidemic.
    JOINED "joined" "a region began reporting";
    /// Reports are known to be still arriving.
    PROVISIONAL "provisional" "reports are still arriving";
    /// There was no report, and no later one holds its cases.
    LOST "lost" "its cases are in no report, and are filled in";
    /// There were no reports for months, as between seasons.
    PAUSE "pause" "reporting had stopped for months";
    /// The user has said that the count says nothing.
    EXCLUDED "excluded" "left out, and filled in";
    /// Only the count's range is given.
    HIDDEN "hidden" "only a range is given";
    /// The day is a stated holiday, or its dip is probably one.
    HOLIDAY "holiday" "its dip is taken as reporting";
    /// The running total began again.
    RESTART "restart" "the running total began again";
    /// The level jumped and stayed, or the user has said that counting changed.
    STEP "step" "counts jumped to a new level";
    /// The share of positive tests contradicts the trend.
    TESTING "testing" "the share of positive tests contradicts the trend";
    /// The week's change or the forecast goes against today's trend.
    TURNING "turning" "the last days, the week and the forecast disagree";
    /// Many recent cases were imported.
    IMPORTS "imports" "many cases are imported";
    /// The counts are weekly.
    WEEKLY "weekly" "the counts are weekly";
}

impl Flags {
    /// The doubts that widen an estimate without voiding it. A young outbreak is when a trend
    /// matters most.
    pub const MILD: Self = Self::EARLY.union(Self::UNFILLED);

    /// The name and the meaning of each.
    pub fn words(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let mut rest = self.bits();
        std::iter::from_fn(move || {
            let words = WORDS.get(rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(*words)
        })
    }

    /// Their names in output.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.words().map(|(name, _)| name)
    }

    /// The same with `separator` between them.
    pub fn joined(self, separator: &str) -> String {
        self.names().collect::<Vec<_>>().join(separator)
    }

    /// The first in plain words, if there is any.
    pub fn reason(self) -> Option<&'static str> {
        self.words().next().map(|(_, meaning)| meaning)
    }

    /// `self` if `condition` holds, else none.
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }
}
