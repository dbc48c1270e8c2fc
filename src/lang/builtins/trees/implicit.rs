//! Compiles a script's function by calling it with coordinates that record what is done to them.
//!
//! A comparison of such values cannot be decided, so the function is called again for each way that
//! it can go, and the results are joined by choices.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::kernel::geom::Bounds;
use crate::lang::eval::{Builtin, Call, Callback, Error, Object, Result, Value};
use crate::models::implicit::{self, Binary, Formula, Term, Unary};

/// The most steps of arithmetic in a compiled function.
const MAX_STEPS: usize = 20_000;
/// The most ways through its branches.
const MAX_PATHS: usize = 256;

pub const BUILTINS: &[Builtin] = &[Builtin::new(
    "implicit(f, bounds)",
    "The solid where `f(x, y, z) <= 0` inside the box `bounds`, which is `[lo, hi]`, with its \
     sharp edges kept. The function is compiled once, so it may put its arguments through \
     arithmetic, vectors, the numeric functions and comparisons, but nothing else.",
    "implicit(|x, y, z| x ^ 4 + y ^ 4 + z ^ 4 - 5 ^ 4, bounds: [[-6, -6, -6], [6, 6, 3]])",
    implicit,
)];

fn implicit(call: &Call) -> Result<Value> {
    let [lo, hi] = call.arg("bounds").array()?;
    let bounds = Bounds {
        lo: lo.point3()?,
        hi: hi.point3()?,
    };
    let recorder = Recorder::default();
    let value = recorder
        .explore(&call.arg("f").function()?, Vec::new())
        .map_err(explained)?;
    let formula = std::mem::take(&mut recorder.lock().formula);
    let solid = implicit::solid(formula, value, bounds, call.origin());
    Ok(solid
        .map_err(|error| Error::from(error).at(call.arg("bounds").span))?
        .into())
}

const KIND: &str = "formula";

/// Says why a coordinate was refused where a plain number would have done.
fn explained(error: Error) -> Error {
    let hint =
        "`implicit` compiles its function: x, y and z can only go into arithmetic and comparisons";
    if error.message.contains(KIND) {
        error.hint(hint)
    } else {
        error
    }
}

#[derive(Default)]
struct Recording {
    formula: Formula,
    /// How each condition met in this call of the function goes.
    decisions: Vec<(Term, bool)>,
    /// How many calls have been made or are owed.
    paths: usize,
}

#[derive(Clone, Default)]
struct Recorder(Arc<Mutex<Recording>>);

impl Recorder {
    fn lock(&self) -> MutexGuard<'_, Recording> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn value(&self, term: Term) -> Value {
        Traced {
            term,
            recorder: self.clone(),
        }
        .into()
    }

    fn term(&self, value: &Value) -> Option<Term> {
        match value.downcast::<Traced>() {
            Some(traced) => Arc::ptr_eq(&traced.recorder.0, &self.0).then_some(traced.term),
            None => Some(self.lock().formula.constant(value.as_number()?)),
        }
    }

    /// The function's value wherever the `given` decisions hold.
    fn explore(&self, function: &Callback, given: Vec<(Term, bool)>) -> Result<Term> {
        let settled = given.len();
        self.lock().decisions = given;
        let axes = self.lock().formula.axes();
        let mut value = function.call_for(&axes.map(|axis| self.value(axis)), |result| {
            let hint = "write `a - b` for `a <= b`, `max` for `and`, and `min` for `or`";
            self.term(result.value)
                .ok_or_else(|| result.expected("a number").hint(hint))
        })?;
        let mut decisions = std::mem::take(&mut self.lock().decisions);
        while let Some((condition, _)) = (decisions.len() > settled)
            .then(|| decisions.pop())
            .flatten()
        {
            let then = self.explore(function, [&decisions[..], &[(condition, true)]].concat())?;
            value = self.lock().formula.select(condition, then, value);
        }
        Ok(value)
    }
}

impl Recording {
    /// Whether `a < b` on this path. A new condition is taken to fail first.
    fn is_less(&mut self, a: Term, b: Term) -> Result<bool> {
        let [condition, converse] =
            [(a, b), (b, a)].map(|(a, b)| self.formula.binary(Binary::Less, a, b));
        let decided = |wanted: Term| {
            self.decisions
                .iter()
                .find(|(known, _)| *known == wanted)
                .map(|&(_, holds)| holds)
        };
        match (decided(condition), decided(converse)) {
            (Some(holds), _) => Ok(holds),
            (None, Some(true)) => Ok(false),
            _ if self.paths + 1 >= MAX_PATHS => Err(Error::new(format!(
                "this comparison gives the function more than the limit of {MAX_PATHS} ways to go"
            ))
            .hint(
                "use `min`, `max` and `abs` in place of branches, and loop a fixed number of times",
            )),
            _ => {
                self.paths += 1;
                self.decisions.push((condition, false));
                Ok(false)
            }
        }
    }

    fn compare(&mut self, operator: &str, a: Term, b: Term) -> Option<Result<bool>> {
        Some(match operator {
            "<" => self.is_less(a, b),
            ">" => self.is_less(b, a),
            "<=" => self.is_less(b, a).map(|holds| !holds),
            ">=" => self.is_less(a, b).map(|holds| !holds),
            "!=" => self
                .is_less(a, b)
                .and_then(|holds| Ok(holds || self.is_less(b, a)?)),
            "==" => self.compare("!=", a, b)?.map(|holds| !holds),
            _ => return None,
        })
    }

    fn calculate(&mut self, function: &str, operands: &[Term]) -> Option<Term> {
        let formula = &mut self.formula;
        let operand = match function {
            "sin" | "cos" | "tan" => formula.scale(operands[0], 1f64.to_radians()),
            _ => operands[0],
        };
        let result = match *operands {
            [_] => formula.unary(unary(function)?, operand),
            [a, b] if function == "-" => formula.subtract(a, b),
            [a, b] => formula.binary(binary(function)?, a, b),
            _ => return None,
        };
        let is_angle = matches!(function, "asin" | "acos" | "atan" | "atan2");
        Some(if is_angle {
            formula.scale(result, 1f64.to_degrees())
        } else {
            result
        })
    }
}

fn unary(name: &str) -> Option<Unary> {
    Some(match name {
        "-" => Unary::Negate,
        "abs" => Unary::Abs,
        "sqrt" => Unary::Sqrt,
        "exp" => Unary::Exp,
        "ln" => Unary::Ln,
        "sin" => Unary::Sin,
        "cos" => Unary::Cos,
        "tan" => Unary::Tan,
        "asin" => Unary::Asin,
        "acos" => Unary::Acos,
        "atan" => Unary::Atan,
        "floor" => Unary::Floor,
        "ceil" => Unary::Ceil,
        "round" => Unary::Round,
        _ => return None,
    })
}

fn binary(name: &str) -> Option<Binary> {
    Some(match name {
        "+" => Binary::Add,
        "*" => Binary::Multiply,
        "/" => Binary::Divide,
        "%" => Binary::Remainder,
        "^" => Binary::Power,
        "min" => Binary::Min,
        "max" => Binary::Max,
        "atan2" => Binary::Atan2,
        _ => return None,
    })
}

/// A number that depends on the point.
struct Traced {
    term: Term,
    recorder: Recorder,
}

impl Object for Traced {
    fn kind(&self) -> &'static str {
        KIND
    }

    fn is_geometry(&self) -> bool {
        false
    }

    fn compute(&self, function: &str, operands: &[&Value]) -> Option<Result<Value>> {
        let terms: Vec<Term> = operands
            .iter()
            .map(|operand| self.recorder.term(operand))
            .collect::<Option<_>>()?;
        if matches!(function, "/" | "%") && operands[1].as_number() == Some(0.0) {
            return Some(Err(
                Error::new("division by zero").hint("check the divisor first, with `if`")
            ));
        }
        let mut recording = self.recorder.lock();
        if recording.formula.step_count() > MAX_STEPS {
            let message =
                format!("the function compiles to more than the limit of {MAX_STEPS} steps");
            return Some(Err(Error::new(message)
                .hint("make several solids from simpler functions, and join them")));
        }
        if let [a, b] = *terms
            && let Some(holds) = recording.compare(function, a, b)
        {
            return Some(holds.map(Value::from));
        }
        let term = recording.calculate(function, &terms)?;
        Some(Ok(recording
            .formula
            .as_constant(term)
            .map_or_else(|| self.recorder.value(term), Value::from)))
    }
}
