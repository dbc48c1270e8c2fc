//! Turns the triangles of a file into closed, outward bodies, or says where the hole is.
//!
//! Mended on the way: points that differ in the last digit, repeated and wrongly wound triangles,
//! shells that are inside out or two-sided, and shells that touch. The bodies may overlap; uniting
//! them is the caller's job.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Facets;
use super::edges::SideId;
use crate::kernel::geom::tolerance::{NUDGE, SPECK};
use crate::kernel::geom::triangle::{self, doubled_area};
use crate::kernel::geom::{Bounds, Error, Result, show_point};

/// Points on the rims of holes are joined when closer than this many steps of an f32: six printed
/// digits lose that.
const GAP_STEPS: f64 = 100.0;
/// How far from the origin a point may lie, in mm.
const FARTHEST: f64 = 1e12;

/// A connected closed surface.
struct MeshShell {
    facets: Facets,
    /// Negative when it faces inward.
    volume: f64,
    bounds: Bounds,
}

/// Gives each body as its outer shell together with the shells of its cavities.
pub fn bodies(mut facets: Facets, warnings: &mut Vec<String>) -> Result<Vec<Facets>> {
    let is_sane = |point: &DVec3| point.abs().max_element() < FARTHEST && point.is_finite();
    if !facets.points.iter().all(is_sane) {
        return Err(Error::new(
            "a point is not a number, or is absurdly far away",
        ));
    }
    facets.weld();
    let (mut shells, mut films) = (Vec::new(), facets.drop_back_sides());
    for mut run in facets.closed_runs() {
        let witness = run.first_with_area();
        if run.first_irregular_side().is_some() {
            run.close()?;
        }
        run.separate();
        let before = shells.len();
        shells.extend(run.components().into_iter().filter_map(MeshShell::new));
        films.extend(witness.filter(|_| shells.len() == before));
    }
    if let Some(&place) = films.first() {
        warnings.push(format!(
            "its sheets of no thickness are left out, as at {}",
            show_point(place)
        ));
    }
    Ok(nest(shells))
}

impl Facets {
    /// The middle of the first triangle that is more than a line.
    pub(super) fn first_with_area(&self) -> Option<DVec3> {
        let mut triangles = (0..self.triangles.len()).map(|triangle| self.corners(triangle));
        let is_wide = |corners: &[DVec3; 3]| {
            doubled_area(*corners).length() > SPECK * Bounds::of(*corners).size().length_squared()
        };
        triangles.find(is_wide).map(triangle::centroid)
    }

    /// Cuts the list of triangles wherever those so far are closed. Files list their solids one
    /// after another, so this tells them apart even where they overlap and share edges.
    fn closed_runs(&self) -> Vec<Self> {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let marks: Vec<u64> = (0..self.points.len())
            .map(|point| hasher.hash_one(point))
            .collect();
        // An edge's two directions add opposite amounts, and nothing else cancels but by a chance
        // of 2^-60 or so.
        let product = |a: u32, b: u32| {
            marks[a as usize]
                .rotate_left(32)
                .wrapping_mul(marks[b as usize])
        };
        let (mut runs, mut run, mut imbalance) = (Vec::new(), Vec::new(), 0u64);
        for (&[a, b, c], triangle) in self.triangles.iter().zip(0..) {
            for (from, to) in [(a, b), (b, c), (c, a)] {
                imbalance = imbalance
                    .wrapping_add(product(from, to))
                    .wrapping_sub(product(to, from));
            }
            run.push(triangle);
            if imbalance == 0 || triangle as usize + 1 == self.triangles.len() {
                runs.push(std::mem::take(&mut run));
            }
        }
        self.subsets(&runs)
    }

    /// Balances every edge.
    fn close(&mut self) -> Result<()> {
        if !self.odd_sides().is_empty() {
            self.join_rims();
            self.drop_repeats();
        }
        self.cancel_films();
        let rims = self.odd_sides();
        if let Some(&first) = rims.first() {
            let [from, to] = self.ends(first).map(show_point);
            let count = rims.len();
            return Err(Error::new(format!(
                "the mesh is open: it has a hole at the edge from {from} to {to}, \
                 one of {count} edges that lack a triangle"
            ))
            .at(self.ends(first)[0])
            .hint(
                "only a closed mesh is a solid; a slicer's repair command can fill small holes",
            ));
        }
        self.wind_alike();
        self.first_unbalanced_side().map_or(Ok(()), |side| {
            Err(Error::new(format!(
                "the mesh has no consistent inside near {}",
                show_point(self.ends(side)[0])
            ))
            .at(self.ends(side)[0]))
        })
    }

    /// A side of each edge that has an odd number of triangles.
    pub(super) fn odd_sides(&self) -> Vec<SideId> {
        let mut odd = Vec::new();
        self.for_each_edge(|sides| odd.extend(sides.first().filter(|_| sides.len() % 2 == 1)));
        odd
    }

    fn join_rims(&mut self) {
        let gap = GAP_STEPS * self.resolution();
        let mut merged: Vec<u32> = (0..self.points.len() as u32).collect();
        // A grid with at most one point in each cell.
        let mut cells: FxHashMap<[i64; 3], u32> = FxHashMap::default();
        for side in self.odd_sides() {
            for point in [self.start(side), self.end(side)] {
                let at = self.points[point as usize];
                let [x, y, z] = (at / gap).floor().to_array().map(|index| index as i64);
                let neighbour =
                    |i: i64| cells.get(&[x + i % 3 - 1, y + i / 3 % 3 - 1, z + i / 9 - 1]);
                let is_near = |other: &u32| self.points[*other as usize].distance(at) < 2.0 * gap;
                match (0..27).filter_map(neighbour).copied().find(is_near) {
                    Some(other) => merged[point as usize] = merged[other as usize],
                    None => drop(cells.insert([x, y, z], point)),
                }
            }
        }
        self.merge_points(&merged);
    }

    fn drop_repeats(&mut self) {
        let mut seen = FxHashSet::default();
        let is_new = |&[a, b, c]: &[u32; 3]| seen.insert([a, b, c].min([b, c, a]).min([c, a, b]));
        let firsts: Vec<bool> = self.triangles.iter().map(is_new).collect();
        self.retain(|triangle, _| firsts[triangle]);
    }

    /// Turns over the triangles that disagree with most of their sheet.
    fn wind_alike(&mut self) {
        for sheet in self.sheets() {
            let turned = sheet.iter().filter(|&&(_, is_turned)| is_turned).count();
            let are_most_turned = 2 * turned > sheet.len();
            for (triangle, is_turned) in sheet {
                if is_turned != are_most_turned {
                    self.triangles[triangle as usize].swap(1, 2);
                }
            }
        }
    }

    /// The triangles that hang together across edges of two, each with whether it is wound against
    /// the first.
    fn sheets(&self) -> Vec<Vec<(u32, bool)>> {
        let mut twins = vec![None; 3 * self.triangles.len()];
        self.for_each_edge(|sides| {
            if let [a, b] = *sides {
                (twins[a as usize], twins[b as usize]) = (Some(b), Some(a));
            }
        });
        let mut reached = vec![false; self.triangles.len()];
        let mut sheets = Vec::new();
        for first in 0..self.triangles.len() {
            if std::mem::replace(&mut reached[first], true) {
                continue;
            }
            let (mut sheet, mut done) = (vec![(first as u32, false)], 0);
            while let Some(&(triangle, is_turned)) = sheet.get(done) {
                for side in 3 * triangle..3 * triangle + 3 {
                    if let Some(twin) = twins[side as usize]
                        && !std::mem::replace(&mut reached[twin as usize / 3], true)
                    {
                        sheet.push((
                            twin / 3,
                            is_turned != (self.rises(side) == self.rises(twin)),
                        ));
                    }
                }
                done += 1;
            }
            sheets.push(sheet);
        }
        sheets
    }

    pub(super) fn components(&self) -> Vec<Self> {
        let numbers =
            |sheet: Vec<(u32, bool)>| sheet.into_iter().map(|(triangle, _)| triangle).collect();
        self.subsets(&self.sheets().into_iter().map(numbers).collect::<Vec<_>>())
    }

    pub(super) fn subsets(&self, groups: &[Vec<u32>]) -> Vec<Self> {
        let mut renumbered = vec![u32::MAX; self.points.len()];
        let take = |group: &Vec<u32>| {
            let subset = self.subset(group, &mut renumbered);
            for corner in group
                .iter()
                .flat_map(|&triangle| self.triangles[triangle as usize])
            {
                renumbered[corner as usize] = u32::MAX;
            }
            subset
        };
        groups.iter().map(take).collect()
    }
}

impl MeshShell {
    /// Gives nothing for a shell that encloses nothing.
    fn new(facets: Facets) -> Option<Self> {
        let origin = *facets.points.first()?;
        let (mut volume, mut area) = (0.0, 0.0);
        for triangle in 0..facets.triangles.len() {
            let corners @ [a, ..] = facets.corners(triangle);
            let normal = doubled_area(corners);
            (volume, area) = (
                volume + (a - origin).dot(normal) / 6.0,
                area + normal.length() / 2.0,
            );
        }
        let bounds = Bounds::of(facets.points.iter().copied());
        (volume.abs() > area * facets.resolution() / 4.0).then_some(Self {
            facets,
            volume,
            bounds,
        })
    }

    /// Whether it is the other side of a shell, whose triangles may be cut in another way.
    fn is_back_of(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|shell| [shell.bounds.lo, shell.bounds.hi]);
        own == others && (self.volume + other.volume).abs() <= NUDGE * self.volume.abs()
    }

    fn encloses(&self, other: &Self) -> bool {
        let [a, b, c] = other.facets.corners(0);
        // A point just within the other shell, which may touch this one.
        let inward = (c - a).cross(b - a).normalize_or_zero() * other.volume.signum();
        self.bounds.holds(&other.bounds)
            && self.winds_round((a + b + c) / 3.0 + inward * self.facets.resolution())
    }

    /// Sums the solid angles of the triangles, by Van Oosterom and Strackee, "The Solid Angle of a
    /// Plane Triangle" (1983).
    fn winds_round(&self, point: DVec3) -> bool {
        let half_angle = |triangle| {
            let [a, b, c] = self
                .facets
                .corners(triangle)
                .map(|corner| (corner - point).normalize_or_zero());
            a.dot(b.cross(c))
                .atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        };
        let half_sum: f64 = (0..self.facets.triangles.len()).map(half_angle).sum();
        half_sum.abs() > std::f64::consts::PI
    }
}

/// A shell is a cavity when the smallest one round it is a body that is wound the other way.
fn nest(mut shells: Vec<MeshShell>) -> Vec<Facets> {
    shells.sort_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
    shells.dedup_by(|later, earlier| later.is_back_of(earlier));
    let is_mixed = shells
        .windows(2)
        .any(|pair| pair[0].volume * pair[1].volume < 0.0);
    let mut bodies: Vec<Facets> = Vec::new();
    // For each shell, the body that it is the outside of.
    let mut outside_of: Vec<Option<usize>> = Vec::new();
    for (index, shell) in shells.iter().enumerate() {
        let larger = if is_mixed { &shells[..index] } else { &[] };
        let around = larger.iter().rposition(|other| other.encloses(shell));
        let host = around
            .filter(|&other| shells[other].volume * shell.volume < 0.0)
            .and_then(|other| outside_of[other]);
        outside_of.push(host.is_none().then_some(bodies.len()));
        let body = host.unwrap_or_else(|| {
            bodies.push(Facets::default());
            bodies.len() - 1
        });
        bodies[body].append(&shell.facets, (shell.volume > 0.0) == host.is_some());
    }
    bodies
}
