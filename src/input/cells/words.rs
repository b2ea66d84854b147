//! The words of headers and names, as recognition compares them.

use crate::text::clean;
use unicode_normalization::UnicodeNormalization;

/// What is left of a name once the ways of typing it are set aside: case, spacing, a closing full
/// stop, composed or full-width letters, and damaged characters.
pub fn folded(name: &str) -> String {
    let mut plain = clean(name);
    if !plain.is_ascii() {
        let is_sound = |c: &char| *c != char::REPLACEMENT_CHARACTER;
        plain = plain.nfkc().filter(is_sound).collect();
    }
    plain.trim_end_matches('.').to_lowercase()
}

/// What is left of a name once punctuation and accents are set aside too.
pub fn bare(name: &str) -> String {
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    let is_punctuation = |c: &char| c.is_whitespace() || "-_.,'’`–".contains(*c);
    let mut letters = folded(name);
    if !letters.is_ascii() {
        letters = letters.nfd().collect();
    }
    letters.retain(|c| !is_accent(&c) && !is_punctuation(&c));
    letters
}

/// The lower-case words and numbers of a header, however it is spaced: `dateRep` and `DATE_REP`
/// give `date`, `rep`.
pub fn words(header: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for c in header.chars() {
        if c.is_alphanumeric() {
            let joined = previous.is_alphanumeric()
                && previous.is_numeric() == c.is_numeric()
                && !(previous.is_lowercase() && c.is_uppercase());
            match words.last_mut() {
                Some(word) if joined => word.extend(c.to_lowercase()),
                _ => words.push(c.to_lowercase().collect()),
            }
        } else if c == '%' {
            words.push("percent".into());
        }
        previous = c;
    }
    words
}

/// Whether `word` is one of the space-separated `vocabulary`, where an entry ending in `*` is a
/// prefix. One that starts with `*` too may stand anywhere, for scripts that have no spaces.
pub fn is_in(word: &str, vocabulary: &str) -> bool {
    let fits = |entry: &[u8]| match entry {
        [b'*', part @ .., b'*'] => memchr::memmem::find(word.as_bytes(), part).is_some(),
        [prefix @ .., b'*'] => word.as_bytes().starts_with(prefix),
        whole => whole == word.as_bytes(),
    };
    vocabulary.as_bytes().split(|byte| *byte == b' ').any(fits)
}

/// Whether any word of `text` is in `vocabulary`.
pub fn mentions(text: &str, vocabulary: &str) -> bool {
    words(text).iter().any(|word| is_in(word, vocabulary))
}

/// Whether a cell says that its value is not known.
pub fn is_missing(cell: &str) -> bool {
    const SPELLINGS: [&str; 17] = [
        "", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "-", "--", "–", "—", ".", "..",
        "?", "unknown", "missing",
    ];
    if cell.starts_with(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let cell = cell.trim();
    SPELLINGS
        .iter()
        .any(|spelling| spelling.eq_ignore_ascii_case(cell))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_split_into_words() {
        assert_eq!(
            words("newCasesBy_DATE (7-day %)"),
            ["new", "cases", "by", "date", "7", "day", "percent"]
        );
    }
}
