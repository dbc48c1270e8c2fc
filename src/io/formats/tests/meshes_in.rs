//! STL, OBJ and 3MF as they are really saved.

use glam::DVec3;

use super::samples::*;
use super::{assert_near, assert_refused, read_solid};

#[track_caller]
fn assert_solid(extension: &str, bytes: impl AsRef<[u8]>, volume: f64, faces: usize) {
    let brep = read_solid(extension, bytes);
    assert_near(brep.measures().volume, volume, 1e-5 * volume);
    assert_eq!(brep.faces().len(), faces);
    assert!(brep.faces().iter().all(|face| face.surface.is_plane()));
}

#[test]
fn binary_stl_may_start_with_solid_and_have_trailing_bytes() {
    let bytes = binary_stl("solid cube\nfacet normal", &cube(0.0, 2.0));
    assert_solid("stl", &bytes, 8.0, 6);
    for extra in [1, 50, 1000] {
        assert_solid("STL", [&bytes[..], &vec![b'\n'; extra]].concat(), 8.0, 6);
    }
}

#[test]
fn ascii_stl_is_read_however_it_was_saved() {
    let text = ascii_stl(&cube(0.5, 2.0));
    let utf16: Vec<u8> = format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let forms = [
        text.to_uppercase(),
        text.replace('\n', "\r\n"),
        text.replace('.', ","),
        format!("\u{feff}{text}"),
    ];
    for bytes in forms.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_solid("stl", bytes, 8.0, 6);
    }
}

#[test]
fn ascii_stl_may_hold_several_solids() {
    assert_solid(
        "stl",
        ascii_stl(&cube(0.0, 2.0)) + &ascii_stl(&cube(5.0, 1.0)),
        9.0,
        12,
    );
}

#[test]
fn a_fault_in_ascii_stl_names_its_line() {
    assert_refused(
        "stl",
        ascii_stl(&cube(0.0, 2.0)).replacen("2e0", "two", 1),
        "line 5: `two` is not a number",
    );
}

#[test]
fn wrong_winding_is_mended() {
    let mut triangles = inside_out(&cube(0.0, 2.0));
    assert_solid("stl", binary_stl("", &triangles), 8.0, 6);
    triangles[0].swap(0, 1);
    triangles[7].swap(0, 1);
    assert_solid("stl", binary_stl("", &triangles), 8.0, 6);
}

#[test]
fn repeated_and_degenerate_triangles_and_cracks_are_mended() {
    let mut triangles = cube(0.0, 2.0);
    triangles.extend([triangles[3], [[0.0; 3], [0.0; 3], [1.0; 3]]]);
    triangles[5][1][0] += 2e-6;
    assert_solid("stl", binary_stl("", &triangles), 8.0, 6);
}

#[test]
fn overlapping_shells_are_united() {
    let united = |shells: &[Vec<Triangle>], volume, faces| {
        assert_solid("stl", binary_stl("", &shells.concat()), volume, faces)
    };
    united(&[cube(0.0, 2.0), cube(1.0, 2.0)], 15.0, 12);
    united(&[cube(0.0, 2.0), inside_out(&cube(1.0, 2.0))], 15.0, 12);
    united(&[cube(0.0, 2.0), cube(0.0, 2.0)], 8.0, 6);
    united(&[cube(0.0, 3.0), cube(1.0, 1.0)], 27.0, 6);
    united(
        &[
            cuboid([0.0; 3], [3.0, 1.0, 1.0]),
            cuboid([0.0; 3], [1.0, 3.0, 1.0]),
        ],
        5.0,
        8,
    );
    united(&[cube(0.0, 1.0), cuboid([1.0, 0.0, 0.0], [1.0; 3])], 2.0, 6);
}

#[test]
fn shells_that_touch_are_told_apart_when_their_triangles_are_mixed() {
    for (other, faces) in [([1.0, 1.0, 0.0], 12), ([1.0, 0.0, 0.0], 6), ([1.0; 3], 12)] {
        let pairs = cube(0.0, 1.0).into_iter().zip(cuboid(other, [1.0; 3]));
        assert_solid(
            "stl",
            binary_stl("", &pairs.flat_map(|(a, b)| [a, b]).collect::<Vec<_>>()),
            2.0,
            faces,
        );
    }
}

#[test]
fn a_cavity_stays_one_even_inside_out() {
    let hollow = [inside_out(&cube(1.0, 3.0)), cube(0.0, 5.0), cube(2.0, 1.0)].concat();
    assert_solid("stl", binary_stl("", &hollow), 125.0 - 27.0 + 1.0, 18);
    assert_solid(
        "stl",
        binary_stl("", &inside_out(&hollow)),
        125.0 - 27.0 + 1.0,
        18,
    );
}

#[test]
fn an_open_mesh_is_refused_with_the_place_of_its_hole() {
    let lidless: Vec<Triangle> = cube(0.0, 2.0)
        .into_iter()
        .filter(|t| t.iter().any(|corner| corner[2] < 2.0))
        .collect();
    assert_refused(
        "stl",
        binary_stl("", &lidless),
        "hole at the edge from [2, 0, 2] to [0, 0, 2], one of 4 edges",
    );
}

#[test]
fn a_count_of_four_billion_is_refused() {
    let mut bytes = binary_stl("solid", &cube(0.0, 2.0));
    bytes[80..84].copy_from_slice(&4_000_000_000u32.to_le_bytes());
    assert_refused(
        "stl",
        bytes,
        "claims 4000000000 triangles but has room for 12",
    );
}

#[test]
fn obj_may_have_quads_and_negative_indices() {
    assert_solid("obj", obj(), 8.0, 6);
    assert_refused(
        "obj",
        obj() + "f 1 2 9\n",
        "line 19: a face uses a point past the last",
    );
    assert_refused(
        "obj",
        obj() + "f 1 2 0\n",
        "`0` is not the number of a point",
    );
}

#[test]
fn obj_faces_may_be_concave_and_have_corners_on_straight_sides() {
    let outline = [
        (2, 1),
        (1, 1),
        (1, 2),
        (0, 2),
        (0, 1),
        (0, 0),
        (1, 0),
        (2, 0),
    ];
    let points = [0, 1]
        .map(|z| outline.map(|(x, y)| format!("v {x} {y} {z}\n")).concat())
        .concat();
    let sides: String = (1..=8)
        .map(|i| format!("f {i} {} {} {}\n", i % 8 + 1, i % 8 + 9, i + 8))
        .collect();
    assert_solid(
        "obj",
        format!("{points}f 8 7 6 5 \\\n 4 3 2 1\nf 9 10 11 12 13 14 15 16\n{sides}"),
        3.0,
        8,
    );
}

#[test]
fn threemf_has_units_and_components() {
    let brep = read_solid("3mf", threemf(model_with_components()));
    assert_near(brep.measures().volume, 3.0 * 25.4f64.powi(3), 1e-6);
    assert!(
        brep.bounds()
            .lo
            .abs_diff_eq(DVec3::new(0.0, 0.0, 25.4), 1e-9)
    );
    assert!(
        brep.bounds()
            .hi
            .abs_diff_eq(DVec3::new(76.2, 25.4, 76.2), 1e-9)
    );
}

#[test]
fn threemf_components_may_lie_in_other_models() {
    let outer = r#"<object id="1"><components>
        <component p:path="/3D/Objects/a.model" objectid="1"/></components></object>"#;
    let root = model("centimeter", outer, r#"<item objectid="1"/>"#);
    let inner = model("centimeter", &cube_object(1), "");
    let links = r#"<Relationships><Relationship Target="/3D/Main.model"
        Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#;
    let entries = [
        ("_rels/.rels", links),
        ("3D/main.model", &root),
        ("3D/Objects/a.model", &inner),
    ];
    assert_solid(
        "3mf",
        archive(&entries.map(|(name, text)| (name, text.as_bytes()))),
        1000.0,
        6,
    );
}

#[test]
fn threemf_components_that_never_end_are_refused() {
    let twice = |id: u32, inner: u32| {
        format!(
            r#"<object id="{id}"><components><component objectid="{inner}"/>
                <component objectid="{inner}"/></components></object>"#
        )
    };
    let item = r#"<item objectid="60"/>"#;
    assert_refused(
        "3mf",
        threemf(model("meter", &twice(60, 60), item)),
        "components within components",
    );
    let doubling: String = (2..=60).map(|id| twice(id, id - 1)).collect();
    assert_refused(
        "3mf",
        threemf(model("meter", &(cube_object(1) + &doubling), item)),
        "more components than the limit",
    );
}

#[test]
fn a_zip_bomb_is_refused_even_if_it_lies_about_its_size() {
    let size = 20u32 << 20;
    let mut bytes = threemf(vec![b' '; size as usize]);
    assert_refused("3mf", &bytes, "would unpack to 20 MB");
    while let Some(at) = bytes
        .windows(4)
        .position(|window| window == size.to_le_bytes())
    {
        bytes[at..at + 4].copy_from_slice(&1000u32.to_le_bytes());
    }
    assert!(
        super::read("3mf", &bytes)
            .err()
            .is_some_and(|error| !error.message.contains("no triangles"))
    );
}
