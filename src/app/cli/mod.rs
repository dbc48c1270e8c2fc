//! The command line. Exit status: 0 done; 1 the script or a file is at fault; 2 the command line
//! is.

mod check;
mod fmt;
mod info;
#[cfg(test)]
mod tests;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser, Subcommand};

use crate::app::host::script::ScriptArgs;
use crate::app::host::{Failure, fitted, output, print_text, progress};
use crate::app::{lsp, repl, watch};
use crate::lang::builtins::help;
use crate::lang::eval::with_deep_stack;

const SHORTHANDS: &str =
    "`geo part.geo` is short for `geo build part.geo`, and `geo` alone starts the REPL.";

#[derive(Parser)]
#[command(
    name = "geo",
    version,
    about,
    after_help = SHORTHANDS
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Run a script, and write its result as STL, 3MF, STEP, PNG and more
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

/// Runs `geo` with the process's arguments.
pub fn main() -> ExitCode {
    keep_freed_memory();
    let cli = Cli::parse_from(with_default_command(std::env::args_os().collect()));
    with_deep_stack(|| {
        run(cli.command.unwrap_or(Command::Repl)).unwrap_or_else(|failure| failure.report())
    })
}

/// Meshes come and go by the megabyte. By default glibc hands each back to the system, and faulting
/// the next one in takes a tenth of a build. It also grows a thread's heap by one call for each
/// page.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` only sets thresholds, and no other thread runs yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 6 << 20);
        libc::mallopt(libc::M_TOP_PAD, 16 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}

/// Puts `build` before arguments that name a script and no command.
fn with_default_command(mut words: Vec<OsString>) -> Vec<OsString> {
    let is_command =
        |word: &OsString| word == "help" || Cli::command().find_subcommand(word).is_some();
    let is_script =
        |word: &OsString| Path::new(word).extension().is_some() || Path::new(word).is_file();
    let starts_with_option = words
        .get(1)
        .is_some_and(|first| first.to_string_lossy().starts_with('-'));
    // After options, the script may be any later word.
    let searched = if starts_with_option { usize::MAX } else { 1 };
    let has_script = words.iter().skip(1).take(searched).any(is_script);
    if has_script && !is_command(&words[1]) {
        words.insert(1, "build".into());
    }
    words
}

fn run(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Build { script, output } => build(&script, &output)?,
        Command::Info(args) => info::run(&args)?,
        Command::Check(args) => return check::run(&args),
        Command::Run(script) => script.run()?,
        Command::Doc {
            name: Some(name), ..
        } => print_text(&fitted(&help::text(&name)?)),
        Command::Doc { markdown: true, .. } => print_text(&help::reference()),
        Command::Doc { .. } => print_text(&help::index()),
        Command::Repl => return Ok(repl::run()?),
        Command::Watch(args) => return Ok(watch::run(&args)?),
        Command::Fmt(args) => return fmt::run(&args),
        Command::Lsp { .. } => return Ok(lsp::run()?),
        Command::Completions { shell } => print_completions(shell),
    }
    Ok(ExitCode::SUCCESS)
}

fn print_completions(shell: clap_complete::Shell) {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "geo", &mut script);
    print_text(&String::from_utf8_lossy(&script));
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
    let written = progress::showing("writing", loaded.session.build(), started, write)
        .map_err(|error| loaded.failure(error));
    // The process is about to end, which is quicker than freeing every cached mesh.
    std::mem::forget(loaded);
    written
}
