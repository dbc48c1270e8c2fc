//! An image read as ink on white paper: 1 where it is black, and 0 where it is white or clear. Y
//! runs up.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::DVec2;
use image::RgbaImage;

use crate::kernel::brep::Color;

#[derive(Clone)]
pub struct Ink {
    pub image: Arc<RgbaImage>,
    /// Whether light counts as ink instead. Clear pixels never do.
    pub inverted: bool,
}

impl Ink {
    pub fn pixels(&self) -> [u32; 2] {
        [self.image.width(), self.image.height()]
    }

    /// The width and height, in pixels.
    pub fn extent(&self) -> DVec2 {
        DVec2::from_array(self.pixels().map(f64::from))
    }

    fn pixel(&self, x: u32, y: u32) -> Color {
        self.image
            .get_pixel(
                x.min(self.image.width() - 1),
                (self.image.height() - 1).saturating_sub(y),
            )
            .0
    }

    /// Of one pixel, or of the nearest if that lies beyond the border.
    pub fn at(&self, x: u32, y: u32) -> f64 {
        let [red, green, blue, alpha] = self.pixel(x, y).map(u32::from);
        let light = f64::from(299 * red + 587 * green + 114 * blue) / 255_000.0;
        f64::from(alpha) / 255.0 * if self.inverted { light } else { 1.0 - light }
    }

    /// The colour at a place from [0, 0] to [1, 1].
    pub fn color(&self, place: DVec2) -> Color {
        let pixel = (place * self.extent()).as_uvec2();
        self.pixel(pixel.x, pixel.y)
    }

    /// The mean over a cell of size `cell` about `place`, both as shares of the image. It is at
    /// least a pixel wide.
    pub fn mean(&self, place: DVec2, cell: DVec2) -> f64 {
        let half = (cell * self.extent()).max(DVec2::ONE) / 2.0;
        let middle = place.clamp(DVec2::ZERO, DVec2::ONE) * self.extent();
        let (lo, hi) = (
            (middle - half).max(DVec2::ZERO),
            (middle + half).min(self.extent()),
        );
        let cover = |axis: usize| {
            let share = move |at: u32| {
                (
                    at,
                    hi[axis].min(f64::from(at + 1)) - lo[axis].max(at.into()),
                )
            };
            (lo[axis] as u32..hi[axis].ceil() as u32).map(share)
        };
        let sum: f64 = cover(1)
            .flat_map(|(y, high)| cover(0).map(move |(x, wide)| wide * high * self.at(x, y)))
            .sum();
        // Rounding must not ripple an even tone.
        (sum / (hi - lo).element_product() * 1e9).round() / 1e9
    }
}

impl Hash for Ink {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.pixels(), self.image.as_raw(), self.inverted).hash(state);
    }
}
