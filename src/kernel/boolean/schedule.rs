//! Orders a boolean of many meshes so that few triangles are cut, and few times.
//!
//! Meshes that are clear of each other are put side by side in a *layer*, which needs no cutting.
//! Layers are combined in a balanced tree, on all cores.

use super::operand::Operand;
use super::{SetOp, pairwise};
use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::LOOSE;
use crate::kernel::geom::{Bvh, Result};

/// A tool is light if all the tools together have more than this many times its triangles.
const LIGHT: usize = 10;
/// Fewer triangles than this are done sooner than another thread wakes.
const WORTH_A_THREAD: usize = 1000;

/// The triangles of the result, with their face numbers but without faces.
pub(super) fn run(
    op: SetOp,
    mut meshes: Vec<Mesh>,
    slack: f64,
    context: &BuildContext,
) -> Result<Mesh> {
    let size = |position: usize| meshes[position].triangles.len();
    let main = match op {
        SetOp::Union => (0..meshes.len())
            .max_by_key(|&position| size(position))
            .unwrap_or(0),
        SetOp::Difference => 0,
        SetOp::Intersection => return Ok(reduce(op, meshes, context)?.into_mesh()),
    };

    // A union is a base with tools only if one mesh has half of the triangles, and is touched.
    if op == SetOp::Union {
        let total: usize = (0..meshes.len()).map(size).sum();
        let reach = meshes[main].bounds().grown(LOOSE * slack);
        let touches = |other: usize| other != main && meshes[other].bounds().overlaps(&reach);
        if 2 * size(main) < total || !(0..meshes.len()).any(touches) {
            return unite_peers(meshes, slack, context);
        }
    }

    let base = meshes.remove(main);
    apply(op, base, layers(meshes, slack), context)
}

fn unite_peers(meshes: Vec<Mesh>, slack: f64, context: &BuildContext) -> Result<Mesh> {
    let mut layers = layers(meshes, slack);
    if layers.len() == 1 {
        return Ok(layers.remove(0));
    }
    Ok(reduce(SetOp::Union, layers, context)?.into_mesh())
}

/// Adds tools to a mesh or cuts them from it. They are united first, except a light one beside
/// heavy ones: that would cut those twice.
fn apply(op: SetOp, base: Mesh, mut tools: Vec<Mesh>, context: &BuildContext) -> Result<Mesh> {
    let total: usize = tools.iter().map(|tool| tool.triangles.len()).sum();
    let is_shared = total.min(base.triangles.len()) >= WORTH_A_THREAD;
    let light = (LIGHT * tools[0].triangles.len() < total).then(|| tools.remove(0));
    let apply_light = || match light {
        Some(tool) => pairwise::combine(op, [Operand::new(base)?, Operand::new(tool)?], context),
        None => Operand::new(base),
    };
    let unite_heavy = || reduce(SetOp::Union, tools, context);
    let (start, tool) = join_if(is_shared, apply_light, unite_heavy);
    Ok(pairwise::combine(op, [start?, tool?], context)?.into_mesh())
}

fn join_if<T: Send>(
    is_shared: bool,
    first: impl FnOnce() -> T + Send,
    second: impl FnOnce() -> T + Send,
) -> (T, T) {
    if is_shared {
        rayon::join(first, second)
    } else {
        (first(), second())
    }
}

/// Greedy graph colouring: each mesh goes to the first layer in which it is clear of all others.
fn layers(meshes: Vec<Mesh>, slack: f64) -> Vec<Mesh> {
    let bounds: Vec<_> = meshes
        .iter()
        .map(|mesh| mesh.bounds().grown(slack))
        .collect();
    let index = Bvh::new(bounds.iter().copied());
    // Where boxes overlap, a plane square to the line between their centres often still parts the
    // meshes.
    let are_apart = |a: usize, b: usize| {
        let way = (bounds[b].center() - bounds[a].center()).normalize_or_zero();
        let heights = meshes[a].points.iter().map(|p| p.dot(way));
        let reach = heights.fold(f64::NEG_INFINITY, f64::max) + slack;
        meshes[b].points.iter().all(|p| p.dot(way) > reach)
    };
    let mut layer_of: Vec<usize> = Vec::new();
    let mut count = 0;
    for (number, own) in bounds.iter().enumerate() {
        let mut taken = vec![false; count];
        let neighbours = index.overlapping(own).into_iter();
        for other in neighbours.take_while(|&other| other < number) {
            let layer = layer_of[other];
            taken[layer] = taken[layer] || !are_apart(other, number);
        }
        let layer = taken.iter().position(|taken| !taken).unwrap_or(count);
        layer_of.push(layer);
        count = count.max(layer + 1);
    }
    let mut layers = vec![Mesh::default(); count];
    for (mesh, layer) in meshes.into_iter().zip(layer_of) {
        layers[layer].append(&mesh);
    }
    layers
}

/// The union or the intersection of all the meshes, half by half.
fn reduce(op: SetOp, mut meshes: Vec<Mesh>, context: &BuildContext) -> Result<Operand> {
    if meshes.len() == 1 {
        return Operand::new(meshes.remove(0));
    }
    let later = meshes.split_off(meshes.len().div_ceil(2));
    let count = later.iter().map(|mesh| mesh.triangles.len()).sum::<usize>();
    let (first, second) = join_if(
        count >= WORTH_A_THREAD,
        || reduce(op, meshes, context),
        || reduce(op, later, context),
    );
    pairwise::combine(op, [first?, second?], context)
}
