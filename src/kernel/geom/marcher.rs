//! Follows a curve that is known only by a way to drop points onto it, such as the crossing of two
//! surfaces.
//!
//! This is the predictor-corrector method: step along the tangent, drop back onto the curve, and
//! shorten the step if the curve has turned so much that the point may be on another branch.
//!
//! ```text
//!  from ---------> guess
//!     '--.._         |  project
//!            ''-.._  v
//!                   next
//! ```

use glam::DVec3;

use super::CurvePoint;
use super::tolerance::{COINCIDENT, SPECK};

const MAX_POINTS: usize = 20_000;

pub struct Marcher<F> {
    /// Gives the point of the curve near a place. Its tangent has either sign, or is zero.
    project: F,
    /// The most that the curve may turn in one step, in radians.
    max_turn: f64,
}

impl<F: Fn(DVec3) -> Option<CurvePoint>> Marcher<F> {
    pub fn new(project: F, max_turn: f64) -> Self {
        Self { project, max_turn }
    }

    /// The point about `length` ahead, unless the curve turns too much on the way. `leeway` is the
    /// turn allowed for as it leaves `from`. The tangent points onward, or is zero.
    fn try_step(&self, from: CurvePoint, length: f64, leeway: f64) -> Option<CurvePoint> {
        let guess = from.point + from.tangent * length;
        let CurvePoint { point, tangent } = (self.project)(guess)?;
        let chord = (point - from.point).try_normalize()?;
        // The chord of an arc makes half of its turn with the tangent at either end.
        let leaves_well = chord.dot(from.tangent) > (leeway / 2.0).cos();
        let arrives_well =
            tangent == DVec3::ZERO || chord.dot(tangent).abs() > (self.max_turn / 2.0).cos();
        let is_near = point.distance(guess) <= leeway * length;
        (leaves_well && arrives_well && is_near).then(|| CurvePoint {
            point,
            tangent: tangent * tangent.dot(chord).signum(),
        })
    }

    /// The point about `length` ahead, if the curve has a tangent there and has turned only a
    /// little.
    pub fn step(&self, from: CurvePoint, length: f64) -> Option<CurvePoint> {
        self.try_step(from, length, self.max_turn)
            .filter(|next| next.tangent != DVec3::ZERO)
    }

    /// A point at most `length` ahead. Where the curve has no tangent, the chord stands in.
    pub fn advance(&self, from: CurvePoint, length: f64, leeway: f64) -> Option<CurvePoint> {
        let mut lengths = (0..8).map(|halvings| length / f64::from(1 << halvings));
        let mut next = lengths.find_map(|length| self.try_step(from, length, leeway))?;
        if next.tangent == DVec3::ZERO {
            next.tangent = (next.point - from.point).normalize();
        }
        Some(next)
    }

    /// Points along the whole curve through `start`, in a region of about this `size`. They go
    /// once round and repeat the first, or else each way to the first that is not `wanted`.
    pub fn follow(
        &self,
        start: CurvePoint,
        size: f64,
        wanted: impl Fn(DVec3) -> bool,
    ) -> Vec<CurvePoint> {
        let (mut points, is_closed) = self.follow_onward(start, size, &wanted);
        if !is_closed {
            let behind = self.follow_onward(start.reversed(), size, &wanted).0;
            points.splice(..1, behind.into_iter().rev().map(CurvePoint::reversed));
        }
        points
    }

    /// The points from `start` on, and whether they came round to it.
    fn follow_onward(
        &self,
        start: CurvePoint,
        size: f64,
        wanted: impl Fn(DVec3) -> bool,
    ) -> (Vec<CurvePoint>, bool) {
        let (mut points, mut length) = (vec![start], size / 64.0);
        while points.len() < MAX_POINTS && length >= COINCIDENT * size {
            let last = points[points.len() - 1];
            let Some(next) = self.step(last, length) else {
                length *= 0.6;
                continue;
            };
            if self.comes_round(last, next.point, start) {
                points.push(start);
                return (points, true);
            }
            points.push(next);
            if !wanted(next.point) {
                break;
            }
            length = (length * 1.4).min(size / 12.0);
        }
        (points, false)
    }

    /// Whether the step from `last` to `next` passes through `start`, or nearly reaches it.
    pub fn comes_round(&self, last: CurvePoint, next: DVec3, start: CurvePoint) -> bool {
        let (chord, home) = (next - last.point, start.point - last.point);
        let is_ahead = home.dot(chord) > 0.0
            && home.length() <= 1.3 * chord.length()
            && start.tangent.dot(last.tangent) > 0.9;
        // The next turn of a spiral is also just ahead, but a step toward it lands beside it.
        let lands_on_start = |end: CurvePoint| {
            (end.point - start.point).cross(start.tangent).length() <= SPECK * home.length()
        };
        is_ahead && self.step(last, home.length()).is_some_and(lands_on_start)
    }
}
