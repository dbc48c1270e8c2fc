//! The panels of a roof, in the sketch's own frame. A *run* is a distance from the outline.

use std::f64::consts::PI;

use glam::{DMat2, DVec2, DVec3};

use crate::kernel::brep::Mesh;
use crate::kernel::geom::curve::numeric::{between, refine, sag, steps};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE};
use crate::kernel::geom::{Surface, arc_step};
use crate::kernel::sketch::{Segment, Shape, Sketch};
use crate::kernel::sweep::Leaned;
use crate::kernel::sweep::recognise::surface_of;

/// A corner within this angle of turning straight back has no mitre, and is joined round.
const CUSP: f64 = 0.01;
/// A free wall is parted at a bend whose radius is less than this share of those on both sides.
const TIGHT_BEND: f64 = 0.8;
/// More steps than a mitre takes to go once round a circle, at any tolerance in use.
const MOST_HIP_STEPS: usize = 10_000;

/// A straight line up a wall.
#[derive(Clone, Copy)]
pub(super) struct Rafter {
    pub foot: DVec2,
    /// The run at its foot, which is zero on the outline.
    pub start: f64,
    /// Its step for each unit of run.
    pub way: DVec2,
}

pub(super) struct Panel {
    pub rafters: [Rafter; 2],
    /// The run at which each rafter ends.
    pub runs: [f64; 2],
    /// A panel that only turns a corner has no face, and no area.
    pub face: Option<u32>,
}

pub(super) struct Pitch {
    /// How far the walls move inward for each unit of height.
    pub slope: f64,
    /// How far they move in all.
    pub run: f64,
    pub tolerance: f64,
}

/// The panels of one segment.
struct Wall<'a> {
    segment: &'a Segment,
    cuts: Vec<f64>,
    rafters: Vec<Rafter>,
    /// One for each pair of rafters.
    faces: Vec<u32>,
}

impl Pitch {
    pub fn point(&self, rafter: Rafter, run: f64) -> DVec3 {
        (rafter.foot + rafter.way * (run - rafter.start)).extend(run / self.slope.abs())
    }

    /// The panels round each loop, each sharing a rafter with the next. Their faces go into `mesh`.
    pub fn panels(&self, sketch: &Sketch, mesh: &mut Mesh) -> Vec<Vec<Panel>> {
        let cuts_of = |segments: &Vec<Segment>| segments.iter().map(|s| self.cuts(s)).collect();
        let cuts = sketch.untangled(sketch.loops().iter().map(cuts_of).collect());
        let mut loops = Vec::new();
        for (segments, cuts) in sketch.loops().iter().zip(cuts) {
            let wall = |(segment, cuts)| self.wall(segment, cuts, mesh);
            let mut walls: Vec<Wall> = segments.iter().zip(cuts).map(wall).collect();
            let count = walls.len();
            (0..count).for_each(|i| self.share_rafter(&mut walls, [i, (i + 1) % count]));
            let mut panels = Vec::new();
            for (i, wall) in walls.iter().enumerate() {
                let pairs = wall.rafters.windows(2).zip(&wall.faces);
                panels.extend(pairs.map(|(pair, &face)| self.panel([pair[0], pair[1]], face)));
                panels.extend(self.corner([wall, &walls[(i + 1) % count]], mesh));
            }
            loops.push(panels);
        }
        loops
    }

    fn way(&self, tangent: DVec2) -> DVec2 {
        tangent.perp() * self.slope.signum()
    }

    /// Whether the walls part where the outline turns left by this angle.
    fn opens(&self, turn: f64) -> bool {
        turn * self.slope < 0.0
    }

    /// Where rafters fan out, the chords at their far ends must be within the tolerance too.
    fn cuts(&self, segment: &Segment) -> Vec<f64> {
        let error = |from: f64, to: f64| {
            let turn = segment.tangent(from).angle_to(segment.tangent(to));
            let widening = if self.opens(turn) {
                self.run * turn * turn / 8.0
            } else {
                0.0
            };
            sag(|t| segment.point(t).extend(0.0), from, to) + widening
        };
        refine(&segment.cuts(self.tolerance), self.tolerance, &error)
    }

    fn wall<'a>(&self, segment: &'a Segment, cuts: Vec<f64>, mesh: &mut Mesh) -> Wall<'a> {
        let rafter = |&t: &f64| Rafter {
            foot: segment.point(t),
            start: 0.0,
            way: self.way(segment.tangent(t)),
        };
        let rafters: Vec<Rafter> = cuts.iter().map(rafter).collect();
        let mut faces = Vec::new();
        for last in self.partings(segment, &rafters) {
            let surface = self.surface(segment, &cuts[faces.len()..=last]);
            faces.resize(last, mesh.add_face(surface));
        }
        Wall {
            segment,
            cuts,
            rafters,
            faces,
        }
    }

    /// The rafters at which a segment's faces end. A free wall meets itself in a ridge that starts
    /// at a tight bend, and an edge needs a different face on either side.
    fn partings(&self, segment: &Segment, rafters: &[Rafter]) -> Vec<usize> {
        let mut partings = Vec::new();
        if let Shape::Free(_) = segment.shape {
            let radius =
                |pair: &[Rafter]| crossing([pair[0], pair[1]]).map_or(f64::MAX, |at| at[0]);
            let (mut widest, mut tightest) = (0.0, (f64::MAX, 0));
            for (i, radius) in rafters.windows(2).map(radius).enumerate() {
                if radius < tightest.0.min(self.run).min(TIGHT_BEND * widest) {
                    tightest = (radius, i);
                } else if tightest.0 < TIGHT_BEND * radius {
                    partings.push(tightest.1);
                    (widest, tightest) = (0.0, (f64::MAX, 0));
                }
                widest = radius.max(widest);
            }
        }
        partings.push(rafters.len() - 1);
        partings
    }

    /// The surface of a segment's wall from the first of these cuts to the last.
    fn surface(&self, segment: &Segment, cuts: &[f64]) -> Surface {
        let (foot, tangent) = (segment.from.extend(0.0), segment.tangent(0.0));
        let outward = (-tangent.perp()).extend(self.slope);
        match segment.shape {
            Shape::Line => Surface::plane(foot, outward),
            Shape::Arc(arc) => self.cone(arc.center, arc.radius, segment.from, self.way(tangent)),
            Shape::Free(_) => {
                let (from, to) = (cuts[0], cuts[cuts.len() - 1]);
                let (segment, height) = (segment.clone(), self.run / self.slope.abs());
                let length = segment.length();
                // Past its ends it goes straight on, into a mitre.
                let point = move |u: f64, v: f64| {
                    let t = between(from, to, u);
                    let within = t.clamp(0.0, 1.0);
                    let beyond = segment.tangent(within) * ((t - within) * length);
                    (segment.point(within) + beyond).extend(v * height)
                };
                let own: Vec<f64> = cuts.iter().map(|t| (t - from) / (to - from)).collect();
                Surface::field(Leaned {
                    upright: surface_of(point, [&own, &steps(1)], None),
                    pull: DVec3::Z,
                    level: 0.0,
                    slope: self.slope,
                })
            }
        }
    }

    /// The cone round `center` of a rafter from `foot`. `size` is a run that stops short of the
    /// apex, or at it.
    fn cone(&self, center: DVec2, size: f64, foot: DVec2, way: DVec2) -> Surface {
        let rafter = Rafter {
            foot,
            start: 0.0,
            way,
        };
        let [low, high] = [0.25, 0.5].map(|share| self.point(rafter, share * size));
        let outward = (-way * self.slope.signum()).extend(self.slope);
        Surface::turned_line(center.extend(0.0), DVec3::Z, low, high).facing(low, outward)
    }

    /// At a corner so slight that facets would hide it, both walls get the rafter of the mitre.
    fn share_rafter(&self, walls: &mut [Wall], [before, after]: [usize; 2]) {
        let last = walls[before].rafters.len() - 1;
        let (own, next) = (walls[before].rafters[last].way, walls[after].rafters[0].way);
        let turn = own.angle_to(next).abs();
        let are_flat = [before, after]
            .iter()
            .all(|&i| walls[i].segment.shape == Shape::Line);
        let is_slight = self.run * turn * turn < self.tolerance && turn < PI / 8.0;
        if turn < NUDGE || (is_slight && !are_flat) {
            walls[after].rafters[0].way = (own + next) / (1.0 + own.dot(next));
            walls[before].rafters[last] = walls[after].rafters[0];
        }
    }

    fn panel(&self, rafters: [Rafter; 2], face: u32) -> Panel {
        let runs = crossing(rafters).unwrap_or([self.run; 2]);
        Panel {
            rafters,
            runs: [0, 1].map(|i| runs[i].min(self.run).max(rafters[i].start)),
            face: Some(face),
        }
    }

    /// The panels from the last rafter of one wall to the first of the next.
    fn corner(&self, [before, after]: [&Wall; 2], mesh: &mut Mesh) -> Vec<Panel> {
        let (from, to) = (before.rafters[before.faces.len()], after.rafters[0]);
        if from.way == to.way {
            return Vec::new();
        }
        let mut turn = from.way.angle_to(to.way);
        let is_cusp = turn.abs() > PI - CUSP;
        if is_cusp {
            // Which way a cusp turns shows only a little farther from its tip.
            let reach = |wall: &Wall| wall.segment.length() * wall.cuts[1].min(0.01);
            let step = reach(before).min(reach(after));
            let behind = before.segment.point(1.0 - step / before.segment.length());
            let ahead = after.segment.point(step / after.segment.length());
            let side = (from.foot - behind).perp_dot(ahead - from.foot);
            turn = if turn * side < 0.0 {
                turn - 2.0 * PI.copysign(turn)
            } else {
                turn
            };
        }
        if !self.opens(turn) {
            return vec![pivot([from, to])];
        }
        if is_cusp {
            return self.fan([from, to], turn, mesh);
        }
        let hip = self.hip([(before.segment, from), (after.segment, to)]);
        let faces = [before.faces[before.faces.len() - 1], after.faces[0]];
        let mut panels = Vec::new();
        panels.extend(
            hip.windows(2)
                .map(|pair| self.panel([pair[0][0], pair[1][0]], faces[0])),
        );
        panels.push(pivot(hip[hip.len() - 1]));
        let back = hip.windows(2).rev();
        panels.extend(back.map(|pair| self.panel([pair[1][1], pair[0][1]], faces[1])));
        panels
    }

    /// A cone round a corner.
    fn fan(&self, [from, to]: [Rafter; 2], turn: f64, mesh: &mut Mesh) -> Vec<Panel> {
        let face = mesh.add_face(self.cone(from.foot, self.run, from.foot, from.way));
        let count = (turn.abs() / arc_step(self.run, self.tolerance)).ceil() as usize;
        let rafter = |i: usize| match i {
            0 => from,
            _ if i == count => to,
            _ => Rafter {
                way: DVec2::from_angle(turn * i as f64 / count as f64).rotate(from.way),
                ..from
            },
        };
        (0..count)
            .map(|i| self.panel([rafter(i), rafter(i + 1)], face))
            .collect()
    }

    /// The line in which two walls meet as they go on past their corner: arcs along their circles,
    /// and all else straight. From each of its points, a rafter goes up each wall.
    fn hip(&self, walls: [(&Segment, Rafter); 2]) -> Vec<[Rafter; 2]> {
        let arcs = walls.map(|(segment, _)| match segment.shape {
            Shape::Arc(arc) => Some(arc),
            _ => None,
        });
        let rafters_at = |foot: DVec2| {
            [0, 1].map(|i| {
                let end = walls[i].1;
                let Some(arc) = arcs[i] else {
                    return Rafter {
                        foot,
                        start: (foot - end.foot).dot(end.way),
                        way: end.way,
                    };
                };
                let sense = end.way.dot(end.foot - arc.center).signum();
                let start = (foot.distance(arc.center) - arc.radius) * sense;
                Rafter {
                    foot,
                    start,
                    way: (foot - arc.center).normalize_or_zero() * sense,
                }
            })
        };
        let mut hip = vec![walls.map(|wall| wall.1)];
        while hip.len() < MOST_HIP_STEPS {
            let [own, other] = hip[hip.len() - 1];
            let onward = match hip[..] {
                [.., before, last] => last[0].foot - before[0].foot,
                _ => own.way + other.way,
            };
            let across = (own.way - other.way).normalize_or_zero();
            let heading = onward.reject_from_normalized(across).normalize_or_zero();
            let to_top = (self.run - own.start) / heading.dot(own.way).abs();
            let strides = arcs.iter().flatten().map(|arc| {
                let radius = own.foot.distance(arc.center);
                radius * arc_step(arc.radius.max(radius) + self.run, self.tolerance)
            });
            let stride = strides.fold(f64::INFINITY, f64::min);
            let mut next = rafters_at(own.foot + heading * stride.min(to_top * (1.0 + NUDGE)));
            for _ in 0..8 {
                let gradient = next[0].way - next[1].way;
                let step = gradient * ((next[0].start - next[1].start) / gradient.length_squared());
                next = rafters_at(next[0].foot - step);
            }
            if !next[0].foot.is_finite() {
                break;
            }
            next[1].start = next[0].start;
            hip.push(next);
            // Arcs that part have their highest point together, and the hip goes one step past it.
            if next[0].start >= self.run * (1.0 - NUDGE) || next[0].start <= own.start {
                break;
            }
        }
        hip
    }
}

/// The panel between two rafters with one foot, which pass through each other.
fn pivot(rafters: [Rafter; 2]) -> Panel {
    Panel {
        rafters,
        runs: rafters.map(|rafter| rafter.start),
        face: None,
    }
}

/// The run on each of two rafters at which they cross, seen from above.
fn crossing([left, right]: [Rafter; 2]) -> Option<[f64; 2]> {
    let ways = DMat2::from_cols(left.way, -right.way);
    if ways.determinant().abs() < NEGLIGIBLE {
        return None;
    }
    let steps = ways.inverse() * (right.foot - left.foot);
    (steps.min_element() > 0.0).then_some([left.start + steps.x, right.start + steps.y])
}
