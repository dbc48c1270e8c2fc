//! Cuts the outlines of a loft into equally many pieces, paired so that the walls between them
//! twist the least.
//!
//! A place on an outline is the share of its length from its start; shares past 1 go round again.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::travel::turned_to;
use crate::kernel::geom::Bounds;
use crate::kernel::geom::curve::Span;
use crate::kernel::geom::curve::numeric::{between, locate};
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE};
use crate::kernel::sketch::{Segment, Shape};

/// One loop of a section, in a frame whose Z axis looks along the loft.
pub struct Outline {
    segments: Vec<Segment>,
    frame: DAffine3,
    /// The places where the segments start, and 1.
    joints: Vec<f64>,
}

/// A corner this near to one of the other outline, when both fill the square from -1 to 1, is
/// paired with it.
const SNAP: f64 = 0.05;

impl Outline {
    pub fn new(segments: Vec<Segment>, frame: DAffine3) -> Self {
        let mut joints = vec![0.0];
        for segment in &segments {
            joints.push(joints[joints.len() - 1] + segment.length());
        }
        let total = joints[segments.len()];
        Self {
            segments,
            frame,
            joints: joints.iter().map(|joint| joint / total).collect(),
        }
    }

    /// The places where two segments meet. A circle, an ellipse or a closed spline has none.
    fn corners(&self) -> &[f64] {
        match &self.segments[..] {
            [only] if only.turn_to(only).abs() < NUDGE => &[],
            all => &self.joints[..all.len()],
        }
    }

    /// The places where a wall must end: the corners, and the start of a closed spline, which does
    /// not go round again.
    fn seams(&self) -> &[f64] {
        if matches!(self.segments[0].shape, Shape::Free(Span::Spline(..))) {
            &self.joints[..self.segments.len()]
        } else {
            self.corners()
        }
    }

    /// The piece between two places that have no seam between them.
    fn piece(&self, from: f64, to: f64) -> Segment {
        let lap = from.midpoint(to).floor();
        let index = locate(&self.joints, from.midpoint(to) - lap).0;
        let parameter = |place: f64| {
            let t =
                (place - lap - self.joints[index]) / (self.joints[index + 1] - self.joints[index]);
            if (t - t.round()).abs() < NEGLIGIBLE {
                t.round()
            } else {
                t
            }
        };
        self.segments[index].part(parameter(from), parameter(to))
    }

    /// The segments as seen in `axes`, once the plane is tipped square to them, and stretched to
    /// fill -1..1 both ways.
    fn normalised(&self, axes: DMat3) -> Vec<Segment> {
        let spin = turned_to(axes, self.frame.z_axis).transpose() * self.frame.matrix3;
        let spin = DAffine3::from_cols(
            spin.x_axis.with_z(0.0),
            spin.y_axis.with_z(0.0),
            DVec3::Z,
            DVec3::ZERO,
        );
        let bounds: Bounds = self
            .segments
            .iter()
            .map(|segment| segment.span().transformed(&spin).bounds())
            .collect();
        let fill = DAffine3::from_scale((2.0 / bounds.size()).with_z(1.0))
            * DAffine3::from_translation(-bounds.center());
        self.segments
            .iter()
            .map(|segment| segment.transformed(&(fill * spin)))
            .collect()
    }

    fn point(&self, seen: &[Segment], place: f64) -> DVec2 {
        let (index, t) = locate(&self.joints, place.rem_euclid(1.0));
        seen[index].point(t)
    }

    /// The place nearest to a point, or a corner close by.
    fn nearest(&self, seen: &[Segment], target: DVec2) -> f64 {
        let distance = |&i: &usize| seen[i].distance(target);
        let index = (0..seen.len())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .unwrap_or(0);
        let t = seen[index].nearest(target);
        let snaps = !self.seams().is_empty()
            && seen[index].point(t).distance(seen[index].point(t.round())) < SNAP;
        between(
            self.joints[index],
            self.joints[index + 1],
            if snaps { t.round() } else { t },
        )
    }
}

/// Places on two outlines that belong together, rising on both, with the first repeated one lap
/// later.
fn anchors(a: &Outline, b: &Outline) -> Vec<[f64; 2]> {
    let (seen_a, seen_b) = (a.normalised(a.frame.matrix3), b.normalised(a.frame.matrix3));
    let strain = |pairs: &Vec<[f64; 2]>| -> f64 {
        pairs
            .iter()
            .map(|pair| {
                a.point(&seen_a, pair[0])
                    .distance_squared(b.point(&seen_b, pair[1]))
            })
            .sum()
    };
    let least = |options: &mut dyn Iterator<Item = Vec<[f64; 2]>>| {
        let strained = options.map(|pairs| (strain(&pairs), pairs));
        strained
            .reduce(|best, next| {
                if next.0 < best.0 - NEGLIGIBLE {
                    next
                } else {
                    best
                }
            })
            .map(|best| best.1)
            .unwrap_or_default()
    };
    let (count_a, count_b) = (a.corners().len(), b.corners().len());
    let pairs: Vec<[f64; 2]> = if count_a == count_b && count_a > 0 {
        let shifted = |shift: usize| {
            (0..count_a)
                .map(|i| [a.joints[i], b.joints[(i + shift) % count_b]])
                .collect()
        };
        least(&mut (0..count_a).map(shifted))
    } else if count_b == 0 || (0 < count_a && count_a < count_b) {
        a.joints[..count_a.max(1)]
            .iter()
            .map(|&place| [place, b.nearest(&seen_b, a.point(&seen_a, place))])
            .collect()
    } else {
        b.corners()
            .iter()
            .map(|&place| [a.nearest(&seen_a, b.point(&seen_b, place)), place])
            .collect()
    };
    one_lap(&pairs).unwrap_or_else(|| {
        // The nearest places are out of order, so the outlines are paired by length from the best
        // start.
        let evenly = |start: [f64; 2]| {
            (0..32)
                .map(|i| start.map(|place| place + f64::from(i) / 32.0))
                .collect()
        };
        let start = least(&mut pairs.iter().copied().map(evenly))[0];
        vec![start, start.map(|place| place + 1.0)]
    })
}

/// The pairs as rising places, unless they go round either outline other than once.
fn one_lap(pairs: &[[f64; 2]]) -> Option<Vec<[f64; 2]>> {
    let start = pairs[0];
    let lap = |pair: &[f64; 2]| [0, 1].map(|k| start[k] + (pair[k] - start[k]).rem_euclid(1.0));
    let rising: Vec<[f64; 2]> = pairs
        .iter()
        .map(lap)
        .chain([start.map(|place| place + 1.0)])
        .collect();
    rising
        .windows(2)
        .all(|two| (0..2).all(|k| two[1][k] > two[0][k] + NUDGE))
        .then_some(rising)
}

/// Reads a place off one list of rising places that span one lap, and gives the matching place of
/// another.
fn carry(place: f64, from: &[f64], to: &[f64]) -> f64 {
    let laps = (place - from[0]).floor();
    let (index, t) = locate(from, place - laps);
    between(to[index], to[index + 1], t) + laps
}

/// For each outline its pieces; the pieces with one number make one wall.
pub fn pair(outlines: &[Outline]) -> Vec<Vec<Segment>> {
    let links: Vec<[Vec<f64>; 2]> = outlines
        .windows(2)
        .map(|two| anchors(&two[0], &two[1]))
        .map(|pairs| [0, 1].map(|k| pairs.iter().map(|pair| pair[k]).collect()))
        .collect();
    let on_first = |outline: usize, place: f64| {
        links[..outline]
            .iter()
            .rev()
            .fold(place, |at, [a, b]| carry(at, b, a))
    };
    let seams = outlines
        .iter()
        .enumerate()
        .flat_map(|(i, outline)| outline.seams().iter().map(move |&place| (i, place)));
    let mut places: Vec<f64> = seams
        .map(|(i, place)| (on_first(i, place) + NEGLIGIBLE).rem_euclid(1.0) - NEGLIGIBLE)
        .collect();
    places.sort_by(f64::total_cmp);
    places.dedup_by(|next, last| *next - *last < NEGLIGIBLE);
    if places.is_empty() {
        places.push(0.0);
    }
    places.push(places[0] + 1.0);
    let mut pieces = Vec::new();
    for (i, outline) in outlines.iter().enumerate() {
        pieces.push(
            places
                .windows(2)
                .map(|two| outline.piece(two[0], two[1]))
                .collect(),
        );
        if let Some([a, b]) = links.get(i) {
            places
                .iter_mut()
                .for_each(|place| *place = carry(*place, a, b));
        }
    }
    pieces
}
