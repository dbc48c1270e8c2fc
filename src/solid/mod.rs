//! The lazy CSG tree and the B-rep it evaluates to: exact surfaces that own triangles.

mod boolean;
mod brep;
mod cache;
mod classify;
mod crossing;
mod edge_curve;
mod evaluate;
mod face;
mod flat_faces;
mod halfspace;
mod lattice;
mod measure;
mod mesh;
mod polyhedron;
pub mod primitives;
mod remesh;
#[cfg(test)]
mod tests;
mod topology;
mod tree;

pub use boolean::{SetOp, combine};
pub use brep::Brep;
pub use classify::Side;
pub use edge_curve::{Bend, EdgeCurve, EdgeKind};
pub use evaluate::timed;
pub use face::{Color, Face, Paint};
pub use flat_faces::{Facets, mesh_from_triangles};
pub use lattice::{Lattice, Tile, Walls, loops_round};
pub use measure::Measures;
pub use mesh::Mesh;
pub use polyhedron::{hull, polyhedron};
pub use remesh::{Path, Wire, Wireframe, triangulate_flat};
pub use topology::{Counts, Edge, Topology};
pub use tree::{Mark, Node, Solid};
