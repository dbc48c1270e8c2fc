//! Fillets and chamfers, built on the exact surfaces and sewn into the B-rep with no set operation.
//!
//! The picked edges are strung into chains, and a ball or a bevel is rolled along each to make
//! strips. Corners get their caps. A walk round the border of all these pieces trims them against
//! the solid and each other, the faces are stitched up again, and those that changed are meshed
//! anew. Whatever does not close up is refused.
//!
//! Faces that are only facets have no surface for that, and [`faceted`] blends them instead.

mod attempt;
mod chain;
mod corner;
mod cut;
mod extension;
mod faceted;
mod guide;
mod job;
mod junction;
mod orders;
mod passes;
mod piece;
mod pieces;
mod profile;
mod roll;
mod station;
mod stitch;
mod surfaces;
mod trim_curve;
mod trimming;
mod walk;

use std::sync::Arc;

use job::Failure;
use passes::Passes;
pub use profile::{Profile, Slope};

use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Bend, Brep, EdgeId, FaceId, Input};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Fingerprint, Result, show_number, show_point};
use crate::kernel::select::{Criteria, Element, Selector, describe};
use crate::kernel::solid::limit::largest_working;
use crate::kernel::solid::{Mark, Solid};

/// Blends the picked edges, or every sharp edge. The new faces bear only `tag`.
pub fn blend(
    solid: &Solid,
    profile: Profile,
    edges: Option<Selector>,
    tag: Option<Arc<str>>,
) -> Solid {
    let edges = edges.unwrap_or_else(|| Selector::edges(Criteria::default()));
    let fingerprint = edges.mark(profile.mark(Fingerprint::new("blend").value(&tag)));
    let name = format!("{}({})", profile.name(), show_number(profile.size()));
    Solid::derived(
        name,
        fingerprint,
        vec![solid.clone()],
        move |inputs, context| {
            blend_edges(
                &inputs[0],
                &profile,
                &edges.pick_edges(&inputs[0])?,
                tag.as_ref(),
                context,
            )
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
    let is_sharp = |edge: &EdgeId| faceted::is_sharp(brep, *edge);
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
    let lacks_surface = |face: FaceId| !brep.surface(face).can_be_meshed();
    let has_facets = brep.face_ids().any(lacks_surface);
    let mut beside = edges
        .iter()
        .flat_map(|&edge| brep.topology().edges[edge].faces);
    let rests_on_facets = beside.any(lacks_surface);
    let attempt = |size: f64| {
        let (profile, first_faces) = (profile.resized(size), first_faces.as_deref());
        let on_facets = || faceted::blended(brep, &profile, edges, first_faces, tag, context);
        if rests_on_facets {
            return on_facets();
        }
        // Edges between exact faces get exact blends, unless those run into facets on their way.
        let exact = Passes::new(profile.clone(), tag, context).blend(brep, edges, first_faces);
        exact.or_else(|failure| {
            if has_facets {
                on_facets()
            } else {
                Err(failure)
            }
        })
    };
    attempt(profile.size()).or_else(|failure| {
        let largest = largest_working(profile.size(), context, |size| attempt(size).is_ok());
        context.check_cancelled()?;
        Err(refusal(brep, profile, edges, failure, largest))
    })
}

fn refusal(
    brep: &Brep,
    profile: &Profile,
    edges: &[EdgeId],
    failure: Failure,
    largest: Option<f64>,
) -> Error {
    let distance = |edge: &EdgeId| brep.geometry(*edge).curve.distance(failure.place);
    let edge = edges
        .iter()
        .copied()
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        .unwrap_or(edges[0]);
    let curve = &brep.geometry(edge).curve;
    let place = if curve.is_closed() {
        format!(
            "closed edge through {}",
            show_point(curve.point(curve.nearest(failure.place)))
        )
    } else {
        format!(
            "edge from {} to {}",
            show_point(curve.start()),
            show_point(curve.end())
        )
    };
    let (name, size) = (profile.name(), show_number(profile.size()));
    let hint = match largest {
        Some(largest) => format!("the largest {name} that works here is {largest}"),
        None => format!(
            "no smaller size was found to work: leave that edge out, or {name} the parts before \
             they are combined"
        ),
    };
    let cause = failure.reason.explain();
    Error::impossible(format!(
        "a {name} of {size} does not fit the {place}: {cause}"
    ))
    .at(failure.place)
    .hint(hint)
}
