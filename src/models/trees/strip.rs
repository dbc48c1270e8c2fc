//! Strip trees: a polyline in the plane as a binary tree of rectangles along its chords.
//!
//! Every point of the line is kept. The rectangles decide what need not be looked at, so `crosses`
//! and `classify` are exact for the polyline at any width. A set operation can leave several lines,
//! or none, and each has a root of its own.
//!
//! They are those of Ballard, "Strip Trees: A Hierarchical Representation for Curves" (1981). A
//! strip is split at the point farthest from its chord, so its leaves are the simplification of
//! Douglas and Peucker (1973).

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::frame::within_xy;
use crate::kernel::brep::Side;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::numeric::chord_distance;
use crate::kernel::geom::tolerance::ROUNDING;
use crate::kernel::geom::{Error, Result};

/// The most points in one strip tree.
pub const MAX_STRIP_POINTS: usize = 1_000_000;

/// A rectangle along a chord that holds the part of the line between the chord's ends.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Strip {
    /// The numbers of the points at the ends of the chord.
    ends: [usize; 2],
    start: DVec2,
    along: DVec2,
    /// The rectangle's extremes from `start`: x along the chord, y to its left.
    lo: DVec2,
    hi: DVec2,
    /// The first of the two halves, which are stored side by side.
    halves: Option<usize>,
}

impl Strip {
    /// The strip round `points[first..=last]`, and the point between them that is farthest from its
    /// chord.
    fn around(points: &[DVec2], first: usize, last: usize) -> (Strip, usize) {
        let start = points[first];
        let part = &points[first..=last];
        // A closed part has no chord: face the point farthest from its start.
        let along = (points[last] - start).try_normalize().unwrap_or_else(|| {
            let reach = part
                .iter()
                .map(|&p| p - start)
                .max_by(|a, b| a.length().total_cmp(&b.length()));
            reach.map_or(DVec2::X, |reach| -reach.perp().normalize_or(DVec2::X))
        });
        let mut strip = Strip {
            ends: [first, last],
            start,
            along,
            lo: DVec2::ZERO,
            hi: DVec2::ZERO,
            halves: None,
        };
        strip.hi.x = points[last].distance(start);
        let (mut farthest, mut greatest) = (first, 0.0);
        for (number, &point) in points.iter().enumerate().take(last).skip(first + 1) {
            let local = strip.local(point);
            (strip.lo, strip.hi) = (strip.lo.min(local), strip.hi.max(local));
            if local.y.abs() > greatest {
                (farthest, greatest) = (number, local.y.abs());
            }
        }
        (strip, farthest)
    }

    fn local(&self, point: DVec2) -> DVec2 {
        DVec2::new(
            self.along.dot(point - self.start),
            self.along.perp_dot(point - self.start),
        )
    }

    fn width(&self) -> f64 {
        self.hi.y - self.lo.y
    }

    fn corners(&self) -> [DVec2; 4] {
        let (lo, hi) = (self.lo, self.hi);
        [lo, DVec2::new(hi.x, lo.y), hi, DVec2::new(lo.x, hi.y)]
            .map(|local| self.start + self.along.rotate(local))
    }

    /// Whether all the points lie beyond one of the rectangle's sides, by more than `slack`.
    fn is_clear_of(&self, points: &[DVec2], slack: f64) -> bool {
        let beyond = |point: &DVec2| {
            let local = self.local(*point);
            local.cmplt(self.lo - slack).bitmask() | local.cmpgt(self.hi + slack).bitmask() << 2
        };
        points
            .iter()
            .map(beyond)
            .fold(0b1111, |all, sides| all & sides)
            != 0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct StripTree {
    points: Arc<[DVec2]>,
    /// The roots first, and each level before the next.
    strips: Arc<[Strip]>,
    roots: usize,
    pub(super) width: f64,
}

/// A row of the table of strips.
pub struct StripNode {
    pub chord: [DVec2; 2],
    /// How far its rectangle reaches to the left and to the right of the chord.
    pub widths: [f64; 2],
    pub children: Option<[usize; 2]>,
}

impl StripTree {
    /// Splits strips at their farthest point until none is wider than `width`.
    pub fn new(points: Vec<DVec2>, width: f64, context: &BuildContext) -> Result<StripTree> {
        StripTree::of_lines(vec![points], width, context)
    }

    pub(super) fn of_lines(
        lines: Vec<Vec<DVec2>>,
        width: f64,
        context: &BuildContext,
    ) -> Result<StripTree> {
        if width.is_nan() || width < 0.0 {
            return Err(Error::new(format!(
                "the width of a strip must be 0 or more, not {width}"
            )));
        }
        let (mut points, mut parts) = (Vec::new(), Vec::new());
        for line in &lines {
            let count = points.len() + line.len();
            if line.len() < 2 || count > MAX_STRIP_POINTS {
                return Err(Error::new(format!(
                    "a strip tree takes from 2 to {MAX_STRIP_POINTS} points, not {count}"
                )));
            }
            parts.push([points.len(), count - 1]);
            points.extend(line);
        }
        let mut strips = Vec::new();
        while let Some(&[first, last]) = parts.get(strips.len()) {
            context.check_cancelled()?;
            let (mut strip, farthest) = Strip::around(&points, first, last);
            if strip.width() > width + ROUNDING * (strip.hi - strip.lo).max_element() {
                strip.halves = Some(parts.len());
                parts.extend([[first, farthest], [farthest, last]]);
            }
            strips.push(strip);
        }
        Ok(StripTree {
            points: points.into(),
            strips: strips.into(),
            roots: lines.len(),
            width,
        })
    }

    pub fn points(&self) -> &[DVec2] {
        &self.points
    }

    pub fn lines(&self) -> impl Iterator<Item = &[DVec2]> {
        let line = |root: &Strip| &self.points[root.ends[0]..=root.ends[1]];
        self.strips[..self.roots].iter().map(line)
    }

    /// Whether every line ends where it starts.
    pub fn is_closed(&self) -> bool {
        let slack = self.slack();
        self.lines()
            .all(|line| line[0].distance(line[line.len() - 1]) <= slack)
    }

    /// The same tree of the moved points.
    pub fn moved(&self, motion: &DAffine3, context: &BuildContext) -> Result<StripTree> {
        let motion = within_xy(motion, "strip tree")?;
        let moved = |p: &DVec2| motion.transform_point3(p.extend(0.0)).truncate();
        let lines = self.lines().map(|line| line.iter().map(moved).collect());
        StripTree::of_lines(lines.collect(), self.width, context)
    }

    /// The roots first, and each level before the next.
    pub fn nodes(&self) -> impl Iterator<Item = StripNode> {
        self.strips.iter().map(|strip| StripNode {
            chord: strip.ends.map(|end| self.points[end]),
            widths: [strip.hi.y, strip.lo.y.abs()],
            children: strip.halves.map(|first| [first, first + 1]),
        })
    }

    pub fn strip_count(&self) -> usize {
        self.strips.len()
    }

    /// The ends of the chords of the first strips that are no wider than `width`, line after line.
    pub fn simplify(&self, width: f64, context: &BuildContext) -> Result<Vec<DVec2>> {
        let tree = StripTree::of_lines(self.lines().map(<[_]>::to_vec).collect(), width, context)?;
        let mut kept: Vec<usize> = tree.leaves().flat_map(|strip| strip.ends).collect();
        kept.sort_unstable();
        kept.dedup();
        Ok(kept.into_iter().map(|number| self.points[number]).collect())
    }

    /// The corners of every rectangle, the root first, each with whether it is a leaf.
    pub fn rectangles(&self) -> impl Iterator<Item = ([DVec2; 4], bool)> {
        self.strips
            .iter()
            .map(|strip| (strip.corners(), strip.halves.is_none()))
    }

    /// Whether the two lines have a point in common.
    pub fn crosses(&self, other: &StripTree) -> bool {
        let slack = self.slack().max(other.slack());
        let with_each = |i| (0..other.roots).map(move |j| (i, j));
        let mut pairs: Vec<_> = (0..self.roots).flat_map(with_each).collect();
        while let Some((i, j)) = pairs.pop() {
            let (a, b) = (&self.strips[i], &other.strips[j]);
            if a.is_clear_of(&b.corners(), slack) || b.is_clear_of(&a.corners(), slack) {
                continue;
            }
            match (a.halves, b.halves) {
                (Some(half), _) if b.halves.is_none() || a.width() >= b.width() => {
                    pairs.extend([(half, j), (half + 1, j)]);
                }
                (_, Some(half)) => pairs.extend([(i, half), (i, half + 1)]),
                _ => {
                    let mut near = self
                        .segments(a)
                        .filter(|segment| !b.is_clear_of(segment, slack));
                    if near.any(|p| other.segments(b).any(|q| segments_meet(p, q, slack))) {
                        return true;
                    }
                }
            }
        }
        false
    }

    /// How a point lies to the closed line.
    pub fn classify(&self, point: DVec3) -> Result<Side> {
        let slack = self.slack();
        if !self.is_closed() {
            return Err(
                Error::new("this strip tree is of an open line, which has no inside").hint(
                    "end the list of points with its first point, \
                       or make the tree from a closed curve",
                ),
            );
        }
        if point.z.abs() > slack {
            return Ok(Side::Outside);
        }
        let point = point.truncate();
        let crosses_ray = |[a, b]: [DVec2; 2]| {
            (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
        };
        let mut inside = false;
        let mut pending = Vec::from_iter(0..self.roots);
        while let Some(number) = pending.pop() {
            let strip = &self.strips[number];
            if strip.is_clear_of(&[point], slack) {
                // Seen from outside the rectangle, the line winds as its chord does.
                inside ^= crosses_ray(strip.ends.map(|end| self.points[end]));
            } else if let Some(half) = strip.halves {
                pending.extend([half, half + 1]);
            } else {
                for segment in self.segments(strip) {
                    if distance_to_segment(point, segment) <= slack {
                        return Ok(Side::On);
                    }
                    inside ^= crosses_ray(segment);
                }
            }
        }
        Ok(if inside { Side::Inside } else { Side::Outside })
    }

    /// The shares of the way along a segment at which it crosses the lines, in no order.
    pub(super) fn crossings(&self, segment @ [from, to]: [DVec2; 2]) -> Vec<f64> {
        let (mut shares, slack) = (Vec::new(), self.slack());
        let mut pending = Vec::from_iter(0..self.roots);
        while let Some(number) = pending.pop() {
            let strip = &self.strips[number];
            match strip.halves {
                _ if strip.is_clear_of(&segment, slack) => {}
                Some(half) => pending.extend([half, half + 1]),
                None => {
                    let met = self
                        .segments(strip)
                        .filter(|&side| segments_meet(side, segment, slack));
                    shares.extend(
                        met.map(|[a, b]| (b - a).perp_dot(a - from) / (b - a).perp_dot(to - from)),
                    );
                }
            }
        }
        shares.retain(|share| (0.0..=1.0).contains(share));
        shares
    }

    fn leaves(&self) -> impl Iterator<Item = &Strip> {
        self.strips.iter().filter(|strip| strip.halves.is_none())
    }

    fn segments(&self, strip: &Strip) -> impl Iterator<Item = [DVec2; 2]> {
        self.points[strip.ends[0]..=strip.ends[1]]
            .windows(2)
            .map(|pair| [pair[0], pair[1]])
    }

    /// The distance that is only rounding, at this line's size and place.
    fn slack(&self) -> f64 {
        let corners = self.strips[..self.roots].iter().flat_map(Strip::corners);
        ROUNDING * corners.map(|p| p.abs().max_element()).fold(0.0, f64::max)
    }
}

fn distance_to_segment(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    chord_distance(point.extend(0.0), a.extend(0.0), b.extend(0.0))
}

fn segments_meet(p: [DVec2; 2], q: [DVec2; 2], slack: f64) -> bool {
    let straddles = |[a, b]: [DVec2; 2], ends: [DVec2; 2]| {
        let [first, second] = ends.map(|end| (b - a).normalize_or_zero().perp_dot(end - a));
        first.min(second) < -slack && first.max(second) > slack
    };
    let ends_on = |line: [DVec2; 2], ends: [DVec2; 2]| {
        ends.iter()
            .any(|&end| distance_to_segment(end, line) <= slack)
    };
    (straddles(p, q) && straddles(q, p)) || ends_on(p, q) || ends_on(q, p)
}
