//! The distance and the angle between two picked faces or edges.
//!
//! The closest points are found by going back and forth, each time to the nearest point of the
//! other one, from the most promising of some points of their meshes. The steps land on the exact
//! surfaces and curves, so the tolerance of the mesh does not show.

use glam::DVec3;
use serde::Serialize;

use super::model::Facts;
use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::geom::tolerance::{FINE, NUDGE};
use crate::kernel::geom::triangle::nearest_on_triangle;
use crate::kernel::geom::{Form, Shape, show_number};
use crate::kernel::select::{Item, Record};

/// How many points of each mesh are looked at, and from how many of them the search starts.
const SAMPLES: usize = 48;
const STARTS: usize = 4;
/// Between a round face and one that nearly touches it, each step gains little.
const MAX_STEPS: usize = 200;

#[derive(Serialize)]
pub struct Measurement {
    facts: Facts,
    /// The closest points of the two.
    ends: [[f64; 3]; 2],
}

/// A face or an edge, with the solid that it is on.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub brep: &'a Brep,
    pub item: Item,
}

/// What a face or an edge stands for in a drawing's dimensions, with its direction or its normal.
#[derive(Clone, Copy)]
enum Datum {
    Point,
    Axis(DVec3),
    Plane(DVec3),
}

pub fn measure(first: Target, second: Target) -> Measurement {
    use Datum::{Axis, Plane, Point};
    let [from, to] = closest_points(first, second);
    let in_mm = |length: f64| format!("{} mm", show_number(length));
    let along_axes = |step: DVec3| step.abs().to_array().map(show_number).join(", ");
    let mut facts = vec![
        ("Distance", in_mm(from.distance(to))),
        ("Along X, Y, Z", along_axes(to - from)),
    ];
    let records = [first, second].map(|target| target.item.record(target.brep));
    let angle = angle_between(&records);
    facts.extend(angle.map(|angle| ("Angle", format!("{}°", show_number(angle)))));
    let is_parallel = angle.is_some_and(|angle| angle.to_radians() < NUDGE);
    let apart = second.middle(&records[1]) - first.middle(&records[0]);
    let between = match [first.datum(&records[0]), second.datum(&records[1])] {
        [Point, Point] => Some(("Between centres", apart.length())),
        [Point, Axis(way)] | [Axis(way), Point] => {
            Some(("Centre to line", apart.cross(way).length()))
        }
        [Point, Plane(way)] | [Plane(way), Point] => Some(("Centre to plane", apart.dot(way))),
        _ if !is_parallel => None,
        [Axis(way), Axis(_)] => Some(("Between axes", apart.cross(way).length())),
        [Plane(way), Plane(_)] => Some(("Between planes", apart.dot(way))),
        [Axis(_), Plane(way)] | [Plane(way), Axis(_)] => Some(("Axis to plane", apart.dot(way))),
    };
    facts.extend(between.map(|(name, length)| (name, in_mm(length.abs()))));
    Measurement {
        facts,
        ends: [from, to].map(|end| end.to_array()),
    }
}

/// From 0 to 90 degrees, between two planes, two axes, or an axis and a plane.
fn angle_between([a, b]: &[Record; 2]) -> Option<f64> {
    let (first, second) = (a.normal.or(a.direction)?, b.normal.or(b.direction)?);
    let angle = first.cross(second).length().atan2(first.dot(second).abs());
    let are_alike = a.normal.is_some() == b.normal.is_some();
    Some(if are_alike {
        angle.to_degrees()
    } else {
        90.0 - angle.to_degrees()
    })
}

fn closest_points(first: Target, second: Target) -> [DVec3; 2] {
    let width = |pair: &[DVec3; 2]| pair[0].distance(pair[1]);
    let from_second = |point: DVec3| {
        let on_first = first.nearest(point);
        [on_first, second.nearest(on_first)]
    };
    let seeds = first.samples().into_iter().chain(second.samples());
    let mut pairs: Vec<_> = seeds.map(from_second).collect();
    // Of equally close pairs, such as those of two parallel faces, the earliest stays first.
    let grain = first.brep.slack();
    pairs.sort_by_key(|pair| (width(pair) / grain).round() as u64);
    let mut best = pairs[0];
    for &(mut pair) in pairs.iter().take(STARTS) {
        for _ in 0..MAX_STEPS {
            let next = from_second(pair[1]);
            if width(&next) > width(&pair) - FINE * grain {
                break;
            }
            pair = next;
        }
        if width(&pair) < width(&best) - grain {
            best = pair;
        }
    }
    best
}

impl Target<'_> {
    fn datum(self, record: &Record) -> Datum {
        match (record.direction, record.normal, self.item) {
            (Some(direction), ..) => Datum::Axis(direction),
            (_, Some(normal), Item::Face(_)) => Datum::Plane(normal),
            _ => Datum::Point,
        }
    }

    /// Its centre, moved onto the axis or the centre of what it is a part of, if that is round.
    fn middle(self, record: &Record) -> DVec3 {
        let form = self.item.face().map(|face| &self.brep.surface(face).form);
        let shape = self
            .item
            .edge()
            .map(|edge| &self.brep.geometry(edge).curve.shape);
        match (form, shape) {
            (Some(&Form::Cylinder { origin, axis, .. }), _) => {
                origin + (record.center - origin).project_onto_normalized(axis)
            }
            (Some(&Form::Cone { apex, axis, .. }), _) => {
                apex + (record.center - apex).project_onto_normalized(axis)
            }
            (Some(&(Form::Sphere { center, .. } | Form::Torus { center, .. })), _)
            | (_, Some(&Shape::Circle { center, .. })) => center,
            _ => record.center,
        }
    }

    /// Its centre, and points all over it.
    fn samples(self) -> Vec<DVec3> {
        let points: Vec<DVec3> = match self.item {
            Item::Face(face) => self.brep.points_of(face).collect(),
            Item::Edge(edge) => self.brep.polyline(edge),
        };
        let spread = points.iter().step_by(points.len().div_ceil(SAMPLES).max(1));
        let center = self.item.measure(self.brep).1;
        std::iter::once(center).chain(spread.copied()).collect()
    }

    fn nearest(self, point: DVec3) -> DVec3 {
        match self.item {
            Item::Face(face) => self.nearest_on_face(face, point),
            Item::Edge(edge) => self.nearest_on_edge(edge, point),
        }
    }

    fn nearest_on_edge(self, edge: EdgeId, point: DVec3) -> DVec3 {
        let curve = &self.brep.geometry(edge).curve;
        curve.point(curve.nearest(point).clamp(0.0, curve.span()))
    }

    fn nearest_on_face(self, face: FaceId, point: DVec3) -> DVec3 {
        let (brep, surface) = (self.brep, self.brep.surface(face));
        let closer = |a: &DVec3, b: &DVec3| a.distance(point).total_cmp(&b.distance(point));
        let on_facet = |triangle| nearest_on_triangle(brep.mesh().corners(triangle), point);
        let on_mesh = || brep.triangles_of(face).map(on_facet).min_by(closer);
        if !surface.is_exact() {
            return on_mesh().unwrap_or(point);
        }
        let foot = surface.nearest(point);
        let is_in_face = if surface.is_plane() {
            brep.face_holds(face, foot)
        } else {
            brep.distance_to_face(face, foot) <= brep.tolerance()
        };
        if is_in_face {
            return foot;
        }
        let edges = brep.topology().face_edges[face].iter();
        let on_edges = edges.map(|&edge| self.nearest_on_edge(edge, point));
        on_edges.min_by(closer).or_else(on_mesh).unwrap_or(foot)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::app::host::Disk;
    use crate::kernel::solid::Solid;
    use crate::lang::builtins::library;
    use crate::lang::builtins::solids::as_selector;
    use crate::lang::eval::{Session, Settings, Span};

    /// The facts between what two selectors pick on a plate with holes of 6 at x = 10 and x = 27.
    fn facts(selectors: [&str; 2]) -> String {
        let mut session = Session::new(library(), Arc::new(Disk), Settings::default());
        let plate =
            "box(40, 30, 8).hole(6, at: [[10, 11], [27, 19]]).chamfer(2, edges(x: 0, z: 8))";
        let plate = session.run("test", plate).unwrap().value;
        let solid = plate.downcast::<Solid>().unwrap();
        let brep = &solid.evaluate(session.build()).unwrap();
        let [first, second] = selectors.map(|code| {
            let value = session.run("test", code).unwrap().value;
            let selector = as_selector(&value, solid, &session.context(Span::default()));
            let item = selector.unwrap().unwrap().resolve(brep).unwrap().items[0];
            Target { brep, item }
        });
        let facts = measure(first, second).facts;
        facts
            .iter()
            .map(|(name, value)| format!("{name}: {value}\n"))
            .collect()
    }

    #[test]
    fn it_measures_on_the_exact_surfaces() {
        let [near, far] = ["faces(radius: 3, min: X)", "faces(radius: 3, max: X)"];
        let rims = [
            "edges(radius: 3, z: 8, min: X)",
            "edges(radius: 3, z: 0, max: X)",
        ];
        // The axes are sqrt(17^2 + 8^2) = 18.788 apart.
        for (selectors, wanted) in [
            (
                ["top", "bottom"],
                ["Distance: 8 mm", "Between planes: 8 mm"],
            ),
            (
                [near, far],
                ["Distance: 12.788 mm", "Between axes: 18.788 mm"],
            ),
            ([near, "front"], ["Distance: 8 mm", "Axis to plane: 11 mm"]),
            (rims, ["Distance: 15.084 mm", "Between centres: 20.421 mm"]),
            (
                [rims[0], "edges(y: 0, z: 8)"],
                ["Distance: 8 mm", "Centre to line: 11 mm"],
            ),
            (["top", "left"], ["Distance: 2.828 mm", "Angle: 90°"]),
            (
                ["top", "faces(normal: [-1, 0, 1])"],
                ["Distance: 0 mm", "Angle: 45°"],
            ),
        ] {
            let facts = facts(selectors);
            assert!(wanted.iter().all(|it| facts.contains(it)), "{facts}");
        }
    }
}
