//! From what the raw offset winds round to a clean solid: phantoms go, scaffolding that still shows
//! is given to its neighbours or made a face, and the wall is measured.

use glam::DVec3;
use rayon::prelude::*;

use super::raw::Role;
use crate::kernel::boolean::clear_debris;
use crate::kernel::brep::{Brep, Mesh, regions};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::triangle::{doubled_area, nearest_on_triangle};
use crate::kernel::geom::{Error, Result, Surface, show_point};
use crate::kernel::offset::Move;

/// How many tolerances the facets of the solid and those of the offset can be nearer than their
/// surfaces are, with some to spare.
const FACET_ALLOWANCE: f64 = 4.0;
/// How many tolerances from a face scaffolding may be and still be only a chink between facets.
const CHINK: f64 = 2.5;

pub(super) fn finish(
    mut mesh: Mesh,
    roles: &[Role],
    request: &Move,
    context: &BuildContext,
) -> Result<Brep> {
    let role_of = |mesh: &Mesh, triangle: usize| roles[mesh.face_of[triangle] as usize];
    let is_too_near =
        |t: usize| role_of(&mesh, t) != Role::Rim && is_too_near(request, middle(&mesh, t));
    let too_near: Vec<bool> = (0..mesh.triangles.len())
        .into_par_iter()
        .map(is_too_near)
        .collect();
    let is_real = real_triangles(&mesh, roles, &too_near)?;
    let mut intruders = (0..too_near.len()).filter(|&t| is_real[t] && too_near[t]);
    if let Some(triangle) = intruders.find(|&t| width(&mesh, t) > request.brep.tolerance()) {
        let place = middle(&mesh, triangle);
        let cause = format!("the moved faces do not close up near {}", show_point(place));
        return Err(Error::fault(cause)
            .at(place)
            .hint("`join: \"round\"` or another distance may avoid it"));
    }
    mesh.retain_triangles(|triangle| is_real[triangle]);
    let mended = absorb_chinks(&mut mesh, roles, request.brep.tolerance())?;
    for triangle in 0..mesh.triangles.len() {
        if roles.get(mesh.face_of[triangle] as usize) == Some(&Role::Scaffold) {
            let corners = mesh.corners(triangle);
            let mut face = mesh.faces[mesh.face_of[triangle] as usize].clone();
            face.surface = Surface::plane(corners[0], doubled_area(corners).normalize_or(DVec3::Z));
            mesh.face_of[triangle] = mesh.faces.len() as u32;
            mesh.faces.push(face);
        }
    }
    clear_debris(Brep::new(mesh, request.brep.tolerance())?, mended, context)
}

fn middle(mesh: &Mesh, triangle: usize) -> DVec3 {
    mesh.corners(triangle).iter().sum::<DVec3>() / 3.0
}

fn area(mesh: &Mesh, triangle: usize) -> f64 {
    doubled_area(mesh.corners(triangle)).length() / 2.0
}

fn width(mesh: &Mesh, triangle: usize) -> f64 {
    let [a, b, c] = mesh.corners(triangle);
    2.0 * area(mesh, triangle) / a.distance(b).max(b.distance(c)).max(c.distance(a))
}

/// Whether a point is nearer to a face that moves than the offset may be.
fn is_too_near(request: &Move, p: DVec3) -> bool {
    let (source, distance) = (request.brep.mesh(), request.distance.abs());
    let least = (distance - FACET_ALLOWANCE * request.brep.tolerance()).max(distance / 2.0);
    let found = std::cell::Cell::new(false);
    request.brep.index().search(
        |bounds| !found.get() && bounds.distance_squared(p) < least * least,
        |triangle| {
            let gap = nearest_on_triangle(source.corners(triangle), p).distance(p);
            found.set(request.moves[source.face_at(triangle)] && gap < least);
        },
    );
    found.get()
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
