//! Features that move faces: offset, shell and draft.
//!
//! An offset is first tried the [`direct`] way. Where that gives up, the [`general`] way takes
//! over, which works on any solid. A property test holds the two to the same result.

mod apart;
mod defeature;
mod direct;
mod draft;
mod fins;
mod general;
mod motion;
mod pose;
#[cfg(test)]
mod properties;
mod shell;
mod split;

pub use defeature::defeature;
use direct::{lifted, moved, require_exact, sized};
pub use draft::draft;
use motion::FaceMotion;
use pose::Moved;
pub use shell::{Wall, shell};

use crate::kernel::brep::{Brep, FaceId, IdVec};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Fingerprint, Result, Surface, show_number};
use crate::kernel::select::Selector;
use crate::kernel::solid::Solid;
use crate::kernel::solid::limit::largest_working;

/// What fills the gap where moved faces part.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Join {
    /// They go on until they meet. Where they would not, the join is round.
    Sharp,
    /// The points at the distance from the old edge or vertex.
    Round,
}

/// The picked faces, or all, moved out by `distance` (in, if negative).
pub fn offset(solid: &Solid, distance: f64, faces: Option<Selector>, join: Join) -> Solid {
    let name = format!("offset({})", show_number(distance));
    let fingerprint = Fingerprint::new("offset").numbers([distance]).value(join);
    let fingerprint = faces
        .iter()
        .fold(fingerprint, |print, faces| faces.mark(print));
    Solid::derived(
        name,
        fingerprint,
        vec![solid.clone()],
        move |inputs, context| {
            let brep = &inputs[0];
            let mut moves = IdVec::filled(faces.is_none(), brep.faces().len());
            if let Some(faces) = &faces {
                faces
                    .pick_faces(brep)?
                    .into_iter()
                    .for_each(|face| moves[face] = true);
            }
            Move {
                brep,
                moves: &moves,
                distance,
                join,
            }
            .unless_empty("an offset", context)
        },
    )
}

/// Some faces of a solid, to be moved along their normals while the others stay.
#[derive(Clone, Copy)]
struct Move<'a> {
    brep: &'a Brep,
    moves: &'a IdVec<FaceId, bool>,
    /// Outward; inward if negative.
    distance: f64,
    join: Join,
}

impl Move<'_> {
    fn lift(&self, face: FaceId) -> f64 {
        if self.moves[face] { self.distance } else { 0.0 }
    }

    /// A round surface about an edge or a vertex, which is hollow when the move is inward.
    fn facing_its_way(&self, surface: Surface) -> Surface {
        if self.distance < 0.0 {
            surface.reversed()
        } else {
            surface
        }
    }

    /// The result may be empty.
    fn run(&self, context: &BuildContext) -> Result<Brep> {
        let can_be_meshed = self
            .brep
            .faces()
            .iter()
            .all(|face| face.surface.can_be_meshed());
        if self.join == Join::Sharp
            && can_be_meshed
            && let Ok(brep) = lifted(self.brep, &|face| self.lift(face), context)
        {
            return Ok(brep);
        }
        general::offset(self, context)
    }

    /// A sharp move that leaves nothing is refused, with the largest that leaves something.
    fn unless_empty(&self, feature: &str, context: &BuildContext) -> Result<Brep> {
        let result = self.run(context)?;
        if !result.is_empty() || self.join == Join::Round || self.brep.is_empty() {
            return Ok(result);
        }
        let leaves_something = |size: f64| {
            let smaller = Self {
                distance: size.copysign(self.distance),
                ..*self
            };
            smaller.run(context).is_ok_and(|brep| !brep.is_empty())
        };
        let largest = largest_working(self.distance.abs(), context, leaves_something);
        context.check_cancelled()?;
        let size = show_number(self.distance.abs());
        let cause = format!("{feature} of {size} does not fit this solid: nothing is left inside");
        Err(Error::impossible(cause)
            .at(self.brep.bounds().center())
            .hint(match largest {
                Some(largest) => format!("the largest that works here is {largest}"),
                None => "the solid is far thinner than that everywhere".into(),
            }))
    }
}
