//! Integrals over one triangle that is bent onto an exact surface.
//!
//! The triangle is the quadratic (six-node) element of the finite element method: its corners and
//! the middles of its sides lie on the surface, so its error falls with the fourth power of its
//! size. Volume and moments are surface integrals, by the divergence theorem. Area is counted as
//! seen along the surface's normal, so that slivers that twist or fold over do not add to it.

use std::ops::Add;

use glam::{DMat3, DVec3};

use crate::kernel::geom::triangle::doubled_area;

/// Radon's seven-point rule, exact to degree five: each point's weight and barycentric coordinates.
const RULE: [(f64, [f64; 3]); 7] = {
    let (outer, a) = (0.125_939_180_544_827, 0.101_286_507_323_456);
    let (inner, b) = (0.132_394_152_788_506, 0.470_142_064_105_115);
    let (c, d) = (1.0 - 2.0 * a, 1.0 - 2.0 * b);
    [
        (0.225, [1.0 / 3.0; 3]),
        (outer, [c, a, a]),
        (outer, [a, c, a]),
        (outer, [a, a, c]),
        (inner, [d, b, b]),
        (inner, [b, d, b]),
        (inner, [b, b, d]),
    ]
};

/// Integrals over some surface, and over the cone that it spans with the origin.
#[derive(Clone, Copy)]
pub(super) struct Sums {
    pub area: f64,
    pub area_moment: DVec3,
    pub volume: f64,
    pub moment: DVec3,
    pub second_moment: DMat3,
    /// Estimates of how far `area` and `volume` may be off.
    pub area_error: f64,
    pub volume_error: f64,
}

impl Sums {
    pub const ZERO: Self = Self {
        area: 0.0,
        area_moment: DVec3::ZERO,
        volume: 0.0,
        moment: DVec3::ZERO,
        second_moment: DMat3::ZERO,
        area_error: 0.0,
        volume_error: 0.0,
    };

    /// The area counts against the face where the triangle looks away from `outward`.
    pub fn add_flat(&mut self, corners: [DVec3; 3], outward: DVec3) {
        let normal = doubled_area(corners);
        let sum: DVec3 = corners.iter().sum();
        let side = if normal.dot(outward) < 0.0 { -1.0 } else { 1.0 };
        let area = side * normal.length() / 2.0;
        let volume = corners[0].dot(normal) / 6.0;
        let squares: DMat3 = corners.map(outer_square).into_iter().sum();
        self.area += area;
        self.area_moment += sum * (area / 3.0);
        self.volume += volume;
        self.moment += sum * (volume / 4.0);
        self.second_moment += (squares + outer_square(sum)) * (volume / 20.0);
    }

    /// `normals` are the surface's at the element's middles.
    pub fn add_element(&mut self, element: &Element, normals: [DVec3; 3]) {
        let (mut volume, mut moment, mut second_moment) = (0.0, DVec3::ZERO, DMat3::ZERO);
        for (weight, at @ [a, b, c]) in RULE {
            let point = element.point(at);
            let vector_area = element.doubled_area(at) * (weight / 2.0);
            let normal = normals[0] * (1.0 - 2.0 * c)
                + normals[1] * (1.0 - 2.0 * a)
                + normals[2] * (1.0 - 2.0 * b);
            let area = vector_area.dot(normal) / normal.length().max(f64::MIN_POSITIVE);
            self.area += area;
            self.area_moment += point * area;
            self.area_error += vector_area.length() - area.abs();
            let flux = point.dot(vector_area);
            volume += flux;
            moment += point * flux;
            second_moment += outer_square(point) * flux;
        }
        self.volume += volume / 3.0;
        self.moment += moment / 4.0;
        self.second_moment += second_moment * 0.2;
    }
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            area: self.area + other.area,
            area_moment: self.area_moment + other.area_moment,
            volume: self.volume + other.volume,
            moment: self.moment + other.moment,
            second_moment: self.second_moment + other.second_moment,
            area_error: self.area_error + other.area_error,
            volume_error: self.volume_error + other.volume_error,
        }
    }
}

#[inline]
pub(super) fn outer_square(v: DVec3) -> DMat3 {
    DMat3::from_cols(v * v.x, v * v.y, v * v.z)
}

/// Side `i` runs from corner `i` through middle `i` to the next corner.
pub(super) struct Element {
    pub corners: [DVec3; 3],
    pub middles: [DVec3; 3],
}

impl Element {
    /// How far each middle stands off its chord.
    #[inline]
    fn bows(&self) -> [DVec3; 3] {
        let ([a, b, c], [ab, bc, ca]) = (self.corners, self.middles);
        [ab - a.midpoint(b), bc - b.midpoint(c), ca - c.midpoint(a)]
    }

    /// The point with these barycentric coordinates.
    #[inline]
    pub fn point(&self, [a, b, c]: [f64; 3]) -> DVec3 {
        let ([p, q, r], [ab, bc, ca]) = (self.corners, self.bows());
        p * a + q * b + r * c + 4.0 * (ab * (a * b) + bc * (b * c) + ca * (c * a))
    }

    /// The cross product of the derivatives along the second and third coordinates.
    #[inline]
    fn doubled_area(&self, [a, b, c]: [f64; 3]) -> DVec3 {
        let ([p, q, r], [ab, bc, ca]) = (self.corners, self.bows());
        let towards_q = q - p + 4.0 * (ab * (a - b) + (bc - ca) * c);
        let towards_r = r - p + 4.0 * (ca * (a - c) + (bc - ab) * b);
        towards_q.cross(towards_r)
    }
}
