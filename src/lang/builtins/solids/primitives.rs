//! The solids that scripts start from.

use glam::{DAffine3, DVec3};

use crate::kernel::blend::{Profile, blend};
use crate::kernel::features::hole::upright_to;
use crate::kernel::geom::{Bounds, circle_point, coincidence, show_number, sin_cos_degrees};
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::{self, Solid, primitives};
use crate::lang::eval::{Arg, Builtin, Call, Error, Result, Value};

const MAX_SIDES: usize = 100_000;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "box(x, y = none, z = none, center = false, radius = 0)",
        "A box with a corner at the origin; the three sizes may be one list. `radius` rounds all \
         its edges. For any solid, `center: true` centres its box on the origin, and `center: \
         \"xy\"` does so in X and Y only.",
        "box(30, 20, 10, center: \"xy\", radius: 2)",
        cuboid,
    ),
    Builtin::new(
        "cube(size, center = false, radius = 0)",
        "A box whose sides are all `size`.",
        "cube(10, center: true)",
        cube,
    ),
    Builtin::new(
        "cylinder(r, h, center = false, axis = Z)",
        "A cylinder whose base is centred on the origin, and which rises along `axis`.",
        "cylinder(d: 8, h: 20, axis: X)",
        |call| cone(call, call.arg("r").size()?),
    ),
    Builtin::new(
        "cone(r, h, top = 0, center = false, axis = Z)",
        "A cone placed as a cylinder is. `top` is the radius at its far end.",
        "cone(10, 15, top: 4)",
        |call| cone(call, call.arg("top").size_or_zero()?),
    ),
    Builtin::new(
        "sphere(r)",
        "A ball round the origin.",
        "sphere(d: 20)",
        |call| call.made(primitives::sphere(call.arg("r").size()?)),
    ),
    Builtin::new(
        "torus(major, minor)",
        "A ring round the Z axis: a tube of radius `minor` along a circle of radius `major`. Its \
         hole closes when `minor` reaches `major`.",
        "torus(20, 4)",
        |call| {
            call.made(primitives::torus(
                call.arg("major").size()?,
                call.arg("minor").size()?,
            ))
        },
    ),
    Builtin::new(
        "prism(n, r|flats, h, center = false)",
        "A prism on a regular polygon of `n` sides, with a corner on +X at the distance `r`. \
         `flats` is its width across flats, as for a nut.",
        "prism(6, flats: 13, h: 6.5)",
        |call| pyramid(call, None),
    ),
    Builtin::new(
        "pyramid(n, r|flats, h, top = 0, center = false)",
        "A pyramid on the base of a prism. `top` is the radius of its upper polygon.",
        "pyramid(4, 10, 8, top: 3)",
        |call| pyramid(call, Some(call.arg("top").size_or_zero()?)),
    ),
    Builtin::new(
        "wedge(x, y, z, center = false)",
        "The half of `box(x, y, z)` that has its full height at X = 0, and none at X = x.",
        "wedge(20, 4, 10)",
        |call| {
            let size = sizes(call)?;
            call.made(centered(
                call,
                primitives::wedge(size),
                Bounds::of([DVec3::ZERO, size]),
            )?)
        },
    ),
    Builtin::new(
        "polyhedron(points, faces)",
        "A solid from its flat faces. Each is a list of indices into `points`, from 0, in either \
         winding.",
        "polyhedron([[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9]], [[0, 1, 2], [0, 1, 3], [1, 2, \
         3], [0, 2, 3]])",
        polyhedron,
    ),
    Builtin::new(
        "halfspace(normal, offset = 0)",
        "Every point p with `dot(p, normalize(normal)) <= offset`. It is endless, so it belongs \
         in `&` or on the right of `-`, with a solid or a sketch.",
        "sphere(10) & halfspace(Z, offset: 4)",
        |call| {
            call.made(Solid::halfspace(
                call.arg("normal").direction()?,
                call.arg("offset").length()?,
            ))
        },
    ),
    Builtin::new(
        "hull(list...)",
        "The smallest convex solid round some shapes and points, with exact faces. Of sketches in \
         one plane, or of 2D points, it is a sketch, in which arcs stay arcs.",
        "hull([cube(10), [5, 5, 20]])",
        hull,
    ),
];

fn sizes(call: &Call) -> Result<DVec3> {
    Ok(DVec3::new(
        call.arg("x").size()?,
        call.arg("y").size()?,
        call.arg("z").size()?,
    ))
}

/// Applies `center:` to a solid with these bounds.
fn centered(call: &Call, solid: Solid, bounds: Bounds) -> Result<Solid> {
    Ok(match bounds.center() * call.arg("center").center()? {
        DVec3::ZERO => solid,
        middle => solid
            .with_origin(call.origin())
            .moved(&DAffine3::from_translation(0.0 - middle)),
    })
}

fn cuboid(call: &Call) -> Result<Value> {
    let size = match (call.arg("x").value, call.optional("y"), call.optional("z")) {
        (Value::List(_), None, None) => {
            let [x, y, z] = call.arg("x").array()?;
            DVec3::new(x.size()?, y.size()?, z.size()?)
        }
        (_, Some(_), Some(_)) => sizes(call)?,
        _ => {
            let error = Error::new("`box` needs three sizes");
            return Err(error.hint("write `box(x, y, z)`, or `cube(size)` for equal sides"));
        }
    };
    rounded_box(call, size)
}

fn cube(call: &Call) -> Result<Value> {
    let size = call.arg("size");
    if let Value::List(_) = size.value {
        let hint = format!("for three sizes, write `box({})`", call.text(size.span));
        return Err(size.expected("a number").hint(hint));
    }
    if call.arg("center").value.as_number().is_some() && !call.is_named("center") {
        let [x, y] = ["size", "center"].map(|name| call.text(call.arg(name).span));
        let third = call
            .written_as("radius")
            .filter(|_| !call.is_named("radius"));
        let z = third.map_or("z".into(), |_| call.text(call.arg("radius").span));
        let error = call.arg("center").error("a cube has one size");
        return Err(error.hint(format!("for three sizes, write `box({x}, {y}, {z})`")));
    }
    rounded_box(call, DVec3::splat(size.size()?))
}

fn rounded_box(call: &Call, size: DVec3) -> Result<Value> {
    let (radius, most) = (call.arg("radius").size_or_zero()?, size.min_element() / 2.0);
    if radius > most {
        let wanted = format!("at most {}", show_number(most));
        return Err(call
            .arg("radius")
            .expected(wanted)
            .hint("that is half of the box's shortest side"));
    }
    let plain = primitives::cuboid(size);
    let solid = if radius > 0.0 {
        blend(&plain, Profile::Round(radius), None, None).with_origin(call.origin())
    } else {
        plain
    };
    call.made(centered(call, solid, Bounds::of([DVec3::ZERO, size]))?)
}

fn cone(call: &Call, top: f64) -> Result<Value> {
    let radius = call.arg("r").size()?;
    let height = call.arg("h").size()?;
    let axis = call.arg("axis").direction()?;
    let upright = primitives::cone(radius, top, height);
    let solid = if axis == DVec3::Z {
        upright
    } else {
        upright.with_origin(call.origin()).moved(&upright_to(axis))
    };
    let disc = (1.0 - axis * axis).max(DVec3::ZERO).map(f64::sqrt);
    let extremes = [
        disc * radius,
        -disc * radius,
        axis * height + disc * top,
        axis * height - disc * top,
    ];
    call.made(centered(call, solid, Bounds::of(extremes))?)
}

/// The number of sides and the circumradius that `n` and `r|flats` give.
pub fn read_regular_polygon(call: &Call) -> Result<(usize, f64)> {
    let (sides, given) = (call.arg("n").count(3..=MAX_SIDES)?, call.arg("r").size()?);
    let is_across_flats = call.written_as("r") == Some("flats");
    Ok((
        sides,
        if is_across_flats {
            given / 2.0 / sin_cos_degrees(180.0 / sides as f64).1
        } else {
            given
        },
    ))
}

/// A prism if there is no `top`.
fn pyramid(call: &Call, top: Option<f64>) -> Result<Value> {
    let ((sides, radius), height) = (read_regular_polygon(call)?, call.arg("h").size()?);
    let top = top.unwrap_or(radius);
    let corners = (0..sides).map(|corner| circle_point(corner, sides) * radius.max(top));
    let bounds = Bounds::of(corners.flat_map(|corner| [corner.extend(0.0), corner.extend(height)]));
    call.made(centered(
        call,
        primitives::pyramid(sides, radius, top, height),
        bounds,
    )?)
}

fn polyhedron(call: &Call) -> Result<Value> {
    let points = call.arg("points").each(|point| point.point3())?;
    let index = |index: Arg| match usize::try_from(index.integer()?) {
        Ok(index) if index < points.len() => Ok(index),
        _ => Err(index
            .expected(format!("an index into the {} points", points.len()))
            .hint("indices start at 0")),
    };
    let faces = call.arg("faces").each(|face| face.each(index))?;
    call.made(solid::polyhedron(points, faces)?)
}

/// What a hull goes round.
#[derive(Default)]
struct Scatter {
    solids: Vec<Solid>,
    sketches: Vec<Sketch>,
    points: Vec<DVec3>,
    has_3d_point: bool,
}

impl Scatter {
    fn gather(&mut self, arg: Arg) -> Result<()> {
        match (arg.value, arg.value.downcast::<Sketch>()) {
            (_, Some(sketch)) => self.sketches.push(sketch.clone()),
            (Value::List(items), _)
                if items
                    .first()
                    .is_some_and(|first| first.as_number().is_some()) =>
            {
                let (point, has_z) = arg.point()?;
                self.points.push(point);
                self.has_3d_point |= has_z;
            }
            (Value::List(_), _) => drop(arg.each(|item| self.gather(item))?),
            _ => self.solids.push(arg.solid()?),
        }
        Ok(())
    }
}

fn hull(call: &Call) -> Result<Value> {
    let mut scatter = Scatter::default();
    call.rest().try_for_each(|arg| scatter.gather(arg))?;
    let Scatter {
        solids,
        mut sketches,
        points,
        has_3d_point,
    } = scatter;
    let mut outlines = Vec::new();
    for sketch in &sketches {
        let corners = sketch.polygons(call.tolerance()).into_iter().flatten();
        outlines.extend(corners.map(|corner| sketch.in_space(corner)));
    }
    if solids.is_empty() && !(sketches.is_empty() && has_3d_point) {
        let to_plane = sketches
            .first()
            .map_or(DAffine3::IDENTITY, |first| first.frame().inverse());
        let slack = coincidence(&Bounds::of(points.iter().chain(&outlines).copied()));
        let is_in_plane = |point: &DVec3| to_plane.transform_point3(*point).z.abs() <= slack;
        if points.iter().chain(&outlines).all(is_in_plane) {
            sketches.push(Sketch::empty());
            let flat: Vec<_> = points
                .iter()
                .map(|&point| to_plane.transform_point3(point).truncate())
                .collect();
            return Ok(Sketch::hull(&sketches, &flat)?.into());
        }
    }
    if solids.is_empty() && points.len() + outlines.len() < 4 {
        return Err(Error::new("a solid hull needs four points").hint("2D points give a sketch"));
    }
    let curves: Vec<_> = sketches.iter().flat_map(Sketch::outlines).collect();
    let spans = curves.iter().flat_map(|curve| curve.spans()).cloned();
    call.made(solid::hull(solids, points, spans.collect()))
}
