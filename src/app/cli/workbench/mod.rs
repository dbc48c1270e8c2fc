//! The commands that stay running, and those that serve an editor.

mod fmt;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use super::{Failure, print_text};
use crate::app::{lsp, repl, watch};
use crate::lang::eval::{Error, Result};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Try things out line by line; it reads piped input too
    Repl,
    /// Rebuild a script whenever it is saved, and show it in the browser
    Watch(Box<watch::WatchArgs>),
    /// Put scripts in the standard style
    Fmt(fmt::FmtArgs),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Some editors pass this; it changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a script that makes a shell complete geo's commands
    Completions { shell: clap_complete::Shell },
}

/// Without a command, the REPL.
pub fn run(command: Option<Command>) -> std::result::Result<ExitCode, Failure> {
    match command.unwrap_or(Command::Repl) {
        Command::Repl => Ok(repl::run()?),
        Command::Watch(args) => Ok(watch::run(&args)?),
        Command::Fmt(args) => fmt::run(&args),
        Command::Lsp { .. } => Ok(lsp::run()?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut super::command(), "geo", &mut script);
            print_text(&String::from_utf8_lossy(&script));
            Ok(ExitCode::SUCCESS)
        }
    }
}

/// Turns a panic into an error, so that a fault in one build does not end a long session.
pub fn surviving<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Error::new("geo failed on this input")
            .hint("this is a fault in geo; please report it, with the script"))
    })
}
