use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::*;

/// The triangles within the frame, each from its lowest site on.
fn inner_triangles(plane: &Delaunay) -> Vec<[usize; 3]> {
    let corners = |[a, b, c]: [Half; 3]| Some([plane.site(a)?, plane.site(b)?, plane.site(c)?]);
    sorted(plane.triangles().filter_map(corners))
}

fn sorted(triangles: impl Iterator<Item = [usize; 3]>) -> Vec<[usize; 3]> {
    let turned = |mut corners: [usize; 3]| {
        let lowest = (0..3).min_by_key(|&i| corners[i]).unwrap();
        corners.rotate_left(lowest);
        corners
    };
    let mut triangles: Vec<_> = triangles.map(turned).collect();
    triangles.sort_unstable();
    triangles
}

#[test]
fn random_sites_and_constraints_get_the_triangles_that_spade_gives() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..40 {
        let mut sites = vec![DVec2::ZERO, DVec2::X, DVec2::new(1.1, 1.0), DVec2::Y];
        sites.extend((0..8 * round).map(|_| 0.01 + 0.98 * DVec2::new(random.f64(), random.f64())));
        let mut plane = Delaunay::new(&sites, Ties::Stay).unwrap();
        let mut library = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let mut insert = |site: &DVec2| library.insert(Point2::new(site.x, site.y)).unwrap();
        let handles: Vec<_> = sites.iter().map(&mut insert).collect();
        let across = [(); 12].map(|()| [(); 2].map(|()| random.usize(..sites.len())));
        let sides = [[0, 1], [1, 2], [2, 3], [3, 0]];
        for [from, to] in sides.into_iter().chain(across).filter(|[a, b]| a != b) {
            let is_free = library.can_add_constraint(handles[from], handles[to]);
            assert_eq!(plane.constrain([from, to]).is_some(), is_free);
            if is_free {
                library.add_constraint(handles[from], handles[to]);
            }
        }
        let later = [(); 9].map(|()| 0.01 + 0.98 * DVec2::new(random.f64(), random.f64()));
        plane.add_sites(&later).unwrap();
        for site in later {
            library.insert(Point2::new(site.x, site.y)).unwrap();
        }
        let faces = library.inner_faces();
        let expected = sorted(faces.map(|face| face.vertices().map(|corner| corner.index())));
        assert_eq!(inner_triangles(&plane), expected, "round {round}");
    }
}

#[test]
fn a_grid_is_cut_into_half_cells() {
    let sites = Vec::from_iter((0..400).map(|n| DVec2::new(f64::from(n % 20), f64::from(n / 20))));
    for ties in [Ties::Stay, Ties::Broken] {
        let mut plane = Delaunay::new(&sites, ties).unwrap();
        assert!(plane.constrain([0, 20 * 7 + 19]).is_some());
        let triangles = inner_triangles(&plane);
        assert_eq!(triangles.len(), 2 * 19 * 19);
        let is_half_cell = |&[a, b, c]: &[usize; 3]| turn(sites[a], sites[b], sites[c]) == 1.0;
        assert!(triangles.iter().all(is_half_cell));
        assert!(plane.constrain([380, 382]).is_none(), "it passes a site");
    }
}

#[test]
fn sites_that_cannot_be_corners_are_refused() {
    for last in [DVec2::X, DVec2::NAN, DVec2::INFINITY] {
        assert!(Delaunay::new(&[DVec2::ZERO, DVec2::X, last], Ties::Stay).is_none());
    }
    let mut plane = Delaunay::new(&[DVec2::ZERO, DVec2::X, DVec2::Y], Ties::Stay).unwrap();
    plane.constrain([0, 1]).unwrap();
    assert!(plane.add_sites(&[DVec2::X / 2.0]).is_none());
}
