//! How finely round things are cut, and angles that are exact where they can be.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::tolerance::{CONVERGED, steps_to_cover};
use super::{Error, Result};

/// The greatest distance in mm between a mesh and its exact shape, unless another is asked for.
pub const DEFAULT_TOLERANCE: f64 = 0.01;

/// The most triangles that one solid may have.
pub const MAX_TRIANGLES: usize = 10_000_000;

/// Refuses a mesh of about this many triangles before it is made.
pub fn check_triangles(count: f64) -> Result<()> {
    if count <= MAX_TRIANGLES as f64 {
        return Ok(());
    }
    Err(Error::limit(format!(
        "this shape needs about {count:.0} triangles, and the limit is {MAX_TRIANGLES}"
    ))
    .hint("use a coarser --tolerance, or make the shape smaller or simpler"))
}

/// The widest angle in radians whose chord stays within `tolerance` of its arc.
/// It is capped so that small circles still look round and keep their area.
pub fn arc_step(radius: f64, tolerance: f64) -> f64 {
    (4.0 * (tolerance / (2.0 * radius)).min(1.0).sqrt().asin()).min(PI / 8.0)
}

/// How many chords a whole circle gets: a multiple of four, so that its extents are exact.
pub fn arc_segments(radius: f64, tolerance: f64) -> usize {
    4 * steps_to_cover(TAU / arc_step(radius, tolerance) / 4.0).min(1e12) as usize
}

/// The sine and cosine of an angle in degrees, exact at multiples of 90.
pub fn sin_cos_degrees(degrees: f64) -> (f64, f64) {
    let quarters = (degrees / 90.0).round();
    let (sin, cos) = (degrees - 90.0 * quarters).to_radians().sin_cos();
    match quarters.rem_euclid(4.0) as u8 {
        0 => (sin, cos),
        1 => (cos, 0.0 - sin),
        2 => (0.0 - sin, -cos),
        _ => (-cos, sin),
    }
}

/// Corner `index` of `count` on the unit circle, from +X.
pub fn circle_point(index: usize, count: usize) -> DVec2 {
    let (sin, cos) = sin_cos_degrees(360.0 * index as f64 / count as f64);
    DVec2::new(cos, sin)
}

/// A right-handed turn about an axis through the origin, exact at multiples of 90 degrees.
pub fn rotation(axis: DVec3, degrees: f64) -> DAffine3 {
    let axis = axis.normalize();
    let (sin, cos) = sin_cos_degrees(degrees);
    let turn = |v: DVec3| {
        let along = axis * axis.dot(v);
        along + (v - along) * cos + axis.cross(v) * sin
    };
    DAffine3::from_mat3(DMat3::from_cols(
        turn(DVec3::X),
        turn(DVec3::Y),
        turn(DVec3::Z),
    ))
}

/// An upper bound on how much a motion lengthens anything, and whether it does so evenly.
/// It is exactly 1 for rigid motions, so that they share one mesh.
pub fn stretch_of(motion: &DAffine3) -> (f64, bool) {
    let gram = motion.matrix3.transpose() * motion.matrix3;
    let most = (0..3)
        .map(|i| gram.col(i).abs().element_sum())
        .fold(0.0, f64::max);
    let even = gram.abs_diff_eq(DMat3::IDENTITY * most, CONVERGED * most);
    (
        if (most - 1.0).abs() < CONVERGED {
            1.0
        } else {
            most.sqrt()
        },
        even,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chords_stay_within_the_tolerance() {
        for radius in [0.01, 0.5, 3.0, 40.0, 900.0] {
            let count = arc_segments(radius, 0.01);
            assert_eq!(count % 4, 0);
            assert!(radius * (1.0 - (PI / count as f64).cos()) <= 0.01);
        }
    }

    #[test]
    fn quarter_turns_are_exact() {
        assert_eq!(
            rotation(DVec3::X, 270.0).transform_point3(DVec3::new(1.0, 2.0, 3.0)),
            DVec3::new(1.0, 3.0, -2.0)
        );
    }
}
