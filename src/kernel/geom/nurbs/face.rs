//! A NURBS surface from a file as the surface of a face.
//!
//! Such a surface may be large beside its face, and bend sharply in one narrow strip. So it is
//! meshed on a grid of its own, whose lines crowd where it bends and follow its creases.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::NurbsSurface;
use super::grading::{chord_needs, dense_samples, graded_cuts, twist_needs};
use crate::kernel::geom::curve::numeric::{between, locate, steps};
use crate::kernel::geom::curve::spline::{unweighted, weighted};
use crate::kernel::geom::freeform::SEED_CLEARANCE;
use crate::kernel::geom::tolerance::{ACCURACY, COINCIDENT, NEGLIGIBLE, NUDGE, SMOOTH};
use crate::kernel::geom::{
    Bounds, Derivatives, Field, Layout, MAX_TRIANGLES, Patch, Probe, Projector, Surface,
};

/// A surface is sampled along this many lines at most, to see how it bends.
const SAMPLE_LINES: usize = 12;
/// How far a cell of the projector may turn, and the normal within a cell of the mesh.
const CELL_TURN: f64 = PI / 10.0;
/// A tolerance so coarse that only the angle of a chord counts.
const ONLY_BY_ANGLE: f64 = 1e9;
/// The fewest and the most cells of the projector along one parameter, and the most in all.
const CELLS: [f64; 3] = [4.0, 4000.0, 40_000.0];

impl NurbsSurface {
    /// A plane if it is one. Sides within `gap` of each other close it, and a side shorter than
    /// that is a pole.
    pub fn into_surface(mut self, gap: f64) -> Surface {
        let size = self.hull().size().length();
        let (point, normal) = self.point_and_normal(0.5, 0.5);
        let is_on_plane = |p: DVec3| (p - point).dot(normal).abs() <= NEGLIGIBLE * size;
        if normal != DVec3::ZERO && self.controls().all(is_on_plane) {
            return Surface::plane(point, normal);
        }
        let close = gap.max(NUDGE * size).min(ACCURACY * size);
        for (axis, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            self.gather_pole(axis, side, close);
        }
        let spline = Sampled::new(self, close);
        Surface::field(SplineField {
            projector: Projector::extended(spline.clone()),
            spline,
        })
    }

    /// The point at `t` along one axis and `across` along the other.
    fn along(&self, axis: usize, t: f64, across: f64) -> DVec3 {
        let uv = parameters(axis, t, across);
        self.point(uv.x, uv.y)
    }

    /// Makes a side that is nearly a point exactly one.
    fn gather_pole(&mut self, axis: usize, side: usize, close: f64) {
        let rim = steps(7)
            .into_iter()
            .map(|t| self.along(axis, side as f64, t));
        let rim = Bounds::of(rim);
        if rim.size().length() > close || rim.size() == DVec3::ZERO {
            return;
        }
        let is_at_side = |position: usize, count: usize| position == side * (count - 1);
        let patches = Arc::make_mut(&mut self.patches);
        let strips = [patches.len(), patches[0].len()];
        for (i, strip) in patches.iter_mut().enumerate() {
            let nets = strip.iter_mut().enumerate();
            for (_, net) in nets.filter(|(j, _)| is_at_side([i, *j][axis], strips[axis])) {
                let counts = [net.len(), net[0].len()];
                for (k, row) in net.iter_mut().enumerate() {
                    for (l, control) in row.iter_mut().enumerate() {
                        let is_near = unweighted(*control).distance(rim.center()) <= 2.0 * close;
                        if is_at_side([k, l][axis], counts[axis]) && is_near {
                            *control = weighted(rim.center(), control.w);
                        }
                    }
                }
            }
        }
    }
}

fn parameters(axis: usize, t: f64, across: f64) -> DVec2 {
    let mut uv = DVec2::splat(across);
    uv[axis] = t;
    uv
}

fn turn(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}

/// A stretch of one parameter between creases, with the surface's points and normals along some
/// lines over it.
struct Stretch {
    samples: Vec<f64>,
    lines: Vec<(Vec<DVec3>, Vec<DVec3>)>,
}

impl Stretch {
    fn all_of(surface: &NurbsSurface, axis: usize) -> Vec<Self> {
        let nets = surface.patches.iter().flatten();
        let orders = nets.fold([0; 2], |[u, v], net| {
            [u.max(net.len()), v.max(net[0].len())]
        });
        let across = dense_samples(&surface.breaks[1 - axis], orders[1 - axis]);
        let last = across.len() - 1;
        let count = SAMPLE_LINES.min(last / 3);
        let across: Vec<f64> = (0..=count)
            .map(|line| across[line * last / count])
            .collect();
        let breaks = &surface.breaks[axis];
        let is_crease = |&at: &usize| {
            let (here, before, after) = (breaks[at], breaks[at - 1], breaks[at + 1]);
            across.iter().any(|&line| {
                let [back, on] = [before, after].map(|toward| {
                    let uv = parameters(axis, between(here, toward, NUDGE), line);
                    surface.point_and_tangents(uv.x, uv.y)[1 + axis]
                });
                back.length().min(on.length()) > COINCIDENT && turn(back, on) > 4.0 * SMOOTH
            })
        };
        let creases = (1..breaks.len() - 1).filter(is_crease);
        let ends: Vec<usize> = [0]
            .into_iter()
            .chain(creases)
            .chain([breaks.len() - 1])
            .collect();
        let stretch = |pair: &[usize]| {
            let samples = dense_samples(&breaks[pair[0]..=pair[1]], orders[axis]);
            // Just inside, since the normal jumps at a crease.
            let (first, last) = (samples[0] + NEGLIGIBLE, breaks[pair[1]] - NEGLIGIBLE);
            let line = |&line: &f64| {
                let sites = samples
                    .iter()
                    .map(|t| parameters(axis, t.max(first).min(last), line));
                sites.map(|uv| surface.point_and_normal(uv.x, uv.y)).unzip()
            };
            Self {
                lines: across.iter().map(line).collect(),
                samples,
            }
        };
        ends.windows(2).map(stretch).collect()
    }

    /// For each step, the most that any line needs of a cell: for its chords to keep within
    /// `tolerance`, or to follow the turning of the normal.
    fn needs(&self, tolerance: f64) -> Vec<f64> {
        let mut needs = vec![0.0f64; self.samples.len() - 1];
        for (points, normals) in &self.lines {
            for (step, own) in chord_needs(points, tolerance).into_iter().enumerate() {
                let twist = turn(normals[step], normals[step + 1]);
                let length = points[step].distance(points[step + 1]);
                let warp = twist_needs(twist.min(CELL_TURN), length, 2.0 * tolerance);
                needs[step] = (needs[step].max(own).max(warp)).max((twist / CELL_TURN).min(1.0));
            }
        }
        needs
    }
}

/// A surface, and what is known of how it bends.
#[derive(Clone)]
struct Sampled {
    surface: NurbsSurface,
    stretches: Arc<[Vec<Stretch>; 2]>,
    closed: [bool; 2],
}

impl Sampled {
    fn new(surface: NurbsSurface, close: f64) -> Self {
        let closed = [0, 1].map(|axis| {
            let gap = |from, to, line| {
                (surface.along(axis, from, line)).distance(surface.along(axis, to, line))
            };
            // A strip that is only narrow is not closed.
            steps(7)
                .into_iter()
                .all(|line| gap(0.0, 1.0, line) <= close)
                && gap(0.0, 0.5, 0.5) > 10.0 * close
        });
        Self {
            stretches: Arc::new([0, 1].map(|axis| Stretch::all_of(&surface, axis))),
            surface,
            closed,
        }
    }
}

impl Patch for Sampled {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        self.surface.point(u, v)
    }

    fn closed(&self) -> [bool; 2] {
        self.closed
    }

    fn derivatives(&self, mut uv: DVec2, step: DVec2) -> Derivatives {
        for axis in (0..2).filter(|&axis| self.closed[axis]) {
            uv[axis] = uv[axis].rem_euclid(1.0);
        }
        self.surface.derivatives(uv, step)
    }

    /// The cells are even, so the sharpest bend sets their size, within reason.
    fn divisions(&self) -> [usize; 2] {
        let [fewest, most, most_in_all] = CELLS;
        let counts = self.stretches.each_ref().map(|stretches| {
            let (mut densest, mut total) = (0.0f64, 4.0 * stretches.len() as f64);
            for stretch in stretches {
                let needs = stretch.needs(ONLY_BY_ANGLE);
                for (need, pair) in needs.iter().zip(stretch.samples.windows(2)) {
                    densest = densest.max(need / (pair[1] - pair[0]));
                    total += need;
                }
            }
            let creases = 4.0 * stretches.len() as f64;
            densest.min(4.0 * total).max(creases).clamp(fewest, most)
        });
        let shrink = (most_in_all / (counts[0] * counts[1])).sqrt().min(1.0);
        counts.map(|count| (count * shrink).ceil() as usize)
    }
}

struct SplineField {
    spline: Sampled,
    projector: Projector<Sampled>,
}

impl Field for SplineField {
    fn probe(&self, p: DVec3) -> Probe {
        self.projector.probe(p)
    }

    fn layout(&self, border: &[[DVec3; 2]], tolerance: f64) -> Option<Box<dyn Layout + '_>> {
        self.offset_layout(border, tolerance, 0.0)
    }

    fn offset_layout(
        &self,
        border: &[[DVec3; 2]],
        tolerance: f64,
        offset: f64,
    ) -> Option<Box<dyn Layout + '_>> {
        // A pole that a face may surround, or that slides along an offset, needs a map of its own.
        // With no border, it is the bare parameters that are wanted.
        let is_plain = self.spline.closed == [false; 2] && offset == 0.0;
        if border.is_empty() || !(is_plain || self.poles(0.0).is_empty()) {
            return self.projector.offset_layout(border, tolerance, offset);
        }
        let lines = self.spline.stretches.each_ref().map(|stretches| {
            let mut lines = vec![0.0];
            for stretch in stretches {
                let needs = stretch.needs(tolerance / 2.0);
                lines.extend(&graded_cuts(&stretch.samples, &needs)[1..]);
            }
            lines
        });
        Some(Box::new(Grid {
            field: self,
            lines,
            offset,
        }))
    }

    fn poles(&self, offset: f64) -> Vec<DVec3> {
        self.projector.poles(offset)
    }
}

/// Coordinates that count the lines of a grid.
struct Grid<'a> {
    field: &'a SplineField,
    /// The parameters of the lines.
    lines: [Vec<f64>; 2],
    offset: f64,
}

impl Layout for Grid<'_> {
    fn flatten(&self, p: DVec3) -> DVec2 {
        let uv = self.field.projector.nearest(p).uv;
        DVec2::from_array([0, 1].map(|axis| {
            let is_closed = self.field.spline.closed[axis];
            let t = if is_closed {
                uv[axis].rem_euclid(1.0)
            } else {
                uv[axis]
            };
            let (cell, into) = locate(&self.lines[axis], t);
            cell as f64 + into
        }))
    }

    fn lift(&self, site: DVec2) -> DVec3 {
        let uv = DVec2::from_array([0, 1].map(|axis| {
            let (lines, period) = (&self.lines[axis], self.period()[axis]);
            let at = if period.is_finite() {
                site[axis].rem_euclid(period)
            } else {
                site[axis]
            };
            let cell = (at as usize).min(lines.len() - 2);
            between(lines[cell], lines[cell + 1], at - cell as f64)
        }));
        if self.offset == 0.0 {
            return self.field.spline.at(uv);
        }
        let foot = self.field.projector.foot_at(uv);
        foot.point + foot.normal * self.offset
    }

    fn period(&self) -> DVec2 {
        DVec2::from_array([0, 1].map(|axis| match self.field.spline.closed[axis] {
            true => (self.lines[axis].len() - 1) as f64,
            false => f64::INFINITY,
        }))
    }

    fn step(&self) -> DVec2 {
        DVec2::ONE
    }

    fn interior(&self, lo: DVec2, hi: DVec2) -> Vec<(DVec2, f64)> {
        let (first, past) = (lo.ceil().as_ivec2(), hi.ceil().as_ivec2());
        if !(0.0..=MAX_TRIANGLES as f64).contains(&(hi - lo + 1.0).element_product()) {
            return Vec::new();
        }
        let column = |i: i32| (first.y..past.y).map(move |j| DVec2::new(i.into(), j.into()));
        let corners = (first.x..past.x).flat_map(column);
        corners.map(|site| (site, SEED_CLEARANCE)).collect()
    }
}
