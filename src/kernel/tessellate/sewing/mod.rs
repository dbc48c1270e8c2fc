//! A closed mesh from faces that are given by their surfaces and loops, as a file has them.
//!
//! Unlike a [`Wireframe`](super::Wireframe), such a boundary is only as good as the program that
//! wrote it: edges lie a little off their faces, some have no length, and outlines graze
//! themselves. Each edge is cut into chords once, for both its faces, so the mesh closes whatever
//! the gaps are.

mod chords;
mod filling;
mod mending;
mod whole;

use chords::Chords;
use filling::Filler;
use glam::DVec3;
use rayon::prelude::*;

use super::face::{Outline, Patchwork, Tangle};
use super::mesher::part_shared_diagonals;
use crate::kernel::brep::{Face, FaceId, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Span;
use crate::kernel::geom::{Bounds, Error, Surface, check_triangles};

/// How often chords are halved where they cross, before an outline is taken to cross truly.
const HALVINGS: usize = 4;

/// Fewer chords than this are not worth waking other threads for.
const MANY_CHORDS: usize = 400;

/// An edge as a loop runs along it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Coedge {
    pub edge: usize,
    pub is_forward: bool,
}

impl Coedge {
    /// Turns a loop round.
    pub fn reverse(run: &mut [Self]) {
        run.reverse();
        run.iter_mut().for_each(|coedge| coedge.is_forward ^= true);
    }
}

pub struct BoundaryEdge {
    pub ends: [usize; 2],
    /// From start to end; at least one.
    pub spans: Vec<Span>,
}

pub struct BoundaryFace {
    pub face: Face,
    /// The face lies on their left. It may run both ways along a seam, and a closed surface needs
    /// no loop.
    pub loops: Vec<Vec<Coedge>>,
}

/// One closed shell.
#[derive(Default)]
pub struct Boundary {
    pub vertices: Vec<DVec3>,
    pub edges: Vec<BoundaryEdge>,
    pub faces: Vec<BoundaryFace>,
    /// How far apart things may lie that are meant to meet.
    pub widest_gap: f64,
}

/// Why a boundary is no solid, with the position of the edge or the face at fault.
pub enum Defect {
    Empty,
    /// An edge has a face on one side only.
    Open(usize),
    /// The faces of an edge cannot be made to agree on which side is out.
    Twisted(usize),
    /// An edge lies this far from one of its faces or vertices.
    Astray(usize, f64),
    /// A face has a loop that does not close.
    BrokenLoop(usize),
    /// A face's loops bound no part of its surface, near this place.
    Tangled(usize, DVec3),
    Other(Error),
}

impl From<Error> for Defect {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

/// The triangles of a face, and the surface as they show it.
struct Filled {
    ids: Vec<u32>,
    patchwork: Patchwork,
    surface: Surface,
}

impl Boundary {
    pub fn add_edge(&mut self, ends: [usize; 2], spans: Vec<Span>) -> usize {
        self.edges.push(BoundaryEdge { ends, spans });
        self.edges.len() - 1
    }

    /// Where a coedge starts and ends.
    pub fn ends(&self, coedge: Coedge) -> [usize; 2] {
        let [start, end] = self.edges[coedge.edge].ends;
        match coedge.is_forward {
            true => [start, end],
            false => [end, start],
        }
    }

    /// About the box round the edges.
    pub fn bounds(&self) -> Bounds {
        let spans = self.edges.iter().flat_map(|edge| &edge.spans);
        let inner = spans.flat_map(|span| [0.25, 0.5, 0.75].map(|t| span.point(t)));
        match self.edges.is_empty() {
            true => Bounds::of([DVec3::ZERO]),
            false => Bounds::of(inner.chain(self.vertices.iter().copied())),
        }
    }

    /// The mesh, looking outward. The boundary must have been [mended](Self::mend).
    pub fn mesh(&self, context: &BuildContext) -> Result<Mesh, Defect> {
        let mut chords = Chords::new(self, context)?;
        let mut filled: Vec<Option<Filled>> = self.faces.iter().map(|_| None).collect();
        let mut is_hopeless = vec![false; self.faces.len()];
        for round in 0.. {
            let waiting: Vec<usize> = (0..filled.len()).filter(|&i| filled[i].is_none()).collect();
            if waiting.is_empty() {
                break;
            }
            let fill = |&face: &usize| {
                let is_last_chance = is_hopeless[face] || round >= HALVINGS;
                self.fill(face, &chords, is_last_chance, context)
            };
            let results: Vec<_> = match chords.points.len() < MANY_CHORDS {
                true => waiting.iter().map(fill).collect(),
                false => waiting.par_iter().map(fill).collect(),
            };
            context.check_cancelled()?;
            let mut crossed = Vec::new();
            for (face, result) in waiting.into_iter().zip(results) {
                match result? {
                    Ok(done) => filled[face] = Some(done),
                    Err(own) => {
                        is_hopeless[face] = own.is_empty();
                        crossed.extend(own);
                    }
                }
            }
            for face in chords.halve(crossed) {
                filled[face] = None;
            }
        }
        assembled(self, chords.points, filled.into_iter().flatten())
    }

    /// The triangles of a face, or else the chords that might do better halved.
    fn fill(
        &self,
        face: usize,
        chords: &Chords,
        is_last_chance: bool,
        context: &BuildContext,
    ) -> Result<Result<Filled, Vec<chords::Chord>>, Defect> {
        context.check_cancelled()?;
        let border = chords.border(face);
        let segments: Vec<[u32; 2]> = border.iter().map(|&(ends, _)| ends).collect();
        let mut filler = Filler {
            surface: self.faces[face].face.surface.clone(),
            outline: Outline::new(&chords.points, &segments),
            context,
        };
        if chords.is_astray(face) {
            filler.lay_outline_on_surface();
        }
        filler.check_size()?;
        let result = match border.is_empty() && self.is_whole_surface(face) {
            true => whole::whole_surface(&filler.surface, context)
                // On a surface that does not close, edges that are run both ways are a mere slit.
                .or_else(|| (!self.faces[face].loops.is_empty()).then(Patchwork::default))
                .ok_or(Tangle::Unbounded),
            false => filler.plainly(),
        };
        let patchwork = match result {
            Ok(patchwork) => patchwork,
            Err(tangle) if is_last_chance => filler.by_force(&tangle).ok_or_else(|| {
                let first = match &tangle {
                    Tangle::Crossed(crossed) => crossed.first().copied().unwrap_or(0),
                    Tangle::Unbounded => 0,
                };
                let place = segments
                    .get(first)
                    .map(|ends| chords.points[ends[0] as usize]);
                Defect::Tangled(face, place.unwrap_or_default())
            })?,
            Err(tangle) => {
                let suspects = filler.suspects(&tangle).into_iter();
                let suspects = suspects.map(|segment| border[segment].1);
                return Ok(Err(suspects
                    .filter(|&it| chords.is_worth_halving(it))
                    .collect()));
            }
        };
        Ok(Ok(Filled {
            ids: filler.outline.ids,
            surface: filler.surface,
            patchwork,
        }))
    }

    /// For a face whose border comes to nothing: whether that is because it has only seams.
    fn is_whole_surface(&self, face: usize) -> bool {
        let coedges = || self.faces[face].loops.iter().flatten();
        let is_seam = |own: &Coedge| coedges().any(|it| it.edge == own.edge && it != own);
        !self.faces[face].face.surface.is_plane() && coedges().all(is_seam)
    }
}

fn assembled(
    boundary: &Boundary,
    points: Vec<DVec3>,
    filled: impl Iterator<Item = Filled>,
) -> Result<Mesh, Defect> {
    let on_edges = points.len() as u32;
    let mut mesh = Mesh {
        points,
        ..Mesh::default()
    };
    for (done, source) in filled.zip(&boundary.faces) {
        let face = FaceId::new(mesh.faces.len());
        mesh.faces.push(Face {
            surface: done.surface,
            is_sewn: true,
            ..source.face.clone()
        });
        done.patchwork.add_to(&mut mesh, &done.ids, face);
        check_triangles(mesh.triangles.len() as f64)?;
    }
    part_shared_diagonals(&mut mesh, on_edges);
    let volume = mesh.signed_volume();
    if !volume.is_normal() {
        return Err(Defect::Empty);
    }
    if volume < 0.0 {
        mesh.flip_triangles();
        for face in &mut mesh.faces {
            face.surface = face.surface.reversed();
        }
    }
    Ok(mesh)
}
