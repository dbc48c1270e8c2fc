//! Pictures, drawn in software.
//!
//! A [`Scene`] says what there is to see and [`Options`] how to look at it. The projection is
//! parallel, the scene is framed automatically, and the pixels are the same on any number of
//! threads. Nothing here knows of file formats.

mod axes;
mod body;
mod camera;
mod canvas;
mod depth;
pub mod font;
mod occlusion;
mod options;
mod overlay;
mod scene;
mod shade;
mod sheet;
#[cfg(test)]
mod tests;

pub use body::{Body, Paint};
use camera::{Camera, Heading};
use canvas::Canvas;
use depth::DepthBuffer;
use glam::DVec3;
use image::RgbaImage;
pub use options::{Options, Size, Style, View};
pub use scene::{Color, Dot, FilledArea, Line, Scene};

use crate::kernel::geom::{Bounds, rotation};

/// Draws a scene.
pub fn draw(scene: &Scene, options: &Options) -> RgbaImage {
    Shot::of(&[scene], options).draw(scene)
}

/// A way of looking that is fixed for a set of scenes, as the frames of a film need.
#[derive(Clone, Copy)]
pub struct Shot {
    camera: Camera,
    style: Style,
    layout: Layout,
}

#[derive(Clone, Copy)]
enum Layout {
    Plain,
    /// Graph paper behind a scene that lies in XY.
    Graph,
    /// Rulers along the box of a scene that has no bodies to give it depth.
    Rulers(Bounds),
    Sheet,
}

impl Shot {
    /// Frames all of the scenes at once.
    pub fn of(scenes: &[&Scene], options: &Options) -> Self {
        let points = || scenes.iter().flat_map(|scene| scene.extreme_points());
        let bounds = camera::bounds(points());
        let is_flat = scenes.iter().all(|scene| scene.is_flat());
        let heading = match options.view {
            Some(View::From { azimuth, elevation }) => Heading { azimuth, elevation },
            _ if is_flat => Heading::TOP,
            _ => Heading::ISO,
        };
        let layout = match options.view {
            Some(View::All) => Layout::Sheet,
            _ if scenes
                .iter()
                .any(|scene| scene.bare || !scene.bodies.is_empty()) =>
            {
                Layout::Plain
            }
            _ if is_flat && heading == Heading::TOP => Layout::Graph,
            _ => Layout::Rulers(bounds),
        };
        let size = options.size.unwrap_or_default();
        let camera = match layout {
            Layout::Rulers(bounds) => Camera::framing(heading, size, 0.1, bounds.corners()),
            Layout::Graph => Camera::framing(heading, size, 0.1, points()),
            Layout::Plain | Layout::Sheet => Camera::framing(heading, size, 0.05, points()),
        };
        Self {
            camera,
            style: options.style,
            layout,
        }
    }

    /// The shot from some degrees further round the scene, framed so that the scene fits from every
    /// side.
    pub fn orbited(&self, scene: &Scene, degrees: f64) -> Self {
        let bounds = scene.bounds();
        let radius = scene
            .extreme_points()
            .map(|point| (point - bounds.center()).truncate().length())
            .fold(0.0, f64::max);
        let heading = Heading {
            azimuth: self.camera.heading.azimuth + degrees,
            ..self.camera.heading
        };
        let turn = rotation(DVec3::Z, heading.azimuth);
        // The points of a cylinder round the scene that are farthest out on the screen.
        let rim = [DVec3::X, DVec3::Y, -DVec3::X, -DVec3::Y]
            .map(|way| bounds.center() + turn.transform_vector3(way) * radius);
        let cylinder = [bounds.lo.z, bounds.hi.z]
            .into_iter()
            .flat_map(|z| rim.map(|point| point.with_z(z)));
        Self {
            camera: Camera::framing(heading, self.camera.size, 0.02, cylinder),
            ..*self
        }
    }

    pub fn draw(&self, scene: &Scene) -> RgbaImage {
        let mut canvas = Canvas::new(self.camera.size, scene.background.unwrap_or(Color::WHITE));
        match self.layout {
            Layout::Plain => {}
            Layout::Graph => axes::graph(&mut canvas, &self.camera),
            Layout::Rulers(bounds) => axes::rulers(&mut canvas, &self.camera, bounds),
            Layout::Sheet => return sheet::draw(canvas, scene, self.style).into_image(),
        }
        draw_view(&mut canvas, scene, &self.camera, self.style);
        canvas.into_image()
    }
}

/// Draws what one camera sees on a canvas of the camera's size.
fn draw_view(canvas: &mut Canvas, scene: &Scene, camera: &Camera, style: Style) {
    let depths = DepthBuffer::new(&scene.bodies, camera);
    if style == Style::Shaded && !scene.bodies.is_empty() {
        shade::bodies(canvas, &depths, camera);
    }
    overlay::draw(canvas, scene, &depths, camera, style);
}
