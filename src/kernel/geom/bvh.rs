//! A hierarchy of boxes that finds the items near a place.

use glam::DVec3;

use super::Bounds;

const LEAF: usize = 4;

#[derive(Debug, Clone)]
pub struct Bvh {
    items: Vec<(Bounds, u32)>,
    /// A heap: node `n` has the children `2n` and `2n + 1`, which halve its run of items.
    nodes: Vec<Bounds>,
}

impl Bvh {
    /// Items are known by their position in `boxes`.
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let mut items: Vec<_> = boxes
            .into_iter()
            .zip(0..)
            .filter(|(bounds, _)| !bounds.is_empty())
            .collect();
        let mut nodes = vec![Bounds::EMPTY; 2 * items.len().div_ceil(LEAF).next_power_of_two()];
        Self::build(&mut items, &mut nodes, 1);
        Self { items, nodes }
    }

    fn build(items: &mut [(Bounds, u32)], nodes: &mut [Bounds], node: usize) {
        if items.len() <= LEAF {
            nodes[node] = items.iter().map(|item| item.0).collect();
            return;
        }
        let axis = Bounds::of(items.iter().map(|item| item.0.lo + item.0.hi))
            .size()
            .max_position();
        let middle = items.len() / 2;
        let key = |item: &(Bounds, u32)| item.0.lo[axis] + item.0.hi[axis];
        items.select_nth_unstable_by(middle, |a, b| key(a).total_cmp(&key(b)));
        let (low, high) = items.split_at_mut(middle);
        Self::build(low, nodes, 2 * node);
        Self::build(high, nodes, 2 * node + 1);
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
        let mut halves = [(2 * node, low), (2 * node + 1, high)]
            .map(|(n, run)| (self.nodes[n].distance_squared(p), n, run));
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
