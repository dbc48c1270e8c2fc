//! How far a build has come, for whoever watches it.

use std::fmt;
use std::sync::Arc;

/// A step is one operation of a solid's tree. Solids are lazy, so more may be planned at any time.
#[derive(Debug, Clone, Default)]
pub struct Progress {
    pub(super) planned: usize,
    pub(super) done: usize,
    /// The steps under way, the latest last.
    pub(super) running: Vec<Running>,
}

#[derive(Debug, Clone)]
pub(super) struct Running {
    pub fingerprint: u64,
    pub name: Arc<str>,
    /// What it has said about its own progress.
    pub stage: Option<String>,
}

/// The step that has been running longest, or nothing if there is none.
impl fmt::Display for Progress {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Some(Running { name, stage, .. }) = self.running.first() else {
            return Ok(());
        };
        let number = self.done + 1;
        write!(out, "step {number} of {}, {name}", self.planned.max(number))?;
        stage.iter().try_for_each(|stage| write!(out, ", {stage}"))
    }
}
