//! Fills polygons with well-shaped triangles that use every corner and add none.

use glam::DVec2;
use rustc_hash::FxHashMap;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::kernel::geom::Bounds;

/// A strip has at least this many sites, and is this many times as long as it is wide.
const STRIP_SITES: usize = 2000;
const STRIP_ASPECT: f64 = 100.0;

/// A triangulation, and the vertex that each site became.
type Delaunay = (
    ConstrainedDelaunayTriangulation<Site>,
    Vec<FixedVertexHandle>,
);

#[derive(Clone, Copy)]
struct Site(Point2<f64>);

impl Site {
    fn place(self) -> DVec2 {
        DVec2::new(self.0.x, self.0.y)
    }
}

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
    if constraints.iter().any(|[from, to]| from == to) {
        return None;
    }
    let (mesh, vertices) = match long_axis(&sites) {
        Some(axis) => inserted_along(axis, &sites, &constraints)?,
        None => loaded_at_once(sites, &constraints)?,
    };
    // Every corner of an inner triangle is met once by turning from a side to the next side at its
    // first point.
    let mut corners = vec![None; mesh.num_directed_edges()];
    for (number, site) in inner {
        mesh.vertex(vertices[site])
            .out_edges()
            .for_each(|edge| corners[edge.fix().index()] = Some(number));
    }
    for (side, ends) in sides.iter().zip(constraints) {
        let [from, to] = ends.map(|site| vertices[site]);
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

fn loaded_at_once(sites: Vec<Site>, constraints: &[[usize; 2]]) -> Option<Delaunay> {
    let vertices = (0..sites.len())
        .map(FixedVertexHandle::from_index)
        .collect();
    let mut crossed = false;
    let mesh =
        ConstrainedDelaunayTriangulation::try_bulk_load_cdt(sites, constraints.to_vec(), |_| {
            crossed = true
        });
    Some((mesh.ok().filter(|_| !crossed)?, vertices))
}

/// The axis along which the sites form a strip, if they do. The library's loader files its hull by
/// the angle from the middle, and on a strip, where that is nearly one angle, takes quadratic time.
fn long_axis(sites: &[Site]) -> Option<usize> {
    if sites.len() < STRIP_SITES {
        return None;
    }
    let size = Bounds::of(sites.iter().map(|site| site.place().extend(0.0)))
        .size()
        .truncate();
    (size.max_element() > STRIP_ASPECT * size.min_element()).then(|| size.max_position())
}

/// Inserts the sites in random rounds that double in size, each in order along the axis, so that
/// every site is near the last and changes few triangles (Amenta, Choi and Rote, "Incremental
/// Constructions con BRIO", 2003).
fn inserted_along(axis: usize, sites: &[Site], constraints: &[[usize; 2]]) -> Option<Delaunay> {
    let by = |axis: usize| {
        move |a: &usize, b: &usize| sites[*a].place()[axis].total_cmp(&sites[*b].place()[axis])
    };
    let mut random = fastrand::Rng::with_seed(0);
    let mut lead: Vec<u32> = sites
        .iter()
        .map(|_| random.u32(..).leading_zeros())
        .collect();
    // The outermost go first, since the library is slow while all sites lie on one line.
    for order in [by(0), by(1)] {
        lead[(0..sites.len()).min_by(order)?] = u32::MAX;
        lead[(0..sites.len()).max_by(order)?] = u32::MAX;
    }
    let mut order: Vec<usize> = (0..sites.len()).collect();
    order.sort_by(|a, b| lead[*b].cmp(&lead[*a]).then(by(axis)(a, b)));

    let mut mesh = ConstrainedDelaunayTriangulation::<Site>::new();
    let mut vertices = vec![FixedVertexHandle::from_index(0); sites.len()];
    for site in order {
        vertices[site] = mesh.insert(sites[site]).ok()?;
    }
    for &[from, to] in constraints {
        if mesh
            .try_add_constraint(vertices[from], vertices[to])
            .is_empty()
        {
            return None;
        }
    }
    Some((mesh, vertices))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Unit squares in a row, whose left sides are `pitch` apart. Every other one is raised a half.
    fn row_of_squares(count: u32, pitch: f64) -> Option<Vec<[DVec2; 3]>> {
        let point = |number: u32| {
            let (square, corner) = (number / 4, number as usize % 4);
            let origin = DVec2::new(pitch * f64::from(square), 0.5 * f64::from(square % 2));
            origin + [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y][corner]
        };
        let sides: Vec<_> = (0..4 * count)
            .map(|n| [n, n - n % 4 + (n + 1) % 4])
            .collect();
        let triangles = triangulate(&sides, point)?;
        Some(triangles.iter().map(|corners| corners.map(point)).collect())
    }

    #[test]
    fn a_long_strip_is_filled_unless_its_sides_cross() {
        let count = STRIP_SITES as u32;
        let triangles = row_of_squares(count, 2.0).unwrap();
        assert_eq!(triangles.len(), 2 * STRIP_SITES);
        assert!(
            triangles
                .iter()
                .all(|[a, b, c]| (b - a).perp_dot(c - a) == 1.0)
        );
        assert!(row_of_squares(count, 0.75).is_none());
    }
}
