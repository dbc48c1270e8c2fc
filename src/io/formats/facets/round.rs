//! The one rounding to f32, and the repair of what it collapses.
//!
//! What comes out is a closed mesh even to a reader that knows points only by position: no two
//! points are equal, and each edge has exactly two triangles. Sheets that touch are parted by a
//! step or two of an f32.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::{Facets, position};
use crate::kernel::geom::{Error, Result, show_point};

/// A closed mesh whose coordinates are all f32 numbers.
pub struct Rounded {
    pub facets: Facets,
    /// The sources of the triangles that had to be parted. The solid may touch itself there.
    pub parted: Vec<u32>,
}

/// Rounds a closed mesh. Fails if it was not closed, or if an f32 cannot hold it.
pub fn round(mut facets: Facets) -> Result<Rounded> {
    let step = facets.resolution();
    for point in &mut facets.points {
        // Near zero an f32 would keep rounding noise apart from 0, until a slicer moves the part.
        let is_noise = point.abs().cmplt(DVec3::splat(step / 64.0));
        *point = to_f32(DVec3::select(is_noise, DVec3::ZERO, *point));
    }
    if !facets.points.iter().all(|point| point.is_finite()) {
        return Err(Error::limit(
            "the solid is too large for the 32-bit numbers of a mesh file",
        ));
    }
    let (are_distinct, irregular) = rayon::join(
        || are_distinct(&facets.points),
        || facets.first_irregular_side(),
    );
    let mut parted = Vec::new();
    if !are_distinct || irregular.is_some() {
        facets.weld();
        facets.cancel_films();
        if facets.first_irregular_side().is_some() {
            parted = mend(&mut facets, step)?;
        }
    }
    if facets.triangles.is_empty() {
        return Err(Error::limit(
            "nothing is left of the solid in the 32-bit numbers of a mesh file",
        )
        .hint("it is too thin for its distance from the origin: move it closer"));
    }
    Ok(Rounded { facets, parted })
}

fn are_distinct(rounded: &[DVec3]) -> bool {
    let mut taken = FxHashSet::with_capacity_and_hasher(rounded.len(), Default::default());
    let bits = |point: &DVec3| point.as_vec3().to_array().map(f32::to_bits);
    rounded.iter().all(|point| taken.insert(bits(point)))
}

fn to_f32(point: DVec3) -> DVec3 {
    point.as_vec3().as_dvec3() + 0.0
}

fn mend(facets: &mut Facets, step: f64) -> Result<Vec<u32>> {
    let not_closed = |facets: &Facets, side| {
        Error::fault(format!(
            "the mesh is not closed near {}",
            show_point(facets.ends(side)[0])
        ))
        .at(facets.ends(side)[0])
        .hint("this is a fault in geo; a slightly different --tolerance may avoid it")
    };
    if let Some(side) = facets.first_unbalanced_side() {
        return Err(not_closed(facets, side));
    }
    let first_copy = facets.points.len();
    let parted = facets.separate();
    move_copies_apart(facets, first_copy, step);
    facets
        .first_irregular_side()
        .map_or(Ok(parted), |side| Err(not_closed(facets, side)))
}

/// Moves each point from `first_copy` on to a free position, toward the middle of its own
/// triangles.
fn move_copies_apart(facets: &mut Facets, first_copy: usize, step: f64) {
    let mut pulls = vec![DVec3::ZERO; facets.points.len() - first_copy];
    for side in 0..3 * facets.triangles.len() as u32 {
        let (from, to) = (facets.start(side) as usize, facets.end(side) as usize);
        if let Some(copy) = from.checked_sub(first_copy) {
            pulls[copy] += (facets.points[to] - facets.points[from]).normalize_or_zero();
        }
    }
    let (originals, copies) = facets.points.split_at_mut(first_copy);
    let mut taken: FxHashSet<_> = originals.iter().map(|&point| position(point)).collect();
    for (point, pull) in copies.iter_mut().zip(pulls) {
        let stride = pull.normalize_or(DVec3::X) * step;
        let mut steps = 1.0;
        while !taken.insert(position(to_f32(*point + steps * stride))) {
            steps += 1.0;
        }
        *point = to_f32(*point + steps * stride);
    }
}
