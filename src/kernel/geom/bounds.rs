//! Boxes along the axes.

use glam::{BVec3, DAffine3, DVec3};

use super::tolerance::TINY;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub lo: DVec3,
    pub hi: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self {
        lo: DVec3::INFINITY,
        hi: DVec3::NEG_INFINITY,
    };

    #[inline]
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    #[inline]
    pub fn with(self, p: DVec3) -> Self {
        Self {
            lo: self.lo.min(p),
            hi: self.hi.max(p),
        }
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            lo: self.lo.min(other.lo),
            hi: self.hi.max(other.hi),
        }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self {
            lo: self.lo - margin,
            hi: self.hi + margin,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.lo.cmpgt(self.hi).any()
    }

    pub fn size(&self) -> DVec3 {
        (self.hi - self.lo).max(DVec3::ZERO)
    }

    #[inline]
    pub fn center(&self) -> DVec3 {
        (self.lo + self.hi) / 2.0
    }

    /// Touching counts.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        self.lo.cmple(other.hi).all() && other.lo.cmple(self.hi).all()
    }

    /// A test of whether a box holds `origin + t * direction` for some `t` between `from` and `to`.
    #[inline]
    pub fn met_by_line(
        origin: DVec3,
        direction: DVec3,
        from: f64,
        to: f64,
    ) -> impl Fn(&Self) -> bool {
        let inverse = direction.map(|c| 1.0 / if c == 0.0 { TINY } else { c });
        move |bounds| {
            let (a, b) = (
                (bounds.lo - origin) * inverse,
                (bounds.hi - origin) * inverse,
            );
            a.min(b).max_element().max(from) <= a.max(b).min_element().min(to)
        }
    }

    pub fn holds(&self, other: &Self) -> bool {
        self.lo.cmple(other.lo).all() && other.hi.cmple(self.hi).all()
    }

    #[inline]
    pub fn distance_squared(&self, p: DVec3) -> f64 {
        (self.lo - p)
            .max(p - self.hi)
            .max(DVec3::ZERO)
            .length_squared()
    }

    pub fn corners(&self) -> [DVec3; 8] {
        std::array::from_fn(|i| {
            DVec3::select(
                BVec3::new(i & 4 != 0, i & 2 != 0, i & 1 != 0),
                self.hi,
                self.lo,
            )
        })
    }

    /// The box round this box after a motion.
    pub fn moved(&self, motion: &DAffine3) -> Self {
        if self.is_empty() {
            *self
        } else {
            Self::of(self.corners().map(|p| motion.transform_point3(p)))
        }
    }
}

impl FromIterator<Bounds> for Bounds {
    fn from_iter<T: IntoIterator<Item = Bounds>>(boxes: T) -> Self {
        boxes.into_iter().fold(Self::EMPTY, Self::union)
    }
}
