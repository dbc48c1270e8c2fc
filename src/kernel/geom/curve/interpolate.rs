//! Curves that pass through given points: the parabola, the parabolic blending spline and the C2
//! cubic spline.

use glam::DVec3;

use super::spline::Spline;
use super::{Curve, need_points};
use crate::kernel::geom::Result;

/// Where a parabolic spline finds the helper point beyond each end.
#[derive(Debug, Clone, Copy)]
pub enum Ends {
    /// The end point is repeated.
    Free,
    /// The points wrap round.
    Closed,
    /// The helpers lie at `P[1] - first` and `P[n - 2] + last`.
    Tangents(DVec3, DVec3),
}

impl Curve {
    /// The quadratic through three points at t = 0, 1/2 and 1.
    pub fn parabola(a: DVec3, b: DVec3, c: DVec3) -> Result<Self> {
        Self::bezier(&[a, 2.0 * b - (a + c) / 2.0, c], None)
    }

    /// The C1 curve whose spans blend the two three-point parabolas that overlap on them.
    pub fn parabolic_spline(points: &[DVec3], ends: Ends) -> Result<Self> {
        let points = through_points(points, matches!(ends, Ends::Closed))?;
        let last = points.len() - 1;
        let (before, after) = match ends {
            Ends::Free => (points[0], points[last]),
            Ends::Closed => (points[last - 1], points[1]),
            Ends::Tangents(first, end) => (points[1] - first, points[last - 1] + end),
        };
        // The blend is the cubic whose slope at a point is half the step between that point's
        // neighbours.
        let padded = [&[before], &points[..], &[after]].concat();
        let slopes: Vec<DVec3> = padded
            .windows(3)
            .map(|three| (three[2] - three[0]) / 2.0)
            .collect();
        Self::from_spline(Spline::hermite(
            &points,
            &slopes,
            &unit_breaks(points.len()),
        ))
    }

    /// The C2 cubic through the points, without curvature at its ends unless it is closed.
    pub fn spline(points: &[DVec3], closed: bool) -> Result<Self> {
        let points = through_points(points, closed)?;
        let breaks = unit_breaks(points.len());
        Self::from_spline(if closed {
            periodic_spline(&points)
        } else {
            cubic_spline(&points, &breaks, RunOut::Straight)
        })
    }

    /// The open C2 cubic through the points, which leaves and arrives along these unit vectors. An
    /// end that has none has no curvature.
    pub fn spline_along(points: &[DVec3], tangents: [Option<DVec3>; 2]) -> Result<Self> {
        let points = through_points(points, false)?;
        let last = points.len() - 1;
        // Each piece takes one unit of the parameter, so its chord is its natural speed.
        let chords = [0, last - 1].map(|i| points[i].distance(points[i + 1]));
        let slopes = [0, 1].map(|end| tangents[end].map(|tangent| tangent * chords[end]));
        let breaks = unit_breaks(points.len());
        Self::from_spline(clamped_spline(&points, &breaks, RunOut::Straight, slopes))
    }
}

/// The points of a spline, with the first repeated at the end if it is closed.
fn through_points(points: &[DVec3], closed: bool) -> Result<Vec<DVec3>> {
    let repeated = closed && points.len() > 1 && points.first() == points.last();
    let mut points = points[..points.len() - usize::from(repeated)].to_vec();
    need_points(
        points.len(),
        if closed { 3 } else { 2 },
        if closed {
            "a closed spline"
        } else {
            "a spline"
        },
    )?;
    if closed {
        points.push(points[0]);
    }
    Ok(points)
}

fn unit_breaks(count: usize) -> Vec<f64> {
    (0..count).map(|i| i as f64).collect()
}

/// How a cubic spline ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RunOut {
    /// Without curvature.
    Straight,
    /// Its first and last span are parabolas, so that points of a parabola give that parabola. It
    /// needs three points.
    Parabolic,
}

/// The C2 cubic that is at `points[i]` for the parameter `breaks[i]`.
pub fn cubic_spline(points: &[DVec3], breaks: &[f64], run_out: RunOut) -> Spline {
    clamped_spline(points, breaks, run_out, [None; 2])
}

/// As [`cubic_spline`], with the velocity given at either end or at both.
fn clamped_spline(
    points: &[DVec3],
    breaks: &[f64],
    run_out: RunOut,
    clamps: [Option<DVec3>; 2],
) -> Spline {
    let count = points.len();
    // Each span ties the slopes at its two ends; the system is tridiagonal and solved by
    // elimination.
    let mut stiffness: Vec<f64> = breaks
        .windows(2)
        .map(|pair| 1.0 / (pair[1] - pair[0]))
        .collect();
    let (mut diagonal, mut slopes) = (vec![0.0; count], vec![DVec3::ZERO; count]);
    for (i, &k) in stiffness.iter().enumerate() {
        for end in [i, i + 1] {
            diagonal[end] += 2.0 * k;
            slopes[end] += 3.0 * k * k * (points[i + 1] - points[i]);
        }
    }
    if run_out == RunOut::Parabolic {
        for end in [0, count - 1] {
            (diagonal[end], slopes[end]) = (diagonal[end] / 2.0, slopes[end] * 2.0 / 3.0);
        }
    }
    // A given slope is no unknown: it moves to its neighbour's right-hand side.
    let ends = [(0, 1, 0), (count - 1, count - 2, count - 2)];
    for ((end, neighbour, span), clamp) in ends.into_iter().zip(clamps) {
        if let Some(slope) = clamp {
            slopes[neighbour] -= slope * std::mem::take(&mut stiffness[span]);
            (diagonal[end], slopes[end]) = (1.0, slope);
        }
    }
    for i in 1..count {
        let factor = stiffness[i - 1] / diagonal[i - 1];
        diagonal[i] -= factor * stiffness[i - 1];
        slopes[i] = slopes[i] - slopes[i - 1] * factor;
    }
    for i in (0..count).rev() {
        let pull = if i + 1 < count {
            slopes[i + 1] * stiffness[i]
        } else {
            DVec3::ZERO
        };
        slopes[i] = (slopes[i] - pull) / diagonal[i];
    }
    Spline::hermite(points, &slopes, breaks)
}

/// The closed C2 cubic through points whose last repeats the first.
fn periodic_spline(points: &[DVec3]) -> Spline {
    // A point's pull on a slope falls by 2 - sqrt(3) a step, so after 32 steps it is below
    // rounding.
    const REACH: usize = 32;
    let count = points.len() - 1;
    let slope = |i: usize| -> DVec3 {
        let pull = |k: usize| points[(i + k) % count] - points[(i + REACH * count - k) % count];
        (1..=REACH)
            .map(|k| pull(k) * -3.0 * (3f64.sqrt() - 2.0).powi(k as i32))
            .sum()
    };
    Spline::hermite(
        points,
        &(0..=count).map(slope).collect::<Vec<_>>(),
        &unit_breaks(count + 1),
    )
}
