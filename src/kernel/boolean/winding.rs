//! A solid from a closed surface that passes through itself: all the places that it winds round at
//! least once (Zhou, Grinspun, Zorin and Jacobson, "Mesh arrangements for solid geometry", 2016).
//! The arithmetic is exact, so any input has an answer, but it is slower than a boolean.

use super::library::{LibraryMesh, positive_winding};
use super::operand::Operand;
use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{FINE, coincidence};
use crate::kernel::geom::{Result, check_triangles};

/// `chain` need only be closed by position: each edge is run as often one way as the other.
/// Triangles keep their face numbers. The result may be empty.
pub fn by_winding(chain: &Mesh, context: &BuildContext) -> Result<Mesh> {
    check_triangles(chain.triangles.len() as f64)?;
    let mut mesh = positive_winding(chain, context)?;
    mesh.faces.clone_from(&chain.faces);
    if mesh.is_empty() {
        return Ok(mesh);
    }
    without_slivers(&mesh, FINE * coincidence(&mesh.bounds()))
}

/// A closed mesh with the edges and triangles that are thinner than `width` collapsed.
pub fn without_slivers(mesh: &Mesh, width: f64) -> Result<Mesh> {
    let whole = LibraryMesh::new(Operand::new(mesh.clone())?);
    let collapsed = whole.without_slivers(width).into_operand().into_mesh();
    Ok(Mesh {
        faces: mesh.faces.clone(),
        ..collapsed
    })
}
