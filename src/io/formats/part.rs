//! What a script's result comes to: named parts, each something that can be written or drawn.

use std::sync::Arc;

use image::RgbaImage;
use rustc_hash::FxHashMap;

use crate::io::render::{Body, Color, Scene};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::{Bounds, Result};
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::{Node, Solid};

#[derive(Clone)]
pub struct Part {
    pub name: String,
    pub content: Content,
}

/// A note on a solid: what it was called in the file that it came from.
pub struct PartName(pub String);

impl PartName {
    /// Names for the items of a list: its own for each that has one, and else its number from 1.
    /// Those that share a name get their numbers after it.
    pub fn all(items: &[Option<&Solid>]) -> Vec<String> {
        let names: Vec<Option<&str>> = items.iter().map(|item| item.and_then(Self::of)).collect();
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        for name in names.iter().flatten() {
            *counts.entry(name).or_default() += 1;
        }
        let named = |(name, number): (&Option<&str>, usize)| match *name {
            Some(name) if counts[name] == 1 && name.parse::<usize>().is_err() => name.into(),
            Some(name) => format!("{name}_{number}"),
            None => number.to_string(),
        };
        names.iter().zip(1..).map(named).collect()
    }

    /// It lasts through motions and marks.
    fn of(mut solid: &Solid) -> Option<&str> {
        loop {
            match solid.node() {
                Node::Noted(note) if let Some(Self(name)) = note.downcast_ref() => {
                    return Some(name);
                }
                Node::Noted(_) | Node::Moved(_) | Node::Marked(_) => solid = &solid.inputs()[0],
                _ => return None,
            }
        }
    }
}

#[derive(Clone)]
pub enum Content {
    Solid(Solid),
    Sketch(Sketch),
    Curve(Curve),
    Image(Arc<RgbaImage>),
    /// Something with a picture of its own. The formats that are not pictures get its `shape`.
    Drawn {
        scene: Arc<Scene>,
        shape: Option<Box<Content>>,
    },
    Animation(Animation),
}

/// A film. As a still picture it is its last frame.
#[derive(Clone)]
pub struct Animation {
    /// At least one; all are seen by one camera.
    pub frames: Arc<Vec<Scene>>,
    pub seconds_per_frame: f64,
}

impl Content {
    /// What stands for this in a file that is not a picture.
    pub fn shape(&self) -> &Self {
        match self {
            Self::Drawn {
                shape: Some(shape), ..
            } => shape.shape(),
            _ => self,
        }
    }

    /// The kind, with its article.
    pub fn describe(&self) -> &'static str {
        match self.shape() {
            Self::Solid(_) => "a solid",
            Self::Sketch(_) => "a sketch",
            Self::Curve(_) => "a curve",
            Self::Image(_) => "an image",
            Self::Drawn { .. } => "a drawing",
            Self::Animation(_) => "an animation",
        }
    }

    /// The box round it; empty for an image, which has no place.
    pub fn bounds(&self, context: &BuildContext) -> Result<Bounds> {
        Ok(match self.shape() {
            Self::Solid(solid) => solid.evaluate(context)?.exact_bounds(),
            Self::Sketch(sketch) => sketch.bounds(),
            Self::Curve(curve) => curve.bounds(),
            Self::Image(_) => Bounds::EMPTY,
            Self::Drawn { scene, .. } => scene.exact_bounds(),
            Self::Animation(film) => film.frames.iter().map(Scene::exact_bounds).collect(),
        })
    }

    /// Adds it to a scene, in `color` where it has none of its own. An image has no place in one,
    /// and adds nothing.
    pub fn add_to(&self, scene: &mut Scene, color: Color, context: &BuildContext) -> Result<()> {
        match self {
            Self::Solid(solid) => scene
                .bodies
                .push(Body::of_solid(&solid.evaluate(context)?, color)),
            Self::Sketch(sketch) => scene.add_sketch(sketch, sketch.color.map_or(color, Color)),
            Self::Curve(curve) => {
                scene.add_curve(curve, curve.color.map_or(color.darkened(), Color))
            }
            Self::Image(_) => {}
            Self::Drawn { scene: own, .. } => scene.extend(own),
            Self::Animation(film) => {
                if let Some(last) = film.frames.last() {
                    scene.extend(last);
                }
            }
        }
        Ok(())
    }
}
