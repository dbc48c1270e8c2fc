//! Landscapes by the diamond-square form of random midpoint displacement.
//!
//! The method is that of Fournier, Fussell and Carpenter, "Computer Rendering of Stochastic Models"
//! (1982). Each level halves the grid in two steps, and each new point is the mean of its four
//! nearest, displaced:
//!
//! ```text
//! o-------o     o---+---o
//! |       |     |       |     o  known
//! |   +   |     +   o   +     +  new
//! |       |     |       |
//! o-------o     o---+---o
//! ```

use glam::DVec2;

use super::heightfield::Heightfield;
use super::palette::Palette;
use super::{check_level, wobble};
use crate::kernel::brep::{Color, Paint};
use crate::kernel::geom::tolerance::ACCURACY;
use crate::kernel::geom::{Fingerprint, MAX_TRIANGLES, Result};
use crate::kernel::solid::Solid;

const WATER: Color = [58, 124, 178, 255];

type Ways = [(isize, isize); 4];
const DIAGONALS: Ways = [(-1, -1), (-1, 1), (1, -1), (1, 1)];
const STRAIGHTS: Ways = [(-1, 0), (1, 0), (0, -1), (0, 1)];

#[derive(Debug, Clone)]
pub struct Terrain {
    pub size: DVec2,
    /// There are `2^level` cells along each side.
    pub level: usize,
    /// Of the highest point above z = 0.
    pub height: f64,
    /// Of the lowest point; less than `height`.
    pub base: f64,
    /// By how much the displacements shrink from one level to the next.
    pub roughness: f64,
    /// The share of the range of heights that is flooded flat; less than 1.
    pub sea: f64,
    /// Whether the land falls to its lowest all round the border.
    pub island: bool,
    /// Colours by height.
    pub palette: Option<Palette>,
    pub seed: u64,
}

impl Terrain {
    /// With a corner at the origin.
    pub fn solid(self) -> Result<Solid> {
        check_level(self.level, "triangles", MAX_TRIANGLES, |level| {
            2.0 * 4f64.powf(level)
        })?;
        let fingerprint = Fingerprint::new("terrain")
            .numbers([
                self.size.x,
                self.size.y,
                self.height,
                self.base,
                self.roughness,
                self.sea,
            ])
            .value((self.level, self.island, &self.palette, self.seed));
        Ok(Solid::leaf("terrain", fingerprint, move |_| {
            self.field().mesh(self.paint())
        }))
    }

    fn field(&self) -> Heightfield {
        let cells = 1 << self.level;
        let mut heights = self.displaced(cells);
        normalize(&mut heights);
        if self.island && cells > 1 {
            for (at, height) in heights.iter_mut().enumerate() {
                let place = DVec2::new((at % (cells + 1)) as f64, (at / (cells + 1)) as f64) * 2.0
                    / cells as f64
                    - 1.0;
                *height = (*height + 0.1).powi(2) * (1.0 - place.length_squared()).max(0.0);
            }
            normalize(&mut heights);
        }
        let above_sea = |height: f64| (height - self.sea).max(0.0) / (1.0 - self.sea);
        heights.iter_mut().for_each(|height| {
            *height = self.base + (self.height - self.base) * above_sea(*height)
        });
        Heightfield {
            counts: [cells + 1; 2],
            size: self.size,
            heights,
        }
    }

    /// Each level sets the middles of the squares and then of their sides to the mean of the
    /// nearest, displaced.
    fn displaced(&self, cells: usize) -> Vec<f64> {
        let (mut random, count) = (fastrand::Rng::with_seed(self.seed), cells + 1);
        let mut heights = vec![0.0; count * count];
        for corner in [0, cells, cells * count, cells * count + cells] {
            heights[corner] = 0.5 * wobble(&mut random);
        }
        let mut amplitude = 1.0;
        for half in (0..self.level).rev().map(|level| 1 << level) {
            for (odd_coordinates, ways) in [(2, DIAGONALS), (1, STRAIGHTS)] {
                for y in (0..count).step_by(half) {
                    for x in (0..count).step_by(half) {
                        if x / half % 2 + y / half % 2 == odd_coordinates {
                            let mean = mean_around(&heights, count, [x, y], half, ways);
                            heights[y * count + x] = mean + amplitude * wobble(&mut random);
                        }
                    }
                }
                amplitude *= self.roughness.sqrt();
            }
        }
        heights
    }

    fn paint(&self) -> Option<Paint> {
        let (palette, base, height, sea) =
            (self.palette.clone()?, self.base, self.height, self.sea);
        Some(Paint::new(move |p| match (p.z - base) / (height - base) {
            share if sea > 0.0 && share < ACCURACY => Some(WATER),
            share => Some(palette.at(share)),
        }))
    }
}

/// The mean of the heights at `reach` steps each way from a point, as far as the grid has them.
fn mean_around(heights: &[f64], count: usize, [x, y]: [usize; 2], reach: usize, ways: Ways) -> f64 {
    let (mut sum, mut weight) = (0.0, 0.0);
    for (dx, dy) in ways {
        let x = x.wrapping_add_signed(dx * reach as isize);
        let y = y.wrapping_add_signed(dy * reach as isize);
        if x < count && y < count {
            (sum, weight) = (sum + heights[y * count + x], weight + 1.0);
        }
    }
    sum / weight
}

/// Stretches heights to run from 0 to 1.
fn normalize(heights: &mut [f64]) {
    let lo = heights.iter().copied().fold(f64::MAX, f64::min);
    let hi = heights.iter().copied().fold(f64::MIN, f64::max);
    let range = (hi - lo).max(f64::MIN_POSITIVE);
    for height in heights {
        *height = (*height - lo) / range;
    }
}
