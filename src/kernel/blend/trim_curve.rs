//! The curves that bound a face while blends are laid in, and the search for where a path first
//! leaves the face.

use glam::{DVec2, DVec3};

use super::job::Job;
use crate::kernel::brep::{EdgeId, FaceId, VertexId};
use crate::kernel::geom::solve::{Newton, approach_step, root};
use crate::kernel::geom::tolerance::{ACCURACY, NUDGE, WELD};
use crate::kernel::geom::{Bounds, Bvh, EdgeCurve, Surface};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum TrimKind {
    /// An edge of the solid, by its number.
    Edge(EdgeId),
    /// A new edge that a corner grows, for a rail to end on.
    Extension,
    /// Where a blend meets a face that it rests on.
    Rail,
    /// Between two pieces of blend.
    Seam,
    /// The end of a piece that has shrunk to a point.
    Tip,
    /// The end of a piece at a junction, where its true edges are kept apart from its sides.
    Settled,
    /// The end of a piece that was carried on past its edge. Something must trim it before that.
    Open,
}

/// A curve with its own face on the left.
#[derive(Debug, Clone)]
pub(super) struct TrimCurve {
    pub curve: EdgeCurve,
    pub kind: TrimKind,
    /// The face on its right.
    pub other: FaceId,
    /// The parameters between which it always counts.
    pub core: [f64; 2],
    /// How far it may be carried on. Each extension counts only for blends that take away the
    /// corner in `gates`.
    pub full: [f64; 2],
    pub gates: [Option<VertexId>; 2],
}

impl TrimCurve {
    pub fn new(curve: EdgeCurve, kind: TrimKind, other: FaceId) -> Self {
        let range = [0.0, curve.span()];
        Self {
            curve,
            kind,
            other,
            core: range,
            full: range,
            gates: [None; 2],
        }
    }

    pub fn of_edge(job: &Job, number: EdgeId, face: FaceId) -> Self {
        let edge = &job.brep.topology().edges[number];
        let gates = edge
            .ends
            .map_or([None; 2], |ends| ends.map(|end| Some(job.corner_of[end])));
        let trim_curve = Self {
            gates,
            ..Self::new(
                job.brep.geometry(number).curve.clone(),
                TrimKind::Edge(number),
                edge.faces[1],
            )
        };
        if edge.faces[0] == face {
            trim_curve
        } else {
            trim_curve.reversed(edge.faces[0])
        }
    }

    /// The same curve for the face on its right; `owner` is the one on its left.
    pub fn reversed(&self, owner: FaceId) -> Self {
        let flip = |[lo, hi]: [f64; 2]| [self.curve.span() - hi, self.curve.span() - lo];
        let gates = [self.gates[1], self.gates[0]];
        Self {
            curve: self.curve.reversed(),
            kind: self.kind,
            other: owner,
            core: flip(self.core),
            full: flip(self.full),
            gates,
        }
    }

    pub fn length(&self) -> f64 {
        self.full[1] - self.full[0]
    }

    /// The range that counts for a blend that takes away the corners in `taken`.
    pub fn range(&self, taken: &[VertexId]) -> [f64; 2] {
        [0, 1].map(|end| {
            if self.gates[end].is_some_and(|corner| taken.contains(&corner)) {
                self.full[end]
            } else {
                self.core[end]
            }
        })
    }

    /// The direction from the trimming curve into its own face, which lies on `surface`.
    pub fn inward(&self, surface: &Surface, at: f64) -> DVec3 {
        let curve_point = self.curve.sample(at);
        surface.normal(curve_point.point).cross(curve_point.tangent)
    }

    pub fn sight(&self, surface: &Surface, p: DVec3) -> Sight {
        let at = self.curve.nearest(p);
        let offset = p - self.curve.point(at);
        Sight {
            at,
            depth: offset.dot(self.inward(surface, at)),
            gap: offset.length(),
        }
    }
}

/// How a point lies to a trimming curve that is carried on without end.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sight {
    /// The parameter of the nearest point.
    pub at: f64,
    /// Positive on the side of the trimming curve's own face.
    pub depth: f64,
    pub gap: f64,
}

/// All the trimming curves of one face.
pub(super) struct TrimCurves {
    pub all: Vec<TrimCurve>,
    index: Bvh,
}

impl TrimCurves {
    pub fn new(all: Vec<TrimCurve>) -> Self {
        let index = Bvh::new(all.iter().map(|trim_curve| {
            trim_curve
                .curve
                .part(trim_curve.full[0], trim_curve.full[1])
                .bounds()
        }));
        Self { all, index }
    }

    pub fn near(&self, region: Bounds) -> impl Iterator<Item = &TrimCurve> {
        self.index
            .overlapping(&region)
            .into_iter()
            .map(|number| &self.all[number])
    }
}

/// Some trimming curves of one face, as one blend sees them.
pub(super) struct Watch<'a> {
    surface: &'a Surface,
    /// Each with its range, and 1, or -1 where its sides are swapped.
    trim_curves: Vec<(&'a TrimCurve, [f64; 2], f64)>,
    close: f64,
}

/// Where a path leaves a face.
#[derive(Clone, Copy)]
pub(super) struct Exit<'a> {
    /// The parameter of the path.
    pub when: f64,
    pub trim_curve: &'a TrimCurve,
    /// The parameter of the trimming curve.
    pub at: f64,
}

impl<'a> Watch<'a> {
    pub fn new(
        surface: &'a Surface,
        trim_curves: impl IntoIterator<Item = &'a TrimCurve>,
        taken: &[VertexId],
        close: f64,
    ) -> Self {
        let ranged = trim_curves
            .into_iter()
            .map(|trim_curve| (trim_curve, trim_curve.range(taken), 1.0));
        Self {
            surface,
            trim_curves: ranged.filter(|(_, [lo, hi], _)| hi - lo > close).collect(),
            close,
        }
    }

    /// At a reflex corner of the face a rail runs on behind the next trimming curve and ends where
    /// it comes out in front. This swaps the sides of the half of each trimming curve that leads to
    /// such a corner, and of edge extensions, which make one.
    pub fn round_reflex(mut self, corners: &[VertexId]) -> Self {
        for (trim_curve, [lo, hi], _) in std::mem::take(&mut self.trim_curves) {
            let senses = trim_curve.gates.map(|gate| {
                if trim_curve.kind == TrimKind::Extension
                    || gate.is_some_and(|corner| corners.contains(&corner))
                {
                    -1.0
                } else {
                    1.0
                }
            });
            let middle = trim_curve.core[0]
                .clamp(lo, hi)
                .midpoint(trim_curve.core[1].clamp(lo, hi));
            if senses[0] == senses[1] {
                self.trim_curves.push((trim_curve, [lo, hi], senses[0]));
            } else {
                self.trim_curves.extend(
                    [
                        (trim_curve, [lo, middle], senses[0]),
                        (trim_curve, [middle, hi], senses[1]),
                    ]
                    .into_iter()
                    .filter(|half| half.1[0] < half.1[1]),
                );
            }
        }
        self
    }

    /// How far `p` is from the nearest trimming curve.
    pub fn clearance(&self, p: DVec3) -> f64 {
        let distance = |(trim_curve, [lo, hi], _): &(&TrimCurve, [f64; 2], f64)| {
            trim_curve
                .curve
                .point(trim_curve.curve.nearest(p).clamp(*lo, *hi))
                .distance(p)
        };
        self.trim_curves
            .iter()
            .map(distance)
            .fold(f64::INFINITY, f64::min)
    }

    /// The first exit of `path` between two of its parameters, which should be near enough that it
    /// crosses no trimming curve twice. To run along a trimming curve or to touch it is no exit.
    pub fn exit(&self, path: impl Fn(f64) -> DVec3, from: f64, to: f64) -> Option<Exit<'a>> {
        let (start, end) = (path(from), path(to));
        let exits = self
            .trim_curves
            .iter()
            .filter_map(|&(trim_curve, range, sense)| {
                let after = trim_curve.sight(self.surface, end);
                (after.depth * sense < -self.close
                    && after.gap <= 2.0 * start.distance(end) + self.close)
                    .then_some(())?;
                let depth = |when: f64| trim_curve.sight(self.surface, path(when)).depth * sense;
                let before = depth(from);
                (before >= -self.close).then_some(())?;
                // From a start on the trimming curve the path may go in before it comes out.
                let starts = std::iter::once(from)
                    .chain((1..6).map(|halvings| from + (to - from) / f64::from(1 << halvings)));
                let inside = starts
                    .map(|when| (when, depth(when)))
                    .find(|found| found.1 > self.close);
                let when = match inside {
                    Some(inside) => root(depth, inside, (to, after.depth * sense)),
                    None => self.parting(trim_curve, range, &path, from, to),
                };
                let there = trim_curve.sight(self.surface, path(when));
                let in_range = |at: f64| {
                    trim_curve.curve.is_closed()
                        || (range[0] - self.close..=range[1] + self.close).contains(&at)
                };
                // A trimming curve that ends where the path carries it on, and curves away, is not
                // crossed.
                let soon = when + (to - when) * 0.02;
                let slides_off = || {
                    let next = trim_curve.sight(self.surface, path(soon));
                    !in_range(after.at)
                        && (after.at - there.at) * (there.at - range[0].midpoint(range[1])) > 0.0
                        && (there.at - range[0]).abs().min((there.at - range[1]).abs())
                            <= self.close
                        && (next.depth - there.depth).abs() < 0.02 * (next.at - there.at).abs()
                };
                (there.gap <= WELD * self.close && in_range(there.at) && !slides_off()).then_some(
                    Exit {
                        when,
                        trim_curve,
                        at: there.at,
                    },
                )
            });
        exits.min_by(|a, b| ((a.when - from).abs()).total_cmp(&(b.when - from).abs()))
    }

    /// Where a path that starts on a trimming curve's curve parts from it: at an end of the
    /// trimming curve that it passes, else at once.
    fn parting(
        &self,
        trim_curve: &TrimCurve,
        range: [f64; 2],
        path: impl Fn(f64) -> DVec3,
        from: f64,
        to: f64,
    ) -> f64 {
        let chord = path(to) - path(from);
        let passed = range
            .into_iter()
            .map(|end| trim_curve.curve.point(end))
            .find_map(|end| {
                let ahead = |when: f64| (path(when) - end).dot(chord);
                (ahead(from) < 0.0 && ahead(to) > 0.0).then_some(())?;
                Some(root(ahead, (from, ahead(from)), (to, ahead(to))))
                    .filter(|&when| path(when).distance(end) <= self.close)
            });
        passed.unwrap_or(from)
    }
}

/// The parameters at which two curves cross, from a point near there.
pub(super) fn crossing(a: &EdgeCurve, b: &EdgeCurve, near: DVec3, close: f64) -> Option<[f64; 2]> {
    let step = |at: DVec2| {
        let (p, q) = (a.sample(at.x), b.sample(at.y));
        // Curves that already meet may touch there, and then a further step could lead anywhere.
        if p.point.distance(q.point) <= NUDGE * close {
            return None;
        }
        let step = approach_step(q.point - p.point, p.tangent, q.tangent);
        let strides = DVec2::new(a.stride(at.x, 0.5), b.stride(at.y, 0.5));
        Some(step * (strides / step.abs()).min_element().min(1.0))
    };
    let start = DVec2::new(a.nearest(near), b.nearest(near));
    let [s, t] = Newton::within(ACCURACY * close)
        .solve(start, step)
        .at
        .to_array();
    let intersection = a.point(s);
    (intersection.distance(b.point(t)) <= close)
        .then(|| [a.nearest(intersection), b.nearest(intersection)])
}
