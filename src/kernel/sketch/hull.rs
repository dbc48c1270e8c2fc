//! The convex hull of sketches and points. Arcs stay arcs, and the lines between them are their
//! exact tangents.

use glam::DVec2;

use super::arrangement::Arrangement;
use super::{Segment, Shape, Sketch};
use crate::kernel::geom::curve::numeric::bracketed_root;
use crate::kernel::geom::{Error, Result};

/// A point that may be on the hull, with the short stretches of outline that leave it backward and
/// forward.
struct Stop {
    point: DVec2,
    stretches: Vec<Segment>,
}

impl Stop {
    /// The way from this stop along its outline to the nearby point that lies farthest along
    /// `outward`.
    fn way_to_extreme(&self, outward: DVec2) -> Segment {
        let climb = |stretch: &Segment| {
            stretch.part(
                0.0,
                bracketed_root(|t| stretch.tangent(t).dot(outward), 0.0, 1.0),
            )
        };
        let ways = self
            .stretches
            .iter()
            .filter(|stretch| stretch.shape != Shape::Line)
            .map(climb);
        let still = Segment::line(self.point, self.point);
        ways.fold(still, |best, way| {
            if (way.to - best.to).dot(outward) > 0.0 {
                way
            } else {
                best
            }
        })
    }
}

impl Sketch {
    /// The hull of sketches in one plane and of points, which are in the coordinates of the first
    /// sketch.
    pub fn hull(sketches: &[Self], points: &[DVec2]) -> Result<Self> {
        let all = Self::union(sketches)?;
        let mut stops: Vec<Stop> = points
            .iter()
            .map(|&point| Stop {
                point,
                stretches: Vec::new(),
            })
            .collect();
        for segments in all.loops() {
            let split = |segment: &Segment| -> Vec<Segment> {
                segment
                    .cuts(30.0 * all.slack())
                    .windows(2)
                    .map(|pair| segment.part(pair[0], pair[1]))
                    .collect()
            };
            let stretches: Vec<Segment> = segments.iter().flat_map(split).collect();
            for (before, after) in stretches.iter().zip(stretches.iter().cycle().skip(1)) {
                stops.push(Stop {
                    point: after.from,
                    stretches: vec![before.reversed(), after.clone()],
                });
            }
        }
        let corners = convex_chain(&mut stops);
        let mut outline = Vec::new();
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            match from
                .stretches
                .last()
                .filter(|stretch| stretch.to == to.point && bulges(stretch))
            {
                Some(stretch) => outline.push(stretch.clone()),
                None => outline.extend(bridge(from, to)),
            }
        }
        let loops = Arrangement::new(&outline, []).outlines(|winding| winding.x > 0)?;
        if loops.is_empty() {
            return Err(Error::new("the hull has no area")
                .hint("it needs a sketch, or three points that are not on one line"));
        }
        Ok(all.with_loops(loops))
    }
}

fn bulges(stretch: &Segment) -> bool {
    stretch.shape != Shape::Line && stretch.tangent(0.0).perp_dot(stretch.tangent(1.0)) > 0.0
}

/// The common tangent near two stops, with the ways to it and from it. A way that runs backward
/// cancels what it retraces.
fn bridge(from: &Stop, to: &Stop) -> [Segment; 3] {
    let mut ways = [from, to].map(|stop| Segment::line(stop.point, stop.point));
    for _ in 0..6 {
        let outward = -(ways[1].to - ways[0].to).perp();
        ways = [from, to].map(|stop| stop.way_to_extreme(outward));
    }
    [
        ways[0].clone(),
        Segment::line(ways[0].to, ways[1].to),
        ways[1].reversed(),
    ]
}

/// The corners of the stops' convex hull, counter-clockwise, by Andrew's monotone chain.
fn convex_chain(stops: &mut [Stop]) -> Vec<&Stop> {
    stops.sort_by(|a, b| {
        (a.point.x + 0.0)
            .total_cmp(&(b.point.x + 0.0))
            .then(a.point.y.total_cmp(&b.point.y))
    });
    let mut corners: Vec<&Stop> = Vec::new();
    for half in [
        stops.iter().collect::<Vec<_>>(),
        stops.iter().rev().collect(),
    ] {
        let start = corners.len();
        for stop in half {
            while let [.., a, b] = corners[start..]
                && (b.point - a.point).perp_dot(stop.point - b.point) <= 0.0
            {
                corners.pop();
            }
            corners.push(stop);
        }
        corners.pop();
    }
    corners
}
