//! Makes the curve of an edge from points on it: a line or a circle where it is one, and else a
//! cubic Hermite spline whose parameter is close to length.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec3;

use super::{CurvePoint, EdgeCurve, Shape};
use crate::kernel::geom::curve::Spline;
use crate::kernel::geom::curve::numeric::chord_distance;
use crate::kernel::geom::tolerance::{ACCURACY, COINCIDENT, ROUNDING};

/// How often a stretch may be halved. Each halving cuts a cubic's error 16 times.
const MAX_HALVINGS: usize = 7;

/// A stretch shorter than this many slacks is too short to matter, however it bends.
const SHORTEST: f64 = ACCURACY / COINCIDENT;

/// What is known about a point of a curve that is being refined.
#[derive(Clone, Copy)]
struct Status {
    lacks_tangent: bool,
    /// Whether the stretch that ends here is known to be good.
    is_settled: bool,
}

impl Status {
    fn of(point: &CurvePoint) -> Self {
        Self {
            lacks_tangent: point.tangent == DVec3::ZERO,
            is_settled: false,
        }
    }
}

impl EdgeCurve {
    /// The curve through `points`: a line or a circle if they lie within `slack` of one.
    /// A closed curve repeats its first point at the end.
    pub fn through(points: &[CurvePoint], closed: bool, slack: f64) -> Self {
        let (first, last) = (points[0], points[points.len() - 1]);
        let on_chord = |at: &CurvePoint| chord_distance(at.point, first.point, last.point) <= slack;
        let chord = last.point - first.point;
        if points.iter().all(on_chord)
            && (points.len() > 2 || first.tangent.cross(chord).length() <= slack)
        {
            return Self::line(first.point, last.point);
        }
        Self::circle_through(points, closed, slack)
            .unwrap_or_else(|| Self::spline_through(points, closed, slack))
    }

    /// The curve that `project` drops points onto, through `points` and as many more as it takes to
    /// follow it within `slack`. Tangents may point either way, or be zero where they are not
    /// known.
    pub fn refined(
        mut points: Vec<CurvePoint>,
        closed: bool,
        slack: f64,
        project: impl Fn(DVec3) -> Option<CurvePoint>,
    ) -> Self {
        let mut statuses: Vec<Status> = points.iter().map(Status::of).collect();
        for _ in 0..MAX_HALVINGS {
            aim_tangents(&mut points, &statuses);
            // The exact middle of a stretch, if the cubic misses it.
            let missed_middle = |a: CurvePoint, b: CurvePoint| {
                let length = arc_length(a, b);
                if length < SHORTEST * slack {
                    return None;
                }
                let guess = a.point.midpoint(b.point) + (a.tangent - b.tangent) * (length / 8.0);
                let middle = project(guess)?;
                let is_missed = (slack..length / 2.0).contains(&middle.point.distance(guess));
                // It takes four points to tell a circle.
                (is_missed || points.len() < 4).then_some(middle)
            };
            let mut finer = vec![(points[0], statuses[0])];
            for (pair, mut status) in points.windows(2).zip(statuses[1..].iter().copied()) {
                if !status.is_settled {
                    match missed_middle(pair[0], pair[1]) {
                        Some(middle) => finer.push((middle, Status::of(&middle))),
                        None => status.is_settled = true,
                    }
                }
                finer.push((pair[1], status));
            }
            if finer.len() == points.len() {
                break;
            }
            (points, statuses) = finer.into_iter().unzip();
        }
        aim_tangents(&mut points, &statuses);
        Self::through(&points, closed, slack)
    }

    fn circle_through(points: &[CurvePoint], closed: bool, slack: f64) -> Option<Self> {
        let count = points.len();
        if count < 4 {
            return None;
        }
        let thirds = [0, count / 3, (2 * count).div_ceil(3).min(count - 2)];
        let [a, b, c] = thirds.map(|i| points[i].point);
        let (u, v) = (b - a, c - a);
        let normal = u.cross(v);
        let center = a + (v * u.dot(u) - u * v.dot(v)).cross(normal) / (2.0 * normal.dot(normal));
        let (radius, axis) = (a.distance(center), normal.try_normalize()?);
        let on_circle = |at: &CurvePoint| {
            (at.point.distance(center) - radius).abs() <= slack
                && (at.point - center).dot(axis).abs() <= slack
        };
        // So far from its centre, rounding alone would put points on the circle.
        if radius * ROUNDING > slack || !points.iter().all(on_circle) {
            return None;
        }
        let turn = |pair: &[CurvePoint]| {
            let (p, q) = (pair[0].point - center, pair[1].point - center);
            p.cross(q).dot(axis).atan2(p.dot(q))
        };
        let angle = if closed {
            TAU
        } else {
            points.windows(2).map(turn).sum()
        };
        let x = (a - center) / radius;
        let shape = Shape::Circle {
            center,
            x,
            y: axis.cross(x),
            radius,
        };
        Some(Self::whole(shape, radius * angle))
    }

    fn spline_through(points: &[CurvePoint], closed: bool, slack: f64) -> Self {
        let (mut last, mut length) = (points[0], 0.0);
        let (mut places, mut tangents, mut breaks) =
            (vec![last.point], vec![last.tangent], vec![0.0]);
        for &next in &points[1..] {
            if last.point.distance(next.point) > slack {
                length += arc_length(last, next);
                places.push(next.point);
                tangents.push(next.tangent);
                breaks.push(length);
                last = next;
            }
        }
        if places.len() < 2 {
            return Self::line(points[0].point, points[points.len() - 1].point);
        }
        let spline = Arc::new(Spline::hermite(&places, &tangents, &breaks));
        Self::whole(Shape::Spline { spline, closed }, length)
    }
}

/// With this length between two points, the cubic is the best one for an arc of a circle.
fn arc_length(a: CurvePoint, b: CurvePoint) -> f64 {
    a.point.distance(b.point) * 2.0 / (1.0 + (a.tangent + b.tangent).length() / 2.0)
}

/// Points the tangents along the row of points, and takes the unknown ones from their neighbours.
fn aim_tangents(points: &mut [CurvePoint], statuses: &[Status]) {
    let last = points.len() - 1;
    for i in 0..=last {
        let back = points[i].point - points[i.saturating_sub(1)].point;
        let on = points[(i + 1).min(last)].point - points[i].point;
        // The tangent of the circle through the three.
        let weighted = back * on.length_squared() + on * back.length_squared();
        let way = weighted
            .try_normalize()
            .unwrap_or((back + on).normalize_or(DVec3::X));
        points[i].tangent = if statuses[i].lacks_tangent {
            way
        } else {
            points[i].tangent * points[i].tangent.dot(way).signum()
        };
    }
    // An end has only its chord so far. On an arc, its tangent mirrors its neighbour's in that.
    for (end, inner) in [(0, 1), (last, last - 1)] {
        if statuses[end].lacks_tangent {
            let (chord, beside) = (points[end].tangent, points[inner].tangent);
            points[end].tangent = chord * (2.0 * chord.dot(beside)) - beside;
        }
    }
}
