//! A mesh made ready to draw: a normal at each corner, its paint, and the edges that may become
//! lines.

use std::sync::Arc;

use glam::{DVec3, Mat3, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Color;
use crate::kernel::brep::{Brep, Mesh};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::triangle::doubled_area;

/// Cosines. Faces that meet at more than about 10 degrees get a full line. A surface's normal that
/// is more than about 35 degrees off its triangle's belongs to the other side of a crease, or to an
/// apex.
const SHARP: f32 = 0.985;
const ASTRAY: f32 = 0.82;

#[derive(Clone, Debug)]
pub struct Body {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub normals: Vec<[Vec3; 3]>,
    pub(super) edges: Vec<Edge>,
    /// Whether only the fronts of the triangles can be seen.
    pub is_closed: bool,
    paint: Paint,
}

#[derive(Clone, Debug)]
pub enum Paint {
    /// A colour for each point, blended across the triangles.
    PerPoint(Vec<Color>),
    /// The colours and patterns of a solid's faces, and a colour for those without.
    Faces(Arc<Brep>, Color),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub ends: [u32; 2],
    pub triangles: [u32; 2],
    pub normal: Vec3,
    pub kind: EdgeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EdgeKind {
    Sharp,
    /// Where one face runs smoothly into another, or where an open mesh ends.
    Seam,
    /// Within a curved face: a line only where it is the silhouette.
    Facet,
    /// The same within a face that has only its facets.
    Rough,
}

impl Edge {
    /// The edge of a triangle's side, unless its twin stands for it or it lies within a flat face.
    fn of_solid(brep: &Brep, normals: &[[Vec3; 3]], side: usize) -> Option<Edge> {
        let (mesh, twin) = (brep.mesh(), brep.twins()[side] as usize);
        if side >= twin {
            return None;
        }
        let normal = |side: usize, corner: usize| normals[side / 3][(side + corner) % 3];
        let is_bent = || {
            let at_start = normal(side, 0).dot(normal(twin, 1));
            let at_end = normal(side, 1).dot(normal(twin, 0));
            at_start.max(at_end) < SHARP
        };
        let [own, other] = [side, twin].map(|side| mesh.face_at(side / 3));
        let (surface, beyond) = (brep.surface(own), brep.surface(other));
        let kind = match own == other {
            true if surface.is_plane() => return None,
            true if surface.is_exact() && is_bent() => EdgeKind::Sharp,
            true if surface.is_exact() => EdgeKind::Facet,
            true => EdgeKind::Rough,
            false if is_bent() => EdgeKind::Sharp,
            false if surface.is_plane() && beyond.is_plane() => EdgeKind::Facet,
            false => EdgeKind::Seam,
        };
        Some(Edge {
            ends: mesh.half_edge(side).into(),
            triangles: [side, twin].map(|side| side as u32 / 3),
            normal: normal(side, 0),
            kind,
        })
    }
}

impl Body {
    /// A solid, lit by the exact normals of its surfaces. `plain` is for the faces that have no
    /// colour.
    pub fn of_solid(brep: &Arc<Brep>, plain: Color) -> Self {
        let mesh = brep.mesh();
        let normals = surface_normals(mesh, brep.tolerance());
        let edge = |side| Edge::of_solid(brep, &normals, side);
        let sides = (0..brep.twins().len()).into_par_iter();
        Self {
            edges: sides.filter_map(edge).collect(),
            points: mesh.points.clone(),
            triangles: mesh.triangles.clone(),
            normals,
            is_closed: true,
            paint: Paint::Faces(brep.clone(), plain),
        }
    }

    /// A smooth mesh that may be open, and is seen from both sides.
    pub fn sheet(points: Vec<DVec3>, triangles: Vec<[u32; 3]>, paint: Paint) -> Self {
        let mut sums = vec![DVec3::ZERO; points.len()];
        for corners in &triangles {
            let normal = doubled_area(corners.map(|point| points[point as usize]));
            corners
                .iter()
                .for_each(|&point| sums[point as usize] += normal);
        }
        let normal = |point: u32| sums[point as usize].normalize_or_zero().as_vec3();
        let (mut edges, mut unpaired) = (Vec::<Edge>::new(), FxHashMap::<_, usize>::default());
        for (&[a, b, c], triangle) in triangles.iter().zip(0..) {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                if let Some(edge) = unpaired.remove(&[to, from]) {
                    (edges[edge].triangles[1], edges[edge].kind) = (triangle, EdgeKind::Facet);
                } else {
                    unpaired.insert([from, to], edges.len());
                    edges.push(Edge {
                        ends: [from, to],
                        triangles: [triangle; 2],
                        normal: normal(from),
                        kind: EdgeKind::Seam,
                    });
                }
            }
        }
        let normals = triangles
            .iter()
            .map(|corners| corners.map(normal))
            .collect();
        Self {
            points,
            triangles,
            normals,
            edges,
            is_closed: false,
            paint,
        }
    }

    /// The box round the shape that the triangles stand for.
    pub(super) fn exact_bounds(&self) -> Bounds {
        match &self.paint {
            Paint::Faces(brep, _) => brep.exact_bounds(),
            Paint::PerPoint(_) => Bounds::of(self.points.iter().copied().filter(|p| p.is_finite())),
        }
    }

    /// The colour, from 0 to 255, at the point of a triangle that has these shares of its corners.
    pub fn paint_at(&self, triangle: usize, weights: Vec3) -> Vec3 {
        match &self.paint {
            Paint::PerPoint(colors) => {
                let [a, b, c] = self.triangles[triangle].map(|point| colors[point as usize].rgb());
                Mat3::from_cols(a, b, c) * weights
            }
            Paint::Faces(brep, plain) => {
                let mesh = brep.mesh();
                let face = &mesh.faces[mesh.face_of[triangle] as usize];
                let base = face.color.map_or(*plain, Color).rgb();
                if face.paint.is_none() {
                    return base;
                }
                let [a, b, c] = mesh.corners(triangle);
                let point = a + (b - a) * f64::from(weights.y) + (c - a) * f64::from(weights.z);
                let pattern = face.color_at(point).map(Color);
                pattern.map_or(base, |color| base.lerp(color.rgb(), color.opacity()))
            }
        }
    }
}

/// The normal at each corner of each triangle. A faceted face gets the mean of its triangles round
/// the point.
fn surface_normals(mesh: &Mesh, tolerance: f64) -> Vec<[Vec3; 3]> {
    let surface = |face: u32| &mesh.faces[face as usize].surface;
    // Most points lie in one curved face, so its normal there is worked out once.
    let mut shared: Vec<Option<(u32, DVec3)>> = vec![None; mesh.points.len()];
    for (triangle, &face) in mesh.face_of.iter().enumerate() {
        if surface(face).is_plane() {
            continue;
        }
        let area = doubled_area(mesh.corners(triangle));
        for point in mesh.triangles[triangle] {
            let (owner, sum) = shared[point as usize].get_or_insert((face, DVec3::ZERO));
            if *owner == face {
                *sum += area;
            }
        }
    }
    let finish = |(shared, &point): (&mut Option<(u32, DVec3)>, &DVec3)| match shared {
        Some((face, sum)) if surface(*face).is_exact() => *sum = surface(*face).normal(point),
        Some((_, sum)) => *sum = sum.normalize_or_zero(),
        None => {}
    };
    shared.par_iter_mut().zip(&mesh.points).for_each(finish);
    let of_triangle = |(triangle, &face): (usize, &u32)| {
        if let Some(normal) = surface(face).flat_normal() {
            return [normal.as_vec3(); 3];
        }
        let corners @ [a, b, c] = mesh.corners(triangle);
        let area = doubled_area(corners);
        let own = area.normalize_or_zero().as_vec3();
        // A sliver may tilt any way within the tolerance.
        let is_sliver =
            area.length() < 2.0 * tolerance * a.distance(b).max(b.distance(c)).max(c.distance(a));
        mesh.triangles[triangle].map(|point| {
            let normal = match shared[point as usize] {
                Some((owner, normal)) if owner == face => normal.as_vec3(),
                _ => surface(face).normal(mesh.points[point as usize]).as_vec3(),
            };
            if normal.dot(own) > ASTRAY || (is_sliver && normal != Vec3::ZERO) {
                normal
            } else {
                own
            }
        })
    };
    mesh.face_of
        .par_iter()
        .enumerate()
        .map(of_triangle)
        .collect()
}
