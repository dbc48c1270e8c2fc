//! Draft: walls leaned so that a part comes out of its mould.

use glam::DVec3;

use super::{Moved, Travel, moved, require_exact, sized};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::{Error, Fingerprint, Form, Surface, show_number, show_point};
use crate::kernel::select::Selector;
use crate::kernel::solid::Solid;

/// Leans faces by `degrees` so that the solid narrows along `pull`; without a selector, the faces that run along
/// `pull`. They stay put in the plane through `about` square to `pull`, by default where they start.
pub fn draft(
    solid: &Solid,
    degrees: f64,
    faces: Option<Selector>,
    pull: DVec3,
    about: Option<DVec3>,
) -> Solid {
    let fingerprint = Fingerprint::new("draft")
        .numbers([degrees])
        .points([pull])
        .points(about);
    let fingerprint = faces
        .iter()
        .fold(fingerprint, |print, faces| faces.mark(print));
    Solid::derived(
        format!("draft({})", show_number(degrees)),
        fingerprint,
        vec![solid.clone()],
        move |inputs, context| {
            let (brep, pull) = (&inputs[0], pull.normalize());
            require_exact(brep, "a draft")?;
            let is_wall = |face: &FaceId| match brep.surface(*face).form {
                Form::Plane { normal, .. } => normal.dot(pull).abs() < 1e-7,
                Form::Cylinder { axis, .. } => axis.cross(pull).length() < 1e-7,
                _ => false,
            };
            let picked = faces.as_ref().map_or_else(
                || Ok(brep.face_ids().filter(is_wall).collect()),
                |faces| faces.pick_faces(brep),
            )?;
            if picked.is_empty() {
                return Err(
                    Error::impossible(format!("no face runs along {}", show_point(pull)))
                        .hint("pick the faces to lean, or give the direction of pull"),
                );
            }
            let heights = || {
                picked
                    .iter()
                    .flat_map(|&face| brep.points_of(face))
                    .map(|p| p.dot(pull))
            };
            let level = about.map_or_else(
                || heights().fold(f64::INFINITY, f64::min),
                |about| about.dot(pull),
            );
            if let Some(&face) = picked
                .iter()
                .find(|&&face| leaned(brep.surface(face), pull, level, 0.1).is_none())
            {
                let (kind, place) = (
                    brep.surface(face).kind().name(),
                    show_point(brep.measure_face(face).1),
                );
                return Err(Error::impossible(format!("the {kind} face near {place} cannot be leaned")).at(brep.measure_face(face).1).hint(
                "a draft leans flat faces that are not square to the pull, and cylinders and cones along it; \
                 fillet afterwards",
            ));
            }
            let depth = heights()
                .map(|height| (height - level).abs())
                .fold(0.0, f64::max);
            sized("a draft", degrees.abs(), context, |size| {
                let angle = size.copysign(degrees).to_radians();
                let face_at = |face: FaceId, share: f64| {
                    let leaned = (share > 0.0 && picked.contains(&face))
                        .then(|| leaned(brep.surface(face), pull, level, angle * share));
                    Moved {
                        surface: leaned
                            .flatten()
                            .unwrap_or_else(|| brep.surface(face).clone()),
                        lift: 0.0,
                    }
                };
                let faces_at =
                    |share: f64| brep.face_ids().map(|face| face_at(face, share)).collect();
                moved(Travel {
                    brep,
                    context,
                    faces_at: &faces_at,
                    reach: depth * angle.abs().tan(),
                })
            })
        },
    )
}

/// A surface turned by `angle` radians about its curve at the height `level` along `pull`.
fn leaned(surface: &Surface, pull: DVec3, level: f64, angle: f64) -> Option<Surface> {
    let (origin, on_it) = match surface.form {
        Form::Plane { origin, .. } => (origin, origin),
        Form::Cylinder { origin, axis, .. }
        | Form::Cone {
            apex: origin, axis, ..
        } if axis.cross(pull).length() < 1e-7 => (
            origin,
            surface.nearest(origin + axis + pull.any_orthonormal_vector()),
        ),
        _ => return None,
    };
    let normal = surface.normal(on_it);
    let up = Some(pull.reject_from_normalized(normal))
        .filter(|up| up.length() > 1e-6)?
        .normalize();
    let hinge = on_it + up * ((level - on_it.dot(pull)) / up.dot(pull));
    let (sin, cos) = angle.sin_cos();
    let outward = normal * cos + up * sin;
    if surface.is_plane() {
        return Some(Surface::plane(hinge, outward));
    }
    let step = 0.1 * (hinge - origin).cross(pull).length();
    Some(
        Surface::turned_line(
            origin,
            pull,
            hinge,
            hinge + (up * cos - normal * sin) * step,
        )
        .facing(hinge, outward),
    )
}
