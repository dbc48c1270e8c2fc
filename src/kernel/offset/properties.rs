//! Seeded properties of offsets and shells, on plates with random bosses, pockets and bores.

use fastrand::Rng;
use glam::DVec3;

use super::{Join, Move, general, lifted};
use crate::kernel::brep::{Brep, IdVec, Side};
use crate::kernel::context::BuildContext;
use crate::testing::{built, random_plate, rounds};

const TOLERANCE: f64 = 0.02;

fn assert_alike(a: &Brep, b: &Brep, script: &str) {
    let (a, b) = (a.measures(), b.measures());
    assert!(
        (a.volume / b.volume - 1.0).abs() < 5e-4,
        "{script}: {} and {}",
        a.volume,
        b.volume
    );
    assert!(
        (a.area / b.area - 1.0).abs() < 2e-3,
        "{script}: {} and {}",
        a.area,
        b.area
    );
}

#[test]
fn a_round_offset_is_all_that_lies_within_the_distance() {
    for seed in 0..rounds(6) as u64 {
        let mut random = Rng::with_seed(seed);
        let (part, distance) = (random_plate(&mut random), [-1.5, 1.5][seed as usize % 2]);
        let script = format!("{part}.offset({distance}, join: \"round\")");
        let (before, after) = (built(&part, TOLERANCE), built(&script, TOLERANCE));
        let region = before.bounds().grown(2.0);
        for _ in 0..2000 {
            let p = region.lo + region.size() * DVec3::from_array([(); 3].map(|()| random.f64()));
            let gap = before.nearest_triangle(p).unwrap().1;
            let beyond = if before.mesh_contains(p) { -gap } else { gap } - distance;
            let is_sure = beyond.abs() > 3.0 * TOLERANCE;
            assert!(
                !is_sure || after.mesh_contains(p) == (beyond < 0.0),
                "{script} at {p}"
            );
        }
    }
}

#[test]
fn no_wall_is_thinner_than_asked() {
    for seed in 0..rounds(6) as u64 {
        let part = random_plate(&mut Rng::with_seed(1000 + seed));
        let script = format!("{part}.shell(2)");
        let (solid, hollow) = (built(&part, TOLERANCE), built(&script, TOLERANCE));
        assert!(hollow.self_crossing(|_| true).is_none(), "{script}");
        assert!(hollow.counts().shells > solid.counts().shells, "{script}");
        for &p in &hollow.mesh().points {
            let depth = solid.nearest_triangle(p).unwrap().1;
            let is_inner = depth > 2.0 - 3.0 * TOLERANCE && solid.classify(p) == Side::Inside;
            assert!(
                depth < 2.0 * TOLERANCE || is_inner,
                "{script}: {depth} at {p}"
            );
        }
    }
}

#[test]
fn a_mirror_a_turn_and_another_tolerance_change_nothing() {
    for seed in 0..rounds(5) as u64 {
        let part = random_plate(&mut Rng::with_seed(2000 + seed));
        let shell = |motion: &str| format!("{part}.tag(\"all\"){motion}.shell(2)");
        let plain = built(&shell(""), TOLERANCE);
        for (motion, tolerance) in [
            (".mirror(X)", TOLERANCE),
            (".rotate(37, axis: [1, 2, 3])", TOLERANCE),
            ("", TOLERANCE / 3.0),
        ] {
            assert_alike(&built(&shell(motion), tolerance), &plain, &shell(motion));
        }
    }
}

#[test]
fn the_general_way_gives_what_the_direct_way_does() {
    let (context, mut compared) = (BuildContext::new(TOLERANCE), 0);
    for seed in 0..rounds(8) as u64 {
        let script = random_plate(&mut Rng::with_seed(3000 + seed));
        let (brep, distance) = (built(&script, TOLERANCE), [-0.6, 0.6][seed as usize % 2]);
        if let Ok(direct) = lifted(&brep, &|_| distance, &context) {
            let moves = IdVec::filled(true, brep.faces().len());
            let request = Move {
                brep: &brep,
                moves: &moves,
                distance,
                join: Join::Sharp,
            };
            let script = format!("{script}.offset({distance})");
            let found = general::offset(&request, &context).expect(&script);
            assert_alike(&found, &direct, &script);
            compared += 1;
        }
    }
    assert!(compared >= rounds(8) / 2, "{compared}");
}
