//! The library's public face. What is here is promised for good, so it shows no type of another
//! module or of another crate, and whatever may grow is `#[non_exhaustive]`.

mod diagnostic;
mod model;
mod script;
#[cfg(test)]
mod tests;

pub use diagnostic::{Diagnostic, DiagnosticKind, Span};
pub use model::{Measures, Mesh, Model, Part, PartKind};
pub use script::{Parameter, Script};

use crate::app::host::surviving;
use crate::lang::eval::{self, with_deep_stack};

/// The caller's thread may have a small stack, and the caller should never see our panics.
fn guarded<T: Send>(work: impl FnOnce() -> eval::Result<T> + Send) -> eval::Result<T> {
    with_deep_stack(|| surviving(work))
}
