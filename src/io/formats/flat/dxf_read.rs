//! Reads the region that the lines of a DXF drawing outline, seen from above and in millimetres.
//!
//! Text, dimensions, hatching, paper space and layers that are off or frozen are passed over.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use dxf::entities::{Entity, EntityType, Insert, Spline};
use dxf::enums::Units;
use dxf::{Block, Point, Vector};
use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::dxf_load::load;
use super::join;
use crate::io::formats::{limits, text};
use crate::kernel::geom::curve::{Curve, Span, Turn};
use crate::kernel::geom::{Error, Result};
use crate::kernel::sketch::{Segment, Sketch};

/// How far from the origin a point may lie, in mm.
const FARTHEST: f64 = 1e10;

struct Reader<'a> {
    blocks: FxHashMap<String, &'a Block>,
    hidden_layers: BTreeSet<String>,
    wanted_layer: Option<&'a str>,
    /// The layers that have lines, wanted or not.
    layers: BTreeSet<String>,
    strokes: Vec<Vec<Segment>>,
    work: usize,
}

/// Reads one layer, or all that are on.
pub fn read(bytes: &[u8], layer: Option<&str>) -> Result<Sketch> {
    let drawing = load(bytes)?;
    let hidden = drawing
        .layers()
        .filter(|layer| !layer.is_layer_on)
        .map(|layer| layer.name.to_lowercase());
    let mut reader = Reader {
        blocks: drawing
            .blocks()
            .map(|block| (block.name.to_lowercase(), block))
            .collect(),
        hidden_layers: hidden.chain(["defpoints".into()]).collect(),
        wanted_layer: layer,
        layers: BTreeSet::new(),
        strokes: Vec::new(),
        work: 0,
    };
    let scale = DAffine3::from_scale(
        DVec3::new(1.0, 1.0, 0.0) * millimetres_in(drawing.header.default_drawing_units),
    );
    for entity in drawing.entities() {
        reader.draw(entity, scale, "0", 0)?;
    }
    let names: Vec<String> = reader
        .layers
        .iter()
        .take(20)
        .map(|name| format!("\"{}\"", text::excerpt(name)))
        .collect();
    let names = names.join(", ");
    if let Some(layer) = layer.filter(|_| reader.strokes.is_empty()) {
        return Err(
            Error::new(format!("it has no lines on a layer \"{layer}\""))
                .hint(format!("its layers are {names}")),
        );
    }
    join::region(reader.strokes).map_err(|error| match (&error.hint, layer) {
        (Some(hint), None) if reader.layers.len() > 1 => {
            let hint = format!("{hint}; or read only one of its layers, {names}, with `layer:`");
            error.hint(hint)
        }
        _ => error,
    })
}

/// A drawing without units is taken to be in millimetres.
fn millimetres_in(units: Units) -> f64 {
    match units {
        Units::Microinches => 25.4e-6,
        Units::Microns => 0.001,
        Units::Mils => 0.0254,
        Units::Centimeters => 10.0,
        Units::Inches => 25.4,
        Units::Decimeters => 100.0,
        Units::Feet => 304.8,
        Units::Yards => 914.4,
        Units::Meters => 1000.0,
        _ => 1.0,
    }
}

impl Reader<'_> {
    fn count(&mut self, work: usize) -> Result<()> {
        self.work += work;
        limits::check(self.work, limits::SEGMENTS, "lines and curves")
    }

    /// In a block, what is on layer 0 takes `outer_layer`, that of the insertion.
    fn draw(
        &mut self,
        entity: &Entity,
        place: DAffine3,
        outer_layer: &str,
        depth: usize,
    ) -> Result<()> {
        self.count(1)?;
        let layer = if entity.common.layer == "0" {
            outer_layer
        } else {
            &entity.common.layer
        };
        if entity.common.is_in_paper_space || !entity.common.is_visible {
            return Ok(());
        }
        if let EntityType::Insert(insert) = &entity.specific {
            return self.insert(insert, place, layer, depth + 1);
        }
        let (spans, plane) = spans(&entity.specific)?;
        self.count(spans.len().saturating_sub(1))?;
        if spans.is_empty() {
            return Ok(());
        }
        self.layers.insert(layer.into());
        let key = layer.to_lowercase();
        if self
            .wanted_layer
            .map_or(self.hidden_layers.contains(&key), |wanted| {
                wanted.to_lowercase() != key
            })
        {
            return Ok(());
        }
        let spans: Vec<Span> = spans
            .iter()
            .map(|span| span.transformed(&(place * plane)))
            .collect();
        let landmarks = |span: &Span| [0.0, 0.3, 0.6, 1.0].map(|t| span.point(t));
        if !spans
            .iter()
            .flat_map(landmarks)
            .all(|point| point.length() < FARTHEST)
        {
            return Err(Error::new(format!(
                "a line on layer \"{}\" lies absurdly far away",
                text::excerpt(layer)
            )));
        }
        let has_length = |span: &Span| {
            landmarks(span)
                .windows(2)
                .any(|pair| pair[0].distance(pair[1]) > 1e-9)
        };
        self.strokes.push(
            spans
                .into_iter()
                .filter(has_length)
                .map(Segment::from_span)
                .collect(),
        );
        Ok(())
    }

    fn insert(
        &mut self,
        insert: &Insert,
        place: DAffine3,
        layer: &str,
        depth: usize,
    ) -> Result<()> {
        limits::check(depth, limits::NESTING, "blocks within blocks")?;
        let missing = || {
            Error::new(format!(
                "it inserts a block \"{}\", which it lacks",
                text::excerpt(&insert.name)
            ))
        };
        let block = *self
            .blocks
            .get(&insert.name.to_lowercase())
            .ok_or_else(missing)?;
        let outer = place
            * own_plane(&insert.extrusion_direction)
            * DAffine3::from_translation(point(&insert.location))
            * crate::kernel::geom::rotation(DVec3::Z, insert.rotation);
        let inner = DAffine3::from_scale(DVec3::new(
            insert.x_scale_factor,
            insert.y_scale_factor,
            1.0,
        )) * DAffine3::from_translation(-point(&block.base_point));
        for row in 0..insert.row_count.max(1) {
            for column in 0..insert.column_count.max(1) {
                self.count(1)?;
                let cell = DVec3::new(
                    f64::from(column) * insert.column_spacing,
                    f64::from(row) * insert.row_spacing,
                    0.0,
                );
                let place = outer * DAffine3::from_translation(cell) * inner;
                block
                    .entities
                    .iter()
                    .try_for_each(|entity| self.draw(entity, place, layer, depth))?;
            }
        }
        Ok(())
    }
}

fn point(point: &Point) -> DVec3 {
    DVec3::new(point.x, point.y, point.z)
}

fn vector(vector: &Vector) -> DVec3 {
    DVec3::new(vector.x, vector.y, vector.z)
}

/// The coordinates of an entity with this normal, by DXF's arbitrary axis rule. Mirrored arcs have a normal of -Z.
fn own_plane(normal: &Vector) -> DAffine3 {
    let z = vector(normal).normalize_or(DVec3::Z);
    let x = (if z.truncate().abs().max_element() < 1.0 / 64.0 {
        DVec3::Y
    } else {
        DVec3::Z
    })
    .cross(z)
    .normalize();
    DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO)
}

/// An entity's spans, end to end, and the coordinates that they are in.
fn spans(entity: &EntityType) -> Result<(Vec<Span>, DAffine3)> {
    let turn = |center: &Point, u: DVec3, v: DVec3, start: f64, end: f64| {
        let sweep = (end - start).rem_euclid(TAU);
        let sweep = if sweep < 1e-6 && (end - start).abs() > 1.0 || sweep > TAU - 1e-6 {
            TAU
        } else {
            sweep
        };
        vec![
            Turn {
                start: start % TAU,
                ..Turn::flat(point(center), u, v, sweep)
            }
            .into(),
        ]
    };
    let round = |center, radius: f64, start, end| {
        turn(center, DVec3::X * radius, DVec3::Y * radius, start, end)
    };
    Ok(match entity {
        EntityType::Line(line) => (
            vec![Span::Line(point(&line.p1), point(&line.p2))],
            DAffine3::IDENTITY,
        ),
        EntityType::Circle(circle) => (
            round(&circle.center, circle.radius, 0.0, TAU),
            own_plane(&circle.normal),
        ),
        EntityType::Arc(arc) => {
            let spans = round(
                &arc.center,
                arc.radius,
                arc.start_angle.to_radians(),
                arc.end_angle.to_radians(),
            );
            (spans, own_plane(&arc.normal))
        }
        EntityType::Ellipse(ellipse) => {
            let major = vector(&ellipse.major_axis);
            let minor =
                own_plane(&ellipse.normal).matrix3.z_axis.cross(major) * ellipse.minor_axis_ratio;
            (
                turn(
                    &ellipse.center,
                    major,
                    minor,
                    ellipse.start_parameter,
                    ellipse.end_parameter,
                ),
                DAffine3::IDENTITY,
            )
        }
        EntityType::LwPolyline(line) => {
            let corners = line
                .vertices
                .iter()
                .map(|vertex| (DVec2::new(vertex.x, vertex.y), vertex.bulge));
            (
                polyline(corners.collect(), line.is_closed()),
                own_plane(&line.extrusion_direction),
            )
        }
        EntityType::Polyline(line) if !line.is_polyface_mesh() && !line.is_3d_polygon_mesh() => {
            let on_line = line
                .vertices()
                .filter(|vertex| !vertex.is_spline_frame_control_point());
            let corners = on_line.map(|vertex| (point(&vertex.location).truncate(), vertex.bulge));
            (
                polyline(corners.collect(), line.is_closed()),
                own_plane(&line.normal),
            )
        }
        EntityType::Spline(entity) => (spline(entity)?.spans().to_vec(), DAffine3::IDENTITY),
        _ => (Vec::new(), DAffine3::IDENTITY),
    })
}

/// Each corner comes with the bulge of the piece that leaves it: the tangent of a quarter of its sweep.
fn polyline(mut corners: Vec<(DVec2, f64)>, is_closed: bool) -> Vec<Span> {
    corners.extend(corners.first().copied().filter(|_| is_closed));
    let piece = |pair: &[(DVec2, f64)]| {
        let ((from, bulge), (to, _)) = (pair[0], pair[1]);
        if bulge.abs() < 1e-7 {
            return Span::Line(from.extend(0.0), to.extend(0.0));
        }
        let center = from.midpoint(to) + (to - from).perp() * (1.0 / bulge - bulge) / 4.0;
        let [center, u, v] =
            [center, from - center, (from - center).perp()].map(|vector| vector.extend(0.0));
        Turn::flat(center, u, v, 4.0 * bulge.atan()).into()
    };
    corners.windows(2).map(piece).collect()
}

fn spline(entity: &Spline) -> Result<Curve> {
    let given = if entity.control_points.is_empty() {
        &entity.fit_points
    } else {
        &entity.control_points
    };
    let points: Vec<DVec3> = given.iter().map(point).collect();
    let mut numbers = entity
        .knot_values
        .iter()
        .chain(&entity.weight_values)
        .copied()
        .chain(points.iter().map(|p| p.length()));
    if !numbers.all(|number| number.abs() < FARTHEST) {
        return Err(Error::new("a spline has an absurd number in it"));
    }
    let listed = |numbers| Some(numbers).filter(|numbers: &&[f64]| !numbers.is_empty());
    let curve = if entity.control_points.is_empty() {
        Curve::spline(&points, entity.is_closed())
    } else {
        let degree = entity.degree_of_curve.unsigned_abs() as usize;
        Curve::bspline(
            &points,
            degree,
            listed(&entity.weight_values[..]),
            listed(&entity.knot_values[..]),
        )
    };
    curve.map_err(|error| Error::new(format!("a spline is at fault: {error}")))
}
