//! The image as a value.

use std::sync::Arc;

use image::RgbaImage;

use crate::io::formats::Content;
use crate::lang::eval::{Call, Context, Object, Result, Value};

/// Rows of sRGB pixels, from the top down. It has at least one pixel, and no size in mm.
#[derive(Clone)]
pub struct Image(pub Arc<RgbaImage>);

impl From<RgbaImage> for Image {
    fn from(pixels: RgbaImage) -> Self {
        Self(Arc::new(pixels))
    }
}

impl Object for Image {
    fn kind(&self) -> &'static str {
        "image"
    }

    fn summary(&self, _context: &Context) -> Result<String> {
        Ok(format!(
            "image, {} x {} pixels",
            self.0.width(),
            self.0.height()
        ))
    }

    fn content(&self, _context: &Context) -> Option<Result<Content>> {
        Some(Ok(Content::Image(self.0.clone())))
    }

    fn field(&self, name: &str) -> Option<Value> {
        match name {
            "width" => Some(Value::Number(self.0.width().into())),
            "height" => Some(Value::Number(self.0.height().into())),
            _ => None,
        }
    }

    fn equals(&self, other: &Value) -> bool {
        other
            .downcast::<Self>()
            .is_some_and(|other| self.0 == other.0)
    }
}

pub fn pixel(call: &Call) -> Result<Value> {
    let Image(pixels) = call.arg("image").object("an image")?;
    let index = |name, count: u32| {
        call.arg(name)
            .count(0..=count as usize - 1)
            .map(|index| index as u32)
    };
    let color = pixels.get_pixel(index("x", pixels.width())?, index("y", pixels.height())?);
    Ok(Value::list(
        color.0.map(|channel| f64::from(channel) / 255.0),
    ))
}
