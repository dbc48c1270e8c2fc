//! The outline of an image's ink as a sketch, by marching squares between the middles of its
//! pixels.
//!
//! Marching squares is the flat form of Lorensen and Cline, "Marching Cubes" (1987): in each square
//! of four samples, the outline joins the sides whose ends differ. A strip tree then straightens
//! it.

use std::collections::BTreeMap;

use glam::DVec2;

use super::{Ink, MAX_SEGMENTS};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Error, Result};
use crate::kernel::sketch::{FillRule, Sketch};
use crate::models::trees::StripTree;

/// The width in pixels of the strip within which an outline is straightened.
const STRAIGHTEN: f64 = 0.3;

/// A place between two neighbouring samples: the lower one's column and row, and the axis along
/// which the other lies.
type Gap = (u32, u32, u8);

/// What has at least `threshold` ink, as a sketch of this `size` with a corner at the origin.
/// Islands and holes of less than `speck` square pixels are left out.
pub fn trace(
    ink: &Ink,
    size: DVec2,
    threshold: f64,
    speck: f64,
    context: &BuildContext,
) -> Result<Sketch> {
    let samples = Samples { ink, threshold };
    let mut next = samples.links(context)?;
    let mut polygons = Vec::new();
    while let Some((first, mut gap)) = next.pop_first() {
        let mut points = vec![samples.crossing(first), samples.crossing(gap)];
        while let Some(following) = next.remove(&gap) {
            gap = following;
            points.push(samples.crossing(gap));
        }
        points.dedup();
        let doubled_area: f64 = points
            .windows(2)
            .map(|ends| ends[0].perp_dot(ends[1]))
            .sum();
        if doubled_area.abs() / 2.0 > speck.max(NUDGE) {
            let corners = straightened(points, context)?;
            let scaled = |point: DVec2| point / ink.extent() * size;
            polygons.push(corners.into_iter().map(scaled).collect());
        }
    }
    Sketch::from_polygons(&polygons, FillRule::EvenOdd)
}

/// A closed outline with fewer corners, and without the repeat of its first.
fn straightened(mut points: Vec<DVec2>, context: &BuildContext) -> Result<Vec<DVec2>> {
    // The start always stays, so it should be a real corner.
    points.pop();
    let reach = |at: &usize| points[*at].element_sum();
    let start = (0..points.len())
        .min_by(|a, b| reach(a).total_cmp(&reach(b)))
        .unwrap_or(0);
    points.rotate_left(start);
    points.push(points[0]);
    let mut corners = StripTree::new(points, STRAIGHTEN, context)?.simplify(STRAIGHTEN, context)?;
    corners.pop();
    Ok(corners)
}

/// The pixels' middles, inside two rings that both lie on the image's border. The inner ring
/// repeats the pixels beside it and the outer is blank, so ink that reaches the border is cut
/// exactly there.
struct Samples<'a> {
    ink: &'a Ink,
    threshold: f64,
}

impl Samples<'_> {
    fn excess(&self, column: u32, row: u32) -> f64 {
        let [width, height] = self.ink.pixels();
        if column == 0 || row == 0 || column == width + 3 || row == height + 3 {
            return -1.0;
        }
        self.ink.at(column.saturating_sub(2), row.saturating_sub(2)) - self.threshold
    }

    fn crossing(&self, (column, row, axis): Gap) -> DVec2 {
        let ends = [
            (column, row),
            (column + u32::from(axis == 0), row + u32::from(axis == 1)),
        ];
        let [from, to] = ends.map(|(x, y)| {
            (DVec2::new(x.into(), y.into()) - 1.5).clamp(DVec2::ZERO, self.ink.extent())
        });
        let [before, after] = ends.map(|(x, y)| self.excess(x, y));
        // Outlines that met at a sample would touch.
        from + (to - from) * (before / (before - after)).clamp(0.01, 0.99)
    }

    /// For each gap that the outline passes, the next one, with the ink on the left.
    fn links(&self, context: &BuildContext) -> Result<BTreeMap<Gap, Gap>> {
        let [width, height] = self.ink.pixels();
        let inked = |row: u32| {
            (0..width + 4)
                .map(|column| self.excess(column, row) >= 0.0)
                .collect::<Vec<_>>()
        };
        let (mut links, mut lower) = (BTreeMap::new(), inked(0));
        for y in 0..height + 3 {
            context.check_cancelled()?;
            let upper = inked(y + 1);
            for (x, (below, above)) in (0..).zip(lower.windows(2).zip(upper.windows(2))) {
                let corners = [below[0], below[1], above[1], above[0]];
                let sides = [(x, y, 0), (x + 1, y, 1), (x, y + 1, 0), (x, y, 1)];
                // Going on to the next inked corner joins pixels that only share a corner, which
                // keeps thin lines whole.
                for leaving in (0..4).filter(|&side| corners[side] && !corners[(side + 1) % 4]) {
                    let entering = (leaving + 1..leaving + 4)
                        .find(|side| corners[(side + 1) % 4])
                        .unwrap_or(leaving);
                    links.insert(sides[leaving], sides[entering % 4]);
                }
            }
            if links.len() > MAX_SEGMENTS {
                return Err(Error::limit(format!(
                    "the outline has more than the limit of {MAX_SEGMENTS} segments"
                ))
                .hint("trace a smaller or less noisy image; `relief` takes photographs"));
            }
            lower = upper;
        }
        Ok(links)
    }
}
