//! Grows or shrinks a sketch. Lines stay lines and arcs stay arcs; parts may merge, split or
//! vanish.
//!
//! Every segment is moved sideways and the gaps are bridged. The result is what those raw loops
//! wind round positively.

use std::f64::consts::PI;

use glam::DVec2;

use super::arrangement::Arrangement;
use super::crossing::carrier_points;
use super::{CircularArc, Segment, Shape, Sketch};
use crate::kernel::geom::curve::numeric::locate;
use crate::kernel::geom::curve::{Span, fit};
use crate::kernel::geom::tolerance::{ACCURACY, NUDGE, ROUNDING, TANGENT, WELD};
use crate::kernel::geom::{Error, Result};

/// How an offset bridges the gap that opens at a corner.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Join {
    Round,
    /// Both sides run on until they meet.
    Sharp,
}

impl Segment {
    /// The point `distance` to the right of the one at `t`, which is outward on a sketch.
    pub fn beside(&self, t: f64, distance: f64) -> DVec2 {
        self.point(t) - self.tangent(t).perp() * distance
    }

    /// The parallel `distance` to the right, with the same parameter. Past a centre of curvature it
    /// runs backward.
    pub fn offset(&self, distance: f64) -> Result<Self> {
        let shape = match &self.shape {
            Shape::Line => Shape::Line,
            Shape::Arc(arc) => {
                let radius = arc.radius + distance * arc.sweep.signum();
                let start = if radius < 0.0 {
                    arc.start + PI
                } else {
                    arc.start
                };
                Shape::Arc(CircularArc {
                    radius: radius.abs(),
                    start,
                    ..*arc
                })
            }
            Shape::Free(span) => Shape::Free(offset_span(span, distance)?),
        };
        Ok(Self {
            from: self.beside(0.0, distance),
            to: self.beside(1.0, distance),
            shape,
        })
    }

    /// The parameter of a point on the segment's whole line or circle; a free segment does not run
    /// on.
    pub fn parameter(&self, point: DVec2) -> f64 {
        match &self.shape {
            Shape::Line => {
                (point - self.from).dot(self.to - self.from) / self.from.distance_squared(self.to)
            }
            Shape::Arc(arc) => arc.parameter(point),
            Shape::Free(_) => self.nearest(point),
        }
    }

    /// The angle by which the outline turns left from this segment to the next.
    pub fn turn_to(&self, next: &Self) -> f64 {
        self.tangent(1.0).angle_to(next.tangent(0.0))
    }
}

/// The parallel `distance` to the right of a flat span.
///
/// The pieces of a fitted spline meet at angles of rounding size. Each would be a jump in the
/// parallel, which a fit closes in on with dozens of pieces. So the two pieces share out the angle
/// between them, which changes the distance only by its square.
fn offset_span(span: &Span, distance: f64) -> Result<Span> {
    let breaks = span.breaks();
    // Read just inside the piece: on a break it may be the neighbour's, and where a curve stands
    // still it is noise.
    let heading = |piece: usize, t: f64| {
        let inside = t
            .max(breaks[piece] + 0.1 * ROUNDING)
            .min(breaks[piece + 1] - 0.1 * ROUNDING);
        span.tangent(inside).truncate()
    };
    let mut kinks = vec![DVec2::ZERO; breaks.len()];
    for i in 1..breaks.len() - 1 {
        let kink = heading(i, breaks[i]) - heading(i - 1, breaks[i]);
        if kink.length() <= TANGENT {
            kinks[i] = kink;
        }
    }
    let beside = |t: f64| {
        let (piece, into) = locate(&breaks, t);
        let easing = (-kinks[piece]).lerp(kinks[piece + 1], into) / 2.0;
        let ahead = (heading(piece, t) + easing).normalize_or_zero();
        Ok::<_, Error>(span.point(t) - (ahead.perp() * distance).extend(0.0))
    };
    Ok(fit(beside, &breaks)?.into())
}

impl Sketch {
    /// The sketch grown by `distance`, or shrunk if that is negative.
    pub fn offset(&self, distance: f64, join: Join) -> Result<Self> {
        let slack = self.slack();
        if distance.abs() <= WELD * slack {
            return Ok(self.clone());
        }
        let raw = self
            .loops()
            .iter()
            .map(|segments| raw_offset(segments, distance, join, slack));
        let raw = raw.collect::<Result<Vec<_>>>()?;
        let mut loops =
            Arrangement::new(raw.iter().flatten(), []).outlines(|winding| winding.x > 0)?;
        // A loop that shrinks right through itself comes out the right way round again, but too
        // near to its source.
        let too_near = |segment: &Segment| {
            self.locator().reaches(
                segment.point(0.5),
                (1.0 - ACCURACY) * distance.abs() - 2.0 * WELD * slack,
            )
        };
        loops.retain(|segments| !segments.iter().all(too_near));
        Ok(self.with_loops(loops))
    }
}

fn raw_offset(source: &[Segment], distance: f64, join: Join, slack: f64) -> Result<Vec<Segment>> {
    let mut moved = source
        .iter()
        .map(|segment| segment.offset(distance))
        .collect::<Result<Vec<_>>>()?;
    let mut raw = Vec::new();
    for i in 0..source.len() {
        let next = (i + 1) % source.len();
        let (corner, from, to) = (source[i].to, moved[i].to, moved[next].from);
        let turn = corner_turn(&source[i], &source[next]);
        let opens = turn * distance > 0.0;
        let lines = source[i].shape == Shape::Line && source[next].shape == Shape::Line;
        let overlap = (distance * (turn / 2.0).tan()).abs();
        let fits = |segment: &Segment| 2.0 * overlap < segment.from.distance(segment.to);
        if from.distance(to) <= slack {
            moved[next].from = from;
        } else if lines && !opens && turn.abs() < 1.0 && fits(&source[i]) && fits(&source[next]) {
            // Trimming here spares the arrangement two spokes at every corner of a finely drawn
            // outline.
            moved[i].to = from - source[i].tangent(1.0) * overlap;
            moved[next].from = moved[i].to;
        } else if !opens {
            raw.extend([Segment::line(from, corner), Segment::line(corner, to)]);
        } else {
            let sides = [&source[i], &source[next]];
            let ends = [&moved[i], &moved[next]];
            raw.extend(bridge(sides, ends, distance.abs(), join, slack));
        }
    }
    moved.append(&mut raw);
    Ok(moved)
}

/// The angle by which an outline turns left at a corner. A cusp turns straight back, and which way
/// it turns shows only a little farther from its tip.
pub(super) fn corner_turn(arriving: &Segment, leaving: &Segment) -> f64 {
    match arriving.turn_to(leaving) {
        turn if turn.abs() > PI - NUDGE => PI.copysign(cusp_side(arriving, leaving)),
        turn => turn,
    }
}

/// What fills the gap that opens at a corner of `sides` between their `moved` copies.
pub(super) fn bridge(
    sides: [&Segment; 2],
    moved: [&Segment; 2],
    radius: f64,
    join: Join,
    slack: f64,
) -> Vec<Segment> {
    let (corner, from, to) = (sides[0].to, moved[0].to, moved[1].from);
    let turn = corner_turn(sides[0], sides[1]);
    if join == Join::Sharp && turn.abs() < PI {
        let tangents = [sides[0].tangent(1.0), sides[1].tangent(0.0)];
        return mitre(moved, tangents, radius * (turn / 2.0).tan().abs(), slack).into();
    }
    let shape = Shape::Arc(CircularArc {
        center: corner,
        radius,
        start: (from - corner).to_angle(),
        sweep: turn,
    });
    vec![Segment { from, to, shape }]
}

/// Positive where the inside ends in a cusp between two segments, negative where the outside does.
fn cusp_side(arriving: &Segment, leaving: &Segment) -> f64 {
    let step = 0.01 * arriving.length().min(leaving.length());
    let (behind, ahead) = (
        arriving.point(1.0 - step / arriving.length()),
        leaving.point(step / leaving.length()),
    );
    (arriving.to - behind).perp_dot(ahead - arriving.to)
}

/// Runs two offset segments on until they meet: arcs along their circles if those do meet, all else
/// straight.
fn mitre(
    [before, after]: [&Segment; 2],
    [arriving, leaving]: [DVec2; 2],
    reach: f64,
    slack: f64,
) -> [Segment; 2] {
    let tip = before.to + arriving * reach;
    let straight = [
        Segment::line(before.to, tip),
        Segment::line(tip, after.from),
    ];
    let carrier = |segment: &Segment, t: f64, along: DVec2, line: &Segment| match segment.shape {
        Shape::Arc(arc) if arc.radius > slack && segment.tangent(t).dot(along) > 0.0 => {
            // A short arc about this end, so that parameters on both sides of it are near.
            let half = 0.1 / arc.sweep.abs();
            segment.part(t - half, t + half)
        }
        _ => line.clone(),
    };
    let (first, second) = (
        carrier(before, 1.0, arriving, &straight[0]),
        carrier(after, 0.0, leaving, &straight[1]),
    );
    let extended = |meeting: DVec2| {
        let [start, end] = [before.to, meeting].map(|point| first.parameter(point));
        let [back, resume] = [meeting, after.from].map(|point| second.parameter(point));
        let on_both = first.point(end).distance(second.point(back)) <= slack;
        (on_both && start < end && back < resume).then(|| {
            let ahead = Segment {
                from: before.to,
                to: meeting,
                ..first.part(start, end)
            };
            [
                ahead,
                Segment {
                    from: meeting,
                    to: after.from,
                    ..second.part(back, resume)
                },
            ]
        })
    };
    let candidates = carrier_points(&first, &second, slack)
        .into_iter()
        .filter_map(extended);
    candidates
        .min_by(|a, b| a[0].to.distance(tip).total_cmp(&b[0].to.distance(tip)))
        .unwrap_or(straight)
}
