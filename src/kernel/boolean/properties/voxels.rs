//! The exact measures of an expression of boxes, by counting the cells of its grid.

use glam::IVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::oracle::{CELL, Expression};
use crate::kernel::geom::Bounds;

/// No box reaches past this many cells.
const REACH: i32 = 6;

pub struct Count {
    pub volume: f64,
    pub area: f64,
    pub bounds: Bounds,
    /// Shells less genus. There is none where the boundary touches itself.
    pub euler: Option<i64>,
}

pub fn count(expression: &Expression) -> Count {
    let cells = (0..REACH.pow(3)).map(|i| IVec3::new(i, i / REACH, i / REACH / REACH) % REACH);
    let is_filled = |cell: &IVec3| expression.contains((cell.as_dvec3() + 0.5) * CELL);
    let filled: FxHashSet<IVec3> = cells.filter(is_filled).collect();
    // For each corner, the sides of the boundary's squares that meet there, in pairs.
    let mut links = FxHashMap::<IVec3, Vec<[IVec3; 2]>>::default();
    let mut squares = 0;
    for (cell, axis) in filled
        .iter()
        .flat_map(|&cell| (0..3).map(move |axis| (cell, axis)))
    {
        let [out, u, v] = [0, 1, 2].map(|i| IVec3::AXES[(axis + i) % 3]);
        for (beyond, base) in [(cell - out, cell), (cell + out, cell + out)] {
            if !filled.contains(&beyond) {
                squares += 1;
                let corners = [
                    (base, [u, v]),
                    (base + u, [-u, v]),
                    (base + v, [u, -v]),
                    (base + u + v, [-u, -v]),
                ];
                for (corner, sides) in corners {
                    links.entry(corner).or_default().push(sides);
                }
            }
        }
    }
    let is_manifold = links.values().all(|link| is_one_ring(link));
    Count {
        volume: filled.len() as f64 * CELL.powi(3),
        area: squares as f64 * CELL.powi(2),
        bounds: Bounds::of(links.keys().map(|corner| corner.as_dvec3() * CELL)),
        euler: is_manifold.then(|| (links.len() as i64 - squares) / 2),
    }
}

fn is_one_ring(link: &[[IVec3; 2]]) -> bool {
    let uses = |side: &IVec3| {
        link.as_flattened()
            .iter()
            .filter(|&other| other == side)
            .count()
    };
    let mut reached = FxHashSet::from_iter(link[0]);
    for sides in link.iter().cycle().take(link.len().pow(2)) {
        if sides.iter().any(|side| reached.contains(side)) {
            reached.extend(sides);
        }
    }
    reached.len() == link.len() && link.as_flattened().iter().all(|side| uses(side) == 2)
}
