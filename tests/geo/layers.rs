//! The layers of the source tree.

use std::path::PathBuf;

use crate::support::{files_under, project};

/// Lowest first, as in `docs/architecture.md`.
const LAYERS: &[&[&str]] = &[
    &["geom"],
    &["curve"],
    &["sketch"],
    &["solid"],
    &["sweep"],
    &["features", "boundary", "implicit", "trees", "fractals"],
    &["formats", "render", "printing"],
    &["syntax"],
    &["eval"],
    &["builtins"],
    &["cli", "repl", "watch", "lsp", "fuzzing", "lib", "main"],
];

/// Each source file's path under `src`, its layer, and its text without the tests.
fn sources() -> Vec<(String, usize, String)> {
    let source = |path: PathBuf| {
        let name = path
            .strip_prefix(project("src"))
            .unwrap()
            .to_str()
            .unwrap()
            .replace('\\', "/");
        (name.ends_with(".rs") && !name.contains("tests")).then_some(())?;
        let text = std::fs::read_to_string(&path)
            .unwrap()
            .split("#[cfg(test)]\nmod tests {")
            .next()?
            .to_owned();
        let layer = layer_of(name.split(['/', '.']).next()?)
            .unwrap_or_else(|| panic!("{name} is in no layer"));
        Some((name, layer, text))
    };
    files_under(&project("src"))
        .into_iter()
        .filter_map(source)
        .collect()
}

fn layer_of(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

#[test]
fn a_layer_uses_only_those_below_it() {
    for (name, layer, text) in sources() {
        for path in text.split("crate::").skip(1) {
            let is_name = |c: char| c.is_alphanumeric() || c == '_';
            let named = if path.starts_with('{') {
                path.split('}').next()
            } else {
                path.split(|c| !is_name(c)).next()
            };
            for used in named.unwrap().split(|c| !is_name(c)) {
                assert!(
                    layer_of(used).is_none_or(|other| other <= layer),
                    "{name} uses {used}"
                );
            }
        }
    }
}

#[test]
fn only_the_top_layer_does_io_and_one_file_names_the_mesh_library() {
    for (name, layer, text) in sources() {
        for io in [
            "std::fs",
            "std::net",
            "std::process",
            "std::env",
            "println!",
            "io::stdout",
            "io::stdin",
        ] {
            assert!(
                layer == LAYERS.len() - 1 || !text.contains(io),
                "{name} uses {io}"
            );
        }
        assert_eq!(
            text.contains("manifold_rust"),
            name == "solid/boolean/library.rs",
            "{name}"
        );
    }
}
