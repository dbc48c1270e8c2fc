//! The only place that names the mesh library, a port of Manifold. A triangle's face number
//! survives its operations.
//!
//! Its boolean has two stages: it finds where the edges of each operand pass through the triangles
//! of the other, and then assembles the result. The first derives every decision from a few shared
//! comparisons, so that rounding cannot make them contradict each other (Smith, "Towards robust
//! inexact geometric computation", 2009). The second is replaced by [`super::splice`] where it can.

use std::ops::Range;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use glam::{DVec2, DVec3};
use manifold_rust::boolean3::{Boolean3, Intersections};
use manifold_rust::cancel::CancelToken;
use manifold_rust::impl_mesh::ManifoldImpl;
use manifold_rust::linalg::{Vec2, Vec3};
use manifold_rust::robust::{cells, intersection_graph, pairing};
use manifold_rust::types::{self, Halfedge, OpType, PolyVert};
use manifold_rust::{boolean_result, edge_op, face_op, polygon, quickhull};
use rustc_hash::FxHashMap;

use super::SetOp;
use super::splice::{Crossing, Overlay, Triangle};
use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Error, Result};

/// Operations on fewer triangles than this end before anyone could want to stop them.
const BRIEF: usize = 50_000;

/// How often a long operation looks whether it is cancelled: sooner than a person would notice.
const CANCEL_POLL: Duration = Duration::from_millis(20);

/// A closed mesh in the library's own form.
pub(super) struct LibraryMesh {
    inner: ManifoldImpl,
    /// Whether it is sorted and has the index and the normals that an operand needs.
    is_ready: bool,
}

fn to_library(p: &DVec3) -> Vec3 {
    Vec3::new(p.x, p.y, p.z)
}

fn from_library(p: &Vec3) -> DVec3 {
    DVec3::new(p.x, p.y, p.z)
}

fn corners_of(mesh: &ManifoldImpl) -> impl Iterator<Item = [u32; 3]> {
    mesh.halfedge
        .chunks_exact(3)
        .map(|halves| [0, 1, 2].map(|i| halves[i].start_vert as u32))
}

fn half_edges(corners: [u32; 3], twins: &[u32]) -> [Halfedge; 3] {
    [0, 1, 2].map(|i| Halfedge {
        start_vert: corners[i] as i32,
        end_vert: corners[(i + 1) % 3] as i32,
        paired_halfedge: twins[i] as i32,
        prop_vert: corners[i] as i32,
    })
}

impl LibraryMesh {
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let twins = mesh.twins()?;
        let mut inner = ManifoldImpl::new();
        inner.vert_pos = mesh.points.iter().map(to_library).collect();
        inner.halfedge = mesh
            .triangles
            .iter()
            .zip(twins.chunks(3))
            .flat_map(|(&corners, twins)| half_edges(corners, twins))
            .collect();
        inner.initialize_original();
        let sources = inner.mesh_relation.tri_ref.iter_mut();
        for (source, &face) in sources.zip(&mesh.face_of) {
            source.face_id = face as i32;
        }
        inner.calculate_bbox();
        // With no least value given, the library derives its epsilon from the box.
        inner.set_epsilon(-1.0, false);
        inner.sort_geometry();
        inner.set_normals_and_coplanar();
        unfold_normals(&mut inner);
        Ok(Self {
            inner,
            is_ready: true,
        })
    }

    /// Prepares it to be an operand. A final result is spared that work.
    pub fn ready(mut self) -> Self {
        if !std::mem::replace(&mut self.is_ready, true) {
            self.inner.remove_unreferenced_verts();
            self.inner.calculate_bbox();
            self.inner.sort_geometry();
            face_op::calculate_vert_normals(&mut self.inner);
        }
        self
    }

    pub fn combine(self, other: Self, op: SetOp, context: &BuildContext) -> Result<Self> {
        self.combine_by(other, op, context, spliced)
    }

    /// Where `shortcut` makes nothing of the operands and their crossings, the library assembles
    /// the result.
    fn combine_by(
        self,
        other: Self,
        op: SetOp,
        context: &BuildContext,
        shortcut: impl FnOnce([&ManifoldImpl; 2], OpType, &Boolean3) -> Option<ManifoldImpl>,
    ) -> Result<Self> {
        let op = match op {
            SetOp::Union => OpType::Add,
            SetOp::Difference => OpType::Subtract,
            SetOp::Intersection => OpType::Intersect,
        };
        let p = &self.ready().inner;
        let q = &other.ready().inner;
        let run = |token: Option<&CancelToken>| {
            let crossings =
                Boolean3::new_with_token(p, q, op, token).filter(|crossings| crossings.valid)?;
            if let Some(inner) = shortcut([p, q], op, &crossings) {
                return Some(Self {
                    inner,
                    is_ready: false,
                });
            }
            let inner = boolean_result::boolean_result_with_token(p, q, op, &crossings, token);
            Some(Self {
                inner,
                is_ready: true,
            })
        };
        let result = if p.num_tri() + q.num_tri() < BRIEF {
            run(None)
        } else {
            cancellable(context, |token| run(Some(token)))
        };
        context.check_cancelled()?;
        result
            .filter(|mesh| mesh.inner.status == types::Error::NoError)
            .ok_or_else(|| {
                Error::fault("this boolean failed")
                    .hint("check that its operands are of a sane size")
            })
    }

    /// Collapses edges and triangles that are thinner than `width`.
    pub fn without_slivers(mut self, width: f64) -> Self {
        self.inner.set_epsilon(width, false);
        simplify(&mut self.inner, 0);
        Self {
            is_ready: false,
            ..self
        }
    }

    /// Without the faces that its triangles name.
    pub fn into_mesh(self) -> Mesh {
        let sources = &self.inner.mesh_relation.tri_ref;
        let faces = sources.iter().map(|source| source.face_id as u32);
        // The library marks a collapsed triangle by corners of -1.
        let is_left = |(corners, _): &([u32; 3], u32)| corners[0] != u32::MAX;
        let (triangles, face_of) = corners_of(&self.inner).zip(faces).filter(is_left).unzip();
        let points = self.inner.vert_pos.iter().map(from_library).collect();
        let mut mesh = Mesh {
            points,
            triangles,
            face_of,
            faces: Vec::new(),
        };
        mesh.drop_unused_points();
        mesh
    }
}

/// The library spreads one normal over triangles in one plane, even where they fold back over each
/// other, as a face and the cap of [`super::confine`] can. It would then take those for triangles
/// of no area, and flip their edges.
fn unfold_normals(mesh: &mut ManifoldImpl) {
    let is_folded = |&(triangle, corners): &(usize, [u32; 3])| {
        let corners @ [a, b, c] = corners.map(|point| from_library(&mesh.vert_pos[point as usize]));
        let area = doubled_area(corners).dot(from_library(&mesh.face_normal[triangle]));
        area < 0.0 && -area > mesh.epsilon * (a.distance(b) + a.distance(c))
    };
    let folded: Vec<_> = corners_of(mesh).enumerate().filter(is_folded).collect();
    for &(triangle, _) in &folded {
        mesh.face_normal[triangle] = -mesh.face_normal[triangle];
        // The folded triangles of a plane get a number of their own, below the -1 that means none.
        let plane = &mut mesh.mesh_relation.tri_ref[triangle].coplanar_id;
        *plane = -2 - *plane;
    }
    if !folded.is_empty() {
        face_op::calculate_vert_normals(mesh);
    }
}

/// Takes out triangles of no area, and the needless points from `first` on.
fn simplify(mesh: &mut ManifoldImpl, first: usize) {
    edge_op::cleanup_topology(mesh);
    edge_op::collapse_short_edges(mesh, first as i32);
    edge_op::collapse_colinear_edges(mesh, first as i32);
    // A corner that lands on an edge leaves a flat triangle between points that are all old.
    edge_op::swap_degenerates(mesh, 0);
}

/// The result of a boolean, assembled by [`super::splice`].
fn spliced([p, q]: [&ManifoldImpl; 2], op: OpType, crossings: &Boolean3) -> Option<ManifoldImpl> {
    let overlay = overlay([p, q], op, crossings);
    let triangles = overlay.splice()?;
    let halves_of = |triangle: &Triangle| half_edges(triangle.corners, &triangle.halves);
    let normal_of = |triangle: &Triangle| to_library(&overlay.normals[triangle.source as usize]);
    let source_of = |triangle: &Triangle| {
        let source = triangle.source as usize;
        match source.checked_sub(p.num_tri()) {
            None => p.mesh_relation.tri_ref[source],
            Some(in_q) => q.mesh_relation.tri_ref[in_q],
        }
    };
    let mut transforms = p.mesh_relation.mesh_id_transform.clone();
    transforms.extend(q.mesh_relation.mesh_id_transform.clone());

    let mut mesh = ManifoldImpl::new();
    mesh.epsilon = overlay.epsilon;
    mesh.tolerance = p.tolerance.max(q.tolerance);
    mesh.vert_pos = overlay.points.iter().map(to_library).collect();
    mesh.halfedge = triangles.iter().flat_map(halves_of).collect();
    mesh.face_normal = triangles.iter().map(normal_of).collect();
    mesh.mesh_relation.tri_ref = triangles.iter().map(source_of).collect();
    mesh.mesh_relation.mesh_id_transform = transforms;
    simplify(&mut mesh, p.num_vert() + q.num_vert());
    Some(mesh)
}

/// The operands and their crossings, out of the library's types.
fn overlay([p, q]: [&ManifoldImpl; 2], op: OpType, found: &Boolean3) -> Overlay {
    let mut overlay = Overlay {
        epsilon: p.epsilon.max(q.epsilon),
        ..Overlay::default()
    };
    // A point's weight outside the other operand, and how it changes on the way in.
    let outside = [op != OpType::Intersect, op == OpType::Add].map(i32::from);
    let step = if op == OpType::Intersect { 1 } else { -1 };
    // `w03` is the winding number of q at each point of p, and `w30` the reverse.
    for (operand, (mesh, windings)) in [(p, &found.w03), (q, &found.w30)].into_iter().enumerate() {
        let is_cutter = operand == 1 && op == OpType::Subtract;
        add_operand(&mut overlay, mesh, if is_cutter { -1.0 } else { 1.0 });
        let weights = windings
            .iter()
            .map(|winding| outside[operand] + step * winding);
        overlay.weights.extend(weights);
    }
    // `xv12` has the edges of p through the triangles of q, and `xv21` the reverse. Either way a
    // pair names what is p's first.
    let first_triangle = [0, p.num_tri() as u32];
    for (own, Intersections { p1q2, x12, v12 }) in
        [&found.xv12, &found.xv21].into_iter().enumerate()
    {
        let other = 1 - own;
        for ((pair, change), point) in p1q2.iter().zip(x12).zip(v12) {
            overlay.crossings.push(Crossing {
                half: 3 * first_triangle[own] + pair[own] as u32,
                triangle: first_triangle[other] + pair[other] as u32,
                point: overlay.points.len() as u32,
                fall: step * change,
            });
            overlay.points.push(from_library(point));
        }
    }
    overlay
}

/// Appends all but the weights. `facing` is -1 for an operand that the result has inside out.
fn add_operand(overlay: &mut Overlay, mesh: &ManifoldImpl, facing: f64) {
    let first_point = overlay.points.len() as u32;
    let first_half = overlay.twins.len() as u32;
    let triangles = corners_of(mesh).map(|corners| corners.map(|corner| first_point + corner));
    let twins = mesh
        .halfedge
        .iter()
        .map(|half| first_half + half.paired_halfedge as u32);
    let normals = mesh
        .face_normal
        .iter()
        .map(|normal| from_library(normal) * facing);
    let sources = mesh.mesh_relation.tri_ref.iter();
    let planes = sources.map(|source| [source.mesh_id, source.coplanar_id, source.face_id]);
    overlay
        .points
        .extend(mesh.vert_pos.iter().map(from_library));
    overlay.triangles.extend(triangles);
    overlay.twins.extend(twins);
    overlay.normals.extend(normals);
    overlay.planes.extend(planes);
}

/// Triangles for loops of `sites` that may touch and overlap by `epsilon`.
pub(super) fn triangulate(
    sites: &[DVec2],
    loops: &[Range<usize>],
    epsilon: f64,
) -> impl Iterator<Item = [usize; 3]> {
    let corner = |at: usize| PolyVert {
        pos: Vec2::new(sites[at].x, sites[at].y),
        idx: at as i32,
    };
    let loops = loops
        .iter()
        .map(|ring| ring.clone().map(corner).collect())
        .collect();
    polygon::triangulate_idx(&loops, epsilon, false)
        .into_iter()
        .map(|t| [t.x, t.y, t.z].map(|at| at as usize))
}

/// The boundary of what a closed chain of triangles winds round at least once, without faces.
/// Where it touches itself, each sheet has its own points.
pub(super) fn positive_winding(chain: &Mesh, context: &BuildContext) -> Result<Mesh> {
    let corners = |triangle: usize| chain.corners(triangle).each_ref().map(to_library);
    let soup: Vec<_> = (0..chain.triangles.len()).map(corners).collect();
    let found = cancellable(context, |token| {
        let graph = intersection_graph::build_graph_with_token(&soup, &[], Some(token))?;
        let complex = cells::build_cells_with_token(&graph, Some(token))?;
        let windings = cells::windings(&graph, &complex, [&soup, &[]])?;
        let rule = types::WindingRule::Positive;
        let pieces = cells::extract(&graph, &complex, &windings, OpType::Add, rule);
        Some((pieces, graph))
    });
    context.check_cancelled()?;
    let (pieces, graph) =
        found.ok_or_else(|| Error::fault("the inside of a surface was not found"))?;
    let triangles: Vec<_> = pieces.iter().map(|piece| piece.vi).collect();
    let copies = pairing::plan_vertex_splits(&triangles, cells::VertTables::of(&graph));
    let mut mesh = Mesh::default();
    let mut numbers = FxHashMap::default();
    for (triangle, piece) in pieces.iter().enumerate() {
        let corners = [0, 1, 2].map(|i| {
            let copy = copies.as_ref().map_or(0, |copies| copies[3 * triangle + i]);
            let place = from_library(&graph.verts_f64[piece.vi[i] as usize]);
            *numbers
                .entry((piece.vi[i], copy))
                .or_insert_with(|| mesh.add_point(place))
        });
        mesh.add_triangle(corners, chain.face_of[piece.tri]);
    }
    Ok(mesh)
}

/// Runs `job` while a second thread passes our cancel flag on to the library's.
fn cancellable<T>(context: &BuildContext, job: impl FnOnce(&CancelToken) -> T) -> T {
    let token = &CancelToken::new();
    let (running, watched) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while watched.recv_timeout(CANCEL_POLL) == Err(RecvTimeoutError::Timeout) {
                if context.is_cancelled() {
                    token.cancel();
                }
            }
        });
        // Dropping the sender, even in a panic, ends the watching thread.
        let _running = running;
        job(token)
    })
}

/// The points and triangles of the hull, by Quickhull.
pub fn convex_hull(points: &[DVec3]) -> (Vec<DVec3>, Vec<[u32; 3]>) {
    let hull = quickhull::convex_hull(&points.iter().map(to_library).collect::<Vec<_>>());
    (
        hull.vert_pos.iter().map(from_library).collect(),
        corners_of(&hull).collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::solid::tests::{grid_shape, shape};

    #[test]
    fn splicing_gives_the_solid_that_the_library_assembles() {
        let (mut random, mut spliced_rounds) = (fastrand::Rng::with_seed(11), 0);
        for round in 0..120 {
            let make = if round % 2 == 0 { shape } else { grid_shape };
            let op = [SetOp::Union, SetOp::Difference, SetOp::Intersection][round % 3];
            let operands = [(); 2].map(|()| {
                make(&mut random)
                    .evaluate(&BuildContext::new(0.05))
                    .unwrap()
            });
            let [fast, slow] = [true, false].map(|allowed| {
                let [a, b] = operands
                    .each_ref()
                    .map(|operand| LibraryMesh::new(operand.mesh()).unwrap());
                let result = a.combine_by(
                    b,
                    op,
                    &BuildContext::default(),
                    |operands, op, crossings| {
                        allowed
                            .then(|| spliced(operands, op, crossings))
                            .flatten()
                            .inspect(|_| spliced_rounds += 1)
                    },
                );
                result.unwrap().into_mesh()
            });
            let area = |mesh: &Mesh| {
                (0..mesh.triangles.len())
                    .map(|t| doubled_area(mesh.corners(t)).length())
                    .sum::<f64>()
            };
            assert!(fast.twins().is_ok(), "round {round}");
            assert!(
                (fast.signed_volume() - slow.signed_volume()).abs() < 1e-8,
                "round {round}"
            );
            assert!((area(&fast) - area(&slow)).abs() < 1e-7, "round {round}");
        }
        assert!(spliced_rounds > 110, "{spliced_rounds}");
    }
}
