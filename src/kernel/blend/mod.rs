//! Fillets and chamfers. The picked edges are strung into chains, and then [`ways`] takes the first
//! of these that fits:
//!
//! - [`attempt`] trims strips along exact curves and sews them into the B-rep. It is quick, but
//!   needs every blend to find its faces and its ends.
//! - [`general`] rolls a ball on whatever it touches, and lets the mesh settle the topology.
//! - [`faceted`] sweeps a tool along the triangles, where a face beside an edge is only facets.

mod attempt;
mod chain;
mod corner;
mod cut;
mod extension;
mod faceted;
mod general;
mod guide;
mod job;

mod junction;
mod piece;
mod pieces;
mod profile;
#[cfg(test)]
mod properties;
mod remark;
mod roll;
mod station;
mod stitch;
mod surfaces;
mod trim_curve;
mod trimming;
mod turns;
mod walk;
mod ways;

use std::sync::Arc;

pub use profile::{Profile, Slope};
use remark::{Blended, Subject};
use ways::{Picks, Request};

use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Bend, Brep, EdgeId, FaceId, Input};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::SMOOTH;
use crate::kernel::geom::{Error, Fingerprint, Result, show_number};
use crate::kernel::select::{Criteria, Element, Selector, describe};
use crate::kernel::solid::limit::{largest_working_near, some_working};
use crate::kernel::solid::{Mark, Solid};

/// With no estimate, finding the largest size takes ten blends. That is too long to wait with more
/// edges than this.
const MAX_SEARCHED_EDGES: usize = 24;

/// Which edges a blend takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Extent {
    /// The picked ones, and those that continue them without a kink.
    RunOn,
    Picked,
}

/// Blends the picked edges, or every sharp edge. The new faces bear only `tag`.
pub fn blend(
    solid: &Solid,
    profile: Profile,
    edges: Option<Selector>,
    tag: Option<Arc<str>>,
) -> Solid {
    blend_within(Extent::RunOn, solid, profile, edges, tag)
}

pub fn blend_within(
    extent: Extent,
    solid: &Solid,
    profile: Profile,
    edges: Option<Selector>,
    tag: Option<Arc<str>>,
) -> Solid {
    let edges = edges.unwrap_or_else(|| Selector::edges(Criteria::default()));
    let fingerprint = edges.mark(profile.mark(Fingerprint::new("blend").value((&tag, extent))));
    let name = format!("{}({})", profile.name(), show_number(profile.size()));
    Solid::derived(
        name,
        fingerprint,
        vec![solid.clone()],
        move |inputs, context| {
            let picked = edges.pick_edges(&inputs[0])?;
            blend_on(&inputs[0], &profile, &picked, extent, tag.as_ref(), context)
        },
    )
}

/// A union or a difference, then a blend of the sharp edges where the two meet.
pub fn blend_seam(
    op: SetOp,
    a: &Solid,
    b: &Solid,
    profile: Profile,
    tag: Option<Arc<str>>,
) -> Solid {
    const SIDES: [Input; 2] = [0, 1];
    let operands = [a, b]
        .into_iter()
        .zip(SIDES)
        .map(|(solid, side)| solid.marked(Mark::Trace(side)));
    let fingerprint = profile.mark(Fingerprint::new("seam").value(&tag));
    let name = format!(
        "{}({}) of the seam",
        profile.name(),
        show_number(profile.size())
    );
    Solid::derived(
        name,
        fingerprint,
        vec![Solid::combined(op, operands.collect())],
        move |inputs, context| {
            let brep = &inputs[0];
            // A face that both share is no side of the seam: its other edges were there before.
            let owners =
                |face: FaceId| SIDES.map(|side| brep.face(face).sources_in(side).next().is_some());
            let is_seam = |edge: &EdgeId| {
                let [left, right] = brep.topology().edges[*edge].faces.map(owners);
                let bend = brep.geometry(*edge).bend;
                let made_here = bend
                    == if op == SetOp::Union {
                        Bend::Concave
                    } else {
                        Bend::Convex
                    };
                made_here
                    && ((left[0] && right[1]) || (left[1] && right[0]))
                    && (left != [true; 2] && right != [true; 2]
                        || op == SetOp::Union && left != right)
            };
            let seam: Vec<EdgeId> = brep.edge_ids().filter(is_seam).collect();
            if seam.is_empty() {
                return Err(Error::impossible(format!(
                    "the two solids meet in no sharp edge to {}",
                    profile.name()
                ))
                .hint("move one so that it sinks into the other or stands on it"));
            }
            let blended = blend_edges(brep, &profile, &seam, tag.as_ref(), context)?;
            Ok(blended.untraced(&SIDES))
        },
    )
}

pub fn blend_edges(
    brep: &Brep,
    profile: &Profile,
    edges: &[EdgeId],
    tag: Option<&Arc<str>>,
    context: &BuildContext,
) -> Result<Brep> {
    blend_on(brep, profile, edges, Extent::RunOn, tag, context)
}

fn blend_on(
    brep: &Brep,
    profile: &Profile,
    edges: &[EdgeId],
    extent: Extent,
    tag: Option<&Arc<str>>,
    context: &BuildContext,
) -> Result<Brep> {
    let is_sharp = |edge: &EdgeId| faceted::is_sharp(brep, *edge) && !only_touches(brep, *edge);
    let edges: &[EdgeId] = &edges.iter().copied().filter(is_sharp).collect::<Vec<_>>();
    if edges.is_empty() {
        return Err(Error::impossible(format!(
            "there is no sharp edge here to {}",
            profile.name()
        ))
        .hint(describe(brep, Element::Edge)));
    }
    let first_faces = match profile {
        Profile::Uneven {
            from: Some(from), ..
        } => Some(from.pick_faces(brep)?),
        _ => None,
    };
    let picks = Picks {
        brep,
        edges,
        first_faces: first_faces.as_deref(),
        barred: &[],
        placeless: &[],
    };
    let request = |size: f64| Request {
        profile: profile.resized(size),
        extent,
        tag,
        context,
    };
    let subject = || Subject {
        brep,
        profile,
        picked: edges,
        reached: request(profile.size()).reach(&picks),
    };
    let failure = match request(profile.size()).blend(&picks) {
        Ok(Blended { brep, remarks, .. }) => {
            if let Some(&remark) = remarks.first() {
                context.warn(subject().warning(remark));
            }
            return Ok(brep);
        }
        Err(failure) => failure,
    };
    let works = |size: f64| request(size).blend(&picks).is_ok();
    let room = request(profile.size()).room_at(&picks, failure.place);
    let is_quick = room.is_some() || edges.len() <= MAX_SEARCHED_EDGES;
    let is_exhaustive = failure.reason.is_impossible() && is_quick;
    let working = match is_exhaustive {
        true => largest_working_near(profile.size(), room, context, works),
        false => some_working(profile.size(), context, works),
    };
    context.check_cancelled()?;
    Err(subject().refusal(failure, working, is_exhaustive))
}

/// Whether an edge is the line along which two rounds touch, each of which runs on smoothly.
fn only_touches(brep: &Brep, edge: EdgeId) -> bool {
    let (faces, line) = (brep.topology().edges[edge].faces, brep.geometry(edge));
    let middle = line.curve.middle();
    let [left, right] = faces.map(|face| brep.surface(face).normal(middle));
    let is_twin = |&other: &EdgeId| {
        other != edge && brep.geometry(other).curve.distance(middle) <= brep.tolerance()
    };
    (left + right).length() < SMOOTH && brep.topology().face_edges[faces[0]].iter().any(is_twin)
}
