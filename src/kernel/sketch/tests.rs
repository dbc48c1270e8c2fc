use std::f64::consts::PI;

use fastrand::Rng;
use glam::dvec2;

use super::*;

fn moved(sketch: &Sketch, x: f64, y: f64) -> Sketch {
    sketch.transformed(&DAffine3::from_translation(DVec3::new(x, y, 0.0)))
}

fn rectangle(x: f64, y: f64, radius: f64) -> Sketch {
    Sketch::rectangle(DVec2::ZERO, dvec2(x, y), radius).unwrap()
}

/// A shape on a coarse grid, so that two of them are often flush, tangent or the same.
fn awkward_shape(random: &mut Rng, turn: f64) -> Sketch {
    let mut size = || f64::from(random.u8(1..=3));
    let (a, b, x, y) = (size(), size(), size(), size());
    let shape = match random.u8(0..7) {
        0 | 1 => Sketch::circle(a),
        2 => rectangle(a, b, 0.0),
        3 => rectangle(2.0 * a, 2.0 * b, 1.0),
        4 => Sketch::ellipse(dvec2(a, b)),
        5 => Sketch::regular_polygon(4, a),
        _ => {
            let hump =
                Segment::bezier(&[dvec2(a, 0.0), dvec2(a, 4.0), dvec2(-b, 4.0), dvec2(-b, 0.0)]);
            Sketch::from_loops(&[vec![hump]], FillRule::NonZero).unwrap()
        }
    };
    moved(&shape, x, y).transformed(&crate::kernel::geom::rotation(DVec3::Z, turn))
}

fn awkward_sketch(random: &mut Rng, turn: f64) -> Sketch {
    let [a, b, c] = [(); 3].map(|()| awkward_shape(random, turn));
    Sketch::union(&[a, b]).unwrap().difference(&[c]).unwrap()
}

fn random_point(random: &mut Rng) -> DVec2 {
    dvec2(random.f64(), random.f64()) * 14.0 - 5.0
}

fn assert_triangulates(sketch: &Sketch, seed: u64) {
    let (mut points, mut sides) = (Vec::new(), Vec::new());
    for polygon in sketch.polygons(0.01) {
        let (first, count) = (points.len() as u32, polygon.len() as u32);
        sides.extend((0..count).map(|i| [first + i, first + (i + 1) % count]));
        points.extend(polygon);
    }
    let triangles =
        triangulate(&sides, |i| points[i as usize]).unwrap_or_else(|| panic!("seed {seed}"));
    let corners = triangles
        .iter()
        .map(|triangle| triangle.map(|i| points[i as usize]));
    let area: f64 = corners.map(|[a, b, c]| (b - a).perp_dot(c - a) / 2.0).sum();
    assert!(
        (area - sketch.area()).abs() <= 0.01 * sketch.perimeter(),
        "seed {seed}"
    );
}

#[test]
fn set_operations_agree_with_containment_and_area() {
    for seed in 0..SEEDS {
        let random = &mut Rng::with_seed(seed);
        let turn = if seed % 2 == 0 {
            0.0
        } else {
            360.0 * random.f64()
        };
        let (a, b) = (awkward_sketch(random, turn), [awkward_sketch(random, turn)]);
        let results = [
            Sketch::union(&[a.clone(), b[0].clone()]),
            a.intersection(&b),
            a.difference(&b),
        ];
        let [either, both, only] =
            results.map(|result| result.unwrap_or_else(|error| panic!("seed {seed}: {error}")));
        assert!(
            (either.area() + both.area() - a.area() - b[0].area()).abs() < 1e-5,
            "seed {seed}"
        );
        assert!(
            (only.area() + both.area() - a.area()).abs() < 1e-5,
            "seed {seed}"
        );
        for point in (0..40).map(|_| random_point(random)) {
            let (in_a, in_b) = (a.contains(point), b[0].contains(point));
            let found = [&either, &both, &only].map(|sketch| sketch.contains(point));
            assert_eq!(
                found,
                [in_a || in_b, in_a && in_b, in_a && !in_b],
                "seed {seed}"
            );
        }
        [either, both, only]
            .iter()
            .for_each(|sketch| assert_triangulates(sketch, seed));
    }
}

const SEEDS: u64 = 100;

#[test]
fn an_offset_holds_the_points_within_its_distance() {
    for seed in 0..SEEDS {
        let random = &mut Rng::with_seed(seed);
        let sketch = awkward_sketch(random, if seed % 2 == 0 { 0.0 } else { 31.0 });
        let distance = [-2.0, -1.0, -0.5, -0.3, 0.3, 0.5, 1.0, 2.0][random.usize(0..8)];
        let grown = sketch
            .offset(distance, Join::Round)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        for point in (0..100).map(|_| random_point(random)) {
            let gap = sketch
                .segments()
                .map(|segment| segment.distance(point))
                .fold(f64::INFINITY, f64::min);
            let signed = if sketch.contains(point) { -gap } else { gap };
            assert_eq!(
                grown.contains(point),
                signed < distance,
                "seed {seed} at {point}"
            );
        }
        assert_triangulates(&grown, seed);
    }
}

#[test]
fn flush_pieces_become_one_line_and_one_arc() {
    let ends = [
        moved(&Sketch::circle(2.0), 0.0, 2.0),
        moved(&Sketch::circle(2.0), 0.1 + 0.2, 2.0),
    ];
    let slot =
        Sketch::union(&[rectangle(0.3, 4.0, 0.0), ends[0].clone(), ends[1].clone()]).unwrap();
    assert_eq!(slot.segments().count(), 4);
    assert!(slot.corners().is_empty());
    assert!((slot.area() - 1.2 - 4.0 * PI).abs() < 1e-12);
}

#[test]
fn fill_rules_differ_in_the_middle_of_a_pentagram() {
    let star = [(0..5)
        .map(|i| DVec2::from_angle(0.8 * PI * f64::from(i)))
        .collect::<Vec<_>>()];
    assert!(
        Sketch::from_polygons(&star, FillRule::NonZero)
            .unwrap()
            .contains(DVec2::ZERO)
    );
    assert!(
        !Sketch::from_polygons(&star, FillRule::EvenOdd)
            .unwrap()
            .contains(DVec2::ZERO)
    );
    assert!(
        Sketch::polygon(&star[0])
            .unwrap_err()
            .message
            .contains("crosses itself")
    );
}

#[test]
fn a_sharp_offset_runs_arcs_on_along_their_circles() {
    let lens = |radius: f64| {
        Sketch::circle(radius)
            .intersection(&[moved(&Sketch::circle(radius), 6.0, 0.0)])
            .unwrap()
    };
    let grown = lens(5.0).offset(1.0, Join::Sharp).unwrap();
    assert_eq!(grown.segments().count(), 2);
    assert!((grown.area() - lens(6.0).area()).abs() < 1e-10);
}

#[test]
fn rounds_may_use_up_a_side_but_no_more() {
    let plate = rectangle(10.0, 4.0, 0.0);
    let slot = plate
        .blend_corners(&plate.corners(), CornerBlend::Round, 2.0)
        .unwrap();
    assert_eq!(slot.segments().count(), 4);
    assert!((slot.area() - 24.0 - 4.0 * PI).abs() < 1e-12);
    let error = plate
        .blend_corners(&plate.corners(), CornerBlend::Round, 2.5)
        .unwrap_err();
    assert_eq!(error.hint.as_deref(), Some("the largest that fits is 2"));
}

#[test]
fn the_hull_of_two_circles_has_their_tangents() {
    let hull = Sketch::hull(
        &[Sketch::circle(5.0), moved(&Sketch::circle(2.0), 4.0, 3.0)],
        &[],
    )
    .unwrap();
    // The tangents are 4 long, and lean by the angle whose sine is 3 / 5.
    let lean = 0.6f64.asin();
    assert_eq!((hull.segments().count(), hull.corners().len()), (4, 0));
    assert!((hull.area() - 28.0 - 25.0 * (PI / 2.0 + lean) - 4.0 * (PI / 2.0 - lean)).abs() < 1e-9);
}

#[test]
fn slight_kinks_cost_a_parallel_no_more_pieces() {
    use crate::kernel::geom::curve::{Span, Spline, polynomial_through};

    // Stretches of a parabola, each bowed so that it meets the next at an angle of about `kink`.
    let pieces_of_parallel = |kink: f64| {
        let piece = |i: u8| {
            polynomial_through(|t| {
                let x = f64::from(i) + t;
                DVec3::new(x, 0.01 * x * x + kink * t * (1.0 - t), 0.0)
            })
        };
        let source = Segment::from_span(Spline::uniform((0..10).map(piece).collect()).into());
        let parallel = source.offset(3.0).unwrap();
        for t in [0.0, 0.1, 0.37, 0.5, 1.0] {
            assert!((source.distance(parallel.point(t)) - 3.0).abs() < 1e-9);
        }
        let Span::Spline(spline, _) = parallel.span() else {
            panic!("the parallel of a spline is a spline");
        };
        spline.pieces.len()
    };
    assert_eq!(pieces_of_parallel(1e-7), pieces_of_parallel(0.0));
}
