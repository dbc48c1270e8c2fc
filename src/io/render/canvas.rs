//! An opaque picture in the making, with antialiased lines, discs and lettering in pixel
//! coordinates.

use glam::{DVec2, Vec2, Vec3};
use image::RgbaImage;
use rayon::prelude::*;
use tiny_skia::{FillRule, Mask, Path, Transform};

use super::font::Font;
use super::{Color, Size};
use crate::kernel::geom::tolerance::ROUNDING;

pub struct Canvas {
    image: RgbaImage,
    background: Color,
    /// How much of each pixel the stroke in hand covers, so that its joints are not inked twice.
    coverage: Vec<u8>,
    touched: Vec<usize>,
}

impl Canvas {
    pub fn new(size: Size, background: Color) -> Self {
        let [red, green, blue, _] = background.0;
        let image = RgbaImage::from_pixel(
            size.width,
            size.height,
            image::Rgba([red, green, blue, 255]),
        );
        Self {
            image,
            background,
            coverage: vec![0; size.pixels()],
            touched: Vec::new(),
        }
    }

    pub fn into_image(self) -> RgbaImage {
        self.image
    }

    pub fn size(&self) -> Size {
        Size {
            width: self.image.width(),
            height: self.image.height(),
        }
    }

    pub fn extent(&self) -> DVec2 {
        DVec2::new(self.image.width().into(), self.image.height().into())
    }

    /// How many times the default size this picture is, within reason: the factor for line widths
    /// and lettering.
    pub fn zoom(&self) -> f64 {
        (self.extent().min_element() / f64::from(Size::default().height)).max(0.6)
    }

    /// The colour that stands out on the background.
    pub fn ink(&self) -> Color {
        if self.background.rgb().element_sum() > 300.0 {
            Color::INK
        } else {
            Color::WHITE
        }
    }

    /// An empty canvas with the same background.
    pub fn panel(&self, size: Size) -> Self {
        Self::new(size, self.background)
    }

    pub fn paste(&mut self, panel: &Self, corner: DVec2) {
        image::imageops::replace(
            &mut self.image,
            &panel.image,
            corner.x as i64,
            corner.y as i64,
        );
    }

    pub fn rows(&mut self) -> impl IndexedParallelIterator<Item = &mut [[u8; 4]]> {
        let width = self.image.width() as usize;
        self.image.as_chunks_mut().0.par_chunks_mut(width)
    }

    fn blend(&mut self, index: usize, color: Color, coverage: f32) {
        let pixel = &mut self.image.as_chunks_mut::<4>().0[index];
        let mixed = Color(*pixel)
            .rgb()
            .lerp(color.rgb(), color.opacity() * coverage)
            + Vec3::splat(0.5);
        *pixel = [mixed.x as u8, mixed.y as u8, mixed.z as u8, 255];
    }

    /// The index and the centre of each pixel that a box touches.
    fn pixels_in(&self, low: Vec2, high: Vec2) -> impl Iterator<Item = (usize, Vec2)> + use<> {
        let (width, height) = (self.image.width() as usize, self.image.height() as usize);
        let columns = low.x as usize..((high.x + 1.0) as usize).min(width);
        (low.y as usize..((high.y + 1.0) as usize).min(height)).flat_map(move |y| {
            columns
                .clone()
                .map(move |x| (y * width + x, Vec2::new(x as f32, y as f32) + 0.5))
        })
    }

    /// Draws segments with round ends as one stroke.
    pub fn stroke(
        &mut self,
        segments: impl IntoIterator<Item = [DVec2; 2]>,
        width: f64,
        color: Color,
    ) {
        // A line thinner than a pixel is drawn a pixel wide and paler.
        let (radius, strength) = (width.max(1.0) as f32 / 2.0, width.min(1.0) as f32);
        let longest = self.extent().length();
        for [from, to] in segments {
            // Short pieces keep the boxes of slanted lines small.
            let pieces = (from.distance(to).min(longest) / 6.0) as usize + 1;
            let at = |piece: usize| from.lerp(to, piece as f64 / pieces as f64).as_vec2();
            (0..pieces).for_each(|piece| self.cover(at(piece), at(piece + 1), radius));
        }
        while let Some(index) = self.touched.pop() {
            let coverage = std::mem::take(&mut self.coverage[index]);
            self.blend(index, color, strength * f32::from(coverage) / 255.0);
        }
    }

    fn cover(&mut self, from: Vec2, to: Vec2, radius: f32) {
        let along = to - from;
        let inverse = 1.0 / along.length_squared().max(ROUNDING as f32);
        let pixels = self.pixels_in(from.min(to) - radius, from.max(to) + radius);
        // `for_each` runs the nested loops of the iterator faster than `for` does.
        pixels.for_each(|(index, center)| {
            let nearest = from + along * ((center - from).dot(along) * inverse).clamp(0.0, 1.0);
            let coverage = ((radius + 0.5 - center.distance(nearest)) * 255.0) as u8;
            let before = self.coverage[index];
            if coverage > before {
                self.coverage[index] = coverage;
                if before == 0 {
                    self.touched.push(index);
                }
            }
        });
    }

    pub fn disc(&mut self, center: DVec2, radius: f64, color: Color, soft: bool) {
        let (center, radius) = (center.as_vec2(), radius as f32);
        let fading_width = if soft { radius + 0.5 } else { 1.0 };
        let pixels = self.pixels_in(center - radius, center + radius);
        pixels.for_each(|(index, pixel)| {
            let inside = radius + 0.5 - pixel.distance(center);
            let share = (inside / fading_width).clamp(0.0, 1.0);
            self.blend(index, color, share * share * (3.0 - 2.0 * share));
        });
    }

    /// Fills a path in those pixels whose centres `shows` accepts.
    pub fn fill(
        &mut self,
        path: &Path,
        rule: FillRule,
        color: Color,
        shows: impl Fn(DVec2) -> bool,
    ) {
        let bounds = path.bounds();
        let low = Vec2::new(bounds.left(), bounds.top())
            .floor()
            .max(Vec2::ZERO);
        let high = Vec2::new(bounds.right(), bounds.bottom())
            .floor()
            .min(self.extent().as_vec2() - 1.0);
        let size = high - low + 1.0;
        let Some(mut mask) = Mask::new(size.x as u32, size.y as u32) else {
            return;
        };
        mask.fill_path(path, rule, true, Transform::from_translate(-low.x, -low.y));
        for ((index, center), &coverage) in self.pixels_in(low, high).zip(mask.data()) {
            if coverage > 0 && shows(center.as_dvec2()) {
                self.blend(index, color, f32::from(coverage) / 255.0);
            }
        }
    }

    /// Writes a line whose capitals are `height` high. `anchor` is the point of its box that goes
    /// `at` a pixel: from (0, 0) for the top left corner to (1, 1) for the bottom right.
    pub fn write(&mut self, text: &str, at: DVec2, anchor: DVec2, height: f64, color: Color) {
        let font = Font::embedded();
        let line = font.set(text, 0.0);
        let scale = height / font.cap_height();
        let origin = (at - anchor * DVec2::new(line.width * scale, height) + DVec2::Y * height)
            .round()
            .as_vec2();
        let place = Transform::from_row(scale as f32, 0.0, 0.0, -scale as f32, origin.x, origin.y);
        for glyph in line
            .glyphs
            .into_iter()
            .filter_map(|glyph| glyph.transform(place))
        {
            self.fill(&glyph, FillRule::Winding, color, |_| true);
        }
    }
}
