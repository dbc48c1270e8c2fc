//! Lays the walls and caps of a sweep, along the chords of its curve.
//!
//! All points are first put on a fine lattice. Moving them is then exact, and so is the side that
//! a triangle faces. Otherwise a face that slides in its own plane would leave films of rounding.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::silhouette::Silhouettes;
use super::walls::{Source, Walls};
use crate::kernel::brep::{Brep, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::numeric::sign_changes;
use crate::kernel::geom::curve::{Curve, Span};
use crate::kernel::geom::tolerance::{NUDGE, PARALLEL};
use crate::kernel::geom::{Error, Form, Result};

/// The bits of a coordinate on the lattice. A product of three differences then fits an `i128`.
const LATTICE_BITS: i32 = 39;

/// Curved faces are cut along their silhouettes for up to this many directions. The cuts cross,
/// so the mesh grows with the square of their number.
const MAX_DIRECTIONS: usize = 24;

/// Flat faces get an exact place on a curve if they have no more than this many normals.
const MAX_NORMALS: usize = 64;

/// The most triangles of walls and caps. Finding where that many cross takes about a minute.
const MAX_CHAIN: usize = 1_000_000;

/// The most pairs of a triangle and a chord.
const MAX_PAIRS: f64 = 1e9;

/// A chord of the curve.
struct Leg {
    span: usize,
    times: [f64; 2],
}

struct Convolution<'a> {
    spans: &'a [Span],
    legs: Vec<Leg>,
    /// Where each leg starts, and where the last one ends.
    stations: Vec<DVec3>,
    solid: Mesh,
    twins: Vec<u32>,
    /// The distance between points of the lattice.
    pitch: f64,
    /// Twice the area of each triangle as a vector, in steps of the lattice.
    areas: Vec<[i128; 3]>,
    /// The true normals at the corners of curved triangles, if they were cut at their silhouettes.
    normals: Vec<Option<[DVec3; 3]>>,
    chain: Mesh,
    placed: FxHashMap<(u32, usize), u32>,
    walls: Walls<'a>,
}

/// A closed chain of triangles, each with its exact surface, that winds round the sweep.
pub fn convolve(solid: &Brep, curve: &Curve, sag: f64, context: &BuildContext) -> Result<Mesh> {
    let mut convolution = Convolution::new(solid, curve, sag, context)?;
    let count = convolution.legs.len();
    // A point that stays in the solid all the way round is never passed over. None does if the
    // curve is wider than the solid, and then a closed one needs no ends.
    let goes_round = convolution.stations[0] == convolution.stations[count]
        && curve.bounds().size().cmpgt(solid.bounds().size()).any();
    let mut facing = vec![true; convolution.solid.triangles.len()];
    if goes_round {
        (0..count).for_each(|leg| facing = convolution.facing_on(leg, &facing));
    }
    for leg in 0..count {
        context.check_cancelled()?;
        let next = convolution.facing_on(leg, &facing);
        let before = leg.checked_sub(1).or(goes_round.then_some(count - 1));
        convolution.add_caps(leg, [before, Some(leg)], [&facing, &next]);
        convolution.add_walls(leg, &next);
        facing = next;
        if convolution.chain.triangles.len() > MAX_CHAIN {
            return Err(too_much());
        }
    }
    if !goes_round {
        let none = vec![false; facing.len()];
        convolution.add_caps(count, [Some(count - 1), None], [&facing, &none]);
    }
    let Convolution {
        mut chain, walls, ..
    } = convolution;
    walls.name_faces(&mut chain);
    Ok(chain)
}

fn too_much() -> Error {
    Error::limit(format!("this sweep needs more than {MAX_CHAIN} triangles"))
        .hint("use a coarser --tolerance, a simpler solid or a shorter curve")
}

/// The distinct tangents, up to sign, at the ends of the spans.
fn end_directions(spans: &[Span]) -> Vec<DVec3> {
    let tangents = spans
        .iter()
        .flat_map(|span| [span.tangent(0.0), span.tangent(1.0)]);
    distinct(tangents, MAX_DIRECTIONS)
}

/// The directions that are not parallel; none if there are more than `most`.
fn distinct(ways: impl Iterator<Item = DVec3>, most: usize) -> Vec<DVec3> {
    let mut found: Vec<DVec3> = Vec::new();
    for way in ways {
        if found
            .iter()
            .all(|known| known.cross(way).length() > PARALLEL)
        {
            found.push(way);
        }
        if found.len() > most {
            return Vec::new();
        }
    }
    found
}

/// The parameters at which a span is cut: also wherever it turns back from a flat face.
fn times_on(span: &Span, normals: &[DVec3], sag: f64) -> Vec<f64> {
    let even = span.cuts(sag);
    let mut times = even.clone();
    for &normal in normals {
        let slope = |t: f64| span.tangent(t).dot(normal);
        if even.iter().any(|&t| slope(t).abs() > PARALLEL) {
            let turns = sign_changes(slope, &even).into_iter();
            times.extend(turns.filter(|t| (NUDGE..1.0 - NUDGE).contains(t)));
        }
    }
    times.sort_by(f64::total_cmp);
    times.dedup_by(|a, b| *a - *b < NUDGE * NUDGE.sqrt());
    times
}

impl<'a> Convolution<'a> {
    fn new(solid: &'a Brep, curve: &'a Curve, sag: f64, context: &BuildContext) -> Result<Self> {
        let spans = curve.spans();
        let flat = solid
            .faces()
            .iter()
            .filter_map(|face| face.surface.flat_normal());
        let flat = distinct(flat, MAX_NORMALS);
        let (mut legs, mut stations) = (Vec::new(), vec![curve.start()]);
        for (number, span) in spans.iter().enumerate() {
            for pair in times_on(span, &flat, sag).windows(2) {
                stations.push(span.point(pair[1]));
                legs.push(Leg {
                    span: number,
                    times: [pair[0], pair[1]],
                });
            }
        }
        if curve.is_closed() {
            stations[legs.len()] = stations[0];
        }
        if legs.len() as f64 * solid.mesh().triangles.len() as f64 > MAX_PAIRS {
            return Err(too_much());
        }
        let mut silhouettes = Silhouettes::new(solid.mesh().clone());
        let directions = end_directions(spans);
        for &way in &directions {
            context.check_cancelled()?;
            silhouettes.cut(way)?;
        }
        let normals = if directions.is_empty() {
            Vec::new()
        } else {
            silhouettes.normals()
        };
        let mut mesh = silhouettes.mesh;
        let reach = mesh
            .points
            .iter()
            .chain(&stations)
            .map(|p| p.abs().max_element());
        let pitch = 2f64.powi(reach.fold(0.0, f64::max).log2().ceil() as i32 - LATTICE_BITS);
        for p in mesh.points.iter_mut().chain(&mut stations) {
            *p = (*p / pitch).round() * pitch;
        }
        let area = |triangle: usize| {
            let [a, b, c] = mesh.corners(triangle);
            let [u, v] = [b - a, c - a].map(|side| in_steps(side, pitch));
            [(1, 2), (2, 0), (0, 1)].map(|(i, j)| u[i] * v[j] - u[j] * v[i])
        };
        Ok(Self {
            spans,
            legs,
            stations,
            twins: mesh.twins()?,
            pitch,
            areas: (0..mesh.triangles.len()).map(area).collect(),
            normals,
            solid: mesh,
            chain: Mesh::default(),
            placed: FxHashMap::default(),
            walls: Walls::new(solid, spans),
        })
    }

    /// Whether the exact surface over a triangle faces `way`, unless it is flat or parallel.
    fn truly_faces(&self, triangle: usize, way: DVec3) -> Option<bool> {
        let normals = (*self.normals.get(triangle)?)?;
        let slope = normals.iter().sum::<DVec3>().dot(way);
        (slope.abs() > NUDGE).then_some(slope > 0.0)
    }

    fn is_straight(&self, leg: usize) -> bool {
        matches!(self.spans[self.legs[leg].span], Span::Line(..))
    }

    /// For each triangle, whether it faces forward on a leg. One that slides stays as it was.
    fn facing_on(&self, leg: usize, before: &[bool]) -> Vec<bool> {
        let chord = self.stations[leg + 1] - self.stations[leg];
        let (steps, way) = (in_steps(chord, self.pitch), chord.normalize_or_zero());
        let is_straight = self.is_straight(leg);
        let faces_forward = |triangle: usize| {
            if is_straight && let Some(truly) = self.truly_faces(triangle, way) {
                return truly;
            }
            let flux: i128 = (0..3)
                .map(|axis| self.areas[triangle][axis] * steps[axis])
                .sum();
            if flux == 0 {
                before[triangle]
            } else {
                flux > 0
            }
        };
        (0..before.len()).map(faces_forward).collect()
    }

    /// A point of the solid, when that is at a station.
    fn place(&mut self, point: u32, station: usize) -> u32 {
        let p = self.solid.points[point as usize] + self.stations[station];
        *self
            .placed
            .entry((point, station))
            .or_insert_with(|| self.chain.add_point(p))
    }

    /// Leaves behind the triangles that turn round between two legs, of which one may be missing.
    fn add_caps(&mut self, station: usize, legs: [Option<usize>; 2], facing: [&[bool]; 2]) {
        for triangle in (0..facing[0].len()).filter(|&t| facing[0][t] != facing[1][t]) {
            let face = self.solid.face_at(triangle);
            let mut corners = self.solid.triangles[triangle].map(|p| self.place(p, station));
            let is_reversed = facing[1][triangle];
            if is_reversed {
                corners.swap(1, 2);
            }
            let is_curved = !self.solid.faces[face.index()].surface.is_plane();
            let rolling = self
                .rolling_leg(triangle, legs, facing)
                .filter(|_| is_curved);
            match rolling {
                Some((leg, time)) => {
                    let span = self.legs[leg].span;
                    self.walls
                        .add(&mut self.chain, corners, Source::Face(face), span, time);
                }
                None => {
                    let place = (station, self.stations[station]);
                    self.walls
                        .add_cap(&mut self.chain, corners, face, place, is_reversed);
                }
            }
        }
    }

    /// If a triangle turns round only because the curve bends, it is part of the wall that its face
    /// draws. Tells on which leg, and when.
    fn rolling_leg(
        &self,
        triangle: usize,
        legs: [Option<usize>; 2],
        facing: [&[bool]; 2],
    ) -> Option<(usize, f64)> {
        let is_within_span =
            matches!(legs, [Some(a), Some(b)] if self.legs[a].span == self.legs[b].span);
        (0..2).find_map(|side| {
            let leg = legs[side].filter(|&leg| !self.is_straight(leg))?;
            let time = self.legs[leg].times[1 - side];
            let tangent = self.spans[self.legs[leg].span].tangent(time);
            let is_early = self.truly_faces(triangle, tangent) == Some(!facing[side][triangle]);
            (is_within_span || is_early).then_some((leg, time))
        })
    }

    fn add_walls(&mut self, leg: usize, facing: &[bool]) {
        let Leg { span, times } = self.legs[leg];
        for half in 0..self.twins.len() {
            let (front, back) = (half / 3, self.twins[half] as usize / 3);
            if !facing[front] || facing[back] {
                continue;
            }
            let (a, b) = self.solid.half_edge(half);
            let faces = [front, back].map(|triangle| self.solid.face_at(triangle));
            let ends = [a, b].map(|point| self.solid.points[point as usize]);
            let source = self.walls.source_of(faces, ends, span);
            let [a0, b0] = [a, b].map(|point| self.place(point, leg));
            let [a1, b1] = [a, b].map(|point| self.place(point, leg + 1));
            if let Form::Cone { apex, .. } = self.solid.faces[faces[0].index()].surface.form {
                let reach = NUDGE * ends[0].distance(ends[1]);
                for (end, track) in ends.into_iter().zip([[a0, a1], [b0, b1]]) {
                    if end.distance(apex) <= reach {
                        self.walls.on_ridges.extend(track);
                    }
                }
            }
            for (corners, share) in [([a0, b0, b1], 1.0 / 3.0), ([a0, b1, a1], 2.0 / 3.0)] {
                let time = times[0] + (times[1] - times[0]) * share;
                self.walls.add(&mut self.chain, corners, source, span, time);
            }
        }
    }
}

fn in_steps(way: DVec3, pitch: f64) -> [i128; 3] {
    (way / pitch).to_array().map(|steps| steps as i128)
}
