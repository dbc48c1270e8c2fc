//! The direct way to move faces: their edges follow, and are dropped as they shrink to nothing. It
//! is quick and leaves the neatest mesh, but gives up where faces meet that were not neighbours.

use glam::DVec3;

use super::apart;
use super::motion::FaceMotion;
use super::pose::Moved;
use crate::kernel::brep::{Brep, FaceId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result, show_number, show_point};
use crate::kernel::solid::limit::largest_working;
use crate::kernel::tessellate::Wireframe;

/// What went wrong with a move, and where.
#[derive(Clone, Copy)]
pub(super) enum Trouble {
    Tangled(DVec3),
    NothingLeft,
}

pub(super) fn require_exact(brep: &Brep, feature: &str) -> Result<()> {
    match brep
        .face_ids()
        .find(|&face| !brep.surface(face).can_be_meshed())
    {
        None => Ok(()),
        Some(face) => Err(Error::impossible(format!(
            "{feature} needs exact surfaces, and the face near {} is only facets, or implicit",
            show_point(brep.measure_face(face).1)
        ))
        .at(brep.measure_face(face).1)
        .hint("apply it before the solid is combined with an import or an implicit shape")),
    }
}

/// The result of `attempt` at `size`, or a refusal with the largest size that works.
pub(super) fn sized(
    feature: &str,
    size: f64,
    context: &BuildContext,
    attempt: impl Fn(f64) -> std::result::Result<Brep, Trouble>,
) -> Result<Brep> {
    attempt(size).or_else(|trouble| {
        let largest = largest_working(size, context, |size| attempt(size).is_ok());
        context.check_cancelled()?;
        let cause = match trouble {
            Trouble::Tangled(place) => format!(
                "its faces run into each other or part near {}",
                show_point(place)
            ),
            Trouble::NothingLeft => "nothing is left inside".into(),
        };
        let hint = match largest {
            Some(largest) => format!("the largest that works here is {largest}"),
            None => {
                "no smaller size was found to work: apply it earlier, before the details there \
                 are added"
                    .into()
            }
        };
        let size = show_number(size);
        let error = Error::impossible(format!(
            "{feature} of {size} does not fit this solid: {cause}"
        ));
        Err(match trouble {
            Trouble::Tangled(place) => error.hint(hint).at(place),
            Trouble::NothingLeft => error.hint(hint),
        })
    })
}

/// The solid with each face moved out by its `lift`.
pub(super) fn lifted(
    brep: &Brep,
    lift: &dyn Fn(FaceId) -> f64,
    context: &BuildContext,
) -> std::result::Result<Brep, Trouble> {
    let faces = brep.face_ids();
    let faces_at = |share: f64| {
        faces
            .clone()
            .map(|face| Moved {
                surface: brep.surface(face).clone(),
                lift: share * lift(face),
            })
            .collect()
    };
    let motion = FaceMotion {
        brep,
        context,
        faces_at: &faces_at,
        reach: faces
            .clone()
            .map(|face| lift(face).abs())
            .fold(0.0, f64::max),
    };
    checked(motion.run().map_err(Trouble::Tangled)?, context)
}

/// The solid of a wireframe, if it is one.
fn checked(frame: Wireframe, context: &BuildContext) -> std::result::Result<Brep, Trouble> {
    let (brep, _) = frame
        .into_brep(context)
        .map_err(|flaw| Trouble::Tangled(flaw.place))?;
    if brep.is_empty() {
        return Err(Trouble::NothingLeft);
    }
    match brep.self_crossing(|_| true) {
        None if brep.mesh().signed_volume() > 0.0 && brep.cavities_are_enclosed() => Ok(brep),
        None => Err(Trouble::Tangled(brep.bounds().center())),
        Some(crossing) => Err(Trouble::Tangled(crossing.point)),
    }
}

/// For a draft, which has no general way to fall back on: where faces cross, it is built in parts.
pub(super) fn moved(motion: FaceMotion) -> std::result::Result<Brep, Trouble> {
    let frame = motion.run().map_err(Trouble::Tangled)?;
    let place = match checked(frame.clone(), motion.context) {
        Err(Trouble::Tangled(place)) => place,
        settled => return settled,
    };
    apart::build_in_parts(&frame, motion.context)
        .filter(|brep| !brep.is_empty())
        .ok_or(Trouble::Tangled(place))
}
