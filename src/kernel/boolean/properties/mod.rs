//! Seeded properties of booleans whose faces coincide and touch. `GEO_TEST_FACTOR` runs them long.

mod oracle;
mod voxels;

use std::sync::Arc;

use fastrand::Rng;
use glam::{DAffine3, DVec3};
use oracle::{Expression, Form, Sample};
use rayon::prelude::*;

use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Bounds, rotation};
use crate::testing::{rounds, solid_of, stl_triangles};

const TOLERANCE: f64 = 0.01;
const ALL_FORMS: [Form; 6] = [
    Form::Box,
    Form::Box,
    Form::Wedge,
    Form::Cylinder,
    Form::Cylinder,
    Form::Cone,
];

type Verdict = Result<(), String>;

macro_rules! ensure {
    ($holds:expr, $($message:tt)*) => {
        let holds: bool = $holds;
        if !holds {
            return Err(format!($($message)*));
        }
    };
}

/// An expression whose primitives have all been turned off the grid, or not.
struct Case {
    script: String,
    motion: DAffine3,
}

impl Case {
    fn new(expression: &Expression, is_turned: bool) -> Self {
        let (text, degrees) = match is_turned {
            true => (".rotate(37, axis: [1, 2, 3])", 37.0),
            false => ("", 0.0),
        };
        let motion = rotation(DVec3::new(1.0, 2.0, 3.0), degrees);
        Self {
            script: expression.script(text),
            motion,
        }
    }

    fn check(&self, property: impl Fn(&Arc<Brep>) -> Verdict) -> Verdict {
        let brep = solid_of(&self.script)
            .evaluate(&BuildContext::new(TOLERANCE))
            .map_err(|error| error.message);
        brep.and_then(|brep| property(&brep))
            .map_err(|fault| format!("{} // {fault}", self.script))
    }
}

/// Reports every round that fails, each as a script.
fn holds(quick: usize, property: impl Fn(&mut Rng) -> Verdict + Sync) {
    let seeds = (0..rounds(quick) as u64).into_par_iter();
    let verdicts = seeds.map(|seed| property(&mut Rng::with_seed(seed)));
    let mut faults: Vec<String> = verdicts.filter_map(Result::err).collect();
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} fail:\n{}",
        faults.len(),
        faults.join("\n")
    );
}

fn euler(brep: &Brep) -> i64 {
    brep.counts().shells as i64 - brep.counts().genus as i64
}

#[test]
fn boxes_come_to_their_voxels() {
    holds(150, |random| {
        let depth = random.u32(2..=3);
        let expression = Expression::random(random, depth, &[Form::Box]);
        let (want, is_turned) = (voxels::count(&expression), random.bool());
        Case::new(&expression, is_turned).check(|brep| {
            let found = brep.measures();
            ensure!(
                (found.volume - want.volume).abs() < 1e-6,
                "volume {}",
                found.volume
            );
            ensure!(
                (found.area - want.area).abs() < 1e-6,
                "area {} for {}",
                found.area,
                want.area
            );
            ensure!(
                want.euler.is_none_or(|want| want == euler(brep)),
                "{:?}",
                brep.counts()
            );
            if !is_turned && !brep.is_empty() {
                let Bounds { lo, hi } = brep.exact_bounds();
                let agree =
                    lo.abs_diff_eq(want.bounds.lo, 1e-9) && hi.abs_diff_eq(want.bounds.hi, 1e-9);
                ensure!(agree, "bounds {lo} to {hi}");
            }
            Ok(())
        })
    });
}

#[test]
fn the_boundary_is_where_membership_changes() {
    holds(100, |random| {
        let depth = random.u32(1..=3);
        let expression = Expression::random(random, depth, &ALL_FORMS);
        let samples = expression.boundary(random);
        let case = Case::new(&expression, random.bool());
        case.check(|brep| {
            matches_samples(brep, &samples, &case.motion)?;
            has_no_film(brep, &expression, &case.motion)
        })
    });
}

/// The samples are random, so their sums are good to a few times the root of their squares.
fn matches_samples(brep: &Brep, samples: &[Sample], motion: &DAffine3) -> Verdict {
    // A result may be too small to be hit, and its area is then below that of a few samples.
    const LARGEST_SAMPLE: f64 = 1.4;
    let middle = samples.iter().map(|s| s.point).sum::<DVec3>() / samples.len().max(1) as f64;
    let agrees = |found: f64, term: &dyn Fn(&Sample) -> f64| {
        let spread = samples.iter().map(|s| term(s).powi(2)).sum::<f64>().sqrt();
        (found - samples.iter().map(term).sum::<f64>()).abs() <= 3.0 * (spread + LARGEST_SAMPLE)
    };
    let found = brep.measures();
    ensure!(
        agrees(found.area, &|s| s.area.length()),
        "area {}",
        found.area
    );
    ensure!(
        agrees(found.volume, &|s| (s.point - middle).dot(s.area) / 3.0),
        "volume {}",
        found.volume
    );
    let bounds = brep.exact_bounds().grown(1e-6);
    let mut missed = 0.0;
    for sample in samples {
        let point = motion.transform_point3(sample.point);
        ensure!(
            brep.is_empty() || bounds.distance_squared(point) == 0.0,
            "bounds miss {point}"
        );
        if brep
            .nearest_triangle(point)
            .is_none_or(|near| near.1 > 2.0 * TOLERANCE)
        {
            missed += sample.area.length();
        }
    }
    // Facets cut the cusp short where two surfaces touch.
    ensure!(
        missed <= 0.03 * found.area + LARGEST_SAMPLE,
        "an area of {missed} is missing"
    );
    Ok(())
}

/// Each triangle of the written file has material behind it and none before it, if it is wide
/// enough for its middle to be clear of the edges of its face.
fn has_no_film(brep: &Arc<Brep>, expression: &Expression, motion: &DAffine3) -> Verdict {
    let back = motion.inverse();
    let mut stray = 0.0;
    for corners in stl_triangles(brep)? {
        // The very middle often lies on a line of the grid, where membership is a tie.
        let (middle, normal) = (
            corners[0] * 0.293 + corners[1] * 0.336 + corners[2] * 0.371,
            doubled_area(corners),
        );
        let (point, way) = (
            back.transform_point3(middle),
            back.transform_vector3(normal.normalize_or_zero()),
        );
        // The exact surface lies within the tolerance, on either side.
        let depths = (-30..=30).map(|step| f64::from(step) * TOLERANCE / 20.0 + 1e-4);
        let filled: Vec<bool> = depths
            .map(|depth| expression.contains(point + way * depth))
            .collect();
        let longest = (0..3)
            .map(|i| corners[i].distance(corners[(i + 1) % 3]))
            .fold(0.0, f64::max);
        if !filled.windows(2).any(|pair| pair[0] && !pair[1])
            && normal.length() > 6.0 * TOLERANCE * longest
        {
            stray += normal.length() / 2.0;
        }
    }
    ensure!(stray <= 0.02, "an area of {stray} bounds nothing");
    Ok(())
}

#[test]
fn an_intersection_is_the_same_however_it_is_written() {
    holds(50, |random| {
        let [a, b] = [(); 2].map(|()| {
            let depth = random.u32(0..=1);
            Expression::random(random, depth, &ALL_FORMS)
        });
        let is_turned = random.bool();
        let script = Case::new(&a.clone().with('&', b.clone()), is_turned).script;
        let first = solid_of(&script)
            .evaluate(&BuildContext::new(TOLERANCE))
            .map_err(|error| error.message)?;
        let want = first.measures();
        let others = [
            b.clone().with('&', a.clone()),
            a.clone().with('-', a.with('-', b)),
        ];
        others.iter().try_for_each(|other| {
            Case::new(other, is_turned).check(|brep| {
                let found = brep.measures();
                let near = |a: f64, b: f64| (a - b).abs() <= 2e-4 * b + 1e-3;
                ensure!(
                    near(found.volume, want.volume),
                    "volume {} for {}",
                    found.volume,
                    want.volume
                );
                ensure!(
                    near(found.area, want.area),
                    "area {} for {}",
                    found.area,
                    want.area
                );
                Ok(())
            })
        })
    });
}
