//! A closed mesh as a boolean needs it: each triangle knows its neighbours and its plane.

use glam::DVec3;

use crate::kernel::brep::{Groups, Mesh};
use crate::kernel::geom::Result;
use crate::kernel::geom::tolerance::ROUNDING;
use crate::kernel::geom::triangle::doubled_area;

/// Equal for triangles of one face that lie in one plane.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct PlaneId {
    pub face: u32,
    pub number: u32,
}

/// The pieces of a triangle keep its normal and its plane, however thin they are cut.
#[derive(Clone, Default)]
pub(super) struct Operand {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub twins: Vec<u32>,
    pub normals: Vec<DVec3>,
    pub planes: Vec<PlaneId>,
    /// The rounding error of a point.
    pub epsilon: f64,
}

/// How many points and triangles a mesh has. Of two that are joined, it is where the second starts.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub points: u32,
    pub triangles: u32,
}

/// The number of a plane that is not yet found.
const UNKNOWN: u32 = u32::MAX;

impl Operand {
    pub fn new(mesh: Mesh) -> Result<Self> {
        let twins = mesh.twins()?;
        let farthest = |reach: DVec3, point: &DVec3| reach.max(point.abs());
        let reach = mesh.points.iter().fold(DVec3::ZERO, farthest);
        let plane = |&face: &u32| PlaneId {
            face,
            number: UNKNOWN,
        };
        let mut operand = Self {
            normals: (0..mesh.triangles.len())
                .map(|triangle| doubled_area(mesh.corners(triangle)))
                .collect(),
            planes: mesh.face_of.iter().map(plane).collect(),
            points: mesh.points,
            triangles: mesh.triangles,
            twins,
            epsilon: ROUNDING * reach.max_element(),
        };
        operand.find_planes();
        Ok(operand)
    }

    /// Turns the doubled areas in `normals` into unit normals, and spreads each over the neighbours
    /// in its plane. Large triangles go first, since theirs are the surest.
    fn find_planes(&mut self) {
        const EXPONENTS: u32 = 1 << 11;
        let rank = |area: &DVec3| {
            let exponent = (area.length_squared().to_bits() >> 52) as u32 % EXPONENTS;
            EXPONENTS - 1 - exponent
        };
        let by_rank = Groups::new(EXPONENTS as usize, self.normals.iter().map(rank));
        let mut open = Vec::new();
        for &seed in by_rank.members() {
            if self.planes[seed as usize].number != UNKNOWN {
                continue;
            }
            let normal = self.normals[seed as usize].normalize_or(DVec3::Z);
            let origin = self.point(self.triangles[seed as usize][0]);
            self.planes[seed as usize].number = seed;
            open.push(seed as usize);
            while let Some(triangle) = open.pop() {
                self.normals[triangle] = normal;
                for half in 3 * triangle..3 * triangle + 3 {
                    let twin = self.twins[half] as usize;
                    let next = twin / 3;
                    let is_in_plane = || {
                        let apex = self.point(self.triangles[next][(twin + 2) % 3]);
                        (apex - origin).dot(normal).abs() < self.epsilon
                    };
                    if self.planes[next].number == UNKNOWN
                        && is_in_plane()
                        && !self.is_folded(next, normal)
                    {
                        self.planes[next].number = seed;
                        open.push(next);
                    }
                }
            }
        }
    }

    /// Whether a triangle, whose normal is still its doubled area, clearly looks against `normal`.
    fn is_folded(&self, triangle: usize, normal: DVec3) -> bool {
        let area = self.normals[triangle].dot(normal);
        area < 0.0 && {
            let [a, b, c] = self.corners(triangle as u32);
            -area > self.epsilon * (a.distance(b) + a.distance(c))
        }
    }

    #[inline]
    pub fn point(&self, point: u32) -> DVec3 {
        self.points[point as usize]
    }

    #[inline]
    pub fn corners(&self, triangle: u32) -> [DVec3; 3] {
        let [a, b, c] = self.triangles[triangle as usize];
        [self.point(a), self.point(b), self.point(c)]
    }

    /// The points that a half-edge runs from and to.
    #[inline]
    pub fn ends(&self, half: u32) -> [u32; 2] {
        let corners = &self.triangles[half as usize / 3];
        [corners[half as usize % 3], corners[(half as usize + 1) % 3]]
    }

    pub fn size(&self) -> Size {
        Size {
            points: self.points.len() as u32,
            triangles: self.triangles.len() as u32,
        }
    }

    /// Both in one mesh, this one first.
    pub fn joined(mut self, other: Self) -> Self {
        let start = self.size();
        let renumbered = |corners: &[u32; 3]| corners.map(|point| point + start.points);
        self.triangles
            .extend(other.triangles.iter().map(renumbered));
        self.twins
            .extend(other.twins.iter().map(|twin| twin + 3 * start.triangles));
        self.points.extend(other.points);
        self.normals.extend(other.normals);
        self.planes.extend(other.planes);
        self.epsilon = self.epsilon.max(other.epsilon);
        self
    }

    /// Undoes [`Self::joined`], for a first mesh of this size.
    pub fn parted(mut self, first: Size) -> [Self; 2] {
        let count = first.triangles as usize;
        let renumbered = |corners: [u32; 3]| corners.map(|point| point - first.points);
        let twins = self.twins.drain(3 * count..);
        let second = Self {
            points: self.points.split_off(first.points as usize),
            triangles: self.triangles.drain(count..).map(renumbered).collect(),
            twins: twins.map(|twin| twin - 3 * first.triangles).collect(),
            normals: self.normals.split_off(count),
            planes: self.planes.split_off(count),
            epsilon: self.epsilon,
        };
        [self, second]
    }

    /// Without the faces that its triangles name.
    pub fn into_mesh(self) -> Mesh {
        Mesh {
            face_of: self.planes.iter().map(|plane| plane.face).collect(),
            points: self.points,
            triangles: self.triangles,
            faces: Vec::new(),
        }
    }
}
