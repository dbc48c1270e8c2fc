//! Triangles that know their faces.

use glam::{DAffine3, DVec3};

use super::{Face, FaceId};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Bounds, Error, Result, Surface, show_point};

/// A solid's mesh is closed, with triangles counter-clockwise from outside. Where parts only touch,
/// they have separate points at one place.
#[derive(Debug, Clone, Default)]
pub struct Mesh {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, its number in `faces`.
    pub face_of: Vec<u32>,
    pub faces: Vec<Face>,
}

impl Mesh {
    pub fn add_point(&mut self, p: DVec3) -> u32 {
        self.points.push(p);
        self.points.len() as u32 - 1
    }

    pub fn add_face(&mut self, surface: Surface) -> u32 {
        self.faces.push(surface.into());
        self.faces.len() as u32 - 1
    }

    /// A triangle with a repeated corner is left out, which lets strips close at a pole.
    pub fn add_triangle(&mut self, corners: [u32; 3], face: u32) {
        let [a, b, c] = corners;
        if a != b && b != c && c != a {
            self.triangles.push(corners);
            self.face_of.push(face);
        }
    }

    /// A convex polygon, as a fan from its first corner.
    pub fn add_convex(&mut self, corners: &[u32], face: u32) {
        for pair in corners[1..].windows(2) {
            self.add_triangle([corners[0], pair[0], pair[1]], face);
        }
    }

    #[inline]
    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|point| self.points[point as usize])
    }

    pub fn face_at(&self, triangle: usize) -> FaceId {
        self.face_of[triangle].into()
    }

    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().copied())
    }

    /// The volume inside the facets; negative when the mesh is inside out.
    pub fn signed_volume(&self) -> f64 {
        let origin = self.points.first().copied().unwrap_or_default();
        (0..self.triangles.len())
            .map(|t| self.corners(t))
            .map(|c| (c[0] - origin).dot(doubled_area(c)))
            .sum::<f64>()
            / 6.0
    }

    pub fn append(&mut self, other: &Mesh) {
        let first_point = self.points.len() as u32;
        let first_face = self.faces.len() as u32;
        let renumbered = |corners: &[u32; 3]| corners.map(|point| point + first_point);
        self.points.extend(&other.points);
        self.triangles
            .extend(other.triangles.iter().map(renumbered));
        self.face_of
            .extend(other.face_of.iter().map(|face| face + first_face));
        self.faces.extend_from_slice(&other.faces);
    }

    pub fn apply(&mut self, motion: &DAffine3) {
        for p in &mut self.points {
            *p = motion.transform_point3(*p);
        }
        for face in &mut self.faces {
            face.apply(motion);
        }
        if motion.matrix3.determinant() < 0.0 {
            self.flip_triangles();
        }
    }

    pub fn flip_triangles(&mut self) {
        for corners in &mut self.triangles {
            corners.swap(1, 2);
        }
    }

    /// Turns the mesh right side out, and makes each surface look the way its triangles do.
    pub fn orient(&mut self) {
        if self.signed_volume() < 0.0 {
            self.flip_triangles();
        }
        let largest = self.largest_triangles(&self.face_of, self.faces.len());
        for (face, (middle, normal)) in self.faces.iter_mut().zip(largest) {
            face.surface = face.surface.facing(middle, normal);
        }
    }

    /// For each of `count` groups of triangles, the centre and the doubled area of its largest.
    pub(super) fn largest_triangles(&self, group_of: &[u32], count: usize) -> Vec<(DVec3, DVec3)> {
        let mut largest = vec![(DVec3::ZERO, DVec3::ZERO); count];
        for (triangle, &group) in group_of.iter().enumerate() {
            let corners = self.corners(triangle);
            let normal = doubled_area(corners);
            if normal.length_squared() > largest[group as usize].1.length_squared() {
                largest[group as usize] = (corners.iter().sum::<DVec3>() / 3.0, normal);
            }
        }
        largest
    }

    pub fn retain_triangles(&mut self, keep: impl Fn(usize) -> bool) {
        let kept = (0..self.triangles.len()).filter(|&triangle| keep(triangle));
        (self.triangles, self.face_of) = kept.map(|t| (self.triangles[t], self.face_of[t])).unzip();
    }

    pub fn drop_unused_points(&mut self) {
        let mut renumbered = vec![u32::MAX; self.points.len()];
        let mut points = Vec::with_capacity(self.points.len());
        for corner in self.triangles.as_flattened_mut() {
            if renumbered[*corner as usize] == u32::MAX {
                renumbered[*corner as usize] = points.len() as u32;
                points.push(self.points[*corner as usize]);
            }
            *corner = renumbered[*corner as usize];
        }
        self.points = points;
    }

    /// The points at the ends of half-edge `3 * triangle + i`, which leaves corner `i`.
    #[inline]
    pub fn half_edge(&self, half: usize) -> (u32, u32) {
        let corners = &self.triangles[half / 3];
        (corners[half % 3], corners[(half + 1) % 3])
    }

    /// For each half-edge, the one that runs the other way. An open mesh is an error that says
    /// where.
    pub fn twins(&self) -> Result<Vec<u32>> {
        let halves = 3 * self.triangles.len();
        let ends = (0..halves).map(|half| self.half_edge(half));
        let by_low_end = Groups::new(self.points.len(), ends.map(|(a, b)| a.min(b)));
        let mut twins = vec![0; halves];
        let mut fan = Vec::new();
        for low in 0..self.points.len() {
            fan.clear();
            fan.extend(by_low_end.get(low).iter().map(|&half| {
                let (a, b) = self.half_edge(half as usize);
                (a.max(b), a < b, half)
            }));
            // This brings the half-edges of each edge together, first those that come to `low`.
            fan.sort_unstable();
            for run in fan.chunk_by(|a, b| a.0 == b.0) {
                let (back, forth) = run.split_at(run.partition_point(|half| !half.1));
                if back.len() != forth.len() {
                    let place = self.points[low].midpoint(self.points[run[0].0 as usize]);
                    return Err(not_closed(place));
                }
                for (&(.., a), &(.., b)) in back.iter().zip(forth) {
                    twins[a as usize] = b;
                    twins[b as usize] = a;
                }
            }
        }
        Ok(twins)
    }
}

fn not_closed(place: DVec3) -> Error {
    let message = format!("the surface is not closed near {}", show_point(place));
    Error::new(message)
        .at(place)
        .hint("every edge needs one face on each side")
}

/// The half-edge that follows this one round its triangle.
#[inline]
pub fn next_half(half: usize) -> usize {
    half - half % 3 + (half + 1) % 3
}

/// The positions in a list of small numbers, gathered by number.
#[derive(Debug, Clone)]
pub struct Groups {
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl Groups {
    pub fn new(count: usize, keys: impl Iterator<Item = u32> + Clone) -> Self {
        // A counting sort. The counts lie two places on, so that `starts[key + 1]` can be the key's
        // cursor, and ends as the start of the next.
        let mut starts = vec![0u32; count + 2];
        keys.clone().for_each(|key| starts[key as usize + 2] += 1);
        (2..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut members = vec![0; starts[count + 1] as usize];
        for (position, key) in keys.enumerate() {
            members[starts[key as usize + 1] as usize] = position as u32;
            starts[key as usize + 1] += 1;
        }
        Self { starts, members }
    }

    #[inline]
    pub fn get(&self, key: usize) -> &[u32] {
        &self.members[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

/// Numbers the sets of triangles that hang together across the half-edges that `joins` allows.
pub fn regions(twins: &[u32], mut joins: impl FnMut(usize, usize) -> bool) -> (Vec<u32>, usize) {
    let mut region_of = vec![u32::MAX; twins.len() / 3];
    let mut count = 0;
    let mut open = Vec::new();
    for seed in 0..region_of.len() {
        if region_of[seed] != u32::MAX {
            continue;
        }
        region_of[seed] = count;
        open.push(seed);
        while let Some(triangle) = open.pop() {
            for (half, &twin) in (3 * triangle..).zip(&twins[3 * triangle..][..3]) {
                let next = twin as usize / 3;
                if region_of[next] == u32::MAX && joins(half, next) {
                    region_of[next] = count;
                    open.push(next);
                }
            }
        }
        count += 1;
    }
    (region_of, count as usize)
}
