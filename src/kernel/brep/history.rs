//! What became of each face, and so of each edge, in an operation.
//!
//! Whoever wants to know first [traces](Brep::traced) the inputs, which makes each face its own
//! [`Source`]. Booleans, blends, offsets and wireframes carry sources along: the parts of a face
//! that is split all keep them, faces that merge pool them, and a blend's face is generated from
//! the two faces of its edge. An untraced solid has none, and pays nothing.

use smallvec::SmallVec;

use super::{Brep, EdgeId, Face, FaceId};

/// Tells apart the solids that are traced through one operation.
pub type Input = u32;

/// A face of a traced input that a face comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Source {
    pub input: Input,
    pub face: FaceId,
    pub descent: Descent,
}

/// The closer kind comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Descent {
    /// It is what is left of that face, trimmed, grown or moved.
    Kept,
    /// It is new, and was made along an edge of that face.
    Generated,
}

impl Face {
    /// The faces of `input` that it comes from.
    pub fn sources_in(&self, input: Input) -> impl Iterator<Item = &Source> {
        self.sources
            .iter()
            .filter(move |source| source.input == input)
    }

    /// Records that it is made along an edge of `parent`.
    pub fn generate_from(&mut self, parent: &Face) {
        for source in &parent.sources {
            let source = Source {
                descent: Descent::Generated,
                ..*source
            };
            if !self.sources.contains(&source) {
                self.sources.push(source);
            }
        }
    }
}

impl Brep {
    /// The same solid, with each face as its own source in `input`.
    pub fn traced(&self, input: Input) -> Self {
        self.with_faces(|id, face| {
            face.sources.push(Source {
                input,
                face: id,
                descent: Descent::Kept,
            })
        })
    }

    /// Without what it knows of these inputs. An operation does this to its result before it is
    /// cached, since they mean nothing to the next.
    pub fn untraced(&self, inputs: &[Input]) -> Self {
        self.with_faces(|_, face| {
            face.sources
                .retain(|source| !inputs.contains(&source.input))
        })
    }

    /// For a step within an operation, which must leave the curves of its callers alone.
    pub fn unused_input(&self) -> Input {
        let sources = self.faces().iter().flat_map(|face| &face.sources);
        sources.map(|source| source.input + 1).max().unwrap_or(0)
    }

    /// The edges of `before`, traced as `input`, that lay between the faces which the two faces of
    /// `edge` come from. Each is `Generated` if either of those is. Two faces can meet in several
    /// edges, and then all are given.
    pub fn edge_sources(
        &self,
        edge: EdgeId,
        before: &Brep,
        input: Input,
    ) -> SmallVec<[(EdgeId, Descent); 2]> {
        let [left, right] = self.topology().edges[edge]
            .faces
            .map(|face| self.face(face));
        let old = before.topology();
        let mut found = SmallVec::new();
        for own in left.sources_in(input) {
            for &old_edge in &old.face_edges[own.face] {
                let beyond = old.edges[old_edge].other_face(own.face);
                for other in right.sources_in(input).filter(|other| other.face == beyond) {
                    found.push((old_edge, own.descent.max(other.descent)));
                }
            }
        }
        found
    }
}
