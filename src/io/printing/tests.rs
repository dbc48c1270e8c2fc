//! Each problem is found in a solid that has it, and not in one that just avoids it.

use glam::{DAffine3, DVec3};

use super::{Printer, Problem, check};
use crate::kernel::boolean::SetOp;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::rotation;
use crate::kernel::solid::Solid;
use crate::kernel::solid::primitives::{cone, cuboid, sphere, wedge};

fn at(solid: Solid, place: [f64; 3]) -> Solid {
    solid.moved(&DAffine3::from_translation(place.into()))
}

fn problems(solid: Solid, bed: &str) -> Vec<Problem> {
    check(
        &solid.evaluate(&BuildContext::new(0.01)).unwrap(),
        &Printer {
            nozzle: 0.4,
            overhang: 45.0,
            bed: bed.parse().ok(),
        },
    )
}

fn beside(place: [f64; 3]) -> Solid {
    Solid::combined(
        SetOp::Union,
        vec![
            cuboid(DVec3::splat(10.0)),
            at(cuboid(DVec3::splat(2.0)), place),
        ],
    )
}

#[test]
fn a_loose_body_is_found_but_a_cavity_is_none() {
    assert_eq!(problems(beside([10.0, 0.0, 0.0]), ""), []);
    let found = problems(beside([11.0, 0.0, 0.0]), "");
    assert_eq!(
        found.iter().map(Problem::to_string).collect::<Vec<_>>(),
        ["loose body: 8 mm³, from [11, 0, 0] to [13, 2, 2]"]
    );
    let hollow = Solid::combined(
        SetOp::Difference,
        vec![
            cuboid(DVec3::splat(10.0)),
            at(cone(2.0, 0.0, 4.0), [5.0, 5.0, 2.0]),
        ],
    );
    assert_eq!(problems(hollow, ""), []);
}

#[test]
fn a_loose_ball_is_placed_by_its_exact_box() {
    let askew = rotation(DVec3::new(1.0, 2.0, 3.0).normalize(), 17.0);
    let ball = at(sphere(3.0).moved(&askew), [20.0, 3.0, 3.0]);
    let both = Solid::combined(SetOp::Union, vec![cuboid(DVec3::splat(10.0)), ball]);
    let found = problems(both, "")[0].to_string();
    assert!(found.ends_with("from [17, 0, 0] to [23, 6, 6]"), "{found}");
}

#[test]
fn a_contact_along_an_edge_is_found() {
    let contacts = |solid| {
        let length = |problem| {
            if let Problem::EdgeContact([from, to]) = problem {
                Some(from.distance(to))
            } else {
                None
            }
        };
        problems(solid, "")
            .into_iter()
            .filter_map(length)
            .map(|length| (length * 1000.0).round() / 1000.0)
            .collect::<Vec<_>>()
    };
    let block = cuboid(DVec3::splat(10.0));
    assert_eq!(contacts(beside([10.0, 10.0, 1.0])), [2.0]);
    assert!(contacts(beside([10.0; 3])).is_empty());
    let rod_on_face = at(cone(2.0, 2.0, 6.0), [12.0, 5.0, 0.0]);
    assert_eq!(
        contacts(Solid::combined(
            SetOp::Union,
            vec![block.clone(), rod_on_face]
        )),
        [6.0]
    );
    let hole_at_wall = at(cone(2.0, 2.0, 10.0), [8.0, 5.0, 0.0]);
    assert_eq!(
        contacts(Solid::combined(
            SetOp::Difference,
            vec![block, hole_at_wall]
        )),
        [10.0]
    );
}

#[test]
fn a_wall_thinner_than_the_nozzle_is_found_but_a_sharp_edge_is_none() {
    let tube = |wall: f64| {
        Solid::combined(
            SetOp::Difference,
            vec![cone(10.0, 10.0, 5.0), cone(10.0 - wall, 10.0 - wall, 5.0)],
        )
    };
    assert_eq!(problems(tube(0.4), ""), []);
    let [Problem::ThinWall { at, thickness }] = problems(tube(0.3), "")[..] else {
        panic!("not one thin wall")
    };
    assert!((thickness - 0.3).abs() < 0.02 && (at.truncate().length() - 9.85).abs() < 0.02);
    assert_eq!(problems(wedge(DVec3::new(10.0, 10.0, 7.0)), ""), []);
}

#[test]
fn an_overhang_is_found_past_the_limit_and_off_the_bed() {
    assert_eq!(problems(cone(2.0, 12.0, 10.0), ""), []);
    let [Problem::Overhang { degrees, .. }] = problems(cone(2.0, 12.0, 8.0), "")[..] else {
        panic!("there should be one overhang")
    };
    assert!((degrees - 51.3).abs() < 0.2);
    let [Problem::Overhang { at, area, degrees }] = problems(beside([10.0, 0.0, 8.0]), "")[..]
    else {
        panic!()
    };
    assert!(at.z == 8.0 && at.x > 10.0 && (area - 4.0).abs() < 1e-9 && degrees == 90.0);
}

#[test]
fn a_part_may_be_turned_to_fit_the_bed() {
    let fits = |bed| problems(cuboid(DVec3::new(200.0, 100.0, 50.0)), bed).is_empty();
    assert_eq!(
        ["100x200x50", "200x100", "199x199x50", "200x200x49"].map(fits),
        [true, true, false, false]
    );
}
