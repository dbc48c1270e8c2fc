//! Set operations: finds the operand whose kind can do one.

use super::{Context, Error, Result, SetOp, Value, listing, with_article};

/// The first operand combined with each of the others in turn.
pub fn combine(op: SetOp, operands: &[&Value], context: &Context) -> Result<Value> {
    match operands {
        [] => {
            return Err(
                Error::new("there are no shapes to combine: the list is empty")
                    .hint("check the loop or filter that made the list"),
            );
        }
        [Value::Object(only)] => return Ok(Value::Object(only.clone())),
        _ => {}
    }
    let mut kinds = Vec::new();
    for operand in operands {
        if !kinds.contains(&operand.kind()) {
            kinds.push(operand.kind());
            if let Some(result) = operand
                .as_object()
                .and_then(|object| object.combine(op, operands, context))
            {
                return result;
            }
        }
    }
    let name = match op {
        SetOp::Union => "union",
        SetOp::Difference => "difference",
        SetOp::Intersection => "intersection",
    };
    let hint = match () {
        _ if kinds.contains(&"number") => "to move a shape, write `shape.translate(x, y, z)`",
        _ if kinds.contains(&"plane") => {
            "cut by a plane with `shape.split(plane)`, which gives both sides, or with \
             `solid.section(plane)` for the sketch between them"
        }
        _ if kinds == ["curve"] => {
            "`intersections(a, b)` gives the points where curves meet, and `close` makes one a \
             sketch"
        }
        _ if kinds.contains(&"sketch") && kinds.contains(&"solid") => {
            "make the sketch a solid first, with `extrude`"
        }
        _ if kinds.contains(&"curve") => {
            "make a curve a sketch with `close`, or a solid with `pipe`"
        }
        _ if kinds.contains(&"function") => "call the function, as in `sphere(5)`, to get a shape",
        _ => "set operations take shapes of one kind",
    };
    let of = match kinds.as_slice() {
        [kind] => format!("values of the kind {}", kind.replace('_', " ")),
        _ => listing(kinds.iter().map(|kind| with_article(kind)), "and"),
    };
    Err(Error::new(format!("cannot take the {name} of {of}")).hint(hint))
}
