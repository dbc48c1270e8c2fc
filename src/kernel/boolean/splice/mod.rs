//! Puts the result of a boolean together from the crossings of its operands.
//!
//! Done triangle by triangle, that would put points on the diagonals of flat quads, only to take
//! them out again. Here such a quad is one *facet*, which on cylinders and planes halves the work.
//! Any other triangle is a facet by itself.
//!
//! ```text
//!   +---------+        +---------+
//!   |       / |        |         |      x  crossings that become points of the result
//!   x----x----x        x---------x
//!   | /       |        |         |
//!   +---------+        +---------+
//!   by triangles       by facets
//! ```
//!
//! What is left of a facet is bounded by *segments*: the parts of its edges that the result has,
//! and the lines in which it crosses other facets. Along an edge or such a line, starts and ends
//! are paired in order, so that the loops close whatever rounding has done to
//! the points. [`fill`] then triangulates them. Anything unusual gives `None`, and is left to the
//! library.

mod facets;
mod fill;
mod small;

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::SetOp;
use super::crossings::Crossings;
use super::operand::{Operand, Size};
use crate::kernel::brep::Groups;
use crate::kernel::geom::Bounds;

/// Both operands in one mesh, and how they cross.
pub(super) struct Overlay<'a> {
    /// The points of the crossings follow those of the operands.
    mesh: &'a Operand,
    /// For each point of the operands, 1 if the result has it, -1 if it has it inside out, else 0.
    weights: Vec<i32>,
    /// Sorted by half-edge, of which only one of two twins appears.
    crossings: Vec<Crossing>,
    /// The result has the triangles from this one on inside out.
    first_cutter: u32,
}

/// The triangles of a result.
pub(super) struct Pieces {
    pub triangles: Vec<Triangle>,
    /// So many of the first are triangles of the operands that nothing has cut.
    pub whole: usize,
}

/// Where an edge of one operand passes through a triangle of the other.
#[derive(Clone, Copy)]
struct Crossing {
    half: u32,
    triangle: u32,
    /// Its number among the overlay's points.
    point: u32,
    /// By how much the weight falls there, along the half-edge.
    fall: i32,
}

/// A triangle of the result.
pub(super) struct Triangle {
    pub corners: [u32; 3],
    /// Names for its half-edges while it is made, and then the numbers of their twins.
    pub halves: [u32; 3],
    /// The overlay's triangle in whose plane it lies.
    pub source: u32,
}

/// A stretch of the outline of what is left of a facet.
#[derive(Clone, Copy)]
struct Segment {
    facet: u32,
    ends: [u32; 2],
    /// The number of the overlay's half-edge, if it is a whole one. New segments are named in pairs
    /// after those.
    name: u32,
}

/// A point at which a segment starts or ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Stop {
    is_start: bool,
    point: u32,
}

/// Two facets that cross, the lower number first, and a stop on the line in which they do.
type SeamStop = ([u32; 2], Stop);

/// How many facets one task fills: enough to outweigh the cost of the task and of its buffers.
const FACETS_PER_TASK: usize = 256;

impl<'a> Overlay<'a> {
    /// `first` is the size of the first operand in `mesh`.
    pub fn new(mesh: &'a Operand, first: Size, op: SetOp, found: Crossings) -> Self {
        // A point's weight outside the other operand, and how it changes on the way in.
        let outside = [op != SetOp::Intersection, op == SetOp::Union].map(i32::from);
        let step = if op == SetOp::Intersection { 1 } else { -1 };
        let mut weights = found.windings;
        for (weight, point) in weights.iter_mut().zip(0..) {
            *weight = outside[usize::from(first.points <= point)] + step * *weight;
        }
        let numbered = found.passages.iter().zip(weights.len() as u32..);
        let crossings = numbered.map(|(passage, point)| Crossing {
            half: passage.half,
            triangle: passage.triangle,
            point,
            fall: step * passage.fall,
        });
        Self {
            mesh,
            crossings: crossings.collect(),
            weights,
            first_cutter: match op {
                SetOp::Difference => first.triangles,
                _ => u32::MAX,
            },
        }
    }

    fn ends(&self, half: u32) -> [u32; 2] {
        self.mesh.ends(half)
    }

    fn point(&self, point: u32) -> DVec3 {
        self.mesh.point(point)
    }

    /// The way in which what is left of a facet looks.
    fn outward(&self, facet: u32) -> DVec3 {
        let normal = self.mesh.normals[facet as usize];
        if facet < self.first_cutter {
            normal
        } else {
            -normal
        }
    }

    fn weight(&self, point: u32) -> i32 {
        self.weights[point as usize]
    }

    pub fn splice(&self) -> Option<Pieces> {
        // A larger weight comes of an operand that overlaps itself.
        let falls = self.crossings.iter().map(|crossing| &crossing.fall);
        if self.weights.iter().chain(falls).any(|step| step.abs() > 1) {
            return None;
        }
        let facet_of = facets::join_quads(self);
        let is_cut = self.cut_facets(&facet_of);
        let mut segments = Vec::new();
        let mut is_split = vec![false; self.mesh.twins.len()];
        let seams = self.split_edges(&facet_of, &mut segments, &mut is_split)?;
        self.add_seams(seams, &mut segments)?;
        let first_diagonal = (self.mesh.twins.len() + segments.len()) as u32;

        let mut triangles = Vec::with_capacity(facet_of.len());
        for (triangle, &facet) in (0u32..).zip(&facet_of) {
            if !is_cut[facet as usize] {
                triangles.extend(self.whole_triangle(triangle));
                continue;
            }
            for half in 3 * triangle..3 * triangle + 3 {
                let is_diagonal = facet_of[self.mesh.twins[half as usize] as usize / 3] == facet;
                if !is_split[half as usize] && !is_diagonal {
                    segments.extend(self.whole_segment(facet, half));
                }
            }
        }
        let filled = self.fill_facets(&segments, first_diagonal)?;
        let whole = triangles.len();
        triangles.extend(filled.into_iter().flatten());
        self.pair_halves(&mut triangles)?;
        Some(Pieces { triangles, whole })
    }

    /// For each facet, whether a crossing lies in it or on its edge.
    fn cut_facets(&self, facet_of: &[u32]) -> Vec<bool> {
        let mut is_cut = vec![false; facet_of.len()];
        for crossing in &self.crossings {
            let twin = self.mesh.twins[crossing.half as usize];
            for triangle in [crossing.half / 3, twin / 3, crossing.triangle] {
                is_cut[facet_of[triangle as usize] as usize] = true;
            }
        }
        is_cut
    }

    /// A triangle that nothing crosses, if the result has it.
    fn whole_triangle(&self, source: u32) -> Option<Triangle> {
        let [a, b, c] = self.mesh.triangles[source as usize];
        let [ab, bc, ca] = [0, 1, 2].map(|corner| 3 * source + corner);
        let (corners, halves) = match self.weight(a) {
            0 => return None,
            1 => ([a, b, c], [ab, bc, ca]),
            _ => ([a, c, b], [ca, bc, ab]),
        };
        Some(Triangle {
            corners,
            halves,
            source,
        })
    }

    /// A half-edge that crosses nothing, if the result has it.
    fn whole_segment(&self, facet: u32, half: u32) -> Option<Segment> {
        let [from, to] = self.ends(half);
        let weight = self.weight(from);
        (weight != 0).then_some(Segment {
            facet,
            ends: if weight > 0 { [from, to] } else { [to, from] },
            name: half,
        })
    }

    /// Adds the parts that are left of the edges with crossings. Gives the stops that those
    /// crossings put on the lines between facets.
    fn split_edges(
        &self,
        facet_of: &[u32],
        segments: &mut Vec<Segment>,
        is_split: &mut [bool],
    ) -> Option<Vec<SeamStop>> {
        let mut seams = Vec::with_capacity(2 * self.crossings.len());
        let mut stops: SmallVec<[Stop; 16]> = SmallVec::new();
        for run in self.crossings.chunk_by(|a, b| a.half == b.half) {
            let halves =
                [run[0].half, self.mesh.twins[run[0].half as usize]].map(|half| half as usize);
            let facets = halves.map(|half| facet_of[half / 3]);
            if facets[0] == facets[1] {
                // The diagonal of a quad, whose crossings are not needed.
                continue;
            }
            for half in halves {
                is_split[half] = true;
            }

            // The weight rises from nothing at the start of the edge, and falls to it at the end.
            let [from, to] = self.ends(run[0].half);
            let at_ends = [(-self.weight(from), from), (self.weight(to), to)];
            let falls = run.iter().map(|crossing| (crossing.fall, crossing.point));
            stops.clear();
            for (fall, point) in falls.chain(at_ends) {
                if fall != 0 {
                    stops.push(Stop {
                        is_start: fall < 0,
                        point,
                    });
                }
            }
            self.connect(
                &mut stops,
                self.point(to) - self.point(from),
                facets,
                segments,
            )?;

            for &Crossing {
                triangle,
                point,
                fall,
                ..
            } in run
            {
                let other = facet_of[triangle as usize];
                // Where a facet's edge ends, its line with the other facet starts. That line is
                // kept as the lower facet runs along it.
                for (own, starts) in facets.into_iter().zip([fall > 0, fall < 0]) {
                    let is_start = starts == (own < other);
                    seams.push(([own.min(other), own.max(other)], Stop { is_start, point }));
                }
            }
        }
        Some(seams)
    }

    /// Adds the lines in which two facets cross.
    fn add_seams(&self, mut seams: Vec<SeamStop>, segments: &mut Vec<Segment>) -> Option<()> {
        let mut stops: SmallVec<[Stop; 16]> = SmallVec::new();
        seams.par_sort_unstable();
        for run in seams.chunk_by(|a, b| a.0 == b.0) {
            let (facets, _) = run[0];
            stops.clear();
            stops.extend(run.iter().map(|&(_, stop)| stop));
            // The stops lie on a line, so the axis along which they spread most puts them in order.
            let spread = Bounds::of(stops.iter().map(|stop| self.point(stop.point))).size();
            self.connect(
                &mut stops,
                DVec3::AXES[spread.max_position()],
                facets,
                segments,
            )?;
        }
        Some(())
    }

    /// Joins the starts to the ends in their order along `way`, with `facets` on the left and on
    /// the right.
    fn connect(
        &self,
        stops: &mut [Stop],
        way: DVec3,
        facets: [u32; 2],
        segments: &mut Vec<Segment>,
    ) -> Option<()> {
        let along = |stop: &Stop| self.point(stop.point).dot(way);
        stops.sort_unstable_by(|a, b| {
            a.is_start
                .cmp(&b.is_start)
                .then_with(|| along(a).total_cmp(&along(b)))
                .then(a.point.cmp(&b.point))
        });
        let (ends, starts) = stops.split_at(stops.partition_point(|stop| !stop.is_start));
        if starts.len() != ends.len() {
            return None;
        }
        for (start, end) in starts.iter().zip(ends) {
            let name = (self.mesh.twins.len() + segments.len()) as u32;
            segments.push(Segment {
                facet: facets[0],
                ends: [start.point, end.point],
                name,
            });
            segments.push(Segment {
                facet: facets[1],
                ends: [end.point, start.point],
                name: name + 1,
            });
        }
        Some(())
    }

    /// Triangles for all the facets that have segments. Their diagonals are named from `first_name`
    /// on.
    fn fill_facets(&self, segments: &[Segment], first_name: u32) -> Option<Vec<Vec<Triangle>>> {
        let by_facet = Groups::new(
            self.mesh.triangles.len(),
            segments.iter().map(|segment| segment.facet),
        );
        let mut name = first_name;
        let mut facets: Vec<(&[u32], u32)> = Vec::new();
        for facet in 0..self.mesh.triangles.len() {
            let own = by_facet.get(facet);
            if !own.is_empty() {
                facets.push((own, name));
                // Even with holes there are fewer than two diagonals a segment, of two names each.
                name += 4 * own.len() as u32;
            }
        }
        let fill_all = |facets: &[(&[u32], u32)]| {
            let mut filler = fill::Filler::new(self);
            for &(own, name) in facets {
                filler.fill(own.iter().map(|&segment| segments[segment as usize]), name)?;
            }
            Some(filler.filled)
        };
        facets.par_chunks(FACETS_PER_TASK).map(fill_all).collect()
    }

    /// Turns the names of half-edges into the numbers of their twins.
    fn pair_halves(&self, triangles: &mut [Triangle]) -> Option<()> {
        let names = triangles.iter().flat_map(|triangle| triangle.halves);
        let last_name = names.clone().max().unwrap_or(0) as usize;
        let mut number_of = vec![u32::MAX; (last_name + 2).max(self.mesh.twins.len())];
        for (name, number) in names.zip(0..) {
            number_of[name as usize] = number;
        }
        for half in triangles
            .iter_mut()
            .flat_map(|triangle| &mut triangle.halves)
        {
            // New names come in pairs, of which the first is even.
            let twin = self
                .mesh
                .twins
                .get(*half as usize)
                .copied()
                .unwrap_or(*half ^ 1);
            *half = number_of[twin as usize];
            if *half == u32::MAX {
                return None;
            }
        }
        Some(())
    }
}
