//! Set operations on strip trees. Closed lines stand for the area within them, and open ones for
//! themselves.

use glam::DVec2;

use super::StripTree;
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::Side;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::{Error, Result};
use crate::kernel::sketch::{FillRule, Sketch};

impl StripTree {
    /// The result has the lesser of the two widths.
    pub fn combine(
        &self,
        op: SetOp,
        other: &StripTree,
        context: &BuildContext,
    ) -> Result<StripTree> {
        let lines = match (self.is_closed(), op, other.is_closed()) {
            (true, _, true) => self.areas_combined(op, other)?,
            (false, SetOp::Union, false) => {
                joined(self.lines().chain(other.lines()).map(<[_]>::to_vec))
            }
            (false, SetOp::Intersection, true) => self.parts(other, true)?,
            (true, SetOp::Intersection, false) => other.parts(self, true)?,
            (false, SetOp::Difference, true) => self.parts(other, false)?,
            (false, _, false) => {
                return Err(
                    Error::new("neither strip tree is closed, so neither has an inside")
                        .hint("`intersections(a, b)` gives the points that two lines share"),
                );
            }
            _ => {
                return Err(
                    Error::new("an open line can neither add to an area nor take from it").hint(
                        "close the line, or write `line & area` or `line - area` for its parts",
                    ),
                );
            }
        };
        StripTree::of_lines(lines, self.width.min(other.width), context)
    }

    pub fn to_curves(&self) -> Result<Vec<Curve>> {
        let curve = |line: &[DVec2]| {
            let points: Vec<_> = line.iter().map(|point| point.extend(0.0)).collect();
            Ok(Curve::polyline(&points)?.in_2d(true))
        };
        self.lines().map(curve).collect()
    }

    /// The area within closed lines.
    pub fn to_sketch(&self) -> Result<Sketch> {
        let polygons: Vec<_> = self.lines().map(|line| line[1..].to_vec()).collect();
        Sketch::from_polygons(&polygons, FillRule::EvenOdd)
    }

    fn areas_combined(&self, op: SetOp, other: &StripTree) -> Result<Vec<Vec<DVec2>>> {
        let both = [self.to_sketch()?, other.to_sketch()?];
        let area = match op {
            SetOp::Union => Sketch::union(&both)?,
            SetOp::Difference => both[0].difference(&both[1..])?,
            SetOp::Intersection => both[0].intersection(&both[1..])?,
        };
        let mut lines = Vec::new();
        for sides in area.loops() {
            lines.push(
                sides
                    .iter()
                    .chain(&sides[..1])
                    .map(|side| side.from)
                    .collect(),
            );
        }
        Ok(lines)
    }

    /// The parts of the lines that are `within` an area, which includes its outline, or are not.
    fn parts(&self, area: &StripTree, within: bool) -> Result<Vec<Vec<DVec2>>> {
        let mut pieces = Vec::new();
        for pair in self.lines().flat_map(|line| line.windows(2)) {
            let mut shares = area.crossings([pair[0], pair[1]]);
            shares.retain(|share| (NEGLIGIBLE..1.0 - NEGLIGIBLE).contains(share));
            shares.sort_by(f64::total_cmp);
            shares.dedup_by(|a, b| *a - *b < NEGLIGIBLE);
            let cuts = shares.into_iter().map(|share| pair[0].lerp(pair[1], share));
            let points: Vec<DVec2> = [pair[0]].into_iter().chain(cuts).chain([pair[1]]).collect();
            for piece in points.windows(2) {
                let side = area.classify(piece[0].midpoint(piece[1]).extend(0.0))?;
                if (side != Side::Outside) == within {
                    pieces.push(piece.to_vec());
                }
            }
        }
        Ok(joined(pieces))
    }
}

/// A line that starts where the one before it ends becomes part of that.
fn joined(lines: impl IntoIterator<Item = Vec<DVec2>>) -> Vec<Vec<DVec2>> {
    let mut joined: Vec<Vec<DVec2>> = Vec::new();
    for line in lines {
        match joined.last_mut() {
            Some(last) if last.last() == line.first() => last.extend(&line[1..]),
            _ => joined.push(line),
        }
    }
    joined
}
