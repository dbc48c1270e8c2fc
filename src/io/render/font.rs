//! Sets a line of text as glyph outlines, with the font's kerning and ligatures.
//!
//! Lengths are in the font's own units, with y up and the line starting at the origin of its
//! baseline.

use rustybuzz::ttf_parser::{GlyphId, OutlineBuilder};
use rustybuzz::{Face, UnicodeBuffer};
use tiny_skia::{Path, PathBuilder, Transform};

pub struct Font<'a>(Face<'a>);

pub struct SetLine {
    /// To be filled by the nonzero rule.
    pub glyphs: Vec<Path>,
    pub width: f64,
    /// The first character that the font has no glyph for.
    pub missing: Option<char>,
}

impl<'a> Font<'a> {
    /// DejaVu Sans.
    pub fn embedded() -> Self {
        Self::parse(dejavu::sans::regular()).expect("the embedded font is valid")
    }

    /// Reads a TrueType or OpenType font, or the first of a collection.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        Face::from_slice(bytes, 0).map(Self)
    }

    /// The height of a flat capital. The H is measured, since the figure that a font states is
    /// often missing or off.
    pub fn cap_height(&self) -> f64 {
        let measured = self
            .0
            .glyph_index('H')
            .and_then(|glyph| self.0.glyph_bounding_box(glyph))
            .map(|h| h.y_max);
        let height = measured
            .into_iter()
            .chain(self.0.capital_height())
            .find(|&height| height > 0);
        height.map_or(0.7 * f64::from(self.0.units_per_em()), f64::from)
    }

    /// The distance from one baseline to the next.
    pub fn line_height(&self) -> f64 {
        f64::from(self.0.ascender()) - f64::from(self.0.descender()) + f64::from(self.0.line_gap())
    }

    /// Sets one line, with `spacing` added between its letters.
    pub fn set(&self, text: &str, spacing: f64) -> SetLine {
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(text);
        let shaped = rustybuzz::shape(&self.0, &[], buffer);
        let mut line = SetLine {
            glyphs: Vec::new(),
            width: 0.0,
            missing: None,
        };
        for (info, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            if info.glyph_id == 0 {
                let character = text
                    .get(info.cluster as usize..)
                    .and_then(|rest| rest.chars().next());
                line.missing = line.missing.or(character);
            }
            // An accent has no advance, and stays with its letter.
            if line.width != 0.0 && position.x_advance != 0 {
                line.width += spacing;
            }
            let mut pen = Pen(PathBuilder::new());
            self.0
                .outline_glyph(GlyphId(info.glyph_id as u16), &mut pen);
            let shift = Transform::from_translate(
                line.width as f32 + position.x_offset as f32,
                position.y_offset as f32,
            );
            line.glyphs
                .extend(pen.0.finish().and_then(|outline| outline.transform(shift)));
            line.width += f64::from(position.x_advance);
        }
        line
    }
}

struct Pen(PathBuilder);

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
