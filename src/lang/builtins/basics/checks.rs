//! Printing and asserting.

use crate::lang::eval::{Builtin, Call, Error, Result, Value, format_number};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "print(values...)",
        "Prints its arguments on one line, with spaces between. A shape is shown by a summary.",
        "print(\"half of 5 is\", 5 / 2)",
        print,
    ),
    Builtin::new(
        "assert(cond, message = none)",
        "Stops the script with `message` unless `cond` is true.",
        "let wall = 2\nassert(wall >= 0.8, \"a wall of {wall} is too thin to print\")",
        assert,
    ),
    Builtin::new(
        "warn(message, hint = none)",
        "Reports a likely mistake, and goes on. Each place in a script warns once.",
        "let wall = 1.2\nif wall < 0.8 { warn(\"the wall is thin\", hint: \"print it slowly\") }",
        |call| {
            let mut warning = Error::new(call.show(call.arg("message").value)?);
            warning.hint = call.given("hint", |hint| call.show(hint.value))?;
            call.warn(warning);
            Ok(Value::None)
        },
    ),
    Builtin::new(
        "assert_near(a, b, within = 1e-9)",
        "Stops the script unless two numbers, or two nested lists of them, differ by at most \
         `within`.",
        "assert_near([sin(30), sqrt(2)], [0.5, 1.414], within: 0.001)",
        assert_near,
    ),
    Builtin::new(
        "type(value)",
        "The kind of a value, as text: `\"number\"`, `\"text\"`, `\"boolean\"`, `\"none\"`, \
         `\"list\"`, `\"range\"`, `\"record\"`, `\"function\"`, `\"solid\"`, `\"sketch\"` and so \
         on.",
        "assert(type([1, 2]) == \"list\")",
        |call| Ok(call.nth(0).value.kind().into()),
    ),
];

fn print(call: &Call) -> Result<Value> {
    let words = call
        .rest()
        .map(|arg| call.show(arg.value))
        .collect::<Result<Vec<_>>>()?;
    call.print(&words.join(" ")).map(|()| Value::None)
}

fn assert(call: &Call) -> Result<Value> {
    let condition = call.arg("cond");
    if condition.bool()? {
        return Ok(Value::None);
    }
    let error = match call.optional("message") {
        Some(message) => {
            condition.error(format!("assertion failed: {}", call.show(message.value)?))
        }
        None => condition.error("assertion failed"),
    };
    Err(error.hint("the script requires this to be true"))
}

fn assert_near(call: &Call) -> Result<Value> {
    let within = call.arg("within").size_or_zero()?;
    let mut path = Vec::new();
    let Some(how) = first_difference(call.arg("a").value, call.arg("b").value, within, &mut path)
    else {
        return Ok(Value::None);
    };
    let indices: String = path.iter().map(|index| format!("[{index}]")).collect();
    let place = if path.is_empty() {
        String::new()
    } else {
        format!(" at item {indices}")
    };
    Err(Error::new(format!("assertion failed{place}: {how}"))
        .hint(format!("`within` is {}", format_number(within))))
}

/// Leaves in `path` the indices that lead to the difference.
fn first_difference(a: &Value, b: &Value, within: f64, path: &mut Vec<usize>) -> Option<String> {
    if let (Value::Number(x), Value::Number(y)) = (a, b) {
        let is_near = (x - y).abs() <= within;
        return (!is_near).then(|| format!("{a} and {b} differ by {:.3e}", (x - y).abs()));
    }
    let Some((left, right)) = a.to_list().zip(b.to_list()) else {
        return Some(format!(
            "{} and {} are not two numbers or two lists",
            a.describe(),
            b.describe()
        ));
    };
    if left.len() != right.len() {
        return Some(format!(
            "the lists have {} and {} items",
            left.len(),
            right.len()
        ));
    }
    for (index, (a, b)) in left.iter().zip(right.iter()).enumerate() {
        path.push(index);
        if let Some(how) = first_difference(a, b, within, path) {
            return Some(how);
        }
        path.pop();
    }
    None
}
