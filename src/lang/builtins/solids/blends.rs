//! Fillets, chamfers, shells, offsets and drafts, and a picture of what a selector picks.

use std::sync::Arc;

use super::read_selector;
use crate::io::formats::Content;
use crate::io::render::{Body, Color, Line, Scene};
use crate::kernel::blend::{Extent, Profile, Slope};
use crate::kernel::brep::EdgeId;
use crate::kernel::offset::{Join, Wall};
use crate::kernel::select::{Element, Selector};
use crate::kernel::solid::Solid;
use crate::kernel::{blend, offset};
use crate::lang::eval::{
    Arg, Builtin, Call, Context, Error, Object, Result, SetOp, Value, combine,
};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "solid.fillet(r, edges = none, tag = none, run_on = true)",
        "Rounds edges with a rolling ball: it takes material from convex edges and adds it to \
         concave ones. Without a selector it takes every sharp edge, and a pick runs on along \
         edges that continue it smoothly, unless `run_on` is false. A list of radii varies evenly \
         along each chain of edges, from its lower end, and may reach 0. `tag` names the new faces.",
        "box(30, 20, 10).fillet(4, edges(parallel: Z)).fillet(1, top)",
        |call| blend(call, round(&call.arg("r"))?),
    ),
    Builtin::new(
        "solid.chamfer(d, edges = none, angle = none, from = none, tag = none, run_on = true)",
        "Bevels edges, `d` back along each face. For an uneven bevel, `d` is a pair, or `angle` \
         is that between the bevel and the first face. The first face is the one that `from` \
         picks, or else the one that looks more upward. `run_on` is as for `fillet`.",
        "box(30, 20, 10).chamfer([4, 2], top).chamfer(1, bottom)",
        chamfer,
    ),
    Builtin::new(
        "solid.join(other, fillet = none, chamfer = none, tag = none)",
        "The boolean union `solid + other`, with a blend of the sharp edges where the two meet.",
        "box(30, 30, 4, center: \"xy\").join(cylinder(5, 15), fillet: 3)",
        |call| seam(call, SetOp::Union),
    ),
    Builtin::new(
        "solid.cut(other, fillet = none, chamfer = none, tag = none)",
        "The boolean difference `solid - other`, with a blend of the sharp edges where the two \
         meet.",
        "cube(20, center: true).cut(sphere(6).translate(z: 12), fillet: 1)",
        |call| seam(call, SetOp::Difference),
    ),
    Builtin::new(
        "solid.shell(t, open = none, tag = none, join = \"sharp\")",
        "Hollows a solid to walls `t` thick: inward, or outward if `t` is negative. The faces that \
         `open` picks are left out, and what is too thin to hollow stays solid. Where walls part, \
         `join` is `\"sharp\"` or `\"round\"`.",
        "box(40, 30, 15).shell(2, open: top)",
        |call| {
            let solid = call.arg("solid").solid()?;
            let thickness = call.arg("t");
            if thickness.length()? == 0.0 {
                return Err(thickness
                    .expected("other than zero")
                    .hint("walls go inward, or outward if it is negative"));
            }
            let wall = Wall {
                thickness: thickness.length()?,
                join: join(call)?,
                tag: tag(call)?,
            };
            call.made(offset::shell(&solid, wall, selector(call, "open", &solid)?))
        },
    ),
    Builtin::new(
        "solid.offset(d, faces = none, join = \"sharp\")",
        "Moves every face outward by `d`, or inward if it is negative. With `faces` only those \
         move, and their neighbours grow or shrink to meet them. `join: \"round\"` gives all the \
         points within `d`, where `\"sharp\"` keeps edges sharp.",
        "box(20, 20, 5).hole(6, at: [10, 10]).offset(-0.2, faces(kind: \"cylinder\"))",
        |call| {
            let (solid, distance) = (call.arg("solid").solid()?, call.arg("d").length()?);
            let (faces, join) = (selector(call, "faces", &solid)?, join(call)?);
            if distance == 0.0 {
                return Ok(solid.into());
            }
            call.made(offset::offset(&solid, distance, faces, join))
        },
    ),
    Builtin::new(
        "solid.draft(angle, faces = none, pull = Z, about = none)",
        "Leans faces by `angle`, so that the solid narrows along `pull` and leaves a mould. \
         Without a selector it takes the faces that run along `pull`. They stay put at the level \
         of the point `about`, or else where they start.",
        "box(30, 20, 15).draft(5)",
        |call| {
            let solid = call.arg("solid").solid()?;
            let angle = call.arg("angle").number_in(-89.0..=89.0)?;
            let pull = call.arg("pull").direction()?;
            let about = call.given("about", Arg::point3)?;
            call.made(offset::draft(
                &solid,
                angle,
                selector(call, "faces", &solid)?,
                pull,
                about,
            ))
        },
    ),
    Builtin::new(
        "solid.highlight(selector)",
        "As a script's result, shows in a picture which faces or edges a selector picks; `--view \
         all` shows more sides. Other formats get the plain solid.",
        "box(30, 20, 10).highlight(edges(parallel: Z) - left)",
        |call| {
            let solid = call.arg("solid").solid()?;
            Ok(Highlight {
                selector: read_selector(call.arg("selector"), &solid, call)?,
                solid,
            }
            .into())
        },
    ),
];

fn selector(call: &Call, name: &str, solid: &Solid) -> Result<Option<Selector>> {
    call.given(name, |arg| read_selector(*arg, solid, call))
}

fn join(call: &Call) -> Result<Join> {
    call.arg("join")
        .choice(&[("sharp", Join::Sharp), ("round", Join::Round)])
}

fn tag(call: &Call) -> Result<Option<Arc<str>>> {
    Ok(call.given("tag", Arg::text)?.map(Into::into))
}

fn round(radius: &Arg) -> Result<Profile> {
    match radius.value {
        Value::List(radii) if radii.len() >= 2 => {
            let radii = radius.each(|radius| match radius.length()? {
                0.0 => Ok(0.0),
                _ => radius.size(),
            })?;
            match radii.iter().any(|&radius| radius > 0.0) {
                true => Ok(Profile::Varying(radii)),
                false => Err(radius.expected("greater than zero somewhere")),
            }
        }
        Value::Object(_) => Err(radius
            .expected("a number")
            .hint("the radius comes first: `fillet(2, edges(...))`")),
        _ => radius.size().map(Profile::Round),
    }
}

fn blend(call: &Call, profile: Profile) -> Result<Value> {
    let solid = call.arg("solid").solid()?;
    let extent = if call.arg("run_on").bool()? {
        Extent::RunOn
    } else {
        Extent::Picked
    };
    call.made(blend::blend_within(
        extent,
        &solid,
        profile,
        selector(call, "edges", &solid)?,
        tag(call)?,
    ))
}

fn chamfer(call: &Call) -> Result<Value> {
    let d = call.arg("d");
    let (distance, other) = match (d.value, call.optional("angle")) {
        (Value::List(_), Some(angle)) => {
            return Err(angle
                .error("two distances leave no room for an angle")
                .hint("give one distance, or no `angle`"));
        }
        (Value::List(_), None) => d
            .array()
            .and_then(|[first, second]| Ok((first.size()?, Slope::Distance(second.size()?))))?,
        (_, Some(angle)) => match angle.number()? {
            degrees if degrees > 0.0 && degrees < 90.0 => (d.size()?, Slope::Degrees(degrees)),
            _ => return Err(angle.expected("between 0 and 90")),
        },
        (_, None) => return blend(call, Profile::Bevel(d.size()?)),
    };
    blend(
        call,
        Profile::Uneven {
            distance,
            other,
            from: selector(call, "from", &call.arg("solid").solid()?)?,
        },
    )
}

fn seam(call: &Call, op: SetOp) -> Result<Value> {
    let solid = call.arg("solid").solid()?;
    let others = call
        .arg("other")
        .leaves()
        .iter()
        .map(|other| other.solid().map(Value::from))
        .collect::<Result<Vec<_>>>()?;
    let united = combine(SetOp::Union, &others.iter().collect::<Vec<_>>(), call)?;
    let other = call.arg("other").part(&united).solid()?;
    let profile = match (
        call.given("fillet", round)?,
        call.given("chamfer", Arg::size)?,
    ) {
        (Some(_), Some(_)) => {
            return Err(
                Error::new("a seam takes one blend").hint("give `fillet:` or `chamfer:`, not both")
            );
        }
        (None, None) => return call.made(Solid::combined(op, vec![solid, other])),
        (Some(round), None) => round,
        (None, Some(distance)) => Profile::Bevel(distance),
    };
    call.made(blend::blend_seam(op, &solid, &other, profile, tag(call)?))
}

struct Highlight {
    solid: Solid,
    selector: Selector,
}

impl Highlight {
    const MARKER: Color = Color::opaque([232, 56, 32]);

    fn scene(&self, context: &Context) -> Result<Scene> {
        let brep = context.evaluate_nonempty(&self.solid)?;
        let (mut faces, mut scene) = (Vec::new(), Scene::default());
        match self.selector.element() {
            Element::Face => faces = self.selector.pick_faces(&brep)?,
            Element::Edge => {
                let line = |edge: EdgeId| Line {
                    points: brep.polyline(edge),
                    color: Self::MARKER,
                    width: 5.0,
                };
                scene.lines = self
                    .selector
                    .pick_edges(&brep)?
                    .into_iter()
                    .map(line)
                    .collect();
            }
        }
        let marked = brep.with_faces(|number, face| {
            (face.color, face.paint) = (
                faces.binary_search(&number).ok().map(|_| Self::MARKER.0),
                None,
            );
        });
        scene
            .bodies
            .push(Body::of_solid(&Arc::new(marked), Color::of_part(0)));
        Ok(scene)
    }
}

impl Object for Highlight {
    fn kind(&self) -> &'static str {
        "highlight"
    }

    fn summary(&self, context: &Context) -> Result<String> {
        let picked = self.selector.resolve(&*context.evaluate(&self.solid)?)?;
        Ok(format!(
            "{}; {} picked: {}",
            self.solid.summary(context)?,
            picked.element.plural(),
            picked.items.len()
        ))
    }

    fn content(&self, context: &Context) -> Option<Result<Content>> {
        let shape = Some(Box::new(Content::Solid(self.solid.clone())));
        Some(self.scene(context).map(|scene| Content::Drawn {
            scene: Arc::new(scene),
            shape,
        }))
    }

    fn to_solid(&self, _context: &Context) -> Option<Result<Solid>> {
        Some(Ok(self.solid.clone()))
    }
}
