//! From what the raw offset winds round to a clean solid: phantoms go, scaffolding that still shows
//! is given to its neighbours or made a face, and the wall is measured.

use std::cell::Cell;

use glam::DVec3;
use rayon::prelude::*;

use super::raw::Role;
use crate::kernel::boolean::{clear_debris, without_slivers};
use crate::kernel::brep::{Bend, Brep, FaceId, Mesh, regions, snap_to_surfaces};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::WELD;
use crate::kernel::geom::triangle::{self, nearest_on_triangle};
use crate::kernel::geom::{Bounds, Result, Surface};
use crate::kernel::offset::Move;

/// How many tolerances the facets of the solid and those of the offset can be nearer than their
/// surfaces are, with some to spare.
const FACET_ALLOWANCE: f64 = 4.0;
/// How many tolerances from a face scaffolding may be and still be only a chink between facets.
const CHINK: f64 = 2.5;

/// The widths of tunnel that are collapsed in turn, as shares of the tolerance.
const TUNNEL_WIDTHS: [f64; 3] = [0.01, 0.1, 0.5];
/// The most places that are mended at once.
const MAX_FEET: usize = 12;

/// Takes out the shells that are no part of the offset. Where what is left is still too near the
/// solid, tells some of the points that it is near to, each with its face.
pub(super) fn drop_phantoms(
    mesh: &mut Mesh,
    roles: &[Role],
    request: &Move,
) -> Result<Vec<(DVec3, FaceId)>> {
    let rims = rim_surfaces(request);
    let foot_of = |triangle: usize| match roles[mesh.face_of[triangle] as usize] {
        Role::Rim => None,
        _ => {
            let p = middle(mesh, triangle);
            too_near_to(request, p).filter(|&(foot, _)| {
                !is_on_rim(request, foot) && !is_cut_off(request, &rims, foot, p)
            })
        }
    };
    let near: Vec<_> = (0..mesh.triangles.len())
        .into_par_iter()
        .map(foot_of)
        .collect();
    let too_near: Vec<bool> = near.iter().map(Option::is_some).collect();
    let is_real = real_triangles(mesh, roles, &too_near)?;
    let mut feet: Vec<(DVec3, FaceId)> = Vec::new();
    let reach = request.distance.abs() - FACET_ALLOWANCE * request.brep.tolerance();
    for triangle in (0..near.len()).filter(|&triangle| is_real[triangle]) {
        let is_swept = || {
            feet.iter()
                .any(|foot| foot.0.distance(middle(mesh, triangle)) < reach)
        };
        if too_near[triangle] && feet.len() < MAX_FEET && !is_swept() {
            feet.extend(near[triangle]);
        }
    }
    mesh.retain_triangles(|triangle| is_real[triangle]);
    Ok(feet)
}

pub(super) fn finish(mut mesh: Mesh, roles: &[Role], context: &BuildContext) -> Result<Brep> {
    let mut mended = absorb_chinks(&mut mesh, roles, context.tolerance())?;
    for triangle in 0..mesh.triangles.len() {
        if roles.get(mesh.face_of[triangle] as usize) == Some(&Role::Scaffold) {
            mesh.give_own_plane(triangle);
        }
    }
    let brep = without_false_handles(Brep::new(mesh, context.tolerance())?)?;
    if has_handle_in_a_face(&brep) {
        // A face that is meshed anew from its outline has none.
        let curved = brep
            .face_ids()
            .filter(|&face| !brep.surface(face).is_plane());
        mended.extend(curved.filter_map(|face| largest_middle(&brep, face)));
    }
    clear_debris(brep, mended, context)
}

fn largest_middle(brep: &Brep, face: FaceId) -> Option<DVec3> {
    let mesh = brep.mesh();
    let largest = brep
        .triangles_of(face)
        .max_by(|&a, &b| area(mesh, a).total_cmp(&area(mesh, b)));
    largest.map(|triangle| middle(mesh, triangle))
}

/// Two sheets of one surface that overlap can weave tunnels far thinner than the tolerance. Those
/// are collapsed, with as little else as will do.
fn without_false_handles(mut brep: Brep) -> Result<Brep> {
    for share in TUNNEL_WIDTHS {
        if !has_handle_in_a_face(&brep) {
            break;
        }
        let width = share * brep.tolerance();
        let mut mesh = without_slivers(brep.mesh(), width)?;
        let is_flat: Vec<bool> = mesh
            .faces
            .iter()
            .map(|face| face.surface.is_plane())
            .collect();
        snap_to_surfaces(&mut mesh, &is_flat, WELD * width);
        let collapsed = Brep::new(mesh, brep.tolerance())?;
        if collapsed.counts().genus < brep.counts().genus {
            brep = collapsed;
        }
    }
    Ok(brep)
}

/// Whether the mesh has more genus than its faces would give if each were a disc with holes.
fn has_handle_in_a_face(brep: &Brep) -> bool {
    let (topology, counts) = (brep.topology(), brep.counts());
    let edges = topology
        .edges
        .iter()
        .filter(|edge| edge.ends.is_some())
        .count();
    let loops: usize = brep.face_ids().map(|face| topology.loops(face).len()).sum();
    counts.vertices + 2 * (counts.faces + counts.genus) > edges + loops + 2 * counts.shells
}

/// The surfaces of the faces that stay, and that a wall is cut off on. Past one of them the offset
/// may come as near to that wall as it likes.
fn rim_surfaces<'a>(request: &Move<'a>) -> Vec<&'a Surface> {
    let (brep, topology) = (request.brep, request.brep.topology());
    let opening = if request.distance > 0.0 {
        Bend::Convex
    } else {
        Bend::Concave
    };
    let cuts_wall = |face: FaceId| {
        let mut edges = topology.face_edges[face].iter();
        edges.any(|&edge| {
            request.moves[topology.edges[edge].other_face(face)]
                && brep.geometry(edge).bend == opening
        })
    };
    let faces = brep
        .face_ids()
        .filter(|&face| !request.moves[face] && cuts_wall(face));
    faces.map(|face| brep.surface(face)).collect()
}

/// Whether a point of a wall is where that ends, on a face that stays.
fn is_on_rim(request: &Move, p: DVec3) -> bool {
    let (brep, mesh) = (request.brep, request.brep.mesh());
    let near = brep
        .index()
        .overlapping(&Bounds::of([p]).grown(brep.tolerance()));
    near.into_iter().any(|triangle| {
        !request.moves[mesh.face_at(triangle)]
            && nearest_on_triangle(mesh.corners(triangle), p).distance(p) <= brep.tolerance()
    })
}

/// Whether one of the `rims` lies between a point of a wall and `p`.
fn is_cut_off(request: &Move, rims: &[&Surface], foot: DVec3, p: DVec3) -> bool {
    let past = |rim: &Surface, p: DVec3| rim.distance(p) * request.distance.signum();
    rims.iter()
        .any(|rim| past(rim, p) > 0.0 && past(rim, foot) <= request.brep.tolerance())
}

fn middle(mesh: &Mesh, triangle: usize) -> DVec3 {
    triangle::centroid(mesh.corners(triangle))
}

fn area(mesh: &Mesh, triangle: usize) -> f64 {
    triangle::area(mesh.corners(triangle))
}

/// The nearest point of a face that moves, if `p` is nearer to it than the offset may be.
fn too_near_to(request: &Move, p: DVec3) -> Option<(DVec3, FaceId)> {
    let (source, distance) = (request.brep.mesh(), request.distance.abs());
    let least =
        Cell::new((distance - FACET_ALLOWANCE * request.brep.tolerance()).max(distance / 2.0));
    let mut found = None;
    request.brep.index().search(
        |bounds| bounds.distance_squared(p) < least.get().powi(2),
        |triangle| {
            let (foot, face) = (
                nearest_on_triangle(source.corners(triangle), p),
                source.face_at(triangle),
            );
            if request.moves[face] && foot.distance(p) < least.get() {
                least.set(foot.distance(p));
                found = Some((foot, face));
            }
        },
    );
    found
}

/// For each triangle, whether most of its shell is offset surface at its proper distance.
fn real_triangles(mesh: &Mesh, roles: &[Role], too_near: &[bool]) -> Result<Vec<bool>> {
    let (shell_of, count) = regions(&mesh.twins()?, |_, _| true);
    let mut balances = vec![0.0; count];
    for (triangle, &shell) in shell_of.iter().enumerate() {
        let sign = match roles[mesh.face_of[triangle] as usize] {
            Role::Rim => 0.0,
            Role::Offset if !too_near[triangle] => 1.0,
            _ => -1.0,
        };
        balances[shell as usize] += sign * area(mesh, triangle);
    }
    Ok(shell_of
        .iter()
        .map(|&shell| balances[shell as usize] >= 0.0)
        .collect())
}

/// Facets that cross at a flat angle leave chinks, through which scaffolding shows. Gives those
/// triangles to the faces that they lie on, and tells a place on each such face.
fn absorb_chinks(mesh: &mut Mesh, roles: &[Role], tolerance: f64) -> Result<Vec<DVec3>> {
    let twins = mesh.twins()?;
    let is_scaffold = |mesh: &Mesh, t: usize| roles[mesh.face_of[t] as usize] == Role::Scaffold;
    let mut heirs = vec![false; mesh.faces.len()];
    // Curved faces go first, since a flat one should stay exactly flat.
    for takes_planes in [false, true] {
        let mut open: Vec<usize> = (0..twins.len())
            .filter(|&half| is_scaffold(mesh, half / 3))
            .collect();
        while let Some(half) = open.pop() {
            let (own, other) = (half / 3, twins[half] as usize / 3);
            if !is_scaffold(mesh, own) || is_scaffold(mesh, other) {
                continue;
            }
            let heir = mesh.face_of[other];
            let surface = &mesh.faces[heir as usize].surface;
            let lies_on_it = match surface.is_exact() {
                true => mesh
                    .corners(own)
                    .iter()
                    .all(|&p| surface.distance(p).abs() <= CHINK * tolerance),
                false => true,
            };
            if lies_on_it && (takes_planes || !surface.is_plane()) {
                (mesh.face_of[own], heirs[heir as usize]) = (heir, true);
                open.extend(
                    twins[3 * own..3 * own + 3]
                        .iter()
                        .map(|&twin| twin as usize),
                );
            }
        }
    }
    let mut largest = vec![(0.0, None); heirs.len()];
    for (triangle, &face) in mesh.face_of.iter().enumerate() {
        if heirs[face as usize] && area(mesh, triangle) > largest[face as usize].0 {
            largest[face as usize] = (area(mesh, triangle), Some(middle(mesh, triangle)));
        }
    }
    Ok(largest.into_iter().filter_map(|found| found.1).collect())
}
