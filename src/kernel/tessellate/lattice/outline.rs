//! The outline of rectangles that tile part of a plane of the lattice.

use glam::{UVec2, Vec2Swizzles};

/// A rectangle by its lowest and highest corners.
pub type Tile = [UVec2; 2];

/// The longest straight runs of the boundary of `tiles`, each with the tiles on its left. Tiles
/// must not overlap.
pub fn outline(tiles: &[Tile]) -> Vec<[UVec2; 2]> {
    let mut runs = runs_along_x(tiles.iter().copied());
    let across = runs_along_x(tiles.iter().map(|tile| tile.map(UVec2::yx)));
    runs.extend(across.into_iter().map(|[from, to]| [to.yx(), from.yx()]));
    runs
}

/// Sweeps each line of the lattice, on which the lower side of a tile cancels the upper side of its
/// neighbour.
fn runs_along_x(tiles: impl Iterator<Item = Tile>) -> Vec<[UVec2; 2]> {
    let event =
        |x: u32, y: u32, rises: bool| u64::from(y) << 32 | u64::from(x) << 1 | u64::from(rises);
    let sides = |[lo, hi]: Tile| {
        [
            event(lo.x, lo.y, true),
            event(hi.x, lo.y, false),
            event(lo.x, hi.y, false),
            event(hi.x, hi.y, true),
        ]
    };
    let mut events: Vec<u64> = tiles.flat_map(sides).collect();
    events.sort_unstable();
    let mut runs = Vec::new();
    let (mut start, mut winding) = (UVec2::ZERO, 0);
    for together in events.chunk_by(|a, b| a >> 1 == b >> 1) {
        let change: i32 = together
            .iter()
            .map(|event| if event & 1 == 1 { 1 } else { -1 })
            .sum();
        if change != 0 {
            let here = UVec2::new(together[0] as u32 >> 1, (together[0] >> 32) as u32);
            match winding {
                0 => {}
                1.. => runs.push([start, here]),
                _ => runs.push([here, start]),
            }
            (start, winding) = (here, winding + change);
        }
    }
    runs
}

/// For each side of an outline, the one that follows it. Tiles that share only a corner keep to
/// their own sides.
pub fn successors(sides: &[[UVec2; 2]]) -> Vec<usize> {
    let key = |point: UVec2| u64::from(point.x) << 32 | u64::from(point.y);
    let mut starts: Vec<(u64, usize)> = sides.iter().map(|side| key(side[0])).zip(0..).collect();
    starts.sort_unstable();
    let heading = |[from, to]: [UVec2; 2]| (to.as_ivec2() - from.as_ivec2()).signum();
    let following = |&side: &[UVec2; 2]| match starts
        [starts.partition_point(|start| start.0 < key(side[1]))..]
    {
        [(here, _), (also, other), ..]
            if here == also && heading(sides[other]) == heading(side).perp() =>
        {
            other
        }
        ref onward => onward[0].1,
    };
    sides.iter().map(following).collect()
}

/// The outline as closed loops with the tiles on their left.
pub fn loops_round(tiles: &[Tile]) -> Vec<Vec<UVec2>> {
    let runs = outline(tiles);
    let successors = successors(&runs);
    let mut visited = vec![false; runs.len()];
    let curve = |mut run: usize| {
        let mut corners = Vec::new();
        while !std::mem::replace(&mut visited[run], true) {
            corners.push(runs[run][0]);
            run = successors[run];
        }
        corners
    };
    (0..runs.len())
        .map(curve)
        .filter(|corners| !corners.is_empty())
        .collect()
}
