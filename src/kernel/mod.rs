//! The geometry kernel: exact surfaces carried on a robust mesh, and the operations on them.

pub mod blend;
pub mod boolean;
pub mod brep;
pub mod context;
pub mod features;
pub mod geom;
pub mod hull;
pub mod intersect;
pub mod measure;
pub mod offset;
pub mod select;
pub mod sketch;
pub mod solid;
pub mod sweep;
pub mod tessellate;
