//! Puts the points of a mesh back on the exact surfaces of their faces.

use smallvec::SmallVec;

use super::Mesh;
use crate::kernel::geom::solve::correction;

/// Points start close to their surfaces, so a few steps of Newton's method are enough.
const STEPS: usize = 3;

/// A surface within this angle, about 6 degrees, of depending on the others is passed over: it
/// would slide the point far along them, and fold its triangles.
const LEAST_ANGLE: f64 = 0.1;

/// For each point of the `chosen` faces, all the faces that it belongs to, the chosen ones first.
pub fn faces_at_points(mesh: &Mesh, chosen: impl Fn(usize) -> bool) -> Vec<SmallVec<[u32; 4]>> {
    let mut faces_at: Vec<SmallVec<[u32; 4]>> = vec![SmallVec::new(); mesh.points.len()];
    for is_chosen in [true, false] {
        for (corners, &face) in mesh.triangles.iter().zip(&mesh.face_of) {
            if chosen(face as usize) != is_chosen {
                continue;
            }
            for &point in corners {
                let faces = &mut faces_at[point as usize];
                // The other faces are added only to points that have a chosen one.
                if (is_chosen || !faces.is_empty()) && !faces.contains(&face) {
                    faces.push(face);
                }
            }
        }
    }
    faces_at
}

/// Moves the points of the `chosen` faces to where all their surfaces meet, if that is within
/// `reach`.
pub fn snap_to_surfaces(mesh: &mut Mesh, chosen: &[bool], reach: f64) {
    let faces_at = faces_at_points(mesh, |face| chosen[face]);
    for (point, faces) in mesh.points.iter_mut().zip(faces_at) {
        let mut p = *point;
        for _ in 0..STEPS {
            let probes = faces
                .iter()
                .map(|&face| mesh.faces[face as usize].surface.probe(p));
            p += correction(probes, LEAST_ANGLE);
        }
        if p.distance(*point) <= reach {
            *point = p;
        }
    }
}
