//! Strip trees.

use std::sync::Arc;

use glam::{DAffine3, DVec2};

use super::cell_value::ring;
use crate::io::formats::Content;
use crate::io::render::{Color, Scene};
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::{Bounds, coincidence};
use crate::kernel::sketch::Sketch;
use crate::lang::eval::{Arg, Builtin, Context, Error, Measure, Object, Result, SetOp, Value};
use crate::models::trees::{StripNode, StripTree};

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
        |call| {
            let root = tree(call.nth(0))?.nodes().next().ok_or_else(no_line)?;
            Ok(root.widths.into())
        },
    ),
    Builtin::new(
        "strip_tree.nodes()",
        "A record for each strip, the root first: the ends `from` and `to` of its chord, its \
         widths `left` and `right`, and the row numbers of its two `children`, if it has any.",
        "assert(strip_tree([[0, 0], [3, 4], [9, 0]], 1).nodes()[0].children == [1, 2])",
        |call| Ok(Value::list(tree(call.nth(0))?.nodes().map(node_record))),
    ),
    Builtin::new(
        "strip_tree.lines()",
        "The points of each of its lines. A set operation can leave several, or none.",
        "let disc = strip_tree(circle(5), 1)\nassert(len((disc - disc.scale(0.5)).lines()) == 2)",
        |call| Ok(Value::list(tree(call.nth(0))?.lines().map(<[_]>::to_vec))),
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

fn no_line() -> Error {
    Error::new("this strip tree has no line left").hint("check the set operations that made it")
}

fn node_record(
    StripNode {
        chord,
        widths,
        children,
    }: StripNode,
) -> Value {
    Value::record([
        ("from", chord[0].into()),
        ("to", chord[1].into()),
        ("left", widths[0].into()),
        ("right", widths[1].into()),
        ("children", Value::list(children.into_iter().flatten())),
    ])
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

    fn combine(&self, op: SetOp, operands: &[&Value], context: &Context) -> Option<Result<Value>> {
        let trees: Vec<&Self> = operands
            .iter()
            .map(|operand| operand.downcast())
            .collect::<Option<_>>()?;
        let with = |result: Self, next: &&Self| result.combine(op, next, context.build());
        let result = trees[1..].iter().try_fold(trees[0].clone(), with);
        Some(result.map(Value::from).map_err(Error::from))
    }

    fn measure(&self, measure: Measure, _context: &Context) -> Option<Result<Value>> {
        let points = self.points();
        Some(match measure {
            Measure::Length => {
                let segments = self.lines().flat_map(|line| line.windows(2));
                Ok(segments
                    .map(|pair| pair[0].distance(pair[1]))
                    .sum::<f64>()
                    .into())
            }
            Measure::Area if self.is_closed() => self
                .to_sketch()
                .map(|area| area.area().into())
                .map_err(Error::from),
            Measure::Bounds if points.is_empty() => Err(no_line()),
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
    let curves = tree.to_curves()?;
    let shape = match &curves[..] {
        [] => return Err(no_line()),
        [only] => Some(Content::Curve(only.clone())),
        _ if tree.is_closed() => Some(Content::Sketch(tree.to_sketch()?)),
        _ => None,
    };
    let mut scene = Scene::default();
    scene
        .lines
        .extend(tree.rectangles().map(|(corners, is_leaf)| match is_leaf {
            true => ring(&corners, Color::of_part(3), 2.0),
            false => ring(&corners, Color::INK.faded(0.55), 1.0),
        }));
    for curve in &curves {
        scene.add_curve(curve, Color::of_part(0).darkened());
    }
    Ok(Content::Drawn {
        scene: Arc::new(scene),
        shape: shape.map(Box::new),
    })
}
