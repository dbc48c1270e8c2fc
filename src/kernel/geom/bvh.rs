//! A hierarchy of boxes that finds the items near a place.

use std::cell::Cell;

use glam::{DVec3, Vec3};

use super::Bounds;

const LEAF: usize = 4;
/// About how many items are asked along which axis to halve them all.
const SAMPLES: usize = 32;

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
