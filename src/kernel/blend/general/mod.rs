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
mod network;
mod polish;
mod ribbon;
mod section;
mod sheets;
mod site;
mod soup;
mod support;
mod tool;

use std::collections::BTreeMap;
use std::sync::Arc;

use fill::{EdgePiece, Filling};
use glam::DVec3;
use network::Network;
use site::Site;
use soup::{Role, Soup};

use super::Profile;
use super::chain::Chain;
use super::job::{Attempt, Job, Reason};
use super::remark::{Blended, Remark};
use super::station::pivot_of;
use crate::kernel::boolean::Arrangement;
use crate::kernel::brep::EdgeId;
use crate::kernel::geom::Error;

/// Where faces meet at less than this, about 25 degrees, a blend moves their edge by under 3% of
/// its size. Such a place is worth no refusal.
const NOTABLE_ANGLE: f64 = 0.44;

/// All the chains bend one way.
pub(super) fn blended(
    job: &Job,
    chains: &[Chain],
    waiting: &[EdgeId],
    tag: Option<&Arc<str>>,
) -> Attempt<Blended> {
    let site = Site::new(job, chains, waiting);
    let mut soup = Soup::new(&site, tag);
    let network = lay_network(&mut soup);
    if let Some(corner) = network
        .corners
        .iter()
        .find(|corner| corner.is_in_a_tip(&site))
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

    let somewhere = chains[0].links[0].curve.middle();
    let failure = |error: Error| Reason::Overlap.at(error.place.unwrap_or(somewhere));
    let cells = Arrangement::new(&soup.mesh, job.context).map_err(failure)?;
    let filling = Filling::new(&soup, &cells);
    let (solid, pieces) = filling.choose();
    let mut remarks = Vec::from_iter(sharp_remnant(&site, &pieces)?.map(Remark::LeftSharp));
    let (mut mesh, mut roles) = extract::boundary(&filling, &solid).map_err(failure)?;
    if !roles
        .iter()
        .any(|role| matches!(role, Role::Solid | Role::Ledge))
    {
        return Err(Reason::UsesUpBody.at(somewhere));
    }
    extract::flatten_scars(&mut mesh, &mut roles, site.size)?;
    remarks.extend(extract::crease(&soup, &mesh, &roles).map(Remark::Crease));
    let square_end = extract::square_end(&mesh, &roles).filter(|_| job.runs_on);
    remarks.extend(square_end.map(Remark::SquareEnd));

    let brep = polish::finished(&site, &mesh).map_err(failure)?;

    Ok(Blended::new(brep, remarks))
}

fn lay_network(soup: &mut Soup) -> Network {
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
    let mut network = Network::trace(site);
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

/// A place where a picked edge is left sharp. It is a failure if that is most of an edge that the
/// blend would have changed, or if nothing was blended at all.
fn sharp_remnant(site: &Site, pieces: &[EdgePiece]) -> Attempt<Option<DVec3>> {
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
    let mut remnant = None;
    for (&edge, &[covered, bare]) in &lengths {
        let Some(place) = place_on(edge) else {
            continue;
        };
        if is_untouched || (bare > covered && bare > 0.5 * site.size) {
            return Err(Reason::NoFit.at(place));
        }
        remnant = remnant.or((bare > site.margin).then_some(place));
    }
    Ok(remnant)
}
