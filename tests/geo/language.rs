//! Scripts as people save them, and the limits on what a script may use.

use std::process::Command;

use crate::support::{Folder, Run, assert_near};

const SCRIPT: &str = "// Größe: 5 × 4 – façade\nlet größe = 5\nlet label = \"é€\"\n\
    box(größe, 4, len(label))\n  .translate(1, 2, 3)\n  - cube(1).translate(1, 2, 3)\n";

#[test]
fn a_script_gives_the_same_part_however_it_is_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{feff}{SCRIPT}");
    let variants: [(&str, Vec<u8>); 11] = [
        ("plain", SCRIPT.into()),
        ("byte-order mark", marked.clone().into()),
        ("CRLF", SCRIPT.replace('\n', "\r\n").into()),
        ("CR", SCRIPT.replace('\n', "\r").into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(SCRIPT, u16::to_le_bytes)),
        (
            "Windows-1252",
            encoding_rs::WINDOWS_1252.encode(SCRIPT).0.into(),
        ),
        ("non-breaking spaces", SCRIPT.replace(' ', "\u{a0}").into()),
        ("tabs", SCRIPT.replace(' ', "\t").into()),
        ("no last line end", SCRIPT.trim_end().into()),
    ];
    let folder = Folder::empty();
    let mut meshes = Vec::new();
    for (name, bytes) in variants {
        folder.write("part.geo", bytes);
        let summary = folder.geo(&["part.geo"]).ok();
        assert!(summary.contains("volume 39 mm³"), "{name}: {summary}");
        meshes.push(folder.read("part.stl"));
    }
    assert!(meshes.iter().all(|mesh| *mesh == meshes[0]));
}

#[test]
fn paths_may_have_spaces_and_accents() {
    let folder = Folder::empty();
    folder.write(
        "mes pièces/le côté.geo",
        "use \"à part/vis à bois.geo\"\ncube(vis_à_bois.taille)",
    );
    folder.write("mes pièces/à part/vis à bois.geo", "let taille = 3");
    assert_near(
        &folder.parts(&["mes pièces/le côté.geo"])[0]["volume"],
        27.0,
        1e-9,
    );
    folder.geo(&["mes pièces/le côté.geo"]).ok();
    assert!(folder.path("le côté.stl").exists());
}

#[test]
fn a_file_that_is_not_text_is_named_as_such() {
    Folder::with_script(b"solid\0\0\0\x0c\x01\x02")
        .geo(&["part.geo"])
        .fails(1, "not a text file");
}

/// Runs `geo` with 2 GB of address space, where a shell can set that.
fn capped(folder: &Folder, arguments: &[&str]) -> Run {
    if !cfg!(target_os = "linux") {
        return folder.geo(arguments);
    }
    let mut shell = Command::new("sh");
    shell
        .args([
            "-c",
            "ulimit -v 2097152 && exec \"$0\" \"$@\"",
            env!("CARGO_BIN_EXE_geo"),
        ])
        .args(arguments);
    // Each thread reserves address space of its own.
    Run::of(
        shell
            .env("RAYON_NUM_THREADS", "2")
            .current_dir(folder.path("")),
    )
}

#[track_caller]
fn refused(script: &str, words: &str) {
    let message = capped(&Folder::with_script(script), &["part.geo"]).fails(1, words);
    assert!(
        message.len() < 4000 && message.contains("help: "),
        "{message}"
    );
}

#[test]
fn a_huge_script_is_refused() {
    refused(
        &"// padding\n".repeat(900_000),
        "larger than the limit of 8 MB",
    );
}

#[test]
fn deep_nesting_is_refused() {
    for (open, close) in [
        ("(", ")"),
        ("[", "]"),
        ("{", "}"),
        ("f(", ")"),
        ("\"{", "}\""),
        ("|x| ", ""),
    ] {
        refused(
            &(open.repeat(100_000) + "1" + &close.repeat(100_000)),
            "nested deeper than the limit of 200",
        );
    }
    refused(
        &("-".repeat(100_000) + "1"),
        "more than the limit of 50000 operations",
    );
    refused(
        &("1".to_string() + &".abs()".repeat(100_000)),
        "more than the limit of 50000 operations",
    );
}

#[test]
fn endless_recursion_is_refused() {
    refused("fn f(n) { f(n + 1) }\nf(0)", "calls are nested too deep");
    refused("fn f(n) { map([n], f) }\nf(0)", "calls are nested too deep");
    refused(
        &format!("fn f(n) {{ f(n){} }}\nf(0)", " + 1".repeat(20_000)),
        "calls are nested too deep",
    );
}

#[test]
fn an_endless_loop_is_refused() {
    refused("while true {}", "more than the limit of 100000000 steps");
    refused(
        "let part = cube(1)\nwhile true { part += cube(1) }",
        "steps",
    );
}

#[test]
fn a_huge_range_or_list_is_refused_before_it_is_made() {
    refused("0..1e12", "this range would hold 1000000000000 numbers");
    refused("range(0, 1, 1e-12)", "more than the limit of 10000000");
    refused("grid(100000, 100000, 1)", "more than the limit of 10000000");
    refused("linspace(0, 1, 1e12)", "within the limit");
}

#[test]
fn a_value_that_doubles_itself_is_refused() {
    refused(
        "let a = [1]\nwhile true { a = concat(a, a) }",
        "more than the limit of 10000000",
    );
    refused(
        "let a = [1]\nwhile true { a = [a, a] }",
        "more than the limit of 10000000",
    );
    refused(
        "let a = \"x\"\nwhile true { a = a + a }",
        "longer than the limit",
    );
    refused(
        "let a = \"x\"\nwhile true { a = \"{a}{a}\" }",
        "longer than the limit",
    );
    refused(
        "let a = []\nwhile true { a = [a] }",
        "nested deeper than the limit of 1000",
    );
    refused(
        "let f = |x| x\nwhile true { f = |x| f(x) }",
        "nested deeper than the limit of 1000",
    );
}

#[test]
fn many_long_lists_at_once_are_refused() {
    let script = "let row = range(5e6)\nfn f() {\nlet own = concat(row)\nf() + len(own)\n}\nf()";
    refused(script, "lists take more than the limit of 768 MB");
}

#[test]
fn a_tolerance_too_fine_is_refused() {
    let folder = Folder::with_script("sphere(100)");
    capped(&folder, &["part.geo", "--tolerance", "1e-12"]).fails(2, "within the limits");
    capped(&folder, &["part.geo", "--tolerance", "1e-6"]).fails(1, "triangles, and the limit is");
}

#[test]
fn a_module_that_uses_itself_is_refused() {
    refused("use \"part.geo\"", "the module `part` uses itself");
}

#[test]
fn a_chain_of_ten_thousand_set_operations_overflows_no_stack() {
    let terms: Vec<_> = (0..10_000)
        .map(|i| format!("cube(1).translate({}, {})", 2 * (i % 100), 2 * (i / 100)))
        .collect();
    let looped = "let part = cube(1)\n\
        for i in 1..10000 { part += cube(1).translate(2 * (i % 100), 2 * floor(i / 100)) }\npart";
    for script in [&terms.join(" + "), looped] {
        let summary = capped(&Folder::with_script(script), &["part.geo"]).ok();
        assert!(summary.contains("volume 10000 mm³"), "{summary}");
    }
}

#[test]
fn a_script_writes_nothing() {
    let folder = Folder::with_script("use \"lib.geo\"\nprint(cube(lib.size))");
    folder.write("lib.geo", "let size = 2");
    folder.geo(&["run", "part.geo"]).ok();
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}
