//! Text for people: users' own made safe to show, and lists and numbers as messages write them.

/// `text` without escape sequences, control characters or direction overrides, and with single
/// spaces.
pub fn clean(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return text.into();
    }
    let mut cleaned = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            // A control sequence runs to its first letter; a command string runs to a bell or the
            // next escape.
            '\u{9b}' => _ = chars.find(|c| ('@'..='~').contains(c)),
            '\u{1b}' => match chars.next() {
                Some('[') => _ = chars.find(|c| ('@'..='~').contains(c)),
                Some(']' | 'P' | '_' | '^') => {
                    while chars
                        .next_if(|c| !matches!(c, '\u{7}' | '\u{1b}'))
                        .is_some()
                    {}
                }
                _ => {}
            },
            c if c.is_whitespace() && !cleaned.is_empty() && !cleaned.ends_with(' ') => {
                cleaned.push(' ')
            }
            '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' | '\u{2060}'
            | '\u{ad}' => {}
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {}
            c if c.is_control() || c.is_whitespace() => {}
            c => cleaned.push(c),
        }
    }
    cleaned.truncate(cleaned.trim_end().len());
    cleaned
}

/// A user's value in quotes, cleaned and cut to a length that suits a message.
pub fn quoted(value: &str) -> String {
    let cleaned = clean(&value.chars().take(200).collect::<String>());
    match cleaned.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}...\"", &cleaned[..end]),
        None => format!("\"{cleaned}\""),
    }
}

/// `text`, after the name of its `disease` if it has one.
pub fn of_disease(disease: Option<&str>, text: &str) -> String {
    match disease {
        Some(disease) => format!("{disease}: {text}"),
        None => text.into(),
    }
}

/// `text` with a capital first letter.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// The first `most` of `items` with commas between, and how many more there are.
pub fn listed<T: std::fmt::Display>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown = items
        .by_ref()
        .take(most)
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {} more", grouped(more as f64)),
    }
}

/// `value` to the nearest whole number, with commas between thousands.
pub fn grouped(value: f64) -> String {
    let size = value.abs().round();
    // Writing a whole number is several times faster.
    let digits = if size < u64::MAX as f64 {
        (size as u64).to_string()
    } else {
        format!("{size:.0}")
    };
    let mut text = String::from(if value.round() < 0.0 { "-" } else { "" });
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// The decimals that give `value` three significant digits, up to six.
pub fn decimals_for(value: f64) -> usize {
    if value == 0.0 {
        return 0;
    }
    (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize
}

/// `value` to three significant digits, or to the nearest whole number where that has more.
pub fn significant(value: f64) -> String {
    match decimals_for(value) {
        0 => grouped(value),
        decimals => format!("{value:.decimals$}"),
    }
}

/// "1 row" or "2 rows".
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count as f64),
        if count == 1 { "" } else { "s" }
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escape_sequences_and_overrides_are_removed_whole() {
        assert_eq!(
            clean(" \u{1b}[31mRed\u{1b}]0;title\u{7}\u{202e} \t hills\u{9b}2J\n"),
            "Red hills"
        );
        assert_eq!(clean("जोधपुर 東京"), "जोधपुर 東京");
    }
}
