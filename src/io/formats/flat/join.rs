//! Joins the loose strokes of a cutting file into the region that they outline.

use rustc_hash::FxHashSet;

use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::{Bounds, Error, Result, show_point};
use crate::kernel::sketch::{FillRule, Segment, Shape, Sketch};

/// Ends this close, in mm, are one point: drawings are often saved with three or four decimals.
const GAP: f64 = 0.002;

/// What lies inside an odd number of the loops that the strokes form. A stroke is segments end to end, in any
/// direction and order; one that is drawn twice counts once.
pub fn region(mut strokes: Vec<Vec<Segment>>) -> Result<Sketch> {
    let landmarks = strokes
        .iter()
        .flatten()
        .flat_map(|segment| [segment.from, segment.point(0.5)]);
    let size = Bounds::of(landmarks.map(|point| point.extend(0.0)))
        .size()
        .length();
    let gap = (GAP + 1e-6 * size).min(1e-3 * size);

    let (mut middles, mut seen) = (Welder::new(gap), FxHashSet::default());
    strokes.retain(|stroke| {
        let mut key: Vec<usize> = stroke
            .iter()
            .map(|segment| middles.number(segment.point(0.5).extend(0.0)))
            .collect();
        key.extend(
            stroke
                .iter()
                .flat_map(|s| [s.from, s.to])
                .map(|end| middles.number(end.extend(0.0))),
        );
        key.sort_unstable();
        !key.is_empty() && seen.insert(key)
    });

    // A line can be stretched to meet a curve but not the other way, so the curves' ends come first.
    let mut joints = Welder::new(gap);
    for curved in strokes
        .iter()
        .flatten()
        .filter(|segment| segment.shape != Shape::Line)
    {
        joints.number(curved.from.extend(0.0));
        joints.number(curved.to.extend(0.0));
    }
    let ends: Vec<[usize; 2]> = strokes
        .iter_mut()
        .map(|stroke| attach(stroke, &mut joints))
        .collect();
    let mut strokes_at = vec![Vec::new(); joints.points.len()];
    for (stroke, ends) in ends.iter().enumerate() {
        ends.iter()
            .for_each(|&joint| strokes_at[joint].push(stroke));
    }
    if let Some(loose) = [true, false].into_iter().find_map(|only_tips| {
        strokes_at
            .iter()
            .position(|strokes| strokes.len() % 2 == 1 && (strokes.len() == 1 || !only_tips))
    }) {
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
