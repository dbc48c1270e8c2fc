//! Where one support runs straight on past the end of a chain, as a wall does that overhangs a
//! hole, its rail meets no edge. The face that ends the other support then grows into it. Unlike a
//! junction, this leaves the end to the walk, so the blend may overrun its faces there too.

use super::chain::Chain;
use super::job::Job;
use super::trim_curve::{TrimCurve, TrimKind};
use crate::kernel::brep::{EdgeId, FaceId, IdVec};
use crate::kernel::geom::{CurvePoint, Intersection};

/// That support, and the new edge on it.
pub(super) fn edge_extension(
    job: &Job,
    chain: &Chain,
    end: usize,
    blended: &IdVec<EdgeId, bool>,
    length: f64,
) -> Option<(FaceId, TrimCurve)> {
    let (link, corner) = (chain.last_link(end), chain.ends()?[end]);
    let (edges, place) = (&job.brep.topology().edges, job.brep.place(corner));
    let onward = -link.away(end);
    let next = |face: FaceId| {
        job.spokes[corner]
            .iter()
            .copied()
            .find(|spoke| spoke.0 != link.edge && edges[spoke.0].faces.contains(&face))
    };
    let spokes = [next(link.faces[0])?, next(link.faces[1])?];
    let side = (0..2).find(|&side| {
        job.away(spokes[side]).dot(onward) > 0.999 && job.away(spokes[1 - side]).dot(onward) < 0.999
    })?;
    let (wall, stop) = (
        link.faces[side],
        edges[spokes[1 - side].0].other_face(link.faces[1 - side]),
    );
    (job.spokes[corner].len() > 3
        && spokes
            .iter()
            .all(|spoke| !blended[spoke.0] && job.is_sharp(spoke.0)))
    .then_some(())?;
    let intersection = Intersection([wall, stop].map(|face| job.brep.surface(face)));
    let (normal, along) = (
        job.brep.surface(wall).normal(place),
        intersection.direction(place),
    );
    let into_wall = normal.cross(onward) * if side == 1 - end { 1.0 } else { -1.0 };
    let mut curve_points = vec![CurvePoint {
        point: place,
        tangent: along * along.dot(into_wall).signum(),
    }];
    while curve_points.len() < 9
        && let Some(next) = intersection.advance(curve_points[curve_points.len() - 1], length / 8.0)
    {
        curve_points.push(next);
    }
    (curve_points.len() > 1).then_some(())?;
    // On the chain's side the wall lies under the blend, so what is left of it is on the far side.
    let leaves = normal.cross(curve_points[0].tangent).dot(onward) > 0.0;
    let curve = intersection.through(curve_points, false, job.brep.slack());
    let outward = TrimCurve {
        core: [0.0; 2],
        gates: [None, Some(corner)],
        ..TrimCurve::new(curve, TrimKind::Extension, stop)
    };
    Some((
        wall,
        if leaves {
            outward
        } else {
            outward.reversed(stop)
        },
    ))
}
