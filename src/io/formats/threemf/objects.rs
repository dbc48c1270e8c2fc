//! Gathers parts into the objects of a print. A slicer drops each object to the bed and may move
//! it, so parts that touch, or that hang within each other, must be volumes of one.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::filaments::{Filaments, Material, colors_by_area};
use crate::io::formats::mesh::PartMesh;
use crate::io::render::Color;
use crate::kernel::geom::triangle::{line_hit, nearest_on_triangle};
use crate::kernel::geom::{Bounds, Bvh, connected_groups};

/// Parts nearer than this, in mm, touch: it is more than facets leave between curved faces that
/// fit, and less than any printer keeps apart.
const GAP: f64 = 0.02;
/// The most parts whose names make that of their object.
const NAMED_PARTS: usize = 4;

pub struct PrintedObject<'a> {
    /// At least one.
    pub volumes: Vec<Volume<'a>>,
}

pub struct Volume<'a> {
    pub part: &'a PartMesh,
    pub filament: usize,
    /// The filaments of the colours other than its main one.
    painted: FxHashMap<Option<Color>, usize>,
}

impl PrintedObject<'_> {
    pub fn name(&self) -> String {
        let names: Vec<&str> = self
            .volumes
            .iter()
            .map(|volume| &*volume.part.name)
            .collect();
        match names.len() {
            ..=NAMED_PARTS => names.join(" + "),
            count => format!("{} + {} more", names[0], count - 1),
        }
    }

    pub fn filament(&self) -> usize {
        self.volumes[0].filament
    }
}

impl Volume<'_> {
    pub fn filament_of(&self, triangle: usize) -> usize {
        self.painted
            .get(&self.part.colors[triangle])
            .copied()
            .unwrap_or(self.filament)
    }
}

/// In the order of their first parts.
pub fn gather(parts: &[PartMesh]) -> Vec<PrintedObject<'_>> {
    let colors: Vec<_> = parts.iter().map(colors_by_area).collect();
    let (groups, mut filaments) = (groups(parts), Filaments::default());
    let mut main_filaments = vec![1; parts.len()];
    for group in &groups {
        let mut plain = 0..;
        for &part in group {
            main_filaments[part] = filaments.of_part(match colors[part].first() {
                Some(&Some(color)) => Material::Colored(color),
                _ => Material::Plain(plain.next().unwrap_or_default()),
            });
        }
    }
    let mut volume = |part: usize| Volume {
        part: &parts[part],
        filament: main_filaments[part],
        painted: colors[part]
            .iter()
            .skip(1)
            .map(|&color| (color, filaments.of_paint(color)))
            .collect(),
    };
    let object = |group: Vec<usize>| PrintedObject {
        volumes: group.into_iter().map(&mut volume).collect(),
    };
    groups.into_iter().map(object).collect()
}

fn groups(parts: &[PartMesh]) -> Vec<Vec<usize>> {
    let bounds = |part: &PartMesh| Bounds::of(part.facets.points.iter().copied()).grown(GAP / 2.0);
    let boxes: Vec<Bounds> = parts.iter().map(bounds).collect();
    let index = Bvh::new(boxes.iter().copied());
    let mut links = Vec::new();
    for (a, own) in boxes.iter().enumerate() {
        for b in index.overlapping(own).into_iter().filter(|&b| b < a) {
            let is_level = (own.lo.z - boxes[b].lo.z).abs() <= GAP;
            if !is_level || touch([&parts[a], &parts[b]], [own, &boxes[b]]) {
                links.push([a, b]);
            }
        }
    }
    connected_groups(parts.len(), links)
}

fn touch(parts: [&PartMesh; 2], boxes: [&Bounds; 2]) -> bool {
    let grown = |corners: &[DVec3; 3]| Bounds::of(*corners).grown(GAP / 2.0);
    let [own, others] = [0, 1].map(|part| {
        let facets = &parts[part].facets;
        let triangles = (0..facets.triangles.len()).map(|triangle| facets.corners(triangle));
        triangles
            .filter(|corners| grown(corners).overlaps(boxes[1 - part]))
            .collect::<Vec<_>>()
    });
    let index = Bvh::new(others.iter().map(grown));
    own.iter().any(|a| {
        let mut near = index
            .overlapping(&grown(a))
            .into_iter()
            .map(|other| &others[other]);
        near.any(|b| reaches(a, b) || reaches(b, a))
    })
}

/// Whether a corner of one triangle lies on another, or a side passes through it.
fn reaches(corners: &[DVec3; 3], other: &[DVec3; 3]) -> bool {
    let is_on = |point: DVec3| nearest_on_triangle(*other, point).distance(point) <= GAP;
    (0..3).any(|side| {
        let (from, to) = (corners[side], corners[(side + 1) % 3]);
        let hit = line_hit(*other, from, to - from);
        is_on(from) || hit.is_some_and(|(share, _)| is_on(from.lerp(to, share.clamp(0.0, 1.0))))
    })
}
