//! Strip trees.

use std::sync::Arc;

use glam::{DAffine3, DVec2};

use super::cell_value::ring;
use crate::io::formats::Content;
use crate::io::render::{Color, Scene};
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::{Bounds, coincidence};
use crate::kernel::sketch::Sketch;
use crate::lang::eval::{Arg, Builtin, Context, Error, Measure, Object, Result, Value};
use crate::models::trees::StripTree;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "strip_tree(points|curve, width)",
        "A binary tree of rectangles along the chords of a line in XY: a list of points, a curve, \
         or a sketch with one outline. Each is split at the point farthest from its chord until \
         it is no wider than `width`.",
        "strip_tree([[0, 0], [3, 4], [6, -1], [9, 0]], 1)",
        |call| {
            Ok(StripTree::new(
                points(call.arg("points"), call)?,
                call.arg("width").size_or_zero()?,
                call.build(),
            )?
            .into())
        },
    ),
    Builtin::new(
        "strip_tree.widths()",
        "How far the root's rectangle reaches from its chord, as `[left, right]`.",
        "assert(strip_tree([[0, 0], [3, 4], [6, -1], [9, 0]], 1).widths() == [4, 1])",
        |call| Ok(tree(call.nth(0))?.widths().into()),
    ),
    Builtin::new(
        "strip_tree.simplify(width)",
        "The points that are left when strips are split only until they are no wider than `width`.",
        "assert(strip_tree([[0, 0], [3, 0.1], [9, 0]], 0).simplify(1) == [[0, 0], [9, 0]])",
        |call| {
            Ok(tree(call.nth(0))?
                .simplify(call.arg("width").size_or_zero()?, call.build())?
                .into())
        },
    ),
    Builtin::new(
        "crosses(a, b)",
        "Whether the lines of two strip trees have a point in common.",
        "assert(crosses(strip_tree([[0, 0], [2, 2]], 1), strip_tree([[0, 2], [2, 0]], 1)))",
        |call| Ok(tree(call.arg("a"))?.crosses(tree(call.arg("b"))?).into()),
    ),
];

fn tree(arg: Arg<'_>) -> Result<&StripTree> {
    arg.object("a strip tree")
        .map_err(|error| error.hint("make one with `strip_tree(points, width)`"))
}

fn points(line: Arg, context: &Context) -> Result<Vec<DVec2>> {
    let curve = match (
        line.value.downcast::<Curve>(),
        line.value.downcast::<Sketch>(),
    ) {
        (Some(curve), _) => curve.clone(),
        (_, Some(sketch)) => match <[Curve; 1]>::try_from(sketch.outlines()) {
            Ok([outline]) => outline,
            Err(outlines) => {
                return Err(line.error(format!(
                    "a strip tree follows one outline, not {}",
                    outlines.len()
                )));
            }
        },
        _ if line.value.to_list().is_some() => return line.each(|point| point.point2()),
        _ => return Err(line.expected("a list of points, a curve or a sketch")),
    };
    let slack = coincidence(&curve.bounds());
    let points = curve.flatten(context.tolerance());
    if points.iter().any(|point| point.z.abs() > slack) {
        return Err(line.error("a strip tree lies in the XY plane, and this line does not"));
    }
    Ok(points.iter().map(|point| point.truncate()).collect())
}

impl Object for StripTree {
    fn kind(&self) -> &'static str {
        "strip_tree"
    }

    fn summary(&self, _context: &Context) -> Result<String> {
        Ok(format!(
            "strip tree, {} points in {} strips",
            self.points().len(),
            self.strip_count()
        ))
    }

    fn content(&self, _context: &Context) -> Option<Result<Content>> {
        Some(drawing(self))
    }

    fn moved(&self, motion: &DAffine3, context: &Context) -> Option<Result<Value>> {
        Some(
            self.moved(motion, context.build())
                .map(Value::from)
                .map_err(Error::from),
        )
    }

    fn measure(&self, measure: Measure, _context: &Context) -> Option<Result<Value>> {
        let points = self.points();
        Some(match measure {
            Measure::Length => Ok(points
                .windows(2)
                .map(|pair| pair[0].distance(pair[1]))
                .sum::<f64>()
                .into()),
            Measure::Bounds => {
                let Bounds { lo, hi } = Bounds::of(points.iter().map(|point| point.extend(0.0)));
                Ok([lo.truncate(), hi.truncate()].into())
            }
            Measure::Classify(point) => self.classify(point).map(Value::from).map_err(Error::from),
            Measure::Volume | Measure::Area | Measure::Centroid => return None,
        })
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast() == Some(self)
    }
}

/// The line over its rectangles, of which the leaves stand out.
fn drawing(tree: &StripTree) -> Result<Content> {
    let curve = Curve::polyline(&Vec::from_iter(
        tree.points().iter().map(|point| point.extend(0.0)),
    ))?
    .in_2d(true);
    let mut scene = Scene::default();
    scene
        .lines
        .extend(tree.rectangles().map(|(corners, is_leaf)| match is_leaf {
            true => ring(&corners, Color::of_part(3), 2.0),
            false => ring(&corners, Color::INK.faded(0.55), 1.0),
        }));
    scene.add_curve(&curve, Color::of_part(0).darkened());
    Ok(Content::Drawn {
        scene: Arc::new(scene),
        shape: Some(Box::new(Content::Curve(curve))),
    })
}
