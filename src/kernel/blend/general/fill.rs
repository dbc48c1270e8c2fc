//! Chooses the cells that the blend fills, or for a convex blend empties.
//!
//! Every facet has a price for showing on the result: nothing for the blend's surface, little for
//! a face that grows, more for a flat end, and most for the back of a tool. Covering a picked edge
//! earns more than any of those. The cheapest choice is a minimum cut, so ends, mitres, holes and
//! overruns need no rules of their own, and there is always an answer.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::sheets::is_on_ledge;
use super::soup::{Role, Soup};
use crate::kernel::boolean::{Arrangement, Facet};
use crate::kernel::brep::EdgeId;
use crate::kernel::geom::tolerance::FINE;
use crate::kernel::geom::triangle::nearest_on_segment;
use crate::kernel::geom::{MinCut, components};

/// What a unit of area of the blend beside its edge earns.
const CORE_GAIN: f64 = 2.0;
/// What a picked edge earns for each size of its length, in square sizes.
const EDGE_GAIN: f64 = 100.0;
/// The price of a unit of volume behind a stray overrun, times the size. It keeps a blend from
/// running far on to find an end.
const STRAY_PRICE: f64 = 1.2;
/// The price of a unit of area round a cell that lies in no tool. It is filled only to hide backs.
const OUTSIDE_PRICE: f64 = 5.0;

/// Tools that overlap mostly have numbers that are close, and so fall in different groups.
const TOOL_GROUPS: usize = 7;

/// Of a unit of area that shows as it was laid, or else from behind.
fn price(role: Role, as_laid: bool) -> f64 {
    match (role, as_laid) {
        (Role::Solid | Role::Ledge, _) | (Role::Core | Role::Overrun | Role::Stray, true) => 0.0,
        (Role::Lip, true) => 0.3,
        (Role::Sheet, true) => 0.7,
        (Role::End | Role::Partition, _) => 4.0,
        (Role::Sheet, false) => 5.0,
        (Role::Core | Role::Overrun | Role::Stray | Role::Lip, false)
        | (Role::Back | Role::Divider, _) => 50.0,
    }
}

/// A piece of a picked edge, and the cell beside it.
pub(super) struct EdgePiece {
    pub edge: EdgeId,
    pub ends: [DVec3; 2],
    pub is_bare: bool,
    cell: usize,
}

struct Costs {
    /// Of filling each cell.
    own: Vec<f64>,
    /// Of filling the first of two neighbours without the second.
    partings: FxHashMap<[usize; 2], f64>,
}

pub(super) struct Filling<'a> {
    pub soup: &'a Soup<'a>,
    pub cells: &'a Arrangement,
    /// For each cell, whether some tool winds round it.
    pub in_tool: Vec<bool>,
}

impl<'a> Filling<'a> {
    pub fn new(soup: &'a Soup<'a>, cells: &'a Arrangement) -> Self {
        // A tool that folds winds backwards there, and must not cancel another. So tools are
        // counted in several groups.
        let mut in_tool = vec![false; cells.cell_count];
        for group in 0..TOOL_GROUPS {
            let counts = |triangle: usize| {
                soup.roles[triangle].bounds_tool() && soup.tool_of(triangle) % TOOL_GROUPS == group
            };
            for (is_in, winding) in in_tool.iter_mut().zip(cells.windings(counts)) {
                *is_in |= winding != 0;
            }
        }
        Self {
            soup,
            cells,
            in_tool,
        }
    }

    /// The given triangle that shows in a facet, if the material lies behind that or else in front
    /// of it; and whether it shows as it was laid.
    pub fn shown(&self, facet: &Facet, is_behind: bool) -> (usize, bool) {
        let sources = self
            .cells
            .sources(facet)
            .iter()
            .map(|&(triangle, agrees)| (triangle, agrees == is_behind));
        let cost = |&(triangle, as_laid): &(usize, bool)| price(self.soup.roles[triangle], as_laid);
        sources
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
            .unwrap_or_default()
    }

    /// For each cell whether it is material in the result, and the pieces of picked edges.
    pub fn choose(&self) -> (Vec<bool>, Vec<EdgePiece>) {
        let adds = self.soup.site.side > 0.0;
        let is_solid = |triangle: usize| self.soup.roles[triangle] == Role::Solid;
        let windings = self.cells.windings(is_solid);
        let is_free: Vec<bool> = windings.iter().map(|&turns| (turns > 0) != adds).collect();
        let mut pieces = self.edge_pieces();
        let Costs { own, partings } = self.costs(&is_free, &pieces);

        let mut cut = MinCut::new(own.len());
        for (cell, &cost) in own.iter().enumerate() {
            cut.charge(cell, cost);
        }
        for (&[cell, other], &cost) in &partings {
            cut.charge_parting(cell, other, cost);
        }
        let chosen = cut.solve();

        // What comes out again beyond a thin wall has nothing to do with its edge.
        let joins = partings
            .keys()
            .copied()
            .filter(|&[a, b]| chosen[a] && chosen[b]);
        let leaders = components(chosen.len(), joins);
        let anchored: FxHashSet<usize> = pieces.iter().map(|piece| leaders[piece.cell]).collect();
        let is_filled =
            |cell: usize| chosen[cell] && is_free[cell] && anchored.contains(&leaders[cell]);
        for piece in &mut pieces {
            piece.is_bare = !is_filled(piece.cell);
        }
        let is_material = |cell: usize| (is_filled(cell) || !is_free[cell]) == adds;
        ((0..chosen.len()).map(is_material).collect(), pieces)
    }

    /// Only cells that are free can be filled.
    fn costs(&self, is_free: &[bool], pieces: &[EdgePiece]) -> Costs {
        let (site, count) = (self.soup.site, self.cells.cell_count);
        let (mut own, mut partings) = (vec![0.0; count], FxHashMap::default());
        let (mut volumes, mut is_astray) = (vec![0.0; count], vec![false; count]);
        for facet in &self.cells.facets {
            let [front, back] = facet.cells;
            for (cell, other, is_behind) in [(front, back, false), (back, front, true)] {
                if cell == other || !is_free[cell] {
                    continue;
                }
                let (triangle, as_laid) = self.shown(facet, is_behind == (site.side > 0.0));
                let (role, cone) = (self.soup.roles[triangle], self.cells.cone_volume(facet));
                volumes[cell] += if is_behind { cone } else { -cone };
                is_astray[cell] |= role == Role::Stray && as_laid;
                if !self.in_tool[cell] {
                    own[cell] += OUTSIDE_PRICE * facet.area;
                } else if role == Role::Core && as_laid {
                    own[cell] -= CORE_GAIN * facet.area;
                }
                if is_free[other] {
                    *partings.entry([cell, other]).or_default() +=
                        price(role, as_laid) * facet.area;
                }
            }
        }
        for cell in (0..count).filter(|&cell| self.in_tool[cell] && is_astray[cell]) {
            own[cell] += STRAY_PRICE / site.size * volumes[cell];
        }
        for piece in pieces.iter().filter(|piece| self.in_tool[piece.cell]) {
            own[piece.cell] -= EDGE_GAIN * site.size * piece.ends[0].distance(piece.ends[1]);
        }
        Costs { own, partings }
    }

    /// The sides of facets that lie on picked edges, from the face on their left.
    fn edge_pieces(&self) -> Vec<EdgePiece> {
        let site = self.soup.site;
        let mut picked = FxHashMap::default();
        for edge in site
            .brep
            .edge_ids()
            .filter(|&edge| site.chain_of(edge).is_some())
        {
            let steps = site.brep.topology().edges[edge].points.windows(2);
            picked.extend(steps.map(|pair| ((pair[0], pair[1]), edge)));
        }
        let (mesh, mut pieces) = (site.brep.mesh(), Vec::new());
        for facet in &self.cells.facets {
            let (triangle, agrees) = self.cells.sources(facet)[0];
            for half in (3 * triangle..3 * triangle + 3).filter(|_| triangle < mesh.triangles.len())
            {
                let (from, to) = mesh.half_edge(half);
                let Some(&edge) = picked.get(&(from, to)) else {
                    continue;
                };
                let [from, to] = [from, to].map(|point| mesh.points[point as usize]);
                let is_on = |p: &DVec3| {
                    nearest_on_segment(from, to, *p).distance(*p) <= FINE * site.brep.slack()
                };
                for ends in self
                    .cells
                    .sides(facet)
                    .filter(|ends| ends.iter().all(is_on) && !is_on_ledge(self.soup, edge, *ends))
                {
                    let cell = facet.cells[usize::from(agrees != (site.side > 0.0))];
                    pieces.push(EdgePiece {
                        edge,
                        ends,
                        is_bare: true,
                        cell,
                    });
                }
            }
        }
        pieces
    }
}
