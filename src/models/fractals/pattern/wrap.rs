//! How a flat pattern lies on a face: x runs to the right and y up, as seen from outside the solid.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use crate::kernel::brep::{Brep, FaceId};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE};
use crate::kernel::geom::{Error, Form, Result, Surface, SurfaceKind, arc_step, show_point};
use crate::kernel::sketch::upright_frame;

#[derive(Debug, Clone, Copy)]
pub(super) struct Wrap {
    pub map: Map,
    /// On the axis of a round face; on a plane, where the pattern's origin lies.
    pub origin: DVec3,
    pub up: DVec3,
    /// From the axis toward the pattern's origin; on a plane, its normal.
    pub front: DVec3,
    pub right: DVec3,
    /// -1 on a hollow face, else 1.
    pub side: f64,
    /// For a band on a face that does not go all round, the x at which the pattern is cut off, as
    /// it is a period earlier.
    pub end: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Map {
    Flat,
    /// x goes round the axis, true to length at y = 0, and y follows the meridian. It does not
    /// distort a cylinder.
    Band(Meridian),
    /// A cone cut open at the back and laid flat, which does not distort it.
    Fan(Meridian),
    /// Distances and directions from the pattern's origin are true on a ball of this radius.
    Dome(f64),
}

/// The line whose turning makes a face, as distances from the axis (x) and along it (y).
#[derive(Debug, Clone, Copy)]
pub(super) struct Meridian {
    /// Where the pattern's origin lies.
    start: DVec2,
    /// The unit direction of a straight one; a round one has its centre at the origin.
    straight: Option<DVec2>,
}

/// Each starts nearest to the place `across` from the axis at `height`, or else at that height.
impl Meridian {
    fn of_cylinder(radius: f64, height: f64) -> Self {
        Self {
            start: DVec2::new(radius, height),
            straight: Some(DVec2::Y),
        }
    }

    fn of_cone(along: DVec2, across: Option<f64>, height: f64) -> Self {
        let slant = across.map_or(height / along.y, |x| along.dot(DVec2::new(x, height)));
        Self {
            start: along * slant,
            straight: Some(along),
        }
    }

    fn of_sphere(radius: f64, across: Option<f64>, height: f64) -> Self {
        let across = across.unwrap_or((radius * radius - height * height).max(0.0).sqrt());
        Self {
            start: DVec2::new(across, height).normalize_or(DVec2::X) * radius,
            straight: None,
        }
    }
}

impl Meridian {
    fn point(&self, length: f64, height: f64) -> DVec2 {
        match self.straight {
            Some(along) => self.start + along * length - along.perp() * height,
            None => {
                let radius = self.start.length();
                DVec2::from_angle(length / radius).rotate(self.start) * (1.0 + height / radius)
            }
        }
    }

    fn length_to(&self, point: DVec2) -> f64 {
        match self.straight {
            Some(along) => (point - self.start).dot(along),
            None => (point.to_angle() - self.start.to_angle()) * self.start.length(),
        }
    }

    /// How fast a cone widens, and the length to its apex.
    fn taper(&self) -> (f64, f64) {
        let rate = self.straight.map_or(0.0, |along| along.x);
        (rate, -self.start.x / rate)
    }
}

impl Wrap {
    /// Whether a pattern lies on this surface by a closed form.
    pub fn suits(surface: &Surface) -> bool {
        !matches!(surface.kind(), SurfaceKind::Torus | SurfaceKind::Freeform)
    }

    /// On a face that it [suits](Self::suits). With the pattern's origin nearest to `at`, or else
    /// in the middle of the face: its front, if it goes all round.
    pub fn of(brep: &Brep, face: FaceId, at: Option<DVec3>, as_band: bool) -> Result<Self> {
        let surface = brep.surface(face);
        let middle = brep.measure_face(face).1;
        let (origin, axis) = match surface.form {
            Form::Plane { .. } => {
                return Ok(Self::facing(
                    Map::Flat,
                    surface.nearest(at.unwrap_or(middle)),
                    surface.normal(middle),
                    1.0,
                ));
            }
            Form::Sphere { center, radius } if !as_band => {
                let lean = Some(middle - center).filter(|lean| lean.length() > 0.2 * radius);
                let front = at
                    .map(|at| at - center)
                    .or(lean)
                    .unwrap_or_default()
                    .normalize_or(DVec3::NEG_Y);
                return Ok(Self::facing(
                    Map::Dome(radius),
                    center,
                    front,
                    surface.sign(),
                ));
            }
            Form::Sphere { center, .. } => (center, DVec3::Z),
            Form::Cylinder { origin, axis, .. }
            | Form::Cone {
                apex: origin, axis, ..
            } => (origin, axis),
            _ => unreachable!("only planes, spheres, cylinders and cones are wrapped"),
        };
        Self::about_axis(brep, face, [origin, axis], middle, at, as_band)
    }

    /// A band or a fan on a face that turns about `axis` through `origin`, and has its centre at
    /// `middle`.
    fn about_axis(
        brep: &Brep,
        face: FaceId,
        [origin, axis]: [DVec3; 2],
        middle: DVec3,
        at: Option<DVec3>,
        as_band: bool,
    ) -> Result<Self> {
        let (surface, up) = (brep.surface(face), upward(axis));
        let outward = |p: DVec3| (p - origin).reject_from_normalized(up);
        let radii = brep.points_of(face).map(|p| outward(p).length());
        let widest = radii.fold(0.0, f64::max);
        let lean = Some(outward(middle)).filter(|lean| lean.length() > 0.2 * widest);
        let ways = [
            at.map(outward),
            lean,
            Some(outward(origin - DVec3::Y)),
            Some(outward(origin + DVec3::Z)),
        ];
        let front = ways.into_iter().flatten().find(|way| way.length() > NUDGE);
        let front = front.unwrap_or(DVec3::X).normalize();

        let height = (at.unwrap_or(middle) - origin).dot(up);
        let across = at.map(|at| outward(at).length());
        let meridian = match surface.form {
            Form::Cylinder { radius, .. } => Meridian::of_cylinder(radius, height),
            Form::Cone { angle, .. } => {
                let along = DVec2::new(angle.sin() * axis.dot(up), angle.cos());
                Meridian::of_cone(along, across, height)
            }
            _ => Meridian::of_sphere(surface.radius().unwrap_or(widest), across, height),
        };
        if meridian.start.x <= brep.tolerance() {
            return Err(reaches_axis(origin + up * meridian.start.y));
        }
        let map = match surface.form {
            Form::Cone { .. } if !as_band => Map::Fan(meridian),
            _ => Map::Band(meridian),
        };
        let side = surface.sign();
        let right = up.cross(front) * side;
        Ok(Self {
            map,
            origin,
            up,
            front,
            right,
            side,
            end: None,
        })
    }

    /// For a pattern whose least x is `left`. On a face with a gap it goes round only once, and so
    /// never lies on itself. It ends in the gap, unless the face is a half or more: then it comes
    /// round again as far as its own start.
    pub fn once_round(self, brep: &Brep, face: FaceId, left: f64) -> Self {
        let end = self.period().and_then(|period| {
            let (middle, width) = self.gap(brep, face)?;
            let in_gap = period * middle / TAU;
            Some(if width > PI + NUDGE {
                in_gap
            } else {
                in_gap.max(left + period)
            })
        });
        Self { end, ..self }
    }

    /// The widest stretch of angles that the face leaves out: its middle, from 0 up, and its width.
    fn gap(&self, brep: &Brep, face: FaceId) -> Option<(f64, f64)> {
        let is_off_axis = |p: &DVec3| (p - self.origin).cross(self.up).length() > brep.slack();
        let mut covered = Vec::new();
        for triangle in brep.triangles_of(face) {
            let corners = brep.mesh().corners(triangle);
            let angles: Vec<f64> = corners
                .into_iter()
                .filter(is_off_axis)
                .map(|p| self.angle(p))
                .collect();
            for (&from, &to) in angles.iter().zip(angles.iter().cycle().skip(1)) {
                let turn = (to - from + PI).rem_euclid(TAU) - PI;
                let start = from.min(from + turn).rem_euclid(TAU);
                covered.push([start, start + turn.abs()]);
            }
        }
        covered.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut reached = covered.iter().map(|[_, end]| end - TAU).reduce(f64::max)?;
        let (mut widest, mut middle) = (NUDGE, None);
        for [start, end] in covered {
            if start - reached > widest {
                (widest, middle) = (
                    start - reached,
                    Some(start.midpoint(reached).rem_euclid(TAU)),
                );
            }
            reached = reached.max(end);
        }
        Some((middle?, widest))
    }

    /// The values of x between which the pattern is laid, unless it goes round and round.
    pub fn window(&self) -> Option<[f64; 2]> {
        Some([self.end? - self.period()?, self.end?])
    }

    /// Whether a place in the pattern is laid at all.
    pub fn shows(&self, place: DVec2) -> bool {
        self.window()
            .is_none_or(|[from, to]| (from..=to).contains(&place.x))
    }

    fn facing(map: Map, origin: DVec3, front: DVec3, side: f64) -> Self {
        let axes = upright_frame(origin, front * side).matrix3;
        Self {
            map,
            origin,
            up: axes.y_axis,
            front,
            right: axes.x_axis,
            side,
            end: None,
        }
    }

    /// The point `height` outside the face, over a place in the pattern.
    pub fn lift(&self, place: DVec2, height: f64) -> DVec3 {
        let across = |flat: DVec2| self.right * flat.x + self.up * flat.y;
        let (meridian, angle, length) = match self.map {
            Map::Flat => return self.origin + across(place) + self.front * height,
            Map::Dome(radius) => {
                let (sin, cos) = (place.length() / radius).sin_cos();
                let way = self.front * cos + across(place.normalize_or_zero()) * sin;
                return self.origin + way * (radius + height * self.side);
            }
            Map::Band(meridian) => (meridian, place.x / meridian.start.x, place.y),
            Map::Fan(meridian) => {
                let (rate, apex) = meridian.taper();
                let spoke = DVec2::new((place.y - apex) * rate.signum(), place.x);
                (
                    meridian,
                    spoke.to_angle() / rate.abs(),
                    apex + spoke.length() * rate.signum(),
                )
            }
        };
        let (point, (sin, cos)) = (meridian.point(length, height * self.side), angle.sin_cos());
        self.origin + (self.front * cos + self.right * sin) * point.x + self.up * point.y
    }

    /// The angle of a point round the axis, from the front.
    pub fn angle(&self, p: DVec3) -> f64 {
        (p - self.origin)
            .dot(self.right)
            .atan2((p - self.origin).dot(self.front))
    }

    /// The place in the pattern of a point on the face, whose `angle` is given since it is
    /// ambiguous at the back.
    pub fn flatten(&self, p: DVec3, angle: f64) -> DVec2 {
        let offset = p - self.origin;
        let across = DVec2::new(offset.dot(self.right), offset.dot(self.up));
        let length = |meridian: Meridian| {
            meridian.length_to(DVec2::new(offset.cross(self.up).length(), across.y))
        };
        match self.map {
            Map::Flat => across,
            Map::Dome(radius) => {
                across.normalize_or(DVec2::X)
                    * radius
                    * across.length().atan2(offset.dot(self.front))
            }
            Map::Band(meridian) => DVec2::new(angle * meridian.start.x, length(meridian)),
            Map::Fan(meridian) => {
                let (rate, apex) = meridian.taper();
                let (sin, cos) = (angle * rate).sin_cos();
                DVec2::new(0.0, apex) + DVec2::new(sin, cos) * (length(meridian) - apex)
            }
        }
    }

    /// The length after which a band comes round to its start.
    pub fn period(&self) -> Option<f64> {
        if let Map::Band(meridian) = self.map {
            Some(TAU * meridian.start.x)
        } else {
            None
        }
    }

    /// Where a cone's apex lies in the pattern.
    pub fn apex(&self) -> Option<DVec2> {
        if let Map::Fan(meridian) = self.map {
            Some(DVec2::Y * meridian.taper().1)
        } else {
            None
        }
    }

    /// Whether the face was cut open at the back to lay it flat.
    pub fn has_seam(&self) -> bool {
        matches!(self.map, Map::Band(_) | Map::Fan(_))
    }

    /// The surface `height` outside `face`, which this wrap is for.
    pub fn offset(&self, face: &Surface, height: f64) -> Result<Surface> {
        face.offset(height)
            .ok_or_else(|| too_deep(self.lift(DVec2::ZERO, 0.0)))
    }

    /// How long a chord in the pattern may be for a slab between two `heights` within this
    /// `outline`. It refuses a slab that would reach the axis, where the pattern folds over itself.
    pub fn step(&self, outline: &[DVec2], heights: [f64; 2], tolerance: f64) -> Result<f64> {
        let thickness = (heights[1] - heights[0]).abs();
        // A wall twists as it goes round, and its facets must follow that too.
        let angle = |radius: f64| {
            (arc_step(radius + thickness, tolerance / 2.0) / 1.6).min(6.0 * tolerance / thickness)
        };
        let meridian = match self.map {
            Map::Flat => return Ok(f64::INFINITY),
            Map::Dome(radius)
                if outline
                    .iter()
                    .all(|place| place.length() < 0.98 * PI * radius) =>
            {
                return Ok(radius * angle(radius));
            }
            Map::Dome(radius) => {
                let (place, most) = (show_point(self.origin), (0.98 * PI * radius).floor());
                return Err(Error::impossible(format!(
                    "the pattern reaches the far side of the ball about {place}"
                ))
                .at(self.origin)
                .hint(format!(
                    "keep it within {most} mm of its origin, or wrap it round with `band: true`"
                )));
            }
            Map::Band(meridian) | Map::Fan(meridian) => meridian,
        };
        let (mut nearest, mut farthest) = (f64::INFINITY, 0.0f64);
        for &place in outline {
            let length = self.apex().map_or(place.y, |apex| {
                apex.y - place.distance(apex) * apex.y.signum()
            });
            let is_past_pole =
                meridian.straight.is_none() && length.abs() >= PI * meridian.start.length();
            let radius = meridian.point(length, 0.0).x;
            if radius <= tolerance || is_past_pole {
                return Err(reaches_axis(self.lift(place, 0.0)));
            }
            if heights
                .iter()
                .any(|height| meridian.point(length, height * self.side).x <= tolerance)
            {
                return Err(too_deep(self.lift(place, 0.0)));
            }
            (nearest, farthest) = (nearest.min(radius), farthest.max(radius));
        }
        Ok(match (self.map, meridian.straight) {
            (Map::Fan(_), _) => nearest * angle(nearest),
            (_, Some(_)) => meridian.start.x * angle(farthest),
            (_, None) => meridian.start.x * angle(meridian.start.length()),
        })
    }
}

/// The axis or its opposite, whichever rises in z, or else in y, or else in x.
pub(super) fn upward(axis: DVec3) -> DVec3 {
    let parts = [axis.z, axis.y, axis.x];
    let leading = parts.into_iter().find(|part| part.abs() > NEGLIGIBLE);
    axis * leading.unwrap_or(1.0).signum()
}

fn reaches_axis(place: DVec3) -> Error {
    Error::impossible(format!(
        "the pattern reaches the tip of its face near {}",
        show_point(place)
    ))
    .at(place)
    .hint("make it smaller, or move it away from the tip with `at`")
}

pub(super) fn too_deep(place: DVec3) -> Error {
    Error::impossible(format!(
        "the pattern is deeper than the face's radius near {}",
        show_point(place)
    ))
    .at(place)
    .hint("lessen `depth`")
}
