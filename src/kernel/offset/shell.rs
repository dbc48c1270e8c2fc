//! Hollowing: a solid less its inward offset, in which the open faces have stayed where they are.

use std::sync::Arc;

use glam::DVec3;

use super::{Trouble, lifted, require_exact, sized};
use crate::kernel::boolean::{SetOp, combine};
use crate::kernel::brep::{Bend, Brep, FaceId, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Fingerprint, Result, Shape, Surface, show_number, show_point};
use crate::kernel::select::Selector;
use crate::kernel::solid::Solid;

/// Walls of `thickness` inward, or outward if it is negative. The new faces bear only `tag`.
pub fn shell(
    solid: &Solid,
    thickness: f64,
    open: Option<Selector>,
    tag: Option<Arc<str>>,
) -> Solid {
    let fingerprint = Fingerprint::new("shell").numbers([thickness]).value(&tag);
    let fingerprint = open
        .iter()
        .fold(fingerprint, |print, open| open.mark(print));
    Solid::derived(
        format!("shell({})", show_number(thickness)),
        fingerprint,
        vec![solid.clone()],
        move |inputs, context| {
            let brep = &inputs[0];
            require_exact(brep, "a shell")?;
            let open = open
                .as_ref()
                .map_or(Ok(Vec::new()), |open| open.pick_faces(brep))?;
            if open.len() == brep.faces().len() {
                return Err(Error::impossible("every face is open, so no wall is left")
                    .hint("pick fewer faces for `open:`"));
            }
            let (punched, flush) = sort_openings(brep, &open)?;
            sized("a wall", thickness.abs(), context, |size| {
                hollow(
                    brep,
                    size.copysign(thickness),
                    &flush,
                    &punched,
                    tag.as_ref(),
                    context,
                )
            })
        },
    )
}

/// An open face that runs smoothly into a wall cannot stay behind while the wall moves. It is punched out of a closed
/// shell instead. Returns the faces to punch, and the rest.
fn sort_openings(brep: &Brep, open: &[FaceId]) -> Result<(Vec<FaceId>, Vec<FaceId>)> {
    let topology = brep.topology();
    let runs_into_wall = |face: &FaceId| {
        let mut smooth = topology.face_edges[*face]
            .iter()
            .filter(|&&edge| brep.curve(edge).bend == Bend::Smooth);
        smooth.any(|&edge| !open.contains(&topology.edges[edge].other_face(*face)))
    };
    let (punched, flush): (Vec<FaceId>, _) = open.iter().partition(|face| runs_into_wall(face));
    match punched.iter().find(|&&face| !brep.surface(face).is_plane()) {
        None => Ok((punched, flush)),
        Some(&face) => Err(Error::impossible(format!(
            "the curved open face near {} runs smoothly into a wall, so the wall has no rim there",
            show_point(brep.measure_face(face).1)
        ))
        .at(brep.measure_face(face).1)
        .hint(
            "open the faces that it runs into as well, or cut the opening with `-` after the shell",
        )),
    }
}

fn hollow(
    brep: &Arc<Brep>,
    thickness: f64,
    flush: &[FaceId],
    punched: &[FaceId],
    tag: Option<&Arc<str>>,
    context: &BuildContext,
) -> std::result::Result<Brep, Trouble> {
    let mut marked = brep.with_faces(|number, face| {
        if !flush.contains(&number) {
            face.tags = tag.into_iter().cloned().collect();
            face.notes.clear();
        }
    });
    let input = brep.unused_input();
    if !punched.is_empty() {
        marked = marked.traced(input);
    }
    let other = lifted(
        &marked,
        &|face| {
            if flush.contains(&face) {
                0.0
            } else {
                -thickness
            }
        },
        context,
    )?;
    let inner = if thickness > 0.0 { &other } else { &marked };
    let is_punched = |face: &FaceId| {
        let mut sources = inner.face(*face).sources_in(input);
        sources.any(|source| punched.contains(&source.face))
    };
    let plugs = inner
        .face_ids()
        .filter(is_punched)
        .map(|face| plug(inner, face, thickness.abs(), tag).map(Arc::new));
    let failed = |_| Trouble::Tangled(brep.bounds().center());
    let plugs: Vec<_> = plugs.collect::<Result<_>>().map_err(failed)?;
    let other = Arc::new(other.untraced(&[input]));
    let [outer, inner] = if thickness > 0.0 {
        [brep.clone(), other]
    } else {
        [other, brep.clone()]
    };
    if !flush.is_empty() || !plugs.is_empty() {
        return combine(
            SetOp::Difference,
            [outer, inner].into_iter().chain(plugs).collect(),
            context,
        )
        .map_err(failed);
    }
    let (mut walls, mut cavity) = (outer.mesh().clone(), inner.mesh().clone());
    cavity.flip_triangles();
    cavity
        .faces
        .iter_mut()
        .for_each(|face| face.surface = face.surface.reversed());
    walls.append(&cavity);
    Brep::new(walls, brep.tolerance()).map_err(failed)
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
        let wall = mesh.add_face(match brep.curve(number).trace.shape {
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
