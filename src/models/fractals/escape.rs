//! Escape times of z -> z^2 + c, and the Julia and Mandelbrot pictures made of them.
//!
//! An orbit that never escapes is cut short when it repeats, by Brent's cycle detection (1980).
//! Colours follow the escape time less the logarithm of the logarithm of the modulus, which has no
//! steps.

use glam::{DVec2, UVec2};
use image::RgbaImage;
use rayon::prelude::*;

use super::palette::Palette;
use crate::kernel::brep::Color;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result};

/// The most steps for one point.
pub const MAX_STEPS: usize = 10_000_000;
/// The most pixels times steps for one picture.
const MAX_WORK: f64 = 1e11;
/// The squared modulus past which a point has escaped.
const LIMIT: f64 = 100.0;
const INSIDE: Color = [0, 0, 0, 255];

/// The first step that takes the squared modulus over `limit`, and that squared modulus.
pub fn escape(mut z: DVec2, c: DVec2, steps: usize, limit: f64) -> Option<(usize, f64)> {
    // An orbit that comes back to the very same numbers repeats for ever.
    let (mut landmark, mut next_landmark) = (z, 8);
    for step in 1..=steps {
        z = DVec2::new(z.x * z.x - z.y * z.y + c.x, 2.0 * z.x * z.y + c.y);
        let squared = z.x * z.x + z.y * z.y;
        if squared > limit {
            return Some((step, squared));
        }
        if z.x == landmark.x && z.y == landmark.y {
            return None;
        }
        if step == next_landmark {
            (landmark, next_landmark) = (z, step + step / 2);
        }
    }
    None
}

#[derive(Debug, Clone, Copy)]
pub enum Set {
    Julia(DVec2),
    Mandelbrot,
}

pub struct View {
    pub pixels: UVec2,
    /// The lower left and upper right corners.
    pub region: [DVec2; 2],
    pub steps: usize,
    /// From the points that escape at once to those that take all the steps.
    pub palette: Palette,
}

impl Set {
    fn escape(self, point: DVec2, steps: usize) -> Option<(usize, f64)> {
        match self {
            Self::Julia(c) => escape(point, c, steps, LIMIT),
            Self::Mandelbrot if in_largest_bulbs(point) => None,
            Self::Mandelbrot => escape(DVec2::ZERO, point, steps, LIMIT),
        }
    }

    /// Each pixel shows the point at its middle: black in the set, and else coloured without bands.
    pub fn picture(self, view: &View, context: &BuildContext) -> Result<RgbaImage> {
        let View {
            pixels,
            region: [lo, hi],
            steps,
            ref palette,
        } = *view;
        let work = pixels.as_dvec2().element_product() * steps as f64;
        if work > MAX_WORK {
            let asked = format!(
                "{} x {} pixels of {steps} steps are {work:.1e} steps",
                pixels.x, pixels.y
            );
            return Err(
                Error::limit(format!("{asked}, and the limit is {MAX_WORK:e}"))
                    .hint("lower `size` or `steps`"),
            );
        }
        let shades: Vec<Color> = (0..=1024)
            .map(|shade| palette.at(f64::from(shade) / 1024.0))
            .collect();
        let color = |(step, squared): (usize, f64)| {
            let overshoot = ((squared as f32).log2() * (1.0 / LIMIT.log2() as f32)).log2();
            let share = (step as f32 - overshoot).max(0.0) / steps as f32;
            shades[(share.sqrt() * 1024.0).min(1024.0) as usize]
        };
        let pixel = (hi - lo) / pixels.as_dvec2();
        let mut image = RgbaImage::new(pixels.x, pixels.y);
        let paint_row = |(row, bytes): (usize, &mut [u8])| {
            let y = hi.y - (row as f64 + 0.5) * pixel.y;
            for (column, bytes) in bytes.as_chunks_mut().0.iter_mut().enumerate() {
                let point = DVec2::new(lo.x + (column as f64 + 0.5) * pixel.x, y);
                *bytes = self.escape(point, steps).map_or(INSIDE, color);
            }
            context.check_cancelled()
        };
        let rows = image.par_chunks_mut(4 * pixels.x as usize);
        rows.enumerate().try_for_each(paint_row)?;
        Ok(image)
    }
}

/// The cardioid and the disc to its left hold nine tenths of the set, and have closed forms.
fn in_largest_bulbs(c: DVec2) -> bool {
    let (x, y_squared) = (c.x - 0.25, c.y * c.y);
    let q = x * x + y_squared;
    q * (q + x) <= 0.25 * y_squared || (c.x + 1.0) * (c.x + 1.0) + y_squared <= 0.0625
}
