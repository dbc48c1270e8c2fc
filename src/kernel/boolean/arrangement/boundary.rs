//! The mesh round some of the cells.

use glam::DVec2;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arrangement, Facet};
use crate::kernel::boolean::library::triangulate;
use crate::kernel::brep::Mesh;
use crate::kernel::geom::triangle::view_along;

impl Arrangement {
    /// The boundary of the cells that are `solid`, without faces. `face_of` is given a facet and
    /// whether the solid lies behind it; what it says is put in [`Mesh::face_of`].
    pub fn boundary(&self, solid: &[bool], mut face_of: impl FnMut(&Facet, bool) -> u32) -> Mesh {
        let mut mesh = Mesh {
            points: self.places.clone(),
            ..Mesh::default()
        };
        for facets in self.facets.chunk_by(|a, b| a.triangle == b.triangle) {
            let shown = facets.iter().filter_map(|facet| {
                let [in_front, behind] = facet.cells.map(|cell| solid[cell]);
                (in_front != behind).then(|| ((behind, face_of(facet, behind)), facet))
            });
            let mut shown: Vec<_> = shown.collect();
            shown.sort_by_key(|own| own.0);
            // Facets that show alike are filled as one, without the cuts between them.
            for alike in shown.chunk_by(|a, b| a.0 == b.0) {
                let ((is_behind, face), first) = alike[0];
                let sides = alike.iter().flat_map(|own| &own.1.outline);
                for [a, b, c] in self.filled(sides.copied().collect(), first.triangle) {
                    mesh.add_triangle(if is_behind { [a, b, c] } else { [a, c, b] }, face);
                }
            }
        }
        mesh
    }

    /// Triangles for the part of a triangle that lies left of some sides.
    fn filled(&self, sides: Vec<[u32; 2]>, triangle: usize) -> Vec<[u32; 3]> {
        if let [[a, b], p, q] = sides[..] {
            return vec![[a, b, if p[0] == b { p[1] } else { q[1] }]];
        }
        let all: FxHashSet<[u32; 2]> = sides.iter().copied().collect();
        let mut leaving = FxHashMap::<u32, Vec<u32>>::default();
        for &[from, to] in sides
            .iter()
            .filter(|side| !all.contains(&[side[1], side[0]]))
        {
            leaving.entry(from).or_default().push(to);
        }
        let (mut points, mut loops) = (Vec::new(), Vec::new());
        for &[start, _] in &sides {
            let (first, mut at) = (points.len(), start);
            while let Some(next) = leaving.get_mut(&at).and_then(Vec::pop) {
                points.push(std::mem::replace(&mut at, next));
                if at == start {
                    break;
                }
            }
            loops.extend(Some(first..points.len()).filter(|own| !own.is_empty()));
        }
        let view = view_along(self.normals[triangle]);
        let sites: Vec<DVec2> = points
            .iter()
            .map(|&point| view(self.points[point as usize]))
            .collect();
        let corners = triangulate(&sites, &loops, self.precision);
        corners
            .map(|corners| corners.map(|corner| points[corner]))
            .collect()
    }
}
