//! The upper levels of a solid's boundary: which shells make each body, and which loop of a face is
//! the outer one.

use glam::DVec3;

use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::geom::tolerance::{NUDGE, ROUNDING};
use crate::kernel::geom::triangle::{self, doubled_area};

/// A unit direction that the edges of a part are unlikely to follow.
const ASKEW: DVec3 = DVec3::new(0.96, 0.168, 0.224);

/// A connected piece of the boundary.
#[derive(Clone, Debug, Default)]
pub struct BodyShell {
    pub faces: Vec<FaceId>,
    /// Inside its facets; negative for a cavity.
    volume: f64,
    /// A point within one of its facets.
    witness: DVec3,
}

/// A point of a solid, with those coordinates made round that are so but for rounding errors.
pub fn without_noise(point: DVec3, brep: &Brep) -> DVec3 {
    let noise = ROUNDING * brep.bounds().size().max_element();
    // Steps so far apart that a number is hardly ever this near to one by chance.
    let per_step = 10f64.powf((NUDGE / noise).log10().floor());
    let round = (point * per_step).round() / per_step + 0.0;
    DVec3::select(
        (round - point).abs().cmple(DVec3::splat(noise)),
        round,
        point,
    )
}

/// For each separate lump of material its shells: the outer one, then one for each cavity.
pub fn bodies(brep: &Brep) -> Vec<Vec<BodyShell>> {
    let numbered @ (shell_of, _) = &brep.shells();
    let mut shells: Vec<_> = brep
        .shell_volumes(numbered)
        .into_iter()
        .map(|volume| BodyShell {
            volume,
            ..BodyShell::default()
        })
        .collect();
    let shell_of_face = |face: FaceId| {
        brep.triangles_of(face)
            .next()
            .map_or(0, |triangle| shell_of[triangle] as usize)
    };
    brep.face_ids()
        .for_each(|face| shells[shell_of_face(face)].faces.push(face));
    for (triangle, &shell) in shell_of.iter().enumerate() {
        shells[shell as usize].witness = triangle::centroid(brep.mesh().corners(triangle));
    }
    let mut bodies = vec![Vec::new(); shells.len()];
    for (body, shell) in bodies.iter_mut().zip(&shells) {
        if shell.volume > 0.0 {
            body.push(shell.clone());
        }
    }
    for cavity in shells.iter().filter(|shell| shell.volume <= 0.0) {
        let hits = brep.hits(cavity.witness, ASKEW);
        let ahead = hits.iter().filter(|hit| hit.distance > 0.0);
        let crossed = ahead.map(|hit| shell_of_face(hit.face)).collect();
        if let Some(holder) = holder_of(cavity, crossed, &shells) {
            bodies[holder].push(cavity.clone());
        }
    }
    bodies.retain(|shells| !shells.is_empty());
    bodies
}

/// A ray from a cavity has `crossed` each shell round it an odd number of times. The smallest of
/// those is its body's.
fn holder_of(cavity: &BodyShell, mut crossed: Vec<usize>, shells: &[BodyShell]) -> Option<usize> {
    crossed.sort_unstable();
    let runs = crossed.chunk_by(|a, b| a == b);
    let around = runs.filter(|run| run.len() % 2 == 1).map(|run| run[0]);
    let holders = around.filter(|&shell| shells[shell].volume > -cavity.volume);
    holders.min_by(|&a, &b| shells[a].volume.total_cmp(&shells[b].volume))
}

/// A face's loops, the one round the greatest area first, each as its edges with whether they run
/// forward.
pub fn loops_of(brep: &Brep, face: FaceId) -> Vec<Vec<(EdgeId, bool)>> {
    let origin = brep.points_of(face).next().unwrap_or_default();
    let swept = |&(edge, is_forward): &(EdgeId, bool)| {
        let area: DVec3 = brep
            .polyline(edge)
            .windows(2)
            .map(|pair| doubled_area([origin, pair[0], pair[1]]))
            .sum();
        if is_forward { area } else { -area }
    };
    let mut loops = brep.topology().loops(face);
    loops.sort_by_cached_key(|edges| {
        std::cmp::Reverse(edges.iter().map(swept).sum::<DVec3>().length().to_bits())
    });
    loops
}
