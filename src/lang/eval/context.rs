//! What a builtin or an object may ask of the running script.

use std::path::PathBuf;
use std::sync::Arc;

use super::world::World;
use super::{Arg, Error, Result, Span, Value, limits};
use crate::kernel::context::BuildContext;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub(super) world: &'a Arc<World>,
    pub(super) span: Span,
    /// How many calls are under way.
    pub(super) depth: u32,
}

impl Context<'_> {
    /// The call or operator at work.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The greatest distance between a mesh and the exact shape, in mm.
    pub fn tolerance(&self) -> f64 {
        self.build().tolerance()
    }

    /// What geometry needs for any long job.
    pub fn build(&self) -> &BuildContext {
        &self.world.settings.build
    }

    /// Reports something that is likely a mistake. Each place warns once.
    pub fn warn(&self, warning: Error) {
        self.world.warn(warning.at(self.span));
    }

    /// The code at a place, for a hint to repeat.
    pub fn text(&self, span: Span) -> String {
        self.world.text(span)
    }

    pub fn print(&self, line: &str) -> Result<()> {
        self.world.host.print(line);
        self.spend(limits::STEPS_PER_SHAPE + line.len() as u64)
    }

    /// Counts work toward the limit on steps, and fails if that is passed or the run is cancelled.
    pub fn spend(&self, steps: u64) -> Result<()> {
        self.world.spend(steps)
    }

    /// Keeps work that is timed elsewhere out of this call's cost.
    pub fn untimed<T>(&self, work: impl FnOnce() -> T) -> T {
        self.world.timed(None, work)
    }

    /// Reads the file that an argument names, relative to the script in which it is written.
    pub fn read_file(&self, path: Arg) -> Result<(PathBuf, Vec<u8>)> {
        let resolved = self.world.resolve(path.text()?, path.span);
        let bytes = self
            .world
            .read(&resolved, limits::FILE_BYTES)
            .map_err(|error| error.at(path.span))?;
        Ok((resolved, bytes))
    }

    /// A value as `print` shows it: a shape by its summary, which may take evaluating it.
    pub fn show(&self, value: &Value) -> Result<String> {
        match value {
            Value::Object(object) => object.summary(self),
            _ => value.to_bounded_text(),
        }
    }
}
