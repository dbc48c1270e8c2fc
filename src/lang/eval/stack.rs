//! Room for deep recursion, and a check that refuses a call before the room runs out.

use std::cell::Cell;

const DEEP_STACK: usize = 256 << 20;
/// What calls may use of it; the rest is for one long expression, or for the kernel.
const DEEP_BUDGET: usize = 160 << 20;
/// What calls may use of a thread that someone else started.
const SHALLOW_BUDGET: usize = 768 << 10;

thread_local! {
    /// The address that calls on this thread must stay above; 0 until it is known.
    static FLOOR: Cell<usize> = const { Cell::new(0) };
    static IS_DEEP: Cell<bool> = const { Cell::new(false) };
}

#[inline(always)]
fn height() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

/// Runs `work` on a stack deep enough for any script within the limits: this thread's, if it is one
/// such already.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if IS_DEEP.get() {
        return work();
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(DEEP_STACK)
            .spawn_scoped(scope, || {
                IS_DEEP.set(true);
                FLOOR.set(height().saturating_sub(DEEP_BUDGET));
                work()
            });
        thread
            .expect("a thread can be started")
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

#[inline]
pub(super) fn is_exhausted() -> bool {
    if FLOOR.get() == 0 {
        FLOOR.set(height().saturating_sub(SHALLOW_BUDGET));
    }
    height() < FLOOR.get()
}
