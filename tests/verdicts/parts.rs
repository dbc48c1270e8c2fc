//! Whole parts against known answers: a test for each script in `tests/parts`.
//!
//! A script states its measures, and where they come from, which is never `geo` itself:
//!
//! ```text
//! // expect: {"volume": 8.0, "area": 24.0, "bodies": 1}
//! // source: closed form, 2^3 and 6 * 2^2
//! ```

use std::collections::BTreeMap;
use std::path::Path;

use libtest_mimic::Trial;

use crate::support::{Folder, files_under, project};

/// What a `// source:` line may start with.
const SOURCES: [&str; 2] = ["closed form", "Open CASCADE"];
/// The share by which the manual allows a measure to be off.
const ACCURACY: f64 = 1e-4;

pub fn trials() -> impl Iterator<Item = Trial> {
    let mut scripts = files_under(&project("tests/parts"));
    assert!(!scripts.is_empty(), "tests/parts has no scripts");
    scripts.sort();
    scripts.into_iter().map(|script| {
        let name = format!("parts::{}", script.file_stem().unwrap().display());
        Trial::test(name, move || {
            has_its_known_measures(&script);
            Ok(())
        })
    })
}

fn has_its_known_measures(script: &Path) {
    let text = std::fs::read_to_string(script).unwrap();
    let source = note(&text, "// source: ");
    assert!(
        SOURCES.iter().any(|known| source.starts_with(known)),
        "the source `{source}` starts with none of {SOURCES:?}"
    );
    let expected: BTreeMap<String, f64> = serde_json::from_str(note(&text, "// expect: ")).unwrap();
    assert!(!expected.is_empty(), "it expects nothing");

    let part = &Folder::empty().parts(&[script.to_str().unwrap()])[0];
    for (measure, wanted) in expected {
        let found = part[&measure].as_f64().expect("a measure of `geo info`");
        assert!(
            (found - wanted).abs() <= ACCURACY * wanted,
            "{measure} is {found}, not {wanted} (source: {source})"
        );
    }
}

/// The rest of the line that starts with `label`.
fn note<'a>(text: &'a str, label: &str) -> &'a str {
    let found = text.lines().find_map(|line| line.strip_prefix(label));
    found.unwrap_or_else(|| panic!("the script needs a line that starts with `{label}`"))
}
