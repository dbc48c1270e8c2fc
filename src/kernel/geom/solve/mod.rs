//! Where surfaces and curves meet, by Newton's method, and roots along a line.

mod newton;

use glam::{DMat2, DMat3, DVec2, DVec3};
pub use newton::Newton;

use super::tolerance::{
    COINCIDENT, CONVERGED, CURVATURE_STEP, NEGLIGIBLE, NUDGE, PARALLEL, ROUNDING, TANGENT, TINY,
};
use super::{EdgeCurve, Probe, Surface};

/// The shortest step that zeroes the distances of some probes, as far as their normals tell.
/// A probe whose normal is within `slight` radians of depending on those before it is passed over.
pub fn correction(probes: impl IntoIterator<Item = Probe>, slight: f64) -> DVec3 {
    // Gram-Schmidt: each probe moves the point only in a direction that the earlier left free.
    let (mut step, mut fixed, mut count) = (DVec3::ZERO, [DVec3::ZERO; 3], 0);
    for probe in probes {
        let free = fixed[..count]
            .iter()
            .fold(probe.normal, |v, &axis| v.reject_from_normalized(axis));
        let length = free.length();
        if count < 3 && length > slight {
            step -= free * ((probe.distance + probe.normal.dot(step)) / (length * length));
            fixed[count] = free / length;
            count += 1;
        }
    }
    step
}

/// The multiples of `a` and `b` whose sum comes nearest to `target`, even if one of them is zero.
pub fn least_squares(a: DVec3, b: DVec3, target: DVec3) -> DVec2 {
    let damping = 0.01 * ROUNDING * (a.dot(a) + b.dot(b)) + TINY;
    let gram =
        DMat2::from_cols_array(&[a.dot(a) + damping, a.dot(b), a.dot(b), b.dot(b) + damping]);
    gram.inverse() * DVec2::new(a.dot(target), b.dot(target))
}

/// The point near `start` at which the distances of all the probes vanish.
pub fn settle<const N: usize>(start: DVec3, probes: impl Fn(DVec3) -> [Probe; N]) -> Option<DVec3> {
    let size = 1.0 + start.abs().max_element();
    let precision = CONVERGED * size;
    let mut worst = f64::INFINITY;
    let step = |p: DVec3| {
        let found = probes(p);
        worst = found
            .iter()
            .fold(0.0, |worst: f64, probe| worst.max(probe.distance.abs()));
        Some(if worst <= precision {
            DVec3::ZERO
        } else {
            correction(found, PARALLEL)
        })
    };
    let end = Newton::within(precision).solve(start, step).converged()?;
    // The steps also die away between surfaces that are parallel and apart.
    (worst <= COINCIDENT * size).then_some(end)
}

/// The plane through `origin` square to the unit vector `normal`, as `p` sees it.
pub fn plane_probe(origin: DVec3, normal: DVec3, p: DVec3) -> Probe {
    Probe {
        distance: (p - origin).dot(normal),
        normal,
    }
}

/// A point near `start` on two surfaces that cross.
pub fn onto_both(a: &Surface, b: &Surface, start: DVec3) -> Option<DVec3> {
    settle(start, |p| [a.probe(p), b.probe(p)])
}

/// A point near `start` where two surfaces touch, with the direction across their line of contact.
/// Distances hardly change there, so this looks for where the normals agree. `scale` is about the
/// size of the smaller face.
fn onto_contact(a: &Surface, b: &Surface, start: DVec3, scale: f64) -> Option<(DVec3, DVec3)> {
    let h = CURVATURE_STEP * scale;
    let start = a.nearest(start);
    let sign = a.normal(start).dot(b.normal(start)).signum();
    let gap = |p: DVec3| a.normal(p) - b.normal(p) * sign;
    let mut across = DVec3::ZERO;
    let step = |p: DVec3| {
        let (x, y) = a.normal(p).any_orthonormal_pair();
        let here = gap(p);
        let [dx, dy] = [x, y].map(|way| (gap(p + way * h) - here) / h);
        // The normals part only across the line, so the faster of the two changes points that way.
        across = (if dx.length() > dy.length() { dx } else { dy }).try_normalize()?;
        let rate = dx.dot(across) * x.dot(across) + dy.dot(across) * y.dot(across);
        let length = -here.dot(across) / rate;
        let has_line = rate.abs() * scale >= NUDGE && length.abs() <= scale;
        has_line.then(|| a.nearest(p + across * length) - p)
    };
    let newton = Newton::within(NEGLIGIBLE * scale).at_most(12);
    let point = newton.solve(start, step).converged()?;
    Some((point, across))
}

/// A point near `start` on the edge between two surfaces, whether they cross or touch there, and
/// the edge's direction up to sign. `slack` is the gap that still counts as touching.
pub fn onto_edge(
    a: &Surface,
    b: &Surface,
    start: DVec3,
    scale: f64,
    slack: f64,
) -> Option<(DVec3, DVec3)> {
    let angle = a.normal(start).cross(b.normal(start)).length();
    // Beside a line of contact, surfaces part by half their angle times the distance from it. Where
    // they are far closer, they cross in another curve, such as a rim that fades into that line.
    let is_beside = |contact: DVec3| {
        let foot = a.nearest(start);
        b.distance(foot).abs() + slack >= 0.1 * angle * foot.distance(contact)
    };
    if angle < 0.5
        && let Some((p, across)) = onto_contact(a, b, start, scale)
        && b.distance(p).abs() <= slack
        && is_beside(p)
    {
        let (normal, other) = (a.normal(p), b.normal(p));
        let along = normal.cross(across).normalize_or_zero();
        // Surfaces that cross, and are tangent at one point only, drift apart on either side of it.
        let ahead = a.nearest(p + along * (0.01 * scale));
        if normal.cross(other).length() < TANGENT
            && a.normal(ahead).cross(b.normal(ahead)).dot(across).abs() < TANGENT
        {
            return Some((p, along));
        }
    }
    let p = onto_both(a, b, start)?;
    let along = a.normal(p).cross(b.normal(p));
    // A crossing gives its direction a little past the point at which a contact is looked for.
    let has_direction = along.length() > 0.1 * TANGENT;
    Some((
        p,
        if has_direction {
            along.normalize()
        } else {
            DVec3::ZERO
        },
    ))
}

/// The parameter near `start` at which a curve passes through a surface.
pub fn pierce(curve: &EdgeCurve, surface: &Surface, start: f64) -> Option<f64> {
    let step = |at: f64| {
        let here = curve.sample(at);
        let probe = surface.probe(here.point);
        let slope = probe.normal.dot(here.tangent);
        let most = curve.stride(at, 0.5);
        (slope.abs() > TANGENT).then(|| (-probe.distance / slope).clamp(-most, most))
    };
    let newton = Newton::within(NEGLIGIBLE * (1.0 + start.abs()));
    newton.solve(start, step).converged()
}

/// The step in the parameters of two curves that brings their tangent lines closest. `gap` runs
/// from the first curve to the second.
pub fn approach_step(gap: DVec3, along_a: DVec3, along_b: DVec3) -> DVec2 {
    let normal = along_a.cross(along_b);
    DVec2::new(
        gap.cross(along_b).dot(normal),
        gap.cross(along_a).dot(normal),
    ) / normal.length_squared()
}

/// The parameters near `start` at which two curves over 0..1 come closest (Gauss-Newton).
pub fn closest_approach(
    a: impl Fn(f64) -> DVec3,
    b: impl Fn(f64) -> DVec3,
    start: [f64; 2],
) -> [f64; 2] {
    let step = |at: DVec2| {
        let (on_a, on_b) = (a(at.x), b(at.y));
        let along_a = (a(at.x + NUDGE) - on_a) / NUDGE;
        let along_b = (b(at.y + NUDGE) - on_b) / NUDGE;
        // Where the curves touch, a gap of a few last bits would send the step anywhere.
        let is_apart = on_a.distance(on_b) > 4.0 * f64::EPSILON * on_a.length();
        is_apart.then(|| approach_step(on_b - on_a, along_a, along_b))
    };
    let newton = Newton::within(ROUNDING).at_most(24);
    newton.solve(DVec2::from_array(start), step).at.to_array()
}

/// The point where three planes `normal . p = offset` meet.
pub fn three_planes(normals: [DVec3; 3], offsets: DVec3) -> Option<DVec3> {
    let rows = DMat3::from_cols(normals[0], normals[1], normals[2]).transpose();
    (rows.determinant().abs() > ROUNDING).then(|| rows.inverse() * offsets)
}

/// A root of `f` between two arguments at which it has opposite signs (the Illinois method).
pub fn root(
    mut f: impl FnMut(f64) -> f64,
    (mut a, mut fa): (f64, f64),
    (mut b, mut fb): (f64, f64),
) -> f64 {
    let (close, small) = (ROUNDING * (b - a).abs(), 0.1 * ROUNDING * (fb - fa).abs());
    for _ in 0..60 {
        if (b - a).abs() <= close || fb.abs() <= small || fa == fb {
            break;
        }
        let x = (a * fb - b * fa) / (fb - fa);
        let fx = f(x);
        if !fx.is_finite() {
            break;
        }
        if fx * fb < 0.0 {
            (a, fa) = (b, fb);
        } else {
            // An end that stays put counts for less each time, or it would never move.
            fa /= 2.0;
        }
        (b, fb) = (x, fx);
    }
    b
}
