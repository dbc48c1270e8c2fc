//! Divides a field's mesh into faces along its creases, and finds the exact surface of each.
//!
//! Each triangle gets one sample of the surface. Neighbours belong to one face if the surface
//! between their samples has no crease. The formula is then pruned to the branches that the face
//! takes, and that is tried as a quadric, as a plane and as it is.

use glam::DVec3;
use rayon::prelude::*;

use super::field::{Field, Sample};
use super::quadric::recognise;
use super::skin::{CREASE, Passage, Role, Skin, Vertex};
use crate::kernel::brep::regions;
use crate::kernel::geom::{Bounds, Surface, coincidence, solve};

/// The face of the triangles that close the mesh beyond the bounds.
pub(super) const LID: u32 = 0;

/// The most samples of one face that its surface is judged by.
const WITNESSES: usize = 2000;

pub(super) struct Faces {
    pub of_triangle: Vec<u32>,
    pub surfaces: Vec<Surface>,
}

impl Faces {
    pub fn find(skin: &Skin, field: &Field, tolerance: f64) -> Faces {
        let sample = |&triangle: &[u32; 3]| sample_of(triangle, skin, field, tolerance);
        let samples: Vec<Option<Sample>> = skin.triangles.par_iter().map(sample).collect();
        let is_smooth = |half: usize| {
            let [own, other] = [half, skin.twins[half] as usize].map(|half| half / 3);
            match (samples[own.min(other)], samples[own.max(other)]) {
                (Some(a), Some(b)) => matches!(Passage::between(field, a, b), Passage::Smooth),
                _ => false,
            }
        };
        let are_smooth: Vec<bool> = (0..skin.twins.len())
            .into_par_iter()
            .map(is_smooth)
            .collect();
        let (region_of, count) = regions(&skin.twins, |half, _| are_smooth[half]);

        // The samples of each face but the lid, which has none.
        let mut members: Vec<Vec<Sample>> = Vec::new();
        let mut face_of_region = vec![LID; count];
        for (&region, &sample) in region_of.iter().zip(&samples) {
            let Some(sample) = sample else { continue };
            let face = &mut face_of_region[region as usize];
            if *face == LID {
                members.push(Vec::new());
                *face = members.len() as u32;
            }
            members[*face as usize - 1].push(sample);
        }
        let face = |&region: &u32| face_of_region[region as usize];
        let of_triangle = region_of.iter().map(face).collect();

        let slack = coincidence(&Bounds::of(skin.vertices.iter().map(|vertex| vertex.point)));
        let surface = |samples: &Vec<Sample>| surface_through(field, samples, slack);
        let mut surfaces = vec![Surface::faceted()];
        surfaces.par_extend(members.par_iter().map(surface));
        Faces {
            of_triangle,
            surfaces,
        }
    }

    /// Moves each vertex that faces share onto all of their surfaces, which makes corners exact.
    pub fn sharpen(&self, skin: &mut Skin, tolerance: f64) {
        let face_at = |half: usize| self.of_triangle[half / 3];
        let mut last_face = vec![LID; skin.vertices.len()];
        let mut is_shared = vec![false; skin.vertices.len()];
        let halves = 0..3 * skin.triangles.len();
        for half in halves.clone() {
            last_face[skin.start(half) as usize] = face_at(half);
        }
        for half in halves.clone() {
            let vertex = skin.start(half) as usize;
            is_shared[vertex] |= last_face[vertex] != face_at(half);
        }
        let shared = halves.filter(|&half| is_shared[skin.start(half) as usize]);
        let mut meetings: Vec<_> = shared
            .map(|half| (skin.start(half), face_at(half)))
            .collect();
        meetings.sort_unstable();
        meetings.dedup();
        for faces in meetings
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|faces| faces.len() > 1 && faces[0].1 != LID)
        {
            let point = &mut skin.vertices[faces[0].0 as usize].point;
            let probes = |at: DVec3| {
                faces
                    .iter()
                    .map(move |&(_, face)| self.surfaces[face as usize].probe(at))
            };
            let met = (0..4).fold(*point, |at, _| at + solve::correction(probes(at), 0.1));
            if met.distance(*point) <= 4.0 * tolerance {
                *point = met;
            }
        }
    }
}

/// A point of the surface that stands for a triangle, clear of any crease at its corners. The lid
/// has none.
fn sample_of(triangle: [u32; 3], skin: &Skin, field: &Field, tolerance: f64) -> Option<Sample> {
    if skin.touches_lid(&triangle) {
        return None;
    }
    let corners @ [a, b, c] = triangle.map(|corner| skin.vertex(corner));
    let own = Sample {
        point: a.point,
        normal: a.normal,
    };
    let is_like_first =
        |corner: &Vertex| corner.role == Role::Smooth && corner.normal.dot(a.normal) > CREASE;
    if corners.into_iter().all(is_like_first) {
        return Some(own);
    }
    let middle = (a.point + b.point + c.point) / 3.0;
    let above = field.meet(middle, skin.normal(triangle), 8.0 * tolerance);
    Some(above.unwrap_or(own))
}

/// The simplest surface that the samples of one face lie on.
fn surface_through(field: &Field, samples: &[Sample], slack: f64) -> Surface {
    let witnesses: Vec<Sample> = samples
        .iter()
        .step_by(samples.len().div_ceil(WITNESSES))
        .copied()
        .collect();
    let fits = |surface: &Surface| {
        let is_on = |sample: &Sample| surface.probe(sample.point).distance.abs() <= slack;
        let Sample { point, normal } = witnesses[0];
        witnesses.iter().all(is_on) && surface.probe(point).normal.dot(normal) > 0.9
    };
    // Just inside, since a function may well change its branch on the surface itself.
    let just_inside = |sample: &Sample| sample.point - slack * sample.normal;
    let (formula, branch) = field.branch_at(witnesses.iter().map(just_inside));
    let quadric =
        recognise(&formula, branch).and_then(|(quadric, is_outside)| quadric.surface(is_outside));
    let plane = Surface::plane(witnesses[0].point, witnesses[0].normal);
    let simple = quadric.into_iter().chain([plane]).find(fits);
    simple
        .or_else(|| Some(Surface::implicit(Field::new(&formula, branch))).filter(fits))
        .unwrap_or_else(Surface::faceted)
}
