//! The network of a ball's paths: ribbons along which it touches two faces, and corners at which
//! it touches more.
//!
//! Balls start from samples of the picked edges that no ball has covered yet, and each corner
//! starts a ball along its other arms. So a face or an edge that no ball touches is simply absent.
//! Starts are tried in the order of how well they fit:
//!
//! 1. a ball on the edge's own faces that is clear of the whole solid;
//! 2. a ball that swallows the edge, and rests on faces beyond it;
//! 3. any ball on the surfaces of the edge's faces, which keeps its shape and is trimmed.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::corner::Corner;
use super::march::{End, March};
use super::ribbon::{Ribbon, Stop, reverse};
use super::section::Section;
use super::site::Site;
use crate::kernel::brep::{EdgeId, FaceId};
use crate::kernel::geom::tolerance::APART;
use crate::kernel::geom::triangle::nearest_on_segment;
use crate::kernel::geom::{Bounds, Bvh, CurvePoint};

/// The fewest and the most samples of an edge. Between these they are half a radius apart.
const SAMPLES: [f64; 2] = [3.0, 40.0];
/// Among how many of the nearest faces a ball looks for two to rest on.
const NEAREST_FACES: usize = 8;
/// A step's chord strays from the spine by less than this share of its length.
const CHORD_SAG: f64 = 0.04;

#[derive(Default)]
pub(super) struct Network {
    pub ribbons: Vec<Ribbon>,
    pub corners: Vec<Corner>,
    /// The edges that have samples which no ball covers.
    pub bare: Vec<EdgeId>,
}

/// Where balls have been: for each pair of faces, steps and whether they were beside an edge.
#[derive(Default)]
struct Tracks(FxHashMap<[FaceId; 2], Vec<([DVec3; 2], bool)>>);

impl Tracks {
    fn key(ball: &Section) -> [FaceId; 2] {
        let [a, b] = ball.supports;
        [a.min(b), a.max(b)]
    }

    fn add(&mut self, stops: &[Stop]) {
        for pair in stops.windows(2) {
            let step = [pair[0].section.place(), pair[1].section.place()];
            let steps = self.0.entry(Self::key(&pair[1].section)).or_default();
            steps.push((step, pair[1].is_core));
        }
    }

    /// Whether a ball lies on a track. One that is `in_core` heeds only tracks that were too.
    fn holds(&self, ball: &Section, in_core: bool) -> bool {
        let p = ball.place();
        let passes = |&([a, b], is_core): &([DVec3; 2], bool)| {
            let is_beside = (p - a).dot(b - a) >= 0.0 && (p - b).dot(a - b) >= 0.0;
            (is_core || !in_core)
                && is_beside
                && nearest_on_segment(a, b, p).distance(p) <= CHORD_SAG * a.distance(b)
        };
        self.0
            .get(&Self::key(ball))
            .is_some_and(|steps| steps.iter().any(passes))
    }
}

struct Sample {
    edge: EdgeId,
    at: CurvePoint,
    is_covered: bool,
}

struct Tracer<'a> {
    site: &'a Site<'a>,
    network: Network,
    tracks: Tracks,
    samples: Vec<Sample>,
    index: Bvh,
    /// The corners' arms along which no ball has rolled yet.
    open_arms: Vec<(usize, usize)>,
}

impl Network {
    pub fn trace(site: &Site) -> Self {
        let samples = samples(site);
        let mut tracer = Tracer {
            site,
            network: Self::default(),
            tracks: Tracks::default(),
            index: Bvh::new(samples.iter().map(|sample| Bounds::of([sample.at.point]))),
            samples,
            open_arms: Vec::new(),
        };
        let own = |sample: &Sample| site.ball_from(site.faces_of(sample.edge), sample.at);
        tracer.start_from(true, |sample| own(sample).filter(|ball| site.fits(ball)));
        tracer.start_from(false, |sample| swallowing_ball(site, sample));
        tracer.start_from(true, own);
        let bare = tracer.samples.iter().filter(|sample| !sample.is_covered);
        tracer.network.bare = bare.map(|sample| sample.edge).collect();
        tracer.network.bare.dedup();
        tracer.network
    }
}

/// Each edge has its middle first, which is the least likely to lie under a corner.
fn samples(site: &Site) -> Vec<Sample> {
    let mut samples = Vec::new();
    for link in site.chains.iter().flat_map(|chain| chain.all_links()) {
        let curve = &site.brep.geometry(link.edge).curve;
        let count = (2.0 * curve.span() / site.size).clamp(SAMPLES[0], SAMPLES[1]) as usize;
        samples.extend(
            (0..count).map(|i| Sample {
                edge: link.edge,
                at: curve
                    .sample((((i + count / 2) % count) as f64 + 0.5) / count as f64 * curve.span()),
                is_covered: false,
            }),
        );
    }
    samples
}

/// A ball that rests on two faces, not both the edge's own, and has the sample in its pocket.
fn swallowing_ball(site: &Site, sample: &Sample) -> Option<Section> {
    let p = sample.at.point;
    let near = site.chords_in(Bounds::of([p]).grown(site.size));
    let mut faces = Vec::new();
    for chord in near {
        let gap = nearest_on_segment(chord.ends[0], chord.ends[1], p).distance(p);
        for face in site.faces_of(chord.edge) {
            faces.push((gap, face));
            faces.extend(
                site.smooth_borders(face)
                    .map(|border| (gap + site.size, border.1)),
            );
        }
    }
    faces.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut nearest = Vec::new();
    for (_, face) in faces {
        if nearest.len() < NEAREST_FACES && !nearest.contains(&face) && !site.is_tight(face) {
            nearest.push(face);
        }
    }
    let pairs = nearest
        .iter()
        .flat_map(|&a| nearest.iter().map(move |&b| [a, b]));
    let others = pairs.filter(|&[a, b]| a != b && [a, b] != site.faces_of(sample.edge));
    let mut balls = others.filter_map(|faces| site.ball_on(faces, sample.at));
    balls.find(|ball| {
        site.supports_under(ball.supports, ball.place()) == ball.supports
            && site.swallowed_by(ball).contains(&sample.edge)
    })
}

impl Tracer<'_> {
    /// `is_own` tells whether the balls rest on the faces of their samples.
    fn start_from(&mut self, is_own: bool, ball_at: impl Fn(&Sample) -> Option<Section>) {
        for number in 0..self.samples.len() {
            let sample = &self.samples[number];
            if sample.is_covered || self.site.job.context.is_cancelled() {
                continue;
            }
            let Some(ball) = ball_at(sample) else {
                continue;
            };
            let chain = self.site.chain_of(sample.edge).filter(|_| is_own);
            self.samples[number].is_covered = true;
            if !self.tracks.holds(&ball, true) {
                self.roll_both_ways(ball, Vec::from_iter(chain));
                self.roll_open_arms();
            }
        }
    }

    /// `behind` holds the track of the same ball in the other direction.
    fn roll(&self, start: Section, chains: Vec<usize>, behind: Option<&Tracks>) -> Run {
        let is_taken = |ball: &Section, in_core: bool| {
            self.tracks.holds(ball, in_core) || behind.is_some_and(|own| own.holds(ball, in_core))
        };
        let mut march = March::new(self.site, &is_taken, start, chains);
        let end = march.run(behind.is_none());
        Run {
            stops: march.stops,
            chains: march.chains,
            end,
        }
    }

    fn roll_both_ways(&mut self, ball: Section, chains: Vec<usize>) {
        let mut own = Tracks::default();
        let onward = self.roll(ball, chains, Some(&own));
        if matches!(onward.end, End::Closed) {
            return self.add(onward, None);
        }
        own.add(&onward.stops);
        let back = self.roll(ball.reversed(), onward.chains.clone(), Some(&own));
        let is_under_corner = |run: &Run| matches!(run.end, End::OutOf(_));
        if !is_under_corner(&onward) && !is_under_corner(&back) {
            return self.add(back, Some(onward));
        }
        for run in [onward, back] {
            if let End::OutOf(corner) = run.end {
                self.add_corner(corner, None);
            }
        }
    }

    fn roll_open_arms(&mut self) {
        while let Some((corner, arm)) = self.open_arms.pop() {
            let arm = &self.network.corners[corner].arms[arm];
            let just_ahead = self.site.rolled(&arm.section, self.site.margin);
            if just_ahead.is_none_or(|ball| !self.tracks.holds(&ball, true)) {
                self.add(self.roll(arm.section, arm.chains.clone(), None), None);
            }
        }
    }

    /// Makes a ribbon of a run, and of the `other` that started from the same ball.
    fn add(&mut self, run: Run, other: Option<Run>) {
        let mut stops = run.stops.clone();
        if let Some(other) = &other {
            stops.clone_from(&other.stops);
            reverse(&mut stops);
            stops.extend(&run.stops[1..]);
        }
        self.tracks.add(&stops);
        for pair in stops.windows(2).filter(|pair| pair[1].is_core) {
            self.cover_between([&pair[0].section, &pair[1].section], &run.chains);
        }
        let mut ribbon = Ribbon::of_ball(self.site, stops, matches!(run.end, End::Closed));
        for Run { stops, chains, end } in [Some(run), other].into_iter().flatten() {
            let arrival = stops.last().map(|stop| stop.section.supports);
            match end {
                End::Corner(corner) => self.add_corner(corner, arrival),
                End::Stuck => ribbon.run_out(self.site, &chains),
                End::OutOf(_) | End::Closed | End::Open => {}
            }
            ribbon.reverse();
        }
        self.network.ribbons.push(ribbon);
    }

    fn cover_between(&mut self, [from, to]: [&Section; 2], chains: &[usize]) {
        let site = self.site;
        let swallowed = [site.swallowed_by(from), site.swallowed_by(to)].concat();
        for number in self.index.overlapping(&from.bounds().union(to.bounds())) {
            let sample = &mut self.samples[number];
            let (p, is_own) = (sample.at.point, |chain| chains.contains(&chain));
            sample.is_covered |= (site.chain_of(sample.edge).is_some_and(is_own)
                || swallowed.contains(&sample.edge))
                && from.ahead(p) >= -site.margin
                && to.ahead(p) <= site.margin;
        }
    }

    /// `arrival` holds the faces of a ball that has rolled into it.
    fn add_corner(&mut self, corner: Corner, arrival: Option<[FaceId; 2]>) {
        let (site, corners) = (self.site, &mut self.network.corners);
        let is_same =
            |known: &Corner| known.center.distance(corner.center) <= APART * site.brep.slack();
        let number = corners.iter().position(is_same).unwrap_or(corners.len());
        if number == corners.len() {
            for sample in self.index.overlapping(&corner.bounds()) {
                let sample = &mut self.samples[sample];
                sample.is_covered |= corner.covers(site, sample.at.point);
            }
            let arms = (0..corner.arms.len()).filter(|&arm| !corner.arms[arm].is_made);
            self.open_arms.extend(arms.map(|arm| (number, arm)));
            corners.push(corner);
        }
        self.open_arms.retain(|&(own, arm)| {
            let [left, right] = corners[own].arms[arm].section.supports;
            own != number || arrival != Some([right, left])
        });
    }
}

/// What one march has found.
struct Run {
    stops: Vec<Stop>,
    chains: Vec<usize>,
    end: End,
}
