//! Iterated function systems: the attractor of affine maps, as random points or as the images of a
//! shape.
//!
//! The points come from the chaos game: a point that is put through maps picked at random soon lies
//! on the attractor, and then wanders all over it (Barnsley, *Fractals Everywhere*, 1988).

use glam::{DAffine3, DMat3, DVec2, DVec3};
use image::{Rgba, RgbaImage};

use super::{MAX_SEGMENTS, check_level};
use crate::kernel::brep::Color;
use crate::kernel::geom::tolerance::{ROUNDING, SPECK, TINY};
use crate::kernel::geom::{Bounds, Error, Result};

/// The most points of one attractor.
pub const MAX_POINTS: usize = 2_000_000;
/// The most copies of a shape.
pub const MAX_IMAGES: usize = 100_000;
/// Steps that are taken before any point counts.
const WARM_UP: usize = 100;
/// A point that gets this far from the origin has not settled.
const FARTHEST: f64 = 1e9;

/// At least one map.
pub struct System {
    pub maps: Vec<DAffine3>,
    /// 1, 2 or 3. The maps leave the later coordinates as they are.
    pub dimensions: usize,
}

impl System {
    /// Points of the attractor. Each map is picked by its weight, by default the share of the
    /// attractor that it covers.
    pub fn points(&self, count: usize, weights: Option<Vec<f64>>, seed: u64) -> Result<Vec<DVec3>> {
        if self.maps.iter().all(|map| self.shrink(map) >= 1.0) {
            return Err(no_attractor());
        }
        // Each map owns the stretch of 0..total that ends at its limit.
        let (mut limits, mut total) = (Vec::new(), 0.0);
        for weight in weights.unwrap_or_else(|| self.even_weights()) {
            total += weight;
            limits.push(total);
        }
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut point, mut points) = (self.start(), Vec::with_capacity(count));
        for step in 0..WARM_UP + count {
            let pick = random.f64() * total;
            let map = limits.partition_point(|&limit| limit <= pick);
            point = self.maps[map.min(limits.len() - 1)].transform_point3(point);
            if !point.is_finite() || point.abs().max_element() >= FARTHEST {
                return Err(no_attractor());
            }
            if step >= WARM_UP {
                points.push(point);
            }
        }
        Ok(points)
    }

    /// A little more than what the map does to lengths in the long run, which may be less than what
    /// it does once.
    fn shrink(&self, map: &DAffine3) -> f64 {
        let power = (0..6).fold(self.linear_part(map), |power, _| power * power);
        let entries = power.to_cols_array().map(f64::abs);
        let largest = entries.into_iter().fold(0.0, f64::max);
        largest.powf(1.0 / 64.0) * 1.006
    }

    fn linear_part(&self, map: &DAffine3) -> DMat3 {
        let used = DVec3::new(0.0, 1.0, 2.0).map(|axis| f64::from(axis < self.dimensions as f64));
        map.matrix3 * DMat3::from_diagonal(used)
    }

    /// By how much each map scales lengths, unless one scales them unevenly.
    pub fn ratios(&self) -> Option<Vec<f64>> {
        let ratio = |map: &DAffine3| {
            let square = self.linear_part(map).transpose() * self.linear_part(map);
            let even = self.linear_part(&DAffine3::IDENTITY) * square.x_axis.x;
            // Maps are often typed to three digits.
            square
                .abs_diff_eq(even, 5.0 * SPECK * square.x_axis.x)
                .then(|| square.x_axis.x.sqrt())
        };
        self.maps.iter().map(ratio).collect()
    }

    /// The fixed point of a shrinking map lies on the attractor.
    fn start(&self) -> DVec3 {
        let fixed =
            |map: &DAffine3| (DMat3::IDENTITY - self.linear_part(map)).inverse() * map.translation;
        self.maps
            .iter()
            .filter(|map| self.shrink(map) < 1.0)
            .map(fixed)
            .find(|p| p.is_finite())
            .unwrap_or_default()
    }

    /// By area or volume; a map that flattens everything, such as a fern's stem, still gets a small
    /// share.
    fn even_weights(&self) -> Vec<f64> {
        let sizes: Vec<f64> = self
            .maps
            .iter()
            .map(|map| map.matrix3.determinant().abs())
            .collect();
        let least = (0.015 * sizes.iter().sum::<f64>()).max(TINY);
        sizes.into_iter().map(|size| size.max(least)).collect()
    }

    /// Refuses a level at which the copies of a shape of this many segments would have too many.
    pub fn check_segments(&self, level: usize, segments: usize) -> Result<()> {
        let maps = self.invertible().len() as f64;
        check_level(level, "segments", MAX_SEGMENTS, |level| {
            segments as f64 * maps.powf(level)
        })
    }

    fn invertible(&self) -> Vec<&DAffine3> {
        self.maps
            .iter()
            .filter(|map| map.matrix3.determinant().abs() > ROUNDING)
            .collect()
    }

    /// Every product of `level` maps, without those that flatten a shape to nothing.
    pub fn motions(&self, level: usize) -> Result<Vec<DAffine3>> {
        let maps = self.invertible();
        if maps.is_empty() {
            return Err(Error::new("every map flattens the shape to nothing")
                .hint("ask for points instead of a shape"));
        }
        check_level(level, "copies of the shape", MAX_IMAGES, |level| {
            (maps.len() as f64).powf(level)
        })?;
        let next = |motions: Vec<DAffine3>, _| {
            maps.iter()
                .flat_map(|&&map| motions.iter().map(move |&m| map * m))
                .collect()
        };
        let motions = (0..level).fold(vec![DAffine3::IDENTITY], next);
        if motions
            .iter()
            .any(|motion| !motion.matrix3.determinant().is_normal() || !motion.is_finite())
        {
            return Err(Error::new(format!(
                "at level {level} the copies are too small or too large"
            ))
            .hint("lower the level"));
        }
        Ok(motions)
    }
}

/// The d at which the d-th powers of ratios between 0 and 1 add up to 1 (Moran, 1946).
pub fn similarity_dimension(ratios: &[f64]) -> f64 {
    let largest = ratios.iter().copied().fold(0.0, f64::max);
    let (mut low, mut high) = (0.0f64, (ratios.len() as f64).ln() / -largest.ln());
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = low.midpoint(high);
        if ratios.iter().map(|ratio| ratio.powf(middle)).sum::<f64>() > 1.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

fn no_attractor() -> Error {
    Error::new("these maps have no attractor: the points do not settle")
        .hint("the maps must shrink distances; a row is [a, b, e] for a x + b y + e")
}

/// A picture of at least one point, as discs `dot` pixels across on white. Its longer side has
/// `size` pixels.
pub fn plot(points: &[DVec2], size: u32, dot: f64, color: Color) -> RgbaImage {
    let bounds = Bounds::of(points.iter().map(|point| point.extend(0.0)));
    let (extent, longer) = (bounds.size().truncate(), f64::from(size));
    let margin = (0.02 * longer + dot / 2.0).min(0.4 * longer);
    let scale = (longer - 2.0 * margin) / extent.max_element().max(TINY);
    let sides = (extent * scale + 2.0 * margin).round().max(DVec2::ONE);
    let mut image = RgbaImage::from_pixel(sides.x as u32, sides.y as u32, Rgba([255; 4]));
    for &point in points {
        let center = (point - bounds.center().truncate()) * DVec2::new(scale, -scale) + sides / 2.0;
        let [lo, hi] =
            [center - dot / 2.0, center + dot / 2.0].map(|end| end.min(sides - 1.0).as_uvec2());
        for (x, y) in (lo.y..=hi.y).flat_map(|y| (lo.x..=hi.x).map(move |x| (x, y))) {
            let pixel = DVec2::new(x.into(), y.into());
            if pixel == center.floor() || (pixel + 0.5).distance(center) <= dot / 2.0 {
                image.put_pixel(x, y, Rgba(color));
            }
        }
    }
    image
}
