//! A sketch in parts: on either side of a plane, or piece by piece.

use glam::{DVec2, DVec3};

use super::{Segment, Sketch, polygon_loop, signed_area};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::tolerance::{ACCURACY, PARALLEL, TINY};

impl Sketch {
    /// What lies where `normal . p <= offset`, of a rectangle that reaches well past this sketch in
    /// its plane. It stands for the half-space in a set operation with the sketch.
    pub fn half_plane(&self, normal: DVec3, offset: f64) -> Self {
        let [low, high] = self.extent();
        let margin = low.distance(high).max(1.0);
        let (low, high) = (low - margin, high + margin);
        let corners = [low, low.with_x(high.x), high, low.with_y(high.y)];
        let height = |point: DVec2| normal.dot(self.in_space(point)) - offset;
        let mut kept = Vec::new();
        if normal.cross(self.normal()).length() <= PARALLEL {
            if height(low.midpoint(high)) <= self.slack() {
                kept.extend(corners);
            }
        } else {
            for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let (here, there) = (height(from), height(to));
                if here <= 0.0 {
                    kept.push(from);
                }
                if here * there < 0.0 {
                    kept.push(from + (to - from) * (here / (here - there)));
                }
            }
        }
        self.with_loops(Vec::from_iter(
            (kept.len() > 2).then(|| polygon_loop(&kept)),
        ))
    }

    /// The separate pieces, each with its holes, the largest first.
    pub fn pieces(&self) -> Vec<Self> {
        let (mut outer, holes): (Vec<_>, Vec<_>) = self
            .loops()
            .iter()
            .partition(|ring| signed_area(ring) > 0.0);
        outer.sort_by(|a, b| signed_area(a).total_cmp(&signed_area(b)));
        let filled = |ring: &&Vec<Segment>| self.with_loops(vec![(*ring).clone()]);
        let filled: Vec<Self> = outer.iter().map(filled).collect();
        let mut pieces: Vec<_> = outer.iter().map(|&ring| vec![ring.clone()]).collect();
        for hole in holes {
            // A hole belongs to the smallest outline round it.
            let witness = hole[0].point(0.43);
            if let Some(owner) = filled.iter().position(|ring| ring.contains(witness)) {
                pieces[owner].push(hole.clone());
            }
        }
        let pieces = pieces.into_iter().map(|loops| self.with_loops(loops));
        let rank = |piece: &Self| (piece.area(), piece.in_space(piece.centroid()));
        largest_first(pieces.collect(), rank)
    }
}

/// Orders things by a size that falls. Those of one size, within what a measure can tell, follow
/// by the x of a place, then its y and its z, so that the order does not hang on rounding.
pub fn largest_first<T>(things: Vec<T>, rank: impl Fn(&T) -> (f64, DVec3)) -> Vec<T> {
    let mut ranked: Vec<_> = things.into_iter().map(|it| (rank(&it), it)).collect();
    let places = Bounds::of(ranked.iter().map(|((_, place), _)| *place));
    let grain = (ACCURACY * places.size().max_element()).max(TINY);
    ranked.sort_by(|(a, _), (b, _)| b.0.total_cmp(&a.0));
    for tied in ranked.chunk_by_mut(|(a, _), (b, _)| a.0 - b.0 <= ACCURACY * a.0) {
        tied.sort_by_key(|((_, place), _)| {
            let cell = ((*place - places.lo) / grain).round();
            cell.to_array().map(|index| index as i64)
        });
    }
    ranked.into_iter().map(|(_, it)| it).collect()
}
