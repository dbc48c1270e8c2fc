//! Each solid is held to the promises of a mesh, and its volume to a closed form.

use std::f64::consts::PI;

use glam::{dvec2, dvec3};

use super::*;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::SurfaceKind::{self, *};
use crate::kernel::geom::triangle::doubled_area;

const TOLERANCE: f64 = 0.01;

fn moved(sketch: &Sketch, x: f64, y: f64, z: f64) -> Sketch {
    sketch.transformed(&DAffine3::from_translation(dvec3(x, y, z)))
}

fn rect(x: f64, y: f64, radius: f64) -> Sketch {
    Sketch::rectangle(dvec2(x, y) / -2.0, dvec2(x, y) / 2.0, radius).unwrap()
}

fn change(twist: f64, x: f64, y: f64) -> Change {
    Change {
        twist,
        scale: Scale::Reaching(dvec2(x, y)),
    }
}

/// `faces` lists every kind of face that the solid should have, with its count.
#[track_caller]
fn check(solid: Result<Solid>, volume: f64, faces: &[(SurfaceKind, usize)]) {
    let brep = solid
        .unwrap()
        .evaluate(&BuildContext::new(TOLERANCE))
        .unwrap();
    let (mesh, mut curved_area) = (brep.mesh(), 0.0);
    for (triangle, &face) in mesh.face_of.iter().enumerate() {
        let (surface, corners @ [a, b, c]) = (brep.surface(face.into()), mesh.corners(triangle));
        let (middle, normal) = ((a + b + c) / 3.0, doubled_area(corners));
        curved_area += if surface.is_plane() {
            0.0
        } else {
            normal.length() / 2.0
        };
        if triangle % 7 == 0 {
            assert!(surface.distance(a).abs() < 1e-6, "{a} is off its surface");
            for point in [middle, a.midpoint(b), b.midpoint(c), c.midpoint(a)] {
                assert!(
                    surface.distance(point).abs() <= 1.03 * TOLERANCE,
                    "{point} is {} off",
                    surface.distance(point)
                );
            }
            assert!(
                surface.normal(middle).dot(normal.normalize()) > -0.1,
                "the surface looks inward at {middle}"
            );
        }
    }
    let found = mesh.signed_volume();
    assert!(
        (found - volume).abs() <= 0.7 * TOLERANCE * curved_area + 1e-9 * volume,
        "volume {found}, not {volume}"
    );
    let count = |kind: SurfaceKind| {
        (
            kind,
            brep.faces()
                .iter()
                .filter(|face| face.surface.kind() == kind)
                .count(),
        )
    };
    assert_eq!(
        SurfaceKind::ALL
            .map(count)
            .into_iter()
            .filter(|found| found.1 > 0)
            .collect::<Vec<_>>(),
        faces
    );
}

#[test]
fn extrusions_keep_planes_cylinders_and_cones() {
    check(
        extrude(&rect(10.0, 4.0, 2.0), [0.0, -3.0], Change::NONE),
        3.0 * (24.0 + 4.0 * PI),
        &[(Plane, 4), (Cylinder, 2)],
    );
    check(
        extrude(&Sketch::circle(5.0), [0.0, 9.0], change(0.0, 0.0, 0.0)),
        75.0 * PI,
        &[(Plane, 1), (Cone, 1)],
    );
    check(
        extrude(&Sketch::ellipse(dvec2(6.0, 2.0)), [0.0, 2.0], Change::NONE),
        24.0 * PI,
        &[(Plane, 2), (Freeform, 1)],
    );
}

#[test]
fn a_section_may_twist_or_shrink_to_a_ridge() {
    check(
        extrude(&rect(10.0, 6.0, 0.0), [0.0, 20.0], change(135.0, 1.0, 1.0)),
        1200.0,
        &[(Plane, 2), (Freeform, 4)],
    );
    check(
        extrude(&rect(10.0, 6.0, 0.0), [0.0, 4.0], change(0.0, 1.0, 0.0)),
        120.0,
        &[(Plane, 5)],
    );
    check(
        extrude(&Sketch::circle(5.0), [0.0, 4.0], change(0.0, 0.0, 1.0)),
        50.0 * PI,
        &[(Plane, 1), (Freeform, 1)],
    );
}

#[test]
fn a_twist_that_needs_too_many_triangles_is_refused() {
    let ring = moved(&Sketch::circle(3.0), 10.0, 0.0, 0.0);
    let coil = extrude(&ring, [0.0, 30.0], change(1e6, 1.0, 1.0)).unwrap();
    let refusal = coil.evaluate(&BuildContext::new(0.01)).err().unwrap();
    assert!(refusal.message.contains("triangles"), "{refusal:?}");
}

#[test]
fn drafted_rounds_shrink_away() {
    // At 45 degrees the rounds are gone at a height of 2; each is a quarter cone in place of a
    // pyramid.
    let frustum = 4.0 / 3.0 * (400.0 + 240.0 + 144.0);
    let volume = frustum - (4.0 - PI) * 8.0 / 3.0;
    check(
        extrude_drafted(&rect(20.0, 20.0, 2.0), [0.0, 4.0], 45.0),
        volume,
        &[(Plane, 6), (Cone, 4)],
    );
    check(
        extrude_drafted(&rect(20.0, 8.0, 0.0), [0.0, 4.0], 45.0),
        12.0 * 16.0 + 256.0 / 3.0,
        &[(Plane, 5)],
    );
    // Higher up there is only the same ridge.
    check(
        extrude_drafted(&rect(20.0, 8.0, 0.0), [0.0, 5.0], 45.0),
        12.0 * 16.0 + 256.0 / 3.0,
        &[(Plane, 5)],
    );
}

#[test]
fn revolutions_may_touch_the_axis() {
    check(
        revolve(&moved(&Sketch::circle(3.0), 3.0, 0.0, 0.0), 360.0, 0.0),
        54.0 * PI * PI,
        &[(Torus, 1)],
    );
    let half_disc = Sketch::circle(4.0)
        .intersection(&[moved(&rect(9.0, 9.0, 0.0), 4.5, 0.0, 0.0)])
        .unwrap();
    check(
        revolve(&half_disc, -90.0, 0.0),
        64.0 / 3.0 * PI,
        &[(Plane, 2), (Sphere, 1)],
    );
    let bar = moved(&rect(3.0, 3.0, 0.0), 1.5, 0.0, 0.0);
    check(
        revolve(&bar, 500.0, 4.0),
        27.0 * PI * 500.0 / 360.0,
        &[(Plane, 2), (Cylinder, 1), (Freeform, 2)],
    );
}

#[test]
fn turns_that_touch_or_overlap_become_one() {
    let bar = moved(&rect(2.0, 3.0, 0.0), 5.0, 0.0, 0.0);
    let faces = [(Plane, 2), (Cylinder, 2), (Freeform, 2)];
    check(
        revolve(&bar, 1000.0, 3.0),
        20.0 * PI * 3.0 * 1000.0 / 360.0,
        &faces,
    );
    check(
        revolve(&bar, 1080.0, 2.0),
        20.0 * PI * (3.0 + 2.0 * 2.0),
        &faces,
    );
    check(
        revolve(&bar, -990.0, 0.7),
        20.0 * PI * (3.0 + 0.7 * 1.75),
        &faces,
    );
}

#[test]
fn a_pipe_has_cylinders_and_tori() {
    let corners = [
        DVec3::ZERO,
        dvec3(20.0, 0.0, 0.0),
        dvec3(20.0, 20.0, 0.0),
        dvec3(20.0, 20.0, 20.0),
    ];
    let route = Curve::rounded_polyline(&corners, &[0.0, 5.0, 0.0, 0.0]).unwrap();
    let volume = 4.0 * PI * (50.0 + 2.5 * PI);
    check(
        sweep(&Sketch::circle(2.0), &route, Change::NONE),
        volume,
        &[(Plane, 2), (Cylinder, 3), (Torus, 1)],
    );
}

#[test]
fn a_pipe_follows_any_smooth_curve() {
    let points = [
        DVec3::ZERO,
        dvec3(10.0, 8.0, 0.0),
        dvec3(20.0, 0.0, 9.0),
        dvec3(12.0, -12.0, 2.0),
    ];
    let (coil, ring) = (
        Curve::helix(6.0, 4.0, 1.5),
        Curve::spline(&points, true).unwrap(),
    );
    check(
        sweep(&Sketch::circle(1.0), &coil, Change::NONE),
        PI * coil.length(),
        &[(Plane, 2), (Freeform, 1)],
    );
    check(
        sweep(&Sketch::circle(1.0), &ring, Change::NONE),
        PI * ring.length(),
        &[(Freeform, 1)],
    );
}

#[test]
fn a_mitre_between_a_line_and_an_arc_is_exact() {
    let arc = Curve::arc(
        dvec3(10.0, 0.0, 0.0),
        dvec3(0.0, 10.0, 0.0),
        dvec3(-10.0, 0.0, 0.0),
    )
    .unwrap();
    let route = arc.then(&Curve::polyline(&[arc.end(), arc.start()]).unwrap());
    let cut_disc = |r: f64, at: f64| r * r * (at / r).acos() - at * (r * r - at * at).sqrt();
    let volume = 3.0 * (cut_disc(11.0, -1.0) - cut_disc(9.0, 1.0));
    check(
        sweep(&rect(2.0, 3.0, 0.0), &route, Change::NONE),
        volume,
        &[(Plane, 4), (Cylinder, 2)],
    );
}

#[test]
fn a_route_that_crosses_itself_gives_the_union() {
    let corners = [
        (-10.0, 0.0),
        (10.0, 0.0),
        (10.0, 10.0),
        (0.0, 10.0),
        (0.0, -10.0),
    ]
    .map(|(x, y)| dvec3(x, y, 0.0));
    let route = Curve::polyline(&corners).unwrap();
    check(
        sweep(&rect(2.0, 2.0, 0.0), &route, Change::NONE),
        4.0 * 60.0 - 8.0,
        &[(Plane, 16)],
    );
    let error = sweep(&rect(12.0, 2.0, 0.0), &route, Change::NONE)
        .unwrap()
        .evaluate(&BuildContext::new(TOLERANCE))
        .unwrap_err();
    assert!(error.message.contains("folds over itself near"));
}

#[test]
fn lofts_pair_their_outlines_without_twist() {
    let sections = |sketches: &[Sketch]| -> Vec<Section> {
        sketches
            .iter()
            .zip(0..)
            .map(|(sketch, i)| Section::Sketch(moved(sketch, 0.0, 0.0, 6.0 * f64::from(i))))
            .collect()
    };
    let turned = rect(4.0, 4.0, 0.0).transformed(&crate::kernel::geom::rotation(DVec3::Z, 90.0));
    check(
        loft(&sections(&[rect(8.0, 8.0, 0.0), turned]), false),
        2.0 * (64.0 + 32.0 + 16.0),
        &[(Plane, 6)],
    );
    let mut spire = sections(&[Sketch::circle(4.0), Sketch::circle(2.0)]);
    spire.push(Section::Point(dvec3(0.0, 0.0, 9.0)));
    check(loft(&spire, false), 60.0 * PI, &[(Plane, 1), (Cone, 2)]);
    // The mixed area of a side and its quarter circle is 16 sqrt(2) / pi times the radius times
    // half the side, in all.
    let mixed = 16.0 * 2f64.sqrt() / PI * 3.0 * 4.0 / 2.0;
    let volume = 2.0 * (64.0 + 9.0 * PI + mixed);
    check(
        loft(
            &sections(&[rect(8.0, 8.0, 0.0), Sketch::circle(3.0)]),
            false,
        ),
        volume,
        &[(Plane, 2), (Freeform, 4)],
    );
}

#[test]
fn a_thickened_surface_closes_at_its_seams_and_poles() {
    let ball = |u: f64, v: f64| {
        Ok((DVec2::from_angle(2.0 * PI * u) * (PI * v).sin()).extend((PI * v).cos()) * 3.0)
    };
    let shell = thicken(&NurbsSurface::from_function::<Error>(ball).unwrap(), 1.0);
    check(
        Ok(shell),
        4.0 / 3.0 * PI * (3.5f64.powi(3) - 2.5f64.powi(3)),
        &[(Sphere, 2)],
    );
    let gutter = |u: f64, v: f64| Ok((DVec2::from_angle(2.0 * u) * 5.0).extend(8.0 * v));
    check(
        Ok(thicken(
            &NurbsSurface::from_function::<Error>(gutter).unwrap(),
            1.0,
        )),
        80.0,
        &[(Plane, 4), (Cylinder, 2)],
    );
}
