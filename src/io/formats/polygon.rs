//! Cuts a face of a mesh file into triangles, however warped or untidy it is.
//!
//! An ear is a corner whose triangle with its two neighbours lies inside the polygon. Every simple
//! polygon has two (Meisters, "Polygons have ears", 1975), so ears are clipped until none is left.

use std::collections::VecDeque;

use glam::{DVec2, DVec3};

use crate::kernel::sketch;

/// Clipping takes time in the square of the corners, so larger faces go to the kernel first. It
/// refuses those that touch or cross themselves.
const FEW_CORNERS: usize = 80;

/// Triangles that use all the corners of the face, so that it stays joined to its neighbours.
pub fn triangulate(face: &[u32], points: &[DVec3]) -> Vec<[u32; 3]> {
    let outline = laid_flat(face, points);
    let count = outline.len() as u32;
    let mut triangles = None;
    if outline.len() > FEW_CORNERS {
        let sides: Vec<_> = (0..count).map(|from| [from, (from + 1) % count]).collect();
        triangles = sketch::triangulate(&sides, |corner| outline[corner as usize]);
    }
    let mut triangles = triangles.unwrap_or_else(|| clip_ears(&outline));
    for corner in triangles.as_flattened_mut() {
        *corner = face[*corner as usize];
    }
    triangles
}

/// The face seen from its front, where it runs counter-clockwise.
fn laid_flat(face: &[u32], points: &[DVec3]) -> Vec<DVec2> {
    let origin = points[face[0] as usize];
    let spoke = |corner: u32| points[corner as usize] - origin;
    let wedge = |pair: &[u32]| spoke(pair[0]).cross(spoke(pair[1]));
    let normal: DVec3 = face.windows(2).map(wedge).sum();
    let (across, up) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
    let place = |&corner: &u32| DVec2::new(spoke(corner).dot(across), spoke(corner).dot(up));
    face.iter().map(place).collect()
}

fn clip_ears(outline: &[DVec2]) -> Vec<[u32; 3]> {
    // The corner that is tried is always the ring's second, and the face's last is tried first.
    let mut ring: VecDeque<u32> = (0..outline.len() as u32).collect();
    ring.rotate_right(2);
    let mut triangles = Vec::new();
    let mut misses = 0;
    while ring.len() > 2 {
        let mut ear = [ring[0], ring[1], ring[2]];
        let corners = ear.map(|corner| outline[corner as usize]);
        let others = ring.range(3..).map(|&corner| outline[corner as usize]);
        // A ring with no ear crosses itself or has no area, and any triangles will close it.
        let is_hopeless = misses >= ring.len();
        if is_hopeless || is_ear(corners, others) {
            ear.sort_unstable();
            triangles.push(ear);
            ring.remove(1);
            if !is_hopeless {
                misses = 0;
            }
        } else {
            misses += 1;
            ring.rotate_left(1);
        }
    }
    triangles
}

fn is_ear([a, b, c]: [DVec2; 3], mut others: impl Iterator<Item = DVec2>) -> bool {
    let leftness = |from: DVec2, to: DVec2, point: DVec2| (to - from).perp_dot(point - from);
    // A face with a hole passes twice along a bridge to it, so corners may share a place.
    let is_in_the_way = |point: DVec2| {
        let is_within = |[from, to]: [DVec2; 2]| leftness(from, to, point) >= 0.0;
        [[a, b], [b, c], [c, a]].into_iter().all(is_within) && ![a, b, c].contains(&point)
    };
    let is_repeated = a == b || b == c;
    is_repeated || (leftness(a, b, c) > 0.0 && !others.any(is_in_the_way))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// Asserts that the triangles cover this area once, and that no corner is left out.
    #[track_caller]
    fn assert_covered(outline: &[DVec2], area: f64) {
        let points: Vec<DVec3> = outline.iter().map(|point| point.extend(0.0)).collect();
        let face: Vec<u32> = (0..points.len() as u32).collect();
        let triangles = triangulate(&face, &points);
        assert_eq!(triangles.len(), face.len() - 2);
        let mut covered = 0.0;
        for triangle in triangles {
            let [a, b, c] = triangle.map(|corner| outline[corner as usize]);
            covered += (b - a).perp_dot(c - a).abs() / 2.0;
        }
        assert!((covered - area).abs() < 1e-9, "{covered} is not {area}");
    }

    #[test]
    fn stars_of_any_size_are_covered_once() {
        let mut random = fastrand::Rng::with_seed(3);
        for count in 4..2 * FEW_CORNERS {
            let step = TAU / count as f64;
            let radii: Vec<f64> = (0..count).map(|_| 0.1 + random.f64()).collect();
            let corner = |i: usize| radii[i] * DVec2::from_angle(step * i as f64);
            let wedge = |i: usize| radii[i] * radii[(i + 1) % count] * step.sin() / 2.0;
            let outline: Vec<_> = (0..count).map(corner).collect();
            assert_covered(&outline, (0..count).map(wedge).sum());
        }
    }

    #[test]
    fn a_face_may_bridge_to_a_hole_and_repeat_a_corner() {
        let outer = [[0, 0], [3, 0], [3, 3], [3, 3], [0, 3], [0, 0]];
        let hole = [[1, 1], [1, 2], [2, 2], [2, 1], [1, 1]];
        let place = |&[x, y]: &[i32; 2]| DVec2::new(x.into(), y.into());
        let mut outline: Vec<_> = outer.iter().chain(&hole).map(place).collect();
        for _ in 0..outline.len() {
            assert_covered(&outline, 8.0);
            outline.rotate_left(1);
        }
    }
}
