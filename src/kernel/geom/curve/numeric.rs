//! Numerical tools for functions of one parameter: roots, chords and integrals.

use std::f64::consts::FRAC_PI_2;
use std::ops::{Add, Div, Mul};

use glam::{DVec2, DVec3};

use crate::kernel::geom::solve::root;
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE, ROUNDING};
use crate::kernel::geom::triangle::nearest_on_segment;

/// The unit vector at an angle in radians, exact at quarter turns so that extents are exact.
pub fn direction(angle: f64) -> DVec2 {
    let quarters = (angle / FRAC_PI_2).round();
    let rest = angle - quarters * FRAC_PI_2;
    let turned = if rest.abs() < 0.01 * ROUNDING * (1.0 + quarters.abs()) {
        DVec2::X
    } else {
        DVec2::from_angle(rest)
    };
    [turned, turned.perp(), -turned, -turned.perp()][(quarters as i64).rem_euclid(4) as usize]
}

/// The number that lies the share `t` of the way from `from` to `to`, exact at both ends.
pub fn between(from: f64, to: f64, t: f64) -> f64 {
    if t == 1.0 { to } else { from + (to - from) * t }
}

/// The ends of `count` equal steps from 0 to 1.
pub fn steps(count: usize) -> Vec<f64> {
    (0..=count).map(|i| i as f64 / count as f64).collect()
}

/// Splits each interval between rising `cuts` into as many equal parts as `parts` asks for it.
pub fn subdivide(cuts: &[f64], mut parts: impl FnMut(f64, f64) -> usize) -> Vec<f64> {
    let mut finer = cuts[..1].to_vec();
    for pair in cuts.windows(2) {
        let count = parts(pair[0], pair[1]).max(1);
        finer.extend((1..=count).map(|i| between(pair[0], pair[1], i as f64 / count as f64)));
    }
    finer
}

/// The interval between rising `breaks` that holds `t` (the first or last for a `t` outside), and
/// how far into it `t` lies.
#[inline]
pub fn locate(breaks: &[f64], t: f64) -> (usize, f64) {
    let index = breaks[1..breaks.len() - 1].partition_point(|&start| start <= t);
    (
        index,
        (t - breaks[index]) / (breaks[index + 1] - breaks[index]),
    )
}

/// The root of `f` between two parameters at which its signs differ.
pub fn bracketed_root(f: impl Fn(f64) -> f64, low: f64, high: f64) -> f64 {
    let (at_low, at_high) = (f(low), f(high));
    if at_low * at_high < 0.0 {
        root(f, (low, at_low), (high, at_high))
    } else if at_low.abs() <= at_high.abs() {
        low
    } else {
        high
    }
}

/// Where `f` changes sign between rising `samples`.
pub fn sign_changes(f: impl Fn(f64) -> f64, samples: &[f64]) -> Vec<f64> {
    let negative: Vec<bool> = samples.iter().map(|&t| f(t) < 0.0).collect();
    (1..samples.len())
        .filter(|&i| negative[i - 1] != negative[i])
        .map(|i| bracketed_root(&f, samples[i - 1], samples[i]))
        .collect()
}

/// Where a gap closes to within `slack`, by crossing zero or by touching it. `gap` gives its value
/// and its slope.
///
/// A stretch that stays within `slack` counts once. The caller checks the answers if the gap can
/// jump.
pub fn contacts(gap: impl Fn(f64) -> (f64, f64), samples: &[f64], slack: f64) -> Vec<f64> {
    let mut stops = sign_changes(|t| gap(t).1, samples);
    let mut found: Vec<f64> = stops
        .iter()
        .chain([&samples[0], &samples[samples.len() - 1]])
        .copied()
        .collect();
    found.retain(|&t| gap(t).0.abs() <= slack);
    stops.extend(samples);
    stops.sort_by(f64::total_cmp);
    // Touches come first, since the crossings beside one are rounding noise.
    found.extend(sign_changes(|t| gap(t).0, &stops));
    let mut kept: Vec<f64> = Vec::new();
    for t in found {
        let joined = |other: &f64| {
            [0.31, 0.5, 0.77]
                .iter()
                .all(|&k| gap(between(t, *other, k)).0.abs() <= slack)
        };
        if !kept.iter().any(joined) {
            kept.push(t);
        }
    }
    kept.sort_by(f64::total_cmp);
    kept
}

/// The distance from a point to the straight segment between two others.
pub fn chord_distance(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    point.distance(nearest_on_segment(from, to, point))
}

/// How far a curve strays from its chord between two parameters.
pub fn sag(point: impl Fn(f64) -> DVec3, from: f64, to: f64) -> f64 {
    let (start, end) = (point(from), point(to));
    [0.25, 0.5, 0.75]
        .iter()
        .map(|&k| chord_distance(point(between(from, to, k)), start, end))
        .fold(0.0, f64::max)
}

/// Adds cuts until `error` is within `tolerance` between every two neighbours.
///
/// The error is expected to fall with the square of the step; the cuts are then close to the
/// fewest.
pub fn refine(cuts: &[f64], tolerance: f64, error: &impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let mut done = cuts[..1].to_vec();
    for pair in cuts.windows(2) {
        refine_interval(pair[0], pair[1], tolerance, error, &mut done);
    }
    done
}

fn refine_interval(
    from: f64,
    to: f64,
    tolerance: f64,
    error: &impl Fn(f64, f64) -> f64,
    done: &mut Vec<f64>,
) {
    let excess = error(from, to) / tolerance;
    if excess <= 1.0 || excess.is_nan() || to - from < NEGLIGIBLE {
        return done.push(to);
    }
    // Each part gets an equal share of the square root of the error.
    let probes = subdivide(&[from, to], |_, _| (excess.sqrt() as usize).clamp(2, 16));
    let mut shares = vec![0.0];
    for pair in probes.windows(2) {
        shares.push(
            shares[shares.len() - 1] + (error(pair[0], pair[1]) / tolerance).sqrt().max(0.05),
        );
    }
    let total = shares[shares.len() - 1];
    let count = (1.04 * total).ceil().clamp(2.0, 4096.0) as usize;
    let mut last = from;
    for i in 1..=count {
        let (index, into) = locate(&shares, total * i as f64 / count as f64);
        let next = if i == count {
            to
        } else {
            between(probes[index], probes[index + 1], into)
        };
        refine_interval(last, next, tolerance, error, done);
        last = next;
    }
}

/// Five-point Gauss quadrature, exact for polynomials up to degree nine.
pub fn gauss<T>(f: &impl Fn(f64) -> T, from: f64, to: f64) -> T
where
    T: Add<Output = T> + Mul<f64, Output = T> + Div<f64, Output = T>,
{
    const NODES: [(f64, f64); 2] = [
        (0.538_469_310_105_683_1, 0.478_628_670_499_366_5),
        (0.906_179_845_938_664, 0.236_926_885_056_189_1),
    ];
    let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
    let [inner, outer] =
        NODES.map(|(x, weight)| (f(middle - half * x) + f(middle + half * x)) * weight);
    (inner + outer + f(middle) * 128.0 / 225.0) * half
}

/// The integral of a function that is smooth between `breaks`, to about twelve digits.
pub fn integrate(f: impl Fn(f64) -> f64, breaks: &[f64]) -> f64 {
    fn adapt(
        f: &impl Fn(f64) -> f64,
        from: f64,
        to: f64,
        whole: f64,
        slack: f64,
        depth: u32,
    ) -> f64 {
        let middle = (from + to) / 2.0;
        let (left, right) = (gauss(f, from, middle), gauss(f, middle, to));
        if depth == 0 || (left + right - whole).abs() <= slack {
            return left + right;
        }
        adapt(f, from, middle, left, slack, depth - 1)
            + adapt(f, middle, to, right, slack, depth - 1)
    }
    let scale: f64 = breaks
        .windows(2)
        .map(|pair| gauss(&|t| f(t).abs(), pair[0], pair[1]))
        .sum();
    // An integrand that is all rounding noise must not be chased.
    let slack = 0.1 * ROUNDING * scale.max(NUDGE);
    breaks
        .windows(2)
        .map(|pair| adapt(&f, pair[0], pair[1], gauss(&f, pair[0], pair[1]), slack, 16))
        .sum()
}
