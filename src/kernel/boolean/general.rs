//! The boolean that takes any operands.
//!
//! What cuts the triangles knows nothing of surfaces. So before it runs, surfaces that coincide are
//! made to meet cleanly. After it, the points that this disturbed are put back, and what only the
//! facets made is cleared away.

use super::{SetOp, coincide, debris, region_of, schedule, without_slivers};
use crate::kernel::brep::{Brep, Face, Mesh, snap_to_surfaces};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{FINE, WELD, coincidence};
use crate::kernel::geom::{Result, SurfaceKind};

/// In mesh tolerances, how far a disturbed point may move back to its surfaces. It was pushed by a
/// few; surfaces that meet much farther away meet in some other place.
const SNAP_REACH: f64 = 20.0;

pub(super) fn combine(op: SetOp, mut meshes: Vec<Mesh>, context: &BuildContext) -> Result<Brep> {
    let region = region_of(op, &meshes);
    let slack = coincidence(&region);
    let tolerance = context.tolerance();
    let disturbed = coincide::prepare(op, &mut meshes, &region, tolerance);
    let faces = pool_faces(op, &mut meshes);

    let mut result = schedule::run(op, meshes, slack, context)?;
    result.faces = faces;

    if result.face_of.iter().any(|&face| disturbed[face as usize]) {
        snap_to_surfaces(&mut result, &disturbed, SNAP_REACH * tolerance);
        // What stuck out of a face is now flat against it.
        result = without_slivers(&result, sliver_width(&result) * slack)?;
    }
    debris::clear(Brep::new(result, tolerance)?, Vec::new(), context)
}

/// In slacks. Where the facets of two leaning freeform walls have crossed, the pieces are as wide
/// as a flat face was pushed. Elsewhere that would move points off planes that are exact.
fn sliver_width(mesh: &Mesh) -> f64 {
    let kind = |&face: &u32| mesh.faces[face as usize].surface.kind();
    match mesh
        .face_of
        .iter()
        .any(|face| kind(face) == SurfaceKind::Freeform)
    {
        true => WELD,
        false => FINE,
    }
}

/// Moves the faces of all operands to one list, which their triangles then refer to.
fn pool_faces(op: SetOp, meshes: &mut [Mesh]) -> Vec<Face> {
    let mut faces = Vec::new();
    for (position, mesh) in meshes.iter_mut().enumerate() {
        for face in &mut mesh.face_of {
            *face += faces.len() as u32;
        }
        // The walls that a cutter leaves look into it.
        if op == SetOp::Difference && position > 0 {
            for face in &mut mesh.faces {
                face.surface = face.surface.reversed();
            }
        }
        faces.append(&mut mesh.faces);
    }
    faces
}
