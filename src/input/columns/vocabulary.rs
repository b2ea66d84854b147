//! The words by which columns and regions are recognised. An entry that ends in `*` is a prefix,
//! and one between two may stand anywhere in a word.

use crate::input::cells::words::{is_in, words};

/// A date.
pub const DATE: &str = "date* day time timestamp onset datum meldedatum fecha jour data dia día \
                        dt ds t period tarih tanggal dato päivä дата *日期* 日付 *年月日* *날짜*";

/// A year.
pub const YEAR: &str =
    "year yr epiyear jahr año ano anio anyo année annee anno jaar rok år yıl tahun год 年";

/// A month, and a day of one.
pub const MONTH: &str = "month months mon mth mm monat mes mês mois mese maand bulan месяц 月";
pub const DAY: &str = "day dd tag dia día jour giorno dag hari день 日";

/// The first day of a period, and its last.
pub const START: &str = "start* begin* commenc* from sdate ini inicio início debut début";
pub const END: &str = "end* edate fin fim";

/// Periods that R_t can be estimated from, and those that it cannot.
pub const SHORT_PERIODS: &str = "day daily week weekly";
pub const LONG_PERIODS: &str = "month monthly quarter quarterly year yearly annual";

/// Dates that belong to the file and not to its cases.
pub const OTHER_DATE: &str = "update* modified publish* extract* download* birth dob death \
                              outcome recover* discharge* hospital* admission";

/// A date on which a case fell ill.
pub const ONSET: &str = "onset* symptom* sintomas síntomas sintomi symptômes erkrankungsdatum \
                         erkrankungsbeginn *發病* *发病* *発症*";

/// A date on which a case became known.
pub const REPORT_DATE: &str =
    "report* confirm* notif* meldedatum received entry entered *通報* *报告* *報告*";

/// The date of an edition of a file.
pub const EDITION: &str = "asof edition issue issued vintage version snapshot datenstand";

/// Cases.
pub const CASES: &str = "case cases newcases totalcases confirmed totalconfirmed dailyconfirmed \
                         positive positives infections infected notifications notified diagnosed \
                         diagnoses onsets fälle faelle fall fallzahl casos confirmados positivos \
                         cas casi positivi gevallen conf detections nakažen* nakazen* \
                         przypadk* zakaże* vaka* kasus tilfælde tilfeller cazuri esetek \
                         случа* *病例* *感染者* *陽性者* *확진*";

/// A count of something unnamed.
pub const COUNT: &str = "count counts incidence n i value number new daily total cumulative cum \
                         reported observed confirm anzahl local cantidad nombre aantal antal";

/// Words that change nothing about what a count is.
pub const PLAIN: &str = "of the by lab laboratory covid 19 sars cov 2 no num nb all week weekly \
                         day date report metric obs specimen onset publish";

/// Counts of anything but cases, and figures that are no counts.
pub const NOT_CASES: &str = "death* dead died deceased fatal* mortal* recover* cured discharge* \
                             test tests tested testing samples negative* active current* hosp* \
                             admi* icu ventil* vaccin* dose* rate* ratio per percent* pct \
                             proportion share 100 100000 million capita smooth* avg average mean \
                             median rolling moving ma 7 14 28 previous* prev revis* pop \
                             population lat latitude long lon lng longitude age year month \
                             imported todesfälle inzidenz tage fallecidos muertes deces décès \
                             deceduti obitos óbitos est min max lower upper low up defunc* falleci* morti \
                             morts overleden umrt* úmrt* zgony vefat* tamponi pruebas testes \
                             testu testy getestet guariti curados recuperados genesen* \
                             vylecen* vyléčen* *死者* *死亡* *検査* *사망*";

/// Percentages, rates and concentrations.
pub const RATE: &str = "rate* ratio percent* pct perc proportion share positivity 100k 100000 \
                        capita million inzidenz* tasa taxa taux copies concentration* conc gc \
                        viruslast wval";

/// Headers that do not say what a rate is of.
pub const UNNAMED_MEASURE: &str = "case cases count counts value values n obs observed observation";

/// Moving averages and sums.
pub const MOVING: &str = "smooth* rolling moving avg average ma 7day 7d 14day 14d ma7";

/// Names of rows that count something other than cases.
pub const OTHER_MEASURES: &str =
    "deaths death deceased recovered recoveries tests tested hospitalised hospitalized";

/// Headers that speak of a kind of case or a circumstance, and so name no place.
pub const NOT_PLACES: &str = "male* female* men women sex suspect* probable possible local* \
                              symptom* asymptom* mild severe critical child* adult* contact* \
                              temp* rain* humid* sort rank";

/// Places that are not where a case is counted.
pub const OTHER_PLACE: &str =
    "population pop travel* origin exposure infect* birth *感染* *コード*";

/// A column that says which disease a row is about.
pub const DISEASE: &str = "disease* pathogen* virus condition organism syndrome illness label \
                           topic section enfermedad* evento doença* agravo maladie* krankheit* \
                           erreger malattia penyakit *疾病* *病名*";

/// A column that says what a row counts.
pub const MEASURE: &str = "metric measure indicator variable outcome series unit";

/// A column that splits cases into groups that add up.
pub const STRATUM: &str =
    "sex gender age agegr* altersgruppe geschlecht sexo sexe edad idade faixa eta età leeftijd*";

/// A person's age.
pub const AGE: &str =
    "age alter edad idade âge eta età leeftijd vek věk wiek yaş umur usia *年齢* *年齡* *年龄*";

/// What cells say of a person's sex, of what became of them, and of where they were infected.
pub const SEXES: &str = "m f male female man woman w h männlich weiblich masculino femenino \
                         feminino hombre mujer homme femme 男* 女*";
pub const OUTCOMES: &str = "released discharged isolated deceased dead died death alive recovered \
                            recover hospitalised hospitalized fallecido recuperado óbito cura";
pub const IMPORTED: &str = "imported importado importé importiert abroad overseas";
pub const LOCAL: &str = "local locally domestic autochthonous autóctono indigenous";

/// A column that says whether a case is one, and its words for those that are not.
pub const STATUS: &str = "status classification classif* definition def";
pub const NO_CASE: &str =
    "discard* negative excluded ruled not non omit* duplicate* rejected descartad* invalid";

/// Its words for those that may yet prove to be.
pub const UNDECIDED: &str = "classified unclassified pending yet investigat* known";

/// New cases.
pub const DAILY: &str = "new newcases newly daily dailyconfirmed incident incidence increase \
                         increment today weekly neu neue nuevos nuovi nouveaux novos *日ごと* \
                         *新規* *新增*";

/// All cases so far, beyond doubt.
pub const CUMULATIVE: &str = "cum cumul* accum* acumul* kumul* running todate *累計* *累计*";

/// All cases so far, or perhaps the total of one day.
pub const TOTAL: &str = "total* tot gesamt";

/// Kinds of region, from the largest to the smallest.
pub const LEVELS: [&str; 6] = [
    "country countries nation land pais país pays",
    "region regions regione región reg ccaa",
    "state states province provinces provincia prefecture territory canton oblast governorate \
     bundesland estado *縣市* *都道府県*",
    "division department departement departamento zone",
    "district districts county counties kreis landkreis lga borough municipality municipio \
     authority board admin adm município distrito comuna gemeente kommune powiat okres *鄉鎮*",
    "city town ward block taluk tehsil subdistrict village parish commune",
];

/// A region of no stated kind.
pub const PLACE: &str = "location area place jurisdiction geography locality entity site facility \
                         organisationunit orgunit sheet";

/// A column that tells which kind of region a row is.
pub const LEVEL_OF_REGION: &str = "type level tier kind granularity";

/// Names that a file gives to its own total.
pub const TOTAL_NAMES: &str = "total* all overall world global worldwide national nationwide \
                               statewide countrywide sum gesamt insgesamt totaal totale totalt celkem \
                               razem toplam jumlah всего 総数 合計 全国 總計 \
                               总计";

/// Words that may stand beside one of [`TOTAL_NAMES`].
pub const BESIDE_TOTAL: &str = "grand sub state states country countries district districts \
                                region regions area areas province provinces county counties \
                                cases of the age ages group groups sexes";

/// Regions that hold whole countries.
pub const CONTINENTS: [&str; 7] = [
    "africa",
    "asia",
    "europe",
    "european union",
    "north america",
    "south america",
    "oceania",
];

/// Whether `name` is one that a file gives to its own total.
pub fn is_total_name(name: &str) -> bool {
    let words = words(name);
    words.iter().any(|word| is_in(word, TOTAL_NAMES))
        && words
            .iter()
            .all(|word| is_in(word, TOTAL_NAMES) || is_in(word, BESIDE_TOTAL))
}
