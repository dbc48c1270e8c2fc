//! What becomes of the lines of a cutting file that close no loop.
//!
//! Slits, scores and guides are left out. A gap that a laser's kerf could have left is closed. An
//! outline with a wider one is refused, since without it holes would be taken for material.

use glam::DVec2;

use super::{Stroke, middle};
use crate::kernel::geom::{Bounds, Bvh, Error, Result, show_point};
use crate::kernel::sketch::{FillRule, Segment, Sketch, signed_area};

/// As shares of a line's length: how near its two ends are if it was meant to close, and how near
/// one is to any other end if it is a piece of an outline.
const NEARLY_CLOSED: f64 = 0.01;
const NEARLY_JOINED: f64 = 0.25;
/// In mm, the widest gap that is closed.
const WIDEST_GAP: f64 = 0.5;

/// The ends of some lines by place: those of line `i` are `2 * i` and the next.
struct Tips {
    places: Vec<DVec2>,
    index: Bvh,
}

impl Tips {
    fn of(lines: &[Stroke]) -> Self {
        let places: Vec<DVec2> = lines.iter().flat_map(|line| ends(line)).collect();
        let index = Bvh::new(places.iter().map(|tip| Bounds::of([tip.extend(0.0)])));
        Self { places, index }
    }

    /// The nearest other one, and how far it is.
    fn nearest(&self, tip: usize) -> (usize, f64) {
        let place = self.places[tip];
        let squared = |other: usize| match other == tip {
            true => f64::INFINITY,
            false => self.places[other].distance_squared(place),
        };
        let found = self.index.nearest(place.extend(0.0), squared);
        found.map_or((tip, f64::INFINITY), |(other, squared)| {
            (other, squared.sqrt())
        })
    }
}

/// Lines across the narrow gaps between ends that are each other's nearest.
pub(super) fn patches(lines: &[Stroke]) -> Vec<Segment> {
    let tips = Tips::of(lines);
    let patch = |tip: usize| {
        let (other, gap) = tips.nearest(tip);
        let is_narrow = |tip: usize| gap < WIDEST_GAP.min(NEARLY_CLOSED * length(&lines[tip / 2]));
        let is_pair = tip < other && tips.nearest(other).0 == tip && gap > 0.0;
        (is_pair && (is_narrow(tip) || is_narrow(other)))
            .then(|| Segment::line(tips.places[tip], tips.places[other]))
    };
    (0..tips.places.len()).filter_map(patch).collect()
}

/// `region` is what the closed loops outline, and ends within `gap` of it are on it.
pub(super) fn settle(
    region: Sketch,
    lines: &[Stroke],
    gap: f64,
    warnings: &mut Vec<String>,
) -> Result<Sketch> {
    if lines.is_empty() {
        return Ok(region);
    }
    let outer: Vec<Stroke> = region
        .loops()
        .iter()
        .filter(|sides| signed_area(sides) > 0.0)
        .cloned()
        .collect();
    let silhouette = Sketch::from_loops(&outer, FillRule::NonZero)?;
    let rim = Rim::new(&silhouette, gap);
    let tips = Tips::of(lines);
    let (mut annexes, mut left_out) = (Vec::new(), Vec::new());
    for (number, line) in lines.iter().enumerate() {
        let [start, end] = ends(line);
        let length = length(line);
        let is_outside = !silhouette.contains(middle(line)) && !rim.holds(middle(line));
        let is_nearly_joined = |tip: usize| tips.nearest(tip).1 < NEARLY_JOINED * length;
        let is_piece = || is_nearly_joined(2 * number) && is_nearly_joined(2 * number + 1);
        let is_annex = is_outside
            && [start, end, start.midpoint(end)]
                .into_iter()
                .all(|p| rim.holds(p));
        if is_annex {
            annexes.push(Sketch::from_loops(
                std::slice::from_ref(line),
                FillRule::EvenOdd,
            )?);
        } else if region.is_empty()
            || start.distance(end) < NEARLY_CLOSED * length
            || (is_outside
                && (is_piece() || surrounds(line, &region) || (rim.holds(start) && rim.holds(end))))
        {
            return Err(open_at(start));
        } else {
            left_out.push(middle(line));
        }
    }
    if let Some(first) = left_out.first() {
        let (count, place) = (left_out.len(), show_point(first.extend(0.0)));
        warnings.push(match count {
            1 => format!("its open line through {place} is left out"),
            _ => format!("its {count} open lines are left out, such as the one through {place}"),
        });
    }
    if annexes.is_empty() {
        return Ok(region);
    }
    warnings.push("its outlines that end on the side of another are made one with it".into());
    annexes.push(region);
    Sketch::union(&annexes)
}

fn length(line: &[Segment]) -> f64 {
    line.iter().map(Segment::length).sum()
}

fn ends(line: &[Segment]) -> [DVec2; 2] {
    [line[0].from, line[line.len() - 1].to]
}

/// Whether a line would hold a whole loop of the region, were it closed.
fn surrounds(line: &Stroke, region: &Sketch) -> bool {
    let Ok(closed) = Sketch::from_loops(std::slice::from_ref(line), FillRule::EvenOdd) else {
        return false;
    };
    let is_held = |side: &Segment| closed.contains(side.from) && closed.contains(side.point(0.5));
    !closed.is_empty() && region.loops().iter().any(|sides| sides.iter().all(is_held))
}

fn open_at(tip: DVec2) -> Error {
    Error::new(format!(
        "an outline is open at {}",
        show_point(tip.extend(0.0))
    ))
    .at(tip.extend(0.0))
    .hint("an outline must be a closed loop: close the gap, or delete the stray line")
}

/// An outline by place.
struct Rim<'a> {
    sides: Vec<&'a Segment>,
    index: Bvh,
    gap: f64,
}

impl<'a> Rim<'a> {
    fn new(region: &'a Sketch, gap: f64) -> Self {
        let sides: Vec<&Segment> = region.segments().collect();
        let bounds = |side: &&Segment| {
            let pieces = side
                .monotone_pieces()
                .into_iter()
                .flat_map(|piece| [piece.from, piece.to]);
            Bounds::of(pieces.map(|end| end.extend(0.0))).grown(gap)
        };
        Self {
            index: Bvh::new(sides.iter().map(bounds)),
            sides,
            gap,
        }
    }

    fn holds(&self, point: DVec2) -> bool {
        let near = self.index.overlapping(&Bounds::of([point.extend(0.0)]));
        near.into_iter()
            .any(|side| self.sides[side].distance(point) <= self.gap)
    }
}
