use std::sync::Arc;

use glam::{DVec2, DVec3, UVec2};
use image::{Rgba, RgbaImage};

use super::palette::Palette;
use super::pattern::{Pattern, Placement, RunOn, emboss, paint};
use super::trace::trace;
use super::{Ink, escape, wobble};
use crate::kernel::brep::Color;
use crate::kernel::context::BuildContext;
use crate::kernel::select::{Criteria, Selector};
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::{Solid, primitives};

const RED: Color = [255, 0, 0, 255];
const BLUE: Color = [0, 0, 255, 255];

fn ink(width: u32, height: u32, color: impl Fn(u32, u32) -> Color) -> Ink {
    Ink {
        image: Arc::new(RgbaImage::from_fn(width, height, |x, y| Rgba(color(x, y)))),
        inverted: false,
    }
}

fn rectangle(lo: [f64; 2], hi: [f64; 2]) -> Pattern {
    Pattern {
        region: Sketch::rectangle(lo.into(), hi.into(), 0.0).unwrap(),
        image: None,
    }
}

fn on_every_face() -> Placement {
    Placement {
        run_on: RunOn::AmongPicked,
        faces: Selector::faces(Criteria::default()),
        at: None,
        as_band: false,
    }
}

fn color_at(solid: &Solid, p: [f64; 3]) -> Option<Color> {
    let brep = solid.evaluate(&BuildContext::new(0.01)).unwrap();
    let (triangle, _) = brep.nearest_triangle(p.into()).unwrap();
    brep.face(brep.mesh().face_at(triangle)).color_at(p.into())
}

#[test]
fn spotting_cycles_changes_no_escape_time() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let c = DVec2::new(wobble(&mut random) - 0.6, wobble(&mut random));
        let mut z = DVec2::ZERO;
        let plain = (1..=400).find(|_| {
            z = z.rotate(z) + c;
            z.length_squared() > 100.0
        });
        assert_eq!(
            escape::escape(DVec2::ZERO, c, 400, 100.0).map(|(step, _)| step),
            plain,
            "{c}"
        );
    }
}

#[test]
fn points_far_from_the_set_have_the_first_color() {
    let (region, palette) = (
        [DVec2::splat(200.0), DVec2::splat(300.0)],
        Palette(vec![RED, BLUE]),
    );
    let view = escape::View {
        pixels: UVec2::splat(2),
        region,
        steps: 100,
        palette,
    };
    for set in [escape::Set::Julia(DVec2::NEG_X), escape::Set::Mandelbrot] {
        assert!(
            set.picture(&view, &BuildContext::default())
                .unwrap()
                .pixels()
                .all(|pixel| pixel.0 == RED),
            "{set:?}"
        );
    }
}

#[test]
fn every_three_by_three_image_traces_to_its_dark_pixels() {
    for bits in 0..512u32 {
        let is_dark = |x: u32, y: u32| bits >> (3 * y + x) & 1 == 1;
        let image = ink(3, 3, |x, y| {
            if is_dark(x, y) {
                [0, 0, 0, 255]
            } else {
                [255; 4]
            }
        });
        let sketch = trace(
            &image,
            DVec2::splat(3.0),
            0.5,
            0.0,
            &BuildContext::default(),
        )
        .unwrap();
        for (x, y) in (0..9).map(|at| (at % 3, at / 3)) {
            let middle = DVec2::new(f64::from(x) + 0.5, 2.5 - f64::from(y));
            assert_eq!(
                sketch.contains(middle),
                is_dark(x, y),
                "image {bits:09b} at {middle}"
            );
        }
    }
}

#[test]
fn clear_pixels_are_no_ink_and_gray_is_cut_between_pixels() {
    let half_clear = ink(4, 4, |x, _| [0, 0, 0, if x < 2 { 255 } else { 0 }]);
    assert!(
        (trace(
            &half_clear,
            DVec2::splat(4.0),
            0.5,
            0.0,
            &BuildContext::default()
        )
        .unwrap()
        .area()
            - 8.0)
            .abs()
            < 1e-9
    );
    let ramp = ink(2, 4, |x, _| if x == 0 { [0, 0, 0, 255] } else { [255; 4] });
    assert!(
        (trace(
            &ramp,
            DVec2::new(2.0, 4.0),
            0.25,
            0.0,
            &BuildContext::default()
        )
        .unwrap()
        .area()
            - 5.0)
            .abs()
            < 1e-9
    );
}

#[test]
fn paint_wraps_round_lies_in_layers_and_moves_with_its_face() {
    let rod = primitives::cone(10.0, 10.0, 20.0);
    let once = paint(
        &rod,
        rectangle([0.0, 0.0], [50.0, 4.0]),
        RED,
        on_every_face(),
    );
    let twice = paint(
        &once,
        rectangle([10.0, 0.0], [20.0, 2.0]),
        BLUE,
        on_every_face(),
    );
    assert_eq!(color_at(&twice, [10.0, 0.0, 11.0]), Some(BLUE));
    assert_eq!(color_at(&twice, [10.0, 0.0, 13.0]), Some(RED));
    assert_eq!(color_at(&twice, [-10.0, 0.0, 13.0]), Some(RED));
    assert_eq!(color_at(&twice, [-6.0, -8.0, 13.0]), None);
    let moved = twice.moved(&glam::DAffine3::from_translation(DVec3::Z * 100.0));
    assert_eq!(color_at(&moved, [10.0, 0.0, 111.0]), Some(BLUE));
}

#[test]
fn a_painted_image_is_upright() {
    let image = Some(ink(2, 2, |x, y| if (x, y) == (0, 0) { RED } else { BLUE }));
    let ball = paint(
        &primitives::sphere(5.0),
        Pattern {
            image,
            ..rectangle([-4.0; 2], [4.0; 2])
        },
        RED,
        on_every_face(),
    );
    assert_eq!(color_at(&ball, [-1.0, -4.8, 1.0]), Some(RED));
    assert_eq!(color_at(&ball, [1.0, -4.8, 1.0]), Some(BLUE));
    assert_eq!(color_at(&ball, [-1.0, -4.8, -1.0]), Some(BLUE));
}

#[test]
fn embossed_facets_stay_within_the_tolerance() {
    for solid in [
        primitives::cone(6.0, 6.0, 20.0),
        primitives::cone(12.0, 5.0, 20.0),
        primitives::sphere(7.0),
    ] {
        let pattern = Pattern {
            region: Sketch::regular_polygon(5, 4.5),
            image: None,
        };
        let brep = emboss(&solid, pattern, 2.0, on_every_face(), None)
            .evaluate(&BuildContext::new(0.01))
            .unwrap();
        for (triangle, &face) in brep.mesh().face_of.iter().enumerate() {
            let [a, b, c] = brep.mesh().corners(triangle);
            for p in [
                a.midpoint(b),
                b.midpoint(c),
                c.midpoint(a),
                (a + b + c) / 3.0,
            ] {
                assert!(
                    brep.surface(face.into()).distance(p).abs() <= 0.0101,
                    "{p} on {:?}",
                    brep.surface(face.into())
                );
            }
        }
    }
}
