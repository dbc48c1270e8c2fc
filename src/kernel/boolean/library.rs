//! The only place that names the mesh library, a port of Manifold. It collapses slivers, fills
//! awkward polygons, and makes the booleans that [`super::splice`] cannot. A triangle's face and
//! plane survive its operations.

use std::ops::Range;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use glam::{DVec2, DVec3};
use manifold_rust::boolean3::Boolean3;
use manifold_rust::cancel::CancelToken;
use manifold_rust::impl_mesh::ManifoldImpl;
use manifold_rust::linalg::{Vec2, Vec3};
use manifold_rust::robust::{cells, intersection_graph, pairing};
use manifold_rust::types::{self, Halfedge, OpType, PolyVert, TriRef};
use manifold_rust::{boolean_result, edge_op, face_op, polygon, quickhull};
use rustc_hash::FxHashMap;

use super::SetOp;
use super::operand::{Operand, PlaneId};
use super::splice::Triangle;
use crate::kernel::brep::{Mesh, next_half};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result};

/// Operations on fewer triangles than this end before anyone could want to stop them.
const BRIEF: usize = 50_000;

/// How often a long operation looks whether it is cancelled: sooner than a person would notice.
const CANCEL_POLL: Duration = Duration::from_millis(20);

/// The library judges a triangle's height in a view along an axis, where it is less than this
/// many times smaller.
const SLIVER_MARGIN: f64 = 4.0;

/// A closed mesh in the library's own form. A collapsed triangle stays in it, with corners of -1.
pub(super) struct LibraryMesh(ManifoldImpl);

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

impl LibraryMesh {
    pub fn new(operand: Operand) -> Self {
        let twins = operand.twins.as_chunks().0;
        let triangle = |((&corners, &halves), source)| Triangle {
            corners,
            halves,
            source,
        };
        let sources = 0..operand.size().triangles;
        let triangles = operand
            .triangles
            .iter()
            .zip(twins)
            .zip(sources)
            .map(triangle);
        Self::of_pieces(&operand, triangles)
    }

    /// From triangles that have the points of `whole`, and lie in the planes of its triangles.
    pub fn of_pieces(whole: &Operand, pieces: impl ExactSizeIterator<Item = Triangle>) -> Self {
        let mut mesh = ManifoldImpl::new();
        (mesh.epsilon, mesh.tolerance) = (whole.epsilon, whole.epsilon);
        mesh.vert_pos = whole.points.iter().map(to_library).collect();
        mesh.halfedge.reserve(3 * pieces.len());
        mesh.face_normal.reserve(pieces.len());
        mesh.mesh_relation.tri_ref.reserve(pieces.len());
        for piece in pieces {
            let half = |from: usize, to: usize| Halfedge {
                start_vert: piece.corners[from] as i32,
                end_vert: piece.corners[to] as i32,
                paired_halfedge: piece.halves[from] as i32,
                prop_vert: piece.corners[from] as i32,
            };
            mesh.halfedge.extend([half(0, 1), half(1, 2), half(2, 0)]);
            let source = piece.source as usize;
            mesh.face_normal.push(to_library(&whole.normals[source]));
            mesh.mesh_relation.tri_ref.push(TriRef {
                face_id: whole.planes[source].face as i32,
                coplanar_id: whole.planes[source].number as i32,
                ..TriRef::default()
            });
        }
        Self(mesh)
    }

    /// With the order, the index and the normals that the library's boolean needs.
    fn prepared(self) -> ManifoldImpl {
        let mut mesh = self.0;
        let sources = std::mem::take(&mut mesh.mesh_relation.tri_ref);
        mesh.initialize_original();
        for (own, source) in mesh.mesh_relation.tri_ref.iter_mut().zip(sources) {
            (own.face_id, own.coplanar_id) = (source.face_id, source.coplanar_id);
        }
        mesh.remove_unreferenced_verts();
        mesh.calculate_bbox();
        mesh.sort_geometry();
        face_op::calculate_vert_normals(&mut mesh);
        mesh
    }

    pub fn combine(self, other: Self, op: SetOp, context: &BuildContext) -> Result<Self> {
        let op = match op {
            SetOp::Union => OpType::Add,
            SetOp::Difference => OpType::Subtract,
            SetOp::Intersection => OpType::Intersect,
        };
        let (p, q) = (&self.prepared(), &other.prepared());
        let run = |token: Option<&CancelToken>| {
            let crossings = Boolean3::new_with_token(p, q, op, token)?;
            let assemble =
                || boolean_result::boolean_result_with_token(p, q, op, &crossings, token);
            crossings.valid.then(assemble)
        };
        let result = if p.num_tri() + q.num_tri() < BRIEF {
            run(None)
        } else {
            cancellable(context, |token| run(Some(token)))
        };
        context.check_cancelled()?;
        let whole = result.filter(|mesh| mesh.status == types::Error::NoError);
        whole.map(Self).ok_or_else(|| {
            Error::fault("this boolean failed").hint("check that its operands are of a sane size")
        })
    }

    /// Collapses edges and triangles that are thinner than `width`.
    pub fn without_slivers(mut self, width: f64) -> Self {
        self.0.epsilon = self.0.epsilon.max(width);
        self.0.tolerance = self.0.epsilon;
        self.simplified(0, 0)
    }

    /// Takes out triangles of no area from `first_triangle` on, and needless points from
    /// `first_point` on. The library's own passes would search the whole mesh for them.
    pub fn simplified(mut self, first_triangle: usize, first_point: usize) -> Self {
        if self.is_pinched(3 * first_triangle) {
            edge_op::cleanup_topology(&mut self.0);
        }
        let halves = 3 * first_triangle..self.0.halfedge.len();
        let first_point = first_point as i32;
        while self.collapse(halves.clone(), |mesh, half| {
            mesh.is_short(half, first_point)
        }) {}
        while self.collapse(halves.clone(), |mesh, half| {
            mesh.is_needless(half, first_point)
        }) {}
        self.swap_slivers(halves);
        self
    }

    fn ends(&self, half: usize) -> [DVec3; 2] {
        let Halfedge {
            start_vert,
            end_vert,
            ..
        } = self.0.halfedge[half];
        [start_vert, end_vert].map(|point| from_library(&self.0.vert_pos[point as usize]))
    }

    /// The half-edges that leave the start of this one, in turn.
    fn fan(&self, first: usize) -> impl Iterator<Item = usize> {
        let onward = move |&half: &usize| {
            let next = next_half(self.0.halfedge[half].paired_halfedge as usize);
            (next != first).then_some(next)
        };
        std::iter::successors(Some(first), onward)
    }

    /// Whether a point of the half-edges from `first` on has two fans of triangles, or two edges to
    /// another point.
    fn is_pinched(&self, first: usize) -> bool {
        let halves = &self.0.halfedge;
        let mut unvisited = vec![0u32; self.0.vert_pos.len()];
        for half in halves {
            unvisited[half.start_vert as usize] += 1;
        }
        let mut reached_from = vec![-1; unvisited.len()];
        for (start, half) in halves.iter().enumerate().skip(first) {
            let count = std::mem::take(&mut unvisited[half.start_vert as usize]) as usize;
            let is_new = |&spoke: &usize| {
                let last = &mut reached_from[halves[spoke].end_vert as usize];
                std::mem::replace(last, half.start_vert) != half.start_vert
            };
            if count > 0 && self.fan(start).filter(is_new).count() != count {
                return true;
            }
        }
        false
    }

    fn is_short(&self, half: usize, first_point: i32) -> bool {
        let (edge, [from, to]) = (self.0.halfedge[half], self.ends(half));
        edge.start_vert.max(edge.end_vert) >= first_point
            && from.distance_squared(to) < self.0.epsilon * self.0.epsilon
    }

    /// Whether a half-edge starts at a point in which no more than two planes meet.
    fn is_needless(&self, half: usize, first_point: i32) -> bool {
        let plane = |half: usize| &self.0.mesh_relation.tri_ref[half / 3];
        if self.0.halfedge[half].start_vert < first_point {
            return false;
        }
        let mut others = self
            .fan(half)
            .map(plane)
            .filter(|other| !other.same_face(plane(half)));
        let second = others.next();
        second.is_none_or(|second| others.all(|other| other.same_face(second)))
    }

    /// The half-edges among `halves` that are left and pass the test.
    fn chosen(&self, halves: Range<usize>, test: impl Fn(&Self, usize) -> bool) -> Vec<usize> {
        let is_left = |half: usize| self.0.halfedge[half].paired_halfedge >= 0;
        halves
            .filter(|&half| is_left(half) && test(self, half))
            .collect()
    }

    /// Tells whether any edge went. One that is not short stays if its going would change the
    /// shape.
    fn collapse(&mut self, halves: Range<usize>, test: impl Fn(&Self, usize) -> bool) -> bool {
        let (mut scratch, mut has_changed) = (Vec::new(), false);
        let epsilon = self.0.epsilon;
        for half in self.chosen(halves, test) {
            scratch.clear();
            has_changed |= edge_op::collapse_edge(&mut self.0, half, &mut scratch, epsilon, 0);
        }
        has_changed
    }

    /// Whether a half-edge is the long side of a triangle of no area, and its neighbour can take
    /// that in.
    fn is_swappable(&self, half: usize) -> bool {
        let seen_along = |viewer: usize| {
            let view = face_op::get_axis_aligned_projection(self.0.face_normal[viewer / 3]);
            let corner = |half: usize| self.0.vert_pos[self.0.halfedge[half].start_vert as usize];
            let next = next_half(viewer);
            let [a, b, c] = [viewer, next, next_half(next)].map(|half| view.apply(corner(half)));
            let length = |side: Vec2| side.x * side.x + side.y * side.y;
            let is_longest = length(b - a) > length(c - b).max(length(a - c));
            (polygon::ccw(a, b, c, self.0.tolerance) > 0, is_longest)
        };
        let twin = self.0.halfedge[half].paired_halfedge as usize;
        seen_along(half) == (false, true) && seen_along(twin) != (false, false)
    }

    fn swap_slivers(&mut self, halves: Range<usize>) {
        // This quick test spares most triangles the library's.
        let is_flat = |mesh: &Self, half: usize| {
            let ([a, b], [_, c]) = (mesh.ends(half), mesh.ends(next_half(half)));
            let normal = from_library(&mesh.0.face_normal[half / 3]);
            let area = (b - a).cross(c - a).dot(normal);
            area <= SLIVER_MARGIN * mesh.0.tolerance * (b - a).abs().element_sum()
        };
        let slivers = self.chosen(halves, |mesh, half| {
            is_flat(mesh, half) && mesh.is_swappable(half)
        });
        if slivers.is_empty() {
            return;
        }
        let mut visited = vec![-1; self.0.halfedge.len()];
        let (mut open, mut scratch, mut tag) = (Vec::new(), Vec::new(), 0);
        for sliver in slivers {
            tag += 1;
            open.push(sliver as i32);
            while let Some(half) = open.pop() {
                let (mesh, visited) = (&mut self.0, &mut visited);
                edge_op::recursive_edge_swap(
                    mesh,
                    half,
                    &mut tag,
                    visited,
                    &mut open,
                    &mut scratch,
                );
            }
        }
    }

    /// Without what has been collapsed.
    pub fn into_operand(self) -> Operand {
        let mesh = self.0;
        let mut count = 0;
        let mut numbers = Vec::with_capacity(mesh.num_tri());
        for corners in corners_of(&mesh) {
            numbers.push(count as u32);
            count += usize::from(corners[0] != u32::MAX);
        }
        let mut operand = Operand {
            points: Vec::with_capacity(count / 2 + 2),
            triangles: Vec::with_capacity(count),
            twins: Vec::with_capacity(3 * count),
            normals: Vec::with_capacity(count),
            planes: Vec::with_capacity(count),
            epsilon: mesh.epsilon,
        };
        let mut point_numbers = vec![u32::MAX; mesh.vert_pos.len()];
        for (triangle, halves) in mesh.halfedge.as_chunks::<3>().0.iter().enumerate() {
            if halves[0].start_vert < 0 {
                continue;
            }
            let mut corners = [0; 3];
            for (corner, half) in corners.iter_mut().zip(halves) {
                let (point, twin) = (half.start_vert as usize, half.paired_halfedge as u32);
                if point_numbers[point] == u32::MAX {
                    point_numbers[point] = operand.points.len() as u32;
                    operand.points.push(from_library(&mesh.vert_pos[point]));
                }
                *corner = point_numbers[point];
                operand
                    .twins
                    .push(3 * numbers[twin as usize / 3] + twin % 3);
            }
            let source = mesh.mesh_relation.tri_ref[triangle];
            operand.triangles.push(corners);
            operand
                .normals
                .push(from_library(&mesh.face_normal[triangle]));
            operand.planes.push(PlaneId {
                face: source.face_id as u32,
                number: source.coplanar_id as u32,
            });
        }
        operand
    }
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
