//! Faces and edges as scripts and messages see them.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

use crate::kernel::brep::{Bend, Brep};
use crate::kernel::geom::{Bounds, Shape, show_number, show_point};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Element {
    Face,
    Edge,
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
        if self == Self::Face { "faces" } else { "edges" }
    }

    pub fn record(self, brep: &Brep, item: usize) -> Record {
        let (size, center) = self.measure(brep, item);
        let (normal, direction) = match self {
            Self::Face => (
                brep.surface(item).flat_normal(),
                brep.surface(item).axis().map(upward),
            ),
            Self::Edge => match brep.curve(item).trace.shape {
                Shape::Line { direction, .. } => (None, Some(upward(direction))),
                Shape::Circle { x, y, .. } => (Some(upward(x.cross(y))), None),
                Shape::Spline { .. } => (None, None),
            },
        };
        Record {
            kind: self.kind(brep, item),
            center,
            size,
            radius: self.radius(brep, item),
            normal,
            direction,
        }
    }

    pub fn kind(self, brep: &Brep, item: usize) -> &'static str {
        if self == Self::Face {
            brep.surface(item).kind().name()
        } else {
            brep.edge_kind(item).name()
        }
    }

    pub fn measure(self, brep: &Brep, item: usize) -> (f64, DVec3) {
        if self == Self::Face {
            brep.measure_face(item)
        } else {
            brep.curve(item).trace.measure()
        }
    }

    pub fn radius(self, brep: &Brep, item: usize) -> Option<f64> {
        match self {
            Self::Face => brep.surface(item).radius(),
            Self::Edge => match brep.curve(item).trace.shape {
                Shape::Circle { radius, .. } => Some(radius),
                _ => None,
            },
        }
    }

    pub fn bounds(self, brep: &Brep, item: usize) -> Bounds {
        if self == Self::Face {
            return Bounds::of(brep.points_of(item));
        }
        let trace = &brep.curve(item).trace;
        Bounds::of(
            trace
                .cuts(brep.tolerance() / 10.0)
                .into_iter()
                .map(|at| trace.point(at)),
        )
    }

    pub fn distance(self, brep: &Brep, item: usize, p: DVec3) -> f64 {
        if self == Self::Edge {
            return brep.curve(item).trace.distance(p);
        }
        let (rough, exact) = (
            brep.distance_to_face(item, p),
            brep.surface(item).distance(p).abs(),
        );
        if brep.surface(item).is_exact()
            && !brep.surface(item).is_plane()
            && rough - exact <= brep.tolerance()
        {
            exact
        } else {
            rough
        }
    }
}

/// Of a direction and its opposite, the one whose largest component is positive.
fn upward(direction: DVec3) -> DVec3 {
    direction * direction[direction.abs().max_position()].signum() + 0.0
}

/// What a solid has to be picked, for the hint of a selector that found nothing.
pub fn describe(brep: &Brep, element: Element) -> String {
    let mut counts = BTreeMap::<String, usize>::new();
    let mut radii = BTreeSet::new();
    let total = if element == Element::Face {
        brep.faces().len()
    } else {
        brep.topology().edges.len()
    };
    for item in 0..total {
        let bend = match element {
            Element::Face => "",
            Element::Edge => match brep.curve(item).bend {
                Bend::Convex => "convex ",
                Bend::Concave => "concave ",
                Bend::Smooth => "smooth ",
            },
        };
        *counts
            .entry(format!("{bend}{}", element.kind(brep, item)))
            .or_default() += 1;
        radii.extend(
            element
                .radius(brep, item)
                .map(|radius| (radius * 1000.0).round() as i64),
        );
    }
    let kinds: Vec<_> = counts
        .iter()
        .map(|(kind, count)| format!("{count} {kind}"))
        .collect();
    let listed = if kinds.is_empty() {
        String::new()
    } else {
        format!(" ({})", kinds.join(", "))
    };
    let Bounds { lo, hi } = brep.bounds();
    let mut text = format!(
        "the solid has {total} {}{listed} between {} and {}",
        element.plural(),
        show_point(lo),
        show_point(hi)
    );
    let tags: BTreeSet<_> = brep
        .faces()
        .iter()
        .flat_map(|face| &face.tags)
        .filter(|tag| !tag.starts_with('\0'))
        .collect();
    let radii = radii
        .iter()
        .take(8)
        .map(|&radius| show_number(radius as f64 / 1000.0))
        .collect::<Vec<_>>();
    for (name, items) in [
        ("radii", radii),
        (
            "tags",
            tags.iter().map(|tag| format!("\"{tag}\"")).collect(),
        ),
    ] {
        if !items.is_empty() {
            text += &format!("; {name}: {}", items.join(", "));
        }
    }
    text
}
