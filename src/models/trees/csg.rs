//! Evaluates a solid's CSG tree on octrees: each primitive is cut into the cells of one root, and
//! trees are combined.
//!
//! A cell is black when its centre is inside, the one rule under which the order of cutting and
//! combining does not matter. A feature such as a fillet counts as a primitive.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;

use super::CellTree;
use super::frame::{Frame, Rule, check_depth};
use super::shape::SourceShape;
use super::tree::{Tree, TreeKind};
use crate::kernel::boolean::SetOp;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Error, Result};
use crate::kernel::solid::{Node, Solid};
use crate::models::implicit;

impl CellTree {
    /// The root is the cube that holds the boxes of the primitives, as far as they can be part of
    /// the result.
    pub fn from_csg(solid: &Solid, depth: u32, context: &BuildContext) -> Result<CellTree> {
        check_depth(TreeKind::Octree, depth)?;
        let csg = Csg::of(solid, DAffine3::IDENTITY, context)?;
        let mut bounds = csg.bounds(context)?;
        if !bounds.size().is_finite() {
            bounds = solid.evaluate(context)?.exact_bounds();
        }
        if bounds.size().min_element() == 0.0 {
            return Err(Error::new("this solid is empty").hint("its parts have no place in common"));
        }
        let frame = Frame::new(
            TreeKind::Octree,
            bounds.lo,
            bounds.size().max_element(),
            depth,
        )?;
        Ok(CellTree::new(
            frame,
            csg.cut(&frame, context)?,
            Rule::Center,
        ))
    }
}

/// A CSG tree with its motions pushed to the leaves and its chains of one operation made one node.
enum Csg<'a> {
    Primitive(&'a Solid, DAffine3),
    /// A difference takes all the later operands from the first.
    Combined(SetOp, Vec<Csg<'a>>),
}

impl<'a> Csg<'a> {
    fn of(solid: &'a Solid, motion: DAffine3, context: &BuildContext) -> Result<Csg<'a>> {
        let (solid, motion) = unwrapped(solid, motion);
        let Node::Combined(op) = *solid.node() else {
            return Ok(Csg::Primitive(solid, motion));
        };
        let (mut operands, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![(solid, motion)];
        while let Some((part, motion)) = pending.pop() {
            context.check_cancelled()?;
            let (part, motion) = unwrapped(part, motion);
            let is_cutter = op == SetOp::Difference && !operands.is_empty();
            if !seen.insert((
                part.fingerprint(),
                motion.to_cols_array().map(f64::to_bits),
                is_cutter,
            )) {
                continue;
            }
            match *part.node() {
                Node::Combined(inner) if inner == if is_cutter { SetOp::Union } else { op } => {
                    pending.extend(part.inputs().iter().rev().map(|input| (input, motion)));
                }
                _ => operands.push(Csg::of(part, motion, context)?),
            }
        }
        Ok(Csg::Combined(op, operands))
    }

    fn bounds(&self, context: &BuildContext) -> Result<Bounds> {
        let each = |operands: &[Csg]| {
            operands
                .iter()
                .map(|part| part.bounds(context))
                .collect::<Result<Vec<_>>>()
        };
        let everywhere = Bounds {
            lo: DVec3::NEG_INFINITY,
            hi: DVec3::INFINITY,
        };
        Ok(match self {
            Csg::Primitive(solid, _) if !solid.is_bounded() => everywhere,
            Csg::Primitive(solid, motion) => match implicit::source_of(solid) {
                Some(source) => source.bounds.moved(motion),
                None => solid.moved(motion).evaluate(context)?.exact_bounds(),
            },
            Csg::Combined(SetOp::Difference, operands) => operands[0].bounds(context)?,
            Csg::Combined(SetOp::Union, operands) => each(operands)?.into_iter().collect(),
            Csg::Combined(SetOp::Intersection, operands) => {
                let shared = each(operands)?.iter().fold(everywhere, |a, b| Bounds {
                    lo: a.lo.max(b.lo),
                    hi: a.hi.min(b.hi),
                });
                // The corners of an inverted box would still widen a union.
                if shared.is_empty() {
                    Bounds::EMPTY
                } else {
                    shared
                }
            }
        })
    }

    fn cut(&self, frame: &Frame, context: &BuildContext) -> Result<Tree> {
        match self {
            Csg::Primitive(solid, motion) if implicit::source_of(solid).is_some() => {
                SourceShape::of_solid(solid, frame, context)?.cut(
                    *motion,
                    *frame,
                    Rule::Center,
                    context,
                )
            }
            Csg::Primitive(solid, motion) => SourceShape::of_solid(
                &solid.moved(motion),
                frame,
                context,
            )?
            .cut(DAffine3::IDENTITY, *frame, Rule::Center, context),
            Csg::Combined(op, operands) => cut_all(*op, operands, frame, context),
        }
    }
}

/// Combines by halves, so that a thousand holes are not each taken from the whole tree.
fn cut_all(op: SetOp, operands: &[Csg], frame: &Frame, context: &BuildContext) -> Result<Tree> {
    let (middle, among_rest) = match op {
        _ if operands.len() == 1 => return operands[0].cut(frame, context),
        SetOp::Difference => (1, SetOp::Union),
        _ => (operands.len() / 2, op),
    };
    let (first, rest) = operands.split_at(middle);
    Ok(
        cut_all(op, first, frame, context)?
            .combine(op, &cut_all(among_rest, rest, frame, context)?),
    )
}

/// A solid without the motions and marks that were last applied to it, and the whole motion.
fn unwrapped(mut solid: &Solid, mut motion: DAffine3) -> (&Solid, DAffine3) {
    while implicit::source_of(solid).is_none() {
        match solid.node() {
            Node::Moved(inner) => motion *= *inner,
            Node::Marked(_) | Node::Noted(_) => {}
            _ => break,
        }
        solid = &solid.inputs()[0];
    }
    (solid, motion)
}
