//! The counts of a solid once its curved faces are cut open along seams.
//!
//! Euler's formula takes every edge to end at vertices, and every face to be a disc with holes. So
//! a closed edge gets a vertex, the rims that go round a face are joined by seams, and a face gets
//! as many more seams as its own Euler characteristic is short of that: one for a whole ball, and
//! two for each handle.

use glam::{DVec2, DVec3};

use crate::kernel::brep::{Brep, Counts, EdgeId, FaceId, next_half};
use crate::kernel::geom::{Chart, Form, Layout};

/// Counts that meet v - e + f = 2(shells - genus) + rings on any solid.
pub fn counts_with_seams(brep: &Brep) -> Counts {
    let topology = brep.topology();
    let mut counts = Counts {
        rings: 0,
        ..brep.counts()
    };
    counts.vertices += topology
        .edges
        .iter()
        .filter(|edge| edge.ends.is_none())
        .count();
    for (face, characteristic) in brep.face_ids().zip(characteristics(brep)) {
        let loops = topology.loops(face);
        let rims = loops
            .iter()
            .filter(|edges| goes_round(brep, face, edges))
            .count();
        // A rim may close round a tip, from which a seam runs. A ball's seam has two.
        let tips = match (loops.len(), &brep.surface(face).form) {
            (0, _) if characteristic == 2 => 2,
            (0, _) => 1,
            (_, Form::Cone { .. }) => usize::from(rims == 1),
            _ => 0,
        };
        // Each seam adds one to the characteristic, each tip takes one, and it must be 1 - rings.
        let shortfall = (1 + tips as isize - characteristic).max(0) as usize;
        let holes = loops.len().saturating_sub(rims.max(1));
        let rings = holes.min(shortfall - tips.min(shortfall));
        counts.vertices += tips;
        counts.edges += shortfall - rings;
        counts.rings += rings;
    }
    counts
}

/// For each face, the Euler characteristic of its inside: its triangles, less the sides between
/// them, and the points that they surround.
fn characteristics(brep: &Brep) -> Vec<isize> {
    let (face_of, twins) = (&brep.mesh().face_of, brep.twins());
    let mut sums = vec![0; brep.faces().len()];
    let mut seen = vec![false; twins.len()];
    for (start, &twin) in twins.iter().enumerate() {
        let face = face_of[start / 3];
        let is_inner_side = start < twin as usize && face_of[twin as usize / 3] == face;
        let (mut half, mut is_inner_point) = (start, !seen[start]);
        while !std::mem::replace(&mut seen[half], true) {
            is_inner_point &= face_of[half / 3] == face;
            half = next_half(twins[half] as usize);
        }
        sums[face as usize] +=
            isize::from(start % 3 == 0) - isize::from(is_inner_side) + isize::from(is_inner_point);
    }
    sums
}

/// Whether a loop goes right round its face, as a cylinder's rim does, and not round a hole in it.
fn goes_round(brep: &Brep, face: FaceId, edges: &[(EdgeId, bool)]) -> bool {
    let surface = brep.surface(face);
    if surface.is_plane() {
        return false;
    }
    let mut border: Vec<[DVec3; 2]> = Vec::new();
    for &(edge, is_forward) in edges {
        for pair in brep.topology().edges[edge].points.windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|point| brep.mesh().points[point as usize]);
            border.push(if is_forward { [a, b] } else { [b, a] });
        }
    }
    let Some(chart) = Chart::rectangular(surface, &border, brep.tolerance()) else {
        return false;
    };
    let laps = |&[from, to]: &[DVec3; 2]| {
        ((chart.flatten(to) - chart.flatten(from)) / chart.period()).round()
    };
    border.iter().map(laps).sum::<DVec2>() != DVec2::ZERO
}
