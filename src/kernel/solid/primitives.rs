//! The primitive solids. Sizes must be positive and finite; only a `top` may be zero.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DVec2, DVec3};

use super::{Node, Solid};
use crate::kernel::brep::Mesh;
use crate::kernel::geom::{
    Fingerprint, Result, Surface, arc_segments, arc_step, check_triangles, circle_point,
    show_number,
};
use crate::kernel::tessellate::turned;

fn primitive(
    kind: &str,
    sizes: &[f64],
    mesh: impl Fn(f64) -> Result<Mesh> + Send + Sync + 'static,
) -> Solid {
    let shown: Vec<_> = sizes.iter().map(|&size| show_number(size)).collect();
    Solid::leaf(
        format!("{kind}({})", shown.join(", ")),
        Fingerprint::new(kind).numbers(sizes.iter().copied()),
        move |context| mesh(context.tolerance()),
    )
}

/// Whether a solid is one of these or a half-space, and so is made in next to no time.
pub(super) fn is_primitive(solid: &Solid) -> bool {
    const KINDS: [&str; 8] = [
        "box", "wedge", "cylinder", "cone", "prism", "pyramid", "sphere", "torus",
    ];
    match solid.node() {
        Node::Built { name, .. } => name
            .split_once('(')
            .is_some_and(|(kind, _)| KINDS.contains(&kind)),
        node => matches!(node, Node::Halfspace { .. }),
    }
}

/// With a corner at the origin.
pub fn cuboid(size: DVec3) -> Solid {
    primitive("box", &size.to_array(), move |_| {
        let base =
            [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| corner * size.truncate());
        Ok(between(
            &base.map(|p| p.extend(0.0)),
            &base.map(|p| p.extend(size.z)),
            None,
        ))
    })
}

/// The half of a box that is full height at X = 0 and has none at its far end.
pub fn wedge(size: DVec3) -> Solid {
    primitive("wedge", &size.to_array(), move |_| {
        let side = [DVec3::ZERO, DVec3::Z * size.z, DVec3::X * size.x];
        Ok(between(&side, &side.map(|p| p.with_y(size.y)), None))
    })
}

/// A cylinder when `top` is `radius`. It stands on the origin.
pub fn cone(radius: f64, top: f64, height: f64) -> Solid {
    let (kind, sizes) = if top == radius {
        ("cylinder", &[radius, height][..])
    } else {
        ("cone", &[radius, height, top][..])
    };
    primitive(kind, sizes, move |tolerance| {
        let wall = Surface::turned_line(
            DVec3::ZERO,
            DVec3::Z,
            DVec3::X * radius,
            DVec3::new(top, 0.0, height),
        );
        tapered(
            arc_segments(radius.max(top), tolerance),
            radius,
            top,
            height,
            Some(wall),
        )
    })
}

/// A prism when `top` is `radius`. Its regular base has a vertex on +X.
pub fn pyramid(sides: usize, radius: f64, top: f64, height: f64) -> Solid {
    let sizes = [sides as f64, radius, height, top];
    let (kind, sizes) = if top == radius {
        ("prism", &sizes[..3])
    } else {
        ("pyramid", &sizes[..])
    };
    primitive(kind, sizes, move |_| {
        tapered(sides, radius, top, height, None)
    })
}

pub fn sphere(radius: f64) -> Solid {
    primitive("sphere", &[radius], move |tolerance| {
        let step = arc_step(radius, 0.49 * tolerance).min(TAU / 20.0);
        let rows = (FRAC_PI_2 / step).ceil() as usize;
        check_triangles(8.0 * std::f64::consts::PI / (step * step))?;
        let profile = (0..=2 * rows).map(|row| circle_point(3 * rows + row, 4 * rows) * radius);
        Ok(turned::about_z(
            profile,
            |r| 4 * (FRAC_PI_2 * r / radius / step).ceil() as usize,
            Surface::sphere(DVec3::ZERO, radius),
        ))
    })
}

/// In XY. When `minor` reaches `major` the hole closes.
pub fn torus(major: f64, minor: f64) -> Solid {
    primitive("torus", &[major, minor], move |tolerance| {
        turned::torus(major, minor, tolerance)
    })
}

fn tapered(
    sides: usize,
    radius: f64,
    top: f64,
    height: f64,
    wall: Option<Surface>,
) -> Result<Mesh> {
    check_triangles(4.0 * sides as f64)?;
    let ring = |r: f64, z: f64| {
        (0..if r > 0.0 { sides } else { 1 })
            .map(|i| (circle_point(i, sides) * r).extend(z))
            .collect::<Vec<_>>()
    };
    Ok(between(&ring(radius, 0.0), &ring(top, height), wall))
}

/// The solid between two convex polygons, of which `upper` may be a point. Without `wall`, each
/// side is a plane.
fn between(lower: &[DVec3], upper: &[DVec3], wall: Option<Surface>) -> Mesh {
    let mut mesh = Mesh {
        points: [lower, upper].concat(),
        ..Mesh::default()
    };
    let (below, above) = (lower.len() as u32, upper.len() as u32);
    let add_flat = |mesh: &mut Mesh, corners: &[u32]| {
        let [a, b, c] =
            [0, corners.len() / 3, 2 * corners.len() / 3].map(|i| mesh.points[corners[i] as usize]);
        let face = mesh.add_face(Surface::plane(a, (b - a).cross(c - a)));
        add_halving(mesh, corners, face);
    };
    add_flat(&mut mesh, &(0..below).rev().collect::<Vec<_>>());
    if above > 1 {
        add_flat(&mut mesh, &(below..below + above).collect::<Vec<_>>());
    }
    let wall = wall.map(|surface| mesh.add_face(surface));
    for i in 0..below {
        let side = [
            i,
            (i + 1) % below,
            below + (i + 1) % above,
            below + i % above,
        ];
        match wall {
            Some(face) => mesh.add_convex(&side, face),
            None => add_flat(&mut mesh, &side),
        }
    }
    mesh
}

/// A convex polygon by cutting off every other corner, again and again. Few of these triangles are
/// long, so a cut through the polygon meets few of them.
fn add_halving(mesh: &mut Mesh, corners: &[u32], face: u32) {
    let mut ring = corners.to_vec();
    while ring.len() > 2 {
        for i in (0..ring.len() - 1).step_by(2) {
            mesh.add_triangle([ring[i], ring[i + 1], ring[(i + 2) % ring.len()]], face);
        }
        ring = ring.into_iter().step_by(2).collect();
    }
}
