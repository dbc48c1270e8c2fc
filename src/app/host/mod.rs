//! What every program needs to run a script on this machine: its options, the disk, the files
//! that it writes, and what it says on the terminal. It knows none of those programs.

pub mod atomic;
mod disk;
pub mod output;
pub mod progress;
pub mod report;
pub mod script;
mod summary;
mod terminal;
mod timings;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use disk::{Disk, SilentDisk, read_script};
pub use report::Failure;
pub use terminal::{fitted, print_text};

use crate::kernel::geom;
use crate::lang::eval::{Blame, Error, Result};

/// Turns a panic into an error, so that a fault in one build does not end a long session.
pub fn surviving<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let hint = "this is a fault in geo; please report it, with the script";
        Err(geom::Error::fault("geo failed on this input")
            .hint(hint)
            .into())
    })
}

/// An error in how the program was called, not in the script.
pub fn usage(message: impl Into<String>, hint: impl Into<String>) -> Error {
    Error::new(message.into())
        .hint(hint.into())
        .blaming(Blame::Invocation)
}
