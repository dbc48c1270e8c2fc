//! Where things meet: intersections, tangents, sections and shadows.

use std::sync::Arc;

use glam::DAffine3;

use super::plane::Workplane;
use super::{point_value, read_curve, read_curves};
use crate::kernel::brep::Brep;
use crate::kernel::geom::NurbsSurface;
use crate::kernel::geom::curve::{Curve, common_tangents};
use crate::kernel::geom::tolerance::SPECK;
use crate::kernel::intersect::{self, Figure, Intersections};
use crate::lang::eval::{Arg, Builtin, Call, Result, Value};
use crate::models::trees::StripTree;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "intersections(a, b)",
        "Where two of these meet: points, curves, surfaces, planes, the outlines of sketches and \
         the boundaries of solids. Two surfaces give curves. Otherwise it gives points, sorted by \
         x, then y, then z; a touch counts once, and a shared stretch is given by its ends. The \
         answers do not depend on the tolerance.",
        "assert_near(intersections(segment([-9, 3], [9, 3]), circle(5)), [[-4, 3], [4, 3]])",
        |call| {
            let ((a, a_is_2d), (b, b_is_2d)) = (
                read_figure(call.arg("a"), call)?,
                read_figure(call.arg("b"), call)?,
            );
            Ok(match intersect::intersections(&a, &b, call.build())? {
                Intersections::Points(points) => Value::list(
                    points
                        .into_iter()
                        .map(|point| point_value(point, a_is_2d && b_is_2d)),
                ),
                Intersections::Curves(curves) => curves.into(),
            })
        },
    ),
    Builtin::new(
        "tangents(p, circle)",
        "The points of a circle or an arc whose tangents pass through `p`, sorted as \
         `intersections` are.",
        "assert_near(tangents([5, 0], circle(3)), [[1.8, -2.4], [1.8, 2.4]])",
        |call| {
            let ((point, has_z), circle) =
                (call.arg("p").point()?, read_curve(call.arg("circle"))?);
            Ok(Value::list(
                intersect::tangents(point, &circle)?
                    .into_iter()
                    .map(|touch| point_value(touch, circle.is_2d() && !has_z)),
            ))
        },
    ),
    Builtin::new(
        "sketch|curve.tangents(other)",
        "The segments that touch two circles or arcs, each from the first to the other: the outer \
         ones, then those that cross between them. Of each pair, the one that starts on the right \
         of the way from centre to centre is first. `other` may be a point.",
        "let [big, small] = [circle(12), circle(5).translate(30)]\n\
         let [lower, upper, _, _] = tangents(big, small)\n\
         big + small + lower.line_to(upper.point(1)).line_to(upper.point(0)).close()",
        |call| {
            let (circle, other) = (read_curve(call.arg("sketch"))?, call.arg("other"));
            let other = match other.value {
                Value::List(_) => {
                    let (point, has_z) = other.point()?;
                    Curve::starting_at(point).in_2d(!has_z)
                }
                _ => read_curve(other)?,
            };
            Ok(common_tangents(&circle, &other)?.into())
        },
    ),
    Builtin::new(
        "solid.section(plane)",
        "The sketch that a plane cuts from a solid. It lies on the plane, and its lines, arcs and \
         conics are exact.",
        "(cube(20, center: true) - sphere(12)).section(plane([0, 0, 8], Z))",
        |call| {
            let cutter = Workplane::cutting(call)?;
            let brep = finely(call.arg("solid"), call)?;
            let section = intersect::section(&brep, cutter.plane, call.build())?;
            let frame = DAffine3 {
                translation: section.frame().translation,
                ..cutter.frame()
            };
            Ok(section.in_frame(frame).into())
        },
    ),
    Builtin::new(
        "solid.project(direction = [0, 0, 1])",
        "The solid's shadow along a direction, as a sketch on the plane through the origin that \
         is square to it.",
        "torus(12, 4).rotate(60, axis: X).project(Z)",
        |call| {
            Ok(intersect::project(
                &*finely(call.arg("solid"), call)?,
                call.arg("direction").direction()?,
            )?
            .into())
        },
    ),
];

/// A solid whose mesh is fine enough for its size to say where to look, however coarse the
/// tolerance is.
fn finely(arg: Arg, call: &Call) -> Result<Arc<Brep>> {
    let solid = arg.solid()?;
    let brep = call.evaluate(&solid)?;
    let enough = SPECK / 2.0 * brep.bounds().size().length();
    Ok(if brep.is_polyhedral() || call.tolerance() <= enough {
        brep
    } else {
        solid.evaluate(&call.build().with_tolerance(enough))?
    })
}

/// The figure, and whether it is two-dimensional.
fn read_figure(arg: Arg, call: &Call) -> Result<(Figure, bool)> {
    Ok(match arg.value.kind() {
        "list" => arg
            .point()
            .map(|(point, has_z)| (Figure::Point(point), !has_z))?,
        "curve" | "sketch" => read_curves(arg).map(|curves| {
            (
                Figure::Curves(curves.clone()),
                curves.iter().all(Curve::is_2d),
            )
        })?,
        "plane" => (
            Figure::Plane(arg.object::<Workplane>("a plane")?.plane),
            false,
        ),
        "strip_tree" => (
            Figure::Curves(arg.object::<StripTree>("a strip tree")?.to_curves()?),
            true,
        ),
        "surface" => (
            Figure::Surface(arg.object::<NurbsSurface>("a surface")?.clone()),
            false,
        ),
        _ if arg.value.as_object().is_some() => (Figure::Boundary(finely(arg, call)?), false),
        _ => return Err(arg.expected("a point, a curve, a sketch, a surface, a plane or a solid")),
    })
}
