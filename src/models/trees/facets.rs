//! The region inside a closed set of triangles, or of segments in the plane.
//!
//! Each cell keeps the facets that reach it, and whether its centre is inside. A child's centre is
//! inside if the parent's is and the line between them crosses an even number of those facets, so
//! no query is ever global. Coordinates count smallest cells.

use glam::{DAffine3, DVec3, Vec3Swizzles};
use smallvec::SmallVec;

use super::exact::ExactShape;
use super::frame::{CELL_SLACK, Frame, Rule, TIE_BREAK};
use super::grow::{Classifier, Verdict};
use super::tree::Cell;
use crate::kernel::brep::Brep;
use crate::kernel::geom::Bounds;
use crate::kernel::geom::tolerance::SPECK;

/// A piece of a shape's boundary: a segment or a triangle.
#[derive(Clone, Copy, Debug)]
pub struct Facet<const CORNERS: usize> {
    pub corners: [DVec3; CORNERS],
    /// How far it may lie from the exact boundary. It must enter a cell by more than that to be
    /// sure.
    pub deviation: f64,
}

pub(super) trait Barrier: Sync {
    /// Whether it meets the cube or square that reaches `half` from `center`.
    fn reaches(&self, center: DVec3, half: f64) -> bool;

    /// Whether the line from `p` to `q` goes through it. Of two that share an edge, a line goes
    /// through only one.
    fn separates(&self, p: DVec3, q: DVec3) -> bool;
}

impl Barrier for Facet<2> {
    fn reaches(&self, center: DVec3, half: f64) -> bool {
        let [a, b] = self.corners.map(|corner| (corner - center).xy());
        a.min(b).max_element() <= half
            && a.max(b).min_element() >= -half
            && a.perp_dot(b - a).abs() <= half * (b - a).abs().element_sum()
    }

    fn separates(&self, p: DVec3, q: DVec3) -> bool {
        let is_left = |from: DVec3, to: DVec3, point: DVec3| {
            (to - from).xy().perp_dot((point - from).xy()) > 0.0
        };
        let [a, b] = self.corners;
        is_left(a, b, p) != is_left(a, b, q) && is_left(p, q, a) != is_left(p, q, b)
    }
}

impl Barrier for Facet<3> {
    /// Looks for a separating axis: the triangle's normal, the cube's axes, then the edges crossed
    /// with those (Akenine-Möller, "Fast 3D Triangle-Box Overlap Testing", 2001).
    fn reaches(&self, center: DVec3, half: f64) -> bool {
        let [a, b, c] = self.corners;
        let (a, b, c) = (a - center, b - center, c - center);
        let normal = (b - a).cross(c - a);
        let overlaps_along = |from: DVec3, to: DVec3, opposite: DVec3| {
            let edge = to - from;
            let (near, far) = (edge.cross(from), edge.cross(opposite));
            let reach = (edge.abs().yzx() + edge.abs().zxy()) * half;
            near.min(far).cmple(reach).all() && near.max(far).cmpge(-reach).all()
        };
        normal.dot(a).abs() <= half * normal.abs().element_sum()
            && a.min(b).min(c).max_element() <= half
            && a.max(b).max(c).min_element() >= -half
            && overlaps_along(a, b, c)
            && overlaps_along(b, c, a)
            && overlaps_along(c, a, b)
    }

    fn separates(&self, p: DVec3, q: DVec3) -> bool {
        let [a, b, c] = self.corners;
        let normal = (b - a).cross(c - a);
        if (normal.dot(p - a) > 0.0) == (normal.dot(q - a) > 0.0) {
            return false;
        }
        let passes_left = |from: DVec3, to: DVec3| {
            let turn = (q - p).dot((from - p).cross(to - p));
            if turn == 0.0 {
                from.to_array() < to.to_array()
            } else {
                turn > 0.0
            }
        };
        let side = passes_left(a, b);
        side == passes_left(b, c) && side == passes_left(c, a)
    }
}

/// The box round the facets after `motion`.
pub(super) fn bounds<const N: usize>(facets: &[Facet<N>], motion: DAffine3) -> Bounds {
    Bounds::of(
        facets
            .iter()
            .flat_map(|facet| facet.corners)
            .map(|corner| motion.transform_point3(corner)),
    )
}

pub(super) struct Enclosed<'a, const N: usize> {
    pub facets: Vec<Facet<N>>,
    exact: Option<ExactShape<'a>>,
    frame: Frame,
    rule: Rule,
}

/// What is known of a cell that the boundary passes through.
pub(super) struct Nearby {
    pub facets: SmallVec<[u32; 12]>,
    probe: DVec3,
    probe_is_inside: bool,
}

impl<'a, const N: usize> Enclosed<'a, N>
where
    Facet<N>: Barrier,
{
    /// The region inside `facets` once they are moved by `motion`.
    pub fn new(facets: &[Facet<N>], motion: DAffine3, frame: Frame, rule: Rule) -> Self {
        let to_cells = frame.cells_to_space().inverse() * motion;
        let in_cells = |facet: &Facet<N>| Facet {
            corners: facet
                .corners
                .map(|corner| to_cells.transform_point3(corner)),
            deviation: (facet.deviation / frame.cell_size()).clamp(CELL_SLACK, 0.25),
        };
        Enclosed {
            facets: facets.iter().map(in_cells).collect(),
            exact: None,
            frame,
            rule,
        }
    }

    /// Lets the solid whose triangles the facets are, moved alike, settle what they cannot.
    pub fn settled_by(self, brep: &'a Brep, motion: DAffine3) -> Self {
        let to_cells = self.frame.cells_to_space().inverse() * motion;
        Self {
            exact: (!brep.is_polyhedral()).then(|| ExactShape::new(brep, to_cells)),
            ..self
        }
    }

    /// How far beyond a facet the boundary must be looked for.
    fn doubt(&self, facet: &Facet<N>) -> f64 {
        if self.exact.is_some() && facet.deviation > CELL_SLACK {
            facet.deviation
        } else {
            0.0
        }
    }

    fn is_smallest_cell_filled(&self, parent: &Nearby, center: DVec3) -> bool {
        let facets = || {
            parent
                .facets
                .iter()
                .map(|&n| (n as usize, &self.facets[n as usize]))
        };
        let enters = |(_, facet): (usize, &Facet<N>)| facet.reaches(center, 0.5 - facet.deviation);
        if self.rule != Rule::Center && facets().any(enters) {
            return self.rule == Rule::Touch;
        }
        let (probe, is_inside) = self.probe(parent, &parent.facets, center);
        let Some(exact) = &self.exact else {
            return is_inside;
        };
        let doubtful = |half: f64| {
            facets().filter(move |(_, facet)| {
                self.doubt(facet) > 0.0 && facet.reaches(center, half + facet.deviation)
            })
        };
        match self.rule {
            Rule::Center if doubtful(0.0).next().is_none() => is_inside,
            Rule::Center => exact
                .contains(center)
                .or_else(|| exact.contains(probe + TIE_BREAK / SPECK))
                .unwrap_or(is_inside),
            rule if is_inside == (rule == Rule::Touch) => is_inside,
            _ => {
                let cell = Bounds::of([center]).grown(0.5 - CELL_SLACK);
                is_inside != doubtful(0.5).any(|(number, _)| exact.finds(!is_inside, cell, number))
            }
        }
    }

    /// What is known above the root.
    pub fn everything(&self) -> Nearby {
        let lo = bounds(&self.facets, DAffine3::IDENTITY).lo;
        // Any point beyond the shape will do, if it lines up with nothing.
        let probe = lo.min(DVec3::ZERO) - DVec3::new(1.202_056_9, 2.502_907_8, 4.669_201_6);
        Nearby {
            facets: (0..self.facets.len() as u32).collect(),
            probe,
            probe_is_inside: false,
        }
    }

    /// The point that stands for `center`, and whether it is inside. Only `between` may part it
    /// from the parent's.
    pub fn probe(&self, parent: &Nearby, between: &[u32], center: DVec3) -> (DVec3, bool) {
        let probe = center + TIE_BREAK;
        let crossed = between
            .iter()
            .filter(|&&number| self.facets[number as usize].separates(parent.probe, probe));
        (probe, parent.probe_is_inside != (crossed.count() % 2 == 1))
    }
}

impl<const N: usize> Classifier for Enclosed<'_, N>
where
    Facet<N>: Barrier,
{
    type Clue = Nearby;

    fn judge_root(&self) -> Verdict<Nearby> {
        self.judge(&self.everything(), Cell::ROOT)
    }

    fn judge(&self, parent: &Nearby, cell: Cell) -> Verdict<Nearby> {
        let center = cell.center(self.frame.kind, self.frame.depth);
        let half = 0.5 * f64::from(cell.side(self.frame.depth));
        let facet = |&number: &u32| &self.facets[number as usize];
        if cell.level == self.frame.depth {
            let filled = self.is_smallest_cell_filled(parent, center);
            return Verdict::Uniform { filled };
        }
        let reaches = |facet: &Facet<N>, half: f64| facet.reaches(center, half + self.doubt(facet));
        let touches = |number: &u32| reaches(facet(number), half + CELL_SLACK);
        let enters = |number: &u32| reaches(facet(number), half - CELL_SLACK);
        let facets: SmallVec<_> = parent.facets.iter().copied().filter(touches).collect();
        // Only the line to the root's centre starts outside its cell.
        let between = if cell.level == 0 {
            &parent.facets
        } else {
            &facets
        };
        let (probe, probe_is_inside) = self.probe(parent, between, center);
        if facets.iter().any(enters) {
            Verdict::Divide(Nearby {
                facets,
                probe,
                probe_is_inside,
            })
        } else {
            Verdict::Uniform {
                filled: probe_is_inside,
            }
        }
    }
}
