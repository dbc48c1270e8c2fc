//! Trees and implicit solids through the command: what is written reads back as the same solid.

use crate::support::{Folder, assert_near};

const CUT_BLOCK: &str = "box(16, 16, 8) - cylinder(4, 8).translate(8, 8)";

#[test]
fn a_deeper_octree_of_a_script_comes_closer_to_its_volume() {
    let folder = Folder::with_script(CUT_BLOCK);
    // The cells of side 2 whose centres lie within 4 of the axis: 12 in each of 4 layers.
    assert_near(
        &folder.parts(&["part.geo", "--octree", "3"])[0]["volume"],
        2048.0 - 48.0 * 8.0,
        1e-9,
    );
    let fine = &folder.parts(&["part.geo", "--octree", "7"])[0];
    assert_near(&fine["volume"], 2048.0 - 128.0 * std::f64::consts::PI, 2.0);
    assert_near(&fine["genus"], 1.0, 0.0);
}

#[test]
fn an_octree_is_written_as_a_closed_stl() {
    let folder = Folder::with_script(format!("octree({CUT_BLOCK}, 3, rule: \"center\")"));
    folder.geo(&["part.geo"]).ok();
    folder.write("again.geo", "import(\"part.stl\")");
    assert_near(
        &folder.parts(&["again.geo"])[0]["volume"],
        2048.0 - 48.0 * 8.0,
        1e-6,
    );
}

#[test]
fn trees_and_implicit_solids_are_the_same_on_any_number_of_threads() {
    let blob = "implicit(|x, y, z| x ^ 4 + y ^ 4 + z ^ 4 - 16, bounds: [[-3, -3, -3], [3, 3, 1]])";
    let folder = Folder::with_script(format!("[octree(sphere(2), 5), {blob}]"));
    let written = |threads: &str| {
        let mut command = folder.command(&["part.geo", "-o", "-", "--format", "stl"]);
        command
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    };
    let alone = written("1");
    assert!(alone.len() > 10_000 && alone == written("4"));
}

#[test]
fn quadtrees_and_strip_trees_draw_their_boxes() {
    for (tree, shape) in [
        (
            "quadtree(circle(9), 4)",
            "quadtree(circle(9), 4).to_sketch()",
        ),
        (
            "strip_tree([[0, 0], [3, 4], [9, 0]], 1)",
            "polyline([[0, 0], [3, 4], [9, 0]])",
        ),
    ] {
        let written = |script: &str| {
            let folder = Folder::with_script(script);
            folder
                .geo(&[
                    "part.geo", "-o", "a.png", "-o", "a.svg", "--size", "200x150",
                ])
                .ok();
            (folder.read("a.png"), folder.read("a.svg"))
        };
        let (with_boxes, plain) = (written(tree), written(shape));
        assert!(with_boxes.0 != plain.0 && with_boxes.1 == plain.1, "{tree}");
    }
}

#[test]
fn points_planes_and_unfinished_boundaries_are_drawn_but_not_printed() {
    for script in [
        "[[0, 0], [5, 2], [1, 4]]",
        "{cut: plane([0, 0, 1], Z), apex: [0, 0, 5]}",
        "boundary().mvfs([0, 0, 0]).mev(0, 0, [3, 1, 2])",
    ] {
        let folder = Folder::with_script(script);
        folder
            .geo(&["part.geo", "-o", "part.png", "--size", "200"])
            .ok();
        let picture = image::load_from_memory(&folder.read("part.png"))
            .unwrap()
            .to_rgb8();
        let is_red = |pixel: &image::Rgb<u8>| pixel[0].saturating_sub(pixel[2]) > 30;
        assert!(picture.pixels().any(is_red), "{script} has no dot");
        folder
            .geo(&["part.geo", "-o", "part.stl"])
            .fails(1, "is a drawing");
    }
}
