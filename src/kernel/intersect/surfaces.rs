//! The curves in which faces meet: those of their whole surfaces, trimmed where they cross a
//! border.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::closed_form::carriers;
use super::face::Face;
use super::march::{cut_triangles, trace};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::numeric::{contacts, steps};
use crate::kernel::geom::curve::{Curve, Span, Welder};
use crate::kernel::geom::solve::settle;
use crate::kernel::geom::tolerance::{APART, COINCIDENT, NUDGE};
use crate::kernel::geom::{Bounds, Bvh, Result};

/// How far the line of two endless planes reaches either way, in mm.
const ENDLESS: f64 = 1000.0;

pub fn meet(first: &[Face], second: &[Face], context: &BuildContext) -> Result<Vec<Curve>> {
    let index = Bvh::new(second.iter().map(|face| face.bounds));
    let mut curves: Vec<Curve> = Vec::new();
    let mut chords = Vec::new();
    for a in first {
        for b in index.overlapping(&a.bounds).into_iter().map(|i| &second[i]) {
            context.check_cancelled()?;
            if !a.surface.is_exact() || !b.surface.is_exact() {
                chords.extend(if a.surface.is_exact() {
                    cut_triangles(b, a)
                } else {
                    cut_triangles(a, b)
                });
                continue;
            }
            for curve in of_pair(a, b, context)? {
                // An edge that lies on the other figure is found from both of its faces.
                let slack = NUDGE * curve.bounds().size().length();
                let repeats = |known: &Curve| {
                    [0.0, 0.37, 1.0]
                        .map(|t| curve.point(t))
                        .iter()
                        .all(|&point| known.distance(point) <= slack)
                };
                if !curves.iter().any(repeats) {
                    curves.push(curve);
                }
            }
        }
    }
    curves.extend(chained(&chords));
    Ok(curves)
}

/// The curves of the two faces' whole surfaces, as far as both faces reach, and the diagonal of the
/// box that they share.
pub fn untrimmed(a: &Face, b: &Face, context: &BuildContext) -> Result<(Vec<Span>, f64)> {
    let region = match a.is_endless() && b.is_endless() {
        true => Bounds::of([DVec3::ZERO]).grown(ENDLESS / 3f64.sqrt()),
        false => Bounds {
            lo: a.bounds.lo.max(b.bounds.lo),
            hi: a.bounds.hi.min(b.bounds.hi),
        },
    };
    let size = region.size().length();
    let spans = match carriers(&a.surface.form, &b.surface.form, &region) {
        Some(spans) => spans,
        None if a
            .surface
            .coincides(&b.surface, region.center(), size, COINCIDENT * size) =>
        {
            Vec::new()
        }
        None => trace(a, b, &region, context)?,
    };
    Ok((spans, size))
}

fn of_pair(a: &Face, b: &Face, context: &BuildContext) -> Result<Vec<Curve>> {
    let (spans, size) = untrimmed(a, b, context)?;
    if spans.is_empty() {
        return Ok(Vec::new());
    }
    let exits = [exits(a, b, size), exits(b, a, size)].concat();
    let mut curves = Vec::new();
    for span in spans {
        let on_span = exits.iter().map(|&exit| (span.nearest(exit), exit));
        let on_span =
            on_span.filter(|&(t, exit)| span.point(t).distance(exit) <= APART * COINCIDENT * size);
        let mut cuts: Vec<f64> = on_span.map(|(t, _)| t).chain([0.0, 1.0]).collect();
        cuts.sort_by(f64::total_cmp);
        let mut kept: Vec<[f64; 2]> = Vec::new();
        for pair in cuts.windows(2) {
            let middle = span.point(pair[0].midpoint(pair[1]));
            let is_speck = middle.distance(span.point(pair[0])) <= COINCIDENT * size;
            match kept.last_mut().filter(|last| last[1] == pair[0]) {
                Some(last) if is_speck || (a.holds(middle) && b.holds(middle)) => last[1] = pair[1],
                _ if !is_speck && a.holds(middle) && b.holds(middle) => {
                    kept.push([pair[0], pair[1]])
                }
                _ => {}
            }
        }
        let mut parts: Vec<Curve> = kept
            .iter()
            .map(|&[from, to]| Curve::from_spans(vec![span.part(from, to)]))
            .collect();
        if let [first, .., last] = &parts[..]
            && last.end().distance(first.start()) <= COINCIDENT * size
        {
            parts[0] = last.then(first);
            parts.pop();
        }
        curves.append(&mut parts);
    }
    Ok(curves)
}

/// Where the borders of `own` meet the surface of `other`.
fn exits(own: &Face, other: &Face, size: f64) -> Vec<DVec3> {
    let mut found = Vec::new();
    for border in own.borders() {
        let gap = |t: f64| {
            let probe = other.probe((border.point)(t));
            (
                probe.distance,
                probe
                    .normal
                    .dot((border.point)(t + NUDGE) - (border.point)(t - NUDGE)),
            )
        };
        let ends = [0.0, 1.0]
            .into_iter()
            .filter(|&t| gap(t).0.abs() <= COINCIDENT * size);
        for near in contacts(gap, &steps(border.samples), COINCIDENT * size)
            .into_iter()
            .chain(ends)
            .map(&border.point)
        {
            let exact = border.neighbour.and_then(|neighbour| {
                settle(near, |p| [own.probe(p), other.probe(p), neighbour.probe(p)])
            });
            found.push(
                exact
                    .filter(|point| point.distance(near) <= APART * COINCIDENT * size)
                    .unwrap_or(near),
            );
        }
    }
    found
}

/// The polylines that straight pieces make when those that share an end are joined.
fn chained(chords: &[[DVec3; 2]]) -> Vec<Curve> {
    let mut welder = Welder::new(crate::kernel::geom::coincidence(&Bounds::of(
        chords.iter().flatten().copied(),
    )));
    let mut links: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for [from, to] in chords
        .iter()
        .map(|chord| chord.map(|end| welder.number(end)))
        .filter(|[from, to]| from != to)
    {
        links.entry(from).or_default().push(to);
        links.entry(to).or_default().push(from);
    }
    let mut starts: Vec<usize> = (0..welder.points.len()).collect();
    starts.sort_by_key(|point| links.get(point).is_none_or(|others| others.len() % 2 == 0));
    let mut curves = Vec::new();
    for mut at in starts {
        let mut points = vec![welder.points[at]];
        while let Some(next) = links.get_mut(&at).and_then(Vec::pop) {
            links.entry(next).or_default().retain(|&other| other != at);
            points.push(welder.points[next]);
            at = next;
        }
        curves.extend(Curve::polyline(&points));
    }
    curves
}
