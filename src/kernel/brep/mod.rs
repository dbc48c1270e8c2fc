//! An evaluated solid. Each face is a whole connected piece of one surface; edges, vertices and
//! measures are worked out when first asked for.

mod classify;
mod crossing;
mod edge_geometry;
mod face;
mod flat_faces;
mod history;
mod ids;
mod measures;
mod mesh;
mod search;
mod sewn;
mod snap;
mod topology;

use std::sync::{Arc, OnceLock};

pub use classify::Side;
pub use edge_geometry::{Bend, EdgeGeometry, EdgeKind};
pub use face::{Color, Face, Paint};
pub use flat_faces::{Facets, mesh_from_triangles};
use glam::{DAffine3, DVec3};
pub use history::{Descent, Input, Source};
pub use ids::{EdgeId, FaceId, IdVec, VertexId};
pub use measures::Measures;
pub use mesh::{Groups, Mesh, next_half, regions};
use rustc_hash::FxHashMap;
pub use sewn::{FIRM_CROSSING, settled_where_firm};
pub use snap::{faces_at_points, snap_to_surfaces};
pub use topology::{Counts, Edge, Topology};

use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Bounds, Form, Result, Surface, check_triangles, coincidence};

#[derive(Debug)]
pub struct Brep {
    mesh: Mesh,
    twins: Arc<Vec<u32>>,
    tolerance: f64,
    bounds: Bounds,
    by_face: OnceLock<Groups>,
    /// Shared with copies that differ only in what their faces bear.
    topology: Arc<OnceLock<Topology>>,
    search: search::Search,
    shells: OnceLock<(Vec<u32>, usize)>,
    pub measures: OnceLock<Measures>,
}

impl Brep {
    /// Reads the faces off a closed mesh that is within `tolerance` of its surfaces. Neighbours on
    /// one surface merge unless their colours differ, and a face in several pieces becomes several.
    pub fn new(mut mesh: Mesh, tolerance: f64) -> Result<Self> {
        check_triangles(mesh.triangles.len() as f64)?;
        mesh.drop_unused_points();
        let twins = mesh.twins()?;
        let (region_of, count) = surface_regions(&mesh, &twins);
        mesh.faces = faces_of_regions(&mesh, &region_of, count);
        mesh.face_of = region_of;
        Ok(Self::assembled(mesh, Arc::new(twins), tolerance))
    }

    /// Solids that do not touch, as one.
    pub fn side_by_side(bodies: &[Arc<Self>], tolerance: f64) -> Self {
        let total = |count: fn(&Mesh) -> usize| bodies.iter().map(|body| count(&body.mesh)).sum();
        let triangles: usize = total(|mesh| mesh.triangles.len());
        let mut mesh = Mesh {
            points: Vec::with_capacity(total(|mesh| mesh.points.len())),
            triangles: Vec::with_capacity(triangles),
            face_of: Vec::with_capacity(triangles),
            faces: Vec::with_capacity(total(|mesh| mesh.faces.len())),
        };
        let mut twins = Vec::with_capacity(3 * triangles);
        for body in bodies {
            let first = twins.len() as u32;
            twins.extend(body.twins.iter().map(|twin| first + twin));
            mesh.append(&body.mesh);
        }
        Self::assembled(mesh, Arc::new(twins), tolerance)
    }

    fn assembled(mesh: Mesh, twins: Arc<Vec<u32>>, tolerance: f64) -> Self {
        Self {
            bounds: mesh.bounds(),
            mesh,
            twins,
            tolerance,
            by_face: OnceLock::new(),
            topology: Arc::default(),
            search: search::Search::default(),
            shells: OnceLock::new(),
            measures: OnceLock::new(),
        }
    }

    /// After a motion, which has brought the mesh to `tolerance`.
    pub fn moved(&self, motion: &DAffine3, tolerance: f64) -> Result<Self> {
        let mut mesh = self.mesh.clone();
        mesh.apply(motion);
        // A mirror turns the triangles over, which renumbers their half-edges.
        let twins = if motion.matrix3.determinant() < 0.0 {
            Arc::new(mesh.twins()?)
        } else {
            self.twins.clone()
        };
        Ok(Self::assembled(mesh, twins, tolerance))
    }

    /// With other labels, colours or paint. `edit` must leave the surfaces as they are.
    pub fn with_faces(&self, mut edit: impl FnMut(FaceId, &mut Face)) -> Self {
        let mut mesh = self.mesh.clone();
        for (number, face) in mesh.faces.iter_mut().enumerate() {
            edit(FaceId::new(number), face);
        }
        Self {
            topology: self.topology.clone(),
            ..Self::assembled(mesh, self.twins.clone(), self.tolerance)
        }
    }

    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    pub fn into_mesh(self: Arc<Self>) -> Mesh {
        Arc::try_unwrap(self).map_or_else(|shared| shared.mesh.clone(), |own| own.mesh)
    }

    /// See [`Mesh::twins`].
    pub fn twins(&self) -> &[u32] {
        &self.twins
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The distance below which two things on this solid count as one.
    pub fn slack(&self) -> f64 {
        coincidence(&self.bounds)
    }

    pub fn is_empty(&self) -> bool {
        self.mesh.is_empty()
    }

    /// The box round the mesh.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub fn faces(&self) -> &[Face] {
        &self.mesh.faces
    }

    pub fn face(&self, face: FaceId) -> &Face {
        &self.mesh.faces[face.index()]
    }

    pub fn face_ids(&self) -> impl Iterator<Item = FaceId> + Clone + use<> {
        ids::ids(self.mesh.faces.len())
    }

    pub fn edge_ids(&self) -> impl Iterator<Item = EdgeId> + Clone + use<> {
        self.topology().edges.ids()
    }

    pub fn vertex_ids(&self) -> impl Iterator<Item = VertexId> + Clone + use<> {
        self.topology().vertices.ids()
    }

    pub fn surface(&self, face: FaceId) -> &Surface {
        &self.face(face).surface
    }

    pub fn triangles_of(&self, face: FaceId) -> impl Iterator<Item = usize> + Clone {
        let groups = self
            .by_face
            .get_or_init(|| Groups::new(self.faces().len(), self.mesh.face_of.iter().copied()));
        groups
            .get(face.index())
            .iter()
            .map(|&triangle| triangle as usize)
    }

    /// The corners of a face's triangles, with repeats.
    pub fn points_of(&self, face: FaceId) -> impl Iterator<Item = DVec3> + Clone {
        self.triangles_of(face)
            .flat_map(|triangle| self.mesh.corners(triangle))
    }

    pub fn topology(&self) -> &Topology {
        self.topology.get_or_init(|| Topology::read(self))
    }

    /// For each triangle the number of its shell, and how many shells there are.
    pub fn shells(&self) -> (Vec<u32>, usize) {
        let find = || regions(&self.twins, |_, _| true);
        self.shells.get_or_init(find).clone()
    }

    /// The volume inside the facets of each of the [`shells`](Self::shells); negative for a cavity.
    pub fn shell_volumes(&self, (shell_of, count): &(Vec<u32>, usize)) -> Vec<f64> {
        let mut volumes = vec![0.0; *count];
        for (triangle, &shell) in shell_of.iter().enumerate() {
            let corners = self.mesh.corners(triangle);
            volumes[shell as usize] +=
                (corners[0] - self.mesh.points[0]).dot(doubled_area(corners)) / 6.0;
        }
        volumes
    }

    /// How many separate lumps of material there are.
    pub fn bodies(&self) -> usize {
        self.shell_volumes(&self.shells())
            .into_iter()
            .filter(|&volume| volume > 0.0)
            .count()
    }

    /// Whether the mesh is the exact shape.
    pub fn is_polyhedral(&self) -> bool {
        self.faces()
            .iter()
            .all(|face| matches!(face.surface.form, Form::Plane { .. } | Form::Faceted))
    }
}

/// Numbers the connected sets of triangles that make one face each.
fn surface_regions(mesh: &Mesh, twins: &[u32]) -> (Vec<u32>, usize) {
    let bounds = mesh.bounds();
    let size = bounds.size().max_element();
    let slack = coincidence(&bounds);
    let are_one_along = |half: usize, a: &Face, b: &Face| {
        let (from, to) = mesh.half_edge(half);
        let p = mesh.points[from as usize].midpoint(mesh.points[to as usize]);
        a.color == b.color
            && a.surface.coincides(&b.surface, p, size, slack)
            && a.surface.normal(p).dot(b.surface.normal(p)) > 0.0
    };
    // Each pair of faces is judged once, where they are first seen to meet.
    let mut merges = FxHashMap::default();
    regions(twins, |half, next| {
        let own = mesh.face_of[half / 3];
        let other = mesh.face_of[next];
        if own == other {
            return true;
        }
        let judge = || are_one_along(half, &mesh.faces[own as usize], &mesh.faces[other as usize]);
        *merges
            .entry((own.min(other), own.max(other)))
            .or_insert_with(judge)
    })
}

/// For each region, the face of its first triangle, with the labels of all the faces in it.
fn faces_of_regions(mesh: &Mesh, region_of: &[u32], count: usize) -> Vec<Face> {
    let mut faces: Vec<Face> = Vec::with_capacity(count);
    let mut last = (u32::MAX, u32::MAX);
    for (&region, &face) in region_of.iter().zip(&mesh.face_of) {
        let source = &mesh.faces[face as usize];
        // Regions are numbered in the order of their first triangles.
        if region as usize == faces.len() {
            faces.push(source.clone());
        } else if last != (region, face) {
            faces[region as usize].inherit_labels(source);
        }
        last = (region, face);
    }
    faces
}
