//! Which triangles meet at which edges, found in linear time.
//!
//! A side is one of a triangle's three directed edges: side `3t + i` runs from corner `i` of
//! triangle `t` to the next.
//!
//! Sides are put in buckets by their lower point, with a counting sort, so that those of one edge
//! end up together.

use std::collections::BTreeMap;

use glam::DVec3;

use super::Facets;

pub type SideId = u32;

/// The side that follows in the same triangle.
pub fn next(side: SideId) -> SideId {
    if side % 3 == 2 { side - 2 } else { side + 1 }
}

impl Facets {
    pub(super) fn start(&self, side: SideId) -> u32 {
        self.triangles.as_flattened()[side as usize]
    }

    pub(super) fn end(&self, side: SideId) -> u32 {
        self.start(next(side))
    }

    /// The corner across from a side.
    pub(super) fn apex(&self, side: SideId) -> u32 {
        self.end(next(side))
    }

    /// Whether a side runs from its lower-numbered point to its higher.
    pub(super) fn rises(&self, side: SideId) -> bool {
        self.start(side) < self.end(side)
    }

    /// The ends of a side's edge, the lower-numbered point first.
    pub(super) fn ends(&self, side: SideId) -> [DVec3; 2] {
        let (a, b) = (self.start(side), self.end(side));
        [
            self.points[a.min(b) as usize],
            self.points[a.max(b) as usize],
        ]
    }

    /// Whether as many of an edge's sides run one way as the other, as on any closed surface.
    pub(super) fn is_balanced(&self, sides: &[SideId]) -> bool {
        2 * sides.iter().filter(|&&side| self.rises(side)).count() == sides.len()
    }

    /// Calls `visit` with the sides of each edge, in an order that depends only on the mesh.
    pub(super) fn for_each_edge(&self, mut visit: impl FnMut(&[SideId])) {
        let sides = 0..3 * self.triangles.len() as u32;
        let lower = |side| self.start(side).min(self.end(side)) as usize;
        let mut cursors = vec![0u32; self.points.len() + 1];
        for side in sides.clone() {
            cursors[lower(side) + 1] += 1;
        }
        for point in 0..self.points.len() {
            cursors[point + 1] += cursors[point];
        }
        let mut by_lower_point = vec![(0, 0); sides.len()];
        for side in sides {
            let cursor = &mut cursors[lower(side)];
            by_lower_point[*cursor as usize] = (self.start(side).max(self.end(side)), side);
            *cursor += 1;
        }
        let (mut from, mut edge) = (0, Vec::new());
        for &to in &cursors[..self.points.len()] {
            let bucket = &mut by_lower_point[from..to as usize];
            bucket.sort_unstable();
            for run in bucket.chunk_by(|a, b| a.0 == b.0) {
                edge.clear();
                edge.extend(run.iter().map(|&(_, side)| side));
                visit(&edge);
            }
            from = to as usize;
        }
    }

    /// A side of the first edge that has other than one triangle on either hand.
    pub(super) fn first_irregular_side(&self) -> Option<SideId> {
        let mut found = None;
        self.for_each_edge(|sides| {
            if sides.len() != 2 || !self.is_balanced(sides) {
                found.get_or_insert(sides[0]);
            }
        });
        found
    }

    /// A side of the first edge that is not balanced.
    pub(super) fn first_unbalanced_side(&self) -> Option<SideId> {
        let mut found = None;
        self.for_each_edge(|sides| {
            found = found.or((!self.is_balanced(sides)).then_some(sides[0]))
        });
        found
    }

    /// Halves each edge that `is_too_long` picks, given the source of a triangle on it and its
    /// ends. Tells whether there was any. Edges between the points before `first_new` are passed
    /// over.
    pub fn halve_edges(
        &mut self,
        first_new: usize,
        is_too_long: impl Fn(u32, [DVec3; 2]) -> bool,
    ) -> bool {
        let mut picked = Vec::new();
        self.for_each_edge(|sides| {
            if let [a, b] = *sides
                && self.start(a).max(self.end(a)) as usize >= first_new
                && sides
                    .iter()
                    .any(|&side| is_too_long(self.sources[side as usize / 3], self.ends(side)))
            {
                picked.push([a, b]);
            }
        });
        self.split(&picked);
        !picked.is_empty()
    }

    /// Puts a new point in the middle of some edges, each given by its two sides.
    pub(super) fn split(&mut self, edges: &[[SideId; 2]]) {
        let mut middles: BTreeMap<usize, [Option<u32>; 3]> = BTreeMap::new();
        for sides in edges {
            for side in sides.map(|side| side as usize) {
                middles.entry(side / 3).or_default()[side % 3] = Some(self.points.len() as u32);
            }
            let [from, to] = self.ends(sides[0]);
            self.points.push(from.midpoint(to));
        }
        for (triangle, middles) in middles {
            // A fan from the middle of the longest side that is split keeps the new triangles
            // stout.
            let (corners, places) = (self.triangles[triangle], self.corners(triangle));
            let length = |side: usize| {
                middles[side].map_or(-1.0, |_| places[side].distance(places[(side + 1) % 3]))
            };
            let longest = (0..3)
                .max_by(|&a, &b| length(a).total_cmp(&length(b)))
                .unwrap_or(0);
            let ring = (longest..longest + 3)
                .flat_map(|side| [middles[side % 3], Some(corners[(side + 1) % 3])]);
            let ring: Vec<u32> = ring.flatten().collect();
            self.triangles[triangle] = [ring[0], ring[1], ring[2]];
            for pair in ring[2..].windows(2) {
                self.triangles.push([ring[0], pair[0], pair[1]]);
                self.sources.push(self.sources[triangle]);
            }
        }
    }

    /// Drops pairs of triangles that lie back to back on the same three points. They enclose
    /// nothing.
    pub(super) fn cancel_films(&mut self) {
        let mut dropped = vec![false; self.triangles.len()];
        self.for_each_edge(|sides| {
            if sides.len() == 2 && self.apex(sides[0]) != self.apex(sides[1]) {
                return;
            }
            let mut sides = sides.to_vec();
            sides.retain(|&side| !dropped[side as usize / 3]);
            sides.sort_by_key(|&side| (self.apex(side), self.rises(side)));
            for stack in sides.chunk_by(|&a, &b| self.apex(a) == self.apex(b)) {
                let (falling, rising) =
                    stack.split_at(stack.partition_point(|&side| !self.rises(side)));
                for (a, b) in falling.iter().zip(rising) {
                    dropped[*a as usize / 3] = true;
                    dropped[*b as usize / 3] = true;
                }
            }
        });
        self.retain(|triangle, _| !dropped[triangle]);
    }
}
