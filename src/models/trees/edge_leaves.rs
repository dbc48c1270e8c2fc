//! Quadtrees whose leaves may hold one edge of a polygon, so that only its corners are divided to
//! the last level.
//!
//! They are the edge nodes of Ayala, Brunet, Juan and Navazo, "Object Representation by Means of
//! Nonminimal Division Quadtrees and Octrees" (1985).

use glam::{DAffine3, DVec2, Vec3Swizzles};

use super::facets::{Barrier, Enclosed, Facet, Nearby};
use super::forms::Brackets;
use super::frame::{CELL_SLACK, Frame, Rule};
use super::grow::{Classifier, Verdict};
use super::tree::{Cell, Colour, NodeCounts, TreeKind};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Content {
    Plain(Colour),
    /// What an edge leaves of the cell: a convex polygon, counter-clockwise, in smallest cells.
    Edge(Vec<DVec2>),
}

/// Every node of a condensed quadtree with edge leaves, a parent before its children.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct EdgeTree(pub Vec<(Cell, Content)>);

/// The corners of a quadtree's cell, counter-clockwise.
pub(super) fn square(cell: Cell, depth: u32) -> [DVec2; 4] {
    let (corner, side) = (
        cell.corner(depth).xy().as_dvec2(),
        f64::from(cell.side(depth)),
    );
    [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|unit| corner + side * unit)
}

impl EdgeTree {
    pub fn new(outline: &[Facet<2>], motion: DAffine3, frame: Frame, rule: Rule) -> EdgeTree {
        let region = Enclosed::new(outline, motion, frame, rule);
        let mut tree = EdgeTree(Vec::new());
        tree.append(&region, &region.everything(), Cell::ROOT, frame.depth);
        tree
    }

    fn append(&mut self, region: &Enclosed<2>, parent: &Nearby, cell: Cell, depth: u32) {
        if let Some(kept) = cut_by_lone_edge(region, parent, cell, depth) {
            return self.0.push((cell, Content::Edge(kept)));
        }
        let nearby = match region.judge(parent, cell) {
            Verdict::Uniform { filled } => {
                return self.0.push((cell, Content::Plain(Colour::of(filled))));
            }
            Verdict::Divide(nearby) => nearby,
        };
        let own = self.0.len();
        self.0.push((cell, Content::Plain(Colour::Grey)));
        for digit in 0..4 {
            self.append(
                region,
                &nearby,
                cell.child(TreeKind::Quadtree, digit),
                depth,
            );
        }
        for colour in [Colour::Black, Colour::White] {
            if self.0[own + 1..]
                .iter()
                .all(|(_, content)| *content == Content::Plain(colour))
            {
                self.0.truncate(own);
                return self.0.push((cell, Content::Plain(colour)));
            }
        }
    }

    /// The filled part of each leaf that has one, in smallest cells.
    pub fn polygons(&self, depth: u32) -> impl Iterator<Item = Vec<DVec2>> {
        self.0
            .iter()
            .filter_map(move |(cell, content)| match content {
                Content::Plain(Colour::Black) => Some(square(*cell, depth).to_vec()),
                Content::Plain(_) => None,
                Content::Edge(kept) => Some(kept.clone()),
            })
    }

    pub fn contains(&self, point: DVec2, depth: u32) -> bool {
        let holds = |corners: &[DVec2]| {
            corners
                .iter()
                .zip(corners.iter().cycle().skip(1))
                .all(|(&a, &b)| (b - a).perp_dot(point - a) >= 0.0)
        };
        self.0.iter().any(|(cell, content)| match content {
            Content::Plain(colour) => *colour == Colour::Black && holds(&square(*cell, depth)),
            Content::Edge(kept) => holds(kept),
        })
    }

    pub fn counts(&self) -> NodeCounts {
        let count = |colour: Colour| {
            self.0
                .iter()
                .filter(|(_, content)| *content == Content::Plain(colour))
                .count()
        };
        let [black, white, grey] = [Colour::Black, Colour::White, Colour::Grey].map(count);
        NodeCounts {
            black,
            white,
            grey,
            edge: self.0.len() - black - white - grey,
        }
    }

    /// Bracket text, with `e` for an edge leaf, and after that its ends if `with_edges`.
    pub fn to_brackets(&self, depth: u32, with_edges: bool) -> String {
        let mut text = Brackets::default();
        for (cell, content) in &self.0 {
            match content {
                Content::Plain(colour) => text.push(cell.level, Brackets::mark(*colour)),
                Content::Edge(kept) => {
                    text.push(cell.level, 'e');
                    if with_edges {
                        let [from, to] = edge_of(kept, square(*cell, depth));
                        text.annotate(&format!("[{},{},{},{}]", from.x, from.y, to.x, to.y));
                    }
                }
            }
        }
        text.finish()
    }
}

/// The side of what an edge leaf keeps that lies farthest within its square, in shares of that.
fn edge_of(kept: &[DVec2], [lo, _, hi, _]: [DVec2; 4]) -> [DVec2; 2] {
    let share = |corner: usize| {
        ((kept[corner % kept.len()] - lo) / (hi - lo)).clamp(DVec2::ZERO, DVec2::ONE)
    };
    let outwardness = |[from, to]: &[DVec2; 2]| (from.midpoint(*to) - 0.5).abs().max_element();
    let sides = (0..kept.len()).map(|corner| [share(corner), share(corner + 1)]);
    sides
        .min_by(|a, b| outwardness(a).total_cmp(&outwardness(b)))
        .unwrap_or_default()
}

/// The filled part of `cell`, if one edge goes right through it and no other enters it.
fn cut_by_lone_edge(
    region: &Enclosed<2>,
    parent: &Nearby,
    cell: Cell,
    depth: u32,
) -> Option<Vec<DVec2>> {
    let center = cell.center(TreeKind::Quadtree, depth);
    let half = 0.5 * f64::from(cell.side(depth)) - CELL_SLACK;
    let edges = parent
        .facets
        .iter()
        .map(|&number| &region.facets[number as usize]);
    let mut entering = edges.filter(|edge| edge.reaches(center, half));
    let (Some(edge), None) = (entering.next(), entering.next()) else {
        return None;
    };
    let [a, b] = edge.corners.map(|corner| corner.xy());
    let (probe, is_inside) = region.probe(parent, &parent.facets, center);
    let is_filled_on_left = ((b - a).perp_dot(probe.xy() - a) > 0.0) == is_inside;
    let edge = if is_filled_on_left { [a, b] } else { [b, a] };
    Some(left_of(edge, square(cell, depth)))
}

/// The part of a square that lies left of the line through two points.
pub(super) fn left_of([a, b]: [DVec2; 2], corners: [DVec2; 4]) -> Vec<DVec2> {
    let height = |point: DVec2| (b - a).perp_dot(point - a);
    let mut kept = Vec::new();
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        if height(from) >= 0.0 {
            kept.push(from);
        }
        if height(from) * height(to) < 0.0 {
            kept.push(from.lerp(to, height(from) / (height(from) - height(to))));
        }
    }
    kept
}
