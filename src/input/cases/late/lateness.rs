//! What is known of how late a file's reports come, and how that is told.

use crate::input::cases::reports::TimelineSource;
use crate::model::delay::StatedDelay;
use crate::model::series::UNFILLED_DAYS;
use crate::text::counted;

/// What is known of how late a file's reports come.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Lateness {
    /// Nothing.
    Unknown,
    /// The user asked for counts at face value.
    Ignored,
    /// This many editions show no habit of revising counts.
    Absent(usize),
    /// It is learnt from this many editions.
    Learnt(TimelineSource, usize),
    /// The user has stated it.
    Stated(StatedDelay),
    /// Nothing, but the dates are onsets, so the last of them cannot be complete.
    Onsets,
}

impl Lateness {
    /// Whether final counts can be estimated.
    pub fn is_known(self) -> bool {
        matches!(self, Self::Absent(_) | Self::Learnt(..) | Self::Stated(_))
    }

    /// What it is and what follows from it, in a sentence or two. `None` where there is nothing to
    /// say.
    pub fn describe(self) -> Option<String> {
        Some(match self {
            Self::Unknown => return None,
            Self::Ignored => "Counts are taken at face value (--no-nowcast).".into(),
            Self::Absent(editions) => {
                format!(
                    "{} show no late reports, so counts are taken as final.",
                    counted(editions, "edition")
                )
            }
            Self::Learnt(source, editions) => {
                let noun = match source {
                    TimelineSource::Reports => "report date",
                    _ => "edition",
                };
                let evidence = counted(editions, noun);
                format!("Late reports are allowed for, with delays learnt from {evidence}.")
            }
            Self::Stated(StatedDelay { mean, sd }) => {
                format!(
                    "Late reports are allowed for, with the stated delay of {mean} days (SD {sd})."
                )
            }
            Self::Onsets => format!(
                "The dates are onsets, so the last {UNFILLED_DAYS} days are taken as still \
                 filling up, and R_t leans on the days before. For today's answer give \
                 --report-col, --editions or --report-delay, or keep watching the file; if it is \
                 final, give --no-nowcast."
            ),
        })
    }
}
