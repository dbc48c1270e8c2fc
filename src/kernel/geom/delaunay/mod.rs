//! Constrained Delaunay triangulation, for the faces that every blend and hole meshes anew.
//!
//! Sites are inserted one by one into a triangle that holds them all, and edges are flipped until
//! the Delaunay condition holds again (Lawson, 1977). A constraint is made an edge by flipping away
//! those that cross it (Sloan, "A fast algorithm for generating constrained Delaunay
//! triangulations", 1993). Which side of a line a site lies on is decided exactly.
//!
//! Outlines and grids are full of sites on one circle. A general library spends most of its time in
//! exact arithmetic on those ties; here either diagonal may stay.

mod order;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use glam::DVec2;
use robust::Coord;

/// The corners of the triangle that holds all sites. They come before those in the list of points.
const FRAME: u32 = 3;
/// How far those corners keep away, in sizes of the sites' box.
const FRAME_REACH: f64 = 16.0;
/// Ten times the most that rounding can change the test of a circle, as a share of its terms.
const CIRCLE_DOUBT: f64 = 1e-14;

/// What becomes of four sites that lie on one circle up to rounding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ties {
    Stay,
    /// Exact arithmetic decides, so that a copy of the sites gets a copy of the triangles.
    Broken,
}

/// A half-edge, with its triangle on the left. Its twin differs in the lowest bit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Half(u32);

impl Half {
    #[inline]
    pub fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// Below [`Delaunay::half_count`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
struct Link {
    start: u32,
    next: Half,
}

/// Sites are known by their number, in the order in which they were given.
pub struct Delaunay {
    points: Vec<DVec2>,
    /// For each point, a half-edge that leaves it.
    leaving: Vec<Half>,
    links: Vec<Link>,
    /// For each edge, whether it may not be flipped.
    is_fixed: Vec<bool>,
    ties: Ties,
    /// Where the next search starts.
    latest: Half,
    /// Half-edges that may break the Delaunay condition.
    suspects: Vec<Half>,
}

fn coord(point: DVec2) -> Coord<f64> {
    Coord {
        x: point.x,
        y: point.y,
    }
}

/// Positive if the points turn left, and zero only if they are exactly in line.
#[inline]
fn turn(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    let (left, right) = ((a.x - c.x) * (b.y - c.y), (a.y - c.y) * (b.x - c.x));
    if (left - right).abs() >= 4.0 * f64::EPSILON * (left.abs() + right.abs()) {
        left - right
    } else {
        robust::orient2d(coord(a), coord(b), coord(c))
    }
}

impl Delaunay {
    /// `None` if two sites are equal, or one is not finite.
    pub fn new(sites: &[DVec2], ties: Ties) -> Option<Self> {
        let first = sites.first().copied().unwrap_or_default();
        let widen = |[lo, hi]: [DVec2; 2], &site: &DVec2| [lo.min(site), hi.max(site)];
        let [lo, hi] = sites.iter().fold([first; 2], widen);
        let size = (hi - lo).max_element();
        let reach = FRAME_REACH * if size > 0.0 { size } else { 1.0 };
        let corners = [DVec2::NEG_ONE, DVec2::new(1.0, -1.0), DVec2::Y];
        let mut links = Vec::with_capacity(6 * (sites.len() + 1));
        for side in 0..FRAME {
            let (after, before) = ((side + 1) % FRAME, (side + 2) % FRAME);
            let ways = [(side, 2 * after), (after, 2 * before + 1)];
            links.extend(ways.map(|(start, next)| Link {
                start,
                next: Half(next),
            }));
        }
        let mut plane = Self {
            points: corners.map(|way| lo.midpoint(hi) + way * reach).to_vec(),
            leaving: vec![Half(0), Half(2), Half(4)],
            links,
            is_fixed: vec![true; FRAME as usize],
            ties,
            latest: Half(0),
            suspects: Vec::new(),
        };
        plane.add_sites(sites).map(|()| plane)
    }

    /// `None` if one lies on an earlier site or on a constraint, or far beyond the first sites.
    pub fn add_sites(&mut self, sites: &[DVec2]) -> Option<()> {
        if !sites.iter().all(|site| site.is_finite()) {
            return None;
        }
        let first = self.points.len() as u32;
        self.points.extend(sites);
        self.leaving.resize(self.points.len(), Half(0));
        self.is_fixed
            .resize(self.is_fixed.len() + 3 * sites.len(), false);
        order::insertion_order(sites).try_for_each(|site| self.insert(first + site))
    }

    /// Makes the segment between two sites an edge for good, and gives the half that runs along it.
    /// `None` if it crosses another constraint or passes through a site.
    pub fn constrain(&mut self, sites: [usize; 2]) -> Option<Half> {
        let [from, to] = sites.map(|site| site as u32 + FRAME);
        if let Some(half) = self.edge_between(from, to) {
            self.is_fixed[half.index() / 2] = true;
            return Some(half);
        }
        self.flip_away(self.crossed_edges(from, to)?, from, to);
        let half = self.edge_between(from, to)?;
        self.is_fixed[half.index() / 2] = true;
        while let Some(suspect) = self.suspects.pop() {
            if self.should_flip(suspect) {
                for side in [suspect, suspect.twin()] {
                    let next = self.next(side);
                    self.suspects.extend([next, self.next(next)]);
                }
                self.flip(suspect);
            }
        }
        Some(half)
    }

    pub fn half_count(&self) -> usize {
        self.links.len()
    }

    /// The three sides of each triangle, those at the frame among them.
    pub fn triangles(&self) -> impl Iterator<Item = [Half; 3]> {
        let all = (0..self.links.len() as u32).map(|half| self.sides(Half(half)));
        all.filter(|[first, second, third]| first.0 < second.0.min(third.0))
    }

    /// The sides of a half-edge's triangle, from that one on.
    #[inline]
    pub fn sides(&self, half: Half) -> [Half; 3] {
        let next = self.next(half);
        [half, next, self.next(next)]
    }

    /// The site that a half-edge leaves, unless that is a corner of the frame.
    #[inline]
    pub fn site(&self, half: Half) -> Option<usize> {
        self.start(half)
            .checked_sub(FRAME)
            .map(|site| site as usize)
    }

    /// The next half-edge counter-clockwise that leaves the same point.
    #[inline]
    pub fn turned(&self, half: Half) -> Half {
        self.sides(half)[2].twin()
    }

    /// The half-edges that leave a site, counter-clockwise.
    pub fn spokes(&self, site: usize) -> impl Iterator<Item = Half> {
        self.fan(site as u32 + FRAME)
    }

    #[inline]
    pub fn is_constraint(&self, half: Half) -> bool {
        self.is_fixed[half.index() / 2]
    }

    #[inline]
    fn next(&self, half: Half) -> Half {
        self.links[half.index()].next
    }

    #[inline]
    fn start(&self, half: Half) -> u32 {
        self.links[half.index()].start
    }

    #[inline]
    fn place(&self, half: Half) -> DVec2 {
        self.points[self.start(half) as usize]
    }

    fn fan(&self, point: u32) -> impl Iterator<Item = Half> {
        let first = self.leaving[point as usize];
        let onward = move |&half: &Half| Some(self.turned(half)).filter(|&next| next != first);
        std::iter::successors(Some(first), onward)
    }

    fn edge_between(&self, from: u32, to: u32) -> Option<Half> {
        self.fan(from).find(|half| self.start(half.twin()) == to)
    }

    /// The ends of a half-edge, and the far corners on its left and on its right.
    #[inline]
    fn quad(&self, half: Half) -> [DVec2; 4] {
        let (left, right) = (self.sides(half), self.sides(half.twin()));
        [left[0], left[1], left[2], right[2]].map(|half| self.place(half))
    }

    /// Walks to the triangle that holds a place. Gives its sides, and how the place turns from
    /// each.
    fn locate(&self, place: DVec2) -> Option<([Half; 3], [f64; 3])> {
        let mut entry = self.latest;
        let mut height = turn(self.place(entry), self.place(entry.twin()), place);
        let mut coin = 0u32;
        loop {
            if height < 0.0 {
                if entry.0 < 2 * FRAME {
                    return None;
                }
                (entry, height) = (entry.twin(), -height);
            }
            let sides = self.sides(entry);
            let [a, b, c] = [
                self.place(entry),
                self.place(sides[1]),
                self.place(sides[2]),
            ];
            let heights = [height, turn(b, c, place), turn(c, a, place)];
            // Among constraints a walk can go round in a circle, unless its choices vary.
            coin = coin.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let exit = match [heights[1] < 0.0, heights[2] < 0.0] {
                [false, false] => return Some((sides, heights)),
                [true, true] => 1 + (coin >> 31) as usize,
                [is_second, _] => 2 - usize::from(is_second),
            };
            (entry, height) = (sides[exit], heights[exit]);
        }
    }

    fn insert(&mut self, point: u32) -> Option<()> {
        let (sides, heights) = self.locate(self.points[point as usize])?;
        let mut touched = (0..3).filter(|&side| heights[side] == 0.0);
        let under = touched.next().map(|side| sides[side]);
        if touched.next().is_some() || under.is_some_and(|side| self.is_constraint(side)) {
            return None;
        }
        let first = self.links.len() as u32;
        let outward = |corner: usize| Half(first + 2 * (corner % 3) as u32);
        for (corner, side) in sides.into_iter().enumerate() {
            let spoke = [(point, side), (self.start(side), outward(corner + 2))];
            self.links
                .extend(spoke.map(|(start, next)| Link { start, next }));
            self.links[side.index()].next = outward(corner + 1).twin();
        }
        (self.leaving[point as usize], self.latest) = (outward(0), outward(0));
        // Each suspect has the new point as the far corner on its left.
        self.suspects.extend(sides);
        // A point on a side leaves a triangle of no area, which one flip takes away.
        if let Some(side) = under {
            self.suspects.retain(|&suspect| suspect != side);
            self.flip_toward_apex(side);
        }
        while let Some(suspect) = self.suspects.pop() {
            if self.should_flip(suspect) {
                self.flip_toward_apex(suspect);
            }
        }
        Some(())
    }

    #[inline]
    fn flip_toward_apex(&mut self, half: Half) {
        let [_, second, third] = self.sides(half.twin());
        self.suspects.extend([second, third]);
        self.flip(half);
    }

    /// Whether the far corner on one side lies in the circle of the triangle on the other.
    #[inline]
    fn should_flip(&self, half: Half) -> bool {
        if self.is_constraint(half) {
            return false;
        }
        let [from, to, left, right] = self.quad(half);
        let [a, b, c] = [to - from, left - from, right - from];
        let (mut excess, mut size) = (0.0, 0.0);
        for (own, one, other) in [(a, b, c), (b, c, a), (c, a, b)] {
            let (plus, minus) = (one.x * other.y, one.y * other.x);
            excess += own.length_squared() * (minus - plus);
            size += own.length_squared() * (plus.abs() + minus.abs());
        }
        if self.ties == Ties::Broken && excess.abs() <= CIRCLE_DOUBT * size {
            return robust::incircle(coord(from), coord(to), coord(left), coord(right)) > 0.0;
        }
        excess > CIRCLE_DOUBT * size
    }

    /// Makes a half-edge the other diagonal of its two triangles.
    #[inline]
    fn flip(&mut self, half: Half) {
        let [[_, left_up, left_down], [twin, right_down, right_up]] =
            [self.sides(half), self.sides(half.twin())];
        for side in [left_up, right_down] {
            let point = self.start(side);
            self.leaving[point as usize] = side;
        }
        self.links[half.index()].start = self.start(right_up);
        self.links[twin.index()].start = self.start(left_down);
        for [a, b, c] in [[half, left_down, right_down], [twin, right_up, left_up]] {
            self.links[a.index()].next = b;
            self.links[b.index()].next = c;
            self.links[c.index()].next = a;
        }
    }

    /// The edges that the segment between two points crosses, in order.
    fn crossed_edges(&self, from: u32, to: u32) -> Option<VecDeque<Half>> {
        let [start, end] = [from, to].map(|point| self.points[point as usize]);
        let height = |half: Half| turn(start, end, self.place(half));
        // Each runs from the right of the segment to its left.
        let is_crossed = |half: &Half| height(*half) < 0.0 && height(half.twin()) > 0.0;
        let mut rim = self.fan(from).map(|spoke| self.next(spoke));
        let mut half = rim.find(is_crossed)?;
        let mut crossed = VecDeque::new();
        while !self.is_constraint(half) {
            crossed.push_back(half);
            let [_, right, left] = self.sides(half.twin());
            half = match height(left) {
                _ if self.start(left) == to => return Some(crossed),
                0.0 => return None,
                ..0.0 => left,
                _ => right,
            };
        }
        None
    }

    /// Flips edges until none crosses the segment between two points. They end up as suspects.
    fn flip_away(&mut self, mut crossed: VecDeque<Half>, from: u32, to: u32) {
        let segment = [from, to].map(|point| self.points[point as usize]);
        let parts = |[a, b]: [DVec2; 2], one: DVec2, other: DVec2| {
            let heights = [turn(a, b, one), turn(a, b, other)];
            heights[0].min(heights[1]) < 0.0 && heights[0].max(heights[1]) > 0.0
        };
        while let Some(half) = crossed.pop_front() {
            let [start, end, left, right] = self.quad(half);
            let is_convex = parts([left, right], start, end);
            if is_convex {
                self.flip(half);
            }
            if !is_convex || parts(segment, left, right) {
                crossed.push_back(half);
            } else {
                self.suspects.push(half);
            }
        }
    }
}
