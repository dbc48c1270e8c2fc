//! Text as a sketch.

use glam::{DAffine2, DVec2};

use super::paths;
use crate::io::formats::text::printable;
use crate::io::render::font::Font;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::ROUNDING;
use crate::kernel::geom::{Error, Result};
use crate::kernel::sketch::{FillRule, Sketch};

const MAX_CHARACTERS: usize = 20_000;

/// Which point of each line lies at x = 0.
#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Center,
    Right,
}

/// What lies at y = 0.
#[derive(Clone, Copy)]
pub enum VerticalAlign {
    /// The baseline of the first line.
    Baseline,
    /// The top of the first line's capitals.
    Top,
    /// Halfway between top and bottom.
    Center,
    /// The baseline of the last line.
    Bottom,
}

pub struct Lettering<'a> {
    /// The height of capitals.
    pub size: f64,
    /// The bytes of a font file; without them, the embedded font.
    pub font: Option<&'a [u8]>,
    pub align: Align,
    pub vertical_align: VerticalAlign,
    /// Extra room between letters.
    pub spacing: f64,
}

impl Lettering<'_> {
    pub fn sketch(&self, text: &str, context: &BuildContext) -> Result<Sketch> {
        if text.chars().count() > MAX_CHARACTERS {
            return Err(Error::limit(format!(
                "the text is longer than the limit of {MAX_CHARACTERS} characters"
            )));
        }
        let font = self
            .font
            .map_or(Some(Font::embedded()), Font::parse)
            .ok_or_else(|| {
                Error::new("the file is not a TrueType or OpenType font")
                    .hint("a WOFF font must be converted to TTF first")
            })?;
        let scale = self.size / font.cap_height();
        let pitch = font.line_height() * scale;
        let depth = pitch * text.lines().count().saturating_sub(1) as f64;
        let first_baseline = match self.vertical_align {
            VerticalAlign::Baseline => 0.0,
            VerticalAlign::Top => -self.size,
            VerticalAlign::Center => (depth - self.size) / 2.0,
            VerticalAlign::Bottom => depth,
        };
        let mut glyphs = Vec::new();
        for (index, line) in text.lines().enumerate() {
            context.check_cancelled()?;
            let line = font.set(&line.replace('\t', "    "), self.spacing / scale);
            if let Some(missing) = line.missing {
                let shown = printable(&missing.to_string());
                return Err(Error::new(format!(
                    "the font has no glyph for `{shown}` (U+{:04X})",
                    u32::from(missing)
                ))
                .hint("give a font that has it, with `font: \"file.ttf\"`"));
            }
            let left = match self.align {
                Align::Left => 0.0,
                Align::Center => -line.width * scale / 2.0,
                Align::Right => -line.width * scale,
            };
            let origin = DVec2::new(left, first_baseline - pitch * index as f64);
            let place = DAffine2::from_scale_angle_translation(DVec2::splat(scale), 0.0, origin);
            for glyph in &line.glyphs {
                glyphs.push(Sketch::from_loops(
                    &paths::strokes(glyph, place, ROUNDING * self.size),
                    FillRule::NonZero,
                )?);
            }
        }
        if glyphs.is_empty() {
            return Err(Error::new("the text has nothing to draw")
                .hint("it needs a character that is not a space"));
        }
        Sketch::union(&glyphs)
    }
}
