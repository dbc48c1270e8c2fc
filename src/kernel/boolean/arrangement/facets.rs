//! Parts one triangle into the regions between the segments that cross it.

use super::crossings::{Crossings, edge_of};
use super::wide::{Flat, Wide, bearing, turn};
use crate::kernel::geom::components;

/// The sides of a region, which lies on their left. A segment that ends within it is there twice.
pub(super) type Outline = Vec<[u32; 2]>;

pub(super) fn regions(crossings: &Crossings, triangle: usize) -> Vec<Outline> {
    let corners = crossings.triangles[triangle];
    let mut rim = Vec::new();
    for (from, to) in [0, 1, 2].map(|i| (corners[i], corners[(i + 1) % 3])) {
        rim.push(from);
        let start = rim.len();
        rim.extend(
            crossings
                .on_edge
                .get(&edge_of(from, to))
                .into_iter()
                .flatten(),
        );
        if from > to {
            rim[start..].reverse();
        }
    }
    let mut sides: Outline = (0..rim.len())
        .map(|i| [rim[i], rim[(i + 1) % rim.len()]])
        .collect();
    if crossings.crossed_by[triangle].is_empty() {
        return vec![sides];
    }
    for &(_, segment) in &crossings.crossed_by[triangle] {
        sides.extend(
            crossings.segments[segment]
                .windows(2)
                .map(|pair| [pair[0], pair[1]]),
        );
    }
    let halves: Outline = sides.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
    let view = crossings.view(triangle);
    let next = successors(&halves, &view);
    let leaders = components(
        halves.len(),
        (0..halves.len()).map(|half| [half, next[half]]),
    );
    let mut loops = vec![Outline::new(); halves.len()];
    for (half, &leader) in leaders.iter().enumerate() {
        loops[leader].push(halves[half]);
    }

    // Each connected piece has one loop round its outside, which is a hole in some other region.
    // The first piece holds the rim, whose outside is dropped.
    let links = (0..halves.len()).flat_map(|half| [[half, next[half]], [half, half ^ 1]]);
    let piece_of = components(halves.len(), links);
    loops[leaders[1]].clear();
    if piece_of.iter().any(|&piece| piece != 0) {
        nest_islands(&mut loops, &piece_of, &view);
    }
    loops.retain(|own| !own.is_empty());
    loops
}

/// For each half-edge, the one that follows it round the region on its left.
fn successors(halves: &[[u32; 2]], view: impl Fn(u32) -> Flat) -> Vec<usize> {
    let mut leaving: Vec<usize> = (0..halves.len()).collect();
    leaving.sort_unstable_by_key(|&half| halves[half]);
    let mut next = vec![0; halves.len()];
    for fan in leaving.chunk_by_mut(|&a, &b| halves[a][0] == halves[b][0]) {
        if fan.len() > 2 {
            let heading = |half: usize| {
                let [from, to] = halves[half].map(&view);
                (bearing([to[0] - from[0], to[1] - from[1]]), half)
            };
            let mut sorted: Vec<(Wide, usize)> = fan.iter().map(|&half| heading(half)).collect();
            sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
            fan.iter_mut()
                .zip(sorted)
                .for_each(|(half, own)| *half = own.1);
        }
        for (position, &half) in fan.iter().enumerate() {
            next[half ^ 1] = fan[(position + fan.len() - 1) % fan.len()];
        }
    }
    next
}

/// `loops` are numbered by their first half-edges, as `piece_of` is.
fn nest_islands(loops: &mut [Outline], piece_of: &[usize], view: impl Fn(u32) -> Flat) {
    let area_of = |sides: &Outline| {
        let fan = sides
            .iter()
            .map(|side| turn([sides[0][0], side[0], side[1]].map(&view)));
        fan.fold(Wide::default(), |sum, part| sum + part)
    };
    let mut by_area: Vec<(Wide, usize)> = (0..loops.len())
        .filter(|&own| !loops[own].is_empty())
        .map(|own| (area_of(&loops[own]), own))
        .collect();
    by_area.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut has_outside = vec![false; piece_of.len()];
    has_outside[0] = true;
    let (outsides, regions): (Vec<usize>, Vec<usize>) = (by_area.into_iter().map(|own| own.1))
        .partition(|&own| !std::mem::replace(&mut has_outside[piece_of[own]], true));
    let home_of = |&hole: &usize| {
        let p = view(loops[hole][0][0]);
        let passes_right = |side: &&[u32; 2]| {
            let [from, to] = side.map(&view);
            (from[1] > p[1]) != (to[1] > p[1]) && (turn([from, to, p]).0 > 0.0) == (to[1] > p[1])
        };
        let holds = |&&region: &&usize| {
            piece_of[region] != piece_of[hole]
                && loops[region].iter().filter(passes_right).count() % 2 == 1
        };
        regions.iter().find(holds).or(regions.last()).copied()
    };
    let homes: Vec<Option<usize>> = outsides.iter().map(home_of).collect();
    for (hole, home) in outsides.into_iter().zip(homes) {
        let sides = std::mem::take(&mut loops[hole]);
        loops[home.unwrap_or(hole)].extend(sides);
    }
}
