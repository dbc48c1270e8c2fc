//! Newton's method: the one loop in which the kernel's equations are solved.
//!
//! A problem supplies only its step, the answer to its own linearisation at a guess. When to
//! stop, and what to do with a step that is not a number, is decided here.

use std::ops::Add;

use glam::{DVec2, DVec3};

/// Near a double root, as at a tangency, each step gains only one bit; this many gain 12 digits.
const MAX_STEPS: usize = 40;

/// What can be solved for.
pub trait Unknown: Copy + Add<Output = Self> {
    fn norm_squared(self) -> f64;
}

impl Unknown for f64 {
    fn norm_squared(self) -> f64 {
        self * self
    }
}

impl Unknown for DVec2 {
    fn norm_squared(self) -> f64 {
        self.length_squared()
    }
}

impl Unknown for DVec3 {
    fn norm_squared(self) -> f64 {
        self.length_squared()
    }
}

/// When to stop iterating.
#[derive(Debug, Clone, Copy)]
pub struct Newton {
    precision: f64,
    max_steps: usize,
}

/// Where an iteration stopped.
#[derive(Debug, Clone, Copy)]
pub struct Iterate<X> {
    /// The last guess, which is finite if the first was.
    pub at: X,
    pub is_converged: bool,
}

impl<X> Iterate<X> {
    pub fn converged(self) -> Option<X> {
        self.is_converged.then_some(self.at)
    }
}

impl Newton {
    /// It has converged once a step is no longer than `precision`. That step is still taken.
    pub fn within(precision: f64) -> Self {
        Self {
            precision,
            max_steps: MAX_STEPS,
        }
    }

    /// For a problem that converges quickly or not at all.
    pub fn at_most(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    /// Adds `step(guess)` to the guess, over and over. A step of `None` gives up.
    #[inline]
    pub fn solve<X: Unknown>(self, start: X, mut step: impl FnMut(X) -> Option<X>) -> Iterate<X> {
        let (mut at, mut is_converged) = (start, false);
        for _ in 0..self.max_steps {
            let Some(change) = step(at).filter(|&change| (at + change).norm_squared().is_finite())
            else {
                break;
            };
            at = at + change;
            is_converged = change.norm_squared() <= self.precision * self.precision;
            if is_converged {
                break;
            }
        }
        Iterate { at, is_converged }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_a_root_and_tells_when_there_is_none() {
        let root_of =
            |square: f64| Newton::within(1e-12).solve(1.0, |x| Some((square / x - x) / 2.0));
        assert!((root_of(2.0).converged().unwrap() - 2f64.sqrt()).abs() < 1e-15);
        assert_eq!(root_of(-2.0).converged(), None);
        // This one steps onto 0, where the next step is infinite.
        let stuck = root_of(-1.0);
        assert_eq!((stuck.at, stuck.is_converged), (0.0, false));
    }
}
