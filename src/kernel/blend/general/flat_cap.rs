//! Where three chamfers meet: the flat triangle through the points in which their borders cross.

use std::collections::BTreeMap;

use super::ribbon::{Ribbon, Strip};
use super::soup::Soup;
use crate::kernel::brep::{FaceId, VertexId};
use crate::kernel::geom::solve::settle;
use crate::kernel::geom::triangle::doubled_area;

/// In sizes, the farthest from a corner that borders cross and still get a cap.
const MAX_REACH: f64 = 12.0;

/// `ribbons` holds those of each chain.
pub(super) fn add_all(soup: &mut Soup, ribbons: &[Vec<Ribbon>]) {
    let site = soup.site;
    let mut arms = BTreeMap::<VertexId, Vec<&Strip>>::new();
    for (chain, ribbons) in site.chains.iter().zip(ribbons) {
        let strips = ribbons.iter().flat_map(|ribbon| &ribbon.strips);
        let mut own = strips.filter(|strip| strip.stops.iter().any(|stop| stop.is_core));
        let first = own.next();
        for (vertex, strip) in chain
            .ends()
            .into_iter()
            .flatten()
            .zip([first, own.next_back().or(first)])
        {
            arms.entry(vertex).or_default().extend(strip);
        }
    }
    for (vertex, strips) in arms {
        let (&[a, b, c], 3) = (&strips[..], site.job.sharp_spokes(vertex)) else {
            continue;
        };
        let place = site.brep.place(vertex);
        let crossing = |pair: [&Strip; 2]| {
            let [own, other] = pair.map(|strip| strip.last().section.faces);
            let face: FaceId = own.into_iter().find(|face| other.contains(face))?;
            let surfaces = [site.brep.surface(face), &pair[0].surface, &pair[1].surface];
            let point = settle(place, |p| surfaces.map(|surface| surface.probe(p)))?;
            (point.distance(place) < MAX_REACH * site.size).then_some((face, point))
        };
        if let [Some(p), Some(q), Some(r)] = [[a, b], [b, c], [c, a]].map(crossing)
            && doubled_area([p.1, q.1, r.1]).length() > site.margin * site.size
        {
            soup.add_flat_cap([p.1, q.1, r.1], place, &[p.0, q.0, r.0]);
        }
    }
}
