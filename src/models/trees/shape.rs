//! What a tree is cut from: a solid, a sketch or a function, in a form that can be cut again after
//! any motion.

use std::sync::Arc;

use glam::DAffine3;

use super::edge_leaves::EdgeTree;
use super::facets::{self, Enclosed, Facet};
use super::frame::{Frame, Rule};
use super::grow::grow;
use super::level_set::LevelSet;
use super::tree::Tree;
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{ACCURACY, NEGLIGIBLE};
use crate::kernel::geom::{Bounds, Form, Result};
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::Solid;
use crate::models::implicit::{self, Field, block};

/// Curved faces are not faceted more finely than the tolerance asks once they have this many
/// triangles.
const ENOUGH_TRIANGLES: f64 = 200_000.0;

pub(super) enum SourceShape {
    /// Those of this solid.
    Triangles(Vec<Facet<3>>, Arc<Brep>),
    Segments(Vec<Facet<2>>),
    Function(Arc<Field>),
}

impl SourceShape {
    /// A solid, as exact as the cells of `frame` need it. Of one that has no end, the part near the
    /// root.
    pub fn of_solid(solid: &Solid, frame: &Frame, context: &BuildContext) -> Result<SourceShape> {
        if let Some(source) = implicit::source_of(solid) {
            return Ok(SourceShape::Function(source.field.clone()));
        }
        let near_root = || {
            Solid::combined(
                SetOp::Intersection,
                vec![block(frame.bounds().grown(frame.size)), solid.clone()],
            )
        };
        let solid = if solid.is_bounded() {
            solid.clone()
        } else {
            near_root()
        };
        let tolerance = context.tolerance();
        let mut brep = solid.evaluate(context)?;
        let affordable =
            tolerance * (brep.mesh().triangles.len() as f64 / ENOUGH_TRIANGLES).min(1.0);
        let wanted = frame
            .facet_tolerance(brep.bounds().size().max_element())
            .max(affordable);
        if !brep.is_polyhedral() && wanted < 0.5 * tolerance {
            brep = solid.evaluate(&context.with_tolerance(wanted))?;
        }
        let mesh = brep.mesh();
        let facet = |triangle: usize| {
            let is_exact = matches!(
                brep.surface(mesh.face_at(triangle)).form,
                Form::Plane { .. } | Form::Faceted
            );
            Facet {
                corners: mesh.corners(triangle),
                deviation: if is_exact { 0.0 } else { brep.tolerance() },
            }
        };
        let facets = (0..mesh.triangles.len()).map(facet).collect();
        Ok(SourceShape::Triangles(facets, brep))
    }

    /// A sketch that lies in XY.
    pub fn of_sketch(sketch: &Sketch, frame: &Frame) -> SourceShape {
        let tolerance =
            (ACCURACY * frame.cell_size()).max(NEGLIGIBLE * sketch.bounds().size().max_element());
        let mut segments = Vec::new();
        for (corners, exact) in sketch.polygons(tolerance).iter().zip(sketch.loops()) {
            let deviation = if corners.len() == exact.len() {
                0.0
            } else {
                tolerance
            };
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            segments.extend(sides.map(|(&a, &b)| Facet {
                corners: [a, b].map(|end| sketch.in_space(end)),
                deviation,
            }));
        }
        SourceShape::Segments(segments)
    }

    pub fn cut(
        &self,
        motion: DAffine3,
        frame: Frame,
        rule: Rule,
        context: &BuildContext,
    ) -> Result<Tree> {
        match self {
            SourceShape::Triangles(triangles, brep) => grow(
                frame.kind,
                &Enclosed::new(triangles, motion, frame, rule).settled_by(brep, motion),
                context,
            ),
            SourceShape::Segments(segments) => grow(
                frame.kind,
                &Enclosed::new(segments, motion, frame, rule),
                context,
            ),
            SourceShape::Function(field) => grow(
                frame.kind,
                &LevelSet::new(field, motion, frame, rule),
                context,
            ),
        }
    }

    /// Only an outline has edges to keep.
    pub fn cut_with_edges(
        &self,
        motion: DAffine3,
        frame: Frame,
        rule: Rule,
    ) -> Option<Arc<EdgeTree>> {
        let SourceShape::Segments(segments) = self else {
            return None;
        };
        Some(Arc::new(EdgeTree::new(segments, motion, frame, rule)))
    }

    /// The box round it after `motion`. A function does not know.
    pub fn bounds(&self, motion: DAffine3) -> Option<Bounds> {
        match self {
            SourceShape::Triangles(triangles, _) => Some(facets::bounds(triangles, motion)),
            SourceShape::Segments(segments) => Some(facets::bounds(segments, motion)),
            SourceShape::Function(_) => None,
        }
    }
}
