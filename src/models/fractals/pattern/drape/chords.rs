//! The straight pieces that divide a pattern's plane: its own outline, and the edges of the faces.

use glam::DVec2;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::faces::SmoothFaces;
use super::net::{Domain, Net};
use crate::kernel::brep::EdgeId;
use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::curve::numeric::subdivide;
use crate::kernel::geom::triangle::nearest_on_segment;
use crate::kernel::geom::{Bounds, Bvh};
use crate::kernel::sketch::Sketch;

/// Two places of an edge that are more cells apart than this lie on different laps of the net.
const LAP: f64 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Edge(EdgeId),
    /// The number of a segment of the pattern.
    Outline(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Chord {
    pub ends: [DVec2; 2],
    pub source: Source,
    /// Of its ends on a segment of the pattern.
    pub parameters: [f64; 2],
}

/// Chords by place.
pub(super) struct Chords {
    pub all: Vec<Chord>,
    index: Bvh,
}

impl Chords {
    pub fn new(all: Vec<Chord>) -> Self {
        Self {
            index: Bvh::new(all.iter().map(Chord::bounds)),
            all,
        }
    }

    /// The nearest of those within `reach` of a place.
    pub fn near(&self, place: DVec2, reach: f64) -> Option<&Chord> {
        let around = Bounds::of([place.extend(0.0)]).grown(reach);
        let mut best = (None, reach);
        let compare = |item: usize| {
            let distance = distance_to(self.all[item].ends, place);
            if distance <= best.1 {
                best = (Some(&self.all[item]), distance);
            }
        };
        self.index
            .search(|bounds| bounds.overlaps(&around), compare);
        best.0
    }

    fn crossings(&self) -> Vec<DVec2> {
        let mut crossings = Vec::new();
        for (number, chord) in self.all.iter().enumerate() {
            let [from, to] = chord.ends;
            let mut others = self.index.overlapping(&chord.bounds());
            others.retain(|&other| other < number);
            for [a, b] in others.into_iter().map(|other| self.all[other].ends) {
                let [before, after] = [from, to].map(|end| (b - a).perp_dot(end - a));
                let [left, right] = [a, b].map(|end| (to - from).perp_dot(end - from));
                if before * after < 0.0 && left * right < 0.0 {
                    crossings.push(from.lerp(to, before / (before - after)));
                }
            }
        }
        crossings
    }
}

fn distance_to([from, to]: [DVec2; 2], place: DVec2) -> f64 {
    let [from, to, p] = [from, to, place].map(|flat| flat.extend(0.0));
    nearest_on_segment(from, to, p).distance(p)
}

/// The pattern's outline, in pieces no longer than `spacing` asks at their middles.
pub(super) fn of_outline(
    region: &Sketch,
    net: &Net,
    tolerance: f64,
    spacing: impl Fn(DVec2) -> f64,
) -> Vec<Chord> {
    let mut cuts = region.first_cuts(tolerance / 2.0);
    for (cuts, segment) in cuts.iter_mut().flatten().zip(region.segments()) {
        let ends = |from: f64, to: f64| [from, to].map(|t| segment.point(t));
        *cuts = subdivide(cuts, |from, to| {
            let [from, to] = ends(from, to);
            net.cells_apart(from, to).ceil() as usize
        });
        *cuts = subdivide(cuts, |from, to| {
            let [from, to] = ends(from, to);
            (from.distance(to) / spacing(from.midpoint(to))).ceil() as usize
        });
    }
    let cuts = region.untangled(cuts).into_iter().flatten();
    let mut chords = Vec::new();
    for (number, (cuts, segment)) in cuts.zip(region.segments()).enumerate() {
        chords.extend(cuts.windows(2).map(|pair| Chord {
            ends: [segment.point(pair[0]), segment.point(pair[1])],
            source: Source::Outline(number),
            parameters: [pair[0], pair[1]],
        }));
    }
    chords
}

/// The faces' edges, wherever the net lies on them.
pub(super) fn of_edges(faces: &SmoothFaces, net: &Net) -> Vec<Chord> {
    let longest = net.step.min_element() / 2.0;
    let mut chords = Vec::new();
    for edge in faces.edges() {
        let curve = &faces.brep.geometry(edge).curve;
        let cuts = subdivide(&curve.cuts(faces.brep.tolerance() / 2.0), |from, to| {
            (curve.point(from).distance(curve.point(to)) / longest).ceil() as usize
        });
        let mut earlier = SmallVec::<[DVec2; 2]>::new();
        for along in cuts {
            let places = net.places_of(curve.point(along));
            for &from in &earlier {
                let on_this_lap = places.iter().find(|&&to| net.cells_apart(from, to) < LAP);
                chords.extend(on_this_lap.map(|&to| Chord {
                    ends: [from, to],
                    source: Source::Edge(edge),
                    parameters: [0.0; 2],
                }));
            }
            earlier = places;
        }
    }
    chords
}

impl Chord {
    fn bounds(&self) -> Bounds {
        Bounds::of(self.ends.map(|end| end.extend(0.0)))
    }

    /// Its part within the domain, unless that lies along a side. Ends that are within `slack` of
    /// a side are put exactly on it.
    pub fn clipped(mut self, Domain { lo, hi, .. }: Domain, slack: f64) -> Option<Self> {
        for (axis, limit, inward) in [
            (0, lo.x, 1.0),
            (0, hi.x, -1.0),
            (1, lo.y, 1.0),
            (1, hi.y, -1.0),
        ] {
            let depths = self.ends.map(|end| (end[axis] - limit) * inward);
            if depths[0].max(depths[1]) <= slack {
                return None;
            }
            for end in (0..2).filter(|&end| depths[end] <= slack) {
                let share = (depths[end] / (depths[end] - depths[1 - end])).max(0.0);
                self.ends[end] = self.ends[end].lerp(self.ends[1 - end], share);
                self.ends[end][axis] = limit;
                self.parameters[end] += (self.parameters[1 - end] - self.parameters[end]) * share;
            }
        }
        Some(self)
    }
}

/// Welds the chords' ends and crossings, and leads each chord through all those that it passes
/// within `slack`, so that lines which were meant to coincide do. Of equal pieces the first is
/// kept, and each comes with the numbers of its ends.
pub(super) fn snapped(
    chords: &[Chord],
    places: &mut Welder,
    slack: f64,
) -> Vec<(Chord, [usize; 2])> {
    let mut number = |end: DVec2| places.number(end.extend(0.0));
    let ends: Vec<[usize; 2]> = chords
        .iter()
        .map(|chord| chord.ends.map(&mut number))
        .collect();
    for crossing in Chords::new(chords.to_vec()).crossings() {
        number(crossing);
    }
    let index = Bvh::new(places.points.iter().map(|&point| Bounds::of([point])));
    let place = |number: usize| places.points[number].truncate();
    let (mut pieces, mut seen) = (Vec::new(), FxHashSet::default());
    for (chord, ends) in chords.iter().zip(ends) {
        let line @ [from, to] = ends.map(place);
        let along = |number: usize| (place(number) - from).dot(to - from);
        let mut passed = index.overlapping(&Bounds::of(line.map(|p| p.extend(0.0))).grown(slack));
        passed.retain(|&number| {
            (0.0..=along(ends[1])).contains(&along(number))
                && distance_to(line, place(number)) <= slack
        });
        passed.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        for pair in passed.windows(2) {
            let [a, b] = [pair[0], pair[1]];
            if seen.insert([a.min(b), a.max(b)]) {
                let ends = [a, b].map(place);
                pieces.push((Chord { ends, ..*chord }, [a, b]));
            }
        }
    }
    pieces
}
