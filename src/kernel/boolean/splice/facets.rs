//! Finds the pairs of triangles that can be cut as one flat, convex quad.

use super::Joint;

/// For each triangle the number of its facet, which is the lower number of the two in a quad.
pub(super) fn join_quads(joint: &Joint) -> Vec<u32> {
    let mut facet_of: Vec<u32> = (0..joint.triangles.len() as u32).collect();
    let mut mates = facet_of.clone();
    let edges = || joint.crossings.chunk_by(|a, b| a.half == b.half);
    for run in edges() {
        let halves = [run[0].half, joint.twins[run[0].half as usize]];
        let [a, b] = halves.map(|half| half as usize / 3);
        // Where two facets lie in one plane, the border between them may bend at a diagonal.
        let is_crossed_squarely = || {
            let normals = run
                .iter()
                .map(|crossing| joint.normals[crossing.triangle as usize]);
            normals
                .into_iter()
                .all(|normal| normal.cross(joint.normals[a]).length_squared() > 1e-4)
        };
        if joint.planes[a] == joint.planes[b]
            && [a, b]
                .iter()
                .all(|&triangle| mates[triangle] as usize == triangle)
            && is_convex(joint, halves)
            && is_crossed_squarely()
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

/// Whether the triangles on either side of an edge make a quad that clearly turns left at each corner.
fn is_convex(joint: &Joint, halves: [u32; 2]) -> bool {
    let [a, c] = joint.ends(halves[0]);
    let [d, b] = halves.map(|half| joint.triangles[half as usize / 3][(half as usize + 2) % 3]);
    let (corners, normal) = (
        [a, b, c, d].map(|point| joint.point(point)),
        joint.normals[halves[0] as usize / 3],
    );
    (0..4).all(|i| {
        let [before, after] = [
            corners[(i + 1) % 4] - corners[i],
            corners[(i + 2) % 4] - corners[(i + 1) % 4],
        ];
        before.cross(after).dot(normal) > 1e3 * joint.epsilon * (before.length() + after.length())
    })
}
