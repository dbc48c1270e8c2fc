//! Pulls apart the sheets of a closed mesh where more than two triangles share an edge.
//!
//! Only the numbering changes: each sheet gets its own copy of the points it shared.
//!
//! The triangles round an edge are sorted by angle and paired across the material between them.
//! Then each fan of triangles round a point gets a copy of it. This is the cutting of Guéziec,
//! Taubin, Lazarus and Horn, "Cutting and Stitching: Converting Sets of Polygons to Manifold
//! Surfaces" (2001), with the pairs chosen by geometry.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::Facets;
use super::edges::{SideId, next};

impl Facets {
    /// Leaves each edge with two triangles and each point with one fan of them; every edge must be
    /// balanced. Returns the sources of the triangles that shared an edge with more than one other.
    pub(super) fn separate(&mut self) -> Vec<u32> {
        let mut twins = vec![0; 3 * self.triangles.len()];
        let mut crowded = Vec::new();
        self.for_each_edge(|sides| {
            let mut join = |a: SideId, b: SideId| (twins[a as usize], twins[b as usize]) = (b, a);
            if let [a, b] = *sides {
                return join(a, b);
            }
            for (a, b) in self.wedges(&self.in_turn(sides)) {
                join(a, b);
                crowded.push([a, b]);
            }
        });
        let sources = crowded
            .as_flattened()
            .iter()
            .map(|&side| self.sources[side as usize / 3])
            .collect();
        self.copy_shared_points(&twins);
        // Where two sheets still share both ends of an edge, one of them gets a point in the
        // middle.
        let mut seen = FxHashSet::default();
        crowded.retain(|&[side, _]| !seen.insert((self.start(side), self.end(side))));
        self.split(&crowded);
        sources
    }

    /// The sides of an edge, as their triangles stand counter-clockwise about its rising direction.
    fn in_turn(&self, sides: &[SideId]) -> Vec<SideId> {
        let [from, to] = self.ends(sides[0]);
        let (across, up) = (to - from).normalize_or(DVec3::Z).any_orthonormal_pair();
        let angle = |side: SideId| {
            let reach = self.points[self.apex(side) as usize] - from;
            reach.dot(up).atan2(reach.dot(across))
        };
        let mut sides = sides.to_vec();
        sides.sort_by(|&a, &b| {
            angle(a)
                .total_cmp(&angle(b))
                .then(self.rises(b).cmp(&self.rises(a)))
        });
        sides
    }

    /// Pairs the sides that have material between them: a falling side opens a wedge and a rising
    /// one closes it. They are matched like brackets, so that every side finds a partner even where
    /// slivers are out of order.
    fn wedges(&self, sides: &[SideId]) -> Vec<(SideId, SideId)> {
        let (mut pairs, mut open, mut early) = (Vec::new(), Vec::new(), Vec::new());
        for &side in sides {
            if !self.rises(side) {
                open.push(side);
            } else if let Some(opener) = open.pop() {
                pairs.push((opener, side));
            } else {
                early.push(side);
            }
        }
        pairs.extend(open.into_iter().rev().zip(early));
        pairs
    }

    /// Gives the second and later fans round a point a copy of it each.
    fn copy_shared_points(&mut self, twins: &[SideId]) {
        let mut taken = vec![false; self.points.len()];
        let mut visited = vec![false; twins.len()];
        for first in 0..twins.len() as SideId {
            if visited[first as usize] {
                continue;
            }
            let mut point = self.start(first);
            if std::mem::replace(&mut taken[point as usize], true) {
                self.points.push(self.points[point as usize]);
                point = self.points.len() as u32 - 1;
            }
            let mut side = first;
            while !std::mem::replace(&mut visited[side as usize], true) {
                self.triangles.as_flattened_mut()[side as usize] = point;
                side = next(twins[side as usize]);
            }
        }
    }
}
