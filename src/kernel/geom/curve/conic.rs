//! Tells lines and conics from freeform curves by their points, however they were made.

use glam::{DMat3, DVec3};

use super::{Turn, extent};
use crate::kernel::geom::tolerance::{COINCIDENT, NEGLIGIBLE};

/// What a curve is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CurveKind {
    Line,
    Circle,
    Ellipse,
    Parabola,
    Hyperbola,
    Freeform,
}

impl CurveKind {
    /// The name that scripts use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Line => "line",
            Self::Circle => "circle",
            Self::Ellipse => "ellipse",
            Self::Parabola => "parabola",
            Self::Hyperbola => "hyperbola",
            Self::Freeform => "freeform",
        }
    }
}

/// Points count as on a line, plane or conic within this share of their extent.
const SLACK: f64 = 0.1 * COINCIDENT;

/// Three of the points that span as large a triangle as a quick search finds, and the points'
/// extent.
fn spanning(points: &[DVec3]) -> ([DVec3; 3], f64) {
    let farthest = |by: &dyn Fn(DVec3) -> f64| {
        points
            .iter()
            .copied()
            .max_by(|&a, &b| by(a).total_cmp(&by(b)))
            .unwrap_or(DVec3::ZERO)
    };
    let first = farthest(&|point| point.distance_squared(points[0]));
    let second = farthest(&|point| point.distance_squared(first));
    let third = farthest(&|point| (point - first).cross(second - first).length_squared());
    ([first, second, third], extent(points.iter().copied()))
}

/// Whether the points lie on one straight line.
pub fn collinear(points: &[DVec3]) -> bool {
    let ([a, b, c], size) = spanning(points);
    (c - a).cross(b - a).length() <= SLACK * size * size
}

/// A unit normal of the one plane that holds all the points.
pub fn common_plane(points: &[DVec3]) -> Option<DVec3> {
    let ([a, b, c], size) = spanning(points);
    let normal = (b - a)
        .cross(c - a)
        .try_normalize()
        .filter(|_| !collinear(points))?;
    points
        .iter()
        .all(|&point| (point - a).dot(normal).abs() <= SLACK * size)
        .then_some(normal)
}

/// An arc of the circle that holds all the points.
pub fn common_circle(points: &[DVec3]) -> Option<Turn> {
    common_plane(points)?;
    let ([a, b, c], size) = spanning(points);
    let turn = Turn::through(a, c, b)?;
    points
        .iter()
        .all(|point| (point.distance(turn.center) - turn.u.length()).abs() <= SLACK * size)
        .then_some(turn)
}

/// The simplest kind of curve that holds all the points, which are in order along it.
pub(super) fn kind_of(points: &[DVec3]) -> CurveKind {
    if collinear(points) {
        return CurveKind::Line;
    }
    if common_circle(points).is_some() {
        return CurveKind::Circle;
    }
    common_plane(points).map_or(CurveKind::Freeform, |normal| flat_kind(points, normal))
}

/// The matrix of the conic through five points of the plane z = 1.
pub fn conic_through([p, q, r, s, fifth]: [DVec3; 5]) -> DMat3 {
    // The conics through four points mix two pairs of lines; the fifth point picks the mix.
    let pair = |l: DVec3, m: DVec3| {
        DMat3::from_cols(l * m.x + m * l.x, l * m.y + m * l.y, l * m.z + m * l.z)
            * (1.0 / (l.length() * m.length()))
    };
    let (sides, rungs) = (pair(p.cross(q), r.cross(s)), pair(p.cross(s), q.cross(r)));
    sides * fifth.dot(rungs * fifth) - rungs * fifth.dot(sides * fifth)
}

fn flat_kind(points: &[DVec3], normal: DVec3) -> CurveKind {
    // In the frame of a large triangle of the points, a thin conic is as well conditioned as a
    // round one.
    let ([a, b, c], _) = spanning(points);
    let into_frame = DMat3::from_cols(b - a, c - a, normal).inverse();
    let flat: Vec<DVec3> = points
        .iter()
        .map(|&point| (into_frame * (point - a)).with_z(1.0))
        .collect();
    let conic = conic_through([0, 1, 3, 4, 2].map(|i| flat[i * flat.len() / 5]));
    let on_conic = |&point: &DVec3| {
        point.dot(conic * point).abs() < 10.0 * SLACK * (conic * point).truncate().length()
    };
    let (xx, xy, yy) = (conic.x_axis.x, conic.x_axis.y, conic.y_axis.y);
    let norm = (xx * xx + 2.0 * xy * xy + yy * yy).sqrt();
    // A pair of lines is a conic too, but not one with a name.
    if !flat.iter().all(on_conic) || conic.determinant().abs() < NEGLIGIBLE * norm.powi(3) {
        return CurveKind::Freeform;
    }
    match (xx * yy - xy * xy) / (norm * norm) {
        roundness if roundness > COINCIDENT => CurveKind::Ellipse,
        roundness if roundness < -COINCIDENT => CurveKind::Hyperbola,
        _ => CurveKind::Parabola,
    }
}
