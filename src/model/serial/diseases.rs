//! Published serial intervals, or generation intervals where only those are known, and incubation periods.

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

impl Disease {
    /// Its incubation period, if one is built in.
    pub fn incubation(&self) -> Option<Incubation> {
        let &(_, mean, sd, source) = INCUBATIONS.iter().find(|(name, ..)| *name == self.name)?;
        Some(Incubation { mean, sd, source })
    }

    /// Its name and its source, as the origin of an interval is told.
    pub(crate) fn origin(&self) -> String {
        format!("{}; {}", self.name, self.source)
    }
}

/// Every known disease. The first is assumed when the user names none.
pub const DISEASES: [Disease; 22] = [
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
        source: "Madewell et al. 2023",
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
    Disease {
        name: "dengue",
        mean: 23.0,
        sd: 8.5,
        source: "after Siraj et al. 2017",
    },
    Disease {
        name: "chikungunya",
        mean: 12.5,
        sd: 4.3,
        source: "Guzzetta et al. 2020",
    },
    Disease {
        name: "zika",
        mean: 20.0,
        sd: 7.4,
        source: "Ferguson et al. 2016",
    },
    Disease {
        name: "cholera",
        mean: 3.7,
        sd: 2.4,
        source: "Phelps et al. 2018",
    },
    Disease {
        name: "rsv",
        mean: 7.5,
        sd: 2.1,
        source: "Vink et al. 2014",
    },
    Disease {
        name: "pertussis",
        mean: 22.8,
        sd: 6.5,
        source: "Vink et al. 2014",
    },
    Disease {
        name: "diphtheria",
        mean: 8.0,
        sd: 4.0,
        source: "as assumed by Matsuyama et al. 2018",
    },
    Disease {
        name: "norovirus",
        mean: 3.65,
        sd: 2.0,
        source: "Heijne et al. 2009",
    },
    Disease {
        name: "hepatitis-a",
        mean: 23.9,
        sd: 20.9,
        source: "Zhang and Lo Iacono 2018",
    },
    Disease {
        name: "mumps",
        mean: 18.0,
        sd: 3.5,
        source: "Vink et al. 2014",
    },
    Disease {
        name: "rubella",
        mean: 18.3,
        sd: 2.0,
        source: "Vink et al. 2014",
    },
    Disease {
        name: "varicella",
        mean: 14.1,
        sd: 2.4,
        source: "Vink et al. 2014",
    },
    Disease {
        name: "marburg",
        mean: 9.0,
        sd: 5.4,
        source: "Ajelli and Merler 2012",
    },
    Disease {
        name: "nipah",
        mean: 12.7,
        sd: 3.0,
        source: "Nikolay et al. 2019",
    },
];

/// A disease's published incubation period, in days.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Incubation {
    pub mean: f64,
    pub sd: f64,
    pub source: &'static str,
}

/// Each by the name of its disease. Where a source gives a log-normal, these are its moments.
const INCUBATIONS: [(&str, f64, f64, &str); 15] = [
    ("covid-19", 5.8, 3.1, "McAloon et al. 2020"),
    ("covid-19-early", 5.6, 2.8, "Linton et al. 2020"),
    ("influenza", 1.5, 0.66, "Lessler et al. 2009"),
    ("measles", 12.8, 2.7, "Lessler et al. 2009"),
    ("ebola", 10.3, 8.2, "WHO Ebola Response Team 2015"),
    ("mpox", 7.6, 4.9, "Charniga et al. 2022"),
    ("sars", 4.8, 3.1, "Lessler et al. 2009"),
    ("mers", 6.0, 3.4, "Assiri et al. 2013"),
    ("dengue", 5.9, 1.6, "Chan and Johansson 2012"),
    ("zika", 6.4, 2.7, "Lessler et al. 2016"),
    ("cholera", 1.8, 1.4, "Azman et al. 2013"),
    ("rsv", 4.5, 1.0, "Lessler et al. 2009"),
    ("norovirus", 1.3, 0.67, "Lee et al. 2013"),
    ("marburg", 7.0, 3.2, "the cases of Pavlin 2014"),
    ("nipah", 9.7, 2.2, "Nikolay et al. 2019"),
];
