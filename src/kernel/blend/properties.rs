//! Seeded properties of blends, on plates with random bosses, pockets and bores.

use fastrand::Rng;

use super::job::Reason;
use super::ways::{Picks, Request};
use super::{Extent, Profile};
use crate::kernel::brep::{Bend, Brep, EdgeId};
use crate::kernel::context::BuildContext;
use crate::testing::{built, random_plate, rounds, solid_of};

const TOLERANCE: f64 = 0.02;

/// A part, and the convexity whose edges are blended.
fn case(seed: usize) -> (String, Bend) {
    let bend = [Bend::Concave, Bend::Convex][seed % 2];
    (random_plate(&mut Rng::with_seed(seed as u64)), bend)
}

fn edges_of(brep: &Brep, bend: Bend) -> Vec<EdgeId> {
    brep.edge_ids()
        .filter(|&edge| brep.geometry(edge).bend == bend)
        .collect()
}

/// Both ways to a blend of all edges of one convexity: as a script gets it, and the general way.
/// `None` if the ball has no place on some edge, as in a bore narrower than itself.
fn both_ways(brep: &Brep, bend: Bend, profile: Profile) -> Option<[Brep; 2]> {
    let (edges, context) = (&edges_of(brep, bend), &BuildContext::new(TOLERANCE));
    let picks = Picks {
        brep,
        edges,
        first_faces: None,
        barred: &[],
        placeless: &[],
    };
    let request = Request {
        profile,
        extent: Extent::RunOn,
        tag: None,
        context,
    };
    match request.blend(&picks) {
        Err(failure) if failure.reason == Reason::NoFit => None,
        first => Some([first, request.generally(&picks)].map(|outcome| outcome.unwrap().brep)),
    }
}

/// To a hundredth of what the blend changed.
fn assert_same_change(plain: f64, [a, b]: [f64; 2], script: &str) {
    assert!(
        (a - b).abs() <= 0.01 * (a - plain).abs() + 1e-5 * plain,
        "{script}: {a} and {b}"
    );
}

#[test]
fn the_general_way_gives_what_the_direct_way_does() {
    for seed in 0..rounds(8) {
        let (part, bend) = case(seed);
        let plain = built(&part, TOLERANCE);
        let profile = if seed % 4 < 2 {
            Profile::Round(0.8)
        } else {
            Profile::Bevel(0.6)
        };
        let volumes = both_ways(&plain, bend, profile)
            .expect(&part)
            .map(|result| result.measures().volume);
        assert_same_change(plain.measures().volume, volumes, &part);
    }
}

#[test]
fn a_mirror_a_turn_a_scale_and_another_tolerance_change_nothing() {
    let mut compared = 0;
    for seed in 100..100 + rounds(6) {
        let (part, bend) = case(seed);
        let blended = |motion: &str, scale: f64, tolerance: f64| {
            let pick = if bend == Bend::Convex {
                "convex"
            } else {
                "concave"
            };
            let script =
                format!("{part}{motion}.scale({scale}).fillet({scale} * 1.5, edges({pick}: true))");
            let result = solid_of(&script).evaluate(&BuildContext::new(tolerance * scale));
            result
                .ok()
                .map(|brep| brep.measures().volume / scale.powi(3))
        };
        let (plain, first) = (
            built(&part, TOLERANCE).measures().volume,
            blended("", 1.0, TOLERANCE),
        );
        for other in [
            blended(".mirror(X)", 1.0, TOLERANCE),
            blended(".rotate(37, axis: [1, 2, 3])", 1.0, TOLERANCE),
            blended("", 30.0, TOLERANCE),
            blended("", 1.0, TOLERANCE / 3.0),
        ] {
            assert_eq!(first.is_some(), other.is_some(), "{part}");
            if let Some(volumes) = first.zip(other) {
                assert_same_change(plain, volumes.into(), &part);
            }
        }
        compared += usize::from(first.is_some());
    }
    assert!(compared >= rounds(6) / 2, "{compared}");
}

#[test]
fn nothing_changes_beyond_its_reach_and_no_picked_edge_stays() {
    const RADIUS: f64 = 1.2;
    let mut checked = 0;
    for seed in 200..200 + rounds(8) {
        let (part, bend) = case(seed);
        let plain = built(&part, TOLERANCE);
        let Some([_, result]) = both_ways(&plain, bend, Profile::Round(RADIUS)) else {
            continue;
        };
        checked += 1;
        let picked = edges_of(&plain, bend);
        let half_angle = |edge: EdgeId, p| {
            let [a, b] = plain.topology().edges[edge]
                .faces
                .map(|face| plain.surface(face).normal(p));
            a.angle_between(b) / 2.0
        };
        for &p in &result.mesh().points {
            // A mitre reaches farther than the blends that make it.
            let reaches = |&edge: &EdgeId| {
                let curve = &plain.geometry(edge).curve;
                let foot = curve.point(curve.nearest(p).clamp(0.0, curve.span()));
                foot.distance(p) <= 3.0 * RADIUS * half_angle(edge, foot).tan().max(1.0)
            };
            let has_moved = plain.nearest_triangle(p).unwrap().1 > 2.0 * TOLERANCE;
            assert!(!has_moved || picked.iter().any(reaches), "{part} at {p}");
        }
        for &edge in &picked {
            let middle = plain.geometry(edge).curve.middle();
            let depth = RADIUS * (1.0 / half_angle(edge, middle).cos() - 1.0);
            let gap = result.nearest_triangle(middle).unwrap().1;
            let is_long = plain.geometry(edge).curve.span() > 4.0 * RADIUS;
            assert!(
                !is_long || gap >= 0.3 * depth.min(RADIUS) - TOLERANCE,
                "{part} at {middle}"
            );
        }
    }
    assert!(checked >= rounds(8) * 3 / 4, "{checked}");
}
