//! The error of all geometry: a cause in plain words, a hint, and the operation at fault.

use glam::DVec3;

/// The caller's name for an operation in a solid's tree. Geometry only hands it back.
pub type Origin = u64;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub message: String,
    pub hint: Option<String>,
    pub origin: Option<Origin>,
    pub kind: ErrorKind,
    /// The point in space that the message names.
    pub place: Option<DVec3>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum ErrorKind {
    /// An argument or a file describes no shape.
    #[default]
    InvalidInput,
    /// The request makes sense, but not on this shape: a fillet too large, a hole that misses.
    Impossible,
    /// The work would pass one of the limits on time and memory.
    Limit,
    Cancelled,
    /// The kernel broke one of its own rules.
    Fault,
}

impl Error {
    /// An error of the kind [`ErrorKind::InvalidInput`].
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            hint: None,
            origin: None,
            kind: ErrorKind::InvalidInput,
            place: None,
        }
    }

    fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            ..Self::new(message)
        }
    }

    pub fn impossible(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Impossible, message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Limit, message)
    }

    pub fn fault(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Fault, message)
    }

    pub fn cancelled() -> Self {
        Self::of_kind(ErrorKind::Cancelled, "interrupted")
    }

    pub fn at(mut self, place: DVec3) -> Self {
        self.place = Some(place);
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }
}

/// A number as messages show it: at most three decimals, and no trailing zeros.
pub fn show_number(value: f64) -> String {
    format!("{}", (value * 1000.0).round() / 1000.0 + 0.0)
}

/// A point as a script would write it.
pub fn show_point(p: DVec3) -> String {
    format!(
        "[{}, {}, {}]",
        show_number(p.x),
        show_number(p.y),
        show_number(p.z)
    )
}
