//! Points, segments and rays against one triangle.

use glam::{DVec2, DVec3};

use super::tolerance::ROUNDING;

/// Along the normal, and twice as long as the triangle's area.
#[inline]
pub fn doubled_area([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

#[inline]
pub fn area(corners: [DVec3; 3]) -> f64 {
    doubled_area(corners).length() / 2.0
}

#[inline]
pub fn centroid([a, b, c]: [DVec3; 3]) -> DVec3 {
    (a + b + c) / 3.0
}

/// A flat view from the tip of `normal`. It only drops a coordinate, which is exact, so points in a
/// row stay in a row.
pub fn view_along(normal: DVec3) -> impl Fn(DVec3) -> DVec2 {
    let axis = normal.abs().max_position();
    let [x, y] = if normal[axis] > 0.0 { [1, 2] } else { [2, 1] }.map(|turn| (axis + turn) % 3);
    move |p| DVec2::new(p[x], p[y])
}

#[inline]
pub fn nearest_on_segment(a: DVec3, b: DVec3, p: DVec3) -> DVec3 {
    a + (b - a)
        * ((p - a).dot(b - a) / (b - a).length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

pub fn nearest_on_triangle(corners: [DVec3; 3], p: DVec3) -> DVec3 {
    let normal = doubled_area(corners);
    let sides = [0, 1, 2].map(|i| (corners[i], corners[(i + 1) % 3]));
    if sides
        .iter()
        .all(|&(a, b)| (b - a).cross(p - a).dot(normal) > 0.0)
    {
        return p - normal * ((p - corners[0]).dot(normal) / normal.length_squared());
    }
    let nearer = |a: DVec3, b: DVec3| {
        if a.distance_squared(p) <= b.distance_squared(p) {
            a
        } else {
            b
        }
    };
    let [first, second, third] = sides.map(|(a, b)| nearest_on_segment(a, b, p));
    nearer(nearer(first, second), third)
}

/// Where the line `origin + t * direction` meets the triangle: `t`, and the least barycentric
/// coordinate there, which is negative outside the triangle.
#[inline]
pub fn line_hit([a, b, c]: [DVec3; 3], origin: DVec3, direction: DVec3) -> Option<(f64, f64)> {
    let across = direction.cross(c - a);
    let determinant = (b - a).dot(across);
    if (determinant / ROUNDING).powi(2) <= (b - a).length_squared() * across.length_squared() {
        return None;
    }
    let up = (origin - a).cross(b - a);
    let (u, v) = (
        (origin - a).dot(across) / determinant,
        direction.dot(up) / determinant,
    );
    Some(((c - a).dot(up) / determinant, u.min(v).min(1.0 - u - v)))
}
