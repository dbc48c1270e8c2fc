//! Defeaturing: faces are taken off a solid, and their neighbours grow until they close it again.
//!
//! Removed faces that hang together leave a [wound](wound). The edges that ended at its
//! [rims](rim) go on into it as [rays](ray), and so do the creases that a blend had hidden. Rays
//! that cross make a corner, and [`closing`] finds the shortest network of corners that uses them
//! all. [`edges`] strings its pieces into the new edges. A result that cannot be meshed, or that
//! passes through itself, sends the nearest wound on to its next way of closing.

mod closing;
mod course;
mod crease;
mod edges;
mod ray;
mod rim;
mod wound;

use glam::DVec3;
use rim::Remains;
use wound::Wound;

use crate::kernel::brep::{Brep, FaceId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Fingerprint, Result, show_point};
use crate::kernel::select::Selector;
use crate::kernel::solid::Solid;

/// Each way of closing costs a meshing, and those after the first few are far-fetched.
const MOST_TRIALS: usize = 24;

/// The solid without these faces.
pub fn defeature(solid: &Solid, faces: Selector) -> Solid {
    let fingerprint = faces.mark(Fingerprint::new("defeature"));
    let inputs = vec![solid.clone()];
    Solid::derived("defeature", fingerprint, inputs, move |inputs, context| {
        without_faces(&inputs[0], &faces.pick_faces(&inputs[0])?, context)
    })
}

pub(super) fn without_faces(brep: &Brep, faces: &[FaceId], context: &BuildContext) -> Result<Brep> {
    let remains = Remains::new(brep, faces);
    let mut wounds = Wound::all(&remains);
    require_exact_neighbours(&remains, &wounds)?;
    let mut first_flaw = None;
    for _ in 0..MOST_TRIALS {
        let settled = wounds
            .iter_mut()
            .try_for_each(|wound| wound.settle(context));
        context.check_cancelled()?;
        let place = match settled {
            Err(place) if first_flaw.is_none() => return Err(never_meet(place)),
            Err(_) => break,
            Ok(()) => match healed(&remains, &wounds, context) {
                Ok(brep) if brep.is_empty() => return Err(nothing_left(&remains)),
                Ok(brep) => return Ok(brep),
                Err(place) => place,
            },
        };
        first_flaw.get_or_insert(place);
        let distance = |wound: &&mut Wound| wound.distance(place);
        let nearest = wounds
            .iter_mut()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        if !nearest.is_some_and(|wound| wound.revise(place)) {
            break;
        }
    }
    context.check_cancelled()?;
    Err(match wounds.iter().find_map(Wound::open_end) {
        Some(place) => never_meet(place),
        None => collides(first_flaw.unwrap_or(brep.bounds().center())),
    })
}

/// The solid with each wound closed in its present way, or the place where that is no solid.
fn healed(
    remains: &Remains,
    wounds: &[Wound],
    context: &BuildContext,
) -> std::result::Result<Brep, DVec3> {
    let frame = edges::wireframe(remains, wounds)?;
    let (brep, sources) = frame.into_brep(context).map_err(|flaw| flaw.place)?;
    let has_grown = |face: FaceId| remains.grows(sources[face]);
    if let Some(crossing) = brep.self_crossing(has_grown) {
        return Err(crossing.point);
    }
    let is_solid = brep.mesh().signed_volume() > 0.0 && brep.cavities_are_enclosed();
    if is_solid || brep.is_empty() {
        return Ok(brep);
    }
    Err(brep.bounds().center())
}

fn require_exact_neighbours(remains: &Remains, wounds: &[Wound]) -> Result<()> {
    let mut borders = wounds.iter().flat_map(Wound::borders);
    let is_rough = |face: FaceId| !remains.brep.surface(face).can_be_meshed();
    let Some(border) = borders.find(|&border| is_rough(remains.faces(border)[0])) else {
        return Ok(());
    };
    let place = remains.curve(border).middle();
    let cause = format!(
        "the face beside {} cannot grow: it is only facets, or implicit",
        show_point(place)
    );
    let hint = "fill the place with `+`, or cut it away with `-`";
    Err(Error::impossible(cause).at(place).hint(hint))
}

fn never_meet(place: DVec3) -> Error {
    let cause = format!(
        "the faces round {} never meet, however far they grow",
        show_point(place)
    );
    let hint = "pick the whole feature: all the walls of a pocket, or a fillet with its corners";
    Error::impossible(cause).at(place).hint(hint)
}

fn collides(place: DVec3) -> Error {
    let cause = format!(
        "the faces that grow to close the gap run into others near {}",
        show_point(place)
    );
    let hint = "remove what stands in their way as well";
    Error::impossible(cause).at(place).hint(hint)
}

fn nothing_left(remains: &Remains) -> Error {
    Error::impossible("nothing is left of the solid without these faces")
        .at(remains.brep.bounds().center())
        .hint("pick only the faces of a feature, such as a hole, a boss or a fillet")
}
