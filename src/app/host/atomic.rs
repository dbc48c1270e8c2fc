//! Writes files so that each is either whole or as it was.
//!
//! Every file is made in full beside its place before any is renamed into it, so a build that
//! fails or is interrupted leaves earlier output alone.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::usage;
use crate::kernel::context::BuildContext;
use crate::lang::eval::Error;

pub(super) fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    put_in_place(&[(path.into(), bytes.into())], &BuildContext::default())
}

pub(super) fn put_in_place(
    files: &[(PathBuf, Vec<u8>)],
    context: &BuildContext,
) -> Result<(), Error> {
    let failed = |path: &Path, error: io::Error| {
        let hint = match error.kind() {
            io::ErrorKind::NotFound => "make its folder first",
            _ => "check that it is a file that you may write, and that the disk has room",
        };
        Error::new(format!("cannot write {}: {}", path.display(), error.kind())).hint(hint)
    };
    let mut staged = Vec::new();
    for (path, bytes) in files {
        staged.push(stage(path, bytes).map_err(|error| failed(path, error))?);
    }
    context.check_cancelled()?;
    for ((path, bytes), staged) in files.iter().zip(staged) {
        let written = match staged {
            Some((temporary, real)) => temporary.persist(real).map_err(|failure| failure.error),
            None if !is_stdout(path) => fs::write(path, bytes),
            None if io::stdout().is_terminal() && std::str::from_utf8(bytes).is_err() => {
                return Err(usage(
                    "a binary file would garble the terminal",
                    "send it to a file or a pipe",
                ));
            }
            None => write_to_stdout(bytes),
        };
        written.map_err(|error| failed(path, error))?;
    }
    Ok(())
}

/// A reader that has gone, such as `head`, is no fault.
fn write_to_stdout(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// Writes the bytes beside the file that `path` leads to, and gives both. A pipe or a device cannot
/// be replaced, and gives nothing.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<Option<(tempfile::TempPath, PathBuf)>> {
    let existing = fs::metadata(path).ok();
    match &existing {
        _ if is_stdout(path) => return Ok(None),
        Some(file) if file.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Some(file) if !file.is_file() => return Ok(None),
        Some(file) if file.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    let real = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    // Opened in the usual way, it gets the usual permissions and not a temporary file's.
    let create = |path: &Path| fs::File::create_new(path);
    let mut file: NamedTempFile = tempfile::Builder::new()
        .prefix(".geo-")
        .make_in(real.parent().unwrap_or(&real), create)?;
    file.write_all(bytes)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok(Some((file.into_temp_path(), real)))
}
