//! What is written is closed to a reader that knows points only by position.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use glam::{DAffine3, DVec3};
use proptest::prelude::*;

use super::mutation::seeded;
use super::{assert_near, block, part, read_solid, written};
use crate::io::formats::facets::{Facets, round};
use crate::io::formats::{Content, ExportOptions, Format, export, stl};
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::Paint;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Fingerprint, rotation};
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::{Mark, Solid, primitives};

/// Checks that each edge of a binary STL has one triangle on either hand, and gives the volume.
#[track_caller]
fn closed_volume(bytes: &[u8]) -> f64 {
    let mesh = stl_io::read_stl(&mut Cursor::new(bytes)).unwrap();
    let (mut sides, mut volume) = (HashMap::new(), 0.0);
    for face in &mesh.faces {
        let [a, b, c] = face.vertices;
        for (from, to) in [(a, b), (b, c), (c, a)] {
            assert_ne!(from, to, "a triangle has two equal corners");
            assert!(
                sides.insert((from, to), ()).is_none(),
                "an edge has more than two triangles"
            );
        }
        let [a, b, c] = face
            .vertices
            .map(|corner| DVec3::from(mesh.vertices[corner].0.map(f64::from)));
        volume += a.dot(b.cross(c)) / 6.0;
    }
    assert!(
        sides
            .keys()
            .all(|&(from, to)| sides.contains_key(&(to, from))),
        "the mesh is open"
    );
    volume
}

fn union(solids: &[Solid]) -> Content {
    Content::Solid(Solid::combined(SetOp::Union, solids.to_vec()))
}

fn model_of(bytes: &[u8]) -> String {
    let (mut archive, mut text) = (
        zip::ZipArchive::new(Cursor::new(bytes)).unwrap(),
        String::new(),
    );
    archive
        .by_name("3D/3dmodel.model")
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    text
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Snapping a ball's points to a coarse grid collapses and pinches it as rounding does slivers,
    /// only far more.
    #[test]
    fn any_collapse_is_mended(grid in 0.05..1.5f64, squash in 0.0..1.0f64, turn in 0.0..90.0f64) {
        let ball = primitives::sphere(3.0).moved(&rotation(DVec3::new(1.0, 2.0, 3.0), turn));
        let brep = ball.evaluate(&BuildContext::new(0.02)).unwrap();
        let snap = |(index, point): (usize, &DVec3)| {
            let jitter = [3, 5, 7].map(|modulus| (index % modulus) as f64 / modulus as f64);
            let in_cells = point * DVec3::new(1.0, 1.0, squash) / grid + DVec3::from(jitter);
            in_cells.round() * grid + 1e-12 * index as f64 + 10.0
        };
        let points = brep.mesh().points.iter().enumerate().map(snap).collect();
        let facets = Facets::new(points, brep.mesh().triangles.clone());
        let corners = (0..facets.triangles.len()).map(|triangle| facets.corners(triangle));
        let volume: f64 = corners.map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
        match round(facets) {
            Ok(rounded) => {
                let bytes = stl::write_binary(&rounded.facets).unwrap();
                assert_near(closed_volume(&bytes), volume, 0.01);
            }
            Err(error) => assert!(volume.abs() < 1e-3, "{error}"),
        }
    }
}

#[test]
fn a_needle_has_the_normal_that_a_reader_computes_in_f32() {
    let points = vec![
        DVec3::new(-20.3, 7.1, 13.7),
        DVec3::new(1.1, 2.3, 3.7),
        DVec3::new(1.10001, 2.30002, 3.70001),
    ];
    let bytes = stl::write_binary(&Facets::new(points, vec![[0, 1, 2]])).unwrap();
    let needle = stl_io::create_stl_reader(&mut Cursor::new(bytes))
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    let [a, b, c] = needle.vertices.map(|corner| glam::Vec3::from(corner.0));
    assert!(
        (b - a)
            .cross(c - a)
            .normalize()
            .abs_diff_eq(needle.normal.0.into(), 1e-4)
    );
}

#[test]
fn an_open_mesh_is_never_written() {
    let error = round(Facets::new(DVec3::AXES.into(), vec![[0, 1, 2]]))
        .err()
        .unwrap();
    assert!(error.message.contains("not closed near"));
}

#[test]
fn a_step_too_small_for_an_f32_leaves_no_trace() {
    let file = written(
        union(&[
            block([1000.0; 3], [1.0; 3]),
            block([1000.5, 1000.0, 1000.0], [1.0, 1.0, 1.00001]),
        ]),
        Format::Stl,
    );
    assert_near(closed_volume(&file.bytes), 1.5, 1e-4);
    assert!(file.warnings.is_empty());
}

#[test]
fn a_contact_along_an_edge_is_written_with_a_warning() {
    let pillars = [
        block([0.0; 3], [1.0, 1.0, 5.0]),
        block([1.0, 1.0, 0.0], [1.0, 1.0, 5.0]),
    ];
    let plates = [
        block([0.0, 0.0, -1.0], [2.0, 2.0, 1.0]),
        block([0.0, 0.0, 5.0], [2.0, 2.0, 1.0]),
    ];
    for (solids, volume) in [(pillars.to_vec(), 10.0), ([pillars, plates].concat(), 18.0)] {
        let file = written(union(&solids), Format::Stl);
        assert_near(closed_volume(&file.bytes), volume, 1e-4);
        assert!(
            file.warnings[0]
                .message
                .contains("touches itself along the edge from [1, 1, "),
            "{:?}",
            file.warnings
        );
    }
}

#[test]
fn several_parts_in_one_stl_are_one_solid() {
    let parts = [0.0, 1.0].map(|x| part("a", Content::Solid(block([x, 0.0, 0.0], [2.0; 3]))));
    assert_near(
        closed_volume(
            &export(
                &parts,
                Format::Stl,
                &ExportOptions::default(),
                &BuildContext::default(),
            )
            .unwrap()
            .bytes,
        ),
        12.0,
        1e-9,
    );
}

#[test]
fn every_mesh_format_reads_back_with_its_flat_faces() {
    let tilt =
        DAffine3::from_translation(DVec3::splat(30.0)) * rotation(DVec3::new(1.0, 2.0, 3.0), 40.0);
    let rod = [part(
        "rod",
        Content::Solid(primitives::cone(5.0, 5.0, 10.0).moved(&tilt)),
    )];
    for (format, ascii) in [
        (Format::Stl, false),
        (Format::Stl, true),
        (Format::Obj, false),
        (Format::ThreeMf, false),
    ] {
        let write = || {
            export(
                &rod,
                format,
                &ExportOptions {
                    ascii,
                    ..Default::default()
                },
                &BuildContext::default(),
            )
            .unwrap()
            .bytes
        };
        assert_eq!(write(), write());
        let brep = read_solid(format.extension(), write());
        assert_near(
            brep.measures().volume,
            250.0 * std::f64::consts::PI,
            0.01 * 315.0,
        );
        assert_eq!(
            brep.faces()
                .iter()
                .filter(|face| face.surface.is_plane())
                .count(),
            2
        );
    }
}

#[test]
fn threemf_has_escaped_names_and_colours() {
    let red = block([0.0; 3], [1.0; 3]).marked(Mark::Color([255, 99, 71, 255]));
    let parts = [
        part("a<b>&\"é\"\u{1}", Content::Solid(red)),
        part("plain", Content::Solid(block([5.0; 3], [1.0; 3]))),
    ];
    let bytes = export(
        &parts,
        Format::ThreeMf,
        &ExportOptions::default(),
        &BuildContext::default(),
    )
    .unwrap()
    .bytes;
    let model = model_of(&bytes);
    let document = usvg::roxmltree::Document::parse(&model).unwrap();
    let all = |name: &str| {
        document
            .descendants()
            .filter_map(|node| node.attribute(name))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        all("name"),
        ["Application", "#FF6347", "a<b>&\"é\" ", "plain"]
    );
    assert_eq!(
        (all("unit"), all("displaycolor"), all("objectid")),
        (vec!["millimeter"], vec!["#FF6347"], vec!["1", "2"])
    );
    let red_faces = read_solid("3mf", bytes)
        .faces()
        .iter()
        .filter(|face| face.color == Some([255, 99, 71, 255]))
        .count();
    assert_eq!(red_faces, 6);
}

#[test]
fn a_painted_pattern_keeps_its_area_in_threemf() {
    let disc = Paint::new(|point| {
        (point.distance(DVec3::new(5.0, 5.0, 1.0)) < 3.0).then_some([0, 0, 0, 255])
    });
    let painted = Solid::derived(
        "paint",
        Fingerprint::new("disc"),
        vec![block([0.0; 3], [10.0, 10.0, 1.0])],
        move |breps, _| {
            Ok(breps[0].with_faces(|_, face| {
                face.paint = (face.surface.flat_normal() == Some(DVec3::Z)).then(|| disc.clone())
            }))
        },
    );
    let mesh = crate::io::formats::mesh::PartMesh::colored(
        "",
        &painted.evaluate(&BuildContext::new(0.01)).unwrap(),
    )
    .unwrap();
    let black = (0..mesh.colors.len()).filter(|&triangle| mesh.colors[triangle].is_some());
    let area: f64 = black
        .map(|t| crate::kernel::geom::triangle::doubled_area(mesh.facets.corners(t)).length() / 2.0)
        .sum();
    assert_near(area, 9.0 * std::f64::consts::PI, 0.1);
    assert_near(
        closed_volume(&stl::write_binary(&mesh.facets).unwrap()),
        100.0,
        1e-4,
    );
}

#[test]
fn a_busy_pattern_on_a_ball_is_followed_only_so_far() {
    let checks =
        Paint::new(|p| ((p.x + 0.3 * p.z).sin() * p.y.sin() > 0.0).then_some([0, 0, 0, 255]));
    let ball = primitives::sphere(6.0)
        .evaluate(&BuildContext::new(0.01))
        .unwrap()
        .with_faces(|_, face| face.paint = Some(checks.clone()));
    let mesh = crate::io::formats::mesh::PartMesh::colored("", &ball).unwrap();
    let black = (0..mesh.colors.len()).filter(|&triangle| mesh.colors[triangle].is_some());
    let area: f64 = black
        .map(|t| crate::kernel::geom::triangle::doubled_area(mesh.facets.corners(t)).length() / 2.0)
        .sum();
    // Its mirror image in y is its negative, so it covers half the ball.
    assert_near(area, 72.0 * std::f64::consts::PI, 1.0);
    assert!(mesh.facets.triangles.len() < 250_000);
}

#[test]
fn stl_of_something_flat_suggests_extrude() {
    let error = export(
        &[part("disc", Content::Sketch(Sketch::circle(1.0)))],
        Format::Stl,
        &Default::default(),
        &BuildContext::default(),
    )
    .err()
    .unwrap();
    assert!(
        error.message.contains("`disc` is a sketch") && error.hint.unwrap().contains("extrude")
    );
}
