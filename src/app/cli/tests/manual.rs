//! Every example runs without an error or a warning, and the reference is current.

use std::fs::read_to_string;

use super::{assert_no_faults, files, is_selected, session};
use crate::app::host::report::render;
use crate::lang::builtins::{help, library};

/// Runs a script, and evaluates its result if that is a shape. `name` sets the folder of its paths.
fn fault(name: &str, text: &str) -> Option<String> {
    let (mut session, _) = session();
    let outcome =
        session
            .run(name, text)
            .and_then(|outcome| match outcome.value.holds_geometry() {
                true => session.parts(&outcome, "part").map(drop),
                false => Ok(()),
            });
    outcome
        .err()
        .or(session.take_warnings().pop())
        .map(|error| format!("{name}:\n{}", render(&error, &session.sources())))
}

#[test]
fn examples_run() {
    let examples = files("examples", "geo");
    assert_no_faults(
        examples
            .iter()
            .filter_map(|path| fault(&path.to_string_lossy(), &read_to_string(path).unwrap())),
    );
}

/// Their paths start from `examples/`.
#[test]
fn examples_in_the_reference_run() {
    let entries = help::all_entries().filter(|entry| is_selected(&entry.name));
    assert_no_faults(entries.filter_map(|entry| {
        match entry.doc.is_empty() || entry.example.is_empty() {
            true => Some(format!("`{}` lacks a doc or an example", entry.name)),
            false => fault(&format!("examples/{}", entry.name), &entry.example),
        }
    }));
}

/// Their paths start from `examples/`.
#[test]
fn code_in_the_manual_runs() {
    let pages = files("docs", "md")
        .into_iter()
        .filter(|page| !page.ends_with("reference.md"))
        .chain(["README.md".into()]);
    let mut faults = Vec::new();
    for page in pages {
        let text = read_to_string(&page).unwrap();
        for (at, fence) in text.match_indices("```geo\n") {
            let code = text[at + fence.len()..]
                .split("```")
                .next()
                .unwrap_or_default();
            let script = "\n".repeat(text[..at].lines().count() + 1) + code;
            faults.extend(fault(
                &format!("examples/{}", page.file_name().unwrap().display()),
                &script,
            ));
        }
    }
    assert_no_faults(faults);
}

#[test]
fn the_reference_is_current() {
    let is_current = read_to_string("docs/reference.md").unwrap() == help::reference();
    assert!(
        is_current,
        "run `cargo run -- doc --markdown > docs/reference.md`"
    );
}

#[test]
fn no_two_forms_of_a_builtin_take_the_same_kind() {
    for name in library().names() {
        let kinds =
            library()
                .forms(name)
                .iter()
                .flat_map(|form| match form.signature().kinds.as_slice() {
                    [] => vec!["anything"],
                    kinds => kinds.to_vec(),
                });
        let mut kinds: Vec<_> = kinds.collect();
        kinds.sort_unstable();
        assert!(
            kinds.windows(2).all(|pair| pair[0] != pair[1]),
            "`{name}` has forms for {kinds:?}"
        );
    }
}
