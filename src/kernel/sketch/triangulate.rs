//! Fills polygons with well-shaped triangles that use every corner and add none.

use glam::DVec2;
use rustc_hash::FxHashMap;

use crate::kernel::geom::delaunay::{Delaunay, Ties};

/// The counter-clockwise triangles to the left of directed `sides`, or `None` if those cross or do
/// not close.
///
/// Sides and triangles are numbers that `point` turns into places. Two numbers may share a place
/// where outlines touch.
pub fn triangulate(sides: &[[u32; 2]], point: impl Fn(u32) -> DVec2) -> Option<Vec<[u32; 3]>> {
    triangulate_with(sides, &[], point)
}

/// As [`triangulate`], with more corners at the `inner` points, which must lie inside the region.
pub fn triangulate_with(
    sides: &[[u32; 2]],
    inner: &[u32],
    point: impl Fn(u32) -> DVec2,
) -> Option<Vec<[u32; 3]>> {
    let count = sides.len() + inner.len();
    let mut sites = Vec::with_capacity(count);
    let mut numbers = FxHashMap::with_capacity_and_hasher(count, Default::default());
    let mut site = |number: u32| {
        // Adding zero turns -0 into 0, and the rotation brings the bits that a round number fills
        // to where the hasher mixes well.
        let place = point(number) + DVec2::ZERO;
        let key = place.to_array().map(|c| c.to_bits().rotate_right(40));
        *numbers.entry(key).or_insert_with(|| {
            sites.push(place);
            sites.len() - 1
        })
    };
    let constraints: Vec<[usize; 2]> = sides.iter().map(|side| side.map(&mut site)).collect();
    let inner: Vec<(u32, usize)> = inner.iter().map(|&number| (number, site(number))).collect();
    let mut plane = Delaunay::new(&sites, Ties::Stay)?;
    let halves = constraints.into_iter().map(|ends| plane.constrain(ends));
    let halves: Vec<_> = halves.collect::<Option<_>>()?;

    // Every corner of an inner triangle is met once by turning from a side to the next side at its
    // first point.
    let mut corners = vec![None; plane.half_count()];
    for (number, site) in inner {
        for spoke in plane.spokes(site) {
            corners[spoke.index()] = Some(number);
        }
    }
    for (side, mut half) in sides.iter().zip(halves) {
        loop {
            corners[half.index()] = Some(side[0]);
            half = plane.turned(half);
            if plane.is_constraint(half) {
                break;
            }
        }
    }
    let mut triangles = Vec::with_capacity(sides.len());
    for halves in plane.triangles() {
        match halves.map(|half| corners[half.index()]) {
            [Some(a), Some(b), Some(c)] => triangles.push([a, b, c]),
            [None, None, None] => {}
            _ => return None,
        }
    }
    Some(triangles)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Unit squares in a row, whose left sides are `pitch` apart. Every other one is raised a half.
    fn row_of_squares(count: u32, pitch: f64) -> Option<Vec<[DVec2; 3]>> {
        let point = |number: u32| {
            let (square, corner) = (number / 4, number as usize % 4);
            let origin = DVec2::new(pitch * f64::from(square), 0.5 * f64::from(square % 2));
            origin + [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y][corner]
        };
        let sides: Vec<_> = (0..4 * count)
            .map(|n| [n, n - n % 4 + (n + 1) % 4])
            .collect();
        let triangles = triangulate(&sides, point)?;
        Some(triangles.iter().map(|corners| corners.map(point)).collect())
    }

    #[test]
    fn a_long_strip_is_filled_unless_its_sides_cross() {
        let count = 2000;
        let triangles = row_of_squares(count, 2.0).unwrap();
        assert_eq!(triangles.len(), 2 * count as usize);
        assert!(
            triangles
                .iter()
                .all(|[a, b, c]| (b - a).perp_dot(c - a) == 1.0)
        );
        assert!(row_of_squares(count, 0.75).is_none());
    }
}
