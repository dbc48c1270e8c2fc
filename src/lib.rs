//! A scripting language for solid modelling, with real fillets.
//!
//! Run a [`Script`] to get a [`Model`], whose [`Part`]s can be measured, meshed and written.
//! Errors and warnings are [`Diagnostic`]s, which point into the script. Lengths are in mm.
//!
//! ```
//! use geolang::Script;
//!
//! let script = Script::new("param width = 20\nbox(width, 10, 5)");
//! let model = script.parameter("width", 30).run()?;
//! let plate = &model.parts()[0];
//! assert_eq!(plate.measure()?.volume.map(f64::round), Some(1500.0));
//! assert_eq!(plate.mesh()?.triangles.len(), 12);
//!
//! let error = Script::new("cube(10)\n  .fillet(8)").run().unwrap_err();
//! assert_eq!(error.kind(), geolang::DiagnosticKind::Impossible);
//! assert_eq!(error.span().map(|span| span.line), Some(2));
//! # Ok::<(), geolang::Diagnostic>(())
//! ```

#![warn(missing_docs)]

mod app;
#[cfg(fuzzing)]
pub mod fuzzing;
mod io;
mod kernel;
mod lang;
mod models;
#[cfg(test)]
mod testing;

pub use app::api::{
    Diagnostic, DiagnosticKind, Measures, Mesh, Model, Parameter, Part, PartKind, Script, Span,
};
pub use app::cli::main;
