//! What can be read off an octree or a quadtree: measures, written forms, and the solid or sketch
//! of its cells.

use glam::{DVec2, DVec3, IVec3, UVec3, Vec3Swizzles};

use super::CellTree;
use super::edge_leaves::{Content, square};
use super::forms::{NodeRow, Storage};
use super::frame::{CELL_SLACK, Frame};
use super::resample::moved_box;
use super::tree::{Cell, Colour, Node};
use super::walls::{wall_area, walls};
use crate::kernel::brep::Side;
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::{Bounds, Fingerprint, Result};
use crate::kernel::sketch::{FillRule, Sketch};
use crate::kernel::solid::Solid;
use crate::kernel::tessellate::{Lattice, Tile, loops_round};

impl CellTree {
    pub fn is_empty(&self) -> bool {
        self.filled() == 0.0
    }

    /// The volume of an octree, or the area of a quadtree.
    pub fn filled(&self) -> f64 {
        self.moments().0
            * self
                .frame
                .cell_size()
                .powi(self.frame.kind.dimensions() as i32)
    }

    /// Of a tree that is not empty.
    pub fn centroid(&self) -> DVec3 {
        let (cells, moment) = self.moments();
        self.frame.cells_to_space().transform_point3(moment / cells)
    }

    /// The area of an octree's boundary.
    pub fn surface_area(&self) -> f64 {
        wall_area(&self.tree, self.frame.depth) as f64 * self.frame.cell_size().powi(2)
    }

    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        match &self.edges {
            Some(edges) => {
                bounds = Bounds::of(
                    edges
                        .polygons(self.frame.depth)
                        .flatten()
                        .map(|p| p.extend(0.0)),
                )
            }
            None => self.tree.for_each_black(|cell| {
                bounds = bounds.union(moved_box(&self.frame, cell, Default::default()))
            }),
        }
        bounds.moved(&self.frame.cells_to_space())
    }

    /// A point is on the boundary when the cells that meet at it differ.
    pub fn classify(&self, point: DVec3) -> Side {
        let Frame { kind, depth, .. } = self.frame;
        let point = self
            .frame
            .cells_to_space()
            .inverse()
            .transform_point3(point);
        if (point * (1.0 - kind.axes())).length() > CELL_SLACK {
            return Side::Outside;
        }
        let is_black = |near: DVec3| {
            let is_in_root = near.min_element() >= 0.0
                && near.max_element() < f64::from(self.frame.cells_across());
            let cell = Cell {
                index: near.as_uvec3(),
                level: depth,
            };
            match &self.edges {
                _ if !is_in_root => false,
                Some(edges) => edges.contains(near.xy(), depth),
                None => self.tree.root().is_black_at(kind, 0, cell),
            }
        };
        let around = Bounds::of([point]).grown(NEGLIGIBLE).corners();
        match around
            .into_iter()
            .filter(|&near| is_black(near * kind.axes()))
            .count()
        {
            0 => Side::Outside,
            8 => Side::Inside,
            _ => Side::On,
        }
    }

    /// The black leaves in rising order. Here and in the pointer form, edge leaves are divided like
    /// any other cell.
    pub fn codes(&self) -> Result<Vec<String>> {
        self.tree.codes(self.frame.depth)
    }

    /// The black leaves from back to front, for an eye far along `eye`.
    pub fn draw_order(&self, eye: DVec3) -> Result<Vec<String>> {
        self.tree.codes_toward(eye, self.frame.depth)
    }

    /// Only `with_edges` do edge leaves say where their edges are.
    pub fn to_brackets(&self, with_edges: bool) -> String {
        match &self.edges {
            Some(edges) => edges.to_brackets(self.frame.depth, with_edges),
            None => self.tree.to_brackets(),
        }
    }

    pub fn to_nodes(&self) -> Result<Vec<NodeRow>> {
        self.tree.to_nodes()
    }

    pub fn storage(&self) -> Storage {
        let counts = self
            .edges
            .as_ref()
            .map_or_else(|| self.tree.counts(), |edges| edges.counts());
        Storage::of(self.frame.kind, counts, self.frame.depth)
    }

    /// The solid of an octree's black cells. It is meshed when first needed.
    pub fn to_solid(&self) -> Solid {
        let (frame, tree) = (self.frame, self.tree.clone());
        let fingerprint = Fingerprint::new("octree")
            .value(&tree)
            .points([frame.origin])
            .numbers([frame.size]);
        Solid::leaf(
            format!("octree(depth {})", frame.depth),
            fingerprint,
            move |context| {
                Lattice::cubic(
                    frame.origin,
                    frame.cell_size(),
                    UVec3::splat(frame.cells_across()),
                )
                .mesh(&walls(&tree, frame.depth), context)
            },
        )
    }

    /// The sketch of a quadtree's black cells, and of what its edge leaves keep.
    pub fn to_sketch(&self) -> Result<Sketch> {
        let depth = self.frame.depth;
        let mut polygons: Vec<Vec<DVec2>> = match &self.edges {
            Some(edges) => edges.polygons(depth).collect(),
            None => {
                let mut tiles: Vec<Tile> = Vec::new();
                self.tree.for_each_black(|cell| {
                    tiles.push([0, cell.side(depth)].map(|far| cell.corner(depth).xy() + far))
                });
                loops_round(&tiles)
                    .iter()
                    .map(|corners| corners.iter().map(|corner| corner.as_dvec2()).collect())
                    .collect()
            }
        };
        for corner in polygons.iter_mut().flatten() {
            *corner = self.in_plane(*corner);
        }
        Sketch::from_polygons(&polygons, FillRule::NonZero)
    }

    /// The square of each leaf of a quadtree, white ones too.
    pub fn leaf_squares(&self) -> Vec<[DVec2; 4]> {
        let mut cells = Vec::new();
        match &self.edges {
            Some(edges) => {
                for (cell, content) in &edges.0 {
                    if *content != Content::Plain(Colour::Grey) {
                        cells.push(*cell);
                    }
                }
            }
            None => self.tree.visit(|cell, colour| {
                if colour != Colour::Grey {
                    cells.push(cell);
                }
            }),
        }
        cells
            .into_iter()
            .map(|cell| square(cell, self.frame.depth).map(|corner| self.in_plane(corner)))
            .collect()
    }

    /// The squares of an octree's black leaves that are not covered by a black neighbour as large.
    pub fn bare_squares(&self) -> Vec<[DVec3; 4]> {
        let Frame { kind, depth, .. } = self.frame;
        let is_black = |index: IVec3, level: u32| {
            let cell = Cell {
                index: index.as_uvec3(),
                level,
            };
            let descend = |node, above| Node::children(node)[cell.digit_below(kind, above)];
            index.min_element() >= 0
                && index.max_element() < 1 << level
                && (0..level).fold(self.tree.root(), descend).colour() == Colour::Black
        };
        let (mut squares, to_space) = (Vec::new(), self.frame.cells_to_space());
        self.tree.for_each_black(|cell| {
            for (axis, upper) in (0..3).flat_map(|axis| [(axis, 0), (axis, 1)]) {
                let [out, u, v] = [0, 1, 2].map(|turn| IVec3::AXES[(axis + turn) % 3]);
                let index = cell.index.as_ivec3();
                if !is_black(index + out * (2 * upper - 1), cell.level) {
                    let corners = [IVec3::ZERO, u, u + v, v].map(|to| index + out * upper + to);
                    let side = f64::from(cell.side(depth));
                    squares.push(corners.map(|at| to_space.transform_point3(at.as_dvec3() * side)));
                }
            }
        });
        squares
    }

    fn in_plane(&self, cells: DVec2) -> DVec2 {
        self.frame.origin.xy() + cells * self.frame.cell_size()
    }

    /// How many smallest cells are filled, and the sum of their centres.
    fn moments(&self) -> (f64, DVec3) {
        let Frame { kind, depth, .. } = self.frame;
        let (mut cells, mut moment) = (0.0, DVec3::ZERO);
        let mut add = |weight: f64, center: DVec3| {
            (cells, moment) = (cells + weight, moment + weight * center)
        };
        match &self.edges {
            Some(edges) => edges.polygons(depth).for_each(|corners| {
                for pair in corners.windows(2) {
                    let [a, b, c] = [corners[0], pair[0], pair[1]];
                    add(0.5 * (b - a).perp_dot(c - a), (a + b + c).extend(0.0) / 3.0);
                }
            }),
            None => self.tree.for_each_black(|cell| {
                add(
                    u64::from(cell.side(depth)).pow(kind.dimensions() as u32) as f64,
                    cell.center(kind, depth),
                );
            }),
        }
        (cells, moment)
    }
}
