//! SVG, DXF and lettering, against closed forms.

use std::f64::consts::PI;
use std::path::Path;

use glam::{DAffine3, DVec2, DVec3};

use super::samples::*;
use super::{assert_near, assert_refused, part, read_sketch, written};
use crate::io::formats::{
    Align, Content, Format, ImportOptions, Imported, Lettering, VerticalAlign, export, import,
};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Curve;
use crate::kernel::sketch::{Shape, Sketch};

const SLOT_AREA: f64 = 200.0 + 25.0 * PI;

/// The numbers of lines, arcs and other curves.
fn kinds(sketch: &Sketch) -> [usize; 3] {
    let count = |is_kind: fn(&Shape) -> bool| {
        sketch
            .segments()
            .filter(|segment| is_kind(&segment.shape))
            .count()
    };
    [
        count(|s| matches!(s, Shape::Line)),
        count(|s| matches!(s, Shape::Arc(_))),
        count(|s| matches!(s, Shape::Free(_))),
    ]
}

#[track_caller]
fn assert_extent(sketch: &Sketch, expected: [[f64; 2]; 2], within: f64) {
    let found = sketch.extent();
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| a.abs_diff_eq(b.into(), within)),
        "{found:?}"
    );
}

#[test]
fn svg_has_units_and_a_view_box() {
    let page = |attributes: &str| {
        read_sketch(
            "svg",
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" {attributes}>
                <rect width="96" height="48"/></svg>"#
            ),
        )
    };
    assert_extent(
        &page(r#"width="96" height="96""#),
        [[0.0, 12.7], [25.4, 25.4]],
        1e-9,
    );
    assert_extent(
        &page(r#"width="2in" height="1in" viewBox="0 0 96 48""#),
        [[0.0, 0.0], [50.8, 25.4]],
        1e-9,
    );
    assert_extent(
        &page(r#"width="20cm" height="10cm" viewBox="-4 -2 200 100""#),
        [[4.0, 50.0], [100.0, 98.0]],
        1e-9,
    );
}

#[test]
fn svg_transforms_compose() {
    let body = r#"<g transform="translate(50 20)">
        <rect width="10" height="5" transform="rotate(90) scale(2)"/></g>"#;
    assert_extent(
        &read_sketch("svg", svg(body)),
        [[40.0, 60.0], [50.0, 80.0]],
        1e-9,
    );
}

#[test]
fn svg_has_both_fill_rules() {
    let area = |rule| {
        read_sketch(
            "svg",
            svg(&format!(
                r#"<path fill-rule="{rule}" d="M0 0h30v30h-30z M10 10h10v10h-10z"/>"#
            )),
        )
        .area()
    };
    assert_eq!([area("nonzero"), area("evenodd")], [900.0, 800.0]);
}

#[test]
fn svg_arcs_come_back_as_arcs() {
    let disc = read_sketch("svg", svg(r#"<circle cx="33.3" cy="41.7" r="7.25"/>"#));
    assert_eq!(kinds(&disc), [0, 1, 0]);
    assert_near(disc.area(), PI * 7.25 * 7.25, 1e-9);
    let plate = read_sketch(
        "svg",
        svg(r#"<rect x="3.1" y="7" width="40" height="20" rx="3" transform="rotate(10)"/>"#),
    );
    assert_eq!(kinds(&plate), [4, 4, 0]);
    assert_near(plate.area(), 800.0 - (4.0 - PI) * 9.0, 1e-2);
    let arch = read_sketch("svg", svg(r#"<path d="M0 50 C0 20 40 20 40 50z"/>"#));
    assert_eq!(kinds(&arch), [1, 0, 1]);
    assert_near(arch.area(), 0.6 * 40.0 * 30.0, 1e-6);
}

#[test]
fn svg_is_read_as_it_looks() {
    let area = |body| read_sketch("svg", svg(body)).area();
    let logo = r##"<rect width="100" height="100" fill="#fff"/>
        <rect width="9" height="9"/><rect width="2" height="2" fill="white"/>"##;
    assert_eq!(area(logo), 77.0);
    assert_eq!(
        area(
            r#"<clipPath id="c"><rect width="5" height="5"/></clipPath>
                <rect width="9" height="9" clip-path="url(#c)"/>"#
        ),
        25.0
    );
    assert_eq!(
        area(
            r#"<g fill="none" stroke="red"><rect width="9" height="9"/>
                <rect x="1" y="1" width="2" height="2"/></g>"#
        ),
        77.0
    );
}

#[test]
fn svg_says_what_it_leaves_out() {
    let body = svg(r#"<rect width="9" height="9"/><text>a</text><line x2="5" stroke="red"/>"#);
    let (_, warnings) = import(
        Path::new("a.svg"),
        body.as_bytes(),
        ImportOptions::default(),
        &BuildContext::default(),
    )
    .unwrap();
    assert!(
        warnings[0].message.contains("text is left out")
            && warnings[1].message.contains("lines are left out")
    );
}

#[test]
fn svg_nested_without_end_is_refused() {
    assert_refused(
        "svg",
        svg(&("<g>".repeat(100_000) + &"</g>".repeat(100_000))),
        "elements within elements",
    );
}

#[test]
fn dxf_has_bulges_and_loose_lines() {
    for entities in [BULGED_SLOT, LOOSE_SLOT] {
        let slot = read_sketch("dxf", dxf("", "", entities));
        assert_eq!(kinds(&slot), [2, 2, 0]);
        assert_near(slot.area(), SLOT_AREA, 1e-9);
    }
}

#[test]
fn dxf_has_splines_ellipses_old_polylines_and_holes() {
    let area = |entities: &str| read_sketch("dxf", dxf("", "", entities)).area();
    assert_near(area(SPLINE_ARCH), 100.0 / 3.0, 1e-9);
    assert_near(
        area("0 ELLIPSE 10 0 20 0 11 3 21 4 40 0.5 41 0 42 6.283185307"),
        12.5 * PI,
        1e-9,
    );
    assert_near(
        area("0 POLYLINE 66 1 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 4 20 0 0 SEQEND"),
        2.0 * PI,
        1e-9,
    );
    assert_near(
        area(&format!("{BULGED_SLOT} 0 CIRCLE 10 5 20 5 40 2")),
        SLOT_AREA - 4.0 * PI,
        1e-9,
    );
}

#[test]
fn dxf_has_units_blocks_and_mirrored_arcs() {
    let block = "0 BLOCK 2 pin 10 1 20 0 0 CIRCLE 10 2 20 0 40 0.25 0 ENDBLK";
    let pins = read_sketch(
        "dxf",
        dxf(
            "9 $INSUNITS 70 1",
            block,
            "0 INSERT 2 PIN 10 1 20 0 41 2 42 2 50 90 70 2 44 3",
        ),
    );
    assert_extent(&pins, [[12.7, 38.1], [38.1, 139.7]], 1e-9);
    let mirrored = read_sketch(
        "dxf",
        dxf("", "", "0 CIRCLE 10 5 20 0 40 1 210 0 220 0 230 -1"),
    );
    assert_extent(&mirrored, [[-6.0, -1.0], [-4.0, 1.0]], 1e-9);
    assert_refused(
        "dxf",
        dxf("", "0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK", "0 INSERT 2 a"),
        "blocks within blocks",
    );
}

#[test]
fn dxf_with_a_stray_line_says_where_and_can_be_read_by_layer() {
    let drawing = dxf(
        "",
        "",
        &format!("{BULGED_SLOT} 0 LINE 8 guides 10 -9 20 5 11 30 21 5"),
    );
    assert!(super::warnings("dxf", &drawing).contains("open line through [10.5, 5, 0]"));
    let Ok((Imported::Sketch(slot), _)) = import(
        Path::new("a.dxf"),
        drawing.as_bytes(),
        ImportOptions {
            layer: Some("0"),
            ..ImportOptions::default()
        },
        &BuildContext::default(),
    ) else {
        panic!()
    };
    assert_near(slot.area(), SLOT_AREA, 1e-9);
}

#[test]
fn dxf_may_be_untidy_in_what_is_not_read() {
    let layers = "0 TABLE 2 LAYER 0 LAYER 2 off 70 0 62 -7 0 LAYER 2 frozen 70 1 62 7 0 ENDTAB";
    let tables = format!(
        "0 ENDSEC 0 SECTION 2 TABLES {layers} 0 TABLE 2 DIMSTYLE 0 DIMSTYLE 5 ARCHTICK 0 ENDTAB"
    );
    let header = format!("9 $ACADVER 1 AC9999 9 $TDCREATE 40 never {tables}");
    let others = "0 LINE 8 off 11 9 0 LINE 8 frozen 21 9 0 MTEXT 1 é 71 99 \
        0 CIRCLE 5 zz 10 5,0 20 5 40 2 1001 mine";
    let drawing = dxf(&header, "", &format!("{BULGED_SLOT} {others}"));
    assert_near(
        read_sketch("dxf", drawing.replace('\n', " \r\n")).area(),
        SLOT_AREA - 4.0 * PI,
        1e-9,
    );
    assert_refused(
        "dxf",
        &drawing[..drawing.find("1001").unwrap()],
        "ends in the middle",
    );
    assert_refused(
        "dxf",
        dxf("", "", "0 CIRCLE 40 big"),
        "line 20: `big` is not a number",
    );
}

#[test]
fn written_drawings_keep_their_arcs_and_their_way_up() {
    let hole =
        Sketch::circle(2.0).transformed(&DAffine3::from_translation(DVec3::new(6.0, 5.0, 0.0)));
    let oval = Sketch::ellipse(DVec2::new(4.0, 2.0))
        .transformed(&DAffine3::from_translation(DVec3::new(30.0, 14.0, 0.0)));
    let plate = Sketch::rectangle(DVec2::ZERO, DVec2::new(40.0, 20.0), 3.0)
        .unwrap()
        .difference(&[hole, oval])
        .unwrap();
    for format in [Format::Svg, Format::Dxf] {
        let write = || written(Content::Sketch(plate.clone()), format).bytes;
        assert_eq!(write(), write());
        let back = read_sketch(format.extension(), write());
        assert_eq!(kinds(&back)[..2], [4, 5]);
        assert_near(back.area(), 800.0 - (4.0 - PI) * 9.0 - 12.0 * PI, 0.02);
        assert!(!back.contains(DVec2::new(6.0, 5.0)) && back.contains(DVec2::new(6.0, 15.0)));
    }
}

#[test]
fn a_raised_outline_keeps_its_height_in_dxf() {
    let raised =
        Sketch::regular_polygon(4, 5.0).transformed(&DAffine3::from_translation(DVec3::Z * 7.0));
    let text = String::from_utf8(written(Content::Sketch(raised), Format::Dxf).bytes).unwrap();
    let (_, polyline) = text.split_once("AcDbPolyline").unwrap();
    let groups: Vec<&str> = polyline.split_whitespace().take(6).collect();
    assert_eq!(groups, ["90", "4", "70", "1", "38", "7.0"]);
}

/// The area of one layer of a DXF file.
fn layer_area(bytes: &[u8], layer: &str) -> f64 {
    match import(
        Path::new("a.dxf"),
        bytes,
        ImportOptions {
            layer: Some(layer),
            ..ImportOptions::default()
        },
        &BuildContext::default(),
    )
    .unwrap()
    {
        (Imported::Sketch(sketch), _) => sketch.area(),
        _ => panic!("not a sketch"),
    }
}

#[test]
fn dxf_layers_may_have_any_letters() {
    let drawing = dxf(
        "",
        "",
        r"0 CIRCLE 8 gr\U+00F6\U+00DFe 40 1 0 CIRCLE 8 a\U+b 40 2",
    );
    assert_near(layer_area(drawing.as_bytes(), "Größe"), PI, 1e-9);
    assert_near(layer_area(drawing.as_bytes(), r"a\U+b"), 4.0 * PI, 1e-9);

    let disc = part("größe𐐨", Content::Sketch(Sketch::circle(1.0)));
    let file = export(
        &[disc],
        Format::Dxf,
        &Default::default(),
        &BuildContext::default(),
    )
    .unwrap();
    assert!(file.bytes.is_ascii());
    assert_near(layer_area(&file.bytes, "größe𐐨"), PI, 1e-9);
}

#[test]
fn dxf_hides_all_of_a_block_on_a_frozen_layer_but_not_on_one_that_is_off() {
    let layers = "0 ENDSEC 0 SECTION 2 TABLES 0 LAYER 2 off 62 -7 0 LAYER 2 frozen 70 1";
    let block = "0 BLOCK 2 pin 0 CIRCLE 8 cut 40 2 0 CIRCLE 8 0 40 1 0 ENDBLK";
    let inserts = "0 INSERT 2 pin 8 off 0 INSERT 2 pin 8 frozen 10 9";
    let pins = read_sketch("dxf", dxf(layers, block, inserts));
    assert_near(pins.area(), 4.0 * PI, 1e-9);
}

#[test]
fn dxf_may_be_binary_and_have_a_thumbnail() {
    let layers = "0 ENDSEC 0 SECTION 2 TABLES 0 LAYER 2 frozen 70 1 290 1";
    let others = "0 CIRCLE 8 frozen 40 1 1071 5 0 ENDSEC 0 SECTION 2 THUMBNAILIMAGE 90 2 310 00FF";
    let text = dxf(layers, "", &format!("{BULGED_SLOT} {others}"));
    assert_near(read_sketch("dxf", &text).area(), SLOT_AREA, 1e-9);
    for has_wide_codes in [true, false] {
        let bytes = binary_dxf(&text, has_wide_codes);
        assert_near(read_sketch("dxf", &bytes).area(), SLOT_AREA, 1e-9);
        assert_refused("dxf", &bytes[..bytes.len() - 2], "ends in the middle");
    }
}

#[test]
fn svg_names_are_escaped() {
    let arc = Curve::arc(DVec3::X, DVec3::Y, -DVec3::X).unwrap();
    let bytes = export(
        &[part("</title><script>&", Content::Curve(arc))],
        Format::Svg,
        &Default::default(),
        &BuildContext::default(),
    )
    .unwrap()
    .bytes;
    let text = String::from_utf8(bytes).unwrap();
    let document = usvg::roxmltree::Document::parse(&text).unwrap();
    assert_eq!(
        document
            .descendants()
            .find(|node| node.has_tag_name("title"))
            .unwrap()
            .text(),
        Some("</title><script>&")
    );
    assert!(
        text.contains("M 1 0 A 1 1 0 0 0 0 -1 A 1 1 0 0 0 -1 0"),
        "{text}"
    );
}

const PLAIN: Lettering = Lettering {
    size: 10.0,
    font: None,
    align: Align::Left,
    vertical_align: VerticalAlign::Baseline,
    spacing: 0.0,
};

fn width(lettering: &Lettering, text: &str) -> f64 {
    let [low, high] = lettering
        .sketch(text, &BuildContext::default())
        .unwrap()
        .extent();
    high.x - low.x
}

#[test]
fn capitals_are_as_high_as_the_size_in_any_font() {
    for font in [None, Some(dejavu::serif::bold())] {
        let [low, high] = Lettering { font, ..PLAIN }
            .sketch("HE", &BuildContext::default())
            .unwrap()
            .extent();
        assert_near(low.y, 0.0, 1e-9);
        assert_near(high.y, 10.0, 1e-9);
    }
    assert_eq!(
        PLAIN
            .sketch("B8é", &BuildContext::default())
            .unwrap()
            .loops()
            .len(),
        9
    );
}

#[test]
fn text_is_kerned_spaced_and_aligned() {
    // A and V are equally wide, so only kerning can bring the V closer after an A.
    let step = |pair: &str| width(&PLAIN, pair) - width(&PLAIN, "V");
    assert!(step("AV") < step("VV") - 0.5);
    assert_near(
        width(
            &Lettering {
                spacing: 2.0,
                ..PLAIN
            },
            "HHH",
        ),
        width(&PLAIN, "HHH") + 4.0,
        1e-4,
    );
    let centred = Lettering {
        align: Align::Center,
        vertical_align: VerticalAlign::Center,
        ..PLAIN
    };
    let [low, high] = centred
        .sketch("H\nHHH", &BuildContext::default())
        .unwrap()
        .extent();
    assert!((low + high).length() < 1e-3);
    assert!(
        (-2.0..0.0).contains(
            &Lettering {
                align: Align::Right,
                ..PLAIN
            }
            .sketch("H", &BuildContext::default())
            .unwrap()
            .extent()[1]
                .x
        )
    );
}

#[test]
fn a_missing_glyph_is_named() {
    assert!(
        PLAIN
            .sketch("a漢", &BuildContext::default())
            .unwrap_err()
            .message
            .contains("`漢` (U+6F22)")
    );
    assert!(
        Lettering {
            font: Some(b"not a font"),
            ..PLAIN
        }
        .sketch("a", &BuildContext::default())
        .unwrap_err()
        .message
        .contains("not a TrueType")
    );
}
