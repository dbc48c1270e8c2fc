//! A curved face laid flat, with the points that its triangles need inside it.

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::face::{Outline, Tangle};
use super::periodic::shortest;
use crate::kernel::geom::tolerance::{CURVATURE_STEP, NUDGE, steps_to_cover};
use crate::kernel::geom::triangle::nearest_on_segment;
use crate::kernel::geom::{Bounds, Bvh, Chart, Form, Layout, Surface};

/// From this many triangles on, a face is measured on all cores.
const MANY_TRIANGLES: usize = 1000;

/// A chart scaled so that a square of side 1 is about within the tolerance, and seen from outside.
pub(super) struct FlatFace<'a> {
    chart: &'a Chart<'a>,
    scale: DVec2,
    pub period: DVec2,
    pub sites: Vec<DVec2>,
    pub points: Vec<DVec3>,
}

impl<'a> FlatFace<'a> {
    pub fn new(chart: &'a Chart<'a>, surface: &Surface, outline: &Outline) -> Result<Self, Tangle> {
        let mut flat: Vec<_> = outline.points.iter().map(|&p| chart.flatten(p)).collect();
        let handedness = handedness(chart, surface, &flat, outline);
        let mut period = chart.period();
        for axis in 0..2 {
            if let Some(cut) = free_cut(&flat, &outline.segments, chart.period(), axis, handedness)
            {
                flat.iter_mut()
                    .for_each(|uv| uv[axis] = cut + (uv[axis] - cut).rem_euclid(period[axis]));
                period[axis] = f64::INFINITY;
            }
        }
        let (mut lo, mut hi) = flat
            .iter()
            .fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(lo, hi), &uv| {
                (lo.min(uv), hi.max(uv))
            });
        let (step, mut scale) = (chart.step(), DVec2::ONE);
        for axis in 0..2 {
            if period[axis].is_finite() {
                (lo[axis], hi[axis]) = (flat[0][axis], flat[0][axis] + period[axis]);
                let cells = 4.0 * steps_to_cover(period[axis] / step[axis] / 4.0).max(3.0);
                (scale[axis], period[axis]) = (cells / period[axis], cells);
            } else if step[axis].is_finite() {
                scale[axis] = 1.0 / step[axis];
            } else if step[1 - axis].is_finite() {
                // Along straight lines length costs nothing, so triangles may be as long as the
                // face.
                scale[axis] = 0.5 / (hi[axis] - lo[axis]);
            }
        }
        scale.y *= handedness;
        if !scale.is_finite() || !lo.is_finite() {
            return Err(Tangle::Unbounded);
        }
        let mut face = Self {
            chart,
            scale,
            period,
            sites: Vec::new(),
            points: Vec::new(),
        };
        flat.iter()
            .zip(&outline.points)
            .for_each(|(&uv, &p)| face.add(uv * scale, p));
        face.sow(chart.interior(lo, hi), outline);
        Ok(face)
    }

    /// Where the chart repeats, sites lie on a fine lattice, so that their copies are exact, and
    /// are shaken a little, so that no tie is broken one way here and another way in a copy.
    fn add(&mut self, mut site: DVec2, point: DVec3) {
        if self.period.min_element().is_finite() {
            let mut random = fastrand::Rng::with_seed(self.sites.len() as u64);
            let lattice = 2f64.powi(36);
            for axis in 0..2 {
                let shaken =
                    ((site[axis] * lattice).round() + f64::from(random.i32(-500..500))) / lattice;
                site[axis] = if self.period[axis].is_finite() {
                    shaken.rem_euclid(self.period[axis])
                } else {
                    shaken
                };
            }
        }
        self.sites.push(site);
        self.points.push(point);
    }

    /// Adds the seeds that keep their distance from the outline.
    fn sow(&mut self, seeds: Vec<(DVec2, f64)>, outline: &Outline) {
        if seeds.is_empty() {
            return;
        }
        let ends = |&[a, b]: &[u32; 2]| {
            let (a, b) = (self.sites[a as usize], self.sites[b as usize]);
            [
                a.extend(0.0),
                (a + shortest(b - a, self.period)).extend(0.0),
            ]
        };
        let segments: Vec<_> = outline.segments.iter().map(ends).collect();
        let index = Bvh::new(segments.iter().map(|ends| Bounds::of(*ends)));
        let copies = |site: f64, period: f64| {
            let home = if period.is_finite() {
                site.rem_euclid(period)
            } else {
                site
            };
            [home, home - period, home + period]
                .into_iter()
                .filter(move |x| x.is_finite() && (*x == home || (-2.0..period + 2.0).contains(x)))
        };
        for (uv, clearance) in seeds {
            let site = uv * self.scale;
            let mut crowded = false;
            for p in copies(site.x, self.period.x)
                .flat_map(|x| copies(site.y, self.period.y).map(move |y| DVec3::new(x, y, 0.0)))
            {
                let too_near = |i: usize| {
                    nearest_on_segment(segments[i][0], segments[i][1], p).distance(p) <= clearance
                };
                index.search(
                    |bounds| bounds.distance_squared(p) <= clearance * clearance,
                    |i| crowded |= too_near(i),
                );
            }
            if !crowded {
                self.add(site, self.chart.lift(uv));
            }
        }
    }

    /// Adds a point wherever a triangle strays from the surface, and tells the worst distance.
    /// Triangles that are found to be good are `settled`, and not measured again.
    pub fn refine(
        &mut self,
        triangles: &[[u32; 3]],
        surface: &Surface,
        outline: &Outline,
        tolerance: f64,
        settled: &mut FxHashSet<[u32; 3]>,
    ) -> f64 {
        let fixed: FxHashSet<_> = outline.segments.iter().copied().collect();
        let is_fixed =
            |ends: [u32; 2]| (ends[1] as usize) < outline.points.len() && fixed.contains(&ends);
        let key = |[a, b, c]: [u32; 3]| match a.min(b).min(c) {
            least if least == a => [a, b, c],
            least if least == b => [b, c, a],
            _ => [c, a, b],
        };
        let is_new = |corners: &[u32; 3]| !settled.contains(&key(*corners));
        let fresh: Vec<[u32; 3]> = triangles.iter().copied().filter(is_new).collect();
        let measure = |&corners: &[u32; 3]| self.worst_place(corners, surface, tolerance, is_fixed);
        let strays: Vec<_> = match fresh.len() < MANY_TRIANGLES {
            true => fresh.iter().map(measure).collect(),
            false => fresh.par_iter().map(measure).collect(),
        };
        let worst = strays.iter().map(|&(_, stray)| stray).fold(0.0, f64::max);
        if worst <= tolerance {
            return worst;
        }
        let mut is_busy = vec![false; self.sites.len()];
        for (corners, (site, stray)) in fresh.into_iter().zip(strays) {
            let busy = corners.iter().filter(|&&corner| is_busy[corner as usize]);
            if stray <= tolerance {
                settled.insert(key(corners));
            // One new point often mends the triangles beside it too, so those wait for the next
            // round.
            } else if busy.count() < 2 {
                for corner in corners {
                    is_busy[corner as usize] = true;
                }
                self.add(site, self.chart.lift(site / self.scale));
            }
        }
        worst
    }

    /// Of a triangle's centre and the middles of its sides, the site that lies farthest from the
    /// surface, and how far. Each side is measured in one of its triangles, and a fixed one in
    /// none.
    fn worst_place(
        &self,
        corners: [u32; 3],
        surface: &Surface,
        tolerance: f64,
        is_fixed: impl Fn([u32; 2]) -> bool,
    ) -> (DVec2, f64) {
        let first = self.sites[corners[0] as usize];
        let (mut sites, mut points) = ([first; 3], [DVec3::ZERO; 3]);
        for (i, corner) in corners.into_iter().enumerate() {
            sites[i] += shortest(self.sites[corner as usize] - first, self.period);
            points[i] = self.points[corner as usize];
        }
        let mut worst = (first, 0.0);
        let mut measure = |site: DVec2, p: DVec3| {
            let stray = surface.distance(p).abs();
            if stray > worst.1 {
                worst = (site, stray);
            }
        };
        let is_freeform = matches!(surface.form, Form::Freeform(_));
        for (i, j) in [(0, 1), (1, 2), (2, 0)] {
            if corners[i] > corners[j] || is_fixed([corners[i], corners[j]]) {
                continue;
            }
            let (site, p) = (sites[i].midpoint(sites[j]), points[i].midpoint(points[j]));
            // A chord that passes near the point that it stands for needs no search of the surface.
            if !is_freeform || self.chart.lift(site / self.scale).distance(p) > tolerance {
                measure(site, p);
            }
        }
        measure(
            sites.iter().sum::<DVec2>() / 3.0,
            points.iter().sum::<DVec3>() / 3.0,
        );
        worst
    }
}

/// 1 if the chart shows the surface from outside, else -1.
fn handedness(chart: &Chart, surface: &Surface, flat: &[DVec2], outline: &Outline) -> f64 {
    let votes = outline
        .segments
        .iter()
        .step_by(outline.segments.len() / 5 + 1)
        .map(|&[a, b]| {
            let step = shortest(flat[b as usize] - flat[a as usize], chart.period());
            let (uv, h) = (
                flat[a as usize] + step / 2.0,
                CURVATURE_STEP * step.length(),
            );
            let p = chart.lift(uv);
            (chart.lift(uv + DVec2::X * h) - p)
                .cross(chart.lift(uv + DVec2::Y * h) - p)
                .normalize_or_zero()
                .dot(surface.normal(p))
        });
    votes.sum::<f64>().signum()
}

/// A value of one repeating coordinate that the face never takes.
fn free_cut(
    flat: &[DVec2],
    segments: &[[u32; 2]],
    period: DVec2,
    axis: usize,
    handedness: f64,
) -> Option<f64> {
    let length = Some(period[axis]).filter(|length| length.is_finite())?;
    let runs = || {
        segments.iter().map(|&[a, b]| {
            (
                flat[a as usize],
                shortest(flat[b as usize] - flat[a as usize], period),
            )
        })
    };
    let mut covered: Vec<_> = runs()
        .map(|(from, step)| {
            (
                (from[axis] + step[axis].min(0.0)).rem_euclid(length),
                step[axis].abs(),
            )
        })
        .collect();
    covered.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut reached = covered
        .iter()
        .map(|(from, width)| from + width)
        .fold(0.0, f64::max)
        - length;
    let mut widest = (0.0, 0.0);
    for (from, width) in covered {
        if from - reached > widest.0 {
            widest = (from - reached, (from + reached) / 2.0);
        }
        reached = reached.max(from + width);
    }
    // No segment crosses the cut, so it lies wholly in the face or wholly out of it; the area's
    // sign tells which.
    let area: f64 = runs()
        .map(|(from, step)| {
            ((from[axis] - widest.1).rem_euclid(length) + step[axis] / 2.0) * step[1 - axis]
        })
        .sum();
    (widest.0 > NUDGE * length && area * handedness * (1.0 - 2.0 * axis as f64) > 0.0)
        .then_some(widest.1)
}
