//! Turns a function into a spline that matches it to about eleven digits, with the same parameter.
//!
//! A script's function is called here and never again, so a curve made from one is plain data.

use std::f64::consts::PI;

use glam::DVec3;

use super::numeric::between;
use super::spline::{Controls, Spline, bernstein};
use crate::kernel::geom::tolerance::ROUNDING;
use crate::kernel::geom::{Bounds, Error, show_point};

pub const DEGREE: usize = 9;
/// Where a piece is compared with the function: between the nodes, and not symmetric.
pub const CHECKS: [f64; 3] = [0.013, 0.487, 0.83];
const MAX_PIECES: usize = 20_000;
/// A piece that still does not fit at this share of the range holds a corner or a jump.
const NARROWEST: f64 = 1.0 / (1 << 25) as f64;

/// The parameters at which a piece meets the function. They crowd toward the ends, which keeps a
/// polynomial from ringing.
pub fn nodes() -> [f64; DEGREE + 1] {
    std::array::from_fn(|i| (1.0 - (PI * i as f64 / DEGREE as f64).cos()) / 2.0)
}

/// The Bezier control points of the polynomial that takes `values` at the nodes.
pub fn interpolate(values: &[DVec3]) -> Vec<DVec3> {
    let nodes = nodes();
    let mut differences = values.to_vec();
    for order in 1..=DEGREE {
        for i in (order..=DEGREE).rev() {
            differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - order]);
        }
    }
    // Horner's rule on Newton's form, with each product taken in the Bernstein basis.
    let mut controls = vec![differences[DEGREE]];
    for i in (0..DEGREE).rev() {
        let degree = controls.len();
        let raised = (0..=degree).map(|j| {
            let share = j as f64 / degree as f64;
            let (below, above) = (controls[j.saturating_sub(1)], controls[j.min(degree - 1)]);
            differences[i] + below * share * (1.0 - nodes[i]) - above * (1.0 - share) * nodes[i]
        });
        controls = raised.collect();
    }
    controls[DEGREE] = values[DEGREE];
    controls
}

/// One piece through points of `f`, for a stretch from 0 to 1 that is known to bend little.
pub fn polynomial_through(f: impl Fn(f64) -> DVec3) -> Controls {
    interpolate(&nodes().map(f))
        .iter()
        .map(|point| point.extend(1.0))
        .collect()
}

/// The spline that follows `f` from the first to the last of the rising `breaks`, which it keeps.
pub fn fit<E: From<Error>>(
    mut f: impl FnMut(f64) -> Result<DVec3, E>,
    breaks: &[f64],
) -> Result<Spline, E> {
    let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
    let probes = (0..=16)
        .map(|i| f(between(first, last, (i as f64 / 16.0).powf(1.1))))
        .collect::<Result<Vec<_>, E>>()?;
    let bounds = Bounds::of(probes);
    let size = bounds.size().length();
    let slack = 2.0 * ROUNDING * size + 0.1 * ROUNDING * bounds.center().length();
    let mut spline = Spline {
        breaks: vec![first],
        pieces: Vec::new(),
    };
    let mut pending: Vec<(f64, f64)> = breaks
        .windows(2)
        .rev()
        .map(|pair| (pair[0], pair[1]))
        .collect();
    while let Some((from, to)) = pending.pop() {
        let values = nodes()
            .iter()
            .map(|&t| f(between(from, to, t)))
            .collect::<Result<Vec<_>, E>>()?;
        let mut piece: Controls = interpolate(&values)
            .iter()
            .map(|point| point.extend(1.0))
            .collect();
        let mut miss: f64 = 0.0;
        for t in CHECKS {
            miss = miss.max(
                bernstein(&piece, t)
                    .0
                    .truncate()
                    .distance(f(between(from, to, t))?),
            );
        }
        if miss > slack && to - from > NARROWEST * (last - first) {
            pending.extend([((from + to) / 2.0, to), (from, (from + to) / 2.0)]);
            continue;
        }
        if miss > slack {
            if values[0].distance(values[DEGREE]) > 0.01 * size {
                let message = format!(
                    "the curve jumps from {} to {}",
                    show_point(values[0]),
                    show_point(values[DEGREE])
                );
                return Err(Error::new(message)
                    .at(values[0])
                    .hint("the function must be continuous over its range")
                    .into());
            }
            piece = smallvec::smallvec![values[0].extend(1.0), values[DEGREE].extend(1.0)];
        }
        spline.breaks.push(to);
        spline.pieces.push(piece);
        if spline.pieces.len() > MAX_PIECES + breaks.len() {
            let message =
                format!("the curve is too rough to follow: it needs over {MAX_PIECES} pieces");
            return Err(Error::limit(message)
                .hint("shorten the range, or make a polyline of its points")
                .into());
        }
    }
    Ok(spline)
}
