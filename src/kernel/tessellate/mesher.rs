//! Cuts the edges of a wireframe into chords, and has each face that changed filled with triangles.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::drape::drape;
use super::face::{Outline, Patchwork, Tangle, triangulate};
use super::{Flaw, FrameEdge, Path, Wireframe};
use crate::kernel::brep::{Brep, FaceId, Groups, IdVec, Mesh, VertexId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::LOOSE;
use crate::kernel::geom::{Form, Shape};

pub(super) fn mesh(
    frame: Wireframe,
    context: &BuildContext,
) -> Result<(Brep, IdVec<FaceId, FaceId>), Flaw> {
    // New faces must be as fine as those that keep their triangles.
    let context = &context.with_tolerance(frame.base.tolerance());
    let mut mesher = Mesher::new(frame);
    let mut patches: IdVec<FaceId, Option<(Outline, Patchwork)>> =
        mesher.frame.faces.iter().map(|_| None).collect();
    for attempt in 0.. {
        mesher.spread_renewal();
        let lines = mesher.lay_edges();
        let todo: Vec<FaceId> = patches
            .ids()
            .filter(|&face| mesher.stale[face] && !mesher.edges_of[face].is_empty())
            .collect();
        let work = |&face: &FaceId| mesher.mesh_face(face, &lines, context);
        let light = lines.iter().map(Vec::len).sum::<usize>() < 400;
        let results: Vec<_> = if light {
            todo.iter().map(work).collect()
        } else {
            todo.par_iter().map(work).collect()
        };
        mesher.stale = IdVec::filled(false, patches.len());
        for (face, result) in todo.into_iter().zip(results) {
            match result {
                Ok(patch) => patches[face] = Some(patch),
                Err((flaw, crossed))
                    if attempt == 5 || context.is_cancelled() || !mesher.split_chords(&crossed) =>
                {
                    return Err(flaw);
                }
                Err(_) => mesher.stale[face] = true,
            }
        }
        if !mesher.stale.iter().any(|&is_stale| is_stale) {
            break;
        }
    }
    mesher.assemble(patches, context)
}

/// A stretch of an edge between two of its points, by the number of the first.
type Chord = (usize, usize);

/// A parameter of an edge, and the mesh's point there once it is laid.
type Cut = (f64, Option<u32>);

struct Mesher<'a> {
    frame: Wireframe<'a>,
    edges_of: IdVec<FaceId, Vec<usize>>,
    /// Faces that need new triangles.
    stale: IdVec<FaceId, bool>,
    /// For each edge that is cut afresh, where.
    cuts: Vec<Option<Vec<Cut>>>,
    points: Vec<DVec3>,
    point_of_vertex: FxHashMap<VertexId, u32>,
}

impl<'a> Mesher<'a> {
    fn new(frame: Wireframe<'a>) -> Self {
        let edges_of = frame.edges_by_face();
        let old_edges_of = &frame.base.topology().face_edges;
        let stale = frame.faces.ids().map(|face| {
            frame.renewed.contains(&face)
                || old_edges_of.get(face).map(Vec::len) != Some(edges_of[face].len())
        });
        let (stale, points) = (stale.collect(), frame.base.mesh().points.clone());
        let mut mesher = Self {
            cuts: vec![None; frame.edges.len()],
            frame,
            edges_of,
            stale,
            points,
            point_of_vertex: FxHashMap::default(),
        };
        for edge in 0..mesher.cuts.len() {
            if !mesher.is_intact(&mesher.frame.edges[edge]) {
                mesher.cut(edge);
            }
        }
        mesher
    }

    /// Whether an edge is one of the base, between the same faces and vertices.
    fn is_intact(&self, edge: &FrameEdge) -> bool {
        let Path::Kept(kept) = edge.path else {
            return false;
        };
        let kept = &self.frame.base.topology().edges[kept];
        kept.faces == edge.faces
            && kept
                .ends
                .map_or(edge.ends[0].index() < self.frame.base_vertices(), |ends| {
                    ends == edge.ends
                })
    }

    fn cut(&mut self, number: usize) {
        let edge = &self.frame.edges[number];
        let curve = self.frame.curve(edge);
        let share = edge
            .faces
            .iter()
            .map(|&face| self.frame.faces[face].surface.sag_share(curve.middle()))
            .fold(1.0, f64::min);
        let cuts = curve.cuts(self.frame.base.tolerance() * share);
        // Two edges between the same vertices must not both be one chord.
        let bows = curve.middle().distance(curve.start().midpoint(curve.end()))
            > LOOSE * self.frame.base.slack();
        let cuts = if cuts.len() == 2 && bows {
            vec![0.0, cuts[1] / 2.0, cuts[1]]
        } else {
            cuts
        };
        self.cuts[number] = Some(cuts.into_iter().map(|at| (at, None)).collect());
        edge.faces.iter().for_each(|&face| self.stale[face] = true);
    }

    /// A set operation leaves edges on the facets. Those of stale faces are cut afresh from their
    /// exact curves, which makes their other faces stale too.
    fn spread_renewal(&mut self) {
        let mut open: Vec<FaceId> = self.stale.ids().filter(|&face| self.stale[face]).collect();
        let mut seen = vec![false; self.cuts.len()];
        while !open.is_empty() {
            let mut edges: Vec<usize> = open
                .iter()
                .flat_map(|&face| &self.edges_of[face])
                .copied()
                .collect();
            edges.retain(|&edge| {
                self.cuts[edge].is_none() && !std::mem::replace(&mut seen[edge], true)
            });
            // Solving a curve is the slow part, so that is done on all cores too.
            let solved_if_rough = |&edge: &usize| {
                self.is_rough(&self.frame.edges[edge])
                    .then(|| self.frame.curve_of(edge))?;
                Some(edge)
            };
            let is_freeform =
                |&face: &FaceId| matches!(self.frame.faces[face].surface.form, Form::Freeform(_));
            let is_slow = |&edge: &usize| self.frame.edges[edge].faces.iter().any(is_freeform);
            let rough: Vec<usize> = match edges.iter().any(is_slow) {
                true => edges.par_iter().filter_map(solved_if_rough).collect(),
                false => edges.iter().filter_map(solved_if_rough).collect(),
            };
            open.clear();
            for edge in rough {
                let faces = self.frame.edges[edge].faces;
                open.extend(faces.into_iter().filter(|&face| !self.stale[face]));
                self.cut(edge);
            }
        }
    }

    /// Whether an edge of the base has points off its surfaces or on each other, and can be
    /// renewed.
    fn is_rough(&self, edge: &FrameEdge) -> bool {
        let (Path::Kept(kept), base) = (&edge.path, self.frame.base) else {
            return false;
        };
        let surfaces = edge.faces.map(|face| &self.frame.faces[face].surface);
        let line = base.polyline(*kept);
        let is_tiny = |pair: &[DVec3]| pair[0].distance(pair[1]) < LOOSE * base.slack();
        let is_off = |&p: &DVec3| {
            surfaces
                .iter()
                .any(|own| own.distance(p).abs() > base.slack())
        };
        surfaces.iter().all(|surface| surface.can_be_meshed())
            && (line.windows(2).any(is_tiny) || line.iter().any(is_off))
    }

    /// The mesh's points along each edge.
    fn lay_edges(&mut self) -> Vec<Vec<u32>> {
        let topology = self.frame.base.topology();
        let mut lines = Vec::with_capacity(self.cuts.len());
        for (edge, cuts) in self.frame.edges.iter().zip(&mut self.cuts) {
            let (Some(cuts), curve) = (cuts, || self.frame.curve(edge)) else {
                lines.push(if let Path::Kept(kept) = edge.path {
                    topology.edges[kept].points.clone()
                } else {
                    Vec::new()
                });
                continue;
            };
            let last = cuts.len() - 1;
            for (end, vertex) in [(0, edge.ends[0]), (last, edge.ends[1])] {
                cuts[end].1 = Some(*self.point_of_vertex.entry(vertex).or_insert_with(|| {
                    let point = topology
                        .vertices
                        .get(vertex)
                        .map_or(self.points.len(), |old| old.point as usize);
                    self.points
                        .resize(self.points.len().max(point + 1), DVec3::ZERO);
                    self.points[point] = self.frame.place(vertex);
                    point as u32
                }));
            }
            let point = |(at, point): &mut Cut| {
                *point.get_or_insert_with(|| {
                    self.points.push(curve().point(*at));
                    self.points.len() as u32 - 1
                })
            };
            lines.push(cuts.iter_mut().map(point).collect());
        }
        lines
    }

    fn mesh_face(
        &self,
        face: FaceId,
        lines: &[Vec<u32>],
        context: &BuildContext,
    ) -> Result<(Outline, Patchwork), (Flaw, Vec<Chord>)> {
        let (mut segments, mut chords) = (Vec::new(), Vec::new());
        for &edge in &self.edges_of[face] {
            let forward = self.frame.edges[edge].faces[0] == face;
            for (position, pair) in lines[edge].windows(2).enumerate() {
                segments.push(if forward {
                    [pair[0], pair[1]]
                } else {
                    [pair[1], pair[0]]
                });
                chords.push((edge, position));
            }
        }
        let (surface, outline) = (
            &self.frame.faces[face].surface,
            Outline::new(&self.points, &segments),
        );
        let result = triangulate(surface, &outline, context);
        match result {
            Ok(patchwork) => Ok((outline, patchwork)),
            Err(Tangle::Crossed(crossed)) if !crossed.is_empty() => {
                let place = self.points[segments[crossed[0]][0] as usize];
                Err((
                    Flaw { place },
                    crossed.into_iter().map(|segment| chords[segment]).collect(),
                ))
            }
            // Chords can also swap sides without crossing, in a face thinner than the tolerance.
            Err(_) => Err((
                Flaw {
                    place: self.points[segments[0][0] as usize],
                },
                if chords.len() < 100 {
                    chords
                } else {
                    Vec::new()
                },
            )),
        }
    }

    /// Chords can cross where their curves do not. Halves them, and tells whether any was curved.
    fn split_chords(&mut self, chords: &[Chord]) -> bool {
        let mut chords = chords.to_vec();
        chords.sort_unstable();
        chords.dedup();
        let mut changed = false;
        for run in chords.chunk_by(|a, b| a.0 == b.0) {
            let edge = &self.frame.edges[run[0].0];
            if matches!(self.frame.curve(edge).shape, Shape::Line { .. }) {
                continue;
            }
            changed = true;
            edge.faces.iter().for_each(|&face| self.stale[face] = true);
            match &mut self.cuts[run[0].0] {
                None => self.cut(run[0].0),
                // Another face may have asked first, which has shifted the positions.
                Some(cuts) if cuts.iter().any(|cut| cut.1.is_none()) => {}
                Some(cuts) => run.iter().rev().for_each(|&(_, at)| {
                    cuts.insert(at + 1, (cuts[at].0.midpoint(cuts[at + 1].0), None))
                }),
            }
        }
        changed
    }

    fn assemble(
        self,
        patches: IdVec<FaceId, Option<(Outline, Patchwork)>>,
        context: &BuildContext,
    ) -> Result<(Brep, IdVec<FaceId, FaceId>), Flaw> {
        let base = self.frame.base;
        let mut mesh = Mesh {
            points: self.points,
            faces: self.frame.faces.into_vec(),
            ..Mesh::default()
        };
        let on_edges = mesh.points.len() as u32;
        for (face, patch) in patches.ids().zip(patches.into_vec()) {
            let has_edges = !self.edges_of[face].is_empty();
            let never_had_edges = base
                .topology()
                .face_edges
                .get(face)
                .is_some_and(Vec::is_empty);
            let is_kept = has_edges || (never_had_edges && !self.frame.removed.contains(&face));
            match patch {
                Some((outline, patchwork)) => patchwork.add_to(&mut mesh, &outline.ids, face),
                None if !is_kept => {}
                None if !has_edges && self.frame.renewed.contains(&face) => {
                    drape(&mut mesh, base, face, context)?;
                }
                None => {
                    for triangle in base.triangles_of(face) {
                        mesh.add_triangle(base.mesh().triangles[triangle], face.into());
                    }
                }
            }
        }
        part_shared_diagonals(&mut mesh, on_edges);
        let sources = mesh.face_of.clone();
        let brep = Brep::new(mesh, base.tolerance()).map_err(|_| Flaw {
            place: base.bounds().center(),
        })?;
        let source_of = |face: FaceId| {
            brep.triangles_of(face)
                .map(|triangle| FaceId::from(sources[triangle]))
                .max()
                .unwrap_or(face)
        };
        let sources = brep.face_ids().map(source_of).collect();
        Ok((brep, sources))
    }
}

/// Pairs of half-edges that run between the same two of the first `count` points, the same way.
fn doubled_edges(mesh: &Mesh, count: u32) -> Vec<[usize; 2]> {
    let mut rising = Vec::new();
    mesh.for_each_half(|half, from, to| {
        if from < to && to < count {
            rising.push([half, from, to]);
        }
    });
    let by_start = Groups::new(count as usize, rising.iter().map(|&[_, from, _]| from));
    // For each point, the latest half-edge that ends there, and where that starts.
    let mut latest = vec![[u32::MAX; 2]; count as usize];
    let mut doubled = Vec::new();
    for [half, from, to] in by_start.members().iter().map(|&i| rising[i as usize]) {
        let [earlier, start] = std::mem::replace(&mut latest[to as usize], [half, from]);
        if start == from {
            doubled.push([earlier as usize, half as usize]);
        }
    }
    doubled.sort_unstable_by_key(|&[_, later]| later);
    doubled
}

/// Two faces may both cut off the same bend of their common edge, which puts four triangles on one
/// diagonal. The curved one then gets a point on its surface in the middle.
pub(super) fn part_shared_diagonals(mesh: &mut Mesh, on_edges: u32) {
    loop {
        let doubled = doubled_edges(mesh, on_edges);
        let mut changed = FxHashSet::default();
        for halves in doubled {
            let (a, b) = mesh.half_edge(halves[0]);
            let chord = mesh.points[a as usize].midpoint(mesh.points[b as usize]);
            let surface = |half: usize| &mesh.faces[mesh.face_of[half / 3] as usize].surface;
            let inner = halves.into_iter().filter_map(|half| {
                let face = mesh.face_of[half / 3];
                let back = (0..3 * mesh.triangles.len())
                    .find(|&h| mesh.face_of[h / 3] == face && mesh.half_edge(h) == (b, a))?;
                Some([half, back])
            });
            let bulge = |pair: &[usize; 2]| surface(pair[0]).distance(chord).abs();
            let Some(pair) = inner.max_by(|p, q| bulge(p).total_cmp(&bulge(q))) else {
                continue;
            };
            if halves
                .iter()
                .chain(&pair)
                .any(|half| changed.contains(&(half / 3)))
            {
                continue;
            }
            let middle = mesh.add_point(surface(pair[0]).nearest(chord));
            for half in pair {
                let mut second = mesh.triangles[half / 3];
                (second[half % 3], mesh.triangles[half / 3][(half + 1) % 3]) = (middle, middle);
                mesh.add_triangle(second, mesh.face_of[half / 3]);
                changed.insert(half / 3);
            }
        }
        if changed.is_empty() {
            return;
        }
    }
}
