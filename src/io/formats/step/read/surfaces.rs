//! Surfaces, each looking the way that the standard gives it.
//!
//! Some are not fully known without their face: an extrusion has no ends, a cone has two halves,
//! and a torus that passes through its axis has two sheets. So each is read with points of the
//! face's border.

use std::f64::consts::FRAC_PI_2;

use glam::{DAffine3, DVec3};

use super::curves::Curve;
use super::entity::{Chain, Entity};
use super::space::Space;
use super::splines;
use crate::io::formats::Result;
use crate::kernel::geom::curve::{Span, Spline};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE, PARALLEL};
use crate::kernel::geom::{Bounds, Form, NurbsSurface, Surface};

/// An endless surface is made to reach this share of its face's size beyond the face.
const MARGIN: f64 = 0.1;

pub struct SurfaceReader<'a> {
    pub space: &'a Space,
    pub border: &'a [DVec3],
    /// How far apart things may lie that are meant to meet.
    pub gap: f64,
}

impl SurfaceReader<'_> {
    pub fn read(&self, entity: &Entity, chain: Chain) -> Result<Surface> {
        let (chain, fields, space) = (chain.enter(entity)?, entity.fields(), self.space);
        let frame = || space.placement(fields.at(0));
        let length = |position: usize| space.length(entity, fields.at(position));
        let size = |position: usize| space.size(entity, fields.at(position));
        let basis = || self.read(&fields.at(0).entity()?, chain);
        let profile = || Curve::read(fields.at(0), space, chain);
        let no_area = || entity.error("has no area");
        Ok(match entity.kind() {
            "PLANE" => frame().map(|it| Surface::plane(it.translation, it.z_axis))?,
            "CYLINDRICAL_SURFACE" => self.cone(&frame()?, size(1)?, 0.0).ok_or_else(no_area)?,
            "CONICAL_SURFACE" => {
                let angle = fields.at(2).number()? * space.angle;
                if angle.abs() > FRAC_PI_2 + NUDGE {
                    return Err(entity.error("has an angle of more than 90 degrees"));
                }
                self.cone(&frame()?, length(1)?, angle)
                    .ok_or_else(no_area)?
            }
            "SPHERICAL_SURFACE" => Surface::sphere(frame()?.translation, size(1)?),
            "TOROIDAL_SURFACE" => self.torus(&frame()?, length(1)?, size(2)?),
            "DEGENERATE_TOROIDAL_SURFACE" => {
                let side = if fields.at(3).boolean()? { 1.0 } else { -1.0 };
                self.torus(&frame()?, side * length(1)?.abs(), size(2)?)
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let way = space.vector(fields.at(1))?.try_normalize();
                let profile = profile()?;
                way.and_then(|way| self.extrusion(&profile, way))
                    .ok_or_else(no_area)?
            }
            "SURFACE_OF_REVOLUTION" => {
                let axis = space.placement(fields.at(1))?;
                self.revolution(&profile()?, &axis).ok_or_else(no_area)?
            }
            "OFFSET_SURFACE" => basis()?.offset(length(1)?).ok_or_else(no_area)?,
            "CURVE_BOUNDED_SURFACE" => basis()?,
            "RECTANGULAR_TRIMMED_SURFACE"
                if fields.at(5).boolean()? == fields.at(6).boolean()? =>
            {
                basis()?
            }
            "RECTANGULAR_TRIMMED_SURFACE" => basis()?.reversed(),
            _ => match splines::surface(entity, space)? {
                Some(spline) => spline.into_surface(self.gap),
                None => return Err(entity.is_not("a surface")),
            },
        })
    }

    fn region(&self) -> Bounds {
        match self.border {
            [] => Bounds::of([DVec3::ZERO]),
            border => Bounds::of(border.iter().copied()),
        }
    }

    /// How far the border lies from a surface, in all.
    fn misfit(&self, surface: &Surface) -> f64 {
        self.border.iter().map(|&p| surface.distance(p).abs()).sum()
    }

    fn cone(&self, frame: &DAffine3, radius: f64, angle: f64) -> Option<Surface> {
        let (origin, axis) = (frame.translation, frame.z_axis);
        if angle.abs() < PARALLEL {
            return (radius > 0.0).then(|| Surface::cylinder(origin, axis, radius));
        }
        let apex = origin - axis * (radius / angle.tan());
        let widening = axis * angle.signum();
        let [own, other] = [widening, -widening].map(|axis| {
            let angle = angle.abs();
            Surface::from(Form::Cone { apex, axis, angle })
        });
        let is_other = 2.0 * self.misfit(&other) < self.misfit(&own);
        Some(if is_other { other } else { own })
    }

    /// A negative `major` radius names the sheet that lies across the axis from its circle. If the
    /// face is on the sheet that is not named, the same parameters reach it from behind.
    fn torus(&self, frame: &DAffine3, major: f64, minor: f64) -> Surface {
        let [named, other] =
            [major, -major].map(|it| Surface::torus(frame.translation, frame.z_axis, it, minor));
        // A border of the two poles alone lies on both.
        let is_other = 2.0 * self.misfit(&other) + NUDGE * minor < self.misfit(&named);
        match major <= -minor || (major < minor && is_other) {
            true => other.reversed(),
            false => named,
        }
    }

    /// The least and the greatest of the border's heights along `way`.
    fn heights(&self, way: DVec3) -> [f64; 2] {
        let margin = MARGIN * self.region().size().length();
        let heights = self.border.iter().map(|p| p.dot(way));
        let [low, high] = heights.fold([f64::MAX, f64::MIN], |[low, high], height| {
            [low.min(height), high.max(height)]
        });
        [low - margin, high + margin]
    }

    fn extrusion(&self, profile: &Curve, way: DVec3) -> Option<Surface> {
        let spans = profile.whole(&self.region());
        let (point, velocity) = spans[0].point_and_velocity(0.5);
        let normal = velocity.cross(way);
        match &spans[..] {
            [Span::Line(..)] => return Some(Surface::plane(point, normal.try_normalize()?)),
            [Span::Turn(turn)] => {
                let tilt = turn.u.cross(turn.v).normalize_or_zero().cross(way).length();
                if let Some(radius) = turn.radius().filter(|_| tilt < PARALLEL) {
                    return Some(Surface::cylinder(turn.center, way, radius).facing(point, normal));
                }
            }
            _ => {}
        }
        let [low, high] = self.heights(way);
        let shifted = NurbsSurface::extruded(&Spline::of_spans(&spans), way, [low, high]);
        Some(shifted.ok().filter(|_| low < high)?.into_surface(self.gap))
    }

    fn revolution(&self, profile: &Curve, frame: &DAffine3) -> Option<Surface> {
        let (origin, axis) = (frame.translation, frame.z_axis);
        let spans = match profile.as_endless_line() {
            Some((start, way)) => vec![self.generator(start, way, frame)],
            None => profile.whole(&self.region()),
        };
        let (point, velocity) = spans[0].point_and_velocity(0.4);
        let around = axis.cross(point - origin);
        let is_meridian =
            |way: DVec3| (way.normalize_or_zero().dot(around.normalize_or_zero())).abs() < PARALLEL;
        let simple = match &spans[..] {
            [Span::Line(from, to)] if from == to => return None,
            [Span::Line(_, to)] if is_meridian(velocity) => Some(Surface::turned_line(
                origin,
                axis,
                point,
                point.midpoint(*to),
            )),
            [Span::Turn(turn)] if is_meridian(turn.u) && is_meridian(turn.v) => {
                let outward = around.cross(axis).try_normalize()?;
                let arm = turn.center - origin;
                let center = origin + axis * arm.dot(axis);
                (turn.radius()).map(|minor| Surface::torus(center, axis, arm.dot(outward), minor))
            }
            _ => None,
        };
        if let Some(simple) = simple {
            let facing = simple.facing(point, around.cross(velocity));
            return Some(match facing.form {
                // A whole circle that crosses the axis sweeps both sheets.
                Form::Torus {
                    center,
                    major,
                    minor,
                    ..
                } => {
                    let frame = DAffine3 {
                        translation: center,
                        ..*frame
                    };
                    let sheet = self.torus(&frame, major, minor);
                    if facing.flipped {
                        sheet.reversed()
                    } else {
                        sheet
                    }
                }
                _ => facing,
            });
        }
        let turned = NurbsSurface::revolved(&Spline::of_spans(&spans), origin, axis);
        Some(turned.ok()?.into_surface(self.gap))
    }

    /// The stretch of a line that sweeps the face as it turns about the Z axis of a frame.
    fn generator(&self, start: DVec3, way: DVec3, frame: &DAffine3) -> Span {
        let rise = way.dot(frame.z_axis);
        if rise.abs() < NEGLIGIBLE {
            return Span::Line(start, start + way);
        }
        let [a, b] = self
            .heights(frame.z_axis)
            .map(|it| (it - start.dot(frame.z_axis)) / rise);
        Span::Line(start + way * a.min(b), start + way * a.max(b))
    }
}
