//! Solids from sketches: extrusions, revolutions, sweeps, pipes and lofts.

use glam::{DVec2, DVec3};

use super::{read_curve, read_curves, read_sketch};
use crate::kernel::boolean::SetOp;
use crate::kernel::geom::curve::numeric::steps;
use crate::kernel::geom::curve::{Curve, fit};
use crate::kernel::geom::tolerance::{LOOSE, NEGLIGIBLE, ROUNDING};
use crate::kernel::geom::{Bounds, show_number, show_point};
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::Solid;
use crate::kernel::sweep::{self, Change, Scale, Section};
use crate::lang::eval::{Arg, Builtin, Call, Result, Value};

/// The largest twist or angle of revolution, in degrees.
const MAX_DEGREES: f64 = 3.6e6;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "sketch|curve.extrude(h, center = false, twist = 0, scale = 1, draft = 0)",
        "The solid that a sketch sweeps along its normal, or against it if `h` is negative. On \
         the way it turns counter-clockwise by `twist` and grows to `scale` (a number, a pair, or \
         a function of the share of the height), both about its origin. `draft` leans the walls \
         inward by that angle.",
        "regular_polygon(5, 12).extrude(30, twist: 72, scale: 0.6)",
        extrude,
    ),
    Builtin::new(
        "sketch|curve.revolve(angle = 360, pitch = 0, grow = 0)",
        "The solid that a sketch sweeps about Z from +X, with its x as the radius and its y as \
         the height. In each turn it rises by `pitch` and its radius changes by `grow`, and with \
         either the angle may pass 360. It may touch the axis, and turns may touch or overlap.",
        "cylinder(4, 12) + polygon([[3.9, 1], [5, 1.7], [3.9, 2.4]]).revolve(5 * 360, pitch: 1.5)",
        |call| {
            let angle = other_than_zero(
                call.arg("angle"),
                call.arg("angle").number_in(-MAX_DEGREES..=MAX_DEGREES)?,
            )?;
            let sketch = read_sketch(call.arg("sketch"))?;
            warn_of_dropped_place(call, &sketch);
            let (pitch, grow) = (call.arg("pitch").length()?, call.arg("grow").length()?);
            call.made(sweep::spiral(&sketch, angle, pitch, grow)?)
        },
    ),
    Builtin::new(
        "sketch.sweep(curve, twist = 0, scale = 1)",
        "The solid that a sketch sweeps with its origin on a curve, square to it. It starts with \
         its y axis as near +Z as it can be, does not roll, keeps its attitude to the axis of a \
         helix, and is mitred at corners. `scale` is reached evenly by the end, or is a function \
         of the share of the length travelled.",
        "rect(6, 4, center: true).sweep(arc([20, 0], [0, 20], [-20, 0]), twist: 90, scale: |t| 1 \
         + t * (1 - t))",
        |call| {
            let sketch = read_sketch(call.arg("sketch"))?;
            let curve = read_curve(call.arg("curve"))?;
            warn_of_placed_section(call, &sketch, &curve);
            call.made(sweep::sweep(&sketch, &curve, read_change(call)?)?)
        },
    ),
    Builtin::new(
        "sketches|list.sweep(curve, twist = 0)",
        "The solid whose section changes smoothly from each sketch to the next along a curve with \
         no corners. They stand at even steps of its length, each as the one sketch of a sweep \
         does, and are paired as in a `loft`.",
        "[rect(16, 10, center: true, radius: 2), circle(4), circle(6)]\n  \
         .sweep(path([0, 0]).ahead(15).bend(20, 90))",
        |call| {
            let sketches = call.arg("sketches").each(read_sketch)?;
            if sketches.len() < 2 {
                let hint = "one section needs no list: `sketch.sweep(curve)`";
                return Err(call.arg("sketches").expected("two or more").hint(hint));
            }
            let curve = read_curve(call.arg("curve"))?;
            warn_of_placed_section(call, &sketches[0], &curve);
            let twist = call.arg("twist").number_in(-MAX_DEGREES..=MAX_DEGREES)?;
            call.made(sweep::sweep_through(&sketches, &curve, twist)?)
        },
    ),
    Builtin::new(
        "solid.sweep(curve)",
        "All the places that a solid passes through as its origin follows a curve, without \
         turning.",
        "cylinder(3, 5).sweep(polyline([[0, 0, 0], [20, 0, 0], [20, 15, 4]]))",
        |call| {
            let solid = call.arg("solid").solid()?;
            call.made(sweep::sweep_solid(&solid, &read_curve(call.arg("curve"))?))
        },
    ),
    Builtin::new(
        "curve|sketch.pipe(r, wall = none)",
        "A round bar along a curve, or along the outlines of a sketch. With `wall` it is a tube, \
         and `r` is the outer radius.",
        "polyline([[0, 0, 0], [30, 0, 0], [30, 0, 25]], radius: 10).pipe(d: 8, wall: 1)",
        pipe,
    ),
    Builtin::new(
        "loft(sketches, smooth = false)",
        "The solid through sketches in turn, with ruled walls unless `smooth`. Outlines are \
         paired with the least twist, corner to corner where their counts agree. The first and \
         the last may be points.",
        "loft([rect(30, 20, center: true), circle(8).translate(z: 20), [0, 0, 32]])",
        |call| {
            let section = |item: Arg| match item.value {
                Value::List(_) => item.point3().map(Section::Point),
                _ => read_sketch(item).map(Section::Sketch),
            };
            call.made(sweep::loft(
                &call.arg("sketches").each(section)?,
                call.arg("smooth").bool()?,
            )?)
        },
    ),
];

/// `revolve` reads only a sketch's own x and y, wherever its plane has been put.
fn warn_of_dropped_place(call: &Call, sketch: &Sketch) {
    let origin = sketch.frame().translation;
    if sketch.is_empty() || origin.length() <= LOOSE * sketch.slack() {
        return;
    }
    let message = format!(
        "`revolve` takes the sketch's own x and y, and drops its move to {}",
        show_point(origin)
    );
    let hint = format!(
        "the sketch's y is the height; to put the solid there, write `.revolve().translate({})`",
        show_point(origin)
    );
    call.warn(call.nth(0).error(message).hint(hint));
}

/// A sweep puts the sketch's origin on the curve, so one that was moved there is moved twice.
fn warn_of_placed_section(call: &Call, sketch: &Sketch, curve: &Curve) {
    let start = sketch.frame().inverse().transform_point3(curve.start());
    let extent = Bounds::of(sketch.extent().map(|corner| corner.extend(0.0)));
    let is_within = |point: DVec3| extent.distance_squared(point).sqrt() <= LOOSE * sketch.slack();
    if !is_within(start) || is_within(DVec3::ZERO) {
        return;
    }
    let message = format!(
        "the section lies on the start of the curve already, and `sweep` moves it again: the \
         solid runs {} beside the curve",
        show_number(start.length())
    );
    let hint = "draw the section about its own origin and do not place it, as in \
                `circle(2).sweep(curve)`";
    call.warn(call.nth(0).error(message).hint(hint));
}

fn other_than_zero(arg: Arg, value: f64) -> Result<f64> {
    if value.abs() > NEGLIGIBLE {
        Ok(value)
    } else {
        Err(arg
            .expected("other than zero")
            .hint("to leave a shape out, use `if`"))
    }
}

/// The angle by which walls lean inward.
pub(super) fn read_draft(call: &Call) -> Result<f64> {
    call.arg("draft").number_in(-89.0..=89.0)
}

/// One factor for both directions, or a pair.
fn read_factors(arg: Arg) -> Result<DVec2> {
    let [x, y] = if let Value::List(_) = arg.value {
        arg.array()?
    } else {
        [arg; 2]
    };
    // Rounding may leave a hair less than nothing where a function comes down to zero.
    let factor = |arg: Arg| {
        if arg.number()?.abs() < ROUNDING {
            Ok(0.0)
        } else {
            arg.size_or_zero()
        }
    };
    Ok(DVec2::new(factor(x)?, factor(y)?))
}

fn read_change(call: &Call) -> Result<Change> {
    let twist = call.arg("twist").number_in(-MAX_DEGREES..=MAX_DEGREES)?;
    let scale = call.arg("scale");
    let Value::Function(_) = scale.value else {
        return Ok(Change {
            twist,
            scale: Scale::Reaching(read_factors(scale)?),
        });
    };
    let f = scale.function()?;
    let factors = |t: f64| f.call_for(&[t.into()], read_factors);
    let spline = fit(|t| factors(t).map(|factors| factors.extend(0.0)), &steps(2))?;
    if let Some(t) = steps(256)[1..256].iter().find(|&&t| {
        spline
            .point(t)
            .with_z(1.0)
            .cmple(DVec3::splat(NEGLIGIBLE))
            .any()
    }) {
        let error = scale.error(format!(
            "the scale is zero at {}, which pinches the solid in two",
            show_number(*t)
        ));
        return Err(error.hint("it may be zero only at 0 and 1"));
    }
    Ok(Change {
        twist,
        scale: Scale::Following(spline),
    })
}

fn extrude(call: &Call) -> Result<Value> {
    let sketch = read_sketch(call.arg("sketch"))?;
    let change = read_change(call)?;
    let draft = read_draft(call)?;
    let height = other_than_zero(call.arg("h"), call.arg("h").length()?)?;
    let from = -height / 2.0 * call.arg("center").center()?.z;
    if draft == 0.0 {
        return call.made(sweep::extrude(&sketch, [from, from + height], change)?);
    }
    if change.twist != 0.0 || !matches!(change.scale, Scale::Reaching(DVec2::ONE)) {
        return Err(call
            .arg("draft")
            .error("`draft` does not go with `twist` or `scale`")
            .hint("`scale` alone also tapers a solid"));
    }
    call.made(sweep::extrude_drafted(
        &sketch,
        [from, from + height],
        draft,
    )?)
}

fn pipe(call: &Call) -> Result<Value> {
    let radius = call.arg("r").size()?;
    let mut section = Sketch::circle(radius);
    if let Some(wall) = call.optional("wall") {
        if wall.size()? >= radius {
            return Err(wall
                .expected(format!("less than the radius, {}", show_number(radius)))
                .hint("leave it out for a solid bar"));
        }
        section = section.difference(&[Sketch::circle(radius - wall.size()?)])?;
    }
    let bar = |curve| Ok(sweep::sweep(&section, &curve, Change::NONE)?.with_origin(call.origin()));
    let mut bars = read_curves(call.arg("curve"))?
        .into_iter()
        .map(bar)
        .collect::<Result<Vec<_>>>()?;
    match bars.len() {
        0 => Err(call
            .arg("curve")
            .error("the sketch is empty")
            .hint("a pipe follows its outlines, and it has none")),
        1 => call.made(bars.remove(0)),
        _ => call.made(Solid::combined(SetOp::Union, bars)),
    }
}
