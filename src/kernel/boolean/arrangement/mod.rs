//! The cells into which any triangles, open or closed, part space (after Zhou, Grinspun, Zorin and
//! Jacobson, "Mesh arrangements for solid geometry", 2016). Any choice of cells is a closed solid.
//!
//! That paper computes with fractions, which costs a millisecond for each crossing. Here every
//! point is first moved at random by far less than the slack, so that nothing coincides any more
//! but what shares points (Halperin and Shelton, "A perturbation scheme for spherical
//! arrangements", 1998). Then 32 digits decide every question. Surfaces that did coincide leave
//! cells and facets of next to no size, for the caller to collapse.

mod boundary;
mod crossings;
mod facets;
#[cfg(test)]
mod tests;
mod wide;

use std::f64::consts::TAU;

use crossings::{Crossings, edge_of};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wide::{Wide, WideVector, bearing};

use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{SPECK, coincidence};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Result, check_triangles, components};

/// In slacks, how far points are moved at random.
const JITTER: f64 = 2.5e-4;
/// In jitters, how far they are also drawn in, so that parts which only touch stay apart.
const SHRINK: f64 = 3.0;

/// The given triangles that have the same corners, each with whether it looks as the first does.
type Sources = SmallVec<[(usize, bool); 1]>;

pub struct Arrangement {
    /// The given points as they were moved, and then the new ones.
    points: Vec<DVec3>,
    /// The same, with the given points as they were given.
    places: Vec<DVec3>,
    precision: f64,
    /// The given triangles without repeats.
    triangles: Vec<[u32; 3]>,
    normals: Vec<DVec3>,
    sources: Vec<Sources>,
    /// In the order of their triangles.
    pub facets: Vec<Facet>,
    pub cell_count: usize,
}

/// A region of a triangle that nothing crosses.
pub struct Facet {
    triangle: usize,
    outline: facets::Outline,
    pub area: f64,
    /// In front of it, and behind it.
    pub cells: [usize; 2],
}

impl Arrangement {
    /// Triangles are joined where they share points by number.
    pub fn new(soup: &Mesh, context: &BuildContext) -> Result<Self> {
        check_triangles(soup.triangles.len() as f64)?;
        let precision = JITTER * coincidence(&soup.bounds());
        let (triangles, sources) = without_repeats(&soup.triangles);
        let crossings = Crossings::find(&jittered(soup, precision), &triangles, context)?;
        let points: Vec<DVec3> = crossings.points.iter().map(|p| p.rounded()).collect();
        let normals: Vec<WideVector> = (0..triangles.len())
            .map(|own| crossings.normal(own))
            .collect();
        let facets_of = |triangle: usize| {
            let (normal, points) = (normals[triangle].rounded().normalize_or_zero(), &points);
            facets::regions(&crossings, triangle)
                .into_iter()
                .map(move |outline| {
                    let fan = outline.iter().map(|side| [outline[0][0], side[0], side[1]]);
                    let doubled: DVec3 = fan
                        .map(|own| doubled_area(own.map(|p| points[p as usize])))
                        .sum();
                    let area = (doubled.dot(normal) / 2.0).max(precision * precision);
                    Facet {
                        triangle,
                        outline,
                        area,
                        cells: [0; 2],
                    }
                })
        };
        let mut facets: Vec<Facet> = (0..triangles.len())
            .into_par_iter()
            .flat_map_iter(facets_of)
            .collect();
        context.check_cancelled()?;
        let cell_count = number_cells(&mut facets, &crossings, &normals);
        Ok(Self {
            places: [&soup.points, &points[soup.points.len()..]].concat(),
            points,
            precision,
            normals: normals.into_iter().map(WideVector::rounded).collect(),
            triangles,
            sources,
            facets,
            cell_count,
        })
    }

    /// The given triangles that a facet is part of, each with whether it looks the same way.
    pub fn sources(&self, facet: &Facet) -> &[(usize, bool)] {
        &self.sources[facet.triangle]
    }

    /// Of the cone from one fixed point to a facet. Round a cell these add up to its volume.
    pub fn cone_volume(&self, facet: &Facet) -> f64 {
        let reach = self.points[facet.outline[0][0] as usize] - self.points[0];
        reach.dot(self.normals[facet.triangle].normalize_or_zero()) * facet.area / 3.0
    }

    pub fn sides(&self, facet: &Facet) -> impl Iterator<Item = [DVec3; 2]> {
        facet
            .outline
            .iter()
            .map(|side| side.map(|end| self.points[end as usize]))
    }

    /// For each cell, how often those given triangles wind round it that `counts` allows. They must
    /// be closed.
    pub fn windings(&self, counts: impl Fn(usize) -> bool) -> Vec<i32> {
        let step_of = |sources: &Sources| -> i32 {
            let counted = sources.iter().filter(|source| counts(source.0));
            counted.map(|source| if source.1 { 1 } else { -1 }).sum()
        };
        let steps: Vec<i32> = self.sources.iter().map(step_of).collect();
        let mut beyond = vec![Vec::new(); self.cell_count];
        let mut largest: Vec<Option<&Facet>> = vec![None; self.cell_count];
        let groups = components(self.cell_count, self.facets.iter().map(|facet| facet.cells));
        for facet in &self.facets {
            let ([front, back], step) = (facet.cells, steps[facet.triangle]);
            for (from, to, step) in [(front, back, step), (back, front, -step)] {
                if beyond[from].last() != Some(&(to, step)) {
                    beyond[from].push((to, step));
                }
            }
            let known = &mut largest[groups[front]];
            *known = known
                .filter(|known| known.area >= facet.area)
                .or(Some(facet));
        }
        let measured = |facet: &Facet| (facet.cells[0], self.winding_before(facet, &steps));
        let mut open: Vec<(usize, i32)> = largest.into_iter().flatten().map(measured).collect();
        let mut windings = vec![None; self.cell_count];
        while let Some((cell, winding)) = open.pop() {
            if windings[cell].is_none() {
                windings[cell] = Some(winding);
                open.extend(
                    beyond[cell]
                        .iter()
                        .map(|&(next, step)| (next, winding + step)),
                );
            }
        }
        windings
            .into_iter()
            .map(Option::unwrap_or_default)
            .collect()
    }

    /// Just in front of a facet, by the solid angles of all triangles (Van Oosterom and Strackee,
    /// "The solid angle of a plane triangle", 1983).
    fn winding_before(&self, facet: &Facet, steps: &[i32]) -> i32 {
        let length = |side: &[DVec3; 2]| side[0].distance(side[1]);
        let longest = self
            .sides(facet)
            .max_by(|a, b| length(a).total_cmp(&length(b)));
        let [from, to] = longest.unwrap_or_default();
        let inward = self.normals[facet.triangle]
            .cross(to - from)
            .normalize_or_zero();
        let p = from.midpoint(to) + inward * (SPECK * facet.area / from.distance(to));
        let turns = |triangle: usize| {
            let way = |corner: u32| (self.points[corner as usize] - p).normalize_or_zero();
            let [a, b, c] = self.triangles[triangle].map(way);
            match triangle == facet.triangle {
                true => -0.5,
                false => {
                    a.dot(b.cross(c))
                        .atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
                        / TAU
                }
            }
        };
        let counted = (0..steps.len()).filter(|&triangle| steps[triangle] != 0);
        counted
            .map(|own| f64::from(steps[own]) * turns(own))
            .sum::<f64>()
            .round() as i32
    }
}

fn without_repeats(given: &[[u32; 3]]) -> (Vec<[u32; 3]>, Vec<Sources>) {
    let (mut triangles, mut sources) = (Vec::<[u32; 3]>::new(), Vec::<Sources>::new());
    let mut numbers = FxHashMap::default();
    for (source, &corners) in given.iter().enumerate() {
        let mut key = corners;
        key.sort_unstable();
        let number = *numbers.entry(key).or_insert(triangles.len());
        if number == triangles.len() {
            triangles.push(corners);
            sources.push(Sources::new());
        }
        let agrees = (0..3).any(|i| [corners[i], corners[(i + 1) % 3]] == triangles[number][..2]);
        sources[number].push((source, agrees));
    }
    (triangles, sources)
}

fn jittered(soup: &Mesh, jitter: f64) -> Vec<DVec3> {
    let mut outward = vec![DVec3::ZERO; soup.points.len()];
    for (triangle, numbers) in soup.triangles.iter().enumerate() {
        let corners = soup.corners(triangle);
        let normal = doubled_area(corners).normalize_or_zero();
        for i in 0..3 {
            let [a, b] =
                [1, 2].map(|next| (corners[(i + next) % 3] - corners[i]).normalize_or_zero());
            outward[numbers[i] as usize] += normal * a.distance(b);
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    let moved = |(p, outward): (&DVec3, DVec3)| {
        let shake = DVec3::from_array([(); 3].map(|()| random.f64() - 0.5));
        p + (shake - SHRINK * outward.normalize_or_zero()) * jitter
    };
    soup.points.iter().zip(outward).map(moved).collect()
}

/// Round each edge, the facets are put in order, and the sides that face each other get one cell.
/// Tells how many cells there are.
fn number_cells(facets: &mut [Facet], crossings: &Crossings, normals: &[WideVector]) -> usize {
    let mut fins = Vec::new();
    for (number, facet) in facets.iter().enumerate() {
        fins.extend(
            facet
                .outline
                .iter()
                .map(|&[a, b]| (edge_of(a, b), number, a < b)),
        );
    }
    fins.par_sort_unstable();
    let mut links = Vec::with_capacity(fins.len());
    for fan in fins.chunk_by_mut(|a, b| a.0 == b.0) {
        if fan.len() > 2 {
            let [from, to] = fan[0].0.map(|end| crossings.point(end));
            let x = (to - from).cross(
                (to - from)
                    .rounded()
                    .normalize_or(DVec3::Z)
                    .any_orthonormal_vector()
                    .into(),
            );
            let axes = [x, (to - from).cross(x)];
            // A facet's normal lies a quarter of a turn on from it, if it runs along the edge.
            let angle = |&(_, facet, is_forward): &(_, usize, bool)| {
                let flat = axes.map(|axis| normals[facets[facet].triangle].dot(axis));
                let scaled = [
                    flat[0] * Wide::from((to - from).rounded().length()),
                    flat[1],
                ];
                bearing(if is_forward {
                    scaled
                } else {
                    scaled.map(|part| -part)
                })
            };
            let mut sorted: Vec<_> = fan.iter().map(|fin| (angle(fin), *fin)).collect();
            sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
            fan.iter_mut()
                .zip(sorted)
                .for_each(|(fin, own)| *fin = own.1);
        }
        for (position, &(_, facet, is_forward)) in fan.iter().enumerate() {
            let (_, next, next_is_forward) = fan[(position + 1) % fan.len()];
            links.push([
                2 * facet + usize::from(!is_forward),
                2 * next + usize::from(next_is_forward),
            ]);
        }
    }
    let leaders = components(2 * facets.len(), links);
    let (mut numbers, mut count) = (vec![0; leaders.len()], 0);
    for (side, &leader) in leaders.iter().enumerate() {
        if side == leader {
            (numbers[side], count) = (count, count + 1);
        }
        facets[side / 2].cells[side % 2] = numbers[leader];
    }
    count
}
