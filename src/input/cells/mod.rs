//! What a single cell may hold: a date, a number, a hidden count or words. Nothing here knows of
//! tables.
//!
//! | File | Job |
//! |---|---|
//! | [`words`] | The words of headers and names |
//! | `hidden` | Small counts that a publisher hides |
//! | [`numbers`] | Numbers, under either decimal mark |
//! | [`dates`] | Days, weeks and ranges of them |

pub mod dates;
mod hidden;
pub mod numbers;
pub mod words;

/// A cell without the padding and quotes that the csv crate leaves: `, "a"` and Excel's `="a"`.
#[inline]
pub fn unwrap_cell(cell: &str) -> &str {
    let is_plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_alphanumeric);
    if is_plain(cell.as_bytes().first()) && is_plain(cell.as_bytes().last()) {
        return cell;
    }
    unwrap_padded(cell)
}

fn unwrap_padded(cell: &str) -> &str {
    let cell = cell.trim();
    let Some(rest) = cell.strip_suffix('"') else {
        return cell;
    };
    let inner = rest.strip_prefix('"').or_else(|| rest.strip_prefix("=\""));
    inner.unwrap_or(cell)
}
