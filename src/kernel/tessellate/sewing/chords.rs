//! The points of a boundary's vertices and edges, each put where its faces meet.

use std::f64::consts::PI;

use glam::DVec3;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Boundary, Defect};
use crate::kernel::brep::{FIRM_CROSSING, settled_where_firm};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::Span;
use crate::kernel::geom::curve::numeric::{between, steps, subdivide};
use crate::kernel::geom::tolerance::{FINE, LOOSE, NUDGE, SMOOTH, steps_to_cover};
use crate::kernel::geom::{
    Form, Surface, arc_step, check_triangles, chord_needs, coincidence, dense_samples, graded_cuts,
    twist_needs,
};

/// The share of the tolerance that a graded chord aims for, since it may run into a tighter bend.
const AIM: f64 = 0.8;
/// A quarter of an ellipse is sampled as closely as a spline with this many control points.
const ELLIPSE_ORDER: usize = 12;
/// A chord is halved, this often at most, while a freeform face twists along it by this angle.
const TWIST: (usize, f64) = (3, PI / 7.0);

/// A stretch of an edge between two of its points, by the position of the first.
pub type Chord = (usize, usize);

/// A place on an edge: the number of a span plus the parameter in it, and the mesh's point there.
type Cut = (f64, u32);

pub struct Chords<'a> {
    boundary: &'a Boundary,
    /// The first are the vertices.
    pub points: Vec<DVec3>,
    cuts: Vec<Vec<Cut>>,
    /// For each edge, its faces. A seam has the same one twice.
    faces_of: Vec<SmallVec<[usize; 2]>>,
    /// For each face, how far its border lies off it.
    strays: Vec<f64>,
    tolerance: f64,
    slack: f64,
    /// However small a shell is, a gap that its mesh may have anyway does not tear it.
    widest_gap: f64,
}

impl<'a> Chords<'a> {
    pub fn new(boundary: &'a Boundary, context: &BuildContext) -> Result<Self, Defect> {
        let mut chords = Self {
            boundary,
            points: boundary.vertices.clone(),
            cuts: vec![Vec::new(); boundary.edges.len()],
            faces_of: vec![SmallVec::new(); boundary.edges.len()],
            strays: vec![0.0; boundary.faces.len()],
            tolerance: context.tolerance(),
            slack: coincidence(&boundary.bounds()),
            widest_gap: boundary.widest_gap.max(context.tolerance()),
        };
        for (number, face) in boundary.faces.iter().enumerate() {
            for coedge in face.loops.iter().flatten() {
                chords.faces_of[coedge.edge].push(number);
            }
        }
        chords.place_vertices()?;
        for edge in 0..boundary.edges.len() {
            context.check_cancelled()?;
            if !chords.faces_of[edge].is_empty() {
                chords.cut(edge)?;
            }
        }
        Ok(chords)
    }

    fn surface(&self, face: usize) -> &'a Surface {
        &self.boundary.faces[face].face.surface
    }

    fn place_vertices(&mut self) -> Result<(), Defect> {
        let mut faces_at = vec![SmallVec::<[usize; 4]>::new(); self.points.len()];
        let mut edge_at = vec![0; self.points.len()];
        for (number, edge) in self.boundary.edges.iter().enumerate() {
            for end in edge.ends {
                faces_at[end].extend_from_slice(&self.faces_of[number]);
                edge_at[end] = number;
            }
        }
        for (vertex, faces) in faces_at.iter_mut().enumerate() {
            faces.sort_unstable();
            faces.dedup();
            let given = self.points[vertex];
            let (place, gap) = self.settled(given, faces);
            if gap > self.widest_gap || !place.is_finite() {
                return Err(Defect::Astray(edge_at[vertex], gap));
            }
            // A pole has no normal to step along, so a vertex that is meant for one goes straight
            // to it.
            let reach = LOOSE * (gap + self.slack);
            let mut poles = faces.iter().flat_map(|&face| self.surface(face).poles());
            let pole = poles.find(|pole| pole.distance(given) <= reach.min(self.tolerance));
            self.points[vertex] = pole.unwrap_or(place);
        }
        Ok(())
    }

    /// The point near `start` that lies best on some faces, and how far `start` was off them.
    fn settled(&mut self, start: DVec3, faces: &[usize]) -> (DVec3, f64) {
        // The earlier of two surfaces that say the same is heeded, so the simplest go first.
        let mut faces: SmallVec<[usize; 4]> = faces.into();
        faces.sort_by_key(|&face| self.surface(face).kind());
        let probes = |p: DVec3| -> SmallVec<[_; 4]> {
            faces
                .iter()
                .map(|&face| self.surface(face).probe(p))
                .collect()
        };
        let (mut p, mut found) = (start, probes(start));
        let gap = found.iter().fold(0.0, |gap, it| it.distance.abs().max(gap));
        if gap > FINE * self.slack {
            let moved = settled_where_firm(faces.iter().map(|&face| self.surface(face)), start);
            if moved.distance(start) <= (gap / FIRM_CROSSING).min(gap + self.tolerance) {
                (p, found) = (moved, probes(moved));
            }
        }
        for (&face, probe) in faces.iter().zip(found) {
            self.strays[face] = self.strays[face].max(probe.distance.abs());
            // Booleans count on the points of a level face having one height exactly.
            let surface = self.surface(face);
            if surface.level_axis().is_some() && probe.distance.abs() <= self.slack {
                p = surface.project_exactly(p);
            }
        }
        (p, gap)
    }

    fn point_of(&self, edge: usize, at: f64) -> DVec3 {
        let spans = &self.boundary.edges[edge].spans;
        let span = (at as usize).min(spans.len() - 1);
        spans[span].point(at - span as f64)
    }

    fn add_cut(&mut self, edge: usize, at: f64) -> (Cut, f64) {
        let faces = self.faces_of[edge].clone();
        let (point, gap) = self.settled(self.point_of(edge, at), &faces);
        self.points.push(point);
        ((at, self.points.len() as u32 - 1), gap)
    }

    fn cut(&mut self, number: usize) -> Result<(), Defect> {
        let edge = &self.boundary.edges[number];
        let (count, middle) = (edge.spans.len() as f64, edge.spans[0].point(0.5));
        let shares = self.faces_of[number]
            .iter()
            .map(|&it| self.surface(it).sag_share(middle));
        let tolerance = self.tolerance * shares.fold(1.0, f64::min);
        let mut places = vec![0.0];
        for (position, span) in edge.spans.iter().enumerate() {
            let own = span_cuts(span, tolerance)?;
            places.extend(own[1..].iter().map(|t| position as f64 + t));
        }
        // Two edges between the same vertices must not both be one chord.
        let [start, end] = edge.ends.map(|end| self.points[end]);
        let bows = !matches!(edge.spans[..], [Span::Line(..)])
            && (middle - start).cross(end - start).length() >= self.slack * start.distance(end);
        let fewest = if edge.ends[0] == edge.ends[1] {
            4
        } else {
            2 + usize::from(bows)
        };
        if places.len() < fewest {
            places = subdivide(&[0.0, count], |_, _| fewest - 1);
        }
        let places = self.untwisted(number, places);
        check_triangles((self.points.len() + places.len()) as f64)?;

        let mut gap = (self.point_of(number, 0.0).distance(start))
            .max(self.point_of(number, count).distance(end));
        let mut cuts = vec![(0.0, edge.ends[0] as u32)];
        for &at in &places[1..places.len() - 1] {
            let (cut, own_gap) = self.add_cut(number, at);
            gap = gap.max(own_gap);
            cuts.push(cut);
        }
        cuts.push((count, edge.ends[1] as u32));
        self.cuts[number] = cuts;
        match gap <= self.widest_gap {
            true => Ok(()),
            false => Err(Defect::Astray(number, gap)),
        }
    }

    /// A twisted face needs points even along a straight edge.
    fn untwisted(&self, edge: usize, mut places: Vec<f64>) -> Vec<f64> {
        let (most_rounds, widest) = TWIST;
        for &face in &self.faces_of[edge] {
            let surface = self.surface(face);
            if !matches!(surface.form, Form::Freeform(_)) {
                continue;
            }
            for _ in 0..most_rounds {
                let normal = |at: f64| surface.normal(self.point_of(edge, at));
                let finer = subdivide(&places, |from, to| {
                    let [early, late] = [0.05, 0.95].map(|it| normal(between(from, to, it)));
                    let turn = early.distance(late);
                    let [start, end] = [from, to].map(|at| self.point_of(edge, at));
                    let needs = twist_needs(turn, start.distance(end), self.tolerance);
                    (needs.round() as usize).max(1 + usize::from(turn > widest))
                });
                if finer.len() == places.len() {
                    break;
                }
                places = finer;
            }
        }
        places
    }

    /// Whether a face's border lies so far off it that this would mislead the mesher.
    pub fn is_astray(&self, face: usize) -> bool {
        self.strays[face] > self.tolerance / LOOSE
    }

    /// Whether a chord stands for a curve, or is a line that cuts across a curved face.
    pub fn is_worth_halving(&self, (edge, at): Chord) -> bool {
        let [from, to] = [at, at + 1].map(|cut| self.points[self.cuts[edge][cut].1 as usize]);
        let sag = |face: usize| self.surface(face).distance(from.midpoint(to)).abs();
        !matches!(self.boundary.edges[edge].spans[..], [Span::Line(..)])
            || (self.faces_of[edge].iter()).any(|&face| sag(face) > self.tolerance)
    }

    /// Whether an edge has one face on both sides, with a crease between them.
    fn is_creased_seam(&self, edge: usize) -> bool {
        let [face, other] = self.faces_of[edge][..] else {
            return false;
        };
        let surface = self.surface(face);
        if face != other || !matches!(surface.form, Form::Freeform(_)) {
            return false;
        }
        let (here, ahead) = (self.point_of(edge, 0.4), self.point_of(edge, 0.4 + NUDGE));
        let (normal, reach) = (surface.normal(here), LOOSE * self.tolerance);
        let aside = normal.cross(ahead - here).normalize_or_zero() * reach;
        [here + aside, here - aside].iter().any(|&p| {
            let beside = surface.probe(p);
            beside.distance.abs() > SMOOTH * reach || beside.normal.distance(normal) > SMOOTH
        })
    }

    /// The segments round a face. Those that it runs along both ways are left out, so a smooth
    /// seam is no edge of the mesh.
    pub fn border(&self, face: usize) -> Vec<([u32; 2], Chord)> {
        let mut border: Vec<Option<([u32; 2], Chord)>> = Vec::new();
        let mut positions: FxHashMap<[u32; 2], usize> = FxHashMap::default();
        for coedge in self.boundary.faces[face].loops.iter().flatten() {
            let is_kept = self.is_creased_seam(coedge.edge);
            let cuts = &self.cuts[coedge.edge];
            for step in 0..cuts.len() - 1 {
                let at = if coedge.is_forward {
                    step
                } else {
                    cuts.len() - 2 - step
                };
                let (a, b) = (cuts[at].1, cuts[at + 1].1);
                let [from, to] = if coedge.is_forward { [a, b] } else { [b, a] };
                match positions.remove(&[to, from]).filter(|_| !is_kept) {
                    Some(opposite) => border[opposite] = None,
                    None => {
                        positions.insert([from, to], border.len());
                        border.push(Some(([from, to], (coedge.edge, at))));
                    }
                }
            }
        }
        border.into_iter().flatten().collect()
    }

    /// Halves some chords, and tells which faces that changes.
    pub fn halve(&mut self, mut chords: Vec<Chord>) -> Vec<usize> {
        chords.sort_unstable();
        chords.dedup();
        let mut faces = Vec::new();
        for &(edge, at) in chords.iter().rev() {
            let middle = self.cuts[edge][at].0.midpoint(self.cuts[edge][at + 1].0);
            let (cut, _) = self.add_cut(edge, middle);
            self.cuts[edge].insert(at + 1, cut);
            faces.extend_from_slice(&self.faces_of[edge]);
        }
        faces
    }
}

/// Rising parameters from 0 to 1 whose chords stay within `tolerance`, with one at each corner.
fn span_cuts(span: &Span, tolerance: f64) -> Result<Vec<f64>, Defect> {
    match span {
        Span::Line(..) => return Ok(steps(1)),
        Span::Turn(turn) if let Some(radius) = turn.radius() => {
            let count = steps_to_cover(turn.sweep.abs() / arc_step(radius, tolerance));
            check_triangles(count)?;
            // Whole quarters get whole steps, so that a round part's extents are exact.
            let quarters = (turn.sweep.abs() / (PI / 2.0)).round().max(1.0) as usize;
            return Ok(steps((count as usize).max(1).next_multiple_of(quarters)));
        }
        _ => {}
    }
    let breaks = span.breaks();
    let order = match span {
        Span::Spline(spline, _) => spline
            .pieces
            .iter()
            .map(|piece| piece.len())
            .fold(5, usize::max),
        _ => ELLIPSE_ORDER,
    };
    let is_corner = |&at: &usize| {
        let beside = [at - 1, at + 1].map(|other| between(breaks[at], breaks[other], NUDGE));
        span.tangent(beside[0]).distance(span.tangent(beside[1])) > 4.0 * SMOOTH
    };
    let corners = (1..breaks.len() - 1).filter(is_corner);
    let (mut cuts, mut first) = (vec![0.0], 0);
    for last in corners.chain([breaks.len() - 1]) {
        let samples = dense_samples(&breaks[first..=last], order);
        let points: Vec<DVec3> = samples.iter().map(|&t| span.point(t)).collect();
        cuts.extend(&graded_cuts(&samples, &chord_needs(&points, AIM * tolerance))[1..]);
        check_triangles(cuts.len() as f64)?;
        first = last;
    }
    Ok(cuts)
}
