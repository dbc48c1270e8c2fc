//! The vertices and edges of a solid as they will be written, which seams split and add to.

use std::f64::consts::TAU;

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::kernel::brep::{Brep, EdgeId, FaceId, IdVec};
use crate::kernel::geom::curve::numeric::steps;
use crate::kernel::geom::tolerance::{LOOSE, NUDGE};
use crate::kernel::geom::{Bounds, EdgeCurve, Surface, components};

/// Edges that leave a vertex are told apart at this share of the shortest, since their tangents
/// may be the same.
const FORK_REACH: f64 = 0.05;

/// An edge as a face's loop runs along it, with the face on the left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Coedge {
    pub edge: usize,
    pub is_forward: bool,
}

impl Coedge {
    pub fn both_ways(edge: usize) -> [Self; 2] {
        [true, false].map(|is_forward| Self { edge, is_forward })
    }
}

pub struct Edge {
    pub curve: EdgeCurve,
    /// A closed edge has none until a seam meets it.
    pub ends: Option<[usize; 2]>,
    /// The edges that have taken its place.
    halves: Option<[usize; 2]>,
}

pub struct Network {
    pub vertices: Vec<DVec3>,
    pub edges: Vec<Edge>,
    /// Points closer than this are one vertex.
    pub close: f64,
    /// On an edge between exact faces that is left as the mesh's chords.
    pub rough_place: Option<DVec3>,
    /// The vertices at points of the mesh, and the straight edges between those.
    vertex_of_point: FxHashMap<u32, usize>,
    chords: FxHashMap<[usize; 2], usize>,
}

/// Whether the exact curve of an edge keeps to its faces and to its mesh. Where faces only graze
/// each other, it may have been lost.
fn is_well_followed(brep: &Brep, edge: EdgeId) -> bool {
    const CHECKS: usize = 16;
    let (curve, line) = (&brep.geometry(edge).curve, brep.polyline(edge));
    let surfaces = brep.topology().edges[edge]
        .faces
        .map(|face| brep.surface(face));
    let is_on_faces = |share: f64| {
        let p = curve.point(share * curve.span());
        surfaces
            .iter()
            .all(|surface| surface.distance(p).abs() <= brep.tolerance())
    };
    let extent = Bounds::of(line.iter().copied()).size().length();
    let is_near = |p: &DVec3| curve.distance(*p) <= extent / 4.0 + 3.0 * LOOSE * brep.tolerance();
    surfaces.iter().all(|surface| surface.is_plane())
        || (steps(CHECKS).into_iter().all(is_on_faces)
            && line
                .iter()
                .step_by(line.len().div_ceil(CHECKS))
                .all(is_near))
}

impl Network {
    /// Gives each face's coedges too. Those of a face that `is_faceted` are left to
    /// [`Self::chord`], and its neighbours get the same chords.
    pub fn of(brep: &Brep, is_faceted: &[bool]) -> (Self, Vec<Vec<Coedge>>) {
        let mut network = Self {
            vertices: Vec::new(),
            edges: Vec::new(),
            close: LOOSE * brep.slack(),
            rough_place: None,
            vertex_of_point: FxHashMap::default(),
            chords: FxHashMap::default(),
        };
        let topology = brep.topology();
        let mut is_chorded = IdVec::filled(true, topology.edges.len());
        for (id, edge) in topology.edges.entries() {
            if edge.faces.iter().all(|face| !is_faceted[face.index()]) {
                is_chorded[id] = !is_well_followed(brep, id);
                if is_chorded[id] {
                    network.rough_place = Some(brep.polyline(id)[0]);
                }
            }
        }
        network.add_vertices(brep, &is_chorded);
        let mut coedges = vec![Vec::new(); brep.faces().len()];
        for (id, edge) in topology.edges.entries() {
            let [left, right] = edge.faces.map(FaceId::index);
            if is_chorded[id] {
                for pair in edge.points.windows(2) {
                    coedges[left].extend(network.chord(brep, pair[0], pair[1]));
                    coedges[right].extend(network.chord(brep, pair[1], pair[0]));
                }
                continue;
            }
            let curve = brep.geometry(id).curve.clone();
            if curve.span() <= network.close {
                continue;
            }
            let vertex_at = |vertex| network.vertex_of_point[&topology.vertices[vertex].point];
            let mut ends = edge.ends.map(|ends| ends.map(vertex_at));
            if ends.is_none() && !curve.is_closed() {
                ends = Some([network.add_vertex(curve.start()); 2]);
            }
            let [forth, back] = Coedge::both_ways(network.add_edge(curve, ends));
            coedges[left].push(forth);
            coedges[right].push(back);
        }
        (network, coedges)
    }

    /// The two ends of an edge of no length become one. At chords they stay on the mesh.
    fn add_vertices(&mut self, brep: &Brep, is_chorded: &IdVec<EdgeId, bool>) {
        let topology = brep.topology();
        let specks = topology
            .edges
            .entries()
            .filter(|(id, _)| !is_chorded[*id] && brep.geometry(*id).curve.span() <= self.close);
        let links = specks.filter_map(|(_, edge)| Some(edge.ends?.map(|end| end.index())));
        let group_of = components(topology.vertices.len(), links);
        let mut vertex_of_group = FxHashMap::default();
        for (id, vertex) in topology.vertices.entries() {
            let mut edges = vertex.edges.iter();
            let place = match edges.any(|&edge| is_chorded[edge]) {
                true => brep.mesh().points[vertex.point as usize],
                false => brep.place(id),
            };
            let own = *vertex_of_group
                .entry(group_of[id.index()])
                .or_insert_with(|| self.add_vertex(place));
            self.vertex_of_point.insert(vertex.point, own);
        }
    }

    pub fn add_vertex(&mut self, place: DVec3) -> usize {
        self.vertices.push(place);
        self.vertices.len() - 1
    }

    pub fn add_edge(&mut self, curve: EdgeCurve, ends: Option<[usize; 2]>) -> usize {
        self.edges.push(Edge {
            curve,
            ends,
            halves: None,
        });
        self.edges.len() - 1
    }

    /// The straight edge between two points of the mesh, unless they are one vertex.
    pub fn chord(&mut self, brep: &Brep, from: u32, to: u32) -> Option<Coedge> {
        let [a, b] = [from, to].map(|point| match self.vertex_of_point.get(&point) {
            Some(&known) => known,
            None => {
                let vertex = self.add_vertex(brep.mesh().points[point as usize]);
                self.vertex_of_point.insert(point, vertex);
                vertex
            }
        });
        if a == b {
            return None;
        }
        let ends = [a.min(b), a.max(b)];
        let edge = self.chords.get(&ends).copied().unwrap_or_else(|| {
            let line = EdgeCurve::line(self.vertices[ends[0]], self.vertices[ends[1]]);
            self.add_edge(line, Some(ends))
        });
        self.chords.insert(ends, edge);
        Some(Coedge {
            edge,
            is_forward: a < b,
        })
    }

    /// The same run of coedges, in the edges that have since taken their places.
    pub fn current(&self, coedges: &[Coedge]) -> Vec<Coedge> {
        let mut current = Vec::with_capacity(coedges.len());
        let mut waiting: Vec<Coedge> = coedges.iter().rev().copied().collect();
        while let Some(coedge) = waiting.pop() {
            let Some([first, second]) = self.edges[coedge.edge].halves else {
                current.push(coedge);
                continue;
            };
            let halves = match coedge.is_forward {
                true => [second, first],
                false => [first, second],
            };
            waiting.extend(halves.map(|edge| Coedge { edge, ..coedge }));
        }
        current
    }

    /// The vertex at a point of an edge, which is split there if need be.
    pub fn vertex_on(&mut self, edge: usize, p: DVec3) -> usize {
        let pieces = self.current(&Coedge::both_ways(edge)[..1]);
        let distance = |edge: &usize| self.edges[*edge].curve.distance(p);
        let nearest = (pieces.iter().map(|piece| piece.edge))
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(edge);
        let curve = self.edges[nearest].curve.clone();
        let at = curve.nearest(p);
        let Some([start, end]) = self.edges[nearest].ends else {
            let vertex = self.add_vertex(p);
            self.edges[nearest].curve = curve.part(at, at + curve.span());
            self.edges[nearest].ends = Some([vertex; 2]);
            return vertex;
        };
        if at <= self.close {
            return start;
        }
        if at >= curve.span() - self.close {
            return end;
        }
        let vertex = self.add_vertex(p);
        let first = self.add_edge(curve.part(0.0, at), Some([start, vertex]));
        let second = self.add_edge(curve.part(at, curve.span()), Some([vertex, end]));
        self.edges[nearest].halves = Some([first, second]);
        vertex
    }

    /// Where a coedge starts and ends.
    pub fn ends(&self, coedge: Coedge) -> Option<[usize; 2]> {
        let [start, end] = self.edges[coedge.edge].ends?;
        Some(match coedge.is_forward {
            true => [start, end],
            false => [end, start],
        })
    }

    /// A coedge's curve, in its own direction.
    pub fn curve(&self, coedge: Coedge) -> EdgeCurve {
        let curve = &self.edges[coedge.edge].curve;
        match coedge.is_forward {
            true => curve.clone(),
            false => curve.reversed(),
        }
    }

    /// Joins the coedges of a face on `surface` into loops.
    pub fn loops(&self, coedges: &[Coedge], surface: &Surface) -> Vec<Vec<Coedge>> {
        let coedges = self.current(coedges);
        let mut leaving: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (position, &coedge) in coedges.iter().enumerate() {
            if let Some([start, _]) = self.ends(coedge) {
                leaving.entry(start).or_default().push(position);
            }
        }
        let (mut loops, mut is_used) = (Vec::new(), vec![false; coedges.len()]);
        for first in 0..coedges.len() {
            let (mut run, mut next) = (Vec::new(), Some(first));
            while let Some(position) = next.filter(|&position| !is_used[position]) {
                is_used[position] = true;
                let arriving = coedges[position];
                run.push(arriving);
                let onward = self.ends(arriving).and_then(|[_, end]| leaving.get(&end));
                let free = onward.into_iter().flatten().copied();
                let free: Vec<usize> = free.filter(|&i| !is_used[i] || i == first).collect();
                let choices: Vec<Coedge> = free.iter().map(|&i| coedges[i]).collect();
                next = self.leftmost(arriving, &choices, surface).map(|i| free[i]);
            }
            if !run.is_empty() {
                loops.push(run);
            }
        }
        loops
    }

    /// Which of the `choices` makes the sharpest turn to the left. Going back is the last resort.
    fn leftmost(&self, arriving: Coedge, choices: &[Coedge], surface: &Surface) -> Option<usize> {
        if choices.len() < 2 {
            return (0..choices.len()).next();
        }
        let back = self.curve(arriving).reversed();
        let spans = choices.iter().map(|it| self.edges[it.edge].curve.span());
        let reach = FORK_REACH * spans.fold(back.span(), f64::min);
        let normal = surface.normal(back.start());
        let way = |curve: &EdgeCurve| (curve.point(reach) - curve.start()).reject_from(normal);
        let clockwise = |&choice: &usize| {
            let coedge = choices[choice];
            if coedge.edge == arriving.edge && coedge != arriving {
                return TAU + NUDGE;
            }
            let (from, to) = (way(&back), way(&self.curve(coedge)));
            let angle = to.cross(from).dot(normal).atan2(to.dot(from));
            angle.rem_euclid(TAU)
        };
        (0..choices.len()).min_by(|a, b| clockwise(a).total_cmp(&clockwise(b)))
    }
}
