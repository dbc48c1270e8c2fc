//! Every example builds with each of its parameters at either end of its range.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::Arc;

use super::{assert_no_faults, files};
use crate::app::host::SilentDisk;
use crate::app::host::report::render;
use crate::kernel::context::BuildContext;
use crate::lang::builtins::library;
use crate::lang::eval::{Allowed, Parameter, Session, Settings, Value, format_number};

/// Coarse, since this is about what a script asks for, and there are many builds.
const TOLERANCE: f64 = 0.05;

/// These ends only ask for more of the same, and would take most of the time.
const TOO_LARGE: [&str; 4] = [
    "island level=10",
    "julia size=8000",
    "menger_sponge level=4",
    "octree depth=9",
];

fn session(overrides: Vec<(String, String)>) -> Session {
    let build = BuildContext::new(TOLERANCE);
    let settings = Settings {
        build,
        overrides,
        ..Settings::default()
    };
    Session::new(library(), Arc::new(SilentDisk::default()), settings)
}

/// Each as it would follow `-D`.
fn ends(parameter: &Parameter) -> Vec<(String, String)> {
    let typed = |choice: &Value| {
        choice
            .as_text()
            .map_or_else(|| format!("{choice:?}"), Into::into)
    };
    let values: Vec<String> = match &parameter.allowed {
        Allowed::Any => Vec::new(),
        &Allowed::Between(low, high) => [low, high].map(format_number).into(),
        Allowed::OneOf(choices) => choices
            .first()
            .into_iter()
            .chain(choices.last())
            .map(typed)
            .collect(),
    };
    values
        .into_iter()
        .map(|value| (parameter.name.clone(), value))
        .collect()
}

fn faults(path: &Path) -> Vec<String> {
    let (name, text) = (path.to_string_lossy(), read_to_string(path).unwrap());
    // The declarations alone say what the ranges are.
    let declarations: Vec<&str> = text
        .lines()
        .filter(|line| line.starts_with("param "))
        .collect();
    let mut declared = session(Vec::new());
    declared.run(&name, &declarations.join("\n")).unwrap();
    let fault = |(parameter, value): (String, String)| {
        let case = format!("{} {parameter}={value}", path.file_stem()?.display());
        if TOO_LARGE.contains(&&*case) {
            return None;
        }
        let mut session = session(vec![(parameter, value)]);
        let parts = session
            .run(&name, &text)
            .and_then(|outcome| session.parts(&outcome, "part"));
        let error = parts.err().or(session.take_warnings().pop())?;
        Some(format!("{case}:\n{}", render(&error, &session.sources())))
    };
    declared
        .parameters()
        .iter()
        .flat_map(ends)
        .filter_map(fault)
        .collect()
}

#[test]
fn examples_build_at_the_ends_of_their_ranges() {
    assert_no_faults(
        files("examples", "geo")
            .iter()
            .flat_map(|path| faults(path)),
    );
}
