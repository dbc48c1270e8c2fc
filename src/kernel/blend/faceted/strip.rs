//! The sections along each span of a crease: as many as it takes to follow the blend.

use super::Task;
use super::crease::{Crease, Span};
use super::facets::{following, is_gentle};
use super::section::{Ring, Section, Standoff};
use crate::kernel::blend::Profile;
use crate::kernel::blend::job::{Attempt, Reason};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::tolerance::SPECK;

/// A span is first tried once for each size of the blend along it, but no more often than this.
const MAX_SAMPLES: f64 = 1000.0;
/// Where in its share of the span a section lies. The very middle often has a point of the mesh,
/// and rounding would decide on which side of that the section passes.
const OFF_CENTER: f64 = 0.5013;

/// The blend along one span.
pub(super) struct Strip<'a> {
    pub span: &'a Span,
    /// In order, and never none.
    pub sections: Vec<Section>,
}

/// Where a span lies in its chain, the part of a crease between two kinks.
#[derive(Clone, Copy)]
struct Course {
    /// At its start and its end, the share of the way from the chain's lower end.
    shares: [f64; 2],
    closed: bool,
}

/// Refuses a crease on which the blend fits nowhere.
pub(super) fn strips<'a>(task: &Task, crease: &'a Crease) -> Attempt<Vec<Strip<'a>>> {
    let mut strips = Vec::with_capacity(crease.spans.len());
    for (span, course) in crease.spans.iter().zip(courses(crease)) {
        let sections = sections_along(task, span, course);
        if sections.is_empty() || task.context.is_cancelled() {
            return Err(Reason::NoFit.at(span.from.midpoint(span.to)));
        }
        strips.push(Strip { span, sections });
    }
    if !strips
        .iter()
        .flat_map(|strip| &strip.sections)
        .any(|section| section.fits)
    {
        return Err(Reason::NoFit.at(strips[0].sections[0].frame.origin));
    }
    Ok(strips)
}

fn courses(crease: &Crease) -> Vec<Course> {
    let spans = &crease.spans;
    let count = spans.len();
    let follows = |i: usize| is_gentle(spans[(i + count - 1) % count].way(), spans[i].way());
    let kink = (0..count).find(|&i| !crease.closed || !follows(i));
    let order: Vec<usize> = (0..count)
        .map(|i| (i + kink.unwrap_or(0)) % count)
        .collect();
    let mut courses = vec![
        Course {
            shares: [0.0; 2],
            closed: kink.is_none()
        };
        count
    ];
    for chain in order.chunk_by(|_, &next| follows(next)) {
        let length: f64 = chain.iter().map(|&i| spans[i].length()).sum();
        let rise = (spans[chain[chain.len() - 1]].to - spans[chain[0]].from) / length;
        let descends = [rise.z, rise.y, rise.x]
            .into_iter()
            .find(|step| step.abs() > SPECK);
        let descends = descends.is_some_and(|step| step < 0.0);
        let mut travelled = 0.0;
        for &i in chain {
            let shares = [travelled, travelled + spans[i].length() / length];
            courses[i].shares = if descends {
                shares.map(|share| 1.0 - share)
            } else {
                shares
            };
            travelled = shares[1];
        }
    }
    courses
}

fn sections_along(task: &Task, span: &Span, course: Course) -> Vec<Section> {
    let (facets, length) = (task.facets, span.length());
    let corners = [
        span.halves[0],
        following(span.halves[span.halves.len() - 1]),
    ];
    let round_corners = corners.into_iter().flat_map(|half| facets.fan(half));
    let end_faces: Vec<FaceId> = round_corners.map(|half| facets.face(half)).collect();
    let solve = |at: f64| {
        let share = course.shares[0] + (course.shares[1] - course.shares[0]) * at / length;
        let size = task
            .profile
            .size_at(share, course.closed)
            .max(task.precision);
        Section::solve(task, span, at, size, &end_faces)
    };
    // The ends are left out where they can be, since the next facets crowd in there.
    let count = (length / task.profile.size()).ceil().min(MAX_SAMPLES) as usize;
    let mut shares: Vec<f64> = (0..count)
        .map(|i| (i as f64 + OFF_CENTER) / count as f64)
        .collect();
    if matches!(task.profile, Profile::Varying(_)) {
        let inset = SPECK.min(shares[0] / 2.0);
        shares = [&[inset], &shares[..], &[1.0 - inset]].concat();
    }
    let mut ahead: Vec<Section> = shares
        .iter()
        .rev()
        .filter_map(|share| solve(share * length))
        .collect();
    let mut done: Vec<Section> = ahead.pop().into_iter().collect();
    while let Some(next) = ahead.pop() {
        match between(&done[done.len() - 1], &next, task.precision, solve) {
            Some(middle) => ahead.extend([next, middle]),
            None => done.push(next),
        }
    }
    done
}

/// The section half way between two others, if it is not what they lead one to expect.
fn between(
    before: &Section,
    after: &Section,
    precision: f64,
    solve: impl Fn(f64) -> Option<Section>,
) -> Option<Section> {
    let (first, last) = (before.landmarks(), after.landmarks());
    let differs = (0..3).any(|i| first[i].distance(last[i]) > precision / 2.0);
    if !differs || after.at - before.at <= precision {
        return None;
    }
    let middle = solve(before.at.midpoint(after.at))?;
    let found = middle.landmarks();
    (0..3)
        .any(|i| found[i].distance(first[i].midpoint(last[i])) > precision / 2.0)
        .then_some(middle)
}

impl Strip<'_> {
    /// The tool's outlines. They all stand as far off the flanks, so that a plain span is a prism.
    pub fn rings(&self, task: &Task, chords: usize) -> Vec<Ring> {
        let standoffs = [0, 1].map(|side| {
            let mut all = Standoff {
                bulge: 0.0,
                margin: f64::INFINITY,
            };
            for section in &self.sections {
                let own = section.standoff(task, side);
                all = Standoff {
                    bulge: all.bulge.max(own.bulge),
                    margin: all.margin.min(own.margin),
                };
            }
            all
        });
        self.sections
            .iter()
            .map(|section| section.ring(chords, standoffs, task.precision))
            .collect()
    }

    /// The faces on its left and on its right, half way along.
    pub fn faces(&self, task: &Task) -> [FaceId; 2] {
        let half = self.span.halves[self.span.halves.len() / 2];
        [half, task.facets.twin(half)].map(|side| task.facets.face(side))
    }
}
