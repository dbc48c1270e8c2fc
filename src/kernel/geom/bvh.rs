//! A hierarchy of boxes that finds the items near a place.

use std::cell::Cell;

use glam::{DVec3, Vec3};

use super::Bounds;

const LEAF: usize = 4;
/// About how many items are asked along which axis to halve them all.
const SAMPLES: usize = 32;
/// From this many items on, the halves of a branch are searched on two threads.
const WORTH_A_THREAD: usize = 512;

/// A node with its run of items.
type Branch<'a> = (usize, &'a [(Bounds, u32)]);

#[derive(Debug, Clone)]
pub struct Bvh {
    items: Vec<(Bounds, u32)>,
    /// A heap: node `n` has the children `2n` and `2n + 1`, which halve its run of items.
    nodes: Vec<Bounds>,
}

/// Orders items by their centres so that each half, and each half of those, lies together.
fn arrange(centers: &mut [(Vec3, u32)]) {
    if centers.len() <= LEAF {
        return;
    }
    let (mut lo, mut hi) = (Vec3::INFINITY, Vec3::NEG_INFINITY);
    for &(center, _) in centers.iter().step_by((centers.len() / SAMPLES) | 1) {
        (lo, hi) = (lo.min(center), hi.max(center));
    }
    let middle = centers.len() / 2;
    // A comparison for each axis is much quicker than one that looks its axis up.
    match (hi - lo).max_position() {
        0 => centers.select_nth_unstable_by(middle, |a, b| a.0.x.total_cmp(&b.0.x)),
        1 => centers.select_nth_unstable_by(middle, |a, b| a.0.y.total_cmp(&b.0.y)),
        _ => centers.select_nth_unstable_by(middle, |a, b| a.0.z.total_cmp(&b.0.z)),
    };
    let (low, high) = centers.split_at_mut(middle);
    arrange(low);
    arrange(high);
}

impl Bvh {
    /// Items are known by their position in `boxes`.
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let boxes: Vec<Bounds> = boxes.into_iter().collect();
        let used = || boxes.iter().zip(0..).filter(|(own, _)| !own.is_empty());
        let origin = used().next().map_or(DVec3::ZERO, |(first, _)| first.lo);
        let key = |(bounds, item): (&Bounds, u32)| ((bounds.center() - origin).as_vec3(), item);
        let mut centers: Vec<_> = used().map(key).collect();
        arrange(&mut centers);
        let item = |&(_, item): &(Vec3, u32)| (boxes[item as usize], item);
        let items: Vec<_> = centers.iter().map(item).collect();
        let mut nodes = vec![Bounds::EMPTY; 2 * items.len().div_ceil(LEAF).next_power_of_two()];
        Self::enclose(&items, &mut nodes, 1);
        Self { items, nodes }
    }

    fn enclose(items: &[(Bounds, u32)], nodes: &mut [Bounds], node: usize) {
        if items.len() <= LEAF {
            nodes[node] = items.iter().map(|item| item.0).collect();
            return;
        }
        let (low, high) = items.split_at(items.len() / 2);
        Self::enclose(low, nodes, 2 * node);
        Self::enclose(high, nodes, 2 * node + 1);
        nodes[node] = nodes[2 * node].union(nodes[2 * node + 1]);
    }

    /// Visits each item whose box passes `test`, which must also pass for every box round it.
    pub fn search(&self, test: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(usize)) {
        self.descend(1, &self.items, &test, &mut visit);
    }

    fn descend(
        &self,
        node: usize,
        items: &[(Bounds, u32)],
        test: &impl Fn(&Bounds) -> bool,
        visit: &mut impl FnMut(usize),
    ) {
        if items.is_empty() || !test(&self.nodes[node]) {
            return;
        }
        if items.len() <= LEAF {
            return items
                .iter()
                .filter(|item| test(&item.0))
                .for_each(|item| visit(item.1 as usize));
        }
        let (low, high) = items.split_at(items.len() / 2);
        self.descend(2 * node, low, test, visit);
        self.descend(2 * node + 1, high, test, visit);
    }

    /// Whether any item whose box touches `region` passes `test`.
    pub fn any_overlapping(&self, region: &Bounds, test: impl Fn(usize) -> bool) -> bool {
        let is_found = Cell::new(false);
        self.search(
            |bounds| !is_found.get() && bounds.overlaps(region),
            |item| is_found.set(test(item)),
        );
        is_found.get()
    }

    /// The items whose boxes touch `region`, in rising order.
    pub fn overlapping(&self, region: &Bounds) -> Vec<usize> {
        let mut found = Vec::new();
        self.search(|bounds| bounds.overlaps(region), |item| found.push(item));
        found.sort_unstable();
        found
    }

    /// What `judge` makes of each two items whose boxes touch, the earlier first. The order of the
    /// results is fixed, but has no meaning.
    pub fn pairs<T: Send>(&self, judge: impl Fn([u32; 2]) -> Option<T> + Sync) -> Vec<T> {
        let (root, mut found) = ((1, &self.items[..]), Vec::new());
        self.pair_up([root, root], &judge, &mut found);
        found
    }

    fn pair_up<T: Send>(
        &self,
        [a, b]: [Branch; 2],
        judge: &(impl Fn([u32; 2]) -> Option<T> + Sync),
        found: &mut Vec<T>,
    ) {
        if a.1.is_empty() || !self.nodes[a.0].overlaps(&self.nodes[b.0]) {
            return;
        }
        let [a, b] = if a.1.len() < b.1.len() {
            [b, a]
        } else {
            [a, b]
        };
        if a.1.len() <= LEAF {
            for (position, own) in a.1.iter().enumerate() {
                let others = if a.0 == b.0 {
                    &a.1[position + 1..]
                } else {
                    b.1
                };
                for other in others.iter().filter(|other| other.0.overlaps(&own.0)) {
                    found.extend(judge([own.1.min(other.1), own.1.max(other.1)]));
                }
            }
            return;
        }
        let (low, high) = a.1.split_at(a.1.len() / 2);
        let (low, high) = ((2 * a.0, low), (2 * a.0 + 1, high));
        let [first, second] = if a.0 == b.0 {
            self.pair_up([low, high], judge, found);
            [[low, low], [high, high]]
        } else {
            [[low, b], [high, b]]
        };
        if b.1.len() < WORTH_A_THREAD {
            self.pair_up(first, judge, found);
            return self.pair_up(second, judge, found);
        }
        let mut later = Vec::new();
        rayon::join(
            || self.pair_up(first, judge, found),
            || self.pair_up(second, judge, &mut later),
        );
        found.append(&mut later);
    }

    /// The item with the least `distance_squared`, which must be no less than that of its box from
    /// `p`.
    pub fn nearest(
        &self,
        p: DVec3,
        mut distance_squared: impl FnMut(usize) -> f64,
    ) -> Option<(usize, f64)> {
        let mut best = (usize::MAX, f64::INFINITY);
        self.approach(1, &self.items, p, &mut distance_squared, &mut best);
        (best.0 != usize::MAX).then_some(best)
    }

    fn approach(
        &self,
        node: usize,
        items: &[(Bounds, u32)],
        p: DVec3,
        measure: &mut impl FnMut(usize) -> f64,
        best: &mut (usize, f64),
    ) {
        if items.len() <= LEAF {
            for &(bounds, item) in items {
                if bounds.distance_squared(p) < best.1 {
                    let found = measure(item as usize);
                    if found < best.1 {
                        *best = (item as usize, found);
                    }
                }
            }
            return;
        }
        let (low, high) = items.split_at(items.len() / 2);
        let half = |child: usize, run| (self.nodes[child].distance_squared(p), child, run);
        let mut halves = [half(2 * node, low), half(2 * node + 1, high)];
        if halves[1].0 < halves[0].0 {
            halves.swap(0, 1);
        }
        for (gap, child, run) in halves {
            if gap < best.1 {
                self.approach(child, run, p, measure, best);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_touching_pair_is_found_once() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut place = || DVec3::from_array([(); 3].map(|()| random.f64()));
        for count in [0, 1, 4, 5, 37, 1500] {
            let boxes: Vec<Bounds> = (0..count)
                .map(|_| Bounds::of([place()]).grown(0.1))
                .collect();
            let all = (0..count).flat_map(|a| (a + 1..count).map(move |b| [a, b]));
            let touch =
                |pair: &[u32; 2]| boxes[pair[0] as usize].overlaps(&boxes[pair[1] as usize]);
            let mut found = Bvh::new(boxes.iter().copied()).pairs(Some);
            found.sort_unstable();
            assert_eq!(found, all.filter(touch).collect::<Vec<_>>());
        }
    }
}
