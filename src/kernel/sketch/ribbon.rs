//! A quick proof that two monotone segments do not meet, which spares most of a curved outline the
//! search for crossings.

use glam::DVec2;

use super::{Segment, Shape};
use crate::kernel::geom::tolerance::SPECK;

/// Between two samples a curve strays from its chord by less than this share more than at them.
const OVERSHOOT: f64 = 0.25;

/// A rectangle along the chord of a segment that never turns back along X or Y, which holds it.
pub(super) struct Ribbon {
    ends: [DVec2; 2],
    normal: DVec2,
    /// How far the segment reaches along the normal, at least and at most.
    sides: [f64; 2],
}

impl Ribbon {
    pub fn round(segment: &Segment) -> Self {
        let normal = (segment.to - segment.from).normalize_or(DVec2::X).perp();
        let samples = match segment.shape {
            Shape::Line => Vec::new(),
            _ => segment.span().samples(),
        };
        let heights = samples
            .iter()
            .map(|&t| (segment.point(t) - segment.from).dot(normal));
        let [least, most] = heights.fold([0.0; 2], |[least, most], h| [h.min(least), h.max(most)]);
        let spare = OVERSHOOT * (most - least);
        Self {
            ends: [segment.from, segment.to],
            normal,
            sides: [least - spare, most + spare],
        }
    }

    /// Whether the two segments are sure to meet nowhere, or only in an end that they share.
    pub fn is_clear_of(&self, other: &Self, slack: f64) -> bool {
        self.is_beside(other, slack)
            || other.is_beside(self, slack)
            || self.only_joins(other, slack)
    }

    /// Whether all of the other lies to one side of this one.
    fn is_beside(&self, other: &Self, slack: f64) -> bool {
        let corners = other
            .sides
            .map(|side| other.ends.map(|end| end + other.normal * side));
        let heights = corners
            .as_flattened()
            .iter()
            .map(|p| (p - self.ends[0]).dot(self.normal));
        heights.clone().all(|height| height < self.sides[0] - slack)
            || heights.clone().all(|height| height > self.sides[1] + slack)
    }

    /// Segments whose boxes only touch, as those of neighbours do, can meet only at an end.
    fn only_joins(&self, other: &Self, slack: f64) -> bool {
        let [[own_lo, own_hi], [lo, hi]] =
            [self.ends, other.ends].map(|[a, b]| [a.min(b), a.max(b)]);
        let only_touch = (own_hi - lo).min(hi - own_lo).min_element() <= SPECK * slack;
        let is_in_both = |end: &&DVec2| {
            end.cmpge(own_lo.max(lo) - slack).all() && end.cmple(own_hi.min(hi) + slack).all()
        };
        let is_shared = |end: &DVec2| {
            let has_it =
                |ends: [DVec2; 2]| ends.iter().any(|own| own.distance(*end) <= SPECK * slack);
            has_it(self.ends) && has_it(other.ends)
        };
        only_touch
            && self
                .ends
                .iter()
                .chain(&other.ends)
                .filter(is_in_both)
                .all(is_shared)
    }
}
