//! What holds for every operation on a solid: its history, its key in the cache, and cancelling.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::hole::{Depth, Holes, Mouth, drill};
use crate::kernel::blend::{Profile, Slope, blend};
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Brep, Descent};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::ErrorKind;
use crate::kernel::offset::offset;
use crate::kernel::select::{Criteria, Selector};
use crate::kernel::solid::{Mark, Solid, primitives};

fn block() -> Solid {
    primitives::cuboid(DVec3::new(30.0, 20.0, 10.0))
}

fn build(solid: &Solid) -> Arc<Brep> {
    solid.evaluate(&BuildContext::default()).unwrap()
}

#[test]
fn each_face_of_a_boolean_lies_on_the_faces_that_it_comes_from() {
    let placed =
        |solid: Solid, x, y, z| solid.moved(&DAffine3::from_translation(DVec3::new(x, y, z)));
    // A pin that is punched through, a block that is flush on four sides, and a ball at a corner.
    let tools = [
        placed(primitives::cone(3.0, 3.0, 20.0), 15.0, 10.0, -5.0),
        placed(block(), 12.0, 0.0, 0.0),
        primitives::sphere(6.0),
    ];
    for tool in tools {
        for op in [SetOp::Union, SetOp::Difference, SetOp::Intersection] {
            let inputs = [build(&block()), build(&tool)];
            let operands = vec![block().marked(Mark::Trace(0)), tool.marked(Mark::Trace(1))];
            let result = build(&Solid::combined(op, operands));
            for face in result.face_ids() {
                let sources = &result.face(face).sources;
                assert!(!sources.is_empty(), "{op:?}");
                for source in sources {
                    let surface = inputs[source.input as usize].surface(source.face);
                    let lies_on = |p| surface.distance(p).abs() <= result.tolerance();
                    assert!(result.points_of(face).all(lies_on), "{op:?}");
                }
            }
        }
    }
}

#[test]
fn an_offset_keeps_each_face_and_each_edge() {
    let before = build(&block());
    let after = build(&offset(
        &block().marked(Mark::Trace(0)),
        2.0,
        None,
        crate::kernel::offset::Join::Sharp,
    ));
    assert_eq!(after.edge_ids().count(), 12);
    for edge in after.edge_ids() {
        let [(old, Descent::Kept)] = after.edge_sources(edge, &before, 0)[..] else {
            panic!("{edge:?} has no one source")
        };
        let moved = after.geometry(edge).curve.middle() - before.geometry(old).curve.middle();
        assert!((moved.length() - 8f64.sqrt()).abs() < before.slack());
    }
}

#[test]
fn a_fillet_is_generated_from_the_two_faces_of_its_edge() {
    let edge = Selector::edges(Criteria {
        at: Some(DVec3::new(15.0, 0.0, 10.0)),
        ..Criteria::default()
    });
    let before = build(&block());
    let after = build(&blend(
        &block().marked(Mark::Trace(0)),
        Profile::Round(2.0),
        Some(edge),
        None,
    ));
    let (flat, round): (Vec<_>, Vec<_>) = after
        .faces()
        .iter()
        .partition(|face| face.surface.is_plane());
    assert_eq!((flat.len(), round.len()), (6, 1));
    for face in flat {
        let [source] = face.sources[..] else {
            panic!("{face:?}")
        };
        assert_eq!(source.descent, Descent::Kept);
        assert_eq!(
            before.surface(source.face).flat_normal(),
            face.surface.flat_normal()
        );
    }
    let sources = || round[0].sources_in(0);
    assert!(sources().all(|source| source.descent == Descent::Generated));
    let normals = sources().filter_map(|source| before.surface(source.face).flat_normal());
    assert_eq!(normals.sum::<DVec3>(), DVec3::Z - DVec3::Y);
    assert!(
        after
            .untraced(&[0])
            .faces()
            .iter()
            .all(|face| face.sources.is_empty())
    );
}

#[test]
fn arguments_that_differ_only_in_their_role_give_different_keys() {
    let criteria = [
        Criteria::default(),
        Criteria {
            normal: Some(DVec3::Z),
            ..Criteria::default()
        },
        Criteria {
            parallel: Some(DVec3::Z),
            ..Criteria::default()
        },
        Criteria {
            extremes: vec![DVec3::Z],
            ..Criteria::default()
        },
        Criteria {
            coordinates: [Some(1.0), None, None],
            ..Criteria::default()
        },
        Criteria {
            coordinates: [None, Some(1.0), None],
            ..Criteria::default()
        },
        Criteria {
            radius: Some(1.0),
            ..Criteria::default()
        },
        Criteria {
            verdicts: Some(Vec::new()),
            ..Criteria::default()
        },
    ];
    let uneven = |other| Profile::Uneven {
        distance: 1.0,
        other,
        from: None,
    };
    let profiles = [
        Profile::Round(1.0),
        Profile::Bevel(1.0),
        Profile::Varying(vec![1.0, 2.0]),
        uneven(Slope::Distance(2.0)),
        uneven(Slope::Degrees(2.0)),
    ];
    let mut solids = Vec::new();
    for profile in profiles {
        for criteria in criteria.clone() {
            solids.push(blend(
                &block(),
                profile.clone(),
                Some(Selector::edges(criteria)),
                None,
            ));
        }
    }
    let plain = Holes {
        diameter: 2.0,
        label: None,
        mouths: vec![Mouth::At(DVec3::ONE)],
        direction: DVec3::NEG_Z,
        depth: Depth::Through,
        counterbore: None,
        countersink: None,
        countersink_angle: 90.0,
        tip: None,
        nut: None,
        tag: None,
        origin: None,
    };
    let changes: [fn(&mut Holes); 9] = [
        |_| {},
        |holes| holes.mouths = vec![Mouth::Over(DVec3::ONE)],
        |holes| holes.depth = Depth::Next,
        |holes| holes.depth = Depth::Blind(4.0),
        |holes| holes.countersink = Some(4.0),
        |holes| holes.countersink_angle = 82.0,
        |holes| holes.tip = Some(118.0),
        |holes| holes.counterbore = Some((4.0, 1.0)),
        |holes| holes.nut = Some((4.0, 1.0)),
    ];
    for change in changes {
        let mut holes = plain.clone();
        change(&mut holes);
        solids.push(drill(&block(), holes));
    }
    let keys: std::collections::BTreeSet<u64> = solids.iter().map(Solid::fingerprint).collect();
    assert_eq!(keys.len(), solids.len());
}

#[test]
fn only_clones_of_a_context_share_its_cache_and_its_cancelling() {
    let (context, other) = (BuildContext::default(), BuildContext::default());
    let first = block().evaluate(&context).unwrap();
    assert!(Arc::ptr_eq(
        &first,
        &block().evaluate(&context.clone()).unwrap()
    ));
    assert!(!Arc::ptr_eq(&first, &block().evaluate(&other).unwrap()));

    let (ball, finer) = (primitives::sphere(1.0), context.with_tolerance(0.005));
    context.cancel();
    assert_eq!(
        ball.evaluate(&finer).unwrap_err().kind,
        ErrorKind::Cancelled
    );
    assert!(ball.evaluate(&other).is_ok());
    context.resume();
    assert_eq!(ball.evaluate(&finer).unwrap().tolerance(), 0.005);
}
