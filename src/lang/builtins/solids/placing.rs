//! Placing a shape by the box round it.

use glam::{DAffine3, DVec3};

use super::motions::{each_shape, moved};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::tolerance::PARALLEL;
use crate::lang::eval::{Arg, Builtin, Call, Error, Measure, Result, Value};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "size(shape)",
        "The extent of a shape along each axis: `hi - lo` of its `bounds`. Here and in `align` \
         and `beside`, a list or record of shapes or points counts as one.",
        "assert_near(cylinder(5, 20).size(), [10, 10, 20])",
        |call| {
            let shape = call.arg("shape");
            let is_plain = |item: &Value| item.as_number().is_some() || item.as_text().is_some();
            if shape
                .value
                .to_list()
                .map_or(is_plain(shape.value), |it| it.iter().all(is_plain))
            {
                let hint = "`len` counts items, and `norm` is a vector's length";
                return Err(shape.expected("a shape").hint(hint));
            }
            let (bounds, has_z) = read_bounds(shape, call)?;
            let size = bounds.size();
            Ok(if has_z {
                size.into()
            } else {
                size.truncate().into()
            })
        },
    ),
    Builtin::new(
        "align(shape, x = none, y = none, z = none, to = [0, 0, 0])",
        "Moves a shape so that a place of its box lies at the same place of `to`, which is a \
         point or a shape. Each axis is `\"min\"`, `\"center\"` or `\"max\"`; along one that is \
         left out, the shape stays.",
        "let base = box(40, 30, 5)\n\
         base + cylinder(4, 20).align(x: \"max\", y: \"center\", to: base)",
        align,
    ),
    Builtin::new(
        "beside(shape, other, dir, gap = 0)",
        "Moves a shape along the axis `dir`, such as `Z` or `-X`, until its box lies just beyond \
         that of `other`, with `gap` between them. A negative gap sinks it in.",
        "let base = cylinder(12, 5)\nbase + sphere(6).beside(base, Z, gap: -2)",
        beside,
    ),
];

/// The box round all the shapes and points in a value, and whether any of them has a z.
fn read_bounds(arg: Arg, call: &Call) -> Result<(Bounds, bool)> {
    let corners = each_shape(arg, "a shape or a point", &|leaf| match leaf.value {
        Value::Object(object) => object.measure(Measure::Bounds, call),
        Value::List(items) if items.first()?.as_number().is_some() => Some(Ok(leaf.value.clone())),
        _ => None,
    })?;
    let (mut bounds, mut has_z) = (Bounds::EMPTY, false);
    let mut open = vec![&corners];
    while let Some(value) = open.pop() {
        match value {
            Value::Record(record) => open.extend(record.iter().map(|(_, field)| field)),
            Value::List(items) if items.iter().all(|item| item.as_number().is_none()) => {
                open.extend(items.iter())
            }
            _ => {
                let (point, is_3d) = arg.part(value).point()?;
                (bounds, has_z) = (bounds.with(point), has_z || is_3d);
            }
        }
    }
    if bounds.is_empty() {
        let hint = "check the loop or filter that made the list";
        return Err(arg.expected("a shape or a point").hint(hint));
    }
    Ok((bounds, has_z))
}

fn align(call: &Call) -> Result<Value> {
    type Place = fn(&Bounds) -> DVec3;
    const PLACES: [(&str, Place); 3] = [
        ("min", |bounds| bounds.lo),
        ("center", Bounds::center),
        ("max", |bounds| bounds.hi),
    ];
    let axes = ["x", "y", "z"].map(|name| call.optional(name));
    if axes.iter().all(Option::is_none) {
        let hint = "name each axis to align on, as in `align(x: \"center\", z: \"min\")`";
        return Err(Error::new("there is no axis to align on").hint(hint));
    }
    let (own, _) = read_bounds(call.arg("shape"), call)?;
    let (target, _) = read_bounds(call.arg("to"), call)?;
    let mut shift = DVec3::ZERO;
    for (axis, place) in axes.iter().enumerate() {
        if let Some(place) = place {
            let place = place.choice(&PLACES)?;
            shift[axis] = place(&target)[axis] - place(&own)[axis];
        }
    }
    moved(call, &DAffine3::from_translation(shift))
}

fn beside(call: &Call) -> Result<Value> {
    let way = call.arg("dir").direction()?;
    let axis = way.abs().max_position();
    if way.cross(DVec3::AXES[axis]).length() > PARALLEL {
        let hint = "go along one axis at a time: `.beside(other, X).beside(other, Y)`";
        return Err(call
            .arg("dir")
            .expected("X, Y, Z or the opposite of one")
            .hint(hint));
    }
    let (own, _) = read_bounds(call.arg("shape"), call)?;
    let (other, _) = read_bounds(call.arg("other"), call)?;
    let gap = call.arg("gap").length()?;
    let shift = if way[axis] > 0.0 {
        other.hi[axis] + gap - own.lo[axis]
    } else {
        other.lo[axis] - gap - own.hi[axis]
    };
    moved(call, &DAffine3::from_translation(DVec3::AXES[axis] * shift))
}
