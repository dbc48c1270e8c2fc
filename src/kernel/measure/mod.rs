//! Volume, area, moments and bounds of the exact shape.
//!
//! The mesh only divides the faces: each triangle is bent onto its exact surface and integrated
//! there. The sums come with an estimate of their error. While that is too large all triangles are
//! quartered, which keeps the surface closed, and the change from one level to the next takes over
//! as the estimate.

mod extent;
mod faces;
mod quadrature;
#[cfg(test)]
mod tests;

use faces::{Borders, sum_face};
use glam::{DMat3, DVec3};
use quadrature::{Sums, outer_square};
use rayon::prelude::*;

use super::brep::{Brep, EdgeId, FaceId, Measures};
use super::geom::Form;
use super::geom::tolerance::ACCURACY;

/// An estimate is only that, so it must beat the promise by this factor.
const MARGIN: f64 = 2.0;
/// Quartering stops here, after some seconds' work, and the measures say that they fall short.
const MAX_ELEMENTS: usize = 3_000_000;
/// An element on a freeform surface takes as long as this many others.
const FREEFORM_COST: usize = 10;

impl Brep {
    pub fn measures(&self) -> &Measures {
        self.measures.get_or_init(|| measure(self))
    }

    /// The area of one face and its centre, without measuring the others.
    pub fn measure_face(&self, face: FaceId) -> (f64, DVec3) {
        let origin = self.bounds().center();
        let borders = Borders::new(self, self.topology().face_edges[face].iter().copied());
        let speck = self.tolerance() * self.bounds().size().max_element();
        let sum_at = |level| vec![sum_face(self, face, &borders, origin, level)];
        let (sums, _) = refined(sum_at, cost(self, face), |total| {
            // A speck may have no area at all, and then no share of it can be reached.
            total.area_error / total.area.abs().max(speck)
        });
        area_and_centre(&sums[0], origin)
    }
}

fn measure(brep: &Brep) -> Measures {
    let origin = match brep.is_empty() {
        true => DVec3::ZERO,
        false => brep.bounds().center(),
    };
    let borders = match brep.is_polyhedral() {
        true => Borders::default(),
        false => {
            // Solving the curves is the slow part, so that is done first, on all cores.
            let edges: Vec<_> = brep.edge_ids().collect();
            let is_exact = |edge: &&EdgeId| {
                let faces = brep.topology().edges[**edge].faces;
                faces.iter().all(|&face| brep.surface(face).is_exact())
            };
            edges
                .par_iter()
                .filter(is_exact)
                .for_each(|&edge| _ = brep.geometry(edge));
            Borders::new(brep, edges.into_iter())
        }
    };
    let sum_at = |level| {
        let faces = (0..brep.faces().len()).into_par_iter();
        faces
            .map(|face| sum_face(brep, FaceId::new(face), &borders, origin, level))
            .collect()
    };
    let (faces, error) = refined(
        sum_at,
        brep.face_ids().map(|face| cost(brep, face)).sum(),
        |total| (total.area_error / total.area.abs()).max(total.volume_error / total.volume.abs()),
    );
    let total = total_of(&faces);
    let center = total.moment / total.volume.max(f64::MIN_POSITIVE);
    let spread = total.second_moment - outer_square(center) * total.volume;
    let curve = spread.x_axis.x + spread.y_axis.y + spread.z_axis.z;
    Measures {
        volume: total.volume,
        area: total.area,
        centroid: origin + center,
        inertia: DMat3::IDENTITY * curve - spread,
        faces: faces
            .iter()
            .map(|sums| area_and_centre(sums, origin))
            .collect(),
        error,
    }
}

/// The faces' sums at the first level that is good enough, and their `relative_error`.
fn refined(
    sum_at: impl Fn(u32) -> Vec<Sums>,
    elements: usize,
    relative_error: impl Fn(&Sums) -> f64,
) -> (Vec<Sums>, f64) {
    let mut faces = sum_at(0);
    // An empty solid has 0 / 0, which `max` passes over.
    let mut error = relative_error(&total_of(&faces)).max(0.0);
    let mut level = 0;
    while MARGIN * error > ACCURACY && elements << (2 * level + 2) <= MAX_ELEMENTS {
        level += 1;

        let coarse = total_of(&faces);
        faces = sum_at(level);
        let mut fine = total_of(&faces);
        // Even at a pole, where it falls slowest, the error falls to a quarter with each level.
        fine.area_error = (fine.area - coarse.area).abs() / 3.0;
        fine.volume_error = (fine.volume - coarse.volume).abs() / 3.0;
        error = relative_error(&fine);
    }
    (faces, error)
}

fn cost(brep: &Brep, face: FaceId) -> usize {
    let is_freeform = matches!(brep.surface(face).form, Form::Freeform(_));
    brep.triangles_of(face).count() * if is_freeform { FREEFORM_COST } else { 1 }
}

fn total_of(faces: &[Sums]) -> Sums {
    faces.iter().fold(Sums::ZERO, |total, &face| total + face)
}

fn area_and_centre(sums: &Sums, origin: DVec3) -> (f64, DVec3) {
    let centre = origin + sums.area_moment / sums.area.max(f64::MIN_POSITIVE);
    (sums.area, centre)
}
