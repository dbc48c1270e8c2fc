//! Measures, for every kind of geometry that has them.

use crate::lang::eval::{Builtin, Call, Measure, Result, Value, with_article};
use crate::models::boundary::counts_with_seams;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "volume(shape)",
        "The volume in mm³; 0 for an empty solid.",
        "assert_near(box(2, 3, 4).volume(), 24)",
        |call| measure(call, Measure::Volume),
    ),
    Builtin::new(
        "area(shape)",
        "The area of a sketch, or of all a solid's faces, in mm².",
        "assert_near(cube(2).area(), 24)",
        |call| measure(call, Measure::Area),
    ),
    Builtin::new(
        "length(shape)",
        "The length of a curve, or of a sketch's outline.",
        "assert_near(polyline([[0, 0], [3, 4]]).length(), 5)",
        |call| measure(call, Measure::Length),
    ),
    Builtin::new(
        "centroid(shape)",
        "The centre of mass.",
        "assert_near(box(2, 4, 6).centroid(), [1, 2, 3])",
        |call| measure(call, Measure::Centroid),
    ),
    Builtin::new(
        "bounds(shape)",
        "The lowest and the highest corner of the box round a shape, as `[lo, hi]`.",
        "let [lo, hi] = sphere(5).bounds()\nassert_near(hi - lo, [10, 10, 10])",
        |call| measure(call, Measure::Bounds),
    ),
    Builtin::new(
        "contains(shape, p)",
        "Whether a point is inside a shape or on its boundary.",
        "assert(cube(2).contains([1, 1, 1]))",
        |call| Ok((classify(call)?.as_text() != Some("outside")).into()),
    ),
    Builtin::new(
        "classify(shape, p)",
        "Where a point lies: `\"inside\"`, `\"on\"` or `\"outside\"`.",
        "assert(sphere(5).classify([3, 4, 0]) == \"on\")",
        classify,
    ),
    Builtin::new(
        "solid.topology(seams = false)",
        "A record of the counts `vertices`, `edges`, `faces`, `rings`, `shells`, `bodies` and \
         `genus`. `seams` counts the seam edges and vertices that curved faces need to meet \
         v - e + f = 2(shells - genus) + rings.",
        "assert(torus(10, 2).topology().genus == 1)",
        topology,
    ),
];

fn classify(call: &Call) -> Result<Value> {
    measure(call, Measure::Classify(call.arg("p").point3()?))
}

fn measure(call: &Call, measure: Measure) -> Result<Value> {
    let shape = call.arg("shape");
    if let Some(result) = shape
        .value
        .as_object()
        .and_then(|object| object.measure(measure, call))
    {
        return result;
    }
    let error = shape.error(format!(
        "`{}` does not apply to {}",
        call.name(),
        with_article(shape.value.kind())
    ));
    Err(match (shape.value.kind(), measure) {
        ("list", _) if shape.value.holds_geometry() => {
            error.hint("make the list one shape first, with `union(list)`")
        }
        ("list" | "text", Measure::Length) => {
            error.hint("`len` counts items, and `norm` is a vector's length")
        }
        ("solid", _) => error.hint("`bounds` gives a solid's extent"),
        ("sketch", _) => error.hint("a sketch has an `area`; `extrude` makes it a solid"),
        _ => error,
    })
}

fn topology(call: &Call) -> Result<Value> {
    let brep = call.evaluate(&call.arg("solid").solid()?)?;
    let counts = if call.arg("seams").bool()? {
        counts_with_seams(&brep)
    } else {
        brep.counts()
    };
    let fields = [
        ("vertices", counts.vertices),
        ("edges", counts.edges),
        ("faces", counts.faces),
        ("rings", counts.rings),
        ("shells", counts.shells),
        ("bodies", brep.bodies()),
        ("genus", counts.genus),
    ];
    Ok(Value::record(
        fields.map(|(name, count)| (name, count.into())),
    ))
}
