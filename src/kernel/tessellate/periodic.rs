//! Constrained Delaunay triangulation in a plane that may repeat. A face that wraps round is
//! triangulated with a margin of copies on either side, so it needs no seam.

use glam::{DVec2, IVec2};
use rustc_hash::FxHashMap;

use super::face::Tangle;
use crate::kernel::geom::delaunay::{Delaunay, Half, Ties};
use crate::kernel::geom::{Bounds, Bvh};

/// How many cells of copies lie beyond each end of a period.
const MARGIN: f64 = 6.0;

/// The shortest equivalent of a step in a plane that repeats.
pub(super) fn shortest(step: DVec2, period: DVec2) -> DVec2 {
    let along = |step: f64, period: f64| match step.abs() < period / 2.0 {
        true => step,
        false => step - period * (step / period).round(),
    };
    DVec2::new(along(step.x, period.x), along(step.y, period.y))
}

/// A site, or a copy of it some periods away.
#[derive(Clone, Copy)]
struct Copy {
    at: DVec2,
    site: u32,
    shift: IVec2,
}

/// How far apart copies lie, and the shifts of those that may reach into the margin.
fn tiling(period: DVec2) -> (DVec2, Vec<IVec2>) {
    let stride = DVec2::select(period.is_finite_mask(), period, DVec2::ZERO);
    let range = |axis: usize| if stride[axis] > 0.0 { -1..=1 } else { 0..=0 };
    let shifts = range(0).flat_map(|x| range(1).map(move |y| IVec2::new(x, y)));
    (stride, shifts.collect())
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
    let (stride, shifts) = tiling(period);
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

/// The Delaunay triangulation of sites and their copies, to which more sites can be added.
pub(super) struct Unfolded {
    plane: Delaunay,
    period: DVec2,
    copies: Vec<Copy>,
    site_count: usize,
    /// The half-edges along the segments and their copies.
    borders: Vec<Half>,
}

impl Unfolded {
    pub fn new(sites: &[DVec2], segments: &[[u32; 2]], period: DVec2) -> Result<Self, Tangle> {
        if !sites.iter().all(|site| site.is_finite()) {
            return Err(Tangle::Unbounded);
        }
        let (copies, constraints) = unfold(sites, segments, period);
        let places: Vec<DVec2> = copies.iter().map(|copy| copy.at).collect();
        let repeats = period.min_element().is_finite();
        let ties = if repeats { Ties::Broken } else { Ties::Stay };
        let tangled = || Tangle::Crossed(crossing_segments(sites, segments, period));
        let mut plane = Delaunay::new(&places, ties).ok_or_else(tangled)?;
        let borders = constraints.iter().map(|&(ends, _)| plane.constrain(ends));
        Ok(Self {
            borders: borders.collect::<Option<_>>().ok_or_else(tangled)?,
            plane,
            period,
            copies,
            site_count: sites.len(),
        })
    }

    /// Adds those of `sites` that come after the ones that it has.
    pub fn extend(&mut self, sites: &[DVec2]) -> Result<(), Tangle> {
        let (stride, shifts) = tiling(self.period);
        let mut places = Vec::new();
        for (&home, site) in sites.iter().zip(0..).skip(self.site_count) {
            for &shift in &shifts {
                let at = home + shift.as_dvec2() * stride;
                if shift == IVec2::ZERO || within(at, self.period, MARGIN) {
                    self.copies.push(Copy { at, site, shift });
                    places.push(at);
                }
            }
        }
        self.site_count = sites.len();
        self.plane.add_sites(&places).ok_or(Tangle::Unbounded)
    }

    /// The triangles that lie left of the segments.
    pub fn triangles(&self) -> Result<Vec<[u32; 3]>, Tangle> {
        let plane = &self.plane;
        let copy_at = |half: Half| plane.site(half).map(|copy| &self.copies[copy]);
        let mut is_border = vec![false; plane.half_count()];
        for half in &self.borders {
            is_border[half.index()] = true;
        }
        let is_home = |half: &Half| copy_at(*half).is_some_and(|copy| copy.shift == IVec2::ZERO);
        let mut open: Vec<Half> = self.borders.iter().copied().filter(is_home).collect();
        let mut is_seen = vec![false; plane.half_count()];
        let mut triangles = Vec::with_capacity(2 * self.site_count);
        while let Some(half) = open.pop() {
            if is_seen[half.index()] {
                continue;
            }
            let sides = plane.sides(half);
            sides.iter().for_each(|side| is_seen[side.index()] = true);
            let [Some(a), Some(b), Some(c)] = sides.map(copy_at) else {
                return Err(Tangle::Unbounded);
            };
            let corners = [a, b, c];
            if !corners.iter().any(|copy| within(copy.at, self.period, 1.0)) {
                continue;
            }
            let lowest = corners.iter().min_by_key(|copy| copy.site);
            if lowest.is_some_and(|copy| copy.shift == IVec2::ZERO) {
                triangles.push([a.site, b.site, c.site]);
            }
            for side in sides.into_iter().filter(|side| !is_border[side.index()]) {
                if plane.is_constraint(side) {
                    return Err(Tangle::Unbounded);
                }
                open.push(side.twin());
            }
        }
        Ok(triangles)
    }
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
