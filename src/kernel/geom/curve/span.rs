//! One smooth stretch of a curve, with a parameter from 0 to 1 that may run a little beyond both.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::numeric::{
    between, chord_distance, direction, integrate, refine, sag, sign_changes, steps, subdivide,
};
use super::spline::Spline;
use crate::kernel::geom::tolerance::{
    ACCURACY, COINCIDENT, CONVERGED, NEGLIGIBLE, NUDGE, ROUNDING,
};
use crate::kernel::geom::{Bounds, arc_segments};

/// A smooth stretch of a curve.
#[derive(Debug, Clone, PartialEq)]
pub enum Span {
    Line(DVec3, DVec3),
    Turn(Box<Turn>),
    /// The part of a spline between two of its parameters, which may fall.
    Spline(Arc<Spline>, [f64; 2]),
}

/// An arc of a circle, an ellipse or a helix: `center + u cos(a) + v sin(a) + rise a`, for `a` in
/// radians.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Turn {
    pub center: DVec3,
    pub u: DVec3,
    pub v: DVec3,
    pub rise: DVec3,
    pub start: f64,
    /// Negative for an arc that runs from `v` toward `u`.
    pub sweep: f64,
}

impl Turn {
    /// An arc that does not rise, from `center + u` toward `center + v`.
    pub fn flat(center: DVec3, u: DVec3, v: DVec3, sweep: f64) -> Self {
        Self {
            center,
            u,
            v,
            rise: DVec3::ZERO,
            start: 0.0,
            sweep,
        }
    }

    /// The point at an angle, and its first and second derivatives by the angle.
    #[inline]
    pub fn derivatives(&self, angle: f64) -> [DVec3; 3] {
        let at = direction(angle);
        [
            self.center + self.u * at.x + self.v * at.y + self.rise * angle,
            self.v * at.x - self.u * at.y + self.rise,
            -(self.u * at.x + self.v * at.y),
        ]
    }

    /// The radius, if this is an arc of a circle or of a circular helix.
    pub fn radius(&self) -> Option<f64> {
        let radius = self.u.length();
        let skew =
            self.u.dot(self.v).abs() + self.u.dot(self.rise).abs() + self.v.dot(self.rise).abs();
        ((self.v.length() - radius).abs() + skew / radius <= CONVERGED * radius).then_some(radius)
    }
}

impl From<Turn> for Span {
    fn from(turn: Turn) -> Self {
        Self::Turn(Box::new(turn))
    }
}

impl From<Spline> for Span {
    fn from(spline: Spline) -> Self {
        let range = spline.range();
        Self::Spline(Arc::new(spline), range)
    }
}

impl Span {
    pub fn point(&self, t: f64) -> DVec3 {
        match self {
            Self::Spline(spline, [from, to]) => spline.point(between(*from, *to, t)),
            _ => self.point_and_velocity(t).0,
        }
    }

    pub fn velocity(&self, t: f64) -> DVec3 {
        self.point_and_velocity(t).1
    }

    pub fn point_and_velocity(&self, t: f64) -> (DVec3, DVec3) {
        match self {
            Self::Line(from, to) => (
                if t == 1.0 {
                    *to
                } else {
                    from + (to - from) * t
                },
                to - from,
            ),
            Self::Turn(turn) => {
                let [point, velocity, _] = turn.derivatives(turn.start + turn.sweep * t);
                (point, velocity * turn.sweep)
            }
            Self::Spline(spline, [from, to]) => {
                let (point, velocity) = spline.point_and_velocity(between(*from, *to, t));
                (point, velocity * (to - from))
            }
        }
    }

    /// The unit tangent; where the curve stands still, the direction in which it sets off or
    /// arrives.
    pub fn tangent(&self, t: f64) -> DVec3 {
        let (point, velocity) = self.point_and_velocity(t);
        if velocity.length() > CONVERGED * (1.0 + point.length()) {
            return velocity.normalize();
        }
        self.velocity(if t < 0.5 { t + NUDGE } else { t - NUDGE })
            .normalize_or_zero()
    }

    /// The stretch between two parameters; it runs backward if they fall.
    pub fn part(&self, from: f64, to: f64) -> Self {
        match self {
            Self::Line(..) => Self::Line(self.point(from), self.point(to)),
            Self::Turn(turn) => Turn {
                start: turn.start + turn.sweep * from,
                sweep: turn.sweep * (to - from),
                ..**turn
            }
            .into(),
            Self::Spline(spline, [a, b]) => {
                Self::Spline(spline.clone(), [between(*a, *b, from), between(*a, *b, to)])
            }
        }
    }

    pub fn transformed(&self, motion: &DAffine3) -> Self {
        match self {
            Self::Line(from, to) => {
                Self::Line(motion.transform_point3(*from), motion.transform_point3(*to))
            }
            Self::Turn(turn) => {
                let [u, v, rise] =
                    [turn.u, turn.v, turn.rise].map(|axis| motion.transform_vector3(axis));
                Turn {
                    center: motion.transform_point3(turn.center),
                    u,
                    v,
                    rise,
                    ..**turn
                }
                .into()
            }
            Self::Spline(spline, range) => {
                Self::Spline(Arc::new(spline.transformed(motion)), *range)
            }
        }
    }

    /// Rising parameters from 0 to 1 between which the span is one polynomial or at most a quarter
    /// turn.
    pub fn breaks(&self) -> Vec<f64> {
        match self {
            Self::Line(..) => steps(1),
            Self::Turn(turn) => turn_cuts(turn.start, turn.sweep, 4),
            Self::Spline(spline, [from, to]) => {
                let passed = |end: f64| spline.breaks.partition_point(|&at| at < end);
                let mut inner: Vec<f64> = spline.breaks
                    [passed(from.min(*to))..passed(from.max(*to))]
                    .iter()
                    .map(|at| (at - from) / (to - from))
                    .collect();
                inner.retain(|t| (NEGLIGIBLE..1.0 - NEGLIGIBLE).contains(t));
                inner.extend([0.0, 1.0]);
                inner.sort_by(f64::total_cmp);
                inner
            }
        }
    }

    /// Rising parameters so close together that the span bends only one way, and little, between
    /// two of them.
    pub fn samples(&self) -> Vec<f64> {
        subdivide(&self.breaks(), |_, _| self.samples_per_piece())
    }

    pub(super) fn samples_per_piece(&self) -> usize {
        match self {
            Self::Line(..) => 1,
            Self::Turn(_) => 8,
            // A lone Bezier may wind as often as its degree; the pieces of a longer spline are
            // tame.
            Self::Spline(spline, _) if spline.pieces.len() == 1 => {
                3 * spline.pieces[0].len().max(4)
            }
            Self::Spline(..) => 12,
        }
    }

    /// Rising parameters from 0 to 1 whose chords stay within `tolerance` of the span.
    pub fn cuts(&self, tolerance: f64) -> Vec<f64> {
        match self {
            Self::Line(..) => steps(1),
            Self::Turn(turn) if let Some(radius) = turn.radius() => {
                turn_cuts(turn.start, turn.sweep, arc_segments(radius, tolerance))
            }
            _ => {
                let samples = self.samples();
                let points: Vec<DVec3> = samples.iter().map(|&t| self.point(t)).collect();
                let size = super::extent(points.iter().copied());
                let error = |from: f64, to: f64| {
                    let inside = samples.partition_point(|&t| t <= from)
                        ..samples.partition_point(|&t| t <= to);
                    let (start, end) = (self.point(from), self.point(to));
                    let misses = points[inside]
                        .iter()
                        .map(|&point| chord_distance(point, start, end));
                    misses.fold(sag(|t| self.point(t), from, to), f64::max)
                };
                refine(
                    &self.monotone_cuts(),
                    0.95 * tolerance.min(0.01 * size),
                    &error,
                )
            }
        }
    }

    /// Rising parameters from 0 to 1 between which the span never turns back along X, Y or Z.
    pub fn monotone_cuts(&self) -> Vec<f64> {
        let mut cuts: Vec<f64> = DVec3::AXES
            .into_iter()
            .flat_map(|axis| self.extremes(axis))
            .chain([0.0, 1.0])
            .collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|next, last| *next - *last < COINCIDENT);
        cuts
    }

    /// The rising parameters, the ends left out, at which the span turns back along `axis`.
    fn extremes(&self, axis: DVec3) -> Vec<f64> {
        if matches!(self, Self::Line(..)) {
            return Vec::new();
        }
        let slope = |t: f64| {
            let velocity = self.velocity(t);
            // A span that is level along the axis has no extremes, however its rounding errors
            // fall.
            velocity.dot(axis) + 0.01 * ROUNDING * velocity.length()
        };
        let mut found = sign_changes(slope, &self.samples());
        found.retain(|t| (COINCIDENT..1.0 - COINCIDENT).contains(t));
        found
    }

    /// The exact bounding box.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.monotone_cuts().into_iter().map(|t| self.point(t)))
    }

    pub fn length(&self) -> f64 {
        match self {
            Self::Line(from, to) => from.distance(*to),
            Self::Turn(turn) if turn.radius().is_some() => self.velocity(0.0).length(),
            _ => integrate(|t| self.velocity(t).length(), &self.breaks()),
        }
    }

    /// Cubic Beziers, end to end, within `tolerance` of the span; a polynomial of up to that degree
    /// is matched exactly.
    pub fn cubics(&self, tolerance: f64) -> Vec<[DVec3; 4]> {
        let cubic = |from: f64, to: f64| {
            let reach = (to - from) / 3.0;
            // Just inside, since the velocity may jump at a break.
            let (leaving, arriving) = (
                self.velocity(from + reach * ROUNDING),
                self.velocity(to - reach * ROUNDING),
            );
            let (start, end) = (self.point(from), self.point(to));
            [start, start + leaving * reach, end - arriving * reach, end]
        };
        let error = |from: f64, to: f64| {
            let [a, b, c, d] = cubic(from, to);
            let miss = ((a + d + 3.0 * (b + c)) / 8.0).distance(self.point((from + to) / 2.0));
            // The miss falls with the fourth power of the step, where `refine` expects the square.
            (miss / tolerance).sqrt()
        };
        refine(&self.breaks(), 1.0, &error)
            .windows(2)
            .map(|pair| cubic(pair[0], pair[1]))
            .collect()
    }
}

impl Hash for Span {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        let mut feed = |numbers: &[f64]| {
            numbers
                .iter()
                .for_each(|number| number.to_bits().hash(state))
        };
        match self {
            Self::Line(from, to) => [from, to].iter().for_each(|point| feed(&point.to_array())),
            Self::Turn(turn) => {
                [turn.center, turn.u, turn.v, turn.rise]
                    .iter()
                    .for_each(|vector| feed(&vector.to_array()));
                feed(&[turn.start, turn.sweep]);
            }
            Self::Spline(spline, range) => {
                feed(range);
                feed(&spline.breaks);
                spline
                    .pieces
                    .iter()
                    .flatten()
                    .for_each(|control| feed(&control.to_array()));
            }
        }
    }
}

/// The rising shares of an arc, 0 and 1 among them, at which it passes a multiple of a full turn
/// over `count`.
pub fn turn_cuts(start: f64, sweep: f64, count: usize) -> Vec<f64> {
    let step = TAU / count as f64;
    let (low, high) = (start.min(start + sweep), start.max(start + sweep));
    // A multiple a hair away from an end would only make a sliver.
    let margin = ACCURACY * step.min(FRAC_PI_2);
    let multiples = ((low + margin) / step).ceil() as i64..=((high - margin) / step).floor() as i64;
    let mut cuts: Vec<f64> = multiples
        .map(|k| (k as f64 * step - start) / sweep)
        .chain([0.0, 1.0])
        .collect();
    cuts.sort_by(f64::total_cmp);
    cuts
}
