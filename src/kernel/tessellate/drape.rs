//! New triangles for a face that has no edges, such as a ball or a ring.

use rustc_hash::FxHashMap;

use super::turned;
use crate::kernel::brep::{Brep, FaceId, Mesh};
use crate::kernel::geom::Form;

/// Lays the old triangles of a face with no edges on its new surface, quartered until they are within the tolerance.
pub(super) fn drape(mesh: &mut Mesh, base: &Brep, face: FaceId) {
    let surface = mesh.faces[face.index()].surface.clone();
    // A ring's hole may open or close on the way, so it is made afresh.
    if let Form::Torus {
        center,
        axis,
        major,
        minor,
    } = surface.form
        && let Ok(mut ring) = turned::torus(major.abs(), minor, base.tolerance())
    {
        ring.orient();
        let (first, (x, y)) = (mesh.points.len() as u32, axis.any_orthonormal_pair());
        mesh.points.extend(
            ring.points
                .iter()
                .map(|p| center + x * p.x + y * p.y + axis * p.z),
        );
        for &[a, b, c] in &ring.triangles {
            mesh.add_triangle(
                if surface.flipped {
                    [a, c, b]
                } else {
                    [a, b, c]
                }
                .map(|point| first + point),
                face.into(),
            );
        }
        return;
    }
    let mut made = FxHashMap::default();
    let mut between = |mesh: &mut Mesh, a: u32, b: u32| {
        let p = mesh.points[a as usize].midpoint(mesh.points[b as usize]);
        *made
            .entry((a.min(b), a.max(b)))
            .or_insert_with(|| mesh.add_point(surface.nearest(p)))
    };
    let mut triangles: Vec<_> = base
        .triangles_of(face)
        .map(|t| base.mesh().triangles[t].map(|point| between(mesh, point, point)))
        .collect();
    let strays = |mesh: &Mesh, corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|point| mesh.points[point as usize]);
        [
            a.midpoint(b),
            b.midpoint(c),
            c.midpoint(a),
            (a + b + c) / 3.0,
        ]
        .iter()
        .any(|&p| surface.distance(p).abs() > base.tolerance())
    };
    while 4 * triangles.len() < crate::kernel::geom::MAX_TRIANGLES
        && triangles.iter().any(|corners| strays(mesh, corners))
    {
        let quarters = |[a, b, c]: [u32; 3]| {
            let [ab, bc, ca] = [(a, b), (b, c), (c, a)].map(|(p, q)| between(mesh, p, q));
            [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
        };
        triangles = triangles.into_iter().flat_map(quarters).collect();
    }
    triangles
        .into_iter()
        .for_each(|corners| mesh.add_triangle(corners, face.into()));
}
