//! Cuts a tool to length between the flat faces that it passes through.
//!
//! No triangle is split. A point beyond a face slides along the tool on to that face, which only
//! shortens a wall that is square to it. Triangles that lie wholly beyond it are dropped.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::stock::{Level, Stock};
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Brep, FaceId, Mesh};
use crate::kernel::geom::Bounds;
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::triangle::doubled_area;

/// Points that slide into one cell of a grid are welded. The grid is shifted by this odd share of a
/// cell, so that round coordinates do not lie on its walls, where rounding would part them.
const GRID_SHIFT: f64 = 0.437;

/// A flat face of the stock, and a segment that is added to its outline.
pub(super) type RimSegment = (FaceId, [u32; 2]);

/// What is kept of one tool, and how it joins the stock.
#[derive(Default)]
pub(super) struct Inlay {
    pub mesh: Mesh,
    pub rims: Vec<RimSegment>,
    /// Triangles of the stock's faces that are already made.
    pub collars: Vec<(FaceId, [u32; 3])>,
}

/// A point of a tool that is on a level or beyond it.
#[derive(Clone, Copy)]
struct Overshoot {
    face: FaceId,
    distance: f64,
}

impl Inlay {
    /// `None` if the tool, which lies within `reach`, cannot be punched.
    pub fn new(op: SetOp, stock: &Stock, tool: &Mesh, reach: &Bounds) -> Option<Self> {
        let (up, levels) = stock.levels(reach)?;
        let mut inlay = Self::default();
        inlay.mesh.faces.clone_from(&tool.faces);
        for layer in 0..=levels.len() {
            let floor = layer.checked_sub(1).map(|below| levels[below]);
            let ceiling = levels.get(layer).copied();
            let is_material = match ceiling {
                Some(ceiling) => ceiling.looks_up,
                None => floor.is_some_and(|floor| !floor.looks_up),
            };
            // A cutter leaves its walls in the material, and a boss leaves them in the air.
            if is_material == (op == SetOp::Difference) {
                inlay.keep_between(stock.brep, tool, up, [floor, ceiling])?;
            }
        }
        if op == SetOp::Difference {
            inlay.turn_inside_out();
        }
        Some(inlay)
    }

    fn turn_inside_out(&mut self) {
        self.mesh.flip_triangles();
        for face in &mut self.mesh.faces {
            face.surface = face.surface.reversed();
        }
        for (_, segment) in &mut self.rims {
            segment.swap(0, 1);
        }
    }

    /// Adds the part of a tool between a floor and a ceiling. `None` if anything crosses them but
    /// walls that are square to them.
    fn keep_between(
        &mut self,
        stock: &Brep,
        tool: &Mesh,
        up: DVec3,
        limits: [Option<Level>; 2],
    ) -> Option<()> {
        let slack = stock.slack();
        let overshoots: Vec<_> = tool
            .points
            .iter()
            .map(|p| overshoot(p.dot(up), limits, slack))
            .collect();
        let mut numbers = vec![u32::MAX; tool.points.len()];
        let mut welded = FxHashMap::default();
        let mut number_of = |point: usize, mesh: &mut Mesh| {
            if numbers[point] == u32::MAX {
                let p = tool.points[point];
                numbers[point] = match overshoots[point] {
                    None => mesh.add_point(p),
                    Some(Overshoot { face, .. }) => {
                        let slid = stock.surface(face).project_exactly(p);
                        *welded
                            .entry(grid_cell(slid, slack))
                            .or_insert_with(|| mesh.add_point(slid))
                    }
                };
            }
            numbers[point]
        };

        let mut open: FxHashMap<[u32; 2], FaceId> = FxHashMap::default();
        for (triangle, corners) in tool.triangles.iter().enumerate() {
            let beyond = corners.map(|point| overshoots[point as usize]);
            let on = beyond.map(|past| past.map(|past| past.face));
            if on[0].is_some() && on[0] == on[1] && on[0] == on[2] {
                continue;
            }
            let kept = corners.map(|point| number_of(point as usize, &mut self.mesh));
            if beyond.iter().flatten().any(|past| past.distance > slack) {
                let shortened = kept.map(|point| self.mesh.points[point as usize]);
                if !is_shortened_wall(tool.corners(triangle), shortened, up) {
                    return None;
                }
            }
            self.mesh.add_triangle(kept, tool.face_of[triangle]);
            // An edge on a level is part of a rim, unless another kept triangle runs back along it.
            for (i, j) in [(0, 1), (1, 2), (2, 0)] {
                if let Some(face) = on[i]
                    && on[i] == on[j]
                    && kept[i] != kept[j]
                    && open.remove(&[kept[i], kept[j]]).is_none()
                {
                    open.insert([kept[j], kept[i]], face);
                }
            }
        }
        let first = self.rims.len();
        self.rims
            .extend(open.into_iter().map(|(segment, face)| (face, segment)));
        self.rims[first..].sort_unstable();
        Some(())
    }
}

/// `None` for a height that is clearly between the floor and the ceiling.
fn overshoot(height: f64, limits: [Option<Level>; 2], slack: f64) -> Option<Overshoot> {
    for (limit, outward) in limits.into_iter().zip([-1.0, 1.0]) {
        let Some(level) = limit else { continue };
        let distance = (height - level.height) * outward;
        if distance >= -slack {
            return Some(Overshoot {
                face: level.face,
                distance,
            });
        }
    }
    None
}

fn grid_cell(p: DVec3, cell_size: f64) -> [i64; 3] {
    let cell = (p / cell_size + GRID_SHIFT).floor();
    cell.to_array().map(|coordinate| coordinate as i64)
}

/// Whether a triangle runs along `up`, and still looks the same way after its corners have slid.
fn is_shortened_wall(before: [DVec3; 3], after: [DVec3; 3], up: DVec3) -> bool {
    let normal = doubled_area(before);
    normal.dot(up).abs() <= NEGLIGIBLE * normal.length() && normal.dot(doubled_area(after)) > 0.0
}
