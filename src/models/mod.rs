//! The representations other than the B-rep. Each can become a solid.

pub mod boundary;
pub mod fractals;
pub mod implicit;
pub mod trees;
