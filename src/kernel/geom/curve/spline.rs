//! Piecewise rational Bezier curves: the one form in which every freeform curve is kept.

use glam::{DAffine3, DVec3, DVec4};
use smallvec::SmallVec;

use super::numeric::locate;

/// The control points of one rational Bezier piece, each multiplied by its weight, which is the
/// fourth coordinate.
pub type Controls = SmallVec<[DVec4; 4]>;

/// Bezier pieces end to end; piece `i` covers the parameters `breaks[i]..breaks[i + 1]`.
#[derive(Debug, Clone, PartialEq)]
pub struct Spline {
    pub breaks: Vec<f64>,
    pub pieces: Vec<Controls>,
}

/// A piece continues as a polynomial for this share of its own range, and straight after that.
pub const OVERRUN: f64 = 0.25;

impl Spline {
    /// Pieces that each cover one unit of the parameter, from 0.
    pub fn uniform(pieces: Vec<Controls>) -> Self {
        Self {
            breaks: (0..=pieces.len()).map(|i| i as f64).collect(),
            pieces,
        }
    }

    /// The cubics that are at `points[i]` with the velocity `slopes[i]` for the parameter
    /// `breaks[i]`.
    pub fn hermite(points: &[DVec3], slopes: &[DVec3], breaks: &[f64]) -> Self {
        let piece = |i: usize| {
            let reach = (breaks[i + 1] - breaks[i]) / 3.0;
            let (from, to) = (points[i], points[i + 1]);
            let controls = [
                from,
                from + slopes[i] * reach,
                to - slopes[i + 1] * reach,
                to,
            ];
            Controls::from(controls.map(|point| point.extend(1.0)))
        };
        Self {
            breaks: breaks.to_vec(),
            pieces: (0..points.len() - 1).map(piece).collect(),
        }
    }

    /// The first and last parameter.
    pub fn range(&self) -> [f64; 2] {
        [self.breaks[0], self.breaks[self.pieces.len()]]
    }

    pub fn point(&self, t: f64) -> DVec3 {
        let (index, local) = locate(&self.breaks, t);
        if local.clamp(-OVERRUN, 1.0 + OVERRUN) != local {
            return self.point_and_velocity(t).0;
        }
        unweighted(bernstein(&self.pieces[index], local).0)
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

    /// The point, and its first and second derivatives. Past an end, the last piece goes on for
    /// `overrun` times its own range, and the curve runs straight from there.
    #[inline]
    pub fn derivatives(&self, t: f64, overrun: f64) -> [DVec3; 3] {
        let (index, local) = locate(&self.breaks, t);
        let near = local.clamp(-overrun, 1.0 + overrun);
        let [value, slope, bend] = bernstein_with_bend(&self.pieces[index], near);
        let shrink = value.w.recip();
        let point = value.truncate() * shrink;
        let velocity = (slope.truncate() - point * slope.w) * shrink;
        let pace = (self.breaks[index + 1] - self.breaks[index]).recip();
        if near != local {
            return [
                point + velocity * (local - near),
                velocity * pace,
                DVec3::ZERO,
            ];
        }
        let bend = (bend.truncate() - point * bend.w - velocity * (2.0 * slope.w)) * shrink;
        [point, velocity * pace, bend * (pace * pace)]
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

pub fn move_control(motion: &DAffine3, control: DVec4) -> DVec4 {
    (motion.matrix3 * control.truncate() + motion.translation * control.w).extend(control.w)
}

/// The binomial coefficients of the usual degrees, which spare a division for each control point.
static PASCAL: [[f64; 12]; 12] = {
    let mut rows = [[1.0; 12]; 12];
    let mut place = 0;
    while place < 12 * 12 {
        let (n, k) = (place / 12, place % 12);
        if 0 < k && k < n {
            rows[n][k] = rows[n - 1][k - 1] + rows[n - 1][k];
        }
        place += 1;
    }
    rows
};

/// What de Casteljau's algorithm leaves of a Bezier polynomial when `N` points remain. Each is a
/// Bezier polynomial of lower degree, so Horner's rule gives it in linear time.
#[inline(always)]
fn reduced<const N: usize>(controls: &[DVec4], t: f64) -> [DVec4; N] {
    let (degree, rest) = (controls.len() - N, 1.0 - t);
    let mut points: [DVec4; N] = std::array::from_fn(|k| controls[k]);
    let (mut binomial, mut power) = (1.0, 1.0);
    for (i, run) in controls[1..].windows(N).enumerate() {
        binomial = match PASCAL.get(degree) {
            Some(row) => row[i + 1],
            None => binomial * (degree - i) as f64 / (i + 1) as f64,
        };
        power *= t;
        for (point, &control) in points.iter_mut().zip(run) {
            *point = *point * rest + control * (binomial * power);
        }
    }
    points
}

/// The value and derivative of a Bezier polynomial.
#[inline]
pub fn bernstein(controls: &[DVec4], t: f64) -> (DVec4, DVec4) {
    // Told the length, the compiler unrolls the commonest case.
    let [early, late] = match controls.as_array::<4>() {
        Some(cubic) => reduced(cubic, t),
        None => reduced(controls, t),
    };
    let degree = (controls.len() - 1) as f64;
    (early * (1.0 - t) + late * t, (late - early) * degree)
}

/// The value, and the first and second derivatives, of a Bezier polynomial.
#[inline]
pub fn bernstein_with_bend(controls: &[DVec4], t: f64) -> [DVec4; 3] {
    if let [from, to] = *controls {
        return [from + (to - from) * t, to - from, DVec4::ZERO];
    }
    let [a, b, c] = match controls.as_array::<4>() {
        Some(cubic) => reduced(cubic, t),
        None => reduced(controls, t),
    };
    let degree = (controls.len() - 1) as f64;
    let (early, late) = (a + (b - a) * t, b + (c - b) * t);
    [
        early + (late - early) * t,
        (late - early) * degree,
        ((c - b) - (b - a)) * (degree * (degree - 1.0)),
    ]
}

/// Divides the weight out of a value and its derivative.
#[inline]
pub fn project((value, slope): (DVec4, DVec4)) -> (DVec3, DVec3) {
    let point = unweighted(value);
    (point, (slope.truncate() - point * slope.w) / value.w)
}
