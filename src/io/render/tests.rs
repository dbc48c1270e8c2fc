//! What pictures must show, judged by their pixels.

use glam::{DAffine3, DVec2, DVec3};
use image::RgbaImage;

use super::{Body, Color, Options, Paint, Scene, Size, Style, View, draw};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::rotation;
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::primitives::{cuboid, sphere};
use crate::kernel::solid::{Mark, Solid};

const GREY: Color = Color::opaque([200; 3]);

fn scene_of(solids: &[Solid]) -> Scene {
    let bodies = solids
        .iter()
        .map(|solid| Body::of_solid(&solid.evaluate(&BuildContext::new(0.01)).unwrap(), GREY))
        .collect();
    Scene {
        bodies,
        ..Scene::default()
    }
}

/// A picture of 200 by 200, whose margins are 10.
fn picture(scene: &Scene, view: &str, style: Style) -> RgbaImage {
    draw(
        scene,
        &Options {
            view: view.parse().ok(),
            size: Some(Size {
                width: 200,
                height: 200,
            }),
            style,
        },
    )
}

/// How many separate lines a row of pixels crosses.
fn lines_across(image: &RgbaImage, y: u32) -> usize {
    let inked: Vec<bool> = (0..image.width()).map(|x| image[(x, y)][0] < 245).collect();
    inked.windows(2).filter(|pair| !pair[0] && pair[1]).count()
}

#[test]
fn each_view_looks_from_its_side() {
    let ball = |place: DVec3, color| {
        sphere(1.0)
            .moved(&DAffine3::from_translation(place))
            .marked(Mark::Color(color))
    };
    let scene = scene_of(&[
        ball(DVec3::splat(2.0), [255, 0, 0, 255]),
        ball(DVec3::splat(-2.0), [0, 0, 255, 255]),
    ]);
    for (view, x, y) in [
        ("top", 160, 40),
        ("bottom", 160, 160),
        ("front", 160, 40),
        ("back", 40, 40),
        ("right", 160, 40),
        ("left", 40, 40),
    ] {
        let [red, _, blue, _] = picture(&scene, view, Style::Shaded)[(x, y)].0;
        assert!(red > 150 && blue < 60, "{view}");
    }
}

#[test]
fn nearer_bodies_hide_farther_ones() {
    let red = cuboid(DVec3::ONE).marked(Mark::Color([255, 0, 0, 255]));
    let scene = scene_of(&[
        red,
        cuboid(DVec3::ONE).moved(&DAffine3::from_translation(DVec3::Y * 2.0)),
    ]);
    assert_eq!(
        ["front", "back"].map(|view| picture(&scene, view, Style::Shaded)[(100, 100)][1] < 50),
        [true, false]
    );
}

#[test]
fn a_ball_is_round_smooth_and_outlined() {
    let scene = scene_of(&[sphere(5.0)]);
    let shaded = picture(&scene, "iso", Style::Shaded);
    let covered = shaded.pixels().filter(|pixel| pixel[0] < 250).count() as f64;
    assert!((covered / (std::f64::consts::PI * 90.0 * 90.0) - 1.0).abs() < 0.03);
    assert!((30..170).all(|x| shaded[(x, 100)][0].abs_diff(shaded[(x + 1, 100)][0]) <= 3));
    let outline = picture(&scene, "iso", Style::HiddenLine);
    assert!((30..170).all(|y| lines_across(&outline, y) == 2));
}

#[test]
fn only_a_wireframe_shows_hidden_edges() {
    let scene = scene_of(&[cuboid(DVec3::new(1.0, 1.0, 4.0))]);
    let crossed = [Style::HiddenLine, Style::Wireframe]
        .map(|style| lines_across(&picture(&scene, "30,20", style), 100));
    assert_eq!(crossed, [3, 4]);
}

#[test]
fn an_open_mesh_shows_its_colours_from_both_sides() {
    let colors = [[255, 0, 0], [0, 255, 0], [0, 0, 255]]
        .map(Color::opaque)
        .into();
    let sheet = Body::sheet(
        vec![DVec3::ZERO, DVec3::X, DVec3::Z],
        vec![[0, 1, 2]],
        Paint::PerPoint(colors),
    );
    let scene = Scene {
        bodies: vec![sheet],
        ..Scene::default()
    };
    for (view, x) in [("front", 20), ("back", 180)] {
        let [red, green, blue, _] = picture(&scene, view, Style::Shaded)[(x, 180)].0;
        assert!(
            red > 150 && green.max(blue) < red / 4,
            "{view}: {red} {green} {blue}"
        );
    }
}

#[test]
fn a_sketch_is_filled_but_for_its_holes_and_gets_axes() {
    let mut scene = Scene::default();
    scene.add_sketch(
        &Sketch::circle(10.0)
            .difference(&[Sketch::circle(5.0)])
            .unwrap(),
        Color::opaque([0, 0, 255]),
    );
    let image = picture(&scene, "", Style::Shaded);
    assert!(image[(145, 145)][0] < 100 && image[(110, 110)][0] > 220);
    assert!(
        image[(190, 100)][1] < 200,
        "the x axis runs through the middle"
    );
}

#[test]
fn the_sheet_has_dimensions_in_three_of_its_views() {
    let image = draw(
        &scene_of(&[cuboid(DVec3::new(3.0, 2.0, 1.0))]),
        &Options {
            view: Some(View::All),
            ..Options::default()
        },
    );
    let mut has_red = [false; 4];
    for (x, y, _) in image
        .enumerate_pixels()
        .filter(|(_, _, pixel)| pixel[0].saturating_sub(pixel[1]) > 80)
    {
        has_red[(x / 600 + y / 450 * 2) as usize] = true;
    }
    assert_eq!(has_red, [true, false, true, true]);
}

#[test]
fn the_pixels_are_the_same_on_any_number_of_threads() {
    let scene = scene_of(&[sphere(5.0), cuboid(DVec3::splat(6.0))]);
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| picture(&scene, "iso", Style::Shaded))
    };
    assert!(on(1) == on(3));
}

#[test]
fn an_empty_scene_and_bad_options_do_no_harm() {
    assert_eq!(
        picture(&Scene::default(), "all", Style::Shaded).dimensions(),
        (200, 200)
    );
    assert!(
        ["", "up", "1,nan", "1,2,3"]
            .iter()
            .all(|text| text.parse::<View>().is_err())
    );
    assert!(
        ["0x0", "100000x100000", "-5", "12x"]
            .iter()
            .all(|text| text.parse::<Size>().is_err())
    );
}

#[test]
fn dimensions_are_those_of_the_shape_and_not_of_its_facets() {
    let askew = rotation(DVec3::new(1.0, 2.0, 3.0).normalize(), 17.0);
    let ball = scene_of(&[sphere(23.0).moved(&askew)]);
    assert!(
        ball.bounds().size().x < 46.0 - 1e-6,
        "the facets must fall short"
    );
    let oval = Sketch::ellipse(DVec2::new(23.0, 10.0)).transformed(&rotation(DVec3::Z, 17.0));
    let mut drawing = Scene::default();
    drawing.add_sketch(&oval, GREY);
    let (sin, cos) = 17f64.to_radians().sin_cos();
    for (scene, width) in [
        (ball, 46.0),
        (drawing, 2.0 * (23.0 * cos).hypot(10.0 * sin)),
    ] {
        let exact = scene.exact_bounds().size().x;
        assert!((exact - width).abs() < 1e-7, "{exact} is not {width}");
    }
}
