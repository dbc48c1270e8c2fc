//! Newton's method on surfaces, and roots along a line.

use glam::{DMat3, DVec3};

use super::{Probe, Surface};

fn precision(p: DVec3) -> f64 {
    1e-11 * (1.0 + p.abs().max_element())
}

/// The shortest step that zeroes the distances of some probes, as far as their normals tell.
/// A probe whose normal is within `slight` radians of depending on those before it is passed over.
pub fn correction(probes: impl IntoIterator<Item = Probe>, slight: f64) -> DVec3 {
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

/// The point near `start` at which the distances of all the probes vanish.
pub fn settle<const N: usize>(start: DVec3, probes: impl Fn(DVec3) -> [Probe; N]) -> Option<DVec3> {
    let mut p = start;
    for _ in 0..40 {
        let found = probes(p);
        let worst = found
            .iter()
            .fold(0.0f64, |worst, probe| worst.max(probe.distance.abs()));
        if worst <= precision(p) {
            return p.is_finite().then_some(p);
        }
        let step = correction(found, 1e-7);
        p += step;
        if step.length() <= precision(p) {
            return (worst <= 1e4 * precision(p)).then_some(p);
        }
    }
    None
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
pub fn onto_contact(a: &Surface, b: &Surface, start: DVec3, scale: f64) -> Option<(DVec3, DVec3)> {
    let h = 1e-4 * scale;
    let mut p = a.nearest(start);
    let sign = a.normal(p).dot(b.normal(p)).signum();
    let gap = |p: DVec3| a.normal(p) - b.normal(p) * sign;
    for _ in 0..12 {
        let (x, y) = a.normal(p).any_orthonormal_pair();
        let here = gap(p);
        let [dx, dy] = [x, y].map(|way| (gap(p + way * h) - here) / h);
        let across = (if dx.length() > dy.length() { dx } else { dy }).try_normalize()?;
        let rate = dx.dot(across) * x.dot(across) + dy.dot(across) * y.dot(across);
        let step = -here.dot(across) / rate;
        if rate.abs() * scale < 1e-6 || step.abs() > scale {
            return None;
        }
        p = a.nearest(p + across * step);
        if step.abs() < 1e-9 * scale {
            return Some((p, across));
        }
    }
    None
}

/// A point near `start` on the edge between two surfaces, whether they cross or touch there, and the
/// edge's direction up to sign. `slack` is the gap that still counts as touching.
pub fn onto_edge(
    a: &Surface,
    b: &Surface,
    start: DVec3,
    scale: f64,
    slack: f64,
) -> Option<(DVec3, DVec3)> {
    if a.normal(start).cross(b.normal(start)).length() < 0.5
        && let Some((p, across)) = onto_contact(a, b, start, scale)
        && b.distance(p).abs() <= slack
    {
        let (normal, other) = (a.normal(p), b.normal(p));
        let along = normal.cross(across).normalize_or_zero();
        // Surfaces that cross and are tangent at one point only drift apart on either side of it.
        let ahead = a.nearest(p + along * (1e-2 * scale));
        if normal.cross(other).length() < 1e-4
            && a.normal(ahead).cross(b.normal(ahead)).dot(across).abs() < 1e-4
        {
            return Some((p, along));
        }
    }
    let p = onto_both(a, b, start)?;
    let along = a.normal(p).cross(b.normal(p));
    Some((
        p,
        if along.length() > 1e-5 {
            along.normalize()
        } else {
            DVec3::ZERO
        },
    ))
}

/// The point where three planes `normal . p = offset` meet.
pub fn three_planes(normals: [DVec3; 3], offsets: DVec3) -> Option<DVec3> {
    let rows = DMat3::from_cols(normals[0], normals[1], normals[2]).transpose();
    (rows.determinant().abs() > 1e-12).then(|| rows.inverse() * offsets)
}

/// A root of `f` between two arguments at which it has opposite signs (the Illinois method).
pub fn root(
    mut f: impl FnMut(f64) -> f64,
    (mut a, mut fa): (f64, f64),
    (mut b, mut fb): (f64, f64),
) -> f64 {
    let (close, small) = (1e-12 * (b - a).abs(), 1e-13 * (fb - fa).abs());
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
            fa /= 2.0;
        }
        (b, fb) = (x, fx);
    }
    b
}
