//! Links the edges between inside and outside into loops, and rejoins the pieces of one line,
//! circle or curve.

use std::f64::consts::TAU;

use glam::IVec2;

use super::arrangement::{Arrangement, Edge};
use super::{CircularArc, Segment, Shape};
use crate::kernel::geom::curve::numeric::{bracketed_root, chord_distance};
use crate::kernel::geom::curve::{Span, Turn};
use crate::kernel::geom::tolerance::{NUDGE, SPECK};
use crate::kernel::geom::{Error, Result, show_point};

impl Arrangement {
    /// The loops round the places whose winding numbers are `inside`, each with the inside on its
    /// left.
    pub fn outlines(mut self, inside: impl Fn(IVec2) -> bool) -> Result<Vec<Vec<Segment>>> {
        self.edges
            .retain(|edge| inside(edge.left) != inside(edge.right));
        for edge in self.edges.iter_mut().filter(|edge| inside(edge.right)) {
            edge.segment = edge.segment.reversed();
            edge.ends.reverse();
        }
        let meeting = self.edges_at_vertices();
        let mut used = vec![false; self.edges.len()];
        let mut loops = Vec::new();
        for first in 0..self.edges.len() {
            if used[first] {
                continue;
            }
            let mut walked = Vec::new();
            let mut current = first;
            loop {
                let edge = &self.edges[current];
                walked.push((edge.segment.clone(), meeting[edge.ends[0]].len() > 2));
                let leaving = meeting[edge.ends[1]]
                    .iter()
                    .filter(|&&i| !used[i] && self.edges[i].ends[0] == edge.ends[1]);
                current = self
                    .sharpest_left(edge, &leaving.copied().collect::<Vec<_>>())
                    .ok_or_else(|| {
                        let at = show_point(edge.segment.to.extend(0.0));
                        Error::impossible(format!(
                            "outlines pass too close to each other near {at} to be told apart"
                        ))
                        .hint("make them meet exactly there, or move them a little apart")
                    })?;
                used[current] = true;
                if current == first {
                    break;
                }
            }
            loops.push(rejoined(walked, self.slack));
        }
        Ok(loops)
    }

    /// The edge that keeps to the same wedge of the inside as `arriving`.
    fn sharpest_left(&self, arriving: &Edge, leaving: &[usize]) -> Option<usize> {
        if leaving.len() < 2 {
            return leaving.first().copied();
        }
        // Tangent edges leave in one direction, but they cross a small circle round the vertex in
        // their true order.
        let back = arriving.segment.reversed();
        let chords = leaving
            .iter()
            .map(|&i| &self.edges[i].segment)
            .chain([&back])
            .map(|s| s.from.distance(s.to));
        let radius = chords.fold(f64::INFINITY, f64::min) / 2.0;
        let heading = |segment: &Segment| {
            let t = bracketed_root(
                |t| segment.point(t).distance(segment.from) - radius,
                0.0,
                1.0,
            );
            (segment.point(t) - segment.from).to_angle()
        };
        let clockwise =
            |i: usize| (heading(&back) - heading(&self.edges[i].segment)).rem_euclid(TAU);
        leaving
            .iter()
            .copied()
            .min_by(|&a, &b| clockwise(a).total_cmp(&clockwise(b)))
    }
}

/// Rejoins a loop's segments, except at the start of those marked as touching another part of the
/// outline.
fn rejoined(walked: Vec<(Segment, bool)>, slack: f64) -> Vec<Segment> {
    let (start_touches, any_touches) = (walked[0].1, walked.iter().any(|step| step.1));
    let mut segments: Vec<Segment> = Vec::new();
    for (next, touches) in walked {
        match segments
            .last()
            .filter(|_| !touches)
            .and_then(|last| joined(last, &next, slack))
        {
            Some(both) => *segments.last_mut().expect("it was just read") = both,
            None => segments.push(next),
        }
    }
    if let ([first, .., last], false) = (&segments[..], start_touches)
        && let Some(both) = joined(last, first, slack)
    {
        segments[0] = both;
        segments.pop();
    }
    if let (
        [
            Segment {
                shape: Shape::Arc(arc),
                ..
            },
        ],
        false,
    ) = (&segments[..], any_touches)
    {
        let whole = Segment::from(CircularArc {
            start: 0.0,
            sweep: TAU.copysign(arc.sweep),
            ..*arc
        });
        return vec![whole];
    }
    segments
}

/// The one segment that two make, if the second continues the first.
fn joined(a: &Segment, b: &Segment, slack: f64) -> Option<Segment> {
    let shape = match (&a.shape, &b.shape) {
        (Shape::Line, Shape::Line) => {
            let [from, middle, to] = [a.from, a.to, b.to].map(|point| point.extend(0.0));
            let straight = chord_distance(middle, from, to) <= slack;
            // A finely drawn curve is also nearly straight at each corner, but it turns there.
            let shortest = a.from.distance(a.to).min(b.from.distance(b.to));
            let turn = a.tangent(0.0).distance(b.tangent(0.0));
            (straight && (turn < NUDGE || turn * shortest < SPECK * slack))
                .then_some(Shape::Line)?
        }
        (Shape::Arc(first), Shape::Arc(second)) => {
            let same = first.center.distance(second.center) + (first.radius - second.radius).abs()
                <= slack;
            let arc = CircularArc {
                sweep: first.sweep + second.sweep,
                ..*first
            };
            (same && first.sweep * second.sweep > 0.0).then_some(Shape::Arc(arc))?
        }
        (Shape::Free(first), Shape::Free(second)) if a.tangent(1.0).dot(b.tangent(0.0)) > 0.99 => {
            Shape::Free(joined_spans(first, second, slack)?)
        }
        _ => return None,
    };
    Some(Segment {
        from: a.from,
        to: b.to,
        shape,
    })
}

fn joined_spans(first: &Span, second: &Span, slack: f64) -> Option<Span> {
    match (first, second) {
        (Span::Turn(a), Span::Turn(b)) => {
            let same = a.center.distance(b.center) + a.u.distance(b.u) + a.v.distance(b.v) <= slack;
            same.then(|| {
                Turn {
                    sweep: a.sweep + b.sweep,
                    ..**a
                }
                .into()
            })
        }
        (Span::Spline(a, [start, end]), Span::Spline(b, [next, last])) => {
            let same = (end - next).abs() <= NUDGE * (last - start).abs()
                && (std::sync::Arc::ptr_eq(a, b) || a == b);
            same.then(|| Span::Spline(a.clone(), [*start, *last]))
        }
        _ => None,
    }
}
