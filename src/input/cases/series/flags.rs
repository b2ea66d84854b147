//! What can be unusual about one period's count.

bitflags::bitflags! {
    /// What is unusual about one period's count.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
    pub struct Flags: u16 {
        /// There was no report.
        const GAP = 1;
        /// The report was shared with the periods before it.
        const SPREAD = 1 << 1;
        /// The report holds cases from before the series began, which are left out.
        const BACKLOG = 1 << 2;
        /// The report is negative.
        const CORRECTION = 1 << 3;
        /// A correction took cases from it.
        const REDUCED = 1 << 4;
        /// It towers over its neighbours.
        const SPIKE = 1 << 5;
        /// A region under this one has not reported.
        const INCOMPLETE = 1 << 6;
        /// Its cell cannot be read.
        const UNREADABLE = 1 << 7;
        /// It ends the series far below what its weekday usually has.
        const LOW = 1 << 8;
        /// A region under this one began reporting in mid-epidemic, so the sum steps up.
        const JOINED = 1 << 9;
        /// Its reports are still arriving.
        const PROVISIONAL = 1 << 10;
        /// There was no report, and no later one holds its cases.
        const LOST = 1 << 11;
        /// The user has said that its count says nothing.
        const EXCLUDED = 1 << 12;
        /// Its count is small, and only its range is given.
        const HIDDEN = 1 << 13;
        /// The user has said that it is a holiday.
        const HOLIDAY = 1 << 14;
        /// Its running total began again.
        const RESTART = 1 << 15;
    }
}

impl Flags {
    /// Each flag's name in output, and its meaning.
    pub const WORDS: [(Self, &str, &str); 16] = [
        (Self::GAP, "gap", "no report"),
        (Self::SPREAD, "spread", "shared with the days before"),
        (Self::BACKLOG, "backlog", "earlier cases, left out"),
        (
            Self::CORRECTION,
            "correction",
            "negative, taken from other days",
        ),
        (Self::REDUCED, "reduced", "lowered by a correction"),
        (Self::SPIKE, "spike", "far above its neighbours"),
        (
            Self::INCOMPLETE,
            "incomplete",
            "some regions have not reported",
        ),
        (Self::UNREADABLE, "unreadable", "the cell cannot be read"),
        (Self::LOW, "low", "unusually low, and may be incomplete"),
        (Self::JOINED, "joined", "a region began reporting"),
        (
            Self::PROVISIONAL,
            "provisional",
            "reports are still arriving",
        ),
        (
            Self::LOST,
            "lost",
            "its cases are in no report, and are filled in",
        ),
        (Self::EXCLUDED, "excluded", "left out, and filled in"),
        (Self::HIDDEN, "hidden", "only a range is given"),
        (Self::HOLIDAY, "holiday", "its dip is taken as reporting"),
        (Self::RESTART, "restart", "the running total began again"),
    ];

    /// The flags in output.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        Self::WORDS
            .into_iter()
            .filter(move |(flag, ..)| self.contains(*flag))
            .map(|(_, name, _)| name)
    }
}
