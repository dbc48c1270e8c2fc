//! Points and lines against a solid. The mesh finds the face; its exact surface has the last word.

use glam::DVec3;

use super::{Bend, Brep, FaceId};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::triangle::{doubled_area, line_hit, nearest_on_triangle};

/// A face of no more triangles than this is searched one by one, which spares building the index.
const FEW_TRIANGLES: usize = 64;

/// In mesh tolerances, how near to the facets a point must be for the exact surface to have it on
/// the other side, with half as much again to spare.
const DOUBTFUL: f64 = 1.5;

/// Directions of rays that are along no axis or diagonal, and so seldom meet an edge of a model.
const RAYS: [DVec3; 3] = [
    DVec3::new(0.5377, 0.3188, 0.7805),
    DVec3::new(-0.4336, 0.8622, 0.2619),
    DVec3::new(0.7254, -0.6301, -0.2771),
];

/// Newton's method starts within the tolerance of a hit, and doubles its digits with each step.
const HIT_STEPS: usize = 4;

/// A line that meets a surface at a sine below this, about 3 degrees, could be thrown far along it
/// by a step of Newton's method.
const LEAST_SLOPE: f64 = 0.05;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Inside,
    On,
    Outside,
}

/// A place where a line passes through the boundary.
#[derive(Debug, Clone, Copy)]
pub struct Hit {
    /// From the line's origin; negative behind it.
    pub distance: f64,
    pub face: FaceId,
    pub entering: bool,
}

impl Brep {
    /// The triangle nearest to `p`, and how far it is.
    pub fn nearest_triangle(&self, p: DVec3) -> Option<(usize, f64)> {
        let gap = |triangle: usize| {
            nearest_on_triangle(self.mesh().corners(triangle), p).distance_squared(p)
        };
        self.index()
            .nearest(p, gap)
            .map(|(triangle, squared)| (triangle, squared.sqrt()))
    }

    /// The distance from `p` to a face's triangles.
    pub fn distance_to_face(&self, face: FaceId, p: DVec3) -> f64 {
        let mut least = f64::INFINITY;
        for triangle in self.triangles_of(face) {
            let corners = self.mesh().corners(triangle);
            if Bounds::of(corners).distance_squared(p) < least {
                least = least.min(nearest_on_triangle(corners, p).distance_squared(p));
            }
        }
        least.sqrt()
    }

    /// Whether a point of a flat face's plane lies in the face.
    pub fn face_holds(&self, face: FaceId, p: DVec3) -> bool {
        let holds = |triangle: usize| {
            nearest_on_triangle(self.mesh().corners(triangle), p).distance(p) <= self.slack()
        };
        if self.triangles_of(face).nth(FEW_TRIANGLES).is_none() {
            return self.triangles_of(face).any(holds);
        }
        let reach = Bounds::of([p]).grown(self.slack());
        let near = self.triangles_where(|bounds| bounds.overlaps(&reach));
        near.into_iter()
            .any(|triangle| self.mesh().face_at(triangle) == face && holds(triangle))
    }

    pub fn classify(&self, p: DVec3) -> Side {
        let reach = DOUBTFUL * self.tolerance();
        let near = self.faces_near(p, reach);
        let is_curved =
            |face: FaceId| self.surface(face).is_exact() && !self.surface(face).is_plane();
        if !near.iter().any(|&(_, face)| is_curved(face)) {
            // Here the mesh is the exact shape.
            return match near.first() {
                Some(&(distance, _)) if distance <= self.slack() => Side::On,
                _ if self.mesh_contains(p) => Side::Inside,
                _ => Side::Outside,
            };
        }
        let (_, face) = near[0];
        let mut distance = self.surface(face).distance(p);
        // Beside a convex edge the material is behind both surfaces; beside a concave one, either.
        for &edge in &self.topology().face_edges[face] {
            let other = self.topology().edges[edge].other_face(face);
            if near.iter().any(|&(_, found)| found == other)
                && self.geometry(edge).curve.distance(p) <= 2.0 * reach
            {
                distance = match self.geometry(edge).bend {
                    Bend::Convex => distance.max(self.surface(other).distance(p)),
                    Bend::Concave => distance.min(self.surface(other).distance(p)),
                    Bend::Smooth => distance,
                };
            }
        }
        match distance {
            d if d.abs() <= self.slack() => Side::On,
            d if d < 0.0 => Side::Inside,
            _ => Side::Outside,
        }
    }

    /// The distance and the face of each triangle within `reach` of `p`, the nearest first.
    fn faces_near(&self, p: DVec3, reach: f64) -> Vec<(f64, FaceId)> {
        let mesh = self.mesh();
        let is_near = |bounds: &Bounds| bounds.distance_squared(p) <= reach * reach;
        let mut near = Vec::new();
        for triangle in self.triangles_where(is_near) {
            let distance = nearest_on_triangle(mesh.corners(triangle), p).distance(p);
            if distance <= reach {
                near.push((distance, mesh.face_at(triangle)));
            }
        }
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        near
    }

    /// Whether the facets enclose `p`, which should not lie on them.
    pub fn mesh_contains(&self, p: DVec3) -> bool {
        let mut winding = 0;
        for way in RAYS {
            // A ray through an edge counts both triangles, so then another is tried.
            let mut grazes = false;
            winding = 0;
            self.along_line(p, way, 0.0, |triangle, _, margin| {
                grazes |= margin < NEGLIGIBLE;
                let leaves = doubled_area(self.mesh().corners(triangle)).dot(way) > 0.0;
                winding += if leaves { 1 } else { -1 };
            });
            if !grazes {
                break;
            }
        }
        winding > 0
    }

    /// Where the whole line through `origin` along the unit vector `direction` enters and leaves,
    /// in order.
    pub fn hits(&self, origin: DVec3, direction: DVec3) -> Vec<Hit> {
        let mut hits = Vec::new();
        let add_hit = |triangle: usize, rough: f64, _margin: f64| {
            let face = self.mesh().face_at(triangle);
            hits.push(Hit {
                distance: self.exact_hit(face, origin, direction, rough),
                face,
                entering: doubled_area(self.mesh().corners(triangle)).dot(direction) < 0.0,
            });
        };
        self.along_line(origin, direction, f64::NEG_INFINITY, add_hit);
        hits.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        // A line through an edge of the mesh meets the triangles on both sides.
        hits.dedup_by(|a, b| {
            a.entering == b.entering && (a.distance - b.distance).abs() <= self.tolerance()
        });
        hits
    }

    /// How far along a line it meets a face's surface, given where it meets the facets.
    fn exact_hit(&self, face: FaceId, origin: DVec3, direction: DVec3, rough: f64) -> f64 {
        let mut distance = rough;
        for _ in 0..HIT_STEPS {
            let probe = self.surface(face).probe(origin + direction * distance);
            let slope = probe.normal.dot(direction);
            if slope.abs() > LEAST_SLOPE {
                distance -= probe.distance / slope;
            }
        }
        distance
    }

    /// Visits the triangles that a line meets beyond `from`, with the distance and how far inside
    /// them it is.
    fn along_line(
        &self,
        origin: DVec3,
        direction: DVec3,
        from: f64,
        mut visit: impl FnMut(usize, f64, f64),
    ) {
        let slack = self.slack();
        let is_met = Bounds::met_by_line(origin, direction, from, f64::INFINITY);
        let crosses = |bounds: &Bounds| is_met(&bounds.grown(slack));
        for triangle in self.triangles_where(crosses) {
            if let Some((distance, margin)) =
                line_hit(self.mesh().corners(triangle), origin, direction)
                && distance >= from
                && margin >= -NEGLIGIBLE
            {
                visit(triangle, distance, margin);
            }
        }
    }
}
