//! Gives a face its exact surface: a plane, cylinder, cone, sphere or torus if it is one, else a
//! patch.

use glam::{DVec2, DVec3};

use crate::kernel::geom::curve::numeric::{between, steps, subdivide};
use crate::kernel::geom::curve::{collinear, common_circle, common_plane, extent};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE, SLOPE_STEP, SMOOTH, SPECK};
use crate::kernel::geom::{Patch, STENCIL, Surface};

/// A line, by one of its points and a unit vector.
#[derive(Debug, Clone, Copy)]
pub struct Axis {
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Axis {
    pub const Z: Self = Self {
        origin: DVec3::ZERO,
        direction: DVec3::Z,
    };

    pub fn height(&self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.direction)
    }

    /// A vector turned about the axis by the angle of the unit vector `by`.
    pub fn turned(&self, vector: DVec3, by: DVec2) -> DVec3 {
        let along = vector.project_onto_normalized(self.direction);
        along + (vector - along) * by.x + self.direction.cross(vector) * by.y
    }

    pub fn distance(&self, point: DVec3) -> f64 {
        (point - self.origin).cross(self.direction).length()
    }
}

/// The surface that `point` draws over the unit square. It looks along the cross product of its `u`
/// and `v` directions.
///
/// `cuts` are those of its mesh, and `axis` is tried first.
pub fn surface_of<F>(point: F, cuts: [&[f64]; 2], axis: Option<Axis>) -> Surface
where
    F: Fn(f64, f64) -> DVec3 + Send + Sync + 'static,
{
    surface_of_drawing(Plain(point), cuts, axis)
}

/// Points over the unit square.
pub trait Drawing: Send + Sync + 'static {
    fn point(&self, u: f64, v: f64) -> DVec3;

    /// See [`Patch::stencil`].
    fn stencil(&self, us: [f64; 3], vs: [f64; 3]) -> [DVec3; 6] {
        STENCIL.map(|[i, j]| self.point(us[i], vs[j]))
    }
}

struct Plain<F>(F);

impl<F: Fn(f64, f64) -> DVec3 + Send + Sync + 'static> Drawing for Plain<F> {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        self.0(u, v)
    }
}

/// As [`surface_of`].
pub fn surface_of_drawing(drawing: impl Drawing, cuts: [&[f64]; 2], axis: Option<Axis>) -> Surface {
    let point = |u: f64, v: f64| drawing.point(u, v);
    // Dense along one direction at a time, so that a bump anywhere along either is seen.
    let few = [0.0, 0.23, 0.61, 1.0];
    let [us, vs] = cuts.map(|cuts| {
        let thinned: Vec<f64> = cuts
            .iter()
            .copied()
            .step_by(cuts.len().div_ceil(48))
            .chain([1.0])
            .collect();
        subdivide(&thinned, |from, to| (5.0 * (to - from)) as usize)
    });
    let along_u = few.iter().flat_map(|&v| us.iter().map(move |&u| (u, v)));
    let along_v = few.iter().flat_map(|&u| vs.iter().map(move |&v| (u, v)));
    let samples: Vec<DVec3> = along_u.chain(along_v).map(|(u, v)| point(u, v)).collect();
    let circle_axis = |points: Vec<DVec3>| {
        common_circle(&points).map(|turn| Axis {
            origin: turn.center,
            direction: turn.u.cross(turn.v).normalize(),
        })
    };
    let line_of_v = || circle_axis(steps(6).iter().map(|&v| point(0.43, 0.93 * v)).collect());
    let line_of_u = || circle_axis(steps(6).iter().map(|&u| point(0.93 * u, 0.43)).collect());
    let simple = (common_plane(&samples).map(|normal| Surface::plane(samples[0], normal)))
        .or_else(|| turned(&samples, axis?))
        .or_else(|| turned(&samples, line_of_v()?))
        .or_else(|| turned(&samples, line_of_u()?));
    let Some(surface) = simple else {
        let divisions = [
            divisions(&|u, v| point(u, v), cuts[0]),
            divisions(&|v, u| point(u, v), cuts[1]),
        ];
        let slack = NEGLIGIBLE * extent(samples);
        let closed = [
            closes(&|u, v| point(u, v), slack),
            closes(&|v, u| point(u, v), slack),
        ];
        return Surface::patch(Drawn {
            drawing,
            closed,
            divisions,
        });
    };
    let (u, v, step) = (0.43, 0.47, SLOPE_STEP);
    let middle = point(u, v);
    surface.facing(
        middle,
        (point(u + step, v) - middle).cross(point(u, v + step) - middle),
    )
}

/// The surface of revolution that holds the points, if they lie on one line or circle once turned
/// into one half-plane.
fn turned(points: &[DVec3], axis: Axis) -> Option<Surface> {
    let meridian: Vec<DVec3> = points
        .iter()
        .map(|&p| DVec3::new(axis.distance(p), axis.height(p), 0.0))
        .collect();
    if collinear(&meridian) {
        let farthest = |from: DVec3| {
            (0..points.len()).max_by(|&a, &b| {
                meridian[a]
                    .distance(from)
                    .total_cmp(&meridian[b].distance(from))
            })
        };
        let first = farthest(meridian[0])?;
        let second = farthest(meridian[first])?;
        return Some(Surface::turned_line(
            axis.origin,
            axis.direction,
            points[first],
            points[second],
        ));
    }
    let tube = common_circle(&meridian)?;
    Some(Surface::torus(
        axis.origin + axis.direction * tube.center.y,
        axis.direction,
        tube.center.x,
        tube.u.length(),
    ))
}

/// Into how many equal parts to cut the first parameter, so that neither its lines nor the normal
/// turn by much more than 20 degrees in one. On a steep helix only the normal turns quickly.
fn divisions(point: &dyn Fn(f64, f64) -> DVec3, cuts: &[f64]) -> usize {
    let rate = |pair: &[f64], across: f64| {
        let line =
            |across: f64| [0.0, 0.5, 1.0].map(|t| point(between(pair[0], pair[1], t), across));
        let ([a, b, c], [d, e, f]) = (line(across), line(across + SLOPE_STEP));
        let normals = [(b - a).cross(d - a + e - b), (c - b).cross(e - b + f - c)];
        2.0 * turn(b - a, c - b).max(turn(normals[0], normals[1])) / (pair[1] - pair[0])
    };
    let pairs = cuts.windows(2).step_by(cuts.len().div_ceil(256));
    let fastest = pairs
        .flat_map(|pair| [0.1, 0.9].map(|across| rate(pair, across)))
        .fold(0.0, f64::max);
    ((fastest / 0.35).ceil() as usize).clamp(4, 4 * cuts.len())
}

/// About the angle between two vectors; none if one of them has no direction.
fn turn(from: DVec3, to: DVec3) -> f64 {
    let ways = from.try_normalize().zip(to.try_normalize());
    ways.map_or(0.0, |(from, to)| from.distance(to))
}

/// Whether a surface that closes along its first parameter meets itself at an angle.
pub fn has_crease(point: &dyn Fn(f64, f64) -> DVec3, slack: f64) -> bool {
    [0.13, 0.58, 0.9].iter().any(|&across| {
        // Not from the very ends, which may have been moved to meet.
        let heading = |t: f64| point(t + NUDGE, across) - point(t, across);
        let (leaving, arriving) = (heading(NUDGE), heading(1.0 - 2.0 * NUDGE));
        // A line of the surface that stands still, as on an axis, has only noise for a direction.
        leaving.length().max(arriving.length()) > SPECK * slack && turn(leaving, arriving) > SMOOTH
    })
}

/// Whether the surface closes smoothly along its first parameter.
fn closes(point: &dyn Fn(f64, f64) -> DVec3, slack: f64) -> bool {
    let meets = |&across: &f64| point(0.0, across).distance(point(1.0, across)) <= slack;
    [0.13, 0.58, 0.9].iter().all(meets) && !has_crease(point, slack)
}

struct Drawn<D> {
    drawing: D,
    closed: [bool; 2],
    divisions: [usize; 2],
}

impl<D: Drawing> Patch for Drawn<D> {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        self.drawing.point(u, v)
    }

    fn stencil(&self, us: [f64; 3], vs: [f64; 3]) -> [DVec3; 6] {
        self.drawing.stencil(us, vs)
    }

    fn closed(&self) -> [bool; 2] {
        self.closed
    }

    fn divisions(&self) -> [usize; 2] {
        self.divisions
    }
}
