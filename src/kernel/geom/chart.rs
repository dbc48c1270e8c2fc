//! Flat maps of surfaces, in which faces are triangulated.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::freeform::grid;
use super::{Form, Layout, Surface, arc_segments, arc_step, circle_point, stretch_of};

/// A map of one surface that is regular over one face. Its handedness is not promised.
pub struct Chart<'a> {
    map: Map<'a>,
    to_world: DAffine3,
    to_local: DAffine3,
    period: DVec2,
    step: DVec2,
}

/// Each in a frame whose Z is the surface's axis.
enum Map<'a> {
    Flat,
    /// The angle and the height, of a cylinder or of a cone away from its apex.
    Unrolled {
        radius: f64,
        slope: f64,
    },
    /// A cone seen along its axis, which keeps the apex a point.
    Tip {
        slope: f64,
    },
    /// A ball seen from its south pole.
    Stereographic {
        radius: f64,
    },
    Ring {
        major: f64,
        minor: f64,
    },
    /// A torus near a point where it meets its axis, on the side that `up` tells.
    Dimple {
        major: f64,
        minor: f64,
        start: f64,
        up: f64,
    },
    Custom(Box<dyn Layout + 'a>, Option<(&'a Surface, f64)>),
}

impl<'a> Chart<'a> {
    /// The face lies left of the segments of its `border`, seen from outside. A segment of no length marks a pole
    /// of the surface that the face takes in.
    pub fn of(surface: &'a Surface, border: &[[DVec3; 2]], tolerance: f64) -> Option<Self> {
        let (never, points) = (
            f64::INFINITY,
            border.iter().map(|segment| segment[0]).collect::<Vec<_>>(),
        );
        let framed = |map: Map<'a>, origin: DVec3, axis: DVec3, period: DVec2, step: DVec2| {
            let (x, y) = axis.any_orthonormal_pair();
            let to_world = DAffine3::from_cols(x, y, axis, origin);
            Some(Self {
                map,
                to_world,
                to_local: to_world.inverse(),
                period,
                step,
            })
        };
        let reach = |origin: DVec3, axis: DVec3| {
            let radii = points.iter().map(|&p| (p - origin).cross(axis).length());
            radii.fold((f64::INFINITY, 0.0f64), |(least, most), r| {
                (least.min(r), most.max(r))
            })
        };
        let around = DVec2::new(TAU, never);
        match surface.form {
            Form::Plane { origin, normal } => {
                framed(Map::Flat, origin, normal, DVec2::INFINITY, DVec2::INFINITY)
            }
            Form::Cylinder {
                origin,
                axis,
                radius,
            } => framed(
                Map::Unrolled { radius, slope: 0.0 },
                origin,
                axis,
                around,
                DVec2::new(arc_step(radius, tolerance), never),
            ),
            Form::Cone { apex, axis, angle } => match reach(apex, axis) {
                (least, most) if least < 1e-4 * most => framed(
                    Map::Tip { slope: angle.tan() },
                    apex,
                    axis,
                    DVec2::INFINITY,
                    DVec2::INFINITY,
                ),
                (_, most) => {
                    let step = DVec2::new(arc_step(most, tolerance), never);
                    framed(
                        Map::Unrolled {
                            radius: 0.0,
                            slope: angle.tan(),
                        },
                        apex,
                        axis,
                        around,
                        step,
                    )
                }
            },
            Form::Sphere { center, radius } => {
                let ways: Vec<_> = border
                    .iter()
                    .map(|ends| ends.map(|p| (p - center).normalize_or_zero()))
                    .collect();
                let step = DVec2::splat(arc_step(radius, tolerance / 2.0) / 2.0);
                framed(
                    Map::Stereographic { radius },
                    center,
                    -way_outside(&ways, surface.sign())?,
                    DVec2::INFINITY,
                    step,
                )
            }
            Form::Torus {
                center,
                axis,
                major,
                minor,
            } => {
                let (least, most) = reach(center, axis);
                let sag = tolerance
                    * points
                        .iter()
                        .map(|&p| surface.sag_share(p))
                        .fold(1.0, f64::min);
                let across = arc_step(minor, sag);
                if major.abs() <= minor * (1.0 + 1e-9) && least < 1e-4 * minor {
                    let pole = points.iter().min_by(|a, b| {
                        (**a - center)
                            .cross(axis)
                            .length()
                            .total_cmp(&(**b - center).cross(axis).length())
                    })?;
                    let lean = if major.abs() < minor * (1.0 - 1e-9) {
                        *pole
                    } else {
                        points.iter().sum::<DVec3>() / points.len() as f64
                    };
                    let map = Map::Dimple {
                        major,
                        minor,
                        start: (-major / minor).clamp(-1.0, 1.0).acos(),
                        up: (lean - center).dot(axis).signum(),
                    };
                    return framed(map, center, axis, DVec2::INFINITY, DVec2::splat(across));
                }
                let step = DVec2::new(TAU / arc_segments(most.max(major), sag) as f64, across);
                framed(
                    Map::Ring { major, minor },
                    center,
                    axis,
                    DVec2::splat(TAU),
                    step,
                )
            }
            Form::Freeform(ref freeform) => {
                let local = carried(border, &freeform.to_local, surface.flipped);
                let layout = freeform.field.layout(&local, tolerance / freeform.scale)?;
                let (period, step) = (layout.period(), layout.step());
                let map = Map::Custom(
                    layout,
                    (freeform.offset != 0.0).then_some((surface, freeform.offset)),
                );
                Some(Self {
                    map,
                    to_world: freeform.to_world,
                    to_local: freeform.to_local,
                    period,
                    step,
                })
            }
            Form::Faceted => None,
        }
    }

    /// The map of `surface` carried along by a motion; `border` is given after it.
    pub(super) fn of_moved(
        surface: &'a Surface,
        motion: DAffine3,
        border: &[[DVec3; 2]],
        tolerance: f64,
    ) -> Option<Self> {
        let to_local = motion.inverse();
        let local: Vec<_> = carried(border, &to_local, false)
            .iter()
            .map(|ends| ends.map(|p| surface.nearest(p)))
            .collect();
        let inner = Self::of(surface, &local, tolerance / stretch_of(&motion).0)?;
        let (period, step) = (inner.period, inner.step);
        Some(Self {
            map: Map::Custom(Box::new(inner), None),
            to_world: motion,
            to_local,
            period,
            step,
        })
    }
}

/// A border after a motion, with its face still on the left, also when the surface is `flipped` on the way.
fn carried(border: &[[DVec3; 2]], motion: &DAffine3, flipped: bool) -> Vec<[DVec3; 2]> {
    let reverses = flipped != (motion.matrix3.determinant() < 0.0);
    border
        .iter()
        .map(|&[a, b]| if reverses { [b, a] } else { [a, b] }.map(|p| motion.transform_point3(p)))
        .collect()
}

/// A point of the unit sphere that is outside the face within `border`, and well away from it.
fn way_outside(border: &[[DVec3; 2]], sign: f64) -> Option<DVec3> {
    // Seen from a point outside it, the face is the bounded side of its outline.
    let is_outside = |way: &DVec3| {
        let flat = |p: DVec3| p.reject_from_normalized(*way) / (1.0 - p.dot(*way));
        border
            .iter()
            .map(|&[a, b]| flat(a).cross(flat(b)).dot(*way))
            .sum::<f64>()
            * sign
            < 0.0
    };
    let closeness = |way: &DVec3| {
        border
            .iter()
            .map(|ends| ends[0].dot(*way))
            .fold(-1.0, f64::max)
    };
    let middle = border
        .iter()
        .map(|ends| ends[0])
        .sum::<DVec3>()
        .normalize_or(DVec3::Z);
    if closeness(&-middle) < 0.5 && is_outside(&-middle) {
        return Some(-middle);
    }
    let spiral = (0..100).map(|i| {
        let z = 1.0 - (2.0 * f64::from(i) + 1.0) / 100.0;
        (DVec2::from_angle(2.399_963 * f64::from(i)) * (1.0 - z * z).sqrt()).extend(z)
    });
    // A small hole is found by stepping off the border.
    let beside = border
        .iter()
        .step_by(border.len() / 8 + 1)
        .flat_map(|&[a, b]| {
            [0.3, 1.0, 3.0, 10.0]
                .map(|steps| (a.midpoint(b) + (b - a).cross(a) * (sign * steps)).normalize())
        });
    let mut ways: Vec<_> = spiral
        .chain(beside)
        .chain([middle])
        .map(|way| (closeness(&way), way))
        .collect();
    ways.sort_by(|a, b| a.0.total_cmp(&b.0));
    ways.into_iter().map(|(_, way)| way).find(is_outside)
}

impl Layout for Chart<'_> {
    fn flatten(&self, p: DVec3) -> DVec2 {
        let p = self.to_local.transform_point3(p);
        let flat = p.truncate();
        match self.map {
            Map::Flat | Map::Tip { .. } => flat,
            Map::Unrolled { .. } => DVec2::new(flat.to_angle(), p.z),
            Map::Stereographic { .. } => flat / (p.length() + p.z),
            Map::Ring { major, .. } => {
                DVec2::new(flat.to_angle(), p.z.atan2(flat.length() - major))
            }
            Map::Dimple {
                major, start, up, ..
            } => {
                let angle = (p.z * up).atan2(flat.length() - major);
                flat.normalize_or_zero()
                    * (start
                        - if angle < 1e-9 - TAU / 2.0 {
                            angle + TAU
                        } else {
                            angle
                        })
            }
            Map::Custom(ref layout, _) => layout.flatten(p),
        }
    }

    fn lift(&self, uv: DVec2) -> DVec3 {
        let ring = |way: DVec2, angle: f64, major: f64, minor: f64| {
            (way * (major + minor * angle.cos())).extend(minor * angle.sin())
        };
        let p = self.to_world.transform_point3(match self.map {
            Map::Flat => uv.extend(0.0),
            Map::Tip { slope } => uv.extend(uv.length() / slope),
            Map::Unrolled { radius, slope } => {
                (DVec2::from_angle(uv.x) * (radius + slope * uv.y)).extend(uv.y)
            }
            Map::Stereographic { radius } => {
                (2.0 * uv).extend(1.0 - uv.length_squared())
                    * (radius / (1.0 + uv.length_squared()))
            }
            Map::Ring { major, minor } => ring(DVec2::from_angle(uv.x), uv.y, major, minor),
            Map::Dimple {
                major,
                minor,
                start,
                up,
            } => {
                ring(uv.normalize_or(DVec2::X), start - uv.length(), major, minor)
                    * DVec3::new(1.0, 1.0, up)
            }
            Map::Custom(ref layout, _) => layout.lift(uv),
        });
        match self.map {
            Map::Custom(_, Some((surface, offset))) => {
                p + surface.normal(p) * (offset * surface.sign())
            }
            _ => p,
        }
    }

    fn period(&self) -> DVec2 {
        self.period
    }

    fn step(&self) -> DVec2 {
        self.step
    }

    fn interior(&self, lo: DVec2, hi: DVec2) -> Vec<(DVec2, f64)> {
        let (step, reach) = (self.step.x, lo.abs().max(hi.abs()).length());
        let ring = |radius: f64, count: f64, clearance: f64| {
            let count = count.ceil().max(1.0) as usize;
            (0..count).map(move |i| (circle_point(i, count) * radius, clearance))
        };
        let rings =
            |widest: f64| (0..(widest / step).ceil() as usize).map(move |i| i as f64 * step);
        let mut seeds = match self.map {
            Map::Tip { .. } => vec![(DVec2::ZERO, 1e-4 * reach)],
            Map::Stereographic { .. } => rings(reach.atan())
                .flat_map(|half| {
                    ring(
                        half.tan(),
                        TAU * (2.0 * half).sin() / (2.0 * step),
                        0.35 / half.cos().powi(2),
                    )
                })
                .collect(),
            Map::Dimple { .. } => rings(reach)
                .flat_map(|arc| ring(arc, TAU * arc / step, 0.35))
                .collect(),
            Map::Custom(ref layout, _) => return layout.interior(lo, hi),
            _ => return grid(lo, hi, self.step, self.period),
        };
        seeds.retain(|(uv, _)| uv.cmpgt(lo).all() && uv.cmplt(hi).all());
        seeds
    }
}
