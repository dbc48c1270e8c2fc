//! What `geo` writes, judged by the programs that people read it with.
//!
//! A test whose program is missing is ignored, unless `GEO_REQUIRE_PROGRAMS` is set, as in CI.

use std::process::Command;

use libtest_mimic::Trial;
use serde_json::Value;

use crate::support::{Folder, Run, assert_near, project};

/// It is a Python package, which `open_cascade.py` makes a program of.
const OPEN_CASCADE: &str = "open-cascade";

/// A program, what its test shows, and the test.
const TESTS: [(&str, &str, fn()); 5] = [
    ("admesh", "finds_nothing_to_repair_in_any_example", admesh),
    ("ezdxf", "finds_no_fault_in_a_drawing", ezdxf),
    ("prusa-slicer", "slices_and_saves_3mf", prusa_slicer),
    (
        OPEN_CASCADE,
        "finds_our_step_files_valid",
        open_cascade_reads,
    ),
    (
        OPEN_CASCADE,
        "writes_step_files_that_we_read",
        open_cascade_writes,
    ),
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
    if program == OPEN_CASCADE {
        const FIND: &str = "import importlib.util as u; exit(not u.find_spec('OCP'))";
        let found = Command::new("python3").args(["-c", FIND]).status();
        return found.is_ok_and(|status| status.success());
    }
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

    // A label that stands on a plate stays on it, and is printed with the second filament.
    folder.write(
        "sign.geo",
        "[box(30, 20, 2), box(9, 9, 1).translate(5, 5, 2)]",
    );
    folder.geo(&["sign.geo", "-o", "sign.3mf"]).ok();
    slicer(&format!(
        "{COARSELY} --nozzle-diameter 0.4,0.4 --export-gcode -o sign.gcode sign.3mf"
    ));
    let gcode = String::from_utf8(folder.read("sign.gcode")).unwrap();
    let (plate, label) = gcode.split_once("\nT1").unwrap();
    let layers = [plate, label].map(|part| part.matches(";LAYER_CHANGE").count());
    assert_eq!(layers, [7, 2]);

    slicer("--export-3mf -o saved.3mf bracket.stl");
    let [saved, written] = ["saved.3mf", "bracket.stl"].map(|file| {
        folder.write("part.geo", format!("import({file:?})"));
        folder.parts(&["part.geo"])[0]["volume"].clone()
    });
    assert_near(&saved, written.as_f64().unwrap(), 0.1);
}

/// Gives one answer for each file.
fn open_cascade(command: &str, files: &[&str], folder: &Folder) -> Vec<Value> {
    let script = project("tests/verdicts/open_cascade.py");
    let arguments = [&["-B", script.to_str().unwrap(), command], files].concat();
    serde_json::from_str(&run("python3", &arguments, folder)).unwrap()
}

fn open_cascade_reads() {
    const SHAPES: [&str; 8] = [
        "sphere(5) - cone(2, 3) + torus(20, 3)",
        "box(20, 10, 8).fillet(2)
            - cylinder(2, 40, center: true).rotate(25, axis: X).translate(9, 7, 0)",
        "cylinder(5, 10).fillet(3, top)",
        "(cylinder(10, 60, center: true, axis: X) + cylinder(6, 25))
            .fillet(2, edges(concave: true))",
        "sphere(3).scale([1, 1.5, 2]).shell(1)",
        "helix(10, 5, 3).pipe(1)",
        "[cube(3).color(\"red\"), torus(6, 2) - box(9, 9, 9)]",
        "torus(6, 2) - sphere(1).translate(8, 0, 0)",
    ];
    let folder = Folder::empty();
    let mut scripts = Vec::new();
    for (number, shape) in SHAPES.iter().enumerate() {
        folder.write(&format!("{number}.geo"), shape);
        scripts.push(folder.path(format!("{number}.geo")));
    }
    let examples = ["bracket", "duct", "pipe", "name_tag", "motor_cradle"];
    scripts.extend(examples.map(|name| project(&format!("examples/{name}.geo"))));
    let files: Vec<String> = (0..scripts.len()).map(|i| format!("{i}.step")).collect();
    let files: Vec<&str> = files.iter().map(String::as_str).collect();
    for (script, file) in scripts.iter().zip(&files) {
        folder.geo(&[script.to_str().unwrap(), "-o", file]).ok();
    }
    for (script, found) in scripts.iter().zip(open_cascade("read", &files, &folder)) {
        let parts = folder.parts(&[script.to_str().unwrap()]);
        let own = |key: &str| -> f64 { parts.iter().map(|it| it[key].as_f64().unwrap()).sum() };
        let theirs = |key: &str| found[key].as_f64().unwrap();
        let holds = found["valid"] == true
            && theirs("bodies") == own("bodies")
            && theirs("faces") <= 2.0 * own("faces")
            && (theirs("volume") / own("volume") - 1.0).abs() < 3e-4;
        assert!(holds, "{}: {found}, not {parts:?}", script.display());
    }
}

fn open_cascade_writes() {
    let folder = Folder::with_script("import(\"a.step\", parts: true)");
    let volumes = open_cascade("write", &["a.step"], &folder).remove(0);
    let (volumes, parts) = (volumes.as_array().unwrap(), folder.parts(&["part.geo"]));
    assert_eq!(parts.len(), volumes.len());
    for (part, volume) in parts.iter().zip(volumes.iter().filter_map(Value::as_f64)) {
        assert_near(&part["volume"], volume, 2e-4 * volume);
    }
}
