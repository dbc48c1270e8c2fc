//! Drawing a curve step by step, and making one curve from others.

use glam::DVec3;

use super::curves::read_points;
use super::shapes::read_join;
use crate::kernel::geom::curve::{Curve, common_plane};
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::{show_point, sin_cos_degrees};
use crate::kernel::sketch::{parallel, plane_frame};
use crate::lang::eval::{Arg, Builtin, Call, Error, Result, Value};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "path(p, heading = 0)",
        "A path that starts at a 2D or 3D point, to go on with `ahead`, `bend`, `line_to`, \
         `line_by`, `arc_to` and `spline_to`. `heading` is the direction in which it sets off: an \
         angle from +X, or a vector.",
        "path([0, 0], heading: 90).ahead(20).bend(5, -180).ahead(8)",
        |call| {
            let (start, has_z) = call.arg("p").point()?;
            let heading = read_heading(&call.arg("heading"))?;
            Ok(Curve::starting_at(start)
                .in_2d(!has_z)
                .headed(heading)
                .into())
        },
    ),
    Builtin::new(
        "curve.line_to(p)",
        "The curve and a straight line on to a point.",
        "path([0, 0, 0]).line_to([0, 0, 9])",
        |call| {
            let (point, has_z) = call.arg("p").point()?;
            Ok(drawn(so_far(call)?.line_to(point), has_z))
        },
    ),
    Builtin::new(
        "curve.line_by(step)",
        "The curve and a straight line to the point that lies `[dx, dy]` or `[dx, dy, dz]` from \
         its end.",
        "path([5, 5]).line_by([20, 0]).line_by([0, 10]).close()",
        |call| {
            let (curve, (step, has_z)) = (so_far(call)?, call.arg("step").point()?);
            Ok(drawn(curve.line_to(curve.end() + step), has_z))
        },
    ),
    Builtin::new(
        "curve.ahead(length, turn = 0, axis = Z)",
        "The curve and a straight line that goes on from its end, after turning left by the angle \
         `turn`, or right if that is negative. Left is as seen from the tip of `axis`.",
        "path([0, 0]).ahead(30).ahead(12, turn: 60).ahead(20, turn: 120).close()",
        |call| {
            let hint = "to go back, add `turn: 180`";
            let length = call.arg("length").length()?;
            if length < 0.0 {
                return Err(call.arg("length").expected("zero or more").hint(hint));
            }
            let turn = call.arg("turn").number()?;
            let curve = so_far(call)?.turned(turn, call.arg("axis").direction()?)?;
            Ok(curve.line_to(curve.end() + curve.heading() * length).into())
        },
    ),
    Builtin::new(
        "curve.bend(r, angle, axis = Z)",
        "The curve and a tangent arc of radius `r` that turns left by `angle`, or right if that \
         is negative. Left is as seen from the tip of `axis`.",
        "path([0, 0, 0]).ahead(20).bend(8, 90).ahead(10).bend(8, 90, axis: X).ahead(15).pipe(3)",
        |call| {
            let hint = "the radius comes first, and a negative angle turns right: `bend(5, -90)`";
            let radius = call.arg("r").size().map_err(|error| error.hint(hint))?;
            let angle = call.arg("angle").number_in(-360.0..=360.0)?;
            let axis = call.arg("axis").direction()?;
            Ok(so_far(call)?.bend(radius, angle, axis)?.into())
        },
    ),
    Builtin::new(
        "curve.arc_to(p, via = none, r = none, center = none, clockwise = false)",
        "The curve and a circular arc on to a point. With nothing more, it is the arc that leaves \
         the curve's end without a kink.\n\n\
         | With | The arc |\n|---|---|\n\
         | `via: q` | passes through `q` |\n\
         | `r: r` | is the shorter one of that radius; it turns left, or right if `r` is negative \
         |\n\
         | `center: c` | runs about `c`, counter-clockwise unless `clockwise` |",
        "path([0, 0]).line_to([20, 0]).arc_to([20, 12]).arc_to([0, 12], r: -18).close()",
        arc_to,
    ),
    Builtin::new(
        "curve.spline_to(points, smooth = false, tangent = none)",
        "The curve and a `spline` from its end through the points. With `smooth` it leaves the \
         end without a kink. `tangent` is the direction in which it arrives: a vector or an angle.",
        "path([0, 0]).line_to([10, 0]).spline_to([[16, 8], [10, 22]], smooth: true, tangent: Y)",
        spline_to,
    ),
    Builtin::new(
        "curve.reverse()",
        "The same curve, from its end to its start.",
        "assert(segment([0, 0], [4, 3]).reverse().point(0) == [4, 3])",
        |call| Ok(so_far(call)?.reversed().into()),
    ),
    Builtin::new(
        "curve.offset(d, join = \"round\")",
        "The flat curve that runs `d` to the left of this one, or to the right if `d` is \
         negative. It is trimmed inside a corner, and goes round the outside in an arc unless \
         `join` is `\"sharp\"`.",
        "let rail = polyline([[0, 0], [30, 0], [30, 20]]).fillet(8)\n[rail, rail.offset(3)]",
        |call| Ok(parallel(so_far(call)?, call.arg("d").length()?, read_join(call)?)?.into()),
    ),
];

/// A unit vector, given as a vector or as an angle from +X.
pub(super) fn read_heading(arg: &Arg) -> Result<DVec3> {
    if arg.value.as_number().is_none() {
        return arg.direction();
    }
    let (sin, cos) = sin_cos_degrees(arg.number()?);
    Ok(DVec3::new(cos, sin, 0.0))
}

/// The call's curve. Every step copies it, which counts as work.
fn so_far<'a>(call: &'a Call) -> Result<&'a Curve> {
    let curve: &Curve = call.arg("curve").object("a curve")?;
    call.spend(curve.spans().len() as u64 / 16)?;
    Ok(curve)
}

/// A curve answers in 3D once it has been given a 3D point.
fn drawn(curve: Curve, has_z: bool) -> Value {
    let is_2d = curve.is_2d() && !has_z;
    curve.in_2d(is_2d).into()
}

fn arc_to(call: &Call) -> Result<Value> {
    let (curve, (to, has_z)) = (so_far(call)?, call.arg("p").point()?);
    let clockwise = call.arg("clockwise").bool()?;
    let ways = ["via", "r", "center"].map(|name| call.optional(name));
    let (arc, also_has_z) = match ways {
        [None, Some(radius), None] => {
            let signed = radius.length()?;
            let way = if clockwise || signed < 0.0 { -1.0 } else { 1.0 };
            let axis = level_axis(curve.end(), to, &radius)? * way;
            (curve.arc_of_radius_to(to, signed.abs(), axis)?, false)
        }
        [None, None, Some(center)] => {
            let (center, has_z) = center.point()?;
            let axis = axis_of([curve.end(), center, to])? * if clockwise { -1.0 } else { 1.0 };
            (curve.arc_about_to(to, center, axis)?, has_z)
        }
        [_, None, None] if clockwise => {
            let error = call.arg("clockwise").error("this arc can run only one way");
            return Err(error.hint("`clockwise` goes with `center:` or `r:`"));
        }
        [Some(via), None, None] => {
            let hint = "a radius goes by name, as in `arc_to(p, r: 5)`";
            let (via, has_z) = via.point().map_err(|error| error.hint(hint))?;
            (
                curve.then(&Curve::arc(curve.end(), via, to)?.in_2d(true)),
                has_z,
            )
        }
        [None, None, None] => (curve.tangent_arc_to(to)?, false),
        _ => {
            let error = Error::new("an arc is given by only one of `via`, `r` and `center`");
            return Err(error.hint("leave the others out"));
        }
    };
    Ok(drawn(arc, has_z || also_has_z))
}

/// +Z, if the points are at one height. Only then do they and a radius tell the plane of an arc.
fn level_axis(from: DVec3, to: DVec3, radius: &Arg) -> Result<DVec3> {
    if (to.z - from.z).abs() <= NEGLIGIBLE * from.distance(to) {
        return Ok(DVec3::Z);
    }
    let message = format!(
        "{} and {} are not at one height, so a radius leaves the arc's plane open",
        show_point(from),
        show_point(to)
    );
    let hint = "give `via:` or `center:`, or draw the path in XY and lay it down with `on`";
    Err(radius.error(message).hint(hint))
}

/// The normal of the plane of an arc's ends and centre, on the side that a sketch there looks to.
fn axis_of(points: [DVec3; 3]) -> Result<DVec3> {
    let [from, center, to] = points;
    let is_level = |point: DVec3| (point.z - center.z).abs() <= NEGLIGIBLE * point.distance(center);
    if is_level(from) && is_level(to) {
        return Ok(DVec3::Z);
    }
    let normal = common_plane(&points).ok_or_else(|| {
        Error::new("the ends and the centre lie on one line, which leaves the arc's plane open")
            .hint("give a point of the arc in place of the centre, with `via:`")
    })?;
    Ok(plane_frame(center, normal).z_axis)
}

fn spline_to(call: &Call) -> Result<Value> {
    let (curve, (points, flat)) = (so_far(call)?, read_points(call.arg("points"))?);
    let leaving = call.arg("smooth").bool()?.then(|| curve.heading());
    let tangents = [leaving, call.given("tangent", read_heading)?];
    let flat = flat && tangents.iter().flatten().all(|tangent| tangent.z == 0.0);
    let spline = Curve::spline_along(&[&[curve.end()], &points[..]].concat(), tangents)?;
    Ok(curve.then(&spline.in_2d(flat)).into())
}
