//! Picking the corners of a sketch, and rounding or bevelling them.

use std::sync::Arc;

use glam::DVec3;

use super::{point_value, read_sketch};
use crate::kernel::geom::tolerance::LOOSE;
use crate::kernel::geom::{Bounds, show_point};
use crate::kernel::sketch::{Corner, CornerBlend, Sketch};
use crate::lang::eval::{
    Arg, Builtin, Call, Callback, Context, Error, Object, Result, SetOp, Value,
};

/// How many simple selectors or points one may be combined from.
const MAX_TERMS: usize = 100_000;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "corners(convex = none, concave = none, at = none, x = none, y = none, z = none, \
         within = none, max = none, min = none, where = none)",
        "A selector of a sketch's sharp corners. The conditions mean what they do for `edges`, \
         and selectors combine with `+`, `-` and `&`. `where` tests the records that `select` \
         gives.",
        "(rect(30, 8) + rect(8, 30)).fillet(5, corners(concave: true)).chamfer(2, corners(max: X))",
        |call| Ok(Corners::Matching(Arc::new(Conditions::read(call)?)).into()),
    ),
    Builtin::new(
        "sketch.fillet(r, corners = none)",
        "Rounds the corners that a selector picks, those nearest to a list of points, or else all \
         sharp ones.",
        "rect(30, 20).fillet(6, corners(max: Y))",
        |call| blend(call, CornerBlend::Round, call.arg("r")),
    ),
    Builtin::new(
        "sketch.chamfer(d, corners = none)",
        "Bevels corners, `d` back along each side. They are picked as for `fillet`.",
        "rect(30, 20).chamfer(4, [[0, 0], [30, 20]])",
        |call| blend(call, CornerBlend::Bevel, call.arg("d")),
    ),
    Builtin::new(
        "sketch.select(corners = none)",
        "A record for each picked corner: its `point`, the `angle` inside the sketch, and whether \
         it is `convex`.",
        "assert_near(regular_polygon(6, 10).select(corners(max: X))[0].angle, 120)",
        |call| {
            let sketch = read_sketch(call.arg("sketch"))?;
            Ok(Value::list(
                picked(call, &sketch)?
                    .iter()
                    .map(|corner| record(&sketch, corner)),
            ))
        },
    ),
];

#[derive(Clone)]
enum Corners {
    Matching(Arc<Conditions>),
    /// `terms` counts the simple selectors in it, a shared one each time that it occurs.
    Combined {
        op: SetOp,
        operands: Arc<[Corners]>,
        terms: usize,
    },
}

#[derive(Default)]
struct Conditions {
    convex: Option<bool>,
    concave: Option<bool>,
    coordinates: [Option<f64>; 3],
    within: Option<Bounds>,
    test: Option<Callback>,
    extremes: Vec<DVec3>,
    at: Option<DVec3>,
}

impl Object for Corners {
    fn kind(&self) -> &'static str {
        "corner_selector"
    }

    fn combine(&self, op: SetOp, operands: &[&Value], _context: &Context) -> Option<Result<Value>> {
        let operands = operands
            .iter()
            .map(|operand| operand.downcast().cloned())
            .collect::<Option<_>>()?;
        Some(Self::combined(op, operands).map(Value::from))
    }
}

impl Conditions {
    fn read(call: &Call) -> Result<Self> {
        let most = call.given("max", Arg::direction)?;
        let least = call.given("min", Arg::direction)?;
        let within = call.given("within", Arg::array::<2>)?;
        Ok(Self {
            convex: call.given("convex", Arg::bool)?,
            concave: call.given("concave", Arg::bool)?,
            coordinates: [
                call.given("x", Arg::length)?,
                call.given("y", Arg::length)?,
                call.given("z", Arg::length)?,
            ],
            within: within
                .map(|[lo, hi]| Ok::<_, Error>(Bounds::of([lo.point3()?, hi.point3()?])))
                .transpose()?,
            test: call.given("where", Arg::function)?,
            extremes: most.into_iter().chain(least.map(|way| -way)).collect(),
            at: call.given("at", Arg::point3)?,
        })
    }

    /// The conditions that need no other corner and no script.
    fn fits(&self, turn: f64, place: DVec3, slack: f64) -> bool {
        let lies_at_coordinate = |axis: usize| {
            self.coordinates[axis].is_none_or(|wanted| (place[axis] - wanted).abs() <= slack)
        };
        let lies_within = |bounds: Bounds| bounds.distance_squared(place) <= slack * slack;
        self.convex.is_none_or(|wanted| wanted == (turn > 0.0))
            && self.concave.is_none_or(|wanted| wanted == (turn < 0.0))
            && (0..3).all(lies_at_coordinate)
            && self.within.is_none_or(lies_within)
    }

    /// The numbers of the corners that meet the conditions.
    fn pick(&self, sketch: &Sketch, corners: &[Corner]) -> Result<Vec<usize>> {
        let slack = LOOSE * sketch.slack();
        let place = |i: usize| sketch.in_space(corners[i].point);
        let mut picked = Vec::new();
        for (i, corner) in corners.iter().enumerate() {
            let plain = self.fits(corner.turn, place(i), slack);
            let test =
                |test: &Callback| test.call_for(&[record(sketch, corner)], |passes| passes.bool());
            if plain && self.test.as_ref().map_or(Ok(true), test)? {
                picked.push(i);
            }
        }
        let mut keep_best = |score: &dyn Fn(usize) -> f64| {
            let best = picked
                .iter()
                .map(|&i| score(i))
                .fold(f64::NEG_INFINITY, f64::max);
            picked.retain(|&i| score(i) >= best - slack);
        };
        for way in &self.extremes {
            keep_best(&|i| place(i).dot(*way));
        }
        if let Some(at) = self.at {
            keep_best(&|i| -place(i).distance(at));
        }
        match (self.at, &picked[..]) {
            (Some(at), &[first, .., last]) if place(first) != place(last) => {
                let [at, first, last] = [at, place(first), place(last)].map(show_point);
                Err(Error::new(format!(
                    "the corners at {first} and {last} are equally near to {at}"
                ))
                .hint("move the point toward one"))
            }
            _ => Ok(picked),
        }
    }
}

impl Corners {
    fn combined(op: SetOp, operands: Vec<Self>) -> Result<Self> {
        let terms_in = |operand: &Self| {
            if let Self::Combined { terms, .. } = operand {
                *terms
            } else {
                1
            }
        };
        let terms = operands.iter().map(terms_in).sum::<usize>().max(1);
        if terms > MAX_TERMS {
            return Err(Error::new(format!(
                "this selector combines more than the limit of {MAX_TERMS} others"
            ))
            .hint("describe the whole set at once, with `within:` or `where:`"));
        }
        Ok(Self::Combined {
            op,
            operands: operands.into(),
            terms,
        })
    }

    fn read(arg: Arg) -> Result<Self> {
        let nearest = |point: Arg| {
            Ok(Self::Matching(Arc::new(Conditions {
                at: Some(point.point3()?),
                ..Conditions::default()
            })))
        };
        match arg.value {
            Value::List(list) if list.first().is_some_and(|item| item.as_number().is_some()) => {
                nearest(arg)
            }
            Value::List(_) => Self::combined(SetOp::Union, arg.each(Self::read)?),
            _ => arg
                .object("corners")
                .cloned()
                .map_err(|error| error.hint("write `corners(...)`, or a list of points")),
        }
    }

    fn pick(&self, sketch: &Sketch, corners: &[Corner]) -> Result<Vec<usize>> {
        let (op, operands) = match self {
            Self::Matching(conditions) => return conditions.pick(sketch, corners),
            Self::Combined { op, operands, .. } => (op, operands),
        };
        let picks = operands
            .iter()
            .map(|operand| operand.pick(sketch, corners))
            .collect::<Result<Vec<_>>>()?;
        let is_picked = |i: &usize| {
            let mut answers = picks.iter().map(|pick| pick.binary_search(i).is_ok());
            match op {
                SetOp::Union => answers.any(|yes| yes),
                SetOp::Intersection => answers.all(|yes| yes),
                SetOp::Difference => answers.next() == Some(true) && !answers.any(|yes| yes),
            }
        };
        Ok((0..corners.len()).filter(is_picked).collect())
    }
}

fn record(sketch: &Sketch, corner: &Corner) -> Value {
    Value::record([
        (
            "point",
            point_value(sketch.in_space(corner.point), sketch.is_in_xy()),
        ),
        ("angle", (180.0 - corner.turn.to_degrees()).into()),
        ("convex", (corner.turn > 0.0).into()),
    ])
}

fn picked(call: &Call, sketch: &Sketch) -> Result<Vec<Corner>> {
    let all = sketch.corners();
    let Some(selector) = call.optional("corners") else {
        return Ok(all);
    };
    Ok(Corners::read(selector)?
        .pick(sketch, &all)?
        .into_iter()
        .map(|i| all[i])
        .collect())
}

fn blend(call: &Call, blend: CornerBlend, size: Arg) -> Result<Value> {
    let sketch = read_sketch(call.arg("sketch"))?;
    let (corners, size) = (picked(call, &sketch)?, size.size_or_zero()?);
    if let Some(selector) = call.optional("corners").filter(|_| corners.is_empty()) {
        let (convex, concave): (Vec<Corner>, Vec<Corner>) = sketch
            .corners()
            .into_iter()
            .partition(|corner| corner.turn > 0.0);
        let hint = format!(
            "the sketch has {} convex and {} concave corners; `select` lists them",
            convex.len(),
            concave.len()
        );
        return Err(selector.error("this picks no corner").hint(hint));
    }
    Ok(if size == 0.0 {
        sketch
    } else {
        sketch.blend_corners(&corners, blend, size)?
    }
    .into())
}
