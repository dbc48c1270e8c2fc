//! Settles, on a solid's exact surfaces, the cells that its facets pass too near to tell.
//!
//! A face enters a cell if the cell has points on both sides of it. The side of the centre is
//! known, so the search is for one on the other side: down the slope of the face's signed distance,
//! held within the cell.

use glam::{DAffine3, DVec3};

use crate::kernel::brep::{Brep, Side};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::triangle::{doubled_area, nearest_on_triangle};

/// The search's steps. The first reaches the corner of the cell that is farthest down the slope,
/// and a step that passes the lowest point is halved.
const SEARCH_STEPS: usize = 20;
/// In cells, the length of the first step: long enough for a slope that is nearly along an axis.
const FIRST_STEP: f64 = 16.0;

/// A solid whose triangles are the facets, by number. Places count smallest cells.
pub(super) struct ExactShape<'a> {
    brep: &'a Brep,
    to_solid: DAffine3,
}

impl<'a> ExactShape<'a> {
    pub fn new(brep: &'a Brep, to_cells: DAffine3) -> Self {
        Self {
            brep,
            to_solid: to_cells.inverse(),
        }
    }

    /// Whether a place is inside, unless it is on the boundary.
    pub fn contains(&self, place: DVec3) -> Option<bool> {
        match self.brep.classify(self.to_solid.transform_point3(place)) {
            Side::On => None,
            side => Some(side == Side::Inside),
        }
    }

    /// Whether `cell` has a point that is `inside`, or else outside, beyond the face of a facet.
    pub fn finds(&self, inside: bool, cell: Bounds, facet: usize) -> bool {
        let mesh = self.brep.mesh();
        let surface = self.brep.surface(mesh.face_at(facet));
        let sign = if inside { 1.0 } else { -1.0 };
        let height_and_slope = |place: DVec3| {
            let probe = surface.probe(self.to_solid.transform_point3(place));
            let slope = self.to_solid.matrix3.transpose() * probe.normal;
            (sign * probe.distance, sign * slope.normalize_or_zero())
        };
        let (mut place, mut step) = (cell.center(), FIRST_STEP);
        let (mut height, mut slope) = height_and_slope(place);
        for _ in 0..SEARCH_STEPS {
            let next = (place - slope * step).clamp(cell.lo, cell.hi);
            if next == place {
                break;
            }
            let (next_height, next_slope) = height_and_slope(next);
            if next_height >= height || next_slope.dot(next - place) > 0.0 {
                step /= 2.0;
            }
            if next_height < height {
                (place, height, slope) = (next, next_height, next_slope);
            }
        }
        // The surface goes on past its face, where only the whole solid can tell.
        height < 0.0 && (self.is_over(facet, place) || self.contains(place) == Some(inside))
    }

    /// Whether a place is close to a facet, and well within its sides.
    fn is_over(&self, facet: usize, place: DVec3) -> bool {
        let (p, reach) = (self.to_solid.transform_point3(place), self.brep.tolerance());
        let corners = self.brep.mesh().corners(facet);
        let normal = doubled_area(corners);
        let is_within = |side: usize| {
            let inward = normal.cross(corners[(side + 1) % 3] - corners[side]);
            (p - corners[side]).dot(inward) > reach * inward.length()
        };
        (0..3).all(is_within) && nearest_on_triangle(corners, p).distance(p) <= 2.0 * reach
    }
}
