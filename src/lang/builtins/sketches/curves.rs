//! Making curves, and asking them for points and tangents.

use glam::DVec3;

use super::paths::read_heading;
use super::shapes::read_radii;
use super::{point_value, read_curve};
use crate::kernel::geom;
use crate::kernel::geom::curve::numeric::between;
use crate::kernel::geom::curve::{Curve, Ends};
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::lang::eval::{Arg, Builtin, Call, Result, Value};

/// The most turns of a helix.
const MAX_TURNS: f64 = 10_000.0;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "segment(a, b)",
        "The straight line between two points.",
        "segment([0, 0], [4, 3])",
        |call| through(call, ["a", "b"], |points| Curve::polyline(&points)),
    ),
    Builtin::new(
        "arc(a, via, b)",
        "The circular arc through three points.",
        "arc([5, 0], [0, 5], [-5, 0])",
        |call| through(call, ["a", "via", "b"], |[a, via, b]| Curve::arc(a, via, b)),
    ),
    Builtin::new(
        "polyline(points, radius = 0)",
        "Straight lines through points; it is closed if the last repeats the first. `radius`, a \
         number or one for each point, rounds the corners.",
        "polyline([[0, 0, 0], [30, 0, 0], [30, 20, 0], [30, 20, 25]], radius: 8)",
        polyline,
    ),
    Builtin::new(
        "helix(r, pitch, turns)",
        "The helix from `[r, 0, 0]` that rises along Z by `pitch` a turn. It is right-handed; \
         `mirror(Y)` makes it left-handed.",
        "helix(10, 5, 3).pipe(1)",
        |call| {
            let turns = call.arg("turns").number_in(NEGLIGIBLE..=MAX_TURNS)?;
            Ok(Curve::helix(call.arg("r").size()?, call.arg("pitch").length()?, turns).into())
        },
    ),
    Builtin::new(
        "parabola(a, b, c)",
        "The quadratic curve through three points at t = 0, 1/2 and 1.",
        "parabola([0, 0], [4, 6], [10, 0])",
        |call| through(call, ["a", "b", "c"], |[a, b, c]| Curve::parabola(a, b, c)),
    ),
    Builtin::new(
        "parabolic_spline(points, ends = \"free\")",
        "The C1 curve through points that blends overlapping three-point parabolas. Its end spans \
         need a helper point: `\"free\"` repeats the end point, `\"closed\"` wraps round, and \
         `[t1, tn]` gives the directions at the ends.",
        "parabolic_spline([[0, 0], [10, 10], [20, 0], [30, 10]], ends: [[0, 20], [20, 0]])",
        parabolic_spline,
    ),
    Builtin::new(
        "spline(points, closed = false, tangents = none)",
        "The C2 cubic through points. `tangents` is the pair of its directions at the first and \
         the last point, each a vector, an angle or `none`. An open end without one has no \
         curvature.",
        "spline([[0, 0], [12, 8], [30, 4]], tangents: [Y, X])",
        spline,
    ),
    Builtin::new(
        "bezier(points, weights = none)",
        "The Bezier curve of control points; with weights it is rational.",
        "bezier([[10, 0], [10, 10], [0, 10]], weights: [1, sqrt(0.5), 1])",
        |call| {
            let (points, flat) = read_points(call.arg("points"))?;
            Ok(
                Curve::bezier(&points, call.given("weights", read_numbers)?.as_deref())?
                    .in_2d(flat)
                    .into(),
            )
        },
    ),
    Builtin::new(
        "bspline(points, degree = 3, weights = none, knots = none, closed = false)",
        "The B-spline of control points; with weights, a NURBS curve. The knots are clamped and \
         uniform unless given, and the degree then falls to what the points allow.",
        "bspline([[0, 0], [5, 12], [15, -6], [22, 9], [30, 0]])",
        bspline,
    ),
    Builtin::new(
        "curve(f, t0 = 0, t1 = 1)",
        "The curve of the points that a function gives from `t0` to `t1`. It may have corners, \
         but no jumps.",
        "curve(|a| [20 * sin(3 * a), 20 * sin(2 * a)], 0, 360)",
        from_function,
    ),
    Builtin::new(
        "curve|sketch.point(t)",
        "The point at `t`, which runs from 0 to 1 over the whole curve with an equal share for \
         each span.",
        "assert_near(polyline([[0, 0], [1, 0], [1, 9]]).point(0.5), [1, 0])",
        |call| at_parameter(call, Curve::point),
    ),
    Builtin::new(
        "curve|sketch.tangent(t)",
        "The unit tangent at `t`; at a corner, that of the span which leaves it.",
        "assert_near(arc([5, 0], [0, 5], [-5, 0]).tangent(0.5), [-1, 0])",
        |call| at_parameter(call, Curve::tangent),
    ),
    Builtin::new(
        "curve|sketch.points()",
        "The ends of the curve's lines, arcs and splines: a polyline's corners.",
        "assert(len(polyline([[0, 0], [1, 0], [1, 9]]).points()) == 3)",
        |call| {
            let curve = read_curve(call.arg("curve"))?;
            Ok(Value::list(
                curve
                    .corners()
                    .into_iter()
                    .map(|corner| point_value(corner, curve.is_2d())),
            ))
        },
    ),
    Builtin::new(
        "curve|sketch.kind()",
        "What a curve is, however it was made: `\"line\"`, `\"circle\"`, `\"ellipse\"`, \
         `\"parabola\"`, `\"hyperbola\"` or `\"freeform\"`.",
        "assert(bezier([[0, 0], [1, 2], [2, 0]]).kind() == \"parabola\")",
        |call| Ok(read_curve(call.arg("curve"))?.kind().name().into()),
    ),
];

/// A list of points, and whether all of them are 2D.
pub(super) fn read_points(arg: Arg) -> Result<(Vec<DVec3>, bool)> {
    let points = arg.each(|point| point.point())?;
    Ok((
        points.iter().map(|point| point.0).collect(),
        points.iter().all(|point| !point.1),
    ))
}

pub(super) fn read_numbers(arg: &Arg) -> Result<Vec<f64>> {
    arg.each(|number| number.number())
}

/// The curve that `make` lays through the points given for these parameters.
fn through<const N: usize>(
    call: &Call,
    names: [&str; N],
    make: impl Fn([DVec3; N]) -> geom::Result<Curve>,
) -> Result<Value> {
    let (mut points, mut flat) = ([DVec3::ZERO; N], true);
    for (slot, name) in points.iter_mut().zip(names) {
        let (point, has_z) = call.arg(name).point()?;
        (*slot, flat) = (point, flat && !has_z);
    }
    Ok(make(points)?.in_2d(flat).into())
}

fn polyline(call: &Call) -> Result<Value> {
    let (points, flat) = read_points(call.arg("points"))?;
    let inner = call
        .arg("radius")
        .value
        .to_list()
        .is_some_and(|radii| radii.len() + 2 == points.len());
    // The ends of an open polyline are no corners, so their radii may be left out.
    let radii = if inner {
        [vec![0.0], read_radii(call, points.len() - 2)?, vec![0.0]].concat()
    } else {
        read_radii(call, points.len())?
    };
    let is_sharp = radii.iter().all(|&radius| radius == 0.0);
    Ok(if is_sharp {
        Curve::polyline(&points)
    } else {
        Curve::rounded_polyline(&points, &radii)
    }?
    .in_2d(flat)
    .into())
}

fn spline(call: &Call) -> Result<Value> {
    let (points, flat) = read_points(call.arg("points"))?;
    let closed = call.arg("closed").bool()?;
    let Some(tangents) = call.optional("tangents") else {
        return Ok(Curve::spline(&points, closed)?.in_2d(flat).into());
    };
    if closed {
        let hint = "leave `closed` out, and repeat the first point at the end";
        return Err(tangents.error("a closed spline has no ends").hint(hint));
    }
    let hint = "write `tangents: [first, last]`, with `none` for an end that is free";
    let [first, last] = tangents.array().map_err(|error| error.hint(hint))?;
    let read = |end: Arg| (!end.value.is_none()).then(|| read_heading(&end));
    let tangents = [read(first).transpose()?, read(last).transpose()?];
    let flat = flat && tangents.iter().flatten().all(|tangent| tangent.z == 0.0);
    Ok(Curve::spline_along(&points, tangents)?.in_2d(flat).into())
}

fn parabolic_spline(call: &Call) -> Result<Value> {
    let ((points, mut flat), ends) = (read_points(call.arg("points"))?, call.arg("ends"));
    let ends = if let Value::List(_) = ends.value {
        let [first, last] = ends.array()?;
        flat &= read_points(ends)?.1;
        Ends::Tangents(first.point3()?, last.point3()?)
    } else {
        ends.choice(&[("free", Ends::Free), ("closed", Ends::Closed)])?
    };
    Ok(Curve::parabolic_spline(&points, ends)?.in_2d(flat).into())
}

fn bspline(call: &Call) -> Result<Value> {
    let ((points, flat), degree) = (
        read_points(call.arg("points"))?,
        call.arg("degree").count(1..=usize::MAX)?,
    );
    let weights = call.given("weights", read_numbers)?;
    let knots = call.given("knots", read_numbers)?;
    let curve = match (call.arg("closed").bool()?, &knots) {
        (false, _) => Curve::bspline(&points, degree, weights.as_deref(), knots.as_deref())?,
        (true, None) => Curve::closed_bspline(&points, degree, weights.as_deref())?,
        (true, Some(_)) => {
            let hint = "leave `knots` out, or leave `closed` out and end on the first point";
            return Err(call
                .arg("knots")
                .error("a closed B-spline has uniform knots")
                .hint(hint));
        }
    };
    Ok(curve.in_2d(flat).into())
}

fn from_function(call: &Call) -> Result<Value> {
    let f = call.arg("f").function()?;
    let from = call.arg("t0").number()?;
    let to = call.arg("t1").number()?;
    let mut flat = true;
    let curve = Curve::from_function(|t| -> Result<DVec3> {
        let (point, has_z) = f.call_for(&[between(from, to, t).into()], |point| point.point())?;
        flat &= !has_z;
        Ok(point)
    })?;
    Ok(curve.in_2d(flat).into())
}

/// A parameter from 0 to 1, give or take rounding.
pub(super) fn read_share(arg: Arg) -> Result<f64> {
    let share = arg.number()?;
    if (-NEGLIGIBLE..=1.0 + NEGLIGIBLE).contains(&share) {
        return Ok(share.clamp(0.0, 1.0));
    }
    Err(arg
        .expected("from 0 to 1")
        .hint("it is a share of the whole, whatever range the shape was made from"))
}

fn at_parameter(call: &Call, read: fn(&Curve, f64) -> DVec3) -> Result<Value> {
    let curve = read_curve(call.arg("curve"))?;
    Ok(point_value(
        read(&curve, read_share(call.arg("t"))?),
        curve.is_2d(),
    ))
}
