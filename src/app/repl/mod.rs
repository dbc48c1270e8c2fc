//! The REPL. An input that fails or is interrupted leaves every variable as it was.

mod commands;
mod editor;
mod graphics;
mod piped;
mod shell;
mod transcript;

use std::io::{IsTerminal, stdin};
use std::ops::ControlFlow;
use std::process::ExitCode;

use editor::Editor;
use shell::Shell;

use crate::app::host::print_text;
use crate::lang::eval::{Error, Result};

pub fn run() -> Result<ExitCode> {
    if stdin().is_terminal() {
        converse()
    } else {
        run_piped()
    }
}

fn converse() -> Result<ExitCode> {
    // While a line is edited Ctrl-C is a key, so the signal comes only during work.
    let mut shell = Shell::new();
    let context = shell.session.build().clone();
    ctrlc::set_handler(move || context.cancel())
        .map_err(|cause| Error::new(format!("cannot catch Ctrl-C: {cause}")))?;
    let mut editor = Editor::new()?;
    print_text(concat!(
        "geo ",
        env!("CARGO_PKG_VERSION"),
        ". Try box(30, 20, 10) and then :show, or :help.\n"
    ));
    while let Some(input) = editor.read(&shell)? {
        if shell.take(&input) == ControlFlow::Break(()) {
            break;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Goes on after a failure, which then shows in the exit status.
fn run_piped() -> Result<ExitCode> {
    let (mut inputs, mut shell) = (piped::Inputs::from_stdin(), Shell::new());
    while let Some(input) = inputs.read()? {
        if shell.take(&input) == ControlFlow::Break(()) {
            break;
        }
    }
    Ok(if shell.has_failed {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    })
}
