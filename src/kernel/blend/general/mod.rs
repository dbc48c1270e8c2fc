//! The general way to a blend: the mesh settles its topology, as it does for booleans.
//!
//! 1. `network`, `march`, `corner`: a ball is rolled on the exact surfaces, on whatever it touches.
//!    Chamfers and varying fillets follow their edges instead (`guided`, `flat_cap`).
//! 2. `tool`: each ribbon and corner is closed round its pocket, and runs on past its edge.
//! 3. `sheets`: the faces that it may end on are laid across it.
//! 4. `fill`: all these part space into cells, and a minimum cut chooses those to fill.
//! 5. `extract`, `polish`: their boundary names the faces and edges, which are then made exact.

mod ball;
mod contour;
mod corner;
mod extract;
mod fill;
mod flat_cap;
mod guided;
mod march;
mod narrow;
mod network;
mod polish;
mod ribbon;
mod section;
mod sheets;
mod site;
mod soup;
mod support;
mod tool;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fill::{EdgePiece, Filling};
use network::Network;
use site::Site;
use soup::{Role, Soup};

use super::Profile;
use super::chain::Chain;
use super::job::{Attempt, Failure, Job, Reason};
use super::remark::{Blended, Remark};
use super::station::pivot_of;
use crate::kernel::boolean::Arrangement;
use crate::kernel::brep::{EdgeId, Mesh};
use crate::kernel::geom::{Bounds, EdgeCurve, Error};

/// Where faces meet at less than this, about 25 degrees, a blend moves their edge by under 3% of
/// its size. Such a place is worth no refusal.
const NOTABLE_ANGLE: f64 = 0.44;

/// In sizes, how far from a place of trouble the chains are narrowed that may have caused it.
const NARROWING_REACH: f64 = 3.0;

/// For some chains, by their numbers, the radii that they have in place of the blend's own.
type Narrowed = BTreeMap<usize, Vec<f64>>;

/// All the chains bend one way. Most edges with no room for the ball go under the blends beside
/// them, so a chain is narrowed only once it is seen to be left sharp, or to find no end.
pub(super) fn blended(
    job: &Job,
    chains: &[Chain],
    waiting: &[EdgeId],
    tag: Option<&Arc<str>>,
) -> Attempt<Blended> {
    let site = Site::new(job, chains, waiting);
    let full = rough_blend(&site, waiting, &Narrowed::new(), tag)?;
    let narrowed = to_narrow(&site, &full.flaws)?;
    let rough = match narrowed.is_empty() {
        true => full,
        false => match rough_blend(&site, waiting, &narrowed, tag) {
            Ok(narrow) if narrow.failure().is_none() => narrow,
            _ => full,
        },
    };
    if let Some(failure) = rough.failure() {
        return Err(failure);
    }
    let brep = polish::finished(&site, &rough.mesh).map_err(|error| overlap(&site, error))?;
    Ok(Blended::new(brep, rough.remarks))
}

/// The chains that have no room for the ball near some flaw. It fails if a flaw is a whole picked
/// edge on which the ball has no place.
fn to_narrow(site: &Site, flaws: &[Flaw]) -> Attempt<Narrowed> {
    let mut narrowed = Narrowed::new();
    if !matches!(site.job.profile, Profile::Round(_)) {
        return Ok(narrowed);
    }
    let mut seen = BTreeSet::new();
    for flaw in flaws {
        let place = flaw.failure.place;
        if flaw.is_whole && site.job.is_placeless_at(place) {
            return Err(flaw.failure);
        }
        let near = site.chords_in(Bounds::of([place]).grown(NARROWING_REACH * site.size));
        for chain in near.filter_map(|chord| site.chain_of(chord.edge)) {
            if seen.insert(chain) {
                let radii = narrow::radii(site, &site.chains[chain]);
                narrowed.extend(radii.map(|radii| (chain, radii)));
            }
        }
    }
    Ok(narrowed)
}

/// The picked edges on which a ball has no place anywhere.
pub(super) fn placeless(job: &Job, chains: &[Chain]) -> Vec<EdgeCurve> {
    let mut found = Vec::new();
    for convex in [false, true] {
        let alike = chains.iter().filter(|chain| chain.convex == convex);
        let alike: Vec<Chain> = alike.cloned().collect();
        if alike.is_empty() || !matches!(job.profile, Profile::Round(_)) {
            continue;
        }
        let site = Site::new(job, &alike, &[]);
        for chain in &alike {
            if chain
                .links
                .iter()
                .all(|link| narrow::is_placeless(&site, link))
            {
                found.extend(chain.links.iter().map(|link| link.curve.clone()));
            }
        }
    }
    found
}

/// The mesh of a blend, before its edges are made exact.
struct Rough {
    mesh: Mesh,
    remarks: Vec<Remark>,
    flaws: Vec<Flaw>,
}

/// A place where an edge is left sharp, or where the back of a tool shows.
struct Flaw {
    failure: Failure,
    is_fatal: bool,
    /// Whether nearly all of an edge is left.
    is_whole: bool,
}

impl Rough {
    fn failure(&self) -> Option<Failure> {
        let fatal = self.flaws.iter().find(|flaw| flaw.is_fatal);
        fatal.map(|flaw| flaw.failure)
    }
}

fn overlap(site: &Site, error: Error) -> Failure {
    Reason::Overlap.at(error
        .place
        .unwrap_or(site.chains[0].links[0].curve.middle()))
}

fn rough_blend(
    site: &Site,
    waiting: &[EdgeId],
    narrowed: &Narrowed,
    tag: Option<&Arc<str>>,
) -> Attempt<Rough> {
    let mut soup = Soup::new(site, tag);
    let network = lay_network(&mut soup, waiting, narrowed);
    if let Some(corner) = network
        .corners
        .iter()
        .find(|corner| corner.is_in_a_tip(site))
    {
        return Err(Reason::Corner.at(corner.apex));
    }
    for ribbon in &network.ribbons {
        soup.add_ribbon(ribbon);
    }
    for corner in &network.corners {
        soup.add_corner(corner);
    }
    sheets::add_all(&mut soup, &network);

    let failure = |error: Error| overlap(site, error);
    let cells = Arrangement::new(&soup.mesh, site.job.context).map_err(failure)?;
    let filling = Filling::new(&soup, &cells);
    let (solid, pieces) = filling.choose();
    let (mut mesh, mut roles) = extract::boundary(&filling, &solid).map_err(failure)?;
    let is_body = |role: &Role| matches!(role, Role::Solid | Role::Ledge);
    if !roles.iter().any(is_body) {
        return Err(Reason::UsesUpBody.at(site.chains[0].links[0].curve.middle()));
    }
    let mut flaws = sharp_remnants(site, &pieces);
    let mut remarks = Vec::from_iter(
        flaws
            .first()
            .map(|own| Remark::LeftSharp(own.failure.place)),
    );
    let scar = extract::flatten_scars(&mut mesh, &mut roles, site.size);
    flaws.extend(scar.map(|place| Flaw {
        failure: Reason::NoEnd.at(place),
        is_fatal: true,
        is_whole: false,
    }));
    for (&chain, radii) in narrowed {
        remarks.push(narrow::remark(&site.chains[chain], radii));
    }
    remarks.extend(extract::crease(&soup, &mesh, &roles).map(Remark::Crease));
    let square_end = extract::square_end(&mesh, &roles).filter(|_| site.job.runs_on);
    remarks.extend(square_end.map(Remark::SquareEnd));
    Ok(Rough {
        mesh,
        remarks,
        flaws,
    })
}

fn lay_network(soup: &mut Soup, waiting: &[EdgeId], narrowed: &Narrowed) -> Network {
    let site = soup.site;
    let chains = site.chains.iter().enumerate();
    if !matches!(site.job.profile, Profile::Round(_)) {
        let ribbons =
            chains.map(|(number, chain)| guided::ribbons(site, number, &chain.links, None));
        let ribbons: Vec<_> = ribbons.collect();
        if !site.job.profile.is_round() {
            flat_cap::add_all(soup, &ribbons);
        }
        return Network {
            ribbons: ribbons.into_iter().flatten().collect(),
            ..Network::default()
        };
    }
    let mut network = match narrowed.is_empty() {
        true => Network::trace(site),
        false => {
            let full = chains.clone().filter(|own| !narrowed.contains_key(&own.0));
            let full: Vec<Chain> = full.map(|own| own.1.clone()).collect();
            match full.is_empty() {
                true => Network::default(),
                false => Network::trace(&Site::new(site.job, &full, waiting)),
            }
        }
    };
    for (&chain, radii) in narrowed {
        network
            .ribbons
            .extend(narrow::ribbons(site, chain, radii.clone()));
    }
    for (number, chain) in chains {
        for link in chain
            .links
            .iter()
            .filter(|link| network.bare.contains(&link.edge))
        {
            if let Some(center) = pivot_of(site.job, link, chain.convex) {
                let own = std::slice::from_ref(link);
                network
                    .ribbons
                    .extend(guided::ribbons(site, number, own, Some(center)));
            }
        }
    }
    network
}

/// The picked edges that are left sharp somewhere. That is fatal if it is most of an edge that the
/// blend would have changed, or if nothing was blended at all.
fn sharp_remnants(site: &Site, pieces: &[EdgePiece]) -> Vec<Flaw> {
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
    let is_untouched = pieces.iter().all(|piece| piece.is_bare);
    let is_run_over = |edge: EdgeId| {
        let mut skipped = site.chains.iter().flat_map(|chain| &chain.skipped);
        skipped.any(|(link, _)| link.edge == edge)
    };
    let flaw = |(&edge, &[covered, bare]): (&EdgeId, &[f64; 2])| {
        let is_most = bare > covered && bare > 0.5 * site.size;
        let is_fatal = is_untouched || (is_most && !is_run_over(edge));
        (is_fatal || bare > site.margin).then_some(Flaw {
            failure: Reason::NoFit.at(place_on(edge)?),
            is_fatal,
            is_whole: is_fatal && covered <= 0.25 * bare,
        })
    };
    lengths.iter().filter_map(flaw).collect()
}
