//! Curves and surfaces as exchange files define them: by knots, or by moving a curve.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use glam::{DVec3, DVec4};

use super::{Net, NurbsSurface};
use crate::kernel::geom::curve::bspline::{Basis, controls};
use crate::kernel::geom::curve::numeric::{between, locate, steps};
use crate::kernel::geom::curve::spline::{unweighted, weighted};
use crate::kernel::geom::curve::{Controls, Span, Spline};
use crate::kernel::geom::{Error, Result};

/// As Bezier patches a surface may have this many control points, which take 32 bytes each.
const MAX_CONTROLS: usize = 10_000_000;

/// A B-spline whose parameters are its knots.
pub fn bspline_curve(
    points: &[DVec3],
    weights: Option<&[f64]>,
    degree: usize,
    knots: &[f64],
) -> Result<Spline> {
    let basis = Basis::new(points.len(), degree, Some(knots))?;
    Ok(Spline {
        pieces: basis.pieces(&controls(points, weights)?),
        breaks: breaks_of(knots, degree),
    })
}

/// The knots within a spline's range, without repeats.
fn breaks_of(knots: &[f64], degree: usize) -> Vec<f64> {
    let mut breaks = knots[degree..knots.len() - degree].to_vec();
    breaks.dedup();
    breaks
}

/// The same breaks from 0 to 1.
fn normalized(breaks: &[f64]) -> Result<Vec<f64>> {
    let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
    let shares: Vec<f64> = breaks
        .iter()
        .map(|at| (at - first) / (last - first))
        .collect();
    match shares.is_sorted_by(|a, b| a < b) {
        true => Ok(shares),
        false => Err(Error::new("its knots are too close to tell apart")),
    }
}

impl Spline {
    /// The same curve as spans that follow each other, of which there must be at least one.
    pub fn of_spans(spans: &[Span]) -> Self {
        let (mut breaks, mut pieces) = (vec![0.0], Vec::new());
        for (number, span) in spans.iter().enumerate() {
            for pair in span.breaks().windows(2) {
                breaks.push(number as f64 + pair[1]);
                pieces.push(bezier(span, pair[0], pair[1]));
            }
        }
        Self { breaks, pieces }
    }
}

/// A span between two neighbouring breaks of its own.
fn bezier(span: &Span, from: f64, to: f64) -> Controls {
    let [start, end] = [from, to].map(|t| span.point(t).extend(1.0));
    match span {
        Span::Line(..) => [start, end].into_iter().collect(),
        Span::Turn(turn) => {
            let weight = (turn.sweep * (to - from) / 2.0).cos();
            let corner = turn.center + (span.point(from.midpoint(to)) - turn.center) / weight;
            [start, weighted(corner, weight), end].into_iter().collect()
        }
        Span::Spline(spline, [first, last]) => {
            let [from, to] = [from, to].map(|t| between(*first, *last, t));
            let (piece, _) = locate(&spline.breaks, from.midpoint(to));
            let (low, high) = (spline.breaks[piece], spline.breaks[piece + 1]);
            let [from, to] = [from, to].map(|t| (t - low) / (high - low));
            let degree = spline.pieces[piece].len() - 1;
            // De Casteljau's algorithm, with `to` for `late` of its rounds.
            let blossom = |late: usize| {
                let mut row = spline.pieces[piece].clone();
                for round in 0..degree {
                    let t = if round < late { to } else { from };
                    (0..degree - round).for_each(|i| row[i] = row[i].lerp(row[i + 1], t));
                }
                row[0]
            };
            (0..=degree).map(blossom).collect()
        }
    }
}

impl NurbsSurface {
    /// As [`Self::bspline`], but its parameters keep the pace of its knots, and so stay smooth.
    pub fn with_knots(
        rows: &[Vec<DVec3>],
        weights: Option<&[Vec<f64>]>,
        degrees: [usize; 2],
        knots: [&[f64]; 2],
    ) -> Result<Self> {
        let count = |axis: usize| knots[axis].chunk_by(|a, b| a == b).count() * (degrees[axis] + 1);
        if count(0).saturating_mul(count(1)) > MAX_CONTROLS {
            return Err(Error::limit("it has too many patches"));
        }
        let surface = Self::bspline(rows, weights, degrees, knots.map(Some))?;
        let [down, across] = [0, 1].map(|axis| normalized(&breaks_of(knots[axis], degrees[axis])));
        Ok(Self {
            breaks: Arc::new([down?, across?]),
            ..surface
        })
    }

    /// What a curve sweeps along a unit vector, between two heights. `u` follows the curve.
    pub fn extruded(profile: &Spline, way: DVec3, heights: [f64; 2]) -> Result<Self> {
        let ruling = |&control: &DVec4| {
            let foot = unweighted(control).reject_from_normalized(way);
            (heights.map(|height| weighted(foot + way * height, control.w))).to_vec()
        };
        let strip = |piece: &Controls| vec![piece.iter().map(ruling).collect::<Net>()];
        let patches = profile.pieces.iter().map(strip).collect();
        Self::new([normalized(&profile.breaks)?, steps(1)], patches)
    }

    /// What a curve sweeps in a full turn about a unit vector. `v` follows the curve.
    pub fn revolved(profile: &Spline, origin: DVec3, axis: DVec3) -> Result<Self> {
        let patch = |quarter: usize, piece: &Controls| -> Net {
            let turned = |control: DVec4, [along, across, weight]: [f64; 3]| {
                let point = unweighted(control);
                let out = (point - origin).reject_from_normalized(axis);
                let ways = [out, axis.cross(out), -out, -axis.cross(out)];
                let arm = ways[quarter] * along + ways[(quarter + 1) % 4] * across;
                weighted(point - out + arm, control.w * weight)
            };
            let corners = [[1.0, 0.0, 1.0], [1.0, 1.0, FRAC_1_SQRT_2], [0.0, 1.0, 1.0]];
            let row = |corner| {
                piece
                    .iter()
                    .map(|&control| turned(control, corner))
                    .collect()
            };
            corners.map(row).to_vec()
        };
        let strip = |quarter| (profile.pieces.iter().map(|it| patch(quarter, it))).collect();
        let patches = (0..4).map(strip).collect();
        Self::new([steps(4), normalized(&profile.breaks)?], patches)
    }
}
