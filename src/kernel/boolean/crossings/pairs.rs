//! Finds the pairs of boxes, one from each of two sets, that overlap.
//!
//! The larger set is halved in space, and each half keeps only those of the other set that touch
//! its box. No index is built, so what lies far from the other set is dropped after a few looks.

use glam::{DVec3, Vec3, Vec3A};

use crate::kernel::context::BuildContext;
use crate::kernel::geom::Bounds;

/// Sets of which one has no more boxes than this are compared each with each.
const FEW: usize = 12;
/// From this many boxes in both sets on, the halves are worth a thread each.
const MANY: usize = 1500;
/// How many boxes are asked where to halve a set.
const SAMPLES: usize = 8;

/// A box in single precision. Rounding keeps the order of numbers, so boxes that touched still do.
#[derive(Clone, Copy)]
pub(super) struct Item {
    lo: Vec3,
    hi: Vec3,
    number: u32,
}

impl Item {
    /// All items must have one `origin`, near the place where they meet.
    #[inline]
    pub fn new(bounds: Bounds, origin: DVec3, number: u32) -> Self {
        Self {
            lo: (bounds.lo - origin).as_vec3(),
            hi: (bounds.hi - origin).as_vec3(),
            number,
        }
    }

    #[inline]
    fn extent(&self) -> Extent {
        Extent {
            lo: self.lo.into(),
            hi: self.hi.into(),
        }
    }

    fn doubled_center(&self) -> Vec3 {
        self.lo + self.hi
    }
}

#[derive(Clone, Copy)]
struct Extent {
    lo: Vec3A,
    hi: Vec3A,
}

impl Extent {
    fn of(items: &[Item]) -> Self {
        let (mut lo, mut hi) = (Vec3A::INFINITY, Vec3A::NEG_INFINITY);
        for extent in items.iter().map(Item::extent) {
            (lo, hi) = (lo.min(extent.lo), hi.max(extent.hi));
        }
        Self { lo, hi }
    }

    #[inline]
    fn touches(self, other: Self) -> bool {
        (self.lo.cmple(other.hi) & other.lo.cmple(self.hi)).all()
    }
}

/// What `visit` finds for the numbers of each such pair, in no fixed order. It stops early if the
/// build is cancelled.
pub(super) fn search<T: Send>(
    sets: [&mut [Item]; 2],
    context: &BuildContext,
    visit: &(impl Fn([u32; 2], &mut Vec<T>) + Sync),
) -> Vec<T> {
    let mut found = Vec::new();
    let [first, second] = sets;
    Search { context, visit }.narrow(first, second, false, &mut found);
    found
}

struct Search<'a, F> {
    context: &'a BuildContext,
    visit: &'a F,
}

impl<F> Search<'_, F> {
    /// `own` has just been halved. It is of the second set if `is_swapped`.
    fn narrow<T: Send>(
        &self,
        own: &mut [Item],
        other: &mut [Item],
        is_swapped: bool,
        found: &mut Vec<T>,
    ) where
        F: Fn([u32; 2], &mut Vec<T>) + Sync,
    {
        let other = touching(other, Extent::of(own));
        if other.is_empty() || self.context.is_cancelled() {
            return;
        }
        let own = touching(own, Extent::of(other));
        let (large, small, is_swapped) = match own.len() >= other.len() {
            true => (own, other, is_swapped),
            false => (other, own, !is_swapped),
        };
        if small.len() <= FEW {
            return self.compare_all(large, small, is_swapped, found);
        }
        let is_heavy = small.len() >= MANY;
        let (low, high) = halved(large);
        if is_heavy {
            let (mut copy, mut more) = (small.to_vec(), Vec::new());
            rayon::join(
                || self.narrow(low, small, is_swapped, found),
                || self.narrow(high, &mut copy, is_swapped, &mut more),
            );
            found.append(&mut more);
        } else {
            self.narrow(low, small, is_swapped, found);
            self.narrow(high, small, is_swapped, found);
        }
    }

    fn compare_all<T>(&self, large: &[Item], small: &[Item], is_swapped: bool, found: &mut Vec<T>)
    where
        F: Fn([u32; 2], &mut Vec<T>),
    {
        for one in small {
            let extent = one.extent();
            for other in large.iter().filter(|other| other.extent().touches(extent)) {
                let pair = match is_swapped {
                    true => [one.number, other.number],
                    false => [other.number, one.number],
                };
                (self.visit)(pair, found);
            }
        }
    }
}

fn touching(items: &mut [Item], extent: Extent) -> &mut [Item] {
    let count = partition(items, |item| item.extent().touches(extent));
    &mut items[..count]
}

/// Along the axis on which the centres spread most.
fn halved(items: &mut [Item]) -> (&mut [Item], &mut [Item]) {
    let (mut lo, mut hi, mut sum) = (Vec3::INFINITY, Vec3::NEG_INFINITY, Vec3::ZERO);
    for sample in 0..SAMPLES {
        let center = items[(2 * sample + 1) * items.len() / (2 * SAMPLES)].doubled_center();
        (lo, hi, sum) = (lo.min(center), hi.max(center), sum + center);
    }
    let axis = (hi - lo).max_position();
    let middle = sum[axis] / SAMPLES as f32;
    let below = partition(items, |item| item.lo[axis] + item.hi[axis] < middle);
    // An uneven cut, made again and again, would go as deep as there are boxes.
    let is_uneven = below.min(items.len() - below) <= items.len() / 16;
    items.split_at_mut(if is_uneven { items.len() / 2 } else { below })
}

/// Moves the items that pass to the front, and counts them. It has no branch to mispredict.
#[inline]
fn partition(items: &mut [Item], passes: impl Fn(&Item) -> bool) -> usize {
    let mut count = 0;
    for position in 0..items.len() {
        let is_kept = passes(&items[position]);
        items.swap(count, position);
        count += usize::from(is_kept);
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pairs_are_those_that_comparing_all_boxes_finds() {
        let mut random = fastrand::Rng::with_seed(5);
        for counts in [[0, 9], [3, 200], [300, 300], [2 * MANY, 2 * MANY]] {
            // Whole numbers make many boxes that only touch, or are equal.
            let mut place = |most: u8| DVec3::from([(); 3].map(|()| f64::from(random.u8(..most))));
            let boxes = counts.map(|count| {
                let corners = (0..count).map(|_| (place(40), place(4)));
                Vec::from_iter(corners.map(|(lo, size)| Bounds { lo, hi: lo + size }))
            });
            let [mut first, mut second] = boxes.each_ref().map(|boxes| {
                let item = |(&bounds, number)| Item::new(bounds, DVec3::ZERO, number);
                Vec::from_iter(boxes.iter().zip(0..).map(item))
            });
            let keep = |pair, found: &mut Vec<_>| found.push(pair);
            let mut found = search([&mut first, &mut second], &BuildContext::default(), &keep);
            found.sort_unstable();
            let mut expected = Vec::new();
            for (one, a) in boxes[0].iter().zip(0..) {
                let others = boxes[1].iter().zip(0..);
                let touched = others.filter(|(other, _)| one.overlaps(other));
                expected.extend(touched.map(|(_, b)| [a, b]));
            }
            assert_eq!(found, expected);
        }
    }
}
