//! The plane of a sketch: a rigid, right-handed frame whose Z axis is the sketch's normal.

use glam::{DAffine3, DMat3, DVec3};

use crate::kernel::geom::tolerance::{NEGLIGIBLE, ROUNDING};

/// The frame at `origin` that looks along `normal` with its y axis as near +Z as it can be, or else
/// its x along +X.
pub fn upright_frame(origin: DVec3, normal: DVec3) -> DAffine3 {
    let level = DVec3::Z.cross(normal);
    let x = if level.length() > NEGLIGIBLE {
        level
    } else {
        DVec3::X.reject_from_normalized(normal)
    }
    .normalize();
    DAffine3::from_cols(x, normal.cross(x), normal, origin)
}

/// The frame of a plane that has no side of its own. It looks up, or else to the front, or else to
/// the right.
pub fn plane_frame(point: DVec3, normal: DVec3) -> DAffine3 {
    let facing = [normal.z, -normal.y, normal.x]
        .into_iter()
        .find(|part| part.abs() > NEGLIGIBLE)
        .unwrap_or(1.0);
    let normal = normal * facing.signum();
    upright_frame(normal * normal.dot(point), normal)
}

/// What carries a point in space into the plane of a frame, as its coordinates there.
pub fn onto_plane(frame: &DAffine3) -> DAffine3 {
    DAffine3::from_scale(DVec3::new(1.0, 1.0, 0.0)) * frame.inverse()
}

/// The frame of a sketch after a motion. While the plane keeps its normal, the frame only slides
/// along it, so a sketch moved within XY has moved away from its origin, as `revolve` and `sweep`
/// expect.
pub(super) fn moved_frame(frame: &DAffine3, motion: &DAffine3) -> DAffine3 {
    let moved = *motion * *frame;
    let DMat3 {
        x_axis,
        y_axis,
        z_axis,
    } = moved.matrix3;
    let across = x_axis.cross(y_axis).normalize();
    let normal = if across.dot(z_axis) < 0.0 {
        -across
    } else {
        across
    };
    if normal.distance(frame.matrix3.z_axis) < ROUNDING {
        let rise =
            (moved.translation - frame.translation).project_onto_normalized(frame.matrix3.z_axis);
        return DAffine3 {
            translation: frame.translation + rise,
            ..*frame
        };
    }
    let x = x_axis.normalize();
    DAffine3::from_cols(x, normal.cross(x), normal, moved.translation)
}

/// What a motion in space does to coordinates in a plane, as a motion that keeps z = 0.
pub(super) fn within_plane(motion: &DAffine3) -> DAffine3 {
    let DMat3 { x_axis, y_axis, .. } = motion.matrix3;
    DAffine3::from_cols(
        x_axis.with_z(0.0),
        y_axis.with_z(0.0),
        DVec3::ZERO,
        motion.translation.with_z(0.0),
    )
}
