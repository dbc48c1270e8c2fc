//! Regularised set operations. The mesh library cuts the triangles; before it, surfaces that coincide
//! are made to meet cleanly, and after it, what only the facets made is cleared away.

mod blocks;
mod coincide;
mod confine;
mod debris;
mod library;
#[cfg(test)]
mod properties;
mod punch;
mod splice;
mod winding;

use std::sync::Arc;

use confine::Confined;
pub use debris::clear as clear_debris;
use library::Shell;
pub use library::convex_hull;
pub use winding::by_winding;

use crate::kernel::brep::{Brep, Mesh, snap_to_surfaces};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Bvh, Result, check_triangles, coincidence};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum SetOp {
    Union,
    Difference,
    Intersection,
}

/// A difference takes all the later operands from the first.
pub fn combine(op: SetOp, mut operands: Vec<Arc<Brep>>, context: &BuildContext) -> Result<Brep> {
    let first = operands[0].clone();
    match op {
        SetOp::Union => operands.retain(|operand| !operand.is_empty()),
        SetOp::Difference => operands.retain(|operand| operand.bounds().overlaps(&first.bounds())),
        SetOp::Intersection if operands.iter().any(|operand| operand.is_empty()) => {
            operands.clear()
        }
        SetOp::Intersection => {}
    }
    drop(first);
    check_triangles(
        operands
            .iter()
            .map(|operand| operand.mesh().triangles.len() as f64)
            .sum(),
    )?;
    if operands.len() < 2 {
        return Brep::new(
            operands.pop().map(Brep::into_mesh).unwrap_or_default(),
            context.tolerance(),
        );
    }
    let extent = |position: &usize| operands[*position].bounds().size().length();
    let largest = (0..operands.len())
        .rev()
        .max_by(|a, b| extent(a).total_cmp(&extent(b)))
        .filter(|_| op == SetOp::Union);
    let mut base = operands.remove(largest.unwrap_or(0));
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
    meshes.insert(largest.unwrap_or(0).min(meshes.len()), base.into_mesh());
    let shortcut = blocks::combine(op, &meshes, coincidence(&region_of(op, &meshes)), context)?;
    shortcut.map_or_else(|| general(op, meshes, context), Ok)
}

/// The walls that a plain cutter leaves take the colour of what it cuts.
fn lend_color(base: &Brep, cutters: &mut [Mesh]) {
    let color = base.faces()[0].color;
    if base.faces().iter().all(|face| face.color == color) {
        cutters
            .iter_mut()
            .flat_map(|mesh| &mut mesh.faces)
            .for_each(|face| face.color = face.color.or(color));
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

fn general(op: SetOp, mut meshes: Vec<Mesh>, context: &BuildContext) -> Result<Brep> {
    let (region, tolerance) = (region_of(op, &meshes), context.tolerance());
    let disturbed = coincide::prepare(op, &mut meshes, &region, tolerance);
    let mut faces = Vec::new();
    for (position, mesh) in meshes.iter_mut().enumerate() {
        mesh.face_of
            .iter_mut()
            .for_each(|face| *face += faces.len() as u32);
        if op == SetOp::Difference && position > 0 {
            mesh.faces
                .iter_mut()
                .for_each(|face| face.surface = face.surface.reversed());
        }
        faces.append(&mut mesh.faces);
    }
    let slack = coincidence(&region);
    let mut result = if op == SetOp::Intersection {
        reduce(op, &meshes, context)?.into_mesh()
    } else {
        add_or_cut(op, meshes, slack, context)?
    };
    result.faces = faces;
    if result.face_of.iter().any(|&face| disturbed[face as usize]) {
        snap_to_surfaces(&mut result, &disturbed, 20.0 * tolerance);
        let tidy = Shell::new(&result)?
            .without_slivers(0.01 * slack)
            .into_mesh();
        result = Mesh {
            faces: result.faces,
            ..tidy
        };
    }
    debris::clear(Brep::new(result, tolerance)?, Vec::new(), context)
}

/// The triangles of a union or a difference.
fn add_or_cut(
    op: SetOp,
    mut meshes: Vec<Mesh>,
    slack: f64,
    context: &BuildContext,
) -> Result<Mesh> {
    let size = |position: &usize| meshes[*position].triangles.len();
    let main = if op == SetOp::Union {
        (0..meshes.len()).max_by_key(size).unwrap_or(0)
    } else {
        0
    };
    let others = meshes
        .iter()
        .enumerate()
        .filter(|(position, _)| *position != main);
    let reaches: Vec<Bounds> = others
        .map(|(_, mesh)| mesh.bounds().grown(10.0 * slack))
        .collect();
    let (total, region) = (
        (0..meshes.len()).map(|position| size(&position)).sum(),
        meshes[main].bounds(),
    );
    if op == SetOp::Union
        && (2 * size(&main) < total || !reaches.iter().any(|reach| reach.overlaps(&region)))
    {
        let mut layers = layers(meshes, slack);
        return Ok(if layers.len() == 1 {
            layers.remove(0)
        } else {
            reduce(op, &layers, context)?.into_mesh()
        });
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

/// Adds tools to a mesh or cuts them from it. They are united first, except a light one beside heavy ones: that would
/// take those through the library twice.
fn apply(op: SetOp, base: &Mesh, tools: &[Mesh], context: &BuildContext) -> Result<Mesh> {
    let total: usize = tools.iter().map(|tool| tool.triangles.len()).sum();
    let (light, heavy) = tools.split_at(usize::from(10 * tools[0].triangles.len() < total));
    let start = || {
        light.iter().try_fold(Shell::new(base)?, |shell, tool| {
            shell.combine(Shell::new(tool)?, op, context)
        })
    };
    let (start, tool) = rayon::join(
        || start().map(Shell::ready),
        || reduce(SetOp::Union, heavy, context).map(Shell::ready),
    );
    Ok(start?.combine(tool?, op, context)?.into_mesh())
}

/// Puts meshes that are clear of each other side by side in one, so that few operations are left.
fn layers(meshes: Vec<Mesh>, slack: f64) -> Vec<Mesh> {
    let bounds: Vec<_> = meshes
        .iter()
        .map(|mesh| mesh.bounds().grown(slack))
        .collect();
    let index = Bvh::new(bounds.iter().copied());
    // Where boxes overlap, a plane square to the line between their centres often still parts the meshes.
    let are_apart = |a: usize, b: usize| {
        let way = (bounds[b].center() - bounds[a].center()).normalize_or_zero();
        let reach = meshes[a]
            .points
            .iter()
            .map(|p| p.dot(way))
            .fold(f64::NEG_INFINITY, f64::max)
            + slack;
        meshes[b].points.iter().all(|p| p.dot(way) > reach)
    };
    let (mut layer_of, mut count) = (Vec::<usize>::new(), 0);
    for (number, own) in bounds.iter().enumerate() {
        let mut taken = vec![false; count];
        for other in index
            .overlapping(own)
            .into_iter()
            .take_while(|&other| other < number)
        {
            taken[layer_of[other]] = taken[layer_of[other]] || !are_apart(other, number);
        }
        layer_of.push(taken.iter().position(|taken| !taken).unwrap_or(count));
        count = count.max(layer_of[number] + 1);
    }
    let mut layers = vec![Mesh::default(); count];
    meshes
        .into_iter()
        .zip(layer_of)
        .for_each(|(mesh, layer)| layers[layer].append(&mesh));
    layers
}

fn reduce(op: SetOp, meshes: &[Mesh], context: &BuildContext) -> Result<Shell> {
    if let [only] = meshes {
        return Shell::new(only);
    }
    let (first, second) = meshes.split_at(meshes.len().div_ceil(2));
    let half = |meshes: &[Mesh]| reduce(op, meshes, context).map(Shell::ready);
    let (first, second) = rayon::join(|| half(first), || half(second));
    first?.combine(second?, op, context)
}
