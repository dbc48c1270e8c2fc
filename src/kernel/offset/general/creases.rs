//! What becomes of each side of a triangle whose two neighbours part as they move.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::mitres;
use super::sectors::{Sectors, next};
use crate::kernel::brep::FaceId;
use crate::kernel::offset::Join;

/// A wall that ends on a face that stays is made this many tolerances too long, so that it surely
/// passes through that face's facets.
const OVERSHOOT: f64 = 3.0;
/// Faces whose normals are closer than this run into each other too flatly for a rim on one of
/// them.
const FLATTEST_RIM: f64 = 0.02;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    /// The faces pass through each other.
    Closed,
    /// Both go on until they meet.
    Mitred,
    /// One stays, and the other goes on until it has passed through it.
    Overshot,
    Round,
    /// One stays, and the other's wall ends square.
    Rim,
}

impl Gap {
    pub fn has_mitre(self) -> bool {
        matches!(self, Self::Mitred | Self::Overshot)
    }
}

/// A crease as it leaves a point.
#[derive(Clone, Copy)]
pub(super) struct Spoke {
    pub half: usize,
    pub left: usize,
    pub right: usize,
    pub gap: Gap,
}

pub(super) struct Creases<'a> {
    pub sectors: &'a Sectors<'a>,
    /// For each half-edge; its twin has the same.
    pub gaps: Vec<Option<Gap>>,
    /// Where two sectors of one point meet once they have moved.
    mitres: FxHashMap<[usize; 2], DVec3>,
    pub fans: Vec<mitres::Fan>,
}

type FacePairs = FxHashSet<[FaceId; 2]>;

fn unordered<T: Ord + Copy>([a, b]: [T; 2]) -> [T; 2] {
    [a.min(b), a.max(b)]
}

impl<'a> Creases<'a> {
    pub fn new(sectors: &'a Sectors<'a>) -> Self {
        let is_round = sectors.request.join == Join::Round;
        let halves = sectors.at_start.len();
        let mut creases = Self {
            sectors,
            gaps: vec![None; halves],
            mitres: FxHashMap::default(),
            fans: Vec::new(),
        };
        for half in (0..halves).filter(|&half| half < sectors.request.brep.twins()[half] as usize) {
            let (gap, twin) = (creases.gap(half, is_round), creases.twin(half));
            (creases.gaps[half], creases.gaps[twin]) = (gap, gap);
        }
        let mut parted = creases.solve_mitres();
        let unended = creases.mitres.clone();
        loop {
            creases.round_off(&mut parted);
            let (mut fans, mut failed) = (Vec::new(), Vec::new());
            for corner in creases.corners() {
                failed.extend(mitres::close_corner(&mut creases, &corner, &mut fans));
            }
            if failed.is_empty() {
                return Self { fans, ..creases };
            }
            parted.extend(
                failed
                    .iter()
                    .map(|spoke| unordered(creases.faces(spoke.half))),
            );
            creases.mitres.clone_from(&unended);
        }
    }

    pub fn twin(&self, half: usize) -> usize {
        self.sectors.request.brep.twins()[half] as usize
    }

    pub fn faces(&self, half: usize) -> [FaceId; 2] {
        [half, self.twin(half)].map(|half| self.sectors.face_of(half))
    }

    pub fn mitre(&self, [left, right]: [usize; 2]) -> DVec3 {
        let known = self.mitres.get(&unordered([left, right]));
        known.copied().unwrap_or(self.sectors.list[left].lifted)
    }

    pub fn set_mitre(&mut self, sectors: [usize; 2], place: DVec3) {
        self.mitres.insert(unordered(sectors), place);
    }

    /// How far a sector is taken to move, beside a gap of this kind.
    pub fn lift(&self, sector: usize, gap: Gap) -> f64 {
        let request = self.sectors.request;
        match gap {
            _ if self.sectors.moves(sector) => request.distance,
            Gap::Overshot => -(OVERSHOOT * request.brep.tolerance()).copysign(request.distance),
            _ => 0.0,
        }
    }

    /// The way of a half-edge. A boolean can leave short ones askew, so the exact edge tells.
    pub fn direction(&self, half: usize) -> DVec3 {
        let brep = self.sectors.request.brep;
        let (from, to) = brep.mesh().half_edge(half);
        let [from, to] = [from, to].map(|point| brep.mesh().points[point as usize]);
        let is_exact = self
            .faces(half)
            .iter()
            .all(|&face| brep.surface(face).is_exact());
        match self.sectors.edge_of(half).filter(|_| is_exact) {
            Some((edge, forward)) => {
                let curve = &brep.geometry(edge).curve;
                let tangent = curve.sample(curve.nearest(from.midpoint(to))).tangent;
                if forward { tangent } else { -tangent }
            }
            None => (to - from).normalize_or_zero(),
        }
    }

    fn gap(&self, half: usize, is_round: bool) -> Option<Gap> {
        let sectors = self.sectors;
        let (start, [far_right, far_left]) =
            (sectors.beside(half), sectors.beside(self.twin(half)));
        let ends = [start, [far_left, far_right]];
        let moving = start.map(|sector| sectors.moves(sector));
        if ends.iter().all(|[left, right]| left == right) || moving == [false; 2] {
            return None;
        }
        let normals = ends.map(|end| end.map(|sector| sectors.list[sector].normal));
        let sine: f64 = normals
            .iter()
            .map(|[l, r]| l.cross(*r).dot(self.direction(half)) / 2.0)
            .sum();
        let cosine: f64 = normals.iter().map(|[l, r]| l.dot(*r) / 2.0).sum();
        let opens = sine * sectors.request.distance > 0.0;
        Some(if moving == [true; 2] {
            let is_bare = |face: &FaceId| !sectors.request.brep.surface(*face).is_exact();
            let is_round =
                is_round || (sectors.facet_by_facet && self.faces(half).iter().any(is_bare));
            match (opens, is_round) {
                (false, _) => Gap::Closed,
                (true, true) => Gap::Round,
                (true, false) => Gap::Mitred,
            }
        } else {
            let overshoot = OVERSHOOT * sectors.request.brep.tolerance();
            let falls_short = cosine * sectors.request.distance.abs() + overshoot > 0.0;
            match (sine.abs() < FLATTEST_RIM, opens, falls_short) {
                (false, true, _) => Gap::Mitred,
                (false, false, true) => Gap::Overshot,
                _ => Gap::Rim,
            }
        })
    }

    /// Tells which faces fail to meet somewhere along their edge.
    fn solve_mitres(&mut self) -> FacePairs {
        let mut parted = FacePairs::default();
        for half in 0..self.gaps.len() {
            let Some(gap) = self.gaps[half].filter(|gap| gap.has_mitre()) else {
                continue;
            };
            let pair = self.sectors.beside(half);
            if pair[0] != pair[1] && !self.mitres.contains_key(&unordered(pair)) {
                match mitres::of_crease(self, pair, gap) {
                    Some(place) => self.set_mitre(pair, place),
                    None => drop(parted.insert(unordered(self.faces(half)))),
                }
            }
        }
        parted
    }

    /// Joins these faces round, all along their edges.
    fn round_off(&mut self, parted: &mut FacePairs) {
        self.spread(parted);
        for half in 0..self.gaps.len() {
            let faces = unordered(self.faces(half));
            if self.gaps[half].is_some_and(Gap::has_mitre) && parted.contains(&faces) {
                let both_move = faces.iter().all(|&face| self.sectors.request.moves[face]);
                self.gaps[half] = Some(if both_move { Gap::Round } else { Gap::Rim });
            }
        }
    }

    /// A mitre cannot turn into a round strip where one edge runs smoothly into the next.
    fn spread(&self, parted: &mut FacePairs) {
        let mut joints = Vec::new();
        for half in (0..self.gaps.len()).filter(|_| !parted.is_empty()) {
            if self.gaps[half] == Some(Gap::Mitred)
                && let [a, b] = self.spokes(half)[..]
            {
                joints.push([a, b].map(|spoke| unordered(self.faces(spoke.half))));
            }
        }
        while let Some(joint) = joints
            .iter()
            .find(|[a, b]| parted.contains(a) != parted.contains(b))
        {
            parted.extend(joint);
        }
    }

    /// The creases at the start of a half-edge, counter-clockwise from it.
    pub fn spokes(&self, first: usize) -> Vec<Spoke> {
        let (mut spokes, mut half) = (Vec::new(), first);
        loop {
            let [left, right] = self.sectors.beside(half);
            if left != right {
                let gap = self.gaps[half].unwrap_or(Gap::Closed);
                spokes.push(Spoke {
                    half,
                    left,
                    right,
                    gap,
                });
            }
            half = self.twin(next(next(half)));
            if half == first {
                return spokes;
            }
        }
    }

    /// The spokes of each point that has three or more.
    pub fn corners(&self) -> Vec<Vec<Spoke>> {
        let (mut seen, mut corners) = (vec![false; self.gaps.len()], Vec::new());
        for half in (0..self.gaps.len()).filter(|&half| self.gaps[half].is_some()) {
            if !seen[half] {
                let spokes = self.spokes(half);
                spokes.iter().for_each(|spoke| seen[spoke.half] = true);
                corners.extend((spokes.len() > 2).then_some(spokes));
            }
        }
        corners.sort_by_key(|spokes| spokes.iter().map(|spoke| spoke.half).min());
        corners.dedup_by_key(|spokes| spokes.iter().map(|spoke| spoke.half).min());
        corners
    }
}
