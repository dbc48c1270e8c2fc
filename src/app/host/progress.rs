//! A spinner for work that takes over a second. It shows only on a terminal, and costs a quick
//! build nothing.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::kernel::context::BuildContext;

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

static SPINNER: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn spinner() -> MutexGuard<'static, Option<ProgressBar>> {
    SPINNER.lock().unwrap_or_else(PoisonError::into_inner)
}

fn message(doing: &str, context: &BuildContext, elapsed: Duration) -> String {
    let step = context.progress().unwrap_or_default().to_string();
    let colon = if step.is_empty() { "" } else { ": " };
    format!("{doing}{colon}{step}, {:.1} s", elapsed.as_secs_f64())
}

/// Runs `work`, and says `doing` meanwhile, with how far the build in `context` is and the time
/// since `started`.
pub fn showing<T>(
    doing: &str,
    context: &BuildContext,
    started: Instant,
    work: impl FnOnce() -> T,
) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (finished, finish) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while finish.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if started.elapsed() >= PATIENCE {
                    let mut spinner = spinner();
                    let bar = spinner.get_or_insert_with(ProgressBar::new_spinner);
                    bar.set_message(message(doing, context, started.elapsed()));
                    bar.tick();
                }
            }
            aside(|| {});
        });
        let _finished = finished;
        context.watched(work)
    })
}

/// Takes the spinner off the screen while something is printed.
pub fn aside(print: impl FnOnce()) {
    let mut spinner = spinner();
    if let Some(bar) = spinner.take() {
        bar.finish_and_clear();
    }
    print();
}
