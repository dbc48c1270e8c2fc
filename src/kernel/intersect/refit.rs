//! Moves the sides of a polygon onto the exact curves that they run along. Sides with no such curve
//! stay.

use glam::{DVec2, DVec3};

use crate::kernel::geom::curve::{Span, collinear, extent};
use crate::kernel::geom::tolerance::WELD;
use crate::kernel::geom::{Bounds, Bvh};
use crate::kernel::sketch::{FillRule, Segment, Shape, Sketch, crossings};

struct Guides {
    curves: Vec<Segment>,
    index: Bvh,
    /// How far a side may be from its curve.
    reach: f64,
    slack: f64,
}

/// `guides` lie in the plane z = 0, and the polygon is within `tolerance` of those it stands for.
pub fn refit(rough: Sketch, guides: Vec<Span>, tolerance: f64) -> Sketch {
    let curves: Vec<Segment> = guides
        .into_iter()
        .filter_map(|span| guide(span, tolerance))
        .collect();
    let index = Bvh::new(curves.iter().map(|curve| curve.span().bounds()));
    let guides = Guides {
        curves,
        index,
        reach: 1.3 * tolerance,
        slack: rough.slack(),
    };
    let loops: Vec<Vec<Segment>> = rough
        .loops()
        .iter()
        .map(|sides| guides.refit(sides))
        .collect();
    let agrees =
        |exact: &Sketch| (exact.area() - rough.area()).abs() <= guides.reach * rough.perimeter();
    Sketch::from_loops(&loops, FillRule::NonZero)
        .ok()
        .filter(agrees)
        .unwrap_or(rough)
}

/// A curve seen edge on is a line as long as its shadow.
fn guide(span: Span, tolerance: f64) -> Option<Segment> {
    let points: Vec<DVec3> = span
        .samples()
        .into_iter()
        .chain(span.monotone_cuts())
        .map(|t| span.point(t))
        .collect();
    let axis = Bounds::of(points.iter().copied()).size().max_position();
    let order = |a: &&DVec3, b: &&DVec3| a[axis].total_cmp(&b[axis]);
    let chord = Segment::line(
        points.iter().min_by(order)?.truncate(),
        points.iter().max_by(order)?.truncate(),
    );
    (extent(points.iter().copied()) > tolerance).then(|| {
        if collinear(&points) {
            chord
        } else {
            Segment::from_span(span)
        }
    })
}

impl Guides {
    /// How far a side lies from a curve, if it is within reach all along.
    fn gap(&self, curve: usize, side: &Segment) -> Option<f64> {
        let gaps = [0.0, 0.5, 1.0].map(|t| self.curves[curve].distance(side.point(t)));
        gaps.iter()
            .all(|&gap| gap <= self.reach)
            .then_some(gaps[0] + gaps[2])
    }

    /// The curve of each side: the longest runs of sides along one curve are settled first.
    fn assign(&self, sides: &[Segment]) -> Vec<Option<usize>> {
        let mut runs: Vec<(f64, usize, Vec<usize>)> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        for (i, side) in sides.iter().enumerate() {
            let near = self
                .index
                .overlapping(&Bounds::of([side.point(0.5).extend(0.0)]).grown(self.reach));
            let mut reached = Vec::new();
            for (curve, gap) in near
                .into_iter()
                .filter_map(|curve| Some((curve, self.gap(curve, side)?)))
            {
                let run = open
                    .iter()
                    .copied()
                    .find(|&run| runs[run].1 == curve)
                    .unwrap_or(runs.len());
                if run == runs.len() {
                    runs.push((0.0, curve, Vec::new()));
                }
                runs[run].0 += side.length() * (1.0 - 0.01 * gap / self.reach);
                runs[run].2.push(i);
                reached.push(run);
            }
            open = reached;
        }
        runs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut assigned = vec![None; sides.len()];
        for (_, curve, members) in runs {
            members
                .into_iter()
                .for_each(|i| assigned[i] = assigned[i].or(Some(curve)));
        }
        assigned
    }

    /// Where the curves of two neighbouring sides meet, near their common corner.
    fn junction(&self, [before, after]: [Option<usize>; 2], corner: DVec2) -> DVec2 {
        let dropped = |curve: usize| self.curves[curve].point(self.curves[curve].nearest(corner));
        let (Some(first), Some(second)) = (before, after) else {
            return before.or(after).map_or(corner, dropped);
        };
        if first == second {
            return dropped(first);
        }
        // Tangent curves stay within reach of each other for a long way.
        let stays = |point: &DVec2| {
            [first, second].iter().all(|&curve| {
                self.curves[curve].distance(point.midpoint(corner)) <= 3.0 * self.reach
            })
        };
        let junctions = crossings(&self.curves[first], &self.curves[second], WELD * self.slack)
            .into_iter()
            .map(|crossing| crossing.point);
        junctions
            .filter(stays)
            .min_by(|a, b| a.distance(corner).total_cmp(&b.distance(corner)))
            .unwrap_or(dropped(first))
    }

    fn refit(&self, sides: &[Segment]) -> Vec<Segment> {
        let (count, assigned) = (sides.len(), self.assign(sides));
        let corner = |i: usize| {
            self.junction(
                [assigned[(i + count - 1) % count], assigned[i]],
                sides[i].from,
            )
        };
        let corners: Vec<DVec2> = (0..count).map(corner).collect();
        let mut pieces = Vec::new();
        for (i, curve) in assigned.iter().enumerate() {
            let ends = [corners[i], corners[(i + 1) % count]];
            let Some(curve) = curve.map(|curve| &self.curves[curve]) else {
                pieces.push(Segment::line(ends[0], ends[1]));
                continue;
            };
            let [from, to] = ends.map(|end| curve.nearest(end));
            let is_ring = curve.shape != Shape::Line && curve.from.distance(curve.to) <= self.slack;
            if is_ring && (to - from).abs() > 0.5 {
                pieces.extend([
                    curve.part(from, from.round()),
                    curve.part(1.0 - from.round(), to),
                ]);
            } else {
                pieces.push(curve.part(from, to));
            }
        }
        pieces.retain(|piece| piece.from.distance(piece.to) > self.slack);
        pieces
    }
}
