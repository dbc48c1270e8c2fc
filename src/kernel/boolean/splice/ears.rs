//! Fills a small polygon by cutting off its plumpest ear, again and again. It takes only ears that
//! are ears beyond doubt, and leaves any other polygon to the library.

use std::ops::Range;

use glam::DVec2;
use smallvec::SmallVec;

/// The work grows with the cube of the corners.
const MOST_CORNERS: usize = 16;
/// By how many rounding errors an ear must stand out, and other corners keep clear of it.
const CLEARANCE: f64 = 1e3;

/// Adds the triangles of the loop of these `sites`, or else adds none and says so.
pub(super) fn clip_ears(
    sites: &[DVec2],
    ring: Range<usize>,
    epsilon: f64,
    triangles: &mut Vec<[usize; 3]>,
) -> bool {
    if ring.len() > MOST_CORNERS {
        return false;
    }
    let (before, margin) = (triangles.len(), CLEARANCE * epsilon);
    let mut left: SmallVec<[usize; MOST_CORNERS]> = ring.collect();
    while left.len() > 2 {
        let last = left.len() - 1;
        let mut best = (0.0, 0, [0; 3]);
        for tip in 0..=last {
            let earlier = if tip == 0 { last } else { tip - 1 };
            let later = if tip == last { 0 } else { tip + 1 };
            let ear = [left[earlier], left[tip], left[later]];
            let [a, b, c] = [sites[ear[0]], sites[ear[1]], sites[ear[2]]];
            let spread = a.distance_squared(b) + b.distance_squared(c) + c.distance_squared(a);
            let plumpness = (b - a).perp_dot(c - a) / spread;
            let is_left_of = |from: DVec2, to: DVec2, site: DVec2| {
                (to - from).perp_dot(site - from) > margin * (to - from).abs().element_sum()
            };
            let is_clear = |other: &usize| {
                let is_beyond = |(from, to)| is_left_of(to, from, sites[*other]);
                ear.contains(other) || [(c, a), (a, b), (b, c)].into_iter().any(is_beyond)
            };
            let stands_out = || is_left_of(c, a, b) && is_left_of(a, b, c) && is_left_of(b, c, a);
            if plumpness > best.0 && stands_out() && left.iter().all(is_clear) {
                best = (plumpness, tip, ear);
            }
        }
        let (plumpness, tip, ear) = best;
        if plumpness == 0.0 {
            triangles.truncate(before);
            return false;
        }
        triangles.push(ear);
        left.remove(tip);
    }
    true
}
