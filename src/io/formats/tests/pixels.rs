//! Images in, and pictures and films out.

use std::io::Cursor;
use std::sync::Arc;

use glam::DVec3;
use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, ImageFormat, Rgb, RgbImage, Rgba, RgbaImage};

use super::{assert_refused, read, written};
use crate::io::formats::{Animation, Content, Format, Imported};
use crate::io::render::{Color, Dot, Scene};

pub fn encoded(format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    RgbImage::from_pixel(16, 8, Rgb([200, 100, 50]))
        .write_to(&mut bytes, format)
        .unwrap();
    bytes.into_inner()
}

fn read_image(extension: &str, bytes: &[u8]) -> RgbaImage {
    let Ok(Imported::Image(image)) = read(extension, bytes) else {
        panic!("not an image")
    };
    image
}

#[test]
fn an_image_is_written_pixel_for_pixel() {
    for alpha in [255, 7] {
        let image = RgbaImage::from_fn(5, 3, |x, y| Rgba([x as u8, y as u8, 9, alpha]));
        assert_eq!(
            read_image(
                "png",
                &written(Content::Image(Arc::new(image.clone())), Format::Png).bytes
            ),
            image
        );
    }
}

#[test]
fn a_jpeg_is_read_whatever_its_name() {
    for extension in ["jpg", "JPEG", "png"] {
        let image = read_image(extension, &encoded(ImageFormat::Jpeg));
        assert_eq!(image.dimensions(), (16, 8));
        assert!(
            image[(3, 3)]
                .0
                .iter()
                .zip([200, 100, 50, 255])
                .all(|(a, b)| a.abs_diff(b) < 4)
        );
    }
}

#[test]
fn an_image_that_claims_too_many_pixels_is_refused() {
    let mut bytes = encoded(ImageFormat::Jpeg);
    let frame = bytes
        .windows(2)
        .position(|marker| marker == [0xff, 0xc0])
        .unwrap();
    bytes[frame + 5..frame + 9].copy_from_slice(&[0x30, 0, 0x30, 0]);
    assert_refused(
        "jpg",
        bytes,
        "12288 x 12288 pixels, and the limit is 64 million",
    );
}

#[test]
fn a_film_is_seen_by_one_camera() {
    let frame = |x: f64| {
        let dot = Dot {
            center: DVec3::X * x,
            radius: 1.0,
            color: Color::opaque([255, 0, 0]),
            soft: false,
        };
        Scene {
            dots: vec![dot],
            bare: true,
            ..Scene::default()
        }
    };
    let film = Animation {
        frames: Arc::new(vec![frame(0.0), frame(10.0)]),
        seconds_per_frame: 0.1,
    };
    let bytes = written(Content::Animation(film), Format::Gif).bytes;
    let frames = GifDecoder::new(Cursor::new(bytes))
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    let is_red = |frame: &image::Frame| [70, 570].map(|x| frame.buffer()[(x, 240)][1] < 50);
    assert_eq!(
        frames.iter().map(is_red).collect::<Vec<_>>(),
        [[true, false], [false, true]]
    );
    assert_eq!(frames[0].delay().numer_denom_ms(), (100, 1));
}
