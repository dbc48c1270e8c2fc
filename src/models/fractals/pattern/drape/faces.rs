//! Faces that meet smoothly, taken as one surface that goes on past its edges.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::geom::solve::least_squares;
use crate::kernel::geom::tolerance::{PARALLEL, SPECK};
use crate::kernel::geom::triangle::{doubled_area, line_hit, nearest_on_triangle};
use crate::kernel::geom::{Bounds, Bvh, Form};
use crate::models::fractals::pattern::wrap::upward;

/// In mesh tolerances, how far beside the facets a point of a face may lie.
pub(super) const OVERHANG: f64 = 2.0;
/// Faces whose mean normal is shorter than this go all round, and look no way in particular.
const LEAST_LEAN: f64 = 0.2;

pub(super) struct SmoothFaces<'a> {
    pub brep: &'a Brep,
    /// The length of their box's diagonal.
    pub size: f64,
    faces: &'a [FaceId],
    triangles: Vec<usize>,
    index: Bvh,
    /// At the points of those faces that have no exact surface.
    mean_normals: FxHashMap<u32, DVec3>,
}

/// A point of the surface.
#[derive(Clone, Copy)]
pub(super) struct Footing {
    pub point: DVec3,
    pub normal: DVec3,
    /// `None` past the faces' edges.
    pub face: Option<FaceId>,
}

#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub up: DVec3,
    /// A point of it, if the faces are known to turn about it.
    through: Option<DVec3>,
}

impl Axis {
    pub const UPRIGHT: Self = Self {
        up: DVec3::Z,
        through: None,
    };

    /// Along the level line at a point, to the right. Where the surface is itself level, as on top
    /// of a ring, that is zero unless the axis has a place.
    pub fn level_at(self, Footing { point, normal, .. }: Footing) -> DVec3 {
        let level = self.up.cross(normal);
        let round = self
            .through
            .and_then(|through| self.up.cross(point - through).try_normalize());
        round.map_or(level, |round| {
            if round.dot(level) < -SPECK {
                -round
            } else {
                round
            }
        })
    }
}

impl<'a> SmoothFaces<'a> {
    pub fn new(brep: &'a Brep, faces: &'a [FaceId]) -> Self {
        let mesh = brep.mesh();
        let triangles: Vec<usize> = faces.iter().flat_map(|&f| brep.triangles_of(f)).collect();
        let mut mean_normals = FxHashMap::default();
        for &triangle in &triangles {
            if !brep.surface(mesh.face_at(triangle)).is_exact() {
                for corner in mesh.triangles[triangle] {
                    *mean_normals.entry(corner).or_default() +=
                        doubled_area(mesh.corners(triangle));
                }
            }
        }
        Self {
            brep,
            size: Bounds::of(triangles.iter().flat_map(|&t| mesh.corners(t)))
                .size()
                .length(),
            faces,
            index: Bvh::new(triangles.iter().map(|&t| Bounds::of(mesh.corners(t)))),
            triangles,
            mean_normals,
        }
    }

    pub fn are_exact(&self) -> bool {
        self.mean_normals.is_empty()
    }

    /// Those between two of the faces too.
    pub fn edges(&self) -> Vec<EdgeId> {
        let of_face = |&face: &FaceId| self.brep.topology().face_edges[face].iter().copied();
        let mut edges: Vec<EdgeId> = self.faces.iter().flat_map(of_face).collect();
        edges.sort_unstable_by_key(|edge| edge.index());
        edges.dedup();
        edges
    }

    /// What a band goes round: the axis that all the round faces have, or else Z.
    pub fn axis(&self) -> Axis {
        let line = |&face: &FaceId| match self.brep.surface(face).form {
            Form::Cylinder { origin, axis, .. }
            | Form::Cone {
                apex: origin, axis, ..
            }
            | Form::Torus {
                center: origin,
                axis,
                ..
            } => Some((origin, axis)),
            _ => None,
        };
        let lines: Vec<(DVec3, DVec3)> = self.faces.iter().filter_map(line).collect();
        let Some(&(through, up)) = lines.first() else {
            return Axis::UPRIGHT;
        };
        if lines
            .iter()
            .any(|(_, axis)| axis.cross(up).length() > PARALLEL)
        {
            return Axis::UPRIGHT;
        }
        let is_on = |(origin, _): &(DVec3, DVec3)| {
            (origin - through).cross(up).length() <= self.brep.slack()
        };
        let is_turned = |&face: &FaceId| match self.brep.surface(face).flat_normal() {
            Some(normal) => normal.cross(up).length() <= PARALLEL,
            None => line(&face).is_some(),
        };
        let is_of_revolution = lines.iter().all(is_on) && self.faces.iter().all(is_turned);
        Axis {
            up: upward(up),
            through: is_of_revolution.then_some(through),
        }
    }

    /// The point that is nearest to `p`.
    pub fn footing(&self, p: DVec3) -> Footing {
        let mesh = self.brep.mesh();
        let nearest = |item: usize| nearest_on_triangle(mesh.corners(self.triangles[item]), p);
        let found = self
            .index
            .nearest(p, |item| nearest(item).distance_squared(p));
        let item = found.map_or(0, |(item, _)| item);
        let (triangle, on_facet) = (self.triangles[item], nearest(item));
        let face = mesh.face_at(triangle);
        let surface = self.brep.surface(face);
        let (normal, height) = if surface.is_exact() {
            let probe = surface.probe(p);
            (probe.normal, probe.distance)
        } else {
            let normal = self.blended_normal(triangle, on_facet);
            (normal, (p - on_facet).dot(normal))
        };
        let point = p - normal * height;
        let is_on = point.distance(on_facet) <= OVERHANG * self.brep.tolerance();
        Footing {
            point,
            normal,
            face: is_on.then_some(face),
        }
    }

    fn blended_normal(&self, triangle: usize, at: DVec3) -> DVec3 {
        let mesh = self.brep.mesh();
        let [a, b, c] = mesh.corners(triangle);
        let shares = least_squares(b - a, c - a, at - a);
        let [a, b, c] = mesh.triangles[triangle].map(|p| self.mean_normals[&p].normalize_or_zero());
        (a + (b - a) * shares.x + (c - a) * shares.y).normalize_or(DVec3::Z)
    }

    /// Where the faces are seen from the way that they look, or else from the front. With an
    /// `axis`, only ways that are square to it count.
    pub fn middle(&self, axis: Option<DVec3>) -> DVec3 {
        let (mut area, mut moment, mut normal) = (0.0, DVec3::ZERO, DVec3::ZERO);
        for corners in self.facets() {
            let own = doubled_area(corners);
            area += own.length();
            moment += own.length() * corners.iter().sum::<DVec3>() / 3.0;
            normal += own;
        }
        let center = moment / area;
        let square = |way: DVec3| axis.map_or(way, |axis| way.reject_from_normalized(axis));
        let ways = [normal / area, DVec3::NEG_Y, DVec3::Z].map(square);
        let mut ways = ways.into_iter().filter(|way| way.length() > LEAST_LEAN);
        let seen = ways.find_map(|way| self.farthest_along(center, way.normalize()));
        seen.unwrap_or(center)
    }

    /// The last place at which a line meets the facets.
    fn farthest_along(&self, origin: DVec3, way: DVec3) -> Option<DVec3> {
        let hits = self
            .facets()
            .filter_map(|corners| line_hit(corners, origin, way));
        let within = hits.filter(|&(_, margin)| margin > -SPECK);
        let distance = within.map(|(distance, _)| distance).reduce(f64::max)?;
        Some(origin + way * distance)
    }

    fn facets(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.triangles.iter().map(|&t| self.brep.mesh().corners(t))
    }
}
