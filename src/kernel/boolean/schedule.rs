//! Orders a boolean of many meshes so that few triangles go through the library, and few times.
//!
//! Meshes that are clear of each other are put side by side in a *layer*, which needs no cutting.
//! Layers are combined in a balanced tree, on all cores. Where small tools work on a large mesh,
//! only the part of it near them takes part.

use super::SetOp;
use super::confine::Confined;
use super::library::LibraryMesh;
use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::LOOSE;
use crate::kernel::geom::{Bounds, Bvh, Result};

/// A tool is light if all the tools together have more than this many times its triangles.
const LIGHT: usize = 10;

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
        SetOp::Intersection => return Ok(reduce(op, &meshes, context)?.into_mesh()),
    };
    let reaches: Vec<Bounds> = (0..meshes.len())
        .filter(|&position| position != main)
        .map(|position| meshes[position].bounds().grown(LOOSE * slack))
        .collect();

    // A union is a base with tools only if one mesh has half of the triangles, and is touched.
    if op == SetOp::Union {
        let total: usize = (0..meshes.len()).map(size).sum();
        let region = meshes[main].bounds();
        if 2 * size(main) < total || !reaches.iter().any(|reach| reach.overlaps(&region)) {
            return unite_peers(meshes, slack, context);
        }
    }

    let base = meshes.remove(main);
    let tools = layers(meshes, slack);
    if let Some(confined) = Confined::new(&base, &reaches)
        && let Some(result) = confined.restore(apply(op, &confined.stand_in, &tools, context)?)
    {
        return Ok(result);
    }
    apply(op, &base, &tools, context)
}

fn unite_peers(meshes: Vec<Mesh>, slack: f64, context: &BuildContext) -> Result<Mesh> {
    let mut layers = layers(meshes, slack);
    if layers.len() == 1 {
        return Ok(layers.remove(0));
    }
    Ok(reduce(SetOp::Union, &layers, context)?.into_mesh())
}

/// Adds tools to a mesh or cuts them from it. They are united first, except a light one beside
/// heavy ones: that would take those through the library twice.
pub(super) fn apply(
    op: SetOp,
    base: &Mesh,
    tools: &[Mesh],
    context: &BuildContext,
) -> Result<Mesh> {
    let total: usize = tools.iter().map(|tool| tool.triangles.len()).sum();
    let first_is_light = LIGHT * tools[0].triangles.len() < total;
    let (light, heavy) = tools.split_at(usize::from(first_is_light));
    let apply_light = || -> Result<LibraryMesh> {
        let mut result = LibraryMesh::new(base)?;
        for tool in light {
            result = result.combine(LibraryMesh::new(tool)?, op, context)?;
        }
        Ok(result.ready())
    };
    let unite_heavy = || reduce(SetOp::Union, heavy, context).map(LibraryMesh::ready);
    let (start, tool) = rayon::join(apply_light, unite_heavy);
    Ok(start?.combine(tool?, op, context)?.into_mesh())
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
fn reduce(op: SetOp, meshes: &[Mesh], context: &BuildContext) -> Result<LibraryMesh> {
    if let [only] = meshes {
        return LibraryMesh::new(only);
    }
    let (first, second) = meshes.split_at(meshes.len().div_ceil(2));
    let half = |meshes: &[Mesh]| reduce(op, meshes, context).map(LibraryMesh::ready);
    let (first, second) = rayon::join(|| half(first), || half(second));
    first?.combine(second?, op, context)
}
