//! Triangles for a face that is the whole of a closed surface, and so has no outline.

use glam::DVec3;

use crate::kernel::brep::{FaceId, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Form, Surface, arc_segments, circle_point};
use crate::kernel::tessellate::drape::{add_ring, parallel};
use crate::kernel::tessellate::face::{Outline, Patchwork, triangulate};

pub fn whole_surface(surface: &Surface, context: &BuildContext) -> Option<Patchwork> {
    let tolerance = context.tolerance();
    let circle = |center: DVec3, axis: DVec3, radius: f64| {
        let (count, (x, y)) = (
            arc_segments(radius, tolerance / 2.0),
            axis.any_orthonormal_pair(),
        );
        let ways = (0..count).map(|i| circle_point(i, count));
        ways.map(|way| center + (x * way.x + y * way.y) * radius)
            .collect()
    };
    // Lines round it that part it in two: one round a ball, and two round a ring.
    let rims: Vec<Vec<DVec3>> = match surface.form {
        Form::Sphere { center, radius } => vec![circle(center, DVec3::Z, radius)],
        Form::Torus { major, .. } if major > 0.0 => {
            let mut mesh = Mesh::default();
            add_ring(&mut mesh, surface, FaceId::new(0), tolerance)?;
            return Some(Patchwork {
                triangles: mesh.triangles,
                added: mesh.points,
            });
        }
        Form::Torus {
            center,
            axis,
            major,
            minor,
        } => vec![circle(center, axis, major + minor)],
        Form::Freeform(_) if surface.poles().is_empty() => {
            vec![
                parallel(surface, 0.0, tolerance)?,
                parallel(surface, 0.5, tolerance)?,
            ]
        }
        Form::Freeform(_) => vec![parallel(surface, 0.5, tolerance)?],
        _ => return None,
    };
    let (mut forth, mut count) = (Vec::new(), 0);
    for (rim, length) in rims.iter().map(|rim| rim.len() as u32).enumerate() {
        let step = if rim == 0 { 1 } else { length - 1 };
        forth.extend((0..length).map(|i| [count + i, count + (i + step) % length]));
        count += length;
    }
    let back = forth.iter().map(|&[a, b]| [b, a]).collect();
    let mut whole = Patchwork {
        triangles: Vec::new(),
        added: rims.concat(),
    };
    for segments in [forth, back] {
        let outline = Outline {
            ids: Vec::new(),
            points: rims.concat(),
            segments,
        };
        let half = triangulate(surface, &outline, context).ok()?;
        let shift = whole.added.len() as u32 - count;
        let renumbered = |corner: u32| {
            if corner < count {
                corner
            } else {
                corner + shift
            }
        };
        (whole.triangles).extend(half.triangles.iter().map(|it| it.map(renumbered)));
        whole.added.extend(half.added);
    }
    Some(whole)
}
