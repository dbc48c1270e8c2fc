//! The part of a pattern that lies on its face. The face's exact edges are laid flat, so the
//! pattern ends flush with them.
//!
//! A face that goes all round its axis is cut open along a seam at the back. Its edges are cut
//! there too, and each loop that leaves through one side of the seam is led round below the face to
//! the other side, so that the nonzero rule gives the flattened face.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::wrap::{Map, Wrap};
use crate::kernel::brep::{Brep, FaceId, VertexId};
use crate::kernel::geom::curve::numeric::{between, sign_changes, steps};
use crate::kernel::geom::curve::{Curve, collinear, common_circle, fit};
use crate::kernel::geom::tolerance::{COINCIDENT, NEGLIGIBLE, SPECK};
use crate::kernel::geom::{EdgeCurve, Error, Result, Shape};
use crate::kernel::sketch::{FillRule, Segment, Sketch, polygon_loop, signed_area};

/// The most times that a pattern may go round a face.
const MAX_TURNS: f64 = 100.0;

/// `pattern` lies in XY. On a face that goes all round, what runs past the back comes round again.
pub(super) fn on_face(pattern: &Sketch, wrap: &Wrap, brep: &Brep, face: FaceId) -> Result<Sketch> {
    let [lo, hi] = pattern.extent();
    let laid = match wrap.window() {
        Some([from, to]) if lo.x < from || to < hi.x => {
            let corners = [DVec2::new(from, lo.y - 1.0), DVec2::new(to, hi.y + 1.0)];
            pattern.intersection(&[Sketch::rectangle(corners[0], corners[1], 0.0)?])?
        }
        _ => pattern.clone(),
    };
    if laid.is_empty() {
        return Ok(laid);
    }
    let shifts = shifts(laid.extent(), wrap.period())?;
    folded(&laid, &shifts)?.intersection(&[flattened(wrap, brep, face)?])
}

/// All the turns of a pattern, on top of each other.
pub(super) fn folded(pattern: &Sketch, shifts: &[f64]) -> Result<Sketch> {
    let shifted = |&shift: &f64| pattern.transformed(&DAffine3::from_translation(DVec3::X * shift));
    match shifts {
        [only] => Ok(shifted(only)),
        _ => Sketch::union(&shifts.iter().map(shifted).collect::<Vec<_>>()),
    }
}

/// The moves along x that bring each turn of a pattern with this extent to the front.
pub(super) fn shifts([lo, hi]: [DVec2; 2], period: Option<f64>) -> Result<Vec<f64>> {
    let Some(period) = period else {
        return Ok(vec![0.0]);
    };
    if hi.x - lo.x > MAX_TURNS * period {
        return Err(Error::limit(format!(
            "the pattern goes round its face more than the limit of {MAX_TURNS} times"
        ))
        .hint("scale it down; its lengths are in mm"));
    }
    let [first, last] =
        [lo.x / period + NEGLIGIBLE, hi.x / period - NEGLIGIBLE].map(|turns| turns.round() as i64);
    Ok((first..=last.max(first))
        .map(|turn| -(turn as f64) * period)
        .collect())
}

/// The face, in the pattern's coordinates.
fn flattened(wrap: &Wrap, brep: &Brep, face: FaceId) -> Result<Sketch> {
    let heights = brep.points_of(face).map(|p| wrap.flatten(p, 0.0).y);
    let (low, high) = heights.fold((0.0f64, 0.0f64), |(low, high), y| {
        (low.min(y - 1.0), high.max(y + 1.0))
    });
    // Where a loop leaves through the seam it goes round by this way, below the whole face, to
    // where it comes back.
    let detour = |place: DVec2| wrap.apex().unwrap_or(place.with_y(low));
    let mut loops = Vec::new();
    for traces in borders(brep, face) {
        let pieces = traces
            .iter()
            .flat_map(|trace| cut_at_seam(trace, wrap, brep.tolerance()));
        let pieces = pieces
            .map(|piece| laid_flat(&piece, wrap, brep.tolerance()))
            .collect::<Result<Vec<_>>>()?;
        let mut outline = Vec::new();
        for ((segment, [_, leaves]), (next, [returns, _])) in
            pieces.iter().zip(pieces.iter().cycle().skip(1))
        {
            outline.push(segment.clone());
            if wrap.has_seam() && (leaves - returns).abs() > TAU - SPECK {
                let way = [segment.to, detour(segment.to), detour(next.from), next.from];
                for ends in way.windows(2).filter(|ends| ends[0] != ends[1]) {
                    outline.push(Segment::line(ends[0], ends[1]));
                }
            }
        }
        loops.push(outline);
    }
    // Loops that only take away belong to a face that closes over a pole.
    let area: f64 = loops.iter().map(|outline| signed_area(outline)).sum();
    if area <= 0.0 {
        match (wrap.map, wrap.period()) {
            (Map::Dome(radius), _) => loops.extend_from_slice(Sketch::circle(PI * radius).loops()),
            (_, Some(period)) => {
                let corners = [[-0.5, low], [0.5, low], [0.5, high], [-0.5, high]];
                loops.push(polygon_loop(
                    &corners.map(|[x, y]| DVec2::new(x * period, y)),
                ));
            }
            _ => {}
        }
    }
    Sketch::from_loops(&loops, FillRule::NonZero)
}

/// The face's edges in loops, each with the face on its left.
fn borders(brep: &Brep, face: FaceId) -> Vec<Vec<EdgeCurve>> {
    let topology = brep.topology();
    let (mut loops, mut leaving) = (
        Vec::new(),
        FxHashMap::<VertexId, Vec<(EdgeCurve, VertexId)>>::default(),
    );
    let mut starts = Vec::new();
    for &number in &topology.face_edges[face] {
        let (edge, trace) = (&topology.edges[number], &brep.geometry(number).curve);
        let forward = edge.faces[0] == face;
        let trace = if forward {
            trace.clone()
        } else {
            trace.reversed()
        };
        match edge
            .ends
            .map(|[a, b]| if forward { [a, b] } else { [b, a] })
        {
            None => loops.push(vec![trace]),
            Some([from, to]) => {
                starts.push(from);
                leaving.entry(from).or_default().push((trace, to));
            }
        }
    }
    for mut vertex in starts {
        let mut traces = Vec::new();
        while let Some((trace, next)) = leaving.get_mut(&vertex).and_then(Vec::pop) {
            traces.push(trace);
            vertex = next;
        }
        loops.extend((!traces.is_empty()).then_some(traces));
    }
    loops
}

fn cut_at_seam(trace: &EdgeCurve, wrap: &Wrap, tolerance: f64) -> Vec<EdgeCurve> {
    let mut cuts = vec![0.0];
    if wrap.has_seam() {
        let aside = |s: f64| (trace.point(s) - wrap.origin).dot(wrap.right);
        let is_inner = |s: f64| (COINCIDENT..1.0 - COINCIDENT).contains(&(s / trace.span()));
        let crossings = sign_changes(aside, &trace.cuts(tolerance)).into_iter();
        cuts.extend(
            crossings.filter(|&s| is_inner(s) && wrap.angle(trace.point(s)).abs() > PI / 2.0),
        );
    }
    cuts.push(trace.span());
    cuts.dedup_by(|a, b| (*a - *b).abs() < COINCIDENT * trace.span());
    cuts.windows(2)
        .map(|ends| trace.part(ends[0], ends[1]))
        .collect()
}

/// An edge that does not cross the seam, and the angles of its ends.
fn laid_flat(trace: &EdgeCurve, wrap: &Wrap, tolerance: f64) -> Result<(Segment, [f64; 2])> {
    let point = |t: f64| trace.point(t * trace.span());
    // On the seam and on the axis, only the points nearby tell the angle.
    let angle = |t: f64| {
        let (own, nearby) = (
            wrap.angle(point(t)),
            wrap.angle(point(between(SPECK, 1.0 - SPECK, t))),
        );
        let nearby = if nearby.abs() > PI - NEGLIGIBLE {
            PI
        } else {
            nearby
        };
        let own = own + TAU * ((nearby - own) / TAU).round();
        if (own - nearby).abs() < 0.1 {
            own
        } else {
            nearby
        }
    };
    let place = |t: f64| wrap.flatten(point(t), angle(t));
    let segment = if matches!(trace.shape, Shape::Line { .. }) {
        Segment::line(place(0.0), place(1.0))
    } else {
        let shares = steps((2 * trace.cuts(tolerance).len()).max(16));
        let points: Vec<DVec3> = shares.into_iter().map(|t| place(t).extend(0.0)).collect();
        // A close fit is known again as a line or an arc; any other curve need only be within the
        // tolerance.
        let span = match collinear(&points) || common_circle(&points).is_some() {
            true => fit(|t| Ok::<_, Error>(place(t).extend(0.0)), &steps(4))?.into(),
            false => Curve::spline(&points, false)?.spans()[0].clone(),
        };
        Segment::from_span(span)
    };
    Ok((segment, [angle(0.0), angle(1.0)]))
}
