//! The closed mesh of a field while it is being worked on, and the search for creases along it.
//!
//! A crease is found by bisection: of the two halves of a path over the surface, the one whose
//! normals differ more is kept. On a smooth surface the difference dies away, and at a crease it
//! does not.

use glam::DVec3;

use super::field::{Field, Sample};
use crate::kernel::brep::Mesh;
use crate::kernel::geom::Result;
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::triangle::doubled_area;

/// The cosine of 15 degrees. A surface that turns by less at once is meshed as if it were smooth.
pub(super) const CREASE: f64 = 0.966;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Smooth,
    /// On a crease, so its normal is that of just one side.
    Sharp,
    /// Not on the surface: it closes the mesh beyond the bounds.
    Lid,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub point: DVec3,
    pub normal: DVec3,
    pub role: Role,
}

impl Vertex {
    pub fn new(Sample { point, normal }: Sample, role: Role) -> Vertex {
        Vertex {
            point,
            normal,
            role,
        }
    }
}

pub(super) struct Skin {
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
    /// See [`Mesh::twins`]. Thinning does not keep them.
    pub twins: Vec<u32>,
}

/// An edge and the two triangles on it. The first runs along `ends` and the second against them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub ends: [u32; 2],
    pub triangles: [usize; 2],
    pub halves: [usize; 2],
    /// The third vertex of each triangle.
    pub wings: [u32; 2],
}

impl Skin {
    pub fn new(vertices: Vec<Vertex>, triangles: Vec<[u32; 3]>) -> Result<Skin> {
        let mesh = Mesh {
            points: vertices.iter().map(|vertex| vertex.point).collect(),
            triangles,
            ..Mesh::default()
        };
        Ok(Skin {
            twins: mesh.twins()?,
            triangles: mesh.triangles,
            vertices,
        })
    }

    pub fn vertex(&self, number: u32) -> &Vertex {
        &self.vertices[number as usize]
    }

    #[inline]
    pub fn points<const N: usize>(&self, numbers: [u32; N]) -> [DVec3; N] {
        let mut points = [DVec3::ZERO; N];
        for (point, number) in points.iter_mut().zip(numbers) {
            *point = self.vertex(number).point;
        }
        points
    }

    pub fn normal(&self, triangle: [u32; 3]) -> DVec3 {
        doubled_area(self.points(triangle)).normalize_or_zero()
    }

    pub fn touches_lid(&self, numbers: &[u32]) -> bool {
        numbers
            .iter()
            .any(|&number| self.vertex(number).role == Role::Lid)
    }

    /// The vertex that a half-edge leaves.
    #[inline]
    pub fn start(&self, half: usize) -> u32 {
        self.triangles.as_flattened()[half]
    }

    /// The edge that runs along a half-edge.
    #[inline]
    pub fn edge(&self, half: usize) -> Edge {
        let twin = self.twins[half] as usize;
        let wing = |half: usize| self.triangles[half / 3][(half + 2) % 3];
        Edge {
            ends: [self.start(half), self.start(twin)],
            triangles: [half / 3, twin / 3],
            halves: [half, twin],
            wings: [wing(half), wing(twin)],
        }
    }

    pub fn pair(&mut self, half: usize, twin: usize) {
        (self.twins[half], self.twins[twin]) = (twin as u32, half as u32);
    }
}

/// The surface above the middle of the chord between two samples.
pub(super) fn above_chord(field: &Field, a: Sample, b: Sample) -> Option<Sample> {
    let chord = b.point - a.point;
    let up = (a.normal + b.normal).reject_from(chord).try_normalize()?;
    field.meet(a.point + 0.5 * chord, up, 4.0 * chord.length())
}

/// How the surface gets from one sample to another.
pub(super) enum Passage {
    Smooth,
    /// The normal jumps here.
    Crease(Sample),
    /// The surface could not be followed.
    Lost,
}

impl Passage {
    pub fn between(field: &Field, mut a: Sample, mut b: Sample) -> Passage {
        /// A turn that is still there after this many halvings is a jump.
        const HALVINGS: usize = 10;
        let close_enough = NEGLIGIBLE * (1.0 + a.point.length());
        for round in 0..60 {
            if round <= HALVINGS && a.normal.dot(b.normal) > CREASE {
                return Passage::Smooth;
            }
            if a.point.distance(b.point) <= close_enough {
                break;
            }
            match above_chord(field, a, b) {
                Some(middle) if middle.normal.dot(a.normal) > middle.normal.dot(b.normal) => {
                    a = middle
                }
                Some(middle) => b = middle,
                None if round <= HALVINGS => return Passage::Lost,
                None => break,
            }
        }
        Passage::Crease(a)
    }

    pub fn crease(self) -> Option<Sample> {
        if let Passage::Crease(sample) = self {
            Some(sample)
        } else {
            None
        }
    }
}
