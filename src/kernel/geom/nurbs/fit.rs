//! Makes a NURBS surface that follows a function.
//!
//! A script's function gets patches of high degree, since its surface must be good to ten digits.
//! The strips of the grid that miss are halved until none does.

use std::collections::hash_map::Entry;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::{Net, NurbsSurface, transposed};
use crate::kernel::geom::Error;
use crate::kernel::geom::curve::fit::{CHECKS, DEGREE, interpolate, nodes};
use crate::kernel::geom::curve::numeric::{between, steps, subdivide};
use crate::kernel::geom::curve::spline::bernstein;
use crate::kernel::geom::tolerance::{ACCURACY, CONVERGED};

/// A function is followed until it needs more patches than this.
const MAX_PATCHES: usize = 1500;

/// For each strip of patches along `u`, and each along `v`, how far it is off.
pub(super) struct Misses([Vec<f64>; 2]);

impl Misses {
    pub fn new(breaks: &[Vec<f64>; 2]) -> Self {
        Self(breaks.each_ref().map(|breaks| vec![0.0; breaks.len() - 1]))
    }

    pub fn note(&mut self, patch: [usize; 2], misses: [f64; 2]) {
        for axis in 0..2 {
            let worst = &mut self.0[axis][patch[axis]];
            *worst = worst.max(misses[axis]);
        }
    }

    pub fn worst(&self) -> f64 {
        self.0.iter().flatten().copied().fold(0.0, f64::max)
    }

    /// The breaks with every strip halved that misses by `least` or more.
    pub fn halved(&self, breaks: &[Vec<f64>; 2], least: f64) -> [Vec<f64>; 2] {
        [0, 1].map(|axis| {
            let mut parts = self.0[axis]
                .iter()
                .map(|&miss| 1 + usize::from(miss >= least));
            subdivide(&breaks[axis], |_, _| parts.next().unwrap_or(1))
        })
    }
}

pub(super) fn patch_count(breaks: &[Vec<f64>; 2]) -> usize {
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
