//! Finds the triangles at a place. Most solids are asked only a few times, so runs of triangles are
//! scanned until that has cost as much as building the index would.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Brep;
use crate::kernel::geom::{Bounds, Bvh};

/// How many triangles that follow each other share a box. They mostly lie near each other too.
const RUN: usize = 32;
/// Building the index takes as long as testing each triangle's box this many times.
const INDEX_COST: usize = 8;

#[derive(Debug, Default)]
pub(super) struct Search {
    index: OnceLock<Bvh>,
    runs: OnceLock<Vec<Bounds>>,
    /// How many boxes have been tested without the index.
    tested: AtomicUsize,
}

impl Brep {
    fn triangle_box(&self, triangle: usize) -> Bounds {
        Bounds::of(self.mesh.corners(triangle))
    }

    /// The triangles by place.
    pub fn index(&self) -> &Bvh {
        let boxes = (0..self.mesh.triangles.len()).map(|triangle| self.triangle_box(triangle));
        self.search.index.get_or_init(|| Bvh::new(boxes))
    }

    /// In rising order, the triangles whose boxes pass `test`, which must also pass for every box
    /// round one of those.
    pub fn triangles_where(&self, test: impl Fn(&Bounds) -> bool) -> Vec<usize> {
        let (
            Search {
                index,
                runs,
                tested,
            },
            count,
        ) = (&self.search, self.mesh.triangles.len());
        let mut found = Vec::new();
        if index.get().is_some() || tested.load(Ordering::Relaxed) > INDEX_COST * count {
            self.index().search(test, |triangle| found.push(triangle));
            found.sort_unstable();
            return found;
        }
        let members = |run: usize| run * RUN..count.min((run + 1) * RUN);
        let run_box = |run: usize| members(run).map(|own| self.triangle_box(own)).collect();
        let runs = runs.get_or_init(|| (0..count.div_ceil(RUN)).map(run_box).collect());
        let mut work = runs.len();
        for run in (0..runs.len()).filter(|&run| test(&runs[run])) {
            found.extend(members(run).filter(|&own| test(&self.triangle_box(own))));
            work += RUN;
        }
        tested.fetch_add(work, Ordering::Relaxed);
        found
    }
}
