//! The mesh has settled which faces meet where. This solves those edges on the exact surfaces and
//! meshes the faces anew, which takes away lips and ledges.
//!
//! Where two blends all but coincide, their facets weave, and leave faces that the exact shape does
//! not have. Those are given to their neighbours. If the edges still bound no faces, the mesh
//! stays, with its points moved on to their surfaces: it is within the tolerance either way.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::site::Site;
use crate::kernel::boolean::without_slivers;
use crate::kernel::brep::{Brep, EdgeId, FaceId, IdVec, Mesh, snap_to_surfaces};
use crate::kernel::geom::tolerance::{APART, WELD};
use crate::kernel::geom::{Result, triangle};
use crate::kernel::tessellate::Wireframe;
use crate::kernel::tessellate::network::Network;
use crate::kernel::tessellate::touches::join_touches;

/// In slacks, the width of what the lifts from flat faces leave.
const HAIR_WIDTH: f64 = 6.0;
/// In mesh tolerances, how far on average the faces may move as they become exact.
const MAX_DRIFT: f64 = 3.0;
/// In mesh tolerances, how far a lifted or sunk point lies from where it belongs, at most.
const MAX_SHIFT: f64 = 4.0;
/// In mesh tolerances, the distance within which vertices are made one if they cannot be apart.
const LOOSE_WELD: f64 = 0.5;
/// Debris can hide other debris, but seldom this deep.
const MAX_ROUNDS: usize = 6;

pub(super) fn finished(site: &Site, mesh: &Mesh) -> Result<Brep> {
    let (slack, tolerance) = (site.brep.slack(), site.brep.tolerance());
    let bits = |p: &DVec3| p.to_array().map(f64::to_bits);
    let old: FxHashSet<_> = site.brep.mesh().points.iter().map(bits).collect();
    let changed = |brep: &Brep| -> IdVec<FaceId, bool> {
        let has_moved = |face| brep.points_of(face).any(|p| !old.contains(&bits(&p)));
        brep.face_ids().map(has_moved).collect()
    };
    let mut rough = Brep::new(without_slivers(mesh, HAIR_WIDTH * slack)?, tolerance)?;

    for _ in 0..MAX_ROUNDS {
        match without_debris(&rough, &changed(&rough)) {
            Some(mesh) => rough = Brep::new(mesh, tolerance)?,
            None => break,
        }
    }
    let changed = changed(&rough);
    for close in [site.job.close, LOOSE_WELD * tolerance] {
        site.job.context.check_cancelled()?;
        if let Some(exact) = remeshed(site, &rough, &changed, close) {
            return Ok(exact);
        }
    }

    let mut mesh = rough.mesh().clone();
    snap_to_surfaces(&mut mesh, &changed.into_vec(), MAX_SHIFT * tolerance);
    Brep::new(without_slivers(&mesh, WELD * slack)?, tolerance)
}

fn area_of(brep: &Brep, face: FaceId) -> f64 {
    let area = |triangle| triangle::area(brep.mesh().corners(triangle));
    brep.triangles_of(face).map(area).sum()
}

fn length_of(brep: &Brep, edge: EdgeId) -> f64 {
    let line = brep.polyline(edge);
    line.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// Vertices closer than `close` become one.
fn remeshed(site: &Site, rough: &Brep, changed: &IdVec<FaceId, bool>, close: f64) -> Option<Brep> {
    let is_renewed = |face: &FaceId| changed[*face] && rough.surface(*face).can_be_meshed();
    let is_new = |id: &EdgeId| rough.topology().edges[*id].faces.iter().all(is_renewed);
    let new: Vec<EdgeId> = rough.edge_ids().filter(is_new).collect();
    let is_found = |&id: &EdgeId| gap_to_faces(rough, id) <= rough.tolerance();
    new.par_iter().all(is_found).then_some(())?;

    let mut network = Network::new(Wireframe::of(rough), close);
    for (id, edge) in rough.topology().edges.entries() {
        if is_new(&id) {
            network.add_once(edge.faces, rough.geometry(id).curve.clone());
        } else {
            network.keep(id);
        }
    }
    network.open_ends().is_empty().then_some(())?;
    let mut frame = network.into_frame();
    if close > site.job.close {
        join_touches(&mut frame, site.job.close);
    }
    let (brep, sources) = frame.into_brep(site.job.context).ok()?;
    let faces = rough.face_ids().filter(|&face| changed[face]);
    let area: f64 = faces.map(|face| area_of(rough, face)).sum();
    let drift = (brep.mesh().signed_volume() - rough.mesh().signed_volume()).abs();
    let is_sound = drift <= MAX_DRIFT * rough.tolerance() * area
        && brep.self_crossing(|face| changed[sources[face]]).is_none();
    is_sound.then_some(brep)
}

/// The farthest that samples of an edge's curve lie from the surfaces of its faces.
fn gap_to_faces(brep: &Brep, edge: EdgeId) -> f64 {
    let curve = &brep.geometry(edge).curve;
    let mut widest: f64 = 0.0;
    for share in [0.1, 0.3, 0.5, 0.7, 0.9] {
        let p = curve.point(share * curve.span());
        for face in brep.topology().edges[edge].faces {
            widest = widest.max(brep.surface(face).distance(p).abs());
        }
    }
    widest
}

/// Whether the exact surfaces have an edge about where the mesh has this one.
fn is_sound(brep: &Brep, edge: EdgeId) -> bool {
    let (exact, meshed) = (brep.geometry(edge).curve.span(), length_of(brep, edge));
    let is_ring = brep.topology().edges[edge].ends.is_none();
    gap_to_faces(brep, edge) <= APART * brep.slack()
        && exact <= 1.5 * meshed + APART * brep.tolerance()
        && (!is_ring || exact >= meshed / 2.0)
}

/// With each face that has an unsound edge given to a larger neighbour, if it lies on that one.
fn without_debris(brep: &Brep, changed: &IdVec<FaceId, bool>) -> Option<Mesh> {
    let (topology, tolerance) = (brep.topology(), brep.tolerance());
    let areas: IdVec<FaceId, f64> = brep.face_ids().map(|face| area_of(brep, face)).collect();
    let heir_of = |face: FaceId| {
        let (edges, own) = (&topology.face_edges[face], brep.surface(face));
        let perimeter: f64 = edges.iter().map(|&edge| length_of(brep, edge)).sum();
        let is_narrow = areas[face] <= tolerance * perimeter;
        let reach = if is_narrow {
            MAX_SHIFT * tolerance
        } else {
            tolerance
        };
        let gap = |other: FaceId| {
            // The corners of a flat disc all lie on the face round it, but its inside does not.
            let middles = brep
                .triangles_of(face)
                .map(|triangle| triangle::centroid(brep.mesh().corners(triangle)));
            let mut gaps = middles
                .chain(brep.points_of(face))
                .map(|p| brep.surface(other).distance(own.nearest(p)).abs());
            gaps.try_fold(0.0f64, |most, gap| (gap <= reach).then_some(most.max(gap)))
        };
        let neighbours = edges
            .iter()
            .map(|&edge| topology.edges[edge].other_face(face));
        let larger = neighbours.filter(|&other| {
            (areas[other], other) > (areas[face], face) && brep.surface(other).is_exact()
        });
        let (_, heir) = larger
            .filter_map(|other| Some((gap(other)?, other)))
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        let is_island = edges
            .iter()
            .all(|&edge| topology.edges[edge].other_face(face) == heir);
        (is_island || !edges.iter().all(|&edge| is_sound(brep, edge))).then_some(heir)
    };
    let heirs: IdVec<FaceId, Option<FaceId>> = brep
        .face_ids()
        .map(|face| changed[face].then(|| heir_of(face))?)
        .collect();
    heirs.iter().flatten().next()?;
    let mut mesh = brep.mesh().clone();
    for face in &mut mesh.face_of {
        while let Some(heir) = heirs[FaceId::from(*face)] {
            *face = heir.into();
        }
    }
    Some(mesh)
}
