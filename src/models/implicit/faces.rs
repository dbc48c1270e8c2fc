//! Divides a field's mesh into faces along its creases, and finds the exact surface of each.

use glam::DVec3;
use rayon::prelude::*;

use super::field::{Field, Sample};
use super::quadric::recognise;
use super::skin::{CREASE, Edge, Passage, Role, Skin};
use crate::kernel::geom::{Bounds, Surface, coincidence, connected_groups, solve};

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
        let sample = |&triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|corner| *skin.vertex(corner));
            let own = Sample {
                point: a.point,
                normal: a.normal,
            };
            let is_smooth = [a, b, c]
                .iter()
                .all(|corner| corner.role == Role::Smooth && corner.normal.dot(a.normal) > CREASE);
            let middle = || {
                field.meet(
                    (a.point + b.point + c.point) / 3.0,
                    skin.normal(triangle),
                    8.0 * tolerance,
                )
            };
            (!skin.touches_lid(&triangle)).then(|| {
                if is_smooth {
                    own
                } else {
                    middle().unwrap_or(own)
                }
            })
        };
        let samples: Vec<Option<Sample>> = skin.triangles.par_iter().map(sample).collect();
        let is_smooth = |edge: &Edge| match edge.triangles.map(|triangle| samples[triangle]) {
            [Some(a), Some(b)] => matches!(Passage::between(field, a, b), Passage::Smooth),
            _ => false,
        };
        let links: Vec<_> = skin
            .edges()
            .into_par_iter()
            .filter(is_smooth)
            .map(|edge| edge.triangles)
            .collect();
        let mut members: Vec<Vec<Sample>> = Vec::new();
        let mut of_triangle = vec![LID; samples.len()];
        for group in connected_groups(samples.len(), links)
            .iter()
            .filter(|group| samples[group[0]].is_some())
        {
            members.push(
                group
                    .iter()
                    .filter_map(|&triangle| samples[triangle])
                    .collect(),
            );
            group
                .iter()
                .for_each(|&triangle| of_triangle[triangle] = members.len() as u32);
        }
        let slack = coincidence(&Bounds::of(skin.vertices.iter().map(|vertex| vertex.point)));
        let mut surfaces = vec![Surface::faceted()];
        surfaces.par_extend(
            members
                .par_iter()
                .map(|samples| surface_through(field, samples, slack)),
        );
        Faces {
            of_triangle,
            surfaces,
        }
    }

    /// Moves each vertex that faces share onto all of their surfaces, which makes corners exact.
    pub fn sharpen(&self, skin: &mut Skin, tolerance: f64) {
        let mut meetings: Vec<(u32, u32)> = (skin.triangles.iter().zip(&self.of_triangle))
            .flat_map(|(triangle, &face)| triangle.map(|vertex| (vertex, face)))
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

/// The simplest surface that the samples of one face lie on.
fn surface_through(field: &Field, samples: &[Sample], slack: f64) -> Surface {
    let witnesses: Vec<Sample> = samples
        .iter()
        .step_by(samples.len().div_ceil(WITNESSES))
        .copied()
        .collect();
    let fits = |surface: &Surface| {
        witnesses
            .iter()
            .all(|sample| surface.probe(sample.point).distance.abs() <= slack)
            && surface
                .probe(witnesses[0].point)
                .normal
                .dot(witnesses[0].normal)
                > 0.9
    };
    // Just inside, since a function may well change its branch on the surface itself.
    let (formula, branch) = field.branch_at(
        witnesses
            .iter()
            .map(|sample| sample.point - slack * sample.normal),
    );
    let quadric =
        recognise(&formula, branch).and_then(|(quadric, is_outside)| quadric.surface(is_outside));
    let plane = Surface::plane(witnesses[0].point, witnesses[0].normal);
    let simple = quadric.into_iter().chain([plane]).find(fits);
    simple
        .or_else(|| Some(Surface::implicit(Field::new(&formula, branch))).filter(fits))
        .unwrap_or_else(Surface::faceted)
}
