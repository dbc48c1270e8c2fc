//! The steps of a path: each starts at the path's end, and most take their direction from it.

use std::f64::consts::TAU;

use glam::DVec3;

use super::{Curve, Span, Turn};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE, PARALLEL, ROUNDING, SPECK};
use crate::kernel::geom::{Error, Result, show_number, show_point, sin_cos_degrees};

impl Curve {
    /// The unit vector along which the curve would go on from its end.
    pub fn heading(&self) -> DVec3 {
        let end_tangent = || self.spans.last().map(|span| span.tangent(1.0));
        self.heading.or_else(end_tangent).unwrap_or(DVec3::X)
    }

    /// The same curve, about to go on along a unit vector.
    pub fn headed(self, heading: DVec3) -> Self {
        Self {
            heading: Some(heading),
            two_dimensional: self.two_dimensional && heading.z == 0.0,
            ..self
        }
    }

    /// The curve and a straight line on to a point, unless it is there already.
    pub fn line_to(&self, to: DVec3) -> Self {
        if self.ends_at(to) {
            return self.clone();
        }
        self.with_span(Span::Line(self.end(), to))
    }

    /// The curve, about to go on `degrees` to the left, as seen from the tip of `axis`.
    pub fn turned(&self, degrees: f64, axis: DVec3) -> Result<Self> {
        let heading = match sin_cos_degrees(degrees) {
            (0.0, cos) => self.heading() * cos,
            (sin, cos) => self.heading() * cos + self.left(axis)? * sin,
        };
        Ok(self.clone().headed(heading))
    }

    /// The curve and a tangent arc that turns left by `degrees`, as seen from the tip of `axis`.
    pub fn bend(&self, radius: f64, degrees: f64, axis: DVec3) -> Result<Self> {
        if degrees.abs() <= NEGLIGIBLE {
            return Ok(self.clone());
        }
        let inward = self.left(axis)? * radius.copysign(degrees);
        Ok(self.with_tangent_arc(inward, degrees.abs().to_radians()))
    }

    /// The curve and the arc on to a point that leaves no kink. To a point dead ahead it is a line.
    pub fn tangent_arc_to(&self, to: DVec3) -> Result<Self> {
        let (chord, heading) = (self.chord_to(to)?, self.heading());
        let (forward, aside) = (chord.dot(heading), chord.reject_from_normalized(heading));
        if aside.length() > PARALLEL * chord.length() {
            let inward = aside * chord.length_squared() / (2.0 * aside.length_squared());
            return Ok(self.with_tangent_arc(inward, 2.0 * aside.length().atan2(forward)));
        }
        if forward > 0.0 {
            return Ok(self.line_to(to));
        }
        let message = format!(
            "no tangent arc reaches {}, which lies straight behind the path's end",
            show_point(to)
        );
        let hint = "give the arc a point to pass, with `via:`, or a radius, with `r:`";
        Err(Error::impossible(message).at(to).hint(hint))
    }

    /// The curve and the shorter arc of this radius on to a point. It runs counter-clockwise about
    /// the unit vector `axis`, which is square to the chord.
    pub fn arc_of_radius_to(&self, to: DVec3, radius: f64, axis: DVec3) -> Result<Self> {
        let chord = self.chord_to(to)?;
        let half = chord.length() / 2.0;
        if radius < half * (1.0 - NUDGE) {
            let message = format!(
                "an arc of radius {} cannot reach from {} to {}",
                show_number(radius),
                show_point(self.end()),
                show_point(to)
            );
            let hint = format!(
                "they are {} apart, so the radius must be at least half of that",
                show_number(2.0 * half)
            );
            return Err(Error::impossible(message).at(to).hint(hint));
        }
        // The root would make a visible arc of the rounding in a half circle's radius.
        let is_half_circle = radius <= half * (1.0 + ROUNDING);
        let depth = if is_half_circle {
            0.0
        } else {
            (radius * radius - half * half).sqrt()
        };
        let center = self.end().midpoint(to) + axis.cross(chord).normalize() * depth;
        Ok(self.with_arc_about(center, axis, 2.0 * half.atan2(depth)))
    }

    /// The curve and the arc about `center` on to a point, counter-clockwise about the unit vector
    /// `axis`. To its own end it is a whole circle.
    pub fn arc_about_to(&self, to: DVec3, center: DVec3, axis: DVec3) -> Result<Self> {
        let from = self.end();
        let [near, far] = [from, to].map(|point| point.distance(center));
        if self.ends_at(center) || (near - far).abs() > SPECK * near {
            let message = format!(
                "no arc about {} runs from {}, which is {} from it, to {}, which is {} from it",
                show_point(center),
                show_point(from),
                show_number(near),
                show_point(to),
                show_number(far)
            );
            let hint = "both ends must be equally far from the centre; or give `r:` in its place";
            return Err(Error::impossible(message).at(to).hint(hint));
        }
        if self.ends_at(to) {
            return Ok(self.with_arc_about(center, axis, TAU));
        }
        // The centre gives way to ends that were typed to a few digits.
        let center = center + (from.midpoint(to) - center).project_onto(to - from);
        let (start, end) = (from - center, to - center);
        let sweep = start.cross(end).dot(axis).atan2(start.dot(end));
        Ok(self.with_arc_about(center, axis, sweep.rem_euclid(TAU)))
    }

    fn ends_at(&self, point: DVec3) -> bool {
        self.end().distance(point) <= ROUNDING * (1.0 + point.length())
    }

    fn chord_to(&self, to: DVec3) -> Result<DVec3> {
        if !self.ends_at(to) {
            return Ok(to - self.end());
        }
        let message = format!("the path is at {} already", show_point(to));
        let hint = "an arc needs two ends; for a whole circle, write `.bend(r, 360)`";
        Err(Error::new(message).at(to).hint(hint))
    }

    /// The unit vector to the left of the heading, as seen from the tip of `axis`.
    fn left(&self, axis: DVec3) -> Result<DVec3> {
        let left = axis.cross(self.heading());
        if left.length() > PARALLEL {
            return Ok(left.normalize());
        }
        let message = format!(
            "at {} the path runs along the axis of its turn, so it has no left or right",
            show_point(self.end())
        );
        let across = if axis.x.abs() < 0.5 { "X" } else { "Y" };
        let hint = format!("name another axis to turn about, such as `axis: {across}`");
        Err(Error::impossible(message).at(self.end()).hint(hint))
    }

    /// `inward` reaches from the end to the arc's centre.
    fn with_tangent_arc(&self, inward: DVec3, sweep: f64) -> Self {
        let onward = self.heading() * inward.length();
        self.with_span(Turn::flat(self.end() + inward, -inward, onward, sweep).into())
    }

    fn with_arc_about(&self, center: DVec3, axis: DVec3, sweep: f64) -> Self {
        let arm = self.end() - center;
        self.with_span(Turn::flat(center, arm, axis.cross(arm), sweep).into())
    }

    fn with_span(&self, span: Span) -> Self {
        let is_level = [0.37, 1.0].iter().all(|&t| span.point(t).z == 0.0);
        self.then(&Self::from_spans(vec![span]).in_2d(is_level))
    }
}
