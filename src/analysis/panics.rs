//! Keeping a fault in one computation from taking the others down.

use crate::text::clean;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs one region's computation, and gives a message in place of a panic.
pub fn catch_panic<T>(compute: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(compute)).map_err(|panic| {
        let cause = clean(cause_of(&*panic));
        format!("the computation failed ({cause}). Please report this, with the file")
    })
}

fn cause_of(panic: &(dyn Any + Send)) -> &str {
    if let Some(formatted) = panic.downcast_ref::<String>() {
        return formatted;
    }
    let literal = panic.downcast_ref::<&str>();
    literal.copied().unwrap_or("no cause given")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_message() {
        assert!(
            catch_panic(|| panic!("index 7 out of range"))
                .is_err_and(|message| message.contains("index 7"))
        );
    }
}
