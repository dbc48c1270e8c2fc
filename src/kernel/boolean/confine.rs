//! Keeps the bulk of a large mesh away from the mesh library when the tools touch only a little of it.
//!
//! Whether a point is inside a closed mesh follows from the triangles that one ray from it meets. So the triangles in the
//! tools' shadows are enough, once they are closed up by a hood that stays out of those shadows.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::kernel::brep::Mesh;
use crate::kernel::geom::{Bounds, Bvh};

/// Smaller meshes are not worth taking apart.
const LARGE: usize = 1000;
/// The face number of the hood.
const HOOD: u32 = i32::MAX as u32;

pub(super) struct Confined<'a> {
    whole: &'a Mesh,
    is_near: Vec<bool>,
    /// The points of `whole` at which the hood is attached, by their places.
    hem: FxHashMap<[u64; 3], u32>,
    /// The near triangles and the hood.
    pub stand_in: Mesh,
}

fn key(p: DVec3) -> [u64; 3] {
    (p + 0.0).to_array().map(f64::to_bits)
}

impl<'a> Confined<'a> {
    /// `None` if too little would be left out. `tools` are boxes with some room round each tool.
    pub fn new(whole: &'a Mesh, tools: &[Bounds]) -> Option<Self> {
        let count = Some(whole.triangles.len())
            .filter(|&count| count > LARGE && count > 20 * tools.len())?;
        let is_in = |shadows: &Bvh, triangle: usize| {
            let (bounds, mut found) = (Bounds::of(whole.corners(triangle)), false);
            shadows.search(|shadow| shadow.overlaps(&bounds), |_| found = true);
            found
        };
        let region = tools
            .iter()
            .copied()
            .collect::<Bounds>()
            .union(whole.bounds());
        let shadows = |up: DVec3| {
            let fall = -up * region.size();
            Bvh::new(tools.iter().map(|tool| {
                tool.union(Bounds {
                    lo: tool.lo + fall,
                    hi: tool.hi + fall,
                })
            }))
        };
        let sampled = |up: DVec3| {
            let shadows = shadows(up);
            (
                (0..300)
                    .filter(|i| is_in(&shadows, i * count / 300))
                    .count(),
                up,
                shadows,
            )
        };
        let ways = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
        let (_, up, shadows) = ways
            .map(sampled)
            .min_by_key(|found| found.0)
            .filter(|found| found.0 < 150)?;
        // The library breaks ties by the normals at corners, so a corner in play keeps all its triangles.
        let mut in_play = vec![false; whole.points.len()];
        for triangle in (0..count).filter(|&triangle| is_in(&shadows, triangle)) {
            whole.triangles[triangle]
                .iter()
                .for_each(|&point| in_play[point as usize] = true);
        }
        let is_near: Vec<bool> = whole
            .triangles
            .iter()
            .map(|corners| corners.iter().any(|&point| in_play[point as usize]))
            .collect();
        is_near.contains(&true).then_some(())?;
        let mut confined = Self {
            whole,
            is_near,
            hem: FxHashMap::default(),
            stand_in: Mesh::default(),
        };
        confined.close_up(up, region.grown(0.01 * region.size().length()))?;
        Some(confined)
    }

    /// Walls rise from the rim of the near triangles to the top of `region`, and a roof joins them there.
    fn close_up(&mut self, up: DVec3, region: Bounds) -> Option<()> {
        let (whole, twins) = (self.whole, self.whole.twins().ok()?);
        let top = region.lo.dot(up).max(region.hi.dot(up));
        let mut mesh = Mesh {
            points: whole.points.clone(),
            ..Mesh::default()
        };
        let apex = mesh.add_point(
            region.center() + up * (top - region.center().dot(up) + region.size().length()),
        );
        let is_rim =
            |half: usize| self.is_near[half / 3] && !self.is_near[twins[half] as usize / 3];
        let mut raised = FxHashMap::default();
        for triangle in (0..whole.triangles.len()).filter(|&triangle| self.is_near[triangle]) {
            mesh.add_triangle(whole.triangles[triangle], whole.face_of[triangle]);
            for half in (3 * triangle..3 * triangle + 3).filter(|&half| is_rim(half)) {
                let after = |half: usize| half - half % 3 + (half + 1) % 3;
                let next = std::iter::successors(Some(after(half)), |&half| {
                    Some(after(twins[half] as usize))
                })
                .find(|&half| is_rim(half))?;
                let [over_start, over_end] = [half, next].map(|half| {
                    let p = whole.points[whole.half_edge(half).0 as usize];
                    *raised
                        .entry(half)
                        .or_insert_with(|| mesh.add_point(p + up * (top - p.dot(up))))
                });
                let (start, end) = whole.half_edge(half);
                (*self
                    .hem
                    .entry(key(whole.points[start as usize]))
                    .or_insert(start)
                    == start)
                    .then_some(())?;
                mesh.add_convex(&[end, start, over_start, over_end], HOOD);
                mesh.add_triangle([over_end, over_start, apex], HOOD);
            }
        }
        mesh.drop_unused_points();
        self.stand_in = mesh;
        Some(())
    }

    /// The result for the whole mesh from that for its stand-in, unless the library has moved the hood's hem.
    pub fn restore(&self, result: Mesh) -> Option<Mesh> {
        let mut mesh = Mesh {
            points: [&self.whole.points[..], &result.points].concat(),
            ..Mesh::default()
        };
        let mut numbers: Vec<u32> =
            (self.whole.points.len() as u32..mesh.points.len() as u32).collect();
        let triangles = || result.triangles.iter().zip(&result.face_of);
        for &point in triangles()
            .filter(|(_, face)| **face == HOOD)
            .flat_map(|(corners, _)| corners)
        {
            if let Some(&original) = self.hem.get(&key(result.points[point as usize])) {
                numbers[point as usize] = original;
            }
        }
        for triangle in (0..self.is_near.len()).filter(|&triangle| !self.is_near[triangle]) {
            mesh.add_triangle(self.whole.triangles[triangle], self.whole.face_of[triangle]);
        }
        for (corners, &face) in triangles().filter(|(_, face)| **face != HOOD) {
            mesh.add_triangle(corners.map(|point| numbers[point as usize]), face);
        }
        mesh.drop_unused_points();
        mesh.twins().is_ok().then_some(mesh)
    }
}

#[cfg(test)]
mod tests {
    use glam::DAffine3;

    use super::*;
    use crate::kernel::boolean::{SetOp, apply};
    use crate::kernel::brep::Brep;
    use crate::kernel::context::BuildContext;
    use crate::kernel::solid::primitives;

    #[test]
    fn a_confined_operation_gives_the_solid_of_the_whole_one() {
        let mut random = fastrand::Rng::with_seed(7);
        let ring = primitives::torus(20.0, 6.0)
            .evaluate(&BuildContext::new(0.05))
            .unwrap();
        for op in [SetOp::Union, SetOp::Difference].repeat(12) {
            let place = glam::DVec2::from_angle(7.0 * random.f64()) * (13.0 + 14.0 * random.f64());
            let motion = DAffine3::from_translation(place.extend(10.0 * random.f64() - 5.0));
            let mut tool = primitives::sphere(1.0 + 3.0 * random.f64())
                .moved(&motion)
                .evaluate(&BuildContext::new(0.05))
                .unwrap()
                .mesh()
                .clone();
            let faces = [ring.faces(), &tool.faces].concat();
            tool.face_of.fill(1);
            let run = |base: &Mesh| {
                apply(
                    op,
                    base,
                    std::slice::from_ref(&tool),
                    &BuildContext::new(0.05),
                )
                .unwrap()
            };
            let confined = Confined::new(ring.mesh(), &[tool.bounds().grown(1e-6)]).unwrap();
            assert!(confined.stand_in.triangles.len() < ring.mesh().triangles.len() / 2);
            let [fast, slow] = [
                confined.restore(run(&confined.stand_in)).unwrap(),
                run(ring.mesh()),
            ]
            .map(|mesh| {
                Brep::new(
                    Mesh {
                        faces: faces.clone(),
                        ..mesh
                    },
                    0.05,
                )
                .unwrap()
            });
            assert!((fast.mesh().signed_volume() - slow.mesh().signed_volume()).abs() < 1e-8);
            assert_eq!(
                (fast.counts(), fast.bodies()),
                (slow.counts(), slow.bodies())
            );
        }
    }
}
