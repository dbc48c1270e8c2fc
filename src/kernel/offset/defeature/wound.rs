//! The gap that one group of removed faces leaves, cut along creases into openings that close one
//! by one. A fillet's crease parts its two ends; a counterbore's joins its two rims.

use std::collections::BTreeMap;

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::closing::{Closing, closings};
use super::crease::Crease;
use super::ray::{Piece, Ray};
use super::rim::{Coedge, Remains, Rim, Step};
use crate::kernel::brep::FaceId;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::components;

/// A face with sharp borders is taken for a chamfer if its crease is within this many widths.
const CHAMFER_DEPTH: f64 = 6.0;
/// A single rim with more spokes than this is worth cutting at its chamfers.
const MANY_SPOKES: usize = 8;

/// Where a ray enters an opening.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Spoke(Coedge),
    /// A crease by its number, and which of its borders this is.
    Crease(usize, usize),
}

/// A part of a wound with a single ring of rays round it. One without rays lies on one face.
struct Opening {
    entries: Vec<Entry>,
    /// A rim that it runs along.
    rim: usize,
}

pub(super) struct Wound<'a> {
    remains: &'a Remains<'a>,
    rims: Vec<Rim>,
    /// Every crease that was ever taken, and whether it still is.
    creases: Vec<(Crease, bool)>,
    /// For each opening, the ways of closing that have not failed, the best first.
    ways: FxHashMap<Vec<Entry>, Vec<Closing>>,
    /// Rims that lie on one face, are no hole in it, and meet no other face.
    loose_rims: Vec<usize>,
}

impl<'a> Wound<'a> {
    pub fn all(remains: &'a Remains<'a>) -> Vec<Self> {
        let mut groups: BTreeMap<usize, Vec<Rim>> = BTreeMap::new();
        for rim in remains.rims() {
            let wound = remains.wound_of[remains.faces(rim.first())[1]];
            groups.entry(wound).or_default().push(rim);
        }
        let wound = |rims: Vec<Rim>| Self {
            remains,
            creases: blend_creases(remains, &rims),
            rims,
            ways: FxHashMap::default(),
            loose_rims: Vec::new(),
        };
        groups.into_values().map(wound).collect()
    }

    pub fn borders(&self) -> impl Iterator<Item = Coedge> {
        self.rims.iter().flat_map(Rim::borders)
    }

    pub fn distance(&self, place: DVec3) -> f64 {
        let curves = self.borders().map(|border| self.remains.curve(border));
        curves.fold(f64::INFINITY, |least, curve| {
            least.min(curve.distance(place))
        })
    }

    /// A place where a face would go on for ever, unless it closes on itself.
    pub fn open_end(&self) -> Option<DVec3> {
        let rim = &self.rims[*self.loose_rims.first()?];
        Some(self.remains.curve(rim.first()).middle())
    }

    /// The pieces of new edges in the present way of closing.
    pub fn pieces(&self) -> Vec<Piece> {
        let openings = self.openings();
        let ways = openings
            .iter()
            .filter_map(|o| self.ways.get(&o.entries)?.first());
        ways.flat_map(|way| &way.pieces)
            .map(|piece| (**piece).clone())
            .collect()
    }

    /// Takes and drops creases until every opening has a way to close, or tells where one has none.
    pub fn settle(&mut self, context: &BuildContext) -> Result<(), DVec3> {
        let mut first_place = None;
        while !context.is_cancelled() {
            let mut openings = self.openings().into_iter();
            let Some(stuck) = openings.find(|opening| !self.can_close(opening, context)) else {
                break;
            };
            if self.bridge_from(stuck.rim) {
                continue;
            }
            if stuck.entries.is_empty() {
                self.loose_rims.push(stuck.rim);
                continue;
            }
            let place = *first_place.get_or_insert(self.middle_of(&stuck));
            if !self.drop_crease(&stuck) {
                return Err(place);
            }
        }
        Ok(())
    }

    /// Gives up the present way of closing near `place`. False if there is no other.
    pub fn revise(&mut self, place: DVec3) -> bool {
        if (0..self.rims.len()).any(|rim| self.bridge_from(rim)) {
            return true;
        }
        let distance = |opening: &Opening| {
            let way = self
                .ways
                .get(&opening.entries)
                .and_then(|ways| ways.first());
            let ends = way
                .iter()
                .flat_map(|way| &way.pieces)
                .flat_map(|piece| piece.ends);
            // A crease's own point belongs to the openings on both sides of it.
            let corners = ends.filter(|end| end.joint.is_none()).map(|end| end.point);
            let places = corners.chain([self.middle_of(opening)]);
            places.fold(f64::INFINITY, |least, p| least.min(p.distance(place)))
        };
        let mut openings = self.openings();
        openings.retain(|opening| !opening.entries.is_empty());
        let nearest = openings
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let Some(nearest) = nearest else {
            return false;
        };
        match self.ways.get_mut(&nearest.entries) {
            Some(ways) if ways.len() > 1 => {
                ways.remove(0);
                true
            }
            _ => self.drop_crease(nearest),
        }
    }

    fn can_close(&mut self, opening: &Opening, context: &BuildContext) -> bool {
        if opening.entries.is_empty() {
            return self.closes_alone(opening.rim);
        }
        if !self.ways.contains_key(&opening.entries) {
            let rays = opening
                .entries
                .iter()
                .map(|&entry| self.ray(entry))
                .collect();
            let ways = closings(rays, self.remains, context);
            self.ways.insert(opening.entries.clone(), ways);
        }
        !self.ways[&opening.entries].is_empty()
    }

    /// A face grows over a hole, and from one end of a tube to the other.
    fn closes_alone(&self, rim: usize) -> bool {
        let face = |rim: usize| self.remains.faces(self.rims[rim].first())[0];
        let is_hole = |rim: usize| self.remains.is_hole(&self.rims[rim]);
        let is_far_end = |other: usize| other != rim && face(other) == face(rim) && !is_hole(other);
        self.loose_rims.contains(&rim) || is_hole(rim) || (0..self.rims.len()).any(is_far_end)
    }

    fn ray(&self, entry: Entry) -> Ray {
        match entry {
            Entry::Spoke(spoke) => Ray::of_spoke(self.remains, spoke),
            Entry::Crease(number, side) => self.creases[number].0.ray(self.remains, side),
        }
    }

    fn middle_of(&self, opening: &Opening) -> DVec3 {
        let origins = opening.entries.iter().map(|&entry| match entry {
            Entry::Spoke(spoke) => self.remains.curve(spoke).end(),
            Entry::Crease(number, _) => self.creases[number].0.point(),
        });
        origins.sum::<DVec3>() / opening.entries.len() as f64
    }

    fn taken_creases(&self) -> impl Iterator<Item = (usize, &Crease)> {
        let numbered = self.creases.iter().enumerate();
        numbered.filter_map(|(number, (crease, taken))| taken.then_some((number, crease)))
    }

    /// Takes the nearest crease between a rim and another that no creases lead to yet.
    fn bridge_from(&mut self, rim: usize) -> bool {
        let rim_of = |border: Coedge| {
            let holds = |rim: &Rim| rim.borders().any(|own| own == border);
            self.rims.iter().position(holds).unwrap_or(rim)
        };
        let links = self
            .taken_creases()
            .map(|(_, crease)| crease.borders.map(rim_of));
        let group = components(self.rims.len(), links);
        let others = (0..self.rims.len()).filter(|&other| group[other] != group[rim]);
        let mut found = Vec::new();
        for other in others.flat_map(|other| self.rims[other].borders()) {
            let own = self.rims[rim].borders();
            found.extend(own.filter_map(|own| Crease::between(self.remains, [own, other])));
        }
        let is_new = |crease: &Crease| {
            let mut known = self.creases.iter().map(|known| known.0.borders);
            !known.any(|borders| borders.iter().all(|b| crease.borders.contains(b)))
        };
        found.retain(|crease| crease.grows.contains(&true) && is_new(crease));
        let nearest = found.into_iter().min_by(|a, b| a.depth.total_cmp(&b.depth));
        self.creases.extend(nearest.map(|crease| (crease, true)));
        nearest.is_some()
    }

    /// Drops the least certain crease of an opening: one beside a sharp border, else the shortest.
    fn drop_crease(&mut self, opening: &Opening) -> bool {
        let numbers = opening.entries.iter().filter_map(|entry| match entry {
            Entry::Crease(number, _) => Some(*number),
            Entry::Spoke(_) => None,
        });
        let weakest = numbers.min_by(|&a, &b| {
            let [a, b] = [a, b].map(|number| &self.creases[number].0);
            let length = |crease: &Crease| self.remains.curve(crease.borders[0]).span();
            (a.is_under_fillet.cmp(&b.is_under_fillet)).then(length(a).total_cmp(&length(b)))
        });
        weakest
            .inspect(|&number| self.creases[number].1 = false)
            .is_some()
    }

    /// The way round an opening follows a rim, and crosses the wound at each crease.
    fn openings(&self) -> Vec<Opening> {
        let mut on_border: FxHashMap<Coedge, Vec<(f64, Entry)>> = FxHashMap::default();
        for (number, crease) in self.taken_creases() {
            for side in 0..2 {
                let entries = on_border.entry(crease.borders[side]).or_default();
                entries.push((crease.at[side], Entry::Crease(number, side)));
                entries.sort_by(|a, b| a.0.total_cmp(&b.0));
            }
        }
        let (mut openings, mut starts, mut next) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (number, rim) in self.rims.iter().enumerate() {
            let mut entries = Vec::new();
            for step in &rim.steps {
                match step {
                    Step::Spoke(spoke) => entries.push(Entry::Spoke(*spoke)),
                    Step::Border(border) => {
                        entries.extend(on_border.get(border).into_iter().flatten().map(|e| e.1))
                    }
                }
            }
            next.extend(
                entries
                    .iter()
                    .copied()
                    .zip(entries.iter().copied().cycle().skip(1)),
            );
            starts.extend(entries.iter().map(|&entry| (entry, number)));
            if entries.is_empty() {
                openings.push(Opening {
                    entries,
                    rim: number,
                });
            }
        }
        let mut seen = FxHashSet::default();
        for (mut entry, rim) in starts {
            let mut entries = Vec::new();
            while seen.insert(entry) {
                entries.push(entry);
                entry = match entry {
                    Entry::Spoke(_) => next[&entry],
                    Entry::Crease(number, side) => next[&Entry::Crease(number, 1 - side)],
                };
            }
            openings.extend((!entries.is_empty()).then_some(Opening { entries, rim }));
        }
        openings
    }
}

/// The crease under each removed face that is a fillet, or in a large wound a chamfer.
fn blend_creases(remains: &Remains, rims: &[Rim]) -> Vec<(Crease, bool)> {
    let mut borders_of: BTreeMap<FaceId, Vec<Coedge>> = BTreeMap::new();
    for border in rims.iter().flat_map(Rim::borders) {
        borders_of
            .entry(remains.faces(border)[1])
            .or_default()
            .push(border);
    }
    let spokes = rims[0].steps.len() - rims[0].borders().count();
    let is_large = rims.len() > 1 || spokes > MANY_SPOKES;
    let is_blend = |crease: &Crease| {
        let is_chamfer = is_large && crease.depth <= CHAMFER_DEPTH * crease.width;
        crease.grows == [true; 2] && (crease.is_under_fillet || is_chamfer)
    };
    let mut creases = Vec::new();
    for borders in borders_of.values() {
        let pairs = (0..borders.len()).flat_map(|i| (0..i).map(move |j| [borders[i], borders[j]]));
        let found = pairs.filter_map(|pair| Crease::between(remains, pair));
        let best = found.filter(is_blend).min_by(|a, b| {
            (b.is_under_fillet.cmp(&a.is_under_fillet)).then(a.depth.total_cmp(&b.depth))
        });
        creases.extend(best.map(|crease| (crease, true)));
    }
    creases
}
