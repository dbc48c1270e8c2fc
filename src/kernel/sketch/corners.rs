//! The sharp corners of a sketch, and rounds and bevels on them.

use glam::DVec2;

use super::arrangement::Arrangement;
use super::crossing::crossings;
use super::{CircularArc, Segment, Shape, Sketch};
use crate::kernel::geom::curve::numeric::{sign_changes, steps};
use crate::kernel::geom::curve::rounded_down;
use crate::kernel::geom::{Error, Result, show_point};

/// Segments that meet at less than half a degree meet smoothly.
const SMOOTH_ANGLE: f64 = 0.5 * std::f64::consts::PI / 180.0;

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

/// A blend, with the parameters at which it leaves the segment before the corner and joins the one after.
type Blended = (f64, Segment, f64);

impl Sketch {
    /// The sharp corners, loop by loop.
    pub fn corners(&self) -> Vec<Corner> {
        let corners = self
            .loops()
            .iter()
            .enumerate()
            .flat_map(|(number, segments)| {
                segments.iter().enumerate().map(move |(i, segment)| {
                    let turn = segments[(i + segments.len() - 1) % segments.len()].turn_to(segment);
                    Corner {
                        point: segment.from,
                        turn,
                        at: (number, i),
                    }
                })
            });
        corners
            .filter(|corner| corner.turn.abs() > SMOOTH_ANGLE)
            .collect()
    }

    /// The sketch with some of its own `corners` rounded or bevelled. A blend may use up a side entirely.
    pub fn blend_corners(&self, corners: &[Corner], blend: CornerBlend, size: f64) -> Result<Self> {
        let loops = self.blended_loops(corners, blend, size).map_err(|at| {
            let (mut fits, mut fails) = (0.0, size);
            for _ in 0..30 {
                let trial = (fits + fails) / 2.0;
                *if self.blended_loops(corners, blend, trial).is_ok() {
                    &mut fits
                } else {
                    &mut fails
                } = trial;
            }
            let what = if blend == CornerBlend::Round {
                "fillet"
            } else {
                "chamfer"
            };
            let error = Error::new(format!(
                "a {what} of {size} does not fit the corner at {}",
                show_point(self.in_space(at))
            ));
            if fits > 1e-4 * size {
                error.hint(format!("the largest that fits is {}", rounded_down(fails)))
            } else {
                error.hint("leave this corner out with a `corners(...)` selector")
            }
        })?;
        Ok(self.with_loops(
            Arrangement::new(loops.iter().flatten(), []).outlines(|winding| winding.x > 0)?,
        ))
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
        }
        Ok(loops)
    }
}

/// The round's centre lies where the two sides' parallels cross; `side` is 1 for a corner that turns left, else -1.
fn round(before: &Segment, after: &Segment, radius: f64, side: f64, slack: f64) -> Option<Blended> {
    let (first, second) = (
        before.offset(-side * radius).ok()?,
        after.offset(-side * radius).ok()?,
    );
    let forward = |parallel: &Segment, source: &Segment, t: f64| {
        parallel.length() > slack && parallel.tangent(t).dot(source.tangent(t)) > 0.0
    };
    let centre = crossings(&first, &second, slack)
        .into_iter()
        .filter(|crossing| {
            forward(&first, before, crossing.on[0]) && forward(&second, after, crossing.on[1])
        })
        .min_by(|a, b| (a.on[1] - a.on[0]).total_cmp(&(b.on[1] - b.on[0])))?;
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
