//! The only place that names the mesh library. A triangle's face number survives its operations.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use glam::DVec3;
use manifold_rust::cancel::CancelToken;
use manifold_rust::impl_mesh::ManifoldImpl;
use manifold_rust::linalg::Vec3;
use manifold_rust::types::{self, Halfedge, OpType};
use manifold_rust::{boolean3, edge_op, quickhull};

use super::SetOp;
use crate::geom::{Error, Result, check_cancelled, is_cancelled};
use crate::solid::Mesh;

/// Operations on fewer triangles than this end before anyone could want to stop them.
const BRIEF: usize = 50_000;

pub(super) struct Shell(ManifoldImpl);

fn to_library(p: &DVec3) -> Vec3 {
    Vec3::new(p.x, p.y, p.z)
}

fn triangles_of(shell: &ManifoldImpl) -> (Vec<DVec3>, Vec<[u32; 3]>) {
    let triangles = shell.halfedge.chunks_exact(3).map(|halves| [0, 1, 2].map(|i| halves[i].start_vert as u32));
    (shell.vert_pos.iter().map(|p| DVec3::new(p.x, p.y, p.z)).collect(), triangles.collect())
}

impl Shell {
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let mut shell = ManifoldImpl::new();
        shell.vert_pos = mesh.points.iter().map(to_library).collect();
        let half_edge = |(half, twin): (usize, u32)| {
            let (from, to) = mesh.half_edge(half);
            Halfedge {
                start_vert: from as i32,
                end_vert: to as i32,
                paired_halfedge: twin as i32,
                prop_vert: from as i32,
            }
        };
        shell.halfedge = mesh.twins()?.into_iter().enumerate().map(half_edge).collect();
        shell.initialize_original();
        shell
            .mesh_relation
            .tri_ref
            .iter_mut()
            .zip(&mesh.face_of)
            .for_each(|(source, &face)| source.face_id = face as i32);
        shell.calculate_bbox();
        shell.set_epsilon(-1.0, false);
        shell.sort_geometry();
        shell.set_normals_and_coplanar();
        Ok(Self(shell))
    }

    pub fn combine(&self, other: &Self, op: SetOp) -> Result<Self> {
        let op = match op {
            SetOp::Union => OpType::Add,
            SetOp::Difference => OpType::Subtract,
            SetOp::Intersection => OpType::Intersect,
        };
        let result = if self.0.num_tri() + other.0.num_tri() < BRIEF {
            boolean3::boolean(&self.0, &other.0, op)
        } else {
            cancellable(|token| boolean3::boolean_with_token(&self.0, &other.0, op, Some(token)))
        };
        check_cancelled()?;
        match result.status {
            types::Error::NoError => Ok(Self(result)),
            status => Err(Error::new(format!("this set operation failed ({status:?})"))
                .hint("check that its operands are of a sane size")),
        }
    }

    /// Collapses edges and triangles that are thinner than `width`.
    pub fn without_slivers(mut self, width: f64) -> Self {
        self.0.set_epsilon(width, false);
        edge_op::simplify_topology(&mut self.0, 0);
        self.0.remove_unreferenced_verts();
        self.0.sort_geometry();
        self
    }

    /// Without the faces that its triangles name.
    pub fn into_mesh(self) -> Mesh {
        let (points, triangles) = triangles_of(&self.0);
        let face_of = self.0.mesh_relation.tri_ref.iter().map(|source| source.face_id as u32).collect();
        Mesh { points, triangles, face_of, faces: Vec::new() }
    }
}

/// Runs `job` while a second thread passes our cancel flag on to the library's.
fn cancellable<T>(job: impl FnOnce(&CancelToken) -> T) -> T {
    let token = &CancelToken::new();
    let (running, watched) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while watched.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout) {
                if is_cancelled() {
                    token.cancel();
                }
            }
        });
        let _running = running;
        job(token)
    })
}

pub(in crate::solid) fn convex_hull(points: &[DVec3]) -> (Vec<DVec3>, Vec<[u32; 3]>) {
    triangles_of(&quickhull::convex_hull(&points.iter().map(to_library).collect::<Vec<_>>()))
}
