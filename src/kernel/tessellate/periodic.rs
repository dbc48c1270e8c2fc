//! Constrained Delaunay triangulation in a plane that may repeat. A face that wraps round is
//! triangulated with a margin of copies on either side, so it needs no seam.

use glam::{DVec2, IVec2};
use rustc_hash::{FxHashMap, FxHashSet};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::face::Tangle;
use crate::kernel::geom::{Bounds, Bvh};

/// How many cells of copies lie beyond each end of a period.
const MARGIN: f64 = 6.0;

/// The shortest equivalent of a step in a plane that repeats.
pub(super) fn shortest(step: DVec2, period: DVec2) -> DVec2 {
    DVec2::from_array([0, 1].map(|i| {
        if period[i].is_finite() {
            step[i] - period[i] * (step[i] / period[i]).round()
        } else {
            step[i]
        }
    }))
}

/// A site, or a copy of it some periods away.
#[derive(Clone, Copy)]
struct Copy {
    at: DVec2,
    site: u32,
    shift: IVec2,
}

impl HasPosition for Copy {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(Point2::new(self.at.x, self.at.y))
    }
}

/// The sites and segments with their copies in the margin, and for each copied segment its number.
fn unfold(
    sites: &[DVec2],
    segments: &[[u32; 2]],
    period: DVec2,
) -> (Vec<Copy>, Vec<([usize; 2], usize)>) {
    let mut copies: Vec<_> = sites
        .iter()
        .zip(0..)
        .map(|(&at, site)| Copy {
            at,
            site,
            shift: IVec2::ZERO,
        })
        .collect();
    if !period.min_element().is_finite() {
        return (
            copies,
            segments
                .iter()
                .map(|ends| ends.map(|end| end as usize))
                .zip(0..)
                .collect(),
        );
    }
    let stride = DVec2::select(period.is_finite_mask(), period, DVec2::ZERO);
    let range = |axis: usize| if stride[axis] > 0.0 { -1..=1 } else { 0..=0 };
    let shifts: Vec<_> = range(0)
        .flat_map(|x| range(1).map(move |y| IVec2::new(x, y)))
        .collect();
    let place = |site: u32, shift: IVec2| sites[site as usize] + shift.as_dvec2() * stride;
    let mut known = FxHashMap::default();
    let mut copy = |site: u32, shift: IVec2| match shift {
        IVec2::ZERO => site as usize,
        _ => *known.entry((site, shift)).or_insert_with(|| {
            copies.push(Copy {
                at: place(site, shift),
                site,
                shift,
            });
            copies.len() - 1
        }),
    };
    let mut constraints = Vec::new();
    for &shift in &shifts {
        for site in
            (0..sites.len() as u32).filter(|&site| within(place(site, shift), period, MARGIN))
        {
            copy(site, shift);
        }
        for (number, &[a, b]) in segments.iter().enumerate() {
            let onward = shift
                - ((sites[b as usize] - sites[a as usize]) / period)
                    .round()
                    .as_ivec2();
            if within(place(a, shift), period, MARGIN) || within(place(b, onward), period, MARGIN) {
                constraints.push(([copy(a, shift), copy(b, onward)], number));
            }
        }
    }
    (copies, constraints)
}

fn within(site: DVec2, period: DVec2, margin: f64) -> bool {
    (0..2).all(|axis| {
        !period[axis].is_finite() || (-margin..period[axis] + margin).contains(&site[axis])
    })
}

/// The Delaunay triangles that lie left of the segments.
pub(super) fn delaunay(
    sites: &[DVec2],
    segments: &[[u32; 2]],
    period: DVec2,
) -> Result<Vec<[u32; 3]>, Tangle> {
    let (copies, constraints) = unfold(sites, segments, period);
    let (count, mut crossed) = (copies.len(), false);
    let mut edges: Vec<_> = constraints.iter().map(|constraint| constraint.0).collect();
    if period.min_element().is_finite() {
        // A face runs both ways along a creased seam, which is one constraint.
        let mut seen = FxHashSet::default();
        edges.retain(|&[a, b]| seen.insert([a.min(b), a.max(b)]));
    }
    let plane =
        ConstrainedDelaunayTriangulation::<Copy>::try_bulk_load_cdt(copies.clone(), edges, |_| {
            crossed = true
        })
        .map_err(|_| Tangle::Unbounded)?;
    let tangled = || Tangle::Crossed(crossing_segments(sites, segments, period));
    if crossed || plane.num_vertices() != count {
        return Err(tangled());
    }
    let handle = |copy: usize| spade::handles::FixedVertexHandle::from_index(copy);
    let (mut inside, mut open) = (vec![false; plane.num_all_faces()], Vec::new());
    let mut forward = vec![false; plane.num_directed_edges()];
    for &([a, b], _) in &constraints {
        let edge = plane
            .get_edge_from_neighbors(handle(a), handle(b))
            .ok_or_else(tangled)?;
        forward[edge.fix().index()] = true;
        open.extend((copies[a].shift == IVec2::ZERO).then(|| edge.face()));
    }
    let mut triangles = Vec::with_capacity(2 * sites.len());
    while let Some(face) = open.pop() {
        let face = face.as_inner().ok_or(Tangle::Unbounded)?;
        let corners = face.vertices().map(|vertex| *vertex.data());
        if std::mem::replace(&mut inside[face.fix().index()], true)
            || !corners.iter().any(|corner| within(corner.at, period, 1.0))
        {
            continue;
        }
        if corners
            .iter()
            .min_by_key(|corner| corner.site)
            .is_some_and(|corner| corner.shift == IVec2::ZERO)
        {
            triangles.push(corners.map(|corner| corner.site));
        }
        for edge in face
            .adjacent_edges()
            .into_iter()
            .filter(|edge| !forward[edge.fix().index()])
        {
            if edge.is_constraint_edge() {
                return Err(Tangle::Unbounded);
            }
            open.push(edge.rev().face());
        }
    }
    Ok(triangles)
}

/// The segments that cross or touch another.
pub(super) fn crossing_segments(
    sites: &[DVec2],
    segments: &[[u32; 2]],
    period: DVec2,
) -> Vec<usize> {
    let (copies, constraints) = unfold(sites, segments, period);
    let ends = |i: usize| constraints[i].0.map(|copy| copies[copy].at);
    let boxed = |i: usize| Bounds::of(ends(i).map(|at| at.extend(0.0)));
    let index = Bvh::new((0..constraints.len()).map(boxed));
    let straddles = |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| {
        (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) <= 0.0
    };
    let crosses = |i: usize| {
        index.overlapping(&boxed(i)).into_iter().any(|j| {
            let apart = constraints[i]
                .0
                .iter()
                .all(|copy| !constraints[j].0.contains(copy));
            apart && straddles(ends(i), ends(j)) && straddles(ends(j), ends(i))
        })
    };
    (0..constraints.len())
        .filter(|&i| crosses(i))
        .map(|i| constraints[i].1)
        .collect()
}
