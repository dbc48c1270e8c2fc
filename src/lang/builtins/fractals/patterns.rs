//! Strokes, and patterns laid on the faces of solids.

use glam::{DAffine3, DVec2, DVec3};

use super::images::read_ink;
use super::{read_curves, read_size};
use crate::kernel::brep::Color;
use crate::kernel::select::Selector;
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::Solid;
use crate::lang::builtins::solids::read_selector;
use crate::lang::eval::{Arg, Builtin, Call, Result, Value};
use crate::models::fractals::pattern::{self, Pattern, Placement, RunOn};
use crate::models::fractals::stroke::stroke;

const DEFAULT_PAINT: Color = [32, 36, 44, 255];

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "stroke(curve, width)",
        "The sketch that a round pen of this width covers along a flat curve, which may cross \
         itself. It takes the outline of a sketch too, and lists of either.",
        "koch(3).scale(80).stroke(1).extrude(2)",
        |call| {
            let curves = read_curves(call.arg("curve"), "a curve or a sketch")?;
            Ok(stroke(&curves, call.arg("width").size()?)?.into())
        },
    ),
    Builtin::new(
        "solid.emboss(pattern, depth, on = none, at = none, center = false, band = false, \
         width = 0.8, size = none, invert = false, tag = none, run_on = none)",
        "Raises a pattern on the faces that `on` picks (by default the top), or engraves it if \
         `depth` is negative. Picked faces that meet smoothly share one copy; `run_on: true` adds \
         the faces that were not picked, and `false` gives each face its own. The pattern's \
         origin, or with `center` its middle, goes to the middle of the faces or nearest to `at`, \
         and it is cut off at their edges. `band` keeps it level all round. A curve is stroked \
         `width` wide. An image is centred, needs a `size` in mm, and rises where it is dark, or \
         light with `invert`.",
        "cylinder(15, 30).emboss(snowflake(2, 18, center: true), 1, on: faces(kind: \"cylinder\"))",
        emboss,
    ),
    Builtin::new(
        "solid.paint(pattern, on = none, color = none, at = none, center = false, band = false, \
         width = 0.8, size = none, run_on = none)",
        "Colours faces with a pattern, placed as in `emboss`, for pictures and 3MF. A sketch or a \
         curve is painted in `color`, or else in its own; an image in its colours.",
        "sphere(20).paint(dragon(6).scale(25), on: faces(kind: \"sphere\"), color: \"crimson\", \
         center: true)",
        paint,
    ),
];

fn emboss(call: &Call) -> Result<Value> {
    let (solid, depth) = (call.arg("solid").solid()?, call.arg("depth"));
    if depth.length()? == 0.0 {
        return Err(depth
            .expected("above or below zero")
            .hint("for colour without relief, use `paint`"));
    }
    let tag = call.given("tag", Arg::text)?.map(Into::into);
    let pattern = read_pattern(call, call.arg("invert").bool()?)?;
    call.made(pattern::emboss(
        &solid,
        pattern,
        depth.length()?,
        read_placement(call, &solid)?,
        tag,
    ))
}

fn paint(call: &Call) -> Result<Value> {
    let (solid, pattern) = (call.arg("solid").solid()?, read_pattern(call, false)?);
    let color = call.given("color", Arg::color)?;
    let color = color.or(pattern.region.color).unwrap_or(DEFAULT_PAINT);
    call.made(pattern::paint(
        &solid,
        pattern,
        color,
        read_placement(call, &solid)?,
    ))
}

fn read_placement(call: &Call, solid: &Solid) -> Result<Placement> {
    let faces = call
        .optional("on")
        .map(|on| read_selector(on, solid, call))
        .transpose()?;
    Ok(Placement {
        faces: faces.unwrap_or_else(|| Selector::side(DVec3::Z)),
        at: call.given("at", Arg::point3)?,
        as_band: call.arg("band").bool()?,
        run_on: match call.given("run_on", Arg::bool)? {
            None => RunOn::AmongPicked,
            Some(true) => RunOn::Always,
            Some(false) => RunOn::Never,
        },
    })
}

fn read_pattern(call: &Call, inverted: bool) -> Result<Pattern> {
    let (arg, size) = (call.arg("pattern"), call.optional("size"));
    if arg.value.kind() == "image" {
        let ink = read_ink(arg, inverted)?;
        let hint = "add `size: 30` for a longer side of 30 mm, or `size: [width, height]`";
        let size = size.ok_or_else(|| {
            arg.error("an image has no size in mm of its own")
                .hint(hint)
        })?;
        let half = read_size(size, ink.extent())? / 2.0;
        return Ok(Pattern {
            region: Sketch::rectangle(-half, half, 0.0)?,
            image: Some(ink),
        });
    }
    if let Some(size) = size {
        return Err(size
            .error("`size` is for images")
            .hint("`scale` a sketch or a curve"));
    }
    let sketches = arg
        .leaves()
        .iter()
        .map(|leaf| leaf.value.downcast::<Sketch>().cloned())
        .collect::<Option<Vec<_>>>();
    let region = match sketches.as_deref() {
        Some([only]) => only.clone(),
        Some(sketches) => Sketch::union(sketches)?,
        None => stroke(
            &read_curves(arg, "a sketch, a curve or an image")?,
            call.arg("width").size()?,
        )?,
    };
    if region.is_empty() {
        return Err(arg
            .error("the pattern is empty")
            .hint("check the operations that made it"));
    }
    let [lo, hi] = region.extent();
    let shift: DVec2 = -call.arg("center").center()?.truncate() * lo.midpoint(hi);
    let region = region
        .placed(DAffine3::IDENTITY)
        .transformed(&DAffine3::from_translation(shift.extend(0.0)));
    Ok(Pattern {
        region,
        image: None,
    })
}
