//! Strings the segments of a facet into loops, and fills them with triangles.

use std::ops::Range;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::small::fill_small;
use super::{Overlay, Segment, Triangle};
use crate::kernel::boolean::library::triangulate;
use crate::kernel::geom::triangle::view_along;

/// It keeps its buffers from one facet to the next.
pub(super) struct Filler<'a> {
    overlay: &'a Overlay<'a>,
    pub filled: Vec<Triangle>,
    /// The facet's segments by their starts, each with whether it is in a loop yet.
    loose: Vec<(Segment, bool)>,
    /// Loop after loop. The start of each segment is a corner, known by its position here.
    segments: Vec<Segment>,
    loops: Vec<Range<usize>>,
    /// The corners, seen along the facet's normal.
    sites: Vec<DVec2>,
    triangles: Vec<[usize; 3]>,
    /// For two corners, the name of the half-edge between them that some triangle has yet to take.
    wanted: FxHashMap<[usize; 2], u32>,
}

impl<'a> Filler<'a> {
    pub fn new(overlay: &'a Overlay<'a>) -> Self {
        Self {
            overlay,
            filled: Vec::new(),
            loose: Vec::new(),
            segments: Vec::new(),
            loops: Vec::new(),
            sites: Vec::new(),
            triangles: Vec::new(),
            wanted: FxHashMap::default(),
        }
    }

    /// Adds the triangles of one facet, and names their diagonals from `first_name` on.
    pub fn fill(&mut self, segments: impl Iterator<Item = Segment>, first_name: u32) -> Option<()> {
        self.string_loops(segments)?;
        self.flatten();
        self.cut_loops();
        self.name_halves(first_name)
    }

    /// `None` unless the triangles take each segment once, and each diagonal once each way.
    fn name_halves(&mut self, mut name: u32) -> Option<()> {
        for ring in &self.loops {
            let nexts = ring.clone().skip(1).chain([ring.start]);
            for (at, next) in ring.clone().zip(nexts) {
                self.wanted.insert([at, next], self.segments[at].name);
            }
        }
        for &[a, b, c] in &self.triangles {
            let mut halves = [0; 3];
            for (half, [from, to]) in halves.iter_mut().zip([[a, b], [b, c], [c, a]]) {
                if let Some(known) = self.wanted.remove(&[from, to]) {
                    *half = known;
                    continue;
                }
                // A new diagonal: a later triangle must take its twin.
                if self.wanted.insert([to, from], name + 1).is_some() {
                    return None;
                }
                *half = name;
                name += 2;
            }
            self.filled.push(Triangle {
                corners: [a, b, c].map(|corner| self.segments[corner].ends[0]),
                halves,
                source: self.segments[0].facet,
            });
        }
        self.wanted.is_empty().then_some(())
    }

    /// `None` unless the segments close up into loops of three or more.
    fn string_loops(&mut self, segments: impl Iterator<Item = Segment>) -> Option<()> {
        self.loose.clear();
        self.segments.clear();
        self.loops.clear();
        self.loose.extend(segments.map(|segment| (segment, false)));
        self.loose
            .sort_unstable_by_key(|(segment, _)| segment.ends[0]);
        for first in 0..self.loose.len() {
            let (start, mut at) = (self.segments.len(), first);
            while !std::mem::replace(&mut self.loose[at].1, true) {
                let segment = self.loose[at].0;
                self.segments.push(segment);
                at = self
                    .loose
                    .binary_search_by_key(&segment.ends[1], |(next, _)| next.ends[0])
                    .ok()?;
            }
            if self.segments.len() > start {
                if at != first || self.segments.len() < start + 3 {
                    return None;
                }
                self.loops.push(start..self.segments.len());
            }
        }
        Some(())
    }

    fn flatten(&mut self) {
        let view = view_along(self.overlay.outward(self.segments[0].facet));
        self.sites.clear();
        self.sites.extend(
            self.segments
                .iter()
                .map(|segment| view(self.overlay.point(segment.ends[0]))),
        );
    }

    /// Most loops have three or four corners, and need no general triangulator.
    fn cut_loops(&mut self) {
        let sites = &self.sites;
        let epsilon = self.overlay.mesh.epsilon;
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
            self.triangles
                .extend(triangulate(sites, &self.loops, epsilon));
            return;
        }
        for ring in &self.loops {
            let [a, b, c, d] = [0, 1, 2, 3].map(|corner| ring.start + corner);
            let thinnest = |pair: [[usize; 3]; 2]| area(pair[0]).min(area(pair[1]));
            match ring.len() {
                3 => self.triangles.push([a, b, c]),
                4 => {
                    let one = [[a, b, c], [a, c, d]];
                    let other = [[b, c, d], [b, d, a]];
                    let is_better = thinnest(one) >= thinnest(other);
                    self.triangles.extend(if is_better { one } else { other });
                }
                _ if fill_small(sites, ring.clone(), epsilon, &mut self.triangles) => {}
                _ => self
                    .triangles
                    .extend(triangulate(sites, std::slice::from_ref(ring), epsilon)),
            }
        }
    }
}
