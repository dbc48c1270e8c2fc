//! Fractals and the standard library, from a script to a file.

use std::io::Cursor;

use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;

use crate::support::{Folder, Run, assert_closed, project};

#[test]
fn the_printable_examples_write_closed_meshes() {
    let printable = [
        "snowflake_ornament",
        "menger_sponge",
        "fern",
        "mandelbrot_relief",
        "island",
        "grass",
        "dragon_wraps",
        "fractal_vase",
        "bolt_and_nut",
        "gear_train",
        "project_box",
    ];
    let folder = Folder::empty();
    for name in printable {
        let script = project(&format!("examples/{name}.geo"));
        folder
            .geo(&["build", script.to_str().unwrap(), "-o", "part.stl"])
            .ok();
        assert_closed(&folder.read("part.stl"), name);
    }
}

#[test]
fn particles_make_a_film_with_a_frame_for_each_step() {
    let folder = Folder::with_script("particles(steps: 6, rate: 3, vary: {velocity: 0.5})");
    folder
        .geo(&["build", "part.geo", "-o", "film.gif", "--size", "80x60"])
        .ok();
    let frames = GifDecoder::new(Cursor::new(folder.read("film.gif")))
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    assert_eq!(frames.len(), 6);
    assert!(
        frames
            .windows(2)
            .all(|pair| pair[0].buffer() != pair[1].buffer())
    );
}

#[test]
fn files_are_the_same_on_any_number_of_threads() {
    let scripts = [
        ("julia([-0.605, -0.43], size: 120)", "part.png"),
        (
            "terrain(40, 4, seed: 5) \
            & coastline(polar(4, 18), 3, closed: true).close().extrude(20)",
            "part.stl",
        ),
        (
            "cylinder(9, 20).emboss(koch(2).scale(12), 1, on: faces(), center: true)",
            "part.stl",
        ),
    ];
    for (script, output) in scripts {
        let folder = Folder::with_script(script);
        let [one, four] = ["1", "4"].map(|threads| {
            Run::of(
                folder
                    .command(&["build", "part.geo", "-o", output])
                    .env("RAYON_NUM_THREADS", threads),
            )
            .ok();
            folder.read(output)
        });
        assert!(one == four, "{script}");
    }
}
