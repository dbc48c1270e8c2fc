//! Functions of numbers. Angles are in degrees. An object that stands in for a number passes
//! through each of them.

use crate::kernel::geom::sin_cos_degrees;
use crate::kernel::geom::tolerance::ROUNDING;
use crate::lang::eval::limits::LIST_ITEMS;
use crate::lang::eval::operators::traced;
use crate::lang::eval::{Arg, Builtin, Call, Error, Result, Value};

const ANY: &str = "a finite number";

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "PI",
        "A circle's length over its diameter.",
        "assert_near(PI * 1rad, 180)",
        |_| Ok(std::f64::consts::PI.into()),
    ),
    Builtin::numeric(
        "abs(x)",
        "`x` without its sign.",
        "assert(abs(-3) == 3)",
        ANY,
        f64::abs,
    ),
    Builtin::new(
        "min(values...)",
        "The least of some numbers, or of a list of them.",
        "assert(min(3, 1, 2) == 1 and min([4, 5]) == 4)",
        |call| extreme(call, f64::min),
    ),
    Builtin::new(
        "max(values...)",
        "The greatest of some numbers, or of a list of them.",
        "assert(max(3, 1, 2) == 3 and max([4, 5]) == 5)",
        |call| extreme(call, f64::max),
    ),
    Builtin::numeric(
        "sqrt(x)",
        "The square root.",
        "assert(sqrt(9) == 3)",
        "zero or more",
        f64::sqrt,
    ),
    Builtin::numeric(
        "floor(x)",
        "The whole number at or below `x`.",
        "assert(floor(-1.5) == -2)",
        ANY,
        f64::floor,
    ),
    Builtin::numeric(
        "ceil(x)",
        "The whole number at or above `x`.",
        "assert(ceil(1.2) == 2)",
        ANY,
        f64::ceil,
    ),
    Builtin::new(
        "round(x, digits = 0)",
        "The nearest number with that many decimals. A half goes away from zero.",
        "assert(round(2.5) == 3 and round(PI, digits: 2) == 3.14)",
        round,
    ),
    Builtin::numeric(
        "exp(x)",
        "e to the power `x`.",
        "assert(exp(0) == 1)",
        "at most 709",
        f64::exp,
    ),
    Builtin::numeric(
        "ln(x)",
        "The natural logarithm.",
        "assert_near(ln(exp(2)), 2)",
        "greater than zero",
        f64::ln,
    ),
    Builtin::numeric(
        "sin(angle)",
        "The sine of an angle in degrees.",
        "assert_near(sin(30), 0.5)",
        ANY,
        |angle| sin_cos_degrees(angle).0,
    ),
    Builtin::numeric(
        "cos(angle)",
        "The cosine of an angle in degrees.",
        "assert(cos(90) == 0)",
        ANY,
        |angle| sin_cos_degrees(angle).1,
    ),
    Builtin::numeric(
        "tan(angle)",
        "The tangent of an angle in degrees.",
        "assert_near(tan(45), 1)",
        "other than a right angle",
        |angle| {
            let (sin, cos) = sin_cos_degrees(angle);
            sin / cos
        },
    ),
    Builtin::numeric(
        "asin(x)",
        "The angle from -90 to 90 whose sine is `x`.",
        "assert_near(asin(0.5), 30)",
        "from -1 to 1",
        |x| forgive_rounding(x).asin().to_degrees(),
    ),
    Builtin::numeric(
        "acos(x)",
        "The angle from 0 to 180 whose cosine is `x`.",
        "assert_near(acos(0.5), 60)",
        "from -1 to 1",
        |x| forgive_rounding(x).acos().to_degrees(),
    ),
    Builtin::numeric(
        "atan(x)",
        "The angle from -90 to 90 whose tangent is `x`.",
        "assert_near(atan(1), 45)",
        ANY,
        |x| x.atan().to_degrees(),
    ),
    Builtin::new(
        "atan2(y, x)",
        "The angle from +X to the point `[x, y]`, from -180 to 180.",
        "assert_near(atan2(1, -1), 135)",
        |call| {
            pair("atan2", call.nth(0), call.nth(1), |y, x| {
                (y + 0.0).atan2(x + 0.0).to_degrees()
            })
        },
    ),
    Builtin::new(
        "solve(f, guess)",
        "The number, or the list of numbers, near `guess` at which `f` is zero. `f` gives a \
         number, or a list of them that must all be zero. It is an error if none is found.",
        "assert_near(solve(|p| [norm(p) - 5, p.x - 3], [2, 2]), [3, 4])",
        super::solve::solve,
    ),
    Builtin::new(
        "random(n, seed = 0)",
        "A list of `n` numbers spread evenly from 0 to 1. A seed gives the same ones in every run \
         and on every platform, and a longer list starts with the shorter.",
        "let [x, y] = random(2, 7)\nbox(30, 30, 2).hole(3, at: [5 + 20 * x, 5 + 20 * y])",
        random,
    ),
];

/// The dot product of two unit vectors can pass 1 by a rounding.
fn forgive_rounding(x: f64) -> f64 {
    if x.abs() <= 1.0 + ROUNDING {
        x.clamp(-1.0, 1.0)
    } else {
        x
    }
}

fn pair(name: &str, a: Arg, b: Arg, function: impl Fn(f64, f64) -> f64) -> Result<Value> {
    traced(name, &[a.value, b.value])
        .unwrap_or_else(|| Ok(function(a.number()?, b.number()?).into()))
}

fn round(call: &Call) -> Result<Value> {
    let digits = call.nth(1);
    match digits.integer()? {
        0 if let Some(result) = traced("round", &[call.nth(0).value]) => result,
        count @ -15..=15 => {
            let (x, scale) = (call.nth(0).number()?, 10f64.powi(count as i32));
            // A number so large that it overflows here has no decimals.
            Ok(if (x * scale).is_finite() {
                (x * scale).round() / scale
            } else {
                x
            }
            .into())
        }
        _ => Err(digits.expected("from -15 to 15")),
    }
}

/// SplitMix64 (Steele, Lea and Flood, 2014). It is written out so that no update of a library can
/// change a part.
fn random(call: &Call) -> Result<Value> {
    let count = call.arg("n").count(0..=LIST_ITEMS)?;
    call.spend(count as u64)?;
    let seed = call.arg("seed").number()?;
    let is_whole = seed == seed as i64 as f64;
    let mut state = if is_whole {
        seed as i64 as u64
    } else {
        seed.to_bits()
    };
    let mut next = || {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    };
    Ok(Value::list((0..count).map(|_| next())))
}

fn extreme(call: &Call, better: fn(f64, f64) -> f64) -> Result<Value> {
    let name = call.name();
    let mut best = None;
    let mut consider = |next: Arg| -> Result<()> {
        best = Some(pair(
            name,
            next.part(best.as_ref().unwrap_or(next.value)),
            next,
            better,
        )?);
        Ok(())
    };
    for arg in call.rest() {
        match arg.value {
            Value::List(_) | Value::Range(_) => drop(arg.each(&mut consider)?),
            _ => consider(arg)?,
        }
    }
    best.ok_or_else(|| {
        Error::new(format!("`{name}` needs at least one number")).hint("check `len(list)` first")
    })
}
