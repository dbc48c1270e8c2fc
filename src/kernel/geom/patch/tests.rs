//! Nearest points are held to closed forms, above all at poles.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, dvec2, dvec3};

use super::Patch;
use crate::kernel::geom::{Form, Surface};

/// An outline of radius and height, turned about Z by `angle`; with u and v swapped if
/// `is_swapped`.
struct Turned {
    outline: fn(f64) -> DVec2,
    angle: f64,
    is_swapped: bool,
}

impl Patch for Turned {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        let (u, v) = if self.is_swapped {
            (1.0 - v, u)
        } else {
            (u, v)
        };
        let at = (self.outline)(v);
        (DVec2::from_angle(self.angle * u) * at.x).extend(at.y)
    }

    fn closed(&self) -> [bool; 2] {
        [!self.is_swapped, self.is_swapped].map(|goes_round| goes_round && self.angle == TAU)
    }

    fn divisions(&self) -> [usize; 2] {
        if self.is_swapped { [9, 18] } else { [18, 9] }
    }
}

/// Probes all round a pole, from very near to far, agree with those of the exact surface.
fn assert_sound_at(pole: DVec3, outline: fn(f64) -> DVec2, exact: &Surface) {
    let mut random = fastrand::Rng::with_seed(1);
    for (angle, is_swapped) in [(TAU, false), (TAU, true), (2.0, false), (2.0, true)] {
        let surface = Surface::patch(Turned {
            outline,
            angle,
            is_swapped,
        });
        assert!(
            surface
                .poles()
                .iter()
                .any(|found| found.distance(pole) < 1e-9)
        );
        for _ in 0..400 {
            let aside = DVec2::from_angle(angle * random.f64()) * 10f64.powf(-5.0 * random.f64());
            let height = (random.f64() - 0.5) * 10f64.powf(0.5 - 4.0 * random.f64());
            let p = pole + aside.extend(height);
            let (found, wanted) = (surface.probe(p), exact.probe(p));
            assert!(
                (found.distance - wanted.distance).abs() < 1e-7,
                "{p}: {found:?} {wanted:?}"
            );
            assert!(
                found.normal.distance(wanted.normal) < 1e-3,
                "{p}: {found:?} {wanted:?}"
            );
        }
        assert!(surface.distance(pole).abs() < 1e-9);
        assert!(surface.normal(pole).is_normalized());
    }
}

fn ball(v: f64) -> DVec2 {
    dvec2((PI * v).sin(), -(PI * v).cos()) * 5.0
}

fn cone(v: f64) -> DVec2 {
    dvec2(6.0, 8.0) * v
}

fn exact_cone() -> Surface {
    Surface::from(Form::Cone {
        apex: DVec3::ZERO,
        axis: DVec3::Z,
        angle: 0.75f64.atan(),
    })
}

#[test]
fn a_smooth_pole_has_the_nearest_points_of_a_sphere() {
    for z in [-5.0, 5.0] {
        assert_sound_at(dvec3(0.0, 0.0, z), ball, &Surface::sphere(DVec3::ZERO, 5.0));
    }
}

#[test]
fn a_pointed_pole_has_the_nearest_points_of_a_cone() {
    assert_sound_at(DVec3::ZERO, cone, &exact_cone());
}

#[test]
fn the_tip_of_an_offset_is_that_of_the_offset_cone() {
    let surface = Surface::patch(Turned {
        outline: cone,
        angle: TAU,
        is_swapped: false,
    });
    for offset in [-1.2, 0.6] {
        let tips = surface.offset(offset).unwrap().poles();
        assert_eq!(tips.len(), 1);
        assert!(
            tips[0].distance(DVec3::Z * -offset / 0.6) < 1e-6,
            "{tips:?}"
        );
    }
}
