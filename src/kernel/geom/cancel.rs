//! One flag that stops every long job in the process.

use std::sync::atomic::{AtomicBool, Ordering};

use super::{Error, Result};

static CANCELLED: AtomicBool = AtomicBool::new(false);

/// Makes running and later jobs fail, until [`clear_cancel`].
pub fn cancel() {
    CANCELLED.store(true, Ordering::Relaxed);
}

pub fn clear_cancel() {
    CANCELLED.store(false, Ordering::Relaxed);
}

pub fn is_cancelled() -> bool {
    CANCELLED.load(Ordering::Relaxed)
}

/// Long loops call this now and then.
pub fn check_cancelled() -> Result<()> {
    if is_cancelled() {
        Err(Error {
            cancelled: true,
            ..Error::new("interrupted")
        })
    } else {
        Ok(())
    }
}
