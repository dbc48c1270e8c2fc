//! Chooses a set of items at the least cost, where an item may cost or earn something, and a pair
//! may cost something if only the first is chosen. That is a minimum cut in a graph, and is found
//! from a maximum flow by Dinic's algorithm (1970).

use std::collections::VecDeque;

/// The two ends of the flow come before the items.
const SOURCE: usize = 0;
const SINK: usize = 1;
const ENDS: usize = 2;

pub struct MinCut {
    /// For each node, the arcs that leave it.
    leaving: Vec<Vec<usize>>,
    /// An arc and its reverse differ in the last bit of their numbers.
    arcs: Vec<Arc>,
}

struct Arc {
    to: usize,
    room: f64,
}

impl MinCut {
    pub fn new(items: usize) -> Self {
        Self {
            leaving: vec![Vec::new(); ENDS + items],
            arcs: Vec::new(),
        }
    }

    /// A negative cost is a gain.
    pub fn charge(&mut self, item: usize, cost: f64) {
        if cost > 0.0 {
            self.connect(ENDS + item, SINK, cost);
        } else {
            self.connect(SOURCE, ENDS + item, -cost);
        }
    }

    /// What it costs to choose `chosen` without `other`.
    pub fn charge_parting(&mut self, chosen: usize, other: usize, cost: f64) {
        self.connect(ENDS + chosen, ENDS + other, cost);
    }

    fn connect(&mut self, from: usize, to: usize, room: f64) {
        if room > 0.0 {
            for (from, to, room) in [(from, to, room), (to, from, 0.0)] {
                self.leaving[from].push(self.arcs.len());
                self.arcs.push(Arc { to, room });
            }
        }
    }

    /// For each item, whether it is chosen. Of equally cheap choices it is the smallest.
    pub fn solve(mut self) -> Vec<bool> {
        loop {
            let levels = self.levels();
            if levels[SINK].is_none() {
                return levels[ENDS..].iter().map(Option::is_some).collect();
            }
            self.block(&levels);
        }
    }

    /// How many arcs with room each node lies from the source.
    fn levels(&self) -> Vec<Option<usize>> {
        let mut levels = vec![None; self.leaving.len()];
        levels[SOURCE] = Some(0);
        let mut open = VecDeque::from([SOURCE]);
        while let Some(node) = open.pop_front() {
            for arc in self.leaving[node].iter().map(|&arc| &self.arcs[arc]) {
                if arc.room > 0.0 && levels[arc.to].is_none() {
                    levels[arc.to] = levels[node].map(|level| level + 1);
                    open.push_back(arc.to);
                }
            }
        }
        levels
    }

    /// Sends flow along shortest paths until each has a full arc.
    fn block(&mut self, levels: &[Option<usize>]) {
        let (mut tried, mut path) = (vec![0; levels.len()], Vec::<usize>::new());
        loop {
            let node = path.last().map_or(SOURCE, |&arc| self.arcs[arc].to);
            if node == SINK {
                let rooms = path.iter().map(|&arc| self.arcs[arc].room);
                let flow = rooms.fold(f64::INFINITY, f64::min);
                for arc in path.drain(..) {
                    self.arcs[arc].room -= flow;
                    self.arcs[arc ^ 1].room += flow;
                }
            } else if let Some(&arc) = self.leaving[node].get(tried[node]) {
                let Arc { to, room } = self.arcs[arc];
                if room > 0.0 && levels[to] == Some(path.len() + 1) {
                    path.push(arc);
                } else {
                    tried[node] += 1;
                }
            } else if let Some(dead_end) = path.pop() {
                tried[self.arcs[dead_end ^ 1].to] += 1;
            } else {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_cheapest_of_all_choices() {
        const ITEMS: usize = 7;
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..200 {
            let own: [f64; ITEMS] = std::array::from_fn(|_| f64::from(random.i32(-9..9)));
            let pairs = [(); 12].map(|()| {
                let [a, b] = [(); 2].map(|()| random.usize(..ITEMS));
                (a, b, f64::from(random.i32(0..9)))
            });
            let cost = |is_chosen: &dyn Fn(usize) -> bool| {
                let parted = pairs
                    .iter()
                    .filter(|pair| is_chosen(pair.0) && !is_chosen(pair.1));
                let chosen = (0..ITEMS).filter(|&item| is_chosen(item));
                parted.map(|pair| pair.2).sum::<f64>() + chosen.map(|item| own[item]).sum::<f64>()
            };
            let mut cut = MinCut::new(ITEMS);
            (0..ITEMS).for_each(|item| cut.charge(item, own[item]));
            pairs
                .iter()
                .for_each(|&(a, b, cost)| cut.charge_parting(a, b, cost));
            let found = cut.solve();
            let all = (0..1 << ITEMS).map(|bits| cost(&|item| bits >> item & 1 == 1));
            assert_eq!(cost(&|item| found[item]), all.fold(f64::INFINITY, f64::min));
        }
    }
}
