//! Cuts the triangles of curved faces along the lines where they turn from a direction, so that the
//! walls which those lines draw lie on their exact surfaces.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::kernel::brep::Mesh;
use crate::kernel::geom::solve::{onto_edge, root};
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Result, Surface, coincidence};

/// An edge between two curved faces may be cut once for each, and a cut may make a new diagonal.
const PASSES: usize = 3;

pub struct Silhouettes {
    pub mesh: Mesh,
    /// For each face, the points at which it has no normal.
    poles: Vec<Vec<DVec3>>,
    size: f64,
    slack: f64,
}

fn is_curved(surface: &Surface) -> bool {
    surface.is_exact() && !surface.is_plane()
}

impl Silhouettes {
    pub fn new(mesh: Mesh) -> Self {
        let bounds = mesh.bounds();
        Self {
            poles: mesh.faces.iter().map(|face| face.surface.poles()).collect(),
            size: bounds.size().max_element(),
            slack: coincidence(&bounds),
            mesh,
        }
    }

    fn surface(&self, triangle: usize) -> &Surface {
        &self.mesh.faces[self.mesh.face_of[triangle] as usize].surface
    }

    /// For each triangle of a curved face, the normals at its corners; zero at a pole.
    pub fn normals(&self) -> Vec<Option<[DVec3; 3]>> {
        let mut known = FxHashMap::default();
        let of_triangle = |triangle: usize| {
            let (face, surface) = (self.mesh.face_of[triangle], self.surface(triangle));
            let at_corner = |point: u32| {
                let p = self.mesh.points[point as usize];
                let is_pole = |pole: &DVec3| pole.distance(p) <= self.slack;
                *known.entry((face, point)).or_insert_with(|| {
                    if self.poles[face as usize].iter().any(is_pole) {
                        DVec3::ZERO
                    } else {
                        surface.normal(p)
                    }
                })
            };
            is_curved(surface).then(|| self.mesh.triangles[triangle].map(at_corner))
        };
        (0..self.mesh.triangles.len()).map(of_triangle).collect()
    }

    /// After this no triangle has corners that face both toward the unit vector `way` and from it.
    pub fn cut(&mut self, way: DVec3) -> Result<()> {
        for _ in 0..PASSES {
            let crossings = self.crossings(way)?;
            if crossings.is_empty() {
                break;
            }
            self.split(&crossings);
        }
        Ok(())
    }

    /// New points for the edges that the silhouette crosses, by their ends in rising order.
    fn crossings(&mut self, way: DVec3) -> Result<FxHashMap<[u32; 2], u32>> {
        let twins = self.mesh.twins()?;
        let mut found = FxHashMap::default();
        for (triangle, normals) in self.normals().into_iter().enumerate() {
            let Some(facing) = normals.map(|normals| normals.map(|normal| normal.dot(way))) else {
                continue;
            };
            for side in 0..3 {
                let (half, slopes) = (3 * triangle + side, [facing[side], facing[(side + 1) % 3]]);
                let (a, b) = self.mesh.half_edge(half);
                let is_crossed =
                    slopes[0].min(slopes[1]) < -NUDGE && slopes[0].max(slopes[1]) > NUDGE;
                if is_crossed && !found.contains_key(&[a.min(b), a.max(b)]) {
                    let p = self.crossing(half, twins[half] as usize / 3, slopes, way);
                    found.insert([a.min(b), a.max(b)], self.mesh.add_point(p));
                }
            }
        }
        Ok(found)
    }

    /// The exact point over a half-edge at which its face is parallel to `way`.
    fn crossing(&self, half: usize, neighbour: usize, slopes: [f64; 2], way: DVec3) -> DVec3 {
        let (own, other) = (self.surface(half / 3), self.surface(neighbour));
        let is_edge = self.mesh.face_of[half / 3] != self.mesh.face_of[neighbour];
        let (a, b) = self.mesh.half_edge(half);
        let [a, b] = [a, b].map(|point| self.mesh.points[point as usize]);
        let scale = own.radius().unwrap_or(self.size).min(self.size);
        let lifted = |share: f64| {
            let p = a.lerp(b, share);
            if !is_edge {
                return own.nearest(p);
            }
            let on_both = other
                .is_exact()
                .then(|| onto_edge(own, other, p, scale, self.slack));
            let near = on_both
                .flatten()
                .filter(|found| found.0.distance(p) < a.distance(b));
            near.map_or(p, |found| found.0)
        };
        let slope = |share: f64| own.normal(lifted(share)).dot(way);
        lifted(root(slope, (0.0, slopes[0]), (1.0, slopes[1])).clamp(0.0, 1.0))
    }

    fn split(&mut self, crossings: &FxHashMap<[u32; 2], u32>) {
        let triangles = std::mem::take(&mut self.mesh.triangles);
        for (corners, face) in triangles
            .into_iter()
            .zip(std::mem::take(&mut self.mesh.face_of))
        {
            let mut ring = Vec::new();
            for side in 0..3 {
                let (a, b) = (corners[side], corners[(side + 1) % 3]);
                ring.push(a);
                ring.extend(crossings.get(&[a.min(b), a.max(b)]));
            }
            // A fan from a new point has no flat triangle, and joins it to the other new ones.
            let first_new = ring.iter().position(|point| !corners.contains(point));
            ring.rotate_left(first_new.unwrap_or(0));
            self.mesh.add_convex(&ring, face);
        }
    }
}
