//! A function of x, y and z as a graph of arithmetic. Equal parts are shared and constant parts are
//! folded.
//!
//! Angles are in radians. A condition is a term that is 1 or 0.

use rustc_hash::FxHashMap;

/// A value within one [`Formula`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Negate,
    Abs,
    Square,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Floor,
    Ceil,
    Round,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Multiply,
    Divide,
    /// The remainder that has the sign of the divisor.
    Remainder,
    Power,
    Min,
    Max,
    Atan2,
    Less,
}

impl Unary {
    pub(super) fn apply(self, a: f64) -> f64 {
        match self {
            Unary::Negate => -a,
            Unary::Abs => a.abs(),
            Unary::Square => a * a,
            Unary::Sqrt => a.sqrt(),
            Unary::Exp => a.exp(),
            Unary::Ln => a.ln(),
            Unary::Sin => a.sin(),
            Unary::Cos => a.cos(),
            Unary::Tan => a.tan(),
            Unary::Asin => a.asin(),
            Unary::Acos => a.acos(),
            Unary::Atan => a.atan(),
            Unary::Floor => a.floor(),
            Unary::Ceil => a.ceil(),
            Unary::Round => a.round(),
        }
    }

    /// The derivative at `a`, where the value is `value`.
    pub(super) fn slope(self, a: f64, value: f64) -> f64 {
        match self {
            Unary::Negate => -1.0,
            Unary::Abs => a.signum(),
            Unary::Square => 2.0 * a,
            Unary::Sqrt => 0.5 / value,
            Unary::Exp => value,
            Unary::Ln => 1.0 / a,
            Unary::Sin => a.cos(),
            Unary::Cos => -a.sin(),
            Unary::Tan => 1.0 + value * value,
            Unary::Asin => 1.0 / (1.0 - a * a).sqrt(),
            Unary::Acos => -1.0 / (1.0 - a * a).sqrt(),
            Unary::Atan => 1.0 / (1.0 + a * a),
            Unary::Floor | Unary::Ceil | Unary::Round => 0.0,
        }
    }
}

impl Binary {
    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Binary::Add => a + b,
            Binary::Multiply => a * b,
            Binary::Divide => a / b,
            Binary::Remainder => a - b * (a / b).floor(),
            Binary::Power => a.powf(b),
            Binary::Min => a.min(b),
            // Where a term is undefined the point is outside, so it must win here as it loses in
            // `Min`.
            Binary::Max if a.is_nan() || b.is_nan() => f64::NAN,
            Binary::Max => a.max(b),
            Binary::Atan2 => a.atan2(b),
            Binary::Less => f64::from(a < b),
        }
    }

    /// The derivatives by `a` and by `b`, where the value is `value`.
    pub(super) fn slopes(self, a: f64, b: f64, value: f64) -> [f64; 2] {
        match self {
            Binary::Add => [1.0, 1.0],
            Binary::Multiply => [b, a],
            Binary::Divide => [1.0 / b, -value / b],
            Binary::Remainder => [1.0, -(a / b).floor()],
            Binary::Power => [b * a.powf(b - 1.0), value * a.ln()],
            Binary::Min | Binary::Max => [f64::from(value == a), f64::from(value != a)],
            Binary::Atan2 => [b, -a].map(|rise| rise / (a * a + b * b)),
            Binary::Less => [0.0, 0.0],
        }
    }
}

/// One step of a formula. Its operands come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Axis(usize),
    /// The bits of a number.
    Constant(u64),
    Unary(Unary, Term),
    Binary(Binary, Term, Term),
    /// A condition, the value where it holds, and the value elsewhere.
    Select(Term, Term, Term),
}

impl Step {
    pub fn with_operands(self, mut replace: impl FnMut(Term) -> Term) -> Step {
        match self {
            Step::Axis(_) | Step::Constant(_) => self,
            Step::Unary(op, a) => Step::Unary(op, replace(a)),
            Step::Binary(op, a, b) => Step::Binary(op, replace(a), replace(b)),
            Step::Select(condition, a, b) => {
                Step::Select(replace(condition), replace(a), replace(b))
            }
        }
    }

    pub fn for_each_operand(self, mut visit: impl FnMut(Term)) {
        self.with_operands(|operand| {
            visit(operand);
            operand
        });
    }
}

#[derive(Clone, Debug, Default)]
pub struct Formula {
    steps: Vec<Step>,
    known: FxHashMap<Step, Term>,
}

impl Formula {
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    pub fn axes(&mut self) -> [Term; 3] {
        [0, 1, 2].map(|axis| self.intern(Step::Axis(axis)))
    }

    pub fn constant(&mut self, value: f64) -> Term {
        self.intern(Step::Constant(value.to_bits()))
    }

    pub fn as_constant(&self, term: Term) -> Option<f64> {
        if let Step::Constant(bits) = self.step(term) {
            Some(f64::from_bits(bits))
        } else {
            None
        }
    }

    pub fn unary(&mut self, op: Unary, a: Term) -> Term {
        match (op, self.step(a)) {
            (_, Step::Constant(bits)) => self.constant(op.apply(f64::from_bits(bits))),
            (Unary::Negate, Step::Unary(Unary::Negate, twice)) => twice,
            (Unary::Square, Step::Unary(Unary::Abs | Unary::Negate, signed)) => {
                self.unary(op, signed)
            }
            _ => self.intern(Step::Unary(op, a)),
        }
    }

    pub fn binary(&mut self, op: Binary, a: Term, b: Term) -> Term {
        match (op, self.as_constant(a), self.as_constant(b)) {
            (_, Some(a), Some(b)) => self.constant(op.apply(a, b)),
            (Binary::Add | Binary::Multiply, Some(_), None) => self.binary(op, b, a),
            (Binary::Add, _, Some(0.0)) | (Binary::Multiply | Binary::Divide, _, Some(1.0)) => a,
            (Binary::Multiply, _, Some(0.0)) => b,
            (Binary::Multiply, ..) if a == b => self.unary(Unary::Square, a),
            (Binary::Power, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (Binary::Power, _, Some(power)) if power.fract() == 0.0 && power.abs() < 1e9 => {
                self.whole_power(a, power as i32)
            }
            _ => self.intern(Step::Binary(op, a, b)),
        }
    }

    pub fn subtract(&mut self, a: Term, b: Term) -> Term {
        let negated = self.unary(Unary::Negate, b);
        self.binary(Binary::Add, a, negated)
    }

    pub fn scale(&mut self, a: Term, factor: f64) -> Term {
        let factor = self.constant(factor);
        self.binary(Binary::Multiply, a, factor)
    }

    pub fn select(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        match self.as_constant(condition) {
            Some(0.0) => otherwise,
            None if then != otherwise => self.intern(Step::Select(condition, then, otherwise)),
            _ => then,
        }
    }

    /// Adds a step whose operands are terms of this formula.
    pub(super) fn add(&mut self, step: Step) -> Term {
        match step {
            Step::Axis(_) | Step::Constant(_) => self.intern(step),
            Step::Unary(op, a) => self.unary(op, a),
            Step::Binary(op, a, b) => self.binary(op, a, b),
            Step::Select(condition, a, b) => self.select(condition, a, b),
        }
    }

    pub(super) fn step(&self, term: Term) -> Step {
        self.steps[term.0 as usize]
    }

    /// Only the steps that `result` needs, numbered anew, with its own last.
    pub(super) fn steps_of(&self, result: Term) -> Vec<Step> {
        let mut numbers = FxHashMap::from_iter([(result, result)]);
        let mut needed = vec![result];
        let mut next = 0;
        while let Some(&term) = needed.get(next) {
            self.step(term).for_each_operand(|operand| {
                if numbers.insert(operand, operand).is_none() {
                    needed.push(operand);
                }
            });
            next += 1;
        }
        needed.sort_unstable();
        numbers.extend(needed.iter().copied().zip((0..).map(Term)));
        let renumbered = |&term: &Term| self.step(term).with_operands(|operand| numbers[&operand]);
        needed.iter().map(renumbered).collect()
    }

    /// By squaring, which keeps a negative base and gives tight intervals.
    fn whole_power(&mut self, base: Term, power: i32) -> Term {
        let one = self.constant(1.0);
        match power {
            0 => one,
            ..0 => {
                let divisor = self.whole_power(base, -power);
                self.binary(Binary::Divide, one, divisor)
            }
            _ => {
                let root = self.whole_power(base, power / 2);
                let even = self.unary(Unary::Square, root);
                self.binary(
                    Binary::Multiply,
                    even,
                    if power % 2 == 1 { base } else { one },
                )
            }
        }
    }

    fn intern(&mut self, step: Step) -> Term {
        *self.known.entry(step).or_insert_with(|| {
            self.steps.push(step);
            Term(self.steps.len() as u32 - 1)
        })
    }
}
