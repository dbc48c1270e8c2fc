//! Parallel projection from the model to pixels.
//!
//! On the screen x runs right, y runs down and z toward the viewer, all in pixels.

use glam::{DMat3, DVec2, DVec3};

use super::Size;
use crate::kernel::geom::Bounds;

/// Where the viewer stands, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heading {
    pub azimuth: f64,
    pub elevation: f64,
}

impl Heading {
    pub const ISO: Self = Self {
        azimuth: 45.0,
        elevation: 35.264_389_682_754_654,
    };
    pub const TOP: Self = Self {
        azimuth: 0.0,
        elevation: 90.0,
    };
    pub const FRONT: Self = Self {
        azimuth: 0.0,
        elevation: 0.0,
    };
    pub const RIGHT: Self = Self {
        azimuth: 90.0,
        elevation: 0.0,
    };
    pub const NAMED: [(&str, Self); 7] = [
        ("iso", Self::ISO),
        ("top", Self::TOP),
        (
            "bottom",
            Self {
                azimuth: 0.0,
                elevation: -90.0,
            },
        ),
        ("front", Self::FRONT),
        (
            "back",
            Self {
                azimuth: 180.0,
                elevation: 0.0,
            },
        ),
        ("right", Self::RIGHT),
        (
            "left",
            Self {
                azimuth: -90.0,
                elevation: 0.0,
            },
        ),
    ];

    /// Turns model directions into screen directions.
    fn turn(self) -> DMat3 {
        let (sin_azimuth, cos_azimuth) = self.azimuth.to_radians().sin_cos();
        let (sin_elevation, cos_elevation) = self.elevation.to_radians().sin_cos();
        let right = DVec3::new(cos_azimuth, sin_azimuth, 0.0);
        let toward = DVec3::new(
            sin_azimuth * cos_elevation,
            -cos_azimuth * cos_elevation,
            sin_elevation,
        );
        DMat3::from_cols(right, right.cross(toward), toward).transpose()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Camera {
    pub heading: Heading,
    pub size: Size,
    /// Pixels to a model unit.
    pub scale: f64,
    turn: DMat3,
    /// The turned point that is seen in the middle of the picture.
    focus: DVec3,
}

impl Camera {
    /// Fits the points into the picture, leaving `margin` of its shorter side free all round.
    pub fn framing(
        heading: Heading,
        size: Size,
        margin: f64,
        points: impl IntoIterator<Item = DVec3>,
    ) -> Self {
        let turn = heading.turn();
        let Bounds { lo: low, hi: high } = bounds(points.into_iter().map(|point| turn * point));
        let picture = DVec2::new(size.width.into(), size.height.into());
        let room = picture - 2.0 * margin * picture.min_element();
        let scale = 1.0 / ((high - low).truncate() / room).max_element();
        // A scene that is a single point on the screen is shown with a unit of room.
        let is_point = !scale.is_finite() || scale * low.abs().max(high.abs()).max_element() > 1e13;
        Self {
            heading,
            size,
            scale: if is_point { room.min_element() } else { scale },
            turn,
            focus: low.midpoint(high),
        }
    }

    pub fn project(&self, point: DVec3) -> DVec3 {
        (self.turn * point - self.focus) * self.scale + self.middle()
    }

    pub fn unproject(&self, pixel: DVec2) -> DVec3 {
        self.turn.transpose() * ((pixel.extend(0.0) - self.middle()) / self.scale + self.focus)
    }

    /// A model direction as a screen direction of the same length.
    pub fn turned(&self, direction: DVec3) -> DVec3 {
        self.turn * direction
    }

    fn middle(&self) -> DVec3 {
        DVec3::new(self.size.width.into(), self.size.height.into(), 0.0) / 2.0
    }
}

/// The box round the finite ones among some points; the origin if there are none.
pub fn bounds(points: impl Iterator<Item = DVec3>) -> Bounds {
    let bounds = Bounds::of(points.filter(|point| point.is_finite()));
    if bounds.is_empty() {
        Bounds::of([DVec3::ZERO])
    } else {
        bounds
    }
}
