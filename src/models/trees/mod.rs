//! Octrees, quadtrees and strip trees.
//!
//! Octrees and quadtrees are one type, [`CellTree`], always condensed. Their time and memory follow
//! the boundary of the shape, not its volume. They are exact as sets of cells; only cutting a shape
//! into cells approximates.
//!
//! Octrees are those of Meagher, "Geometric Modeling Using Octree Encoding" (1982); for quadtrees
//! see Samet, "The Quadtree and Related Hierarchical Data Structures" (1984).

mod cell_tree;
mod combine;
mod csg;
mod edge_leaves;
mod edge_text;
mod exact;
mod facets;
mod forms;
mod frame;
mod grow;
mod level_set;
mod queries;
mod resample;
mod shape;
mod strip;
mod strip_sets;
#[cfg(test)]
mod tests;
mod tree;
mod walls;

pub use cell_tree::{CellTree, Layout};
pub use forms::NodeRow;
pub use frame::Rule;
pub use strip::{StripNode, StripTree};
pub use tree::TreeKind;
