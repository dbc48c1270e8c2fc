//! Triangles that know their faces.

use glam::{DAffine3, DVec3};

use super::{Face, FaceId};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Bounds, Error, Result, Surface, show_point};

/// More edges than this at one point are sorted, and found by halving.
const WIDE_FAN: usize = 16;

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

    /// Makes a triangle a flat face of its own, which is otherwise like the one that it was in.
    pub fn give_own_plane(&mut self, triangle: usize) {
        let corners = self.corners(triangle);
        let mut face = self.faces[self.face_of[triangle] as usize].clone();
        face.surface = Surface::plane(corners[0], doubled_area(corners).normalize_or(DVec3::Z));
        self.face_of[triangle] = self.faces.len() as u32;
        self.faces.push(face);
    }

    #[inline]
    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        let [a, b, c] = self.triangles[triangle];
        let point = |number: u32| self.points[number as usize];
        [point(a), point(b), point(c)]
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
        // Each half-edge that runs to a higher point, with that point, gathered by where it starts.
        let mut starts = vec![0u32; self.points.len() + 2];
        for &[a, b, c] in &self.triangles {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                starts[from as usize + 2] += u32::from(from < to);
            }
        }
        (2..starts.len()).for_each(|i| starts[i] += starts[i - 1]);
        let mut rising = vec![(0, 0); starts[starts.len() - 1] as usize];
        self.for_each_half(|half, from, to| {
            if from < to {
                let cursor = &mut starts[from as usize + 1];
                rising[*cursor as usize] = (to, half);
                *cursor += 1;
            }
        });
        let fan_of = |point: usize| starts[point] as usize..starts[point + 1] as usize;
        for fan in (0..self.points.len()).map(fan_of) {
            if fan.len() > WIDE_FAN {
                rising[fan].sort_unstable();
            }
        }

        let mut twins = vec![u32::MAX; 3 * self.triangles.len()];
        self.for_each_half(|half, from, to| {
            if from < to {
                return;
            }
            let mut fan = &rising[fan_of(to as usize)];
            if fan.len() > WIDE_FAN {
                fan = &fan[fan.partition_point(|&(end, _)| end < from)..];
            }
            let is_free =
                |&&(end, twin): &&(u32, u32)| end == from && twins[twin as usize] == u32::MAX;
            if let Some(&(_, twin)) = fan.iter().find(is_free) {
                (twins[half as usize], twins[twin as usize]) = (twin, half);
            }
        });
        match twins.iter().position(|&twin| twin == u32::MAX) {
            None => Ok(twins),
            Some(half) => {
                let ends = <[u32; 2]>::from(self.half_edge(half));
                let [from, to] = ends.map(|point| self.points[point as usize]);
                Err(not_closed(from.midpoint(to)))
            }
        }
    }

    /// Visits each half-edge, with the points that it runs from and to.
    #[inline]
    pub fn for_each_half(&self, mut visit: impl FnMut(u32, u32, u32)) {
        for (&[a, b, c], first) in self.triangles.iter().zip((0..).step_by(3)) {
            visit(first, a, b);
            visit(first + 1, b, c);
            visit(first + 2, c, a);
        }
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

    /// All the positions, by rising number.
    pub fn members(&self) -> &[u32] {
        &self.members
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
