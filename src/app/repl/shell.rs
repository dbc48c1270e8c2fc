//! The REPL's state, and how a piece of code changes it.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::commands::{self, is_command};
use super::transcript::{Bookmark, Transcript};
use crate::app::host::{Disk, print_text, progress, report, surviving};
use crate::app::watch::Viewer;
use crate::kernel::solid::Solid;
use crate::lang::builtins::library;
use crate::lang::eval::{Blame, Checkpoint, Outcome, Result, Session, Settings, Span, Value};
use crate::lang::syntax::tokens::continues_statement;

/// What messages call typed code.
pub const INPUT: &str = "input";
/// How many items of a list or record are shown.
const MAX_SHOWN: usize = 100;
/// How many inputs can be taken back. Each keeps the values that it replaced alive.
pub const MAX_UNDO: usize = 100;

/// All that an input can change.
struct Moment {
    variables: Checkpoint,
    transcript: Bookmark,
    shape: Option<(String, Value)>,
}

pub struct Shell {
    pub session: Session,
    pub transcript: Transcript,
    /// The last shape that was given or named, and that name or `_`.
    pub shape: Option<(String, Value)>,
    pub viewer: Option<Arc<Viewer>>,
    pub has_failed: bool,
    /// From before each input that succeeded, the latest last.
    past: VecDeque<Moment>,
}

impl Shell {
    pub fn new() -> Self {
        let session = Session::new(library(), Arc::new(Disk), Settings::default());
        Self {
            session,
            transcript: Transcript::default(),
            shape: None,
            viewer: None,
            has_failed: false,
            past: VecDeque::new(),
        }
    }

    /// Carries out one input, and prints what comes of it.
    pub fn take(&mut self, input: &str) -> ControlFlow<()> {
        self.session.build().resume();
        let before = Moment {
            variables: self.session.checkpoint(),
            transcript: self.transcript.bookmark(),
            shape: self.shape.clone(),
        };
        let input = match input.trim() {
            word @ ("exit" | "quit") if self.variable(word).is_none() => ":quit",
            "help" if self.variable("help").is_none() => ":help",
            input => input,
        };
        let context = self.session.build().clone();
        let work = || match is_command(input) {
            true => commands::obey(self, input),
            false => self.run_code(input).map(ControlFlow::Continue),
        };
        let done = progress::showing("working (Ctrl-C stops)", &context, Instant::now(), || {
            surviving(work)
        });
        self.session.build().resume();
        self.print_warnings();
        let error = match done {
            Ok(flow) => {
                self.remember(before);
                return flow;
            }
            Err(error) => error,
        };
        match error.blame {
            Blame::Interruption => eprintln!("\rinterrupted; nothing has changed"),
            _ => report::fail(&error, &self.session.sources()),
        }
        self.session.restore(before.variables);
        self.has_failed = true;
        ControlFlow::Continue(())
    }

    /// Keeps a moment to go back to, if code has run since.
    fn remember(&mut self, moment: Moment) {
        if self.transcript.has_grown_since(&moment.transcript) {
            self.past.push_back(moment);
        }
        if self.past.len() > MAX_UNDO {
            self.past.pop_front();
        }
    }

    /// Takes back the last input that succeeded, and gives its code.
    pub fn undo(&mut self) -> Option<String> {
        let moment = self.past.pop_back()?;
        self.session.restore(moment.variables);
        self.shape = moment.shape;
        Some(self.transcript.rewind(moment.transcript))
    }

    fn print_warnings(&self) {
        for warning in self.session.take_warnings() {
            report::warn(&warning, &self.session.sources());
        }
    }

    fn run_code(&mut self, input: &str) -> Result<()> {
        let subject = if continues_statement(input) {
            self.transcript.subject()
        } else {
            ""
        };
        let gap = if subject.is_empty() || input.starts_with('.') {
            ""
        } else {
            " "
        };
        let code = format!("{subject}{gap}{input}");
        let outcome = self.session.run(INPUT, &code)?;
        self.accept(&code, Path::new(""), outcome)
    }

    /// Shows and keeps what `code` gave, whose paths start from `folder`. Nothing is kept unless
    /// its solids can be made.
    pub fn accept(
        &mut self,
        code: &str,
        folder: &Path,
        Outcome { value, span }: Outcome,
    ) -> Result<()> {
        let span = span.unwrap_or_default();
        let entry = Transcript::entry(code, folder, &value);
        let named = entry
            .names
            .iter()
            .filter_map(|name| Some((name.clone(), self.variable(name)?.clone())));
        let mut shapes: Vec<_> = named.chain([("_".into(), value.clone())]).collect();
        shapes.retain(|(_, value)| value.holds_geometry());
        for solid in shapes
            .iter()
            .flat_map(|(_, shape)| shape.leaves())
            .filter_map(Value::downcast::<Solid>)
        {
            if solid.is_bounded() {
                self.session
                    .context(span)
                    .evaluate(solid)
                    .map_err(|error| error.at(span))?;
            }
        }
        let shown = self.show(&value, span)?;
        self.session.build().check_cancelled()?;

        self.transcript
            .push(entry, shapes.last().map(|(name, _)| name.as_str()));
        if !value.is_none() {
            self.session.define("_", value);
            print_text(&format!("{shown}\n"));
        }
        if let Some(shape) = shapes.pop() {
            self.shape = Some(shape);
            // The input stands even if the viewer cannot follow it, as when the solid is empty.
            let _ = commands::refresh_viewer(self);
        }
        Ok(())
    }

    pub fn variable(&self, name: &str) -> Option<&Value> {
        self.session
            .variables()
            .find(|(own, _)| *own == name)
            .map(|(_, value)| value)
    }

    /// A shape by its summary, parts by a line each, and anything else as a script writes it.
    pub fn show(&self, value: &Value, span: Span) -> Result<String> {
        let (items, count): (Vec<(String, &Value)>, _) = match value {
            Value::Object(_) => return self.session.context(span).show(value),
            Value::List(list) if value.holds_geometry() => (
                (0..MAX_SHOWN)
                    .map(|index| format!("[{index}]"))
                    .zip(list.iter())
                    .collect(),
                list.len(),
            ),
            Value::Record(record) if value.holds_geometry() => {
                let fields = record
                    .iter()
                    .map(|(name, field)| (format!("{name}:"), field));
                (fields.take(MAX_SHOWN).collect(), record.iter().len())
            }
            Value::List(list) if list.len() > MAX_SHOWN => {
                let first: Vec<_> = list
                    .iter()
                    .take(MAX_SHOWN)
                    .map(|item| format!("{item:?}"))
                    .collect();
                return Ok(format!(
                    "[{}, … {} more]",
                    first.join(", "),
                    list.len() - MAX_SHOWN
                ));
            }
            _ => return Ok(format!("{value:?}")),
        };
        let mut lines = Vec::new();
        for (label, item) in &items {
            lines.push(format!("{label} {}", self.brief(item, span)?));
        }
        if count > items.len() {
            lines.push(format!("… {} more", count - items.len()));
        }
        Ok(lines.join("\n"))
    }

    /// On one short line.
    pub fn brief(&self, value: &Value, span: Span) -> Result<String> {
        const WIDTH: usize = 80;
        if let Value::Object(_) = value {
            return self.show(value, span);
        }
        let written = (value.nested_items() < WIDTH).then(|| format!("{value:?}"));
        Ok(written
            .filter(|written| written.len() <= WIDTH)
            .unwrap_or_else(|| value.describe()))
    }
}
