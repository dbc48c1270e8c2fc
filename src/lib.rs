//! A scripting language for solid modelling.

mod boundary;
mod builtins;
mod cli;
mod curve;
mod eval;
mod features;
mod formats;
mod fractals;
#[cfg(fuzzing)]
pub mod fuzzing;
mod geom;
mod implicit;
mod lsp;
mod printing;
mod render;
mod repl;
mod sketch;
mod solid;
mod sweep;
mod syntax;
mod trees;
mod watch;

pub use cli::main;
