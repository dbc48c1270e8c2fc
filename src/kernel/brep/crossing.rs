//! Finds where a mesh passes through itself.

use glam::DVec3;

use super::{Brep, FaceId, IdVec};
use crate::kernel::geom::tolerance::{COINCIDENT, LOOSE};
use crate::kernel::geom::triangle::{doubled_area, line_hit};
use crate::kernel::geom::{Bounds, Bvh};

/// A place where two faces pass through each other.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    pub point: DVec3,
    pub faces: [FaceId; 2],
}

/// The triangles of one face by place.
#[derive(Clone)]
struct FaceIndex {
    triangles: Vec<usize>,
    boxes: Bvh,
}

impl Brep {
    /// A crossing that involves one of the `suspect` faces. Curved faces that only graze each other
    /// within the tolerance do not count, since facets do that where the exact surfaces are clear.
    pub fn self_crossing(&self, suspect: impl Fn(FaceId) -> bool) -> Option<Crossing> {
        let bounds_of = |face: FaceId| self.triangle_boxes(face).collect::<Bounds>();
        let face_bounds: IdVec<FaceId, Bounds> = self.face_ids().map(bounds_of).collect();
        let faces = Bvh::new(face_bounds.iter().copied());
        // Most faces are cleared without an index, so each is built when it is first needed.
        let mut indexes: IdVec<FaceId, Option<FaceIndex>> = IdVec::filled(None, face_bounds.len());
        for face in self.face_ids().filter(|&face| suspect(face)) {
            let neighbours = faces.overlapping(&face_bounds[face]);
            for other in neighbours.into_iter().map(FaceId::new) {
                let is_done = other == face || (other < face && suspect(other));
                if is_done
                    || self.stays_on_one_side(face, other)
                    || self.stays_on_one_side(other, face)
                {
                    continue;
                }
                let index = indexes[other].get_or_insert_with(|| FaceIndex {
                    triangles: self.triangles_of(other).collect(),
                    boxes: Bvh::new(self.triangle_boxes(other)),
                });
                if let Some(point) = self.first_piercing(face, index, &face_bounds[other]) {
                    return Some(Crossing {
                        point,
                        faces: [face, other],
                    });
                }
            }
        }
        None
    }

    fn triangle_boxes(&self, face: FaceId) -> impl Iterator<Item = Bounds> {
        self.triangles_of(face)
            .map(|triangle| Bounds::of(self.mesh().corners(triangle)))
    }

    fn first_piercing(&self, face: FaceId, other: &FaceIndex, region: &Bounds) -> Option<DVec3> {
        self.triangles_of(face).find_map(|own| {
            let bounds = Bounds::of(self.mesh().corners(own));
            if !bounds.overlaps(region) {
                return None;
            }
            let mut found = None;
            other.boxes.search(
                |near| near.overlaps(&bounds),
                |i| found = found.or_else(|| self.piercing(own, other.triangles[i])),
            );
            found
        })
    }

    /// Whether every shell has material on its inner side only, given that none crosses another.
    pub fn cavities_are_enclosed(&self) -> bool {
        let (shell_of, count) = self.shells();
        if count < 2 {
            return true;
        }
        // A step to either side of a shell's largest triangle is the least likely to meet another.
        let largest = self.mesh().largest_triangles(&shell_of, count);
        largest.iter().all(|(middle, normal)| {
            let step = normal.normalize() * self.slack();
            self.mesh_contains(middle - step) && !self.mesh_contains(middle + step)
        })
    }

    /// A quick proof that `face` does not pass through the plane of `flat`.
    fn stays_on_one_side(&self, face: FaceId, flat: FaceId) -> bool {
        let plane = self.surface(flat);
        let margin = LOOSE * self.slack();
        let stays_behind = |sign: f64| {
            self.points_of(face)
                .all(|p| plane.distance(p) * sign <= margin)
        };
        plane.is_plane()
            && !self.surface(face).is_plane()
            && (stays_behind(1.0) || stays_behind(-1.0))
    }

    /// Where an edge of either triangle passes through the other, unless they share a point.
    fn piercing(&self, a: usize, b: usize) -> Option<DVec3> {
        let mesh = self.mesh();
        let is_shared = |point: &u32| mesh.triangles[b].contains(point);
        if mesh.triangles[a].iter().any(is_shared) {
            return None;
        }
        let is_flat = |triangle: usize| self.surface(mesh.face_at(triangle)).is_plane();
        let depth = if is_flat(a) && is_flat(b) {
            LOOSE * self.slack()
        } else {
            self.tolerance()
        };
        let [a, b] = [a, b].map(|triangle| mesh.corners(triangle));
        edge_through(a, b, depth).or_else(|| edge_through(b, a, depth))
    }
}

/// Where an edge of a triangle passes through the inside of `target`, by more than `depth` each
/// way.
fn edge_through(corners: [DVec3; 3], target: [DVec3; 3], depth: f64) -> Option<DVec3> {
    let normal = doubled_area(target).normalize_or_zero();
    let heights = corners.map(|p| (p - target[0]).dot(normal));
    for (i, j) in [(0, 1), (1, 2), (2, 0)] {
        if heights[i] * heights[j] < 0.0
            && heights[i].abs().min(heights[j].abs()) > depth
            && let Some((along, margin)) = line_hit(target, corners[i], corners[j] - corners[i])
            && margin > COINCIDENT
        {
            return Some(corners[i].lerp(corners[j], along));
        }
    }
    None
}
