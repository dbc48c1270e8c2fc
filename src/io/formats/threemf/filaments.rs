//! Numbers the filaments of a print, from 1. Slicers take no notice of colours, only of these.

use glam::IVec3;
use rustc_hash::FxHashMap;

use crate::io::formats::mesh::PartMesh;
use crate::io::render::Color;
use crate::kernel::geom::triangle::doubled_area;

/// The most that slicers can paint with.
const MAX_FILAMENTS: usize = 16;
/// Painted colours nearer than this in sRGB are shades of one filament.
const LEAST_CONTRAST: i32 = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Material {
    Colored(Color),
    /// That of the first, second or a later part of an object, among those without a colour.
    Plain(usize),
}

#[derive(Default)]
pub struct Filaments(Vec<Material>);

impl Filaments {
    /// A material gets a filament of its own, while there is one left.
    pub fn of_part(&mut self, material: Material) -> usize {
        if self.0.len() < MAX_FILAMENTS && !self.0.contains(&material) {
            self.0.push(material);
        }
        self.nearest(material)
    }

    /// A colour gets one only if it stands out from those that there are.
    pub fn of_paint(&mut self, color: Option<Color>) -> usize {
        let material = color.map_or(Material::Plain(0), Material::Colored);
        if self
            .0
            .iter()
            .all(|&known| contrast(known, material) >= LEAST_CONTRAST.pow(2))
        {
            return self.of_part(material);
        }
        self.nearest(material)
    }

    fn nearest(&self, material: Material) -> usize {
        let numbered = self.0.iter().zip(1..);
        numbered
            .min_by_key(|&(&known, _)| contrast(known, material))
            .map_or(1, |(_, number)| number)
    }
}

/// The square of the distance between two colours.
fn contrast(a: Material, b: Material) -> i32 {
    let rgb = |Color([red, green, blue, _])| IVec3::new(red.into(), green.into(), blue.into());
    match (a, b) {
        (Material::Colored(a), Material::Colored(b)) => rgb(a).distance_squared(rgb(b)),
        _ if a == b => 0,
        _ => i32::MAX,
    }
}

/// The colours of a part, the one that covers most first.
pub fn colors_by_area(part: &PartMesh) -> Vec<Option<Color>> {
    let mut areas = FxHashMap::<Option<Color>, f64>::default();
    for (triangle, &color) in part.colors.iter().enumerate() {
        *areas.entry(color).or_default() += doubled_area(part.facets.corners(triangle)).length();
    }
    let mut colors: Vec<Option<Color>> = areas.keys().copied().collect();
    let code = |color: &Option<Color>| color.map(|color| color.0);
    colors.sort_by(|a, b| areas[b].total_cmp(&areas[a]).then(code(a).cmp(&code(b))));
    colors
}
