//! The command line.

use crate::support::{Folder, assert_near};

#[test]
fn a_script_alone_is_built_to_an_stl_of_its_name() {
    let folder = Folder::with_script("box(1, 2, 3)");
    let summary = folder.geo(&["part.geo"]).ok();
    assert!(
        summary.starts_with("part.stl: 1 x 2 x 3 mm, volume 6 mm³, 12 triangles"),
        "{summary}"
    );
    assert_eq!(folder.read("part.stl").len(), 84 + 12 * 50);
    folder.geo(&["-o", "other.stl", "part.geo"]).ok();
    assert_eq!(folder.read("other.stl"), folder.read("part.stl"));
}

#[test]
fn json_is_alone_on_standard_output() {
    let folder =
        Folder::with_script("print(\"noise\")\n{lid: box(1, 2, 3), feet: [cube(1), cube(2)]}");
    let parts = folder.parts(&["part.geo"]);
    assert_eq!(
        parts
            .iter()
            .map(|part| part["name"].as_str().unwrap())
            .collect::<Vec<_>>(),
        ["lid", "feet_1", "feet_2"]
    );
    let facts = [
        ("volume", 6),
        ("area", 22),
        ("bodies", 1),
        ("genus", 0),
        ("faces", 6),
        ("edges", 12),
        ("triangles", 12),
    ];
    for (key, wanted) in facts {
        assert_near(&parts[0][key], wanted.into(), 1e-9);
    }
    assert_near(&parts[0]["centroid"][2], 1.5, 1e-9);
    assert_near(&parts[0]["bounds"][1][1], 2.0, 0.0);
}

#[test]
fn overrides_are_read_as_their_defaults_are_and_checked() {
    let script = "param w = 40 in 20..120\nparam s = \"M3\" in [\"M3\", \"M4\"]\n\
        param v = [1, 2]\nparam t = \"a\"\nprint(w, s, v, [t])";
    let folder = Folder::with_script(script);
    let run = |define: &str| folder.geo(&["run", "part.geo", "-D", define]);
    let all = folder
        .geo(&[
            "run",
            "part.geo",
            "-D",
            "w=2in",
            "-Ds=M4",
            "-D",
            "v=[3, -4]",
            "-D",
            "t=12",
        ])
        .ok();
    assert_eq!(all, "50.8 M4 [3, -4] [\"12\"]\n");
    run("w=121").fails(2, "`w` must be from 20 to 120, not 121");
    run("w=wide").fails(2, "`w` is a number, but is given `wide`");
    run("s=M5").fails(2, "must be \"M3\" or \"M4\"");
    run("width=50").fails(2, "the script has no parameter `width`");
    run("w").fails(2, "-D width=60");
}

#[test]
fn the_exit_status_says_what_is_at_fault() {
    let folder = Folder::with_script("let a = 1");
    folder.geo(&["run", "part.geo"]).ok();
    folder
        .geo(&["build", "part.geo"])
        .fails(1, "the script has no result");
    folder
        .geo(&["build", "missing.geo"])
        .fails(1, "cannot read missing.geo");
    folder
        .geo(&["build", "part.geo", "--tolerance", "-1"])
        .fails(2, "--tolerance");
    folder.geo(&["biuld", "part.geo"]).fails(2, "build");
    folder.write("part.geo", "[1, 2]");
    folder
        .geo(&["info", "part.geo"])
        .fails(1, "the result is [1, 2], not a shape");
}

#[test]
fn an_error_shows_its_place_source_hint_and_calls() {
    let folder =
        Folder::with_script("fn peg(h) {\n  cylinder(2, h)\n}\nfn pair(h) { peg(h - 5) }\npair(3)");
    let message = folder
        .geo(&["part.geo"])
        .fails(1, "`h` must be greater than zero, not -2");
    for words in [
        "part.geo:2:15",
        "cylinder(2, h)",
        "help: ",
        "in `peg`, called at part.geo:4:14",
        "in `pair`, called at part.geo:5:1",
    ] {
        assert!(message.contains(words), "{words} is not in\n{message}");
    }
}

#[test]
fn an_empty_result_points_at_the_operation_that_emptied_it() {
    let folder = Folder::with_script(
        "let a = cube(5)\nlet b = a & cube(5).translate(9)\n(b - sphere(1)).rotate(5)",
    );
    assert!(
        folder
            .geo(&["part.geo"])
            .fails(1, "the solid is empty")
            .contains("part.geo:2:11")
    );
    assert!(!folder.path("part.stl").exists());
}

#[test]
fn info_lists_holes_where_motions_took_them_with_material_and_notes() {
    let script = "let plate = box(40, 20, 10).material(\"steel\", hardness: \"30 HRC\")
            .annotate(top, roughness: 1.6)
      .hole(\"M4\", at: [[10, 10], [30, 10]], counterbore: true).hole(3, at: [20, 5], depth: 4)
    (plate - box(15, 20, 10).translate(25)).translate(z: 100)";
    let folder = Folder::with_script(script);
    let part = &folder.parts(&["part.geo"])[0];
    let holes = part["holes"].as_array().unwrap();
    assert_eq!(holes.len(), 2, "the hole that was cut away is not listed");
    assert_eq!(
        (&holes[0]["size"], &holes[0]["at"]),
        (&"M4 medium".into(), &[10.0, 10.0, 110.0].into())
    );
    assert_eq!(
        (&holes[1]["kind"], &holes[1]["depth"]),
        (&"blind".into(), &4.0.into())
    );
    let volume = 5000.0 - std::f64::consts::PI * (16.0 * 4.4 + 2.25 * 2.25 * 5.6 + 2.25 * 4.0);
    assert_near(&part["mass"], 7.85e-3 * volume, 0.01);

    let text = folder.geo(&["info", "part.geo"]).ok();
    for words in [
        "steel, 7.85 g/cm³, 30 HRC",
        "counterbore 8 x 4.4",
        "Ra 1.6 µm  on the plane",
        "annotate(top, roughness: 1.6)",
    ] {
        assert!(text.contains(words), "{words} is not in\n{text}");
    }
}

#[test]
fn the_tree_shows_a_chain_of_cuts_as_one() {
    let folder = Folder::with_script("cube(9) - sphere(2) - cylinder(1, 9).translate(5, 5)");
    let tree = folder.parts(&["part.geo", "--tree"])[0]["tree"]
        .as_str()
        .unwrap()
        .to_string();
    let names: Vec<_> = tree
        .lines()
        .map(|line| line.split("  (").next().unwrap())
        .collect();
    assert_eq!(
        names,
        [
            "difference",
            "├─ box(9, 9, 9)",
            "├─ sphere(2)",
            "└─ translate([5, 5, 0])",
            "   └─ cylinder(1, 9)"
        ]
    );
}

#[test]
fn octrees_give_a_staircase_near_the_exact_solid() {
    let folder = Folder::with_script("cube(16) - sphere(8)");
    let part = &folder.parts(&["part.geo", "--octree", "5"])[0];
    assert_near(
        &part["volume"],
        4096.0 - 256.0 * std::f64::consts::PI / 3.0,
        60.0,
    );
    assert!(part["faces"].as_u64().unwrap() > 100);
    folder
        .geo(&["part.geo", "--octree", "99"])
        .fails(2, "limit");
}

#[test]
fn timings_name_the_lines_that_did_work() {
    let folder = Folder::with_script("let r = 5\nlet ball = sphere(r)\nball - cube(r)");
    let table = folder
        .geo(&["part.geo", "--timings"])
        .fails(0, "part.geo:3  ball - cube(r)");
    assert!(
        table.contains("part.geo:2") && !table.contains("part.geo:1"),
        "{table}"
    );
}

#[test]
fn doc_explains_a_name_or_suggests_one() {
    let folder = Folder::empty();
    assert!(
        folder
            .geo(&["doc", "cylinder"])
            .ok()
            .starts_with("cylinder(r, h, center = false, axis = Z)\n")
    );
    assert!(folder.geo(&["doc"]).ok().contains(" halfspace"));
    folder
        .geo(&["doc", "cilinder"])
        .fails(1, "did you mean `cylinder`?");
}
