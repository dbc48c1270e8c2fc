//! The nearest point of a span.
//!
//! It is an end, or a *dip*: a place where the distance stops falling. A piece of a spline lies in
//! the box of its control points, so pieces are searched from the nearest box outward, until the
//! boxes are farther away than the best point yet.

use glam::DVec3;

use super::Span;
use super::numeric::{between, bracketed_root, locate};
use super::spline::unweighted;
use crate::kernel::geom::Bounds;
use crate::kernel::geom::tolerance::NUDGE;

impl Span {
    /// The parameter, within 0..1, of the point nearest to `target`.
    pub fn nearest(&self, target: DVec3) -> f64 {
        if let Self::Line(from, to) = self {
            let chord = to - from;
            return ((target - from).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE))
                .clamp(0.0, 1.0);
        }
        let with_gap = |t: f64| (t, self.point(t).distance_squared(target));
        let ends = [with_gap(0.0), with_gap(1.0)];
        let end = ends[usize::from(ends[1].1 < ends[0].1)];

        let breaks = self.breaks();
        let mut pieces: Vec<(f64, [f64; 2])> = breaks
            .windows(2)
            .map(|pair| [pair[0], pair[1]])
            .map(|piece| (self.least_gap(piece, target), piece))
            .collect();
        pieces.sort_by(|a, b| a.0.total_cmp(&b.0));

        // Of equals, the first dip wins, and an end only after that.
        let mut dip = (0.0, f64::INFINITY);
        for (least_gap, piece) in pieces {
            if least_gap > (1.0 + NUDGE) * dip.1.min(end.1) {
                break;
            }
            self.for_each_dip(piece, target, |t| {
                let found = with_gap(t);
                if (found.1, found.0) < (dip.1, dip.0) {
                    dip = found;
                }
            });
        }
        if dip.1 <= end.1 { dip.0 } else { end.0 }
    }

    /// A floor under the squared distance from `target` to the stretch between two breaks.
    fn least_gap(&self, piece: [f64; 2], target: DVec3) -> f64 {
        let Self::Spline(spline, [from, to]) = self else {
            return 0.0;
        };
        let [start, end] = piece.map(|t| between(*from, *to, t));
        let [first, last] = spline.range();
        let controls = &spline.pieces[locate(&spline.breaks, start.midpoint(end)).0];
        let overruns = start.min(end) < first || start.max(end) > last;
        if overruns || controls.iter().any(|control| control.w <= 0.0) {
            return 0.0;
        }
        Bounds::of(controls.iter().map(|&control| unweighted(control))).distance_squared(target)
    }

    fn for_each_dip(&self, [from, to]: [f64; 2], target: DVec3, mut visit: impl FnMut(f64)) {
        let receding = |t: f64| {
            let (point, velocity) = self.point_and_velocity(t);
            (point - target).dot(velocity)
        };
        let parts = self.samples_per_piece();
        let (mut before, mut was_receding) = (from, receding(from) > 0.0);
        for part in 1..=parts {
            let t = between(from, to, part as f64 / parts as f64);
            let is_receding = receding(t) > 0.0;
            if is_receding && !was_receding {
                visit(bracketed_root(receding, before, t));
            }
            (before, was_receding) = (t, is_receding);
        }
    }
}
