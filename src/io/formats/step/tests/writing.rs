use std::f64::consts::PI;

use super::{assert_volume, read, read_one};
use crate::io::formats::step::write;
use crate::kernel::context::BuildContext;
use crate::testing::solid_of;

/// The file for some named scripts, and its warnings.
fn written(parts: &[(&str, &str)]) -> (String, Vec<String>) {
    let (context, mut warnings) = (BuildContext::default(), Vec::new());
    let evaluated = |&(name, script)| (name, solid_of(script).evaluate(&context).unwrap());
    let parts: Vec<_> = parts.iter().map(evaluated).collect();
    let bytes = write(&parts, &mut warnings, &context).unwrap();
    let warnings = warnings.into_iter().map(|it| it.message).collect();
    (String::from_utf8(bytes).unwrap(), warnings)
}

#[test]
fn each_surface_and_curve_stays_what_it_is() {
    let slanted =
        "cylinder(2, 30) - box(40, 40, 40, center: \"xy\").rotate(30, axis: X).translate(0, 0, 9)";
    let ring = "torus(5, 2)";
    let ellipsoid = "sphere(2).scale([1, 2, 3])";
    for (script, entity, faces, volume) in [
        ("box(1, 2, 3)", "=PLANE(", 6, 6.0),
        ("cylinder(2, 5)", "=CYLINDRICAL_SURFACE(", 3, 20.0 * PI),
        ("cone(3, 4)", "=CONICAL_SURFACE(", 2, 12.0 * PI),
        ("sphere(3)", "=SPHERICAL_SURFACE(", 1, 36.0 * PI),
        ("sphere(3) & box(9, 9, 9)", "=CIRCLE(", 4, 4.5 * PI),
        (ring, "=TOROIDAL_SURFACE(", 1, 40.0 * PI * PI),
        (slanted, "=ELLIPSE(", 3, 36.0 * PI),
        (
            "cube(10, center: true) - sphere(3)",
            "=BREP_WITH_VOIDS(",
            7,
            1000.0 - 36.0 * PI,
        ),
        (
            "ellipse(5, 3).extrude(2)",
            "=B_SPLINE_SURFACE_WITH_KNOTS(",
            4,
            30.0 * PI,
        ),
        (ellipsoid, "=B_SPLINE_SURFACE_WITH_KNOTS(", 6, 64.0 * PI),
    ] {
        let (text, warnings) = written(&[("part", script)]);
        assert!(text.contains(entity) && warnings.is_empty(), "{script}");
        assert!(text.matches("=ADVANCED_FACE(").count() <= faces, "{script}");
        assert_volume(&read_one(&text), volume);
        assert_eq!(text, written(&[("part", script)]).0);
    }
}

#[test]
fn a_coil_is_cut_into_lengths() {
    let (text, warnings) = written(&[("coil", "helix(6, 3, 2).pipe(d: 1)")]);
    assert!(warnings.is_empty(), "{warnings:?}");
    assert_eq!(text.matches("=B_SPLINE_SURFACE_WITH_KNOTS(").count(), 4);
    let length = 2.0 * (12.0 * PI).hypot(3.0);
    assert_volume(&read_one(&text), PI * 0.25 * length);
}

#[test]
fn a_seam_may_end_in_a_cusp() {
    let script = "let body = cylinder(36, 15) - cone(8, 40, top: 5).translate(-8, -7, 10)
        (body + sphere(6).translate(-12, 5, 14)).fillet(1, edges(convex: true))";
    let (text, _) = written(&[("part", script)]);
    assert_eq!(text.matches("=CONICAL_SURFACE(").count(), 1);
}

#[test]
fn parts_keep_their_names_and_colours() {
    let name = "it's a \\ Крышка; 😀";
    let two_tone = "cube(2).color(\"red\") + cube(2).translate(2, 0, 0).color(\"#0000ff80\")";
    let (text, _) = written(&[(name, "cube(1).color(\"lime\")"), ("b", two_tone)]);
    assert!(text.is_ascii());
    let (solids, _) = read(&text);
    for face in solids[0].faces() {
        assert!(face.has_tag(name) && face.color == Some([0, 255, 0, 255]));
    }
    let count = |color| {
        solids[1]
            .faces()
            .iter()
            .filter(|it| it.color == Some(color))
            .count()
    };
    assert_eq!([[255, 0, 0, 255], [0, 0, 255, 128]].map(count), [5, 5]);
}

#[test]
fn each_void_belongs_to_the_body_round_it() {
    let hollow = "let hollow = |a| cube(a, center: true) - cube(a - 2, center: true)
        hollow(10) + hollow(6) + hollow(4).translate(20, 0, 0)";
    let (solids, _) = read(written(&[("part", hollow)]).0);
    let mut volumes: Vec<_> = solids
        .iter()
        .map(|it| it.measures().volume.round())
        .collect();
    volumes.sort_by(f64::total_cmp);
    assert_eq!(volumes, [64.0 - 8.0, 216.0 - 64.0, 1000.0 - 512.0]);
}
