//! Things taken out of a solid as shapes of their own: its separate bodies, and its flat faces.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::kernel::brep::{Brep, FaceId, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Span;
use crate::kernel::geom::tolerance::{LOOSE, NUDGE};
use crate::kernel::geom::triangle::{self, doubled_area};
use crate::kernel::geom::{Bounds, Error, Fingerprint, Result, show_point};
use crate::kernel::sketch::{FillRule, Segment, Sketch, largest_first, onto_plane, upright_frame};
use crate::kernel::solid::Solid;

/// The separate lumps of a solid, each with its cavities, the largest first.
pub fn bodies(solid: &Solid, context: &BuildContext) -> Result<Vec<Solid>> {
    let whole = solid.evaluate(context)?;
    let lumps = lumps(&whole);
    if lumps.len() == 1 {
        return Ok(vec![solid.clone()]);
    }
    let mut pieces = Vec::new();
    for triangles in lumps {
        context.check_cancelled()?;
        let piece = Arc::new(extracted(&whole, &triangles)?);
        let body = body_at(solid, witness(whole.mesh(), &triangles));
        context.cache(body.fingerprint(), &piece);
        pieces.push((body, piece));
    }
    let rank =
        |(_, piece): &(Solid, Arc<Brep>)| (piece.measures().volume, piece.measures().centroid);
    Ok(largest_first(pieces, rank)
        .into_iter()
        .map(|(body, _)| body)
        .collect())
}

/// A body is known by a point on it, since its number may differ at another tolerance.
fn body_at(solid: &Solid, witness: DVec3) -> Solid {
    let fingerprint = Fingerprint::new("body").points([witness]);
    Solid::derived(
        "body",
        fingerprint,
        vec![solid.clone()],
        move |inputs, _| {
            let whole = &inputs[0];
            let nearest = whole
                .nearest_triangle(witness)
                .map(|(triangle, _)| triangle);
            let is_wanted = |lump: &Vec<usize>| nearest.is_some_and(|it| lump.contains(&it));
            let lump = lumps(whole).into_iter().find(is_wanted);
            extracted(whole, &lump.unwrap_or_default())
        },
    )
}

/// The middle of the largest triangle, which no other body touches.
fn witness(mesh: &Mesh, triangles: &[usize]) -> DVec3 {
    let size = |corners: &[DVec3; 3]| doubled_area(*corners).length_squared();
    let all = triangles.iter().map(|&triangle| mesh.corners(triangle));
    let largest = all.max_by(|a, b| size(a).total_cmp(&size(b)));
    largest.map_or(DVec3::ZERO, triangle::centroid)
}

/// The triangles of each outer shell, with those of the cavities in it.
fn lumps(brep: &Brep) -> Vec<Vec<usize>> {
    let (mesh, numbering) = (brep.mesh(), brep.shells());
    let volumes = brep.shell_volumes(&numbering);
    let mut shells = vec![Vec::new(); volumes.len()];
    let mut boxes = vec![Bounds::EMPTY; volumes.len()];
    for (triangle, shell) in numbering.0.iter().map(|&shell| shell as usize).enumerate() {
        shells[shell].push(triangle);
        boxes[shell] = boxes[shell].union(Bounds::of(mesh.corners(triangle)));
    }
    let (mut outer, cavities): (Vec<_>, Vec<_>) =
        (0..shells.len()).partition(|&i| volumes[i] > 0.0);
    outer.sort_by(|&a, &b| volumes[a].total_cmp(&volumes[b]));
    let mut lumps: Vec<_> = outer.iter().map(|&shell| shells[shell].clone()).collect();
    for cavity in cavities {
        // A cavity belongs to the smallest shell round it.
        let point = witness(mesh, &shells[cavity]);
        let holds = |&shell: &usize| {
            boxes[shell].holds(&boxes[cavity]) && encloses(mesh, &shells[shell], point)
        };
        if let Some(owner) = outer.iter().position(holds) {
            lumps[owner].extend(&shells[cavity]);
        }
    }
    lumps
}

/// By the solid angle of a closed shell, which is a whole sphere from inside and none from outside.
fn encloses(mesh: &Mesh, shell: &[usize], point: DVec3) -> bool {
    let solid_angle = |&triangle: &usize| {
        let rays = mesh.corners(triangle);
        let [a, b, c] = rays.map(|corner| (corner - point).normalize_or_zero());
        2.0 * a
            .dot(b.cross(c))
            .atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    shell.iter().map(solid_angle).sum::<f64>() > TAU
}

/// The solid of some closed shells. It costs only their size, however large the whole is.
fn extracted(whole: &Brep, triangles: &[usize]) -> Result<Brep> {
    let (source, mut mesh) = (whole.mesh(), Mesh::default());
    let (mut points, mut faces) = (FxHashMap::default(), FxHashMap::default());
    for &triangle in triangles {
        let corners = source.triangles[triangle].map(|point| {
            let copy = || mesh.add_point(source.points[point as usize]);
            *points.entry(point).or_insert_with(copy)
        });
        let face = source.face_at(triangle);
        let number = *faces.entry(face).or_insert_with(|| {
            mesh.faces.push(whole.face(face).clone());
            mesh.faces.len() as u32 - 1
        });
        mesh.add_triangle(corners, number);
    }
    Brep::new(mesh, whole.tolerance())
}

/// Flat faces of one plane as a sketch that looks outward, with its origin in their middle. There
/// is at least one.
pub fn face_sketch(brep: &Brep, faces: &[FaceId]) -> Result<Sketch> {
    let first = super::forms::face_frame(brep, faces[0])?;
    let (mut area, mut moment) = (0.0, DVec3::ZERO);
    for &face in faces {
        let frame = super::forms::face_frame(brep, face)?;
        let rise = (frame.translation - first.translation).dot(first.z_axis);
        if frame.z_axis.distance(first.z_axis) > NUDGE || rise.abs() > LOOSE * brep.slack() {
            let [here, there] = [first, frame].map(|frame| show_point(frame.translation));
            let message = format!("the faces at {here} and {there} lie in different planes");
            let hint = format!("narrow the pick, as in `faces(at: {here})`");
            return Err(Error::new(message).at(frame.translation).hint(hint));
        }
        let size = brep.measure_face(face).0;
        (area, moment) = (area + size, moment + frame.translation * size);
    }
    let frame = upright_frame(brep.surface(faces[0]).nearest(moment / area), first.z_axis);
    let flatten = onto_plane(&frame);
    let mut loops = Vec::new();
    for &face in faces {
        for ring in rings(brep, face) {
            let flat = |span: Span| Segment::from_span(span.transformed(&flatten));
            loops.push(ring.into_iter().map(flat).collect());
        }
    }
    Ok(Sketch::from_loops(&loops, FillRule::NonZero)?.placed(frame))
}

/// The exact edges of a face, ring by ring, each with the face on its left.
fn rings(brep: &Brep, face: FaceId) -> Vec<Vec<Span>> {
    let topology = brep.topology();
    let mut leaving: FxHashMap<u32, Vec<(Span, u32)>> = FxHashMap::default();
    let mut starts = Vec::new();
    for &id in &topology.face_edges[face] {
        let (edge, span) = (&topology.edges[id], brep.geometry(id).curve.to_span());
        let (first, last) = (edge.points[0], edge.points[edge.points.len() - 1]);
        let (from, span, to) = if edge.faces[0] == face {
            (first, span, last)
        } else {
            (last, span.part(1.0, 0.0), first)
        };
        leaving.entry(from).or_default().push((span, to));
        starts.push(from);
    }
    let mut rings = Vec::new();
    for mut at in starts {
        let mut ring = Vec::new();
        while let Some((span, next)) = leaving.get_mut(&at).and_then(Vec::pop) {
            ring.push(span);
            at = next;
        }
        rings.extend((!ring.is_empty()).then_some(ring));
    }
    rings
}
