//! Puts the result of a set operation together from the crossings that the mesh library found.
//!
//! The library would do so triangle by triangle, and then take out again every point that it put on the diagonal of a
//! flat quad. Here such a quad is one facet, which on cylinders and planes halves the work. Anything unusual gives
//! `None`, and is left to the library.

mod facets;
mod fill;

use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::kernel::brep::Groups;
use crate::kernel::geom::Bounds;

/// Both operands in one mesh, and how they cross.
#[derive(Default)]
pub(super) struct Joint {
    pub points: Vec<DVec3>,
    /// For each point, 1 if the result has it, -1 if it has it inside out, else 0.
    pub weights: Vec<i32>,
    pub triangles: Vec<[u32; 3]>,
    pub twins: Vec<u32>,
    pub normals: Vec<DVec3>,
    /// Equal for triangles of one face that lie in one plane.
    pub planes: Vec<[i32; 3]>,
    /// Sorted by half-edge, of which only one of two twins appears.
    pub crossings: Vec<Crossing>,
    /// The rounding error of a point.
    pub epsilon: f64,
}

/// Where an edge of one operand passes through a triangle of the other.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub half: u32,
    pub triangle: u32,
    /// Its number among the joint's points.
    pub point: u32,
    /// By how much the weight falls there, along the half-edge.
    pub fall: i32,
}

/// A triangle of the result.
pub(super) struct Shard {
    pub corners: [u32; 3],
    /// Names for its half-edges while it is made, and then the numbers of their twins.
    pub halves: [u32; 3],
    /// The joint's triangle in whose plane it lies.
    pub source: u32,
}

/// A stretch of the outline of what is left of a facet.
#[derive(Clone, Copy)]
struct Side {
    facet: u32,
    ends: [u32; 2],
    /// The number of the joint's half-edge, if it is a whole one. New sides are named in pairs after those.
    name: u32,
}

/// A point at which a side starts or ends.
type Stop = (bool, u32);

impl Joint {
    fn ends(&self, half: u32) -> [u32; 2] {
        [half % 3, (half + 1) % 3].map(|corner| self.triangles[half as usize / 3][corner as usize])
    }

    fn point(&self, point: u32) -> DVec3 {
        self.points[point as usize]
    }

    fn weight(&self, point: u32) -> i32 {
        self.weights[point as usize]
    }

    pub fn splice(&self) -> Option<Vec<Shard>> {
        (self
            .weights
            .iter()
            .chain(self.crossings.iter().map(|crossing| &crossing.fall))
            .all(|step| step.abs() <= 1))
        .then_some(())?;
        let facet_of = facets::join_quads(self);
        let mut is_cut = vec![false; facet_of.len()];
        for crossing in &self.crossings {
            for triangle in [
                crossing.half / 3,
                self.twins[crossing.half as usize] / 3,
                crossing.triangle,
            ] {
                is_cut[facet_of[triangle as usize] as usize] = true;
            }
        }
        let (mut sides, mut is_split) = (Vec::new(), vec![false; self.twins.len()]);
        self.add_new_sides(&facet_of, &mut sides, &mut is_split)?;
        let first_diagonal = (self.twins.len() + sides.len()) as u32;
        let mut shards = Vec::with_capacity(facet_of.len());
        for (triangle, &facet) in (0u32..).zip(&facet_of) {
            let halves = [0, 1, 2].map(|corner| 3 * triangle + corner);
            if is_cut[facet as usize] {
                let is_whole = |half: &u32| {
                    !is_split[*half as usize]
                        && facet_of[self.twins[*half as usize] as usize / 3] != facet
                };
                sides.extend(
                    halves
                        .into_iter()
                        .filter(is_whole)
                        .filter_map(|half| self.whole_side(facet, half)),
                );
            } else {
                let [a, b, c] = self.triangles[triangle as usize];
                let (corners, halves) = match self.weight(a) {
                    0 => continue,
                    1 => ([a, b, c], halves),
                    _ => ([a, c, b], [halves[2], halves[1], halves[0]]),
                };
                shards.push(Shard {
                    corners,
                    halves,
                    source: triangle,
                });
            }
        }
        shards.extend(
            self.fill_facets(&sides, first_diagonal)?
                .into_iter()
                .flatten(),
        );
        self.pair_halves(&mut shards).map(|()| shards)
    }

    fn whole_side(&self, facet: u32, half: u32) -> Option<Side> {
        let [from, to] = self.ends(half);
        let weight = self.weight(from);
        (weight != 0).then_some(Side {
            facet,
            ends: if weight > 0 { [from, to] } else { [to, from] },
            name: half,
        })
    }

    /// The parts of the edges that are crossed, and the lines in which two facets cross.
    fn add_new_sides(
        &self,
        facet_of: &[u32],
        sides: &mut Vec<Side>,
        is_split: &mut [bool],
    ) -> Option<()> {
        let mut meetings: Vec<([u32; 2], Stop)> = Vec::with_capacity(2 * self.crossings.len());
        let mut stops: SmallVec<[Stop; 16]> = SmallVec::new();
        for run in self.crossings.chunk_by(|a, b| a.half == b.half) {
            let halves = [run[0].half, self.twins[run[0].half as usize]].map(|half| half as usize);
            let facets = halves.map(|half| facet_of[half / 3]);
            if facets[0] == facets[1] {
                continue;
            }
            halves.iter().for_each(|&half| is_split[half] = true);
            let [from, to] = self.ends(run[0].half);
            let falls = run.iter().map(|crossing| (crossing.fall, crossing.point));
            let falls = falls.chain([(-self.weight(from), from), (self.weight(to), to)]);
            stops.clear();
            stops.extend(
                falls
                    .filter(|(fall, _)| *fall != 0)
                    .map(|(fall, point)| (fall < 0, point)),
            );
            self.connect(&mut stops, self.point(to) - self.point(from), facets, sides)?;
            for crossing in run {
                let other = facet_of[crossing.triangle as usize];
                // Where a facet's edge ends, its line with the other facet starts.
                for (own, starts) in facets
                    .into_iter()
                    .zip([crossing.fall > 0, crossing.fall < 0])
                {
                    meetings.push((
                        [own.min(other), own.max(other)],
                        (starts == (own < other), crossing.point),
                    ));
                }
            }
        }
        meetings.par_sort_unstable();
        for run in meetings.chunk_by(|a, b| a.0 == b.0) {
            stops.clear();
            stops.extend(run.iter().map(|meeting| meeting.1));
            let longest = Bounds::of(stops.iter().map(|stop| self.point(stop.1)))
                .size()
                .max_position();
            self.connect(&mut stops, DVec3::AXES[longest], run[0].0, sides)?;
        }
        Some(())
    }

    /// Joins the starts to the ends in their order along `way`, with `facets` on the left and on the right.
    fn connect(
        &self,
        stops: &mut [Stop],
        way: DVec3,
        facets: [u32; 2],
        sides: &mut Vec<Side>,
    ) -> Option<()> {
        let along = |stop: &Stop| self.point(stop.1).dot(way);
        stops.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0)
                .then_with(|| along(a).total_cmp(&along(b)))
                .then(a.1.cmp(&b.1))
        });
        let (ends, starts) = stops.split_at(stops.partition_point(|stop| !stop.0));
        (starts.len() == ends.len()).then_some(())?;
        for (&(_, from), &(_, to)) in starts.iter().zip(ends) {
            let name = (self.twins.len() + sides.len()) as u32;
            sides.push(Side {
                facet: facets[0],
                ends: [from, to],
                name,
            });
            sides.push(Side {
                facet: facets[1],
                ends: [to, from],
                name: name + 1,
            });
        }
        Some(())
    }

    /// Triangles for all the facets that have sides. Their diagonals are named from `first_name` on.
    fn fill_facets(&self, sides: &[Side], first_name: u32) -> Option<Vec<Vec<Shard>>> {
        let by_facet = Groups::new(self.triangles.len(), sides.iter().map(|side| side.facet));
        let mut name = first_name;
        let named = |facet: usize| {
            let own = Some(by_facet.get(facet)).filter(|own| !own.is_empty())?;
            // An outline has fewer than two diagonals for each of its sides, even with holes.
            name += 4 * own.len() as u32;
            Some((own, name - 4 * own.len() as u32))
        };
        let facets: Vec<(&[u32], u32)> = (0..self.triangles.len()).filter_map(named).collect();
        let fill_all = |facets: &[(&[u32], u32)]| {
            let mut filler = fill::Filler::new(self);
            for &(own, name) in facets {
                filler.fill(own.iter().map(|&side| sides[side as usize]), name)?;
            }
            Some(filler.shards)
        };
        facets.par_chunks(256).map(fill_all).collect()
    }

    /// Turns the names of half-edges into the numbers of their twins.
    fn pair_halves(&self, shards: &mut [Shard]) -> Option<()> {
        let names = shards.iter().flat_map(|shard| shard.halves);
        let mut number_of =
            vec![u32::MAX; (names.clone().max().unwrap_or(0) as usize + 2).max(self.twins.len())];
        names
            .zip(0..)
            .for_each(|(name, number)| number_of[name as usize] = number);
        for half in shards.iter_mut().flat_map(|shard| &mut shard.halves) {
            let twin = self.twins.get(*half as usize).copied().unwrap_or(*half ^ 1);
            *half = Some(number_of[twin as usize]).filter(|&number| number != u32::MAX)?;
        }
        Some(())
    }
}
