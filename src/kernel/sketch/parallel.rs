//! The parallel of a flat curve.
//!
//! Every span is moved sideways, and the gaps that open at corners are bridged. Where the curve
//! turns toward that side at a corner, or more tightly than the distance, the moved spans double
//! back. Each such fold is cut out at the nearest crossing of what comes before and after it.
//! Parts that are far apart along the curve do not trim each other, so a spiral stays a spiral.

use glam::{DAffine3, DVec3};

use super::crossing::crossings;
use super::offset::{bridge, corner_turn};
use super::{Join, Segment, Sketch, onto_plane, plane_frame, signed_area};
use crate::kernel::geom::curve::numeric::sign_changes;
use crate::kernel::geom::curve::{Curve, collinear, common_plane};
use crate::kernel::geom::tolerance::{ACCURACY, PARALLEL, WELD};
use crate::kernel::geom::{Error, Result, coincidence, show_number, show_point};

/// A stretch of the moved curve.
struct Piece {
    segment: Segment,
    /// The segment of the curve that it comes from.
    source: usize,
    /// Whether it runs against the curve, and so is no part of the parallel.
    is_fold: bool,
}

/// The curve `distance` to the left of a flat one, seen from the side that a sketch of it would
/// look to.
pub fn parallel(curve: &Curve, distance: f64, join: Join) -> Result<Curve> {
    let (frame, slack) = (frame_of(curve)?, coincidence(&curve.bounds()));
    if distance.abs() <= WELD * slack {
        return Ok(curve.clone());
    }
    let flat = curve.transformed(&onto_plane(&frame));
    let source: Vec<_> = flat
        .spans()
        .iter()
        .cloned()
        .map(Segment::from_span)
        .collect();
    let too_far = |at: DVec3| {
        let message = format!(
            "an offset of {} leaves no single curve near {}",
            show_number(distance),
            show_point(at)
        );
        let hint = "it must be less than the room on that side; the other sign goes the other way";
        Error::impossible(message).at(at).hint(hint)
    };
    let moved = if curve.is_closed() {
        closed_parallel(&flat, &source, distance, join)?.ok_or_else(|| too_far(curve.start()))?
    } else {
        let pieces = moved_pieces(&source, -distance, join, slack)?;
        unfolded(pieces, &source, distance.abs(), slack)
            .map_err(|side| too_far(curve.spans()[side].point(1.0)))?
    };
    let spans = moved.iter().map(|piece| piece.span().transformed(&frame));
    Ok(curve.redrawn(spans.collect()))
}

/// A straight line is taken to lie in the most level plane that holds it.
fn frame_of(curve: &Curve) -> Result<DAffine3> {
    let (points, start) = (curve.samples(), curve.start());
    let normal = if curve.spans().is_empty() {
        None
    } else if points.iter().all(|point| point.z == start.z) {
        Some(DVec3::Z)
    } else if collinear(&points) {
        let upward = DVec3::Z.reject_from_normalized(curve.tangent(0.0));
        Some(if upward.length() > PARALLEL {
            upward.normalize()
        } else {
            DVec3::NEG_Y
        })
    } else {
        common_plane(&points)
    };
    let normal = normal.ok_or_else(|| {
        let start = show_point(start);
        Error::new(format!(
            "the curve that starts at {start} spans no one plane"
        ))
        .hint("only a flat curve with a length has a left side")
    })?;
    Ok(plane_frame(start, normal))
}

/// The outline of the region inside a loop, grown or shrunk; `None` unless that is one loop.
fn closed_parallel(
    flat: &Curve,
    source: &[Segment],
    distance: f64,
    join: Join,
) -> Result<Option<Vec<Segment>>> {
    let winding = signed_area(source).signum();
    let region = Sketch::from_curve(flat)?.offset(-winding * distance, join)?;
    let [outline] = region.loops() else {
        return Ok(None);
    };
    let mut outline = if winding > 0.0 {
        outline.clone()
    } else {
        super::segment::reversed_loop(outline)
    };
    let start = source[0].beside(0.0, -distance);
    let gap = |i: &usize| outline[*i].from.distance(start);
    let first = (0..outline.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)));
    outline.rotate_left(first.unwrap_or(0));
    Ok(Some(outline))
}

/// The segments moved to the right by `distance`, with what joins them, in order.
fn moved_pieces(source: &[Segment], distance: f64, join: Join, slack: f64) -> Result<Vec<Piece>> {
    let moved = source.iter().map(|segment| segment.offset(distance));
    let moved = moved.collect::<Result<Vec<_>>>()?;
    let mut pieces = Vec::new();
    for (i, (side, copy)) in source.iter().zip(&moved).enumerate() {
        let mut push = |segment: Segment, is_fold: bool| {
            if segment.length() > slack {
                pieces.push(Piece {
                    segment,
                    source: i,
                    is_fold,
                });
            }
        };
        let span = copy.span();
        let advance = |t: f64| span.velocity(t).truncate().dot(side.tangent(t));
        let cuts = [vec![0.0], sign_changes(advance, &span.samples()), vec![1.0]].concat();
        for pair in cuts.windows(2) {
            let is_fold = advance(pair[0].midpoint(pair[1])) < 0.0;
            push(copy.part(pair[0], pair[1]), is_fold);
        }
        let Some((next, next_copy)) = source.get(i + 1).zip(moved.get(i + 1)) else {
            continue;
        };
        if corner_turn(side, next) * distance <= 0.0 {
            push(Segment::line(copy.to, next_copy.from), true);
        } else if copy.to.distance(next_copy.from) > slack {
            for segment in bridge([side, next], [copy, next_copy], distance.abs(), join, slack) {
                push(segment, false);
            }
        }
    }
    Ok(pieces)
}

/// The pieces without their folds, or the source segment beside a fold that cannot be cut out.
fn unfolded(
    mut pieces: Vec<Piece>,
    source: &[Segment],
    distance: f64,
    slack: f64,
) -> std::result::Result<Vec<Segment>, usize> {
    while let Some(fold) = pieces.iter().position(|piece| piece.is_fold) {
        let ([before, after], [leaves, joins]) =
            way_past(&pieces, fold, source, distance, slack).ok_or(pieces[fold].source)?;
        pieces[before].segment = pieces[before].segment.part(0.0, leaves);
        pieces[after].segment = pieces[after].segment.part(joins, 1.0);
        pieces.drain(before + 1..after);
    }
    let segments = pieces.into_iter().map(|piece| piece.segment);
    let kept: Vec<_> = segments.filter(|kept| kept.length() > slack).collect();
    if kept.is_empty() { Err(0) } else { Ok(kept) }
}

/// The closest two pieces on either side of a fold that cross at the full distance from the curve
/// between them, and the parameter of that crossing on each.
fn way_past(
    pieces: &[Piece],
    fold: usize,
    source: &[Segment],
    distance: f64,
    slack: f64,
) -> Option<([usize; 2], [f64; 2])> {
    let least = (1.0 - ACCURACY) * distance - WELD * slack;
    for apart in 2..pieces.len() {
        for before in (fold + 1).saturating_sub(apart)..fold {
            let early = &pieces[before];
            let Some(late) = pieces.get(before + apart).filter(|late| !late.is_fold) else {
                continue;
            };
            let between = &source[early.source..=late.source];
            let found = crossings(&early.segment, &late.segment, slack)
                .into_iter()
                .filter(|at| between.iter().all(|side| side.distance(at.point) >= least))
                .max_by(|a, b| a.on[0].total_cmp(&b.on[0]));
            if let Some(crossing) = found {
                return Some(([before, before + apart], crossing.on));
            }
        }
    }
    None
}
