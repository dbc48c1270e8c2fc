//! How a section's frame moves along one smooth leg: straight on, round an axis, or along a curve
//! without rolling.

use glam::{DAffine3, DMat3, DVec3};

use super::recognise::Axis;
use crate::kernel::geom::curve::Span;
use crate::kernel::geom::curve::numeric::{direction, gauss, locate, subdivide};

/// A rigid motion of a frame over a parameter from 0 to 1, which goes on beyond both.
pub enum Travel {
    Straight {
        start: DAffine3,
        step: DVec3,
    },
    /// It turns by `angle` radians about the axis, and slides by `rise` along it.
    Screw {
        start: DAffine3,
        axis: Axis,
        angle: f64,
        rise: f64,
    },
    Along(Stations),
}

/// Frames on a curve, so close together that the least turn from one of them gives any other.
pub struct Stations {
    pub span: Span,
    parameters: Vec<f64>,
    frames: Vec<DMat3>,
    /// From the start, along the curve.
    distances: Vec<f64>,
}

/// The frame turned by the least rotation that takes its Z axis to the unit vector `normal`.
pub fn turned_to(frame: DMat3, normal: DVec3) -> DMat3 {
    let x = frame.x_axis
        - (frame.z_axis + normal) * (frame.x_axis.dot(normal) / (1.0 + frame.z_axis.dot(normal)));
    let x = x.reject_from_normalized(normal).normalize_or(frame.x_axis);
    DMat3::from_cols(x, normal.cross(x), normal)
}

impl Travel {
    /// The travel along a span, from a frame that is square to the span at its start.
    pub fn along(span: &Span, axes: DMat3) -> Self {
        let start = DAffine3::from_mat3_translation(axes, span.point(0.0));
        match span {
            Span::Line(from, to) => Self::Straight {
                start,
                step: to - from,
            },
            Span::Turn(turn) if turn.radius().is_some() => {
                let direction = turn.u.cross(turn.v).normalize() * turn.sweep.signum();
                let rise = turn.rise.dot(direction) * turn.sweep;
                Self::Screw {
                    start,
                    axis: Axis {
                        origin: turn.center,
                        direction,
                    },
                    angle: turn.sweep.abs(),
                    rise,
                }
            }
            _ => Self::Along(Stations::new(span, axes)),
        }
    }

    #[inline]
    pub fn frame(&self, v: f64) -> DAffine3 {
        match self {
            Self::Straight { start, step } => DAffine3 {
                translation: start.translation + step * v,
                ..*start
            },
            Self::Screw {
                start,
                axis,
                angle,
                rise,
            } => {
                let at = direction(angle * v);
                let turned = |way: DVec3| axis.turned(way, at);
                let origin = axis.origin
                    + axis.turned(start.translation - axis.origin, at)
                    + axis.direction * (rise * v);
                DAffine3::from_cols(
                    turned(start.x_axis),
                    turned(start.y_axis),
                    turned(start.z_axis),
                    origin,
                )
            }
            Self::Along(stations) => {
                let (point, velocity) = stations.span.point_and_velocity(v);
                let tangent = if v == 0.0 || v == 1.0 {
                    stations.span.tangent(v)
                } else {
                    velocity.normalize_or_zero()
                };
                DAffine3::from_mat3_translation(
                    turned_to(stations.frames[locate(&stations.parameters, v).0], tangent),
                    point,
                )
            }
        }
    }

    /// Where the frame at `v` puts a point. It is the faces' inner loop, so a screw turns only that
    /// point.
    pub fn carry(&self, point: DVec3, v: f64) -> DVec3 {
        let Self::Screw {
            start,
            axis,
            angle,
            rise,
        } = self
        else {
            return self.frame(v).transform_point3(point);
        };
        let arm = start.transform_point3(point) - axis.origin;
        axis.origin + axis.turned(arm, direction(angle * v)) + axis.direction * (rise * v)
    }

    /// The share of the leg's length that lies before `v`.
    pub fn share(&self, v: f64) -> f64 {
        let Self::Along(Stations {
            span,
            parameters,
            distances,
            ..
        }) = self
        else {
            return v;
        };
        let index = locate(parameters, v).0;
        (distances[index] + gauss(&|t| span.velocity(t).length(), parameters[index], v))
            / distances[distances.len() - 1]
    }
}

impl Stations {
    fn new(span: &Span, start: DMat3) -> Self {
        let turn = |from: f64, to: f64| span.tangent(from).distance(span.tangent(to));
        let parameters = subdivide(&span.samples(), |from, to| {
            (turn(from, to) / 0.02).ceil() as usize
        });
        let (mut frames, mut distances) = (vec![start], vec![0.0]);
        for (i, pair) in parameters.windows(2).enumerate() {
            frames.push(turned_to(frames[i], span.tangent(pair[1])));
            distances.push(distances[i] + gauss(&|t| span.velocity(t).length(), pair[0], pair[1]));
        }
        Self {
            span: span.clone(),
            parameters,
            frames,
            distances,
        }
    }
}
