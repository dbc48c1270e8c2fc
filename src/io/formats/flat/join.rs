//! Joins the loose strokes of a cutting file into the region that they outline.
//!
//! Ends that nearly meet are welded into joints. Where every joint has an even number of strokes,
//! the strokes fall apart into closed walks, which are found as in Hierholzer's algorithm.

use rustc_hash::FxHashSet;

use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::tolerance::{NUDGE, SPECK};
use crate::kernel::geom::{Bounds, Error, Result, show_point};
use crate::kernel::sketch::{FillRule, Segment, Shape, Sketch};

/// Ends this close, in mm, are one point: drawings are often saved with three or four decimals.
const GAP: f64 = 0.002;

/// What lies inside an odd number of the loops that the strokes form. A stroke is segments end to
/// end, in any direction and order; one that is drawn twice counts once.
pub fn region(mut strokes: Vec<Vec<Segment>>) -> Result<Sketch> {
    let gap = gap_within(&strokes);
    drop_repeats(&mut strokes, gap);

    // A line can be stretched to meet a curve but not the other way, so the curves' ends come
    // first.
    let mut joints = Welder::new(gap);
    for segment in strokes.iter().flatten() {
        if segment.shape != Shape::Line {
            joints.number(segment.from.extend(0.0));
            joints.number(segment.to.extend(0.0));
        }
    }
    let ends: Vec<[usize; 2]> = strokes
        .iter_mut()
        .map(|stroke| attach(stroke, &mut joints))
        .collect();
    let mut strokes_at = vec![Vec::new(); joints.points.len()];
    for (stroke, &[start, end]) in ends.iter().enumerate() {
        strokes_at[start].push(stroke);
        strokes_at[end].push(stroke);
    }
    // The tip of a stray line says more than the fork that it leaves from.
    let tip = strokes_at.iter().position(|strokes| strokes.len() == 1);
    let fork = strokes_at.iter().position(|strokes| strokes.len() % 2 == 1);
    if let Some(loose) = tip.or(fork) {
        return Err(Error::new(format!(
            "an outline is open at {}",
            show_point(joints.points[loose])
        ))
        .at(joints.points[loose])
        .hint(
            "every line must be part of a closed loop: close the gap, or delete the stray line",
        ));
    }

    // Every joint has an even number of strokes, so a walk can only get stuck where it began.
    let mut loops = Vec::new();
    for first in 0..strokes_at.len() {
        let (mut joint, mut segments) = (first, Vec::new());
        while let Some(stroke) = strokes_at[joint].pop() {
            let taken = std::mem::take(&mut strokes[stroke]);
            if taken.is_empty() {
                continue;
            }
            let [start, end] = ends[stroke];
            if start == joint {
                segments.extend(taken);
            } else {
                segments.extend(taken.iter().rev().map(Segment::reversed));
            }
            joint = start + end - joint;
        }
        segments.retain(|segment| segment.shape != Shape::Line || segment.from != segment.to);
        loops.push(segments);
    }
    loops.retain(|segments| !segments.is_empty());
    Sketch::from_loops(&loops, FillRule::EvenOdd)
}

/// How close two ends must be to meet: more in a huge drawing, and less in a tiny one.
fn gap_within(strokes: &[Vec<Segment>]) -> f64 {
    let landmarks = |segment: &Segment| [segment.from, segment.point(0.5)].map(|p| p.extend(0.0));
    let bounds = Bounds::of(strokes.iter().flatten().flat_map(landmarks));
    let size = bounds.size().length();
    (GAP + NUDGE * size).min(SPECK * size)
}

/// Drops the empty strokes, and those with the same ends and middles as an earlier one.
fn drop_repeats(strokes: &mut Vec<Vec<Segment>>, gap: f64) {
    let (mut places, mut seen) = (Welder::new(gap), FxHashSet::default());
    strokes.retain(|stroke| {
        let middles = stroke.iter().map(|segment| segment.point(0.5));
        let ends = stroke.iter().flat_map(|segment| [segment.from, segment.to]);
        let numbered = middles.chain(ends).map(|p| places.number(p.extend(0.0)));
        let mut key: Vec<usize> = numbered.collect();
        key.sort_unstable();
        !key.is_empty() && seen.insert(key)
    });
}

/// Numbers the two ends of a stroke, and moves the straight ones onto their joints.
fn attach(stroke: &mut [Segment], joints: &mut Welder) -> [usize; 2] {
    let last = stroke.len() - 1;
    let [start, end] =
        [stroke[0].from, stroke[last].to].map(|point| joints.number(point.extend(0.0)));
    if stroke[0].shape == Shape::Line {
        stroke[0].from = joints.points[start].truncate();
    }
    if stroke[last].shape == Shape::Line {
        stroke[last].to = joints.points[end].truncate();
    }
    [start, end]
}
