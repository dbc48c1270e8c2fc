//! Fills polygons with well-shaped triangles that use every corner and add none.

use glam::DVec2;
use rustc_hash::FxHashMap;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

struct Site(Point2<f64>);

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0
    }
}

/// The counter-clockwise triangles to the left of directed `sides`, or `None` if those cross or do
/// not close.
///
/// Sides and triangles are numbers that `point` turns into places. Two numbers may share a place
/// where outlines touch.
pub fn triangulate(sides: &[[u32; 2]], point: impl Fn(u32) -> DVec2) -> Option<Vec<[u32; 3]>> {
    triangulate_with(sides, &[], point)
}

/// As [`triangulate`], with more corners at the `inner` points, which must lie inside the region.
pub fn triangulate_with(
    sides: &[[u32; 2]],
    inner: &[u32],
    point: impl Fn(u32) -> DVec2,
) -> Option<Vec<[u32; 3]>> {
    let mut sites = Vec::new();
    let mut numbers: FxHashMap<[u64; 2], usize> = FxHashMap::default();
    let mut site = |number: u32| {
        let place = point(number) + DVec2::ZERO;
        let place = spade::mitigate_underflow(Point2::new(place.x, place.y));
        *numbers
            .entry([place.x.to_bits(), place.y.to_bits()])
            .or_insert_with(|| {
                sites.push(Site(place));
                sites.len() - 1
            })
    };
    let constraints: Vec<[usize; 2]> = sides.iter().map(|side| side.map(&mut site)).collect();
    let inner: Vec<(u32, usize)> = inner.iter().map(|&number| (number, site(number))).collect();
    let mut crossed = constraints.iter().any(|[from, to]| from == to);
    let mesh = ConstrainedDelaunayTriangulation::<Site>::try_bulk_load_cdt(
        sites,
        constraints.clone(),
        |_| crossed = true,
    );
    let mesh = mesh.ok().filter(|_| !crossed)?;
    // Every corner of an inner triangle is met once by turning from a side to the next side at its
    // first point.
    let mut corners = vec![None; mesh.num_directed_edges()];
    for (number, site) in inner {
        mesh.vertex(FixedVertexHandle::from_index(site))
            .out_edges()
            .for_each(|edge| corners[edge.fix().index()] = Some(number));
    }
    for (side, ends) in sides.iter().zip(constraints) {
        let [from, to] = ends.map(FixedVertexHandle::from_index);
        let mut edge = mesh.get_edge_from_neighbors(from, to)?;
        loop {
            edge.face().as_inner()?;
            corners[edge.fix().index()] = Some(side[0]);
            edge = edge.ccw();
            if edge.is_constraint_edge() {
                break;
            }
        }
    }
    let mut triangles = Vec::with_capacity(sides.len());
    for face in mesh.inner_faces() {
        match face
            .adjacent_edges()
            .map(|edge| corners[edge.fix().index()])
        {
            [Some(a), Some(b), Some(c)] => triangles.push([a, b, c]),
            [None, None, None] => {}
            _ => return None,
        }
    }
    Some(triangles)
}
