//! The closed mesh that a mosaic fills between two heights over the faces.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::chords::Source;
use super::faces::{Footing, SmoothFaces};
use super::mosaic::Mosaic;
use super::net::Net;
use crate::kernel::brep::{FaceId, Mesh, next_half};
use crate::kernel::geom::curve::common_plane;
use crate::kernel::geom::{Result, Surface, components, connected_groups};
use crate::kernel::sketch::{Segment, Sketch};
use crate::models::fractals::pattern::wall::Wall;
use crate::models::fractals::pattern::wrap::too_deep;

pub(super) struct Tool<'a> {
    pub region: &'a Sketch,
    pub mosaic: &'a Mosaic,
    pub faces: &'a SmoothFaces<'a>,
    pub net: &'a Arc<Net>,
    /// Of the side that is buried or cut away, and of the side that shows.
    pub heights: [f64; 2],
    /// Makes the side that shows uneven.
    pub relief: Option<&'a dyn Fn(DVec2) -> f64>,
}

/// A side of the mosaic's outline.
struct Side {
    /// Of its ends, on the buried side. The next points are those that show.
    points: [u32; 2],
    source: Option<Source>,
    parameters: [f64; 2],
    face: FaceId,
}

impl Tool<'_> {
    /// With the face of the solid that each of its own stands on.
    pub fn mesh(&self) -> Result<(Mesh, Vec<FaceId>)> {
        let twins = self.twins();
        let mut mesh = Mesh::default();
        let point_of = self.add_points(&mut mesh, &twins);
        let mut hosts = self.add_caps(&mut mesh, &point_of)?;
        let outline = (0..twins.len()).filter(|&half| twins[half].is_none());
        let sides: Vec<Side> = outline.map(|half| self.side(half, &point_of)).collect();
        let segments: Vec<&Segment> = self.region.segments().collect();
        for run in runs(&sides) {
            let wall = mesh.add_face(self.wall(&run, &mesh, &segments));
            hosts.push(run[0].face);
            for &Side { points: [a, b], .. } in run {
                mesh.add_convex(&[a, b, b + 1, a + 1], wall);
            }
        }
        mesh.orient();
        Ok((mesh, hosts))
    }

    /// The place at which half-edge `3 * triangle + corner` starts.
    fn start(&self, half: usize) -> usize {
        self.mosaic.triangles[half / 3].0[half % 3]
    }

    /// For each half-edge of the mosaic, the one that runs the other way, across the seam too.
    fn twins(&self) -> Vec<Option<usize>> {
        let halves = 0..3 * self.mosaic.triangles.len();
        let ends = |half| [half, next_half(half)].map(|h| self.mosaic.twin_of[self.start(h)]);
        let by_ends: FxHashMap<_, _> = halves.clone().map(|half| (ends(half), half)).collect();
        let twin = |half| {
            let [from, to] = ends(half);
            by_ends.get(&[to, from]).copied()
        };
        halves.map(twin).collect()
    }

    /// Adds two points for each fan of triangles round a place, so that parts which only touch have
    /// their own. Gives the buried one at the start of each half-edge.
    fn add_points(&self, mesh: &mut Mesh, twins: &[Option<usize>]) -> Vec<u32> {
        let link = |half: usize| Some([half, next_half(twins[half]?)]);
        let leaders = components(twins.len(), (0..twins.len()).filter_map(link));
        let fans: Vec<usize> = (0..twins.len())
            .filter(|&half| leaders[half] == half)
            .collect();
        let places: Vec<DVec2> = fans
            .iter()
            .map(|&h| self.mosaic.places[self.start(h)])
            .collect();
        let (faces, net) = (self.faces, self.net);
        let footing = |&place: &DVec2| faces.footing(net.at(place).0);
        let footings: Vec<Footing> = places.par_iter().map(footing).collect();
        for (place, Footing { point, normal, .. }) in places.into_iter().zip(footings) {
            let shown = self.relief.map_or(self.heights[1], |height| height(place));
            mesh.points
                .extend([self.heights[0], shown].map(|height| point + normal * height));
        }
        let point = |leader: &usize| 2 * fans.partition_point(|fan| fan < leader) as u32;
        leaders.iter().map(point).collect()
    }

    fn add_caps(&self, mesh: &mut Mesh, point_of: &[u32]) -> Result<Vec<FaceId>> {
        let mut hosts = Vec::new();
        for (&(_, face), &[a, b, c]) in self.mosaic.triangles.iter().zip(point_of.as_chunks().0) {
            let buried = hosts
                .iter()
                .position(|&host| host == face)
                .unwrap_or(hosts.len()) as u32;
            if buried as usize == hosts.len() {
                let surface = self.faces.brep.surface(face);
                let cap = |height: f64, is_even: bool| match is_even && surface.is_exact() {
                    true => surface
                        .offset(height)
                        .ok_or_else(|| too_deep(mesh.points[a as usize])),
                    false => Ok(Surface::faceted()),
                };
                let caps = [
                    cap(self.heights[0], true)?,
                    cap(self.heights[1], self.relief.is_none())?,
                ];
                mesh.faces.extend(caps.map(Into::into));
                hosts.extend([face; 2]);
            }
            mesh.add_triangle([a, c, b], buried);
            mesh.add_triangle([a + 1, b + 1, c + 1], buried + 1);
        }
        Ok(hosts)
    }

    fn side(&self, half: usize, point_of: &[u32]) -> Side {
        let halves = [half, next_half(half)];
        let chord = self.mosaic.chord_along(halves.map(|half| self.start(half)));
        Side {
            points: halves.map(|half| point_of[half]),
            source: chord.map(|chord| chord.source),
            parameters: chord.map_or([0.0; 2], |chord| chord.parameters),
            face: self.mosaic.triangles[half / 3].1,
        }
    }

    /// The plainest surface that holds the wall over a run of sides.
    fn wall(&self, run: &[&Side], mesh: &Mesh, segments: &[&Segment]) -> Surface {
        let ends = run
            .iter()
            .flat_map(|side| side.points)
            .flat_map(|point| [point, point + 1]);
        let points: Vec<DVec3> = ends.map(|point| mesh.points[point as usize]).collect();
        // Any one short side is about flat, whatever its wall is.
        let is_long = run.len() > 1 || !matches!(run[0].source, Some(Source::Outline(_)));
        if let Some(normal) = common_plane(&points).filter(|_| is_long) {
            return Surface::plane(points[0], normal);
        }
        let Some(Source::Outline(number)) = run[0].source else {
            return Surface::faceted();
        };
        let parameters = run.iter().flat_map(|side| side.parameters);
        let (from, to) = parameters.fold((1.0f64, 0.0f64), |(lo, hi), t| (lo.min(t), hi.max(t)));
        let net = self.net.clone();
        let wall = Wall {
            segment: segments[number].part(from, to),
            lift: Box::new(move |place, height| net.lift(place, height)),
            heights: self.heights,
        };
        wall.plane().unwrap_or_else(|| Surface::patch(wall))
    }
}

/// The sides that follow each other along one segment of the pattern, or one edge of the solid.
fn runs(sides: &[Side]) -> Vec<Vec<&Side>> {
    let start = |(number, side): (usize, &Side)| (side.points[0], number);
    let leaving: FxHashMap<u32, usize> = sides.iter().enumerate().map(start).collect();
    let link = |(number, side): (usize, &Side)| {
        let next = *leaving.get(&side.points[1])?;
        (sides[next].source == side.source).then_some([number, next])
    };
    let groups = connected_groups(sides.len(), sides.iter().enumerate().filter_map(link));
    let run = |numbers: Vec<usize>| numbers.into_iter().map(|number| &sides[number]).collect();
    groups.into_iter().map(run).collect()
}
