//! How the tool of each span starts and ends: mitred to the next, lapped over it, or on a face.

use glam::DVec3;

use super::Task;
use super::crease::douglas_peucker;
use super::facets::{Wall, is_gentle};
use super::section::Ring;
use super::strip::Strip;
use crate::kernel::blend::job::{Attempt, Reason};
use crate::kernel::geom::tolerance::SPECK;

/// The least cosine between a span and the normal of a plane that ends it. At less, the end would
/// be drawn out to more than seven times the blend's width.
const SQUAREST: f64 = 0.14;
/// How far tools that lap reach into each other, as a share of the precision. Any overlap will do
/// to leave no film between them.
const LAP: f64 = 0.2;

/// The tool of one span.
pub(super) struct Cell {
    /// From its start to its end.
    pub rings: Vec<Ring>,
    pub ends: [End; 2],
}

#[derive(Clone, Copy)]
pub(super) enum End {
    /// The next cell has the same ring.
    Shared,
    /// It is closed where the closing does not show.
    Hidden,
    /// It is closed in the plane of a face, which grows to meet the blend.
    Flush(Wall),
}

enum Joint {
    Mitre(Ring),
    /// A mitre would turn a short span inside out, so both go on through each other.
    Lap,
    /// Each ends on the face that it reaches.
    Free,
}

/// One end of a strip, looking out of it.
struct Tip<'a> {
    ring: &'a Ring,
    point: DVec3,
    way: DVec3,
    /// The half-edge that leads back along the strip.
    back: usize,
}

impl Tip<'_> {
    /// How far a point must go along the span to lie on a plane through the tip.
    fn run_to(&self, normal: DVec3, p: DVec3) -> f64 {
        (self.point - p).dot(normal) / self.way.dot(normal).max(SQUAREST)
    }

    fn cut_by(&self, normal: DVec3) -> Ring {
        self.ring.moved(|p| p + self.way * self.run_to(normal, p))
    }

    /// The ring `extra` past that plane, and nowhere short of the tip.
    fn past(&self, normal: DVec3, extra: f64) -> Ring {
        let run = |p: DVec3| self.run_to(normal, p).max(self.run_to(self.way, p));
        self.ring.moved(|p| p + self.way * (run(p) + extra))
    }

    /// The normal of the plane that halves the angle to the tip that meets this one.
    fn bisector(&self, other: &Tip) -> DVec3 {
        (self.way - other.way).normalize_or(self.way)
    }
}

pub(super) fn cells(
    task: &Task,
    strips: &[Strip],
    closed: bool,
    chords: usize,
) -> Attempt<Vec<Cell>> {
    let count = strips.len();
    let rings: Vec<Vec<Ring>> = strips
        .iter()
        .map(|strip| strip.rings(task, chords))
        .collect();
    let tips: Vec<[Tip; 2]> = strips
        .iter()
        .zip(&rings)
        .map(|(strip, rings)| tips_of(task, strip, rings))
        .collect();
    // Joint `i` lies before span `i`. On an open crease, joint 0 stands for both its ends.
    let meeting = |joint: usize| [&tips[(joint + count - 1) % count][1], &tips[joint][0]];
    let first_choice = |joint: usize| match joint {
        0 if !closed => Joint::Free,
        _ => join(meeting(joint), task.precision),
    };
    let mut joints: Vec<Joint> = (0..count).map(first_choice).collect();
    let finish = |joints: &[Joint], span: usize, end: usize| {
        let joint = (span + end) % count;
        let (own, other) = (&tips[span][end], meeting(joint)[end]);
        match &joints[joint] {
            Joint::Mitre(ring) => (ring.clone(), End::Shared),
            Joint::Lap => (
                own.past(own.bisector(other), LAP * task.precision),
                End::Hidden,
            ),
            Joint::Free => end_on_face(task, own),
        }
    };
    let (mut crowded, mut is_all_inside_out) = (Vec::new(), closed);
    for (span, strip) in strips.iter().enumerate() {
        let (way, outer) = (
            strip.span.way(),
            [0, 1].map(|end| finish(&joints, span, end).0),
        );
        let reversed = |a: DVec3, b: DVec3| (b - a).dot(way) < -SPECK * strip.span.length();
        is_all_inside_out &= (0..2).any(|i| reversed(outer[0].contacts[i], outer[1].contacts[i]))
            && is_gentle(way, strips[(span + 1) % count].span.way());
        for (rail, step) in outer[0].steps_to(&outer[1]).enumerate() {
            let is_set_back = |end: &usize| {
                let tip = &tips[span][*end];
                (outer[*end].blend[rail] - tip.point).dot(tip.way) < 0.0
            };
            if step.dot(way) <= 0.0 {
                crowded.extend((0..2).filter(is_set_back).map(|end| (span + end) % count));
            }
        }
    }
    if is_all_inside_out {
        return Err(Reason::NoFit.at(strips[0].span.from));
    }
    for joint in crowded {
        if matches!(joints[joint], Joint::Mitre(_)) {
            joints[joint] = Joint::Lap;
        }
    }
    let cell = |span: usize| {
        let ends = [0, 1].map(|end| finish(&joints, span, end));
        assemble(ends, &rings[span], strips[span].span.way(), task.precision)
    };
    Ok((0..count).map(cell).collect())
}

fn tips_of<'a>(task: &Task, strip: &Strip, rings: &'a [Ring]) -> [Tip<'a>; 2] {
    let span = strip.span;
    let back = task.facets.twin(span.halves[span.halves.len() - 1]);
    [
        Tip {
            ring: &rings[0],
            point: span.from,
            way: -span.way(),
            back: span.halves[0],
        },
        Tip {
            ring: &rings[rings.len() - 1],
            point: span.to,
            way: span.way(),
            back,
        },
    ]
}

fn join([before, after]: [&Tip; 2], precision: f64) -> Joint {
    let (own, other) = (
        before.cut_by(before.bisector(after)),
        after.cut_by(after.bisector(before)),
    );
    // The contact that moves most is on the face that both share.
    let [left, right] = own.contacts.map(|p| (p - before.point).dot(before.way));
    let is_outer_corner = left + right < 0.0 && !is_gentle(before.way, -after.way);
    let differ = own.steps_to(&other).any(|step| step.length() > precision);
    if is_outer_corner && differ {
        return Joint::Free;
    }
    Joint::Mitre(own.merged(&other, DVec3::midpoint))
}

/// Ends on the facet that stands most squarely across the tip.
fn end_on_face(task: &Task, tip: &Tip) -> (Ring, End) {
    let facets = task.facets;
    let own = [tip.back, facets.twin(tip.back)].map(|half| facets.face(half));
    let others = facets
        .fan(tip.back)
        .filter(|&half| !own.contains(&facets.face(half)));
    let squareness = |wall: &Wall| wall.normal.dot(tip.way).abs();
    let wall = others
        .map(|half| facets.wall(half))
        .max_by(|a, b| squareness(a).total_cmp(&squareness(b)));
    let Some(wall) = wall.filter(|wall| squareness(wall) >= SQUAREST) else {
        return (tip.past(tip.way, LAP * task.precision), End::Hidden);
    };
    let looks_ahead = wall.normal.dot(tip.way) > 0.0;
    let ahead = if looks_ahead {
        wall.normal
    } else {
        -wall.normal
    };
    if looks_ahead != task.convex {
        return (tip.cut_by(ahead), End::Flush(wall));
    }
    // The tool comes out of this face, and must clear it however it curves.
    let mut extra = task.precision;
    if !facets.brep.surface(wall.face).is_plane() {
        let ring = tip.cut_by(ahead);
        let [left, right] = ring.contacts;
        let (inside, width) = (
            left.midpoint(right),
            left.distance(ring.hub).max(right.distance(ring.hub)),
        );
        for p in ring.blend[1..ring.blend.len() - 1]
            .iter()
            .chain(&ring.contacts)
            .chain([&ring.hub])
        {
            for start in [0.05, 0.5].map(|share| p.lerp(inside, share) - tip.way * task.precision) {
                let exit = facets.first_hit(start, tip.way, 4.0 * width);
                let exit = exit.filter(|(_, normal)| (normal.dot(tip.way) > 0.0) == looks_ahead);
                extra = extra.max(exit.map_or(0.0, |exit| exit.0));
            }
        }
        extra += width / 4.0;
    }
    (tip.past(ahead, extra), End::Hidden)
}

/// Puts between the two outer rings those of the sections that they do not stand for.
fn assemble(ends: [(Ring, End); 2], inner: &[Ring], way: DVec3, precision: f64) -> Cell {
    let [(mut first, start), (mut last, end)] = ends;
    // A wall that leans over a short span hides part of its other end.
    match (start, end) {
        (End::Hidden | End::Flush(_), End::Flush(_)) => {
            first = first.merged(
                &last,
                |p, limit| if (limit - p).dot(way) < 0.0 { limit } else { p },
            );
        }
        (End::Flush(_), End::Hidden) => {
            last = last.merged(
                &first,
                |p, limit| if (p - limit).dot(way) < 0.0 { limit } else { p },
            );
        }
        _ => {}
    }
    let precedes = |a: &Ring, b: &Ring| {
        let backs = a.back.iter().zip(&b.back).map(|(&from, &to)| to - from);
        a.steps_to(b).chain(backs).all(|step| step.dot(way) > 0.0)
    };
    let inner = inner
        .iter()
        .filter(|ring| precedes(&first, ring) && precedes(ring, &last));
    let rings: Vec<&Ring> = [&first].into_iter().chain(inner).chain([&last]).collect();
    let stray = |[from, to]: [usize; 2], at: usize| {
        let rails = rings[from]
            .steps_to(rings[to])
            .zip(rings[from].steps_to(rings[at]));
        rails
            .map(|(rail, step)| step.cross(rail.normalize_or_zero()).length())
            .fold(0.0, f64::max)
    };
    let kept = douglas_peucker(rings.len(), precision / 4.0, stray);
    Cell {
        rings: kept.into_iter().map(|at| rings[at].clone()).collect(),
        ends: [start, end],
    }
}
