//! What every long job is handed: how fine to mesh, whether to stop, and what is already made.
//!
//! The kernel keeps no state of its own, so two builds in one process share only what their
//! callers let them share.

mod cache;
mod progress;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use cache::Cache;
pub use progress::Progress;
use progress::Running;
use rustc_hash::FxHashMap;

use crate::kernel::brep::Brep;
use crate::kernel::geom::{DEFAULT_TOLERANCE, Error, Origin, Result};

/// How long each operation took, without its inputs.
pub type Timings = Vec<(Origin, Duration)>;

/// Clones share one cache, one cancel flag and one record of timings.
#[derive(Clone)]
pub struct BuildContext {
    tolerance: f64,
    /// The fingerprint of the solid that is being made, which warnings are filed under.
    subject: u64,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    cancelled: AtomicBool,
    cache: Mutex<Cache>,
    /// They outlive a build, since the next may find its solids in the cache.
    warnings: Mutex<FxHashMap<u64, Vec<Error>>>,
    /// `None` while nobody asks, so that a long session gathers nothing.
    timings: Mutex<Option<Timings>>,
    /// `None` while nobody watches.
    progress: Mutex<Option<Progress>>,
}

/// A panic in one operation leaves these values whole, so the next may go on with them.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl BuildContext {
    /// With an empty cache.
    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            subject: 0,
            shared: Arc::default(),
        }
    }

    /// The greatest distance between a mesh and the exact shape, in mm.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The same build at another tolerance.
    pub fn with_tolerance(&self, tolerance: f64) -> Self {
        Self {
            tolerance,
            ..self.clone()
        }
    }

    /// The same build, as it starts on the solid with this fingerprint.
    pub fn making(&self, fingerprint: u64) -> Self {
        lock(&self.shared.warnings).remove(&fingerprint);
        Self {
            subject: fingerprint,
            ..self.clone()
        }
    }

    /// Says that the solid being made is likely not what was meant.
    pub fn warn(&self, warning: Error) {
        let mut warnings = lock(&self.shared.warnings);
        warnings.entry(self.subject).or_default().push(warning);
    }

    pub fn has_warnings(&self) -> bool {
        !lock(&self.shared.warnings).is_empty()
    }

    /// What was said when the solid with this fingerprint was last made.
    pub fn warnings_of(&self, fingerprint: u64) -> Vec<Error> {
        let warnings = lock(&self.shared.warnings);
        warnings.get(&fingerprint).cloned().unwrap_or_default()
    }

    /// Makes running and later jobs fail, until [`Self::resume`].
    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn resume(&self) {
        self.shared.cancelled.store(false, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.shared.cancelled.load(Ordering::Relaxed)
    }

    /// Long loops call this now and then.
    pub fn check_cancelled(&self) -> Result<()> {
        if self.is_cancelled() {
            return Err(Error::cancelled());
        }
        Ok(())
    }

    /// The solid with this fingerprint, if it has been made at this tolerance.
    pub fn cached(&self, fingerprint: u64) -> Option<Arc<Brep>> {
        lock(&self.shared.cache).get((fingerprint, self.tolerance.to_bits()))
    }

    pub fn cache(&self, fingerprint: u64, brep: &Arc<Brep>) {
        lock(&self.shared.cache).insert((fingerprint, self.tolerance.to_bits()), brep.clone());
    }

    /// Runs `job`, and tells how long each operation took that it evaluated.
    pub fn timed<T>(&self, job: impl FnOnce() -> T) -> (T, Timings) {
        *lock(&self.shared.timings) = Some(Vec::new());
        let result = job();
        let timings = lock(&self.shared.timings).take();
        (result, timings.unwrap_or_default())
    }

    /// Runs `job`, during which [`Self::progress`] tells how far it is.
    pub fn watched<T>(&self, job: impl FnOnce() -> T) -> T {
        *lock(&self.shared.progress) = Some(Progress::default());
        let result = job();
        *lock(&self.shared.progress) = None;
        result
    }

    pub fn progress(&self) -> Option<Progress> {
        lock(&self.shared.progress).clone()
    }

    /// Adds steps to those that are to be done. They are counted only if someone watches.
    pub fn plan_steps(&self, count: impl FnOnce() -> usize) {
        // A step that evaluates solids of its own, as a hole does its drills, counts as one.
        let is_idle = |progress: &Progress| progress.running.is_empty();
        if lock(&self.shared.progress).as_ref().is_some_and(is_idle) {
            let count = count();
            self.note(|progress| progress.planned = progress.done + count);
        }
    }

    /// Runs the step that makes the solid with this fingerprint.
    pub fn step<T>(&self, fingerprint: u64, name: Arc<str>, job: impl FnOnce() -> T) -> T {
        let own = Running {
            fingerprint,
            name,
            stage: None,
        };
        self.note(|progress| progress.running.push(own));
        let result = job();
        self.note(|progress| {
            progress
                .running
                .retain(|step| step.fingerprint != fingerprint);
            progress.done += usize::from(self.subject == 0);
        });
        result
    }

    /// Says what the step that makes the present solid is doing.
    pub fn tell(&self, stage: impl Into<String>) {
        self.note(|progress| {
            let mut steps = progress.running.iter_mut();
            if let Some(step) = steps.find(|step| step.fingerprint == self.subject) {
                step.stage = Some(stage.into());
            }
        });
    }

    fn note(&self, change: impl FnOnce(&mut Progress)) {
        if let Some(progress) = &mut *lock(&self.shared.progress) {
            change(progress);
        }
    }

    pub fn record_time(&self, origin: Origin, time: Duration) {
        if let Some(timings) = &mut *lock(&self.shared.timings) {
            timings.push((origin, time));
        }
    }
}

impl Default for BuildContext {
    fn default() -> Self {
        Self::new(DEFAULT_TOLERANCE)
    }
}
