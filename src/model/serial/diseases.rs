//! Published serial intervals.

/// A disease's published serial interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Disease {
    /// The name users type.
    pub name: &'static str,
    /// The mean, in days.
    pub mean: f64,
    /// The standard deviation, in days.
    pub sd: f64,
    /// Who measured it.
    pub source: &'static str,
}

/// Every known disease. The first is assumed when the user names none.
pub const DISEASES: [Disease; 8] = [
    Disease {
        name: "covid-19",
        mean: 6.23,
        sd: 3.49,
        source: "Saurabh et al. 2020",
    },
    Disease {
        name: "covid-19-early",
        mean: 4.7,
        sd: 2.9,
        source: "Nishiura et al. 2020",
    },
    Disease {
        name: "influenza",
        mean: 2.6,
        sd: 1.5,
        source: "Ferguson et al. 2005",
    },
    Disease {
        name: "measles",
        mean: 14.9,
        sd: 3.9,
        source: "Groendyke et al. 2011",
    },
    Disease {
        name: "ebola",
        mean: 15.3,
        sd: 9.3,
        source: "WHO Ebola Response Team 2014",
    },
    Disease {
        name: "mpox",
        mean: 8.5,
        sd: 5.0,
        source: "Madewell et al.",
    },
    Disease {
        name: "sars",
        mean: 8.4,
        sd: 3.8,
        source: "Lipsitch et al. 2003",
    },
    Disease {
        name: "mers",
        mean: 6.8,
        sd: 4.1,
        source: "Cauchemez et al. 2016",
    },
];
