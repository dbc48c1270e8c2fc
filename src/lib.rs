//! A scripting language for solid modelling.

mod app;
#[cfg(fuzzing)]
pub mod fuzzing;
mod io;
mod kernel;
mod lang;
mod models;

pub use app::cli::main;
