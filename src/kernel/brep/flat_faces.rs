//! Faces for bare triangles: those that lie in one plane become a flat face again.

use glam::DVec3;

use super::{Mesh, regions};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Result, Surface};

/// Facets that meet at less than this many degrees may stand for a curved surface.
const CREASE_DEGREES: f64 = 25.0;

/// What the triangles of a bare mesh are taken for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Facets {
    /// Every one is part of a true plane.
    Flat,
    /// Runs of small ones at gentle angles are a curved face, which is left faceted.
    Curved,
}

/// `triangles` must be closed and consistently wound. `flatness` is how far from its plane a point
/// of a flat face may lie; such points are then moved onto it.
pub fn mesh_from_triangles(
    points: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    flatness: f64,
    facets: Facets,
) -> Result<Mesh> {
    let mut mesh = Mesh {
        points,
        triangles,
        ..Mesh::default()
    };
    let twins = mesh.twins()?;
    let (plane_of, planes) = grow_planes(&mesh, &twins, flatness);
    let gentle = |a: u32, b: u32| {
        planes[a as usize]
            .1
            .angle_between(planes[b as usize].1)
            .to_degrees()
            < CREASE_DEGREES
    };
    // A plane is a facet of a curved face when it has a gentle neighbour of about its own size or
    // larger.
    let mut is_facet = vec![false; planes.len()];
    for (half, &twin) in twins
        .iter()
        .enumerate()
        .filter(|_| facets == Facets::Curved)
    {
        let (own, other) = (plane_of[half / 3], plane_of[twin as usize / 3]);
        is_facet[own as usize] |= own != other
            && gentle(own, other)
            && planes[own as usize].1.length() < 4.0 * planes[other as usize].1.length();
    }
    let (face_of, count) = regions(&twins, |half, next| {
        let (own, other) = (plane_of[half / 3], plane_of[next]);
        own == other || (is_facet[own as usize] && is_facet[other as usize] && gentle(own, other))
    });
    mesh.faces = vec![Surface::faceted().into(); count];
    for (&face, &plane) in face_of
        .iter()
        .zip(&plane_of)
        .filter(|(_, plane)| !is_facet[**plane as usize])
    {
        let (origin, normal) = planes[plane as usize];
        mesh.faces[face as usize].surface = Surface::plane(origin, normal.normalize_or(DVec3::Z));
    }
    mesh.face_of = face_of;
    let off_plane: Vec<_> = mesh
        .faces
        .iter()
        .map(|face| face.surface.is_plane())
        .collect();
    super::snap_to_surfaces(&mut mesh, &off_plane, 10.0 * flatness);
    Ok(mesh)
}

/// For each triangle its plane, and for each plane a point and its normal, twice as long as its
/// area. Large triangles start planes first, since their normals are the surest.
fn grow_planes(mesh: &Mesh, twins: &[u32], flatness: f64) -> (Vec<u32>, Vec<(DVec3, DVec3)>) {
    let normals: Vec<_> = (0..mesh.triangles.len())
        .map(|triangle| doubled_area(mesh.corners(triangle)))
        .collect();
    let mut order: Vec<_> = (0..normals.len()).collect();
    order.sort_by(|&a, &b| {
        normals[b]
            .length_squared()
            .total_cmp(&normals[a].length_squared())
    });
    let (mut plane_of, mut planes) = (vec![u32::MAX; normals.len()], Vec::new());
    for seed in order {
        if plane_of[seed] != u32::MAX {
            continue;
        }
        let (origin, mut sum) = (mesh.corners(seed)[0], DVec3::ZERO);
        let mut open = vec![seed];
        plane_of[seed] = planes.len() as u32;
        while let Some(triangle) = open.pop() {
            sum += normals[triangle];
            let normal = sum.normalize_or_zero();
            for next in twins[3 * triangle..3 * triangle + 3]
                .iter()
                .map(|&twin| twin as usize / 3)
            {
                if plane_of[next] == u32::MAX
                    && mesh
                        .corners(next)
                        .iter()
                        .all(|&p| (p - origin).dot(normal).abs() <= flatness)
                {
                    plane_of[next] = planes.len() as u32;
                    open.push(next);
                }
            }
        }
        planes.push((origin, sum));
    }
    (plane_of, planes)
}
