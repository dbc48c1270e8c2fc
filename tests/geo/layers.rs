//! The floors of the source tree, as `docs/architecture.md` draws them.
//!
//! A module is a folder or a file directly inside a floor. What it uses is read off the paths in
//! its text that start with `crate` or `super`.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{files_under, project};

/// Lowest first.
const FLOORS: [&str; 5] = ["kernel", "models", "io", "lang", "app"];

/// A file by its path under `src`, without its comments and its tests.
struct Source {
    path: String,
    code: String,
}

/// For each module, such as `kernel::brep`, the others that it uses, with a file that does.
type Uses = BTreeMap<String, BTreeMap<String, String>>;

impl Source {
    fn new(path: &str, text: &str) -> Self {
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let lines = code
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        Self {
            path: path.into(),
            code: lines.collect::<Vec<_>>().join("\n"),
        }
    }

    /// Its names from the crate's root down.
    fn module_path(&self) -> Vec<&str> {
        let names = self.path.trim_end_matches(".rs").split('/');
        names.filter(|name| *name != "mod").collect()
    }

    /// The modules that it declares only for tests, as folders.
    fn test_modules(&self) -> Vec<String> {
        let parent = self.module_path().into_iter().filter(|name| *name != "lib");
        let folder: String = parent.flat_map(|name| [name, "/"]).collect();
        let declarations = self.code.split("#[cfg(test)]\n").skip(1);
        let lines = declarations.filter_map(|rest| rest.lines().next()?.strip_suffix(';'));
        let names = lines.filter_map(|line| Some(line.split_once("mod ")?.1));
        names.map(|name| format!("{folder}{name}/")).collect()
    }

    /// Each path that it names within the crate, from the root down.
    fn paths(&self) -> Vec<Vec<&str>> {
        let mut found = Vec::new();
        for start in ["crate::", "super::"] {
            for (at, _) in self.code.match_indices(start) {
                if !self.code[..at].ends_with("::") {
                    read_path(&self.code[at..], self.module_path(), &mut found);
                }
            }
        }
        found
    }
}

/// Reads a path, or a `use` tree of several, that goes on from `path`. Gives the text after it.
fn read_path<'a>(text: &'a str, mut path: Vec<&'a str>, found: &mut Vec<Vec<&'a str>>) -> &'a str {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        loop {
            rest = read_path(rest, path.clone(), found);
            let (item_end, after) = rest.split_at(rest.find([',', '}']).unwrap() + 1);
            if item_end.ends_with('}') {
                return after;
            }
            rest = after;
        }
    }
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let (name, rest) = text.split_at(text.find(|c| !is_in_name(c)).unwrap_or(text.len()));
    match name {
        "crate" => path.clear(),
        "super" => _ = path.pop(),
        "" | "self" => {}
        _ => path.push(name),
    }
    if let Some(rest) = rest.strip_prefix("::") {
        return read_path(rest, path, found);
    }
    found.push(path);
    rest
}

/// The files on the floors, but for tests. The few beside them only hand on what `app` offers.
fn sources() -> Vec<Source> {
    let root = project("src");
    let mut sources = Vec::new();
    for file in files_under(&root) {
        let path = file
            .strip_prefix(&root)
            .unwrap()
            .to_str()
            .unwrap()
            .replace('\\', "/");

        if path.ends_with(".rs") {
            sources.push(Source::new(&path, &std::fs::read_to_string(&file).unwrap()));
        }
    }
    let for_tests: Vec<String> = sources.iter().flat_map(Source::test_modules).collect();
    sources.retain(|source| {
        let is_beside = ["lib.rs", "main.rs", "fuzzing.rs"].contains(&source.path.as_str());
        let own = source.module_path().join("/") + "/";
        !is_beside && !for_tests.iter().any(|module| own.starts_with(module))
    });
    sources
}

fn uses(sources: &[Source]) -> Uses {
    let module_of = |path: &[&str]| path[..path.len().min(2)].join("::");
    let mut uses = Uses::new();
    for source in sources {
        let own = module_of(&source.module_path());
        let used = uses.entry(own.clone()).or_default();
        for other in source.paths().iter().map(|path| module_of(path)) {
            // A bare floor is only the start of a `use` tree that ends in a comma.
            if other != own && other.contains("::") {
                used.entry(other).or_insert_with(|| source.path.clone());
            }
        }
    }
    uses
}

fn floor_of(module: &str) -> usize {
    let name = module.split("::").next().unwrap();
    let floor = FLOORS.iter().position(|floor| *floor == name);
    floor.unwrap_or_else(|| panic!("{module} is on no floor"))
}

fn upward_uses(uses: &Uses) -> Vec<String> {
    let mut faults = Vec::new();
    for (module, used) in uses {
        let above = used
            .iter()
            .filter(|(other, _)| floor_of(other) > floor_of(module));
        faults.extend(above.map(|(other, file)| format!("{file} uses {other}")));
    }
    faults
}

fn reaches(uses: &Uses, from: &str, goal: &str) -> bool {
    let (mut open, mut seen) = (vec![from], BTreeSet::new());
    while let Some(module) = open.pop() {
        if seen.insert(module) {
            let used = uses.get(module).into_iter().flat_map(BTreeMap::keys);
            open.extend(used.map(String::as_str));
        }
    }
    seen.contains(goal)
}

/// Each use that is part of a circle.
fn circular_uses(uses: &Uses) -> Vec<String> {
    let mut faults = Vec::new();
    for (module, used) in uses {
        let leading_back = used
            .iter()
            .filter(|(other, _)| reaches(uses, other, module));
        faults.extend(leading_back.map(|(other, file)| format!("{file} uses {other}")));
    }
    faults
}

#[test]
fn a_floor_uses_only_those_below_it() {
    let faults = upward_uses(&uses(&sources()));
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_modules_use_each_other_in_a_circle() {
    let faults = circular_uses(&uses(&sources()));
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_checks_find_a_circle_and_an_upward_use_however_they_are_written() {
    let made_up = |closing: &str| {
        uses(&[
            Source::new(
                "io/a/mod.rs",
                "use crate::io::{\n    b::{X, Y},\n    d as e,\n};",
            ),
            Source::new(
                "io/b/inner.rs",
                "fn f() { super::super::c::g(); super::h() }",
            ),
            Source::new("io/c.rs", closing),
            Source::new("io/d.rs", "// crate::io::a\nuse crate::kernel::geom;"),
        ])
    };
    assert!(circular_uses(&made_up("use super::d::Z;")).is_empty());
    assert_eq!(
        circular_uses(&made_up("use super::a::Z;")),
        [
            "io/a/mod.rs uses io::b",
            "io/b/inner.rs uses io::c",
            "io/c.rs uses io::a"
        ]
    );
    assert_eq!(
        upward_uses(&made_up("use crate::{io::d, lang::eval::Z};")),
        ["io/c.rs uses lang::eval"]
    );
}

#[test]
fn only_the_top_floor_does_input_and_output() {
    let signs = [
        "std::fs",
        "std::net",
        "std::process",
        "std::env",
        "println!",
        "io::stdout",
        "io::stdin",
    ];
    for Source { path, code } in sources() {
        for sign in signs {
            assert!(
                path.starts_with("app/") || !code.contains(sign),
                "{path} uses {sign}"
            );
        }
    }
}

#[test]
fn one_file_names_the_mesh_library() {
    let naming = sources()
        .into_iter()
        .filter(|source| source.code.contains("manifold_rust"));
    let paths: Vec<_> = naming.map(|source| source.path).collect();
    assert_eq!(paths, ["kernel/boolean/library.rs"]);
}
