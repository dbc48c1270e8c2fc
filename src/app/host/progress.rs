//! A spinner for work that takes over a second. It shows only on a terminal, and costs a quick
//! build nothing.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

const PATIENCE: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

static SPINNER: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn spinner() -> MutexGuard<'static, Option<ProgressBar>> {
    SPINNER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work`, and says `doing` meanwhile, with the time since `started`.
pub fn showing<T>(doing: &str, started: Instant, work: impl FnOnce() -> T) -> T {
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
                    bar.set_message(format!("{doing}, {:.1} s", started.elapsed().as_secs_f64()));
                    bar.tick();
                }
            }
            aside(|| {});
        });
        let _finished = finished;
        work()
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
