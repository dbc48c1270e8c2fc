//! Regularised booleans: union, difference and intersection.
//!
//! Each takes the first of these ways that fits. A test holds each shortcut to the general way.
//!
//! | Way | When |
//! |---|---|
//! | side by side | an operand of a union is clear of all others |
//! | [`punch`] | a tool passes squarely through flat faces, clear of their edges |
//! | [`blocks`] | every face is square to an axis |
//! | [`general`] | always; the triangles cut each other |

mod arrangement;
mod blocks;
mod coincide;
mod crossings;
mod debris;
mod general;
mod library;
mod operand;
mod pairwise;
#[cfg(test)]
mod properties;
mod punch;
mod schedule;
mod splice;
mod winding;

use std::sync::Arc;

pub use arrangement::{Arrangement, Facet};
pub use debris::clear as clear_debris;
pub use library::convex_hull;
pub use winding::{by_winding, without_slivers};

use crate::kernel::brep::{Brep, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::LOOSE;
use crate::kernel::geom::{Bounds, Bvh, Result, check_triangles, coincidence};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum SetOp {
    Union,
    Difference,
    Intersection,
}

/// A difference takes all the later operands from the first.
pub fn combine(op: SetOp, mut operands: Vec<Arc<Brep>>, context: &BuildContext) -> Result<Brep> {
    drop_idle_operands(op, &mut operands);
    let triangles = operands
        .iter()
        .map(|operand| operand.mesh().triangles.len() as f64);
    check_triangles(triangles.sum())?;
    if op != SetOp::Union {
        return combine_touching(op, operands, context);
    }
    let mut bodies = take_loners(&mut operands);
    if bodies.is_empty() {
        return combine_touching(op, operands, context);
    }
    if !operands.is_empty() {
        bodies.insert(0, Arc::new(combine_touching(op, operands, context)?));
    }
    Ok(Brep::side_by_side(&bodies, context.tolerance()))
}

/// Takes out the operands whose boxes are clear of all others.
fn take_loners(operands: &mut Vec<Arc<Brep>>) -> Vec<Arc<Brep>> {
    let boxes = || operands.iter().map(|operand| operand.bounds());
    // Two exact surfaces may each bulge beyond their facets.
    let coarsest = operands
        .iter()
        .map(|own| own.tolerance())
        .fold(0.0, f64::max);
    let gap = 2.0 * coarsest + LOOSE * coincidence(&boxes().collect());
    let index = Bvh::new(boxes());
    let is_alone = |(bounds, own): (Bounds, usize)| {
        !index.any_overlapping(&bounds.grown(gap), |other| other != own)
    };
    let mut are_alone = Vec::from_iter(boxes().zip(0..).map(is_alone)).into_iter();
    let loners = operands.extract_if(.., |_| are_alone.next() == Some(true));
    loners.collect()
}

fn combine_touching(
    op: SetOp,
    mut operands: Vec<Arc<Brep>>,
    context: &BuildContext,
) -> Result<Brep> {
    if operands.len() < 2 {
        let mesh = operands.pop().map(Brep::into_mesh).unwrap_or_default();
        return Brep::new(mesh, context.tolerance());
    }

    let base_position = base_position(op, &operands);
    let mut base = operands.remove(base_position);
    let mut meshes: Vec<Mesh> = operands.into_iter().map(Brep::into_mesh).collect();
    if op != SetOp::Union {
        lend_color(&base, &mut meshes);
    }
    if op != SetOp::Intersection
        && let Some(punched) = punch::punch(op, &base, &mut meshes)?
    {
        if meshes.is_empty() {
            return Ok(punched);
        }
        base = Arc::new(punched);
    }

    // The order of the operands decides whose face stays where two coincide.
    meshes.insert(base_position.min(meshes.len()), base.into_mesh());
    let slack = coincidence(&region_of(op, &meshes));
    match blocks::combine(op, &meshes, slack, context)? {
        Some(result) => Ok(result),
        None => general::combine(op, meshes, context),
    }
}

/// Drops the operands that cannot change the result, and all of them if it is plainly empty.
fn drop_idle_operands(op: SetOp, operands: &mut Vec<Arc<Brep>>) {
    let first = operands[0].bounds();
    match op {
        SetOp::Union => operands.retain(|operand| !operand.is_empty()),
        SetOp::Difference => operands.retain(|operand| operand.bounds().overlaps(&first)),
        SetOp::Intersection => {
            if operands.iter().any(|operand| operand.is_empty()) {
                operands.clear();
            }
        }
    }
}

/// Which operand the others are tools on: the first, or in a union the first of the largest.
fn base_position(op: SetOp, operands: &[Arc<Brep>]) -> usize {
    if op != SetOp::Union {
        return 0;
    }
    let extent = |position: &usize| operands[*position].bounds().size().length();
    // Of equals, `max_by` gives the last.
    let backwards = (0..operands.len()).rev();
    backwards
        .max_by(|a, b| extent(a).total_cmp(&extent(b)))
        .unwrap_or(0)
}

/// The walls that a plain cutter leaves take the colour of what it cuts.
fn lend_color(base: &Brep, cutters: &mut [Mesh]) {
    let color = base.faces()[0].color;
    if base.faces().iter().all(|face| face.color == color) {
        for face in cutters.iter_mut().flat_map(|mesh| &mut mesh.faces) {
            face.color = face.color.or(color);
        }
    }
}

/// Where the result lies. A huge cutter must not blur what counts as coincident on the part.
fn region_of(op: SetOp, meshes: &[Mesh]) -> Bounds {
    match op {
        SetOp::Union => meshes.iter().map(Mesh::bounds).collect(),
        SetOp::Difference => meshes[0].bounds(),
        SetOp::Intersection => meshes
            .iter()
            .map(Mesh::bounds)
            .min_by(|a, b| a.size().length().total_cmp(&b.size().length()))
            .unwrap_or(Bounds::EMPTY),
    }
}
