//! The map from a pattern to a surface: Fermi coordinates, held as a net of points.
//!
//! x is the length along a base line through the pattern's origin, and y the length along the
//! geodesic that leaves the base line square to it. If the base line is a geodesic too, nothing is
//! distorted on a surface that unrolls. If it is level on a surface of revolution, y follows the
//! meridians. Between the nodes, the map is a Catmull-Rom spline both ways.

use glam::{DVec2, DVec3, UVec2};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::faces::{OVERHANG, SmoothFaces};
use super::walk::Walker;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::solve::least_squares;
use crate::kernel::geom::tolerance::{NEGLIGIBLE, NUDGE, SPECK};
use crate::kernel::geom::{Bounds, Bvh, Result};

/// How far the surface may turn from node to node. The spline is then within 2e-5 radii of it.
const MAX_TURN: f64 = 0.1;
/// Cells along each side of the first net, whose turns tell how fine the next must be.
const FIRST_CELLS: f64 = 24.0;
/// At a tip or a crease no net is fine enough, so both of these end the refining.
const MAX_REFININGS: usize = 3;
const MAX_NODES: f64 = 120_000.0;
/// In mesh tolerances: a finer net would show nothing more.
const FINEST_STEP: f64 = 4.0;
/// Rows of nodes past the domain, so that the faces' edges can be followed out of it.
const MARGIN: u32 = 3;
/// Each step of the search for a place gains about a digit.
const SEARCH_STEPS: usize = 16;

/// The part of the pattern's plane that is to be mapped. It holds the origin.
#[derive(Clone, Copy)]
pub(super) struct Domain {
    pub lo: DVec2,
    pub hi: DVec2,
    /// The length of a base line that closes. The left and right sides are then one seam.
    pub way_round: Option<f64>,
    /// Whether the base line is the y axis instead, which distorts a tall pattern less.
    pub is_upright: bool,
}

pub(super) struct Net {
    pub domain: Domain,
    pub step: DVec2,
    /// The place of the first node.
    corner: DVec2,
    counts: UVec2,
    /// Column by column.
    nodes: Vec<Walker>,
    /// The cells that are not lost, and their boxes.
    cells: Vec<UVec2>,
    index: Bvh,
    /// How far from the map a point of the faces may lie.
    gap: f64,
}

impl Net {
    pub fn cast(
        faces: &SmoothFaces,
        start: Walker,
        domain: Domain,
        context: &BuildContext,
    ) -> Result<Self> {
        let size = domain.hi - domain.lo;
        let finest = DVec2::splat(FINEST_STEP * faces.brep.tolerance());
        let mut step = (size.min(DVec2::splat(faces.size)) / FIRST_CELLS).max(finest);
        let mut net = Self::with_step(faces, start, domain, step);
        for _ in 0..MAX_REFININGS {
            context.check_cancelled()?;
            let excess = (net.greatest_turns() / MAX_TURN).min(step / finest);
            let room = MAX_NODES / net.nodes.len() as f64;
            if excess.max_element() <= 1.5 || room < 2.0 {
                break;
            }
            let wanted = excess.max(DVec2::ONE);
            let affordable = (room / wanted.element_product()).min(1.0).sqrt();
            step /= (wanted * affordable).clamp(DVec2::ONE, DVec2::splat(room));
            net = Self::with_step(faces, start, domain, step);
        }
        // Facets lie farther from a smooth map than an exact surface does.
        let roughness = if faces.are_exact() { 0.05 } else { 0.5 };
        let sag = roughness * (net.greatest_turns() * net.step).max_element();
        net.gap = sag + (OVERHANG + 1.0) * faces.brep.tolerance();
        net.index_cells();
        Ok(net)
    }

    fn with_step(faces: &SmoothFaces, start: Walker, domain: Domain, mut step: DVec2) -> Self {
        let [behind, ahead] =
            [-domain.lo, domain.hi].map(|to| (to / step).ceil().as_uvec2().max(UVec2::splat(2)));
        let [columns, rows] = [0, 1].map(|axis| [behind[axis] + MARGIN, ahead[axis] + MARGIN]);
        let counts = behind + ahead + 2 * MARGIN + 1;
        let with_columns = |base: Vec<Walker>, step: f64| {
            let column = |foot: &Walker| foot.turned(1.0).line(faces, step, rows);
            base.par_iter().flat_map_iter(column).collect()
        };
        let nodes = match domain.way_round {
            Some(length) => {
                let half = ahead.x;
                step.x = domain.hi.x / f64::from(half);
                let ring = start.line(faces, length / f64::from(2 * half), [half, half - 1]);
                let again = ring.iter().cycle().skip((2 * half - MARGIN) as usize);
                with_columns(again.take(counts.x as usize).copied().collect(), step.y)
            }
            None if domain.is_upright => {
                let base = start.turned(1.0).line(faces, step.y, rows);
                let row = |foot: &Walker| foot.turned(-1.0).line(faces, step.x, columns);
                let rows: Vec<Vec<Walker>> = base.par_iter().map(row).collect();
                let column = |i: usize| rows.iter().map(move |row| row[i]);
                (0..counts.x as usize).flat_map(column).collect()
            }
            None => with_columns(start.line(faces, step.x, columns), step.y),
        };
        Self {
            domain,
            step,
            corner: -(behind + MARGIN).as_dvec2() * step,
            counts,
            nodes,
            cells: Vec::new(),
            index: Bvh::new([]),
            gap: 0.0,
        }
    }

    fn index_cells(&mut self) {
        self.cells = self
            .all_cells()
            .filter(|&cell| !self.is_cell_lost(cell))
            .collect();
        let bulge = MAX_TURN * self.step.max_element();
        let bounds = |&cell: &UVec2| {
            Bounds::of(self.corners(cell).map(|node| node.footing.point)).grown(self.gap + bulge)
        };
        self.index = Bvh::new(self.cells.iter().map(bounds));
    }

    fn all_cells(&self) -> impl Iterator<Item = UVec2> + use<> {
        let last = self.counts - 1;
        (0..last.x).flat_map(move |i| (0..last.y).map(move |j| UVec2::new(i, j)))
    }

    fn node(&self, at: UVec2) -> &Walker {
        let at = at.min(self.counts - 1);
        &self.nodes[(at.x * self.counts.y + at.y) as usize]
    }

    /// The lowest, the one beyond it in x, in y, and in both.
    fn corners(&self, cell: UVec2) -> [&Walker; 4] {
        [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE].map(|to| self.node(cell + to))
    }

    fn cell_at(&self, place: DVec2) -> UVec2 {
        ((place - self.corner) / self.step)
            .as_uvec2()
            .min(self.counts - 2)
    }

    fn is_cell_lost(&self, cell: UVec2) -> bool {
        self.corners(cell).iter().any(|node| node.is_lost)
    }

    /// Whether the map has left the surface here.
    pub fn is_lost(&self, place: DVec2) -> bool {
        self.is_cell_lost(self.cell_at(place))
    }

    /// How far the net turns across a cell along x and along y. Off the faces it does not count.
    fn turns(&self, cell: UVec2) -> DVec2 {
        let corners @ [own, right, above, _] = self.corners(cell);
        if self.is_cell_lost(cell) || corners.iter().all(|node| node.footing.face.is_none()) {
            return DVec2::ZERO;
        }
        let turn = |to: &Walker| {
            let tilt = own.footing.normal.distance(to.footing.normal);
            tilt.max(own.way.distance(to.way))
        };
        DVec2::new(turn(right), turn(above))
    }

    fn greatest_turns(&self) -> DVec2 {
        self.all_cells()
            .map(|cell| self.turns(cell))
            .fold(DVec2::ZERO, DVec2::max)
    }

    /// The greatest curvature in the cell at a place and in those beside it.
    pub fn curvature(&self, place: DVec2) -> f64 {
        let first = self.cell_at(place).saturating_sub(UVec2::ONE);
        let around = (0..9).map(|i| first + UVec2::new(i / 3, i % 3));
        around
            .map(|cell| (self.turns(cell) / self.step).max_element())
            .fold(0.0, f64::max)
    }

    /// The point and the normal at a place. Past the last cells their cubics go on.
    pub fn at(&self, place: DVec2) -> (DVec3, DVec3) {
        let cell = self.cell_at(place).clamp(UVec2::ONE, self.counts - 3);
        let within = (place - self.corner) / self.step - cell.as_dvec2();
        let (mut point, mut normal) = (DVec3::ZERO, DVec3::ZERO);
        for (i, along_x) in (0..).zip(catmull_rom(within.x)) {
            for (j, along_y) in (0..).zip(catmull_rom(within.y)) {
                let footing = &self.node(cell + UVec2::new(i, j) - 1).footing;
                point += footing.point * (along_x * along_y);
                normal += footing.normal * (along_x * along_y);
            }
        }
        (point, normal.normalize_or_zero())
    }

    /// The point `height` outside the surface.
    pub fn lift(&self, place: DVec2, height: f64) -> DVec3 {
        let (point, normal) = self.at(place);
        point + normal * height
    }

    /// By how much areas grow at a place, `height` outside. It is negative where the map has
    /// folded.
    pub fn stretch(&self, place: DVec2, height: f64) -> f64 {
        let here = self.lift(place, height);
        let slope = |by: DVec2| (self.lift(place + by, height) - here) / by.length();
        let [x, y] = [DVec2::X, DVec2::Y].map(|way| slope(way * self.step * SPECK));
        x.cross(y).dot(self.at(place).1)
    }

    /// The places that are mapped to a point of the faces: several, where the net overlaps itself.
    pub fn places_of(&self, p: DVec3) -> SmallVec<[DVec2; 2]> {
        let mut places = SmallVec::<[DVec2; 2]>::new();
        let search = |item: usize| {
            let Some(place) = self.place_in(self.cells[item], p) else {
                return;
            };
            if places
                .iter()
                .all(|&known| self.cells_apart(known, place) > SPECK)
            {
                places.push(place);
            }
        };
        self.index
            .search(|bounds| bounds.distance_squared(p) == 0.0, search);
        places
    }

    pub fn cells_apart(&self, a: DVec2, b: DVec2) -> f64 {
        ((a - b) / self.step).abs().max_element()
    }

    /// Newton's method, with the cell's sides for the slopes.
    fn place_in(&self, cell: UVec2, p: DVec3) -> Option<DVec2> {
        let [a, b, c, d] = self.corners(cell).map(|node| node.footing.point);
        let (across, up) = ((b + d - a - c) / 2.0, (c + d - a - b) / 2.0);
        let middle = self.corner + (cell.as_dvec2() + 0.5) * self.step;
        let mut place = middle;
        for _ in 0..SEARCH_STEPS {
            let (point, normal) = self.at(place);
            let correction = least_squares(across, up, (p - point).reject_from_normalized(normal));
            place += correction * self.step;
            if !place.is_finite() || self.cells_apart(place, middle) > 1.0 {
                return None;
            }
            if correction.length() < NEGLIGIBLE {
                break;
            }
        }
        let is_within = self.cells_apart(place, middle) <= 0.5 + NUDGE;
        (is_within && self.at(place).0.distance(p) <= self.gap).then_some(place)
    }
}

/// The weights of four points in a row, at the share `t` of the way from the second to the third.
fn catmull_rom(t: f64) -> [f64; 4] {
    let rest = 1.0 - t;
    [
        -0.5 * t * rest * rest,
        1.0 + t * t * (1.5 * t - 2.5),
        1.0 + rest * rest * (1.5 * rest - 2.5),
        -0.5 * rest * t * t,
    ]
}
