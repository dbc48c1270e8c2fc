//! The only place that names the mesh library. A triangle's face number survives its operations.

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
use super::splice::{Crossing, Joint, Shard};
use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Error, Result};

/// Operations on fewer triangles than this end before anyone could want to stop them.
const BRIEF: usize = 50_000;

pub(super) struct Shell {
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

fn corners_of(shell: &ManifoldImpl) -> impl Iterator<Item = [u32; 3]> {
    shell
        .halfedge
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

impl Shell {
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let (mut inner, twins) = (ManifoldImpl::new(), mesh.twins()?);
        inner.vert_pos = mesh.points.iter().map(to_library).collect();
        inner.halfedge = mesh
            .triangles
            .iter()
            .zip(twins.chunks(3))
            .flat_map(|(&c, t)| half_edges(c, t))
            .collect();
        inner.initialize_original();
        let sources = inner.mesh_relation.tri_ref.iter_mut();
        sources
            .zip(&mesh.face_of)
            .for_each(|(source, &face)| source.face_id = face as i32);
        inner.calculate_bbox();
        inner.set_epsilon(-1.0, false);
        inner.sort_geometry();
        inner.set_normals_and_coplanar();
        unfold_normals(&mut inner);
        Ok(Self {
            inner,
            is_ready: true,
        })
    }

    /// As an operand.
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

    /// Where `shortcut` makes nothing of the operands and their crossings, the library assembles the result.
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
        let (p, q) = (&self.ready().inner, &other.ready().inner);
        let run = |token: Option<&CancelToken>| {
            let crossings =
                Boolean3::new_with_token(p, q, op, token).filter(|crossings| crossings.valid)?;
            Some(match shortcut([p, q], op, &crossings) {
                Some(inner) => Self {
                    inner,
                    is_ready: false,
                },
                None => {
                    let inner =
                        boolean_result::boolean_result_with_token(p, q, op, &crossings, token);
                    Self {
                        inner,
                        is_ready: true,
                    }
                }
            })
        };
        let result = if p.num_tri() + q.num_tri() < BRIEF {
            run(None)
        } else {
            cancellable(context, |token| run(Some(token)))
        };
        context.check_cancelled()?;
        result
            .filter(|shell| shell.inner.status == types::Error::NoError)
            .ok_or_else(|| {
                Error::fault("this set operation failed")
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
        let faces = self
            .inner
            .mesh_relation
            .tri_ref
            .iter()
            .map(|source| source.face_id as u32);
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

/// The library spreads one normal over triangles in one plane, even where they fold back over each other, as a hood
/// and a face can. It would then take those for triangles of no area, and flip their edges.
fn unfold_normals(shell: &mut ManifoldImpl) {
    let is_folded = |&(triangle, corners): &(usize, [u32; 3])| {
        let corners @ [a, b, c] =
            corners.map(|point| from_library(&shell.vert_pos[point as usize]));
        let area = doubled_area(corners).dot(from_library(&shell.face_normal[triangle]));
        area < 0.0 && -area > shell.epsilon * (a.distance(b) + a.distance(c))
    };
    let folded: Vec<_> = corners_of(shell).enumerate().filter(is_folded).collect();
    for &(triangle, _) in &folded {
        shell.face_normal[triangle] = -shell.face_normal[triangle];
        let plane = &mut shell.mesh_relation.tri_ref[triangle].coplanar_id;
        *plane = -2 - *plane;
    }
    if !folded.is_empty() {
        face_op::calculate_vert_normals(shell);
    }
}

/// Takes out triangles of no area, and the needless points from `first` on.
fn simplify(shell: &mut ManifoldImpl, first: usize) {
    edge_op::cleanup_topology(shell);
    edge_op::collapse_short_edges(shell, first as i32);
    edge_op::collapse_colinear_edges(shell, first as i32);
    // A corner that lands on an edge leaves a flat triangle between points that are all old.
    edge_op::swap_degenerates(shell, 0);
}

fn spliced([p, q]: [&ManifoldImpl; 2], op: OpType, crossings: &Boolean3) -> Option<ManifoldImpl> {
    let joint = joint([p, q], op, crossings);
    let shards = joint.splice()?;
    let mut shell = ManifoldImpl::new();
    (shell.epsilon, shell.tolerance) = (joint.epsilon, p.tolerance.max(q.tolerance));
    shell.vert_pos = joint.points.iter().map(to_library).collect();
    shell.halfedge = shards
        .iter()
        .flat_map(|shard| half_edges(shard.corners, &shard.halves))
        .collect();
    shell.face_normal = shards
        .iter()
        .map(|shard| to_library(&joint.normals[shard.source as usize]))
        .collect();
    let (first, second) = (&p.mesh_relation, &q.mesh_relation);
    let source = |shard: &Shard| match (shard.source as usize).checked_sub(p.num_tri()) {
        None => first.tri_ref[shard.source as usize],
        Some(triangle) => second.tri_ref[triangle],
    };
    shell.mesh_relation.tri_ref = shards.iter().map(source).collect();
    shell.mesh_relation.mesh_id_transform = first.mesh_id_transform.clone();
    shell
        .mesh_relation
        .mesh_id_transform
        .extend(second.mesh_id_transform.clone());
    simplify(&mut shell, p.num_vert() + q.num_vert());
    Some(shell)
}

fn joint([p, q]: [&ManifoldImpl; 2], op: OpType, found: &Boolean3) -> Joint {
    let mut joint = Joint {
        epsilon: p.epsilon.max(q.epsilon),
        ..Joint::default()
    };
    // A point's weight outside the other operand, and how it changes on the way in.
    let outside = [op != OpType::Intersect, op == OpType::Add].map(i32::from);
    let step = if op == OpType::Intersect { 1 } else { -1 };
    for (side, (shell, windings)) in [(p, &found.w03), (q, &found.w30)].into_iter().enumerate() {
        let (points, halves) = (joint.points.len() as u32, joint.twins.len() as u32);
        let facing = if side == 1 && op == OpType::Subtract {
            -1.0
        } else {
            1.0
        };
        joint.points.extend(shell.vert_pos.iter().map(from_library));
        joint.weights.extend(
            windings
                .iter()
                .map(|winding| outside[side] + step * winding),
        );
        joint
            .triangles
            .extend(corners_of(shell).map(|corners| corners.map(|corner| points + corner)));
        joint.twins.extend(
            shell
                .halfedge
                .iter()
                .map(|half| halves + half.paired_halfedge as u32),
        );
        joint.normals.extend(
            shell
                .face_normal
                .iter()
                .map(|normal| from_library(normal) * facing),
        );
        joint.planes.extend(
            shell
                .mesh_relation
                .tri_ref
                .iter()
                .map(|t| [t.mesh_id, t.coplanar_id, t.face_id]),
        );
    }
    for (side, Intersections { p1q2, x12, v12 }) in
        [&found.xv12, &found.xv21].into_iter().enumerate()
    {
        let firsts = [0, p.num_tri() as u32];
        for ((pair, change), point) in p1q2.iter().zip(x12).zip(v12) {
            joint.crossings.push(Crossing {
                half: 3 * firsts[side] + pair[side] as u32,
                triangle: firsts[1 - side] + pair[1 - side] as u32,
                point: joint.points.len() as u32,
                fall: step * change,
            });
            joint.points.push(from_library(point));
        }
    }
    joint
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
        Some((
            cells::extract(&graph, &complex, &windings, OpType::Add, rule),
            graph,
        ))
    });
    context.check_cancelled()?;
    let (pieces, graph) =
        found.ok_or_else(|| Error::fault("the inside of a surface was not found"))?;
    let triangles: Vec<_> = pieces.iter().map(|piece| piece.vi).collect();
    let copies = pairing::plan_vertex_splits(&triangles, cells::VertTables::of(&graph));
    let (mut mesh, mut numbers) = (Mesh::default(), FxHashMap::default());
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
            while watched.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout)
            {
                if context.is_cancelled() {
                    token.cancel();
                }
            }
        });
        let _running = running;
        job(token)
    })
}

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
                    .map(|operand| Shell::new(operand.mesh()).unwrap());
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
