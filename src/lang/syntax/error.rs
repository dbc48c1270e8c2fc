//! What is wrong with a script: a cause in plain words, a place, a hint and the calls that led
//! there. Warnings have the same form.

use std::fmt;
use std::ops::{Deref, DerefMut};

use glam::DVec3;

use super::Span;
use crate::kernel::geom::ErrorKind;

pub type Result<T> = std::result::Result<T, Error>;

/// Boxed, so that results stay small on the interpreter's fast path.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    /// The cause: lower case, no full stop.
    pub message: String,
    pub span: Option<Span>,
    /// What to write instead.
    pub hint: Option<String>,
    /// The calls that led to the fault, innermost first.
    pub trace: Vec<Frame>,
    pub blame: Blame,
    /// What went wrong in geometry, if the fault lies there.
    pub geometry: Option<GeometryFault>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GeometryFault {
    pub kind: ErrorKind,
    pub place: Option<DVec3>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Blame {
    /// The script, or a file that it reads.
    #[default]
    Script,
    /// How the script was started: an option, or a value given for a `param`.
    Invocation,
    Interruption,
}

/// One call of a script function.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub function: String,
    pub call: Span,
}

impl Error {
    /// An error that leaves a builtin with no place is given that of the call.
    pub fn new(message: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            message: message.to_string(),
            ..Details::default()
        }))
    }

    /// Gives the error a place, unless it has one.
    #[must_use]
    pub fn at(mut self, span: Span) -> Self {
        self.span.get_or_insert(span);
        self
    }

    #[must_use]
    pub fn hint(mut self, hint: impl fmt::Display) -> Self {
        self.0.hint = Some(hint.to_string());
        self
    }

    #[must_use]
    pub fn blaming(mut self, blame: Blame) -> Self {
        self.blame = blame;
        self
    }

    /// Hints at the candidate that `word` is a misspelling of, if there is one; it replaces any
    /// earlier hint.
    #[must_use]
    pub fn did_you_mean<'a>(
        self,
        word: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        match closest(word, candidates) {
            Some(meant) => self.hint(format!("did you mean `{meant}`?")),
            None => self,
        }
    }
}

/// The candidate that `word` most likely misspells.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = word.to_lowercase();
    let length = lower.chars().count();
    let allowed = if length < 3 { 0 } else { (length + 1) / 3 }.min(3);
    let distance = |candidate: &str| match candidate.chars().count().abs_diff(length) > allowed {
        true => usize::MAX,
        false => strsim::osa_distance(&lower, &candidate.to_lowercase()),
    };
    let scored = candidates
        .into_iter()
        .filter(|candidate| *candidate != word)
        .map(|name| (distance(name), name));
    scored
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, name)| name)
}

impl Deref for Error {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Error {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
