//! What real drawings and meshes have besides their shapes, and what is said of it.

use std::f64::consts::PI;

use super::samples::*;
use super::{assert_near, assert_refused, part_volumes, read_sketch, warnings};

/// A drawing of loose lines through the points of each chain.
fn lines(chains: &[&[[f64; 2]]]) -> String {
    let line = |pair: &[[f64; 2]]| {
        let ([x, y], [to_x, to_y]) = (pair[0], pair[1]);
        format!("0 LINE 10 {x} 20 {y} 11 {to_x} 21 {to_y} ")
    };
    dxf(
        "",
        "",
        &chains
            .iter()
            .flat_map(|chain| chain.windows(2))
            .map(line)
            .collect::<String>(),
    )
}

const SQUARE: &[[f64; 2]] = &[[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [0.0, 9.0], [0.0, 0.0]];
const HOLE: &[[f64; 2]] = &[[1.0, 1.0], [3.0, 1.0], [3.0, 3.0], [1.0, 3.0], [1.0, 1.0]];

#[track_caller]
fn assert_read(extension: &str, file: &str, area: f64, warning: &str) {
    assert_near(read_sketch(extension, file).area(), area, 1e-3);
    let said = warnings(extension, file);
    assert!(
        said.contains(warning) && said.is_empty() == warning.is_empty(),
        "{said}"
    );
}

#[test]
fn open_lines_are_left_out_and_holes_stay() {
    for slit in [
        [[5.0, 2.0], [5.0, 7.0]],
        [[0.0, 0.0], [1.0, 1.0]],
        [[5.0, -9.0], [5.0, -3.0]],
    ] {
        assert_read("dxf", &lines(&[SQUARE, HOLE, &slit]), 77.0, "open line");
    }
}

#[test]
fn outlines_may_share_a_side_or_end_on_one() {
    let twin = [[9.0, 0.0], [12.0, 0.0], [12.0, 9.0], [9.0, 9.0], [9.0, 0.0]];
    assert_read("dxf", &lines(&[SQUARE, HOLE, &twin]), 104.0, "share a side");
    assert_read(
        "dxf",
        &lines(&[SQUARE, HOLE, &twin[..4]]),
        104.0,
        "share a side",
    );
    let annex = [[9.0, 2.0], [12.0, 2.0], [12.0, 5.0], [9.0, 5.0]];
    assert_read("dxf", &lines(&[SQUARE, &annex]), 90.0, "end on the side");
}

#[test]
fn a_narrow_gap_is_closed_and_a_wide_one_is_refused() {
    let stopping_at = |y: f64| lines(&[&[&SQUARE[..4], &[[0.0, y]]].concat(), HOLE]);
    assert_read("dxf", &stopping_at(0.1), 77.0, "gaps of up to 0.1 mm");
    assert_refused("dxf", stopping_at(2.0), "open at");
    assert_refused("dxf", lines(&[&SQUARE[..4], HOLE]), "open at");
}

#[test]
fn lines_may_be_shorter_than_the_gap_that_is_joined() {
    let steps = (0..40).map(|i| [f64::from(i) * 0.0007, 0.0]);
    let outline: Vec<_> = steps.chain(SQUARE[1..].iter().copied()).collect();
    assert_read("dxf", &lines(&[&outline]), 81.0, "");
}

#[test]
fn fit_points_are_spaced_by_their_chords() {
    // Two points with upright unit tangents make one Bezier, whose handles are a third of the
    // chord.
    let arch = "0 SPLINE 12 0 22 5 13 0 23 -1 11 0 21 0 11 9 21 0 0 LINE 11 9";
    assert_read("dxf", &dxf("", "", arch), 0.6 * 9.0 * 3.0, "");
    // With an even parameter, a spline through uneven points on a line would run back past its
    // start.
    let straight =
        "0 SPLINE 11 0 21 0 11 0.1 21 0 11 9 21 0 0 LWPOLYLINE 10 9 20 0 10 9 20 9 10 0 20 0";
    assert_read("dxf", &dxf("", "", straight), 40.5, "");
    // By symmetry, each quarter of this closed one is a Bezier with handles of 1.
    let closed = "0 SPLINE 70 1 11 2 21 0 11 0 21 2 11 -2 21 0 11 0 21 -2";
    assert_read("dxf", &dxf("", "", closed), 12.2, "");
}

#[test]
fn a_knot_may_be_there_more_often_than_the_degree() {
    let knots = [0, 0, 0, 1, 1, 1, 2, 2, 2]
        .map(|knot| format!("40 {knot} "))
        .concat();
    let points =
        [(0, 0), (3, 6), (6, 0), (6, 0), (3, -6), (0, 0)].map(|(x, y)| format!("10 {x} 20 {y} "));
    assert_read(
        "dxf",
        &dxf("", "", &format!("0 SPLINE 71 2 {knots}{}", points.concat())),
        24.0,
        "",
    );
}

#[test]
fn dxf_names_what_it_leaves_out() {
    let layers = "0 ENDSEC 0 SECTION 2 TABLES 0 LAYER 2 cold 70 1";
    let file = dxf(
        layers,
        "",
        "0 CIRCLE 40 1 0 HATCH 0 TEXT 0 CIRCLE 8 cold 40 2",
    );
    assert_read("dxf", &file, PI, "filled areas, texts are left out");
    assert_read("dxf", &file, PI, "layers \"cold\"");
}

#[test]
fn white_shapes_with_strokes_are_outlines() {
    for [plate, hole] in [["#fff", "#fff"], ["#fff", "none"], ["none", "#fefefe"]] {
        let body = format!(
            r#"<g stroke="black"><rect width="9" height="9" fill="{plate}"/>
            <circle cx="4" cy="4" r="2" fill="{hole}"/></g>"#
        );
        assert_read("svg", &svg(&body), 81.0 - 4.0 * PI, "");
    }
}

#[test]
fn masks_and_nested_clips_apply() {
    let masked = |attributes: &str, window: &str| {
        svg(&format!(
            r#"<mask id="m" {attributes}>{window}</mask>
            <rect width="9" height="9" mask="url(#m)"/>"#
        ))
    };
    let (white, black) = (
        r#"<rect width="5" height="9" fill="white"/>"#,
        r#"<rect width="2" height="2"/>"#,
    );
    assert_read("svg", &masked("", &[white, black].concat()), 41.0, "");
    assert_read("svg", &masked(r#"style="mask-type:alpha""#, black), 4.0, "");
    assert_read("svg", &masked(r#"x="0" width="0.2""#, white), 16.2, "");
    assert_read(
        "svg",
        &masked("", &white.replace("white", "#aaa")),
        45.0,
        "shades",
    );
    let fading = r#"<linearGradient id="g">
        <stop/><stop offset="1" stop-opacity="0"/></linearGradient>
        <rect width="2" height="2" fill="url(#g)"/>"#;
    assert_read(
        "svg",
        &masked(r#"mask-type="alpha""#, fading),
        4.0,
        "shades",
    );
    let clips = r#"<clipPath id="a"><rect width="2" height="9"/></clipPath>
        <clipPath id="b" clip-path="url(#a)"><rect width="9" height="3"/></clipPath>
        <rect width="9" height="9" clip-path="url(#b)"/>"#;
    assert_read("svg", &svg(clips), 6.0, "");
}

#[test]
fn illustrator_without_units_is_told_of_dpi() {
    let file = |size: &str| {
        format!(
            r#"<!-- Generator: Adobe Illustrator 27.0.0 --><svg xmlns="http://www.w3.org/2000/svg"
            {size} viewBox="0 0 96 96"><rect width="96" height="96"/></svg>"#
        )
    };
    assert_read("svg", &file(""), 25.4 * 25.4, "dpi: 72");
    assert_read("svg", &file(r#"width="9mm" height="9mm""#), 81.0, "");
}

#[test]
fn a_two_sided_mesh_keeps_one_side() {
    let (front, back) = (cube(0.0, 2.0), inside_out(&cube(0.0, 2.0)));
    let pairs: Vec<Triangle> = front
        .iter()
        .zip(&back)
        .flat_map(|(a, b)| [*a, *b])
        .collect();
    let flag = [[0.0; 3], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]];
    let flag = [&[flag][..], &inside_out(&[flag])].concat();
    for (triangles, has_flag) in [
        ([front, back].concat(), false),
        ([pairs, flag].concat(), true),
    ] {
        let file = binary_stl("", &[triangles, cube(5.0, 1.0)].concat());
        assert_eq!(part_volumes("stl", &file), [9.0]);
        assert_eq!(warnings("stl", &file).contains("no thickness"), has_flag);
    }
    let with_back = |line: &str| match line.strip_prefix("f ") {
        Some(corners) => format!(
            "{line}\nf {}\n",
            corners.rsplit(' ').collect::<Vec<_>>().join(" ")
        ),
        None => format!("{line}\n"),
    };
    assert_eq!(
        part_volumes("obj", obj().lines().map(with_back).collect::<String>()),
        [8.0]
    );
}

#[test]
fn obj_has_a_part_for_each_object() {
    let file = obj() + &obj().replace(" 2", " -3") + "l 1 2\n";
    assert_eq!(part_volumes("obj", &file), [8.0, 27.0]);
    assert!(warnings("obj", &file).contains("lines and points"));
}
