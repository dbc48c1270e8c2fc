//! Runs the scripts in the repository: tests, examples, and the code in the manual.

mod manual;
mod ranges;
mod scripts;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::host::SilentDisk;
use crate::lang::builtins::library;
use crate::lang::eval::{Session, Settings};

fn session() -> (Session, Arc<SilentDisk>) {
    let recorder = Arc::new(SilentDisk::default());
    (
        Session::new(library(), recorder.clone(), Settings::default()),
        recorder,
    )
}

/// The files under `folder` with this extension, sorted. `GEO_ONLY=word` keeps those whose path has
/// that word.
fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    fn walk(folder: &Path, found: &mut Vec<PathBuf>) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                walk(&path, found)
            } else {
                found.push(path)
            }
        }
    }
    let mut found = Vec::new();
    walk(Path::new(folder), &mut found);
    found.retain(|path| path.extension().is_some_and(|it| it == extension));
    assert!(
        !found.is_empty(),
        "there is no .{extension} file under {folder}"
    );
    found.retain(|path| is_selected(&path.to_string_lossy()));
    found.sort();
    found
}

fn is_selected(name: &str) -> bool {
    std::env::var("GEO_ONLY").map_or(true, |word| name.contains(&word))
}

/// Fails with all the faults at once.
fn assert_no_faults(faults: impl IntoIterator<Item = String>) {
    let faults: Vec<_> = faults.into_iter().collect();
    assert!(
        faults.is_empty(),
        "{} faults:\n\n{}",
        faults.len(),
        faults.join("\n")
    );
}
