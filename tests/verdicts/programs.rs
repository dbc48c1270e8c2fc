//! What `geo` writes, judged by the programs that people read it with.
//!
//! A test whose program is missing is ignored, unless `GEO_REQUIRE_PROGRAMS` is set, as in CI.

use std::process::Command;

use libtest_mimic::Trial;

use crate::support::{Folder, Run, assert_near, project};

/// A program, what its test shows, and the test.
const TESTS: [(&str, &str, fn()); 3] = [
    ("admesh", "finds_nothing_to_repair_in_any_example", admesh),
    ("ezdxf", "finds_no_fault_in_a_drawing", ezdxf),
    ("prusa-slicer", "slices_and_saves_3mf", prusa_slicer),
];

pub fn trials() -> impl Iterator<Item = Trial> {
    let are_required = std::env::var_os("GEO_REQUIRE_PROGRAMS").is_some();
    TESTS.into_iter().map(move |(program, claim, test)| {
        let trial = Trial::test(format!("programs::{program}::{claim}"), move || {
            assert!(is_installed(program), "{program} is not installed");
            test();
            Ok(())
        });
        trial.with_ignored_flag(!are_required && !is_installed(program))
    })
}

fn is_installed(program: &str) -> bool {
    Command::new(program).arg("--help").output().is_ok()
}

/// Asserts that the program succeeds, and gives its standard output.
#[track_caller]
fn run(program: &str, arguments: &[&str], folder: &Folder) -> String {
    let mut command = Command::new(program);
    Run::of(command.args(arguments).current_dir(folder.path(""))).ok()
}

fn admesh() {
    const REPAIRS: [&str; 8] = [
        "Total disconnected",
        "Degenerate",
        "Edges fixed",
        "Facets removed",
        "Facets added",
        "Facets reversed",
        "Backwards edges",
        "Normals fixed",
    ];
    let folder = Folder::empty();
    for entry in std::fs::read_dir(project("examples")).unwrap() {
        let path = entry.unwrap().path();
        let Some(script) = path.to_str().filter(|path| path.ends_with(".geo")) else {
            continue;
        };
        let build = folder.geo(&[script, "-o", "a.stl", "--tolerance", "0.05"]);
        if build.stderr.contains("STL holds only solids") {
            continue;
        }
        build.ok();
        let report = run("admesh", &["a.stl"], &folder);
        for repair in REPAIRS {
            let line = report
                .lines()
                .find(|line| line.starts_with(repair))
                .unwrap();
            let (_, counts) = line.split_once(':').unwrap();
            let is_none = counts.split_whitespace().all(|count| count == "0");
            assert!(is_none, "{script}: {line}");
        }
    }
}

fn ezdxf() {
    // A polyline, lines, arcs, a circle and splines.
    let folder = Folder::with_script(
        "rect(40, 20, radius: 3) - circle(2).translate(6, 5) - ellipse(4, 2).translate(30, 14)
            - rect(3, 3).translate(15, 5)",
    );
    folder.geo(&["part.geo", "-o", "a.dxf"]).ok();
    let report = run("ezdxf", &["audit", "a.dxf"], &folder);
    assert!(report.contains("No errors found"), "{report}");
}

fn prusa_slicer() {
    const COARSELY: &str = "--layer-height 0.35 --fill-density 0 --perimeters 1";
    let folder = Folder::empty();
    let slicer = |arguments: &str| {
        let arguments: Vec<&str> = arguments.split(' ').collect();
        run("prusa-slicer", &arguments, &folder)
    };
    for name in ["bracket", "name_tag"] {
        let script = project(&format!("examples/{name}.geo"));
        for file in [format!("{name}.stl"), format!("{name}.3mf")] {
            folder.geo(&[script.to_str().unwrap(), "-o", &file]).ok();
            slicer(&format!("{COARSELY} --export-gcode -o {file}.gcode {file}"));
            let gcode = String::from_utf8(folder.read(&format!("{file}.gcode"))).unwrap();
            assert!(gcode.matches(";LAYER_CHANGE").count() >= 8, "{file}");
        }
    }

    slicer("--export-3mf -o saved.3mf bracket.stl");
    let [saved, written] = ["saved.3mf", "bracket.stl"].map(|file| {
        folder.write("part.geo", format!("import({file:?})"));
        folder.parts(&["part.geo"])[0]["volume"].clone()
    });
    assert_near(&saved, written.as_f64().unwrap(), 0.1);
}
