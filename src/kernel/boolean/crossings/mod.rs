//! Finds where the edges of each operand pass through the triangles of the other, and which points
//! lie inside the other.
//!
//! [`pairs`] finds the triangles whose boxes overlap. Quick tests with a margin far above rounding
//! dismiss most of those, and [`shadows`] decides the rest. One ray then gives the winding number
//! at a point of each shell, and the crossings carry it along the edges to all other points.

mod pairs;
mod shadows;

use std::ops::Range;

use glam::DVec3;
use pairs::Item;
use rayon::prelude::*;
use shadows::Shadows;

use super::SetOp;
use super::operand::{Operand, Size};
use crate::kernel::brep::next_half;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::Bounds;

/// By how many rounding errors two things must be apart for [`Shadows`] to be sure to agree.
const MARGIN: f64 = 10.0;

/// Where an edge of one operand passes through a triangle of the other.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    /// Of two twins, the one that runs to the higher point number.
    pub half: u32,
    pub triangle: u32,
    pub place: DVec3,
    /// By how much the other operand's winding number falls there.
    pub fall: i32,
}

pub(super) struct Crossings {
    /// Sorted by half-edge, and then by triangle.
    pub passages: Vec<Passage>,
    /// For each point, the winding number of the other operand.
    pub windings: Vec<i32>,
}

/// `mesh` has both operands, of which `first` is the size of the first. `None` if the answers
/// contradict each other, as they do when the build is cancelled.
pub(super) fn find(
    mesh: &Operand,
    first: Size,
    op: SetOp,
    context: &BuildContext,
) -> Option<Crossings> {
    let (own, other) = mesh.points.split_at(first.points as usize);
    let [own, other] = [own, other].map(|points| Bounds::of(points.iter().copied()));
    if !own.overlaps(&other) {
        return Some(Crossings {
            passages: Vec::new(),
            windings: vec![0; mesh.points.len()],
        });
    }
    let finder = Finder {
        mesh,
        shadows: Shadows::new(mesh, first, op == SetOp::Union),
        operands: [0..first.triangles, first.triangles..mesh.size().triangles],
        common: Bounds {
            lo: own.lo.max(other.lo),
            hi: own.hi.min(other.hi),
        },
        context,
    };
    let mut items = finder.operands.clone().map(|own| finder.items(own));
    let passages = finder.passages(&mut items);
    let windings = finder.windings(&passages, &mut items)?;
    Some(Crossings { passages, windings })
}

struct Finder<'a> {
    mesh: &'a Operand,
    shadows: Shadows<'a>,
    /// The triangles of each.
    operands: [Range<u32>; 2],
    /// Where the boxes of the operands overlap.
    common: Bounds,
    context: &'a BuildContext,
}

/// The shells of both operands, with winding numbers that count from one seed point in each.
struct Shells {
    /// For each operand, its seeds.
    seeds: [Vec<u32>; 2],
    /// For each point, its seed and how much higher the winding number is than there.
    rises: Vec<(u32, i32)>,
}

impl Finder<'_> {
    /// The boxes of the triangles that lie in, above or below the common box.
    fn items(&self, triangles: Range<u32>) -> Vec<Item> {
        let column = Bounds {
            lo: self.common.lo.with_z(f64::NEG_INFINITY),
            hi: self.common.hi.with_z(f64::INFINITY),
        };
        let mut items = Vec::with_capacity(triangles.len());
        for triangle in triangles {
            let bounds = Bounds::of(self.mesh.corners(triangle));
            if bounds.overlaps(&column) {
                items.push(Item::new(bounds, self.common.center(), triangle));
            }
        }
        items
    }

    fn passages(&self, [first, second]: &mut [Vec<Item>; 2]) -> Vec<Passage> {
        let visit = |pair, found: &mut _| self.add_passages(pair, found);
        let mut passages = pairs::search([first, second], self.context, &visit);
        passages.par_sort_unstable_by_key(|passage| {
            u64::from(passage.half) << 32 | u64::from(passage.triangle)
        });
        passages
    }

    /// Of each triangle's sides through the other.
    fn add_passages(&self, pair: [u32; 2], found: &mut Vec<Passage>) {
        let corners = [self.mesh.corners(pair[0]), self.mesh.corners(pair[1])];
        let margin = MARGIN * self.mesh.epsilon;
        let mut sides = [[0; 3]; 2];
        for (own, other) in [(0, 1), (1, 0)] {
            let normal = self.mesh.normals[pair[other] as usize];
            sides[own] = sides_of_slab(corners[own], corners[other], normal, margin);
            if sides[own].iter().sum::<i8>().abs() == 3 {
                return;
            }
        }
        let normal = self.mesh.normals[pair[0] as usize];
        let is_flush = sides.as_flattened().iter().all(|&side| side == 0);
        let lies_beside =
            |own: usize| is_beyond_a_side(&corners[own], corners[1 - own], normal, margin);
        if is_flush && (lies_beside(0) || lies_beside(1)) {
            return;
        }
        for (own, other) in [(0, 1), (1, 0)] {
            let points = self.mesh.triangles[pair[own] as usize];
            for (from, to) in [(0, 1), (1, 2), (2, 0)] {
                let line = [corners[own][from], corners[own][to]];
                if points[from] > points[to]
                    || sides[own][from] * sides[own][to] > 0
                    || clearly_misses(line, corners[other], margin)
                    || (is_flush && is_beyond_a_side(&line, corners[other], normal, margin))
                {
                    continue;
                }
                let (half, triangle) = (3 * pair[own] + from as u32, pair[other]);
                if let Some((fall, place)) = self.shadows.crossing(half, triangle) {
                    found.push(Passage {
                        half,
                        triangle,
                        place,
                        fall,
                    });
                }
            }
        }
    }

    fn windings(&self, passages: &[Passage], items: &mut [Vec<Item>; 2]) -> Option<Vec<i32>> {
        let Shells { seeds, rises } = self.shells(passages)?;
        let mut at_seeds = vec![0; rises.len()];
        for (own, seeds) in seeds.iter().enumerate() {
            let ray = |&seed: &u32| {
                let point = self.mesh.point(seed);
                let line =
                    Bounds::of([f32::MIN, f32::MAX].map(|z| point.with_z(f64::from(z) / 2.0)));
                Item::new(line, self.common.center(), seed)
            };
            let is_within = |seed: &&u32| {
                let point = self.mesh.point(**seed);
                self.common.holds(&Bounds::of([point]))
            };
            let mut rays: Vec<Item> = seeds.iter().filter(is_within).map(ray).collect();
            let visit = |[seed, triangle]: [u32; 2], found: &mut Vec<_>| {
                found.push((seed, self.shadows.winding(seed, triangle)));
            };
            for (seed, turn) in
                pairs::search([&mut rays, &mut items[1 - own]], self.context, &visit)
            {
                at_seeds[seed as usize] += turn;
            }
        }
        let winding = |&(seed, rise): &(u32, i32)| at_seeds.get(seed as usize).unwrap_or(&0) + rise;
        Some(rises.iter().map(winding).collect())
    }

    /// `None` unless the falls add up to nothing round every triangle.
    fn shells(&self, passages: &[Passage]) -> Option<Shells> {
        let mesh = self.mesh;
        let mut falls = vec![0i8; mesh.twins.len()];
        for passage in passages {
            let (half, fall) = (passage.half as usize, passage.fall as i8);
            falls[half] = falls[half].checked_add(fall)?;
            falls[mesh.twins[half] as usize] = falls[half].checked_neg()?;
        }
        let mut shells = Shells {
            seeds: Default::default(),
            rises: vec![(u32::MAX, 0); mesh.points.len()],
        };
        let mut is_seen = vec![false; mesh.triangles.len()];
        // Half-edges, each with the rise at its start.
        let mut open = Vec::new();
        for start in 0..mesh.triangles.len() {
            if std::mem::replace(&mut is_seen[start], true) {
                continue;
            }
            let seed = mesh.triangles[start][0];
            shells.seeds[usize::from(self.operands[1].contains(&(start as u32)))].push(seed);
            open.push((3 * start, 0));
            while let Some((mut half, first_rise)) = open.pop() {
                let mut rise = first_rise;
                for _ in 0..3 {
                    shells.rises[mesh.triangles.as_flattened()[half] as usize] = (seed, rise);
                    rise -= i32::from(falls[half]);
                    let twin = mesh.twins[half] as usize;
                    if !std::mem::replace(&mut is_seen[twin / 3], true) {
                        open.push((twin, rise));
                    }
                    half = next_half(half);
                }
                if rise != first_rise {
                    return None;
                }
            }
        }
        Some(shells)
    }
}

/// For each point, 1 or -1 if it lies clearly beyond all of a triangle along or against `normal`.
#[inline]
fn sides_of_slab(points: [DVec3; 3], [a, b, c]: [DVec3; 3], normal: DVec3, margin: f64) -> [i8; 3] {
    let height = |point: DVec3| (point - a).dot(normal);
    let reach = height(b).abs() + height(c).abs() + margin;
    let side = |point: DVec3| i8::from(height(point) > reach) - i8::from(height(point) < -reach);
    [side(points[0]), side(points[1]), side(points[2])]
}

/// Whether points lie clearly outside one side of a triangle, seen along `normal`.
#[inline]
fn is_beyond_a_side(points: &[DVec3], [a, b, c]: [DVec3; 3], normal: DVec3, margin: f64) -> bool {
    [(a, b, c), (b, c, a), (c, a, b)]
        .into_iter()
        .any(|(from, to, apex)| {
            let across = normal.cross(to - from);
            let outward = across * -(apex - from).dot(across).signum();
            let doubt = margin * outward.abs().element_sum();
            points
                .iter()
                .all(|&point| (point - from).dot(outward) > doubt)
        })
}

/// Whether a segment keeps out of a triangle's box, or its line passes clearly beside it.
#[inline]
fn clearly_misses([from, to]: [DVec3; 2], [a, b, c]: [DVec3; 3], margin: f64) -> bool {
    if !Bounds::of([from, to]).overlaps(&Bounds::of([a, b, c])) {
        return true;
    }
    let way = to - from;
    let scale = margin * way.abs().element_sum();
    let (mut passes_left, mut passes_right) = (false, false);
    for (corner, side) in [(a, b - a), (b, c - b), (c, a - c)] {
        let turn = way.cross(side).dot(corner - from);
        let doubt = scale * side.abs().element_sum();
        passes_left |= turn > doubt;
        passes_right |= turn < -doubt;
    }
    passes_left && passes_right
}
