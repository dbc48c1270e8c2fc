//! Solids from points: polyhedra with given faces, and convex hulls.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::Solid;
use crate::kernel::brep::{Brep, Mesh};
use crate::kernel::geom::curve::Span;
use crate::kernel::geom::tolerance::{APART, SPECK};
use crate::kernel::geom::{
    Bounds, Error, Fingerprint, Result, Surface, coincidence, show_number, show_point, triangle,
};
use crate::kernel::hull::{self, Operands};
use crate::kernel::tessellate::triangulate_flat;

/// Each face lists its corners in either winding. The faces must be flat and close up.
pub fn polyhedron(points: Vec<DVec3>, mut faces: Vec<Vec<usize>>) -> Result<Solid> {
    let fingerprint = Fingerprint::new("polyhedron")
        .points(points.iter().copied())
        .value(&faces);
    check_corners(points.len(), &faces)?;
    let shell_of = wind_alike(&mut faces)?;
    let flatness = APART * coincidence(&Bounds::of(points.iter().copied()));
    let mut shells = vec![
        Mesh {
            points: points.clone(),
            ..Mesh::default()
        };
        shell_of.iter().max().map_or(0, |last| last + 1)
    ];
    for (number, corners) in faces.iter().enumerate() {
        add_face(&mut shells[shell_of[number]], corners, flatness).map_err(|error| Error {
            message: format!("face {number} {}", error.message),
            ..error
        })?;
    }
    let mesh = nest(shells, flatness)?;
    Ok(Solid::leaf(
        format!("polyhedron({} faces)", faces.len()),
        fingerprint,
        move |_| Ok(mesh.clone()),
    ))
}

fn check_corners(points: usize, faces: &[Vec<usize>]) -> Result<()> {
    if faces.len() < 4 {
        return Err(Error::new(format!(
            "a polyhedron needs at least 4 faces, and this has {}",
            faces.len()
        ))
        .hint("list every face"));
    }
    for (number, corners) in faces.iter().enumerate() {
        if let Some(corner) = corners.iter().find(|&&corner| corner >= points) {
            return Err(Error::new(format!(
                "face {number} names point {corner}, but there are only {points} points"
            ))
            .hint("points are counted from 0"));
        }
        if corners.len() < 3
            || corners.iter().collect::<rustc_hash::FxHashSet<_>>().len() < corners.len()
        {
            return Err(Error::new(format!(
                "face {number} needs at least 3 corners, all different"
            ))
            .hint("list each corner once, without repeating the first"));
        }
    }
    Ok(())
}

fn sides(corners: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    corners
        .iter()
        .copied()
        .zip(corners.iter().copied().cycle().skip(1))
}

/// Reverses faces until neighbours agree, and tells each face's shell.
fn wind_alike(faces: &mut [Vec<usize>]) -> Result<Vec<usize>> {
    let mut users: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (number, corners) in faces.iter().enumerate() {
        for (a, b) in sides(corners) {
            users.entry((a.min(b), a.max(b))).or_default().push(number);
        }
    }
    if let Some(((a, b), found)) = users.iter().filter(|(_, found)| found.len() != 2).min() {
        return Err(Error::new(format!(
            "the edge from point {a} to point {b} belongs to {} of the faces, not 2",
            found.len()
        ))
        .hint("a solid has exactly two faces at every edge: look for a missing or repeated face"));
    }
    let (mut shell_of, mut shells) = (vec![usize::MAX; faces.len()], 0);
    for seed in 0..faces.len() {
        if shell_of[seed] != usize::MAX {
            continue;
        }
        shell_of[seed] = shells;
        let mut open = vec![seed];
        while let Some(face) = open.pop() {
            for (a, b) in sides(&faces[face]).collect::<Vec<_>>() {
                let other = users[&(a.min(b), a.max(b))].iter().sum::<usize>() - face;
                let disagrees = sides(&faces[other]).any(|side| side == (a, b));
                if shell_of[other] == usize::MAX {
                    shell_of[other] = shells;
                    open.push(other);
                    if disagrees {
                        faces[other].reverse();
                    }
                } else if disagrees {
                    return Err(Error::new("these faces form a surface with only one side")
                        .hint("check the order of each face's corners"));
                }
            }
        }
        shells += 1;
    }
    Ok(shell_of)
}

fn add_face(mesh: &mut Mesh, corners: &[usize], flatness: f64) -> Result<()> {
    let origin = mesh.points[corners[0]];
    let area: DVec3 = sides(corners)
        .map(|(a, b)| (mesh.points[a] - origin).cross(mesh.points[b] - origin))
        .sum();
    let crossed =
        || Error::new("crosses itself or has no area").hint("list its corners in order round it");
    let surface = Surface::plane(origin, area.try_normalize().ok_or_else(crossed)?);
    let warp = corners
        .iter()
        .map(|&corner| surface.distance(mesh.points[corner]).abs())
        .fold(0.0, f64::max);
    if warp > flatness {
        return Err(Error::new(format!(
            "is not flat: a corner lies {} off its plane",
            show_number(warp)
        ))
        .hint("split it into triangles"));
    }
    let outline: Vec<_> = sides(corners).map(|(a, b)| [a as u32, b as u32]).collect();
    let triangles =
        triangulate_flat(&mesh.points, &outline, area.normalize()).ok_or_else(crossed)?;
    let face = mesh.add_face(surface);
    for triangle in triangles {
        mesh.add_triangle(triangle, face);
    }
    Ok(())
}

/// One mesh of all the shells, in which a shell inside another is a cavity.
fn nest(shells: Vec<Mesh>, flatness: f64) -> Result<Mesh> {
    let solid = |mut shell: Mesh| {
        shell.orient();
        if shell.signed_volume() <= flatness * shell.bounds().size().length_squared() * SPECK {
            return Err(Error::new("this polyhedron has no volume")
                .hint("its points must not all lie in one plane"));
        }
        Brep::new(shell, flatness)
    };
    let shells = shells.into_iter().map(solid).collect::<Result<Vec<_>>>()?;
    let mut whole = Mesh::default();
    for (number, shell) in shells.iter().enumerate() {
        let around = shells.iter().enumerate().filter(|(n, other)| {
            *n != number && other.mesh_contains(triangle::centroid(shell.mesh().corners(0)))
        });
        let mut mesh = shell.mesh().clone();
        if around.count() % 2 == 1 {
            mesh.flip_triangles();
        }
        whole.append(&mesh);
    }
    match Brep::new(whole.clone(), flatness)?.self_crossing(|_| true) {
        Some(crossing) => Err(Error::new(format!(
            "this polyhedron passes through itself near {}",
            show_point(crossing.point)
        ))
        .at(crossing.point)
        .hint(
            "check the points of the faces there, or make separate solids and join them with `+`",
        )),
        None => Ok(whole),
    }
}

/// The convex hull of solids, points and curves.
pub fn hull(solids: Vec<Solid>, points: Vec<DVec3>, spans: Vec<Span>) -> Solid {
    let fingerprint = Fingerprint::new("hull")
        .points(points.iter().copied())
        .value(&spans);
    Solid::derived("hull", fingerprint, solids, move |solids, context| {
        let operands = Operands {
            solids,
            points: &points,
            spans: &spans,
        };
        hull::hull(&operands, context)
    })
}
