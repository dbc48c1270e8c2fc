//! The skin of an extrusion whose walls lean: each section is a sharp offset of the sketch.
//!
//! A side that shrinks to nothing ends there, and its neighbours meet from then on. Where other
//! walls meet, this gives up, and `roof` takes over.

use glam::{DVec2, DVec3};

use super::recognise::Axis;
use super::skin::{Skin, Survey, Wall};
use crate::kernel::geom::Result;
use crate::kernel::geom::curve::extent;
use crate::kernel::geom::curve::numeric::{between, steps};
use crate::kernel::geom::solve::closest_approach;
use crate::kernel::geom::tolerance::{FINE, NEGLIGIBLE, PARALLEL, SPECK};
use crate::kernel::sketch::{Cuts, Segment, Shape, Sketch};

/// A corner that moves this many times as far as usual in one step has jumped. One that is about
/// to close up between two arcs moves 11 times as far.
const JUMP: f64 = 20.0;

pub struct Drafted {
    sketch: Sketch,
    height: f64,
    /// How far the walls have moved outward at the full height.
    spread: f64,
    stages: Vec<Stage>,
}

/// A stretch of the height over which the same sides meet.
#[derive(Clone)]
struct Stage {
    shares: [f64; 2],
    /// For each loop and segment, the corner at its end. A lost side has its predecessor's.
    corners: Vec<Vec<Corner>>,
}

/// Two segments that meet, and about where on each.
#[derive(Clone, Copy)]
struct Corner {
    sides: [usize; 2],
    near: [f64; 2],
}

impl Drafted {
    /// `None` if walls close up before the full height.
    pub fn new(sketch: &Sketch, height: f64, spread: f64) -> Option<Self> {
        let first = |segments: &Vec<Segment>| {
            (0..segments.len())
                .map(|i| Corner {
                    sides: [i, (i + 1) % segments.len()],
                    near: [1.0, 0.0],
                })
                .collect()
        };
        let mut stage = Stage {
            shares: [0.0, 1.0],
            corners: sketch.loops().iter().map(first).collect(),
        };
        let mut drafted = Self {
            sketch: sketch.clone(),
            height,
            spread,
            stages: Vec::new(),
        };
        loop {
            let end = drafted.first_loss(&stage);
            drafted.stages.push(Stage {
                shares: [stage.shares[0], end],
                ..stage.clone()
            });
            if drafted.loses_a_corner(&stage, end) {
                return None;
            }
            if end == 1.0 {
                return Some(drafted);
            }
            stage = drafted.next_stage(&stage, end)?;
        }
    }

    /// The parameters on both sides of a corner, after a share of the height.
    fn meet(&self, ring: usize, corner: Corner, share: f64) -> [f64; 2] {
        let [before, after] = corner.sides.map(|i| &self.sketch.loops()[ring][i]);
        let track = |side: &Segment, t: f64| side.beside(t, self.spread * share).extend(0.0);
        if before
            .tangent(corner.near[0])
            .distance(after.tangent(corner.near[1]))
            < PARALLEL
        {
            return corner.near;
        }
        closest_approach(|t| track(before, t), |t| track(after, t), corner.near)
    }

    /// Whether a corner runs so far along an arc that the search for it jumps to another crossing.
    fn loses_a_corner(&self, stage: &Stage, end: f64) -> bool {
        self.sides().any(|(ring, side)| {
            let corner = stage.corners[ring][side];
            let is_arc = |&i: &usize| matches!(self.sketch.loops()[ring][i].shape, Shape::Arc(_));
            if !corner.sides.iter().any(is_arc) {
                return false;
            }
            let at = |t: f64| self.meet(ring, corner, between(stage.shares[0], end, t));
            let track: Vec<DVec2> = steps(64).into_iter().map(at).map(DVec2::from).collect();
            let mut strides: Vec<f64> = track.windows(2).map(|p| p[0].distance(p[1])).collect();
            strides.sort_by(f64::total_cmp);
            strides[strides.len() - 1] > JUMP * strides[strides.len() / 2] + SPECK
        })
    }

    /// What is left of a side, as its parameters; `None` once it has gone.
    fn remains(&self, stage: &Stage, ring: usize, side: usize, share: f64) -> Option<[f64; 2]> {
        let corners = &stage.corners[ring];
        let (start, end) = (
            corners[(side + corners.len() - 1) % corners.len()],
            corners[side],
        );
        (end.sides[0] == side).then(|| {
            [
                self.meet(ring, start, share)[1],
                self.meet(ring, end, share)[0],
            ]
        })
    }

    /// About how long a side is; negative once it runs backward or parts from its neighbour.
    fn signed_length(&self, stage: &Stage, ring: usize, side: usize, share: f64) -> f64 {
        let Some([from, to]) = self.remains(stage, ring, side, share) else {
            return f64::INFINITY;
        };
        let (segments, distance, end) = (
            &self.sketch.loops()[ring],
            self.spread * share,
            stage.corners[ring][side],
        );
        let segment = &segments[side];
        let gap = segment
            .beside(to, distance)
            .distance(segments[end.sides[1]].beside(self.meet(ring, end, share)[1], distance));
        if gap.is_nan() || gap > 16.0 * self.sketch.slack() {
            return -1.0;
        }
        let parts = if let Shape::Free(_) = segment.shape {
            64
        } else {
            4
        };
        let advance = |i: usize| {
            let [a, b] = [i, i + 1].map(|k| between(from, to, k as f64 / parts as f64));
            (segment.beside(b, distance) - segment.beside(a, distance))
                .dot(segment.tangent(a.midpoint(b)))
        };
        parts as f64 * (0..parts).map(advance).fold(f64::INFINITY, f64::min)
    }

    fn sides(&self) -> impl Iterator<Item = (usize, usize)> {
        self.sketch
            .loops()
            .iter()
            .enumerate()
            .flat_map(|(ring, segments)| (0..segments.len()).map(move |i| (ring, i)))
    }

    /// The share of the height at which the next side is lost, or 1.
    fn first_loss(&self, stage: &Stage) -> f64 {
        let lost = |share: f64, below: f64| {
            self.sides()
                .any(|(ring, side)| self.signed_length(stage, ring, side, share) < below)
        };
        let trials: Vec<f64> = steps(8)
            .iter()
            .map(|&t| between(stage.shares[0], 1.0, t))
            .collect();
        let Some(pair) = trials
            .windows(2)
            .find(|pair| lost(pair[1], -FINE * self.sketch.slack()))
        else {
            return 1.0;
        };
        let (mut kept, mut gone) = (pair[0], pair[1]);
        for _ in 0..48 {
            let middle = kept.midpoint(gone);
            *if lost(middle, 0.0) {
                &mut gone
            } else {
                &mut kept
            } = middle;
        }
        kept
    }

    fn next_stage(&self, stage: &Stage, share: f64) -> Option<Stage> {
        let mut corners = Vec::new();
        let mut any_lost = false;
        for (ring, old) in stage.corners.iter().enumerate() {
            let is_point = |side: usize| {
                let points = [0.0, 0.4, 1.0]
                    .map(|u| self.flat_point(stage, ring, side, u, share).extend(0.0));
                extent(points) <= self.sketch.slack()
            };
            let kept: Vec<usize> = (0..old.len()).filter(|&side| !is_point(side)).collect();
            any_lost |= kept.len()
                < (0..old.len())
                    .filter(|&side| old[side].sides[0] == side)
                    .count();
            let corner = |side: usize| {
                let after = kept.partition_point(|&other| other <= side);
                let sides = [
                    *kept.get(after.wrapping_sub(1)).or(kept.last())?,
                    kept[after % kept.len()],
                ];
                let near = [
                    self.remains(stage, ring, sides[0], share)?[1],
                    self.remains(stage, ring, sides[1], share)?[0],
                ];
                let [arriving, leaving] =
                    [0, 1].map(|k| self.sketch.loops()[ring][sides[k]].tangent(near[k]));
                (arriving.dot(leaving) > -1.0 + NEGLIGIBLE).then_some(Corner { sides, near })
            };
            corners.push((0..old.len()).map(corner).collect::<Option<Vec<_>>>()?);
        }
        any_lost.then_some(Stage {
            shares: [share, 1.0],
            corners,
        })
    }

    fn flat_point(&self, stage: &Stage, ring: usize, side: usize, u: f64, share: f64) -> DVec2 {
        let end = stage.corners[ring][side];
        let t = self.remains(stage, ring, side, share).map_or_else(
            || self.meet(ring, end, share)[0],
            |[from, to]| between(from, to, u),
        );
        self.sketch.loops()[ring][end.sides[0]].beside(t, self.spread * share)
    }

    fn is_polygon(&self) -> bool {
        self.sketch
            .segments()
            .all(|segment| segment.shape == Shape::Line)
    }
}

impl Skin for Drafted {
    fn legs(&self) -> usize {
        self.stages.len()
    }

    fn point(&self, wall: Wall, u: f64, v: f64) -> DVec3 {
        let stage = &self.stages[wall.leg];
        let share = between(stage.shares[0], stage.shares[1], v);
        self.sketch.frame().transform_point3(
            self.flat_point(stage, wall.ring, wall.segment, u, share)
                .extend(self.height * share),
        )
    }

    fn columns(&self, tolerance: f64) -> Result<Cuts> {
        let widest = |segment: &Segment| match segment.shape {
            Shape::Arc(arc) if arc.sweep * self.spread > 0.0 => {
                segment.cuts(tolerance * arc.radius / (arc.radius + self.spread.abs()))
            }
            _ => segment.cuts(tolerance),
        };
        Ok(self
            .sketch
            .loops()
            .iter()
            .map(|segments| segments.iter().map(widest).collect())
            .collect())
    }

    fn rows(&self, _leg: usize, _tolerance: f64) -> Result<(Vec<f64>, Survey)> {
        Ok((
            steps(1),
            if self.is_polygon() {
                Survey::Nothing
            } else {
                Survey::Everything
            },
        ))
    }

    fn untangled(&self, columns: Cuts) -> Cuts {
        self.sketch.untangled(columns)
    }

    fn is_flat(&self, _wall: Wall) -> bool {
        self.is_polygon()
    }

    fn axis(&self, wall: Wall) -> Option<Axis> {
        let Shape::Arc(arc) = self.sketch.loops()[wall.ring][wall.segment].shape else {
            return None;
        };
        Some(Axis {
            origin: self.sketch.in_space(arc.center),
            direction: self.sketch.normal(),
        })
    }

    fn advice(&self) -> &'static str {
        "two drafted walls meet there; use less draft or less height"
    }
}
