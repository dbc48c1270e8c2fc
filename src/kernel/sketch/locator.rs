//! An index over monotone segments that finds those near a box and those that a ray crosses.

use glam::DVec2;

use super::{Segment, Shape};
use crate::kernel::geom::curve::numeric::bracketed_root;
use crate::kernel::geom::{Bounds, Bvh};

/// Segments that never turn back along X or Y, in a tree of boxes.
#[derive(Debug)]
pub(super) struct Locator {
    pub pieces: Vec<Segment>,
    index: Bvh,
}

impl Locator {
    pub fn new(pieces: Vec<Segment>) -> Self {
        let index = Bvh::new(pieces.iter().map(|piece| flat_box(piece.from, piece.to)));
        Self { pieces, index }
    }

    /// The pieces whose boxes come within `reach` of the box that two corners span.
    pub fn near(&self, corner: DVec2, opposite: DVec2, reach: f64) -> Vec<usize> {
        self.index
            .overlapping(&flat_box(corner, opposite).grown(reach))
    }

    /// Every pair of pieces whose boxes come within `reach`, the lower number first.
    pub fn close_pairs(&self, reach: f64) -> impl Iterator<Item = (usize, usize)> {
        self.pieces.iter().enumerate().flat_map(move |(i, piece)| {
            self.near(piece.from, piece.to, reach)
                .into_iter()
                .filter(move |&j| j > i)
                .map(move |j| (i, j))
        })
    }

    /// Whether any piece comes within `reach` of the point.
    pub fn reaches(&self, point: DVec2, reach: f64) -> bool {
        self.near(point, point, reach)
            .into_iter()
            .any(|i| self.pieces[i].distance(point) <= reach)
    }

    /// The pieces that a ray along +X (`axis` 0) or +Y (1) crosses, with 1 if they pass it
    /// counter-clockwise, else -1.
    pub fn crossed(&self, origin: DVec2, axis: usize) -> impl Iterator<Item = (usize, i32)> {
        let mut far = origin;
        far[axis] = f64::MAX;
        let level = origin[1 - axis];
        self.near(origin, far, 0.0)
            .into_iter()
            .filter_map(move |i| {
                let piece = &self.pieces[i];
                // An end on the ray counts as below it, so two pieces that share that end are
                // crossed once.
                let rises = piece.to[1 - axis] > level;
                let crosses =
                    (piece.from[1 - axis] > level) != rises && lies_ahead(piece, origin, axis);
                crosses.then_some((i, if rises == (axis == 0) { 1 } else { -1 }))
            })
    }
}

fn flat_box(corner: DVec2, opposite: DVec2) -> Bounds {
    Bounds::of([corner.extend(0.0), opposite.extend(0.0)])
}

/// Whether a piece that passes the level of `origin` does so farther along the axis.
fn lies_ahead(piece: &Segment, origin: DVec2, axis: usize) -> bool {
    let across = 1 - axis;
    if piece.from[axis].min(piece.to[axis]) > origin[axis] {
        return true;
    }
    let t = match piece.shape {
        Shape::Line => {
            (origin[across] - piece.from[across]) / (piece.to[across] - piece.from[across])
        }
        _ => bracketed_root(|t| piece.point(t)[across] - origin[across], 0.0, 1.0),
    };
    piece.point(t)[axis] > origin[axis]
}
