//! A hint is advice, so it is tested by following it.

use std::io;
use std::path::Path;
use std::sync::Arc;

use super::library;
use crate::lang::eval::{Error, Host, Session, Settings};

struct NoFiles;

impl Host for NoFiles {
    fn read(&self, _path: &Path, _limit: usize) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn print(&self, _line: &str) {}
}

/// The error of a script, or else its first warning. A shape that it gives is evaluated.
fn complaint(script: &str) -> Option<Error> {
    let mut session = Session::new(library(), Arc::new(NoFiles), Settings::default());
    let built = session.run("case.geo", script).and_then(|outcome| {
        if outcome.value.holds_geometry() {
            session.parts(&outcome, "part")?;
        }
        Ok(())
    });
    built.err().or(session.take_warnings().into_iter().next())
}

#[test]
fn what_a_hint_suggests_runs() {
    let table = include_str!("../../../tests/scripts/language/lib/hints.txt");
    let is_case = |line: &&str| !line.is_empty() && !line.starts_with('#');
    let lines: Vec<_> = table.lines().filter(is_case).collect();
    let mut faults = Vec::new();
    for pair in lines.chunks(2) {
        let (mistake, mut mended) = (pair[0], pair[1].to_string());
        assert!(mended.contains('$'), "`{mended}` uses no hint");
        let hint = complaint(mistake).and_then(|error| error.hint.clone());
        let hint = hint.unwrap_or_default();
        for (code, number) in hint.split('`').skip(1).step_by(2).zip(1..) {
            mended = mended.replace(&format!("${number}"), code);
        }
        if let Some(error) = complaint(&mended) {
            faults.push(format!("{mistake}\n  hint: {hint}\n  {mended}\n  {error}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
