//! The curve in which two surfaces cross, followed step by step.

use glam::DVec3;

use super::solve::onto_both;
use super::{CurvePoint, Surface, Trace};

/// Two surfaces that cross.
#[derive(Clone, Copy)]
pub struct Intersection<'a>(pub [&'a Surface; 2]);

impl Intersection<'_> {
    /// The direction of the curve at `p`: the first surface is on its left if they form a convex edge.
    /// It is zero where they touch.
    pub fn direction(&self, p: DVec3) -> DVec3 {
        let along = self.0[0].normal(p).cross(self.0[1].normal(p));
        if along.length() > 1e-3 {
            along.normalize()
        } else {
            DVec3::ZERO
        }
    }

    pub fn project(&self, p: DVec3) -> Option<CurvePoint> {
        onto_both(self.0[0], self.0[1], p).map(|point| CurvePoint {
            point,
            tangent: self.direction(point),
        })
    }

    /// The curve from `a` to `b`, which must turn by less than half a circle.
    pub fn between(&self, a: DVec3, b: DVec3, slack: f64) -> Trace {
        self.through(
            [a, b]
                .map(|point| CurvePoint {
                    point,
                    tangent: self.direction(point),
                })
                .to_vec(),
            false,
            slack,
        )
    }

    pub fn through(&self, knots: Vec<CurvePoint>, closed: bool, slack: f64) -> Trace {
        Trace::refined(knots, closed, slack, |p| self.project(p))
    }

    /// A point at most `step` ahead of `from`, near enough that the curve has turned only a little.
    pub fn advance(&self, from: CurvePoint, mut step: f64) -> Option<CurvePoint> {
        let singular = self.direction(from.point) == DVec3::ZERO;
        for _ in 0..8 {
            if let Some(CurvePoint { point, tangent }) =
                self.project(from.point + from.tangent * step)
            {
                let chord = (point - from.point).normalize_or_zero();
                let tangent = if tangent == DVec3::ZERO {
                    chord
                } else {
                    tangent * tangent.dot(chord).signum()
                };
                // Where the surfaces touch, the given direction only tells which branch to take.
                if tangent.dot(chord) > 0.99
                    && chord.dot(from.tangent) > if singular { 0.8 } else { 0.99 }
                {
                    return Some(CurvePoint { point, tangent });
                }
            }
            step /= 2.0;
        }
        None
    }
}
