//! A plane as a script's value.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::io::formats::Content;
use crate::io::render::{Color, Scene};
use crate::kernel::geom::show_point;
use crate::kernel::geom::tolerance::PARALLEL;
use crate::kernel::intersect::Plane;
use crate::kernel::sketch::upright_frame;
use crate::lang::eval::{Arg, Call, Context, Object, Result, Value};

/// A plane, and how a sketch lies on it.
#[derive(Clone, Copy, PartialEq)]
pub struct Workplane {
    pub plane: Plane,
    /// The unit vector that a sketch's x takes. Without one, its y is as near +Z as it can be.
    pub x: Option<DVec3>,
}

impl Workplane {
    pub fn from_call(call: &Call) -> Result<Self> {
        let plane = Plane {
            origin: call.arg("origin").point3()?,
            normal: call.arg("normal").direction()?,
        };
        let read_x = |x: &Arg| match x.direction()?.reject_from_normalized(plane.normal) {
            within if within.length() > PARALLEL => Ok(within.normalize()),
            _ => Err(x
                .error("`x` runs along the plane's normal")
                .hint("it is a direction in the plane, which a sketch's x takes")),
        };
        let x = call.given("x", read_x)?;
        Ok(Self { plane, x })
    }

    /// A plane, or the name of one through the origin. Anything else is not what is `wanted`.
    pub fn read(arg: Arg, wanted: &str, hint: &str) -> Result<Self> {
        if arg.value.as_text().is_none() {
            return arg
                .object(wanted)
                .copied()
                .map_err(|error| error.hint(hint));
        }
        let plane = Plane {
            origin: DVec3::ZERO,
            normal: arg.choice(&[("xy", DVec3::Z), ("xz", DVec3::NEG_Y), ("yz", DVec3::X)])?,
        };
        Ok(Self { plane, x: None })
    }

    /// The call's `plane`, by which something is cut.
    pub fn cutting(call: &Call) -> Result<Self> {
        let hint = "a plane is a point and a normal, as in `plane([0, 0, 5], Z)`";
        Self::read(call.arg("plane"), "a plane", hint)
    }

    /// From a sketch's coordinates into space.
    pub fn frame(&self) -> DAffine3 {
        let Plane { origin, normal } = self.plane;
        match self.x {
            Some(x) => DAffine3::from_cols(x, normal.cross(x), normal, origin),
            None => upright_frame(origin, normal),
        }
    }
}

impl Object for Workplane {
    fn kind(&self) -> &'static str {
        "plane"
    }

    fn summary(&self, _context: &Context) -> Result<String> {
        Ok(format!(
            "plane through {} with the normal {}",
            show_point(self.plane.origin),
            show_point(self.plane.normal)
        ))
    }

    fn content(&self, _context: &Context) -> Option<Result<Content>> {
        let mut scene = Scene::default();
        scene.add_points(&[self.plane.origin], Color::INK);
        scene.planes.push([self.plane.origin, self.plane.normal]);
        let scene = Arc::new(scene);
        Some(Ok(Content::Drawn { scene, shape: None }))
    }

    fn moved(&self, motion: &DAffine3, _context: &Context) -> Option<Result<Value>> {
        let plane = Plane {
            origin: motion.transform_point3(self.plane.origin),
            normal: (motion.matrix3.inverse().transpose() * self.plane.normal).normalize(),
        };
        let x = self.x.map(|x| motion.transform_vector3(x).normalize());
        Some(Ok(Self { plane, x }.into()))
    }

    fn equals(&self, other: &Value) -> bool {
        other.downcast() == Some(self)
    }
}
