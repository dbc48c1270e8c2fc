//! The curve of an edge: a line or a circle exactly, anything else as a cubic through exact points.
//!
//! It is a view of the same lines, arcs and splines as a [`Span`], made for solvers: its parameter
//! is close to length, and it goes on past both ends.

mod fit;
mod spline;

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec3;

use super::curve::numeric::{between, gauss, subdivide};
use super::curve::{Span, Spline, Turn, conic_through};
use super::tolerance::{ACCURACY, NEGLIGIBLE, ROUNDING, SPECK, TINY, steps_to_cover};
use super::{Bounds, arc_step};

/// A point of a curve and the unit tangent there.
#[derive(Debug, Clone, Copy)]
pub struct CurvePoint {
    pub point: DVec3,
    pub tangent: DVec3,
}

impl CurvePoint {
    pub fn reversed(self) -> Self {
        Self {
            tangent: -self.tangent,
            ..self
        }
    }
}

#[derive(Debug, Clone)]
pub enum Shape {
    Line {
        origin: DVec3,
        direction: DVec3,
    },
    /// It starts along the unit vector `x` and turns towards `y`.
    Circle {
        center: DVec3,
        x: DVec3,
        y: DVec3,
        radius: f64,
    },
    /// Cubic pieces that are nearly straight, over parameters that rise from 0.
    Spline {
        spline: Arc<Spline>,
        closed: bool,
    },
}

/// The part of a curve from one parameter to another, which may be the smaller.
#[derive(Debug, Clone)]
pub struct EdgeCurve {
    pub shape: Shape,
    from: f64,
    to: f64,
}

impl EdgeCurve {
    fn whole(shape: Shape, length: f64) -> Self {
        Self {
            shape,
            from: 0.0,
            to: length,
        }
    }

    pub fn line(a: DVec3, b: DVec3) -> Self {
        let direction = (b - a).normalize_or(DVec3::X);
        Self::whole(
            Shape::Line {
                origin: a,
                direction,
            },
            a.distance(b),
        )
    }

    /// The shorter arc round `center` from `a` to `b`.
    pub fn arc(center: DVec3, a: DVec3, b: DVec3) -> Self {
        let (radius, x) = (a.distance(center), (a - center).normalize());
        let rise = (b - center).reject_from_normalized(x);
        if rise.length() < NEGLIGIBLE * radius {
            return Self::line(a, b);
        }
        let (y, angle) = (rise.normalize(), rise.length().atan2((b - center).dot(x)));
        Self::whole(
            Shape::Circle {
                center,
                x,
                y,
                radius,
            },
            radius * angle,
        )
    }

    /// The same curve over a parameter from 0 to 1.
    pub fn to_span(&self) -> Span {
        match &self.shape {
            Shape::Line { .. } => Span::Line(self.start(), self.end()),
            &Shape::Circle {
                center,
                x,
                y,
                radius,
            } => Span::from(Turn {
                start: self.from / radius,
                ..Turn::flat(
                    center,
                    x * radius,
                    y * radius,
                    (self.to - self.from) / radius,
                )
            }),
            Shape::Spline {
                spline,
                closed: false,
            } => Span::Spline(spline.clone(), [self.from, self.to]),
            Shape::Spline {
                spline,
                closed: true,
            } => {
                // A span does not go round, so it gets as many laps as this part touches.
                let period = spline.range()[1];
                let first = (self.from.min(self.to) / period).floor();
                let last = steps_to_cover(self.from.max(self.to) / period).max(first + 1.0);
                let mut laps = Spline {
                    breaks: vec![first * period],
                    pieces: Vec::new(),
                };
                for lap in first as i32..last as i32 {
                    let shift = f64::from(lap) * period;
                    laps.breaks
                        .extend(spline.breaks[1..].iter().map(|at| at + shift));
                    laps.pieces.extend_from_slice(&spline.pieces);
                }
                Span::Spline(Arc::new(laps), [self.from, self.to])
            }
        }
    }

    /// The parameter at the end; it is 0 at the start.
    pub fn span(&self) -> f64 {
        (self.to - self.from).abs()
    }

    /// After how much of the parameter the whole curve repeats.
    pub fn period(&self) -> Option<f64> {
        match &self.shape {
            Shape::Circle { radius, .. } => Some(TAU * radius),
            Shape::Spline {
                spline,
                closed: true,
            } => Some(spline.range()[1]),
            _ => None,
        }
    }

    pub fn is_closed(&self) -> bool {
        self.period()
            .is_some_and(|period| self.span() >= period * (1.0 - ROUNDING))
    }

    fn sense(&self) -> f64 {
        if self.to < self.from { -1.0 } else { 1.0 }
    }

    pub fn part(&self, from: f64, to: f64) -> Self {
        Self {
            shape: self.shape.clone(),
            from: self.from + from * self.sense(),
            to: self.from + to * self.sense(),
        }
    }

    pub fn reversed(&self) -> Self {
        Self {
            shape: self.shape.clone(),
            from: self.to,
            to: self.from,
        }
    }

    /// The point, and its first and second derivatives.
    fn derivatives(&self, s: f64) -> [DVec3; 3] {
        let s = self.from + s * self.sense();
        let [point, velocity, bend] = match &self.shape {
            Shape::Line { origin, direction } => [origin + direction * s, *direction, DVec3::ZERO],
            Shape::Circle {
                center,
                x,
                y,
                radius,
            } => {
                let circle = Turn::flat(*center, x * radius, y * radius, TAU);
                let [point, velocity, bend] = circle.derivatives(s / radius);
                [point, velocity / radius, bend / (radius * radius)]
            }
            Shape::Spline { spline, closed } => spline::derivatives(spline, *closed, s),
        };
        [point, velocity * self.sense(), bend]
    }

    pub fn point(&self, s: f64) -> DVec3 {
        self.derivatives(s)[0]
    }

    /// The point and the unit tangent.
    pub fn sample(&self, s: f64) -> CurvePoint {
        let [point, velocity, _] = self.derivatives(s);
        CurvePoint {
            point,
            tangent: velocity.normalize_or_zero(),
        }
    }

    pub fn start(&self) -> DVec3 {
        self.point(0.0)
    }

    pub fn end(&self) -> DVec3 {
        self.point(self.span())
    }

    pub fn middle(&self) -> DVec3 {
        self.point(self.span() / 2.0)
    }

    /// The parameter of the point nearest to `p`, which may lie past either end.
    pub fn nearest(&self, p: DVec3) -> f64 {
        let mut s = match &self.shape {
            Shape::Line { origin, direction } => (p - origin).dot(*direction),
            Shape::Circle {
                center,
                x,
                y,
                radius,
            } => radius * (p - center).dot(*y).atan2((p - center).dot(*x)),
            Shape::Spline { spline, closed } => spline::nearest(spline, *closed, p),
        };
        if let Some(period) = self.period() {
            s -= period * ((s - (self.from + self.to) / 2.0) / period).round();
        }
        (s - self.from) * self.sense()
    }

    /// The distance from `p` to the curve between its ends.
    pub fn distance(&self, p: DVec3) -> f64 {
        self.point(self.nearest(p).clamp(0.0, self.span()))
            .distance(p)
    }

    /// How far the parameter can go from `s` while the curve turns by about `angle` at most.
    pub fn stride(&self, s: f64, angle: f64) -> f64 {
        let bent = angle / self.derivatives(s)[2].length().max(TINY);
        match &self.shape {
            Shape::Spline { spline, .. } => {
                bent.min(2.0 * spline.range()[1] / spline.breaks.len() as f64)
            }
            _ => bent,
        }
    }

    /// Parameters from start to end whose chords stay within `tolerance`.
    pub fn cuts(&self, tolerance: f64) -> Vec<f64> {
        let span = self.span();
        let evenly = |count: usize| subdivide(&[0.0, span], |_, _| count);
        match &self.shape {
            Shape::Line { .. } => evenly(1),
            Shape::Circle { radius, .. } => {
                let count = steps_to_cover(span / radius / arc_step(*radius, tolerance)) as usize;
                evenly(if self.is_closed() {
                    count.next_multiple_of(4)
                } else {
                    count
                })
            }
            Shape::Spline { spline, .. } => {
                let pieces = spline.breaks.len() as f64 * span / spline.range()[1];
                let samples = evenly(4 + (3.0 * pieces) as usize);
                spline::even_cuts(&samples, tolerance, |s| self.derivatives(s))
            }
        }
    }

    /// Whether the curve is part of an ellipse, to within `slack`.
    pub fn is_ellipse(&self, slack: f64) -> bool {
        let at = |share: f64| self.point(share * self.span());
        let (origin, x) = (at(0.0), (at(0.4) - at(0.0)).normalize());
        let normal = x.cross(at(0.8) - origin).normalize();
        let flat =
            |p: DVec3| DVec3::new((p - origin).dot(x), (p - origin).dot(normal.cross(x)), 1.0);
        let conic = conic_through([0.0, 0.2, 0.6, 0.8, 0.4].map(|share| flat(at(share))));
        let on_it = |p: DVec3| {
            let gradient = conic * flat(p);
            (p - origin).dot(normal).abs() <= slack
                && flat(p).dot(gradient).abs() <= 2.0 * slack * gradient.truncate().length()
        };
        let squares = conic.x_axis.x * conic.y_axis.y;
        squares - conic.x_axis.y.powi(2) > ACCURACY * (conic.x_axis.x + conic.y_axis.y).powi(2)
            && (0..12).all(|i| on_it(at(0.03 + 0.08 * f64::from(i))))
    }

    /// A box that holds the curve with a little to spare.
    pub fn bounds(&self) -> Bounds {
        let slack = 2.0 * SPECK * self.span() + ROUNDING;
        match self.shape {
            Shape::Line { .. } => Bounds::of([self.start(), self.end()]),
            _ => Bounds::of(self.cuts(slack).into_iter().map(|s| self.point(s))).grown(2.0 * slack),
        }
    }

    /// The length, and the centre of mass.
    pub fn measure(&self) -> (f64, DVec3) {
        let parts = match &self.shape {
            Shape::Line { .. } => return (self.span(), self.middle()),
            Shape::Circle { .. } => 8,
            Shape::Spline { spline, .. } => spline.breaks.len(),
        };
        let mass = |s: f64| {
            let [point, velocity, _] = self.derivatives(s);
            point.extend(1.0) * velocity.length()
        };
        let at = |part: usize| between(0.0, self.span(), part as f64 / parts as f64);
        let total: glam::DVec4 = (0..parts)
            .map(|part| gauss(&mass, at(part), at(part + 1)))
            .sum();
        let center = if total.w > 0.0 {
            total.truncate() / total.w
        } else {
            self.start()
        };
        (total.w, center)
    }
}
