//! The command line. Exit status: 0 done; 1 the script or a file is at fault; 2 the command line is.

mod check;
mod disk;
mod info;
pub mod output;
pub mod progress;
pub mod report;
pub mod script;
#[cfg(test)]
mod tests;
mod timings;
pub mod workbench;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser, Subcommand};
pub use disk::{Disk, fitted, print_text};
pub use report::Failure;
use script::ScriptArgs;

use crate::lang::builtins::help;
use crate::lang::eval::with_deep_stack;

#[derive(Parser)]
#[command(
    name = "geo",
    version,
    about,
    after_help = "`geo part.geo` is short for `geo build part.geo`, and `geo` alone starts the REPL."
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Run a script, and write its result as STL, 3MF, PNG and more
    Build {
        #[command(flatten)]
        script: ScriptArgs,
        #[command(flatten)]
        output: output::OutputArgs,
    },
    /// Run a script, and measure its result
    Info(info::InfoArgs),
    /// Report what would spoil a print
    Check(check::CheckArgs),
    /// Run a script for its prints and asserts
    Run(ScriptArgs),
    /// Explain a builtin, or list them all
    Doc {
        name: Option<String>,
        /// Print the whole reference as Markdown
        #[arg(long, conflicts_with = "name")]
        markdown: bool,
    },
    #[command(flatten)]
    Workbench(workbench::Command),
}

/// The description of the command line, for shell completions.
pub fn command() -> clap::Command {
    Cli::command()
}

/// Runs `geo` with the process's arguments.
pub fn main() -> ExitCode {
    keep_freed_memory();
    let cli = Cli::parse_from(with_default_command(std::env::args_os().collect()));
    with_deep_stack(|| run(cli.command).unwrap_or_else(|failure| failure.report()))
}

/// Meshes come and go by the megabyte. By default glibc hands each back to the system, and faulting the next one in
/// takes a tenth of a build.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` only sets thresholds, and no other thread runs yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 6 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}

/// Puts `build` before arguments that name a script and no command.
fn with_default_command(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_command = |word: &OsString| word == "help" || command().find_subcommand(word).is_some();
    let is_script =
        |word: &OsString| Path::new(word).extension().is_some() || Path::new(word).is_file();
    let starts_with_option = words
        .get(1)
        .is_some_and(|first| first.to_string_lossy().starts_with('-'));
    let has_script = words
        .iter()
        .skip(1)
        .take(if starts_with_option { usize::MAX } else { 1 })
        .any(is_script);
    if has_script && !is_command(&words[1]) {
        words.insert(1, "build".into());
    }
    words
}

fn run(command: Option<Command>) -> Result<ExitCode, Failure> {
    match command {
        Some(Command::Build { script, output }) => build(&script, &output)?,
        Some(Command::Info(args)) => info::run(&args)?,
        Some(Command::Check(args)) => return check::run(&args),
        Some(Command::Run(script)) => script.run()?,
        Some(Command::Doc {
            name: Some(name), ..
        }) => print_text(&fitted(&help::text(&name)?)),
        Some(Command::Doc { markdown: true, .. }) => print_text(&help::reference()),
        Some(Command::Doc { .. }) => print_text(&help::index()),
        Some(Command::Workbench(command)) => return workbench::run(Some(command)),
        None => return workbench::run(None),
    }
    Ok(ExitCode::SUCCESS)
}

fn build(script: &ScriptArgs, output: &output::OutputArgs) -> Result<(), Failure> {
    let started = Instant::now();
    let plan = output.plan(&script.script)?;
    let loaded = script.load_with(plan.uses_stdout())?;
    let write = || {
        plan.write(
            &loaded.parts,
            loaded.session.build(),
            &loaded.session.files_read(),
            started,
        )
    };
    progress::showing("writing", started, write).map_err(|error| loaded.failure(error))
}
