//! Where curves meet other curves and surfaces. Boxes pick the pieces to try; lines and circles
//! have closed forms.

use glam::DVec3;

use super::contacts::{Contacts, box_of};
use super::face::Face;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::numeric::{between, bracketed_root, contacts, subdivide};
use crate::kernel::geom::curve::{Span, common_plane};
use crate::kernel::geom::tolerance::ROUNDING;
use crate::kernel::geom::{Bounds, Bvh, Result};
use crate::kernel::sketch::{Segment, crossings, onto_plane, plane_frame};

/// Pieces that are one polynomial or arc each, and lie in the box of their ends.
fn pieces(spans: &[Span]) -> Vec<Span> {
    let mut pieces = Vec::new();
    for span in spans {
        let breaks = if let Span::Spline(..) = span {
            span.breaks()
        } else {
            vec![0.0, 1.0]
        };
        for simple in breaks.windows(2).map(|pair| span.part(pair[0], pair[1])) {
            let cuts = simple.monotone_cuts();
            pieces.extend(cuts.windows(2).map(|pair| simple.part(pair[0], pair[1])));
        }
    }
    pieces
}

/// Adds where the curves `a` meet the curves `b`.
pub fn meet(a: &[Span], b: &[Span], found: &mut Contacts, context: &BuildContext) -> Result<()> {
    let (first, second, slack) = (pieces(a), pieces(b), found.slack);
    let index = Bvh::new(second.iter().map(box_of));
    for piece in &first {
        context.check_cancelled()?;
        for i in index.overlapping(&box_of(piece).grown(slack)) {
            let other = &second[i];
            let touches = |point: DVec3| other.point(other.nearest(point)).distance(point) <= slack;
            let mut at = parameters(piece, other, slack);
            at.retain(|&t| touches(piece.point(t)));
            found.add(piece, at, touches);
        }
    }
    Ok(())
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

/// Adds where curves meet faces.
pub fn pierce(
    spans: &[Span],
    faces: &[Face],
    found: &mut Contacts,
    context: &BuildContext,
) -> Result<()> {
    let slack = found.slack;
    for piece in pieces(spans) {
        context.check_cancelled()?;
        let is_near = |face: &&Face| face.bounds.overlaps(&box_of(&piece));
        let near: Vec<&Face> = faces.iter().filter(is_near).collect();
        // All faces count at once: a stretch on one face ends where it meets the next.
        let at = near
            .iter()
            .flat_map(|face| parameters_on(&piece, face, slack))
            .collect();
        found.add(&piece, at, |point| {
            near.iter().any(|face| face.touches(point, slack))
        });
    }
    Ok(())
}

/// The parameters at which a monotone piece touches a face.
fn parameters_on(piece: &Span, face: &Face, slack: f64) -> Vec<f64> {
    let Some([from, to]) = range_within(piece, &face.bounds) else {
        return Vec::new();
    };
    let inside = piece.part(from, to);
    let gap = |t: f64| {
        let (point, velocity) = inside.point_and_velocity(t);
        let probe = face.probe(point);
        (probe.distance, probe.normal.dot(velocity))
    };
    let touches = |t: f64| face.touches(inside.point(t), slack);
    let density = if face.surface.is_plane() {
        1.0
    } else {
        48.0 + 4.0 * (face.triangles.len() as f64).sqrt()
    };
    let samples = subdivide(&inside.samples(), |from, to| {
        (density * (to - from)) as usize
    });
    let mut at = [vec![0.0], contacts(gap, &samples, slack), vec![1.0]].concat();
    at.retain(|&t| touches(t));
    if face.has_free_border() {
        at.extend(ends_of_runs(&samples, touches));
    }
    at.into_iter().map(|t| between(from, to, t)).collect()
}

/// Where a test that holds at two or more `samples` in a row stops holding, by bisection.
fn ends_of_runs(samples: &[f64], holds: impl Fn(f64) -> bool) -> Vec<f64> {
    let tested: Vec<(f64, bool)> = samples.iter().map(|&t| (t, holds(t))).collect();
    let mut ends = Vec::new();
    for three in tested.windows(3) {
        let ([(_, true), (mut good, true), (mut bad, false)]
        | [(mut bad, false), (mut good, true), (_, true)]) = [three[0], three[1], three[2]]
        else {
            continue;
        };
        while (good - bad).abs() > ROUNDING {
            let middle = good.midpoint(bad);
            *if holds(middle) { &mut good } else { &mut bad } = middle;
        }
        ends.push(good);
    }
    ends
}

/// The parameters between which a monotone piece is inside a box.
fn range_within(piece: &Span, bounds: &Bounds) -> Option<[f64; 2]> {
    let (start, end) = (piece.point(0.0), piece.point(1.0));
    let (mut from, mut to) = (0.0f64, 1.0f64);
    for axis in 0..3 {
        for wall in [bounds.lo[axis], bounds.hi[axis]] {
            if (start[axis] < wall) != (end[axis] < wall) {
                let t = bracketed_root(|t| piece.point(t)[axis] - wall, 0.0, 1.0);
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
    (from < to).then_some([from, to])
}
