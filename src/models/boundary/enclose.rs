//! Between a polyhedral boundary and a solid, both ways.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::hierarchy::loops_of;
use super::{Boundary, without_noise};
use crate::kernel::brep::{Brep, EdgeId};
use crate::kernel::geom::tolerance::APART;
use crate::kernel::geom::{Bounds, Error, Result, Surface, coincidence, show_number, show_point};
use crate::kernel::solid::{Solid, polyhedron};
use crate::kernel::tessellate::triangulate_flat;

impl Boundary {
    /// The boundary of a solid whose faces are all flat. Of a bare mesh, each triangle is a face.
    pub fn of_solid(brep: &Brep) -> Result<Boundary> {
        let is_curved = |surface: &Surface| surface.is_exact() && !surface.is_plane();
        let curved = brep.face_ids().find(|&face| is_curved(brep.surface(face)));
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
        let mut faces = corner_loops(brep);
        let mut used = faces.concat().concat();
        used.sort_unstable();
        used.dedup();
        for corner in faces.iter_mut().flatten().flatten() {
            *corner = used.partition_point(|other| other < corner);
        }
        let points = used
            .iter()
            .map(|&point| without_noise(brep.mesh().points[point], brep));
        Ok(Boundary::from_faces(points.collect(), faces))
    }

    /// The solid that it encloses, whichever way its faces look. A shell inside another is a
    /// cavity.
    pub fn to_solid(&self) -> Result<Solid> {
        let flatness = APART * coincidence(&Bounds::of(self.points.iter().copied()));
        let mut triangles = Vec::new();
        for face in 0..self.faces.len() {
            for corners in self.triangles_of(face, flatness)? {
                triangles.push(corners.map(|corner| corner as usize).to_vec());
            }
        }
        polyhedron(self.points.clone(), triangles)
    }

    fn triangles_of(&self, face: usize, flatness: f64) -> Result<Vec<[u32; 3]>> {
        let loops = &self.faces[face];
        let sides: Vec<[u32; 2]> = self
            .sides_of(face)
            .map(|side| [side.from as u32, side.to as u32])
            .collect();
        self.check_loops_enclose(face, &sides)?;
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
        self.check_flat(face, normal, flatness)?;
        triangulate_flat(&self.points, &sides, normal).ok_or_else(crossed)
    }

    /// Refuses what is left from the building of a face: a dangling edge, or a lone vertex.
    fn check_loops_enclose(&self, face: usize, sides: &[[u32; 2]]) -> Result<()> {
        let known: FxHashSet<_> = sides.iter().collect();
        let runs_back = |&&[from, to]: &&[u32; 2]| known.contains(&[to, from]);
        if let Some([from, to]) = sides.iter().find(runs_back) {
            let cause = format!(
                "the edge from vertex {from} to {to} is dangling: it has face {face} on both sides"
            );
            let hint = "close a face with `mef`, or remove the edge with `kev` or `kemr`";
            return Err(Error::new(cause).hint(hint));
        }
        if let Some(lone) = self.faces[face].iter().find(|cycle| cycle.len() == 1) {
            let cause = format!("vertex {} of face {face} has no edge", lone[0]);
            return Err(Error::new(cause));
        }
        Ok(())
    }

    fn check_flat(&self, face: usize, normal: DVec3, flatness: f64) -> Result<()> {
        let loops = &self.faces[face];
        let origin = self.points[loops[0][0]];
        let height = |vertex: usize| (self.points[vertex] - origin).dot(normal).abs();
        let vertices = loops.iter().flatten().copied();
        let farthest = vertices.max_by(|&a, &b| height(a).total_cmp(&height(b)));
        let Some(vertex) = farthest.filter(|&vertex| height(vertex) > flatness) else {
            return Ok(());
        };
        let height = show_number(height(vertex));
        let cause =
            format!("face {face} is not flat: vertex {vertex} lies {height} mm off its plane");
        Err(Error::new(cause).hint("divide the face by more edges"))
    }
}

/// For each face its loops, as numbers of the mesh's points.
fn corner_loops(brep: &Brep) -> Vec<Vec<Vec<usize>>> {
    if !brep.faces().iter().all(|face| face.surface.is_plane()) {
        let as_face = |corners: &[u32; 3]| vec![corners.map(|corner| corner as usize).to_vec()];
        return brep.mesh().triangles.iter().map(as_face).collect();
    }
    let start = |(edge, is_forward): (EdgeId, bool)| {
        let points = &brep.topology().edges[edge].points;
        points[if is_forward { 0 } else { points.len() - 1 }] as usize
    };
    let corners = |edges: Vec<(EdgeId, bool)>| edges.into_iter().map(start).collect();
    let loops = |face| loops_of(brep, face).into_iter().map(corners).collect();
    brep.face_ids().map(loops).collect()
}

/// Along the normal of a loop, and twice as long as its area.
pub(super) fn doubled_area(points: &[DVec3], cycle: &[usize]) -> DVec3 {
    let origin = points[cycle[0]];
    cycle
        .windows(2)
        .map(|pair| (points[pair[0]] - origin).cross(points[pair[1]] - origin))
        .sum()
}
