//! Octrees and quadtrees as values: their set operations, motions, measures and pictures.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use crate::io::formats::Content;
use crate::io::render::{Color, Line, Scene};
use crate::kernel::geom::show_number;
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::Solid;
use crate::lang::eval::{Context, Error, Measure, Object, Result, SetOp, Value};
use crate::models::trees::{CellTree, Layout, TreeKind};

/// The most leaves whose squares a picture shows; more would only blacken it.
const MAX_DRAWN_LEAVES: usize = 1_000_000;

impl Object for CellTree {
    fn kind(&self) -> &'static str {
        self.frame().kind.name()
    }

    fn summary(&self, _context: &Context) -> Result<String> {
        let measure = if self.frame().kind == TreeKind::Octree {
            "volume"
        } else {
            "area"
        };
        let (black, content) = (self.storage().counts.black, show_number(self.filled()));
        Ok(format!(
            "{self:?}, {black} black leaves, {measure} {content}"
        ))
    }

    fn content(&self, context: &Context) -> Option<Result<Content>> {
        Some(match self.frame().kind {
            TreeKind::Quadtree => drawing(self),
            // Pictures find the cells in the note.
            TreeKind::Octree => {
                let solid = self.to_solid().with_origin(context.origin());
                Ok(Content::Solid(
                    solid.noted(self.clone()).with_origin(context.origin()),
                ))
            }
        })
    }

    fn to_solid(&self, context: &Context) -> Option<Result<Solid>> {
        (self.frame().kind == TreeKind::Octree)
            .then(|| Ok(self.to_solid().with_origin(context.origin())))
    }

    fn moved(&self, motion: &DAffine3, context: &Context) -> Option<Result<Value>> {
        Some(
            self.moved(motion, context.build())
                .map(Value::from)
                .map_err(Error::from),
        )
    }

    fn combine(&self, op: SetOp, operands: &[&Value], context: &Context) -> Option<Result<Value>> {
        let shape = if self.frame().kind == TreeKind::Octree {
            "solid"
        } else {
            "sketch"
        };
        let takes =
            |operand: &&Value| operand.kind() == shape || operand.downcast::<CellTree>().is_some();
        operands.iter().all(takes).then(|| {
            let mut layout = self.layout();
            let mut result = like(
                self,
                layout,
                operands[0],
                op != SetOp::Intersection,
                context,
            )?;
            if op == SetOp::Difference {
                layout.rule = layout.rule.for_cutter();
            }
            for operand in &operands[1..] {
                result = result.combine(
                    op,
                    &like(self, layout, operand, op == SetOp::Union, context)?,
                )?;
            }
            Ok(result.into())
        })
    }

    fn colored(&self, color: [u8; 4], context: &Context) -> Option<Result<Value>> {
        match self.frame().kind {
            TreeKind::Octree => self.to_solid().noted(self.clone()).colored(color, context),
            TreeKind::Quadtree => None,
        }
    }

    fn measure(&self, measure: Measure, _context: &Context) -> Option<Result<Value>> {
        let kind = self.frame().kind;
        Some(Ok(match (measure, kind) {
            (Measure::Volume, TreeKind::Octree) | (Measure::Area, TreeKind::Quadtree) => {
                self.filled().into()
            }
            (Measure::Area, TreeKind::Octree) => self.surface_area().into(),
            (Measure::Centroid | Measure::Bounds, _) if self.is_empty() => {
                return Some(Err(Error::new(format!(
                    "this {} has no black cell, and so no place",
                    kind.name()
                ))));
            }
            (Measure::Centroid, _) => point(kind, self.centroid()),
            (Measure::Bounds, _) => [self.bounds().lo, self.bounds().hi]
                .map(|corner| point(kind, corner))
                .into(),
            (Measure::Classify(at), _) => self.classify(at).into(),
            (Measure::Volume | Measure::Length, _) => return None,
        }))
    }

    fn field(&self, name: &str) -> Option<Value> {
        match name {
            "origin" => Some(point(self.frame().kind, self.frame().origin)),
            "size" => Some(self.frame().size.into()),
            "depth" => Some(self.frame().depth.into()),
            _ => None,
        }
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast() == Some(self)
    }
}

fn point(kind: TreeKind, point: DVec3) -> Value {
    Value::list(point.to_array().into_iter().take(kind.dimensions()))
}

/// An operand as a tree in the root of `model`. One that `must_fit` may not be cut off.
fn like(
    model: &CellTree,
    layout: Layout,
    operand: &Value,
    must_fit: bool,
    context: &Context,
) -> Result<CellTree> {
    let tree = match (operand.downcast::<Solid>(), operand.downcast::<Sketch>()) {
        (Some(solid), _) => CellTree::of_solid(solid, layout, context.build())?,
        (_, Some(sketch)) => CellTree::of_sketch(sketch, layout, false, context.build())?,
        _ => {
            return operand
                .downcast()
                .cloned()
                .ok_or_else(|| Error::new("this operand cannot be made a tree"));
        }
    };
    if must_fit && tree.overhang().is_some() {
        let (shape, name) = (operand.kind(), model.frame().kind.name());
        return Err(Error::new(format!(
            "the {shape} reaches out of the {name}'s root ({})",
            model.frame()
        ))
        .hint(format!(
            "make the {name} with a root that holds both, or make it a {shape} with `to_{shape}`"
        )));
    }
    Ok(tree)
}

/// The black region of a quadtree under the squares of all its leaves.
fn drawing(tree: &CellTree) -> Result<Content> {
    let (sketch, mut scene) = (tree.to_sketch()?, Scene::default());
    if 3 * tree.storage().counts.grey < MAX_DRAWN_LEAVES {
        let color = Color::INK.faded(0.8);
        scene.lines.extend(
            tree.leaf_squares()
                .iter()
                .map(|corners| ring(corners, color, 1.0)),
        );
    }
    scene.add_sketch(&sketch, Color::of_part(0));
    Ok(Content::Drawn {
        scene: Arc::new(scene),
        shape: Some(Box::new(Content::Sketch(sketch))),
    })
}

pub fn ring(corners: &[DVec2; 4], color: Color, width: f32) -> Line {
    Line {
        points: corners
            .iter()
            .chain(&corners[..1])
            .map(|corner| corner.extend(0.0))
            .collect(),
        color,
        width,
    }
}
