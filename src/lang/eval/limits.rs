//! What a script may use. Each limit is far above real use, and is stated in `docs/limits.md`.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Error;

/// Turns of loops and calls in one run. Text and shapes cost steps too, which bounds their memory.
pub const STEPS: u64 = 100_000_000;
/// What making one shape costs in steps.
pub const STEPS_PER_SHAPE: u64 = 100;
/// Calls within calls.
pub const CALL_DEPTH: u32 = 10_000;
/// Items in a list or record, those of nested ones included.
pub const LIST_ITEMS: usize = 10_000_000;
/// The memory of all lists and records that exist at one time.
pub const VALUE_BYTES: usize = 768 << 20;
/// Lists, records and functions within each other.
pub const VALUE_DEPTH: u32 = 1_000;
/// Bytes in a text.
pub const TEXT_BYTES: usize = 10_000_000;
/// Bytes in a file that a script imports.
pub const FILE_BYTES: usize = 512 << 20;
/// Modules that use modules.
pub const MODULE_DEPTH: usize = 64;
/// The largest length or coordinate, in mm.
pub const LENGTH: f64 = 1e9;
/// The smallest size, in mm.
pub const SMALLEST_SIZE: f64 = 1e-9;

static BYTES_HELD: AtomicUsize = AtomicUsize::new(0);

/// Memory that counts toward [`VALUE_BYTES`] until this is dropped.
pub(super) struct Held(usize);

impl Held {
    #[inline]
    pub fn new(bytes: usize) -> Self {
        BYTES_HELD.fetch_add(bytes, Ordering::Relaxed);
        Self(bytes)
    }

    #[inline]
    pub fn check() -> Result<(), Error> {
        if BYTES_HELD.load(Ordering::Relaxed) > VALUE_BYTES {
            return Err(Error::new(format!(
                "the script's lists take more than the limit of {} MB",
                VALUE_BYTES >> 20
            ))
            .hint("keep fewer long lists at one time"));
        }
        Ok(())
    }
}

impl Drop for Held {
    #[inline]
    fn drop(&mut self) {
        BYTES_HELD.fetch_sub(self.0, Ordering::Relaxed);
    }
}

/// Refuses a list of `count` items before it is made.
pub fn check_items(count: f64) -> Result<(), Error> {
    if count > LIST_ITEMS as f64 {
        let count = super::format_number(count);
        return Err(Error::new(format!(
            "this list would hold {count} items, more than the limit of {LIST_ITEMS}"
        ))
        .hint(
            "the items of nested lists count too; make fewer, or look for a list that grows \
             without end",
        ));
    }
    Ok(())
}

pub(super) fn check_text(bytes: usize) -> Result<(), Error> {
    if bytes > TEXT_BYTES {
        return Err(Error::new(format!(
            "this text would be longer than the limit of {TEXT_BYTES} bytes"
        ))
        .hint("look for a text that grows without end"));
    }
    Ok(())
}

pub(super) fn too_many_steps() -> Error {
    Error::new(format!(
        "the script took more than the limit of {STEPS} steps"
    ))
    .hint("look for a loop whose condition never becomes false")
}

pub(super) fn too_many_calls() -> Error {
    Error::new(format!(
        "calls are nested too deep: the limit is {CALL_DEPTH}"
    ))
    .hint("a function that calls itself needs a case in which it stops")
}

pub(super) fn too_deep_a_value() -> Error {
    Error::new(format!(
        "this value is nested deeper than the limit of {VALUE_DEPTH}"
    ))
    .hint("to add an item to a list, write `concat(list, [item])`")
}
