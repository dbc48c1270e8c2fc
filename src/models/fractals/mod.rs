//! Fractals, natural scenes and particles, and what makes them printable: strokes, traces, reliefs
//! and patterns on faces.
//!
//! Whatever is random takes a seed and is the same on every run. Whatever grows with a level is
//! refused before any work if it would pass a limit. In an image, dark is ink: it is what a trace
//! keeps and what a relief raises.

pub mod coastline;
pub mod dimension;
pub mod escape;
mod heightfield;
pub mod ifs;
mod ink;
pub mod palette;
pub mod particles;
pub mod pattern;
pub mod relief;
pub mod rules;
pub mod stroke;
pub mod terrain;
#[cfg(test)]
mod tests;
pub mod trace;

pub use ink::Ink;

use crate::kernel::geom::{Error, Result};

/// The most straight pieces in one curve or sketch.
pub const MAX_SEGMENTS: usize = 2_000_000;

/// Refuses a level at which there would be more `things` than `limit`. `count` must rise with the
/// level.
pub fn check_level(
    level: usize,
    things: &str,
    limit: usize,
    count: impl Fn(f64) -> f64,
) -> Result<()> {
    let fits = |level: usize| count(level as f64) <= limit as f64;
    if fits(level) {
        return Ok(());
    }
    let size = match count(level as f64) {
        size if size < 1e15 => format!("{size:.0}"),
        size if size.is_finite() => format!("{size:.1e}"),
        _ => "more than 1e308".into(),
    };
    let hint = match (0..level).take_while(|&lower| fits(lower)).last() {
        Some(highest) => format!("the highest level that fits is {highest}"),
        None => "start from a simpler shape".into(),
    };
    Err(Error::limit(format!(
        "level {level} would have {size} {things}, and the limit is {limit}"
    ))
    .hint(hint))
}

/// A number from -1 to 1, all equally likely.
fn wobble(random: &mut fastrand::Rng) -> f64 {
    2.0 * random.f64() - 1.0
}
