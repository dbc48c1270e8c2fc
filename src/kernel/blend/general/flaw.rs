//! What is amiss with the cells that were chosen.

use std::collections::BTreeMap;

use super::fill::EdgePiece;
use super::site::Site;
use crate::kernel::blend::job::{Attempt, Failure, Reason};
use crate::kernel::brep::{Brep, EdgeId};
use crate::kernel::geom::tolerance::NUDGE;

/// Where faces meet at less than this, about 25 degrees, a blend moves their edge by under 3% of
/// its size. Such a place is worth no refusal.
const NOTABLE_ANGLE: f64 = 0.44;

/// A place where an edge is left sharp, or where the back of a tool shows.
pub(super) struct Flaw {
    pub failure: Failure,
    pub is_fatal: bool,
    /// Whether nearly all of an edge is left.
    pub is_whole: bool,
}

/// The picked edges that are left sharp somewhere. That is fatal if it is most of an edge that the
/// blend would have changed, or if nothing was blended at all.
pub(super) fn sharp_remnants(site: &Site, pieces: &[EdgePiece]) -> Vec<Flaw> {
    let sharpness = |piece: &EdgePiece| {
        let [a, b] = site
            .faces_of(piece.edge)
            .map(|face| site.probe(face, piece.ends[0]).normal);
        if a.distance(b) > NOTABLE_ANGLE {
            piece.ends[0].distance(piece.ends[1])
        } else {
            0.0
        }
    };
    let mut lengths = BTreeMap::<EdgeId, [f64; 2]>::new();
    for piece in pieces {
        lengths.entry(piece.edge).or_default()[usize::from(piece.is_bare)] += sharpness(piece);
    }
    let place_on = |edge: EdgeId| {
        let bare = pieces
            .iter()
            .filter(|piece| piece.is_bare && piece.edge == edge);
        let longest = bare.max_by(|a, b| sharpness(a).total_cmp(&sharpness(b)));
        longest.map(|piece| piece.ends[0].midpoint(piece.ends[1]))
    };
    let length: f64 = pieces
        .iter()
        .map(|own| own.ends[0].distance(own.ends[1]))
        .sum();
    let is_untouched = length > 2.0 * site.margin && pieces.iter().all(|piece| piece.is_bare);
    // A blend keeps its shape over a round that is tighter than itself, and is trimmed there.
    let is_tight = |edge: EdgeId| site.faces_of(edge).iter().any(|&face| site.is_tight(face));
    let is_run_over = |edge: EdgeId| {
        let chain = site.chain_of(edge).map(|chain| &site.chains[chain]);
        is_tight(edge) && chain.is_some_and(|own| !own.links.iter().all(|link| is_tight(link.edge)))
    };
    let flaw = |(&edge, &[covered, bare]): (&EdgeId, &[f64; 2])| {
        let is_most = bare > covered && bare > 0.5 * site.size;
        let is_fatal = is_untouched || (is_most && !is_run_over(edge));
        (is_fatal || (bare > site.margin && !site.job.profile.has_zero())).then_some(Flaw {
            failure: Reason::NoFit.at(place_on(edge)?),
            is_fatal,
            is_whole: is_fatal && covered <= 0.25 * bare,
        })
    };
    lengths.iter().filter_map(flaw).collect()
}

/// Blends that cut through a thin place can leave a piece of it loose, or seal a void. One that is
/// smaller than the blend is swallowed. To part a larger piece from its body is a failure.
pub(super) fn without_loose_pieces(site: &Site, result: Brep) -> Attempt<Brep> {
    let (before, after) = (site.brep.shells(), result.shells());
    if after.1 <= before.1 {
        return Ok(result);
    }
    let (old, volumes) = (
        site.brep.shell_volumes(&before),
        result.shell_volumes(&after),
    );
    let is_speck = |shell: u32| {
        let volume = volumes[shell as usize];
        let is_old = |old: &f64| (old - volume).abs() <= NUDGE * volume.abs();
        volume.abs() < site.size.powi(3) && !old.iter().any(is_old)
    };
    let shell_of = &after.0;
    let kept =
        (0..after.1 as u32).filter(|&shell| !is_speck(shell) && volumes[shell as usize] > 0.0);
    let smallest = (0..shell_of.len())
        .min_by(|&a, &b| volumes[shell_of[a] as usize].total_cmp(&volumes[shell_of[b] as usize]));
    let failure = Reason::BreaksThrough.at(result.mesh().corners(smallest.unwrap_or(0))[0]);
    if kept.count() > old.iter().filter(|&&volume| volume > 0.0).count() {
        return Err(failure);
    }
    let mut mesh = result.mesh().clone();
    (mesh.triangles, mesh.face_of) = (0..shell_of.len())
        .filter(|&triangle| !is_speck(shell_of[triangle]))
        .map(|triangle| (mesh.triangles[triangle], mesh.face_of[triangle]))
        .unzip();
    Brep::new(mesh, result.tolerance()).map_err(|_| failure)
}
