//! From the chosen cells to a mesh whose triangles have the faces of the exact result.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fill::Filling;
use super::sheets::CHINK;
use super::soup::{Role, Soup};
use super::tool::HAIR;
use crate::kernel::blend::remark::Crossing;
use crate::kernel::brep::Mesh;
use crate::kernel::geom::tolerance::SMOOTH;
use crate::kernel::geom::{Result, triangle};

/// In square sizes, how much of the backs of tools may show, as part of a square end.
const MAX_SCARS: f64 = 0.04;

/// The boundary of the `solid` cells, and the role of each triangle. What only the lifts and the
/// facets have made is given to the faces that it lies on.
pub(super) fn boundary(filling: &Filling, solid: &[bool]) -> Result<(Mesh, Vec<Role>)> {
    let Filling { soup, cells, .. } = filling;
    let (mut faces, mut reversed) = (soup.mesh.faces.clone(), FxHashMap::default());
    let (mut kinds, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut mesh = cells.boundary(solid, |facet, is_behind| {
        let (triangle, as_laid) = filling.shown(facet, is_behind);
        let (mut face, mut role) = (soup.mesh.face_of[triangle], soup.roles[triangle]);
        match role {
            Role::Solid | Role::Ledge if filling.in_tool[facet.cells[0]] => role = Role::Ledge,
            _ if as_laid => {}
            Role::Core
            | Role::Overrun
            | Role::Stray
            | Role::Lip
            | Role::Back
            | Role::Solid
            | Role::Ledge => role = Role::Back,
            Role::End | Role::Partition | Role::Sheet | Role::Divider => {
                face = *reversed.entry(face).or_insert_with(|| {
                    let mut turned = faces[face as usize].clone();
                    turned.surface = turned.surface.reversed();
                    faces.push(turned);
                    faces.len() as u32 - 1
                });
            }
        }
        *numbers.entry((face, role)).or_insert_with(|| {
            kinds.push((face, role));
            kinds.len() as u32 - 1
        })
    });
    let mut roles: Vec<Role>;
    (mesh.face_of, roles) = mesh
        .face_of
        .iter()
        .map(|&kind| kinds[kind as usize])
        .unzip();
    mesh.faces = faces;
    let twins = mesh.twins()?;
    let brep = soup.site.brep;
    let (chink, hair) = (CHINK * brep.tolerance(), 2.0 * HAIR * brep.slack());

    // A sheet lies inside its face, which leaves a ledge of the blend's support between the two.
    let ledges = |mesh: &Mesh, roles: &[Role], heir: usize, own: usize| {
        let is_flat = mesh.faces[mesh.face_of[heir] as usize].surface.is_plane();
        let lies_across = facing(mesh, heir, own) < 0.9;
        (roles[heir] == Role::Sheet && roles[own] == Role::Ledge && lies_across)
            .then_some(if is_flat { hair } else { chink })
    };
    absorb(&mut mesh, &mut roles, &twins, ledges);
    let is_scaffold = |role: Role| {
        matches!(
            role,
            Role::Back | Role::Divider | Role::End | Role::Partition
        )
    };
    for flat_too in [false, true] {
        absorb(&mut mesh, &mut roles, &twins, |mesh, roles, heir, own| {
            let is_flat = mesh.faces[mesh.face_of[heir] as usize].surface.is_plane();
            (is_scaffold(roles[own]) && !is_scaffold(roles[heir]) && (flat_too || !is_flat))
                .then_some(chink)
        });
    }
    Ok((mesh, roles))
}

/// The cosine between the surfaces of two triangles, at the second.
fn facing(mesh: &Mesh, a: usize, b: usize) -> f64 {
    let p = mesh.corners(b)[0];
    let [a, b] = [a, b].map(|own| mesh.faces[mesh.face_of[own] as usize].surface.normal(p));
    a.dot(b)
}

/// Spreads faces over the triangles beside them that lie on their surfaces. `reach` is given the
/// heir and the triangle, and tells how near that must lie, if it may be taken at all.
fn absorb(
    mesh: &mut Mesh,
    roles: &mut [Role],
    twins: &[u32],
    reach: impl Fn(&Mesh, &[Role], usize, usize) -> Option<f64>,
) {
    let mut open: std::collections::VecDeque<usize> = (0..twins.len()).collect();
    while let Some(half) = open.pop_front() {
        let (heir, own) = (half / 3, twins[half] as usize / 3);
        if roles[heir] == roles[own] {
            continue;
        }
        let Some(reach) = reach(mesh, roles, heir, own) else {
            continue;
        };
        let surface = &mesh.faces[mesh.face_of[heir] as usize].surface;
        let [a, b, c] = mesh.corners(own);
        if [a, b, c, (a + b + c) / 3.0]
            .iter()
            .all(|&p| surface.distance(p).abs() <= reach)
        {
            (mesh.face_of[own], roles[own]) = (mesh.face_of[heir], roles[heir]);
            open.extend(3 * own..3 * own + 3);
        }
    }
}

/// Makes flat faces of the backs of tools that still show. If they are more than specks, it gives
/// a place on the largest instead.
pub(super) fn flatten_scars(mesh: &mut Mesh, roles: &mut [Role], size: f64) -> Option<DVec3> {
    let area = |triangle: &usize| triangle::area(mesh.corners(*triangle));
    let shown: Vec<usize> = (0..roles.len())
        .filter(|&triangle| roles[triangle] == Role::Back)
        .collect();
    if let Some(&largest) = shown.iter().max_by(|a, b| area(a).total_cmp(&area(b)))
        && shown.iter().map(area).sum::<f64>() > MAX_SCARS * size * size
    {
        return Some(mesh.corners(largest)[0]);
    }
    for triangle in shown {
        mesh.give_own_plane(triangle);
        roles[triangle] = Role::End;
    }
    None
}

/// A place where a blend shows the flat end of its tool.
pub(super) fn square_end(mesh: &Mesh, roles: &[Role]) -> Option<DVec3> {
    let is_end = |role: &Role| matches!(role, Role::End | Role::Partition | Role::Divider);
    roles
        .iter()
        .position(is_end)
        .map(|triangle| mesh.corners(triangle)[0])
}

/// A place where two blends trim each other on a wall or in a slot.
pub(super) fn crease(soup: &Soup, mesh: &Mesh, roles: &[Role]) -> Option<DVec3> {
    let twins = mesh.twins().ok()?;
    let mut seen = FxHashSet::default();
    (0..twins.len()).find_map(|half| {
        let pair = [half / 3, twins[half] as usize / 3];
        let [a, b] = pair.map(|triangle| mesh.face_of[triangle]);
        (a < b && pair.iter().all(|&triangle| roles[triangle] == Role::Core)).then_some(())?;
        (facing(mesh, pair[0], pair[1]) < (10.0 * SMOOTH).cos() && seen.insert((a, b)))
            .then_some(())?;
        let place = mesh.points[mesh.half_edge(half).0 as usize];
        let parents = [soup.parents.get(&a)?, soup.parents.get(&b)?];
        (soup.site.job.crossing(parents.map(Vec::as_slice), place) == Crossing::Crease)
            .then_some(place)
    })
}
