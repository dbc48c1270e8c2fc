//! Hollowing: a solid less its inward offset, in which the open faces have stayed where they are.

use std::sync::Arc;

use glam::DVec3;

use super::{Join, Move};
use crate::kernel::boolean::{SetOp, combine};
use crate::kernel::brep::{Bend, Brep, FaceId, IdVec, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Fingerprint, Result, Shape, Surface, show_number};
use crate::kernel::select::Selector;
use crate::kernel::solid::Solid;

pub struct Wall {
    /// Inward, or outward if it is negative.
    pub thickness: f64,
    pub join: Join,
    /// The new faces bear only this.
    pub tag: Option<Arc<str>>,
}

pub fn shell(solid: &Solid, wall: Wall, open: Option<Selector>) -> Solid {
    let name = format!("shell({})", show_number(wall.thickness));
    let fingerprint = Fingerprint::new("shell")
        .numbers([wall.thickness])
        .value((&wall.tag, wall.join));
    let fingerprint = open
        .iter()
        .fold(fingerprint, |print, open| open.mark(print));
    Solid::derived(
        name,
        fingerprint,
        vec![solid.clone()],
        move |inputs, context| {
            let brep = &inputs[0];
            let open = open
                .as_ref()
                .map_or(Ok(Vec::new()), |open| open.pick_faces(brep))?;
            if open.len() == brep.faces().len() {
                return Err(Error::impossible("every face is open, so no wall is left")
                    .hint("pick fewer faces for `open:`"));
            }
            hollow(brep, &wall, &open, context)
        },
    )
}

/// A flat open face that runs smoothly into a wall has no rim on its own surface. It moves with the
/// walls, and is then punched out.
fn is_punched(brep: &Brep, face: FaceId, open: &[FaceId]) -> bool {
    let topology = brep.topology();
    let runs_into_wall = |&edge| {
        brep.geometry(edge).bend == Bend::Smooth
            && !open.contains(&topology.edges[edge].other_face(face))
    };
    brep.surface(face).is_plane() && topology.face_edges[face].iter().any(runs_into_wall)
}

fn hollow(brep: &Arc<Brep>, wall: &Wall, open: &[FaceId], context: &BuildContext) -> Result<Brep> {
    let (punched, flush): (Vec<FaceId>, Vec<FaceId>) =
        open.iter().partition(|&&face| is_punched(brep, face, open));
    let moves: IdVec<FaceId, bool> = brep.face_ids().map(|face| !flush.contains(&face)).collect();
    let input = brep.unused_input();
    let mut marked = brep.with_faces(|id, face| {
        if moves[id] {
            face.tags = wall.tag.iter().cloned().collect();
            face.notes.clear();
        }
    });
    if !punched.is_empty() {
        marked = marked.traced(input);
    }
    let request = Move {
        brep: &marked,
        moves: &moves,
        distance: -wall.thickness,
        join: wall.join,
    };
    let other = request.unless_empty("a wall", context)?;
    let is_inward = wall.thickness > 0.0;
    let cavity = if is_inward { &other } else { &marked };
    let mut plugs = Vec::new();
    for face in cavity
        .face_ids()
        .filter(|&face| cavity.surface(face).is_plane())
    {
        let mut sources = cavity.face(face).sources_in(input);
        if sources.any(|source| punched.contains(&source.face)) {
            plugs.push(Arc::new(plug(
                cavity,
                face,
                wall.thickness.abs(),
                wall.tag.as_ref(),
            )?));
        }
    }
    let other = Arc::new(other.untraced(&[input]));
    let [outer, inner] = if is_inward {
        [brep.clone(), other]
    } else {
        [other, brep.clone()]
    };
    if !flush.is_empty() || !plugs.is_empty() {
        let operands = [outer, inner].into_iter().chain(plugs).collect();
        return combine(SetOp::Difference, operands, context);
    }
    let (mut walls, mut cavity) = (outer.mesh().clone(), inner.mesh().clone());
    cavity.flip_triangles();
    for face in &mut cavity.faces {
        face.surface = face.surface.reversed();
    }
    walls.append(&cavity);
    Brep::new(walls, brep.tolerance())
}

/// The prism that stands on a flat face.
fn plug(brep: &Brep, face: FaceId, height: f64, tag: Option<&Arc<str>>) -> Result<Brep> {
    let (source, surface) = (brep.mesh(), brep.surface(face));
    let up = surface.normal(DVec3::ZERO) * height;
    let count = source.points.len() as u32;
    let mut mesh = Mesh {
        points: source
            .points
            .iter()
            .copied()
            .chain(source.points.iter().map(|p| p + up))
            .collect(),
        ..Mesh::default()
    };
    let (floor, lid) = (
        mesh.add_face(surface.clone()),
        mesh.add_face(Surface::plane(surface.nearest(DVec3::ZERO) + up, up)),
    );
    for [a, b, c] in brep
        .triangles_of(face)
        .map(|triangle| source.triangles[triangle])
    {
        mesh.add_triangle([a, c, b], floor);
        mesh.add_triangle([a + count, b + count, c + count], lid);
    }
    for &number in &brep.topology().face_edges[face] {
        let edge = &brep.topology().edges[number];
        let wall = mesh.add_face(match brep.geometry(number).curve.shape {
            Shape::Line { origin, direction } => Surface::plane(origin, direction.cross(up)),
            Shape::Circle { center, radius, .. } => Surface::cylinder(center, up, radius),
            Shape::Spline { .. } => Surface::faceted(),
        });
        for pair in edge.points.windows(2) {
            let [a, b] = if edge.faces[0] == face {
                [pair[0], pair[1]]
            } else {
                [pair[1], pair[0]]
            };
            mesh.add_convex(&[a, b, b + count, a + count], wall);
        }
    }
    mesh.orient();
    mesh.faces
        .iter_mut()
        .for_each(|own| *own = brep.face(face).offspring(own.surface.clone(), tag));
    Brep::new(mesh, brep.tolerance())
}
