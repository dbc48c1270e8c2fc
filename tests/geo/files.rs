//! Writing, importing and checking through the command.

use crate::support::{Folder, assert_closed, assert_near};

const TWO_PARTS: &str = "print(\"noise\")\n\
    {lid: box(20, 10, 1).translate(0, 20, 0), base: box(20, 10, 5).color(\"tomato\")}";

fn volume(folder: &Folder, file: &str) -> serde_json::Value {
    folder.write("measure.geo", format!("import({file:?})"));
    folder.parts(&["measure.geo"])[0]["volume"].clone()
}

fn names_in(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<String> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn parts_are_written_together_alone_or_each_to_a_file() {
    let folder = Folder::with_script(TWO_PARTS);
    folder
        .geo(&[
            "part.geo", "-o", "all.stl", "-o", "all.3mf", "-o", "all.OBJ",
        ])
        .ok();
    folder.geo(&["part.geo", "--part", "lid", "--ascii"]).ok();
    folder.geo(&["part.geo", "--split"]).ok();
    let volumes = [
        ("all.stl", 1200),
        ("all.3mf", 1200),
        ("all.OBJ", 1200),
        ("part.stl", 200),
        ("part-base.stl", 1000),
    ];
    for (file, wanted) in volumes {
        assert_near(&volume(&folder, file), wanted.into(), 1e-6);
    }
    assert!(folder.read("part.stl").starts_with(b"solid lid\n"));
    folder
        .geo(&["part.geo", "--part", "top"])
        .fails(2, "the parts are lid, base");
}

#[test]
fn standard_output_carries_the_file_and_nothing_else() {
    let folder = Folder::with_script(TWO_PARTS);
    folder.geo(&["part.geo"]).ok();
    let piped = folder
        .command(&["part.geo", "-o", "-", "--format", "stl"])
        .output()
        .unwrap();
    assert_eq!(piped.stdout, folder.read("part.stl"));
    folder
        .geo(&["part.geo", "-o", "-"])
        .fails(2, "needs a --format");
    folder
        .geo(&["part.geo", "-o", "part.iges"])
        .fails(2, "the formats are stl");
}

#[test]
fn every_format_is_the_same_on_any_number_of_threads() {
    let folder = Folder::with_script("sphere(5) + torus(5, 2) - cylinder(1, 20, center: true)");
    for format in ["stl", "3mf", "obj", "png"] {
        let on = |threads| {
            let mut command =
                folder.command(&["part.geo", "-o", "-", "--format", format, "--size", "200"]);
            command
                .env("RAYON_NUM_THREADS", threads)
                .output()
                .unwrap()
                .stdout
        };
        assert!(on("1") == on("5") && on("1").len() > 1000, "{format}");
    }
}

#[test]
fn a_picture_has_the_size_that_is_asked_for() {
    let folder = Folder::with_script("cube(1)");
    folder
        .geo(&[
            "part.geo",
            "-o",
            "a.png",
            "--size",
            "64x32",
            "--view",
            "-30,20",
            "--style",
            "wireframe",
        ])
        .ok();
    folder.write(
        "size.geo",
        "let picture = import(\"a.png\")\n\
            print(picture.width, picture.height, picture.pixel(0, 0))",
    );
    assert_eq!(
        folder.geo(&["run", "size.geo"]).ok(),
        "64 32 [1, 1, 1, 1]\n"
    );
    folder
        .geo(&["part.geo", "-o", "a.png", "--size", "100000x100000"])
        .fails(2, "16 to 6000 pixels");
}

#[test]
fn a_failed_build_leaves_every_earlier_output_untouched() {
    let folder = Folder::with_script("cube(1)");
    folder.write("a.stl", "earlier");
    folder
        .geo(&["part.geo", "-o", "a.stl", "-o", "a.svg"])
        .fails(1, "SVG holds only sketches and curves");
    folder
        .geo(&["part.geo", "-o", "a.stl", "-o", "missing/a.stl"])
        .fails(1, "make its folder first");
    folder.write("part.geo", "cube(1) - cube(2)");
    folder.geo(&["part.geo", "-o", "a.stl"]).fails(1, "");
    assert_eq!(folder.read("a.stl"), b"earlier");
    assert_eq!(names_in(&folder), ["a.stl", "part.geo"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::with_script("cube(1)");
    folder.geo(&["part.geo"]).ok();
    let mesh = folder.read("part.stl");
    folder.write("part.geo", "import(\"part.stl\").scale(2)");
    folder.geo(&["part.geo"]).fails(2, "is an input");
    folder
        .geo(&["part.geo", "-o", "./part.geo", "--format", "stl"])
        .fails(2, "is an input");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("part.stl", folder.path("link.stl")).unwrap();
        folder
            .geo(&["part.geo", "-o", "link.stl"])
            .fails(2, "is an input");
    }
    assert_eq!(folder.read("part.stl"), mesh);
}

#[test]
fn an_imported_mesh_can_be_selected_drilled_and_chamfered() {
    let folder = Folder::with_script("box(20, 10, 5).rotate(25).translate(0.1, 0.2, 0.3)");
    folder.write(
        "sub folder/é.geo",
        "import(\"block.stl\").chamfer(1, top).hole(2, at: [[7, 9]])",
    );
    folder.geo(&["part.geo", "-o", "sub folder/block.stl"]).ok();
    let part = &folder.parts(&["sub folder/é.geo"])[0];
    assert_near(
        &part["volume"],
        1000.0 - (30.0 - 4.0 / 3.0) - 5.0 * std::f64::consts::PI,
        1e-2,
    );
    assert_near(&part["faces"], 11.0, 0.0);
}

#[test]
fn a_mesh_that_passes_through_itself_gets_a_warning() {
    let folder = Folder::with_script("import(\"dented.obj\")");
    let corners = "v 0 0 0\nv 9 0 0\nv 9 9 0\nv 0 9 0\nv 0 0 9\nv 9 0 9\nv 9 9 9\nv 0 9 9\n";
    let faces = "f 4 3 2 1\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n\
        f 5 6 9\nf 6 7 9\nf 7 8 9\nf 8 5 9\n";
    for (depth, crosses) in [(2, false), (-4, true)] {
        folder.write("dented.obj", format!("{corners}v 4 3 {depth}\n{faces}"));
        assert_eq!(
            folder
                .geo(&["part.geo"])
                .fails(0, "")
                .contains("passes through itself at ["),
            crosses
        );
    }
}

#[test]
fn a_font_is_read_from_beside_the_script() {
    let folder = Folder::with_script(
        "let mono = text(\"iii\", 5, font: \"mono.ttf\")
        let centred = text(\"iii\", 5, font: \"mono.ttf\", align: \"center\")
        assert_near(centred.centroid().x, 0, within: 0.3)
        assert(mono.bounds()[1].x > 1.5 * text(\"iii\", 5).bounds()[1].x)",
    );
    folder.write("mono.ttf", dejavu::sans_mono::regular());
    folder.geo(&["run", "part.geo"]).ok();
}

#[test]
fn check_lists_each_problem_with_its_place() {
    let folder = Folder::with_script(
        "{good: cube(10), bad: cube(10) + box(5, 0.2, 5).translate(10, 10, 2)}",
    );
    assert_eq!(
        folder.geo(&["check", "part.geo", "--part", "good"]).ok(),
        "good: no problems found\n"
    );
    let run = folder.geo(&["check", "part.geo", "--bed", "12x12x12"]);
    assert_eq!(run.status, Some(1));
    for line in [
        "too large: 15 x 10.2 x 10 mm",
        "loose body: 5 mm³, from [10, 10, 2]",
        "edge: from [10, 10, ",
        "thin wall: 0.2 mm, at [",
    ] {
        assert!(run.stdout.contains(line), "{line} is not in {}", run.stdout);
    }
}

#[test]
fn an_interrupted_build_leaves_an_earlier_output_untouched() {
    let folder =
        Folder::with_script("print(1)\nunion(for i in 0..400 { sphere(50).translate(i / 10) })");
    folder.write("a.stl", "earlier");
    let mut build = folder
        .command(&["part.geo", "-o", "a.stl"])
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    std::io::Read::read_exact(build.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    build.kill().unwrap();
    assert!(!build.wait().unwrap().success());
    assert_eq!(folder.read("a.stl"), b"earlier");
    assert_eq!(names_in(&folder), ["a.stl", "part.geo"]);
}

#[test]
fn the_stl_of_a_random_shape_is_closed() {
    let mut random = fastrand::Rng::with_seed(8);
    let shapes = [
        "box(7, 6, 5, center: true)",
        "sphere(4)",
        "cone(4, 7, center: true)",
        "torus(3, 1.2)",
        "prism(5, 3, 8)",
    ];
    for _ in 0..30 {
        let [a, b, c] = [(); 3].map(|()| {
            let [x, y, z, angle] = [3.0, 3.0, 3.0, 360.0].map(|most| most * random.f64());
            format!(
                "{}.rotate({angle}, axis: [{y}, {z}, {x}]).translate({x}, {y}, {z})",
                shapes[random.usize(..shapes.len())]
            )
        });
        let script = format!("{a} + {b} - {c}");
        let folder = Folder::with_script(&script);
        folder.geo(&["part.geo", "-o", "a.stl"]).ok();
        assert_closed(&folder.read("a.stl"), &script);
    }
}
