use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use glam::dvec3;

use super::numeric::{chord_distance, steps};
use super::*;

fn flat<const N: usize>(points: [[f64; 2]; N]) -> [DVec3; N] {
    points.map(|[x, y]| dvec3(x, y, 0.0))
}

fn function(f: impl Fn(f64) -> DVec3) -> Result<Curve> {
    Curve::from_function(|t| Ok(f(t)))
}

#[test]
fn splines_have_no_jump_in_curvature() {
    let points = flat([[0.0, 0.0], [3.0, 7.0], [9.0, 1.0], [4.0, -5.0], [1.0, -2.0]]);
    for closed in [false, true] {
        let curve = Curve::spline(&points, closed).unwrap();
        let count = points.len() - usize::from(!closed);
        let bend = |t: f64, h: f64| {
            (curve.point(t + 2.0 * h) - 2.0 * curve.point(t + h) + curve.point(t)) / (h * h)
        };
        for (i, point) in points.iter().enumerate().take(count).skip(1) {
            let t = i as f64 / count as f64;
            assert!(curve.point(t).distance(*point) < 1e-12);
            assert!(bend(t, 1e-5).distance(bend(t, -1e-5)) < 0.2);
        }
        let seam = if closed {
            bend(1.0, -1e-5)
        } else {
            DVec3::ZERO
        };
        assert!(bend(0.0, 1e-5).distance(seam) < 0.2);
    }
}

#[test]
fn nine_weighted_points_make_a_circle() {
    let points = flat([
        [1., 0.],
        [1., 1.],
        [0., 1.],
        [-1., 1.],
        [-1., 0.],
        [-1., -1.],
        [0., -1.],
        [1., -1.],
        [1., 0.],
    ]);
    let weights: Vec<f64> = (0..9)
        .map(|i| if i % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 })
        .collect();
    let knots = [0., 0., 0., 1., 1., 2., 2., 3., 3., 4., 4., 4.];
    let circle = Curve::bspline(&points, 2, Some(&weights), Some(&knots)).unwrap();
    assert_eq!(
        (circle.kind(), circle.spans().len()),
        (CurveKind::Circle, 1)
    );
    assert!((circle.length() - TAU).abs() < 1e-11);
}

#[test]
fn the_middle_weight_decides_the_conic() {
    let points = flat([[0.0, 0.0], [3.0, 5.0], [4.0, 0.0]]);
    for (weight, kind) in [
        (0.6, CurveKind::Ellipse),
        (1.0, CurveKind::Parabola),
        (1.7, CurveKind::Hyperbola),
    ] {
        assert_eq!(
            Curve::bezier(&points, Some(&[1.0, weight, 1.0]))
                .unwrap()
                .kind(),
            kind
        );
    }
    assert_eq!(
        Curve::polyline(&points).unwrap().kind(),
        CurveKind::Freeform
    );
    assert_eq!(
        Curve::spline(&points, false).unwrap().kind(),
        CurveKind::Freeform
    );
}

#[test]
fn a_fitted_function_keeps_its_parameter_and_length() {
    let coil = |t: f64| dvec3(5.0 * (40.0 * t).cos(), 5.0 * (40.0 * t).sin(), 30.0 * t);
    let curve = function(coil).unwrap();
    assert!(
        steps(997)
            .iter()
            .all(|&t| curve.point(t).distance(coil(t)) < 1e-9)
    );
    assert!((curve.length() - 200f64.hypot(30.0)).abs() < 1e-9);
    assert_eq!(curve.spans().len(), 1);
}

#[test]
fn a_function_may_have_a_corner_but_no_jump() {
    let corners = function(|t| dvec3(t, (t - 0.3).abs(), 0.0))
        .unwrap()
        .corners();
    assert_eq!(corners.len(), 3);
    assert!(corners[1].distance(dvec3(0.3, 0.0, 0.0)) < 1e-6);
    assert!(
        function(|t| dvec3(t, (t + 0.3).floor(), 0.0))
            .unwrap_err()
            .message
            .contains("jumps")
    );
}

#[test]
fn chords_stay_within_the_tolerance() {
    let wave = function(|t| dvec3(60.0 * t, (50.0 * t).sin() * 4.0 * t, 0.0)).unwrap();
    for curve in [wave, Curve::helix(8.0, 3.0, 2.3)] {
        let points = curve.flatten(0.01);
        for t in steps(1500) {
            let gaps = points
                .windows(2)
                .map(|pair| chord_distance(curve.point(t), pair[0], pair[1]));
            assert!(gaps.fold(f64::INFINITY, f64::min) <= 0.01);
        }
    }
}

#[test]
fn no_point_of_a_long_spline_is_nearer_than_the_nearest() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut point = || dvec3(random.f64(), random.f64(), random.f64());
    let coil = |t: f64| dvec3((40.0 * t).cos() * t, (40.0 * t).sin() * t, t);
    let whole = function(coil).unwrap().spans()[0].clone();
    for span in [whole.part(0.9, 0.23), whole.part(0.0, 1.01), whole] {
        let points: Vec<_> = steps(2000).iter().map(|&t| span.point(t)).collect();
        for _ in 0..50 {
            let target = 2.0 * point() - 0.7;
            let gap = span.point(span.nearest(target)).distance(target);
            assert!(points.iter().all(|p| p.distance(target) >= gap - 1e-12));
        }
    }
}
