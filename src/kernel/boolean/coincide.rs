//! Faces of different operands on one surface. The mesh library breaks only exact ties, so planes that agree
//! up to rounding are made to agree as well as they can, and a face that must vanish against another
//! is pushed through it.

use glam::DVec3;

use super::SetOp;
use crate::kernel::brep::{Mesh, faces_at_points};
use crate::kernel::geom::solve::correction;
use crate::kernel::geom::triangle::nearest_on_triangle;
use crate::kernel::geom::{Bounds, Bvh, Form, Probe, coincidence};

struct Entry {
    operand: usize,
    face: usize,
    bounds: Bounds,
    sample: DVec3,
}

/// Moves the operands' points, and tells for each face, counted through all the operands, whether it left its surface.
pub(super) fn prepare(
    op: SetOp,
    meshes: &mut [Mesh],
    region: &Bounds,
    tolerance: f64,
) -> Vec<bool> {
    let (size, slack) = (region.size().max_element(), coincidence(region));
    let entries = entries(meshes);
    let index = Bvh::new(entries.iter().map(|entry| entry.bounds));
    // For each face on a shared surface, how far out it is pushed.
    let mut pushes: Vec<Option<f64>> = vec![None; entries.len()];
    let mut twins = Vec::new();
    for (number, entry) in entries
        .iter()
        .enumerate()
        .filter(|(_, entry)| entry.operand > 0)
    {
        let mut own = meshes[entry.operand].faces[entry.face].surface.clone();
        for earlier in
            index.overlapping(
                &entry
                    .bounds
                    .grown(if own.is_plane() { slack } else { tolerance }),
            )
        {
            let other = &entries[earlier];
            let surface = &meshes[other.operand].faces[other.face].surface;
            if other.operand >= entry.operand || !same_surface(meshes, entry, other, size, slack) {
                continue;
            }
            let normal = own.normal(entry.sample);
            if pushes[number].is_none() && own.is_plane() {
                own = surface.facing(entry.sample, normal);
            }
            let alike = surface.normal(entry.sample).dot(normal) > 0.0;
            let way = match (op, other.operand == 0, alike) {
                (SetOp::Difference, true, true)
                | (SetOp::Difference, false, false)
                | (SetOp::Union, _, false) => 1.0,
                (SetOp::Intersection, _, false) => -1.0,
                _ => 0.0,
            };
            let depth = match own.form {
                Form::Plane { .. } if own.level_axis().is_some() => 0.0,
                Form::Plane { .. } => 4.0 * slack,
                _ if !share_area(&entry.bounds, &other.bounds, slack) => 0.0,
                _ => (1.5 * tolerance).min(own.radius().unwrap_or(f64::INFINITY) / 8.0),
            };
            if pushes[number].is_none_or(|push| push == 0.0) {
                pushes[number] = Some(way * depth);
            }
            pushes[earlier].get_or_insert(0.0);
            if alike && op != SetOp::Difference {
                twins.push([entry, other]);
            }
        }
        meshes[entry.operand].faces[entry.face].surface = own;
    }
    twins
        .into_iter()
        .for_each(|pair| settle_labels(meshes, pair, 2.0 * tolerance));
    let mut rest = &pushes[..];
    let each = |mesh: &mut Mesh| {
        push(
            mesh,
            rest.split_off(..mesh.faces.len()).unwrap_or_default(),
            slack,
        )
    };
    meshes.iter_mut().flat_map(each).collect()
}

/// Where one face lies within another, either may survive. The outer one's labels count, or both if they are alike.
fn settle_labels(meshes: &mut [Mesh], pair: [&Entry; 2], reach: f64) {
    let faces = pair.map(|entry| &meshes[entry.operand].faces[entry.face]);
    if faces[0].has_labels_of(faces[1]) {
        return;
    }
    let faces = faces.map(Clone::clone);
    let lies_on = |own: &Entry, other: &Entry| {
        let mesh = &meshes[other.operand];
        let mut triangles =
            (0..mesh.triangles.len()).filter(|&t| mesh.face_of[t] as usize == other.face);
        other.bounds.distance_squared(own.sample) <= reach * reach
            && triangles.any(|t| {
                nearest_on_triangle(mesh.corners(t), own.sample).distance(own.sample) <= reach
            })
    };
    let within = |own: usize| {
        pair[1 - own].bounds.grown(reach).holds(&pair[own].bounds)
            && lies_on(pair[own], pair[1 - own])
    };
    let within = [within(0), within(1)];
    for own in (0..2).filter(|&own| within[own]) {
        let face = &mut meshes[pair[own].operand].faces[pair[own].face];
        if !within[1 - own] {
            face.clear_labels();
        }
        face.inherit_labels(&faces[1 - own]);
    }
}

fn entries(meshes: &[Mesh]) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (operand, mesh) in meshes.iter().enumerate() {
        let first = entries.len();
        entries.extend((0..mesh.faces.len()).map(|face| Entry {
            operand,
            face,
            bounds: Bounds::EMPTY,
            sample: DVec3::ZERO,
        }));
        for (triangle, &face) in mesh.face_of.iter().enumerate() {
            let (entry, [a, b, c]) = (&mut entries[first + face as usize], mesh.corners(triangle));
            (entry.bounds, entry.sample) =
                (entry.bounds.with(a).with(b).with(c), (a + b + c) / 3.0);
        }
    }
    entries
}

/// Freeform surfaces that were made apart are compared at some points of the one that lie near the other.
fn same_surface(meshes: &[Mesh], entry: &Entry, other: &Entry, size: f64, slack: f64) -> bool {
    let [own, theirs] =
        [entry, other].map(|entry| &meshes[entry.operand].faces[entry.face].surface);
    if own.coincides(theirs, entry.sample, size, slack) {
        return true;
    }
    if !matches!(
        (&own.form, &theirs.form),
        (Form::Freeform(_), Form::Freeform(_))
    ) {
        return false;
    }
    [(entry, own, theirs, other), (other, theirs, own, entry)]
        .iter()
        .any(|(entry, own, theirs, other)| {
            let mesh = &meshes[entry.operand];
            let middles = (0..mesh.triangles.len())
                .filter(|&t| mesh.face_of[t] as usize == entry.face)
                .map(|t| mesh.corners(t).iter().sum::<DVec3>() / 3.0);
            let near: Vec<_> = middles
                .filter(|&p| other.bounds.distance_squared(p) == 0.0)
                .collect();
            near.len() > 1
                && near
                    .iter()
                    .step_by(near.len() / 7 + 1)
                    .all(|&p| theirs.distance(own.nearest(p)).abs() <= 10.0 * slack)
        })
}

/// False for curved faces that only follow one another, as stacked cylinders do.
fn share_area(a: &Bounds, b: &Bounds, slack: f64) -> bool {
    (a.hi.min(b.hi) - a.lo.max(b.lo)).abs().min_element() > slack
}

/// Slides the points of shared faces along their other faces. Tells which faces left their surfaces.
fn push(mesh: &mut Mesh, pushes: &[Option<f64>], slack: f64) -> Vec<bool> {
    let mut disturbed = vec![false; mesh.faces.len()];
    let moves = |face: usize| {
        pushes[face].is_some_and(|push| push != 0.0 || mesh.faces[face].surface.is_plane())
    };
    if !(0..pushes.len()).any(moves) {
        return disturbed;
    }
    for (point, mut faces) in faces_at_points(mesh, moves).into_iter().enumerate() {
        let p = mesh.points[point];
        let depth = |face: &u32| pushes[*face as usize].map_or(-1.0, f64::abs);
        faces.sort_by(|a, b| depth(b).total_cmp(&depth(a)));
        let want = |&face: &u32| {
            let surface = &mesh.faces[face as usize].surface;
            let Probe { distance, normal } = surface.probe(p);
            let off = if surface.is_plane() && pushes[face as usize].is_some() {
                distance
            } else {
                0.0
            };
            Probe {
                distance: off - pushes[face as usize].unwrap_or(0.0),
                normal,
            }
        };
        let mut moved = p + correction(faces.iter().map(want), 0.1);
        for &face in &faces {
            let surface = &mesh.faces[face as usize].surface;
            if (moved - p).dot(surface.normal(p)).abs() > 2.0 * slack {
                disturbed[face as usize] = true;
            } else if surface.level_axis().is_some() && pushes[face as usize].is_some() {
                moved = surface.project_exactly(moved);
            }
        }
        mesh.points[point] = moved;
    }
    disturbed
}
