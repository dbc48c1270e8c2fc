//! The curves of DXF's entities. The bare numbers are group codes, from the reference's page for
//! each entity.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::records::Record;
use super::splines;
use crate::kernel::geom::curve::{Span, Turn};
use crate::kernel::geom::{Result, tolerance};

/// How far from the origin a point may lie, in mm.
pub const FARTHEST: f64 = 1e10;

/// The flag of a polyline or a spline that returns to its start.
pub const CLOSED: i32 = 1;
/// The flags of a `POLYLINE` that is a polygon mesh or a polyface mesh.
const MESH: i32 = 16 | 64;
/// The flag of a `VERTEX` that steers a spline and does not lie on it.
const CONTROL_POINT: i32 = 16;

/// An entity's spans, end to end, and the coordinates that they are in.
pub fn spans(entity: &Record) -> Result<(Vec<Span>, DAffine3)> {
    let (world, own) = (DAffine3::IDENTITY, object_coordinates(entity));
    Ok(match entity.kind.as_str() {
        "LINE" => (vec![Span::Line(entity.point(10), entity.point(11))], world),
        "CIRCLE" => (vec![arc(entity, [0.0, 360.0])], own),
        "ARC" => {
            let degrees = [entity.number(50), entity.number_or(51, 360.0)];
            (vec![arc(entity, degrees)], own)
        }
        "ELLIPSE" => (vec![ellipse(entity, own.matrix3.z_axis)], world),
        "LWPOLYLINE" => (polyline(entity, entity.rows([10, 20, 42])), own),
        "POLYLINE" if !is_mesh(entity) => (polyline(entity, vertices(entity)), own),
        "SPLINE" => (splines::spans(entity)?, world),
        _ => (Vec::new(), world),
    })
}

pub fn is_mesh(entity: &Record) -> bool {
    entity.kind == "POLYLINE" && entity.has_flag(MESH)
}

/// The axes that go with an entity's normal, by the reference's "Arbitrary Axis Algorithm".
/// A mirrored arc has a normal of -Z.
pub fn object_coordinates(entity: &Record) -> DAffine3 {
    let z = entity.point_or(210, DVec3::Z).normalize_or(DVec3::Z);
    let is_near_pole = z.truncate().abs().max_element() < 1.0 / 64.0;
    let up = if is_near_pole { DVec3::Y } else { DVec3::Z };
    let x = up.cross(z).normalize();
    DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO)
}

fn arc(entity: &Record, degrees: [f64; 2]) -> Span {
    let radius = entity.number(40);
    let axes = [DVec3::X * radius, DVec3::Y * radius];
    turn(entity.point(10), axes, degrees.map(f64::to_radians))
}

fn ellipse(entity: &Record, normal: DVec3) -> Span {
    let major = entity.point_or(11, DVec3::X);
    let minor = normal.cross(major) * entity.number_or(40, 1.0);
    let angles = [entity.number(41), entity.number_or(42, TAU)];
    turn(entity.point(10), [major, minor], angles)
}

/// Counter-clockwise from `start` to `end`. A whole turn is often written to only six decimals.
fn turn(center: DVec3, [u, v]: [DVec3; 2], [start, end]: [f64; 2]) -> Span {
    let sweep = (end - start).rem_euclid(TAU);
    let is_just_over = sweep < tolerance::NUDGE && (end - start).abs() > 1.0;
    let is_just_under = sweep > TAU - tolerance::NUDGE;
    let is_whole = is_just_over || is_just_under;
    let mut turn = Turn::flat(center, u, v, if is_whole { TAU } else { sweep });
    turn.start = start % TAU;
    turn.into()
}

fn vertices(polyline: &Record) -> Vec<[f64; 3]> {
    let is_on_line = |vertex: &&Record| !vertex.has_flag(CONTROL_POINT);
    let corner = |vertex: &Record| [10, 20, 42].map(|code| vertex.number(code));
    let on_line = polyline.vertices.iter().filter(is_on_line);
    on_line.map(corner).collect()
}

/// Each corner is x, y and the bulge of the piece that leaves it.
fn polyline(entity: &Record, mut corners: Vec<[f64; 3]>) -> Vec<Span> {
    if entity.has_flag(CLOSED) {
        corners.extend(corners.first().copied());
    }
    let place = |[x, y, _]: [f64; 3]| DVec2::new(x, y);
    let piece = |pair: &[[f64; 3]]| bulged(place(pair[0]), place(pair[1]), pair[0][2]);
    corners.windows(2).map(piece).collect()
}

/// A bulge is the tangent of a quarter of the sweep.
fn bulged(from: DVec2, to: DVec2, bulge: f64) -> Span {
    if bulge.abs() < tolerance::PARALLEL {
        return Span::Line(from.extend(0.0), to.extend(0.0));
    }
    let center = from.midpoint(to) + (to - from).perp() * (1.0 / bulge - bulge) / 4.0;
    let spoke = from - center;
    let [center, u, v] = [center, spoke, spoke.perp()].map(|vector| vector.extend(0.0));
    Turn::flat(center, u, v, 4.0 * bulge.atan()).into()
}
