use std::f64::consts::PI;
use std::fs;

use glam::DVec3;

use crate::{Diagnostic, DiagnosticKind, Model, Part, PartKind, Script};

fn is_near(found: Option<f64>, expected: f64) -> bool {
    found.is_some_and(|found| (found / expected - 1.0).abs() < 1e-4)
}

fn refusal(script: Script) -> Diagnostic {
    script.run().unwrap_err()
}

#[test]
fn every_type_can_cross_threads() {
    fn crosses<T: Send + Sync + 'static>() {}
    crosses::<(Script, Model, Part, Diagnostic)>();
}

#[test]
fn parts_are_named_and_measured_by_their_kind() {
    let text = "{ pin: cylinder(2, 10), washer: circle(3), wire: segment([0, 0], [3, 4]) }";
    let model = Script::new(text).run().unwrap();
    let kinds: Vec<_> = model.parts().iter().map(Part::kind).collect();
    assert_eq!(kinds, [PartKind::Solid, PartKind::Sketch, PartKind::Curve]);
    let [pin, washer, wire] =
        ["pin", "washer", "wire"].map(|name| model.part(name).unwrap().measure().unwrap());
    assert!(is_near(pin.volume, 40.0 * PI) && is_near(pin.area, 48.0 * PI));
    assert!(is_near(pin.centroid.map(|[.., z]| z), 5.0));
    assert!(is_near(washer.area, 9.0 * PI) && washer.volume.is_none());
    assert!(is_near(wire.length, 5.0));
    assert_eq!(wire.bounds, Some([[0.0; 3], [3.0, 4.0, 0.0]]));
    let error = model.part("washer").unwrap().mesh().unwrap_err();
    assert_eq!(error.kind(), DiagnosticKind::Usage);
}

#[test]
fn a_mesh_is_as_fine_as_the_tolerance_asks() {
    for tolerance in [0.05, 0.005] {
        let model = Script::new("sphere(10)")
            .tolerance(tolerance)
            .run()
            .unwrap();
        let mesh = model.parts()[0].mesh().unwrap();
        let sag = |corners: &[u32; 3]| {
            let corners = corners.map(|corner| DVec3::from(mesh.points[corner as usize]));
            10.0 - corners.iter().sum::<DVec3>().length() / 3.0
        };
        let deepest = mesh.triangles.iter().map(sag).fold(0.0, f64::max);
        assert!(
            (tolerance / 4.0..=tolerance).contains(&deepest),
            "{deepest}"
        );
    }
}

#[test]
fn parameters_arrive_as_they_were_given() {
    let awkward = "a \"b\" {c} \\ \n\t\r\u{1}é";
    let text = "param word = \"\"\nparam on = false\nparam at = [0, 0]\nparam third = 1\n\
                assert(on and at == [-1.5, 2] and third == 1 / 3)\nprint(word)\ncube(1)";
    let script = Script::new(text)
        .parameter("word", awkward)
        .parameter("on", true)
        .parameter("at", [-1.5, 2.0])
        .parameter("third", 1.0 / 3.0);
    assert_eq!(script.run().unwrap().printed(), [awkward]);
}

#[test]
fn what_the_caller_gets_wrong_is_told_from_what_the_script_does() {
    let script = || Script::new("param side = 2 in 1..9\ncube(side)");
    for wrong in [
        script().parameter("sied", 3),
        script().parameter("side", 10),
        script().parameter("side", "3"),
        script().parameter("side", f64::NAN),
        script().tolerance(0.0),
    ] {
        assert_eq!(refusal(wrong).kind(), DiagnosticKind::Usage);
    }
    assert_eq!(refusal(Script::new("cube(")).kind(), DiagnosticKind::Script);
    let huge = Script::new("sphere(1000)").tolerance(1e-6);
    assert_eq!(refusal(huge).kind(), DiagnosticKind::Limit);
}

#[test]
fn an_error_points_into_the_script_and_into_space() {
    let text = "let a = cube(10)\na.hole(2, at: [50, 5, 10])";
    let error = refusal(Script::new(text).name("parts/a.geo"));
    let span = error.span().unwrap();
    assert_eq!((&*span.file, span.line), ("parts/a.geo", 2));
    assert!(text[span.range.clone()].ends_with("hole(2, at: [50, 5, 10])"));
    assert_eq!(error.kind(), DiagnosticKind::Impossible);
    assert_eq!(error.point(), Some([50.0, 5.0, 10.0]));
    assert!(error.report().contains(error.hint().unwrap()));
}

#[test]
fn a_warning_has_its_span() {
    let model = Script::new("sphere(1)\ncube(1)").run().unwrap();
    let [warning] = model.warnings() else {
        panic!("{model:?}")
    };
    assert_eq!(warning.kind(), DiagnosticKind::Warning);
    assert_eq!(warning.span().unwrap().range, 0..9);
}

#[test]
fn a_write_that_fails_leaves_the_file_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cube.stl");
    let cube = Script::new("cube(3)").run().unwrap();
    assert!(cube.write(&path).unwrap().is_empty());
    let written = fs::read(&path).unwrap();
    // A binary STL has a header of 84 bytes, and 50 for each triangle.
    assert_eq!(written.len(), 84 + 50 * 12);

    let name = folder.path().join("next.geo").display().to_string();
    for text in ["circle(1)", "import(\"cube.stl\").scale(2)"] {
        let model = Script::new(text).name(&name).run().unwrap();
        assert!(model.parts()[0].write(&path).is_err(), "{text}");
        assert_eq!(fs::read(&path).unwrap(), written);
    }
    let error = cube.write(folder.path().join("cube.xyz")).unwrap_err();
    assert_eq!(error.kind(), DiagnosticKind::Usage);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}
