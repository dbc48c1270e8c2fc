//! The cubic through knots with unit tangents, by which an edge of no closed form is followed.

use glam::DVec3;

use super::CurvePoint;
use super::triangle::nearest_on_segment;

/// With this length between two knots, the cubic is the best one for an arc of a circle.
pub(super) fn span_length(a: CurvePoint, b: CurvePoint) -> f64 {
    a.point.distance(b.point) * 2.0 / (1.0 + (a.tangent + b.tangent).length() / 2.0)
}

/// Points the tangents along the row of knots, and takes the unknown ones from their neighbours.
pub(super) fn aim_tangents(knots: &mut [CurvePoint], unknown: &[bool]) {
    let last = knots.len() - 1;
    for i in 0..=last {
        let (back, on) = (
            knots[i].point - knots[i.saturating_sub(1)].point,
            knots[(i + 1).min(last)].point - knots[i].point,
        );
        let weighted = back * on.length_squared() + on * back.length_squared();
        let way = weighted
            .try_normalize()
            .unwrap_or((back + on).normalize_or(DVec3::X));
        knots[i].tangent = if unknown[i] {
            way
        } else {
            knots[i].tangent * knots[i].tangent.dot(way).signum()
        };
    }
    for (end, inner) in [(0, 1), (last, last - 1)]
        .into_iter()
        .filter(|&(end, _)| unknown[end])
    {
        let chord = knots[end].tangent;
        knots[end].tangent = chord * (2.0 * chord.dot(knots[inner].tangent)) - knots[inner].tangent;
    }
}

pub(super) fn spline_derivatives(knots: &[(f64, CurvePoint)], closed: bool, s: f64) -> [DVec3; 3] {
    let total = knots[knots.len() - 1].0;
    let s = if closed { s.rem_euclid(total) } else { s };
    let k = knots
        .partition_point(|knot| knot.0 <= s)
        .clamp(1, knots.len() - 1);
    let ((s0, a), (s1, b)) = (knots[k - 1], knots[k]);
    let h = s1 - s0;
    // Past an end the cubic is trusted for one more span; from there the curve runs straight.
    let x = (s - s0).clamp(-h, 2.0 * h);
    let slope = (b.point - a.point) / h;
    let (second, third) = (
        (3.0 * slope - 2.0 * a.tangent - b.tangent) / h,
        (a.tangent + b.tangent - 2.0 * slope) / (h * h),
    );
    let velocity = a.tangent + (2.0 * second + 3.0 * third * x) * x;
    let bend = if x == s - s0 {
        2.0 * second + 6.0 * third * x
    } else {
        DVec3::ZERO
    };
    [
        a.point + (a.tangent + (second + third * x) * x) * x + velocity * (s - s0 - x),
        velocity,
        bend,
    ]
}

pub(super) fn spline_nearest(knots: &[(f64, CurvePoint)], closed: bool, p: DVec3) -> f64 {
    // A near knot to start from lets the search skip most of the curve.
    let sparse = knots
        .iter()
        .step_by(knots.len().isqrt())
        .map(|knot| knot.1.point.distance_squared(p));
    let (mut least, mut s, mut width) = (
        1.000_001 * sparse.fold(f64::INFINITY, f64::min).sqrt() + 1e-12,
        0.0,
        0.0,
    );
    let mut k = 0;
    while k + 1 < knots.len() {
        let ((s0, a), (s1, b)) = (knots[k], knots[k + 1]);
        let foot = nearest_on_segment(a.point, b.point, p);
        let gap = foot.distance(p);
        if gap < least {
            (least, s, width) = (gap, s0 + foot.distance(a.point), s1 - s0);
        }
        // The curve cannot come nearer faster than its parameter grows.
        let clear = s1 + b.point.distance(p) - least;
        k += 1;
        while k + 1 < knots.len() && knots[k + 1].0 < clear {
            k += 1;
        }
    }
    for _ in 0..12 {
        let [point, velocity, bend] = spline_derivatives(knots, closed, s);
        let rate =
            (velocity.dot(velocity) - (p - point).dot(bend)).max(0.05 * velocity.dot(velocity));
        let reach = if bend == DVec3::ZERO {
            f64::INFINITY
        } else {
            2.0 * width
        };
        let step = (p - point).dot(velocity) / rate;
        if !step.is_finite() {
            break;
        }
        s += step.clamp(-reach, reach);
        if step.abs() < 1e-7 * width {
            break;
        }
    }
    s
}
