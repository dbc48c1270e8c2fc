//! The general way to a blend: the mesh settles its topology, as it does for booleans.
//!
//! 1. `network`, `march`, `corner`: a ball is rolled on the exact surfaces, on whatever it touches.
//!    Chamfers and varying fillets follow their edges instead (`guided`, `flat_cap`).
//! 2. `tool`: each ribbon and corner is closed round its pocket, and runs on past its edge.
//! 3. `sheets`: the faces that it may end on are laid across it.
//! 4. `fill`: all these part space into cells, and a minimum cut chooses those to fill.
//!    Where that leaves a `flaw`, steps 1 to 4 are taken again: there the ball is followed
//!    wherever it fits, and where it does not the fillet is made `narrow`.
//! 5. `extract`, `polish`: their boundary names the faces and edges, which are then made exact.

mod ball;
mod contour;
mod corner;
mod extract;
mod fill;
mod flat_cap;
mod flaw;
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

use std::sync::Arc;

use fill::Filling;
use flaw::Flaw;
use narrow::Narrowed;
pub(super) use narrow::{most_room, placeless};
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
use crate::kernel::geom::Error;

/// All the chains bend one way. Most edges with no room for the ball go under the blends beside
/// them, so a blend is mended only once it is seen to fail.
pub(super) fn blended(
    job: &Job,
    chains: &[Chain],
    waiting: &[EdgeId],
    tag: Option<&Arc<str>>,
) -> Attempt<Blended> {
    let mut site = Site::new(job, chains, waiting);
    let mut rough = rough_blend(&site, waiting, &Narrowed::new(), tag)?;
    if let Some(failure) = rough.failure() {
        if !matches!(job.profile, Profile::Round(_)) {
            return Err(failure);
        }
        let narrowed = narrow::chains_near(&site, &rough.flaws);
        site.troubles = rough.flaws.iter().map(|flaw| flaw.failure.place).collect();
        let mended = rough_blend(&site, waiting, &narrowed, tag).ok();
        rough = mended
            .filter(|own| own.failure().is_none())
            .ok_or(failure)?;
    }
    let brep = polish::finished(&site, &rough.mesh).map_err(|error| overlap(&site, error))?;
    Ok(Blended {
        brep: flaw::without_loose_pieces(&site, brep)?,
        remarks: rough.remarks,
        is_doubtful: rough.is_narrowed,
    })
}

/// The mesh of a blend, before its edges are made exact.
struct Rough {
    mesh: Mesh,
    remarks: Vec<Remark>,
    flaws: Vec<Flaw>,
    is_narrowed: bool,
}

impl Rough {
    fn failure(&self) -> Option<Failure> {
        let fatal = self.flaws.iter().find(|flaw| flaw.is_fatal);
        fatal.map(|flaw| flaw.failure)
    }
}

fn overlap(site: &Site, error: Error) -> Failure {
    let somewhere = site.chains[0].links[0].curve.middle();
    Reason::Overlap.at(error.place.unwrap_or(somewhere))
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
    let mut flaws = flaw::sharp_remnants(site, &pieces);
    let left_sharp = flaws.first().map(|own| own.failure.place);
    let mut remarks = Vec::from_iter(left_sharp.map(Remark::LeftSharp));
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
        is_narrowed: !narrowed.is_empty(),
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
    let full = chains.clone().filter(|own| !narrowed.contains_key(&own.0));
    let full: Vec<Chain> = full.map(|own| own.1.clone()).collect();
    let mut network = match full.len() {
        0 => Network::default(),
        _ if narrowed.is_empty() => Network::trace(site),
        // To the full ball, a narrowed edge is one that stays sharp.
        _ => {
            let mut without = Site::new(site.job, &full, waiting);
            without.troubles.clone_from(&site.troubles);
            Network::trace(&without)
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
