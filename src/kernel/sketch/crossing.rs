//! Where two segments meet. Lines and circles are solved in closed form, and a near miss or a graze
//! is one touch.

use glam::DVec2;
use smallvec::{SmallVec, smallvec};

use super::locator::Locator;
use super::{CircularArc, Segment, Shape};
use crate::kernel::geom::curve::numeric::{between, contacts};
use crate::kernel::geom::tolerance::SPECK;

/// A point on two segments, with its parameter on each.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    pub point: DVec2,
    pub on: [f64; 2],
}

type Points = SmallVec<[DVec2; 2]>;

/// The points where two segments come within `slack`. A stretch that they share is given by its
/// ends.
pub fn crossings(a: &Segment, b: &Segment, slack: f64) -> SmallVec<[Crossing; 2]> {
    let on_both = |point: DVec2| {
        let on = [a.nearest(point), b.nearest(point)];
        (a.point(on[0]).distance(point) <= slack && b.point(on[1]).distance(point) <= slack)
            .then_some(Crossing { point, on })
    };
    let mut found: SmallVec<[Crossing; 2]> = [a.from, a.to, b.from, b.to]
        .into_iter()
        .filter_map(on_both)
        .collect();
    for crossing in carrier_points(a, b, slack).into_iter().filter_map(on_both) {
        // Where the two stay together all the way to a known point, that point stands for the whole
        // contact.
        let known = |other: &Crossing| {
            b.distance(a.point((other.on[0] + crossing.on[0]) / 2.0)) <= slack
                && a.distance(b.point((other.on[1] + crossing.on[1]) / 2.0)) <= slack
        };
        if !found.iter().any(known) {
            found.push(crossing);
        }
    }
    found
}

/// The points where a segment crosses itself, each with the later parameter first.
pub(super) fn self_crossings(segment: &Segment, slack: f64) -> Vec<Crossing> {
    // A monotone piece cannot cross itself.
    let cuts = segment.span().monotone_cuts();
    let pieces = cuts.windows(2).map(|pair| segment.part(pair[0], pair[1]));
    let locator = Locator::new(pieces.collect());
    let mut found = Vec::new();
    for (early, late) in locator.close_pairs(slack) {
        for Crossing { point, on } in
            crossings(&locator.pieces[late], &locator.pieces[early], slack)
        {
            let on = [(late, on[0]), (early, on[1])].map(|(i, t)| between(cuts[i], cuts[i + 1], t));
            // Pieces that follow each other meet where one hands over, which is no crossing.
            if on[0] - on[1] > SPECK {
                found.push(Crossing { point, on });
            }
        }
    }
    found
}

/// Where the whole lines and circles of two segments meet. A free segment counts only between its
/// ends.
pub(super) fn carrier_points(a: &Segment, b: &Segment, slack: f64) -> Points {
    match (&a.shape, &b.shape) {
        (Shape::Line, Shape::Line) => line_line(a, b).into_iter().collect(),
        (Shape::Line, Shape::Arc(arc)) => line_circle(a, arc, slack),
        (Shape::Arc(first), Shape::Arc(second)) => circle_circle(first, second, slack),
        (Shape::Free(span), _) => {
            let gap = |t: f64| {
                let (point, velocity) = span.point_and_velocity(t);
                let (distance, normal) = side_distance(b, point.truncate());
                (distance, normal.dot(velocity.truncate()))
            };
            contacts(gap, &span.samples(), slack)
                .into_iter()
                .map(|t| a.point(t))
                .collect()
        }
        _ => carrier_points(b, a, slack),
    }
}

/// A signed distance from the line, circle or curve of a segment, and the direction in which it
/// grows.
fn side_distance(segment: &Segment, point: DVec2) -> (f64, DVec2) {
    if let Shape::Arc(arc) = &segment.shape {
        return (
            point.distance(arc.center) - arc.radius,
            (point - arc.center).normalize_or_zero(),
        );
    }
    let t = segment.nearest(point);
    let normal = segment.tangent(t).perp();
    (normal.dot(point - segment.point(t)), normal)
}

fn line_line(a: &Segment, b: &Segment) -> Option<DVec2> {
    let (along, across) = (a.to - a.from, b.to - b.from);
    let point = a.from + along * ((b.from - a.from).perp_dot(across) / along.perp_dot(across));
    // A level or upright line keeps its coordinate exactly.
    point
        .is_finite()
        .then(|| DVec2::select(across.cmpeq(DVec2::ZERO), b.from, point))
}

fn line_circle(line: &Segment, circle: &CircularArc, slack: f64) -> Points {
    let along = line.tangent(0.0);
    let foot = line.from + along * along.dot(circle.center - line.from);
    chord_ends(
        foot,
        along,
        circle,
        foot.distance(circle.center) >= circle.radius - slack,
    )
}

fn circle_circle(a: &CircularArc, b: &CircularArc, slack: f64) -> Points {
    let apart = a.center.distance(b.center);
    if apart <= slack {
        return Points::new();
    }
    let toward = (b.center - a.center) / apart;
    let reach = (apart * apart + a.radius * a.radius - b.radius * b.radius) / (2.0 * apart);
    let touch =
        apart >= a.radius + b.radius - slack || apart <= (a.radius - b.radius).abs() + slack;
    let reach = if touch {
        a.radius.copysign(reach)
    } else {
        reach
    };
    chord_ends(a.center + toward * reach, toward.perp(), a, touch)
}

fn chord_ends(middle: DVec2, along: DVec2, circle: &CircularArc, touch: bool) -> Points {
    if touch {
        return smallvec![middle];
    }
    let half = (circle.radius.powi(2) - middle.distance_squared(circle.center))
        .max(0.0)
        .sqrt();
    smallvec![middle - along * half, middle + along * half]
}
