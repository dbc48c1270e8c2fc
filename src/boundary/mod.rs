//! The classical views of a boundary: its tables, its hierarchy, and the Euler operators that edit a polyhedral one.

mod enclose;
mod euler;
mod groups;
mod hierarchy;
mod platonic;
mod polyhedral;
mod tables;
#[cfg(test)]
mod tests;

pub use groups::connected_groups;
pub use hierarchy::{bodies, loops_of};
pub use platonic::Platonic;
pub use polyhedral::{Boundary, Corner, Counts};
pub use tables::Tables;
