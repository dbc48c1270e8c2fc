//! Making sketches, laying them on planes and faces, and offsetting them.

use glam::{DAffine3, DVec2, DVec3};

use super::forms::read_face_frame;
use super::plane::Workplane;
use super::read_sketch;
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::show_number;
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::sketch::{Join, Sketch};
use crate::lang::builtins::solids::read_regular_polygon;
use crate::lang::eval::{Builtin, Call, Result, Value};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "rect(x, y, center = false, radius = 0)",
        "A rectangle with a corner at the origin. `radius` rounds its corners.",
        "rect(30, 20, center: true, radius: 4)",
        rect,
    ),
    Builtin::new(
        "circle(r)",
        "A disc about the origin.",
        "circle(d: 12)",
        |call| Ok(Sketch::circle(call.arg("r").size()?).into()),
    ),
    Builtin::new(
        "ellipse(rx, ry)",
        "An ellipse about the origin, with these radii along X and Y.",
        "ellipse(10, 6)",
        |call| {
            Ok(Sketch::ellipse(DVec2::new(call.arg("rx").size()?, call.arg("ry").size()?)).into())
        },
    ),
    Builtin::new(
        "regular_polygon(n, r|flats)",
        "A regular polygon about the origin, with a corner at `r` on +X. `flats` is its size \
         across flats.",
        "regular_polygon(6, flats: 13)",
        |call| {
            let (sides, radius) = read_regular_polygon(call)?;
            Ok(Sketch::regular_polygon(sides, radius).into())
        },
    ),
    Builtin::new(
        "slot(length, width)",
        "A slot with round ends about the origin. Its overall length lies along X.",
        "slot(24, 6)",
        |call| {
            let half = DVec2::new(call.arg("length").size()?, call.arg("width").size()?) / 2.0;
            if half.x < half.y {
                let hint =
                    "the length includes both round ends; `.rotate(90)` stands a slot upright";
                return Err(call
                    .arg("length")
                    .expected(format!("at least the width, {}", show_number(2.0 * half.y)))
                    .hint(hint));
            }
            Ok(Sketch::rectangle(-half, half, half.y)?.into())
        },
    ),
    Builtin::new(
        "point|list.slot(to, width)",
        "A slot between two points, which are the centres of its round ends.",
        "slot([0, 0], [20, 12], 6)",
        |call| {
            let (from, to) = (call.arg("point").point2()?, call.arg("to").point2()?);
            let radius = call.arg("width").size()? / 2.0;
            let half = DVec2::new(from.distance(to) / 2.0 + radius, radius);
            let along = (to - from).normalize_or(DVec2::X);
            let [x, y, middle] = [along, along.perp(), from.midpoint(to)].map(|it| it.extend(0.0));
            let slot = Sketch::rectangle(-half, half, radius)?;
            Ok(slot
                .transformed(&DAffine3::from_cols(x, y, DVec3::Z, middle))
                .into())
        },
    ),
    Builtin::new(
        "polygon(points, radius = 0)",
        "The region inside points that go round it either way. `radius`, a number or one for each \
         point, rounds the corners.",
        "polygon([[0, 0], [30, 0], [0, 20]], radius: [0, 2, 4])",
        polygon,
    ),
    Builtin::new(
        "curve.close()",
        "The sketch inside a flat curve. A straight line closes any gap between its ends.",
        "path([0, 0]).line_to([20, 0]).arc_to([0, 20], via: [16, 12]).close()",
        |call| Ok(Sketch::from_curve(call.arg("curve").object("a curve")?)?.into()),
    ),
    Builtin::new(
        "curves|list.close()",
        "The sketch inside flat curves that meet end to end, in any order and direction. A loop \
         within another is a hole.",
        "close([segment([0, 0], [9, 0]), segment([0, 0], [0, 9]), arc([9, 0], [7, 6], [0, 9])])",
        close_all,
    ),
    Builtin::new(
        "sketch|curve.on(plane, face = none, offset = 0)",
        "Lays a sketch on a plane with its y axis up: on `\"xz\"` (looking along -Y), `\"yz\"` \
         (+X), `\"xy\"` or a `plane(...)`. Given a solid and a flat face, it lays it on the \
         middle of the face, looking outward. `offset` then moves it along its normal.",
        "let block = box(40, 30, 20)\nblock + circle(5).on(block, front).extrude(8)",
        on,
    ),
    Builtin::new(
        "sketch.offset(d, join = \"round\")",
        "Grows a sketch by `d`, or shrinks it if `d` is negative. `join: \"sharp\"` mitres the \
         corners.",
        "rect(30, 20).offset(3) - rect(30, 20)",
        |call| {
            let join = read_join(call)?;
            Ok(read_sketch(call.arg("sketch"))?
                .offset(call.arg("d").length()?, join)?
                .into())
        },
    ),
    Builtin::new(
        "sketch.outlines()",
        "The closed curves round a sketch, each with the inside on its left.",
        "assert(len((circle(9) - circle(4)).outlines()) == 2)",
        |call| Ok(read_sketch(call.arg("sketch"))?.outlines().into()),
    ),
];

fn rect(call: &Call) -> Result<Value> {
    let size = DVec2::new(call.arg("x").size()?, call.arg("y").size()?);
    let low = -size * call.arg("center").center()?.truncate() / 2.0;
    let radius = call.arg("radius").size_or_zero()?;
    if radius > size.min_element() / 2.0 * (1.0 + NEGLIGIBLE) {
        let wanted = format!(
            "at most {}, which is half the shorter side",
            show_number(size.min_element() / 2.0)
        );
        return Err(call
            .arg("radius")
            .expected(wanted)
            .hint("at that radius the ends are half circles"));
    }
    Ok(Sketch::rectangle(low, low + size, radius)?.into())
}

/// The `radius` of each of `count` corners.
pub(super) fn read_radii(call: &Call, count: usize) -> Result<Vec<f64>> {
    let radius = call.arg("radius");
    let Value::List(list) = radius.value else {
        return Ok(vec![radius.size_or_zero()?; count]);
    };
    if list.len() != count {
        let error = radius.error(format!("there are {} radii for {count} points", list.len()));
        return Err(
            error.hint("give one number for all, or one for each point; 0 leaves a corner sharp")
        );
    }
    radius.each(|item| item.size_or_zero())
}

fn polygon(call: &Call) -> Result<Value> {
    let mut points = call.arg("points").each(|point| point.point3())?;
    if points.len() < 3 {
        let error = call.arg("points").error(format!(
            "a polygon needs at least 3 points, but has {}",
            points.len()
        ));
        return Err(error.hint("points are lists, as in `polygon([[0, 0], [10, 0], [0, 5]])`"));
    }
    let mut radii = read_radii(call, points.len())?;
    if radii.iter().all(|&radius| radius == 0.0) && points.iter().all(|point| point.z == 0.0) {
        return Ok(Sketch::polygon(
            &points
                .iter()
                .map(|point| point.truncate())
                .collect::<Vec<_>>(),
        )?
        .into());
    }
    points.push(points[0]);
    radii.push(radii[0]);
    Ok(Sketch::from_curve(&Curve::rounded_polyline(&points, &radii)?)?.into())
}

pub(super) fn read_join(call: &Call) -> Result<Join> {
    call.arg("join")
        .choice(&[("round", Join::Round), ("sharp", Join::Sharp)])
}

fn close_all(call: &Call) -> Result<Value> {
    let leaves = call.arg("curves").leaves();
    let curves = leaves.iter().map(|leaf| leaf.object("a curve").cloned());
    let hint = "for the region inside points, write `polygon(points)`";
    let curves: Vec<Curve> = curves
        .collect::<Result<_>>()
        .map_err(|error| error.hint(hint))?;
    if curves.is_empty() {
        let hint = "check the loop or filter that made the list";
        return Err(call.arg("curves").error("the list is empty").hint(hint));
    }
    let mut loops = Curve::chains(&curves);
    if !loops.iter().all(Curve::is_closed) {
        let (closed, open): (Vec<_>, Vec<_>) = loops.into_iter().partition(Curve::is_closed);
        loops = [closed, vec![Curve::joined(&open)?]].concat();
    }
    let mut region = Sketch::from_curve(&loops[0])?;
    for outline in &loops[1..] {
        let both = [region, Sketch::from_curve(outline)?];
        let shared = both[0].intersection(&both[1..])?;
        region = Sketch::union(&both)?.difference(&[shared])?;
    }
    Ok(region.into())
}

fn on(call: &Call) -> Result<Value> {
    let target = call.arg("plane");
    let frame = match call.optional("face") {
        Some(face) if face.value.as_number().is_some() => {
            let hint = format!(
                "a distance goes by name: `offset: {}`",
                call.text(face.span)
            );
            return Err(face.expected("a face of a solid").hint(hint));
        }
        Some(face) => read_face_frame(face, &target.solid()?, call)?,
        None => {
            let hint = "write `.on(\"xz\")`, `.on(plane(origin, normal))` or `.on(solid, top)`";
            Workplane::read(target, "a plane, or a solid with a face", hint)?.frame()
        }
    };
    let frame = frame * DAffine3::from_translation(DVec3::Z * call.arg("offset").length()?);
    Ok(match call.arg("sketch").value.downcast::<Curve>() {
        Some(curve) => curve.transformed(&frame).into(),
        None => read_sketch(call.arg("sketch"))?.placed(frame).into(),
    })
}
