//! Weighing whole readings of a case file.
//!
//! Wherever a file can be read in several ways, a stage raises a question, and gives each answer a
//! penalty. The answers are followed in order of their penalties so far (uniform-cost search). A reading
//! that comes through is then judged as a whole. It is taken unasked only if it clearly wins.

use super::file::CaseFile;
use super::options::CaseOptions;
use super::scan::ScanCache;
use super::series::first_usable;
use super::summary::ReadingSummary;
use crate::input::choice::{Answer, Choice, MUST_ASK, Offer, Penalty, typed};
use crate::input::columns::Columns;
use crate::input::table::{Table, TableOptions, parse_table};
use crate::input::{InputError, Result};

/// A reading clearly wins if every other with other results has a penalty this much higher.
const CLEAR_LEAD: Penalty = 25;

/// No more readings than this are offered.
const MOST_OFFERS: usize = 3;

/// No more are tried than this, nor once so many bytes have been gone through.
const MOST_TRIALS: usize = 60;
const MOST_BYTES: usize = 2 << 30;

/// Some answers, and the questions that led to them.
#[derive(Debug, Clone, Default)]
pub struct Guesses {
    pub choices: Vec<Choice>,
    pub questions: Vec<InputError>,
    penalty: Penalty,
    /// Whether any is one that only the user can vouch for.
    must_ask: bool,
}

impl Guesses {
    fn and(&self, question: &InputError, answer: &Answer) -> Self {
        let mut more = self.clone();
        more.choices.extend(answer.choices.iter().cloned());
        more.questions.push(question.clone());
        more.penalty += answer.penalty;
        more.must_ask |= answer.penalty >= MUST_ASK;
        more
    }
}

/// A reading that came through.
struct Candidate {
    guesses: Guesses,
    summary: ReadingSummary,
}

/// The best readings of a file.
#[derive(Debug)]
pub struct AmbiguityResolver {
    /// The answers of the best, or of the likeliest if none came through.
    pub guesses: Guesses,
    /// The file of each disease under those, or the fault that no choice settles.
    pub outcome: Result<Vec<CaseFile>>,
    /// The best that differ in their results, best first. Empty if one clearly wins.
    pub offers: Vec<Offer>,
}

/// A file's table under some options, which is parsed again only when those change.
struct ParsedTable<'a> {
    bytes: &'a [u8],
    parsed: Option<(TableOptions, Table<'a>, Columns)>,
    bytes_read: usize,
    cache: Option<&'a mut ScanCache>,
}

impl ParsedTable<'_> {
    fn read(&mut self, format: &TableOptions, options: &CaseOptions) -> Result<Vec<CaseFile>> {
        let is_same = |(before, ..): &(TableOptions, _, _)| {
            (&before.sheet, before.header_row) == (&format.sheet, format.header_row)
        };
        let (_, table, columns) = match self.parsed.take().filter(is_same) {
            Some(parsed) => self.parsed.insert(parsed),
            None => {
                let table = parse_table(self.bytes, format)?;
                let columns = Columns::new(&table);
                self.parsed.insert((format.clone(), table, columns))
            }
        };
        self.bytes_read += table.bytes();
        CaseFile::read(table, columns, format, options, self.cache.as_deref_mut())
    }
}

impl AmbiguityResolver {
    /// Those of the file in `bytes` that agree with what the user has settled.
    pub fn weigh(bytes: &[u8], format: &TableOptions, options: &CaseOptions) -> Self {
        Self::weigh_with(bytes, format, options, None)
    }

    /// The same, sooner where the `cache` has seen the file's start.
    pub fn weigh_with(
        bytes: &[u8],
        format: &TableOptions,
        options: &CaseOptions,
        cache: Option<&mut ScanCache>,
    ) -> Self {
        let mut source = ParsedTable {
            cache,
            bytes,
            parsed: None,
            bytes_read: 0,
        };
        let mut waiting = vec![Guesses::default()];
        let mut found: Vec<Candidate> = Vec::new();
        let mut best_files = None;
        let mut dead_end = None;
        for _ in 0..MOST_TRIALS {
            waiting.sort_by_key(|guesses| guesses.penalty);
            let is_worth_trying = |next: &Guesses| {
                let is_near = found
                    .first()
                    .is_none_or(|best| next.penalty < best.guesses.penalty + CLEAR_LEAD);
                let has_room = found
                    .get(MOST_OFFERS - 1)
                    .is_none_or(|last| next.penalty < last.guesses.penalty);
                is_near && has_room
            };
            if !waiting.first().is_some_and(is_worth_trying) || source.bytes_read > MOST_BYTES {
                break;
            }
            let mut guesses = waiting.remove(0);
            let (mut format, mut options) = (format.clone(), options.clone());
            options.choose(&mut format, &guesses.choices);
            let question = match source.read(&format, &options) {
                Ok(files) if guesses.choices.is_empty() => {
                    return Self {
                        guesses,
                        outcome: Ok(files),
                        offers: Vec::new(),
                    };
                }
                Ok(files) => match first_usable(&files, options.as_of) {
                    Ok(_) => {
                        let summary = CaseFile::summary(&files);
                        guesses.penalty += summary.penalty;
                        guesses.must_ask |= summary.penalty >= MUST_ASK;
                        if rank(Candidate { guesses, summary }, &mut found) == Some(0) {
                            best_files = Some(files);
                        }
                        continue;
                    }
                    Err(refusal) => refusal,
                },
                Err(question) => question,
            };
            let given = options.choices(&format);
            let is_open = |answer: &&Answer| {
                !answer
                    .choices
                    .iter()
                    .any(|choice| given.iter().any(|earlier| earlier.rules_out(choice)))
            };
            let open: Vec<&Answer> = question.sequel().answers.iter().filter(is_open).collect();
            waiting.extend(open.iter().map(|answer| guesses.and(&question, answer)));
            if open.is_empty() && dead_end.is_none() {
                dead_end = Some((guesses, question));
            }
        }
        match best_files {
            Some(files) => Self::among(found, files),
            None => {
                let too_many = || {
                    (
                        Guesses::default(),
                        InputError::new(
                            "the file can be read in too many ways. Give --date-col and --count-col",
                        ),
                    )
                };
                let (guesses, fault) = dead_end.unwrap_or_else(too_many);
                Self {
                    guesses,
                    outcome: Err(fault),
                    offers: Vec::new(),
                }
            }
        }
    }

    /// Those that were `found`, of which the first gave these `files`.
    fn among(mut found: Vec<Candidate>, files: Vec<CaseFile>) -> Self {
        let best = found[0].guesses.clone();
        found.retain(|other| other.guesses.penalty < best.penalty + CLEAR_LEAD);
        let is_clear = found.len() == 1 && !best.must_ask;
        let offer = |Candidate { guesses, summary }| Offer {
            choices: guesses.choices,
            summary: summary.to_string(),
        };
        let offered = found
            .into_iter()
            .take(if is_clear { 0 } else { MOST_OFFERS });
        Self {
            guesses: best,
            outcome: Ok(files),
            offers: offered.map(offer).collect(),
        }
    }

    /// The file, if one reading clearly wins and has one disease.
    pub fn into_file(self) -> Result<CaseFile> {
        let only = <[CaseFile; 1]>::try_from(self.into_files()?);
        let several =
            "the file has several diseases, which are never added up. Keep the rows of one";
        only.map(|[file]| file)
            .map_err(|_| InputError::new(several))
    }

    /// The file of each disease, if one reading clearly wins. Otherwise the first question, with the
    /// offers.
    pub fn into_files(self) -> Result<Vec<CaseFile>> {
        let Guesses {
            choices,
            mut questions,
            ..
        } = self.guesses;
        match self.outcome {
            Ok(mut files) if self.offers.is_empty() => {
                for file in files.iter_mut().filter(|_| !choices.is_empty()) {
                    file.notes_mut().info(format!(
                        "Read as with {}, which fits far the best.",
                        typed(&choices)
                    ));
                    file.guesses.clone_from(&choices);
                }
                return Ok(files);
            }
            Ok(_) => {}
            Err(fault) => questions.push(fault),
        }
        let first = questions.remove(0);
        Err(first.offering(questions, self.offers))
    }
}

/// Puts `new` in its place among those `found`, and gives that. Of two with the same results, only
/// the better stays.
fn rank(new: Candidate, found: &mut Vec<Candidate>) -> Option<usize> {
    let place = found.partition_point(|other| other.guesses.penalty <= new.guesses.penalty);
    let is_twin = |other: &Candidate| other.summary.has_results_of(&new.summary);
    if found[..place].iter().any(is_twin) {
        return None;
    }
    found.retain(|other| !is_twin(other));
    found.insert(place, new);
    Some(place)
}
