//! Flat maps of surfaces, in which faces are triangulated.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::freeform::{Freeform, SEED_CLEARANCE, grid};
use super::tolerance::{ACCURACY, NEGLIGIBLE};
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
    Custom(Box<dyn Layout + 'a>),
}

impl<'a> Chart<'a> {
    /// The face lies left of the segments of its `border`, seen from outside. A segment of no
    /// length marks a pole of the surface that the face takes in.
    pub fn of(surface: &'a Surface, border: &[[DVec3; 2]], tolerance: f64) -> Option<Self> {
        Some(match surface.form {
            Form::Plane { origin, normal } => Self::about_axis(Map::Flat, origin, normal),
            Form::Cylinder {
                origin,
                axis,
                radius,
            } => Self::about_axis(Map::Unrolled { radius, slope: 0.0 }, origin, axis)
                .unrolled(arc_step(radius, tolerance)),
            Form::Cone { apex, axis, angle } => {
                let ([least, most], slope) = (radii(border, apex, axis), angle.tan());
                if least < ACCURACY * most {
                    Self::about_axis(Map::Tip { slope }, apex, axis)
                } else {
                    Self::about_axis(Map::Unrolled { radius: 0.0, slope }, apex, axis)
                        .unrolled(arc_step(most, tolerance))
                }
            }
            Form::Sphere { center, radius } => {
                let ways: Vec<_> = carried(border, &DAffine3::IDENTITY, surface.flipped)
                    .iter()
                    .map(|ends| ends.map(|p| (p - center).normalize_or_zero()))
                    .collect();
                Self {
                    step: DVec2::splat(arc_step(radius, tolerance / 2.0) / 2.0),
                    ..Self::about_axis(Map::Stereographic { radius }, center, -way_outside(&ways)?)
                }
            }
            Form::Torus {
                center,
                axis,
                major,
                minor,
            } => {
                let shares = border.iter().map(|ends| surface.sag_share(ends[0]));
                let sag = tolerance * shares.fold(1.0, f64::min);
                Self::of_torus(center, axis, [major, minor], border, sag)
            }
            Form::Freeform(ref freeform) => {
                let local = carried(border, &freeform.to_local, surface.flipped);
                Self::of_freeform(freeform, &local, tolerance)?
            }
            Form::Faceted => return None,
        })
    }

    /// A map in which a smooth rectangle covers the face. It may tear a pole into a side.
    pub fn rectangular(
        surface: &'a Surface,
        border: &[[DVec3; 2]],
        tolerance: f64,
    ) -> Option<Self> {
        match surface.form {
            Form::Cone { apex, axis, angle } => {
                let map = Map::Unrolled {
                    radius: 0.0,
                    slope: angle.tan(),
                };
                Some(Self::about_axis(map, apex, axis).unrolled(f64::INFINITY))
            }
            Form::Freeform(_) if !surface.poles().is_empty() => Self::of(surface, &[], tolerance),
            _ => Self::of(surface, border, tolerance),
        }
    }

    /// A map that does not repeat and needs no points inside a face.
    fn about_axis(map: Map<'a>, origin: DVec3, axis: DVec3) -> Self {
        let (x, y) = axis.any_orthonormal_pair();
        let to_world = DAffine3::from_cols(x, y, axis, origin);
        Self {
            map,
            to_world,
            to_local: to_world.inverse(),
            period: DVec2::INFINITY,
            step: DVec2::INFINITY,
        }
    }

    /// The same with a first coordinate that goes round the axis in steps of `angle`.
    fn unrolled(self, angle: f64) -> Self {
        Self {
            period: self.period.with_x(TAU),
            step: self.step.with_x(angle),
            ..self
        }
    }

    fn of_torus(
        center: DVec3,
        axis: DVec3,
        [major, minor]: [f64; 2],
        border: &[[DVec3; 2]],
        sag: f64,
    ) -> Self {
        let ([least, most], across) = (radii(border, center, axis), arc_step(minor, sag));
        let meets_axis = major.abs() <= minor * (1.0 + NEGLIGIBLE);
        if !meets_axis || least >= ACCURACY * minor {
            return Self {
                period: DVec2::splat(TAU),
                step: DVec2::new(TAU / arc_segments(most.max(major), sag) as f64, across),
                ..Self::about_axis(Map::Ring { major, minor }, center, axis)
            };
        }
        // The pole on the border tells the side, unless both poles are one: then the border does.
        let has_two_poles = major.abs() < minor * (1.0 - NEGLIGIBLE);
        let mut arms = border.iter().map(|ends| ends[0] - center);
        let lean = if has_two_poles {
            arms.find(|arm| arm.cross(axis).length() <= least)
                .unwrap_or(axis)
        } else {
            arms.sum()
        };
        let map = Map::Dimple {
            major,
            minor,
            start: (-major / minor).clamp(-1.0, 1.0).acos(),
            up: lean.dot(axis).signum(),
        };
        Self {
            step: DVec2::splat(across),
            ..Self::about_axis(map, center, axis)
        }
    }

    fn of_freeform(freeform: &'a Freeform, local: &[[DVec3; 2]], tolerance: f64) -> Option<Self> {
        let (tolerance, offset) = (tolerance / freeform.scale, freeform.offset / freeform.scale);
        let layout = freeform.field.offset_layout(local, tolerance, offset)?;
        Some(Self {
            period: layout.period(),
            step: layout.step(),
            map: Map::Custom(layout),
            to_world: freeform.to_world,
            to_local: freeform.to_local,
        })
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
            map: Map::Custom(Box::new(inner)),
            to_world: motion,
            to_local,
            period,
            step,
        })
    }
}

/// The least and the greatest distance of a border's corners from an axis.
fn radii(border: &[[DVec3; 2]], origin: DVec3, axis: DVec3) -> [f64; 2] {
    let distances = border
        .iter()
        .map(|ends| (ends[0] - origin).cross(axis).length());
    distances.fold([f64::INFINITY, 0.0], |[least, most], r| {
        [least.min(r), most.max(r)]
    })
}

/// A border after a motion, with its face still on the left, also when the surface is `flipped` on
/// the way.
fn carried(border: &[[DVec3; 2]], motion: &DAffine3, flipped: bool) -> Vec<[DVec3; 2]> {
    let reverses = flipped != (motion.matrix3.determinant() < 0.0);
    border
        .iter()
        .map(|&[a, b]| if reverses { [b, a] } else { [a, b] }.map(|p| motion.transform_point3(p)))
        .collect()
}

/// Whether a point of the unit sphere is outside the face that lies left of `border`.
pub(super) fn is_outside(border: &[[DVec3; 2]], way: DVec3) -> bool {
    // Seen from a point outside it, the face is the bounded side of its outline.
    let flat = |p: DVec3| p.reject_from_normalized(way) / (1.0 - p.dot(way));
    let areas = border.iter().map(|&[a, b]| flat(a).cross(flat(b)).dot(way));
    areas.sum::<f64>() < 0.0
}

/// A point of the unit sphere that is outside the face left of `border`, and well away from it.
pub(super) fn way_outside(border: &[[DVec3; 2]]) -> Option<DVec3> {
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
    if closeness(&-middle) < 0.5 && is_outside(border, -middle) {
        return Some(-middle);
    }
    // Turning by the golden angle spreads points evenly over the sphere.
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
                .map(|steps| (a.midpoint(b) + (b - a).cross(a) * steps).normalize())
        });
    let mut ways: Vec<_> = spiral
        .chain(beside)
        .chain([middle])
        .map(|way| (closeness(&way), way))
        .collect();
    ways.sort_by(|a, b| a.0.total_cmp(&b.0));
    ways.into_iter()
        .map(|(_, way)| way)
        .find(|&way| is_outside(border, way))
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
                let is_past_half_turn = angle < NEGLIGIBLE - TAU / 2.0;
                let angle = if is_past_half_turn {
                    angle + TAU
                } else {
                    angle
                };
                flat.normalize_or_zero() * (start - angle)
            }
            Map::Custom(ref layout) => layout.flatten(p),
        }
    }

    fn lift(&self, uv: DVec2) -> DVec3 {
        let ring = |way: DVec2, angle: f64, major: f64, minor: f64| {
            (way * (major + minor * angle.cos())).extend(minor * angle.sin())
        };
        self.to_world.transform_point3(match self.map {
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
            Map::Custom(ref layout) => layout.lift(uv),
        })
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
            Map::Tip { .. } => vec![(DVec2::ZERO, ACCURACY * reach)],
            Map::Stereographic { .. } => rings(reach.atan())
                .flat_map(|half| {
                    ring(
                        half.tan(),
                        TAU * (2.0 * half).sin() / (2.0 * step),
                        SEED_CLEARANCE / half.cos().powi(2),
                    )
                })
                .collect(),
            Map::Dimple { .. } => rings(reach)
                .flat_map(|arc| ring(arc, TAU * arc / step, SEED_CLEARANCE))
                .collect(),
            Map::Custom(ref layout) => return layout.interior(lo, hi),
            _ => return grid(lo, hi, self.step, self.period),
        };
        seeds.retain(|(uv, _)| uv.cmpgt(lo).all() && uv.cmplt(hi).all());
        seeds
    }
}
