//! Random midpoint displacement of a polyline. A line that does not cross itself never comes to.
//!
//! The method is that of Fournier, Fussell and Carpenter, "Computer Rendering of Stochastic Models"
//! (1982). To it is added a check at each level: a displacement that makes a crossing is halved,
//! and at last undone.

use glam::DVec3;
use rayon::prelude::*;

use super::{MAX_SEGMENTS, check_level, wobble};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Bvh, Result};

/// How often a displacement is halved before it is given up.
const HALVINGS: usize = 4;

/// Halves every segment `level` times, moving each midpoint sideways in XY by up to `roughness`
/// times half its length. A higher level with the same seed adds detail to the same coast.
pub fn coastline(
    points: &[DVec3],
    level: usize,
    roughness: f64,
    seed: u64,
    context: &BuildContext,
) -> Result<Vec<DVec3>> {
    let mut points = points.to_vec();
    points.dedup();
    check_level(level, "segments", MAX_SEGMENTS, |level| {
        (points.len().max(2) - 1) as f64 * level.exp2()
    })?;
    let mut random = fastrand::Rng::with_seed(seed);
    for _ in 0..if points.len() < 2 { 0 } else { level } {
        context.check_cancelled()?;
        let mut shifts: Vec<f64> = points
            .windows(2)
            .map(|_| wobble(&mut random) * roughness / 2.0)
            .collect();
        let mut next = displaced(&points, &shifts);
        for round in 0.. {
            let mut culprits = crossed(&next);
            culprits.retain(|&parent| shifts[parent] != 0.0);
            if culprits.is_empty() {
                break;
            }
            let factor = if round < HALVINGS { 0.5 } else { 0.0 };
            for parent in culprits {
                shifts[parent] *= factor;
            }
            next = displaced(&points, &shifts);
        }
        points = next;
    }
    Ok(points)
}

fn displaced(points: &[DVec3], shifts: &[f64]) -> Vec<DVec3> {
    let halves = points.windows(2).zip(shifts).flat_map(|(ends, shift)| {
        [
            ends[0].midpoint(ends[1]) + DVec3::Z.cross(ends[1] - ends[0]) * *shift,
            ends[1],
        ]
    });
    points[..1].iter().copied().chain(halves).collect()
}

/// The segments of the level before whose halves cross another, seen from above.
fn crossed(points: &[DVec3]) -> Vec<usize> {
    let flat = |segment: usize| [points[segment].with_z(0.0), points[segment + 1].with_z(0.0)];
    let straddles = |[a, b]: [DVec3; 2], [c, d]: [DVec3; 2]| {
        (b - a).cross(c - a).z * (b - a).cross(d - a).z < 0.0
    };
    let index = Bvh::new((0..points.len() - 1).map(|segment| Bounds::of(flat(segment))));
    let is_crossed = |segment: usize| {
        let own = flat(segment);
        let near = index.overlapping(&Bounds::of(own));
        near.into_iter()
            .map(flat)
            .any(|other| straddles(own, other) && straddles(other, own))
    };
    (0..points.len() / 2)
        .into_par_iter()
        .filter(|parent| is_crossed(2 * parent) || is_crossed(2 * parent + 1))
        .collect()
}
