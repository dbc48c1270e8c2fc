//! The cross-sections that a blend can have.

use crate::kernel::geom::Fingerprint;
use crate::kernel::select::Selector;

/// Sizes are positive and finite.
#[derive(Debug, Clone)]
pub enum Profile {
    /// A rolling ball of this radius.
    Round(f64),
    /// Two or more radii, evenly spaced along each chain of edges from its lower end (by z, then y,
    /// then x). Round a closed chain they return to the first.
    Varying(Vec<f64>),
    /// A chamfer this far from the edge on both faces.
    Bevel(f64),
    /// A chamfer `distance` from the edge on the face that `from` picks; without it, on the one
    /// that looks more upward.
    Uneven {
        distance: f64,
        other: Slope,
        from: Option<Selector>,
    },
}

/// What fixes the other border of an uneven chamfer.
#[derive(Debug, Clone, Copy)]
pub enum Slope {
    Distance(f64),
    /// Between the bevel and the first face, above 0 and below 90.
    Degrees(f64),
}

impl Profile {
    /// Adds all that decides the profile to a fingerprint.
    pub(super) fn mark(&self, fingerprint: Fingerprint) -> Fingerprint {
        let print = fingerprint.value(std::mem::discriminant(self));
        match self {
            Self::Round(size) | Self::Bevel(size) => print.numbers([*size]),
            Self::Varying(radii) => print.numbers(radii.iter().copied()),
            Self::Uneven {
                distance,
                other,
                from,
            } => {
                let (Slope::Distance(second) | Slope::Degrees(second)) = other;
                let print = print
                    .value(std::mem::discriminant(other))
                    .numbers([*distance, *second]);
                from.iter().fold(print, |print, from| from.mark(print))
            }
        }
    }

    /// The largest radius, or the first distance.
    pub(super) fn size(&self) -> f64 {
        match self {
            Self::Round(size) | Self::Bevel(size) | Self::Uneven { distance: size, .. } => *size,
            Self::Varying(radii) => radii.iter().copied().fold(0.0, f64::max),
        }
    }

    pub(super) fn is_round(&self) -> bool {
        matches!(self, Self::Round(_) | Self::Varying(_))
    }

    /// Whether it leaves its edge sharp somewhere on purpose.
    pub(super) fn has_zero(&self) -> bool {
        matches!(self, Self::Varying(radii) if radii.contains(&0.0))
    }

    pub(super) fn name(&self) -> &'static str {
        if self.is_round() { "fillet" } else { "chamfer" }
    }

    /// The same proportions at another size.
    pub(super) fn resized(&self, size: f64) -> Self {
        let scale = size / self.size();
        match self {
            Self::Round(_) => Self::Round(size),
            Self::Bevel(_) => Self::Bevel(size),
            Self::Varying(radii) => {
                Self::Varying(radii.iter().map(|radius| radius * scale).collect())
            }
            Self::Uneven { other, from, .. } => {
                let other = if let Slope::Distance(second) = other {
                    Slope::Distance(second * scale)
                } else {
                    *other
                };
                Self::Uneven {
                    distance: size,
                    other,
                    from: from.clone(),
                }
            }
        }
    }

    /// The size at `share` of the way along a chain. Between two radii it changes evenly; through
    /// more, smoothly and without overshoot.
    pub(super) fn size_at(&self, share: f64, closed: bool) -> f64 {
        let Self::Varying(radii) = self else {
            return self.size();
        };
        let count = radii.len() as i64;
        let spans = if closed { count } else { count - 1 };
        let x = spans as f64 * if closed { share.rem_euclid(1.0) } else { share };
        let span = (x.floor() as i64).clamp(0, spans - 1);
        let radius = |i: i64| radii[i.rem_euclid(count) as usize];
        let rise = |i: i64| {
            if closed {
                radius(i + 1) - radius(i)
            } else {
                radius(i.clamp(0, spans - 1) + 1) - radius(i.clamp(0, spans - 1))
            }
        };
        let slope = |i: i64| {
            if rise(i - 1) * rise(i) > 0.0 {
                2.0 * rise(i - 1) * rise(i) / (rise(i - 1) + rise(i))
            } else {
                0.0
            }
        };
        let (t, a, b) = (
            (x - span as f64).clamp(0.0, 1.0),
            slope(span),
            slope(span + 1),
        );
        let past = x - span as f64 - t;
        let cubic = radius(span)
            + t * (a + t * (3.0 * rise(span) - 2.0 * a - b + t * (a + b - 2.0 * rise(span))));
        cubic + past * if past < 0.0 { a } else { b }
    }
}
