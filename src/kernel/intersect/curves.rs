//! Where curves meet other curves and surfaces. Boxes pick the pieces to try; lines and circles have closed forms.

use glam::DVec3;

use super::face::Face;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::numeric::{between, contacts, subdivide};
use crate::kernel::geom::curve::{Span, Welder, common_plane};
use crate::kernel::geom::{Bounds, Bvh, Result};
use crate::kernel::sketch::{Segment, crossings, onto_plane, plane_frame};

/// A point of contact, or one end of a stretch of contact.
pub struct Contact {
    point: DVec3,
    ends_stretch: bool,
}

/// Pieces that are one polynomial or arc each, and lie in the box of their ends.
fn pieces(spans: &[Span]) -> Vec<Span> {
    let split = |span: &Span, cuts: Vec<f64>| -> Vec<Span> {
        cuts.windows(2)
            .map(|pair| span.part(pair[0], pair[1]))
            .collect()
    };
    let simple = spans.iter().flat_map(|span| {
        split(
            span,
            if let Span::Spline(..) = span {
                span.breaks()
            } else {
                vec![0.0, 1.0]
            },
        )
    });
    simple
        .flat_map(|span| split(&span, span.monotone_cuts()))
        .collect()
}

fn box_of(piece: &Span) -> Bounds {
    Bounds::of([piece.point(0.0), piece.point(1.0)])
}

/// The contacts at rising parameters of a piece. The first and last end a stretch if all between them `touches`.
fn classified(
    piece: &Span,
    at: Vec<f64>,
    slack: f64,
    touches: impl Fn(DVec3) -> bool,
) -> Vec<Contact> {
    let (Some(&first), Some(&last)) = (at.first(), at.last()) else {
        return Vec::new();
    };
    let ends_stretch = piece.point(first).distance(piece.point(last)) > 1e5 * slack
        && [0.27, 0.5, 0.81]
            .iter()
            .all(|&share| touches(piece.point(between(first, last, share))));
    let kept = if ends_stretch { vec![first, last] } else { at };
    kept.into_iter()
        .map(|t| Contact {
            point: piece.point(t),
            ends_stretch,
        })
        .collect()
}

pub fn meet(a: &[Span], b: &[Span], slack: f64, context: &BuildContext) -> Result<Vec<Contact>> {
    let (first, second) = (pieces(a), pieces(b));
    let index = Bvh::new(second.iter().map(box_of));
    let mut found = Vec::new();
    for piece in &first {
        context.check_cancelled()?;
        for other in index
            .overlapping(&box_of(piece).grown(slack))
            .into_iter()
            .map(|i| &second[i])
        {
            let touches = |point: DVec3| other.point(other.nearest(point)).distance(point) <= slack;
            let mut at = parameters(piece, other, slack);
            at.retain(|&t| touches(piece.point(t)));
            at.sort_by(f64::total_cmp);
            found.append(&mut classified(piece, at, slack, touches));
        }
    }
    Ok(found)
}

/// The parameters at which `piece` may touch `other`.
fn parameters(piece: &Span, other: &Span, slack: f64) -> Vec<f64> {
    let points: Vec<DVec3> = [piece, other]
        .iter()
        .flat_map(|span| [0.0, 0.2, 0.5, 0.7, 1.0].map(|t| span.point(t)))
        .collect();
    let mut found = vec![
        0.0,
        1.0,
        piece.nearest(other.point(0.0)),
        piece.nearest(other.point(1.0)),
    ];
    if points[0] == points[4] || points[5] == points[9] {
        return found;
    }
    let is_level = points.iter().all(|point| point.z == points[0].z);
    if let Some(normal) = if is_level {
        Some(DVec3::Z)
    } else {
        common_plane(&points)
    } {
        let flatten = onto_plane(&plane_frame(points[0], normal));
        let [a, b] =
            [piece, other].map(|span| Segment::keeping_parameter(span.transformed(&flatten)));
        return crossings(&a, &b, slack)
            .iter()
            .map(|crossing| crossing.on[0])
            .collect();
    }
    let gap = |t: f64| {
        let (point, velocity) = piece.point_and_velocity(t);
        let apart = point - other.point(other.nearest(point));
        (apart.length(), apart.dot(velocity))
    };
    found.extend(contacts(
        gap,
        &subdivide(&piece.samples(), |from, to| (24.0 * (to - from)) as usize),
        slack,
    ));
    found
}

pub fn pierce(
    spans: &[Span],
    faces: &[Face],
    slack: f64,
    context: &BuildContext,
) -> Result<Vec<Contact>> {
    let mut found = Vec::new();
    for piece in pieces(spans) {
        context.check_cancelled()?;
        for face in faces
            .iter()
            .filter(|face| face.bounds.overlaps(&box_of(&piece)))
        {
            let piece = clipped(&piece, &face.bounds);
            let gap = |t: f64| {
                let (point, velocity) = piece.point_and_velocity(t);
                let probe = face.probe(point);
                (probe.distance, probe.normal.dot(velocity))
            };
            let touches =
                |point: DVec3| face.probe(point).distance.abs() <= slack && face.holds(point);
            let density = if face.surface.is_plane() {
                1.0
            } else {
                48.0 + 4.0 * (face.triangles.len() as f64).sqrt()
            };
            let samples = subdivide(&piece.samples(), |from, to| {
                (density * (to - from)) as usize
            });
            let mut at = [vec![0.0], contacts(gap, &samples, slack), vec![1.0]].concat();
            at.retain(|&t| touches(piece.point(t)));
            found.append(&mut classified(&piece, at, slack, touches));
        }
    }
    Ok(found)
}

/// The part of a monotone piece that is inside a box.
fn clipped(piece: &Span, bounds: &Bounds) -> Span {
    let (start, end) = (piece.point(0.0), piece.point(1.0));
    let (mut from, mut to) = (0.0f64, 1.0f64);
    for axis in 0..3 {
        for wall in [bounds.lo[axis], bounds.hi[axis]] {
            if (start[axis] < wall) != (end[axis] < wall) {
                let t = crate::kernel::geom::curve::numeric::bracketed_root(
                    |t| piece.point(t)[axis] - wall,
                    0.0,
                    1.0,
                );
                if (bounds.lo[axis]..=bounds.hi[axis]).contains(&start[axis])
                    || (wall == bounds.hi[axis]) == (start[axis] < end[axis])
                {
                    to = to.min(t);
                } else {
                    from = from.max(t);
                }
            }
        }
    }
    if from < to {
        piece.part(from, to)
    } else {
        Span::Line(start, start)
    }
}

/// Each place once, without those at which one stretch of contact only hands over to the next.
pub fn distinct(contacts: Vec<Contact>, slack: f64) -> Vec<DVec3> {
    let (mut welder, mut stretches) = (Welder::new(slack), Vec::new());
    for contact in contacts {
        let place = welder.number(contact.point);
        stretches.resize(welder.points.len(), 0);
        stretches[place] += usize::from(contact.ends_stretch);
    }
    welder
        .points
        .into_iter()
        .zip(stretches)
        .filter(|(_, count)| *count < 2)
        .map(|(point, _)| point)
        .collect()
}
