//! Finds the patches that face down too steeply to print on thin air.

use glam::DVec3;

use super::Problem;
use crate::kernel::brep::Brep;
use crate::kernel::geom::triangle::{self, doubled_area};

/// What lies this close to the bed, in mm, is in the first layer and rests on it.
const FIRST_LAYER: f64 = 0.2;
/// A smaller patch, in mm², holds on to its surroundings.
const LEAST_AREA: f64 = 1.0;
/// In degrees, so that the facets of a cone at just the limit pass.
const LEEWAY: f64 = 0.75;

pub fn steeper_than(brep: &Brep, limit: f64) -> Vec<Problem> {
    let mesh = brep.mesh();
    let first_layer = brep.bounds().lo.z + FIRST_LAYER;
    let hangs = |triangle| {
        let corners = mesh.corners(triangle);
        lean(corners) > limit + LEEWAY && triangle::centroid(corners).z > first_layer
    };
    let mut waiting: Vec<bool> = (0..mesh.triangles.len()).map(hangs).collect();
    let mut overhangs = Vec::new();
    for first in 0..waiting.len() {
        let patch = take_patch(brep, first, &mut waiting);
        let area: f64 = patch.iter().copied().map(triangle::area).sum();
        if area >= LEAST_AREA {
            let degrees = patch.iter().copied().map(lean).fold(0.0, f64::max);
            let at = place_on(&patch, area);
            overhangs.push((area, Problem::Overhang { at, area, degrees }));
        }
    }
    overhangs.sort_by(|a, b| b.0.total_cmp(&a.0));
    overhangs.into_iter().map(|(_, problem)| problem).collect()
}

/// The waiting triangles that hang together with `first`, which then wait no more.
fn take_patch(brep: &Brep, first: usize, waiting: &mut [bool]) -> Vec<[DVec3; 3]> {
    let (mut patch, mut open) = (Vec::new(), vec![first]);
    while let Some(triangle) = open.pop() {
        if std::mem::take(&mut waiting[triangle]) {
            patch.push(brep.mesh().corners(triangle));
            let twins = &brep.twins()[3 * triangle..][..3];
            open.extend(twins.iter().map(|&twin| twin as usize / 3));
        }
    }
    patch
}

/// The centre of a ring is not on it, so the place is the nearest middle of a triangle.
fn place_on(patch: &[[DVec3; 3]], area: f64) -> DVec3 {
    let moment = |&corners: &[DVec3; 3]| triangle::centroid(corners) * triangle::area(corners);
    let center = patch.iter().map(moment).sum::<DVec3>() / area;
    let middles = patch.iter().copied().map(triangle::centroid);
    let nearest = middles.min_by(|a, b| a.distance(center).total_cmp(&b.distance(center)));
    nearest.unwrap_or(center)
}

/// In degrees from upright, and positive where the triangle faces down.
fn lean(corners: [DVec3; 3]) -> f64 {
    let sine = -doubled_area(corners).normalize_or_zero().z;
    sine.min(1.0).asin().to_degrees()
}
