//! Fills a small polygon with the triangles of which the thinnest is plumpest, by dynamic
//! programming over its diagonals (Klincsek, "Minimal triangulations of polygonal domains", 1980).
//!
//! Triangles that all turn left cannot overlap, since together they wind round each point as often
//! as the polygon does. So no diagonal is tested against the outline.

use std::ops::Range;

use glam::DVec2;

/// The work grows with the cube of the corners.
const MOST_CORNERS: usize = 12;
/// By how many rounding errors each corner of a triangle must stand off the side across from it.
const CLEARANCE: f64 = 1e3;

/// For the corners from one to a later one, the plumpness of their thinnest triangle, and the apex
/// of the triangle on the diagonal between the two.
type Table = [[(f64, usize); MOST_CORNERS]; MOST_CORNERS];

/// Adds the triangles of the loop of these `sites`, or else adds none and says so.
pub(super) fn fill_small(
    sites: &[DVec2],
    ring: Range<usize>,
    epsilon: f64,
    triangles: &mut Vec<[usize; 3]>,
) -> bool {
    let (corners, count) = (&sites[ring.clone()], ring.len());
    if count > MOST_CORNERS {
        return false;
    }
    let mut best: Table = [[(f64::INFINITY, 0); MOST_CORNERS]; MOST_CORNERS];
    for last in 2..count {
        for first in (0..last - 1).rev() {
            best[first][last].0 = 0.0;
            for apex in first + 1..last {
                let own = plumpness([corners[first], corners[apex], corners[last]], epsilon);
                let thinnest = own.min(best[first][apex].0).min(best[apex][last].0);
                if thinnest > best[first][last].0 {
                    best[first][last] = (thinnest, apex);
                }
            }
        }
    }
    let is_filled = best[0][count - 1].0 > 0.0;
    if is_filled {
        add_triangles(&best, [0, count - 1], ring.start, triangles);
    }
    is_filled
}

/// The area over the squares of the sides, or zero unless the triangle clearly turns left.
fn plumpness([a, b, c]: [DVec2; 3], epsilon: f64) -> f64 {
    let area = (b - a).perp_dot(c - a);
    let squares = a.distance_squared(b) + b.distance_squared(c) + c.distance_squared(a);
    let is_clear = area > 0.0 && area * area > (CLEARANCE * epsilon).powi(2) * squares;
    if is_clear { area / squares } else { 0.0 }
}

fn add_triangles(
    best: &Table,
    [first, last]: [usize; 2],
    start: usize,
    triangles: &mut Vec<[usize; 3]>,
) {
    if last - first > 1 {
        let (_, apex) = best[first][last];
        triangles.push([start + first, start + apex, start + last]);
        add_triangles(best, [first, apex], start, triangles);
        add_triangles(best, [apex, last], start, triangles);
    }
}
