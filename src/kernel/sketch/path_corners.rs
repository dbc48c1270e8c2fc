//! Rounds and bevels on the corners of a curve. Each is made in the plane of its two sides, so the
//! curve as a whole need not be flat.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::corners::runs_from;
use super::{CornerBlend, Segment, onto_plane, plane_frame};
use crate::kernel::geom::curve::{Curve, Span, common_plane};
use crate::kernel::geom::tolerance::{PARALLEL, SMOOTH};
use crate::kernel::geom::{Error, Result, coincidence, show_point};

/// The sharp corners of a curve in order, each with the angle by which the curve turns there. That
/// is negative where it turns to the right, seen from above.
pub fn path_corners(curve: &Curve) -> Vec<(DVec3, f64)> {
    let sides = Sides::of(curve);
    let corner = |after: usize| (sides.spans[after].point(0.0), sides.turn_at(after));
    sides.corners().map(corner).collect()
}

/// The curve with a blend on those of its [`path_corners`] whose numbers are `picked`.
pub fn blend_path(curve: &Curve, picked: &[usize], blend: CornerBlend, size: f64) -> Result<Curve> {
    let sides = Sides::of(curve);
    let all: Vec<usize> = sides.corners().collect();
    let corners: Vec<usize> = picked.iter().map(|&number| all[number]).collect();
    if corners.is_empty() {
        return Ok(curve.clone());
    }
    if let Some(&after) = corners
        .iter()
        .find(|&&after| sides.normal_at(after).is_none())
    {
        let at = sides.spans[after].point(0.0);
        let message = format!(
            "the two sides of the corner at {} span no one plane",
            show_point(at)
        );
        let hint = "leave this corner out with a `corners(...)` selector";
        return Err(Error::impossible(message).at(at).hint(hint));
    }
    match sides.blended(&corners, blend, size) {
        Ok(spans) => Ok(curve.redrawn(spans)),
        Err(at) => Err(blend.no_room(size, at, |trial| {
            sides.blended(&corners, blend, trial).is_ok()
        })),
    }
}

/// The spans of a curve. A corner goes by the number of the one that starts at it.
struct Sides {
    spans: Vec<Span>,
    is_closed: bool,
    slack: f64,
}

impl Sides {
    /// Lines that run straight on become one, so that a blend has all of their length.
    fn of(curve: &Curve) -> Self {
        let mut spans: Vec<Span> = Vec::new();
        for span in curve.spans() {
            match (spans.last_mut(), span) {
                (Some(Span::Line(from, to)), Span::Line(_, next))
                    if (*to - *from).normalize().distance(span.tangent(0.0)) < PARALLEL =>
                {
                    *to = *next
                }
                _ => spans.push(span.clone()),
            }
        }
        Self {
            spans,
            is_closed: curve.is_closed(),
            slack: coincidence(&curve.bounds()),
        }
    }

    fn before(&self, after: usize) -> usize {
        (after + self.spans.len() - 1) % self.spans.len()
    }

    fn turn_at(&self, after: usize) -> f64 {
        let arriving = self.spans[self.before(after)].tangent(1.0);
        let leaving = self.spans[after].tangent(0.0);
        let hinge = arriving.cross(leaving);
        let angle = hinge.length().atan2(arriving.dot(leaving));
        if hinge.z < -PARALLEL { -angle } else { angle }
    }

    fn corners(&self) -> impl Iterator<Item = usize> {
        let joints = usize::from(!self.is_closed)..self.spans.len();
        joints.filter(|&after| self.turn_at(after).abs() > SMOOTH)
    }

    fn normal_at(&self, after: usize) -> Option<DVec3> {
        let pair = [self.before(after), after].map(|i| self.spans[i].clone());
        common_plane(&Curve::from_spans(pair.into()).samples())
    }

    /// A corner's blend. It cuts down the ranges that are `kept` of the sides.
    fn blend_at(
        &self,
        after: usize,
        blend: CornerBlend,
        size: f64,
        kept: &mut [[f64; 2]],
    ) -> Option<Span> {
        let (corner, normal) = (self.spans[after].point(0.0), self.normal_at(after)?);
        let frame = plane_frame(corner, normal);
        let is_in_plane = |side: usize| {
            let span = &self.spans[side];
            let height = |t: f64| (span.point(t) - corner).dot(normal).abs();
            span.samples().into_iter().all(|t| height(t) <= self.slack)
        };
        let goes_on = |joint: usize| {
            (joint > 0 || self.is_closed)
                && self.turn_at(joint).abs() <= SMOOTH
                && is_in_plane(joint)
                && is_in_plane(self.before(joint))
        };
        let runs = runs_from(after, self.spans.len(), goes_on);
        // In a loop, one side may be in both runs, and must then be one segment.
        let flatten = |&side: &usize| {
            let span = self.spans[side].transformed(&onto_plane(&frame));
            (side, Segment::keeping_parameter(span))
        };
        let flat: FxHashMap<usize, Segment> = runs.iter().flatten().map(flatten).collect();
        let sides = runs
            .each_ref()
            .map(|run| Vec::from_iter(run.iter().map(|side| &flat[side])));
        let made = blend.between([&sides[0], &sides[1]], size, self.slack)?;
        made.trim(&runs, kept);
        Some(made.segment.span().transformed(&frame))
    }

    /// The spans with their blends, or the corner that has no room for one.
    fn blended(
        &self,
        corners: &[usize],
        blend: CornerBlend,
        size: f64,
    ) -> std::result::Result<Vec<Span>, DVec3> {
        let mut kept = vec![[0.0, 1.0]; self.spans.len()];
        let mut blends = vec![None; self.spans.len()];
        for &after in corners {
            let made = self.blend_at(after, blend, size, &mut kept);
            blends[self.before(after)] = Some(made.ok_or(self.spans[after].point(0.0))?);
        }
        let mut spans = Vec::new();
        for ((side, [from, to]), blend) in self.spans.iter().zip(kept).zip(blends) {
            let rest = side.part(from, to);
            if rest.length() > self.slack {
                if from > to {
                    return Err(side.point(1.0));
                }
                spans.push(rest);
            }
            spans.extend(blend);
        }
        Ok(spans)
    }
}
