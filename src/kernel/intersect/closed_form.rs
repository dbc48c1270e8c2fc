//! The lines and conics in which planes cut planes and quadrics, and spheres cut spheres.

use std::f64::consts::TAU;

use glam::DVec3;

use crate::kernel::geom::curve::numeric::{between, direction};
use crate::kernel::geom::curve::{Span, Spline, Turn};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, PARALLEL, ROUNDING};
use crate::kernel::geom::{Bounds, Form};

/// The whole curves that two surfaces share, at least as far as `region` reaches; `None` if there
/// is no closed form.
pub fn carriers(a: &Form, b: &Form, region: &Bounds) -> Option<Vec<Span>> {
    let (middle, size) = (region.center(), region.size().length());
    let slack = NEGLIGIBLE * size;
    let line = |point: DVec3, along: DVec3| {
        let nearest = point + (middle - point).project_onto_normalized(along);
        Span::Line(nearest - along * size / 2.0, nearest + along * size / 2.0)
    };
    Some(match (a, b) {
        (
            &Form::Plane { origin, normal },
            &Form::Plane {
                origin: other,
                normal: across,
            },
        ) => {
            let (along, toward) = (normal.cross(across), across.reject_from_normalized(normal));
            let point = origin + toward * ((other - origin).dot(across) / toward.length_squared());
            Vec::from_iter((along.length() > NEGLIGIBLE).then(|| line(point, along.normalize())))
        }
        (&Form::Plane { origin, normal }, &Form::Sphere { center, radius }) => {
            let height = (origin - center).dot(normal);
            let round = || {
                circle(
                    center + normal * height,
                    normal,
                    (radius * radius - height * height).sqrt(),
                )
            };
            Vec::from_iter((height.abs() < radius - slack).then(round))
        }
        (
            &Form::Sphere { center, radius },
            &Form::Sphere {
                center: other,
                radius: other_radius,
            },
        ) => {
            let normal = (other - center).try_normalize()?;
            let apart = center.distance(other);
            let origin = center
                + normal * (apart * apart + radius * radius - other_radius * other_radius)
                    / (2.0 * apart);
            return carriers(&Form::Plane { origin, normal }, a, region);
        }
        (
            &Form::Plane { origin, normal },
            &Form::Cylinder {
                origin: center,
                axis,
                radius,
            },
        ) => {
            let (height, slope) = ((origin - center).dot(normal), axis.dot(normal));
            if slope.abs() > NEGLIGIBLE {
                let u = normal
                    .cross(axis)
                    .try_normalize()
                    .unwrap_or(axis.any_orthonormal_vector())
                    * radius;
                let onto = |offset: DVec3| offset - axis * (offset.dot(normal) / slope);
                return Some(vec![
                    Turn::flat(
                        center + axis * (height / slope),
                        onto(u),
                        onto(axis.cross(u)),
                        TAU,
                    )
                    .into(),
                ]);
            }
            let (foot, half) = (
                center + normal * height,
                normal.cross(axis) * (radius * radius - height * height).sqrt(),
            );
            match height.abs() - radius {
                gap if gap < -slack => vec![line(foot - half, axis), line(foot + half, axis)],
                gap => Vec::from_iter((gap <= slack).then(|| line(foot, axis))),
            }
        }
        (&Form::Plane { origin, normal }, &Form::Cone { apex, axis, angle }) => {
            let reach = region
                .corners()
                .map(|corner| (corner - apex).dot(axis))
                .into_iter()
                .fold(slack, f64::max);
            cone_section(
                apex,
                axis,
                angle.tan(),
                (normal, (origin - apex).dot(normal)),
                reach,
            )
        }
        (Form::Sphere { .. } | Form::Cylinder { .. } | Form::Cone { .. }, Form::Plane { .. }) => {
            return carriers(b, a, region);
        }
        _ => return None,
    })
}

fn circle(center: DVec3, normal: DVec3, radius: f64) -> Span {
    let frame = crate::kernel::sketch::upright_frame(center, normal);
    Turn::flat(center, frame.x_axis * radius, frame.y_axis * radius, TAU).into()
}

/// What the plane at `offset` from the apex cuts from a cone, up to the height `reach`.
///
/// Seen from the apex the cut is the cone's unit circle, so it is that circle's rational arcs with
/// other weights.
fn cone_section(
    apex: DVec3,
    axis: DVec3,
    slope: f64,
    (normal, offset): (DVec3, f64),
    reach: f64,
) -> Vec<Span> {
    let (normal, offset) = (normal * offset.signum(), offset.abs());
    let (level, tilt) = (normal.dot(axis), normal.reject_from_normalized(axis));
    if tilt.length() < ROUNDING {
        let height = offset / level;
        return Vec::from_iter(
            (height > NEGLIGIBLE * reach)
                .then(|| circle(apex + axis * height, axis, height * slope)),
        );
    }
    let (x, y) = (tilt.normalize(), axis.cross(tilt.normalize()));
    let ray = |angle: f64, spread: f64| {
        axis + (x * direction(angle).x + y * direction(angle).y) * (slope * spread)
    };
    // The rays within this angle of `x` meet the plane below `reach`.
    let cos = (offset / reach - level) / (tilt.length() * slope);
    let half = cos.clamp(-1.0, 1.0).acos();
    if offset <= NEGLIGIBLE * reach {
        let sides: &[f64] = match cos.abs() - 1.0 {
            over if over < -NEGLIGIBLE => &[-half, half],
            over if over <= NEGLIGIBLE => &[if cos < 0.0 { TAU / 2.0 } else { 0.0 }],
            _ => &[],
        };
        return sides
            .iter()
            .map(|&angle| Span::Line(apex, apex + ray(angle, 1.0) * reach))
            .collect();
    }
    let piece = |i: u32| {
        let control = |share: f64, weight: f64| {
            let ray = ray(
                between(-half, half, (f64::from(i) + share) / 8.0),
                1.0 / weight,
            ) * weight;
            (apex * ray.dot(normal) + ray * offset).extend(ray.dot(normal))
        };
        smallvec::smallvec![
            control(0.0, 1.0),
            control(0.5, (half / 8.0).cos()),
            control(1.0, 1.0),
        ]
    };
    Vec::from_iter((half > PARALLEL).then(|| Spline::uniform((0..8).map(piece).collect()).into()))
}
