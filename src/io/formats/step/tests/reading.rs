use std::f64::consts::PI;

use glam::DVec3;

use super::samples::*;
use super::{assert_volume, edited, read, read_one};
use crate::io::formats::step::strings::decode;
use crate::kernel::geom::SurfaceKind;

#[test]
fn a_solid_keeps_its_surfaces_units_name_and_colours() {
    let brep = read_one(file(&cone()));
    assert_volume(&brep, CONE_VOLUME);
    let faces = brep.faces().iter();
    let found: Vec<_> = faces
        .map(|face| (face.surface.kind(), face.color))
        .collect();
    let expected = [
        (SurfaceKind::Plane, Some([0, 0, 255, 255])),
        (SurfaceKind::Cone, Some([255, 0, 0, 255])),
    ];
    assert_eq!(found, expected);
    assert!(brep.faces().iter().all(|face| face.has_tag("cone")));
}

#[test]
fn the_text_may_be_saved_in_any_way() {
    let text = file(&cone());
    let wrapped: Vec<&[u8]> = text.as_bytes().chunks(17).collect();
    let utf16 = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let variants: [Vec<u8>; 5] = [
        wrapped.join(&b"\r\n"[..]),
        utf16,
        text.to_lowercase().into(),
        text.replace("#20=", "/* it's #20; */ #20 =\t").into(),
        text.replace("END-ISO-10303-21;", "").into(),
    ];
    for variant in variants {
        assert_volume(&read_one(variant), CONE_VOLUME);
    }
}

#[test]
fn strings_are_unescaped() {
    let escaped = r"it''s \\ \X\E4\S\v \X2\0416D83DDE00\X0\ \X4\0001F600\X0\ \PE\\S\6 C:\dir";
    assert_eq!(decode(escaped), "it's \\ äö Ж😀 😀 Ж C:\\dir");
}

#[test]
fn swept_surfaces_close_without_seams() {
    let wall = "#70=SURFACE_OF_LINEAR_EXTRUSION('',#71,#73);#73=VECTOR('',#4,1.);";
    assert_volume(&read_one(drum(wall, [5.0, 3.0])), PI * 5.0 * 3.0 * 2.0);
    let round = read_one(drum(wall, [3.0, 3.0]));
    assert_eq!(round.faces()[2].surface.kind(), SurfaceKind::Cylinder);
    // The radius is 4 - t^2, for t from -1 to 1.
    assert_volume(&read_one(barrel()), PI * (32.0 - 16.0 / 3.0 + 2.0 / 5.0));
}

#[test]
fn an_assembly_places_each_instance_in_its_own_units() {
    // Some programs name the whole before the part, and so give the opposite motion.
    let swapped = edited(&assembly(), "'',#100,#120)", "'',#120,#100)");
    let swapped = edited(&swapped, "'',#6,#303)", "'',#303,#6)");
    for text in [assembly(), swapped] {
        let (solids, warnings) = read(text);
        assert_eq!((solids.len(), warnings.len()), (3, 0));
        for (cone, x) in solids.iter().zip([100.0, 200.0]) {
            let centre = DVec3::X * (x - INCH / 4.0);
            assert!(cone.measures().centroid.distance(centre) < 1e-3);
        }
        assert_volume(&solids[2], 36.0);
    }
}

#[test]
fn a_mapped_item_places_a_part() {
    let mapped = "#300=MAPPED_ITEM('',#301,#302);#301=REPRESENTATION_MAP(#6,#110);
        #302=AXIS2_PLACEMENT_3D('',#303,$,$);#303=CARTESIAN_POINT('',(0.,0.,1.));";
    let brep = read_one(file(
        &[&corner(), mapped, &product(12, "whole", "#300", "#2")].concat(),
    ));
    assert_eq!(brep.bounds().lo, DVec3::Z * INCH);
}

#[test]
fn wrong_senses_are_put_right() {
    let text = file(&cone());
    let inside_out = edited(&text, "#30,.T.)", "#30,.F.)");
    for wrong in [
        edited(&text, "#26,.T.)", "#26,.F.)"),
        edited(&text, "#28,.F.)", "#28,.T.)"),
        edited(
            &edited(&inside_out, "#26,.T.)", "#26,.F.)"),
            "#27,.T.)",
            "#27,.F.)",
        ),
    ] {
        assert_volume(&read_one(wrong), CONE_VOLUME);
    }
}

#[test]
fn a_gap_wider_than_the_tolerance_is_bridged() {
    let text = edited(&file(&cone()), "CIRCLE('',#6,1.)", "CIRCLE('',#6,1.002)");
    assert_volume(&read_one(text), CONE_VOLUME);
}

#[test]
fn an_edge_between_faces_that_graze_stays_where_the_file_has_it() {
    let brep = read_one(rod_with_gaps());
    assert_volume(&brep, PI * 5.0 * 3.0 * 20.0);
    assert_eq!(brep.edge_ids().count(), 6);
    for edge in brep.edge_ids() {
        let curve = &brep.geometry(edge).curve;
        let is_upright = (curve.end() - curve.start()).z.abs() > 1.0;
        let middle = is_upright.then(|| curve.middle());
        for point in [curve.start(), curve.end()].into_iter().chain(middle) {
            assert!(point.y.abs() < 1e-3, "{point}");
        }
    }
}

#[test]
fn a_face_that_is_only_a_slit_has_no_area() {
    let slit = format!(
        "#58=CYLINDRICAL_SURFACE('',#6,5.);#59=EDGE_CURVE('',#30,#32,$,.T.);{}#20=",
        face(24, "#58,.T.", &[59, -59])
    );
    let text = edited(
        &edited(&rod_with_gaps(), "#20=", &slit),
        "#230)",
        "#230,#240)",
    );
    assert_volume(&read_one(text), PI * 5.0 * 3.0 * 20.0);
}

#[test]
fn one_bad_solid_is_left_out_with_a_warning() {
    let (solids, warnings) = read(edited(&assembly(), "(#200,#210,", "(#210,"));
    assert_eq!((solids.len(), warnings.len()), (2, 1));
    let cause = "#60 of `corner` is left out: the shell #61 is open";
    assert!(warnings[0].starts_with(cause), "{warnings:?}");
}

#[test]
fn closed_surfaces_count_only_where_there_are_no_solids() {
    let (solid, surfaces) = (
        "FACETED_BREP('',#61)",
        "SHELL_BASED_SURFACE_MODEL('',(#61))",
    );
    assert_volume(&read_one(edited(&file(&corner()), solid, surfaces)), 36.0);
    let (solids, warnings) = read(edited(&assembly(), solid, surfaces));
    assert_eq!(solids.len(), 2);
    assert!(warnings[0].contains("loose surfaces"), "{warnings:?}");
}

#[test]
fn a_closed_surface_may_have_a_crease_at_its_seam() {
    // A drop, whose area is 3/20 of the cross product of the two arms of its control polygon.
    let wall = "#70=SURFACE_OF_LINEAR_EXTRUSION('',#71,#73);#73=VECTOR('',#4,1.);
        #74=CARTESIAN_POINT('',(-9.,4.,0.));#75=CARTESIAN_POINT('',(-9.,-4.,0.));
        #76=CARTESIAN_POINT('',(-9.,4.,2.));#77=CARTESIAN_POINT('',(-9.,-4.,2.));
        #78=EDGE_CURVE('',#37,#38,$,.T.);
        #79=ORIENTED_EDGE('',*,*,#78,.T.);#80=ORIENTED_EDGE('',*,*,#78,.F.);
        #81=ORIENTED_EDGE('',*,*,#36,.F.);#82=EDGE_LOOP('',(#33,#79,#81,#80));
        #83=FACE_BOUND('',#82,.T.);";
    let mut text = edited(&drum(wall, [1.0, 1.0]), "(#27,#28)", "(#83)");
    for (place, points) in [("#6", "#39,#74,#75,#39"), ("#41", "#40,#76,#77,#40")] {
        let drop = format!("BEZIER_CURVE('',3,({points}),.UNSPECIFIED.,.T.,.F.)");
        text = edited(&text, &format!("ELLIPSE('',{place},1.0,1.0)"), &drop);
    }
    assert_volume(&read_one(text), 0.15 * 80.0 * 2.0);
}
