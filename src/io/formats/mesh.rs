//! A solid as the triangles that a mesh file gets.

use glam::DVec3;

use super::contacts::{contacts, near_other_shells};
use super::facets::{self, Facets, Rounded};
use crate::io::render::Color;
use crate::kernel::brep;
use crate::kernel::brep::{Brep, Face};
use crate::kernel::geom::{Result, triangle};

/// A pattern is looked for at the first of these steps, and its borders are followed at the second,
/// as shares of the solid's size.
const PATTERN_STEPS: [f64; 2] = [1.0 / 120.0, 1.0 / 500.0];
const MAX_PATTERN_TRIANGLES: usize = 500_000;
/// Nine halvings bring the longest edge down to the fine step. After that, a sliver on a border can
/// breed for ever.
const MAX_PATTERN_ROUNDS: usize = 12;

pub struct PartMesh {
    pub name: String,
    pub facets: Facets,
    /// One for each triangle, or none at all.
    pub colors: Vec<Option<Color>>,
    /// The edges along which the solid touches itself.
    pub contacts: Vec<[DVec3; 2]>,
}

impl PartMesh {
    pub fn plain(name: &str, brep: &Brep) -> Result<Self> {
        Self::rounded(name, brep, facets_of(brep))
    }

    /// With the colours of the faces. Those with a pattern are cut finely enough to show it.
    pub fn colored(name: &str, brep: &Brep) -> Result<Self> {
        let face_of = |source: u32| brep.face(brep.mesh().face_at(source as usize));
        let mut facets = facets_of(brep);
        if brep.faces().iter().any(|face| face.paint.is_some()) {
            follow_patterns(&mut facets, brep);
        }
        let mut mesh = Self::rounded(name, brep, facets)?;
        let color = |(triangle, &source): (usize, &u32)| {
            let middle = triangle::centroid(mesh.facets.corners(triangle));
            face_of(source).color_at(middle).map(Color)
        };
        mesh.colors = mesh.facets.sources.iter().enumerate().map(color).collect();
        Ok(mesh)
    }

    fn rounded(name: &str, brep: &Brep, facets: Facets) -> Result<Self> {
        let Rounded {
            facets,
            parted: mut suspects,
        } = facets::round(facets)?;
        suspects.extend(near_other_shells(brep));
        suspects.sort_unstable();
        suspects.dedup();
        let contacts = contacts(brep, &suspects);
        Ok(Self {
            name: name.into(),
            facets,
            colors: Vec::new(),
            contacts,
        })
    }

    pub(super) fn is_colored(&self) -> bool {
        self.colors.iter().any(Option::is_some)
    }
}

/// Halves the edges in painted faces, round by round: all that are long, and more finely those that
/// cross a border.
fn follow_patterns(facets: &mut Facets, brep: &Brep) {
    let [coarse, fine] = PATTERN_STEPS.map(|step| step * brep.bounds().size().length());
    let is_too_long = |source: u32, [from, to]: [DVec3; 2]| {
        let face = brep.face(brep.mesh().face_at(source as usize));
        let length = from.distance(to);
        face.paint.is_some() && length > fine && (length > coarse || crosses_border(face, from, to))
    };
    let mut looked_at = 0;
    for _ in 0..MAX_PATTERN_ROUNDS {
        let first_new = std::mem::replace(&mut looked_at, facets.points.len());
        let has_room = facets.triangles.len() < MAX_PATTERN_TRIANGLES;
        if !(has_room && facets.halve_edges(first_new, is_too_long)) {
            break;
        }
    }
}

fn crosses_border(face: &Face, from: DVec3, to: DVec3) -> bool {
    let first = face.color_at(from);
    let differs = |point| !look_alike(face.color_at(point), first);
    differs(to) || differs(from.midpoint(to))
}

/// A gentle shading has no border to follow.
fn look_alike(a: Option<brep::Color>, b: Option<brep::Color>) -> bool {
    a.zip(b).map_or(a == b, |(a, b)| {
        a.iter().zip(b).all(|(a, b)| a.abs_diff(b) <= 8)
    })
}

fn facets_of(brep: &Brep) -> Facets {
    Facets::new(brep.mesh().points.clone(), brep.mesh().triangles.clone())
}
