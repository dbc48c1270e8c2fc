//! Finds the segments in which triangles cross, and the points at which those end or meet.
//!
//! A point is named by what makes it: an edge and a triangle, or three triangles. So all the
//! triangles that share it agree on it, wherever its coordinates are rounded to.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::wide::{Flat, Wide, WideVector, turn};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Bvh, Result};

/// A determinant in `f64` is good to this share of the sum of its terms, with some to spare.
const DETERMINANT_ERROR: f64 = 1e-14;

/// The ends of an edge, the lower number first.
pub(super) type Edge = [u32; 2];

pub(super) fn edge_of(a: u32, b: u32) -> Edge {
    [a.min(b), a.max(b)]
}

pub(super) struct Crossings<'a> {
    pub triangles: &'a [[u32; 3]],
    /// The given points, and then the new ones.
    pub points: Vec<WideVector>,
    /// For each edge that passes through triangles, the points on it in order.
    pub on_edge: FxHashMap<Edge, Vec<u32>>,
    /// The points of each segment in order, with its ends.
    pub segments: Vec<SmallVec<[u32; 4]>>,
    /// For each triangle, the other triangles that cross it, each with that segment.
    pub crossed_by: Vec<Vec<(u32, usize)>>,
}

/// Where a segment ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum End {
    Corner(u32),
    Piercing(Edge, u32),
}

/// Whether `p` lies in front of a triangle.
fn is_above([a, b, c]: [DVec3; 3], p: DVec3) -> bool {
    let (u, v, w) = (b - a, c - a, p - a);
    let volume = u.cross(v).dot(w);
    let terms = u.abs().element_sum() * v.abs().element_sum() * w.abs().element_sum();
    if volume.abs() > DETERMINANT_ERROR * terms {
        return volume > 0.0;
    }
    let [a, b, c, p] = [a, b, c, p].map(WideVector::from);
    (b - a).cross(c - a).dot(p - a).0 > 0.0
}

/// The ends of the segment in which two triangles cross, if they do.
fn crossing(points: &[DVec3], triangles: &[[u32; 3]], pair: [u32; 2]) -> Option<[End; 2]> {
    let corners = pair.map(|triangle| triangles[triangle as usize]);
    let shared = corners[0]
        .into_iter()
        .filter(|corner| corners[1].contains(corner));
    let mut ends: SmallVec<[End; 2]> = shared.map(End::Corner).collect();
    (ends.len() < 2).then_some(())?;
    for (own, other) in [(0, 1), (1, 0)] {
        let target = corners[other].map(|corner| points[corner as usize]);
        let side_of = |corner: u32| {
            (!corners[other].contains(&corner)).then(|| is_above(target, points[corner as usize]))
        };
        let sides = corners[own].map(side_of);
        (sides.contains(&Some(true)) && sides.contains(&Some(false))).then_some(())?;
        for (i, j) in [(0, 1), (1, 2), (2, 0)] {
            let edge = edge_of(corners[own][i], corners[own][j]);
            let [from, to] = edge.map(|end| points[end as usize]);
            let passes = |k: usize| is_above([from, to, target[k]], target[(k + 1) % 3]);
            if sides[i].zip(sides[j]).is_some_and(|(a, b)| a != b)
                && let first = passes(0)
                && passes(1) == first
                && passes(2) == first
            {
                ends.push(End::Piercing(edge, pair[other]));
            }
        }
    }
    ends.into_inner().ok()
}

impl<'a> Crossings<'a> {
    /// The points must be in general position, and no two triangles may have the same corners.
    pub fn find(
        points: &[DVec3],
        triangles: &'a [[u32; 3]],
        context: &BuildContext,
    ) -> Result<Self> {
        let bounds_of =
            |corners: &[u32; 3]| Bounds::of(corners.map(|corner| points[corner as usize]));
        let index = Bvh::new(triangles.iter().map(bounds_of));
        let mut pairs = index.pairs(|pair| {
            let ends = (!context.is_cancelled()).then(|| crossing(points, triangles, pair))??;
            Some((pair, ends))
        });
        pairs.sort_unstable_by_key(|found| found.0);
        context.check_cancelled()?;
        let mut crossings = Self {
            triangles,
            points: points.iter().copied().map(WideVector::from).collect(),
            on_edge: FxHashMap::default(),
            segments: Vec::with_capacity(pairs.len()),
            crossed_by: vec![Vec::new(); triangles.len()],
        };
        crossings.add_segments(pairs);
        crossings.add_triple_points();
        Ok(crossings)
    }

    pub fn point(&self, point: u32) -> WideVector {
        self.points[point as usize]
    }

    pub fn normal(&self, triangle: usize) -> WideVector {
        let [a, b, c] = self.triangles[triangle].map(|corner| self.point(corner));
        (b - a).cross(c - a)
    }

    /// A view of the points of a triangle, in which that is counter-clockwise.
    pub fn view(&self, triangle: usize) -> impl Fn(u32) -> Flat {
        let normal = self.normal(triangle).rounded();
        let axis = normal.abs().max_position();
        let axes = if normal[axis] > 0.0 { [1, 2] } else { [2, 1] }.map(|next| (axis + next) % 3);
        move |point| axes.map(|axis| self.points[point as usize].0[axis])
    }

    /// Adds the point at which the line between two others passes through a triangle's plane.
    fn add_piercing(&mut self, line: [u32; 2], triangle: usize) -> u32 {
        let (origin, normal) = (
            self.point(self.triangles[triangle][0]),
            self.normal(triangle),
        );
        let [from, to] = line.map(|end| self.point(end));
        let [below, above] = [from, to].map(|end| (end - origin).dot(normal));
        self.points.push(from.lerp(to, below / (below - above)));
        self.points.len() as u32 - 1
    }

    fn add_segments(&mut self, pairs: Vec<([u32; 2], [End; 2])>) {
        let mut numbers = FxHashMap::default();
        for ([a, b], ends) in pairs {
            let ends = ends.map(|end| match end {
                End::Corner(corner) => corner,
                End::Piercing(edge, triangle) => *numbers.entry(end).or_insert_with(|| {
                    let point = self.add_piercing(edge, triangle as usize);
                    self.on_edge.entry(edge).or_default().push(point);
                    point
                }),
            });
            self.crossed_by[a as usize].push((b, self.segments.len()));
            self.crossed_by[b as usize].push((a, self.segments.len()));
            self.segments.push(SmallVec::from_slice(&ends));
        }
        for (&edge, within) in &mut self.on_edge {
            sort_along(&self.points, edge, within);
        }
    }

    fn add_triple_points(&mut self) {
        let triangles = (0..self.triangles.len()).into_par_iter();
        let triples: Vec<_> = triangles
            .flat_map_iter(|own| self.triples_led_by(own))
            .collect();
        for (segments, third) in triples {
            let own = &self.segments[segments[0]];
            let point = self.add_piercing([own[0], own[1]], third);
            segments
                .into_iter()
                .for_each(|segment| self.segments[segment].push(point));
        }
        for segment in self.segments.iter_mut().filter(|segment| segment.len() > 2) {
            let ends = [segment[0], segment.remove(1)];
            sort_along(&self.points, ends, &mut segment[1..]);
            segment.push(ends[1]);
        }
    }

    /// Where a triangle meets two later ones: the three segments, and the triangle that the first
    /// of them passes through.
    fn triples_led_by(&self, triangle: usize) -> Vec<([usize; 3], usize)> {
        let later = self.crossed_by[triangle]
            .iter()
            .filter(|crossing| crossing.0 as usize > triangle);
        let bounds_of = |segment: usize| {
            let bounds = Bounds::of(
                self.segments[segment]
                    .iter()
                    .map(|&end| self.point(end).rounded()),
            );
            bounds.grown(f64::EPSILON * bounds.lo.abs().max(bounds.hi.abs()).max_element())
        };
        let mut later: Vec<_> = later
            .map(|&(other, segment)| (bounds_of(segment), other, segment))
            .collect();
        if later.len() < 2 {
            return Vec::new();
        }
        later.sort_by(|a, b| a.0.lo.x.total_cmp(&b.0.lo.x));
        let (view, mut triples) = (self.view(triangle), Vec::new());
        let straddles = |line: &[u32], ends: &[u32]| {
            let is_left = |end: u32| turn([line[0], line[1], end].map(&view)).0 > 0.0;
            is_left(ends[0]) != is_left(ends[1])
        };
        for (position, &(bounds, second, first_segment)) in later.iter().enumerate() {
            let near = later[position + 1..]
                .iter()
                .take_while(|next| next.0.lo.x <= bounds.hi.x);
            for &(_, third, next_segment) in near.filter(|next| next.0.overlaps(&bounds)) {
                let (a, b) = (&self.segments[first_segment], &self.segments[next_segment]);
                if !a.iter().any(|end| b.contains(end))
                    && straddles(a, b)
                    && straddles(b, a)
                    && let Some(last) = self.crossed_by[second as usize]
                        .iter()
                        .find(|own| own.0 == third)
                {
                    triples.push(([first_segment, next_segment, last.1], third as usize));
                }
            }
        }
        triples
    }
}

/// Puts points of a line in order from its start.
fn sort_along(points: &[WideVector], line: [u32; 2], within: &mut [u32]) {
    let [from, to] = line.map(|end| points[end as usize]);
    let way = (to - from).rounded();
    let axis = way.abs().max_position();
    let progress = |point: u32| points[point as usize].0[axis] * Wide::from(way[axis].signum());
    within.sort_by(|&a, &b| progress(a).total_cmp(&progress(b)));
}
