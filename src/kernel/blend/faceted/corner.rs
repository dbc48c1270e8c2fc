//! Where three blends end at one point, the tip that they leave is taken by a ball or a flat cap.

use std::collections::BTreeMap;

use glam::DVec3;

use super::Task;
use super::facets::{following, is_gentle};
use super::section::Section;
use super::strip::Strip;
use crate::kernel::brep::FaceId;
use crate::kernel::geom::tolerance::GRAZING;

/// Blends whose rails miss each other by more than this share of their size have no common cap,
/// and are left to meet in mitres.
const MAX_MISS: f64 = 0.1;
/// A flat cap is this much wider than it need be, so that it crosses the bevels cleanly.
const OVERSIZE: f64 = 1.02;

pub(super) struct Corner {
    /// Rows of one, two and more points, which fill a triangle.
    pub rows: Vec<Vec<DVec3>>,
    /// A point just beyond the corner, to which the tool tapers.
    pub apex: DVec3,
    pub parents: [FaceId; 2],
}

/// A crease as it leaves a corner.
struct Arm<'a> {
    strips: Vec<&'a Strip<'a>>,
    /// The sides of its sections that are on the left and on the right as it leaves.
    sides: [usize; 2],
}

impl Arm<'_> {
    /// Of its sections near `corner`, the one whose plane passes nearest to `p`.
    fn section_at(&self, corner: DVec3, p: DVec3) -> &Section {
        let cost = |section: &&Section| {
            let origin = section.frame.origin;
            let is_far = origin.distance(corner) > 2.0 * p.distance(corner);
            match is_far {
                true => (true, origin.distance(corner)),
                false => (false, (p - origin).dot(section.frame.way).abs()),
            }
        };
        let sections = self.strips.iter().flat_map(|strip| &strip.sections);
        let nearest = sections.reduce(|a, b| if cost(&b) < cost(&a) { b } else { a });
        nearest.unwrap_or(&self.strips[0].sections[0])
    }
}

/// The corners among these open creases.
pub(super) fn corners<'a>(
    task: &Task,
    creases: impl Iterator<Item = &'a [Strip<'a>]>,
    chords: usize,
) -> Vec<Corner> {
    let mut arms_at: BTreeMap<u32, Vec<Arm>> = BTreeMap::new();
    for strips in creases {
        let last = &strips[strips.len() - 1].span.halves;
        let ends = [strips[0].span.halves[0], following(last[last.len() - 1])];
        let arms = [
            Arm {
                strips: strips.iter().collect(),
                sides: [0, 1],
            },
            Arm {
                strips: strips.iter().rev().collect(),
                sides: [1, 0],
            },
        ];
        for (half, arm) in ends.into_iter().zip(arms) {
            arms_at
                .entry(task.facets.start(half))
                .or_default()
                .push(arm);
        }
    }
    let points = &task.facets.brep.mesh().points;
    let corner = |(point, arms): (u32, Vec<Arm>)| {
        cap(task, points[point as usize], arms.try_into().ok()?, chords)
    };
    arms_at.into_iter().filter_map(corner).collect()
}

fn cap(task: &Task, point: DVec3, mut arms: [Arm; 3], chords: usize) -> Option<Corner> {
    let mismatch = |a: &Arm, b: &Arm| {
        let left = a.section_at(point, point).normals[a.sides[0]];
        (left, b.section_at(point, point).normals[b.sides[1]])
    };
    let [second, third] = [1, 2].map(|i| mismatch(&arms[0], &arms[i]));
    if third.0.dot(third.1) > second.0.dot(second.1) {
        arms.swap(1, 2);
    }
    for i in 0..3 {
        let (left, right) = mismatch(&arms[i], &arms[(i + 1) % 3]);
        is_gentle(left, right).then_some(())?;
    }
    // On curved creases each round takes its sections nearer to where the blends meet.
    let (mut tips, mut center, mut miss) = ([point; 3], None, 0.0f64);
    for _ in 0..3 {
        let sections = [0, 1, 2].map(|i| arms[i].section_at(point, tips[i]));
        let mut centers = Vec::new();
        miss = 0.0;
        for (i, j) in [(0, 1), (1, 2), (2, 0)] {
            let (a, b) = (sections[i], sections[j]);
            let ways = [a.frame.way, b.frame.way];
            let rails = [
                a.contacts()[arms[i].sides[0]],
                b.contacts()[arms[j].sides[1]],
            ];
            let (tip, gap) = crossing(rails, ways)?;
            (tips[i], miss) = (tip, miss.max(gap));
            if let Some(spines) = a.center().zip(b.center()) {
                centers.push(crossing(spines.into(), ways)?.0);
            }
        }
        center = (!centers.is_empty()).then(|| centers.iter().sum::<DVec3>() / 3.0);
    }
    (miss <= MAX_MISS * task.profile.size()).then_some(())?;
    let middle = tips.iter().sum::<DVec3>() / 3.0;
    let rows = match center {
        Some(center) => spherical_rows(center, tips, chords),
        None => {
            let [a, b, c] = tips.map(|tip| middle.lerp(tip, OVERSIZE));
            vec![vec![a], vec![b, c]]
        }
    };
    let apex = middle.lerp(point, OVERSIZE);
    Some(Corner {
        rows,
        apex,
        parents: arms[0].strips[0].faces(task),
    })
}

/// Where two lines pass each other, and at what distance.
fn crossing([p, q]: [DVec3; 2], [u, v]: [DVec3; 2]) -> Option<(DVec3, f64)> {
    let normal = Some(u.cross(v)).filter(|normal| normal.length() > GRAZING)?;
    let run = |other: DVec3| (q - p).cross(other).dot(normal) / normal.length_squared();
    let (first, second) = (p + u * run(v), q + v * run(u));
    Some((first.midpoint(second), first.distance(second)))
}

/// Its borders are cut at equal angles, as the fillets that meet them are.
fn spherical_rows(center: DVec3, tips: [DVec3; 3], chords: usize) -> Vec<Vec<DVec3>> {
    let [a, b, c] = tips.map(|tip| tip - center);
    let row = |i: usize| {
        let [left, right] = [b, c].map(|end| a.slerp(end, i as f64 / chords as f64));
        (0..=i)
            .map(|j| center + left.slerp(right, j as f64 / i as f64))
            .collect()
    };
    [vec![tips[0]]]
        .into_iter()
        .chain((1..=chords).map(row))
        .collect()
}
