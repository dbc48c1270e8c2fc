//! A solid seen as triangles alone: how they look, where they crease, and what lies before them.

use glam::DVec3;

use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::tolerance::APART;
use crate::kernel::geom::triangle::{doubled_area, line_hit};

/// Facets that meet at under 30 degrees are one smooth face. The hair less keeps a rounded
/// twelve-sided prism sharp at all its edges.
pub(super) const CREASE: f64 = 29.95 * std::f64::consts::PI / 180.0;

/// How many needles in a row are stepped over in search of a triangle with a sure normal.
const MAX_NEEDLES: usize = 4;

/// The plane of a facet that ends a blend.
#[derive(Clone, Copy)]
pub(super) struct Wall {
    pub face: FaceId,
    pub origin: DVec3,
    /// Out of the material.
    pub normal: DVec3,
}

/// Half-edges are numbered as in the mesh, and have their own triangle on the left.
#[derive(Clone, Copy)]
pub(super) struct Facets<'a> {
    pub brep: &'a Brep,
}

/// The next half-edge round a triangle.
pub(super) fn following(half: usize) -> usize {
    half - half % 3 + (half + 1) % 3
}

pub(super) fn is_gentle(a: DVec3, b: DVec3) -> bool {
    a.dot(b) > CREASE.cos()
}

impl Facets<'_> {
    pub fn twin(self, half: usize) -> usize {
        self.brep.twins()[half] as usize
    }

    pub fn face(self, half: usize) -> FaceId {
        self.brep.mesh().face_at(half / 3)
    }

    /// The number of the point that a half-edge leaves.
    pub fn start(self, half: usize) -> u32 {
        self.brep.mesh().half_edge(half).0
    }

    pub fn ends(self, half: usize) -> [DVec3; 2] {
        let mesh = self.brep.mesh();
        <[u32; 2]>::from(mesh.half_edge(half)).map(|point| mesh.points[point as usize])
    }

    pub fn length(self, half: usize) -> f64 {
        let [from, to] = self.ends(half);
        from.distance(to)
    }

    pub fn direction(self, half: usize) -> DVec3 {
        let [from, to] = self.ends(half);
        (to - from).normalize_or_zero()
    }

    /// The outward normal on the left of a half-edge.
    pub fn normal(self, mut half: usize) -> DVec3 {
        let (surface, [from, to]) = (self.brep.surface(self.face(half)), self.ends(half));
        if surface.is_exact() {
            return surface.normal(from.midpoint(to));
        }
        let area_at = |half: usize| doubled_area(self.brep.mesh().corners(half / 3));
        for _ in 0..MAX_NEEDLES {
            let (second, third) = (following(half), following(following(half)));
            let longer = if self.length(second) > self.length(third) {
                second
            } else {
                third
            };
            let height = area_at(half).length() / self.length(longer).max(self.length(half));
            let beyond = self.twin(longer);
            if height > APART * self.brep.slack() || self.face(beyond) != self.face(half) {
                break;
            }
            half = beyond;
        }
        area_at(half).normalize_or_zero()
    }

    /// On the left and on the right.
    pub fn normals(self, half: usize) -> [DVec3; 2] {
        [half, self.twin(half)].map(|side| self.normal(side))
    }

    /// The angle by which the surface turns across a half-edge; positive where it is convex.
    pub fn bend(self, half: usize) -> f64 {
        let [left, right] = self.normals(half);
        left.cross(right)
            .dot(self.direction(half))
            .atan2(left.dot(right))
    }

    /// Whether a half-edge parts two smooth runs.
    pub fn is_crease(self, half: usize) -> bool {
        self.face(half) != self.face(self.twin(half)) && {
            let [left, right] = self.normals(half);
            !is_gentle(left, right)
        }
    }

    pub fn wall(self, half: usize) -> Wall {
        Wall {
            face: self.face(half),
            origin: self.ends(half)[0],
            normal: self.normal(half),
        }
    }

    /// All the half-edges that leave the same point as this one, starting with it.
    pub fn fan(self, first: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first), move |&half| {
            Some(following(self.twin(half))).filter(|&next| next != first)
        })
    }

    /// The half-edges along an edge, from its start.
    pub fn halves_of(self, edge: EdgeId) -> Vec<usize> {
        let edge = &self.brep.topology().edges[edge];
        let mut halves = vec![edge.first_half];
        for &point in &edge.points[2..] {
            let mut onward = self.fan(following(halves[halves.len() - 1]));
            let next = onward.find(|&half| self.start(following(half)) == point);
            let Some(next) = next else { break };
            halves.push(next);
        }
        halves
    }

    /// How far a ray goes before it meets a triangle within `reach`, and that triangle's normal.
    pub fn first_hit(self, origin: DVec3, way: DVec3, reach: f64) -> Option<(f64, DVec3)> {
        let is_met = Bounds::met_by_line(origin, way, 0.0, reach);
        let mut first: Option<(f64, DVec3)> = None;
        let crosses = |bounds: &Bounds| is_met(&bounds.grown(self.brep.slack()));
        self.brep.index().search(crosses, |triangle| {
            let corners = self.brep.mesh().corners(triangle);
            if let Some((distance, margin)) = line_hit(corners, origin, way)
                && margin >= 0.0
                && (0.0..first.map_or(reach, |hit| hit.0)).contains(&distance)
            {
                first = Some((distance, doubled_area(corners).normalize_or_zero()));
            }
        });
        first
    }
}
