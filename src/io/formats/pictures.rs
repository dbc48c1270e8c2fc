//! Parts as a still picture or as a film.

use glam::DVec3;
use image::RgbaImage;
use image::imageops::{FilterType, resize};

use super::{Content, ExportOptions, Part, raster};
use crate::io::render::{self, Color, Line, Options, Scene, Shot, Size, View};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result};
use crate::kernel::solid::{Node, Solid};
use crate::models::trees::CellTree;

/// The most black leaves of an octree whose outlines a picture shows; more would only darken it.
const MAX_DRAWN_CELLS: usize = 40_000;

/// A film is smaller than a still picture unless asked otherwise.
const FILM_SIZE: Size = Size {
    width: 640,
    height: 480,
};

/// A shape that does not move is filmed on a turntable.
const TURNTABLE_FRAMES: u32 = 48;
const TURNTABLE_SECONDS: f64 = 3.84;

/// Draws the parts together. An image is its own picture, scaled to fit only if a size is given.
pub fn picture(
    parts: &[Part],
    options: &ExportOptions,
    context: &BuildContext,
) -> Result<RgbaImage> {
    if let [
        Part {
            content: Content::Image(image),
            ..
        },
    ] = parts
    {
        return Ok(options
            .picture
            .size
            .map_or_else(|| RgbaImage::clone(image), |size| fitted(image, size)));
    }
    Ok(render::draw(&scene_of(parts, context)?, &options.picture))
}

fn fitted(image: &RgbaImage, size: Size) -> RgbaImage {
    let (width, height) = (f64::from(image.width()), f64::from(image.height()));
    let scale = (f64::from(size.width) / width).min(f64::from(size.height) / height);
    let [width, height] = [width, height].map(|side| (side * scale).round().max(1.0) as u32);
    resize(image, width, height, FilterType::CatmullRom)
}

fn scene_of<'a>(
    parts: impl IntoIterator<Item = &'a Part>,
    context: &BuildContext,
) -> Result<Scene> {
    let mut scene = Scene::default();
    for (index, part) in parts.into_iter().enumerate() {
        if let Content::Image(_) = part.content {
            return Err(Error::new(format!(
                "`{}` is an image, which cannot share a picture with other parts",
                part.name
            ))
            .hint("pick one part with --part, or write a file for each with --split"));
        }
        part.content
            .add_to(&mut scene, Color::of_part(index), context)?;
        if let Content::Solid(solid) = &part.content {
            scene.lines.extend(cell_lines(solid));
        }
    }
    scene.spread_planes();
    Ok(scene)
}

/// The outlines of the cells of the octree that a solid stands for, if it does.
fn cell_lines(solid: &Solid) -> Vec<Line> {
    let tree: Option<&CellTree> = match solid.node() {
        Node::Marked(_) => return cell_lines(&solid.inputs()[0]),
        Node::Noted(note) => note.downcast_ref(),
        _ => None,
    };
    let tree = tree.filter(|tree| tree.storage().counts.black <= MAX_DRAWN_CELLS);
    let outline = |[a, b, c, d]: [DVec3; 4]| Line {
        points: vec![a, b, c, d, a],
        color: Color::INK.faded(0.45),
        width: 0.8,
    };
    tree.into_iter()
        .flat_map(CellTree::bare_squares)
        .map(outline)
        .collect()
}

/// An animated GIF. The parts that are not animations stand still in every frame.
pub fn film(parts: &[Part], options: &ExportOptions, context: &BuildContext) -> Result<Vec<u8>> {
    if let [
        Part {
            content: Content::Image(_),
            ..
        },
    ] = parts
    {
        return raster::write_gif(1, |_| picture(parts, options, context), 1.0);
    }
    let looks = Options {
        size: options.picture.size.or(Some(FILM_SIZE)),
        ..options.picture
    };
    let still = scene_of(
        parts
            .iter()
            .filter(|part| !matches!(part.content, Content::Animation(_))),
        context,
    )?;
    let mut films = Vec::new();
    for part in parts {
        if let Content::Animation(film) = &part.content {
            films.push(film);
        }
    }
    let Some(longest) = films.iter().max_by_key(|film| film.frames.len()) else {
        return turntable(&still, &looks, context);
    };
    let scenes: Vec<&Scene> = films
        .iter()
        .flat_map(|film| &*film.frames)
        .chain([&still])
        .collect();
    let shot = Shot::of(&scenes, &looks);
    let frame = |number: usize| {
        let mut scene = still.clone();
        for frame in films.iter().filter_map(|film| film.frames.get(number)) {
            scene.extend(frame);
        }
        context.check_cancelled().map(|()| shot.draw(&scene))
    };
    raster::write_gif(longest.frames.len(), frame, longest.seconds_per_frame)
}

fn turntable(scene: &Scene, looks: &Options, context: &BuildContext) -> Result<Vec<u8>> {
    let shot = Shot::of(&[scene], looks);
    let count = if scene.bodies.is_empty() || looks.view == Some(View::All) {
        1
    } else {
        TURNTABLE_FRAMES
    };
    let frame = |number: usize| {
        let shot = if count > 1 {
            shot.orbited(scene, 360.0 * number as f64 / f64::from(count))
        } else {
            shot
        };
        context.check_cancelled().map(|()| shot.draw(scene))
    };
    raster::write_gif(count as usize, frame, TURNTABLE_SECONDS / f64::from(count))
}
