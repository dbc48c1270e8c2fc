//! The sharp corners of a sketch, and rounds and bevels on them.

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

/// A blend, with the parameters at which it leaves the segment before the corner and joins the one
/// after.
type Blended = (f64, Segment, f64);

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
    /// entirely.
    pub fn blend_corners(&self, corners: &[Corner], blend: CornerBlend, size: f64) -> Result<Self> {
        let loops = self
            .blended_loops(corners, blend, size)
            .map_err(|at| self.no_room(corners, blend, size, self.in_space(at)))?;
        let arrangement = Arrangement::new(loops.iter().flatten(), []);
        Ok(self.with_loops(arrangement.outlines(|winding| winding.x > 0)?))
    }

    /// The error for a blend that does not fit, with the largest size that does.
    fn no_room(&self, corners: &[Corner], blend: CornerBlend, size: f64, at: DVec3) -> Error {
        let (mut fits, mut fails) = (0.0, size);
        for _ in 0..30 {
            let trial = (fits + fails) / 2.0;
            if self.blended_loops(corners, blend, trial).is_ok() {
                fits = trial;
            } else {
                fails = trial;
            }
        }
        let what = match blend {
            CornerBlend::Round => "fillet",
            CornerBlend::Bevel => "chamfer",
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
            let before = (after + segments.len() - 1) % segments.len();
            let made = match blend {
                CornerBlend::Round => round(
                    &segments[before],
                    &segments[after],
                    size,
                    corner.turn.signum(),
                    slack,
                ),
                CornerBlend::Bevel => bevel(&segments[before], &segments[after], size, slack),
            };
            let (leaves, segment, joins) = made.ok_or(corner.point)?;
            (kept[number][before][1], kept[number][after][0]) = (leaves, joins);
            loops[number].push(segment);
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
fn round(before: &Segment, after: &Segment, radius: f64, side: f64, slack: f64) -> Option<Blended> {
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
    Some((leaves, Segment { from, to, shape }, joins))
}

fn bevel(before: &Segment, after: &Segment, distance: f64, slack: f64) -> Option<Blended> {
    let reach = |side: &Segment| {
        let beyond = |t: f64| side.point(t).distance(side.from) - distance;
        sign_changes(beyond, &steps(32))
            .first()
            .copied()
            .or((beyond(1.0).abs() <= slack).then_some(1.0))
    };
    let (leaves, joins) = (1.0 - reach(&before.reversed())?, reach(after)?);
    Some((
        leaves,
        Segment::line(before.point(leaves), after.point(joins)),
        joins,
    ))
}
