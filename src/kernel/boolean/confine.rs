//! Keeps the bulk of a large mesh away from the mesh library when the tools touch little of it.
//!
//! Whether a point is inside a closed mesh follows from the triangles that one ray from it meets.
//! Let all rays point down: then only the triangles in the tools' shadows matter. The library needs
//! a closed mesh, so they are closed by a temporary *cap* that stays out of those shadows: walls
//! straight up from their rim, and a roof above everything.
//!
//! ```text
//!               . ' .          cap: roof
//!             :       :        cap: walls
//!             : [tool]:
//!    +--------o=======o--------+      =  near triangles
//!    |        :shadow :        |      o  rim
//!    +--------o=======o--------+      -  set aside
//! ```
//!
//! After the boolean the cap is thrown away, and the rest of the mesh is joined on at the rim. The
//! capped mesh is no valid solid, since the cap may pass through real faces or fold back over them.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::kernel::brep::{Mesh, next_half};
use crate::kernel::geom::{Bounds, Bvh};

/// Meshes of no more triangles than this are not worth taking apart.
const LARGE: usize = 1000;
/// With no more triangles than this for each tool, the shadows would cover most of them.
const TRIANGLES_PER_TOOL: usize = 20;
/// How many triangles are tried, to estimate the share of them that lies in the shadows.
const SAMPLES: usize = 300;
/// How far the roof stays clear of mesh and tools, as a share of their size.
const HEADROOM: f64 = 0.01;
/// The face number of the cap: the largest that the library can carry.
const CAP: u32 = i32::MAX as u32;

pub(super) struct Confined<'a> {
    whole: &'a Mesh,
    is_near: Vec<bool>,
    /// The points of `whole` at which the cap is attached. They go by their places, since the
    /// library numbers points anew.
    rim: FxHashMap<[u64; 3], u32>,
    /// The near triangles and the cap.
    pub stand_in: Mesh,
}

fn key(p: DVec3) -> [u64; 3] {
    // Adding zero turns -0 into 0.
    (p + 0.0).to_array().map(f64::to_bits)
}

/// The boxes of the tools, drawn out against `up` to beyond the whole region.
struct Shadows {
    up: DVec3,
    boxes: Bvh,
}

impl Shadows {
    fn new(tools: &[Bounds], region: &Bounds, up: DVec3) -> Self {
        let fall = -up * region.size();
        let shadow = |tool: &Bounds| {
            tool.union(Bounds {
                lo: tool.lo + fall,
                hi: tool.hi + fall,
            })
        };
        Self {
            up,
            boxes: Bvh::new(tools.iter().map(shadow)),
        }
    }

    /// Along the axis where they fall on the fewest triangles, if that is under half of them.
    fn smallest(mesh: &Mesh, tools: &[Bounds], region: &Bounds) -> Option<Self> {
        let sampled = |up: DVec3| {
            let shadows = Self::new(tools, region, up);
            let samples = (0..SAMPLES).map(|i| i * mesh.triangles.len() / SAMPLES);
            let shaded = samples
                .filter(|&triangle| shadows.fall_on(mesh, triangle))
                .count();
            (shaded, shadows)
        };
        let ways = DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
        let (shaded, shadows) = ways.map(sampled).min_by_key(|(shaded, _)| *shaded)?;
        (shaded < SAMPLES / 2).then_some(shadows)
    }

    fn fall_on(&self, mesh: &Mesh, triangle: usize) -> bool {
        let bounds = Bounds::of(mesh.corners(triangle));
        let mut found = false;
        self.boxes
            .search(|shadow| shadow.overlaps(&bounds), |_| found = true);
        found
    }

    /// For each triangle, whether it shares a point with one in a shadow. The library breaks ties
    /// by the normals at points, so a point that a tool can meet must keep all its triangles.
    fn near_triangles(&self, mesh: &Mesh) -> Vec<bool> {
        let mut in_play = vec![false; mesh.points.len()];
        for (triangle, corners) in mesh.triangles.iter().enumerate() {
            if self.fall_on(mesh, triangle) {
                for &point in corners {
                    in_play[point as usize] = true;
                }
            }
        }
        let is_near = |corners: &[u32; 3]| corners.iter().any(|&point| in_play[point as usize]);
        mesh.triangles.iter().map(is_near).collect()
    }
}

impl<'a> Confined<'a> {
    /// `None` if too little would be left out. `tools` are boxes with some room round each tool.
    pub fn new(whole: &'a Mesh, tools: &[Bounds]) -> Option<Self> {
        let count = whole.triangles.len();
        if count <= LARGE || count <= TRIANGLES_PER_TOOL * tools.len() {
            return None;
        }
        let round_tools: Bounds = tools.iter().copied().collect();
        let region = round_tools.union(whole.bounds());
        let shadows = Shadows::smallest(whole, tools, &region)?;
        let is_near = shadows.near_triangles(whole);
        if !is_near.contains(&true) {
            return None;
        }
        let mut confined = Self {
            whole,
            is_near,
            rim: FxHashMap::default(),
            stand_in: Mesh::default(),
        };
        confined.close_up(shadows.up, region.grown(HEADROOM * region.size().length()))?;
        Some(confined)
    }

    /// Walls rise from the rim of the near triangles to the top of `region`, and a roof joins them.
    fn close_up(&mut self, up: DVec3, region: Bounds) -> Option<()> {
        let whole = self.whole;
        let twins = whole.twins().ok()?;
        let is_rim =
            |half: usize| self.is_near[half / 3] && !self.is_near[twins[half] as usize / 3];
        // Turns about the end of a half-edge, through near triangles, until it meets the rim again.
        let next_on_rim = |half: usize| {
            let mut onward = next_half(half);
            while !is_rim(onward) {
                onward = next_half(twins[onward] as usize);
            }
            onward
        };

        let mut mesh = Mesh {
            points: whole.points.clone(),
            ..Mesh::default()
        };
        let top = region.lo.dot(up).max(region.hi.dot(up));
        let rise = top - region.center().dot(up) + region.size().length();
        let apex = mesh.add_point(region.center() + up * rise);
        // By half-edge, not by point: the rim may pass through one point twice.
        let mut raised = FxHashMap::default();
        for triangle in (0..whole.triangles.len()).filter(|&triangle| self.is_near[triangle]) {
            mesh.add_triangle(whole.triangles[triangle], whole.face_of[triangle]);
            for half in (3 * triangle..3 * triangle + 3).filter(|&half| is_rim(half)) {
                let [over_start, over_end] = [half, next_on_rim(half)].map(|half| {
                    let p = whole.points[whole.half_edge(half).0 as usize];
                    *raised
                        .entry(half)
                        .or_insert_with(|| mesh.add_point(p + up * (top - p.dot(up))))
                });
                let (start, end) = whole.half_edge(half);
                let place = key(whole.points[start as usize]);
                // Two points of the rim at one place could not be told apart afterwards.
                if *self.rim.entry(place).or_insert(start) != start {
                    return None;
                }
                mesh.add_convex(&[end, start, over_start, over_end], CAP);
                mesh.add_triangle([over_end, over_start, apex], CAP);
            }
        }
        mesh.drop_unused_points();
        self.stand_in = mesh;
        Some(())
    }

    /// The result for the whole mesh from that for its stand-in, unless the library moved the rim.
    pub fn restore(&self, result: Mesh) -> Option<Mesh> {
        let mut mesh = Mesh {
            points: [&self.whole.points[..], &result.points].concat(),
            ..Mesh::default()
        };
        // The result's points follow those of the whole, but on the rim they are the old ones.
        let mut numbers: Vec<u32> =
            (self.whole.points.len() as u32..mesh.points.len() as u32).collect();
        let triangles = || result.triangles.iter().zip(&result.face_of);
        for (corners, _) in triangles().filter(|(_, face)| **face == CAP) {
            for &point in corners {
                if let Some(&original) = self.rim.get(&key(result.points[point as usize])) {
                    numbers[point as usize] = original;
                }
            }
        }
        for triangle in (0..self.is_near.len()).filter(|&triangle| !self.is_near[triangle]) {
            mesh.add_triangle(self.whole.triangles[triangle], self.whole.face_of[triangle]);
        }
        for (corners, &face) in triangles().filter(|(_, face)| **face != CAP) {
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
    use crate::kernel::boolean::SetOp;
    use crate::kernel::boolean::schedule::apply;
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
