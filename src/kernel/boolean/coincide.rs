//! Faces of different operands on one surface.
//!
//! A boolean of meshes breaks only exact ties, by moving each point a hair along its normal. So
//! planes that agree up to rounding are first made to agree as well as they can. Where a face must
//! vanish against another and a tie cannot be trusted to do that, the face is pushed through the
//! other; it is put back after the operation.

use glam::DVec3;

use super::SetOp;
use crate::kernel::brep::{Face, Mesh, faces_at_points};
use crate::kernel::geom::solve::correction;
use crate::kernel::geom::tolerance::{LOOSE, PARALLEL, WELD, coincidence};
use crate::kernel::geom::triangle::{doubled_area, nearest_on_triangle};
use crate::kernel::geom::{Bounds, Bvh, Form, Probe, Surface};

/// The sine of the least angle at which a pushed point still slides along a neighbouring face.
/// At less it would slide far, so the neighbour is carried along instead.
const SLIDING_ANGLE: f64 = 0.1;

/// One face of one operand.
struct Entry {
    operand: usize,
    face: usize,
    bounds: Bounds,
    /// A point on its triangles.
    sample: DVec3,
    /// The last of its triangles.
    triangle: usize,
}

impl Entry {
    fn surface<'a>(&self, meshes: &'a [Mesh]) -> &'a Surface {
        &meshes[self.operand].faces[self.face].surface
    }

    fn triangles(&self, meshes: &[Mesh]) -> impl Iterator<Item = [DVec3; 3]> {
        let (mesh, face) = (&meshes[self.operand], self.face);
        let own = (0..=self.triangle).filter(move |&t| mesh.face_of[t] as usize == face);
        own.map(|triangle| mesh.corners(triangle))
    }
}

/// Moves the operands' points. Tells for each face, counted through all the operands, whether it
/// left its surface.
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
    let mut undercuts: Vec<Option<Vec<bool>>> = vec![None; meshes.len()];
    let mut twins = Vec::new();
    for (number, entry) in entries.iter().enumerate() {
        if entry.operand == 0 {
            continue;
        }
        let mut own = entry.surface(meshes).clone();
        let reach = if own.is_plane() { slack } else { tolerance };
        for earlier in index.overlapping(&entry.bounds.grown(reach)) {
            let other = &entries[earlier];
            if other.operand >= entry.operand || !same_surface(meshes, entry, other, size, slack) {
                continue;
            }
            let (surface, normal) = (other.surface(meshes), own.normal(entry.sample));
            if pushes[number].is_none() && own.is_plane() {
                own = surface.facing(entry.sample, normal);
            }
            let alike = surface.normal(entry.sample).dot(normal) > 0.0;
            let way = way_to_vanish(op, other.operand == 0, alike);
            let mut is_undercut = |entry: &Entry| {
                let mesh = &meshes[entry.operand];
                undercuts[entry.operand].get_or_insert_with(|| undercut_faces(mesh))[entry.face]
            };
            // A tie grows the second operand, which an intersection must not have.
            let tie_will_do = own.level_axis().is_some()
                && way > 0.0
                && !is_undercut(entry)
                && !is_undercut(other);
            let depth = match own.form {
                Form::Plane { .. } if tie_will_do => 0.0,
                Form::Plane { .. } => WELD * slack,
                _ if !share_area(&entry.bounds, &other.bounds, slack) => 0.0,
                // Clear of the other's facets, yet small beside the face's own radius.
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
    for pair in twins {
        settle_labels(meshes, pair, 2.0 * tolerance);
    }
    let (mut rest, mut disturbed) = (&pushes[..], Vec::new());
    for mesh in meshes {
        let own = rest.split_off(..mesh.faces.len()).unwrap_or_default();
        disturbed.extend(push(mesh, own, slack));
    }
    disturbed
}

/// Which way a later operand's face must go for both faces to vanish: out (1), in (-1), or neither
/// (0) where one of them stays.
fn way_to_vanish(op: SetOp, against_first: bool, alike: bool) -> f64 {
    match (op, alike) {
        (SetOp::Difference, _) if alike == against_first => 1.0,
        (SetOp::Union, false) => 1.0,
        (SetOp::Intersection, false) => -1.0,
        _ => 0.0,
    }
}

/// For each face square to an axis, whether a triangle at one of its points looks back under it.
/// That point's normal may then break a tie the wrong way.
fn undercut_faces(mesh: &Mesh) -> Vec<bool> {
    // Three bits for looking along the axes, then three for looking against them.
    let ways = |normal: DVec3| {
        let slight = DVec3::splat(PARALLEL * normal.length());
        normal.cmpgt(slight).bitmask() | normal.cmplt(-slight).bitmask() << 3
    };
    let mut ways_at = vec![0; mesh.points.len()];
    for (triangle, corners) in mesh.triangles.iter().enumerate() {
        let own = ways(doubled_area(mesh.corners(triangle)));
        corners
            .iter()
            .for_each(|&point| ways_at[point as usize] |= own);
    }
    let backwards = |face: &Face| ways(-face.surface.flat_normal().unwrap_or_default());
    let backwards: Vec<u32> = mesh.faces.iter().map(backwards).collect();
    let mut undercut = vec![false; mesh.faces.len()];
    for (corners, &face) in mesh.triangles.iter().zip(&mesh.face_of) {
        let looks_back = |&point: &u32| ways_at[point as usize] & backwards[face as usize] != 0;
        undercut[face as usize] |= corners.iter().any(looks_back);
    }
    undercut
}

/// Where one face lies within another, either may survive. The outer one's labels count, or both if
/// each lies within the other.
fn settle_labels(meshes: &mut [Mesh], pair: [&Entry; 2], reach: f64) {
    let faces = pair.map(|entry| &meshes[entry.operand].faces[entry.face]);
    if faces[0].has_labels_of(faces[1]) {
        return;
    }
    let faces = faces.map(Clone::clone);
    let lies_within = |own: &Entry, other: &Entry| {
        let is_near =
            |corners| nearest_on_triangle(corners, own.sample).distance(own.sample) <= reach;
        other.bounds.grown(reach).holds(&own.bounds)
            && other.bounds.distance_squared(own.sample) <= reach * reach
            && other.triangles(meshes).any(is_near)
    };
    let within = [lies_within(pair[0], pair[1]), lies_within(pair[1], pair[0])];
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
            triangle: 0,
        }));
        for (triangle, &face) in mesh.face_of.iter().enumerate() {
            let entry = &mut entries[first + face as usize];
            let [a, b, c] = mesh.corners(triangle);
            entry.bounds = entry.bounds.with(a).with(b).with(c);
            (entry.sample, entry.triangle) = ((a + b + c) / 3.0, triangle);
        }
    }
    entries
}

fn same_surface(meshes: &[Mesh], entry: &Entry, other: &Entry, size: f64, slack: f64) -> bool {
    let (own, theirs) = (entry.surface(meshes), other.surface(meshes));
    if own.coincides(theirs, entry.sample, size, slack) {
        return true;
    }
    // Freeform surfaces that were made apart can only be compared at some points.
    matches!(
        (&own.form, &theirs.form),
        (Form::Freeform(_), Form::Freeform(_))
    ) && (lies_on(meshes, entry, other, slack) || lies_on(meshes, other, entry, slack))
}

/// Whether several points of one face that lie near another lie on the other's surface.
fn lies_on(meshes: &[Mesh], entry: &Entry, other: &Entry, slack: f64) -> bool {
    let (own, theirs) = (entry.surface(meshes), other.surface(meshes));
    let middles = entry
        .triangles(meshes)
        .map(|corners| corners.iter().sum::<DVec3>() / 3.0);
    let near: Vec<_> = middles
        .filter(|&p| other.bounds.distance_squared(p) == 0.0)
        .collect();
    let mut samples = near.iter().step_by(near.len() / 7 + 1);
    near.len() > 1 && samples.all(|&p| theirs.distance(own.nearest(p)).abs() <= LOOSE * slack)
}

/// False for curved faces that only follow one another, as stacked cylinders do.
fn share_area(a: &Bounds, b: &Bounds, slack: f64) -> bool {
    (a.hi.min(b.hi) - a.lo.max(b.lo)).abs().min_element() > slack
}

/// Slides the points of shared faces along their other faces. Tells which left their surfaces.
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
        let wanted = |&face: &u32| {
            let (surface, push) = (&mesh.faces[face as usize].surface, pushes[face as usize]);
            let Probe { distance, normal } = surface.probe(p);
            let off = if surface.is_plane() && push.is_some() {
                distance
            } else {
                0.0
            };
            Probe {
                distance: off - push.unwrap_or(0.0),
                normal,
            }
        };
        let mut moved = p + correction(faces.iter().map(wanted), SLIDING_ANGLE);
        for &face in &faces {
            let surface = &mesh.faces[face as usize].surface;
            if (moved - p).dot(surface.normal(p)).abs() > WELD * slack / 2.0 {
                disturbed[face as usize] = true;
            } else if surface.level_axis().is_some() && pushes[face as usize].is_some() {
                moved = surface.project_exactly(moved);
            }
        }
        mesh.points[point] = moved;
    }
    disturbed
}
