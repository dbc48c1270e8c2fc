//! Curves of straight lines and circular arcs, and the helix.

use std::f64::consts::TAU;

use glam::DVec3;

use super::{Curve, Span, Turn, extent, need_points};
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::{Error, Result, show_point};

impl Turn {
    /// The circular arc from `from` through `via` to `to`, unless the three lie on one line.
    pub fn through(from: DVec3, via: DVec3, to: DVec3) -> Option<Self> {
        let (a, b) = (via - from, to - from);
        let normal = a.cross(b);
        if normal.length() <= 0.1 * NEGLIGIBLE * a.length() * b.length() {
            return None;
        }
        let u = (a * b.length_squared() - b * a.length_squared()).cross(normal)
            / (2.0 * normal.length_squared());
        let (center, v) = (from - u, normal.normalize().cross(u));
        Some(Self::flat(
            center,
            u,
            v,
            (to - center)
                .dot(v)
                .atan2((to - center).dot(u))
                .rem_euclid(TAU),
        ))
    }
}

impl Curve {
    /// The circular arc from `from` through `via` to `to`.
    pub fn arc(from: DVec3, via: DVec3, to: DVec3) -> Result<Self> {
        let turn = Turn::through(from, via, to).ok_or_else(|| {
            Error::new(format!(
                "no arc runs from {} through {} to {}",
                show_point(from),
                show_point(via),
                show_point(to)
            ))
            .at(via)
            .hint("the three points must differ and must not lie on one line")
        })?;
        Ok(Self::from_spans(vec![turn.into()]))
    }

    /// The helix about Z from `[radius, 0, 0]`; right-handed, or left-handed for negative `turns`.
    pub fn helix(radius: f64, pitch: f64, turns: f64) -> Self {
        let flat = Turn::flat(
            DVec3::ZERO,
            DVec3::X * radius,
            DVec3::Y * radius * turns.signum(),
            TAU * turns.abs(),
        );
        Self::from_spans(vec![
            Turn {
                rise: DVec3::Z * pitch / TAU,
                ..flat
            }
            .into(),
        ])
    }

    /// Straight lines through the points. A point that repeats the one before it is skipped.
    pub fn polyline(points: &[DVec3]) -> Result<Self> {
        let lines = points
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .map(|pair| Span::Line(pair[0], pair[1]));
        let spans: Vec<Span> = lines.collect();
        need_points(points.len().min(spans.len() + 1), 2, "a polyline")?;
        Ok(Self::from_spans(spans))
    }

    /// A polyline with each corner rounded by its own radius. It is closed if its last point
    /// repeats the first.
    pub fn rounded_polyline(points: &[DVec3], radii: &[f64]) -> Result<Self> {
        let mut corners: Vec<(DVec3, f64)> =
            points.iter().copied().zip(radii.iter().copied()).collect();
        corners.dedup_by_key(|corner| corner.0);
        need_points(corners.len(), 2, "a polyline")?;
        let last = corners.len() - 1;
        let closed = corners[0].0 == corners[last].0;
        let slack = NEGLIGIBLE * extent(points.iter().copied());
        let round = |i: usize| match (i % last, closed) {
            (0, false) => Ok((0.0, None)),
            (i, _) => round_corner(
                corners[(i + last - 1) % last].0,
                corners[i].0,
                corners[i + 1].0,
                corners[i].1,
            ),
        };
        let mut spans = Vec::new();
        for i in 0..last {
            let ((from, _), (to, _)) = (corners[i], corners[i + 1]);
            let ((lead, _), (tail, arc)) = (round(i)?, round(i + 1)?);
            let (length, along) = (from.distance(to), (to - from).normalize());
            if lead + tail > length + slack {
                let largest = corners[i].1.max(corners[i + 1].1) * length / (lead + tail);
                let message = format!(
                    "the side from {} to {} is too short for its rounds",
                    show_point(from),
                    show_point(to)
                );
                return Err(Error::impossible(message)
                    .at(from.midpoint(to))
                    .hint(format!("a radius of {} fits", super::rounded_down(largest))));
            }
            if lead + tail < length - slack {
                spans.push(Span::Line(from + along * lead, to - along * tail));
            }
            spans.extend(arc.map(Span::from));
        }
        Ok(Self::from_spans(spans))
    }
}

/// How much of each side a round takes up, and its arc.
fn round_corner(
    before: DVec3,
    corner: DVec3,
    after: DVec3,
    radius: f64,
) -> Result<(f64, Option<Turn>)> {
    let (arriving, leaving) = ((corner - before).normalize(), (after - corner).normalize());
    let (sin, cos) = (arriving.cross(leaving).length(), arriving.dot(leaving));
    if radius == 0.0 || (sin < NEGLIGIBLE && cos > 0.0) {
        return Ok((0.0, None));
    }
    if sin < NEGLIGIBLE {
        let message = format!(
            "the line turns straight back at {}, so that corner cannot be rounded",
            show_point(corner)
        );
        return Err(Error::impossible(message)
            .at(corner)
            .hint("give that corner the radius 0"));
    }
    let reach = radius * sin / (1.0 + cos);
    let inward = (leaving - arriving * cos).normalize() * radius;
    Ok((
        reach,
        Some(Turn::flat(
            corner - arriving * reach + inward,
            -inward,
            arriving * radius,
            sin.atan2(cos),
        )),
    ))
}
