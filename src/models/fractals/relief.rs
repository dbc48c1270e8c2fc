//! An image as a plate that is thick where the image is dark, which is also what a lithophane
//! needs.

use glam::DVec2;
use rayon::prelude::*;

use super::Ink;
use super::heightfield::Heightfield;
use crate::kernel::brep::Paint;
use crate::kernel::geom::{Fingerprint, Result, check_triangles};
use crate::kernel::solid::Solid;

pub struct Relief {
    pub ink: Ink,
    pub size: DVec2,
    /// The thickness where there is no ink.
    pub base: f64,
    /// What full ink adds to that.
    pub depth: f64,
    /// The most cells along the image's longer side.
    pub cells: usize,
    /// Whether the top shows the image.
    pub colored: bool,
}

impl Relief {
    /// With a corner at the origin.
    pub fn solid(self) -> Result<Solid> {
        let Self {
            ink,
            size,
            base,
            depth,
            cells,
            colored,
        } = self;
        let fingerprint = Fingerprint::new("relief")
            .numbers([size.x, size.y, base, depth])
            .value((&ink, cells, colored));
        let cells = (ink.extent() * (cells as f64 / ink.extent().max_element()).min(1.0))
            .round()
            .max(DVec2::ONE);
        check_triangles(2.0 * cells.element_product())
            .map_err(|error| error.hint("lower `cells`"))?;
        let counts = cells.to_array().map(|cells| cells as usize + 1);
        Ok(Solid::leaf("relief", fingerprint, move |_| {
            let place =
                |at: usize| DVec2::new((at % counts[0]) as f64, (at / counts[0]) as f64) / cells;
            let height = |at: usize| base + depth * ink.mean(place(at), cells.recip());
            let heights = (0..counts[0] * counts[1])
                .into_par_iter()
                .map(height)
                .collect();
            let paint = colored
                .then(|| ink.clone())
                .map(|ink| Paint::new(move |p| Some(ink.color(p.truncate() / size))));
            Heightfield {
                counts,
                size,
                heights,
            }
            .mesh(paint)
        }))
    }
}
