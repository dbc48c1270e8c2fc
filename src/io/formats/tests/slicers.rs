//! 3MF as slicers write and read it.

use std::io::{Cursor, Read};

use glam::DVec3;

use super::samples::*;
use super::{assert_near, assert_refused, block, part, part_volumes, read_solid, warnings};
use crate::io::formats::{Content, ExportOptions, Format, export};
use crate::kernel::brep::Paint;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::Fingerprint;
use crate::kernel::solid::{Mark, Solid};

const RED: [u8; 4] = [255, 0, 0, 255];
const DOUBLED: &str = r#"objectid="1" transform="2 0 0 0 2 0 0 0 2 0 0 0""#;
const SHIFTED: &str = r#"objectid="1" transform="1 0 0 0 1 0 0 0 1 1.5 0.5 0.5""#;

fn written(solids: &[Solid]) -> Vec<u8> {
    let named =
        |(solid, name): (&Solid, char)| part(&name.to_string(), Content::Solid(solid.clone()));
    let parts: Vec<_> = solids.iter().zip('a'..).map(named).collect();
    let file = export(
        &parts,
        Format::ThreeMf,
        &ExportOptions::default(),
        &BuildContext::default(),
    );
    file.unwrap().bytes
}

fn entry(bytes: &[u8], name: &str) -> String {
    let (mut archive, mut text) = (
        zip::ZipArchive::new(Cursor::new(bytes)).unwrap(),
        String::new(),
    );
    archive
        .by_name(name)
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    text
}

#[test]
fn bambu_parts_have_roles_even_where_they_share_a_mesh() {
    let both = format!("<components><component {DOUBLED}/><component {SHIFTED}/></components>");
    let objects = format!(r#"{}<object id="2">{both}</object>"#, cube_object(1));
    let model = model("millimeter", &objects, r#"<item objectid="2"/>"#);
    for (role, volume) in [
        ("normal_part", 8.5),
        ("negative_part", 7.5),
        ("modifier_part", 8.0),
        ("support_blocker", 8.0),
    ] {
        let parts =
            format!(r#"<part id="1" subtype="normal_part"/><part id="1" subtype="{role}"/>"#);
        let config = format!(r#"<config><object id="2">{parts}</object></config>"#);
        let file = archive(&[
            ("3D/3dmodel.model", model.as_bytes()),
            ("Metadata/model_settings.config", config.as_bytes()),
        ]);
        assert_near(read_solid("3mf", &file).measures().volume, volume, 1e-9);
        assert_eq!(warnings("3mf", &file).contains("modifiers"), volume == 8.0);
    }
}

#[test]
fn prusa_volumes_have_roles() {
    let file = written(&[block([0.0; 3], [2.0; 3]), block([1.5, 0.5, 0.5], [1.0; 3])]);
    let model = entry(&file, "3D/3dmodel.model");
    let with = |last: usize, key: &str, value: &str| {
        let config = format!(
            r#"<config><object id="1"><volume firstid="0" lastid="11"/>
            <volume firstid="12" lastid="{last}">
            <metadata type="volume" key="{key}" value="{value}"/></volume></object></config>"#
        );
        archive(&[
            ("3D/3dmodel.model", model.as_bytes()),
            ("Metadata/Slic3r_PE_model.config", config.as_bytes()),
        ])
    };
    assert_eq!(
        part_volumes("3mf", with(23, "volume_type", "ModelPart")),
        [8.0, 1.0]
    );
    assert_eq!(
        part_volumes("3mf", with(23, "volume_type", "NegativeVolume")),
        [7.5]
    );
    assert_eq!(part_volumes("3mf", with(23, "modifier", "1")), [8.0]);
    assert_refused(
        "3mf",
        with(24, "name", "a"),
        "name triangles that object 1 lacks",
    );
}

#[test]
fn supports_beams_and_unknown_extensions_are_reported() {
    let open = cube_object(2)
        .replacen("<triangle ", "<gone ", 1)
        .replace("id=", r#"type="support" id="#);
    let lattice = cube_object(1).replace("</mesh>", "<b:beamlattice/></mesh>");
    let items = r#"<item objectid="1"/><item objectid="2"/>"#;
    let required = r#"<model xmlns:q="urn:quirks" requiredextensions="q""#;
    let file = threemf(model("millimeter", &(lattice + &open), items).replace("<model", required));
    assert_eq!(part_volumes("3mf", &file), [1.0]);
    let said = warnings("3mf", &file);
    assert!(
        ["supports", "beams", "urn:quirks"]
            .iter()
            .all(|word| said.contains(word)),
        "{said}"
    );
}

#[test]
fn a_boolean_shape_is_worked_out() {
    let shape = format!(
        r#"<object id="2"><bo:booleanshape operation="difference" {DOUBLED}>
        <bo:boolean {SHIFTED}/></bo:booleanshape></object>"#
    );
    let model = model(
        "millimeter",
        &(cube_object(1) + &shape),
        r#"<item objectid="2"/>"#,
    );
    assert_eq!(part_volumes("3mf", threemf(model)), [7.5]);
}

#[test]
fn parts_that_touch_are_one_object_with_a_filament_each() {
    let plate = block([0.0; 3], [9.0, 9.0, 1.0]);
    let label = block([2.0, 2.0, 1.0], [2.0, 2.0, 1.0]).marked(Mark::Color(RED));
    let [beside, apart] = [9.0, 20.0].map(|x| block([x, 0.0, 0.0], [1.0; 3]));
    let file = written(&[plate, apart, label, beside]);
    let model = entry(&file, "3D/3dmodel.model");
    assert_eq!(model.matches("<item ").count(), 2);
    assert_eq!(
        ["8", "0C"].map(|code| model.matches(&format!(r#"paint_color="{code}""#)).count()),
        [12; 2]
    );
    let config = entry(&file, "Metadata/Slic3r_PE_model.config");
    let filaments = config
        .split(r#"type="volume" key="extruder" value=""#)
        .skip(1);
    assert_eq!(filaments.map(|rest| &rest[..1]).collect::<String>(), "1231");
    assert_eq!(part_volumes("3mf", &file), [81.0, 4.0, 1.0, 1.0]);
}

#[test]
fn paint_comes_back_on_a_face_that_is_still_one() {
    let disc = Paint::new(|p| (p.distance(DVec3::new(5.0, 5.0, 1.0)) < 0.9).then_some(RED));
    let inputs = vec![block([0.0; 3], [10.0, 10.0, 1.0])];
    let painted = Solid::derived(
        "paint",
        Fingerprint::new("disc"),
        inputs,
        move |inputs, _| {
            let is_top = |normal| normal == Some(DVec3::Z);
            Ok(inputs[0].with_faces(|_, face| {
                face.paint = is_top(face.surface.flat_normal()).then(|| disc.clone())
            }))
        },
    );
    let file = written(&[painted]);
    assert!(entry(&file, "3D/3dmodel.model").contains(r#"slic3rpe:mmu_segmentation="8""#));
    let brep = read_solid("3mf", &file);
    let top = brep
        .faces()
        .iter()
        .find(|face| face.surface.flat_normal() == Some(DVec3::Z))
        .unwrap();
    assert_eq!(brep.faces().len(), 6);
    assert_eq!(
        [5.5, 6.5].map(|x| top.color_at(DVec3::new(x, 5.0, 1.0)) == Some(RED)),
        [true, false]
    );
}
