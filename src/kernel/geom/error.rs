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
    pub cancelled: bool,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            hint: None,
            origin: None,
            cancelled: false,
        }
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
