//! Finds where a mesh passes through itself.

use glam::DVec3;

use super::{Brep, FaceId, IdVec};
use crate::kernel::geom::triangle::{doubled_area, line_hit};
use crate::kernel::geom::{Bounds, Bvh};

/// A place where two faces pass through each other.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    pub point: DVec3,
    pub faces: [FaceId; 2],
}

impl Brep {
    /// A crossing that involves one of the `suspect` faces. Curved faces that only graze each other within the
    /// tolerance do not count, since facets do that where the exact surfaces are clear.
    pub fn self_crossing(&self, suspect: impl Fn(FaceId) -> bool) -> Option<Crossing> {
        let mesh = self.mesh();
        let boxed = |triangle: usize| Bounds::of(mesh.corners(triangle));
        let face_bounds: IdVec<FaceId, Bounds> = self
            .face_ids()
            .map(|face| self.triangles_of(face).map(boxed).collect())
            .collect();
        let faces = Bvh::new(face_bounds.iter().copied());
        let mut indexes: IdVec<FaceId, Option<(Vec<usize>, Bvh)>> =
            IdVec::filled(None, face_bounds.len());
        for face in self.face_ids().filter(|&face| suspect(face)) {
            for other in faces
                .overlapping(&face_bounds[face])
                .into_iter()
                .map(FaceId::new)
            {
                if other == face
                    || (other < face && suspect(other))
                    || self.stays_on_one_side(face, other)
                    || self.stays_on_one_side(other, face)
                {
                    continue;
                }
                let (triangles, index) = indexes[other].get_or_insert_with(|| {
                    (
                        self.triangles_of(other).collect(),
                        Bvh::new(self.triangles_of(other).map(boxed)),
                    )
                });
                let mut found = None;
                for own in self.triangles_of(face) {
                    let bounds = boxed(own);
                    index.search(
                        |near| near.overlaps(&bounds),
                        |i| found = found.or_else(|| self.piercing(own, triangles[i])),
                    );
                }
                if let Some(point) = found {
                    return Some(Crossing {
                        point,
                        faces: [face, other],
                    });
                }
            }
        }
        None
    }

    /// Whether every shell has material on its inner side only, given that none crosses another.
    pub fn cavities_are_enclosed(&self) -> bool {
        let (shell_of, count) = self.shells();
        let mut largest = vec![(DVec3::ZERO, DVec3::ZERO); count];
        for (triangle, &shell) in shell_of.iter().enumerate().filter(|_| count > 1) {
            let corners = self.mesh().corners(triangle);
            if doubled_area(corners).length_squared() > largest[shell as usize].1.length_squared() {
                largest[shell as usize] =
                    (corners.iter().sum::<DVec3>() / 3.0, doubled_area(corners));
            }
        }
        count < 2
            || largest.iter().all(|(middle, normal)| {
                let step = normal.normalize() * self.slack();
                self.mesh_contains(middle - step) && !self.mesh_contains(middle + step)
            })
    }

    /// A quick proof that `face` does not pass through the plane of `flat`.
    fn stays_on_one_side(&self, face: FaceId, flat: FaceId) -> bool {
        let (plane, slack) = (self.surface(flat), 10.0 * self.slack());
        plane.is_plane()
            && !self.surface(face).is_plane()
            && [1.0, -1.0].iter().any(|sign| {
                self.points_of(face)
                    .all(|p| plane.distance(p) * sign <= slack)
            })
    }

    fn piercing(&self, a: usize, b: usize) -> Option<DVec3> {
        let mesh = self.mesh();
        if mesh.triangles[a]
            .iter()
            .any(|point| mesh.triangles[b].contains(point))
        {
            return None;
        }
        let surfaces = [a, b].map(|triangle| self.surface(mesh.face_at(triangle)));
        let depth = if surfaces.iter().all(|surface| surface.is_plane()) {
            10.0 * self.slack()
        } else {
            self.tolerance()
        };
        [(a, b), (b, a)].into_iter().find_map(|(own, other)| {
            let (corners, target) = (mesh.corners(own), mesh.corners(other));
            let normal = doubled_area(target).normalize_or_zero();
            let heights = corners.map(|p| (p - target[0]).dot(normal));
            (0..3).find_map(|i| {
                let j = (i + 1) % 3;
                (heights[i] * heights[j] < 0.0 && heights[i].abs().min(heights[j].abs()) > depth)
                    .then_some(())?;
                let (along, margin) = line_hit(target, corners[i], corners[j] - corners[i])?;
                (margin > 1e-7).then(|| corners[i].lerp(corners[j], along))
            })
        })
    }
}
