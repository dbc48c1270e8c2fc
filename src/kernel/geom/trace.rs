//! The curve of an edge: a line or a circle exactly, anything else as a cubic through exact points.
//! Its parameter is close to length, and it goes on past both ends.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DMat3, DVec3};

use super::spline::{aim_tangents, span_length, spline_derivatives, spline_nearest};
use super::triangle::nearest_on_segment;
use super::{Bounds, arc_step};

/// A point of a curve and the unit tangent there.
#[derive(Debug, Clone, Copy)]
pub struct CurvePoint {
    pub point: DVec3,
    pub tangent: DVec3,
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
    /// Knots with their parameters, which rise from 0.
    Spline {
        knots: Arc<[(f64, CurvePoint)]>,
        closed: bool,
    },
}

/// The part of a curve from one parameter to another, which may be the smaller.
#[derive(Debug, Clone)]
pub struct Trace {
    pub shape: Shape,
    from: f64,
    to: f64,
}

impl Trace {
    pub fn line(a: DVec3, b: DVec3) -> Self {
        Self {
            shape: Shape::Line {
                origin: a,
                direction: (b - a).normalize_or(DVec3::X),
            },
            from: 0.0,
            to: a.distance(b),
        }
    }

    /// The shorter arc round `center` from `a` to `b`.
    pub fn arc(center: DVec3, a: DVec3, b: DVec3) -> Self {
        let (radius, x) = (a.distance(center), (a - center).normalize());
        let rise = (b - center).reject_from_normalized(x);
        if rise.length() < 1e-9 * radius {
            return Self::line(a, b);
        }
        let to = radius * rise.length().atan2((b - center).dot(x));
        Self {
            shape: Shape::Circle {
                center,
                x,
                y: rise.normalize(),
                radius,
            },
            from: 0.0,
            to,
        }
    }

    /// The curve through `knots`: a line or a circle if they lie within `slack` of one.
    /// A closed curve repeats its first knot at the end.
    pub fn through(knots: &[CurvePoint], closed: bool, slack: f64) -> Self {
        let (first, last) = (knots[0], knots[knots.len() - 1]);
        let straight = |knot: &CurvePoint| {
            nearest_on_segment(first.point, last.point, knot.point).distance(knot.point) <= slack
        };
        let chord = last.point - first.point;
        if knots.iter().all(straight)
            && (knots.len() > 2 || first.tangent.cross(chord).length() <= slack)
        {
            return Self::line(first.point, last.point);
        }
        Self::circle_through(knots, closed, slack)
            .unwrap_or_else(|| Self::spline(knots, closed, slack))
    }

    /// The curve that `project` drops points onto, through `knots` and as many more as it takes to follow it
    /// within `slack`. Tangents may point either way, or be zero where they are not known.
    pub fn refined(
        mut knots: Vec<CurvePoint>,
        closed: bool,
        slack: f64,
        project: impl Fn(DVec3) -> Option<CurvePoint>,
    ) -> Self {
        let mut unknown: Vec<bool> = knots
            .iter()
            .map(|knot| knot.tangent == DVec3::ZERO)
            .collect();
        let mut settled = vec![false; knots.len()];
        for _ in 0..7 {
            aim_tangents(&mut knots, &unknown);
            let mut finer = vec![(knots[0], unknown[0], true)];
            for i in 1..knots.len() {
                let (a, b) = (knots[i - 1], knots[i]);
                let length = span_length(a, b);
                let guess = a.point.midpoint(b.point) + (a.tangent - b.tangent) * (length / 8.0);
                let found = if settled[i] || length < 1e3 * slack {
                    None
                } else {
                    project(guess)
                };
                let middle = found.filter(|knot| {
                    (slack..length / 2.0).contains(&knot.point.distance(guess)) || knots.len() < 4
                });
                finer.extend(middle.map(|knot| (knot, knot.tangent == DVec3::ZERO, false)));
                finer.push((b, unknown[i], middle.is_none()));
            }
            if finer.len() == knots.len() {
                break;
            }
            (knots, unknown, settled) = finer.into_iter().collect();
        }
        aim_tangents(&mut knots, &unknown);
        Self::through(&knots, closed, slack)
    }

    fn circle_through(knots: &[CurvePoint], closed: bool, slack: f64) -> Option<Self> {
        let count = knots.len();
        if count < 4 {
            return None;
        }
        let [a, b, c] =
            [0, count / 3, (2 * count).div_ceil(3).min(count - 2)].map(|i| knots[i].point);
        let (u, v) = (b - a, c - a);
        let normal = u.cross(v);
        let center = a + (v * u.dot(u) - u * v.dot(v)).cross(normal) / (2.0 * normal.dot(normal));
        let (radius, axis) = (a.distance(center), normal.try_normalize()?);
        let on_it = |k: &CurvePoint| {
            (k.point.distance(center) - radius).abs() <= slack
                && (k.point - center).dot(axis).abs() <= slack
        };
        if !knots.iter().all(on_it) {
            return None;
        }
        let turn = |pair: &[CurvePoint]| {
            let (p, q) = (pair[0].point - center, pair[1].point - center);
            p.cross(q).dot(axis).atan2(p.dot(q))
        };
        let angle = if closed {
            TAU
        } else {
            knots.windows(2).map(turn).sum()
        };
        let x = (a - center) / radius;
        Some(Self {
            shape: Shape::Circle {
                center,
                x,
                y: axis.cross(x),
                radius,
            },
            from: 0.0,
            to: radius * angle,
        })
    }

    fn spline(knots: &[CurvePoint], closed: bool, slack: f64) -> Self {
        let mut placed = vec![(0.0, knots[0])];
        for &knot in &knots[1..] {
            let (at, before) = placed[placed.len() - 1];
            if before.point.distance(knot.point) > slack {
                placed.push((at + span_length(before, knot), knot));
            }
        }
        if placed.len() < 2 {
            return Self::line(knots[0].point, knots[knots.len() - 1].point);
        }
        Self {
            to: placed[placed.len() - 1].0,
            shape: Shape::Spline {
                knots: placed.into(),
                closed,
            },
            from: 0.0,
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
                knots,
                closed: true,
            } => Some(knots[knots.len() - 1].0),
            _ => None,
        }
    }

    pub fn is_closed(&self) -> bool {
        self.period()
            .is_some_and(|period| self.span() >= period * (1.0 - 1e-12))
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
                let (sin, cos) = (s / radius).sin_cos();
                let out = x * cos + y * sin;
                [center + out * *radius, y * cos - x * sin, -out / *radius]
            }
            Shape::Spline { knots, closed } => spline_derivatives(knots, *closed, s),
        };
        [point, velocity * self.sense(), bend]
    }

    pub fn point(&self, s: f64) -> DVec3 {
        self.derivatives(s)[0]
    }

    pub fn knot(&self, s: f64) -> CurvePoint {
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
            Shape::Spline { knots, closed } => spline_nearest(knots, *closed, p),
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
        let bent = angle / self.derivatives(s)[2].length().max(1e-300);
        match &self.shape {
            Shape::Spline { knots, .. } => {
                bent.min(2.0 * knots[knots.len() - 1].0 / knots.len() as f64)
            }
            _ => bent,
        }
    }

    /// Parameters from start to end whose chords stay within `tolerance`.
    pub fn cuts(&self, tolerance: f64) -> Vec<f64> {
        let span = self.span();
        let evenly = |count: usize| {
            (0..=count)
                .map(|i| span * i as f64 / count as f64)
                .collect::<Vec<_>>()
        };
        match &self.shape {
            Shape::Line { .. } => evenly(1),
            Shape::Circle { radius, .. } => {
                let count = (span / radius / arc_step(*radius, tolerance) - 1e-9)
                    .ceil()
                    .max(1.0) as usize;
                evenly(if self.is_closed() {
                    count.next_multiple_of(4)
                } else {
                    count
                })
            }
            Shape::Spline { knots, .. } => {
                // Chords get equal shares of the curve's need for them, which goes with the root of its curvature.
                let fine = evenly(
                    4 + (3.0 * knots.len() as f64 * span / knots[knots.len() - 1].0) as usize,
                );
                let mut need = vec![0.0];
                for pair in fine.windows(2) {
                    let radius = 1.0
                        / self.derivatives((pair[0] + pair[1]) / 2.0)[2]
                            .length()
                            .max(1e-12);
                    need.push(
                        need[need.len() - 1]
                            + (pair[1] - pair[0]) / (radius * arc_step(radius, 0.85 * tolerance)),
                    );
                }
                let total = need[need.len() - 1];
                let count = total.ceil().max(1.0) as usize;
                let inner = (1..count).map(|i| {
                    let share = total * i as f64 / count as f64;
                    let k = need
                        .partition_point(|&n| n < share)
                        .clamp(1, need.len() - 1);
                    fine[k - 1]
                        + (fine[k] - fine[k - 1]) * (share - need[k - 1]) / (need[k] - need[k - 1])
                });
                [0.0].into_iter().chain(inner).chain([span]).collect()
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
        // The conics through four points are the sums of two pairs of lines; a fifth point picks one.
        let [a, b, c, d, e] = [0.0, 0.2, 0.6, 0.8, 0.4].map(|share| flat(at(share)));
        let pair = |l: DVec3, m: DVec3| {
            DMat3::from_cols(l * m.x + m * l.x, l * m.y + m * l.y, l * m.z + m * l.z)
        };
        let (first, second) = (pair(a.cross(b), c.cross(d)), pair(a.cross(c), b.cross(d)));
        let conic = first * e.dot(second * e) - second * e.dot(first * e);
        let on_it = |p: DVec3| {
            let gradient = conic * flat(p);
            (p - origin).dot(normal).abs() <= slack
                && flat(p).dot(gradient).abs() <= 2.0 * slack * gradient.truncate().length()
        };
        let squares = conic.x_axis.x * conic.y_axis.y;
        squares - conic.x_axis.y.powi(2) > 1e-4 * (conic.x_axis.x + conic.y_axis.y).powi(2)
            && (0..12).all(|i| on_it(at(0.03 + 0.08 * f64::from(i))))
    }

    /// A box that holds the curve with a little to spare.
    pub fn bounds(&self) -> Bounds {
        let slack = if matches!(self.shape, Shape::Line { .. }) {
            0.0
        } else {
            2e-3 * self.span() + 1e-12
        };
        Bounds::of(self.cuts(slack).into_iter().map(|s| self.point(s))).grown(2.0 * slack)
    }

    /// The length, and the centre of mass.
    pub fn measure(&self) -> (f64, DVec3) {
        let parts = match &self.shape {
            Shape::Line { .. } => return (self.span(), self.middle()),
            Shape::Circle { .. } => 32,
            Shape::Spline { knots, .. } => 2 * knots.len(),
        };
        let (width, node) = (self.span() / parts as f64, 0.5 * 0.6f64.sqrt());
        let (mut length, mut moment) = (0.0, DVec3::ZERO);
        for part in 0..parts {
            for (shift, weight) in [(-node, 5.0 / 18.0), (0.0, 8.0 / 18.0), (node, 5.0 / 18.0)] {
                let [point, velocity, _] = self.derivatives((part as f64 + 0.5 + shift) * width);
                length += velocity.length() * weight * width;
                moment += point * (velocity.length() * weight * width);
            }
        }
        (
            length,
            if length > 0.0 {
                moment / length
            } else {
                self.start()
            },
        )
    }
}
