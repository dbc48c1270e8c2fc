//! Meshes for games and viewers list a triangle twice, front and back, so that it shows from both
//! sides. Such a surface encloses nothing until one side is dropped.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::Facets;
use crate::kernel::geom::components;
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::triangle::doubled_area;

impl Facets {
    /// Keeps the first side of each connected surface that is two-sided throughout, as far as that
    /// is closed. Gives a place on each sheet that is dropped for being open. The points must be
    /// welded.
    pub(super) fn drop_back_sides(&mut self) -> Vec<DVec3> {
        let suspects = self.surfaces_without_volume();
        let (mut is_dropped, mut films) = (vec![false; self.triangles.len()], Vec::new());
        for (numbers, mut surface) in suspects.iter().zip(self.subsets(&suspects)) {
            let Some(is_first) = surface.first_sides() else {
                continue;
            };
            numbers
                .iter()
                .for_each(|&number| is_dropped[number as usize] = true);
            surface.sources.clone_from(numbers);
            surface.retain(|triangle, _| is_first[triangle]);
            let is_closed = surface.odd_sides().is_empty();
            for sheet in surface.components() {
                if is_closed || sheet.odd_sides().is_empty() {
                    sheet
                        .sources
                        .iter()
                        .for_each(|&number| is_dropped[number as usize] = false);
                } else {
                    films.extend(sheet.first_with_area());
                }
            }
        }
        if is_dropped.contains(&true) {
            self.retain(|triangle, _| !is_dropped[triangle]);
        }
        films
    }

    /// The triangles of each connected surface whose signed volume cancels.
    fn surfaces_without_volume(&self) -> Vec<Vec<u32>> {
        let links = self
            .triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [a, c]]);
        let leaders = components(
            self.points.len(),
            links.map(|link| link.map(|p| p as usize)),
        );
        let leader = |triangle: usize| leaders[self.triangles[triangle][0] as usize];
        let mut sums = vec![[0.0; 2]; self.points.len()];
        for triangle in 0..self.triangles.len() {
            let corners = self.corners(triangle);
            let volume = (corners[0] - self.points[leader(triangle)]).dot(doubled_area(corners));
            let [signed, whole] = sums[leader(triangle)];
            sums[leader(triangle)] = [signed + volume, whole + volume.abs()];
        }
        let mut suspects: Vec<u32> = (0..self.triangles.len() as u32).collect();
        suspects.retain(|&triangle| {
            let [signed, whole] = sums[leader(triangle as usize)];
            signed.abs() < NEGLIGIBLE * whole
        });
        suspects.sort_by_key(|&triangle| leader(triangle as usize));
        let surfaces = suspects.chunk_by(|&a, &b| leader(a as usize) == leader(b as usize));
        surfaces.map(<[_]>::to_vec).collect()
    }

    /// For each triangle, whether it is the first on its corners, if each has a back as well.
    fn first_sides(&self) -> Option<Vec<bool>> {
        let mut sides_seen = FxHashMap::<[u32; 3], [bool; 2]>::default();
        let mut is_first = Vec::with_capacity(self.triangles.len());
        for &[a, b, c] in &self.triangles {
            let [low, next, last] = [a, b, c].min([b, c, a]).min([c, a, b]);
            let seen = sides_seen
                .entry([low, next.min(last), next.max(last)])
                .or_default();
            is_first.push(*seen == [false; 2]);
            seen[usize::from(next < last)] = true;
        }
        sides_seen
            .values()
            .all(|&seen| seen == [true; 2])
            .then_some(is_first)
    }
}
