//! Gives one number to points that lie within a small distance of each other.

use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::kernel::geom::tolerance::TINY;

/// A growing set of points, no two of them within `slack`. The first to arrive keeps its
/// coordinates.
#[derive(Clone)]
pub struct Welder {
    pub points: Vec<DVec3>,
    slack: f64,
    cells: FxHashMap<[i64; 3], SmallVec<[u32; 2]>>,
}

impl Welder {
    pub fn new(slack: f64) -> Self {
        Self {
            points: Vec::new(),
            slack: slack.max(TINY),
            cells: FxHashMap::default(),
        }
    }

    /// Cells are much larger than the slack, so that most searches visit one.
    fn cell(&self, point: DVec3) -> [i64; 3] {
        (point / (64.0 * self.slack) + 0.37)
            .floor()
            .to_array()
            .map(|index| index as i64)
    }

    /// The number of a known point within the slack of `point`; failing that, `point` gets the next
    /// number.
    pub fn number(&mut self, point: DVec3) -> usize {
        let (low, high) = (self.cell(point - self.slack), self.cell(point + self.slack));
        for x in low[0]..=high[0] {
            for y in low[1]..=high[1] {
                for z in low[2]..=high[2] {
                    let mut known = self
                        .cells
                        .get(&[x, y, z])
                        .into_iter()
                        .flatten()
                        .map(|&i| i as usize);
                    if let Some(found) =
                        known.find(|&i| self.points[i].distance(point) <= self.slack)
                    {
                        return found;
                    }
                }
            }
        }
        self.cells
            .entry(self.cell(point))
            .or_default()
            .push(self.points.len() as u32);
        self.points.push(point);
        self.points.len() - 1
    }
}
