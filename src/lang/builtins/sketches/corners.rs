//! Picking the corners of a sketch or a curve, and rounding or bevelling them.

use std::sync::Arc;

use glam::DVec3;

use super::{point_value, read_curve, read_sketch};
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::tolerance::LOOSE;
use crate::kernel::geom::{Bounds, coincidence, show_point};
use crate::kernel::sketch::{Corner, CornerBlend, Sketch, blend_path, path_corners};
use crate::lang::eval::{
    Arg, Builtin, Call, Callback, Context, Error, Object, Result, SetOp, Value,
};

/// How many simple selectors or points one may be combined from.
const MAX_TERMS: usize = 100_000;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "corners(convex = none, concave = none, at = none, x = none, y = none, z = none, \
         within = none, max = none, min = none, where = none)",
        "A selector of the sharp corners of a sketch or a curve. The conditions mean what they do \
         for `edges`; on a curve, a corner that turns left is convex. Selectors combine with \
         `+`, `-` and `&`. `where` tests the records that `select` gives.",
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
        "curve.fillet(r, corners = none)",
        "Rounds the corners of a curve, which need not be flat or closed. They are picked as on a \
         sketch.",
        "polyline([[0, 0, 0], [30, 0, 0], [30, 20, 0], [30, 20, 25]]).fillet(8).pipe(2)",
        |call| blend_curve(call, CornerBlend::Round, call.arg("r")),
    ),
    Builtin::new(
        "curve.chamfer(d, corners = none)",
        "Bevels the corners of a curve, `d` back along each side.",
        "polyline([[0, 0], [30, 0], [30, 20], [50, 20]]).chamfer(5, [30, 0])",
        |call| blend_curve(call, CornerBlend::Bevel, call.arg("d")),
    ),
    Builtin::new(
        "sketch.select(corners = none)",
        "A record for each picked corner: its `point`, the `angle` inside the sketch, and whether \
         it is `convex`.",
        "assert_near(regular_polygon(6, 10).select(corners(max: X))[0].angle, 120)",
        |call| {
            let outline = Outline::of_sketch(&read_sketch(call.arg("sketch"))?);
            let picked = outline.picked(call)?;
            Ok(Value::list(picked.into_iter().map(|i| outline.record(i))))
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
    fn pick(&self, outline: &Outline) -> Result<Vec<usize>> {
        let slack = LOOSE * outline.slack;
        let place = |i: usize| outline.corners[i].0;
        let mut picked = Vec::new();
        for (i, &(_, turn)) in outline.corners.iter().enumerate() {
            let plain = self.fits(turn, place(i), slack);
            let test =
                |test: &Callback| test.call_for(&[outline.record(i)], |passes| passes.bool());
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

    fn pick(&self, outline: &Outline) -> Result<Vec<usize>> {
        let (op, operands) = match self {
            Self::Matching(conditions) => return conditions.pick(outline),
            Self::Combined { op, operands, .. } => (op, operands),
        };
        let picks = operands
            .iter()
            .map(|operand| operand.pick(outline))
            .collect::<Result<Vec<_>>>()?;
        let is_picked = |i: &usize| {
            let mut answers = picks.iter().map(|pick| pick.binary_search(i).is_ok());
            match op {
                SetOp::Union => answers.any(|yes| yes),
                SetOp::Intersection => answers.all(|yes| yes),
                SetOp::Difference => answers.next() == Some(true) && !answers.any(|yes| yes),
            }
        };
        Ok((0..outline.corners.len()).filter(is_picked).collect())
    }
}

/// What a selector sees of a sketch or a curve.
struct Outline {
    kind: &'static str,
    /// The place of each sharp corner, and the angle by which the outline turns left there.
    corners: Vec<(DVec3, f64)>,
    slack: f64,
    is_2d: bool,
}

impl Outline {
    fn of_sketch(sketch: &Sketch) -> Self {
        let in_space = |corner: &Corner| (sketch.in_space(corner.point), corner.turn);
        Self {
            kind: "sketch",
            corners: sketch.corners().iter().map(in_space).collect(),
            slack: sketch.slack(),
            is_2d: sketch.is_in_xy(),
        }
    }

    fn of_curve(curve: &Curve) -> Self {
        Self {
            kind: "curve",
            corners: path_corners(curve),
            slack: coincidence(&curve.bounds()),
            is_2d: curve.is_2d(),
        }
    }

    fn record(&self, corner: usize) -> Value {
        let (place, turn) = self.corners[corner];
        Value::record([
            ("point", point_value(place, self.is_2d)),
            ("angle", (180.0 - turn.to_degrees()).into()),
            ("convex", (turn > 0.0).into()),
        ])
    }

    /// The numbers of the call's `corners`.
    fn picked(&self, call: &Call) -> Result<Vec<usize>> {
        match call.optional("corners") {
            Some(selector) => Corners::read(selector)?.pick(self),
            None => Ok((0..self.corners.len()).collect()),
        }
    }

    /// As [`Self::picked`], but a selector must pick something.
    fn to_blend(&self, call: &Call) -> Result<Vec<usize>> {
        let picked = self.picked(call)?;
        let Some(selector) = call.optional("corners").filter(|_| picked.is_empty()) else {
            return Ok(picked);
        };
        let convex = self.corners.iter().filter(|(_, turn)| *turn > 0.0).count();
        let (kind, concave) = (self.kind, self.corners.len() - convex);
        let lister = if kind == "curve" { "points" } else { "select" };
        let hint = format!(
            "the {kind} has {convex} convex and {concave} concave corners; `{lister}` lists them"
        );
        Err(selector.error("this picks no corner").hint(hint))
    }
}

fn blend(call: &Call, blend: CornerBlend, size: Arg) -> Result<Value> {
    let (sketch, size) = (read_sketch(call.arg("sketch"))?, size.size_or_zero()?);
    let picked = Outline::of_sketch(&sketch).to_blend(call)?;
    if size == 0.0 {
        return Ok(sketch.into());
    }
    let all = sketch.corners();
    let corners: Vec<Corner> = picked.into_iter().map(|i| all[i]).collect();
    Ok(sketch.blend_corners(&corners, blend, size)?.into())
}

fn blend_curve(call: &Call, blend: CornerBlend, size: Arg) -> Result<Value> {
    let (curve, size) = (read_curve(call.arg("curve"))?, size.size_or_zero()?);
    let picked = Outline::of_curve(&curve).to_blend(call)?;
    if size == 0.0 {
        return Ok(curve.into());
    }
    Ok(blend_path(&curve, &picked, blend, size)?.into())
}
