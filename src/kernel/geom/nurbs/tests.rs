use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use glam::{Vec2Swizzles, dvec2, dvec3};

use super::*;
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

#[test]
fn a_fit_stays_within_its_tolerance_and_reads_back_from_its_knots() {
    let horn = Drawn(|u: f64, v: f64| {
        (DVec2::from_angle(TAU * u) * 9.0 * v).extend(5.0 * (3.0 * v).sin())
    });
    let fitted = NurbsSurface::fit(&horn, 1e-3).unwrap();
    assert!(places().all(|uv| fitted.at(uv).distance(horn.at(uv)) <= 1e-3));

    let net = octant().control_net();
    assert_eq!(net.knots[0], [0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    assert_eq!(net.weights[0], [1.0, FRAC_1_SQRT_2, 1.0]);
    let net = fitted.control_net();
    let knots = net.knots.each_ref().map(|knots| Some(&knots[..]));
    let again = NurbsSurface::bspline(&net.points, Some(&net.weights), net.degrees, knots).unwrap();
    // The strips of `again` have equal shares of its parameters.
    let evened = |axis: usize, t: f64| {
        let (strip, into) = locate(&fitted.breaks[axis], t);
        (strip as f64 + into) / (fitted.breaks[axis].len() - 1) as f64
    };
    for uv in places() {
        assert!(
            again
                .point(evened(0, uv.x), evened(1, uv.y))
                .distance(fitted.at(uv))
                < 1e-10
        );
    }
}

#[test]
fn a_face_gets_a_spline_that_covers_it_and_looks_the_same_way() {
    // A face on the unit sphere, thickened by 1, and one on a hole that straddles the chart's cut.
    let ball = Surface::patch(octant()).offset(1.0).unwrap();
    let hole = Surface::cylinder(DVec3::ZERO, DVec3::Z, 2.0).reversed();
    let on_ball: Vec<DVec3> = places().map(|uv| octant().at(uv) * 2.0).collect();
    let on_hole = places().map(|uv| (DVec2::from_angle(2.0 + 3.0 * uv.x) * 2.0).extend(uv.y));
    for (surface, points) in [(ball, on_ball), (hole, on_hole.collect())] {
        let fitted = NurbsSurface::fit_face(&surface, &[], &points, 1e-4).unwrap();
        let projector = Projector::bounded(fitted);
        for p in points {
            let foot = projector.nearest(p);
            assert!(foot.point.distance(p) <= 1e-4, "{p}: {foot:?}");
            assert!(foot.normal.dot(surface.normal(p)) > 0.999, "{p}: {foot:?}");
        }
    }
}
