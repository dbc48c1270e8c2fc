//! Finds the patches that face down too steeply to print on thin air.

use glam::DVec3;

use super::Problem;
use crate::kernel::brep::Brep;
use crate::kernel::geom::triangle::doubled_area;

/// What lies this close to the bed, in mm, is in the first layer and rests on it.
const FIRST_LAYER: f64 = 0.2;
/// A smaller patch, in mm², holds on to its surroundings.
const LEAST_AREA: f64 = 1.0;
/// In degrees, so that the facets of a cone at just the limit pass.
const LEEWAY: f64 = 0.75;

pub fn steeper_than(brep: &Brep, limit: f64) -> Vec<Problem> {
    let mesh = brep.mesh();
    let lean = |triangle| {
        (-doubled_area(mesh.corners(triangle)).normalize_or_zero().z)
            .min(1.0)
            .asin()
            .to_degrees()
    };
    let middle = |triangle| mesh.corners(triangle).iter().sum::<DVec3>() / 3.0;
    let area = |triangle| doubled_area(mesh.corners(triangle)).length() / 2.0;
    let hangs = |triangle| {
        lean(triangle) > limit + LEEWAY && middle(triangle).z > brep.bounds().lo.z + FIRST_LAYER
    };
    let mut waiting: Vec<bool> = (0..mesh.triangles.len()).map(hangs).collect();
    let mut patches = Vec::new();
    for first in 0..waiting.len() {
        let (mut patch, mut open) = (Vec::new(), vec![first]);
        while let Some(triangle) = open.pop() {
            if std::mem::take(&mut waiting[triangle]) {
                patch.push(triangle);
                open.extend(
                    brep.twins()[3 * triangle..][..3]
                        .iter()
                        .map(|&twin| twin as usize / 3),
                );
            }
        }
        let total: f64 = patch.iter().map(|&triangle| area(triangle)).sum();
        if total >= LEAST_AREA {
            // The centre of a ring is not on it, so the place is the nearest middle of a triangle.
            let center = patch
                .iter()
                .map(|&triangle| middle(triangle) * area(triangle))
                .sum::<DVec3>()
                / total;
            let middles = patch.iter().map(|&triangle| middle(triangle));
            let at = middles
                .min_by(|a, b| a.distance(center).total_cmp(&b.distance(center)))
                .unwrap_or(center);
            patches.push((
                total,
                at,
                patch
                    .iter()
                    .map(|&triangle| lean(triangle))
                    .fold(0.0, f64::max),
            ));
        }
    }
    patches.sort_by(|a, b| b.0.total_cmp(&a.0));
    patches
        .into_iter()
        .map(|(area, at, degrees)| Problem::Overhang { at, area, degrees })
        .collect()
}
