//! Whether an edge of one operand passes through a triangle of the other, decided so that rounding
//! cannot make two answers contradict each other (Smith, "Towards robust inexact geometric
//! computation", 2009, in the form that Manifold gives it).
//!
//! Each answer is a signed sum of answers one dimension down, so neighbours share them:
//!
//! | Question | Is summed from | And then compares |
//! |---|---|---|
//! | does a point shadow an edge? | the order of two points along x | y |
//! | does a point shadow a triangle, or an edge an edge? | points that shadow edges | z |
//! | does an edge cross a triangle? | both of those | |
//!
//! One thing *shadows* another if they overlap in the earlier coordinates, and the first operand is
//! the lower in the next. A tie is broken as if each operand had moved a hair along its normals.

use std::sync::atomic::{AtomicU64, Ordering};

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::kernel::boolean::operand::{Operand, Size};
use crate::kernel::brep::next_half;

/// The bits of no number.
const UNKNOWN: u64 = u64::MAX;

pub(super) struct Shadows<'a> {
    mesh: &'a Operand,
    first: Size,
    /// 1 if a tie grows the first operand, and -1 if it shrinks it. The second always grows.
    growth: f64,
    /// For each point, a half-edge that leaves it.
    leaving: Vec<u32>,
    /// For each point that has been in a tie, the x of its normal.
    leans: Vec<AtomicU64>,
}

/// Two things that overlap in the earlier coordinates.
#[derive(Clone, Copy)]
struct Overlap<T> {
    /// By the way in which they pass each other; zero if there is no shadow.
    sign: i32,
    place: T,
}

/// How a point lies to an edge, with the edge's y and z there. The sign is that of the edge's run
/// along x.
type OverEdge = Option<Overlap<DVec2>>;

/// An edge from its lower point number to its higher, so that both its triangles see it alike.
struct Edge {
    half: u32,
    ends: [u32; 2],
    line: [DVec3; 2],
    /// -1 if the half-edge runs against it, else 1.
    way: i32,
}

/// A place on each of two things, which differ only in the coordinate that is compared.
type Places = [DVec3; 2];

/// A sum over the boundary of something. Unless it is zero, the boundary has a place in the shadow
/// and one out of it, and the two things meet between those.
#[derive(Default)]
struct Sum {
    total: i32,
    count: usize,
    first_is_shaded: bool,
    brackets: [Places; 2],
}

impl Sum {
    #[inline]
    fn add(&mut self, sign: i32, places: Places) {
        self.total += sign;
        if self.count == 0 {
            self.first_is_shaded = sign != 0;
        } else if self.count == 2 || self.first_is_shaded == (sign != 0) {
            return;
        }
        self.brackets[self.count] = places;
        self.count += 1;
    }

    /// Where the two things have the same y, between the brackets.
    fn meeting(&self) -> Places {
        let [left, right] = self.brackets;
        let [gap_left, gap_right] = [left[1].y - left[0].y, right[1].y - right[0].y];
        // Starting from the nearer end keeps a meeting at that end exact.
        let (base, gap) = match gap_left.abs() < gap_right.abs() {
            true => (left, gap_left),
            false => (right, gap_right),
        };
        let share = gap / (gap_left - gap_right);
        let share = if share.is_finite() { share } else { 0.0 };
        let runs = [right[0] - left[0], right[1] - left[1]];
        let [one, other] = [base[0] + runs[0] * share, base[1] + runs[1] * share];
        // The more level of the two gives y with the less rounding.
        let is_first_level = runs[0].y.abs() < runs[1].y.abs();
        let y = if is_first_level { one.y } else { other.y };
        [one.with_y(y), other.with_y(y)]
    }
}

/// Whether the first operand's value is the lower. `lead` is how far it moves past the second's.
#[inline]
fn is_lower([first, second]: [f64; 2], lead: impl FnOnce() -> f64) -> bool {
    if first == second {
        lead() < 0.0
    } else {
        first < second
    }
}

/// The y and z of a segment at `x`, reckoned from the nearer end.
#[inline]
fn at_x([left, right]: [DVec3; 2], x: f64) -> DVec2 {
    let is_left_nearer = (x - left.x).abs() < (x - right.x).abs();
    let base = if is_left_nearer { left } else { right };
    let share = (x - base.x) / (right.x - left.x);
    if share.is_finite() {
        base.yz() + (right - left).yz() * share
    } else {
        left.yz()
    }
}

/// A pair with the first operand's member first.
#[inline]
fn in_order<T>(is_own_first: bool, own: T, other: T) -> [T; 2] {
    if is_own_first {
        [own, other]
    } else {
        [other, own]
    }
}

impl<'a> Shadows<'a> {
    /// `mesh` has both operands, of which `first` is the size of the first.
    pub fn new(mesh: &'a Operand, first: Size, grows_first: bool) -> Self {
        let mut leaving = vec![0; mesh.points.len()];
        for (&point, half) in mesh.triangles.as_flattened().iter().zip(0..) {
            leaving[point as usize] = half;
        }
        Self {
            mesh,
            first,
            growth: if grows_first { 1.0 } else { -1.0 },
            leans: leaving.iter().map(|_| AtomicU64::new(UNKNOWN)).collect(),
            leaving,
        }
    }

    /// What a triangle adds to the winding number of its operand at a point of the other.
    pub fn winding(&self, point: u32, triangle: u32) -> i32 {
        let sides = self.sides(triangle);
        let overlaps = self.point_and_sides(point, &sides);
        let overlap = self.point_and_triangle(point, triangle, &sides, &overlaps);
        overlap.map_or(0, |overlap| overlap.sign)
    }

    /// By how much the winding number falls where a half-edge passes through a triangle, and the
    /// place. The half-edge must run from the lower point number to the higher.
    pub fn crossing(&self, half: u32, triangle: u32) -> Option<(i32, DVec3)> {
        let (edge, sides) = (self.edge(half), self.sides(triangle));
        let is_first = half < 3 * self.first.triangles;
        let [from, to] = edge.ends;
        let of_ends = [
            self.point_and_sides(from, &sides),
            self.point_and_sides(to, &sides),
        ];
        let [a, b, c] = self.mesh.triangles[triangle as usize];
        let of_corner = |corner: u32| self.point_and_edge(corner, &edge);
        let of_corners = [of_corner(a), of_corner(b), of_corner(c)];

        // The two meet in z, which takes the place of y.
        let mut sum = Sum::default();
        for (point, overlaps, way) in [(from, &of_ends[0], 1), (to, &of_ends[1], -1)] {
            if let Some(overlap) = self.point_and_triangle(point, triangle, &sides, overlaps) {
                let own = self.mesh.point(point);
                sum.add(
                    way * overlap.sign,
                    [own.xzy(), own.with_z(overlap.place).xzy()],
                );
            }
        }
        for (i, side) in sides.iter().enumerate() {
            let of_own = [of_ends[0][i], of_ends[1][i]];
            let of_other = in_order(side.way > 0, of_corners[i], of_corners[(i + 1) % 3]);
            let (edges, overlaps) = (
                in_order(is_first, &edge, side),
                in_order(is_first, &of_own, &of_other),
            );
            if let Some(Overlap { sign, place }) = self.edge_and_edge(edges, overlaps) {
                let [own, other] = in_order(is_first, place[0], place[1]);
                sum.add(-side.way * sign, [own.xzy(), other.xzy()]);
            }
        }
        (sum.total != 0).then(|| (sum.total, sum.meeting()[0].xzy()))
    }

    #[inline]
    fn edge(&self, half: u32) -> Edge {
        let [from, to] = self.mesh.ends(half);
        let ends = in_order(from < to, from, to);
        Edge {
            half,
            ends,
            line: [self.mesh.point(ends[0]), self.mesh.point(ends[1])],
            way: if from < to { 1 } else { -1 },
        }
    }

    #[inline]
    fn sides(&self, triangle: u32) -> [Edge; 3] {
        let first = 3 * triangle;
        [self.edge(first), self.edge(first + 1), self.edge(first + 2)]
    }

    #[inline]
    fn point_and_sides(&self, point: u32, [a, b, c]: &[Edge; 3]) -> [OverEdge; 3] {
        let over = |side: &Edge| self.point_and_edge(point, side);
        [over(a), over(b), over(c)]
    }

    /// With the triangle's z at the point. The sign is that of the winding number.
    fn point_and_triangle(
        &self,
        point: u32,
        triangle: u32,
        sides: &[Edge; 3],
        overlaps: &[OverEdge; 3],
    ) -> Option<Overlap<f64>> {
        let (own, is_first) = (self.mesh.point(point), point < self.first.points);
        let mut sum = Sum::default();
        for (side, overlap) in sides.iter().zip(overlaps) {
            if let Some(Overlap { sign, place }) = overlap {
                sum.add(-side.way * sign, [place.extend(0.0), DVec3::ZERO]);
            }
        }
        if sum.total == 0 {
            return None;
        }
        let z = at_x([sum.brackets[0][0], sum.brackets[1][0]], own.y).x;
        let lead = || self.lead(in_order(is_first, 0.0, self.normal(triangle).z));
        let is_shaded = is_lower(in_order(is_first, own.z, z), lead);
        Some(Overlap {
            sign: if is_shaded { sum.total } else { 0 },
            place: z,
        })
    }

    /// With the places at which they pass each other, seen along z. `overlaps` are those of each
    /// one's ends with the other.
    fn edge_and_edge(
        &self,
        edges: [&Edge; 2],
        overlaps: [&[OverEdge; 2]; 2],
    ) -> Option<Overlap<Places>> {
        let mut sum = Sum::default();
        for own in 0..2 {
            for (end, way) in [(0, -1), (1, 1)] {
                if let Some(Overlap { sign, place }) = overlaps[own][end] {
                    let here = edges[own].line[end];
                    let there = DVec3::new(here.x, place.x, place.y);
                    sum.add(way * sign, in_order(own == 0, here, there));
                }
            }
        }
        if sum.total == 0 {
            return None;
        }
        let place = sum.meeting();
        let lead = || self.lead(edges.map(|edge| self.edge_normal(edge.half).z));
        let is_shaded = is_lower([place[0].z, place[1].z], lead);
        Some(Overlap {
            sign: if is_shaded { sum.total } else { 0 },
            place,
        })
    }

    #[inline(always)]
    fn point_and_edge(&self, point: u32, edge: &Edge) -> OverEdge {
        let (own, is_first) = (self.mesh.point(point), point < self.first.points);
        let &Edge {
            half,
            ends: [from, to],
            line,
            ..
        } = edge;
        let is_before = |end: u32, x: f64| {
            let lead = || self.lead(in_order(is_first, self.lean(point), self.lean(end)));
            is_lower(in_order(is_first, own.x, x), lead) == is_first
        };
        let run = i32::from(is_before(to, line[1].x)) - i32::from(is_before(from, line[0].x));
        if run == 0 {
            return None;
        }
        let place = at_x(line, own.x);
        let lead = || self.lead(in_order(is_first, 0.0, self.edge_normal(half).y));
        let is_shaded = is_lower(in_order(is_first, own.y, place.x), lead);
        Some(Overlap {
            sign: if is_shaded { run } else { 0 },
            place,
        })
    }

    /// How far the first operand moves past the second, given one coordinate of their normals.
    fn lead(&self, [first, second]: [f64; 2]) -> f64 {
        self.growth * first - second
    }

    fn normal(&self, triangle: u32) -> DVec3 {
        self.mesh.normals[triangle as usize]
    }

    fn edge_normal(&self, half: u32) -> DVec3 {
        self.normal(half / 3) + self.normal(self.mesh.twins[half as usize] / 3)
    }

    /// The x of a point's normal, in which each triangle counts by its angle there.
    #[inline]
    fn lean(&self, point: u32) -> f64 {
        match self.leans[point as usize].load(Ordering::Relaxed) {
            UNKNOWN => self.find_lean(point),
            bits => f64::from_bits(bits),
        }
    }

    #[cold]
    fn find_lean(&self, point: u32) -> f64 {
        let (mesh, first) = (self.mesh, self.leaving[point as usize] as usize);
        let (mut half, mut normal) = (first, DVec3::ZERO);
        loop {
            let arms = mesh.ends(next_half(half) as u32);
            let [a, b] = arms.map(|end| (mesh.point(end) - mesh.point(point)).normalize());
            let angle = a.dot(b).clamp(-1.0, 1.0).acos();
            if angle.is_finite() {
                normal += mesh.normals[half / 3] * angle;
            }
            half = next_half(mesh.twins[half] as usize);
            if half == first {
                break;
            }
        }
        let lean = normal.normalize_or_zero().x;
        self.leans[point as usize].store(lean.to_bits(), Ordering::Relaxed);
        lean
    }
}
