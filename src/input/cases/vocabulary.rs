//! The words by which columns and regions are recognised. An entry that ends in `*` is a prefix.

/// A date.
pub const DATE: &str = "date* day time timestamp onset datum meldedatum fecha jour data dia día dt ds t period";

/// Dates that belong to the file and not to its cases.
pub const OTHER_DATE: &str =
    "update* modified publish* extract* download* birth dob death outcome recover* discharge* hospital* admission";

/// A date on which a case fell ill.
pub const ONSET: &str = "onset* symptom* sintomas síntomas sintomi symptômes erkrankungsdatum erkrankungsbeginn";

/// A date on which a case became known.
pub const REPORT_DATE: &str = "report* confirm* notif* meldedatum received entry entered";

/// The date of an edition of a file.
pub const EDITION: &str = "asof edition issue issued vintage version snapshot datenstand";

/// Cases.
pub const CASES: &str = "case cases newcases totalcases confirmed totalconfirmed dailyconfirmed positive positives \
                         infections infected notifications notified diagnosed diagnoses onsets fälle faelle fall \
                         fallzahl casos confirmados positivos cas casi positivi gevallen";

/// A count of something unnamed.
pub const COUNT: &str =
    "count counts incidence n i value number new daily total cumulative cum reported observed confirm anzahl local";

/// Words that change nothing about what a count is.
pub const PLAIN: &str =
    "of the by lab laboratory covid 19 sars cov 2 no num nb all week weekly day date report specimen onset publish";

/// Counts of anything but cases, and figures that are no counts.
pub const NOT_CASES: &str = "death* dead died deceased fatal* mortal* recover* cured discharge* test tests tested \
                             testing samples negative* active current* hosp* admi* icu ventil* vaccin* dose* rate* \
                             ratio per percent* pct proportion share 100 100000 million capita smooth* avg average \
                             mean median rolling moving ma 7 14 28 previous* prev revis* pop population lat latitude \
                             long lon lng longitude age year month imported todesfälle inzidenz tage fallecidos \
                             muertes deces décès deceduti obitos óbitos";

/// Names of rows that count something other than cases.
pub const OTHER_MEASURES: &str = "deaths death deceased recovered recoveries tests tested hospitalised hospitalized";

/// New cases.
pub const DAILY: &str = "new newcases newly daily dailyconfirmed incident incidence increase increment today weekly \
                         neu neue nuevos nuovi nouveaux novos";

/// All cases so far, beyond doubt.
pub const CUMULATIVE: &str = "cum cumul* accum* acumul* kumul* running todate";

/// All cases so far, or perhaps the total of one day.
pub const TOTAL: &str = "total* tot gesamt";

/// Kinds of region, from the largest to the smallest.
pub const LEVELS: [&str; 6] = [
    "country countries nation land pais país pays",
    "region regions regione región",
    "state states province provinces provincia prefecture territory canton oblast governorate bundesland estado",
    "division department departement departamento zone",
    "district districts county counties kreis landkreis lga borough municipality municipio authority board admin adm",
    "city town ward block taluk tehsil subdistrict village parish commune",
];

/// A region of no stated kind.
pub const PLACE: &str = "location area place jurisdiction geography locality entity site facility";

/// A column that tells which kind of region a row is.
pub const LEVEL_OF_REGION: &str = "type level tier kind granularity";

/// Names that a file gives to its own total.
pub const TOTAL_NAMES: &str =
    "total* all overall world global worldwide national nationwide statewide countrywide sum gesamt insgesamt";

/// Words that may stand beside one of [`TOTAL_NAMES`].
pub const BESIDE_TOTAL: &str = "grand sub state states country countries district districts region regions area areas \
                                province provinces county counties cases of the age ages group groups sexes";

/// Regions that hold whole countries.
pub const CONTINENTS: [&str; 7] =
    ["africa", "asia", "europe", "european union", "north america", "south america", "oceania"];
