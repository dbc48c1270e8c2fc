//! A boundary of straight edges, held as the loops of vertex numbers round each face.
//!
//! Every edge is run once in each direction. Nothing else is promised: on the way to a solid, a
//! loop may be a single vertex, double back on itself or leave its plane.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::kernel::brep::Counts;
use crate::kernel::geom::{Error, Result, connected_groups};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Boundary {
    pub(super) points: Vec<DVec3>,
    /// For each face its loops. All but one of them are rings.
    pub(super) faces: Vec<Vec<Vec<usize>>>,
    pub(super) shells: usize,
    pub(super) genus: usize,
}

/// A vertex as a loop passes it. Where the loop passes it twice, the vertex before tells which time
/// is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Corner {
    pub vertex: usize,
    pub after: Option<usize>,
}

/// Where a corner is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub face: usize,
    pub ring: usize,
    pub position: usize,
}

/// An edge as one loop runs it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Coedge {
    pub from: usize,
    pub to: usize,
    pub start: Place,
}

impl Coedge {
    /// The same for both sides of an edge.
    pub fn edge(self) -> [usize; 2] {
        [self.from.min(self.to), self.from.max(self.to)]
    }
}

impl Boundary {
    /// The boundary with these faces, which run every edge once in each direction.
    pub(super) fn from_faces(points: Vec<DVec3>, faces: Vec<Vec<Vec<usize>>>) -> Boundary {
        let mut boundary = Boundary {
            points,
            faces,
            shells: 0,
            genus: 0,
        };
        boundary.shells = boundary.faces_by_shell().len();
        let Counts {
            vertices,
            edges,
            faces,
            rings,
            shells,
            ..
        } = boundary.counts();
        boundary.genus = (2 * shells + edges + rings).saturating_sub(vertices + faces) / 2;
        boundary
    }

    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    pub fn faces(&self) -> &[Vec<Vec<usize>>] {
        &self.faces
    }

    pub fn counts(&self) -> Counts {
        Counts {
            vertices: self.points.len(),
            edges: self.sides().count() / 2,
            faces: self.faces.len(),
            rings: self.faces.iter().map(|loops| loops.len() - 1).sum(),
            shells: self.shells,
            genus: self.genus,
        }
    }

    pub fn map_points(&self, change: impl Fn(DVec3) -> DVec3) -> Boundary {
        Boundary {
            points: self.points.iter().copied().map(change).collect(),
            ..self.clone()
        }
    }

    /// The sides of one face, loop by loop.
    pub(super) fn sides_of<'a>(&'a self, face: usize) -> impl Iterator<Item = Coedge> {
        let sides_of_loop = move |(ring, cycle): (usize, &'a Vec<usize>)| {
            // A lone vertex has no edge.
            let count = if cycle.len() > 1 { cycle.len() } else { 0 };
            (0..count).map(move |position| Coedge {
                from: cycle[position],
                to: cycle[(position + 1) % count],
                start: Place {
                    face,
                    ring,
                    position,
                },
            })
        };
        self.faces[face].iter().enumerate().flat_map(sides_of_loop)
    }

    pub(super) fn sides(&self) -> impl Iterator<Item = Coedge> {
        (0..self.faces.len()).flat_map(|face| self.sides_of(face))
    }

    /// The faces that edges connect, in groups.
    pub(super) fn faces_by_shell(&self) -> Vec<Vec<usize>> {
        let mut first_face = FxHashMap::default();
        let link = |side: Coedge| {
            [
                *first_face.entry(side.edge()).or_insert(side.start.face),
                side.start.face,
            ]
        };
        connected_groups(self.faces.len(), self.sides().map(link))
    }

    pub(super) fn are_connected(&self, a: usize, b: usize) -> bool {
        self.faces_by_shell()
            .iter()
            .any(|faces| faces.contains(&a) && faces.contains(&b))
    }

    pub(super) fn check_vertex(&self, vertex: usize) -> Result<()> {
        check_number("vertex", vertex, self.points.len())
    }

    pub(super) fn check_face(&self, face: usize) -> Result<()> {
        check_number("face", face, self.faces.len())
    }

    /// Where a loop leaves `from` for `to`.
    pub(super) fn find_side(&self, from: usize, to: usize) -> Result<Place> {
        let side = self.sides().find(|side| (side.from, side.to) == (from, to));
        side.map(|side| side.start)
            .ok_or_else(|| Error::new(format!("no edge joins vertices {from} and {to}")))
    }

    pub(super) fn find_corner(
        &self,
        face: usize,
        Corner { vertex, after }: Corner,
    ) -> Result<Place> {
        self.check_face(face)?;
        let mut passes = Vec::new();
        for (ring, cycle) in self.faces[face].iter().enumerate() {
            for position in (0..cycle.len()).filter(|&position| cycle[position] == vertex) {
                passes.push((
                    cycle[(position + cycle.len() - 1) % cycle.len()],
                    Place {
                        face,
                        ring,
                        position,
                    },
                ));
            }
        }
        let mut wanted = passes
            .iter()
            .filter(|(before, _)| after.is_none_or(|after| after == *before));
        let written = |(before, _): &(usize, Place)| format!("[{before}, {vertex}]");
        let choices = || Vec::from_iter(passes.iter().map(written)).join(" or ");
        let (message, hint) = match (wanted.next(), wanted.next(), after) {
            (Some(&(_, place)), None, _) => return Ok(place),
            (Some(_), ..) => (
                format!("face {face} passes vertex {vertex} more than once"),
                format!("say which time by the vertex before it: {}", choices()),
            ),
            (None, _, Some(after)) if !passes.is_empty() => (
                format!("face {face} does not run from vertex {after} to vertex {vertex}"),
                format!("write {}", choices()),
            ),
            (None, ..) => (
                format!("vertex {vertex} is not on face {face}"),
                format!("its loops are {:?}", self.faces[face]),
            ),
        };
        Err(Error::new(message).hint(hint))
    }
}

fn check_number(element: &str, number: usize, count: usize) -> Result<()> {
    if number >= count {
        return Err(
            Error::new(format!("there is no {element} {number} among {count}"))
                .hint("numbers start at 0"),
        );
    }
    Ok(())
}
