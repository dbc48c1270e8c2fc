//! Makes a NURBS surface that follows a function, a patch or a face.
//!
//! A script's function gets patches of high degree, since its surface must be good to ten digits.
//! A patch or a face gets the bicubic C2 spline through a grid of its points, which is what other
//! programs take best. Either way, the strips of the grid that miss are halved until none does.

use std::collections::hash_map::Entry;

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::{Net, NurbsSurface, transposed};
use crate::kernel::geom::curve::fit::{CHECKS, DEGREE, interpolate, nodes};
use crate::kernel::geom::curve::numeric::{between, steps, subdivide};
use crate::kernel::geom::curve::spline::bernstein;
use crate::kernel::geom::curve::{RunOut, cubic_spline};
use crate::kernel::geom::tolerance::{ACCURACY, CONVERGED};
use crate::kernel::geom::{Chart, Error, Layout, Patch, Result, Surface, show_number, show_point};

/// A function is followed until it needs more patches than this.
const MAX_PATCHES: usize = 1500;

/// The same for bicubic patches, which are far cheaper.
const MAX_BICUBIC_PATCHES: usize = 100_000;

/// For each strip of patches along `u`, and each along `v`, how far it is off.
struct Misses([Vec<f64>; 2]);

impl Misses {
    fn new(breaks: &[Vec<f64>; 2]) -> Self {
        Self(breaks.each_ref().map(|breaks| vec![0.0; breaks.len() - 1]))
    }

    fn note(&mut self, patch: [usize; 2], misses: [f64; 2]) {
        for axis in 0..2 {
            let worst = &mut self.0[axis][patch[axis]];
            *worst = worst.max(misses[axis]);
        }
    }

    fn worst(&self) -> f64 {
        self.0.iter().flatten().copied().fold(0.0, f64::max)
    }

    /// The breaks with every strip halved that misses by `least` or more.
    fn halved(&self, breaks: &[Vec<f64>; 2], least: f64) -> [Vec<f64>; 2] {
        [0, 1].map(|axis| {
            let mut parts = self.0[axis]
                .iter()
                .map(|&miss| 1 + usize::from(miss >= least));
            subdivide(&breaks[axis], |_, _| parts.next().unwrap_or(1))
        })
    }
}

fn patch_count(breaks: &[Vec<f64>; 2]) -> usize {
    (breaks[0].len() - 1) * (breaks[1].len() - 1)
}

impl NurbsSurface {
    /// The surface that `f` draws over the unit square, to about ten digits where it is smooth.
    pub fn from_function<E: From<Error>>(
        mut f: impl FnMut(f64, f64) -> std::result::Result<DVec3, E>,
    ) -> std::result::Result<Self, E> {
        let mut breaks = [steps(2), steps(2)];
        let mut known = FxHashMap::default();
        loop {
            let mut misses = Misses::new(&breaks);
            let mut patches = vec![Vec::new(); breaks[0].len() - 1];
            for (i, us) in breaks[0].windows(2).enumerate() {
                for (j, vs) in breaks[1].windows(2).enumerate() {
                    let key = [us[0], us[1], vs[0], vs[1]].map(f64::to_bits);
                    if let Entry::Vacant(slot) = known.entry(key) {
                        let local = |u, v| f(between(us[0], us[1], u), between(vs[0], vs[1], v));
                        slot.insert(fit_patch(local)?);
                    }
                    let (net, miss) = &known[&key];
                    misses.note([i, j], *miss);
                    patches[i].push(net.clone());
                }
            }
            let surface = Self::new(breaks.clone(), patches)?;
            let (size, worst) = (surface.hull().size().length(), misses.worst());
            // The worst strips go first, so that a crease gets its cuts before the budget is spent.
            breaks = misses.halved(&breaks, 0.01 * worst);
            let is_spent = known.len() > 2 * MAX_PATCHES || patch_count(&breaks) > MAX_PATCHES;
            if worst <= 2.0 * CONVERGED * size || (is_spent && worst <= ACCURACY * size) {
                return Ok(surface);
            }
            if is_spent {
                let error = Error::limit(
                    "the surface is too rough to follow: \
                     its function jumps, creases or ripples too fast",
                );
                let hint = "narrow the ranges, and make one surface of each smooth part";
                return Err(error.hint(hint).into());
            }
        }
    }
}

#[cfg_attr(
    not(test),
    expect(dead_code, reason = "no format writes exact surfaces yet")
)]
impl NurbsSurface {
    /// The bicubic spline that stays within `tolerance` of a patch, with the same parameters.
    pub fn fit(patch: &impl Patch, tolerance: f64) -> Result<Self> {
        let point = |uv: DVec2| patch.at(uv);
        let miss = |uv: DVec2, fitted: DVec3| fitted.distance(point(uv));
        Self::bicubic(patch.divisions(), point, miss, tolerance)
    }

    /// A bicubic spline within `tolerance` of a surface that covers one face of it, and looks the
    /// same way. The face lies left of its `border`, and `points` are the corners of its mesh.
    pub fn fit_face(
        surface: &Surface,
        border: &[[DVec3; 2]],
        points: &[DVec3],
        tolerance: f64,
    ) -> Result<Self> {
        let chart = Chart::rectangular(surface, border, tolerance).ok_or_else(|| {
            let at = show_point(points.first().copied().unwrap_or_default());
            Error::impossible(format!(
                "the face at {at} has no parameters to fit a spline over"
            ))
            .hint("the faces of meshes and of implicit shapes can only be written as triangles")
        })?;
        let sites: Vec<DVec2> = points.iter().map(|&p| chart.flatten(p)).collect();
        let [[u0, u1], [v0, v1]] = [0, 1].map(|axis| {
            covered(
                sites.iter().map(|site| site[axis]).collect(),
                chart.period()[axis],
            )
        });
        let point = |u: f64, v: f64| chart.lift(DVec2::new(between(u0, u1, u), between(v0, v1, v)));
        let middle = point(0.5, 0.5);
        let normal =
            (point(0.5 + ACCURACY, 0.5) - middle).cross(point(0.5, 0.5 + ACCURACY) - middle);
        let looks_out = normal.dot(surface.normal(middle)) >= 0.0;
        let facing = |uv: DVec2| point(if looks_out { uv.x } else { 1.0 - uv.x }, uv.y);
        // Only the distance from the surface counts, since a chart need not keep an even pace.
        let miss = |_, fitted: DVec3| surface.distance(fitted).abs();
        Self::bicubic([8, 8], facing, miss, tolerance)
    }

    /// The C2 spline through a grid of points that is so fine that it nowhere has a `miss` of more
    /// than `tolerance`. The grid starts with these `counts` of strips.
    fn bicubic(
        counts: [usize; 2],
        point: impl Fn(DVec2) -> DVec3,
        miss: impl Fn(DVec2, DVec3) -> f64,
        tolerance: f64,
    ) -> Result<Self> {
        // A miss is measured only at some places, and may be larger between them.
        let allowed = tolerance / 2.0;
        let mut breaks = counts.map(|count| steps(count.max(4)));
        loop {
            let surface = Self::interpolating(&breaks, &point)?;
            let mut misses = Misses::new(&breaks);
            for (i, us) in breaks[0].windows(2).enumerate() {
                for (j, vs) in breaks[1].windows(2).enumerate() {
                    let miss_at = |s: f64, t: f64| {
                        let uv = DVec2::new(between(us[0], us[1], s), between(vs[0], vs[1], t));
                        // `min` makes the worst of a miss that is not a number.
                        miss(uv, surface.at(uv)).min(f64::MAX)
                    };
                    let along_u = miss_at(0.3, 0.0).max(miss_at(0.7, 1.0));
                    let along_v = miss_at(0.0, 0.3).max(miss_at(1.0, 0.7));
                    // What the sides do not explain of the miss in the middle is laid to both.
                    let rest = (miss_at(0.5, 0.5) - along_u - along_v).max(0.0);
                    misses.note([i, j], [along_u + rest, along_v + rest]);
                }
            }
            if misses.worst() < allowed / 2.0 {
                return Ok(surface);
            }
            breaks = misses.halved(&breaks, allowed / 2.0);
            if patch_count(&breaks) > MAX_BICUBIC_PATCHES {
                let (at, worst) = (show_point(point(DVec2::splat(0.5))), misses.worst());
                return Err(Error::limit(format!(
                    "no spline follows the surface at {at}: the best is {} off",
                    show_number(worst)
                ))
                .hint("use a coarser --tolerance"));
            }
        }
    }

    /// The tensor product of cubic splines: through the rows, then through their control points.
    fn interpolating([us, vs]: &[Vec<f64>; 2], point: impl Fn(DVec2) -> DVec3) -> Result<Self> {
        let row = |&u: &f64| {
            let points: Vec<DVec3> = vs.iter().map(|&v| point(DVec2::new(u, v))).collect();
            cubic_spline(&points, vs, RunOut::Parabolic).pieces
        };
        let rows: Vec<_> = us.iter().map(row).collect();
        let mut patches = vec![Vec::new(); us.len() - 1];
        for j in 0..vs.len() - 1 {
            let columns = [0, 1, 2, 3].map(|k| {
                let controls: Vec<DVec3> = rows.iter().map(|row| row[j][k].truncate()).collect();
                cubic_spline(&controls, us, RunOut::Parabolic).pieces
            });
            for (i, strip) in patches.iter_mut().enumerate() {
                strip.push(transposed(&columns.each_ref().map(|column| &column[i])));
            }
        }
        Self::new([us.clone(), vs.clone()], patches)
    }
}

/// An interval that holds all the values of a coordinate, which may repeat after `period`.
fn covered(mut values: Vec<f64>, period: f64) -> [f64; 2] {
    if period.is_finite() {
        values
            .iter_mut()
            .for_each(|value| *value = value.rem_euclid(period));
    }
    values.sort_by(f64::total_cmp);
    let mut shortest = [values[0], values[values.len() - 1]];
    for pair in values.windows(2) {
        if pair[0] + period - pair[1] < shortest[1] - shortest[0] {
            shortest = [pair[1], pair[0] + period];
        }
    }
    // A narrow gap may be only that between two corners of the mesh.
    if shortest[1] - shortest[0] > 0.75 * period {
        [0.0, period]
    } else {
        shortest
    }
}

/// The patch through a function's values, and how far it misses the function along `u` and `v`.
fn fit_patch<E>(
    mut f: impl FnMut(f64, f64) -> std::result::Result<DVec3, E>,
) -> std::result::Result<(Net, [f64; 2]), E> {
    let mut rows = Vec::new();
    for u in nodes() {
        let values: std::result::Result<Vec<_>, E> = nodes().into_iter().map(|v| f(u, v)).collect();
        rows.push(interpolate(&values?));
    }
    let weighted_column = |column: &Vec<DVec3>| -> Vec<_> {
        interpolate(column)
            .iter()
            .map(|point| point.extend(1.0))
            .collect()
    };
    let net: Net = transposed(
        &transposed(&rows)
            .iter()
            .map(weighted_column)
            .collect::<Vec<_>>(),
    );
    let fitted = |u: f64, v: f64| {
        let column: Vec<_> = net.iter().map(|row| bernstein(row, v).0).collect();
        bernstein(&column, u).0.truncate()
    };
    // On a line of nodes of one direction, all of the miss is the other direction's.
    let mut misses = [0.0f64; 2];
    for node in [0, DEGREE / 3, 2 * DEGREE / 3, DEGREE].map(|i| nodes()[i]) {
        for check in CHECKS {
            misses[0] = misses[0].max(fitted(check, node).distance(f(check, node)?));
            misses[1] = misses[1].max(fitted(node, check).distance(f(node, check)?));
        }
    }
    Ok((net, misses))
}
