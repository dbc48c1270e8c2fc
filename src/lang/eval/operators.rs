//! What the operators, fields and indices mean for plain values. Errors leave here without a place.

use smallvec::SmallVec;

use super::{Error, List, Range, Result, Value, format_number, limits, listing, with_article};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, steps_to_cover};
use crate::lang::syntax::ast::BinaryOp;

/// Arithmetic on numbers, where it has a result.
#[inline(always)]
pub(super) fn calculate(op: BinaryOp, a: f64, b: f64) -> Option<f64> {
    match op {
        BinaryOp::Add => Some(a + b),
        BinaryOp::Subtract => Some(a - b),
        BinaryOp::Multiply => Some(a * b),
        BinaryOp::Divide if b != 0.0 => Some(a / b),
        BinaryOp::Remainder if b != 0.0 => Some(remainder(a, b)),
        BinaryOp::Power => {
            Some(if b == 2.0 { a * a } else { a.powf(b) }).filter(|power| power.is_finite())
        }
        _ => None,
    }
}

#[inline(always)]
pub(super) fn compare(op: BinaryOp, a: f64, b: f64) -> Option<bool> {
    match op {
        BinaryOp::Equal => Some(a == b),
        BinaryOp::NotEqual => Some(a != b),
        BinaryOp::Less => Some(a < b),
        BinaryOp::LessEqual => Some(a <= b),
        BinaryOp::Greater => Some(a > b),
        BinaryOp::GreaterEqual => Some(a >= b),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn on_numbers(op: BinaryOp, a: f64, b: f64) -> Option<Value> {
    calculate(op, a, b)
        .map(Value::Number)
        .or_else(|| compare(op, a, b).map(Value::Bool))
}

/// Has the sign of `b`, so that `-1 % n` is a valid index.
#[inline]
fn remainder(a: f64, b: f64) -> f64 {
    // Whole numbers are the usual case, and the processor divides them far faster.
    let (whole_a, whole_b) = (a as u32, b as u32);
    if f64::from(whole_a) == a && f64::from(whole_b) == b && whole_b != 0 {
        return (whole_a % whole_b).into();
    }
    let rest = a % b;
    if rest != 0.0 && (rest < 0.0) != (b < 0.0) {
        rest + b
    } else {
        rest
    }
}

/// Asks the first object among the operands to stand in for a number.
pub fn traced(function: &str, operands: &[&Value]) -> Option<Result<Value>> {
    operands
        .iter()
        .find_map(|operand| operand.as_object())?
        .compute(function, operands)
}

/// Any operator but `and`, `or` and the set operations.
pub fn binary(op: BinaryOp, left: &Value, right: &Value) -> Result<Value> {
    use BinaryOp::*;
    use Value::{List, Number, Text};
    let is_vector = |value: &Value| matches!(value, List(_) | Value::Range(_));
    if let (Number(a), Number(b)) = (left, right)
        && let Some(result) = on_numbers(op, *a, *b)
    {
        return Ok(result);
    }
    if op == In {
        return membership(left, right).map(Value::Bool);
    }
    if !is_vector(left)
        && !is_vector(right)
        && let Some(result) = traced(op.symbol(), &[left, right])
    {
        return result;
    }
    match (op, left, right) {
        (Equal, ..) => Ok((left == right).into()),
        (NotEqual, ..) => Ok((left != right).into()),
        (Divide | Remainder, Number(_), Number(_)) => {
            Err(Error::new("division by zero").hint("check the divisor first, with `if`"))
        }
        (Power, Number(_), Number(_)) => Err(Error::new(format!(
            "{left} to the power {right} is not a finite number"
        ))
        .hint(
            "a negative base needs a whole exponent, zero needs a positive one, and numbers end \
             near 1e308",
        )),
        (Range | RangeInclusive, Number(a), Number(b)) => range(*a, *b, op == RangeInclusive),
        (Add, Text(a), Text(b)) => {
            limits::check_text(a.len() + b.len()).map(|()| format!("{a}{b}").into())
        }
        (Less, Text(a), Text(b)) => Ok((a < b).into()),
        (LessEqual, Text(a), Text(b)) => Ok((a <= b).into()),
        (Greater, Text(a), Text(b)) => Ok((a > b).into()),
        (GreaterEqual, Text(a), Text(b)) => Ok((a >= b).into()),
        (Add | Subtract, ..) if is_vector(left) && is_vector(right) => {
            pairwise(op, &items(left), &items(right))
        }
        (Multiply | Divide, ..) if is_vector(left) && !is_vector(right) => {
            each(&items(left), |a| binary(op, a, right))
        }
        (Multiply, ..) if is_vector(right) && !is_vector(left) => {
            each(&items(right), |b| binary(op, left, b))
        }
        _ => Err(mismatch(op, left, right)),
    }
}

/// `item in whole`
fn membership(item: &Value, whole: &Value) -> Result<bool> {
    let hint = match (item, whole) {
        (_, Value::List(list)) => return Ok(list.contains(item)),
        (Value::Number(number), Value::Range(range)) => {
            let steps = (number - range.start).round();
            return Ok((0.0..range.count as f64).contains(&steps) && range.start + steps == *number);
        }
        (_, Value::Range(_)) => return Ok(false),
        (Value::Text(part), Value::Text(text)) => return Ok(text.contains(&**part)),
        (Value::Text(name), Value::Record(record)) => return Ok(record.get(name).is_some()),
        (Value::Number(_), Value::Number(_)) => "a unit must touch its number, as in `2in`",
        _ if whole.holds_geometry() => "for a point in a shape, write `shape.contains(p)`",
        _ => "it finds an item in a list or a range, a text in a text, or a name in a record",
    };
    let (item, whole) = (item.describe(), whole.describe());
    Err(Error::new(format!("`in` cannot look for {item} in {whole}")).hint(hint))
}

fn items(vector: &Value) -> List {
    vector
        .to_list()
        .unwrap_or_else(|| List::new(SmallVec::new()))
}

fn each(items: &[Value], change: impl Fn(&Value) -> Result<Value>) -> Result<Value> {
    Ok(Value::List(
        items.iter().map(change).collect::<Result<_>>()?,
    ))
}

fn pairwise(op: BinaryOp, left: &[Value], right: &[Value]) -> Result<Value> {
    if left.len() != right.len() {
        let (symbol, a, b) = (op.symbol(), left.len(), right.len());
        return Err(Error::new(format!(
            "`{symbol}` needs vectors of one length, but these have {a} and {b} items"
        ))
        .hint("`+` and `-` work item by item; to join two lists, write `concat(a, b)`"));
    }
    Ok(Value::List(
        left.iter()
            .zip(right)
            .map(|(a, b)| binary(op, a, b))
            .collect::<Result<_>>()?,
    ))
}

fn range(start: f64, end: f64, inclusive: bool) -> Result<Value> {
    // An end such as `0.3 / 0.1` misses its whole number by a rounding.
    let count = if inclusive {
        (end - start + NEGLIGIBLE).floor() + 1.0
    } else {
        steps_to_cover(end - start)
    };
    if count.is_nan() || count > limits::LIST_ITEMS as f64 {
        let (count, limit) = (format_number(count), limits::LIST_ITEMS);
        return Err(Error::new(format!(
            "this range would hold {count} numbers, more than the limit of {limit}"
        ))
        .hint("for bigger steps, write `range(a, b, step)`"));
    }
    Ok(Value::Range(Range {
        start,
        count: count as usize,
    }))
}

fn mismatch(op: BinaryOp, left: &Value, right: &Value) -> Error {
    let kinds = [left.kind(), right.kind()];
    let hint = match op {
        _ if kinds.contains(&"none") => {
            "`none` comes from an `if` without `else`, or a function that ends in a `let`"
        }
        _ if kinds.contains(&"function") => "call the function, with `(...)`, to get its value",
        BinaryOp::Add if kinds.contains(&"text") => {
            "put a value into text with braces: \"width {w}\""
        }
        BinaryOp::Subtract | BinaryOp::Intersect if kinds == ["text"; 2] => {
            "to combine tags, write `faces(tag: \"a\")`"
        }
        BinaryOp::Multiply if kinds == ["list"; 2] => {
            "for vectors, write `dot(a, b)` or `cross(a, b)`"
        }
        BinaryOp::Multiply | BinaryOp::Divide
            if left.holds_geometry() || right.holds_geometry() =>
        {
            "resize a shape with `shape.scale(k)`, and intersect two with `&`"
        }
        BinaryOp::Add | BinaryOp::Subtract if kinds.contains(&"list") => {
            "add a vector to a vector: `p + [1, 0]`"
        }
        BinaryOp::Intersect => "`&` intersects shapes; for conditions, write `and`",
        _ if kinds.contains(&"boolean") => "join comparisons with `and`, as in `a < b and b < c`",
        _ => "this operator takes numbers",
    };
    Error::new(format!(
        "`{}` does not work on {} and {}",
        op.symbol(),
        left.describe(),
        right.describe()
    ))
    .hint(hint)
}

pub fn negate(value: &Value) -> Result<Value> {
    match value {
        // Subtracting keeps `-Z` free of negative zeros.
        Value::Number(number) => Ok(Value::Number(0.0 - number)),
        Value::List(_) | Value::Range(_) => each(&items(value), negate),
        _ => traced("-", &[value]).unwrap_or_else(|| {
            let error = Error::new(format!("cannot negate {}", value.describe()));
            Err(match value.holds_geometry() {
                true => error
                    .hint("to go on with a difference on a new line, put a space after the `-`"),
                false => {
                    error.hint("`-` negates a number or a vector; for a condition, write `not`")
                }
            })
        }),
    }
}

/// `value.name`
pub(super) fn field(value: &Value, name: &str) -> Result<Value> {
    let missing = |what: String| Error::new(format!("{what} has no `{name}`"));
    let axis = ["x", "y", "z"].iter().position(|axis| *axis == name);
    match (value, axis) {
        (Value::List(list), Some(axis)) => list.get(axis).cloned().ok_or_else(|| {
            missing(value.describe()).hint("`x`, `y` and `z` are a list's first three items")
        }),
        (Value::Record(record), _) => record.get(name).cloned().ok_or_else(|| {
            let has = listing(record.names().map(|name| format!("`{name}`")), "and");
            missing("this record".into())
                .hint(format!("it has {has}"))
                .did_you_mean(name, record.names())
        }),
        (Value::Module(module), _) => module.get(name),
        _ => value
            .as_object()
            .and_then(|object| object.field(name))
            .ok_or_else(|| missing(with_article(value.kind()))),
    }
}

/// `value[index]`: a negative index counts from the end, and a range gives a part.
pub(super) fn index(value: &Value, index: &Value) -> Result<Value> {
    match (value, index) {
        (Value::List(list), Value::Number(at)) => Ok(list[position(*at, list.len())?].clone()),
        (Value::Range(range), Value::Number(at)) => {
            Ok((range.start + position(*at, range.count)? as f64).into())
        }
        (Value::Text(text), Value::Number(at)) => Ok(text
            .chars()
            .nth(position(*at, text.chars().count())?)
            .map(String::from)
            .into()),
        (Value::List(_) | Value::Range(_), Value::Range(part)) => Ok(Value::List(
            part.iter()
                .map(|at| self::index(value, &at.into()))
                .collect::<Result<_>>()?,
        )),
        (Value::Record(_), Value::Text(name)) => field(value, name),
        _ => Err(Error::new(format!(
            "cannot index {} by {}",
            value.describe(),
            index.describe()
        ))
        .hint(
            "a list is indexed by a number or a range, and a record by a text; is a comma missing \
             before `[`?",
        )),
    }
}

fn position(index: f64, length: usize) -> Result<usize> {
    let from_start = if index < 0.0 {
        index + length as f64
    } else {
        index
    };
    let whole = from_start as usize;
    if whole as f64 == from_start && whole < length {
        return Ok(whole);
    }
    let shown = format_number(index);
    Err(match length {
        _ if index.fract() != 0.0 => Error::new(format!("the index {index} is not a whole number"))
            .hint("use `round` or `floor`"),
        0 => Error::new(format!("there is no item {shown}: the list is empty"))
            .hint("check `len(list)` first"),
        _ => Error::new(format!("there is no item {shown} among {length}")).hint(format!(
            "indices run from 0 to {}, or back from -1",
            length - 1
        )),
    })
}
