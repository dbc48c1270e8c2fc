//! The language: from the text of a script to values. It does no input or output of its own.

pub mod assist;
pub mod builtins;
pub mod eval;
pub mod syntax;
