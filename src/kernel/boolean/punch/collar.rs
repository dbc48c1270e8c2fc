//! Sets a convex rim in a rectangle, so that its face has four points to triangulate for each
//! hole, not all of them. The ring between the two is a fan from each corner.
//!
//! ```text
//!   +-----------+
//!   | \ \ _ / / |
//!   |   /   \   |     each segment of the rim is joined to the corner that it looks towards
//!   |   \ _ /   |
//!   | / /   \ \ |
//!   +-----------+
//! ```

use glam::DVec3;

use super::inlay::{Inlay, RimSegment};
use crate::kernel::brep::Brep;
use crate::kernel::geom::Bounds;
use crate::kernel::geom::triangle::doubled_area;

/// A rim of no more points than this gains too little from a collar.
const FEW_POINTS: usize = 8;

impl Inlay {
    /// The collars stay within `reach`, which is clear of edges and of other tools.
    pub fn add_collars(&mut self, stock: &Brep, reach: &Bounds) {
        let mut rims = std::mem::take(&mut self.rims);
        rims.sort_unstable();
        for rim in rims.chunk_by(|a, b| a.0 == b.0) {
            if self.add_collar(stock, rim, reach).is_none() {
                self.rims.extend(rim);
            }
        }
    }

    /// `None`, with nothing changed, unless the rim is one convex hole in a face square to an axis.
    fn add_collar(&mut self, stock: &Brep, rim: &[RimSegment], reach: &Bounds) -> Option<()> {
        let face = rim[0].0;
        let axis = stock.surface(face).level_axis()?;
        let normal = stock.surface(face).flat_normal()?;
        let ring = first_loop(rim);
        let count = ring.len();
        let number = |i: usize| ring[i % count];
        let at = |i: usize| self.mesh.points[number(i) as usize];
        let turns_right = |i: usize| doubled_area([at(i), at(i + 1), at(i + 2)]).dot(normal) < 0.0;
        if count != rim.len() || count <= FEW_POINTS || !(0..count).all(turns_right) {
            return None;
        }

        let frame = frame_between(Bounds::of((0..count).map(at)), reach);
        let corner_facing = |segment: usize| {
            let outward = normal.cross(at(segment + 1) - at(segment));
            let mut corner = DVec3::select(outward.cmpgt(DVec3::ZERO), frame.hi, frame.lo);
            corner[axis] = at(0)[axis];
            corner
        };
        let corners: Vec<DVec3> = (0..count).map(corner_facing).collect();
        let fan_starts: Vec<usize> = (0..count)
            .filter(|&i| corners[i] != corners[(i + count - 1) % count])
            .collect();
        let &[a, b, c, d] = fan_starts.as_slice() else {
            return None;
        };

        let first_corner = self.mesh.points.len() as u32;
        for (fan, segments) in (0u32..).zip([a..b, b..c, c..d, d..a + count]) {
            let start = segments.start;
            let corner = self.mesh.add_point(corners[start]);
            let previous = first_corner + (fan + 3) % 4;
            for i in segments {
                self.collars
                    .push((face, [number(i), number(i + 1), corner]));
            }
            // The gap between two fans is one triangle, on a side of the rectangle.
            self.collars.push((face, [previous, number(start), corner]));
            self.rims.push((face, [previous, corner]));
        }
        Some(())
    }
}

/// The points in order from the first of the sorted segments. A walk that never comes back to its
/// start is cut off at one point more than there are segments.
fn first_loop(rim: &[RimSegment]) -> Vec<u32> {
    let (_, [start, _]) = rim[0];
    let next = |point: &u32| {
        let found = rim.binary_search_by_key(point, |(_, ends)| ends[0]).ok()?;
        let (_, [_, end]) = rim[found];
        (end != start).then_some(end)
    };
    std::iter::successors(Some(start), next)
        .take(rim.len() + 1)
        .collect()
}

/// Halfway from `inner` to `outer`, but no farther out than a quarter of the size of `inner`.
fn frame_between(inner: Bounds, outer: &Bounds) -> Bounds {
    let widest = inner.size() / 4.0;
    Bounds {
        lo: inner.lo.midpoint(outer.lo).max(inner.lo - widest),
        hi: inner.hi.midpoint(outer.hi).min(inner.hi + widest),
    }
}
