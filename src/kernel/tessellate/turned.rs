//! Closed meshes of surfaces of revolution that have no edges, such as a ball or a ring.

use glam::{DVec2, DVec3};

use crate::kernel::brep::Mesh;
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Result, Surface, arc_segments, check_triangles, circle_point};

/// In XY. When `minor` reaches `major` the hole closes.
pub fn torus(major: f64, minor: f64, tolerance: f64) -> Result<Mesh> {
    let (rows, columns) = (
        arc_segments(minor, tolerance / 2.0).max(20),
        arc_segments(major + minor, tolerance / 2.0),
    );
    check_triangles(2.0 * rows as f64 * columns as f64)?;
    let mut profile: Vec<_> = (0..=rows)
        .map(|row| circle_point(row + rows / 2, rows) * minor + DVec2::X * major)
        .collect();
    if minor >= major {
        let pole = DVec2::Y * (minor * minor - major * major).sqrt();
        profile.retain(|p| p.x > NUDGE * minor);
        profile.insert(0, -pole);
        profile.push(pole);
    }
    Ok(about_z(
        profile.into_iter(),
        |_| columns,
        Surface::torus(DVec3::ZERO, DVec3::Z, major, minor),
    ))
}

/// A profile of radii and heights turned about Z, with `count(radius)` points in each ring.
/// The profile runs from the axis to the axis, or ends where it starts.
pub fn about_z(
    profile: impl Iterator<Item = DVec2>,
    count: impl Fn(f64) -> usize,
    surface: Surface,
) -> Mesh {
    let mut mesh = Mesh::default();
    let face = mesh.add_face(surface);
    let mut rings: Vec<(u32, u32)> = Vec::new();
    for p in profile {
        if p.x > 0.0 && mesh.points.first() == Some(&DVec3::new(p.x, 0.0, p.y)) {
            rings.push(rings[0]);
            continue;
        }
        let count = if p.x > 0.0 { count(p.x) } else { 1 };
        rings.push((mesh.points.len() as u32, count as u32));
        mesh.points
            .extend((0..count).map(|i| (circle_point(i, count) * p.x).extend(p.y)));
    }
    for pair in rings.windows(2) {
        let [(low, m), (high, n)] = [pair[0], pair[1]];
        let (mut i, mut j) = (0, 0);
        while i < m || j < n {
            let (a, b) = (low + i % m, high + j % n);
            if j == n
                || (i < m
                    && u64::from(2 * i + 1) * u64::from(n) <= u64::from(2 * j + 1) * u64::from(m))
            {
                i += 1;
                mesh.add_triangle([a, low + i % m, b], face);
            } else {
                j += 1;
                mesh.add_triangle([a, high + j % n, b], face);
            }
        }
    }
    mesh
}
