//! Finds the pairs of triangles that can be cut as one flat, convex quad.

use super::{Crossing, Overlay};

/// The squared sine of the least angle, about 0.6 degrees, at which a triangle may cross the
/// diagonal of a quad. Where two facets lie in one plane, their border may bend at that diagonal.
const MIN_SINE_SQUARED: f64 = 1e-4;

/// By how many rounding errors each corner of a quad must stand out, to be surely convex.
const CLEAR_TURN: f64 = 1e3;

/// For each triangle the number of its facet, which is the lower number of the two in a quad.
pub(super) fn join_quads(overlay: &Overlay) -> Vec<u32> {
    let mut facet_of: Vec<u32> = (0..overlay.mesh.triangles.len() as u32).collect();
    let mut mates = facet_of.clone();
    let edges = || overlay.crossings.chunk_by(|a, b| a.half == b.half);
    for run in edges() {
        let halves = [run[0].half, overlay.mesh.twins[run[0].half as usize]];
        let [a, b] = halves.map(|half| half as usize / 3);
        let is_single = |triangle: usize| mates[triangle] as usize == triangle;
        let is_steep = |crossing: &Crossing| {
            let normal = overlay.mesh.normals[crossing.triangle as usize];
            normal.cross(overlay.mesh.normals[a]).length_squared() > MIN_SINE_SQUARED
        };
        if overlay.mesh.planes[a] == overlay.mesh.planes[b]
            && is_single(a)
            && is_single(b)
            && is_convex(overlay, halves)
            && run.iter().all(is_steep)
        {
            mates.swap(a, b);
            facet_of[a.max(b)] = a.min(b) as u32;
        }
    }
    // An edge that passes through both triangles of a quad would leave it a loop of two sides.
    for run in edges().filter(|run| run.len() > 1) {
        for crossing in run {
            let mate = mates[crossing.triangle as usize];
            if mate > crossing.triangle
                && run
                    .binary_search_by_key(&mate, |other| other.triangle)
                    .is_ok()
            {
                facet_of[mate as usize] = mate;
            }
        }
    }
    facet_of
}

/// Whether the triangles on either side of an edge make a quad that clearly turns left at each
/// corner.
fn is_convex(overlay: &Overlay, halves: [u32; 2]) -> bool {
    let [a, c] = overlay.ends(halves[0]);
    let [d, b] =
        halves.map(|half| overlay.mesh.triangles[half as usize / 3][(half as usize + 2) % 3]);
    let corners = [a, b, c, d].map(|point| overlay.point(point));
    let normal = overlay.mesh.normals[halves[0] as usize / 3];
    (0..4).all(|i| {
        let before = corners[(i + 1) % 4] - corners[i];
        let after = corners[(i + 2) % 4] - corners[(i + 1) % 4];
        let least = CLEAR_TURN * overlay.mesh.epsilon * (before.length() + after.length());
        before.cross(after).dot(normal) > least
    })
}
