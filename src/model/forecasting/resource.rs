//! The things that cases use up, and how they use them.

/// Something that cases use up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Resource {
    /// Hospital beds.
    Beds,
    /// Intensive-care beds.
    Icu,
    /// Ventilators.
    Ventilators,
    /// Places in isolation facilities.
    Isolation,
    /// Contact tracers.
    Tracers,
}

impl Resource {
    /// Every resource; a resource's position here is its value as an index.
    pub const ALL: [Self; 5] = [
        Self::Beds,
        Self::Icu,
        Self::Ventilators,
        Self::Isolation,
        Self::Tracers,
    ];

    /// The name in flags, config and output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Beds => "beds",
            Self::Icu => "icu",
            Self::Ventilators => "ventilators",
            Self::Isolation => "isolation",
            Self::Tracers => "tracers",
        }
    }

    /// The name for people.
    pub fn label(self) -> &'static str {
        match self {
            Self::Beds => "Hospital beds",
            Self::Icu => "ICU beds",
            Self::Ventilators => "Ventilators",
            Self::Isolation => "Isolation places",
            Self::Tracers => "Contact tracers",
        }
    }

    /// The name within a sentence.
    pub fn plural(self) -> String {
        if self == Self::Icu {
            self.label().into()
        } else {
            self.label().to_lowercase()
        }
    }

    /// Round figures that show how the calculation works. They are no measurement of any disease.
    pub fn illustrative_usage(self) -> Usage {
        let usage = |share, delay, stay| Usage { share, delay, stay };
        match self {
            Self::Beds => usage(0.1, 2, 8),
            Self::Icu => usage(0.025, 4, 10),
            Self::Ventilators => usage(0.0125, 5, 10),
            Self::Isolation => usage(0.3, 0, 10),
            Self::Tracers => usage(0.25, 0, 2),
        }
    }
}

/// How cases use a resource.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Usage {
    /// The share of cases that need it; for tracers, the tracers one case keeps busy.
    pub share: f64,
    /// Days from a case's report until it does.
    pub delay: usize,
    /// Days for which it does.
    pub stay: usize,
}
