//! Tells lines and conics from freeform curves by their points, however they were made.

use glam::{DMat3, DVec3};

use super::{Turn, extent};

/// What a curve is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Line,
    Circle,
    Ellipse,
    Parabola,
    Hyperbola,
    Freeform,
}

impl Kind {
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
const SLACK: f64 = 1e-8;

/// Three of the points that span as large a triangle as a quick search finds, and the points' extent.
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
pub(super) fn kind_of(points: &[DVec3]) -> Kind {
    if collinear(points) {
        return Kind::Line;
    }
    if common_circle(points).is_some() {
        return Kind::Circle;
    }
    common_plane(points).map_or(Kind::Freeform, |normal| flat_kind(points, normal))
}

fn flat_kind(points: &[DVec3], normal: DVec3) -> Kind {
    // In the frame of a large triangle of the points, a thin conic is as well conditioned as a round one.
    let ([a, b, c], _) = spanning(points);
    let into_frame = DMat3::from_cols(b - a, c - a, normal).inverse();
    let flat: Vec<DVec3> = points
        .iter()
        .map(|&point| (into_frame * (point - a)).with_z(1.0))
        .collect();
    let [p, q, r, s, fifth] = [0, 1, 3, 4, 2].map(|i| flat[i * flat.len() / 5]);
    // The conics through four points mix two pairs of lines; the fifth point picks the mix.
    let pair = |l: DVec3, m: DVec3| {
        DMat3::from_cols(l * m.x + m * l.x, l * m.y + m * l.y, l * m.z + m * l.z)
            * (1.0 / (l.length() * m.length()))
    };
    let (sides, rungs) = (pair(p.cross(q), r.cross(s)), pair(p.cross(s), q.cross(r)));
    let conic = sides * fifth.dot(rungs * fifth) - rungs * fifth.dot(sides * fifth);
    let on_conic = |&point: &DVec3| {
        point.dot(conic * point).abs() < 10.0 * SLACK * (conic * point).truncate().length()
    };
    let (xx, xy, yy) = (conic.x_axis.x, conic.x_axis.y, conic.y_axis.y);
    let norm = (xx * xx + 2.0 * xy * xy + yy * yy).sqrt();
    // A pair of lines is a conic too, but not one with a name.
    if !flat.iter().all(on_conic) || conic.determinant().abs() < 1e-9 * norm.powi(3) {
        return Kind::Freeform;
    }
    match (xx * yy - xy * xy) / (norm * norm) {
        roundness if roundness > 1e-7 => Kind::Ellipse,
        roundness if roundness < -1e-7 => Kind::Hyperbola,
        _ => Kind::Parabola,
    }
}
