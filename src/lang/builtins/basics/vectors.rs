//! Functions of vectors. They are made of the operators, so they take whatever those do.

use glam::DVec3;

use crate::lang::eval::operators::{binary, traced};
use crate::lang::eval::{Arg, Builtin, Call, List, Result, Value};
use crate::lang::syntax::ast::BinaryOp::{Add, Divide, Multiply, Subtract};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "X",
        "The unit vector to the right.",
        "assert(X == [1, 0, 0])",
        |_| Ok(DVec3::X.into()),
    ),
    Builtin::new(
        "Y",
        "The unit vector to the back.",
        "assert(Y == [0, 1, 0])",
        |_| Ok(DVec3::Y.into()),
    ),
    Builtin::new(
        "Z",
        "The unit vector upward.",
        "assert(-Z == [0, 0, -1])",
        |_| Ok(DVec3::Z.into()),
    ),
    Builtin::new(
        "dot(a, b)",
        "The dot product of two vectors of one length.",
        "assert(dot([1, 2], [3, 4]) == 11)",
        dot,
    ),
    Builtin::new(
        "cross(a, b)",
        "The cross product of two 3D vectors. Of two 2D vectors it is a number, the product's z.",
        "assert(cross(X, Y) == Z and cross([2, 0], [0, 3]) == 6)",
        cross,
    ),
    Builtin::new(
        "norm(v)",
        "A vector's length.",
        "assert(norm([3, 4]) == 5)",
        |call| norm(call.nth(0)),
    ),
    Builtin::new(
        "normalize(v)",
        "The vector of length 1 along `v`.",
        "assert_near(normalize([3, 4]), [0.6, 0.8])",
        normalize,
    ),
];

fn vector(arg: Arg) -> Result<List> {
    let is_scalar = |item: &Value| {
        item.as_number().is_some() || item.as_object().is_some_and(|it| !it.is_geometry())
    };
    arg.value
        .to_list()
        .filter(|items| items.iter().all(is_scalar))
        .ok_or_else(|| arg.expected("a list of numbers"))
}

fn two_vectors(call: &Call) -> Result<(List, List)> {
    let (a, b) = (vector(call.nth(0))?, vector(call.nth(1))?);
    if a.len() != b.len() {
        return Err(call
            .nth(1)
            .expected(format!("a vector of {} numbers, as `a` is", a.len())));
    }
    Ok((a, b))
}

fn sum_of_products(a: &[Value], b: &[Value]) -> Result<Value> {
    let mut products = a.iter().zip(b).map(|(a, b)| binary(Multiply, a, b));
    let first = products.next().unwrap_or(Ok(0.0.into()))?;
    products.try_fold(first, |sum, product| binary(Add, &sum, &product?))
}

fn dot(call: &Call) -> Result<Value> {
    let (a, b) = two_vectors(call)?;
    sum_of_products(&a, &b)
}

fn cross(call: &Call) -> Result<Value> {
    let (a, b) = two_vectors(call)?;
    let minor = |i: usize, j: usize| {
        binary(
            Subtract,
            &binary(Multiply, &a[i], &b[j])?,
            &binary(Multiply, &a[j], &b[i])?,
        )
    };
    match a.len() {
        2 => minor(0, 1),
        3 => Ok([minor(1, 2)?, minor(2, 0)?, minor(0, 1)?].into()),
        _ => Err(call.nth(0).expected("a vector of 2 or 3 numbers")),
    }
}

fn norm(arg: Arg) -> Result<Value> {
    let v = vector(arg)?;
    let square = sum_of_products(&v, &v)?;
    traced("sqrt", &[&square]).unwrap_or_else(|| Ok(square.as_number().map(f64::sqrt).into()))
}

fn normalize(call: &Call) -> Result<Value> {
    let v = call.nth(0);
    match norm(v)? {
        Value::Number(0.0) => Err(v
            .expected("a vector with a length")
            .hint("the zero vector has no direction")),
        length => binary(Divide, v.value, &length),
    }
}
