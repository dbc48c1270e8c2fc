//! Turns outlines into polygons that cross neither themselves nor each other, even where the
//! outlines touch.

use glam::DVec2;

use super::crossing::crossings;
use super::locator::Locator;
use super::{Segment, Shape, Sketch};
use crate::kernel::geom::curve::numeric::between;
use crate::kernel::geom::tolerance::{COINCIDENT, NUDGE, SPECK};

/// For each segment of each loop, rising parameters from 0 to 1.
pub type Cuts = Vec<Vec<Vec<f64>>>;

impl Sketch {
    /// One polygon for each loop, within `tolerance` of it and with its corners on it. The first
    /// point is not repeated.
    pub fn polygons(&self, tolerance: f64) -> Vec<Vec<DVec2>> {
        let corners = |(segments, cuts): (&Vec<Segment>, Vec<Vec<f64>>)| {
            let chords = segments
                .iter()
                .zip(&cuts)
                .flat_map(|(s, cuts)| cuts[..cuts.len() - 1].iter().map(|&t| s.point(t)));
            chords.collect()
        };
        self.loops()
            .iter()
            .zip(self.untangled(self.first_cuts(tolerance)))
            .map(corners)
            .collect()
    }

    /// Where to cut the segments for chords that stay within `tolerance`; they may yet cross.
    pub fn first_cuts(&self, tolerance: f64) -> Cuts {
        self.loops()
            .iter()
            .map(|segments| {
                segments
                    .iter()
                    .map(|segment| segment.cuts(tolerance))
                    .collect()
            })
            .collect()
    }

    /// The cuts, and more wherever two chords cross.
    pub fn untangled(&self, mut cuts: Cuts) -> Cuts {
        if self.segments().all(|segment| segment.shape == Shape::Line) {
            return cuts;
        }
        for _ in 0..24 {
            let culprits = self.tangled_chords(&cuts);
            if culprits.is_empty() {
                break;
            }
            for (number, segment, t) in culprits {
                let cuts = &mut cuts[number][segment];
                let after = cuts.partition_point(|&cut| cut < t);
                if (cuts[after] - t).min(t - cuts[after - 1]) > COINCIDENT {
                    cuts.insert(after, t);
                }
            }
        }
        cuts
    }

    /// For each two chords that cross, a new cut in the one farther from its curve: its loop,
    /// segment and parameter.
    fn tangled_chords(&self, cuts: &Cuts) -> Vec<(usize, usize, f64)> {
        let (mut chords, mut sources) = (Vec::new(), Vec::new());
        for (number, segments) in self.loops().iter().enumerate() {
            for (i, segment) in segments.iter().enumerate() {
                for pair in cuts[number][i].windows(2) {
                    chords.push(Segment::line(
                        segment.point(pair[0]),
                        segment.point(pair[1]),
                    ));
                    sources.push((number, i, pair[0], pair[1]));
                }
            }
        }
        let (locator, slack) = (Locator::new(chords), NUDGE * self.slack());
        let tangled = |&(i, j): &(usize, usize)| {
            let (a, b) = (&locator.pieces[i], &locator.pieces[j]);
            let shared = |point: DVec2| {
                (point == a.from || point == a.to) && (point == b.from || point == b.to)
            };
            (shared(a.from) && shared(a.to))
                || crossings(a, b, slack)
                    .iter()
                    .any(|crossing| !shared(crossing.point))
        };
        let stretch =
            |i: usize| self.loops()[sources[i].0][sources[i].1].part(sources[i].2, sources[i].3);
        let sag = |i: usize| locator.pieces[i].distance(stretch(i).point(0.5));
        let new_cut = |(i, j): (usize, usize)| {
            let (worse, other) = if sag(i) >= sag(j) {
                (i, &locator.pieces[j])
            } else {
                (j, &locator.pieces[i])
            };
            // Chords that are cut side by side keep the order of their curves, however close those
            // run.
            let beside = [other.from, other.to].map(|end| stretch(worse).nearest(end));
            let share = beside
                .into_iter()
                .find(|share| (SPECK..1.0 - SPECK).contains(share))
                .unwrap_or(0.5);
            let (number, segment, from, to) = sources[worse];
            (number, segment, between(from, to, share))
        };
        locator
            .close_pairs(slack)
            .filter(tangled)
            .map(new_cut)
            .collect()
    }
}
