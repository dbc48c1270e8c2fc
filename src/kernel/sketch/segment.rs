//! One smooth piece of an outline, with a parameter from 0 to 1 that may run a little beyond both.
//!
//! It is a flat [`Span`] whose lines and circular arcs are told apart, since those cross and
//! offset in closed form.

use std::f64::consts::{PI, TAU};
use std::hash::{Hash, Hasher};

use glam::{DAffine3, DVec2, DVec3};

use crate::kernel::geom::curve::numeric::{between, direction, integrate};
use crate::kernel::geom::curve::{Span, Spline, Turn, common_circle, turn_cuts};

/// A smooth piece of an outline. Its ends are stored, so that neighbours share them to the last
/// bit.
#[derive(Debug, Clone, PartialEq)]
pub struct Segment {
    pub from: DVec2,
    pub to: DVec2,
    pub shape: Shape,
}

/// How a segment gets from one end to the other.
#[derive(Debug, Clone, PartialEq)]
pub enum Shape {
    Line,
    Arc(CircularArc),
    /// An arc of an ellipse or a spline, in the plane z = 0.
    Free(Span),
}

/// An arc of a circle, a whole one included. Angles are in radians, counter-clockwise from +X.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CircularArc {
    pub center: DVec2,
    pub radius: f64,
    pub start: f64,
    /// Negative for a clockwise arc.
    pub sweep: f64,
}

impl CircularArc {
    pub fn point(&self, t: f64) -> DVec2 {
        self.center + direction(self.start + self.sweep * t) * self.radius
    }

    /// The parameter at which the circle is nearest to `point`, within half a turn of the arc's
    /// middle.
    pub fn parameter(&self, point: DVec2) -> f64 {
        let from_middle = (point - self.center).to_angle() - self.start - self.sweep / 2.0;
        0.5 + ((from_middle + PI).rem_euclid(TAU) - PI) / self.sweep
    }
}

impl From<CircularArc> for Segment {
    fn from(arc: CircularArc) -> Self {
        Self {
            from: arc.point(0.0),
            to: arc.point(1.0),
            shape: Shape::Arc(arc),
        }
    }
}

impl Segment {
    pub fn line(from: DVec2, to: DVec2) -> Self {
        Self {
            from,
            to,
            shape: Shape::Line,
        }
    }

    /// The Bezier curve of two or more control points.
    pub fn bezier(controls: &[DVec2]) -> Self {
        Self::from_span(
            Spline::uniform(vec![
                controls.iter().map(|p| p.extend(0.0).extend(1.0)).collect(),
            ])
            .into(),
        )
    }

    /// The segment of a span in the plane z = 0. A spline that is a line or a circular arc becomes
    /// one.
    pub fn from_span(span: Span) -> Self {
        let (from, to) = (span.point(0.0).truncate(), span.point(1.0).truncate());
        let arc = |center: DVec2, radius, sweep| {
            Shape::Arc(CircularArc {
                center,
                radius,
                start: (from - center).to_angle(),
                sweep,
            })
        };
        let shape = match &span {
            Span::Line(..) => Shape::Line,
            Span::Turn(turn) => match turn.radius() {
                Some(radius) => arc(
                    turn.center.truncate(),
                    radius,
                    turn.sweep * turn.u.cross(turn.v).z.signum(),
                ),
                None => Shape::Free(span),
            },
            Span::Spline(..) => {
                let points: Vec<DVec3> = span.samples().iter().map(|&t| span.point(t)).collect();
                if crate::kernel::geom::curve::collinear(&points) {
                    Shape::Line
                } else if let Some(circle) = common_circle(&points) {
                    let radial = |point: DVec3| (point - circle.center).truncate();
                    let sweep = points
                        .windows(2)
                        .map(|pair| radial(pair[0]).angle_to(radial(pair[1])))
                        .sum();
                    arc(circle.center.truncate(), circle.u.length(), sweep)
                } else {
                    Shape::Free(span)
                }
            }
        };
        Self { from, to, shape }
    }

    /// As [`Self::from_span`], but a spline stays one, so that parameters mean the same on both.
    pub fn keeping_parameter(span: Span) -> Self {
        let Span::Spline(..) = span else {
            return Self::from_span(span);
        };
        Self {
            from: span.point(0.0).truncate(),
            to: span.point(1.0).truncate(),
            shape: Shape::Free(span),
        }
    }

    /// The segment as a span in the plane z = 0.
    pub fn span(&self) -> Span {
        match &self.shape {
            Shape::Line => Span::Line(self.from.extend(0.0), self.to.extend(0.0)),
            &Shape::Arc(CircularArc {
                center,
                radius,
                start,
                sweep,
            }) => Turn {
                start,
                ..Turn::flat(
                    center.extend(0.0),
                    DVec3::X * radius,
                    DVec3::Y * radius,
                    sweep,
                )
            }
            .into(),
            Shape::Free(span) => span.clone(),
        }
    }

    pub fn point(&self, t: f64) -> DVec2 {
        match &self.shape {
            _ if t == 0.0 => self.from,
            _ if t == 1.0 => self.to,
            Shape::Line => self.from + (self.to - self.from) * t,
            Shape::Arc(arc) => arc.point(t),
            Shape::Free(span) => span.point(t).truncate(),
        }
    }

    /// The unit tangent.
    pub fn tangent(&self, t: f64) -> DVec2 {
        match &self.shape {
            Shape::Line => (self.to - self.from).normalize_or_zero(),
            Shape::Arc(arc) => direction(arc.start + arc.sweep * t).perp() * arc.sweep.signum(),
            Shape::Free(span) => span.tangent(t).truncate(),
        }
    }

    /// The stretch between two parameters; it runs backward if they fall.
    pub fn part(&self, from: f64, to: f64) -> Self {
        let shape = match &self.shape {
            Shape::Line => Shape::Line,
            Shape::Arc(arc) => {
                let start = between(arc.start, arc.start + arc.sweep, from);
                Shape::Arc(CircularArc {
                    start,
                    sweep: arc.sweep * (to - from),
                    ..*arc
                })
            }
            Shape::Free(span) => Shape::Free(span.part(from, to)),
        };
        Self {
            from: self.point(from),
            to: self.point(to),
            shape,
        }
    }

    pub fn reversed(&self) -> Self {
        self.part(1.0, 0.0)
    }

    /// The segment after a motion that keeps the plane z = 0.
    pub fn transformed(&self, motion: &DAffine3) -> Self {
        let [from, to] =
            [self.from, self.to].map(|point| motion.transform_point3(point.extend(0.0)).truncate());
        let shape = match &self.shape {
            Shape::Line => Shape::Line,
            _ => Self::from_span(self.span().transformed(motion)).shape,
        };
        Self { from, to, shape }
    }

    /// The parameter, within 0..1, of the point nearest to `target`.
    pub fn nearest(&self, target: DVec2) -> f64 {
        match &self.shape {
            Shape::Line => self.span().nearest(target.extend(0.0)),
            Shape::Arc(arc) => arc.parameter(target).clamp(0.0, 1.0),
            Shape::Free(span) => span.nearest(target.extend(0.0)),
        }
    }

    pub fn distance(&self, target: DVec2) -> f64 {
        self.point(self.nearest(target)).distance(target)
    }

    pub fn length(&self) -> f64 {
        self.span().length()
    }

    /// Rising parameters from 0 to 1 whose chords stay within `tolerance` of the segment.
    pub fn cuts(&self, tolerance: f64) -> Vec<f64> {
        self.span().cuts(tolerance)
    }

    /// The segment cut into pieces that never turn back along X or Y. Such a piece lies in the box
    /// of its ends.
    pub fn monotone_pieces(&self) -> Vec<Self> {
        let cuts = match &self.shape {
            Shape::Line => return vec![self.clone()],
            Shape::Arc(arc) => turn_cuts(arc.start, arc.sweep, 4),
            Shape::Free(span) => span.monotone_cuts(),
        };
        cuts.windows(2)
            .map(|pair| self.part(pair[0], pair[1]))
            .collect()
    }

    /// The signed area of the sector from `origin` to the segment (in z), and its moments about
    /// `origin` (in x and y).
    pub(super) fn sector(&self, origin: DVec2) -> DVec3 {
        if self.shape == Shape::Line {
            let (from, to) = (self.from - origin, self.to - origin);
            return ((from + to) / 3.0).extend(1.0) * from.perp_dot(to) / 2.0;
        }
        let span = self.span();
        let sliver = |t: f64| {
            let (point, velocity) = span.point_and_velocity(t);
            let arm = point.truncate() - origin;
            (arm * 2.0 / 3.0).extend(1.0) * arm.perp_dot(velocity.truncate()) / 2.0
        };
        let breaks = span.breaks();
        DVec3::from_array([0, 1, 2].map(|axis| integrate(|t| sliver(t)[axis], &breaks)))
    }
}

impl Hash for Segment {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.span().hash(state);
    }
}

/// The area inside a closed loop, negative if it runs clockwise.
pub fn signed_area(segments: &[Segment]) -> f64 {
    segments
        .iter()
        .map(|segment| segment.sector(segments[0].from).z)
        .sum()
}

/// The closed loop of straight lines through the points.
pub fn polygon_loop(points: &[DVec2]) -> Vec<Segment> {
    (0..points.len())
        .map(|i| Segment::line(points[i], points[(i + 1) % points.len()]))
        .collect()
}

/// The same loop in the other direction.
pub(super) fn reversed_loop(segments: &[Segment]) -> Vec<Segment> {
    segments.iter().rev().map(Segment::reversed).collect()
}
