//! A formula compiled to be run millions of times: constants are folded into the operations that
//! use them, and a sine and a cosine of one angle are found together.
//!
//! One loop runs it on a few points at once, or on a value with its gradient, which is carried
//! along by the chain rule (forward automatic differentiation).

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::formula::{Binary, Step, Term, Unary};

/// A formula with no more slots than this runs without allocating.
const FEW_SLOTS: usize = 32;

/// Where a value is kept. The first three hold x, y and z.
type Slot = u32;

/// Each fills the next slot.
#[derive(Clone, Copy)]
enum Operation {
    Constant(f64),
    Shift(Slot, f64),
    Scale(Slot, f64),
    Add(Slot, Slot),
    Multiply(Slot, Slot),
    /// It fills two: the sine, then the cosine.
    Wave(Slot),
    Unary(Unary, Slot),
    Binary(Binary, Slot, Slot),
    Select(Slot, Slot, Slot),
}

pub(super) struct Tape {
    operations: Vec<Operation>,
    slots: Slot,
    result: Slot,
}

struct Compiler<'a> {
    steps: &'a [Step],
    tape: Tape,
    /// For each step that has one so far.
    slot_of: Vec<Option<Slot>>,
    /// For an angle, its sine.
    waves: FxHashMap<Slot, Slot>,
}

impl Compiler<'_> {
    fn constant(&self, term: Term) -> Option<f64> {
        match self.steps[term.0 as usize] {
            Step::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn emit(&mut self, operation: Operation) -> Slot {
        let slot = self.tape.slots;
        self.tape.slots += 1 + Slot::from(matches!(operation, Operation::Wave(_)));
        self.tape.operations.push(operation);
        slot
    }

    /// A constant gets its slot only when one is needed.
    fn slot(&mut self, term: Term) -> Slot {
        let slot = self.slot_of[term.0 as usize].unwrap_or_else(|| {
            let value = self
                .constant(term)
                .expect("operands come before their step");
            self.emit(Operation::Constant(value))
        });
        *self.slot_of[term.0 as usize].insert(slot)
    }

    fn compile(&mut self, step: Step) -> Option<Slot> {
        let operation = match step {
            Step::Axis(axis) => return Some(axis as Slot),
            Step::Constant(_) => return None,
            Step::Unary(op @ (Unary::Sin | Unary::Cos), a) => {
                let angle = self.slot(a);
                let known = self.waves.get(&angle).copied();
                let sine = known.unwrap_or_else(|| self.emit(Operation::Wave(angle)));
                self.waves.insert(angle, sine);
                return Some(sine + Slot::from(op == Unary::Cos));
            }
            Step::Unary(Unary::Negate, a) => Operation::Scale(self.slot(a), -1.0),
            Step::Unary(Unary::Square, a) => Operation::Multiply(self.slot(a), self.slot(a)),
            Step::Unary(op, a) => Operation::Unary(op, self.slot(a)),
            Step::Binary(op, a, b) => match (op, self.constant(b)) {
                (Binary::Add, Some(amount)) => Operation::Shift(self.slot(a), amount),
                (Binary::Multiply, Some(factor)) => Operation::Scale(self.slot(a), factor),
                (Binary::Add, None) => Operation::Add(self.slot(a), self.slot(b)),
                (Binary::Multiply, None) => Operation::Multiply(self.slot(a), self.slot(b)),
                _ => Operation::Binary(op, self.slot(a), self.slot(b)),
            },
            Step::Select(test, a, b) => {
                Operation::Select(self.slot(test), self.slot(a), self.slot(b))
            }
        };
        Some(self.emit(operation))
    }
}

impl Tape {
    /// The last step gives the result.
    pub fn new(steps: &[Step]) -> Self {
        let mut compiler = Compiler {
            steps,
            tape: Self {
                operations: Vec::new(),
                slots: 3,
                result: 0,
            },
            slot_of: Vec::new(),
            waves: FxHashMap::default(),
        };
        for &step in steps {
            let slot = compiler.compile(step);
            compiler.slot_of.push(slot);
        }
        let result = compiler.slot(Term(steps.len() as u32 - 1));
        Self {
            result,
            ..compiler.tape
        }
    }

    pub fn values<const N: usize>(&self, points: [DVec3; N]) -> [f64; N] {
        let axis = |axis: usize| lanes(|lane| points[lane][axis]);
        self.run([axis(0), axis(1), axis(2)])
    }

    pub fn value_and_gradient(&self, point: DVec3) -> (f64, DVec3) {
        self.run([
            (point.x, DVec3::X),
            (point.y, DVec3::Y),
            (point.z, DVec3::Z),
        ])
    }

    fn run<T: Number>(&self, axes: [T; 3]) -> T {
        if self.slots as usize <= FEW_SLOTS {
            self.run_in(axes, &mut [T::constant(0.0); FEW_SLOTS])
        } else {
            self.run_in(axes, &mut vec![T::constant(0.0); self.slots as usize])
        }
    }

    fn run_in<T: Number>(&self, axes: [T; 3], slots: &mut [T]) -> T {
        slots[..3].copy_from_slice(&axes);
        let mut next = 3;
        for &operation in &self.operations {
            let of = |slot: Slot| slots[slot as usize];
            let value = match operation {
                Operation::Constant(value) => T::constant(value),
                Operation::Shift(a, amount) => of(a).add(T::constant(amount)),
                Operation::Scale(a, factor) => of(a).scale(factor),
                Operation::Add(a, b) => of(a).add(of(b)),
                Operation::Multiply(a, b) => of(a).multiply(of(b)),
                Operation::Unary(op, a) => of(a).unary(op),
                Operation::Binary(op, a, b) => of(a).binary(op, of(b)),
                Operation::Select(test, a, b) => of(test).select(of(a), of(b)),
                Operation::Wave(a) => {
                    let [sine, cosine] = of(a).wave();
                    slots[next] = sine;
                    next += 1;
                    cosine
                }
            };
            slots[next] = value;
            next += 1;
        }
        slots[self.result as usize]
    }
}

trait Number: Copy {
    fn constant(value: f64) -> Self;
    fn add(self, other: Self) -> Self;
    fn scale(self, factor: f64) -> Self;
    fn multiply(self, other: Self) -> Self;
    /// The sine and the cosine.
    fn wave(self) -> [Self; 2];
    fn unary(self, op: Unary) -> Self;
    fn binary(self, op: Binary, other: Self) -> Self;
    fn select(self, then: Self, otherwise: Self) -> Self;
}

#[inline(always)]
fn lanes<const N: usize>(value: impl Fn(usize) -> f64) -> [f64; N] {
    let mut values = [0.0; N];
    for (lane, own) in values.iter_mut().enumerate() {
        *own = value(lane);
    }
    values
}

impl<const N: usize> Number for [f64; N] {
    fn constant(value: f64) -> Self {
        [value; N]
    }

    fn add(self, other: Self) -> Self {
        lanes(|lane| self[lane] + other[lane])
    }

    fn scale(self, factor: f64) -> Self {
        lanes(|lane| self[lane] * factor)
    }

    fn multiply(self, other: Self) -> Self {
        lanes(|lane| self[lane] * other[lane])
    }

    #[inline]
    fn wave(self) -> [Self; 2] {
        if !self.iter().all(|angle| angle.abs() < LARGEST_REDUCED) {
            return [0, 1].map(|which| lanes(|lane| sine_and_cosine(self[lane])[which]));
        }
        let (mut sines, mut cosines) = ([0.0; N], [0.0; N]);
        for lane in 0..N {
            [sines[lane], cosines[lane]] = by_series(self[lane]);
        }
        [sines, cosines]
    }

    fn unary(self, op: Unary) -> Self {
        lanes(|lane| op.apply(self[lane]))
    }

    fn binary(self, op: Binary, other: Self) -> Self {
        lanes(|lane| op.apply(self[lane], other[lane]))
    }

    fn select(self, then: Self, otherwise: Self) -> Self {
        lanes(|lane| {
            if self[lane] == 0.0 {
                otherwise[lane]
            } else {
                then[lane]
            }
        })
    }
}

/// Zero times an endless slope is zero here: the root of a term that is stuck at 0 does not change.
#[inline]
fn chain(gradient: DVec3, slope: f64) -> DVec3 {
    if slope == 0.0 || (!slope.is_finite() && gradient == DVec3::ZERO) {
        DVec3::ZERO
    } else {
        gradient * slope
    }
}

/// A value and its gradient.
impl Number for (f64, DVec3) {
    fn constant(value: f64) -> Self {
        (value, DVec3::ZERO)
    }

    fn add(self, other: Self) -> Self {
        (self.0 + other.0, self.1 + other.1)
    }

    fn scale(self, factor: f64) -> Self {
        (self.0 * factor, self.1 * factor)
    }

    fn multiply(self, other: Self) -> Self {
        (
            self.0 * other.0,
            chain(self.1, other.0) + chain(other.1, self.0),
        )
    }

    fn wave(self) -> [Self; 2] {
        let [sine, cosine] = sine_and_cosine(self.0);
        [
            (sine, chain(self.1, cosine)),
            (cosine, chain(self.1, -sine)),
        ]
    }

    fn unary(self, op: Unary) -> Self {
        let value = op.apply(self.0);
        (value, chain(self.1, op.slope(self.0, value)))
    }

    fn binary(self, op: Binary, other: Self) -> Self {
        let value = op.apply(self.0, other.0);
        let [by_own, by_other] = op.slopes(self.0, other.0, value);
        (value, chain(self.1, by_own) + chain(other.1, by_other))
    }

    fn select(self, then: Self, otherwise: Self) -> Self {
        if self.0 == 0.0 { otherwise } else { then }
    }
}

/// Up to this angle, the product of [`QUARTER_TURN`]'s first part and a count of them is exact.
const LARGEST_REDUCED: f64 = 1e6;

/// A quarter turn as a number whose last 20 bits are zero, and all that this leaves of the true
/// one.
const QUARTER_TURN: [f64; 2] = {
    let head = f64::from_bits(FRAC_PI_2.to_bits() >> 20 << 20);
    [head, (FRAC_PI_2 - head) + 6.123_233_995_736_766e-17]
};

/// The terms of Taylor's series of the cosine (even places) and of the sine (odd ones). Within an
/// eighth of a turn, the next are below rounding.
const SERIES: [f64; 18] = {
    let mut terms = [1.0; 18];
    let mut power = 2;
    while power < terms.len() {
        terms[power] = -terms[power - 2] / (power * (power - 1)) as f64;
        power += 1;
    }
    terms
};

#[inline]
fn sine_and_cosine(angle: f64) -> [f64; 2] {
    if angle.abs() < LARGEST_REDUCED {
        by_series(angle)
    } else {
        angle.sin_cos().into()
    }
}

/// The sine and the cosine, with no branch and no call, so that several are worked out at once.
/// Lattices spend most of their time here, and the maths library takes four times as long.
#[inline(always)]
fn by_series(angle: f64) -> [f64; 2] {
    // Adding this rounds to a whole number, which is then in the lowest bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let shifted = angle * FRAC_2_PI + ROUNDER;
    let (quarters, count) = (shifted - ROUNDER, shifted.to_bits());
    let rest = (angle - quarters * QUARTER_TURN[0]) - quarters * QUARTER_TURN[1];
    let square = rest * rest;
    let (mut cosine, mut sine) = (SERIES[16], SERIES[17]);
    for pair in (0..8).rev() {
        cosine = cosine * square + SERIES[2 * pair];
        sine = sine * square + SERIES[2 * pair + 1];
    }
    let (sine, cosine) = ((sine * rest).to_bits(), cosine.to_bits());
    // An odd quarter swaps the two, and each half turn changes a sign.
    let swap = (sine ^ cosine) & (count & 1).wrapping_neg();
    [
        f64::from_bits(sine ^ swap ^ (count & 2) << 62),
        f64::from_bits(cosine ^ swap ^ (count.wrapping_add(1) & 2) << 62),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::implicit::Formula;

    #[test]
    fn waves_agree_with_the_maths_library() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let angle = (random.f64() - 0.5) * 10f64.powi(random.i32(-3..9));
            let [sine, cosine] = sine_and_cosine(angle);
            let error = (sine - angle.sin()).abs().max((cosine - angle.cos()).abs());
            assert!(error <= 2.0 * f64::EPSILON, "{angle}");
        }
    }

    #[test]
    fn a_tape_gives_the_value_and_the_gradient_of_its_formula() {
        // 3 sin(x) cos(x) + max(2 / y, z) squared
        let mut formula = Formula::default();
        let ([x, y, z], two) = (formula.axes(), formula.constant(2.0));
        let [sine, cosine] = [Unary::Sin, Unary::Cos].map(|op| formula.unary(op, x));
        let product = formula.binary(Binary::Multiply, sine, cosine);
        let quotient = formula.binary(Binary::Divide, two, y);
        let greater = formula.binary(Binary::Max, quotient, z);
        let (first, second) = (
            formula.scale(product, 3.0),
            formula.unary(Unary::Square, greater),
        );
        let sum = formula.binary(Binary::Add, first, second);
        let tape = Tape::new(&formula.steps_of(sum));

        let points = [DVec3::new(2.0, 0.5, 1.0), DVec3::new(-4.0, 8.0, 3.0)];
        let rest = [(16.0, DVec3::Y * -64.0), (9.0, DVec3::Z * 6.0)];
        for lane in 0..2 {
            let (sine, cosine) = (2.0 * points[lane].x).sin_cos();
            let (value, gradient) = tape.value_and_gradient(points[lane]);
            assert_eq!(tape.values(points)[lane], value);
            assert!((value - 1.5 * sine - rest[lane].0).abs() < 1e-13);
            assert!(gradient.distance(DVec3::X * 3.0 * cosine + rest[lane].1) < 1e-13);
        }
    }
}
