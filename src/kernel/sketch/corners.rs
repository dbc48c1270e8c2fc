//! The sharp corners of a sketch, and rounds and bevels on them.

use std::iter::successors;

use glam::{DVec2, DVec3};

use super::arrangement::Arrangement;
use super::crossing::{Crossing, crossings, self_crossings};
use super::{CircularArc, Segment, Shape, Sketch, signed_area};
use crate::kernel::geom::curve::numeric::{sign_changes, steps};
use crate::kernel::geom::curve::rounded_down;
use crate::kernel::geom::tolerance::{ACCURACY, NEGLIGIBLE, SMOOTH};
use crate::kernel::geom::{Error, Result, show_point};

/// A sharp corner of an outline.
#[derive(Debug, Clone, Copy)]
pub struct Corner {
    pub point: DVec2,
    /// The angle by which the outline turns: positive at a convex corner.
    pub turn: f64,
    /// The loop, and in it the segment that starts here.
    at: (usize, usize),
}

/// What replaces a corner.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CornerBlend {
    /// An arc of the given radius that is tangent to both sides.
    Round,
    /// A line between the points at the given distance from the corner.
    Bevel,
}

/// How many smoothly joined segments on one side of a corner a blend may run over.
const MAX_RUN: usize = 16;

/// A blend, and where it meets the run of segments before its corner and that after.
pub(super) struct Blended {
    pub segment: Segment,
    /// How many whole segments of each run it uses up.
    passed: [usize; 2],
    /// The parameters at which it leaves the one and joins the other.
    on: [f64; 2],
}

impl Blended {
    /// Cuts down the range that is `kept` of each side. `runs` has their numbers, from the corner.
    pub fn trim(&self, runs: &[Vec<usize>; 2], kept: &mut [[f64; 2]]) {
        for (k, &side) in runs[0][..=self.passed[0]].iter().enumerate() {
            let end = if k == self.passed[0] { self.on[0] } else { 0.0 };
            kept[side][1] = kept[side][1].min(end);
        }
        for (k, &side) in runs[1][..=self.passed[1]].iter().enumerate() {
            let start = if k == self.passed[1] { self.on[1] } else { 1.0 };
            kept[side][0] = kept[side][0].max(start);
        }
    }
}

/// The numbers of the sides before and after a corner, outward from it, as far as the next joints
/// at which they do not `go_on`. A corner or a joint goes by the side that starts there.
pub(super) fn runs_from(
    corner: usize,
    count: usize,
    go_on: impl Fn(usize) -> bool,
) -> [Vec<usize>; 2] {
    let previous = |side: usize| (side + count - 1) % count;
    let back = |&side: &usize| go_on(side).then(|| previous(side));
    let forth = |&side: &usize| Some((side + 1) % count).filter(|&next| go_on(next));
    [
        successors(Some(previous(corner)), back)
            .take(MAX_RUN)
            .collect(),
        successors(Some(corner), forth).take(MAX_RUN).collect(),
    ]
}

impl CornerBlend {
    /// The blend of a corner that uses up the fewest segments, if there is room for one. Each run
    /// goes outward from the corner.
    pub(super) fn between(self, runs: [&[&Segment]; 2], size: f64, slack: f64) -> Option<Blended> {
        let [before, after] = runs;
        if self == Self::Bevel {
            return bevel(before, after, size, slack);
        }
        let side = before[0].turn_to(after[0]).signum();
        let mut pairs =
            (0..before.len() + after.len()).flat_map(|sum| (0..=sum).map(move |i| [i, sum - i]));
        pairs.find_map(|passed| {
            let (first, second) = (before.get(passed[0])?, after.get(passed[1])?);
            let (segment, on) = round(first, second, size, side, slack)?;
            Some(Blended {
                segment,
                passed,
                on,
            })
        })
    }

    /// The error for a blend that does not fit, with the largest size that `works`.
    pub(super) fn no_room(self, size: f64, at: DVec3, works: impl Fn(f64) -> bool) -> Error {
        let (mut fits, mut fails) = (0.0, size);
        for _ in 0..30 {
            let trial = (fits + fails) / 2.0;
            if works(trial) {
                fits = trial;
            } else {
                fails = trial;
            }
        }
        let what = match self {
            Self::Round => "fillet",
            Self::Bevel => "chamfer",
        };
        let message = format!(
            "a {what} of {size} does not fit the corner at {}",
            show_point(at)
        );
        let error = Error::impossible(message).at(at);
        if fits > ACCURACY * size {
            error.hint(format!("the largest that fits is {}", rounded_down(fails)))
        } else {
            error.hint("leave this corner out with a `corners(...)` selector")
        }
    }
}

impl Sketch {
    /// The sharp corners, loop by loop.
    pub fn corners(&self) -> Vec<Corner> {
        let mut corners = Vec::new();
        for (number, segments) in self.loops().iter().enumerate() {
            for (i, segment) in segments.iter().enumerate() {
                let turn = segments[(i + segments.len() - 1) % segments.len()].turn_to(segment);
                if turn.abs() > SMOOTH {
                    corners.push(Corner {
                        point: segment.from,
                        turn,
                        at: (number, i),
                    });
                }
            }
        }
        corners
    }

    /// The sketch with some of its own `corners` rounded or bevelled. A blend may use up a side
    /// entirely, and runs on to the next where there is no corner between them.
    pub fn blend_corners(&self, corners: &[Corner], blend: CornerBlend, size: f64) -> Result<Self> {
        let loops = self.blended_loops(corners, blend, size).map_err(|at| {
            let fits = |trial: f64| self.blended_loops(corners, blend, trial).is_ok();
            blend.no_room(size, self.in_space(at), fits)
        })?;
        let arrangement = Arrangement::new(loops.iter().flatten(), []);
        Ok(self.with_loops(arrangement.outlines(|winding| winding.x > 0)?))
    }

    /// The loops with their blends, or the corner that has no room for one.
    fn blended_loops(
        &self,
        corners: &[Corner],
        blend: CornerBlend,
        size: f64,
    ) -> std::result::Result<Vec<Vec<Segment>>, DVec2> {
        let slack = self.slack();
        let mut kept: Vec<Vec<[f64; 2]>> = self
            .loops()
            .iter()
            .map(|segments| vec![[0.0, 1.0]; segments.len()])
            .collect();
        let mut loops = vec![Vec::new(); kept.len()];
        for corner in corners {
            let (number, after) = corner.at;
            let segments = &self.loops()[number];
            let count = segments.len();
            let is_smooth = |i: usize| {
                segments[(i + count - 1) % count]
                    .turn_to(&segments[i])
                    .abs()
                    <= SMOOTH
            };
            let runs = runs_from(after, count, is_smooth);
            let sides = runs
                .each_ref()
                .map(|run| Vec::from_iter(run.iter().map(|&i| &segments[i])));
            let made = blend.between([&sides[0], &sides[1]], size, slack);
            let made = made.ok_or(corner.point)?;
            made.trim(&runs, &mut kept[number]);
            loops[number].push(made.segment);
        }
        for (number, segments) in self.loops().iter().enumerate() {
            for (segment, &[from, to]) in segments.iter().zip(&kept[number]) {
                if from > to && segment.point(from).distance(segment.point(to)) > slack {
                    return Err(segment.to);
                }
                loops[number].push(segment.part(from, to));
            }
            // Bevels can use up every side of a loop with one or two corners, and leave no area.
            if let Some(corner) = corners.iter().find(|corner| corner.at.0 == number) {
                let area = signed_area(&loops[number]) * signed_area(segments).signum();
                if area <= NEGLIGIBLE * signed_area(segments).abs() {
                    return Err(corner.point);
                }
            }
        }
        Ok(loops)
    }
}

/// The round's centre lies where the two sides' parallels cross; `side` is 1 for a corner that
/// turns left, else -1.
fn round(
    before: &Segment,
    after: &Segment,
    radius: f64,
    side: f64,
    slack: f64,
) -> Option<(Segment, [f64; 2])> {
    let (first, second) = (
        before.offset(-side * radius).ok()?,
        after.offset(-side * radius).ok()?,
    );
    let forward = |parallel: &Segment, source: &Segment, t: f64| {
        parallel.length() > slack && parallel.tangent(t).dot(source.tangent(t)) > 0.0
    };
    // An outline of one curve is both sides of its corner, and its parallel crosses itself.
    let candidates = if std::ptr::eq(before, after) {
        self_crossings(&first, slack)
    } else {
        crossings(&first, &second, slack).into_vec()
    };
    let used_up = |crossing: &Crossing| (1.0 - crossing.on[0]) + crossing.on[1];
    let centre = candidates
        .into_iter()
        .filter(|crossing| {
            forward(&first, before, crossing.on[0]) && forward(&second, after, crossing.on[1])
        })
        .min_by(|a, b| used_up(a).total_cmp(&used_up(b)))?;
    let (center, [leaves, joins]) = (centre.point, centre.on);
    let (from, to) = (before.point(leaves), after.point(joins));
    let sweep =
        side * (side * (from - center).angle_to(to - center)).rem_euclid(std::f64::consts::TAU);
    let shape = Shape::Arc(CircularArc {
        center,
        radius,
        start: (from - center).to_angle(),
        sweep,
    });
    Some((Segment { from, to, shape }, centre.on))
}

fn bevel(before: &[&Segment], after: &[&Segment], distance: f64, slack: f64) -> Option<Blended> {
    let corner = after[0].from;
    // The first place along a run that is so far from the corner.
    let reach = |run: &[&Segment], is_backward: bool| {
        run.iter().enumerate().find_map(|(passed, side)| {
            let parameter = |t: f64| if is_backward { 1.0 - t } else { t };
            let beyond = |t: f64| side.point(parameter(t)).distance(corner) - distance;
            let found = sign_changes(beyond, &steps(32)).first().copied();
            let found = found.or((beyond(1.0).abs() <= slack).then_some(1.0))?;
            Some((passed, parameter(found)))
        })
    };
    let ((i, leaves), (k, joins)) = (reach(before, true)?, reach(after, false)?);
    Some(Blended {
        segment: Segment::line(before[i].point(leaves), after[k].point(joins)),
        passed: [i, k],
        on: [leaves, joins],
    })
}
