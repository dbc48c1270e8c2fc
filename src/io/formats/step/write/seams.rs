//! Cuts a face that goes round its surface, so that it lies flat in the surface's parameters.
//!
//! A cut follows a line on which one coordinate is constant. Each stretch of that line within the
//! face becomes an edge that the face runs along both ways.
//!
//! ```text
//!   o------<------o
//!   |     .-.     |      a tube with a hole, unrolled:
//!   v     '-'     ^      the two sides are one seam
//!   o------>------o
//! ```
//!
//! An elementary surface repeats, so one seam is enough. A closed spline is read less surely by
//! other programs, so such a face is cut twice, into halves. They also measure and mesh a long coil
//! badly, so that is cut across as well.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::network::{Coedge, Network};
use super::unrolling::{FlatLoop, Pole, Unrolling};
use crate::kernel::geom::curve::numeric::{between, bracketed_root, steps};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE, SLOPE_STEP, SPECK};
use crate::kernel::geom::{CurvePoint, EdgeCurve};

/// How many evenly spaced lines are tried for a cut, and how many through vertices.
const TRIALS: usize = 32;
/// The share of the way round that a cut should keep from where a border turns back.
const CLEARANCE: f64 = 0.005;
/// A spline is cut if it would go more than this share of the way round.
const NEARLY_CLOSED: f64 = 0.9;
/// A tube that turns by more than this is a coil, and is cut into lengths of half a turn.
const COIL: f64 = 1.5 * TAU;
/// In how many steps a tube's turning is added up.
const COIL_STEPS: usize = 512;
/// A seam is drawn through this many points at first, and through the second number at most.
const SEAM_POINTS: [usize; 2] = [8, 4096];

/// Where a face's border crosses the line of a cut.
#[derive(Clone, Copy)]
struct Crossing {
    /// The other coordinate.
    height: f64,
    vertex: usize,
    /// Whether the face lies above it.
    is_entry: bool,
    /// The number of the loop, if it is on one.
    on_loop: Option<usize>,
}

/// The same before it has a vertex.
struct Passage {
    place: Place,
    height: f64,
    is_entry: bool,
    on_loop: usize,
}

enum Place {
    OnEdge(usize, DVec3),
    /// The vertex at a pole.
    Pole(usize),
}

pub struct Cutter<'a> {
    pub network: &'a mut Network,
    pub unrolling: &'a Unrolling<'a>,
    pub coedges: Vec<Coedge>,
    /// Whether the face has any width. The area of a sliver's loop may have either sign.
    pub is_broad: bool,
    pub accuracy: f64,
    /// How many more faces the solid may get for the sake of its coils.
    pub spare_faces: &'a mut usize,
}

impl Cutter<'_> {
    /// The face's loops, with its seams in them.
    pub fn cut(mut self) -> Vec<FlatLoop> {
        self.split_at_poles();
        let mut loops = self.flat_loops();
        for axis in (0..2).filter(|&axis| self.unrolling.period[axis].is_finite()) {
            let period = self.unrolling.period[axis];
            let is_spline = self.unrolling.frame().is_none();
            let goes_round = |flat: &FlatLoop| {
                let [lo, hi] = flat.bounds();
                flat.drift()[axis].abs() > period / 2.0
                    || (is_spline && (hi - lo)[axis] > NEARLY_CLOSED * period)
            };
            let is_outside = self.is_outside_of(&loops);
            if !is_outside && !loops.iter().any(goes_round) {
                continue;
            }
            let shifts: &[f64] = if is_spline { &[0.0, 0.5] } else { &[0.0] };
            let level = best_level(&loops, axis, period, shifts);
            let levels = shifts.iter().map(|shift| level + shift * period);
            // All are found before any edge is split, since the sites hold parameters of edges.
            let lines: Vec<_> = levels
                .map(|at| (at, self.passages(&loops, axis, at, period)))
                .collect();
            for (level, passages) in lines {
                let crossings: Vec<_> = passages.iter().map(|it| self.crossing(it)).collect();
                let mut stretches = match crossings.is_empty() && is_outside {
                    true => self.whole_line(axis, level).into_iter().collect(),
                    false => self.stretches(&crossings, axis),
                };
                if !is_spline && !is_outside {
                    keep_those_that_join(&mut stretches, loops.len());
                }
                self.add_seams(axis, level, stretches);
            }
            loops = self.flat_loops();
        }
        match self.cut_coil(&loops) {
            Some(()) => self.flat_loops(),
            None => loops,
        }
    }

    fn add_seams(&mut self, axis: usize, level: f64, stretches: Vec<[Crossing; 2]>) {
        for [from, to] in stretches {
            let curve = self.seam(axis, level, from, to);
            let edge = self.network.add_edge(curve, Some([from.vertex, to.vertex]));
            self.coedges.extend(Coedge::both_ways(edge));
        }
    }

    /// Cuts across the halves of a tube. `None` if the face is no coil.
    fn cut_coil(&mut self, loops: &[FlatLoop]) -> Option<()> {
        let unrolling = self.unrolling;
        let axis = (0..2).find(|&axis| !unrolling.period[axis].is_finite())?;
        if !unrolling.is_closed_spline() || !unrolling.poles.is_empty() {
            return None;
        }
        let bounds = loops.iter().map(FlatLoop::bounds);
        let [lo, hi] = bounds.reduce(|[a, b], [c, d]| [a.min(c), b.max(d)])?;
        let along = |share| on_line(axis, between(lo[axis], hi[axis], share), lo[1 - axis]);
        let line = steps(COIL_STEPS).into_iter().map(along);
        let line: Vec<DVec3> = line.map(|uv| unrolling.lift(uv)).collect();
        let turn_at = |run: &[DVec3]| (run[1] - run[0]).angle_between(run[2] - run[1]);
        let turning: f64 = line.windows(3).map(turn_at).sum();
        let count = ((turning / PI) as usize).min(1 + *self.spare_faces / loops.len());
        if turning < COIL || count < 2 {
            return None;
        }
        *self.spare_faces -= (count - 1) * loops.len();

        let extent = hi[axis] - lo[axis];
        let length = extent / count as f64;
        let start = lo[axis] + length / 2.0;
        let first = start + (best_level(loops, axis, length, &[0.0]) - start).rem_euclid(length);
        let levels = (0..count - 1).map(|i| first + length * i as f64);
        // With a period longer than the face, each line is met only once.
        let lines: Vec<_> = levels
            .map(|at| (at, self.passages(loops, axis, at, 2.0 * extent)))
            .collect();
        for (level, passages) in lines {
            let crossings: Vec<_> = passages.iter().map(|it| self.crossing(it)).collect();
            let stretches = self.stretches(&crossings, axis);
            self.add_seams(axis, level, stretches);
        }
        Some(())
    }

    fn flat_loops(&self) -> Vec<FlatLoop> {
        let loops = self.network.loops(&self.coedges, self.unrolling.surface);
        let flattened = |run| self.unrolling.flat_loop(self.network, run);
        let mut loops: Vec<FlatLoop> = loops.into_iter().map(flattened).collect();
        while let Some(([first, second], run)) = self.splice(&loops) {
            loops[first] = flattened(run);
            loops.remove(second);
        }
        loops
    }

    /// Two loops that go round the surface in opposite ways and share a vertex, and the one loop
    /// that they make. Angles alone may fail to join them, where a seam ends in a cusp.
    fn splice(&self, loops: &[FlatLoop]) -> Option<([usize; 2], Vec<Coedge>)> {
        let goes_round = |drift: DVec2| drift.abs().cmpgt(self.unrolling.period / 2.0).any();
        let open = (0..loops.len()).filter(|&i| goes_round(loops[i].drift()));
        let open: Vec<usize> = open.collect();
        let start = |coedge: &Coedge| self.network.ends(*coedge).map(|ends| ends[0]);
        for (position, &first) in open.iter().enumerate() {
            for &second in &open[position + 1..] {
                if goes_round(loops[first].drift() + loops[second].drift()) {
                    continue;
                }
                let [a, b] = [first, second].map(|i| &loops[i].coedges);
                // The two sides of a torus's first seam must stay apart, for the second to join.
                if a.iter()
                    .any(|own| b.iter().any(|other| own.edge == other.edge))
                {
                    continue;
                }
                for (i, vertex) in a.iter().map(start).enumerate() {
                    if let Some(j) = b
                        .iter()
                        .position(|it| vertex.is_some() && start(it) == vertex)
                    {
                        let run = [&a[..i], &b[j..], &b[..j], &a[i..]].concat();
                        return Some(([first, second], run));
                    }
                }
            }
        }
        None
    }

    /// An edge that passes through a pole jumps there in the flat map, so it needs a vertex.
    fn split_at_poles(&mut self) {
        for pole in &self.unrolling.poles {
            for coedge in self.network.current(&self.coedges) {
                if self.network.curve(coedge).distance(pole.point) <= self.network.close {
                    self.network.vertex_on(coedge.edge, pole.point);
                }
            }
        }
    }

    /// Whether the face is a closed surface with nothing but holes in it.
    fn is_outside_of(&self, loops: &[FlatLoop]) -> bool {
        let period = self.unrolling.period;
        let is_hole =
            |flat: &FlatLoop| flat.drift().abs().cmplt(period / 2.0).all() && flat.area() < 0.0;
        (self.is_broad || loops.is_empty()) && loops.iter().all(is_hole)
    }

    fn passages(&self, loops: &[FlatLoop], axis: usize, level: f64, period: f64) -> Vec<Passage> {
        let unrolling = self.unrolling;
        let lap = |uv: DVec2| lap(uv[axis] / period, level / period);
        let mut passages = Vec::new();
        for (on_loop, flat) in loops.iter().enumerate() {
            for pair in flat.sites.windows(2) {
                let (from, to) = (pair[0].uv, pair[1].uv);
                if lap(from) == lap(to) {
                    continue;
                }
                let line = level + period * lap(from).max(lap(to));
                let (place, uv) = match (pair[0].onward, pair[0].vertex) {
                    (Some((coedge, [start, end])), _) => {
                        let curve = self.network.curve(coedge);
                        let flat = |at| unrolling.beside(unrolling.flatten(curve.point(at)), from);
                        let at = bracketed_root(|at| flat(at)[axis] - line, start, end);
                        (Place::OnEdge(coedge.edge, curve.point(at)), flat(at))
                    }
                    (None, Some(vertex)) => (Place::Pole(vertex), from),
                    (None, None) => continue,
                };
                passages.push(Passage {
                    place,
                    height: uv[1 - axis],
                    is_entry: (to[axis] > from[axis]) == (axis == 0),
                    on_loop,
                });
            }
        }
        passages
    }

    fn crossing(&mut self, passage: &Passage) -> Crossing {
        Crossing {
            height: passage.height,
            vertex: match passage.place {
                Place::OnEdge(edge, point) => self.network.vertex_on(edge, point),
                Place::Pole(vertex) => vertex,
            },
            is_entry: passage.is_entry,
            on_loop: Some(passage.on_loop),
        }
    }

    /// Pairs each entry with the next exit above it. What is left over runs to a pole.
    fn stretches(&mut self, crossings: &[Crossing], axis: usize) -> Vec<[Crossing; 2]> {
        let period = self.unrolling.period[1 - axis];
        let (entries, mut exits): (Vec<Crossing>, Vec<Crossing>) =
            crossings.iter().partition(|crossing| crossing.is_entry);
        let mut stretches = Vec::new();
        for entry in entries {
            let rise = |exit: &Crossing| match exit.height - entry.height {
                _ if exit.vertex == entry.vertex && period.is_finite() => period,
                rise if period.is_finite() => rise.rem_euclid(period),
                rise => rise,
            };
            let above = (0..exits.len()).filter(|&i| rise(&exits[i]) > 0.0);
            let next = above.min_by(|&a, &b| rise(&exits[a]).total_cmp(&rise(&exits[b])));
            let exit = next.map(|i| exits.swap_remove(i)).map(|exit| Crossing {
                height: entry.height + rise(&exit),
                ..exit
            });
            let end = exit.or_else(|| self.pole_crossing(axis, -1.0));
            stretches.extend(end.map(|end| [entry, end]));
        }
        for exit in exits {
            stretches.extend(self.pole_crossing(axis, 1.0).map(|start| [start, exit]));
        }
        stretches
    }

    /// A line that meets no border: from pole to pole, or all the way round.
    fn whole_line(&mut self, axis: usize, level: f64) -> Option<[Crossing; 2]> {
        let period = self.unrolling.period[1 - axis];
        if !period.is_finite() {
            return Some([
                self.pole_crossing(axis, 1.0)?,
                self.pole_crossing(axis, -1.0)?,
            ]);
        }
        let place = self.unrolling.lift(on_line(axis, level, 0.0));
        let vertex = self.network.add_vertex(place);
        Some(
            [(0.0, true), (period, false)].map(|(height, is_entry)| Crossing {
                height,
                vertex,
                is_entry,
                on_loop: None,
            }),
        )
    }

    /// The end of a cut in the pole whose surface lies on this side of it.
    fn pole_crossing(&mut self, axis: usize, inward: f64) -> Option<Crossing> {
        let is_it = |pole: &&Pole| pole.axis != axis && pole.inward == inward;
        let pole = *self.unrolling.poles.iter().find(is_it)?;
        let ends = self.coedges.iter().filter_map(|&it| self.network.ends(it));
        let is_there = |&vertex: &usize| {
            self.network.vertices[vertex].distance(pole.point) <= self.network.close
        };
        let known = ends.flatten().find(is_there);
        Some(Crossing {
            height: pole.value,
            vertex: known.unwrap_or_else(|| self.network.add_vertex(pole.point)),
            is_entry: inward > 0.0,
            on_loop: None,
        })
    }

    fn seam(&self, axis: usize, level: f64, from: Crossing, to: Crossing) -> EdgeCurve {
        let point = |share: f64| -> DVec3 {
            let height = between(from.height, to.height, share.clamp(0.0, 1.0));
            self.unrolling.lift(on_line(axis, level, height))
        };
        let sample = |share: f64| CurvePoint {
            point: point(share),
            tangent: (point(share + SLOPE_STEP) - point(share - SLOPE_STEP)).normalize_or_zero(),
        };
        let period = self.unrolling.period[1 - axis];
        let is_closed = to.height - from.height >= period * (1.0 - NUDGE);
        let [mut count, most] = SEAM_POINTS;
        loop {
            let samples: Vec<CurvePoint> = steps(count).into_iter().map(sample).collect();
            let curve = EdgeCurve::through(&samples, is_closed, self.accuracy / 100.0);
            let mut middles = (0..count).map(|i| point((i as f64 + 0.5) / count as f64));
            if count >= most || middles.all(|p| curve.distance(p) <= self.accuracy / 4.0) {
                return curve;
            }
            count *= 2;
        }
    }
}

/// Keeps only the stretches that join separate loops. That leaves a face in one piece, such as the
/// crest of a thread that runs into a shank.
fn keep_those_that_join(stretches: &mut Vec<[Crossing; 2]>, loops: usize) {
    let mut group_of: Vec<usize> = (0..loops).collect();
    stretches.retain(|[from, to]| {
        let (Some(a), Some(b)) = (from.on_loop, to.on_loop) else {
            return true;
        };
        let (kept, merged) = (group_of[a], group_of[b]);
        for group in group_of.iter_mut().filter(|group| **group == merged) {
            *group = kept;
        }
        kept != merged
    });
}

/// How many times round a coordinate is past a line, both as shares of the way round. A site on
/// the line is past it, however it was rounded.
fn lap(share: f64, line: f64) -> f64 {
    (share - line + NEGLIGIBLE).floor()
}

fn on_line(axis: usize, level: f64, height: f64) -> DVec2 {
    let mut uv = DVec2::splat(height);
    uv[axis] = level;
    uv
}

/// Where to cut, and again at each of the `shifts` from there. The lines must keep clear of where
/// a border runs along them or turns back. They should cross few edges, and split fewer.
fn best_level(loops: &[FlatLoop], axis: usize, period: f64, shifts: &[f64]) -> f64 {
    // All in shares of the way round.
    let (mut turns, mut vertices, mut spans) = (Vec::new(), Vec::new(), Vec::new());
    let mut heights = Vec::new();
    for flat in loops {
        let own: Vec<[f64; 2]> = (flat.steps())
            .map(|ends| ends.map(|uv| uv[axis] / period))
            .collect();
        for (i, &[from, to]) in own.iter().enumerate() {
            let [before, _] = own[(i + own.len() - 1) % own.len()];
            let arrival = own[(i + own.len() - 1) % own.len()][1] - before;
            if arrival * (to - from) <= 0.0 || arrival.abs().min((to - from).abs()) < NUDGE {
                turns.push(from);
            } else if flat.sites[i].vertex.is_some() {
                vertices.push(from);
                heights.push(flat.sites[i].uv[1 - axis]);
            }
        }
        spans.extend(own);
    }
    let apart = |a: f64, b: f64| (a - b - (a - b).round()).abs();
    // Where the face is pinched between two loops, a seam would have no length.
    let is_pinched = |&i: &usize| {
        let is_there =
            |j: usize| apart(vertices[i], vertices[j]).max((heights[i] - heights[j]).abs()) < SPECK;
        (0..vertices.len()).any(|j| i != j && is_there(j))
    };
    turns.extend(
        (0..vertices.len().min(TRIALS))
            .filter(is_pinched)
            .map(|i| vertices[i]),
    );
    let score = |level: f64| {
        let (mut clearance, mut crossings, mut shared) = (CLEARANCE, 0, 0);
        for line in shifts.iter().map(|shift| level + shift) {
            let gaps = vertices.iter().map(|&vertex| apart(vertex, line));
            shared += gaps.clone().filter(|&gap| gap <= NUDGE / 100.0).count();
            let near_misses = gaps.filter(|&gap| gap > NUDGE / 100.0);
            let obstacles = turns
                .iter()
                .map(|&turn| apart(turn, line))
                .chain(near_misses);
            clearance = obstacles.fold(clearance, f64::min);
            let crosses = |[a, b]: &&[f64; 2]| lap(*a, line) != lap(*b, line);
            crossings += spans.iter().filter(crosses).count();
        }
        (-clearance, crossings, usize::MAX - shared)
    };
    let even = (0..TRIALS).map(|i| i as f64 / TRIALS as f64);
    // A regular pattern of holes or teeth could block all the even ones.
    let uneven = (1..=TRIALS).map(|i| (i as f64 * std::f64::consts::GOLDEN_RATIO).fract());
    let trials = vertices
        .iter()
        .take(TRIALS)
        .copied()
        .chain(even)
        .chain(uneven);
    let scored = trials.map(|level| (score(level), level));
    let best = scored.min_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
    best.map_or(0.0, |(_, level)| level * period)
}
