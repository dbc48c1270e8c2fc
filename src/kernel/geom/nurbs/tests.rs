use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use glam::{Vec2Swizzles, dvec2, dvec3};

use super::*;
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::{Projector, Surface};

/// An eighth of the unit sphere, exactly, with a pole at u = 1.
fn octant() -> NurbsSurface {
    let quarter = [dvec2(1.0, 0.0), dvec2(1.0, 1.0), dvec2(0.0, 1.0)];
    let weights = [1.0, FRAC_1_SQRT_2, 1.0];
    let rows = quarter.map(|row| quarter.map(|way| (way.yx() * row.x).extend(row.y)).to_vec());
    let weights = weights.map(|row| weights.map(|weight| row * weight).to_vec());
    NurbsSurface::bspline(&rows, Some(&weights), [2, 2], [None, None]).unwrap()
}

fn places() -> impl Iterator<Item = DVec2> {
    let mut random = fastrand::Rng::with_seed(2);
    (0..200).map(move |_| dvec2(random.f64(), random.f64()))
}

/// A patch that knows only its points.
struct Drawn<F>(F);

impl<F: Fn(f64, f64) -> DVec3 + Send + Sync> Patch for Drawn<F> {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        self.0(u, v)
    }

    fn divisions(&self) -> [usize; 2] {
        [8, 8]
    }
}

#[test]
fn derivatives_agree_with_differences() {
    let surface = octant();
    for uv in places() {
        let exact = surface.derivatives(uv, DVec2::ZERO);
        let near = Drawn(|u, v| surface.point(u, v)).derivatives(uv, DVec2::splat(1e-4));
        for axis in 0..2 {
            assert!(exact.first[axis].distance(near.first[axis]) < 1e-6);
            assert!(exact.second[axis].distance(near.second[axis]) < 1e-5);
        }
        assert!(exact.mixed.distance(near.mixed) < 2e-3);
    }
}

#[test]
fn a_pole_has_a_normal_and_nearest_points() {
    let surface = octant();
    assert!(surface.point_and_normal(1.0, 0.3).1.distance(DVec3::Z) < 1e-7);
    let projector = Projector::bounded(surface);
    for aside in [0.0, 1e-7, 1e-4, 0.01, 0.3] {
        let p = dvec3(0.6 * aside, 0.8 * aside, 1.5);
        let foot = projector.nearest(p);
        assert!(foot.point.distance(p.normalize()) < 1e-6, "{p}: {foot:?}");
        assert!(foot.normal.distance(p.normalize()) < 1e-6, "{p}: {foot:?}");
    }
}

/// The knots of a clamped C2 cubic.
fn knots(breaks: &[f64]) -> Vec<f64> {
    [&[0.0; 3], breaks, &[1.0; 3]].concat()
}

#[test]
fn a_fitted_curve_stays_within_its_tolerance() {
    let spiral = |t: f64| (DVec2::from_angle(3.0 * TAU * t * t) * 9.0).extend(5.0 * t);
    let fitted = CubicControls::fit(spiral, 1, 1e-4);
    let curve = Curve::bspline(&fitted.points, 3, None, Some(&knots(&fitted.breaks))).unwrap();
    assert!(places().all(|at| curve.distance(spiral(at.x)) <= 1e-4));
}

#[test]
fn a_fitted_net_stays_within_its_tolerance() {
    let (major, minor) = (7.0, 2.0);
    let torus = Surface::torus(DVec3::ZERO, DVec3::Z, major, minor);
    let point = |uv: DVec2| {
        let tube = DVec2::from_angle(3.0 * uv.y * uv.y + uv.y) * minor;
        (DVec2::from_angle(4.0 * uv.x) * (major + tube.x)).extend(tube.y)
    };
    let (net, _) = ControlNet::fit(&torus, point, |_| true, 1e-4).unwrap();
    let [us, vs] = net.breaks.each_ref().map(|breaks| knots(breaks));
    let fitted = NurbsSurface::bspline(&net.points, None, [3, 3], [Some(&us), Some(&vs)]).unwrap();
    assert!(places().all(|uv| torus.distance(fitted.at(uv)).abs() <= 1e-4));
    assert!(fitted.at(DVec2::ONE).distance(point(DVec2::ONE)) < 1e-9);
}
