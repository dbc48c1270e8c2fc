//! New triangles for a face that has no edges, such as a ball or a ring.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::face::{Outline, triangulate};
use super::{Flaw, turned};
use crate::kernel::brep::{Brep, FaceId, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Chart, Form, Layout, MAX_TRIANGLES, Surface};

/// Adds the triangles of a face that has no edges, on its new surface.
pub(super) fn drape(
    mesh: &mut Mesh,
    base: &Brep,
    face: FaceId,
    context: &BuildContext,
) -> Result<(), Flaw> {
    let surface = mesh.faces[face.index()].surface.clone();
    if add_ring(mesh, &surface, face, base.tolerance()).is_some() {
        return Ok(());
    }
    if let (Form::Freeform(_), &[pole, _]) = (&surface.form, &surface.poles()[..])
        && let Some(equator) = parallel(&surface, 0.5, base.tolerance())
    {
        return add_hemispheres(mesh, &surface, &equator, face, context)
            .ok_or(Flaw { place: pole });
    }
    add_quartered(mesh, &surface, base, face);
    Ok(())
}

/// A ring's hole may open or close as it is offset, so it is made afresh.
pub(super) fn add_ring(
    mesh: &mut Mesh,
    surface: &Surface,
    face: FaceId,
    tolerance: f64,
) -> Option<()> {
    let Form::Torus {
        center,
        axis,
        major,
        minor,
    } = surface.form
    else {
        return None;
    };
    let mut ring = turned::torus(major.abs(), minor, tolerance).ok()?;
    ring.orient();
    let (first, (x, y)) = (mesh.points.len() as u32, axis.any_orthonormal_pair());
    let placed = |p: &DVec3| center + x * p.x + y * p.y + axis * p.z;
    mesh.points.extend(ring.points.iter().map(placed));
    for &[a, b, c] in &ring.triangles {
        let corners = if surface.flipped {
            [a, c, b]
        } else {
            [a, b, c]
        };
        mesh.add_triangle(corners.map(|point| first + point), face.into());
    }
    Some(())
}

/// Lays the old triangles on the new surface, quartered until they are within the tolerance.
fn add_quartered(mesh: &mut Mesh, surface: &Surface, base: &Brep, face: FaceId) {
    let mut made = FxHashMap::default();
    let mut between = |mesh: &mut Mesh, a: u32, b: u32| {
        let p = mesh.points[a as usize].midpoint(mesh.points[b as usize]);
        *made
            .entry((a.min(b), a.max(b)))
            .or_insert_with(|| mesh.add_point(surface.nearest(p)))
    };
    let mut triangles: Vec<_> = base
        .triangles_of(face)
        .map(|t| base.mesh().triangles[t].map(|point| between(mesh, point, point)))
        .collect();
    let strays = |mesh: &Mesh, corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|point| mesh.points[point as usize]);
        [
            a.midpoint(b),
            b.midpoint(c),
            c.midpoint(a),
            (a + b + c) / 3.0,
        ]
        .iter()
        .any(|&p| surface.distance(p).abs() > base.tolerance())
    };
    while 4 * triangles.len() < MAX_TRIANGLES
        && triangles.iter().any(|corners| strays(mesh, corners))
    {
        let quarters = |[a, b, c]: [u32; 3]| {
            let [ab, bc, ca] = [(a, b), (b, c), (c, a)].map(|(p, q)| between(mesh, p, q));
            [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
        };
        triangles = triangles.into_iter().flat_map(quarters).collect();
    }
    triangles
        .into_iter()
        .for_each(|corners| mesh.add_triangle(corners, face.into()));
}

/// Meshes a patch that has a pole at either end as two halves, each from their common outline. Old
/// triangles would not do, since a pointed pole slides along its axis as the surface is offset.
fn add_hemispheres(
    mesh: &mut Mesh,
    surface: &Surface,
    equator: &[DVec3],
    face: FaceId,
    context: &BuildContext,
) -> Option<()> {
    let count = equator.len() as u32;
    let half = |step: u32| {
        let segments: Vec<_> = (0..count).map(|i| [i, (i + step) % count]).collect();
        let outline = Outline::new(equator, &segments);
        Some((triangulate(surface, &outline, context).ok()?, outline))
    };
    let halves = [half(1)?, half(count - 1)?];
    let first = mesh.points.len() as u32;
    mesh.points.extend(equator);
    for (patchwork, outline) in halves {
        let ids: Vec<u32> = outline.ids.iter().map(|id| first + id).collect();
        patchwork.add_to(mesh, &ids, face);
    }
    Some(())
}

/// Points round a closed patch at one `height` of its other parameter, with
/// chords well within the tolerance.
pub(super) fn parallel(surface: &Surface, height: f64, tolerance: f64) -> Option<Vec<DVec3>> {
    let chart = Chart::rectangular(surface, &[], tolerance)?;
    let around = (0..2).find(|&axis| chart.period()[axis].is_finite())?;
    let ring = |count: usize| -> Vec<DVec3> {
        let mut at = DVec2::splat(height);
        let point = |i: usize| {
            at[around] = i as f64 / count as f64;
            chart.lift(at)
        };
        (0..count).map(point).collect()
    };
    let is_fine = |points: &Vec<DVec3>| {
        let mut chords = points.iter().zip(points.iter().cycle().skip(1));
        chords.all(|(a, b)| surface.distance(a.midpoint(*b)).abs() <= tolerance / 2.0)
    };
    let fewest = (chart.period() / chart.step())[around].ceil() as usize;
    (2..16)
        .map(|halves| ring(fewest.max(8) * halves / 2))
        .find(is_fine)
}
