//! Users' text: making it safe to show, splitting headers into words, and quoting it in messages.

use unicode_normalization::UnicodeNormalization;

/// `text` without escape sequences, control characters or direction overrides, and with single spaces.
pub fn clean(text: &str) -> String {
    let mut cleaned = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            // A control sequence runs to its first letter; a command string runs to a bell or the next escape.
            '\u{9b}' => _ = chars.find(|c| ('@'..='~').contains(c)),
            '\u{1b}' => match chars.next() {
                Some('[') => _ = chars.find(|c| ('@'..='~').contains(c)),
                Some(']' | 'P' | '_' | '^') => while chars.next_if(|c| !matches!(c, '\u{7}' | '\u{1b}')).is_some() {},
                _ => {}
            },
            c if c.is_whitespace() && !cleaned.is_empty() && !cleaned.ends_with(' ') => cleaned.push(' '),
            '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' | '\u{2060}' | '\u{ad}' => {}
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {}
            c if c.is_control() || c.is_whitespace() => {}
            c => cleaned.push(c),
        }
    }
    cleaned.truncate(cleaned.trim_end().len());
    cleaned
}

/// What is left of a name once the ways of typing it are set aside: case, spacing, a closing full stop,
/// composed or full-width letters, and damaged characters.
pub fn folded(name: &str) -> String {
    let plain: String = clean(name).nfkc().filter(|c| *c != char::REPLACEMENT_CHARACTER).collect();
    plain.trim_end_matches('.').to_lowercase()
}

/// The lower-case words and numbers of a header, however it is spaced: `dateRep` and `DATE_REP` give `date`, `rep`.
pub fn words(header: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for c in header.chars() {
        if c.is_alphanumeric() {
            let joined = previous.is_alphanumeric()
                && previous.is_numeric() == c.is_numeric()
                && !(previous.is_lowercase() && c.is_uppercase());
            match words.last_mut().filter(|_| joined) {
                Some(word) => word.extend(c.to_lowercase()),
                None => words.push(c.to_lowercase().collect()),
            }
        } else if c == '%' {
            words.push("percent".into());
        }
        previous = c;
    }
    words
}

/// Whether `word` is one of the space-separated `vocabulary`, where an entry ending in `*` is a prefix.
pub fn is_in(word: &str, vocabulary: &str) -> bool {
    let fits = |entry: &[u8]| match entry {
        [prefix @ .., b'*'] => word.as_bytes().starts_with(prefix),
        whole => whole == word.as_bytes(),
    };
    vocabulary.as_bytes().split(|byte| *byte == b' ').any(fits)
}

/// Whether a cell says that its value is not known.
pub fn is_missing(cell: &str) -> bool {
    const SPELLINGS: [&str; 17] = [
        "", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "-", "--", "–", "—", ".", "..", "?", "unknown",
        "missing",
    ];
    let cell = cell.trim();
    SPELLINGS.iter().any(|spelling| spelling.eq_ignore_ascii_case(cell))
}

/// A user's value in quotes, cleaned and cut to a length that suits a message.
pub fn quoted(value: &str) -> String {
    let cleaned = clean(&value.chars().take(200).collect::<String>());
    match cleaned.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}...\"", &cleaned[..end]),
        None => format!("\"{cleaned}\""),
    }
}

/// The first `most` of `items` with commas between, and how many more there are.
pub fn listed<T: std::fmt::Display>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(most).map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {} more", grouped(more as f64)),
    }
}

/// `value` to the nearest whole number, with commas between thousands.
pub fn grouped(value: f64) -> String {
    let digits = format!("{:.0}", value.abs().round());
    let mut text = String::from(if value.round() < 0.0 { "-" } else { "" });
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// "1 row" or "2 rows".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as f64), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escape_sequences_and_overrides_are_removed_whole() {
        assert_eq!(clean(" \u{1b}[31mRed\u{1b}]0;title\u{7}\u{202e} \t hills\u{9b}2J\n"), "Red hills");
        assert_eq!(clean("जोधपुर 東京"), "जोधपुर 東京");
    }

    #[test]
    fn headers_split_into_words() {
        assert_eq!(words("newCasesBy_DATE (7-day %)"), ["new", "cases", "by", "date", "7", "day", "percent"]);
    }
}
