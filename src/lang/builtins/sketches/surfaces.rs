//! Making planes and free surfaces, and thickening those into solids.

use glam::DVec3;

use super::curves::{read_numbers, read_share};
use super::plane::Workplane;
use crate::kernel::geom::curve::Tint;
use crate::kernel::geom::curve::numeric::between;
use crate::kernel::geom::{NurbsSurface, Patch};
use crate::kernel::sweep::thicken;
use crate::lang::eval::{Arg, Builtin, Call, Result, Value};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "plane(origin, normal, x = none)",
        "The endless plane through a point, for `on`, `split`, `section` and `intersections`. `x` \
         is the direction that a sketch's x takes on it; without that, the sketch's y points up.",
        "rect(20, 5).on(plane([0, 0, 10], [0, 1, 1], x: X)).extrude(2)",
        |call| Ok(Workplane::from_call(call)?.into()),
    ),
    Builtin::new(
        "surface(f, u = [0, 1], v = [0, 1], color = none)",
        "The surface of the points that a smooth function of `u` and `v` gives over their ranges. \
         `color` is a colour, or a function of `u` and `v` that gives one.",
        "surface(|x, y| [x, y, x * y / 20], u: [-10, 10], v: [-10, 10], color: |x, y| [0.5 + x / \
         20, 0.4, 0.8])",
        from_function,
    ),
    Builtin::new(
        "bezier_surface(rows, weights = none, color = none)",
        "The Bezier surface of rows of control points; `u` runs from row to row, and `v` along a \
         row.",
        "bezier_surface([[[0, 0, 0], [0, 10, 4]], [[10, 0, 4], [10, 10, 0]]])",
        |call| {
            let rows = read_rows(call)?;
            let degrees =
                [rows.len(), rows.first().map_or(0, Vec::len)].map(|count| count.saturating_sub(1));
            from_net(call, &rows, degrees, [None, None])
        },
    ),
    Builtin::new(
        "bspline_surface(rows, degree = 3, weights = none, knots = none, color = none)",
        "The B-spline surface of rows of control points; with weights, a NURBS surface. `degree` \
         and `knots` serve both directions, or are a pair for `u` and `v`.",
        "bspline_surface(for i in 0..5 { for j in 0..5 { [10 * i, 10 * j, 6 * ((i + j) % 2)] } })",
        bspline_surface,
    ),
    Builtin::new(
        "surface|plane.point(u, v)",
        "The point at `u` and `v`, which each run from 0 to 1 over a surface. On a plane they are \
         a sketch's x and y.",
        "assert_near(surface(|x, y| [x, y, x * y], u: [0, 4], v: [0, 2]).point(0.5, 1), [2, 2, 4])",
        |call| {
            let (u, v) = (call.arg("u"), call.arg("v"));
            let Some(plane) = call.arg("surface").value.downcast::<Workplane>() else {
                return Ok(read_surface(call)?
                    .point(read_share(u)?, read_share(v)?)
                    .into());
            };
            Ok(plane
                .frame()
                .transform_point3(DVec3::new(u.length()?, v.length()?, 0.0))
                .into())
        },
    ),
    Builtin::new(
        "surface.normal(u, v)",
        "The unit normal at `u` and `v`: the direction of `u` crossed with that of `v`.",
        "assert_near(surface(|x, y| [x, y, 0]).normal(0.5, 0.5), Z)",
        |call| {
            Ok(read_surface(call)?
                .point_and_normal(read_share(call.arg("u"))?, read_share(call.arg("v"))?)
                .1
                .into())
        },
    ),
    Builtin::new(
        "surface.thicken(t)",
        "The solid within `t / 2` of a surface on either side. It closes where the surface meets \
         itself, and keeps its colours.",
        "surface(|x, y| [x, y, x * y / 20], u: [-10, 10], v: [-10, 10]).thicken(1.5)",
        |call| call.made(thicken(read_surface(call)?, call.arg("t").size()?)),
    ),
];

fn read_surface<'a>(call: &'a Call) -> Result<&'a NurbsSurface> {
    call.arg("surface").object("a surface")
}

fn read_rows(call: &Call) -> Result<Vec<Vec<DVec3>>> {
    call.arg("rows")
        .each(|row| row.each(|point| point.point3()))
}

/// The surface with the call's `color`, whose function takes the parameters in these ranges.
fn tinted(call: &Call, surface: NurbsSurface, ranges: [[f64; 2]; 2]) -> Result<Value> {
    let Some(color) = call.optional("color") else {
        return Ok(surface.into());
    };
    let Value::Function(_) = color.value else {
        return Ok(surface.tinted(Tint::uniform(color.color()?)).into());
    };
    let f = color.function()?;
    Ok(surface
        .tinted(Tint::sampled(|u, v| {
            f.call_for(&arguments(ranges, u, v), |color| color.color())
        })?)
        .into())
}

fn arguments([us, vs]: [[f64; 2]; 2], u: f64, v: f64) -> [Value; 2] {
    [
        between(us[0], us[1], u).into(),
        between(vs[0], vs[1], v).into(),
    ]
}

fn from_function(call: &Call) -> Result<Value> {
    let range = |name: &str| {
        call.arg(name)
            .array()
            .and_then(|[from, to]| Ok([from.number()?, to.number()?]))
    };
    let (f, ranges) = (call.arg("f").function()?, [range("u")?, range("v")?]);
    tinted(
        call,
        NurbsSurface::from_function(|u, v| {
            f.call_for(&arguments(ranges, u, v), |point| point.point3())
        })?,
        ranges,
    )
}

fn from_net(
    call: &Call,
    rows: &[Vec<DVec3>],
    degrees: [usize; 2],
    knots: [Option<&[f64]>; 2],
) -> Result<Value> {
    let weights = call.given("weights", |rows| rows.each(|row| read_numbers(&row)))?;
    tinted(
        call,
        NurbsSurface::bspline(rows, weights.as_deref(), degrees, knots)?,
        [[0.0, 1.0]; 2],
    )
}

fn bspline_surface(call: &Call) -> Result<Value> {
    let both = |arg: Arg<'_>, is_pair: bool| -> Result<[Value; 2]> {
        Ok(if is_pair { arg.array()? } else { [arg; 2] }.map(|half| half.value.clone()))
    };
    let (degree, knots) = (call.arg("degree"), call.arg("knots"));
    let [along_u, along_v] = both(degree, degree.value.as_number().is_none())?
        .map(|half| degree.part(&half).count(1..=usize::MAX));
    let is_pair = knots
        .value
        .to_list()
        .is_some_and(|list| list.iter().any(|item| item.as_number().is_none()));
    let [knots_u, knots_v] = both(knots, is_pair)?.map(|half| {
        (!half.is_none())
            .then(|| read_numbers(&knots.part(&half)))
            .transpose()
    });
    from_net(
        call,
        &read_rows(call)?,
        [along_u?, along_v?],
        [knots_u?.as_deref(), knots_v?.as_deref()],
    )
}
