//! Blends beside faces that are only facets: imported meshes, terrain and implicit solids.
//!
//! Such a face has no surface to mesh anew, and fitting one would move facets that the blend does
//! not reach. So the blend is solved on the triangles themselves, and made with a tool:
//!
//! 1. `crease`: the picked edges become polylines of straight spans.
//! 2. `flank`, `section`, `strip`: planes square to each span cut the facets on both sides, over
//!    every fold of less than 30 degrees, and the ball or the bevel is fitted between those lines.
//! 3. `joints`, `corner`, `tool`: the sections are closed round the crease and joined into a tube.
//! 4. The tubes are resolved by winding number, so they may pass through each other and
//!    themselves, and are cut from the solid or added to it.
//!
//! The tool crosses the facets at an angle everywhere, since even a fillet ends in a chord.

mod corner;
mod crease;
mod facets;
mod flank;
mod joints;
mod section;
mod strip;
mod tool;

use std::sync::Arc;

use crease::Picked;
use facets::Facets;
use glam::DVec3;
use rayon::prelude::*;
use strip::Strip;
use tool::{Role, Tool};

use super::Profile;
use super::job::{Attempt, Reason};
use crate::kernel::boolean::{SetOp, by_winding, combine};
use crate::kernel::brep::{Brep, Descent, EdgeId, FaceId, Input, Mesh};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{SPECK, steps_to_cover};
use crate::kernel::geom::{Error, Result, arc_step, triangle};

/// A small blend is followed to this share of its size, where that is finer than the tolerance.
const FINEST: f64 = 0.04;
/// Kinks and edges below this share of the precision are noise in the file.
const NOISE: f64 = 0.1;
/// Rough facets leave steps along a blend, with well under this share of its area. More is a sign
/// that the tool has cut into something else.
const MAX_STEPS: f64 = 0.03;

/// Whether an edge is more than a fold between the facets of one smooth face.
pub(super) fn is_sharp(brep: &Brep, edge: EdgeId) -> bool {
    crease::is_sharp(Facets { brep }, edge)
}

/// What every stage shares while the creases of one convexity are blended.
#[derive(Clone, Copy)]
struct Task<'a> {
    facets: Facets<'a>,
    profile: &'a Profile,
    /// For an uneven chamfer, the faces that take the first distance.
    first_faces: Option<&'a [FaceId]>,
    tag: Option<&'a Arc<str>>,
    context: &'a BuildContext,
    convex: bool,
    /// How closely the blend is followed.
    precision: f64,
}

/// Where both convexities are picked, one kind is made first and the other runs over it.
pub(super) fn blended(
    brep: &Brep,
    profile: &Profile,
    edges: &[EdgeId],
    first_faces: Option<&[FaceId]>,
    tag: Option<&Arc<str>>,
    context: &BuildContext,
) -> Attempt<Brep> {
    let input = brep.unused_input();
    let traced = brep.traced(input);
    let (facets, precision) = (
        Facets { brep: &traced },
        context.tolerance().min(FINEST * profile.size()),
    );
    let picked = crease::pick(facets, edges, NOISE * precision);
    let convex = convex_goes_first(facets, &picked);
    let task = Task {
        facets,
        profile,
        first_faces,
        tag,
        context,
        convex,
        precision,
    };
    let mut result = task.apply(&picked)?;
    if picked.values().any(|&kind| kind != convex) {
        let facets = Facets { brep: &result };
        let later = heirs(&traced, &result, input, &picked, !convex);
        let was_first = |face: &FaceId| {
            let mut sources = result.face(*face).sources_in(input);
            sources.any(|source| first_faces.is_some_and(|faces| faces.contains(&source.face)))
        };
        let first: Vec<FaceId> = result.face_ids().filter(was_first).collect();
        let first_faces = first_faces.map(|_| &first[..]);
        let picked = crease::pick(facets, &later, NOISE * precision);
        result = Task {
            facets,
            first_faces,
            convex: !convex,
            ..task
        }
        .apply(&picked)?;
    }
    let mut sources = result
        .faces()
        .iter()
        .flat_map(|face| face.sources_in(input));
    if !sources.any(|source| source.descent == Descent::Kept) {
        return Err(Reason::Overlap.at(brep.polyline(edges[0])[0]));
    }
    Ok(result.untraced(&[input]))
}

/// At a corner of both convexities the odd edge goes first, so that the other two run round it.
fn convex_goes_first(facets: Facets, picked: &Picked) -> bool {
    let is_convex =
        |half: &&usize| picked.get(half).or(picked.get(&facets.twin(**half))) == Some(&true);
    let mut votes = 0;
    for leaving in crease::by_point(facets, picked.keys().copied()).values() {
        let convex = leaving.iter().filter(is_convex).count() as i64;
        let concave = leaving.len() as i64 - convex;
        if convex > 0 && concave > 0 {
            votes += concave - convex;
        }
    }
    votes > 0 || picked.values().all(|&convex| convex)
}

/// The edges of `after` that stand for those picked on `before` which are `convex`, or are not.
fn heirs(before: &Brep, after: &Brep, input: Input, picked: &Picked, convex: bool) -> Vec<EdgeId> {
    let is_picked = |old: EdgeId| {
        let halves = Facets { brep: before }.halves_of(old);
        halves.iter().any(|half| picked.get(half) == Some(&convex))
    };
    let is_heir = |&edge: &EdgeId| {
        let line = after.polyline(edge);
        let middle = line[line.len() / 2].midpoint(line[line.len() / 2 - 1]);
        let gap = |old: EdgeId| before.geometry(old).curve.distance(middle);
        let sources = after.edge_sources(edge, before, input);
        let nearest = sources.iter().min_by(|a, b| gap(a.0).total_cmp(&gap(b.0)));
        nearest.is_some_and(|source| is_picked(source.0)) && is_sharp(after, edge)
    };
    after.edge_ids().filter(is_heir).collect()
}

impl Task<'_> {
    /// Which of a crease's two half-edges has the face that takes a chamfer's first distance.
    fn first_side(&self, halves: [usize; 2]) -> usize {
        let rank = |half: usize| {
            let is_named = self
                .first_faces
                .is_some_and(|faces| faces.contains(&self.facets.face(half)));
            let normal = self.facets.normal(half);
            (
                is_named,
                [normal.z.abs(), normal.z, normal.y, normal.x].map(|c| (c / SPECK).round()),
            )
        };
        usize::from(rank(halves[1]) > rank(halves[0]))
    }

    /// Blends the picked half-edges of its own convexity.
    fn apply(&self, picked: &Picked) -> Attempt<Brep> {
        let brep = self.facets.brep;
        let own = picked.iter().filter(|(_, convex)| **convex == self.convex);
        let halves: Vec<usize> = own.map(|(&half, _)| half).collect();
        let creases = crease::creases(self.facets, &halves, NOISE * self.precision);
        let Some(place) = creases.first().map(|crease| crease.spans[0].from) else {
            return Ok(brep.with_faces(|_, _| {}));
        };
        let strips: Vec<_> = creases
            .par_iter()
            .map(|crease| strip::strips(self, crease))
            .collect();
        let strips: Vec<Vec<Strip>> = strips.into_iter().collect::<Attempt<_>>()?;
        let sections = strips.iter().flatten().flat_map(|strip| &strip.sections);
        let widest = sections.map(|section| section.sweep()).fold(0.0, f64::max);
        let chords = steps_to_cover(widest / arc_step(self.profile.size(), self.precision)).max(1.0)
            as usize;
        // A single chord would be a chamfer.
        let chords = chords.max(1 + usize::from(self.profile.is_round()));

        let input = brep.unused_input();
        let mut tool = Tool::new(self, input);
        for (crease, strips) in creases.iter().zip(&strips) {
            tool.add_crease(strips, &joints::cells(self, strips, crease.closed, chords)?);
        }
        let open = creases
            .iter()
            .zip(&strips)
            .filter(|(crease, _)| !crease.closed);
        for corner in corner::corners(self, open.map(|(_, strips)| &strips[..]), chords) {
            tool.add_corner(&corner);
        }
        let result = self.use_tool(tool, input, place)?;
        match self.missed_place(&result, &strips) {
            Some(place) => Err(Reason::NoEnd.at(place)),
            None => Ok(result),
        }
    }

    fn combined_with(&self, tool: &Mesh) -> Result<Brep> {
        let (brep, context) = (self.facets.brep, self.context);
        let resolved = Brep::new(by_winding(tool, context)?, context.tolerance())?;
        let op = if self.convex {
            SetOp::Difference
        } else {
            SetOp::Union
        };
        let operands = vec![Arc::new(brep.with_faces(|_, _| {})), Arc::new(resolved)];
        combine(op, operands, context)
    }

    /// `place` is blamed for a failure that has none of its own.
    fn use_tool(&self, tool: Tool, input: Input, place: DVec3) -> Attempt<Brep> {
        let failure = |error: Error| Reason::Overlap.at(error.place.unwrap_or(place));
        let raw = self.combined_with(&tool.mesh).map_err(failure)?;
        let role_of = |face: FaceId| {
            let source = raw.face(face).sources_in(input).next()?;
            Some(tool.roles[source.face.index()])
        };
        let roles: Vec<Option<Role>> = raw.face_ids().map(role_of).collect();
        let is_crumb = self.crumbs(&raw, &roles);
        if let Some(scar) = self.scar(&raw, &roles, &is_crumb) {
            return Err(Reason::BreaksThrough.at(scar));
        }
        let mut mesh = raw.mesh().clone();
        let first_blend = mesh.faces.len();
        mesh.faces.extend(tool.blends);
        for face in &mut mesh.face_of {
            if let Some(role) = roles[*face as usize] {
                *face = (first_blend + role.blend) as u32;
            }
        }
        mesh.retain_triangles(|triangle| !is_crumb[triangle]);
        Brep::new(mesh, raw.tolerance()).map_err(failure)
    }

    /// Where the tool's back shows most, if it shows more than steps between facets explain.
    fn scar(&self, raw: &Brep, roles: &[Option<Role>], is_crumb: &[bool]) -> Option<DVec3> {
        let (mut blend_area, mut back_area, mut largest) = (0.0, 0.0, (0.0, DVec3::ZERO));
        for triangle in (0..is_crumb.len()).filter(|&triangle| !is_crumb[triangle]) {
            let corners = raw.mesh().corners(triangle);
            let area = triangle::area(corners);
            match roles[raw.mesh().face_at(triangle).index()] {
                Some(role) if role.is_back => {
                    back_area += area;
                    if area > largest.0 {
                        largest = (area, corners[0]);
                    }
                }
                Some(_) => blend_area += area,
                None => {}
            }
        }
        (back_area > MAX_STEPS * blend_area + self.profile.size().powi(2)).then_some(largest.1)
    }

    /// Marks the triangles of the shells that the tool has parted from the solid by accident: the
    /// peaks of a rough face that stood beyond its back, and films.
    fn crumbs(&self, raw: &Brep, roles: &[Option<Role>]) -> Vec<bool> {
        let shells = raw.shells();
        let (mut areas, mut touched) = (vec![0.0; shells.1], vec![[false; 2]; shells.1]);
        for (triangle, &shell) in shells.0.iter().enumerate() {
            areas[shell as usize] += triangle::area(raw.mesh().corners(triangle));
            if let Some(role) = roles[raw.mesh().face_at(triangle).index()] {
                touched[shell as usize][usize::from(role.is_back)] = true;
            }
        }
        let volumes = raw.shell_volumes(&shells);
        let is_crumb = |shell: usize| {
            let (volume, [by_blend, by_back]) = (volumes[shell].abs(), touched[shell]);
            let is_film = 2.0 * volume < self.precision * areas[shell];
            ((by_blend || by_back) && is_film) || (by_back && volume < self.profile.size().powi(3))
        };
        let largest = (0..shells.1).max_by(|&a, &b| volumes[a].total_cmp(&volumes[b]));
        let crumbs: Vec<bool> = (0..shells.1)
            .map(|shell| Some(shell) != largest && is_crumb(shell))
            .collect();
        shells
            .0
            .iter()
            .map(|&shell| crumbs[shell as usize])
            .collect()
    }

    /// A place where a crease is still there. Short spans are passed over, since a wall that ends
    /// one may lean over all of it.
    fn missed_place(&self, result: &Brep, creases: &[Vec<Strip>]) -> Option<DVec3> {
        let is_missed = |strips: &Vec<Strip>| {
            let strip = strips
                .iter()
                .max_by(|a, b| a.span.length().total_cmp(&b.span.length()))?;
            let length: f64 = strips.iter().map(|strip| strip.span.length()).sum();
            let section = &strip.sections[strip.sections.len() / 2];
            let witness = section.witness();
            let is_telling = length > 4.0 * self.profile.size()
                && witness.distance(section.frame.origin) > self.precision
                && self.facets.brep.mesh_contains(witness) == self.convex;
            (is_telling && result.mesh_contains(witness) == self.convex).then_some(witness)
        };
        creases.iter().find_map(is_missed)
    }
}
