//! Cuts that are close together where a curve bends, and far apart where it does not.

use glam::DVec3;

use crate::kernel::geom::curve::numeric::{between, locate, subdivide};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE, TINY};
use crate::kernel::geom::{MAX_TRIANGLES, arc_step};

/// A whole curve is sampled in at least this many steps.
const FEWEST_SAMPLES: usize = 16;

/// Parameters close enough to show how polynomial pieces bend, with `order` control points each.
pub fn dense_samples(breaks: &[f64], order: usize) -> Vec<f64> {
    // A piece of high degree may wind a full turn.
    let each = order + order.saturating_sub(4);
    subdivide(breaks, |_, _| {
        each.max(FEWEST_SAMPLES.div_ceil(breaks.len() - 1))
    })
}

/// For each step between dense points of a smooth curve, what share of a chord it takes to stay
/// within `tolerance`.
pub fn chord_needs(points: &[DVec3], tolerance: f64) -> Vec<f64> {
    let steps: Vec<DVec3> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let least = NEGLIGIBLE * steps.iter().map(|step| step.length()).sum::<f64>();
    let curvature_between = |pair: &[DVec3]| {
        let [a, b] = [pair[0].length(), pair[1].length()];
        let turn = pair[0].cross(pair[1]).length().atan2(pair[0].dot(pair[1]));
        if a.min(b) > least {
            2.0 * turn / (a + b)
        } else {
            0.0
        }
    };
    let curvatures: Vec<f64> = steps.windows(2).map(curvature_between).collect();
    let need = |(i, step): (usize, &DVec3)| {
        let beside = &curvatures[i.saturating_sub(1)..curvatures.len().min(i + 1)];
        let curvature = beside.iter().sum::<f64>() / beside.len().max(1) as f64 + TINY;
        step.length() * curvature / arc_step(curvature.recip(), tolerance)
    };
    steps.iter().enumerate().map(need).collect()
}

/// Parameters from the first to the last of `samples` that share the `needs` between them evenly.
pub fn graded_cuts(samples: &[f64], needs: &[f64]) -> Vec<f64> {
    let mut totals = vec![0.0];
    for need in needs {
        totals.push(totals[totals.len() - 1] + need.max(NUDGE));
    }
    let total = totals[needs.len()];
    let count = (total.ceil() as usize).clamp(1, MAX_TRIANGLES / 100);
    let inner = (1..count).map(|i| {
        let (step, into) = locate(&totals, total * i as f64 / count as f64);
        between(samples[step], samples[step + 1], into)
    });
    let (first, last) = (samples[0], samples[needs.len()]);
    [first].into_iter().chain(inner).chain([last]).collect()
}

/// How many cells a stretch of a surface needs along which the normal turns by an angle. The
/// stretch may be straight, but a twisted cell still bulges from its triangles.
pub fn twist_needs(angle: f64, length: f64, tolerance: f64) -> f64 {
    (angle * length / (8.0 * tolerance)).sqrt()
}
