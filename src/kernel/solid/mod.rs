//! Solids as lazy CSG trees, and their evaluation to B-reps.

mod evaluate;
mod halfspace;
pub mod limit;
mod polyhedron;
pub mod primitives;
#[cfg(test)]
pub mod tests;
mod tree;

pub use polyhedron::{hull, polyhedron};
pub use tree::{Mark, Node, Solid};
