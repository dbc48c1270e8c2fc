//! A compiled formula: its value and gradient at a point in f64, and where a line meets its
//! surface.
//!
//! A point is inside where the value is 0 or less. Where the value is undefined, it is outside.

use std::hash::{Hash, Hasher};

use glam::DVec3;

use super::formula::{Binary, Formula, Step, Term, Unary};
use super::intervals;
use super::tape::Tape;
use crate::kernel::geom::tolerance::{ROUNDING, SLOPE_STEP, SPECK};
use crate::kernel::geom::{Bounds, Implicit};

/// How closely the surface is bracketed, as a share of the line that is searched. A normal may be
/// taken from points a `SLOPE_STEP` apart, and is then good to about another.
const PRECISION: f64 = 1e-10;

/// Newton's method is trusted while each step is no more than this share of the last.
const SHRINKAGE: f64 = 0.25;
/// After a step of this share of the line that is searched, the next would be lost in rounding.
const LAST_STEP: f64 = 1e-8;

pub struct Field {
    steps: Vec<Step>,
    tape: Tape,
    /// Whether no step makes the value jump.
    is_continuous: bool,
}

/// A point of the surface, with the outward unit normal there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub point: DVec3,
    pub normal: DVec3,
}

impl Field {
    pub fn new(formula: &Formula, result: Term) -> Field {
        let steps = formula.steps_of(result);
        let jumps = |step: &Step| {
            matches!(
                step,
                Step::Unary(Unary::Floor | Unary::Ceil | Unary::Round | Unary::Tan, _)
                    | Step::Binary(Binary::Less | Binary::Remainder | Binary::Atan2, ..)
                    | Step::Select(..)
            )
        };
        Field {
            tape: Tape::new(&steps),
            is_continuous: !steps.iter().any(jumps),
            steps,
        }
    }

    pub fn contains(&self, point: DVec3) -> bool {
        self.value(point) <= 0.0
    }

    /// Whether the box is inside, if interval arithmetic proves it wholly inside or wholly outside.
    pub fn contains_box(&self, bounds: Bounds) -> Option<bool> {
        intervals::is_negative_in(&self.steps, bounds)
    }

    pub(super) fn value(&self, point: DVec3) -> f64 {
        self.tape.values([point])[0]
    }

    /// Several points take little longer than one.
    pub(super) fn values<const N: usize>(&self, points: [DVec3; N]) -> [f64; N] {
        self.tape.values(points)
    }

    /// Whether the surface passes between the places `offset` behind and before each point.
    pub(super) fn passes_by(&self, [first, second]: [DVec3; 2], offset: DVec3) -> bool {
        let values = self.values([
            first - offset,
            second - offset,
            first + offset,
            second + offset,
        ]);
        values.map(|value| value <= 0.0) == [true, true, false, false]
    }

    /// Where the line through `start` along the outward unit `direction` first meets the surface,
    /// within `reach`.
    pub(super) fn meet(&self, start: DVec3, direction: DVec3, reach: f64) -> Option<Sample> {
        self.by_newton(start, direction, reach).or_else(|| {
            let (inside, outside) = self.bracket(start, direction, reach)?;
            Some(self.sample_between(inside, outside))
        })
    }

    /// As [`Self::meet`], where the value rises steadily along the line.
    fn by_newton(&self, start: DVec3, direction: DVec3, reach: f64) -> Option<Sample> {
        if !self.is_continuous {
            return None;
        }
        let (mut point, mut last_step) = (start, reach);
        loop {
            let (value, gradient) = self.value_and_gradient(point);
            let slope = gradient.dot(direction);
            let step = value / slope;
            let is_steady = slope > 0.0 && step.abs() < SHRINKAGE * last_step;
            (point, last_step) = is_steady.then(|| (point - direction * step, step.abs()))?;
            if last_step <= LAST_STEP * reach {
                let normal = gradient.try_normalize()?;
                return Some(Sample { point, normal });
            }
        }
    }

    /// The surface between a point inside and a point outside.
    pub(super) fn sample_between(&self, inside: DVec3, outside: DVec3) -> Sample {
        let outward = (outside - inside).normalize();
        let [below, above] = self.values([inside, outside]);
        let (share, length) = (below / (below - above), inside.distance(outside));
        // The steps add up to less than a third of this, which keeps them between the two.
        let reach = 3.0 * length * share.min(1.0 - share);
        if let Some(sample) = self.by_newton(inside.lerp(outside, share), outward, reach) {
            return sample;
        }
        // A short step, but well above rounding.
        let step = (SLOPE_STEP * length).max(PRECISION * (1.0 + inside.length()));
        let (point, beyond) = self.narrow(inside, outside);
        let (value, gradient) = self.value_and_gradient(point);
        let is_continuous = (self.value(beyond) - value).abs() < step * gradient.length();
        let by_gradient = gradient.try_normalize().filter(|_| is_continuous);
        let normal = by_gradient.or_else(|| self.normal_by_neighbours(point, outward, step));
        Sample {
            point,
            normal: normal.unwrap_or(outward),
        }
    }

    /// The point of the surface that the gradient leads to from `start`, which should be near it.
    pub(super) fn settle(&self, start: DVec3) -> Sample {
        let mut sample = Sample {
            point: start,
            normal: DVec3::Z,
        };
        for _ in 0..32 {
            let (value, gradient) = self.value_and_gradient(sample.point);
            let step = gradient * (value / gradient.length_squared());
            if !step.is_finite() {
                break;
            }
            sample = Sample {
                point: sample.point - step,
                normal: gradient.normalize(),
            };
            if step.length() <= ROUNDING * (1.0 + start.length()) {
                break;
            }
        }
        sample
    }

    /// The formula with every choice fixed that falls the same way at all of `points`: that of a
    /// face alone, which goes on past the face's edges.
    pub(super) fn branch_at(&self, points: impl Iterator<Item = DVec3>) -> (Formula, Term) {
        let (mut formula, mut terms) = (Formula::default(), Vec::<Term>::new());
        for (step, choice) in self.steps.iter().zip(self.agreed_choices(points)) {
            let step = step.with_operands(|operand| terms[operand.0 as usize]);
            terms.push(match (step, choice) {
                (_, None) => formula.add(step),
                (Step::Unary(Unary::Abs, a), Some(sign)) => formula.scale(a, sign),
                (Step::Binary(Binary::Min | Binary::Max, a, b), Some(side)) => {
                    [a, b][side as usize]
                }
                (Step::Binary(Binary::Remainder, a, b), Some(quotient)) => {
                    let whole = formula.scale(b, quotient);
                    formula.subtract(a, whole)
                }
                (_, Some(value)) => formula.constant(value),
            });
        }
        (formula, terms[terms.len() - 1])
    }

    /// For each step, the choice that it makes at all of the points, if there is one.
    fn agreed_choices(&self, points: impl Iterator<Item = DVec3>) -> Vec<Option<f64>> {
        let mut values = Vec::new();
        let mut agreed = vec![None; self.steps.len()];
        for (number, point) in points.enumerate() {
            self.evaluate(point, &mut values);
            for (at, agreed) in agreed.iter_mut().enumerate() {
                let now = choice(self.steps[at], values[at], &values);
                *agreed = if number == 0 || now == *agreed {
                    now
                } else {
                    None
                };
            }
        }
        agreed
    }

    /// A point inside and a point outside on the line, found by stepping out from `start`.
    fn bracket(&self, start: DVec3, direction: DVec3, reach: f64) -> Option<(DVec3, DVec3)> {
        let (value, gradient) = self.value_and_gradient(start);
        let is_inside = value <= 0.0;
        let guess = 1.1 * (value / gradient.dot(direction)).abs();
        let mut distance = if guess < reach / 4.0 {
            guess.max(reach * SPECK)
        } else {
            reach / 16.0
        };
        let mut near = start;
        while distance <= reach {
            let far = start + direction * if is_inside { distance } else { -distance };
            if self.contains(far) != is_inside {
                return Some(if is_inside { (near, far) } else { (far, near) });
            }
            (near, distance) = (far, 2.0 * distance);
        }
        None
    }

    /// Closes in on the surface from both sides, by the secant where that gains and by halving
    /// where it does not.
    fn narrow(&self, inside: DVec3, outside: DVec3) -> (DVec3, DVec3) {
        let at = |share: f64| inside.lerp(outside, share);
        let (mut low, mut high) = ((0.0, self.value(inside)), (1.0, self.value(outside)));
        let mut last_two = [low, high];
        for round in 0..80 {
            if high.0 - low.0 <= 2.0 * PRECISION {
                break;
            }
            let [(s, f), (t, g)] = last_two;
            let secant: f64 = t - g * (t - s) / (g - f);
            let is_useful =
                round < 12 && (low.0 - PRECISION..=high.0 + PRECISION).contains(&secant);
            let share = if is_useful {
                secant.max(low.0 + PRECISION).min(high.0 - PRECISION)
            } else {
                low.0.midpoint(high.0)
            };
            let tried = (share, self.value(at(share)));
            *(if tried.1 <= 0.0 { &mut low } else { &mut high }) = tried;
            last_two = [last_two[1], tried];
        }
        (at(low.0), at(high.0))
    }

    /// The normal from two more points of the surface, for where the value jumps or its gradient
    /// vanishes.
    fn normal_by_neighbours(&self, point: DVec3, outward: DVec3, step: f64) -> Option<DVec3> {
        let beside = |sideways: DVec3| {
            let (inside, outside) = self.bracket(point + step * sideways, outward, 1e3 * step)?;
            Some(self.narrow(inside, outside).0 - point)
        };
        let (u, v) = outward.any_orthonormal_pair();
        let normal = beside(u)?.cross(beside(v)?).try_normalize()?;
        Some(normal * normal.dot(outward).signum())
    }

    /// The value of each step.
    fn evaluate(&self, point: DVec3, values: &mut Vec<f64>) {
        values.clear();
        for &step in &self.steps {
            let of = |term: Term| values[term.0 as usize];
            let value = match step {
                Step::Axis(axis) => point[axis],
                Step::Constant(bits) => f64::from_bits(bits),
                Step::Unary(op, a) => op.apply(of(a)),
                Step::Binary(op, a, b) => op.apply(of(a), of(b)),
                Step::Select(condition, a, b) => of(if of(condition) == 0.0 { b } else { a }),
            };
            values.push(value);
        }
    }
}

impl Implicit for Field {
    fn value_and_gradient(&self, point: DVec3) -> (f64, DVec3) {
        self.tape.value_and_gradient(point)
    }
}

/// Which of its smooth pieces a step is on, if it has several.
fn choice(step: Step, value: f64, values: &[f64]) -> Option<f64> {
    let of = |term: Term| values[term.0 as usize];
    match step {
        Step::Unary(Unary::Abs, a) => Some(of(a).signum()),
        Step::Unary(Unary::Floor | Unary::Ceil | Unary::Round, _)
        | Step::Binary(Binary::Less, ..) => Some(value),
        Step::Binary(Binary::Min | Binary::Max, a, _) => Some(f64::from(value != of(a))),
        Step::Binary(Binary::Remainder, a, b) => Some((of(a) / of(b)).floor()),
        _ => None,
    }
}

impl Hash for Field {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.steps.hash(state);
    }
}

impl std::fmt::Debug for Field {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Field of {} steps", self.steps.len())
    }
}
