//! The curve of a `SPLINE`: by its control points, or else through its fit points.

use glam::DVec3;

use super::entities::{CLOSED, FARTHEST};
use super::records::Record;
use crate::kernel::geom::curve::{Curve, Span, Spline};
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::{Error, Result};

/// Each sweep over the slopes at least halves their error.
const SWEEPS: usize = 56;

pub fn spans(entity: &Record) -> Result<Vec<Span>> {
    let [controls, fit_points] = [[10, 20, 30], [11, 21, 31]].map(|codes| {
        entity
            .rows(codes)
            .into_iter()
            .map(DVec3::from)
            .collect::<Vec<_>>()
    });
    let [knots, weights] = [40, 41].map(|code| entity.all(code).collect::<Vec<_>>());
    let is_sane = controls
        .iter()
        .chain(&fit_points)
        .all(|point| point.length() < FARTHEST)
        && knots.iter().chain(&weights).all(|x| x.abs() < FARTHEST);
    if !is_sane {
        return Err(Error::new("a spline has an absurd number in it"));
    }
    if controls.is_empty() {
        let tangents = [12, 13].map(|code| entity.point(code).try_normalize());
        return Ok(through(fit_points, tangents, entity.has_flag(CLOSED))
            .into_iter()
            .collect());
    }
    let implied = knots.len().saturating_sub(controls.len() + 1).max(1);
    let degree = (entity.number_or(71, implied as f64) as i16)
        .unsigned_abs()
        .into();
    controlled(&controls, degree, &weights, &knots)
        .map_err(|error| Error::new(format!("a spline is at fault: {error}")))
}

/// An inner knot that is there more often than the degree parts the spline into separate ones.
fn controlled(
    points: &[DVec3],
    degree: usize,
    weights: &[f64],
    knots: &[f64],
) -> Result<Vec<Span>> {
    let bspline = |points: &[DVec3], weights: &[f64], knots: &[f64]| {
        Ok(
            Curve::bspline(points, degree, if_any(weights), if_any(knots))?
                .spans()
                .to_vec(),
        )
    };
    let count = points.len();
    if knots.len() != count + degree + 1 || !(weights.is_empty() || weights.len() == count) {
        return bspline(points, weights, knots);
    }
    let is_cut = |&i: &usize| {
        knots[i] == knots[i + degree] && knots[degree] < knots[i] && knots[i] < knots[count]
    };
    let cuts: Vec<usize> = [0]
        .into_iter()
        .chain((1..count).filter(is_cut))
        .chain([count])
        .collect();
    let mut spans = Vec::new();
    for pair in cuts
        .windows(2)
        .filter(|pair| cuts.len() == 2 || pair[1] - pair[0] > degree)
    {
        let (from, to) = (pair[0], pair[1]);
        let weights = weights.get(from..to).unwrap_or_default();
        spans.extend(bspline(
            &points[from..to],
            weights,
            &knots[from..=to + degree],
        )?);
    }
    Ok(spans)
}

fn if_any(numbers: &[f64]) -> Option<&[f64]> {
    (!numbers.is_empty()).then_some(numbers)
}

/// The C2 cubic that CAD programs draw through fit points. Its parameter is the length along the
/// chords, and an end that has no unit tangent has no curvature.
fn through(mut points: Vec<DVec3>, tangents: [Option<DVec3>; 2], is_closed: bool) -> Option<Span> {
    if is_closed {
        points.extend(points.first().copied());
    }
    points.dedup_by(|a, b| a.distance(*b) < NEGLIGIBLE);
    let last = points.len().checked_sub(1).filter(|&last| last > 0)?;
    let chords: Vec<DVec3> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let mut slopes = vec![DVec3::ZERO; points.len()];
    for i in (0..SWEEPS).flat_map(|_| 0..=last) {
        // Each span beside a point pulls on its slope, with the slope at the span's other end.
        let before = i
            .checked_sub(1)
            .or(is_closed.then_some(last - 1))
            .map(|span| (span, span));
        let after = (i < last)
            .then_some(i)
            .or(is_closed.then_some(0))
            .map(|span| (span, span + 1));
        let (mut pull, mut stiffness) = (DVec3::ZERO, 0.0);
        for (span, other) in before.into_iter().chain(after) {
            let length = chords[span].length();
            pull += (3.0 * chords[span] / length - slopes[other]) / length;
            stiffness += 2.0 / length;
        }
        let given = [0, last]
            .iter()
            .position(|&end| end == i)
            .and_then(|end| tangents[end]);
        slopes[i] = given.unwrap_or(pull / stiffness);
    }
    let mut breaks = vec![0.0];
    for (span, chord) in chords.iter().enumerate() {
        breaks.push(breaks[span] + chord.length());
    }
    Some(Spline::uniform(Spline::hermite(&points, &slopes, &breaks).pieces).into())
}
