//! Piecewise rational Bezier curves: the one form in which every freeform curve is kept.

use glam::{DAffine3, DVec3, DVec4};

use super::numeric::locate;

/// The control points of one rational Bezier piece, each multiplied by its weight, which is the fourth coordinate.
pub type Controls = Vec<DVec4>;

/// Bezier pieces end to end; piece `i` covers the parameters `breaks[i]..breaks[i + 1]`.
#[derive(Debug, Clone, PartialEq)]
pub struct Spline {
    pub breaks: Vec<f64>,
    pub pieces: Vec<Controls>,
}

/// A piece continues as a polynomial for this share of its own range, and straight after that.
const OVERRUN: f64 = 0.25;

impl Spline {
    /// Pieces that each cover one unit of the parameter, from 0.
    pub fn uniform(pieces: Vec<Controls>) -> Self {
        Self {
            breaks: (0..=pieces.len()).map(|i| i as f64).collect(),
            pieces,
        }
    }

    /// The first and last parameter.
    pub fn range(&self) -> [f64; 2] {
        [self.breaks[0], self.breaks[self.pieces.len()]]
    }

    pub fn point(&self, t: f64) -> DVec3 {
        self.point_and_velocity(t).0
    }

    /// The point and its derivative; both continue smoothly beyond the ends.
    pub fn point_and_velocity(&self, t: f64) -> (DVec3, DVec3) {
        let (index, local) = locate(&self.breaks, t);
        let near = local.clamp(-OVERRUN, 1.0 + OVERRUN);
        let (point, velocity) = project(bernstein(&self.pieces[index], near));
        (
            point + velocity * (local - near),
            velocity / (self.breaks[index + 1] - self.breaks[index]),
        )
    }

    pub fn transformed(&self, motion: &DAffine3) -> Self {
        let pieces = self
            .pieces
            .iter()
            .map(|piece| piece.iter().map(|&c| move_control(motion, c)).collect());
        Self {
            breaks: self.breaks.clone(),
            pieces: pieces.collect(),
        }
    }
}

/// A control point of the given weight.
pub fn weighted(point: DVec3, weight: f64) -> DVec4 {
    (point * weight).extend(weight)
}

/// The place of a weighted control point.
pub fn unweighted(control: DVec4) -> DVec3 {
    control.truncate() / control.w
}

pub(super) fn move_control(motion: &DAffine3, control: DVec4) -> DVec4 {
    (motion.matrix3 * control.truncate() + motion.translation * control.w).extend(control.w)
}

/// The value and derivative of a Bezier polynomial, by Horner's rule on its two halves of one degree less.
pub(super) fn bernstein(controls: &[DVec4], t: f64) -> (DVec4, DVec4) {
    let (degree, rest) = (controls.len() - 1, 1.0 - t);
    let (mut early, mut late, mut binomial, mut power) = (controls[0], controls[1], 1.0, 1.0);
    for (i, pair) in controls[1..].windows(2).enumerate() {
        binomial = binomial * (degree - 1 - i) as f64 / (i + 1) as f64;
        power *= t;
        early = early * rest + pair[0] * (binomial * power);
        late = late * rest + pair[1] * (binomial * power);
    }
    (early * rest + late * t, (late - early) * degree as f64)
}

/// Divides the weight out of a value and its derivative.
pub(super) fn project((value, slope): (DVec4, DVec4)) -> (DVec3, DVec3) {
    let point = unweighted(value);
    (point, (slope.truncate() - point * slope.w) / value.w)
}
