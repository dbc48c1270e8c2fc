//! The straight lines that touch two circles.

use glam::DVec3;

use super::{Curve, CurveKind, Span, common_circle};
use crate::kernel::geom::tolerance::{APART, NEGLIGIBLE, NUDGE};
use crate::kernel::geom::{Error, Result, show_point};

struct Circle {
    center: DVec3,
    radius: f64,
    /// Zero for a point.
    normal: DVec3,
}

impl Circle {
    /// A curve that has only its first point is a circle of no size.
    fn of(curve: &Curve) -> Result<Self> {
        if curve.spans().is_empty() {
            return Ok(Self {
                center: curve.start(),
                radius: 0.0,
                normal: DVec3::ZERO,
            });
        }
        let turn = match curve.spans() {
            [Span::Turn(turn)] if turn.radius().is_some() => Some(**turn),
            _ => common_circle(&curve.samples()),
        };
        let turn = turn.filter(|_| curve.kind() == CurveKind::Circle);
        let turn = turn.ok_or_else(|| {
            let (start, kind) = (show_point(curve.start()), curve.kind().name());
            Error::new(format!(
                "the curve at {start} is of the kind {kind}, not a circle"
            ))
            .hint("give a `circle` or an `arc`")
        })?;
        let normal = turn.u.cross(turn.v).normalize();
        // It looks up, or else to the front or the right, whichever way the curve runs.
        let facing = [normal.z, -normal.y, normal.x];
        let facing = facing.into_iter().find(|part| part.abs() > NEGLIGIBLE);
        Ok(Self {
            center: turn.center,
            radius: turn.u.length(),
            normal: normal * facing.unwrap_or(1.0).signum(),
        })
    }
}

/// The segments from one circle or arc to another that touch both: the outer ones, then those that
/// cross, each pair with the one that starts on the right first. Where the circles touch, the
/// tangent has no length and is left out.
pub fn common_tangents(first: &Curve, second: &Curve) -> Result<Vec<Curve>> {
    let (a, b) = (Circle::of(first)?, Circle::of(second)?);
    let (between, normal) = (b.center - a.center, a.normal.normalize_or(b.normal));
    let apart = between.length();
    let slack = NEGLIGIBLE * (apart + a.radius + b.radius);
    if between.dot(normal).abs() > APART * slack || normal.cross(b.normal).length() > NUDGE {
        let [here, there] = [a.center, b.center].map(show_point);
        let message = format!("the circles about {here} and {there} lie in different planes");
        return Err(Error::new(message).hint("every tangent of a circle stays in its plane"));
    }
    let mut found = Vec::new();
    // A crossing tangent is an outer one of a circle whose radius is negative.
    let radii = [b.radius, -b.radius];
    for &radius in &radii[..if a.radius * b.radius > 0.0 { 2 } else { 1 }] {
        if apart - (a.radius - radius).abs() <= slack {
            continue;
        }
        let cos = (a.radius - radius) / apart;
        for sin in [-1.0, 1.0].map(|side| side * (1.0 - cos * cos).sqrt()) {
            let outward = (between * cos + normal.cross(between) * sin) / apart;
            let (from, to) = (a.center + outward * a.radius, b.center + outward * radius);
            if first.distance(from).max(second.distance(to)) <= APART * slack {
                let segment = Curve::from_spans(vec![Span::Line(from, to)]);
                found.push(segment.in_2d(first.is_2d() && second.is_2d()));
            }
        }
    }
    Ok(found)
}
