//! Pulls apart the sheets of a closed mesh where more than two triangles share an edge.
//!
//! Only the numbering changes: each sheet gets its own copy of the points it shared.

use std::f64::consts::TAU;

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::Facets;
use super::edges::{Side, next};

/// An edge or a triangle narrower than this many steps of an f32 may be a product of rounding.
const NOISE_STEPS: f64 = 32.0;

/// Two triangles on an edge that are closer than this, in radians, lie on each other.
const LEAST_WEDGE: f64 = 1e-3;

/// A triangle seen along one of its edges.
struct Wing {
    side: Side,
    angle: f64,
    height: f64,
}

impl Facets {
    /// Leaves each edge with two triangles and each point with one fan of them; every edge must be balanced.
    /// Returns the edges along which material really touches, as opposed to those that a sliver collapsed onto.
    pub(super) fn separate(&mut self) -> Vec<[DVec3; 2]> {
        let noise = NOISE_STEPS * self.resolution();
        let mut twins = vec![0; 3 * self.triangles.len()];
        let (mut contacts, mut crowded) = (Vec::new(), Vec::new());
        self.for_each_edge(|sides| {
            let mut join = |a: Side, b: Side| (twins[a as usize], twins[b as usize]) = (b, a);
            if let [a, b] = *sides {
                return join(a, b);
            }
            let (wings, ends) = (self.wings(sides), self.ends(sides[0]));
            if ends[0].distance(ends[1]) > noise && distinct_wings(&wings, noise) >= 4 {
                contacts.push(ends);
            }
            for (a, b) in self.wedges(&wings) {
                join(a, b);
                crowded.push(a);
            }
        });
        self.copy_shared_points(&twins);
        self.split_repeated_edges(crowded, &twins);
        contacts
    }

    /// The triangles on an edge, counter-clockwise about its rising direction.
    fn wings(&self, sides: &[Side]) -> Vec<Wing> {
        let [from, to] = self.ends(sides[0]);
        let axis = (to - from).normalize_or(DVec3::Z);
        let across = axis.any_orthonormal_vector();
        let wing = |&side: &Side| {
            let reach = self.points[self.apex(side) as usize] - from;
            let (x, y) = (reach.dot(across), reach.dot(axis.cross(across)));
            Wing { side, angle: y.atan2(x), height: x.hypot(y) }
        };
        let mut wings: Vec<Wing> = sides.iter().map(wing).collect();
        wings.sort_by(|a, b| a.angle.total_cmp(&b.angle).then(self.rises(b.side).cmp(&self.rises(a.side))));
        wings
    }

    /// Pairs the wings that have material between them: a falling side opens a wedge and a rising one closes it.
    /// They are matched like brackets, so that every side finds a partner even where slivers are out of order.
    fn wedges(&self, wings: &[Wing]) -> Vec<(Side, Side)> {
        let (mut pairs, mut open, mut early) = (Vec::new(), Vec::new(), Vec::new());
        for &Wing { side, .. } in wings {
            if !self.rises(side) {
                open.push(side);
            } else if let Some(opener) = open.pop() {
                pairs.push((opener, side));
            } else {
                early.push(side);
            }
        }
        pairs.extend(open.into_iter().rev().zip(early));
        pairs
    }

    /// Gives the second and later fans round a point a copy of it each.
    fn copy_shared_points(&mut self, twins: &[Side]) {
        let mut taken = vec![false; self.points.len()];
        let mut visited = vec![false; twins.len()];
        for first in 0..twins.len() as Side {
            if visited[first as usize] {
                continue;
            }
            let mut point = self.start(first);
            if std::mem::replace(&mut taken[point as usize], true) {
                self.points.push(self.points[point as usize]);
                point = self.points.len() as u32 - 1;
            }
            let mut side = first;
            while !std::mem::replace(&mut visited[side as usize], true) {
                self.triangles.as_flattened_mut()[side as usize] = point;
                side = next(twins[side as usize]);
            }
        }
    }

    /// Where two sheets still share both ends of an edge, gives one of them a point in the middle.
    fn split_repeated_edges(&mut self, mut crowded: Vec<Side>, twins: &[Side]) {
        let mut seen = FxHashSet::default();
        crowded.retain(|&side| !seen.insert((self.start(side), self.end(side))));
        let pairs: Vec<[Side; 2]> = crowded.into_iter().map(|side| [side, twins[side as usize]]).collect();
        self.split(&pairs);
    }
}

/// The number of directions in which triangles of some size leave an edge.
fn distinct_wings(wings: &[Wing], noise: f64) -> usize {
    let angles: Vec<f64> = wings.iter().filter(|wing| wing.height > noise).map(|wing| wing.angle).collect();
    let following = angles.iter().cycle().skip(1);
    angles.iter().zip(following).filter(|&(a, b)| (b - a).rem_euclid(TAU) > LEAST_WEDGE).count()
}
