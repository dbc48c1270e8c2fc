//! Cuts closed loops wherever they meet, and counts how often they wind round each side of every
//! piece.
//!
//! Set operations, fill rules and offsets are all a choice of which winding numbers count as
//! inside. Points within the slack become one vertex and pieces that run together become one edge,
//! so flush and tangent outlines leave no slivers.

use glam::{DVec2, IVec2};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::crossing::crossings;
use super::locator::Locator;
use super::ribbon::Ribbon;
use super::{Segment, Shape};
use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::{Bounds, coincidence};

/// A monotone piece of outline that meets others only at its ends.
pub(super) struct Edge {
    pub segment: Segment,
    pub ends: [usize; 2],
    /// The winding numbers of the two operands to the left of the edge, and to its right.
    pub left: IVec2,
    pub right: IVec2,
}

/// The edges of two overlaid sets of loops.
pub(super) struct Arrangement {
    pub edges: Vec<Edge>,
    pub vertices: usize,
    pub slack: f64,
}

impl Arrangement {
    /// Overlays two operands, each the segments of any number of closed loops.
    pub fn new<'a>(
        first: impl IntoIterator<Item = &'a Segment>,
        second: impl IntoIterator<Item = &'a Segment>,
    ) -> Self {
        let mut pieces: Vec<Segment> = first
            .into_iter()
            .flat_map(Segment::monotone_pieces)
            .collect();
        let first_count = pieces.len();
        pieces.extend(second.into_iter().flat_map(Segment::monotone_pieces));
        let slack = coincidence(&Bounds::of(
            pieces.iter().map(|piece| piece.from.extend(0.0)),
        ));
        let mut arrangement = Self {
            edges: Vec::new(),
            vertices: 0,
            slack,
        };
        arrangement.split(&Locator::new(pieces), first_count);
        arrangement.count_windings();
        arrangement
    }

    /// Makes the edges. Until the windings are counted, `left` holds how they step across the edge.
    fn split(&mut self, locator: &Locator, first_count: usize) {
        let pieces = &locator.pieces;
        let mut welder = Welder::new(2.0 * self.slack);
        let mut vertex = |point: DVec2| welder.number(point.extend(0.0));
        // The ends of lines are what a script wrote, so their coordinates win over computed ones.
        for line in pieces.iter().filter(|piece| piece.shape == Shape::Line) {
            vertex(line.from);
            vertex(line.to);
        }
        let mut stops: Vec<SmallVec<[(f64, usize); 3]>> = pieces
            .iter()
            .map(|piece| {
                [(0.0, vertex(piece.from)), (1.0, vertex(piece.to))]
                    .into_iter()
                    .collect()
            })
            .collect();
        let ribbons: Vec<Ribbon> = pieces.iter().map(Ribbon::round).collect();
        let may_meet = |&(i, j): &(usize, usize)| !ribbons[i].is_clear_of(&ribbons[j], self.slack);
        for (i, j) in locator.close_pairs(self.slack).filter(may_meet) {
            for crossing in crossings(&pieces[i], &pieces[j], self.slack) {
                let at = vertex(crossing.point);
                for (piece, t) in [i, j].into_iter().zip(crossing.on) {
                    if stops[piece].iter().all(|stop| stop.1 != at) {
                        stops[piece].push((t.clamp(f64::EPSILON, 1.0 - f64::EPSILON), at));
                    }
                }
            }
        }
        self.vertices = welder.points.len();
        let mut known = FxHashMap::default();
        for (i, mut stops) in stops.into_iter().enumerate() {
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            for pair in stops.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
                let ends = [pair[0].1, pair[1].1];
                let [from, to] = ends.map(|end| welder.points[end].truncate());
                let segment = Segment {
                    from,
                    to,
                    ..pieces[i].part(pair[0].0, pair[1].0)
                };
                let left = if i < first_count { IVec2::X } else { IVec2::Y };
                self.add(
                    Edge {
                        segment,
                        ends,
                        left,
                        right: IVec2::ZERO,
                    },
                    &mut known,
                );
            }
        }
        self.edges.retain(|edge| edge.left != IVec2::ZERO);
    }

    /// Adds an edge, or adds its step to the edge that already runs the same way between its
    /// vertices.
    fn add(&mut self, edge: Edge, known: &mut FxHashMap<[usize; 2], SmallVec<[usize; 1]>>) {
        let [from, to] = edge.ends;
        let siblings = known.entry([from.min(to), from.max(to)]).or_default();
        let same = |&i: &usize| {
            [0.3, 0.5, 0.7]
                .iter()
                .all(|&t| self.edges[i].segment.distance(edge.segment.point(t)) <= 3.0 * self.slack)
        };
        if let Some(i) = siblings.iter().copied().find(same) {
            let twin = &mut self.edges[i];
            twin.left += if twin.ends == edge.ends {
                edge.left
            } else {
                -edge.left
            };
        } else {
            siblings.push(self.edges.len());
            self.edges.push(edge);
        }
    }

    /// Casts one ray for each chain of edges between junctions, since the windings cannot change
    /// along one.
    fn count_windings(&mut self) {
        let locator = Locator::new(self.edges.iter().map(|edge| edge.segment.clone()).collect());
        let steps: Vec<IVec2> = self.edges.iter().map(|edge| edge.left).collect();
        let meeting = self.edges_at_vertices();
        let chord = |i: usize| {
            locator.pieces[i]
                .from
                .distance_squared(locator.pieces[i].to)
        };
        // The longest edge of a chain goes first: its middle is the farthest from trouble.
        let mut order: Vec<usize> = (0..steps.len()).collect();
        order.sort_by(|&a, &b| chord(b).total_cmp(&chord(a)));
        let mut counted = vec![false; steps.len()];
        for seed in order {
            if counted[seed] {
                continue;
            }
            let segment = &locator.pieces[seed];
            let leftward = (segment.to - segment.from).perp();
            let axis = usize::from(leftward.y.abs() > leftward.x.abs());
            let others = locator
                .crossed(segment.point(0.47), axis)
                .filter(|&(i, _)| i != seed);
            let ahead: IVec2 = others.map(|(i, sign)| steps[i] * sign).sum();
            let mut pending = vec![(
                seed,
                if leftward[axis] > 0.0 {
                    ahead
                } else {
                    ahead + steps[seed]
                },
            )];
            while let Some((i, left)) = pending.pop() {
                counted[i] = true;
                (self.edges[i].left, self.edges[i].right) = (left, left - steps[i]);
                for (side, end) in self.edges[i].ends.into_iter().enumerate() {
                    if let [a, b] = meeting[end][..]
                        && let next = if a == i { b } else { a }
                        && !counted[next]
                    {
                        pending.push((
                            next,
                            if self.edges[next].ends[side] == end {
                                left - steps[i]
                            } else {
                                left
                            },
                        ));
                    }
                }
            }
        }
    }

    /// The numbers of the edges that end at each vertex.
    pub fn edges_at_vertices(&self) -> Vec<SmallVec<[usize; 2]>> {
        let mut meeting = vec![SmallVec::new(); self.vertices];
        for (i, edge) in self.edges.iter().enumerate() {
            edge.ends.iter().for_each(|&end| meeting[end].push(i));
        }
        meeting
    }
}
