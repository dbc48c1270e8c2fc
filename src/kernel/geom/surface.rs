//! The exact surface of a face. Every kind answers one question, the signed distance from a
//! point, and goes on past the edges of its face.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::freeform::{Freeform, Level, Stretched};
use super::tolerance::{CONVERGED, NEGLIGIBLE, NUDGE, ROUNDING, TINY};
use super::{Field, Implicit, Patch, Projector, stretch_of};

/// A surface with an outside. Round forms look away from their axis or centre unless `flipped`.
#[derive(Debug, Clone)]
pub struct Surface {
    pub form: Form,
    pub flipped: bool,
}

/// Directions are unit vectors.
#[derive(Debug, Clone)]
pub enum Form {
    Plane {
        origin: DVec3,
        normal: DVec3,
    },
    Cylinder {
        origin: DVec3,
        axis: DVec3,
        radius: f64,
    },
    /// It widens along `axis`, at `angle` radians to it.
    Cone {
        apex: DVec3,
        axis: DVec3,
        angle: f64,
    },
    Sphere {
        center: DVec3,
        radius: f64,
    },
    /// `major` may be less than `minor`, or negative for an arc whose centre lies across the axis.
    Torus {
        center: DVec3,
        axis: DVec3,
        major: f64,
        minor: f64,
    },
    Freeform(Freeform),
    /// The triangles are all there is, as in a scan.
    Faceted,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum SurfaceKind {
    Plane,
    Cylinder,
    Cone,
    Sphere,
    Torus,
    Freeform,
}

impl SurfaceKind {
    pub const ALL: [Self; 6] = [
        Self::Plane,
        Self::Cylinder,
        Self::Cone,
        Self::Sphere,
        Self::Torus,
        Self::Freeform,
    ];

    pub fn name(self) -> &'static str {
        ["plane", "cylinder", "cone", "sphere", "torus", "freeform"][self as usize]
    }
}

/// How a point lies to a surface: the nearest point of the surface is `p - distance * normal`.
#[derive(Debug, Clone, Copy)]
pub struct Probe {
    pub distance: f64,
    pub normal: DVec3,
}

impl Probe {
    /// For the sphere of `radius` round the start of `offset`.
    #[inline]
    pub fn around(offset: DVec3, radius: f64, fallback: DVec3) -> Self {
        let length = offset.length();
        Self {
            distance: length - radius,
            normal: if length > TINY {
                offset / length
            } else {
                fallback
            },
        }
    }

    /// For the surface that lies `height` farther out.
    #[inline]
    pub fn lifted(self, height: f64) -> Self {
        Self {
            distance: self.distance - height,
            ..self
        }
    }
}

impl From<Form> for Surface {
    fn from(form: Form) -> Self {
        Self {
            form,
            flipped: false,
        }
    }
}

impl Surface {
    pub fn plane(origin: DVec3, normal: DVec3) -> Self {
        Form::Plane {
            origin,
            normal: normal.normalize(),
        }
        .into()
    }

    pub fn cylinder(origin: DVec3, axis: DVec3, radius: f64) -> Self {
        Form::Cylinder {
            origin,
            axis: axis.normalize(),
            radius,
        }
        .into()
    }

    pub fn sphere(center: DVec3, radius: f64) -> Self {
        Form::Sphere { center, radius }.into()
    }

    /// A sphere when `major` is next to nothing.
    pub fn torus(center: DVec3, axis: DVec3, major: f64, minor: f64) -> Self {
        if major.abs() <= NEGLIGIBLE * minor {
            return Self::sphere(center, minor);
        }
        Form::Torus {
            center,
            axis: axis.normalize(),
            major,
            minor,
        }
        .into()
    }

    /// What the line through `a` and `b` sweeps round an axis in its plane: a plane, cylinder or
    /// cone.
    pub fn turned_line(origin: DVec3, axis: DVec3, a: DVec3, b: DVec3) -> Self {
        let axis = axis.normalize();
        let [(ra, za), (rb, zb)] =
            [a, b].map(|p| ((p - origin).cross(axis).length(), (p - origin).dot(axis)));
        let slight = NEGLIGIBLE * a.distance(b);
        if (za - zb).abs() <= slight {
            return Self::plane(a, axis);
        }
        if (ra - rb).abs() <= slight {
            return Self::cylinder(origin, axis, ra);
        }
        let slope = (rb - ra) / (zb - za);
        Form::Cone {
            apex: origin + axis * (za - ra / slope),
            axis: axis * slope.signum(),
            angle: slope.abs().atan(),
        }
        .into()
    }

    pub fn patch(patch: impl Patch + 'static) -> Self {
        Self::field(Projector::extended(patch))
    }

    /// Where a function is zero.
    pub fn implicit(function: impl Implicit + 'static) -> Self {
        Self::field(Level(function))
    }

    pub fn field(field: impl Field + 'static) -> Self {
        Form::Freeform(Freeform::new(Arc::new(field))).into()
    }

    pub fn faceted() -> Self {
        Form::Faceted.into()
    }

    pub fn kind(&self) -> SurfaceKind {
        match self.form {
            Form::Plane { .. } => SurfaceKind::Plane,
            Form::Cylinder { .. } => SurfaceKind::Cylinder,
            Form::Cone { .. } => SurfaceKind::Cone,
            Form::Sphere { .. } => SurfaceKind::Sphere,
            Form::Torus { .. } => SurfaceKind::Torus,
            Form::Freeform(_) | Form::Faceted => SurfaceKind::Freeform,
        }
    }

    /// False for a faceted surface, whose probes say nothing: distance and normal are zero.
    pub fn is_exact(&self) -> bool {
        !matches!(self.form, Form::Faceted)
    }

    /// Whether a face on it can be given new triangles from its outline.
    pub fn can_be_meshed(&self) -> bool {
        match &self.form {
            Form::Freeform(freeform) => freeform.field.has_layout(),
            _ => self.is_exact(),
        }
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.form, Form::Plane { .. })
    }

    /// The outward normal of a plane.
    pub fn flat_normal(&self) -> Option<DVec3> {
        match self.form {
            Form::Plane { normal, .. } => Some(normal * self.sign() + 0.0),
            _ => None,
        }
    }

    /// The radius of a cylinder, a sphere, or the tube of a torus or a fillet.
    pub fn radius(&self) -> Option<f64> {
        match &self.form {
            Form::Cylinder { radius, .. }
            | Form::Sphere { radius, .. }
            | Form::Torus { minor: radius, .. } => Some(*radius),
            Form::Freeform(freeform) => freeform.tube_radius(),
            _ => None,
        }
    }

    pub fn axis(&self) -> Option<DVec3> {
        match self.form {
            Form::Cylinder { axis, .. } | Form::Cone { axis, .. } | Form::Torus { axis, .. } => {
                Some(axis)
            }
            _ => None,
        }
    }

    /// How much of the tolerance a chord at `p` may use. Where the surface bulges both ways, the
    /// two sags add up.
    pub fn sag_share(&self, p: DVec3) -> f64 {
        match self.form {
            Form::Torus {
                center,
                axis,
                major,
                ..
            } if (p - center).cross(axis).length() <= major * (1.0 + NUDGE) => 0.95,
            Form::Sphere { .. } | Form::Torus { .. } | Form::Freeform(_) => 0.5,
            _ => 1.0,
        }
    }

    /// The points where a cone or a torus meets its axis, and those to which a side of a patch
    /// has shrunk. On an offset of a pointed patch, they are its new tips.
    pub fn poles(&self) -> Vec<DVec3> {
        match self.form {
            Form::Cone { apex, .. } => vec![apex],
            Form::Torus {
                center,
                axis,
                major,
                minor,
            } if major.abs() <= minor * (1.0 + NEGLIGIBLE) => [1.0, -1.0]
                .map(|up| center + axis * up * (minor * minor - major * major).max(0.0).sqrt())
                .to_vec(),
            Form::Freeform(ref freeform) => freeform.poles(),
            _ => Vec::new(),
        }
    }

    /// -1 when flipped, else 1.
    #[inline]
    pub fn sign(&self) -> f64 {
        if self.flipped { -1.0 } else { 1.0 }
    }

    pub fn reversed(&self) -> Self {
        Self {
            form: self.form.clone(),
            flipped: !self.flipped,
        }
    }

    /// The same surface, looking along `normal` at `p`.
    pub fn facing(&self, p: DVec3, normal: DVec3) -> Self {
        if self.normal(p).dot(normal) < 0.0 {
            self.reversed()
        } else {
            self.clone()
        }
    }

    #[inline]
    pub fn probe(&self, p: DVec3) -> Probe {
        let outward = |offset: DVec3, axis: DVec3| {
            Probe::around(
                offset - axis * offset.dot(axis),
                0.0,
                axis.any_orthonormal_vector(),
            )
        };
        let probe = match self.form {
            Form::Plane { origin, normal } => Probe {
                distance: (p - origin).dot(normal),
                normal,
            },
            Form::Cylinder {
                origin,
                axis,
                radius,
            } => {
                let out = outward(p - origin, axis);
                Probe {
                    distance: out.distance - radius,
                    normal: out.normal,
                }
            }
            Form::Cone { apex, axis, angle } => {
                let (sin, cos) = angle.sin_cos();
                let normal = outward(p - apex, axis).normal * cos - axis * sin;
                Probe {
                    distance: (p - apex).dot(normal),
                    normal,
                }
            }
            Form::Sphere { center, radius } => Probe::around(p - center, radius, DVec3::Z),
            Form::Torus {
                center,
                axis,
                major,
                minor,
            } => Probe::around(
                p - center - outward(p - center, axis).normal * major,
                minor,
                axis,
            ),
            Form::Freeform(ref freeform) => freeform.probe(p),
            Form::Faceted => Probe {
                distance: 0.0,
                normal: DVec3::ZERO,
            },
        };
        if self.flipped {
            Probe {
                distance: -probe.distance,
                normal: -probe.normal,
            }
        } else {
            probe
        }
    }

    /// Positive outside.
    #[inline]
    pub fn distance(&self, p: DVec3) -> f64 {
        self.probe(p).distance
    }

    /// The outward normal at the point of the surface nearest to `p`.
    #[inline]
    pub fn normal(&self, p: DVec3) -> DVec3 {
        self.probe(p).normal
    }

    #[inline]
    pub fn nearest(&self, p: DVec3) -> DVec3 {
        let probe = self.probe(p);
        p - probe.normal * probe.distance
    }

    /// The nearest point, with no rounding error on a plane that is square to an axis.
    pub fn project_exactly(&self, p: DVec3) -> DVec3 {
        let mut nearest = self.nearest(p);
        if let (Some(axis), Form::Plane { origin, .. }) = (self.level_axis(), &self.form) {
            nearest[axis] = origin[axis];
        }
        nearest
    }

    /// The axis to which a plane is square, if any. Points can lie on such a plane exactly.
    pub fn level_axis(&self) -> Option<usize> {
        let normal = self.flat_normal()?.abs();
        (normal.element_sum() - normal.max_element() < ROUNDING).then(|| normal.max_position())
    }

    /// The surface `distance` farther out, or `None` where that shrinks it away.
    pub fn offset(&self, distance: f64) -> Option<Self> {
        let by = distance * self.sign();
        if self
            .radius()
            .is_some_and(|radius| radius + by <= NEGLIGIBLE * radius)
        {
            return None;
        }
        let mut form = self.form.clone();
        match &mut form {
            Form::Plane { origin, normal } => *origin += *normal * by,
            Form::Cylinder { radius, .. }
            | Form::Sphere { radius, .. }
            | Form::Torus { minor: radius, .. } => *radius += by,
            Form::Cone { apex, axis, angle } => *apex -= *axis * (by / angle.sin()),
            Form::Freeform(freeform) => freeform.offset += by,
            Form::Faceted => return None,
        }
        Some(Self {
            form,
            flipped: self.flipped,
        })
    }

    pub fn moved(&self, motion: &DAffine3) -> Self {
        let (scale, even) = stretch_of(motion);
        let point = |p: DVec3| motion.transform_point3(p);
        let way = |v: DVec3| motion.transform_vector3(v).normalize();
        let form = match self.form {
            Form::Faceted => Form::Faceted,
            Form::Plane { origin, normal } => Form::Plane {
                origin: point(origin),
                normal: (motion.matrix3.inverse().transpose() * normal).normalize(),
            },
            _ if !even => return self.stretched(motion),
            Form::Cylinder {
                origin,
                axis,
                radius,
            } => Form::Cylinder {
                origin: point(origin),
                axis: way(axis),
                radius: radius * scale,
            },
            Form::Cone { apex, axis, angle } => Form::Cone {
                apex: point(apex),
                axis: way(axis),
                angle,
            },
            Form::Sphere { center, radius } => Form::Sphere {
                center: point(center),
                radius: radius * scale,
            },
            Form::Torus {
                center,
                axis,
                major,
                minor,
            } => Form::Torus {
                center: point(center),
                axis: way(axis),
                major: major * scale,
                minor: minor * scale,
            },
            Form::Freeform(ref freeform) => Form::Freeform(freeform.moved(motion, scale)),
        };
        Self {
            form,
            flipped: self.flipped,
        }
    }

    /// For a surface that was scaled unevenly: what it was before, looking the same way; the
    /// motion; and how far outward it has been offset since.
    pub fn unstretched(&self) -> Option<(Self, DAffine3, f64)> {
        let Form::Freeform(freeform) = &self.form else {
            return None;
        };
        let (source, motion) = freeform.field.unstretched()?;
        let (mut source, mut motion) = (source.clone(), freeform.to_world * motion);
        if let Some((first, earlier, 0.0)) = source.unstretched() {
            (source, motion) = (first, motion * earlier);
        }
        source.flipped ^= self.flipped;
        Some((source, motion, freeform.offset * self.sign()))
    }

    /// Cylinders and cones stay what they are while their sections stay round.
    fn stretched(&self, motion: &DAffine3) -> Self {
        if let Form::Cylinder { origin, axis, .. }
        | Form::Cone {
            apex: origin, axis, ..
        } = self.form
        {
            let (x, y) = axis.any_orthonormal_pair();
            let [u, v, w] = [x, y, axis].map(|way| motion.transform_vector3(way));
            let skew =
                u.dot(v).abs() + u.dot(w).abs() + v.dot(w).abs() + (u.dot(u) - v.dot(v)).abs();
            if skew < CONVERGED * u.dot(u) {
                let [a, b] = [1.0, 2.0]
                    .map(|z| motion.transform_point3(self.nearest(origin + x + axis * z)));
                return Self {
                    flipped: self.flipped,
                    ..Self::turned_line(motion.transform_point3(origin), w, a, b)
                };
            }
        }
        Self::field(Stretched::new(self.clone(), *motion))
    }

    /// Whether this is the same set of points as `other`, to within `slack` over a region of
    /// `size` round `near`, a point close to both. Which way they look does not matter.
    pub fn coincides(&self, other: &Self, near: DVec3, size: f64, slack: f64) -> bool {
        let parallel = |a: DVec3, b: DVec3| a.cross(b).length() * size <= slack;
        let close = |a: f64, b: f64| (a - b).abs() <= slack;
        let meet = || other.distance(self.nearest(near)).abs() <= slack;
        match (&self.form, &other.form) {
            (Form::Plane { normal: a, .. }, Form::Plane { normal: b, .. }) => {
                parallel(*a, *b) && meet()
            }
            (
                Form::Cylinder {
                    origin: p,
                    axis: a,
                    radius: r,
                },
                Form::Cylinder {
                    origin: q,
                    axis: b,
                    radius: s,
                },
            ) => {
                close(*r, *s)
                    && parallel(*a, *b)
                    && (*p + *a * (near - *p).dot(*a) - *q).cross(*b).length() <= slack
            }
            (
                Form::Cone {
                    apex: p,
                    axis: a,
                    angle: r,
                },
                Form::Cone {
                    apex: q,
                    axis: b,
                    angle: s,
                },
            ) => {
                a.distance(*b) * size <= slack
                    && close(r * size, s * size)
                    && (p - q).cross(*a).length() <= slack
                    && meet()
            }
            (
                Form::Sphere {
                    center: p,
                    radius: r,
                },
                Form::Sphere {
                    center: q,
                    radius: s,
                },
            ) => close(*r, *s) && p.distance(*q) <= slack,
            (
                Form::Torus {
                    center: p,
                    axis: a,
                    major: m,
                    minor: r,
                },
                Form::Torus {
                    center: q,
                    axis: b,
                    major: n,
                    minor: s,
                },
            ) => close(*r, *s) && close(*m, *n) && p.distance(*q) <= slack && parallel(*a, *b),
            (Form::Freeform(a), Form::Freeform(b)) => a.is_copy_of(b, slack),
            _ => false,
        }
    }
}
