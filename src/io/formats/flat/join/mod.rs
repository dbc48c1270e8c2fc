//! Joins the loose strokes of a cutting file into the region that they outline.
//!
//! Ends that nearly meet are welded into joints, which makes a `graph`. Strokes that lie on no
//! closed walk are open lines, such as slits and scores; `open` decides what becomes of them. Where
//! every joint has an even number of the rest, they fall apart into closed walks. Where not,
//! outlines share sides, and only their outer rim counts.

mod graph;
mod open;

use glam::DVec2;
use graph::Graph;
use rustc_hash::FxHashSet;

use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::tolerance::{NUDGE, SPECK};
use crate::kernel::geom::{Bounds, Result, show_number, show_point};
use crate::kernel::sketch::{FillRule, Segment, Sketch};

/// Ends this close, in mm, are one point: drawings are often saved with three or four decimals.
const GAP: f64 = 0.002;
/// A stroke that is within this many gaps of its start cannot be told from its neighbours by the
/// gap.
const SHORT: f64 = 4.0;

/// Segments end to end.
type Stroke = Vec<Segment>;

/// What lies inside an odd number of the loops that the strokes form. They may come in any
/// direction and order, and one that is drawn twice counts once.
pub fn region(mut strokes: Vec<Stroke>, warnings: &mut Vec<String>) -> Result<Sketch> {
    let gap = gap_within(&strokes);
    drop_repeats(&mut strokes, gap);
    let mut figures = Figures::default();
    let mut open_lines = figures.take_from(strokes, gap);
    let patches = open::patches(&open_lines);
    if let Some(widest) = patches
        .iter()
        .max_by(|a, b| a.length().total_cmp(&b.length()))
    {
        let (width, place) = (
            show_number(widest.length()),
            show_point(widest.from.extend(0.0)),
        );
        warnings.push(format!(
            "its gaps of up to {width} mm are closed, as at {place}"
        ));
        open_lines.extend(patches.into_iter().map(|patch| vec![patch]));
        open_lines = figures.take_from(open_lines, gap);
    }
    let Figures { loops, shared } = figures;
    if let Some(side) = shared.first() {
        let place = show_point(middle(side).extend(0.0));
        warnings.push(format!(
            "its outlines that share a side are made one, as at {place}"
        ));
    }
    let region = Sketch::from_loops(&loops, FillRule::EvenOdd)?;
    open::settle(region, &open_lines, gap, warnings)
}

#[derive(Default)]
struct Figures {
    loops: Vec<Stroke>,
    /// The sides between outlines that have been made one.
    shared: Vec<Stroke>,
}

impl Figures {
    /// Takes the strokes that close, and gives back the open lines.
    fn take_from(&mut self, strokes: Vec<Stroke>, gap: f64) -> Vec<Stroke> {
        let mut graph = Graph::new(strokes, gap);
        let open_lines = graph.take_open_lines();
        let (rims, shared) = graph.take_rims();
        self.loops
            .extend(rims.into_iter().chain(graph.take_walks()));
        self.shared.extend(shared);
        open_lines
    }
}

fn middle(stroke: &[Segment]) -> DVec2 {
    stroke[stroke.len() / 2].point(0.5)
}

/// How close two ends must be to meet: more in a huge drawing, and less in a tiny one.
fn gap_within(strokes: &[Stroke]) -> f64 {
    let landmarks = |segment: &Segment| [segment.from, segment.point(0.5)].map(|p| p.extend(0.0));
    let bounds = Bounds::of(strokes.iter().flatten().flat_map(landmarks));
    let size = bounds.size().length();
    (GAP + NUDGE * size).min(SPECK * size)
}

/// Drops the empty strokes, and those with the same ends and middles as an earlier one.
fn drop_repeats(strokes: &mut Vec<Stroke>, gap: f64) {
    let mut known = [gap, SPECK * gap].map(|slack| (Welder::new(slack), FxHashSet::default()));
    strokes.retain(|stroke| {
        let middles = stroke.iter().map(|segment| segment.point(0.5));
        let ends = stroke.iter().flat_map(|segment| [segment.from, segment.to]);
        let landmarks = middles.chain(ends).map(|p| p.extend(0.0));
        let is_short = Bounds::of(landmarks.clone()).size().length() < SHORT * gap;
        let (places, seen) = &mut known[usize::from(is_short)];
        let mut key: Vec<usize> = landmarks.map(|p| places.number(p)).collect();
        key.sort_unstable();
        !key.is_empty() && seen.insert(key)
    });
}
