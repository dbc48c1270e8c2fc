//! Proves that a box is wholly inside or outside a formula's solid, by interval arithmetic (Moore,
//! *Interval Analysis*, 1966): each step takes the ranges of its operands to a range of its own.
//!
//! A range holds every value that the step takes in f64 at a point of the box, though it may hold
//! more. Arithmetic and square roots round correctly, which keeps order, so their ends are taken as
//! computed, and whole numbers stay exact. The other functions may be off in the last place, so
//! their ends are rounded outward.

use std::cell::RefCell;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::formula::{Binary, Step, Term, Unary};
use crate::kernel::geom::{Bounds, tolerance};

/// More than the error of any function of the maths library, as a share of its value.
const LIBRARY_ERROR: f64 = 4.0 * f64::EPSILON;
/// Up to this angle, rounding moves a wave's crest too little to change the height found there.
const LARGEST_ANGLE: f64 = 1e7;

thread_local! {
    static RANGES: RefCell<Vec<Interval>> = const { RefCell::new(Vec::new()) };
}

/// Whether the value is negative all through the box, or positive. `None` if in doubt.
pub(super) fn is_negative_in(steps: &[Step], Bounds { lo, hi }: Bounds) -> Option<bool> {
    // A box that the surface only touches stays in doubt, however its corners were rounded.
    let margin = tolerance::NUDGE * lo.abs().max(hi.abs()).max_element();
    let axes = [0, 1, 2].map(|axis| Interval::new(lo[axis] - margin, hi[axis] + margin));
    let range = RANGES.with_borrow_mut(|ranges| evaluate(steps, axes, ranges));
    (range.hi < 0.0 || range.lo > 0.0).then_some(range.hi < 0.0)
}

fn evaluate(steps: &[Step], axes: [Interval; 3], ranges: &mut Vec<Interval>) -> Interval {
    ranges.clear();
    for &step in steps {
        let of = |term: Term| ranges[term.0 as usize];
        let range = match step {
            Step::Axis(axis) => axes[axis],
            Step::Constant(bits) => Interval::exactly(f64::from_bits(bits)),
            Step::Unary(op, a) => unary(op, of(a)),
            Step::Binary(op, a, b) => binary(op, of(a), of(b)),
            Step::Select(condition, a, b) => select(of(condition), of(a), of(b)),
        };
        ranges.push(range);
    }
    ranges[ranges.len() - 1]
}

/// The numbers from `lo` to `hi`, both finite; or else [`Interval::UNKNOWN`].
#[derive(Clone, Copy, Debug)]
struct Interval {
    lo: f64,
    hi: f64,
}

impl Interval {
    /// For a value that may be undefined or endless somewhere. Every comparison with it fails.
    const UNKNOWN: Interval = Interval {
        lo: f64::NAN,
        hi: f64::NAN,
    };

    fn new(lo: f64, hi: f64) -> Interval {
        if lo.is_finite() && hi.is_finite() {
            Interval { lo, hi }
        } else {
            Interval::UNKNOWN
        }
    }

    fn exactly(value: f64) -> Interval {
        Interval::new(value, value)
    }

    fn is_unknown(self) -> bool {
        self.lo.is_nan()
    }

    fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi
    }

    /// Zero stays zero, so that a root of the result is still defined.
    fn rounded_outward(self) -> Interval {
        let Interval { lo, hi } = self;
        Interval::new(lo - LIBRARY_ERROR * lo.abs(), hi + LIBRARY_ERROR * hi.abs())
    }

    /// The range of a function that never falls.
    fn rising(self, function: impl Fn(f64) -> f64) -> Interval {
        Interval::new(function(self.lo), function(self.hi))
    }

    /// The range of a function that never rises.
    fn falling(self, function: impl Fn(f64) -> f64) -> Interval {
        Interval::new(function(self.hi), function(self.lo))
    }

    fn abs(self) -> Interval {
        let (a, b) = (self.lo.abs(), self.hi.abs());
        Interval::new(if self.contains(0.0) { 0.0 } else { a.min(b) }, a.max(b))
    }
}

fn unary(op: Unary, a: Interval) -> Interval {
    let function = |x| op.apply(x);
    // Each domain is one stretch, so a function that is defined at both ends is defined between.
    match op {
        Unary::Negate => a.falling(function),
        Unary::Abs => a.abs(),
        Unary::Square => a.abs().rising(function),
        Unary::Sqrt | Unary::Floor | Unary::Ceil | Unary::Round => a.rising(function),
        Unary::Exp | Unary::Ln | Unary::Asin | Unary::Atan => a.rising(function).rounded_outward(),
        Unary::Acos => a.falling(function).rounded_outward(),
        Unary::Sin => wave(a, f64::sin, FRAC_PI_2),
        Unary::Cos => wave(a, f64::cos, 0.0),
        Unary::Tan => tangent(a),
    }
}

/// The range of a sine or cosine, which has a crest at the angle `crest`.
fn wave(angle: Interval, function: fn(f64) -> f64, crest: f64) -> Interval {
    if angle.is_unknown() {
        return angle;
    }
    let is_too_large = angle.abs().hi > LARGEST_ANGLE;
    let passes = |phase: f64| {
        let turns = angle.rising(|x| (x - phase) / TAU);
        is_too_large || turns.lo.ceil() <= turns.hi
    };
    let (a, b) = (function(angle.lo), function(angle.hi));
    let ends = Interval::new(a.min(b), a.max(b)).rounded_outward();
    let lo = if passes(crest + PI) { -1.0 } else { ends.lo };
    let hi = if passes(crest) { 1.0 } else { ends.hi };
    Interval::new(lo.max(-1.0), hi.min(1.0))
}

fn tangent(angle: Interval) -> Interval {
    // Within less than a period, the ends are out of order just if a pole lies between them.
    let ends = angle.rising(f64::tan);
    if angle.hi - angle.lo < PI.floor() && ends.lo <= ends.hi {
        ends.rounded_outward()
    } else {
        Interval::UNKNOWN
    }
}

fn binary(op: Binary, a: Interval, b: Interval) -> Interval {
    let function = |x, y| op.apply(x, y);
    match op {
        Binary::Less if a.hi < b.lo => Interval::exactly(1.0),
        Binary::Less if a.lo >= b.hi => Interval::exactly(0.0),
        Binary::Less => Interval::new(0.0, 1.0),
        _ if a.is_unknown() || b.is_unknown() => Interval::UNKNOWN,
        Binary::Add | Binary::Min | Binary::Max => {
            Interval::new(function(a.lo, b.lo), function(a.hi, b.hi))
        }
        Binary::Multiply => over_corners(a, b, function),
        Binary::Divide | Binary::Remainder if b.contains(0.0) => Interval::UNKNOWN,
        Binary::Divide => over_corners(a, b, function),
        Binary::Remainder => remainder(a, b),
        Binary::Power if a.lo > 0.0 => over_corners(a, b, function).rounded_outward(),
        Binary::Power => Interval::UNKNOWN,
        // The angle jumps across the negative x axis.
        Binary::Atan2 if a.contains(0.0) && b.lo <= 0.0 => Interval::new(-PI, PI),
        Binary::Atan2 => over_corners(a, b, function).rounded_outward(),
    }
}

/// The range of a function that has its extremes at the ends of its operands.
fn over_corners(a: Interval, b: Interval, function: impl Fn(f64, f64) -> f64) -> Interval {
    let [p, q] = [function(a.lo, b.lo), function(a.lo, b.hi)];
    let [r, s] = [function(a.hi, b.lo), function(a.hi, b.hi)];
    Interval::new(p.min(q).min(r.min(s)), p.max(q).max(r.max(s)))
}

fn remainder(a: Interval, divisor: Interval) -> Interval {
    let quotient = binary(Binary::Divide, a, divisor).rising(f64::floor);
    if quotient.is_unknown() {
        return quotient;
    }
    if quotient.lo == quotient.hi {
        let whole = binary(Binary::Multiply, divisor, quotient);
        return binary(Binary::Add, a, unary(Unary::Negate, whole));
    }
    // Just beside a multiple, the quotient may round to the wrong side of it.
    let error = LIBRARY_ERROR * (a.abs().hi + divisor.abs().hi);
    Interval::new(divisor.lo.min(0.0) - error, divisor.hi.max(0.0) + error)
}

fn select(condition: Interval, then: Interval, otherwise: Interval) -> Interval {
    if condition.lo > 0.0 || condition.hi < 0.0 {
        then
    } else if condition.lo == condition.hi {
        otherwise
    } else if then.is_unknown() || otherwise.is_unknown() {
        Interval::UNKNOWN
    } else {
        // Zero is taken in, so that a box where the choice changes stays in doubt. The default root
        // of an octree is fitted to such boxes, and a tighter range would move a script's cells.
        let (lo, hi) = (then.lo.min(otherwise.lo), then.hi.max(otherwise.hi));
        Interval::new(lo.min(0.0), hi.max(0.0))
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    const UNARY: [Unary; 15] = {
        use Unary::*;
        [
            Negate, Abs, Square, Sqrt, Exp, Ln, Sin, Cos, Tan, Asin, Acos, Atan, Floor, Ceil, Round,
        ]
    };
    const BINARY: [Binary; 9] = {
        use Binary::*;
        [
            Add, Multiply, Divide, Remainder, Power, Min, Max, Atan2, Less,
        ]
    };
    const TRIALS: usize = 5000;

    /// Often at or next to a place where some function jumps, turns or ends.
    fn number(random: &mut Rng) -> f64 {
        let whole = f64::from(random.i32(-4..=4));
        let number = match random.u8(..4) {
            0 => whole,
            1 => whole * FRAC_PI_2,
            2 => whole * random.f64(),
            _ => whole * random.f64() * 10f64.powi(random.i32(-12..12)),
        };
        [number, number, number.next_up(), number.next_down()][random.usize(..4)]
    }

    fn interval(random: &mut Rng) -> Interval {
        let a = number(random);
        let b = number(random) + if random.bool() { a } else { 0.0 };
        Interval::new(a.min(b), a.max(b))
    }

    fn member(random: &mut Rng, Interval { lo, hi }: Interval) -> f64 {
        let between = lo + random.f64() * (hi - lo);
        [lo, hi, between, number(random)][random.usize(..4)].clamp(lo, hi)
    }

    /// `trial` gives a range and a value that it must hold. Giving up must not be the way to pass.
    fn assert_encloses(name: &str, trial: impl Fn(&mut Rng) -> (Interval, f64)) {
        let mut random = Rng::with_seed(1);
        let mut known = 0;
        for _ in 0..TRIALS {
            let (range, value) = trial(&mut random);
            if !range.is_unknown() {
                assert!(range.contains(value), "{name}: {value} is not in {range:?}");
                known += 1;
            }
        }
        assert!(known > TRIALS / 10, "{name} has only {known} ranges");
    }

    #[test]
    fn every_operator_encloses_its_values() {
        for op in UNARY {
            assert_encloses(&format!("{op:?}"), |random| {
                let a = interval(random);
                (unary(op, a), op.apply(member(random, a)))
            });
        }
        for op in BINARY {
            assert_encloses(&format!("{op:?}"), |random| {
                let (a, b) = (interval(random), interval(random));
                let value = op.apply(member(random, a), member(random, b));
                (binary(op, a, b), value)
            });
        }
        assert_encloses("Select", |random| {
            let [a, b, then, otherwise] = [(); 4].map(|()| interval(random));
            let holds = member(random, a) < member(random, b);
            let value = member(random, if holds { then } else { otherwise });
            (select(binary(Binary::Less, a, b), then, otherwise), value)
        });
    }

    #[test]
    fn narrow_operands_give_narrow_ranges() {
        let (a, b) = (Interval::new(0.7, 0.701), Interval::new(0.3, 0.301));
        let of_one = UNARY.map(|op| unary(op, a));
        let of_two = BINARY.map(|op| binary(op, a, b));
        for range in of_one.iter().chain(&of_two) {
            assert!(range.hi - range.lo < 0.02, "{range:?}");
        }
    }

    #[test]
    fn what_may_be_undefined_stays_in_doubt() {
        let one = Interval::exactly(1.0);
        let root = unary(Unary::Sqrt, Interval::new(-1.0, 1.0));
        assert!(UNARY.iter().all(|&op| unary(op, root).is_unknown()));
        assert!(binary(Binary::Max, root, one).is_unknown());
        assert!(binary(Binary::Less, root, one).contains(0.0));
        assert!(select(one, one, root).contains(1.0));
    }
}
