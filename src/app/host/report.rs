//! Errors and warnings as people read them: the cause, the source underlined, the calls that led
//! there, and a hint.

use std::fmt::{self, Display, Write as _};
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use miette::{
    Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError,
    MietteSpanContents, Severity, SourceCode, SourceSpan, SpanContents,
};

use super::terminal::print_to_stderr;
use crate::kernel::geom;
use crate::lang::eval::{Blame, Error, Span};
use crate::lang::syntax::{Source, Sources};

/// Why a command stopped.
pub struct Failure {
    pub error: Error,
    /// What the error's spans refer to.
    pub sources: Sources,
}

impl Failure {
    /// Prints it, and gives the exit status.
    pub fn report(&self) -> ExitCode {
        fail(&self.error, &self.sources);
        ExitCode::from(match self.error.blame {
            Blame::Script => 1,
            Blame::Invocation => 2,
            Blame::Interruption => 130,
        })
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self {
            error,
            sources: Sources::default(),
        }
    }
}

impl From<geom::Error> for Failure {
    fn from(error: geom::Error) -> Self {
        Error::from(error).into()
    }
}

/// Prints an error to standard error.
pub fn fail(error: &Error, sources: &Sources) {
    print_to_stderr(&draw(error, sources, Severity::Error, wants_color()));
}

/// Prints a warning to standard error.
pub fn warn(warning: &Error, sources: &Sources) {
    print_to_stderr(&draw(warning, sources, Severity::Warning, wants_color()));
}

/// An error as plain text.
pub fn render(error: &Error, sources: &Sources) -> String {
    draw(error, sources, Severity::Error, false)
}

pub fn render_warning(warning: &Error, sources: &Sources) -> String {
    draw(warning, sources, Severity::Warning, false)
}

/// Whether the user has not turned colour off.
pub fn allows_color() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn wants_color() -> bool {
    io::stderr().is_terminal() && allows_color()
}

fn draw(error: &Error, sources: &Sources, severity: Severity, color: bool) -> String {
    let mut theme = if color {
        GraphicalTheme::unicode()
    } else {
        GraphicalTheme::unicode_nocolor()
    };
    theme.characters.error = "error:".into();
    theme.characters.warning = "warning:".into();
    // Unbroken lines can be searched for, and the terminal wraps them anyway.
    let handler = GraphicalReportHandler::new_themed(theme)
        .with_wrap_lines(false)
        .with_context_lines(1);
    let excerpt = error
        .span
        .and_then(|span| Some(Excerpt::new(sources.get(span.source)?, span)));
    let mut text = String::new();
    let _ = handler.render_report(
        &mut text,
        &Report {
            error,
            severity,
            excerpt,
        },
    );
    for frame in &error.trace {
        let _ = match frame.function.as_str() {
            used if used.starts_with("use ") => write!(text, "  in `{used}`"),
            "|...|" => write!(text, "  in a function, called"),
            name => write!(text, "  in `{name}`, called"),
        };
        let _ = writeln!(text, " at {}", sources.place(frame.call));
    }
    text
}

#[derive(Debug)]
struct Report<'a> {
    error: &'a Error,
    severity: Severity,
    excerpt: Option<Excerpt>,
}

impl Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error.fmt(f)
    }
}

impl std::error::Error for Report<'_> {}

impl Diagnostic for Report<'_> {
    fn severity(&self) -> Option<Severity> {
        Some(self.severity)
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.error.hint.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::underline(
            self.excerpt.as_ref()?.marked,
        ))))
    }
}

/// The lines round a span, cut down so that a generated script with one huge line still gives a
/// short message.
#[derive(Debug)]
struct Excerpt {
    name: String,
    text: String,
    marked: SourceSpan,
    /// Where the span starts in the whole script, from 0.
    line: usize,
    column: usize,
}

impl Excerpt {
    const REACH: usize = 100;
    const MAX_MARKED_LINES: usize = 4;

    fn new(source: &Source, span: Span) -> Self {
        let text = &source.text;
        let start = text.floor_char_boundary(span.start as usize);
        let marked = &text[start
            ..text.floor_char_boundary((span.end as usize).clamp(start, start + 3 * Self::REACH))];
        let end = start
            + marked
                .match_indices('\n')
                .nth(Self::MAX_MARKED_LINES - 1)
                .map_or(marked.len(), |(at, _)| at);
        let line_start = text[..start]
            .rmatch_indices('\n')
            .nth(1)
            .map_or(0, |(at, _)| at + 1);
        let from = text.ceil_char_boundary(line_start.max(start.saturating_sub(2 * Self::REACH)));
        let line_end = text[end..].find('\n').map_or(text.len(), |at| end + at);
        let to = text.floor_char_boundary(line_end.min(end + Self::REACH));
        // A script must not be able to send escape sequences to the terminal.
        let shown = text[from..to].replace(
            |c: char| c.is_ascii_control() && !matches!(c, '\n' | '\t'),
            " ",
        );
        let (line, column) = source.position(start as u32);
        Self {
            name: source.name.clone(),
            text: shown,
            marked: (start - from..end - from).into(),
            line: line - 1,
            column: column - 1,
        }
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        span: &SourceSpan,
        before: usize,
        after: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let found = self.text.read_span(span, before, after)?;
        let first_line = self.line - self.text[..self.marked.offset()].matches('\n').count();
        let column = if before == 0 {
            self.column
        } else {
            found.column()
        };
        let (name, line) = (self.name.clone(), first_line + found.line());
        Ok(Box::new(MietteSpanContents::new_named(
            name,
            found.data(),
            *found.span(),
            line,
            column,
            found.line_count(),
        )))
    }
}
