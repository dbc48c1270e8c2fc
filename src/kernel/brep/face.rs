//! What a face carries besides its triangles.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::Source;
use crate::kernel::geom::Surface;

/// Red, green, blue and opacity, in sRGB.
pub type Color = [u8; 4];

/// Its tags, notes and sources are its labels, which go wherever the face goes.
#[derive(Debug, Clone)]
pub struct Face {
    pub surface: Surface,
    /// The names by which selectors find it.
    pub tags: Vec<Arc<str>>,
    /// Remarks for whoever makes the part, such as a roughness.
    pub notes: Vec<Arc<str>>,
    pub sources: Vec<Source>,
    pub color: Option<Color>,
    pub paint: Option<Paint>,
    /// Whether it is from a file, and so meets its neighbours only to within that file's gaps.
    pub is_sewn: bool,
}

/// Colour that varies over a face and moves with it.
#[derive(Clone)]
pub struct Paint {
    pattern: Arc<dyn Fn(DVec3) -> Option<Color> + Send + Sync>,
    to_pattern: DAffine3,
}

impl Paint {
    /// `pattern` gives `None` where the face's own colour shows.
    pub fn new(pattern: impl Fn(DVec3) -> Option<Color> + Send + Sync + 'static) -> Self {
        Self {
            pattern: Arc::new(pattern),
            to_pattern: DAffine3::IDENTITY,
        }
    }
}

impl std::fmt::Debug for Paint {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("Paint")
    }
}

impl From<Surface> for Face {
    fn from(surface: Surface) -> Self {
        Self {
            surface,
            tags: Vec::new(),
            notes: Vec::new(),
            sources: Vec::new(),
            color: None,
            paint: None,
            is_sewn: false,
        }
    }
}

impl Face {
    pub fn color_at(&self, p: DVec3) -> Option<Color> {
        self.paint
            .as_ref()
            .and_then(|paint| (paint.pattern)(paint.to_pattern.transform_point3(p)))
            .or(self.color)
    }

    pub fn has_tag(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| **own == *tag)
    }

    pub fn add_tag(&mut self, tag: &Arc<str>) {
        if !self.has_tag(tag) {
            self.tags.push(tag.clone());
        }
    }

    pub fn has_labels_of(&self, other: &Self) -> bool {
        self.tags == other.tags && self.notes == other.notes && self.sources == other.sources
    }

    /// For a face that takes in another.
    pub fn inherit_labels(&mut self, other: &Self) {
        add_missing(&mut self.tags, &other.tags);
        add_missing(&mut self.notes, &other.notes);
        add_missing(&mut self.sources, &other.sources);
    }

    pub fn clear_labels(&mut self) {
        self.tags.clear();
        self.notes.clear();
        self.sources.clear();
    }

    /// A face that a feature makes beside this one: it has its colour, and only the feature's tag.
    pub fn offspring(&self, surface: Surface, tag: Option<&Arc<str>>) -> Self {
        Self {
            tags: tag.into_iter().cloned().collect(),
            color: self.color,
            ..surface.into()
        }
    }

    pub fn apply(&mut self, motion: &DAffine3) {
        self.surface = self.surface.moved(motion);
        if let Some(paint) = &mut self.paint {
            paint.to_pattern *= motion.inverse();
        }
    }
}

fn add_missing<T: Clone + PartialEq>(list: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !list.contains(item) {
            list.push(item.clone());
        }
    }
}
