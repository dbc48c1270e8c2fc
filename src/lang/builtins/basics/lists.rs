//! Making, reshaping and folding lists. A range will do for any list.

use std::cmp::Ordering;

use crate::kernel::geom::tolerance::steps_to_cover;
use crate::lang::eval::limits::{LIST_ITEMS, check_items};
use crate::lang::eval::operators::binary;
use crate::lang::eval::{Arg, Builtin, Call, Error, Result, SetOp, Value, combine};
use crate::lang::syntax::ast::BinaryOp::{Add, Multiply, Subtract};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "len(list)",
        "The number of items in a list, of characters in a text, or of fields in a record.",
        "assert(len([4, 5, 6]) == 3 and len(\"geo\") == 3)",
        len,
    ),
    Builtin::new(
        "sum(list)",
        "The sum of numbers or of vectors; 0 for an empty list.",
        "assert(sum(1..=4) == 10 and sum([X, Y]) == [1, 1, 0])",
        sum,
    ),
    Builtin::new(
        "map(list, f)",
        "The list of `f(item)`.",
        "assert([1, 2].map(|x| x * 10) == [10, 20])",
        map,
    ),
    Builtin::new(
        "filter(list, f)",
        "The items for which `f(item)` is true.",
        "assert(filter(0..6, |i| i % 2 == 0) == [0, 2, 4])",
        filter,
    ),
    Builtin::new(
        "concat(lists...)",
        "The lists end to end.",
        "assert(concat([1], [2, 3]) == [1, 2, 3])",
        concat,
    ),
    Builtin::new(
        "flatten(list, depth = none)",
        "The items of nested lists as one list. `depth: 1` opens one level only, which keeps \
         points whole.",
        "assert(flatten([1, [2, [3]]]) == [1, 2, 3])\n\
         assert(flatten([[X, Y], [Z]], depth: 1) == [X, Y, Z])",
        flatten,
    ),
    Builtin::new(
        "reverse(list)",
        "The items in the opposite order.",
        "assert(reverse(0..3) == [2, 1, 0])",
        |call| Ok(Value::list(call.nth(0).list()?.iter().rev().cloned())),
    ),
    Builtin::new(
        "sort(list, by = none)",
        "The items in rising order, or in that of `by(item)`. Numbers, texts and lists of them \
         can be ordered, and equal items keep their order.",
        "assert(sort([3, 1, 2]) == [1, 2, 3] and sort([3, 1, 2], by: |x| -x) == [3, 2, 1])",
        sort,
    ),
    Builtin::new(
        "range(a, b = none, step = 1)",
        "The numbers from `a` up to but not including `b`, `step` apart. `range(n)` starts at 0.",
        "assert(range(0, 10, 2.5) == [0, 2.5, 5, 7.5] and range(3, 0, -1) == [3, 2, 1])",
        range,
    ),
    Builtin::new(
        "linspace(a, b, n)",
        "`n` evenly spaced numbers or points from `a` to `b`, both included.",
        "assert(linspace(0, 1, 3) == [0, 0.5, 1])",
        linspace,
    ),
    Builtin::new(
        "list|range.contains(item)",
        "Whether a list has an item that equals `item`.",
        "assert([\"M3\", \"M4\"].contains(\"M4\"))",
        |call| Ok(call.nth(0).list()?.contains(call.nth(1).value).into()),
    ),
    Builtin::new(
        "record.keys()",
        "The names of a record's fields. `record[name]` gives a field by such a text.",
        "assert({lid: 1, base: 2}.keys() == [\"lid\", \"base\"])",
        |call| match call.nth(0).value {
            Value::Record(record) => Ok(Value::list(record.names())),
            _ => Err(call.nth(0).expected("a record")),
        },
    ),
];

fn len(call: &Call) -> Result<Value> {
    Ok(Value::from(match call.nth(0).value {
        Value::List(list) => list.len(),
        Value::Range(range) => range.count,
        Value::Text(text) => text.chars().count(),
        Value::Record(record) => record.iter().len(),
        _ => {
            return Err(call
                .nth(0)
                .expected("a list, a text or a record")
                .hint("a curve's length is `curve.length()`"));
        }
    }))
}

/// The first argument, for a builtin that walks all of it.
fn walked(call: &Call) -> Result<crate::lang::eval::List> {
    let list = call.nth(0).list()?;
    call.spend(list.len() as u64 / 2).map(|()| list)
}

fn sum(call: &Call) -> Result<Value> {
    let (arg, list) = (call.nth(0), walked(call)?);
    if arg.value.holds_geometry() {
        return combine(SetOp::Union, &arg.value.leaves(), call);
    }
    let Some((first, rest)) = list.split_first() else {
        return Ok(0.0.into());
    };
    rest.iter()
        .try_fold(first.clone(), |sum, item| binary(Add, &sum, item))
        .map_err(|error| error.at(arg.span))
}

fn map(call: &Call) -> Result<Value> {
    let (list, f) = (walked(call)?, call.arg("f").function()?);
    let mut items = 0;
    let mapped = list.iter().map(|item| {
        let value = f.call(std::slice::from_ref(item))?;
        items += 1 + value.nested_items();
        check_items(items as f64).map(|()| value)
    });
    mapped.collect::<Result<_>>().map(Value::List)
}

fn filter(call: &Call) -> Result<Value> {
    let (list, f) = (walked(call)?, call.arg("f").function()?);
    let kept = |item: &Value| {
        Ok(f.call_for(std::slice::from_ref(item), |keep| keep.bool())?
            .then(|| item.clone()))
    };
    list.iter()
        .map(kept)
        .filter_map(Result::transpose)
        .collect::<Result<_>>()
        .map(Value::List)
}

fn concat(call: &Call) -> Result<Value> {
    let mut items = Vec::new();
    for arg in call.rest() {
        let list = arg.list().map_err(|error| {
            error.hint("to add one item, put it in brackets: `concat(list, [item])`")
        })?;
        check_items((items.len() + list.len()) as f64)?;
        items.extend_from_slice(&list);
    }
    Ok(items.into())
}

fn flatten(call: &Call) -> Result<Value> {
    fn open(items: &[Value], depth: usize, flat: &mut Vec<Value>) -> Result<()> {
        check_items((flat.len() + items.len()) as f64)?;
        for item in items {
            match item.to_list().filter(|_| depth > 0) {
                Some(inner) => open(&inner, depth - 1, flat)?,
                None => flat.push(item.clone()),
            }
        }
        Ok(())
    }
    let depth = call
        .optional("depth")
        .map_or(Ok(usize::MAX), |depth| depth.count(0..=usize::MAX))?;
    let mut flat = Vec::new();
    open(&walked(call)?, depth, &mut flat).map(|()| flat.into())
}

fn sort(call: &Call) -> Result<Value> {
    let list = walked(call)?;
    let keys: Vec<Value> = match call.given("by", Arg::function)? {
        Some(by) => list
            .iter()
            .map(|item| by.call(std::slice::from_ref(item)))
            .collect::<Result<_>>()?,
        None => list.to_vec(),
    };
    let is_orderable = |leaf: &&Value| matches!(leaf, Value::Number(_) | Value::Text(_));
    if let Some(odd) = keys.iter().find(|key| {
        key.kind() != keys[0].kind() || key.is_none() || !key.leaves().iter().all(is_orderable)
    }) {
        return Err(Error::new(format!(
            "cannot put {} in order among these items",
            odd.describe()
        ))
        .hint("give each item a number to be sorted by, with `by: |item| ...`"));
    }
    let mut order: Vec<usize> = (0..list.len()).collect();
    order.sort_by(|&a, &b| compare(&keys[a], &keys[b]));
    Ok(Value::list(
        order.into_iter().map(|index| list[index].clone()),
    ))
}

fn compare(a: &Value, b: &Value) -> Ordering {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => (a + 0.0).total_cmp(&(b + 0.0)),
        (Value::Text(a), Value::Text(b)) => a.cmp(b),
        (Value::List(a), Value::List(b)) => {
            let mut pairs = a.iter().zip(b.iter()).map(|(a, b)| compare(a, b));
            pairs
                .find(|order| order.is_ne())
                .unwrap_or(a.len().cmp(&b.len()))
        }
        _ => a.kind().cmp(b.kind()),
    }
}

fn range(call: &Call) -> Result<Value> {
    let first = call.arg("a").number()?;
    let (start, end) = call
        .optional("b")
        .map_or(Ok((0.0, first)), |b| b.number().map(|end| (first, end)))?;
    let step = call.arg("step").number()?;
    if step == 0.0 {
        return Err(call.arg("step").expected("other than zero"));
    }
    // `range(0, 0.9, 0.3)` must not reach 0.9 by a rounding.
    let count = steps_to_cover((end - start) / step).max(0.0);
    check_items(count)?;
    call.spend(count as u64)?;
    Ok(Value::list(
        (0..count as usize).map(|index| start + step * index as f64),
    ))
}

fn linspace(call: &Call) -> Result<Value> {
    let end = |arg: Arg| {
        if let Value::List(_) = arg.value {
            arg.each(|x| x.number()).map(drop)
        } else {
            arg.number().map(drop)
        }
    };
    let a = call.arg("a");
    let b = call.arg("b");
    let n = call.arg("n").count(0..=LIST_ITEMS)?;
    end(a).and(end(b))?;
    check_items((n * (1 + a.value.nested_items())) as f64)?;
    call.spend(n as u64)?;
    let span = binary(Subtract, b.value, a.value)?;
    let item = |index: usize| match index {
        0 => Ok(a.value.clone()),
        last if last + 1 == n => Ok(b.value.clone()),
        _ => binary(
            Add,
            a.value,
            &binary(Multiply, &span, &(index as f64 / (n - 1) as f64).into())?,
        ),
    };
    (0..n).map(item).collect::<Result<_>>().map(Value::List)
}
