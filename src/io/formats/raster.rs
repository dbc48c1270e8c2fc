//! Pixels: PNG and JPEG in, PNG and animated GIF out.

use std::io::Cursor;

use image::codecs::gif::{GifEncoder, Repeat};
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{
    Delay, DynamicImage, ExtendedColorType, Frame, ImageDecoder, ImageEncoder, ImageReader,
    RgbaImage,
};

use super::{Error, Result, limits};

/// From 1 to 30: how many pixels the palette of a GIF skips while it learns a frame's colours.
const PALETTE_HASTE: i32 = 15;

impl From<image::ImageError> for Error {
    fn from(error: image::ImageError) -> Self {
        Self::new(format!("the image is at fault: {error}"))
    }
}

/// Reads an image by its content, whatever its name, and turns a photograph the way its camera was
/// held.
pub fn read(bytes: &[u8]) -> Result<RgbaImage> {
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    if reader.format().is_none() {
        return Err(Error::new("it is neither a PNG nor a JPEG image"));
    }
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    if !(1..=limits::PIXELS).contains(&(u64::from(width) * u64::from(height))) {
        let limit = limits::PIXELS / 1_000_000;
        return Err(Error::limit(format!(
            "it is {width} x {height} pixels, and the limit is {limit} million"
        )));
    }
    let orientation = decoder.orientation()?;
    let mut image = DynamicImage::from_decoder(decoder)?;
    image.apply_orientation(orientation);
    Ok(image.into_rgba8())
}

pub fn write_png(image: &RgbaImage) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let encoder =
        PngEncoder::new_with_quality(&mut bytes, CompressionType::Level(2), FilterType::Up);
    let pixels = image.as_chunks::<4>().0;
    if pixels.iter().all(|pixel| pixel[3] == u8::MAX) {
        let rgb: Vec<[u8; 3]> = pixels
            .iter()
            .map(|&[red, green, blue, _]| [red, green, blue])
            .collect();
        encoder.write_image(
            rgb.as_flattened(),
            image.width(),
            image.height(),
            ExtendedColorType::Rgb8,
        )?;
    } else {
        encoder.write_image(
            image,
            image.width(),
            image.height(),
            ExtendedColorType::Rgba8,
        )?;
    }
    Ok(bytes)
}

/// Writes a film that repeats for ever. The frames must all be of one size.
pub fn write_gif(
    count: usize,
    frame: impl Fn(usize) -> Result<RgbaImage>,
    seconds_per_frame: f64,
) -> Result<Vec<u8>> {
    // Browsers slow down any film that asks for less than 20 ms a frame.
    let delay =
        Delay::from_numer_denom_ms(((seconds_per_frame * 1000.0).round() as u32).max(20), 1);
    let mut bytes = Vec::new();
    let mut encoder = GifEncoder::new_with_speed(&mut bytes, PALETTE_HASTE);
    encoder.set_repeat(Repeat::Infinite)?;
    for number in 0..count {
        encoder.encode_frame(Frame::from_parts(frame(number)?, 0, 0, delay))?;
    }
    drop(encoder);
    Ok(bytes)
}
