//! Octrees, quadtrees and strip trees.
//!
//! Octrees and quadtrees are one type, [`CellTree`], always condensed. Their time and memory follow the boundary of
//! the shape, not its volume. They are exact as sets of cells; only cutting a shape into cells approximates.

mod cell_tree;
mod combine;
mod csg;
mod edge_leaves;
mod facets;
mod forms;
mod frame;
mod grow;
mod level_set;
mod queries;
mod resample;
mod shape;
mod strip;
#[cfg(test)]
mod tests;
mod tree;
mod walls;

pub use cell_tree::{CellTree, Layout};
pub use forms::NodeRow;
pub use frame::Rule;
use glam::{DAffine3, DVec3};
pub use strip::StripTree;
pub use tree::Kind;

use crate::kernel::geom::{Error, Result};

/// What a motion does within the XY plane, which a `flat_thing` cannot leave.
fn within_xy(motion: &DAffine3, flat_thing: &str) -> Result<DAffine3> {
    let [x, y, _, shift] = motion.to_cols_array_2d().map(DVec3::from);
    if [x, y, shift]
        .iter()
        .any(|column| column.z.abs() > 1e-12 * (1.0 + column.length()))
    {
        return Err(Error::new(format!(
            "this motion would take the {flat_thing} out of the XY plane"
        ))
        .hint("move the shape that it stands for instead"));
    }
    Ok(DAffine3::from_cols(
        x.with_z(0.0),
        y.with_z(0.0),
        DVec3::Z,
        shift.with_z(0.0),
    ))
}
