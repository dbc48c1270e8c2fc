//! An octree or a quadtree in its place: how one is made, combined and moved.
//!
//! A tree remembers its source and the product of its motions. Each motion cuts the source anew, so
//! errors never add up.

use std::sync::Arc;

use glam::{DAffine3, DVec3, UVec2};

use super::edge_leaves::EdgeTree;
use super::edge_text;
use super::forms::NodeRow;
use super::frame::{CELL_SLACK, Frame, Rule, within_xy};
use super::grow::grow;
use super::resample::{Bitmap, Coarsened, Moved, moved_box};
use super::shape::SourceShape;
use super::tree::{Tree, TreeKind};
use crate::kernel::boolean::SetOp;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Error, Result, coincidence, show_number};
use crate::kernel::sketch::{FillRule, Sketch};
use crate::kernel::solid::Solid;
use crate::models::implicit;

/// How a shape is to be cut into cells. What is left open of the root is fitted to the shape.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub depth: u32,
    pub origin: Option<DVec3>,
    pub size: Option<f64>,
    pub rule: Rule,
}

impl Layout {
    fn frame(&self, kind: TreeKind, bounds: Bounds) -> Result<Frame> {
        if bounds.is_empty() && (self.origin.is_none() || self.size.is_none()) {
            return Err(Error::new(format!(
                "the shape is empty, so the root of its {} has no size",
                kind.name()
            ))
            .hint("give `origin:` and `size:`"));
        }
        let origin = self.origin.unwrap_or(bounds.lo);
        Frame::new(
            kind,
            origin,
            self.size
                .unwrap_or(((bounds.hi - origin) * kind.axes()).max_element()),
            self.depth,
        )
    }
}

/// Cloning is cheap.
#[derive(Clone)]
pub struct CellTree {
    pub(super) frame: Frame,
    pub(super) tree: Arc<Tree>,
    /// The same region with edge leaves, if those were asked for.
    pub(super) edges: Option<Arc<EdgeTree>>,
    rule: Rule,
    /// The cells before any motion, and the shape that they were cut from if it lay wholly in the
    /// root.
    source: (Arc<Tree>, Option<Arc<SourceShape>>),
    motion: DAffine3,
    overhang: Option<f64>,
}

impl CellTree {
    pub(super) fn new(frame: Frame, tree: Tree, rule: Rule) -> CellTree {
        let tree = Arc::new(tree);
        let (source, motion) = ((tree.clone(), None), DAffine3::IDENTITY);
        CellTree {
            frame,
            tree,
            edges: None,
            rule,
            source,
            motion,
            overhang: None,
        }
    }

    fn cut(
        shape: SourceShape,
        frame: Frame,
        rule: Rule,
        overhang: Option<f64>,
        context: &BuildContext,
    ) -> Result<CellTree> {
        let mut cut = CellTree::new(
            frame,
            shape.cut(DAffine3::IDENTITY, frame, rule, context)?,
            rule,
        );
        (cut.source.1, cut.overhang) = (overhang.is_none().then(|| Arc::new(shape)), overhang);
        Ok(cut)
    }

    pub fn of_solid(solid: &Solid, layout: Layout, context: &BuildContext) -> Result<CellTree> {
        let exact_bounds = || Result::Ok(solid.evaluate(context)?.exact_bounds());
        let function = implicit::source_of(solid);
        let bounds = match (function, layout.origin, layout.size) {
            (Some(function), ..) => function.bounds,
            (_, Some(_), Some(_)) if !solid.is_bounded() => {
                Bounds::of([DVec3::NEG_INFINITY, DVec3::INFINITY])
            }
            _ => exact_bounds()?,
        };
        let frame = layout.frame(TreeKind::Octree, bounds)?;
        let overhang = match frame.overhang(bounds, 0.0) {
            // A function's box is loose, so only its solid can tell.
            Some(_) if function.is_some() => frame.overhang(exact_bounds()?, 0.0),
            overhang => overhang,
        };
        CellTree::cut(
            SourceShape::of_solid(solid, &frame, context)?,
            frame,
            layout.rule,
            overhang,
            context,
        )
    }

    pub fn of_sketch(
        sketch: &Sketch,
        layout: Layout,
        edge_leaves: bool,
        context: &BuildContext,
    ) -> Result<CellTree> {
        let bounds = sketch.bounds();
        if !bounds.is_empty() && bounds.hi.z.max(-bounds.lo.z) > coincidence(&bounds) {
            return Err(Error::new(
                "a quadtree lies in the XY plane, and this sketch has been moved out of it",
            )
            .hint("make the quadtree first"));
        }
        let frame = layout.frame(TreeKind::Quadtree, bounds)?;
        let shape = SourceShape::of_sketch(sketch, &frame);
        let edges = edge_leaves
            .then(|| shape.cut_with_edges(DAffine3::IDENTITY, frame, layout.rule))
            .flatten();
        Ok(CellTree {
            edges,
            ..CellTree::cut(
                shape,
                frame,
                layout.rule,
                frame.overhang(bounds, 0.0),
                context,
            )?
        })
    }

    /// The filled pixels, counted from the lower left. The longer side spans the root, by default
    /// at 1 mm a pixel.
    pub fn of_bitmap(
        pixels: UVec2,
        is_filled: impl Fn(u32, u32) -> bool,
        layout: Layout,
        context: &BuildContext,
    ) -> Result<CellTree> {
        let size = layout.size.unwrap_or(pixels.max_element().into());
        let frame = Frame::new(
            TreeKind::Quadtree,
            layout.origin.unwrap_or_default(),
            size,
            layout.depth,
        )?;
        let bitmap = Bitmap::new(pixels, is_filled, frame, layout.rule);
        let tree = grow(frame.kind, &bitmap, context)?;
        Ok(CellTree::new(frame, tree, layout.rule))
    }

    pub fn from_codes(kind: TreeKind, codes: &[impl AsRef<str>], size: f64) -> Result<CellTree> {
        CellTree::at_origin(Tree::from_codes(kind, codes)?, size)
    }

    pub fn from_brackets(
        kind: TreeKind,
        text: &str,
        size: f64,
        context: &BuildContext,
    ) -> Result<CellTree> {
        if kind == TreeKind::Octree || !text.contains('e') {
            return CellTree::at_origin(Tree::from_brackets(kind, text)?, size);
        }
        let (mut polygons, depth) = edge_text::read(text)?;
        for corner in polygons.iter_mut().flatten() {
            *corner *= size / f64::from(1u32 << depth);
        }
        let layout = Layout {
            depth,
            origin: Some(DVec3::ZERO),
            size: Some(size),
            rule: Rule::Touch,
        };
        let region = Sketch::from_polygons(&polygons, FillRule::NonZero)?;
        CellTree::of_sketch(&region, layout, true, context)
    }

    pub fn from_nodes(
        kind: TreeKind,
        rows: &[NodeRow],
        size: f64,
        context: &BuildContext,
    ) -> Result<CellTree> {
        CellTree::at_origin(Tree::from_nodes(kind, rows, context)?, size)
    }

    fn at_origin((tree, depth): (Tree, u32), size: f64) -> Result<CellTree> {
        Ok(CellTree::new(
            Frame::new(tree.kind(), DVec3::ZERO, size, depth)?,
            tree,
            Rule::Touch,
        ))
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The layout that cuts another shape into the same cells, by the same rule.
    pub fn layout(&self) -> Layout {
        Layout {
            depth: self.frame.depth,
            origin: Some(self.frame.origin),
            size: Some(self.frame.size),
            rule: self.rule,
        }
    }

    /// How far the shape reached out of the root, if it was cut off there; without end for a
    /// half-space.
    pub fn overhang(&self) -> Option<f64> {
        self.overhang
    }

    /// The result has the greater of the two depths.
    pub fn combine(&self, op: SetOp, other: &CellTree) -> Result<CellTree> {
        if self.frame.kind != other.frame.kind {
            return Err(Error::new("an octree and a quadtree cannot be combined")
                .hint("make the quadtree a solid first, with `.to_sketch().extrude(h)`"));
        }
        if !self.frame.shares_root(&other.frame) {
            let roots = format!("({}) and ({})", self.frame, other.frame);
            return Err(Error::new(format!(
                "these two {}s have different roots, {roots}",
                self.frame.kind.name()
            ))
            .hint("make both with the same `origin:` and `size:`"));
        }
        let frame = Frame {
            depth: self.frame.depth.max(other.frame.depth),
            ..self.frame
        };
        Ok(CellTree::new(
            frame,
            self.tree.combine(op, &other.tree),
            self.rule,
        ))
    }

    /// The tree of at most `depth` levels, in which `rule` settles the cells that were grey at that
    /// level.
    pub fn coarsen(&self, depth: u32, rule: Rule, context: &BuildContext) -> Result<CellTree> {
        let frame = Frame {
            depth: depth.min(self.frame.depth),
            ..self.frame
        };
        let coarsened = Coarsened {
            source: &self.tree,
            depth: frame.depth,
            rule,
        };
        let tree = grow(frame.kind, &coarsened, context)?;
        Ok(CellTree::new(frame, tree, rule))
    }

    /// The root stays. Where the product of the motions takes cells onto cells, the first cells are
    /// moved as they are.
    pub fn moved(&self, motion: &DAffine3, context: &BuildContext) -> Result<CellTree> {
        let frame = self.frame;
        let motion = self.in_own_space(*motion)? * self.motion;
        let in_cells = frame.cells_to_space().inverse() * motion * frame.cells_to_space();
        let (cells, shape) = &self.source;
        let keeps_cells = keeps_lattice(in_cells, frame.cells_across());
        let recut = shape.as_ref().filter(|_| !keeps_cells);
        let (bounds, slack) = match recut.map(|shape| shape.bounds(motion)) {
            Some(Some(bounds)) => (bounds, 0.0),
            inexact => {
                let mut bounds = Bounds::EMPTY;
                cells.for_each_black(|cell| {
                    bounds = bounds.union(moved_box(&frame, cell, in_cells))
                });
                // A function's cells reach past it by up to their diagonal.
                (
                    bounds.moved(&frame.cells_to_space()),
                    inexact.map_or(0.0, |_| 1.75 * frame.cell_size()),
                )
            }
        };
        if let Some(overhang) = frame.overhang(bounds, slack) {
            let (name, overhang) = (frame.kind.name(), show_number(overhang));
            let cause =
                format!("this motion takes the {name} {overhang} mm out of its root ({frame})");
            let hint = "a tree's root stays where it is: \
                        make the tree with a larger one, or move the shape first";
            return Err(Error::impossible(cause).hint(hint));
        }
        let tree = match recut {
            Some(shape) => shape.cut(motion, frame, Rule::Center, context)?,
            None => grow(
                frame.kind,
                &Moved {
                    source: cells,
                    frame,
                    back: in_cells.inverse(),
                },
                context,
            )?,
        };
        let rule = if keeps_cells { self.rule } else { Rule::Center };
        let edges = match shape {
            Some(shape) if self.edges.is_some() => shape.cut_with_edges(motion, frame, rule),
            _ => None,
        };
        Ok(CellTree {
            tree: Arc::new(tree),
            edges,
            motion,
            overhang: None,
            ..self.clone()
        })
    }

    /// For a quadtree, what the motion does within XY.
    fn in_own_space(&self, motion: DAffine3) -> Result<DAffine3> {
        if self.frame.kind == TreeKind::Octree {
            Ok(motion)
        } else {
            within_xy(&motion, "quadtree")
        }
    }
}

/// Whether a motion, counted in cells, takes every cell onto a cell.
fn keeps_lattice(motion: DAffine3, cells_across: u32) -> bool {
    let whole = DAffine3::from_cols_array(&motion.to_cols_array().map(f64::round));
    let (turn, shift) = (whole.matrix3, whole.translation);
    // Less than the tie break moves a centre, even at the far side of the root.
    let slack = 0.1 * CELL_SLACK;
    turn * turn.transpose() == glam::DMat3::IDENTITY
        && turn.abs_diff_eq(motion.matrix3, slack / f64::from(cells_across))
        && shift.abs_diff_eq(motion.translation, slack)
}

/// The same cells in the same place, whatever the depths.
impl PartialEq for CellTree {
    fn eq(&self, other: &CellTree) -> bool {
        self.tree == other.tree && self.edges == other.edges && self.frame.shares_root(&other.frame)
    }
}

impl std::fmt::Debug for CellTree {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            out,
            "{} of depth {} ({})",
            self.frame.kind.name(),
            self.frame.depth,
            self.frame
        )
    }
}
