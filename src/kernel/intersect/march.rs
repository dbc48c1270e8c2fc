//! Traces the curves in which two faces meet: seeds from their triangles, then a [`Marcher`].

use glam::DVec3;

use super::face::Face;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::numeric::{contacts, steps};
use crate::kernel::geom::curve::{Controls, Span, Spline, polynomial_through};
use crate::kernel::geom::solve::onto_edge;
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE, SPECK};
use crate::kernel::geom::triangle::line_hit;
use crate::kernel::geom::{Bounds, Bvh, CurvePoint, Marcher, Result};

/// The most that a curve may turn in one step, in radians.
const MAX_TURN: f64 = 0.15;

struct FacePair<'a> {
    faces: [&'a Face<'a>; 2],
    size: f64,
}

/// The curves that two exact surfaces share, each followed a little past the faces or once round.
pub fn trace(a: &Face, b: &Face, region: &Bounds, context: &BuildContext) -> Result<Vec<Span>> {
    let size = [a, b]
        .into_iter()
        .filter(|face| !face.is_endless())
        .map(|face| face.bounds.size().length());
    let pair = FacePair {
        faces: [a, b],
        size: size.fold(f64::INFINITY, f64::min),
    };
    let mut spans: Vec<Span> = Vec::new();
    let mut traced = Bvh::new([]);
    let mut pieces: Vec<Span> = Vec::new();
    for seed in seeds(a, b, region).into_iter().chain(seeds(b, a, region)) {
        context.check_cancelled()?;
        let is_within = |point: DVec3, reach: f64| {
            let near = traced.overlapping(&Bounds::of([point]).grown(reach));
            near.into_iter()
                .map(|i| &pieces[i])
                .any(|piece| piece.point(piece.nearest(point)).distance(point) <= reach)
        };
        if is_within(seed, 3.0 * (a.tolerance + b.tolerance)) {
            continue;
        }
        let is_new = |found: &CurvePoint| {
            !is_within(found.point, 10.0 * NUDGE * pair.size) && pair.is_near(found.point)
        };
        if let Some(span) = pair
            .settle(seed)
            .filter(is_new)
            .and_then(|start| pair.curve(start))
        {
            pieces.extend(
                span.breaks()
                    .windows(2)
                    .map(|pair| span.part(pair[0], pair[1])),
            );
            traced = Bvh::new(pieces.iter().map(Span::bounds));
            spans.push(span);
        }
    }
    Ok(spans)
}

/// Places on the triangles of `own` that lie on or near the surface of `other`.
fn seeds(own: &Face, other: &Face, region: &Bounds) -> Vec<DVec3> {
    let mut found = Vec::new();
    for corners in own
        .index()
        .overlapping(region)
        .into_iter()
        .map(|i| own.triangles[i])
    {
        if !other.is_endless()
            && other
                .index()
                .overlapping(&Bounds::of(corners).grown(2.0 * (own.tolerance + other.tolerance)))
                .is_empty()
        {
            continue;
        }
        let gaps = corners.map(|corner| other.probe(corner).distance);
        let on_side = |i: usize| {
            let (j, reach) = ((i + 1) % 3, 2.0 * own.tolerance);
            let (from, along) = (corners[i], corners[j] - corners[i]);
            if gaps[i] * gaps[j] < 0.0 {
                return vec![from + along * (gaps[i] / (gaps[i] - gaps[j]))];
            }
            // A long side may dip into the other surface and come out again.
            let gap = |t: f64| {
                let probe = other.probe(from + along * t);
                (probe.distance, probe.normal.dot(along))
            };
            let may_reach = gaps[i].abs() + gaps[j].abs() <= along.length() + 2.0 * reach;
            let samples = steps(
                ((8.0 * along.length() / other.bounds.size().length()) as usize).clamp(1, 16),
            );
            let dips = if may_reach {
                contacts(gap, &samples, reach)
            } else {
                Vec::new()
            };
            dips.into_iter().map(|t| from + along * t).collect()
        };
        found.extend((0..3).flat_map(on_side));
    }
    found
}

impl FacePair<'_> {
    fn settle(&self, near: DVec3) -> Option<CurvePoint> {
        let [a, b] = self.faces.map(|face| &face.surface);
        let (point, tangent) = onto_edge(a, b, near, self.size / 4.0, NEGLIGIBLE * self.size)?;
        Some(CurvePoint { point, tangent })
    }

    fn is_near(&self, point: DVec3) -> bool {
        self.faces.iter().all(|face| face.is_near(point))
    }

    /// The curve through `start`, unless the surfaces only touch at that one point.
    fn curve(&self, start: CurvePoint) -> Option<Span> {
        let marcher = Marcher::new(|near| self.settle(near), MAX_TURN);
        marcher.step(start, SPECK * self.size)?;
        let points = marcher.follow(start, self.size, |point| self.is_near(point));
        let mut spline = Spline {
            breaks: vec![0.0],
            pieces: Vec::new(),
        };
        for (i, pair) in points.windows(2).enumerate() {
            spline
                .breaks
                .push(spline.breaks[i] + pair[0].point.distance(pair[1].point));
            spline.pieces.push(self.piece(pair[0], pair[1]));
        }
        (points.len() > 1).then(|| spline.into())
    }

    /// A polynomial through exact points between two of them; their cubic says where to look.
    fn piece(&self, from: CurvePoint, to: CurvePoint) -> Controls {
        let length = from.point.distance(to.point);
        let slopes = [from.tangent * length, to.tangent * length];
        let guide = Spline::hermite(&[from.point, to.point], &slopes, &[0.0, 1.0]);
        polynomial_through(|t| {
            let near = guide.point(t);
            self.settle(near)
                .map(|found| found.point)
                .filter(|point| point.distance(near) <= 0.01 * length)
                .unwrap_or(near)
        })
    }
}

/// The straight pieces in which the triangles of `own` cross `other`, for a face that has no exact
/// surface.
pub fn cut_triangles(own: &Face, other: &Face) -> Vec<[DVec3; 2]> {
    let mut pieces = Vec::new();
    for &corners in &own.triangles {
        if other.surface.is_exact() {
            let cut = super::outline::cut_triangle(
                corners,
                corners.map(|corner| other.probe(corner).distance),
            );
            pieces.extend(cut.filter(|[from, to]| other.is_near(from.midpoint(*to))));
            continue;
        }
        for target in other
            .index()
            .overlapping(&Bounds::of(corners))
            .into_iter()
            .map(|i| other.triangles[i])
        {
            let pierces = |needle: [DVec3; 3], target: [DVec3; 3]| {
                (0..3).filter_map(move |i| {
                    let (t, margin) = line_hit(target, needle[i], needle[(i + 1) % 3] - needle[i])?;
                    (margin >= 0.0 && (0.0..1.0).contains(&t))
                        .then(|| needle[i].lerp(needle[(i + 1) % 3], t))
                })
            };
            if let [from, .., to] = pierces(corners, target)
                .chain(pierces(target, corners))
                .collect::<Vec<_>>()[..]
            {
                pieces.push([from, to]);
            }
        }
    }
    pieces
}
