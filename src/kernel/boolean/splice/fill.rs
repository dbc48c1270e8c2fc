//! Strings the sides of a facet into loops, and fills them with triangles.

use std::ops::Range;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::{Joint, Shard, Side};
use crate::kernel::boolean::library::triangulate;
use crate::kernel::geom::triangle::view_along;

/// It keeps its buffers from one facet to the next.
pub(super) struct Filler<'a> {
    joint: &'a Joint,
    pub shards: Vec<Shard>,
    loose: Vec<(Side, bool)>,
    /// Loop after loop. The start of each side is a corner, known by its position here.
    sides: Vec<Side>,
    loops: Vec<Range<usize>>,
    sites: Vec<DVec2>,
    triangles: Vec<[usize; 3]>,
    /// For two corners, the name of the half-edge between them that some triangle has yet to take.
    wanted: FxHashMap<[usize; 2], u32>,
}

impl<'a> Filler<'a> {
    pub fn new(joint: &'a Joint) -> Self {
        let (shards, loose, sides, loops, sites, triangles, wanted) = Default::default();
        Self {
            joint,
            shards,
            loose,
            sides,
            loops,
            sites,
            triangles,
            wanted,
        }
    }

    /// Adds the shards of one facet, and names their diagonals from `name` on.
    pub fn fill(&mut self, sides: impl Iterator<Item = Side>, mut name: u32) -> Option<()> {
        self.string_loops(sides)?;
        self.flatten();
        self.cut_loops();
        for ring in &self.loops {
            let nexts = ring.clone().skip(1).chain([ring.start]);
            self.wanted.extend(
                ring.clone()
                    .zip(nexts)
                    .map(|(at, next)| ([at, next], self.sides[at].name)),
            );
        }
        for corners in &self.triangles {
            let mut halves = [0; 3];
            for (half, ends) in halves.iter_mut().zip([[0, 1], [1, 2], [2, 0]]) {
                let [from, to] = ends.map(|end| corners[end]);
                *half = self.wanted.remove(&[from, to]).or_else(|| {
                    name += 2;
                    self.wanted
                        .insert([to, from], name - 1)
                        .is_none()
                        .then_some(name - 2)
                })?;
            }
            let corners = corners.map(|corner| self.sides[corner].ends[0]);
            self.shards.push(Shard {
                corners,
                halves,
                source: self.sides[0].facet,
            });
        }
        self.wanted.is_empty().then_some(())
    }

    fn string_loops(&mut self, sides: impl Iterator<Item = Side>) -> Option<()> {
        self.loose.clear();
        self.sides.clear();
        self.loops.clear();
        self.loose.extend(sides.map(|side| (side, false)));
        self.loose.sort_unstable_by_key(|(side, _)| side.ends[0]);
        for first in 0..self.loose.len() {
            let (start, mut at) = (self.sides.len(), first);
            while !std::mem::replace(&mut self.loose[at].1, true) {
                let side = self.loose[at].0;
                self.sides.push(side);
                at = self
                    .loose
                    .binary_search_by_key(&side.ends[1], |(next, _)| next.ends[0])
                    .ok()?;
            }
            if self.sides.len() > start {
                (at == first && self.sides.len() >= start + 3).then_some(())?;
                self.loops.push(start..self.sides.len());
            }
        }
        Some(())
    }

    fn flatten(&mut self) {
        let view = view_along(self.joint.normals[self.sides[0].facet as usize]);
        self.sites.clear();
        self.sites.extend(
            self.sides
                .iter()
                .map(|side| view(self.joint.point(side.ends[0]))),
        );
    }

    fn cut_loops(&mut self) {
        let (sites, epsilon) = (&self.sites, self.joint.epsilon);
        let area = |[a, b, c]: [usize; 3]| (sites[b] - sites[a]).perp_dot(sites[c] - sites[a]);
        let is_hole = |ring: &Range<usize>| {
            let fan = ring
                .clone()
                .skip(2)
                .map(|at| area([ring.start, at - 1, at]));
            fan.sum::<f64>() < -epsilon * epsilon
        };
        self.triangles.clear();
        if self.loops.len() > 1 && self.loops.iter().any(is_hole) {
            return self
                .triangles
                .extend(triangulate(sites, &self.loops, epsilon));
        }
        for ring in &self.loops {
            let [a, b, c, d] = [0, 1, 2, 3].map(|corner| ring.start + corner);
            let thinnest = |pair: [[usize; 3]; 2]| area(pair[0]).min(area(pair[1]));
            match ring.len() {
                3 => self.triangles.push([a, b, c]),
                4 => {
                    let (one, other) = ([[a, b, c], [a, c, d]], [[b, c, d], [b, d, a]]);
                    self.triangles.extend(if thinnest(one) >= thinnest(other) {
                        one
                    } else {
                        other
                    });
                }
                _ => self
                    .triangles
                    .extend(triangulate(sites, std::slice::from_ref(ring), epsilon)),
            }
        }
    }
}
