//! `geo fmt`: puts scripts in the standard style, or says which are not.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::app::host::atomic::write_atomically;
use crate::app::host::{Disk, Failure, print_text};
use crate::lang::eval::{Error, Host};
use crate::lang::syntax::format::format;
use crate::lang::syntax::{MAX_SOURCE_BYTES, Source, Sources, decode};

#[derive(clap::Args)]
pub struct FmtArgs {
    /// Scripts, or folders to search for them; `-` goes from standard input to standard output
    #[arg(required = true, value_hint = clap::ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Change nothing: list the scripts that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

/// A script at fault does not stop the others.
pub fn run(args: &FmtArgs) -> Result<ExitCode, Failure> {
    let mut scripts = Vec::new();
    for path in &args.paths {
        gather(path, &mut scripts).map_err(|cause| unreadable(path, &cause))?;
    }
    let mut status = ExitCode::SUCCESS;
    for script in scripts {
        match format_file(&script, args.check) {
            Ok(true) if args.check => {
                print_text(&format!("{} is not formatted\n", script.display()));
                status = ExitCode::FAILURE;
            }
            Ok(_) => {}
            Err(failure) => status = failure.report(),
        }
    }
    Ok(status)
}

fn unreadable(path: &Path, cause: &dyn std::fmt::Display) -> Error {
    Error::new(format!("cannot read {}: {cause}", path.display()))
        .hint("name a script, or a folder of scripts")
}

/// Hidden folders and links within a folder are passed over.
fn gather(path: &Path, scripts: &mut Vec<PathBuf>) -> std::io::Result<()> {
    if !path.is_dir() {
        scripts.push(path.into());
        return Ok(());
    }
    let mut entries: Vec<_> = path.read_dir()?.collect::<Result<_, _>>()?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries
        .iter()
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
    {
        let (kind, path) = (entry.file_type()?, entry.path());
        if kind.is_dir()
            || (kind.is_file() && path.extension().is_some_and(|extension| extension == "geo"))
        {
            gather(&path, scripts)?;
        }
    }
    Ok(())
}

fn read(path: &Path, is_piped: bool) -> Result<Vec<u8>, Error> {
    let read = if is_piped {
        let mut bytes = Vec::new();
        let mut input = std::io::stdin().take(MAX_SOURCE_BYTES as u64 + 1);
        input.read_to_end(&mut bytes).map(|_| bytes)
    } else {
        Disk.read(path, MAX_SOURCE_BYTES)
    };
    let bytes = read.map_err(|cause| unreadable(path, &cause))?;
    if bytes.len() > MAX_SOURCE_BYTES {
        let megabytes = MAX_SOURCE_BYTES >> 20;
        let cause = format!("it is larger than the limit of {megabytes} MB");
        return Err(unreadable(path, &cause));
    }
    Ok(bytes)
}

/// Gives whether the script was out of style.
fn format_file(path: &Path, check: bool) -> Result<bool, Failure> {
    let is_piped = path == Path::new("-");
    let bytes = read(path, is_piped)?;
    let text = decode(&bytes).map_err(|cause| unreadable(path, &cause))?;
    let mut sources = Sources::default();
    let name = path.display().to_string();
    let id = sources.add(Source {
        name,
        text: text.clone(),
        folder: PathBuf::new(),
        embedded: false,
    });
    let mut formatted = format(&text, id).map_err(|error| Failure { error, sources })?;
    // A checkout on Windows has these line ends, and must pass the check as it is.
    let first_line = bytes.split_inclusive(|&byte| byte == b'\n').next();
    if first_line.is_some_and(|line| line.ends_with(b"\r\n")) {
        formatted = formatted.replace('\n', "\r\n");
    }
    let differs = formatted.as_bytes() != bytes;
    if !check && (differs || is_piped) {
        write_atomically(path, formatted.as_bytes())?;
    }
    Ok(differs)
}
