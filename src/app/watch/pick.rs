//! What a clicked face or edge is, and a selector that picks it and nothing else.
//!
//! Selectors are tried as a script would run them, so one that is offered works. Those without
//! numbers come first, since they outlast a change of size.

use std::sync::Arc;

use glam::DVec3;
use serde::Serialize;

use super::model::Facts;
use crate::app::host::Disk;
use crate::kernel::brep::{Bend, Brep, EdgeId, FaceId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Bounds, show_number, show_point, triangle};
use crate::kernel::select::{Item, Record};
use crate::kernel::solid::Solid;
use crate::lang::builtins::library;
use crate::lang::builtins::solids::as_selector;
use crate::lang::eval::{Session, Settings, Span, Value, with_deep_stack};

/// A search looks at about this many faces or edges in all, so that a click on a huge model is
/// still answered at once.
const BUDGET: usize = 150_000;

/// Each axis and its opposite, as a script writes the direction and the side.
const WAYS: [(DVec3, &str, &str); 6] = [
    (DVec3::Z, "Z", "top"),
    (DVec3::NEG_Z, "-Z", "bottom"),
    (DVec3::X, "X", "right"),
    (DVec3::NEG_X, "-X", "left"),
    (DVec3::Y, "Y", "back"),
    (DVec3::NEG_Y, "-Y", "front"),
];

#[derive(Serialize)]
pub struct Picked {
    title: String,
    pub facts: Facts,
    selector: Option<String>,
}

/// `brep` is `solid` as `context` evaluates it.
pub fn pick(solid: &Solid, brep: &Brep, context: &BuildContext, item: Item) -> Picked {
    let Record {
        kind,
        center,
        size,
        radius,
        normal,
        direction,
    } = item.record(brep);
    let (title, measure) = match item {
        Item::Face(_) => (
            format!("Face: {kind}"),
            ("Area", format!("{} mm²", show_number(size))),
        ),
        Item::Edge(edge) => (
            format!("Edge: {kind}, {}", bend_name(brep, edge)),
            ("Length", format!("{} mm", show_number(size))),
        ),
    };
    let radius = radius.map(|r| {
        (
            "Radius",
            format!("{} mm (⌀ {})", show_number(r), show_number(2.0 * r)),
        )
    });
    let vectors = [
        ("Centre", Some(center)),
        ("Normal", normal),
        ("Direction", direction),
    ];
    let vectors = vectors
        .into_iter()
        .filter_map(|(name, vector)| Some((name, show_point(vector?))));
    let selector = with_deep_stack(|| {
        let session = Session::new(
            library(),
            Arc::new(Disk),
            Settings {
                build: context.clone(),
                ..Settings::default()
            },
        );
        Search {
            session,
            solid,
            brep,
        }
        .selector(item)
    });
    Picked {
        title,
        facts: [measure].into_iter().chain(radius).chain(vectors).collect(),
        selector,
    }
}

fn bend_name(brep: &Brep, edge: EdgeId) -> &'static str {
    match brep.geometry(edge).bend {
        Bend::Convex => "convex",
        Bend::Concave => "concave",
        Bend::Smooth => "smooth",
    }
}

/// The names of a direction that is an axis, and of the side that looks along it.
fn named(direction: Option<DVec3>) -> Option<(&'static str, &'static str)> {
    let found = WAYS
        .iter()
        .find(|(way, ..)| direction.is_some_and(|direction| direction.distance(*way) < NUDGE));
    found.map(|&(_, axis, side)| (axis, side))
}

/// Each condition alone, and then each pair of two different ones.
fn singly_and_paired(conditions: &[String]) -> impl Iterator<Item = String> {
    let pairs = conditions.iter().enumerate().flat_map(|(index, first)| {
        let differs = move |second: &&String| first.split(':').next() != second.split(':').next();
        conditions[index + 1..]
            .iter()
            .filter(differs)
            .map(move |second| format!("{first}, {second}"))
    });
    conditions.iter().cloned().chain(pairs)
}

struct Search<'a> {
    session: Session,
    solid: &'a Solid,
    brep: &'a Brep,
}

impl Search<'_> {
    fn selector(&mut self, item: Item) -> Option<String> {
        let (brep, record) = (self.brep, item.record(self.brep));
        let side = item.face().and(named(record.normal));
        if let Some((_, side)) = side
            && self.picks_only(side, item)
        {
            return Some(side.into());
        }
        let mut candidates = self.descriptions(item, &record);
        candidates.truncate(BUDGET / (brep.faces().len() + brep.topology().edges.len()));
        // A point tells it from all others, so these are tried whatever the budget.
        let place = self.point_on(item, &record);
        candidates.push(format!("at: {}", show_point(place)));
        candidates.push(format!(
            "kind: \"{}\", at: {:?}",
            record.kind,
            Value::from(place)
        ));

        let function = item.element().plural();
        let smooth = match item {
            Item::Edge(edge) if brep.geometry(edge).bend == Bend::Smooth => ", smooth: true",
            _ => "",
        };
        let mut calls = candidates
            .iter()
            .map(|conditions| format!("{function}({conditions}{smooth})"));
        calls.find(|selector| self.picks_only(selector, item))
    }

    /// Lists of conditions that it meets, first those with no number in them.
    fn descriptions(&mut self, item: Item, record: &Record) -> Vec<String> {
        let mut conditions = match item {
            Item::Face(face) => self.face_conditions(face, record),
            Item::Edge(edge) => self.edge_conditions(edge, record),
        };
        conditions.push(format!("kind: \"{}\"", record.kind));
        let mut found: Vec<_> = singly_and_paired(&conditions).collect();
        for condition in &conditions {
            for extreme in ["max: Z", "min: Z", "max: X", "min: X", "max: Y", "min: Y"] {
                found.push(format!("{condition}, {extreme}"));
            }
        }
        conditions.extend(self.numeric_conditions(item, record));
        for description in singly_and_paired(&conditions) {
            if !found.contains(&description) {
                found.push(description);
            }
        }
        found
    }

    /// Its radius, and each coordinate that is the same all over it.
    fn numeric_conditions(&self, item: Item, record: &Record) -> Vec<String> {
        let Bounds { lo, hi } = match item {
            Item::Face(face) => Bounds::of(self.brep.points_of(face)),
            Item::Edge(edge) => Bounds::of(self.brep.polyline(edge)),
        };
        let mut conditions = Vec::new();
        if let Some(radius) = record.radius {
            conditions.push(format!("radius: {}", show_number(radius)));
        }
        for (axis, name) in [(2, "z"), (1, "y"), (0, "x")] {
            if hi[axis] - lo[axis] <= self.brep.slack() {
                conditions.push(format!("{name}: {}", show_number(lo[axis])));
            }
        }
        conditions
    }

    fn face_conditions(&self, face: FaceId, record: &Record) -> Vec<String> {
        let tags = self.tags(face).map(|tag| format!("tag: {tag}"));
        tags.chain(named(record.normal).map(|(axis, _)| format!("normal: {axis}")))
            .collect()
    }

    fn edge_conditions(&mut self, edge: EdgeId, record: &Record) -> Vec<String> {
        let mut names = self.brep.topology().edges[edge]
            .faces
            .map(|face| self.short_names(face));
        // The order of an edge's faces is an accident of the mesh.
        names.sort();
        let [left, right] = names;
        let mut conditions = Vec::new();
        for a in &left {
            for b in right.iter().filter(|b| a != *b) {
                conditions.push(format!("between: [{a}, {b}]"));
            }
        }
        conditions.extend(left.iter().chain(&right).map(|face| format!("of: {face}")));
        conditions.extend(named(record.direction).map(|(axis, _)| format!("parallel: {axis}")));
        let bend = bend_name(self.brep, edge);
        conditions.extend((bend != "smooth").then(|| format!("{bend}: true")));
        conditions
    }

    /// As a script writes them.
    fn tags(&self, face: FaceId) -> impl Iterator<Item = String> {
        let tags = self.brep.face(face).tags.iter();
        tags.take(2)
            .map(|tag| format!("{:?}", Value::Text(tag.clone())))
    }

    /// The side that a face is, if it is one, and its tags.
    fn short_names(&mut self, face: FaceId) -> Vec<String> {
        let record = Item::Face(face).record(self.brep);
        let side = named(record.normal)
            .map(|(_, side)| side.to_string())
            .filter(|side| self.picks_only(side, Item::Face(face)));
        side.into_iter().chain(self.tags(face)).collect()
    }

    /// A point on it, clear of its neighbours.
    fn point_on(&self, item: Item, record: &Record) -> DVec3 {
        let brep = self.brep;
        let face = match item {
            Item::Face(face) => face,
            Item::Edge(edge) => return brep.geometry(edge).curve.middle(),
        };
        if brep.distance_to_face(face, record.center) <= brep.slack() {
            return record.center;
        }
        let area = |&[a, b, c]: &[DVec3; 3]| (b - a).cross(c - a).length();
        let triangles = brep
            .triangles_of(face)
            .map(|triangle| brep.mesh().corners(triangle));
        triangles
            .max_by(|a, b| area(a).total_cmp(&area(b)))
            .map_or(record.center, triangle::centroid)
    }

    fn picks_only(&mut self, code: &str, item: Item) -> bool {
        let Ok(outcome) = self.session.run("selector", code) else {
            return false;
        };
        let selector = as_selector(
            &outcome.value,
            self.solid,
            &self.session.context(Span::default()),
        );
        let Some(Ok(selector)) = selector else {
            return false;
        };
        selector
            .resolve(self.brep)
            .is_ok_and(|picked| picked.items == [item])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The selectors offered for all of a solid's faces, and then for its edges.
    fn selectors(script: &str) -> Vec<String> {
        let outcome = Session::new(library(), Arc::new(Disk), Settings::default())
            .run("test", script)
            .unwrap();
        let solid = outcome.value.downcast::<Solid>().unwrap();
        let context = BuildContext::default();
        let brep = solid.evaluate(&context).unwrap();
        let faces = brep.face_ids().map(Item::Face);
        let edges = brep.edge_ids().map(Item::Edge);
        let offered = |item| pick(solid, &brep, &context, item).selector;
        faces
            .chain(edges)
            .map(|it| offered(it).unwrap_or_else(|| panic!("{it:?} has no selector")))
            .collect()
    }

    #[test]
    fn a_box_needs_no_numbers() {
        let mut all = selectors("box(10, 20, 30)");
        all[..6].sort();
        assert_eq!(
            all[..6],
            ["back", "bottom", "front", "left", "right", "top"]
        );
        assert!(
            all[6..]
                .iter()
                .all(|edge| edge.starts_with("edges(between: [")),
            "{all:?}"
        );
    }

    #[test]
    fn tags_are_used() {
        let all =
            selectors(r#"box(20, 20, 5, center: "xy").tag("base") + cylinder(4, 12).tag("post")"#);
        for wanted in [
            r#"faces(tag: "base", normal: Z)"#,
            r#"edges(between: ["base", "post"])"#,
        ] {
            assert!(all.contains(&wanted.into()), "{all:?}");
        }
    }

    #[test]
    fn every_face_and_edge_gets_a_selector_of_its_own() {
        let plate =
            "box(40, 30, 8, radius: 2) - cylinder(2, 8).at(grid(3, 2, 9)).translate(10, 10)";
        for script in [
            plate.into(),
            format!("({plate}).rotate(31, axis: [1, 2, 3])"),
            "sphere(9) - sphere(8)".into(),
        ] {
            let all = selectors(&script);
            assert_eq!(
                all.iter().collect::<std::collections::BTreeSet<_>>().len(),
                all.len()
            );
        }
    }
}
