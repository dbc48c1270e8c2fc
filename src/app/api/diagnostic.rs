//! Errors and warnings, with all that they refer to copied out of the session.

use std::fmt;
use std::ops::Range;

use crate::app::host::report;
use crate::kernel::geom::ErrorKind;
use crate::lang::eval::{Blame, Error};
use crate::lang::syntax::{self, Sources};

/// An error or a warning. Its wording may change between releases.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: DiagnosticKind,
    message: String,
    hint: Option<String>,
    span: Option<Span>,
    point: Option<[f64; 3]>,
    report: String,
}

/// What a [`Diagnostic`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// Something that is likely a mistake, but stops nothing.
    Warning,
    /// The script is at fault, or a file cannot be read or written.
    Script,
    /// The caller is: an unknown parameter, a value out of its range, an unknown format.
    Usage,
    /// An operation does not fit its shape, as a fillet that is too large.
    Impossible,
    /// Geometry would take too much time or memory.
    Limit,
    /// A fault in this library. Please report it, with the script.
    Internal,
}

/// A stretch of a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    /// The script's name, or the path of a file that it uses.
    pub file: String,
    /// The bytes of its text.
    pub range: Range<usize>,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The character of that line at which it starts, from 1.
    pub column: usize,
}

impl Span {
    fn new(span: syntax::Span, sources: &Sources) -> Option<Self> {
        let source = sources.get(span.source)?;
        let (line, column) = source.position(span.start);
        Some(Self {
            file: source.name.clone(),
            range: span.range(),
            line,
            column,
        })
    }
}

impl Diagnostic {
    pub(super) fn error(error: &Error, sources: &Sources) -> Self {
        let kind = match (error.blame, error.geometry.map(|fault| fault.kind)) {
            (Blame::Invocation, _) => DiagnosticKind::Usage,
            (_, Some(ErrorKind::Impossible)) => DiagnosticKind::Impossible,
            (_, Some(ErrorKind::Limit)) => DiagnosticKind::Limit,
            (_, Some(ErrorKind::Fault)) => DiagnosticKind::Internal,
            _ => DiagnosticKind::Script,
        };
        Self::new(kind, error, sources, report::render(error, sources))
    }

    pub(super) fn warning(warning: &Error, sources: &Sources) -> Self {
        let report = report::render_warning(warning, sources);
        Self::new(DiagnosticKind::Warning, warning, sources, report)
    }

    fn new(kind: DiagnosticKind, error: &Error, sources: &Sources, report: String) -> Self {
        let place = error.geometry.and_then(|fault| fault.place);
        Self(Box::new(Details {
            kind,
            message: error.message.clone(),
            hint: error.hint.clone(),
            span: error.span.and_then(|span| Span::new(span, sources)),
            point: place.map(|point| point.to_array()),
            report,
        }))
    }

    /// What it is about.
    pub fn kind(&self) -> DiagnosticKind {
        self.0.kind
    }

    /// The cause, which is also what [`Display`](fmt::Display) shows.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The code at fault.
    pub fn span(&self) -> Option<&Span> {
        self.0.span.as_ref()
    }

    /// Where in space the trouble lies, before any motions that the script applies later.
    pub fn point(&self) -> Option<[f64; 3]> {
        self.0.point
    }

    /// All of it as `geo` prints it, with the code underlined and without colour.
    pub fn report(&self) -> &str {
        &self.0.report
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.message())
    }
}

impl std::error::Error for Diagnostic {}
