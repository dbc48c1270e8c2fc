//! Measures against closed forms, and against very fine meshes for every kind of face.

use std::f64::consts::PI;

use crate::kernel::geom::triangle::doubled_area;
use crate::testing::{built, rounds};

fn assert_measures(script: &str, volume: f64, area: f64) {
    let brep = built(script, 0.01);
    let found = brep.measures();
    assert!(
        (found.volume / volume - 1.0).abs() < 1e-4,
        "{script}: {} for {volume}",
        found.volume
    );
    assert!(
        (found.area / area - 1.0).abs() < 1e-4,
        "{script}: {} for {area}",
        found.area
    );
    assert!(found.error <= 1e-4, "{script}: {}", found.error);
}

#[test]
fn thin_lenses_have_their_closed_forms() {
    for overlap in [1.0, 0.1, 0.03, 0.01] {
        let apart = 20.0 - overlap;
        let volume = PI * (40.0 + apart) * overlap * overlap / 12.0;
        let script = format!("sphere(10) & sphere(10).translate({apart})");
        assert_measures(&script, volume, 20.0 * PI * overlap);
    }
}

#[test]
fn tiny_parts_are_as_exact_as_large_ones() {
    for r in [0.003f64, 0.05, 1.0, 300.0] {
        let (square, cube) = (PI * r * r, PI * r * r * r);
        assert_measures(&format!("sphere({r})"), cube * 4.0 / 3.0, 4.0 * square);
        assert_measures(&format!("cylinder({r}, {r})"), cube, 4.0 * square);
        assert_measures(
            &format!("cone(3 * {r}, 4 * {r})"),
            12.0 * cube,
            24.0 * square,
        );
        assert_measures(
            &format!("torus(3 * {r}, {r})"),
            6.0 * PI * cube,
            12.0 * PI * square,
        );
    }
}

#[test]
fn steep_helices_have_their_closed_forms() {
    for pitch in [10.0f64, 60.0, 150.0] {
        let length = 2.0 * (6.0 * PI).hypot(pitch);
        let script = format!("helix(3, {pitch}, 2).pipe(1)");
        assert_measures(&script, PI * length, 2.0 * PI * (length + 1.0));
        // Pappus's theorem holds at any pitch.
        let coil = built(
            &format!("circle(1).translate(3).revolve(360, pitch: {pitch})"),
            0.01,
        );
        assert!(
            (coil.measures().volume / (6.0 * PI * PI) - 1.0).abs() < 1e-4,
            "{pitch}"
        );
    }
}

#[test]
fn bounds_are_those_of_the_exact_shape() {
    let lean = 25f64.to_radians();
    let reach = |a: f64, b: f64| (a * lean.cos()).hypot(b * lean.sin());
    for (script, half_width) in [
        ("ellipse(23, 9).rotate(25).extrude(5)", reach(23.0, 9.0)),
        ("ellipse(230, 90).rotate(25).extrude(5)", reach(230.0, 90.0)),
        ("sphere(1).scale([23, 9, 5]).rotate(25)", reach(23.0, 9.0)),
        (
            "torus(20, 3).rotate(25, axis: Y).rotate(11, axis: X)",
            20.0 * lean.cos() + 3.0,
        ),
        ("cylinder(23, 5).rotate(3)", 23.0),
    ] {
        let bounds = built(script, 0.01).exact_bounds();
        assert!(
            (bounds.hi.x - half_width).abs() < 2e-5,
            "{script}: {}",
            bounds.hi.x
        );
        assert!(
            (bounds.lo.x + half_width).abs() < 2e-5,
            "{script}: {}",
            bounds.lo.x
        );
    }
}

/// Scripts of `a` and `b`, between 1 and 2, with every kind of face among them.
const KINDS: [&str; 14] = [
    "cylinder(a, 3) - cylinder(b / 3, 9, center: true).rotate(70, axis: X).translate(z: 1.5)",
    "cone(a, b) & box(3, 3, 3).translate(-0.3, -0.4, -1)",
    "sphere(a) - sphere(b).translate(1.2, 0.3)",
    "torus(a, b / 3) - box(1, 4, 4).rotate(20)",
    "sphere(1).scale([a, b, 0.7])",
    "ellipse(a, b / 2).extrude(2)",
    "rect(a, b, center: true).extrude(3, twist: 50)",
    "(ellipse(a, b) & rect(2, 2)).revolve()",
    "loft([circle(a), ellipse(b, 1).translate(0.3, 0, 2)])",
    "loft([ellipse(a, b / 2), [0.2, 0.1, 2]])",
    "spline([[0, 0, 0], [a, 1, 2], [0, b, 5]]).pipe(0.3)",
    "circle(0.4).translate(a).revolve(200, pitch: 20 * b)",
    "(cylinder(a, 6, center: true) + cylinder(0.6, 3).rotate(80, axis: Y)).fillet(b / 5, \
     edges(concave: true))",
    "box(3, 3, 3).fillet([a / 4, b / 2], edges(parallel: Z))",
];

/// A mesh within `t` of the surface has a volume within `t` times its area of the exact one.
#[test]
fn every_kind_of_face_measures_as_a_very_fine_mesh_does() {
    const FINE: f64 = 1e-4;
    let mut random = fastrand::Rng::with_seed(13);
    for kind in KINDS.iter().cycle().take(rounds(KINDS.len())) {
        let [a, b] = [(); 2].map(|()| 1.0 + random.f64());
        let script = format!("let a = {a}\nlet b = {b}\n{kind}");
        let (coarse, fine) = (built(&script, 0.01), built(&script, FINE));
        let (found, mesh) = (coarse.measures(), fine.mesh());
        let areas = (0..mesh.triangles.len()).map(|t| doubled_area(mesh.corners(t)).length() / 2.0);
        let area: f64 = areas.sum();
        let allowed = FINE * area + 1e-4 * found.volume;
        assert!(
            (found.volume - mesh.signed_volume()).abs() < allowed,
            "{script}"
        );
        assert!(
            (found.area / area - 1.0).abs() < 1e-3,
            "{script}: {} for {area}",
            found.area
        );
        assert!(found.error <= 1e-4, "{script}: {}", found.error);
        let (exact, meshed) = (coarse.exact_bounds(), fine.bounds());
        assert!(exact.lo.abs_diff_eq(meshed.lo, 3.0 * FINE), "{script}");
        assert!(exact.hi.abs_diff_eq(meshed.hi, 3.0 * FINE), "{script}");
    }
}
