//! Faces and edges as scripts and messages see them.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

use crate::kernel::brep::{Bend, Brep, EdgeId, FaceId};
use crate::kernel::geom::{Bounds, Shape, show_number, show_point};

/// How many different radii a hint lists.
const MAX_RADII: usize = 8;

/// What a selector picks: faces or edges.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Element {
    Face,
    Edge,
}

/// One face or one edge of a solid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Item {
    Face(FaceId),
    Edge(EdgeId),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Record {
    pub kind: &'static str,
    /// The centre of mass.
    pub center: DVec3,
    /// A face's area or an edge's length.
    pub size: f64,
    pub radius: Option<f64>,
    /// Of a flat face, or of the plane of a circle.
    pub normal: Option<DVec3>,
    /// Of a straight edge, or of the axis of a round face.
    pub direction: Option<DVec3>,
}

impl Element {
    pub fn plural(self) -> &'static str {
        match self {
            Self::Face => "faces",
            Self::Edge => "edges",
        }
    }

    /// All that a solid has of these, in order.
    pub fn items(self, brep: &Brep) -> Vec<Item> {
        match self {
            Self::Face => brep.face_ids().map(Item::Face).collect(),
            Self::Edge => brep.edge_ids().map(Item::Edge).collect(),
        }
    }
}

impl Item {
    pub fn element(self) -> Element {
        match self {
            Self::Face(_) => Element::Face,
            Self::Edge(_) => Element::Edge,
        }
    }

    pub fn face(self) -> Option<FaceId> {
        match self {
            Self::Face(face) => Some(face),
            Self::Edge(_) => None,
        }
    }

    pub fn edge(self) -> Option<EdgeId> {
        match self {
            Self::Face(_) => None,
            Self::Edge(edge) => Some(edge),
        }
    }

    pub fn record(self, brep: &Brep) -> Record {
        let (size, center) = self.measure(brep);
        let (normal, direction) = match self {
            Self::Face(face) => {
                let surface = brep.surface(face);
                (surface.flat_normal(), surface.axis().map(upward))
            }
            Self::Edge(edge) => match brep.geometry(edge).curve.shape {
                Shape::Line { direction, .. } => (None, Some(upward(direction))),
                Shape::Circle { x, y, .. } => (Some(upward(x.cross(y))), None),
                _ => (None, None),
            },
        };
        Record {
            kind: self.kind(brep),
            center,
            size,
            radius: self.radius(brep),
            normal,
            direction,
        }
    }

    pub fn kind(self, brep: &Brep) -> &'static str {
        match self {
            Self::Face(face) => brep.surface(face).kind().name(),
            Self::Edge(edge) => brep.edge_kind(edge).name(),
        }
    }

    /// Its area or length, and its centre.
    pub fn measure(self, brep: &Brep) -> (f64, DVec3) {
        match self {
            Self::Face(face) => brep.measure_face(face),
            Self::Edge(edge) => brep.geometry(edge).curve.measure(),
        }
    }

    pub fn radius(self, brep: &Brep) -> Option<f64> {
        match self {
            Self::Face(face) => brep.surface(face).radius(),
            Self::Edge(edge) => match brep.geometry(edge).curve.shape {
                Shape::Circle { radius, .. } => Some(radius),
                _ => None,
            },
        }
    }

    pub fn bounds(self, brep: &Brep) -> Bounds {
        match self {
            Self::Face(face) => Bounds::of(brep.points_of(face)),
            Self::Edge(edge) => {
                let curve = &brep.geometry(edge).curve;
                // Finer than the mesh, so that the box does not depend on where its chords fall.
                let cuts = curve.cuts(brep.tolerance() / 10.0);
                Bounds::of(cuts.into_iter().map(|at| curve.point(at)))
            }
        }
    }

    pub fn distance(self, brep: &Brep, p: DVec3) -> f64 {
        let face = match self {
            Self::Face(face) => face,
            Self::Edge(edge) => return brep.geometry(edge).curve.distance(p),
        };
        let surface = brep.surface(face);
        let to_facets = brep.distance_to_face(face, p);
        let to_surface = surface.distance(p).abs();
        // The surface goes on past the face's edges, so it counts only where the facets agree.
        let is_curved = surface.is_exact() && !surface.is_plane();
        if is_curved && to_facets - to_surface <= brep.tolerance() {
            to_surface
        } else {
            to_facets
        }
    }
}

/// Of a direction and its opposite, the one whose largest component is positive.
fn upward(direction: DVec3) -> DVec3 {
    direction * direction[direction.abs().max_position()].signum() + 0.0
}

/// What a solid has to be picked, for the hint of a selector that found nothing.
pub fn describe(brep: &Brep, element: Element) -> String {
    let items = element.items(brep);
    let plural = element.plural();
    let noun = &plural[..plural.len() - usize::from(items.len() == 1)];
    let mut text = format!("the solid has {} {noun}", items.len());
    if !items.is_empty() {
        text += &format!(" ({})", counts_by_kind(brep, &items).join(", "));
    }
    let Bounds { lo, hi } = brep.bounds();
    text += &format!(" between {} and {}", show_point(lo), show_point(hi));
    for (name, list) in [("radii", radii(brep, &items)), ("tags", tags(brep))] {
        if !list.is_empty() {
            text += &format!("; {name}: {}", list.join(", "));
        }
    }
    text
}

fn counts_by_kind(brep: &Brep, items: &[Item]) -> Vec<String> {
    let mut counts = BTreeMap::<String, usize>::new();
    for item in items {
        let bend = match item.edge().map(|edge| brep.geometry(edge).bend) {
            None => "",
            Some(Bend::Convex) => "convex ",
            Some(Bend::Concave) => "concave ",
            Some(Bend::Smooth) => "smooth ",
        };
        *counts
            .entry(format!("{bend}{}", item.kind(brep)))
            .or_default() += 1;
    }
    counts
        .iter()
        .map(|(kind, count)| format!("{count} {kind}"))
        .collect()
}

/// The smallest, told apart as finely as messages show them.
fn radii(brep: &Brep, items: &[Item]) -> Vec<String> {
    let radii = items.iter().filter_map(|item| item.radius(brep));
    let microns: BTreeSet<i64> = radii.map(|mm| (mm * 1000.0).round() as i64).collect();
    let smallest = microns.into_iter().take(MAX_RADII);
    smallest
        .map(|radius| show_number(radius as f64 / 1000.0))
        .collect()
}

fn tags(brep: &Brep) -> Vec<String> {
    let tags: BTreeSet<_> = brep.faces().iter().flat_map(|face| &face.tags).collect();
    tags.iter().map(|tag| format!("\"{tag}\"")).collect()
}
