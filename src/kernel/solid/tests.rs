//! Seeded properties of set operations, motions and measures on random shapes.

use std::f64::consts::PI;
use std::sync::Arc;

use fastrand::Rng;
use glam::{DAffine3, DVec3};

use super::Solid;
use super::primitives::{cone, cuboid, pyramid, sphere, torus, wedge};
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Brep, Side};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Fingerprint, rotation};

const TOLERANCE: f64 = 0.02;

fn vector(random: &mut Rng, reach: f64) -> DVec3 {
    DVec3::from_array([(); 3].map(|()| reach * (2.0 * random.f64() - 1.0)))
}

fn motion(random: &mut Rng) -> DAffine3 {
    DAffine3::from_translation(vector(random, 3.0))
        * rotation(vector(random, 1.0), 360.0 * random.f64())
}

pub fn shape(random: &mut Rng) -> Solid {
    let size = vector(random, 2.0) + 6.0;
    let primitive = match random.u8(..7) {
        0 => cuboid(size),
        1 => wedge(size),
        2 => cone(size.x / 2.0, size.x / 2.0, size.z),
        3 => cone(size.x / 2.0, size.y / 4.0, size.z),
        4 => pyramid(5, size.x, 0.0, size.z),
        5 => sphere(size.x / 2.0),
        _ => torus(size.x / 2.0, size.y / 5.0),
    };
    primitive.moved(&motion(random))
}

/// Whole sizes and quarter turns, so that points, edges and faces of two of them coincide.
pub fn grid_shape(random: &mut Rng) -> Solid {
    let primitive = match random.u8(..4) {
        0 => cuboid((vector(random, 1.5) + 3.0).round()),
        1 => sphere(2.0),
        _ => cone(2.0, 2.0, 6.0).moved(&DAffine3::from_translation(DVec3::Z * -3.0)),
    };
    let turn = rotation(DVec3::AXES[random.usize(..3)], 90.0);
    primitive.moved(&(DAffine3::from_translation(vector(random, 1.0).round()) * turn))
}

fn brep(solid: &Solid) -> Arc<Brep> {
    solid.evaluate(&BuildContext::new(TOLERANCE)).unwrap()
}

fn both(op: SetOp, a: &Solid, b: &Solid) -> Solid {
    Solid::combined(op, vec![a.clone(), b.clone()])
}

#[test]
fn volumes_of_union_intersection_and_difference_add_up() {
    let mut random = Rng::with_seed(1);
    for round in 0..40 {
        let (a, b) = (shape(&mut random), shape(&mut random));
        let volume = |solid: &Solid| brep(solid).measures().volume;
        let [union, common, rest] = [SetOp::Union, SetOp::Intersection, SetOp::Difference]
            .map(|op| volume(&both(op, &a, &b)));
        let within = 2e-4 * union;
        assert!(
            (union + common - volume(&a) - volume(&b)).abs() < within,
            "round {round}"
        );
        assert!((rest + common - volume(&a)).abs() < within, "round {round}");
    }
}

#[test]
fn a_motion_changes_neither_volume_nor_face_count() {
    let mut random = Rng::with_seed(2);
    for round in 0..30 {
        let (a, b, motion) = (shape(&mut random), shape(&mut random), motion(&mut random));
        let motion = if round % 2 == 0 {
            motion
        } else {
            motion * DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0))
        };
        let still = brep(&both(SetOp::Union, &a, &b));
        for moved in [
            both(SetOp::Union, &a, &b).moved(&motion),
            both(SetOp::Union, &a.moved(&motion), &b.moved(&motion)),
        ] {
            assert!(
                (brep(&moved).measures().volume / still.measures().volume - 1.0).abs() < 2e-5,
                "round {round}"
            );
            assert_eq!(
                brep(&moved).faces().len(),
                still.faces().len(),
                "round {round}"
            );
        }
    }
}

#[test]
fn flush_faces_merge_at_any_angle() {
    let mut random = Rng::with_seed(3);
    for round in 0..30 {
        let motion = motion(&mut random);
        let placed =
            |solid: Solid, at: DVec3| solid.moved(&DAffine3::from_translation(at)).moved(&motion);
        let bar = both(
            SetOp::Union,
            &placed(cuboid(DVec3::splat(6.0)), DVec3::ZERO),
            &placed(cuboid(DVec3::splat(6.0)), DVec3::X * 6.0),
        );
        let stepped = both(
            SetOp::Difference,
            &bar,
            &placed(
                cuboid(DVec3::new(2.0, 6.0, 2.0)),
                DVec3::new(10.0, 0.0, 4.0),
            ),
        );
        let drilled = brep(&both(
            SetOp::Difference,
            &stepped,
            &placed(cone(1.0, 1.0, 6.0), DVec3::new(6.0, 3.0, 0.0)),
        ));
        assert!(
            (drilled.measures().volume - (408.0 - 6.0 * PI)).abs() < 1e-2,
            "round {round}"
        );
        assert_eq!(
            (
                drilled.counts().faces,
                drilled.counts().genus,
                drilled.counts().shells
            ),
            (9, 1, 1),
            "round {round}"
        );
    }
}

#[test]
fn meshes_stay_within_the_tolerance() {
    let mut random = Rng::with_seed(4);
    for round in 0..20 {
        let brep = brep(&both(
            SetOp::Difference,
            &shape(&mut random),
            &shape(&mut random),
        ));
        for (triangle, &face) in brep.mesh().face_of.iter().enumerate() {
            let [a, b, c] = brep.mesh().corners(triangle);
            let stray = [
                (a + b + c) / 3.0,
                a.midpoint(b),
                b.midpoint(c),
                c.midpoint(a),
            ]
            .map(|p| brep.surface(face.into()).distance(p).abs());
            assert!(
                stray.iter().all(|&stray| stray <= 1.001 * TOLERANCE),
                "round {round}: {stray:?}"
            );
        }
    }
}

#[test]
fn measures_and_membership_follow_the_exact_surface() {
    let ring = brep(&torus(5.0, 2.0));
    assert!((ring.measures().volume / (40.0 * PI * PI) - 1.0).abs() < 1e-4);
    assert!((ring.measures().area / (40.0 * PI * PI) - 1.0).abs() < 1e-4);
    let tip = brep(&cone(3.0, 0.0, 4.0));
    assert!((tip.measures().volume / (12.0 * PI) - 1.0).abs() < 1e-4);
    assert!(tip.measures().centroid.abs_diff_eq(DVec3::Z, 1e-4));
    let (ball, way) = (brep(&sphere(5.0)), DVec3::new(1.0, 2.0, 3.0).normalize());
    assert_eq!(
        [4.999, 5.0, 5.001].map(|radius| ball.classify(way * radius)),
        [Side::Inside, Side::On, Side::Outside]
    );
}

#[test]
fn a_mesh_that_is_open_or_passes_through_itself_is_found_out() {
    let cube = brep(&cuboid(DVec3::ONE));
    let mut open = cube.mesh().clone();
    open.retain_triangles(|triangle| triangle != 0);
    assert!(
        Brep::new(open, TOLERANCE)
            .unwrap_err()
            .message
            .contains("not closed")
    );
    let with_copy = |motion: DAffine3| {
        let mut mesh = cube.mesh().clone();
        mesh.append(brep(&cuboid(DVec3::ONE).moved(&motion)).mesh());
        Brep::new(mesh, TOLERANCE).unwrap()
    };
    assert!(
        with_copy(DAffine3::from_translation(DVec3::new(0.3, 0.4, 0.55)))
            .self_crossing(|_| true)
            .is_some()
    );
    assert!(
        with_copy(DAffine3::from_translation(DVec3::splat(2.0)))
            .self_crossing(|_| true)
            .is_none()
    );
    assert!(
        !with_copy(
            DAffine3::from_translation(DVec3::splat(0.2)) * DAffine3::from_scale(DVec3::splat(0.5))
        )
        .cavities_are_enclosed()
    );
}

#[test]
fn a_watched_build_tells_which_step_it_is_at() {
    let base = Solid::combined(SetOp::Union, vec![sphere(2.0), cuboid(DVec3::splat(3.0))]);
    let polished = Solid::derived(
        "polish",
        Fingerprint::new("polish"),
        vec![base],
        |inputs, context| {
            context.tell("halfway");
            let shown = context.progress().unwrap().to_string();
            assert_eq!(shown, "step 4 of 4, polish, halfway");
            Brep::new(inputs[0].mesh().clone(), context.tolerance())
        },
    );
    let context = BuildContext::new(TOLERANCE);
    context.watched(|| polished.evaluate(&context)).unwrap();
    assert!(context.progress().is_none());
}

#[test]
fn a_union_keeps_the_bodies_that_touch_nothing() {
    let cube_at = |x: f64| cuboid(DVec3::ONE).moved(&DAffine3::from_translation(DVec3::X * x));
    let cubes = [9.0, 0.0, 4.0, 0.5, 1.5].map(cube_at);
    let union = Solid::combined(SetOp::Union, cubes.into());
    let brep = union.evaluate(&BuildContext::new(TOLERANCE)).unwrap();
    assert_eq!((brep.bodies(), brep.faces().len()), (3, 18));
    assert!((brep.measures().volume - 4.5).abs() < 1e-9);
}
