//! Between a polyhedral boundary and a solid, both ways.

use glam::DVec3;

use super::Boundary;
use crate::kernel::brep::{Brep, EdgeId};
use crate::kernel::geom::{Bounds, Error, Result, coincidence, show_number, show_point};
use crate::kernel::solid::{Solid, polyhedron};
use crate::kernel::tessellate::triangulate_flat;

impl Boundary {
    /// The boundary of a solid whose faces are all flat. Of a bare mesh, each triangle is a face.
    pub fn of_solid(brep: &Brep) -> Result<Boundary> {
        let mesh = brep.mesh();
        let curved = brep
            .face_ids()
            .find(|&face| brep.surface(face).is_exact() && !brep.surface(face).is_plane());
        if let Some(face) = curved {
            let (kind, place) = (
                brep.surface(face).kind().name(),
                show_point(brep.measure_face(face).1),
            );
            return Err(Error::new(format!(
                "only flat faces can be tabled, and the one about {place} is of the kind {kind}"
            ))
            .at(brep.measure_face(face).1)
            .hint("`hierarchy(solid)` walks any solid; `prism` is a cylinder with flat sides"));
        }
        let faces: Vec<Vec<Vec<u32>>> = if brep.faces().iter().all(|face| face.surface.is_plane()) {
            let topology = brep.topology();
            let start = |(edge, is_forward): (EdgeId, bool)| {
                let points = &topology.edges[edge].points;
                points[if is_forward { 0 } else { points.len() - 1 }]
            };
            let corners = |edges: Vec<(EdgeId, bool)>| edges.into_iter().map(start).collect();
            brep.face_ids()
                .map(|face| {
                    super::loops_of(brep, face)
                        .into_iter()
                        .map(corners)
                        .collect()
                })
                .collect()
        } else {
            mesh.triangles
                .iter()
                .map(|triangle| vec![triangle.to_vec()])
                .collect()
        };
        let mut used = faces.concat().concat();
        used.sort_unstable();
        used.dedup();
        let renumber = |cycle: Vec<u32>| {
            cycle
                .iter()
                .map(|point| used.partition_point(|other| other < point))
                .collect()
        };
        let faces = faces
            .into_iter()
            .map(|loops| loops.into_iter().map(renumber).collect())
            .collect();
        Ok(Boundary::from_faces(
            used.iter()
                .map(|&point| mesh.points[point as usize])
                .collect(),
            faces,
        ))
    }

    /// The solid that it encloses, whichever way its faces look. A shell inside another is a cavity.
    pub fn to_solid(&self) -> Result<Solid> {
        let flatness = 100.0 * coincidence(&Bounds::of(self.points.iter().copied()));
        let mut triangles = Vec::new();
        for face in 0..self.faces.len() {
            triangles.extend(
                self.triangles_of(face, flatness)?
                    .iter()
                    .map(|corners| corners.map(|c| c as usize).to_vec()),
            );
        }
        polyhedron(self.points.clone(), triangles)
    }

    fn triangles_of(&self, face: usize, flatness: f64) -> Result<Vec<[u32; 3]>> {
        let loops = &self.faces[face];
        let sides: Vec<[u32; 2]> = self
            .sides_of(face)
            .map(|side| [side.from as u32, side.to as u32])
            .collect();
        let known: rustc_hash::FxHashSet<_> = sides.iter().collect();
        if let Some([from, to]) = sides
            .iter()
            .find(|&&[from, to]| known.contains(&[to, from]))
        {
            return Err(Error::new(format!(
                "the edge from vertex {from} to {to} is dangling: it has face {face} on both sides"
            ))
            .hint("close a face with `mef`, or remove the edge with `kev` or `kemr`"));
        }
        if let Some(lone) = loops.iter().find(|cycle| cycle.len() == 1) {
            return Err(Error::new(format!(
                "vertex {} of face {face} has no edge",
                lone[0]
            )));
        }
        let crossed = || {
            Error::new(format!(
                "face {face} has no area, crosses itself, or has a ring outside it"
            ))
        };
        let area: DVec3 = loops
            .iter()
            .map(|cycle| doubled_area(&self.points, cycle))
            .sum();
        let normal = area.try_normalize().ok_or_else(crossed)?;
        let height = |vertex: usize| {
            (self.points[vertex] - self.points[loops[0][0]])
                .dot(normal)
                .abs()
        };
        let farthest = loops
            .iter()
            .flatten()
            .copied()
            .max_by(|&a, &b| height(a).total_cmp(&height(b)));
        if let Some(vertex) = farthest.filter(|&vertex| height(vertex) > flatness) {
            let height = show_number(height(vertex));
            return Err(Error::new(format!(
                "face {face} is not flat: vertex {vertex} lies {height} mm off its plane"
            ))
            .hint("divide the face by more edges"));
        }
        triangulate_flat(&self.points, &sides, normal).ok_or_else(crossed)
    }
}

/// Along the normal of a loop, and twice as long as its area.
pub(super) fn doubled_area(points: &[DVec3], cycle: &[usize]) -> DVec3 {
    let origin = points[cycle[0]];
    cycle
        .windows(2)
        .map(|pair| (points[pair[0]] - origin).cross(points[pair[1]] - origin))
        .sum()
}
