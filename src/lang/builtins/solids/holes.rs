//! `hole`: reads and checks its options.

use super::motions::read_points;
use crate::kernel::features::hole::{Depth, Fit, Holes, Mouth, SCREW_SIZES, ScrewSize, drill};
use crate::kernel::geom::show_number;
use crate::lang::eval::{Arg, Builtin, Call, Result, Value, listing};

pub const BUILTINS: &[Builtin] = &[Builtin::new(
    "solid.hole(d, at, dir = -Z, depth = none, counterbore = none, countersink = none, \
     fit = none, nut = none, tag = none, tip = none)",
    "Drills a hole of diameter `d` at a point, or at each of a list. A 3D point is the hole's \
     mouth. A 2D point comes from above (from below if `dir` points up), and the mouth is where \
     it first meets the solid. On a slope the cut reaches back from the mouth until it is clear. \
     `d` may be a screw size: `\"M2\"` to `\"M24\"`, or in inches `\"#2\"` to `\"#10\"` and \
     `\"1/4\"` to `\"3/4\"`, alone or with the coarse thread as in `\"1/4-20\"`, which follow \
     ASME B18 in place of ISO.\n\n\
     | Option | Meaning |\n|---|---|\n\
     | `depth` | a number for a flat bottom, or `\"next\"` for one wall; otherwise right \
     through |\n\
     | `counterbore` | `[d, depth]`; with a screw size, `true` sinks an ISO 4762 cap head |\n\
     | `countersink` | the diameter of a 90 degree cone, or `[d, angle]` with its full angle; at \
     the mouth, or on the floor of a wider counterbore; with a screw size, `true` sinks an \
     ISO 10642 head |\n\
     | `fit` | with a screw size: the ISO 273 clearances `\"close\"`, `\"medium\"` (the default) \
     and `\"loose\"`, or `\"tap\"` |\n\
     | `nut` | with a screw size: the depth of a pocket 0.3 mm wider than an ISO 4032 nut; at the \
     mouth, or at the far end if there is a counterbore or countersink |\n\
     | `tag` | a tag for the new faces |\n\
     | `tip` | the full angle of a drill's point, such as 118, which reaches beyond `depth` |",
    "box(40, 20, 10)\n  \
     .hole(\"M4\", at: [[8, 10], [32, 10]], counterbore: true)\n  \
     .hole(6, at: [20, 0, 5], dir: Y, depth: 12)",
    hole,
)];

const FITS: [(&str, Fit); 4] = [
    ("close", Fit::Close),
    ("medium", Fit::Medium),
    ("loose", Fit::Loose),
    ("tap", Fit::Tap),
];

fn hole(call: &Call) -> Result<Value> {
    let solid = call.arg("solid").solid()?;
    let screw = screw(call.arg("d"))?;
    let read_fit = |fit: &Arg| needs_screw(fit, screw).and_then(|_| fit.choice(&FITS));
    let fit = call.given("fit", read_fit)?.unwrap_or(Fit::Medium);
    let diameter = match screw {
        Some(screw) => screw.bore(fit),
        None => call.arg("d").size()?,
    };
    let read_nut = |depth: &Arg| Ok((needs_screw(depth, screw)?.nut_pocket(), depth.size()?));
    let direction = call.arg("dir").direction()?;
    let depth = call.given("depth", depth)?.unwrap_or(Depth::Through);
    let (countersink, countersink_angle) = countersink(call, screw, diameter)?;
    let holes = Holes {
        diameter,
        label: screw.map(|screw| format!("{} {}", screw.name, FITS[fit as usize].0)),
        mouths: mouths(call.arg("at"), direction.z != 0.0)?,
        direction,
        depth,
        counterbore: counterbore(call, screw, diameter)?,
        countersink,
        countersink_angle,
        tip: tip(call, depth)?,
        nut: call.given("nut", read_nut)?,
        tag: call.given("tag", Arg::text)?.map(Into::into),
        origin: Some(call.origin()),
    };
    check_depths(call, &holes)?;
    call.made(drill(&solid, holes))
}

fn needs_screw<'a>(arg: &Arg, screw: Option<&'a ScrewSize>) -> Result<&'a ScrewSize> {
    screw.ok_or_else(|| {
        arg.error(format!("this `{}` needs a screw size", arg.name()))
            .hint("write `hole(\"M4\", ...)`, or give the sizes as numbers")
    })
}

fn wider_than(arg: &Arg, diameter: f64) -> Result<f64> {
    let size = arg.size()?;
    if size > diameter {
        return Ok(size);
    }
    let wanted = format!("wider than the hole's {}", show_number(diameter));
    Err(arg.expected(wanted).hint("it is a diameter"))
}

fn counterbore(
    call: &Call,
    screw: Option<&ScrewSize>,
    diameter: f64,
) -> Result<Option<(f64, f64)>> {
    let Some(arg) = call.optional("counterbore") else {
        return Ok(None);
    };
    Ok(match arg.value {
        Value::Bool(false) => None,
        Value::Bool(true) => Some(needs_screw(&arg, screw)?.counterbore),
        _ => {
            let [width, depth] = arg.array().map_err(|_| arg.expected("[diameter, depth]"))?;
            Some((wider_than(&width, diameter)?, depth.size()?))
        }
    })
}

/// Its diameter, if there is one, and its full angle.
fn countersink(
    call: &Call,
    screw: Option<&ScrewSize>,
    diameter: f64,
) -> Result<(Option<f64>, f64)> {
    let arg = call.arg("countersink");
    let (width, angle) = match arg.value {
        Value::List(_) => {
            let [width, angle] = arg.array().map_err(|_| arg.expected("[diameter, angle]"))?;
            (width, cone_angle(&angle)?)
        }
        Value::Bool(true) => (arg, needs_screw(&arg, screw)?.head_angle),
        _ => (arg, 90.0),
    };
    let width = match width.value {
        Value::None | Value::Bool(false) => None,
        Value::Bool(true) => Some(needs_screw(&width, screw)?.countersink),
        _ => Some(wider_than(&width, diameter)?),
    };
    Ok((width, angle))
}

fn cone_angle(arg: &Arg) -> Result<f64> {
    let hint = "it is the cone's full angle: 90 or 82 for a countersink, 118 for a drill's point";
    arg.number_in(1.0..=179.0).map_err(|error| error.hint(hint))
}

fn tip(call: &Call, depth: Depth) -> Result<Option<f64>> {
    // A point of 180 degrees is the flat bottom that an end mill leaves.
    let Some(tip) = call
        .optional("tip")
        .filter(|it| it.value.as_number() != Some(180.0))
    else {
        return Ok(None);
    };
    let angle = cone_angle(&tip)?;
    if let Depth::Blind(_) = depth {
        return Ok(Some(angle));
    }
    let warning = tip.error("this hole has no bottom, so `tip` does nothing");
    call.warn(warning.hint("give it a `depth` in mm, or leave `tip` out"));
    Ok(None)
}

fn screw(size: Arg) -> Result<Option<&'static ScrewSize>> {
    let Some(name) = size.value.as_text() else {
        return Ok(None);
    };
    let known = SCREW_SIZES.iter().find(|screw| screw.is_called(name));
    let names = listing(SCREW_SIZES.iter().map(|screw| screw.name), "and");
    known.map(Some).ok_or_else(|| {
        size.expected("a diameter or a screw size")
            .hint(format!("the sizes are {names}"))
    })
}

fn depth(arg: &Arg) -> Result<Depth> {
    match arg.value {
        Value::Text(_) => arg.choice(&[("next", Depth::Next), ("through", Depth::Through)]),
        _ => arg.size().map(Depth::Blind),
    }
}

fn mouths(at: Arg, drills_up_or_down: bool) -> Result<Vec<Mouth>> {
    let mouth = |(point, has_z)| match has_z {
        true => Ok(Mouth::At(point)),
        false if drills_up_or_down => Ok(Mouth::Over(point)),
        false => Err(at
            .error("a level hole needs a 3D point for its mouth")
            .hint("write `at: [x, y, z]`")),
    };
    read_points(at)?.into_iter().map(mouth).collect()
}

fn check_depths(call: &Call, holes: &Holes) -> Result<()> {
    let Depth::Blind(depth) = holes.depth else {
        return Ok(());
    };
    if holes.nut.is_some() && (holes.counterbore.is_some() || holes.countersink.is_some()) {
        return Err(call
            .arg("nut")
            .error("a blind hole has no far end for the nut")
            .hint("remove `depth`, or the head's recess"));
    }
    let floor = holes
        .counterbore
        .or(holes.nut)
        .map_or(0.0, |(_, depth)| depth);
    let cone_top = holes
        .counterbore
        .filter(|(width, _)| Some(*width) >= holes.countersink)
        .map_or(0.0, |(_, floor)| floor);
    let cone_depth = holes.countersink_depth();
    let recess = cone_depth.map_or(floor, |depth| floor.max(cone_top + depth));
    if depth < recess {
        let wanted = format!("at least {}", show_number(recess));
        return Err(call
            .arg("depth")
            .expected(wanted)
            .hint("it is measured from the mouth, so it includes the recess"));
    }
    Ok(())
}
