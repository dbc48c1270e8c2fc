//! Motions, patterns and set operations, for every kind of geometry.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::{rotation, sin_cos_degrees};
use crate::lang::eval::limits::{LIST_ITEMS, STEPS_PER_SHAPE, check_items};
use crate::lang::eval::{Arg, Builtin, Call, Record, Result, SetOp, Value, combine, format_number};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "translate(shape, x = 0, y = 0, z = 0)",
        "Moves a shape; `x` may be a whole vector. Every motion also takes a point, and a list or \
         record of shapes or points.",
        "cube(10).translate(z: 5) + cube(10).translate([5, 5, 0])",
        translate,
    ),
    Builtin::new(
        "rotate(shape, angle, axis = Z, about = [0, 0, 0])",
        "Turns a shape about the line through `about` along `axis`: counter-clockwise, seen from \
         the axis's tip. Multiples of 90 degrees are exact.",
        "box(20, 5, 5).rotate(30, axis: Y, about: [20, 0, 0])",
        rotate,
    ),
    Builtin::new(
        "scale(shape, k, about = [0, 0, 0])",
        "Resizes a shape by a factor, or by one for each axis.",
        "sphere(10).scale([2, 1, 0.5])",
        scale,
    ),
    Builtin::new(
        "mirror(shape, normal, about = [0, 0, 0], keep = false)",
        "Reflects a shape in the plane through `about` that has this normal. With `keep` it is \
         the union of the shape and its image; points are followed by their images, last first.",
        "wedge(10, 4, 6).mirror(X, keep: true)",
        mirror,
    ),
    Builtin::new(
        "grid(nx, ny, pitch, center = false)",
        "A list of `nx` by `ny` 2D points, from the origin or centred on it. `pitch` is a number \
         or a pair.",
        "box(50, 30, 3, center: \"xy\").hole(4, at: grid(4, 2, [12, 16], center: true))",
        grid,
    ),
    Builtin::new(
        "polar(n, r, start = 0)",
        "A list of `n` 2D points evenly round a circle, counter-clockwise from the angle `start`.",
        "cylinder(30, 5).hole(\"M5\", at: polar(6, 22))",
        polar,
    ),
    Builtin::new(
        "at(shape, points)",
        "The union of a copy of the shape at each point.",
        "cylinder(2, 10).at(grid(3, 3, 8))",
        |call| {
            let shifts = read_points(call.arg("points"))?
                .into_iter()
                .map(|(point, _)| DAffine3::from_translation(point));
            copies(call, shifts)
        },
    ),
    Builtin::new(
        "around(shape, n, axis = Z, about = [0, 0, 0])",
        "The union of `n` copies of the shape, turned evenly about an axis.",
        "cylinder(5, 4) + box(20, 2, 4).translate(y: -1).around(5)",
        |call| {
            let count = call.arg("n").count(1..=100_000)?;
            let axis = call.arg("axis").direction()?;
            let pivot = call.arg("about").point3()?;
            copies(
                call,
                (0..count).map(|copy| {
                    fixing(
                        pivot,
                        rotation(axis, 360.0 * copy as f64 / count as f64).matrix3,
                    )
                }),
            )
        },
    ),
    Builtin::new(
        "union(list...)",
        "The boolean union: all that is in any of the shapes, as `a + b` is for two. Lists may be \
         nested. Curves that meet end to end become one. The boolean difference is `a - b`.",
        "union(for i in 0..4 { sphere(5).translate(6 * i) })",
        |call| combine_all(call, SetOp::Union),
    ),
    Builtin::new(
        "intersection(list...)",
        "The boolean intersection: what all the shapes have in common, as `a & b` is for two.",
        "intersection(for axis in [X, Y, Z] { cylinder(5, 12, center: true, axis: axis) })",
        |call| combine_all(call, SetOp::Intersection),
    ),
];

/// One point or a list of them, nested or not, each with whether it has a z. There is at least one.
pub fn read_points(arg: Arg) -> Result<Vec<(DVec3, bool)>> {
    fn gather(arg: Arg, points: &mut Vec<(DVec3, bool)>) -> Result<()> {
        match arg.value {
            Value::List(items) if items.iter().all(|item| item.as_number().is_none()) => {
                arg.each(|item| gather(item, points)).map(drop)
            }
            _ => arg.point().map(|point| points.push(point)),
        }
    }
    let mut points = Vec::new();
    gather(arg, &mut points)?;
    match points.is_empty() {
        true => Err(arg
            .expected("a point or a list of points")
            .hint("check the loop or filter that made the list")),
        false => Ok(points),
    }
}

/// Changes every shape in a value, and keeps the lists and records round them. `change` gives
/// `None` to look inside.
pub fn each_shape(
    arg: Arg,
    wanted: &str,
    change: &dyn Fn(Arg) -> Option<Result<Value>>,
) -> Result<Value> {
    change(arg).unwrap_or_else(|| match arg.value {
        Value::List(_) => arg
            .each(|item| each_shape(item, wanted, change))
            .map(Value::from),
        Value::Record(record) => {
            let fields = record.iter().map(|(name, value)| {
                Ok((name.into(), each_shape(arg.part(value), wanted, change)?))
            });
            Ok(Value::Record(Record::new(fields.collect::<Result<_>>()?)))
        }
        _ => Err(arg.expected(wanted)),
    })
}

pub(super) fn moved(call: &Call, motion: &DAffine3) -> Result<Value> {
    image_of(call.arg("shape"), motion, call)
}

fn image_of(shape: Arg, motion: &DAffine3, call: &Call) -> Result<Value> {
    each_shape(shape, "a shape or a point", &|arg| match arg.value {
        Value::Object(object) => object.moved(motion, call),
        Value::List(items) if items.first()?.as_number().is_some() => {
            let image = |(point, has_z)| point_like(motion.transform_point3(point), has_z);
            Some(arg.point().map(image))
        }
        _ => None,
    })
}

/// The motion with this linear part that leaves `pivot` in place.
fn fixing(pivot: DVec3, linear: DMat3) -> DAffine3 {
    DAffine3::from_mat3_translation(linear, pivot - linear * pivot)
}

fn about(call: &Call, linear: DMat3) -> Result<Value> {
    moved(call, &fixing(call.arg("about").point3()?, linear))
}

fn translate(call: &Call) -> Result<Value> {
    let x = call.arg("x");
    let first = if let Value::List(_) = x.value {
        x.point3()?
    } else {
        DVec3::X * x.length()?
    };
    let shift = first + DVec3::new(0.0, call.arg("y").length()?, call.arg("z").length()?);
    warn_of_repeated_axis(call)?;
    moved(call, &DAffine3::from_translation(shift))
}

/// `translate([1, 2], 3)` gives y twice, and the two add up.
fn warn_of_repeated_axis(call: &Call) -> Result<()> {
    let Value::List(vector) = call.arg("x").value else {
        return Ok(());
    };
    for (axis, name) in [(1, "y"), (2, "z")] {
        let again = call.arg(name);
        let is_named = call.is_named(name);
        let in_vector = vector.get(axis).and_then(Value::as_number);
        // A name says which axis is meant, and may fill one that the vector leaves at zero.
        let Some(first) = in_vector.filter(|&first| first != 0.0 || !is_named) else {
            continue;
        };
        if again.length()? != 0.0 {
            let (vector, text) = (call.text(call.arg("x").span), call.text(again.span));
            let sum = format_number(first + again.length()?);
            let message = format!("`{name}` is given twice, and the two add up to {sum}");
            let hint = match axis {
                1 if !is_named => format!("for a height, write `translate({vector}, z: {text})`"),
                _ => format!(
                    "give it once, or write `translate({vector}).translate({name}: {text})`"
                ),
            };
            call.warn(again.error(message).hint(hint));
        }
    }
    Ok(())
}

fn mirror(call: &Call) -> Result<Value> {
    let normal = call.arg("normal").direction()?;
    let [x, y, z] = DVec3::AXES.map(|axis| axis - normal * (2.0 * normal.dot(axis)));
    let motion = fixing(call.arg("about").point3()?, DMat3::from_cols(x, y, z));
    if !call.arg("keep").bool()? {
        return moved(call, &motion);
    }
    let with_image = |shape: Arg| {
        let image = image_of(shape, &motion, call)?;
        combine(SetOp::Union, &[shape.value, &image], call)
    };
    each_shape(
        call.arg("shape"),
        "a shape or a point",
        &|shape| match shape.value {
            Value::Object(_) => Some(with_image(shape)),
            Value::List(_) if !shape.value.holds_geometry() => {
                Some(points_and_images(shape, &motion))
            }
            _ => None,
        },
    )
}

/// The images come in the opposite order, so that half an outline becomes a whole one. A point on
/// the mirror is its own image.
fn points_and_images(arg: Arg, motion: &DAffine3) -> Result<Value> {
    let points = read_points(arg)?;
    let image = |&(point, has_z): &(DVec3, bool)| {
        let image = motion.transform_point3(point);
        let is_new = image.distance(point) > NEGLIGIBLE * point.length();
        is_new.then_some((image + 0.0, has_z))
    };
    let images = points.iter().rev().filter_map(image);
    let all = points.iter().copied().chain(images);
    Ok(Value::list(
        all.map(|(point, has_z)| point_like(point, has_z)),
    ))
}

/// A point stays 2D while it stays in XY.
fn point_like(point: DVec3, has_z: bool) -> Value {
    if has_z || point.z != 0.0 {
        point.into()
    } else {
        point.truncate().into()
    }
}

fn rotate(call: &Call) -> Result<Value> {
    let in_turn = |angles: &[Value]| {
        let turns = angles.iter().zip(["X", "Y", "Z"]);
        let turns = turns.filter(|(angle, _)| angle.as_number().is_some_and(|it| it != 0.0));
        let calls: String = turns
            .map(|(angle, axis)| format!(".rotate({angle}, axis: {axis})"))
            .collect();
        let calls = if calls.is_empty() {
            ".rotate(90, axis: X)"
        } else {
            &calls
        };
        format!("turn about one axis at a time: `{calls}`")
    };
    let [angle, axis, pivot] = ["angle", "axis", "about"].map(|name| call.arg(name));
    if axis.value.as_number().is_some() {
        let hint = in_turn(&[angle, axis, pivot].map(|arg| arg.value.clone()));
        return Err(axis.expected("a direction").hint(hint));
    }
    let angle = angle.number().map_err(|error| {
        error.hint(in_turn(
            angle.value.to_list().as_deref().unwrap_or_default(),
        ))
    })?;
    about(call, rotation(call.arg("axis").direction()?, angle).matrix3)
}

fn scale(call: &Call) -> Result<Value> {
    let k = call.arg("k");
    let factors = match k.value {
        Value::List(_) => k
            .point()
            .map(|(factors, has_z)| if has_z { factors } else { factors.with_z(1.0) })?,
        _ => DVec3::splat(k.length()?),
    };
    if factors.abs().min_element() < NEGLIGIBLE {
        return Err(k
            .expected("other than zero along every axis")
            .hint("a factor of 1 leaves an axis as it is"));
    }
    about(call, DMat3::from_diagonal(factors))
}

fn grid(call: &Call) -> Result<Value> {
    let columns = call.arg("nx").count(1..=LIST_ITEMS)?;
    let rows = call.arg("ny").count(1..=LIST_ITEMS)?;
    check_items(3.0 * columns as f64 * rows as f64)?;
    let pitch = match call.arg("pitch") {
        pair @ Arg {
            value: Value::List(_),
            ..
        } => pair
            .array()
            .and_then(|[x, y]| Ok(DVec2::new(x.size()?, y.size()?)))?,
        number => DVec2::splat(number.size()?),
    };
    let middle = DVec2::new(columns as f64 - 1.0, rows as f64 - 1.0) / 2.0
        * call.arg("center").center()?.truncate();
    let point =
        |index: usize| (DVec2::new((index / rows) as f64, (index % rows) as f64) - middle) * pitch;
    Ok(Value::list((0..columns * rows).map(point)))
}

fn polar(call: &Call) -> Result<Value> {
    let count = call.arg("n").count(1..=LIST_ITEMS / 3)?;
    let radius = call.arg("r").size()?;
    let start = call.arg("start").number()?;
    let turns =
        (0..count).map(|index| sin_cos_degrees(start + 360.0 * index as f64 / count as f64));
    Ok(Value::list(
        turns.map(|(sin, cos)| DVec2::new(cos, sin) * radius),
    ))
}

fn copies(call: &Call, motions: impl ExactSizeIterator<Item = DAffine3>) -> Result<Value> {
    let shape = call.arg("shape");
    if !shape.value.holds_geometry() {
        return Err(shape.expected("a shape"));
    }
    call.spend(STEPS_PER_SHAPE * (motions.len() * shape.value.nested_items().max(1)) as u64)?;
    let copies = Value::List(
        motions
            .map(|motion| moved(call, &motion))
            .collect::<Result<_>>()?,
    );
    combine(SetOp::Union, &copies.leaves(), call)
}

fn combine_all(call: &Call, op: SetOp) -> Result<Value> {
    combine(
        op,
        &call
            .rest()
            .flat_map(|arg| arg.value.leaves())
            .collect::<Vec<_>>(),
        call,
    )
}
