//! Reads bracket text whose edge leaves say where their edges are.
//!
//! `e[0, 0.5, 1, 0.25]` is a cell with an edge from [0, 0.5] to [1, 0.25], in shares of its side,
//! which is filled on the edge's left.

use glam::DVec2;

use super::edge_leaves::{left_of, square};
use super::tree::{Cell, Tree, TreeKind};
use crate::kernel::geom::{Error, Result};

/// The filled part of each leaf, in smallest cells, and how deep the brackets go.
pub(super) fn read(text: &str) -> Result<(Vec<Vec<DVec2>>, u32)> {
    let (bare, edges) = without_edges(text)?;
    let (_, depth) = Tree::from_brackets(TreeKind::Quadtree, &bare.replace('e', "1"))?;
    let mut edges = edges.into_iter();
    let mut polygons = Vec::new();
    // The grey nodes that are open, each with the digit of its next child.
    let mut open = Vec::from_iter((depth > 0).then_some((Cell::ROOT, 0)));
    for mark in bare.chars().filter(|mark| !mark.is_whitespace()) {
        if mark == ')' {
            open.pop();
            continue;
        }
        let cell = open.last_mut().map_or(Cell::ROOT, |(parent, digit)| {
            *digit += 1;
            parent.child(TreeKind::Quadtree, *digit - 1)
        });
        let corners = square(cell, depth);
        let placed = |share: DVec2| corners[0] + share * (corners[2] - corners[0]);
        match mark {
            '(' => open.push((cell, 0)),
            '1' => polygons.push(corners.to_vec()),
            'e' => polygons.extend(edges.next().map(|edge| left_of(edge.map(placed), corners))),
            _ => {}
        }
    }
    polygons.retain(|corners| corners.len() > 2);
    Ok((polygons, depth))
}

/// The text with blanks in place of the edges, which keeps every mark in its place, and the edges.
fn without_edges(text: &str) -> Result<(String, Vec<[DVec2; 2]>)> {
    let (mut bare, mut edges, mut rest) = (String::new(), Vec::new(), text);
    while let Some((before, after)) = rest.split_once('e') {
        bare.extend([before, "e"]);
        let Some((edge, later)) = leading_edge(after) else {
            let place = bare.chars().count();
            let cause =
                format!("the edge leaf at character {place} does not say where its edge is");
            let hint = "`to_string(edges: true)` writes its two ends, as in `e[0,0.5,1,0.25]`";
            return Err(Error::new(cause).hint(hint));
        };
        edges.push(edge);
        bare.extend(after[..after.len() - later.len()].chars().map(|_| ' '));
        rest = later;
    }
    Ok((bare + rest, edges))
}

/// The edge that a text starts with, and what follows it.
fn leading_edge(text: &str) -> Option<([DVec2; 2], &str)> {
    let (within, later) = text.trim_start().strip_prefix('[')?.split_once(']')?;
    let share = |word: &str| word.trim().parse().ok().filter(|x| (0.0..=1.0).contains(x));
    let shares: Vec<f64> = within.split(',').map(share).collect::<Option<_>>()?;
    let [x, y, to_x, to_y] = shares.try_into().ok()?;
    let ends = [DVec2::new(x, y), DVec2::new(to_x, to_y)];
    (ends[0] != ends[1]).then_some((ends, later))
}
