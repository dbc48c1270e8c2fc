//! Rule fractals, iterated function systems and dimensions.

use glam::{DAffine3, DMat4, DVec2, DVec3, DVec4};

use super::images::read_ink;
use super::{polyline, read_curves, read_level, read_seed};
use crate::kernel::geom::curve::{Curve, Span};
use crate::kernel::sketch::{Segment, Shape, Sketch};
use crate::lang::eval::{Arg, Builtin, Call, Error, Result, SetOp, Value, combine, limits};
use crate::models::fractals::dimension;
use crate::models::fractals::ifs::{self, MAX_POINTS, System};
use crate::models::fractals::rules::{self, Generator};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "fractal(initiator, generator, level, alternate = false)",
        "Replaces each segment of a polyline by the generator, `level` times over. The generator \
         is a polyline from [0, 0] to [1, 0] whose +Y is the segment's left; `alternate` mirrors \
         it on every second segment. Both may be lists of points. A polygon as the initiator \
         gives a sketch, with +Y outward. A generator with gaps is a list of polylines, and gives \
         a list of curves.",
        "fractal([[0, 0], [40, 0]], [[0, 0], [0.5, 0.3], [1, 0]], 5)",
        fractal,
    ),
    Builtin::new(
        "cantor(level)",
        "The Cantor set on 0..1, as a list of `[from, to]`.",
        "for piece in cantor(3) { box(81 * (piece[1] - piece[0]), 10, 2).translate(x: 81 * \
         piece[0]) }",
        |call| {
            let intervals = rules::cantor(read_level(call)?)?;
            call.spend(3 * intervals.len() as u64)?;
            Ok(intervals.into())
        },
    ),
    Builtin::new(
        "koch(level)",
        "The Koch curve from [0, 0] to [1, 0], with its bumps toward +Y.",
        "koch(4).scale(90)",
        |call| grown(call, &Generator::koch(), &[DVec2::ZERO, DVec2::X]).map(Value::from),
    ),
    Builtin::new(
        "dragon(level)",
        "The dragon curve from [0, 0] to [1, 0], first folded toward +Y. It has `2 ^ level` \
         segments.",
        "dragon(8).scale(60)",
        |call| grown(call, &Generator::dragon(), &[DVec2::ZERO, DVec2::X]).map(Value::from),
    ),
    Builtin::new(
        "snowflake(level, side = 1, center = false)",
        "The Koch snowflake, a sketch. It grows on the equilateral triangle whose base runs from \
         the origin along X; `center` puts the triangle's middle on the origin instead.",
        "snowflake(3, 60).extrude(2)",
        |call| {
            on_triangle(call, |level, side| {
                rules::snowflake(level, side, call.build())
            })
        },
    ),
    Builtin::new(
        "sierpinski(level, side = 1, center = false)",
        "The Sierpinski gasket, a sketch, placed as `snowflake` is. Its triangles touch only at \
         their corners, so `offset` it a little before printing.",
        "sierpinski(3, 60).offset(0.3).extrude(2)",
        |call| on_triangle(call, rules::sierpinski),
    ),
    Builtin::new(
        "menger(level, size = 1, center = false)",
        "The Menger sponge, placed as `cube(size)` is.",
        "menger(2, 27)",
        |call| {
            let size = call.arg("size").size()?;
            let shift = DAffine3::from_translation(call.arg("center").center()? * size / -2.0);
            let sponge = rules::menger(read_level(call)?, size)?.with_origin(call.origin());
            call.made(if shift == DAffine3::IDENTITY {
                sponge
            } else {
                sponge.moved(&shift)
            })
        },
    ),
    Builtin::new(
        "ifs(maps, count|shape, seed = 0, level = none, weights = none)",
        "`count` random points of the attractor of affine maps. A map is the rows `[[a, b, e], \
         [c, d, f]]`, three rows of four in 3D, or `[[a, e]]` on the number line. `weights` say \
         how often each is picked; by default, by the area it covers. With a shape in place of \
         `count`, the union of its images after `level` rounds (for a curve, the list of them).",
        "let maps = for p in [[0, 0], [20, 0], [10, 18]] { [[0.55, 0, p.x], [0, 0.55, p.y]] }\n\
         ifs(maps, rect(40, 36), level: 3)",
        ifs,
    ),
    Builtin::new(
        "similarity_dimension(pieces, ratio = none)",
        "The dimension of a shape made of `pieces` copies of itself, each scaled by `ratio`: \
         ln(pieces) / ln(1 / ratio). For pieces of different sizes, give the list of their ratios \
         alone, or the maps of an `ifs`.",
        "assert_near(similarity_dimension(8, 1 / 2), 3)",
        similarity_dimension,
    ),
    Builtin::new(
        "box_dimension(shape, outline = false)",
        "The dimension that box counting measures, down to the shape's finest detail. It takes a \
         curve, a solid, a list of numbers, points or curves, or the region or the `outline` of a \
         sketch or of an image's dark pixels.",
        "assert_near(box_dimension(koch(6)), 1.26, within: 0.06)",
        box_dimension,
    ),
];

fn fractal(call: &Call) -> Result<Value> {
    let (initiator, generator) = (call.arg("initiator"), call.arg("generator"));
    if is_in_pieces(generator) || is_in_pieces(initiator) {
        return with_gaps(call);
    }
    let generator = Generator::new(read_corners(generator)?, call.arg("alternate").bool()?)
        .map_err(|error| Error::from(error).at(generator.span))?;
    let Some(sketch) = initiator.value.downcast::<Sketch>() else {
        let mut curve = grown(call, &generator, &read_corners(initiator)?)?;
        curve.color = initiator
            .value
            .downcast::<Curve>()
            .and_then(|source| source.color);
        return Ok(curve.into());
    };
    if sketch
        .segments()
        .any(|segment| segment.shape != Shape::Line)
    {
        return Err(not_straight(initiator));
    }
    let mut grown = generator.apply_to_polygons(
        &sketch.polygons(call.tolerance()),
        read_level(call)?,
        call.build(),
    )?;
    grown.color = sketch.color;
    counted(call, grown.placed(sketch.frame()))
}

/// Whether it is a list of polylines, and not of points.
fn is_in_pieces(arg: Arg) -> bool {
    let is_line = |first: &Value| match first {
        Value::List(list) => matches!(list.first(), Some(Value::List(_))),
        _ => first.downcast::<Curve>().is_some(),
    };
    matches!(arg.value, Value::List(list) if list.first().is_some_and(is_line))
}

fn read_pieces(arg: Arg) -> Result<Vec<Vec<DVec2>>> {
    let read_piece = |piece: Arg| match read_corners(piece)? {
        corners if corners.len() > 1 => Ok(corners),
        _ => Err(piece.expected("a polyline of at least two different points")),
    };
    match arg.value.downcast::<Sketch>() {
        Some(sketch) if sketch.segments().all(|side| side.shape == Shape::Line) => {
            // Clockwise, so that the generator's +Y is outward.
            let backwards = |sides: &Vec<Segment>| {
                [sides[0].from]
                    .into_iter()
                    .chain(sides.iter().rev().map(|side| side.from))
                    .collect()
            };
            Ok(sketch.loops().iter().map(backwards).collect())
        }
        Some(_) => Err(not_straight(arg)),
        None if is_in_pieces(arg) => arg.each(read_piece),
        None => Ok(vec![read_piece(arg)?]),
    }
}

fn with_gaps(call: &Call) -> Result<Value> {
    let lines = rules::with_gaps(
        read_pieces(call.arg("initiator"))?,
        &read_pieces(call.arg("generator"))?,
        call.arg("alternate").bool()?,
        read_level(call)?,
        call.build(),
    )?;
    let curve = |line: &Vec<DVec2>| {
        let points: Vec<DVec3> = line.iter().map(|point| point.extend(0.0)).collect();
        polyline(call, &points, true)
    };
    Ok(lines.iter().map(curve).collect::<Result<Vec<_>>>()?.into())
}

fn not_straight(arg: Arg) -> Error {
    arg.error(format!("`{}` must be straight segments in XY", arg.name()))
        .hint("make it with `polyline` or `polygon`, and move the fractal afterwards")
}

fn read_corners(arg: Arg) -> Result<Vec<DVec2>> {
    let is_straight =
        |span: &Span| matches!(span, Span::Line(from, to) if from.z == 0.0 && to.z == 0.0);
    let mut corners = match (arg.value.downcast::<Curve>(), arg.value) {
        (Some(curve), _) if curve.spans().iter().all(is_straight) => {
            curve.corners().into_iter().map(DVec3::truncate).collect()
        }
        (Some(_), _) => return Err(not_straight(arg)),
        (None, Value::List(_)) => arg.each(|point| point.point2())?,
        _ => return Err(arg.expected("a polyline or a list of points")),
    };
    corners.dedup();
    Ok(corners)
}

fn grown(call: &Call, generator: &Generator, initiator: &[DVec2]) -> Result<Curve> {
    let points: Vec<_> = generator
        .apply(initiator, read_level(call)?, call.build())?
        .iter()
        .map(|point| point.extend(0.0))
        .collect();
    polyline(call, &points, true)
}

fn counted(call: &Call, sketch: Sketch) -> Result<Value> {
    call.spend(4 * sketch.segments().count() as u64)?;
    Ok(sketch.into())
}

fn on_triangle(
    call: &Call,
    make: impl Fn(usize, f64) -> crate::kernel::geom::Result<Sketch>,
) -> Result<Value> {
    let side = call.arg("side").size()?;
    let shift = -call.arg("center").center()? * rules::triangle_center(side).extend(0.0);
    counted(
        call,
        make(read_level(call)?, side)?.transformed(&DAffine3::from_translation(shift)),
    )
}

fn read_system(arg: Arg) -> Result<System> {
    let read_map = |map: Arg| {
        let refusal =
            || map.expected("[[a, b, e], [c, d, f]], [[a, e]], or three rows of four numbers");
        let rows = map
            .each(|row| row.each(|entry| entry.number()))
            .map_err(|_| refusal())?;
        let matrix = match rows.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            [&[a, e]] => [DVec4::new(a, 0.0, 0.0, e), DVec4::Y, DVec4::Z],
            [&[a, b, e], &[c, d, f]] => {
                [DVec4::new(a, b, 0.0, e), DVec4::new(c, d, 0.0, f), DVec4::Z]
            }
            [x, y, z] if rows.iter().all(|row| row.len() == 4) => [x, y, z].map(DVec4::from_slice),
            _ => return Err(refusal()),
        };
        Ok((
            DAffine3::from_mat4(
                DMat4::from_cols(matrix[0], matrix[1], matrix[2], DVec4::W).transpose(),
            ),
            rows.len(),
        ))
    };
    let (maps, rows): (Vec<_>, Vec<_>) = arg.each(read_map)?.into_iter().unzip();
    match rows.first() {
        Some(&first) if rows.iter().all(|&count| count == first) => Ok(System {
            maps,
            dimensions: first,
        }),
        Some(_) => Err(arg
            .error(match rows.contains(&1) {
                true => "some of these maps are 1D and some are not",
                false => "some of these maps are 2D and some 3D",
            })
            .hint("give every map the same number of rows")),
        None => Err(arg.expected("at least one map")),
    }
}

fn ifs(call: &Call) -> Result<Value> {
    let (system, count) = (read_system(call.arg("maps"))?, call.arg("count"));
    if count.value.as_object().is_some() {
        return images_of(call, &system, count);
    }
    if let Some(level) = call.optional("level") {
        return Err(level
            .error("`level` is for a shape, not for a count of points")
            .hint("leave it out"));
    }
    let read_weights = |arg: Arg| match arg.each(|weight| weight.size_or_zero())? {
        weights
            if weights.len() == system.maps.len() && weights.iter().any(|&weight| weight > 0.0) =>
        {
            Ok(weights)
        }
        _ => Err(arg.expected(format!(
            "{} numbers, one for each map and not all zero",
            system.maps.len()
        ))),
    };
    let weights = call.optional("weights").map(read_weights).transpose()?;
    let points = system.points(count.count(0..=MAX_POINTS)?, weights, read_seed(call)?)?;
    call.spend(4 * points.len() as u64)?;
    Ok(Value::list(points.into_iter().map(
        |p| match system.dimensions {
            1 => Value::from(p.x),
            2 => p.truncate().into(),
            _ => p.into(),
        },
    )))
}

fn images_of(call: &Call, system: &System, shape: Arg) -> Result<Value> {
    if call.optional("level").is_none() {
        return Err(shape
            .error("with a shape, `ifs` needs `level`")
            .hint("write `ifs(maps, shape, level: 4)`"));
    }
    let motions = system.motions(read_level(call)?)?;
    let of_sketch = |sketch: &Sketch| sketch.segments().count();
    let of_curve = |curve: &Curve| curve.spans().len();
    let segments = shape.value.downcast().map(of_sketch);
    if let Some(segments) = segments.or(shape.value.downcast().map(of_curve)) {
        system.check_segments(read_level(call)?, segments)?;
    }
    call.spend(limits::STEPS_PER_SHAPE * motions.len() as u64)?;
    let image = |motion: &DAffine3| {
        let moved = shape
            .value
            .as_object()
            .and_then(|object| object.moved(motion, call));
        moved.unwrap_or_else(|| Err(shape.expected("a count, or a shape that can be moved")))
    };
    let images = motions.iter().map(image).collect::<Result<Vec<_>>>()?;
    if shape.value.downcast::<Curve>().is_some() {
        return Ok(images.into());
    }
    combine(SetOp::Union, &images.iter().collect::<Vec<_>>(), call)
}

fn similarity_dimension(call: &Call) -> Result<Value> {
    let (pieces, ratio) = (call.arg("pieces"), call.arg("ratio"));
    if let (Value::List(list), None) = (pieces.value, call.optional("ratio")) {
        let ratios = match list.first() {
            Some(Value::Number(_)) => pieces.each(read_ratio)?,
            _ => ratios_of_maps(pieces)?,
        };
        return Ok(ifs::similarity_dimension(&ratios).into());
    }
    if pieces.number()? < 1.0 {
        return Err(pieces.expected("at least 1"));
    }
    Ok((pieces.number()?.ln() / -read_ratio(ratio)?.ln()).into())
}

fn read_ratio(arg: Arg) -> Result<f64> {
    match arg.value.as_number() {
        Some(ratio) if 0.0 < ratio && ratio < 1.0 => Ok(ratio),
        _ => Err(arg
            .expected("between 0 and 1")
            .hint("it is a piece's size over the whole's, such as 1 / 3")),
    }
}

fn ratios_of_maps(maps: Arg) -> Result<Vec<f64>> {
    let all_shrink = |ratios: &Vec<f64>| ratios.iter().all(|&ratio| 0.0 < ratio && ratio < 1.0);
    read_system(maps)?
        .ratios()
        .filter(all_shrink)
        .ok_or_else(|| {
            maps.error("not all of these maps shrink lengths alike in every direction")
                .hint("measure their attractor with `box_dimension(ifs(maps, 50000))`")
        })
}

fn box_dimension(call: &Call) -> Result<Value> {
    let (shape, outline) = (call.arg("shape"), call.arg("outline").bool()?);
    let wanted = "a curve, a sketch, a solid, an image or a list of points";
    let dimension = match shape.value.kind() {
        "sketch" if !outline => dimension::of_sketch(shape.object(wanted)?),
        "image" => dimension::of_image(&read_ink(shape, false)?, outline),
        "list" if !shape.value.holds_geometry() => {
            dimension::of_points(&shape.each(|point| match point.value.as_number() {
                Some(x) => Ok(DVec3::X * x),
                None => point.point3(),
            })?)
        }
        _ => match shape.solid() {
            Ok(solid) => dimension::of_solid(&*call.evaluate(&solid)?),
            Err(_) => dimension::of_curves(&read_curves(shape, wanted)?),
        },
    };
    Ok(dimension?.into())
}
