//! Writes DXF in millimetres, with a layer for each part.

use std::f64::consts::TAU;

use dxf::entities::{Arc, Circle, Entity, EntityType, Line, LwPolyline, Spline};
use dxf::enums::{AcadVersion, DrawingUnits, Units};
use dxf::{Drawing, LwPolylineVertex, Point};
use glam::DVec3;

use super::Figure;
use crate::kernel::geom::curve::{Curve, Span};
use crate::kernel::geom::{Error, Result};

pub fn write(figures: &[Figure], tolerance: f64) -> Result<Vec<u8>> {
    let mut drawing = Drawing::new();
    let header = &mut drawing.header;
    header.version = AcadVersion::R2000;
    (header.default_drawing_units, header.drawing_units) =
        (Units::Millimeters, DrawingUnits::Metric);
    // The library would stamp the time and random identifiers, and the bytes must be the same from run to run.
    (header.creation_date, header.update_date) = Default::default();
    (header.creation_date_universal, header.update_date_universal) = Default::default();
    (header.fingerprint_guid, header.version_guid) = Default::default();
    for figure in figures {
        let layer = figure
            .name
            .replace(|c: char| !(c.is_alphanumeric() || c == '-'), "_");
        for mut entity in figure
            .curves
            .iter()
            .flat_map(|curve| entities(curve, tolerance))
        {
            entity.common.layer.clone_from(&layer);
            drawing.add_entity(entity);
        }
    }
    let mut bytes = Vec::new();
    drawing
        .save(&mut bytes)
        .map_err(|error| Error::new(error.to_string()))?;
    Ok(bytes)
}

fn entities(curve: &Curve, tolerance: f64) -> Vec<Entity> {
    let is_polyline = curve
        .spans()
        .iter()
        .all(|span| matches!(span, Span::Line(..)));
    if !(is_polyline && curve.spans().len() > 1 && super::is_level(curve)) {
        return curve
            .spans()
            .iter()
            .map(|span| Entity::new(entity(span, tolerance)))
            .collect();
    }
    let vertex = |corner: DVec3| LwPolylineVertex {
        x: corner.x,
        y: corner.y,
        ..Default::default()
    };
    let mut polyline = LwPolyline {
        vertices: curve.corners().into_iter().map(vertex).collect(),
        ..Default::default()
    };
    if curve.is_closed() {
        polyline.vertices.pop();
        polyline.set_is_closed(true);
    }
    let mut whole = Entity::new(EntityType::LwPolyline(polyline));
    whole.common.elevation = curve.start().z;
    vec![whole]
}

fn entity(span: &Span, tolerance: f64) -> EntityType {
    match span {
        Span::Line(from, to) => EntityType::Line(Line::new(point(*from), point(*to))),
        Span::Turn(turn) if let Some(radius) = super::level_radius(turn) => {
            if turn.sweep.abs() >= TAU - 1e-9 {
                return EntityType::Circle(Circle::new(point(turn.center), radius));
            }
            // An arc of DXF always runs counter-clockwise.
            let ends = if turn.u.cross(turn.v).z * turn.sweep > 0.0 {
                [0.0, 1.0]
            } else {
                [1.0, 0.0]
            };
            let angle = |t| {
                (span.point(t) - turn.center)
                    .truncate()
                    .to_angle()
                    .to_degrees()
                    .rem_euclid(360.0)
            };
            EntityType::Arc(Arc::new(
                point(turn.center),
                radius,
                angle(ends[0]),
                angle(ends[1]),
            ))
        }
        _ => {
            // Beziers end to end are a B-spline whose inner knots come in threes.
            let cubics = span.cubics(tolerance / 10.0);
            let controls = cubics.iter().flat_map(|cubic| &cubic[1..]).copied();
            let knots = (0..=cubics.len())
                .flat_map(|knot| [knot; 3])
                .chain([cubics.len()]);
            EntityType::Spline(Spline {
                degree_of_curve: 3,
                control_points: [span.point(0.0)]
                    .into_iter()
                    .chain(controls)
                    .map(point)
                    .collect(),
                knot_values: [0]
                    .into_iter()
                    .chain(knots)
                    .map(|knot| knot as f64)
                    .collect(),
                ..Default::default()
            })
        }
    }
}

fn point(point: DVec3) -> Point {
    Point::new(point.x, point.y, point.z)
}
