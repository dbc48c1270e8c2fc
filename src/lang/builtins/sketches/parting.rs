//! Taking a shape apart: by a plane, into its separate pieces, or to get at a face.

use super::plane::Workplane;
use super::read_sketch;
use crate::kernel::boolean::SetOp;
use crate::kernel::features::parts::{bodies, face_sketch};
use crate::kernel::intersect::Plane;
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::Solid;
use crate::lang::builtins::solids::read_selector;
use crate::lang::eval::{Builtin, Call, Result, Value};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "solid|sketch.split(plane)",
        "The two parts of a solid or a sketch, as `[behind, in_front]` of a plane's normal. The \
         plane may be `\"xy\"`, `\"xz\"` or `\"yz\"`, as for `on`. A part may be empty.",
        "let [tub, lid] = box(30, 20, 16, radius: 4).shell(1.5).split(plane([0, 0, 11], Z))\n\
         {tub: tub, lid: lid.translate(z: 6)}",
        split,
    ),
    Builtin::new(
        "solid|sketch.bodies()",
        "The separate pieces of a solid or a sketch, the largest first. Equal ones are sorted by \
         the x, y and z of their centres. A piece keeps its holes and cavities.",
        "(box(40, 10, 10) - box(2, 10, 10).translate(12)).bodies()[0]",
        |call| {
            let shape = call.arg("solid");
            if let Some(sketch) = shape.value.downcast::<Sketch>() {
                return Ok(sketch.pieces().into());
            }
            let solid = shape.solid()?;
            call.evaluate(&solid)?;
            let made = |body: Solid| body.with_origin(call.origin());
            Ok(Value::list(
                bodies(&solid, call.build())?.into_iter().map(made),
            ))
        },
    ),
    Builtin::new(
        "solid.face(selector)",
        "The flat faces that a selector picks, as a sketch that lies where they do and looks \
         outward. They must be in one plane, and its origin is their centre.",
        "let plate = cylinder(15, 4).hole(8, at: [0, 0])\n\
         plate + plate.face(top).offset(-2).extrude(3)",
        |call| {
            let (solid, selector) = (call.arg("solid").solid()?, call.arg("selector"));
            let brep = call.evaluate_nonempty(&solid)?;
            let faces = read_selector(selector, &solid, call)?.pick_faces(&brep)?;
            Ok(face_sketch(&brep, &faces)?.into())
        },
    ),
];

fn split(call: &Call) -> Result<Value> {
    let (shape, Plane { origin, normal }) = (call.arg("solid"), Workplane::cutting(call)?.plane);
    let offset = normal.dot(origin);
    if shape.value.kind() == "sketch" {
        let sketch = read_sketch(shape)?;
        let behind = [sketch.half_plane(normal, offset)];
        return Ok([sketch.intersection(&behind)?, sketch.difference(&behind)?].into());
    }
    let solid = shape.solid()?;
    let half = |side: f64| {
        let operands = vec![
            solid.clone(),
            Solid::halfspace(normal * side, offset * side),
        ];
        Solid::combined(SetOp::Intersection, operands).with_origin(call.origin())
    };
    Ok([half(1.0), half(-1.0)].into())
}
