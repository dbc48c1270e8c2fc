//! Splits the edges of a field's mesh until it is within the tolerance, and its creases are edges.
//!
//! Every new vertex lies on the surface. An edge that crosses a crease is split on the crease.
//!
//! Each round judges the edges that are new, splits those that stray, and cuts their triangles into
//! two, three or four to match. The first rounds also flip edges toward the Delaunay condition, as
//! Lawson (1977) does in the plane. A round looks only at the triangles that the last one changed.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::field::{Field, Sample};
use super::skin::{Edge, Passage, Role, Skin, Vertex, above_chord};
use crate::kernel::brep::next_half;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::SPECK;
use crate::kernel::geom::triangle::nearest_on_segment;
use crate::kernel::geom::{Error, Result, check_triangles, show_point};

/// The share of the tolerance that the middle of an edge may use. The middle of a triangle strays
/// by a third more.
const SAG: f64 = 0.62;

const MAX_ROUNDS: usize = 40;

/// Flips can undo what splits did, so they stop after this many rounds.
const FLIPPING_ROUNDS: usize = 8;

pub(super) fn refine(skin: &mut Skin, field: &Field, context: &BuildContext) -> Result<()> {
    let tolerance = context.tolerance();
    let mut changed: Vec<usize> = (0..skin.triangles.len()).collect();
    // An edge is new if one of its vertices is, or if a flip has made it.
    let mut first_new = 0;
    for round in 0..MAX_ROUNDS {
        context.check_cancelled()?;
        context.tell(format!("refining {} triangles", skin.triangles.len()));
        let diagonals = match round < FLIPPING_ROUNDS {
            true => flip_slivers(skin, &mut changed),
            false => FxHashSet::default(),
        };
        let judge = Judge {
            skin,
            field,
            tolerance,
        };
        let split = |half: usize| {
            let edge = skin.edge(half);
            let [from, to] = edge.ends;
            let is_new = from < to && (to >= first_new || diagonals.contains(&edge.ends));
            is_new.then(|| Some((half, judge.split_point(&edge)?)))?
        };
        let splits_of = |&triangle: &usize| (3 * triangle..3 * triangle + 3).filter_map(split);
        let splits: Vec<_> = changed.par_iter().flat_map_iter(splits_of).collect();
        if splits.is_empty() {
            return Ok(());
        }
        check_triangles((skin.triangles.len() + 2 * splits.len()) as f64)?;
        first_new = skin.vertices.len() as u32;
        changed = subdivide(skin, splits);
    }
    let place = skin.vertices[skin.vertices.len() - 1].point;
    Err(Error::limit(format!(
        "the function's surface near {} is too intricate to mesh within the tolerance",
        show_point(place)
    ))
    .at(place)
    .hint("smooth the function there, or leave that place out of the bounds"))
}

struct Judge<'a> {
    skin: &'a Skin,
    field: &'a Field,
    tolerance: f64,
}

impl Judge<'_> {
    /// Where the edge must be split, if it must.
    fn split_point(&self, edge: &Edge) -> Option<Vertex> {
        let [a, b] = self.skin.points(edge.ends);
        let length = a.distance(b);
        if self.skin.touches_lid(&edge.ends) || length < self.tolerance {
            return None;
        }
        let strays = |sample: &Sample| {
            sample
                .point
                .distance(nearest_on_segment(a, b, sample.point))
                > SAG * self.tolerance
        };
        if let Some(middle) = self.crease_along(edge) {
            return strays(&middle).then(|| Vertex::new(middle, Role::Sharp));
        }
        let [start, end] = [self.end_sample(edge, 0)?, self.end_sample(edge, 1)?];
        let is_between = |sample: &Sample| {
            sample.point.distance(a).min(sample.point.distance(b)) > SPECK * self.tolerance
        };
        if let Some(crease) = Passage::between(self.field, start, end)
            .crease()
            .filter(is_between)
        {
            return Some(Vertex::new(crease, Role::Sharp));
        }
        // An edge whose middle is on the surface may still wave about it, which the normals at its
        // ends betray.
        let waves = 0.05 * (start.normal + end.normal).dot(b - a).abs() > SAG * self.tolerance;
        let up = (start.normal + end.normal)
            .reject_from(b - a)
            .try_normalize()?;
        if !waves
            && self
                .field
                .passes_by([a.midpoint(b); 2], up * (SAG * self.tolerance))
        {
            return None;
        }
        let middle = above_chord(
            self.field,
            Sample { point: a, ..start },
            Sample { point: b, ..end },
        )?;
        (waves || strays(&middle)).then(|| Vertex::new(middle, Role::Smooth))
    }

    /// The surface at one end of the edge, on the edge's side of a crease there.
    fn end_sample(&self, edge: &Edge, end: usize) -> Option<Sample> {
        let [here, there] = [end, 1 - end].map(|end| self.skin.vertex(edge.ends[end]));
        let own = Sample {
            point: here.point,
            normal: here.normal,
        };
        if here.role == Role::Smooth {
            return Some(own);
        }
        let up = edge
            .triangles
            .iter()
            .map(|&number| self.skin.normal(self.skin.triangles[number]))
            .sum::<DVec3>();
        let beside = self.field.meet(
            here.point.lerp(there.point, 0.02),
            up.try_normalize()?,
            here.point.distance(there.point),
        );
        Some(beside.unwrap_or(own))
    }

    /// The point of the crease beside the middle of an edge that follows one.
    fn crease_along(&self, edge: &Edge) -> Option<Sample> {
        if edge
            .ends
            .iter()
            .any(|&end| self.skin.vertex(end).role != Role::Sharp)
        {
            return None;
        }
        let [a, b] = self.skin.points(edge.ends);
        let flank = |side: usize| {
            let normal = self.skin.normal(self.skin.triangles[edge.triangles[side]]);
            let inward = normal.cross(b - a) * if side == 0 { 0.25 } else { -0.25 };
            self.field
                .meet(a.midpoint(b) + inward, normal, a.distance(b))
        };
        let middle = Passage::between(self.field, flank(0)?, flank(1)?).crease()?;
        (middle.point.distance(a.midpoint(b)) < 0.45 * a.distance(b)).then_some(middle)
    }
}

/// Splits these half-edges, and their twins, at these vertices. Gives the triangles that are new.
fn subdivide(skin: &mut Skin, splits: Vec<(usize, Vertex)>) -> Vec<usize> {
    let mut middles: FxHashMap<usize, [Option<u32>; 3]> = FxHashMap::default();
    middles.reserve(splits.len());
    for (half, vertex) in splits {
        for half in skin.edge(half).halves {
            middles.entry(half / 3).or_default()[half % 3] = Some(skin.vertices.len() as u32);
        }
        skin.vertices.push(vertex);
    }
    let mut parents = Vec::from_iter(middles);
    parents.sort_unstable_by_key(|&(triangle, _)| triangle);
    let mut is_parent = vec![false; skin.triangles.len()];
    for &(triangle, _) in &parents {
        is_parent[triangle] = true;
    }

    // The half-edges that wait for a twin, by their ends. Those beyond the parents come first.
    let mut waiting = FxHashMap::default();
    for &(triangle, _) in &parents {
        for edge in (3 * triangle..3 * triangle + 3).map(|half| skin.edge(half)) {
            if !is_parent[edge.triangles[1]] {
                waiting.insert([edge.ends[1], edge.ends[0]], edge.halves[1]);
            }
        }
    }
    let mut changed = Vec::new();
    for (parent, middles) in parents {
        let pieces = pieces_of(skin, skin.triangles[parent], middles);
        let first = skin.triangles.len();
        skin.triangles[parent] = pieces[0];
        skin.triangles.extend(&pieces[1..]);
        skin.twins.resize(3 * skin.triangles.len(), 0);
        for triangle in [parent].into_iter().chain(first..skin.triangles.len()) {
            changed.push(triangle);
            for half in 3 * triangle..3 * triangle + 3 {
                let [from, to] = [skin.start(half), skin.start(next_half(half))];
                match waiting.remove(&[to, from]) {
                    Some(twin) => skin.pair(half, twin),
                    None => _ = waiting.insert([from, to], half),
                }
            }
        }
    }
    changed
}

/// What a triangle is cut into, given the new vertices on its sides.
fn pieces_of(
    skin: &Skin,
    mut corners: [u32; 3],
    mut middles: [Option<u32>; 3],
) -> SmallVec<[[u32; 3]; 4]> {
    // Turn the triangle so that its split sides come first.
    let first = (0..3)
        .find(|&side| middles[side].is_some() && middles[(side + 2) % 3].is_none())
        .unwrap_or(0);
    corners.rotate_left(first);
    middles.rotate_left(first);
    let [a, b, c] = corners;
    let length = |ends: [u32; 2]| {
        let [from, to] = skin.points(ends);
        from.distance_squared(to)
    };
    match middles {
        [Some(p), Some(q), Some(r)] => smallvec![[a, p, r], [p, b, q], [q, c, r], [p, q, r]],
        [Some(p), Some(q), None] if length([a, q]) < length([p, c]) => {
            smallvec![[p, b, q], [a, p, q], [a, q, c]]
        }
        [Some(p), Some(q), None] => smallvec![[p, b, q], [a, p, c], [p, q, c]],
        [Some(p), ..] => smallvec![[a, p, c], [p, b, c]],
        _ => smallvec![corners],
    }
}

/// Swaps the diagonals of slivers at the `changed` triangles, and adds to those any others that
/// this changes. Gives the new diagonals, each with its lower end first.
fn flip_slivers(skin: &mut Skin, changed: &mut Vec<usize>) -> FxHashSet<[u32; 2]> {
    let mut is_listed = vec![false; skin.triangles.len()];
    for &triangle in changed.iter() {
        is_listed[triangle] = true;
    }
    let is_chosen = |&half: &usize| {
        let edge = skin.edge(half);
        (edge.ends[0] < edge.ends[1] || !is_listed[edge.triangles[1]]) && should_flip(skin, &edge)
    };
    let chosen_of = |&triangle: &usize| (3 * triangle..3 * triangle + 3).filter(is_chosen);
    let chosen: Vec<usize> = changed.par_iter().flat_map_iter(chosen_of).collect();

    let mut is_flipped = vec![false; skin.triangles.len()];
    let mut diagonals = FxHashSet::default();
    for half in chosen {
        let edge = skin.edge(half);
        let [c, d] = edge.wings;
        if edge.triangles.iter().any(|&own| is_flipped[own]) || has_other_diagonal(skin, &edge) {
            continue;
        }
        flip(skin, &edge);
        diagonals.insert([c.min(d), c.max(d)]);
        for triangle in edge.triangles {
            is_flipped[triangle] = true;
            changed.extend((!is_listed[triangle]).then_some(triangle));
        }
    }
    diagonals
}

/// Whether an edge's triangles are nearly flat, and their far angles add up to more than a straight
/// one.
fn should_flip(skin: &Skin, edge: &Edge) -> bool {
    let ([a, b], [c, d]) = (edge.ends, edge.wings);
    let [pa, pb, pc, pd] = skin.points([a, b, c, d]);
    let cosine = |wing: DVec3| {
        let (one, other) = (pa - wing, pb - wing);
        one.dot(other) / (one.length_squared() * other.length_squared()).sqrt()
    };
    let is_smooth = |&end: &u32| skin.vertex(end).role == Role::Smooth;
    cosine(pc) + cosine(pd) < -0.05
        && edge.ends.iter().any(is_smooth)
        && !skin.touches_lid(&[a, b, c, d])
        && skin.normal([a, d, c]).dot(skin.normal([b, c, d])) > 0.8
}

/// Whether an edge joins the wings of this one already.
fn has_other_diagonal(skin: &Skin, edge: &Edge) -> bool {
    let first = next_half(next_half(edge.halves[0]));
    let onward = |&half: &usize| Some(next_half(skin.twins[half] as usize)).filter(|&h| h != first);
    let mut spokes = std::iter::successors(Some(first), onward);
    spokes.any(|spoke| skin.start(next_half(spoke)) == edge.wings[1])
}

/// Each triangle gives the end of its half of the edge for the other's wing.
fn flip(skin: &mut Skin, edge: &Edge) {
    let nexts = edge.halves.map(next_half);
    let beyond = nexts.map(|half| skin.twins[half] as usize);
    for side in 0..2 {
        skin.triangles.as_flattened_mut()[nexts[side]] = edge.wings[1 - side];
        skin.pair(edge.halves[side], beyond[1 - side]);
    }
    skin.pair(nexts[0], nexts[1]);
}
