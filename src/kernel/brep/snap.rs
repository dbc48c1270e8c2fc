//! Puts the points of a mesh back on the exact surfaces of their faces.

use glam::DVec3;
use smallvec::SmallVec;

use super::Mesh;
use crate::kernel::geom::Surface;
use crate::kernel::geom::solve::correction;
use crate::kernel::geom::tolerance::SPECK;

/// The points start close, and each step squares their error.
const STEPS: usize = 3;
/// A surface that crosses the others at a smaller sine would move a point far, and is passed over.
const LEAST_CROSSING: f64 = 0.1;

/// For each point of the `chosen` faces, all the faces that it belongs to.
pub fn faces_at_points(mesh: &Mesh, chosen: impl Fn(usize) -> bool) -> Vec<SmallVec<[u32; 4]>> {
    let mut faces_at = vec![SmallVec::new(); mesh.points.len()];
    for wanted in [true, false] {
        for (corners, face) in mesh
            .triangles
            .iter()
            .zip(&mesh.face_of)
            .filter(|(_, face)| chosen(**face as usize) == wanted)
        {
            for faces in corners.map(|point| point as usize) {
                if (wanted || !faces_at[faces].is_empty()) && !faces_at[faces].contains(face) {
                    faces_at[faces].push(*face);
                }
            }
        }
    }
    faces_at
}

/// Moves the points of the `chosen` faces to where all their surfaces meet, if that is within
/// `reach`.
pub fn snap_to_surfaces(mesh: &mut Mesh, chosen: &[bool], reach: f64) {
    for (point, faces) in faces_at_points(mesh, |face| chosen[face])
        .into_iter()
        .enumerate()
    {
        let start = mesh.points[point];
        let mut p = start;
        let surfaces = || faces.iter().map(|&face| &mesh.faces[face as usize].surface);
        for _ in 0..STEPS {
            p += correction(surfaces().map(|surface| surface.probe(p)), LEAST_CROSSING);
        }
        // A pole has no normal to step along, so the points that it was cut into go straight to it.
        let is_near = |pole: &DVec3| pole.distance(start) <= SPECK * reach;
        p = surfaces()
            .flat_map(Surface::poles)
            .find(is_near)
            .unwrap_or(p);
        if p.distance(start) <= reach {
            mesh.points[point] = p;
        }
    }
}
