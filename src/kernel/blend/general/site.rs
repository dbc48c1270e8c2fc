//! The solid as a blend of one convexity sees it: its sharp edges by place and by what they mean
//! to the blend.

use glam::DVec3;

use super::section::Section;
use super::support::Brink;
use crate::kernel::blend::Profile;
use crate::kernel::blend::chain::Chain;
use crate::kernel::blend::job::Job;
use crate::kernel::brep::{Bend, Brep, EdgeId, FaceId, IdVec};
use crate::kernel::geom::{Bounds, Bvh};

/// In mesh tolerances, how far a point found on facets or chords may be from where it should be.
const MARGIN: f64 = 3.0;
/// The most that this may be, as a share of the blend's size.
const WIDEST_MARGIN: f64 = 0.2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum EdgeRole {
    /// With the number of its chain.
    Picked(usize),
    /// It bends as the picked edges do, and stays sharp.
    Unpicked,
    /// It bends the other way, so a blend that runs over it loses its support.
    Cliff,
    Smooth,
}

/// A straight piece of a sharp edge.
pub(super) struct Chord {
    pub edge: EdgeId,
    pub ends: [DVec3; 2],
}

pub(super) struct Site<'a> {
    pub job: &'a Job<'a>,
    pub brep: &'a Brep,
    pub chains: &'a [Chain],
    /// 1 if the blend adds material, and -1 if it takes some away.
    pub side: f64,
    pub size: f64,
    pub margin: f64,
    pub roles: IdVec<EdgeId, EdgeRole>,
    /// In the order of their edges.
    pub brinks: Vec<Brink>,
    /// Where a first try has left flaws.
    pub troubles: Vec<DVec3>,
    chords: Vec<Chord>,
    index: Bvh,
}

impl<'a> Site<'a> {
    /// All the chains bend one way. The `waiting` edges are blended in a later turn.
    pub fn new(job: &'a Job, chains: &'a [Chain], waiting: &[EdgeId]) -> Self {
        let (brep, convex, size) = (job.brep, chains[0].convex, job.profile.size());
        let role_of = |edge: EdgeId| match brep.geometry(edge).bend {
            _ if !job.is_sharp(edge) => EdgeRole::Smooth,
            bend if (bend == Bend::Convex) == convex => EdgeRole::Unpicked,
            _ => EdgeRole::Cliff,
        };
        let mut roles: IdVec<EdgeId, _> = brep.edge_ids().map(role_of).collect();
        for (number, chain) in chains.iter().enumerate() {
            for link in chain.all_links() {
                roles[link.edge] = EdgeRole::Picked(number);
            }
        }
        let rolls = matches!(job.profile, Profile::Round(_));
        let is_brink =
            |edge: &EdgeId| rolls && roles[*edge] == EdgeRole::Cliff && waiting.contains(edge);
        let brinks = brep
            .edge_ids()
            .filter(is_brink)
            .map(|edge| Brink::new(brep, edge))
            .collect();
        let mut chords = Vec::new();
        for edge in brep
            .edge_ids()
            .filter(|&edge| roles[edge] != EdgeRole::Smooth)
        {
            let curve = &brep.geometry(edge).curve;
            chords.extend(curve.cuts(brep.tolerance()).windows(2).map(|pair| Chord {
                edge,
                ends: [curve.point(pair[0]), curve.point(pair[1])],
            }));
        }
        Self {
            job,
            brep,
            chains,
            side: if convex { -1.0 } else { 1.0 },
            size,
            margin: (MARGIN * brep.tolerance()).min(WIDEST_MARGIN * size),
            roles,
            brinks,
            troubles: Vec::new(),
            index: Bvh::new(chords.iter().map(|chord| Bounds::of(chord.ends))),
            chords,
        }
    }

    pub fn faces_of(&self, edge: EdgeId) -> [FaceId; 2] {
        self.brep.topology().edges[edge].faces
    }

    pub fn chain_of(&self, edge: EdgeId) -> Option<usize> {
        match self.roles[edge] {
            EdgeRole::Picked(chain) => Some(chain),
            _ => None,
        }
    }

    pub fn chords_in(&self, region: Bounds) -> impl Iterator<Item = &Chord> {
        let near = self.index.overlapping(&region);
        near.into_iter().map(|chord| &self.chords[chord])
    }

    /// The sharp edges that pass through the pocket of a section, each with the point.
    pub fn edges_through(&self, section: &Section) -> Vec<(EdgeId, DVec3)> {
        let near = self.chords_in(section.bounds().grown(self.margin));
        let crossing = |chord: &Chord| {
            let [from, to] = chord.ends.map(|end| section.ahead(end));
            let [start, end] = chord.ends;
            let point =
                (from * to <= 0.0 && from != to).then(|| start.lerp(end, from / (from - to)))?;
            section
                .spans(point, self.margin)
                .then_some((chord.edge, point))
        };
        near.filter_map(crossing).collect()
    }
}
