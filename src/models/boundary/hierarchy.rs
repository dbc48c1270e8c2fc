//! The upper levels of a solid's boundary: which shells make each body, and which loop of a face is the outer one.

use glam::DVec3;

use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::geom::triangle::doubled_area;

/// A connected piece of the boundary.
#[derive(Clone, Debug, Default)]
pub struct Shell {
    pub faces: Vec<FaceId>,
    /// Inside its facets; negative for a cavity.
    volume: f64,
    /// A point within one of its facets.
    witness: DVec3,
}

/// For each separate lump of material its shells: the outer one, then one for each cavity.
pub fn bodies(brep: &Brep) -> Vec<Vec<Shell>> {
    let numbered @ (shell_of, _) = &brep.shells();
    let mut shells: Vec<_> = brep
        .shell_volumes(numbered)
        .into_iter()
        .map(|volume| Shell {
            volume,
            ..Shell::default()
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
        shells[shell as usize].witness = brep.mesh().corners(triangle).iter().sum::<DVec3>() / 3.0;
    }
    let mut bodies: Vec<Vec<Shell>> = shells
        .iter()
        .map(|shell| Vec::from_iter((shell.volume > 0.0).then(|| shell.clone())))
        .collect();
    for cavity in shells.iter().filter(|shell| shell.volume <= 0.0) {
        // A ray from the cavity crosses the shells round it an odd number of times. The smallest is its body's.
        let hits = brep.hits(cavity.witness, DVec3::new(0.96, 0.168, 0.224));
        let mut crossed: Vec<usize> = hits
            .iter()
            .filter(|hit| hit.distance > 0.0)
            .map(|hit| shell_of_face(hit.face))
            .collect();
        crossed.sort_unstable();
        let around = crossed
            .chunk_by(|a, b| a == b)
            .filter(|run| run.len() % 2 == 1)
            .map(|run| run[0]);
        let holders = around.filter(|&shell| shells[shell].volume > -cavity.volume);
        if let Some(holder) = holders.min_by(|&a, &b| shells[a].volume.total_cmp(&shells[b].volume))
        {
            bodies[holder].push(cavity.clone());
        }
    }
    bodies.retain(|shells| !shells.is_empty());
    bodies
}

/// A face's loops, the one round the greatest area first, each as its edges with whether they run forward.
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
