//! Puts the points of a mesh back on the exact surfaces of their faces.

use smallvec::SmallVec;

use super::Mesh;
use crate::kernel::geom::solve::correction;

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

/// Moves the points of the `chosen` faces to where all their surfaces meet, if that is within `reach`.
pub fn snap_to_surfaces(mesh: &mut Mesh, chosen: &[bool], reach: f64) {
    for (point, faces) in faces_at_points(mesh, |face| chosen[face])
        .into_iter()
        .enumerate()
    {
        let start = mesh.points[point];
        let mut p = start;
        for _ in 0..3 {
            p += correction(
                faces
                    .iter()
                    .map(|&face| mesh.faces[face as usize].surface.probe(p)),
                0.1,
            );
        }
        if p.distance(start) <= reach {
            mesh.points[point] = p;
        }
    }
}
