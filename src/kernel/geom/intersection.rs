//! The curve in which two surfaces cross.

use glam::DVec3;

use super::solve::onto_both;
use super::tolerance::GRAZING;
use super::{CurvePoint, EdgeCurve, Marcher, Surface};

/// The most that the curve may turn in one step, in radians.
const MAX_TURN: f64 = 0.283;

/// The same from a point where the surfaces touch, where a direction only tells which branch.
const MAX_TURN_FROM_TOUCH: f64 = 1.287;

/// Two surfaces that cross.
#[derive(Clone, Copy)]
pub struct Intersection<'a>(pub [&'a Surface; 2]);

impl Intersection<'_> {
    /// The direction of the curve at `p`: the first surface is on its left if they form a convex
    /// edge. It is zero where they touch.
    pub fn direction(&self, p: DVec3) -> DVec3 {
        let along = self.0[0].normal(p).cross(self.0[1].normal(p));
        if along.length() > GRAZING {
            along.normalize()
        } else {
            DVec3::ZERO
        }
    }

    fn at(&self, point: DVec3) -> CurvePoint {
        CurvePoint {
            point,
            tangent: self.direction(point),
        }
    }

    pub fn project(&self, p: DVec3) -> Option<CurvePoint> {
        onto_both(self.0[0], self.0[1], p).map(|point| self.at(point))
    }

    /// The curve from `a` to `b`, which must turn by less than half a circle.
    pub fn between(&self, a: DVec3, b: DVec3, slack: f64) -> EdgeCurve {
        self.through(vec![self.at(a), self.at(b)], false, slack)
    }

    pub fn through(&self, points: Vec<CurvePoint>, closed: bool, slack: f64) -> EdgeCurve {
        EdgeCurve::refined(points, closed, slack, |p| self.project(p))
    }

    /// A point at most `step` ahead of `from`, near enough that the curve has turned only a little.
    pub fn advance(&self, from: CurvePoint, step: f64) -> Option<CurvePoint> {
        let touches = self.direction(from.point) == DVec3::ZERO;
        let marcher = Marcher::new(|p| self.project(p), MAX_TURN);
        let leeway = if touches {
            MAX_TURN_FROM_TOUCH
        } else {
            MAX_TURN
        };
        marcher.advance(from, step, leeway)
    }
}
