//! The wall of a relief: the normals of a face along one segment of the pattern.

use glam::{DVec2, DVec3};

use crate::kernel::geom::curve::common_plane;
use crate::kernel::geom::curve::numeric::{between, steps};
use crate::kernel::geom::tolerance::COINCIDENT;
use crate::kernel::geom::{Patch, Surface};
use crate::kernel::sketch::Segment;

/// Into how many steps a wall is cut to see how it turns.
const SAMPLES: usize = 32;
/// The most that it may turn within one of its divisions.
const DIVISION_TURN: f64 = 0.25;

pub(super) struct Wall {
    pub segment: Segment,
    /// The point at a height over a place in the pattern.
    pub lift: Box<dyn Fn(DVec2, f64) -> DVec3 + Send + Sync>,
    pub heights: [f64; 2],
}

impl Wall {
    /// Unevenly spaced points along its lower edge and its upper one.
    pub fn rims(&self) -> [Vec<DVec3>; 2] {
        [0.0, 1.0].map(|v| steps(6).into_iter().map(|u| self.point(u * u, v)).collect())
    }

    /// Its plane, if it is flat.
    pub fn plane(&self) -> Option<Surface> {
        let points = self.rims().concat();
        common_plane(&points).map(|normal| Surface::plane(points[0], normal))
    }
}

impl Patch for Wall {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        (self.lift)(
            self.segment.point(u),
            between(self.heights[0], self.heights[1], v),
        )
    }

    fn closed(&self) -> [bool; 2] {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|u| self.point(u, 0.5));
        [
            start.distance(end) <= COINCIDENT * start.distance(middle),
            false,
        ]
    }

    fn divisions(&self) -> [usize; 2] {
        let points: Vec<DVec3> = steps(SAMPLES)
            .into_iter()
            .map(|u| self.point(u, 0.5))
            .collect();
        let turn = |run: &[DVec3]| (run[1] - run[0]).angle_between(run[2] - run[1]);
        let whole: f64 = points.windows(3).map(turn).sum();
        [(whole / DIVISION_TURN).ceil() as usize, 1]
    }
}
