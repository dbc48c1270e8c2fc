//! Running `geo` in a temporary folder, and judging what it did.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// What a run of `geo` did.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Asserts success, and gives standard output.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    /// Asserts this exit status with these words on standard error, and gives all of that.
    #[track_caller]
    pub fn fails(self, status: i32, words: &str) -> String {
        assert!(
            self.status == Some(status) && self.stderr.contains(words),
            "status {:?}:\n{}",
            self.status,
            self.stderr
        );
        self.stderr
    }
}

/// A temporary folder to run `geo` in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With this script as `part.geo`.
    pub fn with_script(script: impl AsRef<[u8]>) -> Self {
        let folder = Self::empty();
        folder.write("part.geo", script);
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_geo"));
        command.args(arguments).current_dir(self.path(""));
        command
    }

    pub fn geo(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// The parts in `geo info --json`, given these further arguments.
    #[track_caller]
    pub fn parts(&self, arguments: &[&str]) -> Vec<Value> {
        let report: Value =
            serde_json::from_str(&self.geo(&[&["info", "--json"], arguments].concat()).ok())
                .unwrap();
        report["parts"].as_array().unwrap().clone()
    }
}

#[track_caller]
pub fn assert_near(found: &Value, wanted: f64, within: f64) {
    assert!(
        found
            .as_f64()
            .is_some_and(|found| (found - wanted).abs() <= within),
        "{found} is not {wanted}"
    );
}

/// Every side of every triangle in an STL has a length and exactly one twin.
#[track_caller]
pub fn assert_closed(stl: &[u8], name: &str) {
    let mesh = stl_io::read_stl(&mut std::io::Cursor::new(stl)).unwrap();
    let sides = mesh
        .faces
        .iter()
        .flat_map(|face| [0, 1, 2].map(|i| [face.vertices[i], face.vertices[(i + 1) % 3]]));
    let (mut forth, mut back): (Vec<_>, Vec<_>) = sides.map(|[a, b]| ([a, b], [b, a])).unzip();
    forth.sort_unstable();
    back.sort_unstable();
    assert!(!forth.is_empty() && forth == back, "{name} is open");
    assert!(
        forth.windows(2).all(|pair| pair[0] != pair[1]),
        "{name} touches itself along an edge"
    );
    assert!(
        forth.iter().all(|[from, to]| from != to),
        "{name} has a side of no length"
    );
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files_under(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// A path in the repository.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
