//! Picked edges as polylines: run on along their tangents, joined end to end, and thinned out.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::facets::{CREASE, Facets, following, is_gentle};
use crate::kernel::brep::{Bend, EdgeId};
use crate::kernel::geom::triangle::nearest_on_segment;

/// Where an edge has faded to less than this angle, a blend would take nothing that shows.
const FADED: f64 = 1.5 * std::f64::consts::PI / 180.0;

/// A straight stretch of a crease.
pub(super) struct Span {
    pub from: DVec3,
    pub to: DVec3,
    /// The half-edges that it stands for, in order.
    pub halves: Vec<usize>,
}

impl Span {
    pub fn way(&self) -> DVec3 {
        (self.to - self.from).normalize()
    }

    pub fn length(&self) -> f64 {
        self.from.distance(self.to)
    }
}

/// Edges of one convexity that follow each other, with or without a kink.
pub(super) struct Crease {
    pub spans: Vec<Span>,
    pub closed: bool,
}

/// The half-edges to blend, each in one of its two directions, with whether it is convex.
pub(super) type Picked = BTreeMap<usize, bool>;

/// Whether an edge is more than a fold between the facets of one smooth face.
pub(super) fn is_sharp(facets: Facets, edge: EdgeId) -> bool {
    let brep = facets.brep;
    let faces = brep.topology().edges[edge].faces;
    if faces.iter().all(|&face| brep.surface(face).is_exact()) {
        return brep.geometry(edge).bend != Bend::Smooth;
    }
    facets
        .halves_of(edge)
        .into_iter()
        .any(|half| facets.is_crease(half))
}

/// The half-edges of `edges` and of the edges that continue them. Those shorter than `speck` have
/// no direction to trust, and bend like the rest of their edge.
pub(super) fn pick(facets: Facets, edges: &[EdgeId], speck: f64) -> Picked {
    let brep = facets.brep;
    let topology = brep.topology();
    let mut taken: FxHashSet<EdgeId> = edges.iter().copied().collect();
    let (mut open, mut picked) = (edges.to_vec(), Picked::new());
    while let Some(edge) = open.pop() {
        let halves = facets.halves_of(edge);
        let overall: f64 = halves
            .iter()
            .map(|&half| facets.bend(half) * facets.length(half))
            .sum();
        for &half in &halves {
            if facets.length(half) < speck {
                picked.insert(half, overall > 0.0);
            } else if facets.bend(half).abs() > FADED {
                picked.insert(half, facets.bend(half) > 0.0);
            }
        }
        let arrivals = [facets.twin(halves[0]), halves[halves.len() - 1]];
        for (&vertex, arrival) in topology.edges[edge].ends.iter().flatten().zip(arrivals) {
            for &other in &topology.vertices[vertex].edges {
                if taken.contains(&other) {
                    continue;
                }
                let theirs = facets.halves_of(other);
                let carries_on = |half: usize| {
                    facets.start(half) == topology.vertices[vertex].point
                        && facets.bend(half).abs() >= CREASE
                        && continues(facets, arrival, half)
                };
                if carries_on(theirs[0]) || carries_on(facets.twin(theirs[theirs.len() - 1])) {
                    taken.insert(other);
                    open.push(other);
                }
            }
        }
    }
    picked
}

/// On the left and on the right, whether two half-edges have the same smooth face.
fn shared_sides(facets: Facets, before: usize, after: usize) -> [bool; 2] {
    [
        [before, after],
        [before, after].map(|half| facets.twin(half)),
    ]
    .map(|[a, b]| facets.face(a) == facets.face(b) || is_gentle(facets.normal(a), facets.normal(b)))
}

fn continues(facets: Facets, before: usize, after: usize) -> bool {
    is_gentle(facets.direction(before), facets.direction(after))
        && shared_sides(facets, before, after) == [true; 2]
}

/// For each point, the half-edges of these that leave it, in either direction.
pub(super) fn by_point(
    facets: Facets,
    halves: impl Iterator<Item = usize>,
) -> BTreeMap<u32, Vec<usize>> {
    let mut leaving: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for half in halves.flat_map(|half| [half, facets.twin(half)]) {
        leaving.entry(facets.start(half)).or_default().push(half);
    }
    leaving
}

/// The creases that `halves` make up, without the points that are within `speck` of a straight
/// line.
pub(super) fn creases(facets: Facets, halves: &[usize], speck: f64) -> Vec<Crease> {
    let mut onward: FxHashMap<usize, usize> = FxHashMap::default();
    for leaving in by_point(facets, halves.iter().copied()).values() {
        for (position, &a) in leaving.iter().enumerate() {
            for &b in &leaving[..position] {
                let [into_a, into_b] = [a, b].map(|half| facets.twin(half));
                let joins = match leaving.len() {
                    2 => shared_sides(facets, into_a, b).contains(&true),
                    _ => continues(facets, into_a, b),
                };
                if joins && !onward.contains_key(&into_a) && !onward.contains_key(&into_b) {
                    onward.extend([(into_a, b), (into_b, a)]);
                }
            }
        }
    }
    let directed = halves.iter().flat_map(|&half| [half, facets.twin(half)]);
    let loose_starts = directed.filter(|&half| !onward.contains_key(&facets.twin(half)));
    let (mut used, mut found) = (FxHashSet::default(), Vec::new());
    for first in loose_starts.chain(halves.iter().copied()) {
        let (mut path, mut next) = (Vec::new(), Some(first));
        while let Some(half) = next.filter(|&half| used.insert(half.min(facets.twin(half)))) {
            path.push(half);
            next = onward.get(&half).copied();
        }
        if !path.is_empty() {
            found.extend(thinned(facets, path, next.is_some(), speck));
        }
    }
    found
}

/// `None` if the whole path is a speck.
fn thinned(facets: Facets, mut path: Vec<usize>, closed: bool, speck: f64) -> Option<Crease> {
    if closed {
        // The point farthest from any other is surely a corner.
        let anchor = facets.ends(path[0])[0];
        let gap = |position: &usize| facets.ends(path[*position])[0].distance(anchor);
        let corner = (0..path.len()).max_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        path.rotate_left(corner);
    }
    let last = following(path[path.len() - 1]);
    let points: Vec<DVec3> = path
        .iter()
        .chain([&last])
        .map(|&half| facets.ends(half)[0])
        .collect();
    let kept = douglas_peucker(points.len(), speck, |[from, to], at| {
        nearest_on_segment(points[from], points[to], points[at]).distance(points[at])
    });
    let span = |ends: &[usize]| Span {
        from: points[ends[0]],
        to: points[ends[1]],
        halves: path[ends[0]..ends[1]].to_vec(),
    };
    let spans: Vec<Span> = kept
        .windows(2)
        .map(span)
        .filter(|span| span.length() > speck)
        .collect();
    (spans.len() > 2 * usize::from(closed)).then_some(Crease { spans, closed })
}

/// The items of a row that must stay, the first and the last among them, so that none of the others
/// strays more than `limit` from the two on either side of it (Douglas and Peucker, 1973).
pub(super) fn douglas_peucker(
    count: usize,
    limit: f64,
    stray: impl Fn([usize; 2], usize) -> f64,
) -> Vec<usize> {
    let (mut kept, mut open) = (vec![0], vec![[0, count - 1]]);
    while let Some(ends @ [from, to]) = open.pop() {
        let strays = (from + 1..to).map(|at| (stray(ends, at), at));
        match strays.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((worst, at)) if worst > limit => open.extend([[at, to], [from, at]]),
            _ => kept.push(to),
        }
    }
    kept
}
