//! Form features: pockets, bosses, ribs, keyways and grooves.

use glam::{DAffine3, DVec3};

use super::sweeps::read_draft;
use super::{read_curve, read_sketch};
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Brep, FaceId};
use crate::kernel::features::forms::{self, Barrel, Depth};
use crate::kernel::geom::{SurfaceKind, show_point};
use crate::kernel::select::Selector;
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::{Mark, Solid};
use crate::lang::builtins::solids::read_selector;
use crate::lang::eval::{Arg, Builtin, Call, Error, Result, Value, format_number};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "solid.pocket(sketch, depth = \"through\", on = none, draft = 0, tag = none)",
        "Cuts a sketch into a solid: to a depth, `\"through\"`, or to the `\"next\"` face. The \
         sketch is laid on the middle of the face `on`. Without `on`, one that lies in XY goes on \
         the top, and any other stays where it is.",
        "box(60, 40, 12).pocket(rect(40, 24, center: true, radius: 4), 8).pocket(circle(3), \
         \"next\", on: front)",
        |call| {
            prism(
                call,
                SetOp::Difference,
                call.arg("depth"),
                &[("through", Depth::Through), ("next", Depth::Next)],
            )
        },
    ),
    Builtin::new(
        "solid.boss(sketch, h, on = none, draft = 0, tag = none)",
        "Raises a sketch from a face: to a height, or up to the `\"next\"` face. The sketch is \
         placed as for `pocket`.",
        "box(40, 30, 4).boss(circle(6), 12, draft: 3, tag: \"post\").fillet(2, edges(of: \
         \"post\", concave: true))",
        |call| prism(call, SetOp::Union, call.arg("h"), &[("next", Depth::Next)]),
    ),
    Builtin::new(
        "solid.rib(curve, t, toward = [0, 0, -1], tag = none, draft = 0)",
        "Adds a plate `t` thick that reaches from a flat curve, in the direction `toward`, until \
         it meets the solid. With `draft` it is `t` thick where the curve lies farthest against \
         `toward`, and its two sides lean out by that angle from there.",
        "(box(40, 30, 4) + box(4, 30, 30)).rib(segment([4, 15, 26], [34, 15, 4]), 3)",
        rib,
    ),
    Builtin::new(
        "solid.keyway(width, depth, length = none, at = none, toward = none, on = none, \
         tag = none)",
        "Cuts a keyway along a shaft or a bore: the cylindrical face `on`, or else the largest. \
         `depth` is measured from the face and `at`, the keyway's middle, from the face's lower \
         end. On a shaft a keyway with a `length` has round ends; without one it runs the whole \
         face. It lies on the side `toward`: +Z, or +X of an upright axis.",
        "cylinder(d: 20, h: 60).keyway(6, 3.5, length: 25, at: 40)",
        |call| {
            let length = call.given("length", Arg::size)?;
            let toward = call.given("toward", Arg::direction)?;
            applied(
                call,
                SetOp::Difference,
                barrel(call)?.keyway(
                    sizes(call)?,
                    length,
                    call.given("at", Arg::length)?,
                    toward,
                )?,
            )
        },
    ),
    Builtin::new(
        "solid.groove(width, depth, at = none, radius = 0, on = none, tag = none)",
        "Cuts a groove round a shaft or inside a bore; `on` and `at` are as for `keyway`. \
         `radius` rounds the corners of its floor, and at half the width the floor is round.",
        "cylinder(d: 20, h: 40).groove(1.3, 0.5, at: 36).groove(3, 2, at: 10, radius: 1.5)",
        |call| {
            let at = call.given("at", Arg::length)?;
            let radius = call.arg("radius").size_or_zero()?;
            applied(
                call,
                SetOp::Difference,
                barrel(call)?.groove(sizes(call)?, at, radius)?,
            )
        },
    ),
];

fn rib(call: &Call) -> Result<Value> {
    let (solid, curve) = (call.arg("solid").solid()?, read_curve(call.arg("curve"))?);
    let (thickness, toward) = (call.arg("t").size()?, call.arg("toward").direction()?);
    let (brep, draft) = (call.evaluate_nonempty(&solid)?, read_draft(call)?);
    let tool = forms::rib(
        &solid,
        &brep,
        &curve,
        thickness,
        toward,
        draft,
        call.build(),
    )?;
    let hint = "with a negative `draft`, its sides meet before they reach the solid".into();
    call.made(forms::apply(
        "rib",
        &solid,
        SetOp::Union,
        tagged(call, tool)?,
        hint,
    ))
}

fn sizes(call: &Call) -> Result<[f64; 2]> {
    Ok([call.arg("width").size()?, call.arg("depth").size()?])
}

/// The call's solid with a tool cut from it or added to it.
fn applied(call: &Call, op: SetOp, tool: Solid) -> Result<Value> {
    let operands = vec![call.arg("solid").solid()?, tagged(call, tool)?];
    call.made(Solid::combined(op, operands))
}

fn tagged(call: &Call, tool: Solid) -> Result<Solid> {
    let tool = tool.with_origin(call.origin());
    let tag = call.given("tag", Arg::text)?;
    Ok(tag.map_or(tool.clone(), |tag| tool.marked(Mark::Tag(tag.into()))))
}

fn only_face(selector: &Selector, brep: &Brep) -> Result<FaceId> {
    match selector.pick_faces(brep)?[..] {
        [face] => Ok(face),
        ref faces => {
            let [first, second] = [0, 1].map(|i| show_point(brep.measure_face(faces[i]).1));
            Err(Error::new(format!(
                "one face is wanted, but {} are picked, such as those at {first} and {second}",
                faces.len()
            ))
            .hint(format!("narrow the pick, as in `faces(at: {first})`")))
        }
    }
}

/// The frame in the middle of the one flat face that an argument picks.
pub(super) fn read_face_frame(arg: Arg, solid: &Solid, call: &Call) -> Result<DAffine3> {
    let brep = call.evaluate_nonempty(solid)?;
    let face =
        only_face(&read_selector(arg, solid, call)?, &brep).map_err(|error| error.at(arg.span))?;
    Ok(forms::face_frame(&brep, face)?)
}

fn prism(call: &Call, op: SetOp, depth: Arg, words: &[(&str, Depth)]) -> Result<Value> {
    let (solid, sketch) = (call.arg("solid").solid()?, read_sketch(call.arg("sketch"))?);
    let depth = if let Value::Text(_) = depth.value {
        depth.choice(words)?
    } else {
        Depth::Fixed(depth.size()?)
    };
    let brep = call.evaluate_nonempty(&solid)?;
    let frame = match call.optional("on") {
        Some(face) => read_face_frame(face, &solid, call)?,
        None if sketch.frame() == DAffine3::IDENTITY => {
            forms::face_frame(&brep, only_face(&Selector::side(DVec3::Z), &brep)?)?
        }
        None => sketch.frame(),
    };
    let (placed, draft) = (sketch.placed(frame), read_draft(call)?);
    let tool = forms::prism(&solid, &brep, &placed, op, depth, draft, call.build())?;
    let hint = placing_hint(&sketch, &placed, call.optional("on").is_some());
    call.made(forms::apply(
        call.name(),
        &solid,
        op,
        tagged(call, tool)?,
        hint,
    ))
}

/// Says where a sketch went and why, for when its feature turns out to miss.
fn placing_hint(given: &Sketch, placed: &Sketch, is_on_face: bool) -> String {
    let origin = placed.frame().translation;
    let (middle, center) = (
        show_point(origin),
        show_point(placed.in_space(placed.centroid())),
    );
    if !is_on_face && given.frame() != DAffine3::IDENTITY {
        return format!(
            "the sketch lies about {center} and looks along {}; a pocket goes behind it and a \
             boss before it. `on:` lays it on a face",
            show_point(placed.normal())
        );
    }
    let laid = format!(
        "the sketch's origin goes to the middle of the face, {middle}, which puts its centre at \
         {center}"
    );
    if is_on_face || origin.z == 0.0 {
        return laid;
    }
    let height = format_number(origin.z);
    format!("{laid}; to keep its x and y, raise it to the top yourself: `.translate(z: {height})`")
}

fn barrel(call: &Call) -> Result<Barrel> {
    let solid = call.arg("solid").solid()?;
    let brep = call.evaluate_nonempty(&solid)?;
    let cylinders = brep
        .face_ids()
        .filter(|&face| brep.surface(face).kind() == SurfaceKind::Cylinder);
    let face = match call.optional("on") {
        Some(face) => only_face(&read_selector(face, &solid, call)?, &brep)?,
        None => cylinders
            .max_by(|&a, &b| brep.measure_face(a).0.total_cmp(&brep.measure_face(b).0))
            .ok_or_else(|| {
                Error::new("the solid has no cylindrical face")
                    .hint(format!("a {} is cut into a shaft or a bore", call.name()))
            })?,
    };
    Ok(Barrel::new(&brep, face)?)
}
