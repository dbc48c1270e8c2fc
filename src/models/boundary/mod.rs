//! The classical views of a boundary: its tables, its hierarchy, and the Euler operators that edit
//! a polyhedral one.

mod enclose;
mod euler;
mod hierarchy;
mod platonic;
mod polyhedral;
mod seams;
mod tables;
#[cfg(test)]
mod tests;

pub use hierarchy::{BodyShell, bodies, loops_of, without_noise};
pub use platonic::Platonic;
pub use polyhedral::{Boundary, Corner};
pub use seams::counts_with_seams;
pub use tables::Tables;
