//! Keeping a fault in one computation from taking the others down.

use crate::text::clean;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs one region's computation, and gives a message in place of a panic.
pub fn contained<T>(compute: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(compute)).map_err(|cause| {
        let cause = cause
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| cause.downcast_ref::<&str>().copied());
        format!(
            "the computation failed ({}). Please report this, with the file",
            clean(cause.unwrap_or("no cause given"))
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_message() {
        assert!(
            contained(|| panic!("index 7 out of range"))
                .is_err_and(|message| message.contains("index 7"))
        );
    }
}
