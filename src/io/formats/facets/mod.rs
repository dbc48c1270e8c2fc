//! Triangles as files hold them: corners are told apart by position alone.
//!
//! This module mends the connections of such a mesh, on its way out ([`round`]) and on its way in
//! ([`bodies`]). It knows nothing of faces or surfaces, and never moves a point by more than a few
//! steps of an f32.

mod edges;
mod round;
mod separate;
mod shells;
mod two_sided;

use glam::DVec3;
pub use round::{Rounded, round};
use rustc_hash::FxHashMap;
pub use shells::bodies;

/// Triangles over shared points, counter-clockwise seen from outside.
#[derive(Clone, Debug, Default)]
pub struct Facets {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, the number of the triangle it came from, so that colours can follow.
    pub sources: Vec<u32>,
}

/// A point's exact position as a hash key.
type Position = [u64; 3];

fn position(point: DVec3) -> Position {
    // Adding zero turns -0 into +0, and the rotation brings the bits that an f32 fills to where the
    // hasher mixes well.
    point
        .to_array()
        .map(|x| (x + 0.0).to_bits().rotate_right(29))
}

impl Facets {
    pub fn new(points: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Self {
        let sources = (0..triangles.len() as u32).collect();
        Self {
            points,
            triangles,
            sources,
        }
    }

    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|corner| self.points[corner as usize])
    }

    /// The spacing of f32 numbers at the coordinate farthest from the origin, or up to twice that.
    pub fn resolution(&self) -> f64 {
        let reach = self
            .points
            .iter()
            .fold(0.0, |reach, point| point.abs().max_element().max(reach));
        reach.max(f32::MIN_POSITIVE.into()) * f64::from(f32::EPSILON)
    }

    /// Adds another mesh, turned inside out if asked.
    fn append(&mut self, other: &Self, turn_over: bool) {
        let first = self.points.len() as u32;
        let wound = |&[a, b, c]: &[u32; 3]| if turn_over { [a, c, b] } else { [a, b, c] };
        self.triangles.extend(
            other
                .triangles
                .iter()
                .map(wound)
                .map(|corners| corners.map(|corner| first + corner)),
        );
        self.points.extend(&other.points);
        self.sources.extend(&other.sources);
    }

    /// Makes one point of all that share a position, and drops the triangles left with two equal
    /// corners.
    fn weld(&mut self) {
        let mut first_at =
            FxHashMap::with_capacity_and_hasher(self.points.len() / 2, Default::default());
        let merged: Vec<u32> = self
            .points
            .iter()
            .zip(0..)
            .map(|(&point, index)| *first_at.entry(position(point)).or_insert(index))
            .collect();
        drop(first_at);
        self.merge_points(&merged);
    }

    /// Replaces each point `i` by `merged[i]`.
    fn merge_points(&mut self, merged: &[u32]) {
        for corner in self.triangles.as_flattened_mut() {
            *corner = merged[*corner as usize];
        }
        self.retain(|_, [a, b, c]| a != b && b != c && c != a);
    }

    /// Keeps the triangles that pass the test, and the points they use.
    fn retain(&mut self, keep: impl Fn(usize, [u32; 3]) -> bool) {
        let kept: Vec<u32> = (0..self.triangles.len())
            .filter(|&t| keep(t, self.triangles[t]))
            .map(|t| t as u32)
            .collect();
        *self = self.subset(&kept, &mut vec![u32::MAX; self.points.len()]);
    }

    /// A mesh of some triangles. `renumbered` is scratch, with `u32::MAX` for each point that they
    /// use.
    fn subset(&self, triangles: &[u32], renumbered: &mut [u32]) -> Self {
        let count = triangles.len();
        // A closed mesh has about half as many points as triangles.
        let points = Vec::with_capacity(count / 2 + 2);
        let mut subset = Self {
            points,
            triangles: Vec::with_capacity(count),
            sources: Vec::with_capacity(count),
        };
        for &triangle in triangles {
            let corners = self.triangles[triangle as usize].map(|corner| {
                let number = &mut renumbered[corner as usize];
                if *number == u32::MAX {
                    *number = subset.points.len() as u32;
                    subset.points.push(self.points[corner as usize]);
                }
                *number
            });
            subset.triangles.push(corners);
            subset.sources.push(self.sources[triangle as usize]);
        }
        subset
    }
}
