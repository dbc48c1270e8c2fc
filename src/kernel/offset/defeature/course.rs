//! The curve in which two faces would meet if they went on, marched out from one of its points.

use glam::DVec3;

use super::rim::Remains;
use crate::kernel::brep::FaceId;
use crate::kernel::geom::tolerance::{FINE, NUDGE, TINY};
use crate::kernel::geom::triangle::nearest_on_segment;
use crate::kernel::geom::{Bounds, CurvePoint, Marcher};

/// How many times the solid's size a face may grow. Faces that meet farther off count as parallel.
const REACH: f64 = 10.0;
/// The most that the curve may turn from one station to the next, in radians.
const MOST_TURN: f64 = 0.24;
/// A curve that needs more points than this one way has wound far from the wound.
const MOST_POINTS: usize = 400;

/// A point with its signed distance along a curve.
pub(super) type Station = (f64, CurvePoint);

pub(super) struct Course {
    faces: [FaceId; 2],
    /// In rising order, with 0 at the origin. A closed curve goes round once either way.
    pub stations: Vec<Station>,
    /// For each chord, how far the curve may lie from it, and the box that then holds the curve.
    chords: Vec<(f64, Bounds)>,
}

impl Course {
    /// It reaches at least `behind` against the origin's tangent, if the curve does.
    pub fn new(remains: &Remains, faces: [FaceId; 2], origin: CurvePoint, behind: f64) -> Self {
        let reach = REACH * remains.size();
        let backward = march(remains, faces, origin.reversed(), behind.min(reach));
        let backward = backward.into_iter().rev();
        let mut stations: Vec<Station> = backward.map(|(s, p)| (-s, p.reversed())).collect();
        stations.push((0.0, origin));
        stations.extend(march(remains, faces, origin, reach));
        let chord = |pair: &[Station]| {
            let (a, b) = (pair[0].1, pair[1].1);
            let way = (b.point - a.point).normalize_or_zero();
            let lean = a.tangent.distance(way) + b.tangent.distance(way);
            let bulge = a.point.distance(b.point) * lean / 3.0 + remains.close;
            (bulge, Bounds::of([a.point, b.point]).grown(bulge))
        };
        Self {
            faces,
            chords: stations.windows(2).map(chord).collect(),
            stations,
        }
    }

    fn ends(&self, chord: usize) -> [DVec3; 2] {
        [chord, chord + 1].map(|i| self.stations[i].1.point)
    }

    /// Each time that the course passes a point of both its surfaces: how far on, and which way.
    pub fn passes(&self, point: DVec3, close: f64) -> Vec<(f64, DVec3)> {
        let mut found = Vec::new();
        for (i, pair) in self.stations.windows(2).enumerate() {
            let ((from, a), (to, b)) = (pair[0], pair[1]);
            let past = (point - a.point).dot(a.tangent);
            let short = (b.point - point).dot(b.tangent);
            let gap = nearest_on_segment(a.point, b.point, point).distance(point);
            if past >= -close && short >= -close && gap <= self.chords[i].0 {
                let share = past / (past + short).max(TINY);
                found.push((from + (to - from) * share, a.tangent.lerp(b.tangent, share)));
            }
        }
        found.dedup_by(|a, b| (a.0 - b.0).abs() <= 4.0 * close);
        found
    }

    /// The points at which it crosses another course on one of its surfaces.
    pub fn crossings(&self, other: &Self, remains: &Remains) -> Vec<DVec3> {
        let mut found: Vec<DVec3> = Vec::new();
        for (i, (bulge, bounds)) in self.chords.iter().enumerate() {
            for (j, (other_bulge, other_bounds)) in other.chords.iter().enumerate() {
                if !bounds.overlaps(other_bounds) {
                    continue;
                }
                let ([a, b], [c, d]) = (self.ends(i), other.ends(j));
                let Some(share) = nearest_between_lines(a, b - a, c, d - c) else {
                    continue;
                };
                let far = nearest_on_segment(c, d, a.lerp(b, share.clamp(0.0, 1.0)));
                let near = nearest_on_segment(a, b, far);
                if near.distance(far) <= bulge + other_bulge
                    && let Some(point) = self.cross_near(other, [near, far], remains)
                    && found.iter().all(|p| p.distance(point) > remains.close)
                {
                    found.push(point);
                }
            }
        }
        found
    }

    /// Newton's method on the two curves. It holds where the three surfaces touch, too.
    fn cross_near(&self, other: &Self, mut near: [DVec3; 2], remains: &Remains) -> Option<DVec3> {
        let mut gap = f64::INFINITY;
        for _ in 0..12 {
            let own = remains.project(self.faces, near[0])?;
            let far = remains.project(other.faces, near[1])?;
            let step = nearest_between_lines(own.point, own.tangent, far.point, far.tangent)?;
            near = [own.point + own.tangent * step; 2];
            gap = own.point.distance(far.point);
            if gap <= FINE * remains.close {
                break;
            }
        }
        (gap <= remains.close).then_some(near[0])
    }
}

/// The multiple of `u` from `p` at which that line is nearest to the other; none if parallel.
fn nearest_between_lines(p: DVec3, u: DVec3, q: DVec3, v: DVec3) -> Option<f64> {
    let normal = u.cross(v);
    let crosses = normal.length() > NUDGE * u.length() * v.length();
    crosses.then(|| (q - p).cross(v).dot(normal) / normal.length_squared())
}

/// The stations after `origin`, until the curve has run `length`, ends, or comes round.
fn march(remains: &Remains, faces: [FaceId; 2], origin: CurvePoint, length: f64) -> Vec<Station> {
    if origin.tangent == DVec3::ZERO {
        return Vec::new();
    }
    if remains.surfaces(faces).iter().all(|s| s.is_plane()) {
        let [a, b] = remains.surfaces(faces).map(|s| s.normal(origin.point));
        let way = a.cross(b).normalize_or(origin.tangent);
        let tangent = way * way.dot(origin.tangent).signum();
        let point = origin.point + tangent * length;
        return vec![(length, CurvePoint { point, tangent })];
    }
    let marcher = Marcher::new(|p| remains.project(faces, p), MOST_TURN);
    let (mut stations, mut travelled, mut last) = (Vec::new(), 0.0, origin);
    let mut step = remains.size() / 64.0;
    while travelled < length && stations.len() < MOST_POINTS && step > remains.close {
        let Some(mut next) = marcher.step(last, step) else {
            step /= 2.0;
            continue;
        };
        let comes_round = stations.len() > 3 && marcher.comes_round(last, next.point, origin);
        if comes_round {
            next = origin;
        }
        // An arc is longer than its chord by a 24th of the square of its turn.
        let turn = last.tangent.distance(next.tangent);
        travelled += last.point.distance(next.point) * (1.0 + turn * turn / 24.0);
        stations.push((travelled, next));
        if comes_round {
            break;
        }
        last = next;
        step *= if turn < MOST_TURN / 2.0 { 1.8 } else { 1.0 };
    }
    stations
}
