//! The tolerance policy: every "small enough" in the program is one of these.
//!
//! Nothing here is in mm. A *ratio* becomes a length when it is multiplied by the size of the
//! thing at hand, so that results do not depend on scale; it applies as it is to what has no
//! unit, such as a parameter from 0 to 1 or a count. An *angle* is in radians, and so is also the
//! length of the cross product, or of the difference, of two unit vectors. A *multiple* scales
//! the `slack` of a solid or a sketch, which is its [`coincidence`] distance.
//!
//! ```text
//!  1e-12     1e-11      1e-9        1e-7        1e-6   1e-4      1e-3     9e-3
//!  ROUNDING  CONVERGED  NEGLIGIBLE  COINCIDENT  NUDGE  ACCURACY  SPECK            ratios
//!                                   PARALLEL           TANGENT   GRAZING  SMOOTH  angles
//! ```
//!
//! Each leaves room for the errors of those to its left. How far a mesh may lie from its shape
//! is another matter: that is the user's `--tolerance`, in mm.

use super::Bounds;

/// A floor under a divisor that may be zero. Its square and its inverse's are still finite.
pub const TINY: f64 = 1e-100;

/// Ratio: what rounding alone does to a result. An `f64` is good to 1e-16, and a chain of
/// motions and products loses a few digits. Use it to take a shortcut that must be exact.
pub const ROUNDING: f64 = 1e-12;

/// Ratio: where an iteration stops. It is just above rounding, so that it can be reached.
pub const CONVERGED: f64 = 1e-11;

/// Ratio or angle: the gap between values that were meant to be equal but were computed in
/// different ways, solvers included. It keeps 3.0000000001 steps from counting as four.
pub const NEGLIGIBLE: f64 = 1e-9;

/// Ratio: things closer than this share of their size are one. It is about the precision of an
/// `f32`, so no mesh file could tell them apart.
pub const COINCIDENT: f64 = 1e-7;

/// Ratio or angle: the least that is surely more than a coincidence. It is the step off an end,
/// a pole or a border to see what lies beside it, and the error of a number typed to six digits.
pub const NUDGE: f64 = 1e-6;

/// Ratio: the step of a central difference for a first derivative. Near the cube root of an
/// `f64`'s precision, the errors of truncation and of rounding balance.
pub const SLOPE_STEP: f64 = 1e-5;

/// Ratio: the step of a difference for a second derivative, or for the change of a normal, which
/// is itself a derivative. There the balance lies near the fourth root.
pub const CURVATURE_STEP: f64 = 1e-4;

/// Ratio: what measures promise, and so the error of a stand-in that is only measured or drawn.
pub const ACCURACY: f64 = 1e-4;

/// Ratio: a part of something that is too small to matter to its form, yet far too large to be
/// an error. It bounds a tolerance by a feature's size, and ends a search that halves its step.
pub const SPECK: f64 = 1e-3;

/// Angle: directions closer than this are the same, since across a whole solid they part by no
/// more than its coincidence distance. Likewise for square, and for a full or a half turn.
pub const PARALLEL: f64 = COINCIDENT;

/// Angle: curves or surfaces that meet at less than this touch. A place of contact is known only
/// to about the root of the error in distance, so its normals are far less sure than `PARALLEL`.
pub const TANGENT: f64 = 1e-4;

/// Angle: below this, two surfaces cross too flatly to say where: an error in either moves the
/// crossing a thousand times as far. Solvers then treat the two as one constraint.
pub const GRAZING: f64 = 1e-3;

/// Angle: sides or faces that meet at less than half a degree have no corner between them. That is
/// more than the rounding of a drawing or a font leaves, and less than a designer would mean.
pub const SMOOTH: f64 = 0.5f64.to_radians();

/// Multiple: how closely to solve or clean up what will then be compared within the slack.
pub const FINE: f64 = 0.01;

/// Multiple: how far apart two copies of one point may lie, when each was found within the slack
/// of two things that are themselves that far apart.
pub const WELD: f64 = 4.0;

/// Multiple: how far from an exact curve or surface a point may lie and still be on it, once it
/// has been welded and snapped. An edge or a wall shorter than this is no feature.
pub const LOOSE: f64 = 10.0;

/// Multiple: so far apart that no welding or snapping explains it.
pub const APART: f64 = 100.0;

/// The distance below which two things in this region count as one: the `slack`.
pub fn coincidence(region: &Bounds) -> f64 {
    // Far from the origin, the coordinates themselves are coarser than a small shape's share.
    let farthest = region.lo.abs().max(region.hi.abs()).max_element();
    COINCIDENT * region.size().max_element() + 0.1 * ROUNDING * farthest
}

/// How many whole steps cover `steps` of them, where a hair over a whole number is that number.
pub fn steps_to_cover(steps: f64) -> f64 {
    (steps - NEGLIGIBLE).ceil()
}
