//! Finds the faults in the open documents by running them, away from the thread that answers the
//! editor.
//!
//! A script can only read files, so running one does no harm. Unsaved text stands in for the file
//! that it is of.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use lsp_types::{Diagnostic, DiagnosticSeverity};

use super::Open;
use super::places::{Lines, path_of};
use crate::app::host::{Disk, surviving};
use crate::kernel::context::BuildContext;
use crate::lang::builtins::library;
use crate::lang::eval::{Blame, Error, Host, Result, Session, Settings};
use crate::lang::syntax::Sources;

/// Documents are run when no key has been typed for this long.
const QUIET: Duration = Duration::from_millis(60);
/// When a run takes longer than this, the faults of the older text are taken down meanwhile.
const PATIENCE: Duration = Duration::from_millis(500);

/// Each batch holds all the open documents, the last edited at its end. Whoever sends one first
/// cancels the run of the batch before. Ends with the channel.
pub fn serve(
    batches: &Receiver<Vec<Open>>,
    publish: &(impl Fn(&Open, Vec<Diagnostic>) + Sync),
    context: &BuildContext,
) {
    while let Ok(first) = batches.recv() {
        let open = std::iter::from_fn(|| batches.recv_timeout(QUIET).ok())
            .last()
            .unwrap_or(first);
        context.resume();
        let disk = Arc::new(EditedDisk(
            open.iter()
                .map(|it| (Disk.identify(&path_of(&it.uri)), it.text.clone()))
                .collect(),
        ));
        for document in open.iter().rev() {
            let publish = |found| publish(document, found);
            let (finished, finish) = channel::<()>();
            let found = std::thread::scope(|scope| {
                scope.spawn(move || {
                    (finish.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout))
                        .then(|| publish(Vec::new()))
                });
                let _finished = finished;
                diagnostics(document, disk.clone(), context)
            });
            match found {
                Some(found) => publish(found),
                None => break,
            }
        }
    }
}

/// None if the run was cancelled.
fn diagnostics(
    document: &Open,
    disk: Arc<EditedDisk>,
    context: &BuildContext,
) -> Option<Vec<Diagnostic>> {
    let name = path_of(&document.uri).display().to_string();
    let settings = Settings {
        build: context.clone(),
        ..Settings::default()
    };
    let mut session = Session::new(library(), disk, settings);
    let error = surviving(|| build(&mut session, &name, &document.text)).err();
    if error
        .as_ref()
        .is_some_and(|error| error.blame == Blame::Interruption)
    {
        return None;
    }
    let errors = error
        .into_iter()
        .map(|error| (error, DiagnosticSeverity::ERROR));
    let warnings = session
        .take_warnings()
        .into_iter()
        .map(|warning| (warning, DiagnosticSeverity::WARNING));
    let (sources, lines) = (session.sources(), Lines::new(&document.text));
    Some(
        errors
            .chain(warnings)
            .filter_map(|(fault, severity)| diagnostic(&fault, severity, &sources, &lines))
            .collect(),
    )
}

/// Solids are lazy, so a fillet that does not fit shows only when the result is made. A library has
/// none.
fn build(session: &mut Session, name: &str, text: &str) -> Result<()> {
    let outcome = session.run(name, text)?;
    if outcome.value.holds_geometry() {
        session.parts(&outcome, name).map(drop)
    } else {
        Ok(())
    }
}

/// An error in another file is shown at the call or the `use` that led there; a warning in one is
/// left to that file.
fn diagnostic(
    fault: &Error,
    severity: DiagnosticSeverity,
    sources: &Sources,
    lines: &Lines,
) -> Option<Diagnostic> {
    // The document is the first text that its session reads.
    let mut places = fault
        .span
        .into_iter()
        .chain(fault.trace.iter().map(|frame| frame.call));
    let here = places.find(|span| span.source == Default::default());
    let elsewhere = fault.span.filter(|span| Some(*span) != here);
    if elsewhere.is_some() && severity == DiagnosticSeverity::WARNING {
        return None;
    }
    let place = elsewhere
        .map(|span| sources.place(span) + ": ")
        .unwrap_or_default();
    let hint = fault
        .hint
        .as_ref()
        .map(|hint| format!("\nhelp: {hint}"))
        .unwrap_or_default();
    let plain = Diagnostic::new_simple(
        lines.range(here.unwrap_or_default().range()),
        format!("{place}{fault}{hint}"),
    );
    Some(Diagnostic {
        severity: Some(severity),
        source: Some("geo".into()),
        ..plain
    })
}

/// The disk under the texts of the open documents. Standard input and output carry the protocol, so
/// nothing is printed and only plain files are read.
struct EditedDisk(Vec<(PathBuf, Arc<str>)>);

impl Host for EditedDisk {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let real = self.identify(path);
        match self.0.iter().find(|(open, _)| *open == real) {
            Some((_, text)) => Ok(text.as_bytes().into()),
            None if path.metadata()?.is_file() => Disk.read(path, limit),
            None => Err(io::Error::other("it is not a plain file")),
        }
    }

    fn identify(&self, path: &Path) -> PathBuf {
        Disk.identify(path)
    }

    fn print(&self, _line: &str) {}
}
