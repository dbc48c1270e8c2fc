//! The points and stretches that a curve shares with something else, and the points that stand
//! for them.
//!
//! Stretches are found piece by piece, so they abut, and on a curve that retraces itself they
//! overlap. Where the shared set *ends* is therefore read from its shape: a point from which it
//! leads off in two or more ways lies inside it.

use glam::DVec3;

use super::sorted;
use crate::kernel::geom::curve::numeric::between;
use crate::kernel::geom::curve::{Span, Welder};
use crate::kernel::geom::tolerance::{COINCIDENT, NEGLIGIBLE};
use crate::kernel::geom::{Bounds, Bvh, components};

pub struct Contacts {
    /// Things closer than this touch.
    pub slack: f64,
    /// The touches, and the ends of the stretches.
    points: Vec<DVec3>,
    /// Each lies in the box of its ends.
    stretches: Vec<Span>,
}

impl Contacts {
    /// For curves that lie in this box.
    pub fn within(reach: &Bounds) -> Self {
        let size = (reach.size().length() + reach.center().length()).max(1.0);
        Self {
            slack: 0.1 * NEGLIGIBLE * size,
            points: Vec::new(),
            stretches: Vec::new(),
        }
    }

    /// Contacts closer than this are one.
    fn resolution(&self) -> f64 {
        self.slack * 10.0 * COINCIDENT / NEGLIGIBLE
    }

    /// Adds the contacts at some parameters of a monotone piece. Neighbours belong to one stretch
    /// if the piece `touches` between them.
    pub fn add(&mut self, piece: &Span, mut at: Vec<f64>, touches: impl Fn(DVec3) -> bool) {
        // Curves that only touch also stay within the slack, for about its square root.
        let longest_touch = 100.0 * self.resolution();
        let stays = |&from: &f64, &to: &f64| {
            let shares = [0.27, 0.5, 0.81].into_iter();
            shares
                .map(|share| piece.point(between(from, to, share)))
                .all(&touches)
        };
        at.sort_by(f64::total_cmp);
        for run in at.chunk_by(stays) {
            let (first, last) = (run[0], run[run.len() - 1]);
            let ends = [piece.point(first), piece.point(last)];
            if ends[0].distance(ends[1]) > longest_touch {
                self.points.extend(ends);
                self.stretches.push(piece.part(first, last));
            } else {
                self.points.extend(run.iter().map(|&t| piece.point(t)));
            }
        }
    }

    /// Each touch and each end of a stretch, once and in order. A loop has no end, so it is given
    /// by its first point in that order.
    pub fn into_points(self) -> Vec<DVec3> {
        let near = self.resolution();
        let mut welder = Welder::new(near);
        for &point in &self.points {
            welder.number(point);
        }
        let points = sorted(welder.points, near);
        let index = Bvh::new(self.stretches.iter().map(box_of));
        let (mut is_end, mut links) = (Vec::new(), Vec::new());
        for (number, &point) in points.iter().enumerate() {
            let mut arms = Vec::new();
            for i in index.overlapping(&Bounds::of([point]).grown(near)) {
                let (stretch, t) = (&self.stretches[i], self.stretches[i].nearest(point));
                if stretch.point(t).distance(point) <= near {
                    arms.extend([stretch.part(t, 0.0), stretch.part(t, 1.0)]);
                    links.push([number, points.len() + i]);
                }
            }
            is_end.push(lead_one_way(arms, 2.0 * near));
        }
        // A connected group is known by its lowest number, which is that of its first point.
        let group_of = components(points.len() + self.stretches.len(), links);
        let mut has_end = vec![false; group_of.len()];
        for (number, &is_end) in is_end.iter().enumerate() {
            has_end[group_of[number]] |= is_end;
        }
        let is_given = |&i: &usize| is_end[i] || (group_of[i] == i && !has_end[i]);
        (0..points.len())
            .filter(is_given)
            .map(|i| points[i])
            .collect()
    }
}

/// The box round a monotone piece.
pub fn box_of(piece: &Span) -> Bounds {
    Bounds::of([piece.point(0.0), piece.point(1.0)])
}

/// Whether curves that leave one point all lie on the longest of them.
fn lead_one_way(arms: Vec<Span>, near: f64) -> bool {
    let chord = |arm: &Span| arm.point(0.0).distance(arm.point(1.0));
    let Some(longest) = arms.iter().max_by(|a, b| chord(a).total_cmp(&chord(b))) else {
        return true;
    };
    let mut middles = arms.iter().map(|arm| arm.point(0.5));
    middles.all(|middle| longest.point(longest.nearest(middle)).distance(middle) <= near)
}
