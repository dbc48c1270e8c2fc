//! Soft shadow in corners and cavities, estimated from the surface points that the pixels show.
//!
//! This is screen-space ambient occlusion (Mittring, "Finding Next Gen: CryEngine 2", 2007). Each
//! pixel looks at a few others, and is darkened by those that stand above its tangent plane. A blur
//! over one tile then evens out the few looks.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::canvas::Canvas;

/// Neighbouring pixels in a tile this wide look in different directions, and are then averaged.
const TILE: usize = 4;
const PROBES: usize = 6;
/// How far a pixel looks, as a share of the picture's shorter side.
const REACH: f32 = 0.06;
const STRENGTH: f32 = 0.85;
/// The cosine between normals below which shadows are not blurred together, so that edges stay
/// crisp.
const ALIKE: f32 = 0.8;

/// The surface seen in a pixel, in screen coordinates.
#[derive(Clone, Copy)]
pub struct Spot {
    pub point: Vec3,
    pub normal: Vec3,
}

impl Spot {
    pub const EMPTY: Self = Self {
        point: Vec3::ZERO,
        normal: Vec3::ZERO,
    };

    fn is_empty(&self) -> bool {
        self.normal == Vec3::ZERO
    }
}

pub fn darken(canvas: &mut Canvas, spots: &[Spot]) {
    let (width, height) = (canvas.size().width as usize, canvas.size().height as usize);
    let reach = REACH * width.min(height) as f32;
    let view = SpotGrid {
        spots,
        width,
        height,
        reach,
        offsets: spiral(reach),
    };
    let mut shadows = vec![0.0; spots.len()];
    let rows = shadows.par_chunks_mut(width).enumerate();
    rows.for_each(|(y, row)| {
        for (x, (shadow, spot)) in row.iter_mut().zip(view.row(y)).enumerate() {
            if !spot.is_empty() {
                *shadow = view.shadow_on(spot, x, y);
            }
        }
    });
    canvas.rows().enumerate().for_each(|(y, pixels)| {
        for (x, (pixel, spot)) in pixels.iter_mut().zip(view.row(y)).enumerate() {
            if !spot.is_empty() {
                let light = view.light_on(spot, x, y, &shadows);
                for channel in &mut pixel[..3] {
                    *channel = (f32::from(*channel) * light + 0.5) as u8;
                }
            }
        }
    });
}

/// The spots of a picture, row by row, and where each looks.
struct SpotGrid<'a> {
    spots: &'a [Spot],
    width: usize,
    height: usize,
    reach: f32,
    offsets: Vec<(isize, isize)>,
}

impl SpotGrid<'_> {
    fn row(&self, y: usize) -> &[Spot] {
        &self.spots[y * self.width..][..self.width]
    }

    fn shadow_on(&self, spot: &Spot, x: usize, y: usize) -> f32 {
        let place_in_tile = y % TILE * TILE + x % TILE;
        let mut shadow = 0.0;
        for &(dx, dy) in self.offsets[place_in_tile..].iter().step_by(TILE * TILE) {
            let (x, y) = (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy));
            if x < self.width && y < self.height {
                let other = &self.spots[y * self.width + x];
                shadow += shadow_from(spot, other, self.reach) / PROBES as f32;
            }
        }
        shadow
    }

    /// The share of light that is left by the mean shadow on those spots of a tile that face the
    /// same way.
    fn light_on(&self, spot: &Spot, x: usize, y: usize, shadows: &[f32]) -> f32 {
        let window = |at: usize, end: usize| at.saturating_sub(TILE / 2)..(at + TILE / 2).min(end);
        let columns = window(x, self.width);
        let (mut sum, mut count) = (0.0, 0.0);
        for row in window(y, self.height) {
            let span = row * self.width + columns.start..row * self.width + columns.end;
            for (other, shadow) in self.spots[span.clone()].iter().zip(&shadows[span]) {
                if other.normal.dot(spot.normal) > ALIKE {
                    (sum, count) = (sum + shadow, count + 1.0);
                }
            }
        }
        1.0 - STRENGTH * sum / count
    }
}

/// Pixel offsets spread evenly by the golden angle, for all the pixels of a tile.
fn spiral(reach: f32) -> Vec<(isize, isize)> {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let count = TILE * TILE * PROBES;
    let offset =
        |i| Vec2::from_angle(i as f32 * GOLDEN_ANGLE) * (1.5 + reach * i as f32 / count as f32);
    (0..count)
        .map(offset)
        .map(|offset| (offset.x.round() as isize, offset.y.round() as isize))
        .collect()
}

/// How much of the sky one spot hides from another: more the higher it stands, and nothing from far
/// away.
fn shadow_from(spot: &Spot, other: &Spot, reach: f32) -> f32 {
    let toward = other.point - spot.point;
    let rise = toward.dot(spot.normal);
    if other.is_empty() || rise <= 0.5 {
        return 0.0;
    }
    let distance = toward.length();
    (rise / distance - 0.12).max(0.0) * (1.0 - distance / (2.5 * reach)).max(0.0)
}
