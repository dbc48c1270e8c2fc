//! What is quicker on the spline of an edge than on any spline, because its parameter is close to
//! length and each of its pieces is nearly straight.

use glam::DVec3;

use crate::kernel::geom::arc_step;
use crate::kernel::geom::curve::Spline;
use crate::kernel::geom::curve::numeric::{between, locate};
use crate::kernel::geom::solve::Newton;
use crate::kernel::geom::tolerance::{COINCIDENT, NUDGE, ROUNDING};
use crate::kernel::geom::triangle::nearest_on_segment;

/// Past an end, a cubic this short is trusted for its own length again.
const OVERRUN: f64 = 1.0;

/// The point, and its first and second derivatives.
#[inline]
pub(super) fn derivatives(spline: &Spline, closed: bool, s: f64) -> [DVec3; 3] {
    let s = if closed {
        s.rem_euclid(spline.range()[1])
    } else {
        s
    };
    spline.derivatives(s, OVERRUN)
}

/// The parameter of the point nearest to `p`, which may lie past either end.
pub(super) fn nearest(spline: &Spline, closed: bool, p: DVec3) -> f64 {
    let (start, width) = nearest_chord(spline, p);
    let step = |s: f64| {
        let [point, velocity, bend] = derivatives(spline, closed, s);
        let speed = velocity.length_squared();
        let rate = (speed - (p - point).dot(bend)).max(0.05 * speed);
        let reach = if bend == DVec3::ZERO {
            f64::INFINITY
        } else {
            2.0 * width
        };
        Some(((p - point).dot(velocity) / rate).clamp(-reach, reach))
    };
    Newton::within(COINCIDENT * width)
        .at_most(12)
        .solve(start, step)
        .at
}

/// About the parameter at which the chords of the pieces come nearest to `p`, and that piece's
/// width.
fn nearest_chord(spline: &Spline, p: DVec3) -> (f64, f64) {
    let Spline { breaks, pieces } = spline;
    // The weights are all 1.
    let ends = |piece: usize| [0, 3].map(|control| pieces[piece][control].truncate());
    // A near point to start from lets the search skip most of the curve.
    let sparse = (0..pieces.len()).step_by(pieces.len().isqrt());
    let nearest_sparse = sparse.fold(f64::INFINITY, |least, piece| {
        least.min(ends(piece)[0].distance_squared(p))
    });
    let mut least = (1.0 + NUDGE) * nearest_sparse.sqrt() + ROUNDING;
    let (mut found, mut piece) = ((0.0, 0.0), 0);
    while piece < pieces.len() {
        let ([a, b], from, to) = (ends(piece), breaks[piece], breaks[piece + 1]);
        let foot = nearest_on_segment(a, b, p);
        let gap = foot.distance(p);
        if gap < least {
            (least, found) = (gap, (from + foot.distance(a), to - from));
        }
        // The curve cannot come nearer faster than its parameter grows.
        let clear = to + b.distance(p) - least;
        piece += 1;
        let mut leap = 1;
        while breaks.get(piece + leap).is_some_and(|&end| end < clear) {
            (piece, leap) = (piece + leap, 2 * leap);
        }
        let ahead = &breaks[piece + 1..breaks.len().min(piece + leap)];
        piece += ahead.partition_point(|&end| end < clear);
    }
    found
}

/// Parameters from the first to the last of `samples` whose chords stay within `tolerance`.
/// Chords get equal shares of the curve's need for them, which goes with the root of its curvature.
pub(super) fn even_cuts(
    samples: &[f64],
    tolerance: f64,
    derivatives: impl Fn(f64) -> [DVec3; 3],
) -> Vec<f64> {
    let (mut needs, mut total, mut middles) = (vec![0.0], 0.0, Vec::new());
    for pair in samples.windows(2) {
        let middle = pair[0].midpoint(pair[1]);
        let [point, _, bend] = derivatives(middle);
        let radius = 1.0 / bend.length().max(ROUNDING);
        // A chord may run on into a tighter bend than it was measured in.
        total += (pair[1] - pair[0]) / (radius * arc_step(radius, 0.85 * tolerance));
        needs.push(total);
        middles.push((middle, point));
    }
    let count = total.ceil().max(1.0) as usize;
    let mut ahead = vec![samples[samples.len() - 1]];
    for i in (1..count).rev() {
        let (sample, into) = locate(&needs, total * i as f64 / count as f64);
        ahead.push(between(samples[sample], samples[sample + 1], into));
    }

    // A long straight run needs nothing, yet is a lever for a bend at its end.
    let mut cuts = vec![samples[0]];
    while let Some(&to) = ahead.last() {
        let from = cuts[cuts.len() - 1];
        let [a, b] = [from, to].map(|end| derivatives(end)[0]);
        let first = middles.partition_point(|middle| middle.0 <= from);
        let within = middles[first..].iter().take_while(|middle| middle.0 < to);
        let sags = within.map(|&(at, p)| (at, nearest_on_segment(a, b, p).distance(p)));
        match sags.max_by(|x, y| x.1.total_cmp(&y.1)) {
            Some((at, sag)) if sag > tolerance => ahead.push(at),
            _ => cuts.extend(ahead.pop()),
        }
    }
    cuts
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn chords_keep_to_a_bend_after_a_straight_run() {
        const TOLERANCE: f64 = 0.01;
        let derivatives = |s: f64| {
            let (sin, cos) = (s - 20.0).max(0.0).sin_cos();
            let bend = dvec3(-sin, cos, 0.0) * f64::from(s > 20.0);
            [
                dvec3(s.min(20.0) + sin, 1.0 - cos, 0.0),
                dvec3(cos, sin, 0.0),
                bend,
            ]
        };
        let samples: Vec<f64> = (0..=2100).map(|i| f64::from(i) / 100.0).collect();
        for chord in even_cuts(&samples, TOLERANCE, derivatives).windows(2) {
            let [a, b] = [chord[0], chord[1]].map(|end| derivatives(end)[0]);
            for step in 0..200 {
                let p = derivatives(between(chord[0], chord[1], f64::from(step) / 200.0))[0];
                assert!(nearest_on_segment(a, b, p).distance(p) <= 1.05 * TOLERANCE);
            }
        }
    }
}
