//! Proves that a box is wholly inside or outside a formula's solid. The only file that names `fidget`.

use std::cell::RefCell;

use fidget::context::Tree;
use fidget::eval::{Function, TracingEvaluator};
use fidget::shape::{EzShape, ShapeTape, ShapeTracingEval};
use fidget::types::Interval;
use fidget::vm::{VmFunction, VmShape};

use super::formula::{Binary, Step, Term, Unary};
use crate::kernel::geom::Bounds;

type Evaluator = <VmFunction as Function>::IntervalEval;

thread_local! {
    static EVALUATOR: RefCell<ShapeTracingEval<Evaluator>> = RefCell::default();
}

pub(super) struct Intervals(ShapeTape<<Evaluator as TracingEvaluator>::Tape>);

impl Intervals {
    pub fn new(steps: &[Step]) -> Intervals {
        let mut trees: Vec<Tree> = Vec::with_capacity(steps.len());
        for &step in steps {
            let of = |term: Term| trees[term.0 as usize].clone();
            trees.push(match step {
                Step::Axis(axis) => [Tree::x, Tree::y, Tree::z][axis](),
                Step::Constant(bits) => Tree::constant(f64::from_bits(bits) as f32),
                Step::Unary(op, a) => unary(op, of(a)),
                Step::Binary(op, a, b) => binary(op, of(a), of(b)),
                Step::Select(condition, a, b) => {
                    of(condition).and(of(a)).or(of(condition).not().and(of(b)))
                }
            });
        }
        Intervals(VmShape::from(trees.swap_remove(steps.len() - 1)).ez_interval_tape())
    }

    /// `true` if the value is negative all through the box, `false` if it is positive, and `None` if in doubt.
    pub fn sign_in(&self, Bounds { lo, hi }: Bounds) -> Option<bool> {
        // The arithmetic is f32 and rounds to nearest, so the box is widened by far more than that loses.
        let margin = 1e-5 * lo.abs().max(hi.abs()).max_element();
        let [x, y, z] = [0, 1, 2]
            .map(|axis| Interval::new((lo[axis] - margin) as f32, (hi[axis] + margin) as f32));
        let range = EVALUATOR
            .with_borrow_mut(|evaluator| evaluator.eval(&self.0, x, y, z).map(|found| found.0))
            .ok()?;
        (range.upper() < 0.0 || range.lower() > 0.0).then_some(range.upper() < 0.0)
    }
}

fn unary(op: Unary, a: Tree) -> Tree {
    match op {
        Unary::Negate => -a,
        Unary::Abs => a.abs(),
        Unary::Square => a.square(),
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

fn binary(op: Binary, a: Tree, b: Tree) -> Tree {
    match op {
        Binary::Add => a + b,
        Binary::Multiply => a * b,
        Binary::Divide => a / b,
        Binary::Remainder => (a / b.clone()).modulo(1.0) * b,
        Binary::Power => (a.ln() * b).exp(),
        Binary::Min => a.min(b),
        Binary::Max => a.max(b),
        Binary::Atan2 => a.atan2(b),
        Binary::Less => b.compare(a).max(0.0),
    }
}
