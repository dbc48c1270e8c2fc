//! The cross-sections that a blend can have.

use crate::features::Selector;

/// Sizes are positive and finite.
#[derive(Debug, Clone)]
pub enum Profile {
    /// A rolling ball of this radius.
    Round(f64),
    /// Two or more radii, evenly spaced along each chain of edges from its lower end (by z, then y, then x).
    /// Round a closed chain they return to the first.
    Varying(Vec<f64>),
    /// A chamfer this far from the edge on both faces.
    Bevel(f64),
    /// A chamfer `distance` from the edge on the face that `from` picks; without it, on the one that looks more upward.
    Uneven { distance: f64, other: Slope, from: Option<Selector> },
}

/// What fixes the other border of an uneven chamfer.
#[derive(Debug, Clone, Copy)]
pub enum Slope {
    Distance(f64),
    /// Between the bevel and the first face, above 0 and below 90.
    Degrees(f64),
}
