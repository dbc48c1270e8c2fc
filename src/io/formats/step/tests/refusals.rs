use super::edited;
use super::samples::*;
use crate::io::formats::limits;
use crate::kernel::context::BuildContext;

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let result = super::super::read(text.as_bytes(), &mut Vec::new(), &BuildContext::default());
    let message = result.expect_err("it was accepted").message;
    assert!(message.contains(cause), "{message}");
}

#[test]
fn a_broken_entity_is_named() {
    let text = file(&cone());
    let circle = "#33=CIRCLE('',#6,1.);";
    let deep = format!("#33=CIRCLE('',{}", "(".repeat(100_000)) + ";";
    for (from, to, cause) in [
        (
            circle,
            "",
            "#30 (EDGE_CURVE) refers to #33, which is not in the file",
        ),
        (
            circle,
            "#33=SURFACE_CURVE('',#33,(),.CURVE_3D.);",
            "#33 (SURFACE_CURVE) is defined by",
        ),
        (
            circle,
            "#33=CIRCLE('',#6,1.2.3);",
            "#33: a value is malformed at `1.2.3)`",
        ),
        (circle, "#33=CIRCLE('',#6,1.)", "#33: a `;` is missing"),
        (circle, "#33=CIRCLE('',#6);", "#33 (CIRCLE) lacks a number"),
        (
            circle,
            "#33=CIRCLE('',#6,1.E300);",
            "#33 (CIRCLE) has a length past the limit",
        ),
        (circle, "#33=PLANE('',#6);", "#33 (PLANE) is not a curve"),
        (
            circle,
            "#33=CIRCLE('',#6,3.);",
            "the shell #21 is torn: the edge #30",
        ),
        (circle, &deep, "#33: lists lie within lists"),
        ("#35=", "#33=", "#33 is defined twice"),
        (
            "(#22,#23)",
            "(#22)",
            "the shell #21 is open: the edge #30 at",
        ),
        (
            "(25.4),#7",
            "(25.4),#9",
            "#9 (CONVERSION_BASED_UNIT) is defined by itself",
        ),
        ("(#6,#20)", "(#6)", "it has no solids"),
    ] {
        assert_refused(&edited(&text, from, to), cause);
    }
    assert_refused(
        "solid cube\nendsolid",
        "does not start with `ISO-10303-21;`",
    );
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused() {
    let text = file(&cone());
    let data = text.find("#1=").unwrap()..text.rfind("ENDSEC").unwrap();
    for length in data {
        assert_refused(&text[..length], "the file is cut off");
    }
    assert_refused(&text[..text.find("CIRCLE").unwrap()], "cut off within #33");
}

/// Assemblies of `copies` of the one before, from the cone up.
fn tower(levels: usize, copies: usize) -> String {
    let mut data = cone();
    for level in 0..levels {
        let (part, whole) = (if level == 0 { 10 } else { 999 + level }, 1000 + level);
        data += &product(whole, "level", "#6", "#1");
        for copy in 0..copies {
            data += &usage(10_000 + level * copies + copy, [part, whole], 50.0);
        }
    }
    data
}

#[test]
fn an_assembly_is_bounded_before_it_is_laid_out() {
    assert_refused(&file(&tower(60, 2)), "more placed parts than the limit");
    let deep = tower(limits::NESTING + 1, 1);
    assert_refused(
        &file(&deep),
        "more assemblies within assemblies than the limit",
    );
    let circle = tower(3, 1) + &usage(20_000, [1002, 1000], 0.0);
    assert_refused(&file(&circle), "makes an assembly a part of itself");
}

#[test]
fn curves_that_multiply_are_bounded() {
    // Each curve is a hundred of the one before.
    let mut curves =
        String::from("#33=SURFACE_CURVE('',#1090,(),.CURVE_3D.);#1000=CIRCLE('',#6,1.);");
    for n in 101..110 {
        let segments = vec![format!("#{n}1"); 100].join(",");
        curves += &format!(
            "#{n}0=COMPOSITE_CURVE('',({segments}),.F.);
             #{n}1=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#{}0);",
            n - 1
        );
    }
    let text = edited(&file(&cone()), "#33=CIRCLE('',#6,1.);", &curves);
    assert_refused(&text, "times over");
}
