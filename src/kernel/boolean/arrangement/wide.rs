//! Numbers of 32 digits, each the sum of two `f64` (Dekker, "A floating-point technique for
//! extending the available precision", 1971), and vectors of them.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use glam::DVec3;

/// The second part is less than half of the last bit of the first.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) struct Wide(pub f64, f64);

impl Wide {
    fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        let from_b = sum - a;
        Self(sum, (a - (sum - from_b)) + (b - from_b))
    }

    pub fn total_cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0).then(self.1.total_cmp(&other.1))
    }
}

impl From<f64> for Wide {
    fn from(value: f64) -> Self {
        Self(value, 0.0)
    }
}

impl Add for Wide {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let high = Self::sum(self.0, other.0);
        Self::sum(high.0, high.1 + self.1 + other.1)
    }
}

impl Neg for Wide {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl Sub for Wide {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let product = self.0 * other.0;
        let lost = self.0.mul_add(other.0, -product);
        Self::sum(product, lost + self.0 * other.1 + self.1 * other.0)
    }
}

impl Div for Wide {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let rough = self.0 / other.0;
        Self::sum(rough, (self - other * rough.into()).0 / other.0)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct WideVector(pub [Wide; 3]);

impl From<DVec3> for WideVector {
    fn from(p: DVec3) -> Self {
        Self(p.to_array().map(Wide::from))
    }
}

impl Sub for WideVector {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([a - x, b - y, c - z])
    }
}

impl WideVector {
    pub fn rounded(self) -> DVec3 {
        DVec3::from_array(self.0.map(|part| part.0))
    }

    pub fn dot(self, other: Self) -> Wide {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        a * x + b * y + c * z
    }

    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    pub fn lerp(self, other: Self, share: Wide) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, (other - self).0);
        Self([a + x * share, b + y * share, c + z * share])
    }
}

/// A point or a direction in a plane.
pub(super) type Flat = [Wide; 2];

/// Twice the area of a triangle; positive if it is counter-clockwise.
pub(super) fn turn([a, b, c]: [Flat; 3]) -> Wide {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// A number that rises as a direction turns once round, counter-clockwise.
pub(super) fn bearing([x, y]: Flat) -> Wide {
    let size = |part: Wide| if part.0 < 0.0 { -part } else { part };
    let rise = y / (size(x) + size(y));
    if x.0 < 0.0 {
        Wide::from(2.0) - rise
    } else {
        rise
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_what_an_f64_loses() {
        let [one, three, tiny] = [1.0, 3.0, 2f64.powi(-40)].map(Wide::from);
        assert_eq!(((one + tiny) * (one - tiny) - one).0, -(2f64.powi(-80)));
        assert!((one / three * three - one).0.abs() < 1e-31);
    }
}
