//! Points and lines against a solid. The mesh finds the face; its exact surface has the last word.

use glam::DVec3;

use super::{Bend, Brep, FaceId};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::triangle::{doubled_area, line_hit, nearest_on_triangle};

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
        for corners in self
            .triangles_of(face)
            .map(|triangle| self.mesh().corners(triangle))
        {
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
        if self.triangles_of(face).nth(64).is_none() {
            return self.triangles_of(face).any(holds);
        }
        let near = self
            .index()
            .overlapping(&Bounds::of([p]).grown(self.slack()));
        near.into_iter()
            .any(|triangle| self.mesh().face_at(triangle) == face && holds(triangle))
    }

    pub fn classify(&self, p: DVec3) -> Side {
        let (mesh, reach) = (self.mesh(), 1.5 * self.tolerance());
        let mut near = Vec::new();
        self.index().search(
            |bounds| bounds.distance_squared(p) <= reach * reach,
            |t| {
                near.push((
                    nearest_on_triangle(mesh.corners(t), p).distance(p),
                    mesh.face_at(t),
                ))
            },
        );
        near.retain(|found| found.0 <= reach);
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let curved = |face: FaceId| self.surface(face).is_exact() && !self.surface(face).is_plane();
        if !near.iter().any(|found| curved(found.1)) {
            return match near.first() {
                Some(found) if found.0 <= self.slack() => Side::On,
                _ if self.mesh_contains(p) => Side::Inside,
                _ => Side::Outside,
            };
        }
        let face = near[0].1;
        let mut distance = self.surface(face).distance(p);
        for &edge in &self.topology().face_edges[face] {
            let other = self.topology().edges[edge].other_face(face);
            if near.iter().any(|found| found.1 == other)
                && self.curve(edge).trace.distance(p) <= 2.0 * reach
            {
                distance = match self.curve(edge).bend {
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

    /// Whether the facets enclose `p`, which should not lie on them.
    pub fn mesh_contains(&self, p: DVec3) -> bool {
        let mut winding = 0;
        for way in [
            [0.5377, 0.3188, 0.7805],
            [-0.4336, 0.8622, 0.2619],
            [0.7254, -0.6301, -0.2771],
        ] {
            let mut grazes = false;
            winding = 0;
            self.along_line(p, way.into(), 0.0, |triangle, _, margin| {
                grazes |= margin < 1e-9;
                winding += if doubled_area(self.mesh().corners(triangle)).dot(way.into()) > 0.0 {
                    1
                } else {
                    -1
                };
            });
            if !grazes {
                break;
            }
        }
        winding > 0
    }

    /// Where the whole line through `origin` along the unit vector `direction` enters and leaves, in order.
    pub fn hits(&self, origin: DVec3, direction: DVec3) -> Vec<Hit> {
        let mut hits = Vec::new();
        self.along_line(
            origin,
            direction,
            f64::NEG_INFINITY,
            |triangle, rough, _| {
                let face = self.mesh().face_at(triangle);
                let mut distance = rough;
                for _ in 0..4 {
                    let probe = self.surface(face).probe(origin + direction * distance);
                    let slope = probe.normal.dot(direction);
                    distance -= if slope.abs() > 0.05 {
                        probe.distance / slope
                    } else {
                        0.0
                    };
                }
                hits.push(Hit {
                    distance,
                    face,
                    entering: doubled_area(self.mesh().corners(triangle)).dot(direction) < 0.0,
                });
            },
        );
        hits.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        hits.dedup_by(|a, b| {
            a.entering == b.entering && (a.distance - b.distance).abs() <= self.tolerance()
        });
        hits
    }

    /// Visits the triangles that a line meets beyond `from`, with the distance and how far inside them it is.
    fn along_line(
        &self,
        origin: DVec3,
        direction: DVec3,
        from: f64,
        mut visit: impl FnMut(usize, f64, f64),
    ) {
        let (slack, is_met) = (
            self.slack(),
            Bounds::met_by_line(origin, direction, from, f64::INFINITY),
        );
        let crosses = |bounds: &Bounds| is_met(&bounds.grown(slack));
        self.index().search(crosses, |triangle| {
            if let Some((distance, margin)) =
                line_hit(self.mesh().corners(triangle), origin, direction)
                && distance >= from
                && margin >= -1e-9
            {
                visit(triangle, distance, margin);
            }
        });
    }
}
