//! Faces and shells that only the facets made, where surfaces touch or coincide. The exact surfaces tell
//! them from thin faces that are real.

use glam::DVec3;

use crate::kernel::brep::{Brep, EdgeId, FaceId, IdVec};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Bounds, Result};
use crate::kernel::tessellate::Wireframe;

/// Gives each piece of debris to a neighbour, then meshes those neighbours anew from their exact edges.
pub(super) fn clear(mut brep: Brep, context: &BuildContext) -> Result<Brep> {
    let mut mended: Vec<DVec3> = Vec::new();
    for _ in 0..6 {
        let areas: IdVec<FaceId, _> = brep
            .face_ids()
            .map(|face| size_and_middle(&brep, face))
            .collect();
        let mut heirs: IdVec<FaceId, _> = brep
            .face_ids()
            .map(|face| heir_of(&brep, face, &areas).unwrap_or(face))
            .collect();
        let doomed = doomed_triangles(&brep, &heirs);
        if !doomed.contains(&true) && heirs.entries().all(|(face, &heir)| face == heir) {
            break;
        }
        mended.extend(
            heirs
                .ids()
                .filter(|&face| heirs[face] != face)
                .map(|face| areas[heirs[face]].1),
        );
        for face in heirs.ids() {
            while heirs[heirs[face]] != heirs[face] {
                heirs[face] = heirs[heirs[face]];
            }
        }
        let mut mesh = brep.mesh().clone();
        mesh.face_of
            .iter_mut()
            .for_each(|face| *face = heirs[FaceId::from(*face)].into());
        mesh.retain_triangles(|triangle| !doomed[triangle]);
        brep = Brep::new(mesh, brep.tolerance())?;
    }
    if mended.is_empty() || brep.is_empty() {
        return Ok(brep);
    }
    let mut wireframe = Wireframe::of(&brep);
    for (triangle, _) in mended.into_iter().filter_map(|p| brep.nearest_triangle(p)) {
        wireframe.renew_face(brep.mesh().face_at(triangle));
    }
    // The relabelled mesh is already within the tolerance, so it stands if a neater one cannot be made.
    let neater = wireframe.into_brep(context).ok().map(|(neater, _)| neater);
    context.check_cancelled()?;
    Ok(neater.unwrap_or(brep))
}

/// How far facets may be from their surfaces. On a tiny solid they are nearer than the tolerance asks.
fn facet_error(brep: &Brep) -> f64 {
    brep.tolerance()
        .min(0.01 * brep.bounds().size().max_element())
}

/// A face's area, and the middle of its largest triangle.
fn size_and_middle(brep: &Brep, face: FaceId) -> (f64, DVec3) {
    let (mut total, mut largest) = (0.0, (-1.0, DVec3::ZERO));
    for corners in brep
        .triangles_of(face)
        .map(|triangle| brep.mesh().corners(triangle))
    {
        let area = doubled_area(corners).length() / 2.0;
        total += area;
        if area > largest.0 {
            largest = (area, corners.iter().sum::<DVec3>() / 3.0);
        }
    }
    (total, largest.1)
}

/// The larger neighbour that should have a face's triangles, if the exact shape has no such face.
fn heir_of(brep: &Brep, face: FaceId, areas: &IdVec<FaceId, (f64, DVec3)>) -> Option<FaceId> {
    let topology = brep.topology();
    let (edges, middle) = (&topology.face_edges[face], areas[face].1);
    let neighbours = || {
        edges
            .iter()
            .map(|&edge| topology.edges[edge].other_face(face))
    };
    let is_curved = |face: FaceId| !brep.surface(face).is_plane();
    let any_curved = is_curved(face) || neighbours().any(is_curved);
    let reach = if any_curved {
        1.6 * facet_error(brep)
    } else {
        10.0 * brep.slack()
    };
    let hugs = |other: FaceId| {
        let near = |p: DVec3| brep.surface(other).distance(p).abs() <= reach;
        (areas[other].0, other) > (areas[face].0, face)
            && brep.surface(other).is_exact()
            && near(middle)
            && brep.points_of(face).all(near)
    };
    let length = |edge: EdgeId| {
        brep.polyline(edge)
            .windows(2)
            .map(|pair| pair[0].distance(pair[1]))
            .sum::<f64>()
    };
    let hugged = edges
        .iter()
        .copied()
        .filter(|&edge| hugs(topology.edges[edge].other_face(face)));
    let edge = hugged.max_by(|&a, &b| length(a).total_cmp(&length(b)))?;
    let heir = topology.edges[edge].other_face(face);
    let extent = Bounds::of(brep.points_of(face)).size().length();
    if !any_curved || extent <= 2.0 * reach {
        return (areas[face].0
            <= 4.0 * reach * edges.iter().map(|&edge| length(edge)).sum::<f64>())
        .then_some(heir);
    }
    let Some(exact) = brep.onto(&topology.edges[edge], middle) else {
        return brep.surface(face).is_exact().then_some(heir);
    };
    // The face has no width if its edge with the heir is also its edge with the others.
    let (size, slack) = (brep.bounds().size().max_element(), brep.slack());
    let mut others = neighbours()
        .filter(|&other| {
            !brep
                .surface(other)
                .coincides(brep.surface(heir), middle, size, slack)
        })
        .peekable();
    let touches = brep
        .surface(face)
        .normal(exact.point)
        .cross(brep.surface(heir).normal(exact.point))
        .length()
        < 1e-3;
    let is_debris = match others.peek() {
        None => touches || exact.point.distance(middle) <= reach,
        Some(_) => {
            let squeezes = |other: FaceId| {
                brep.surface(other).is_exact()
                    && brep.surface(other).distance(exact.point).abs() <= 10.0 * slack
            };
            let between_heirs = neighbours()
                .filter(|&other| {
                    brep.surface(other)
                        .coincides(brep.surface(heir), middle, size, slack)
                })
                .count()
                > 1;
            others.any(squeezes)
                || (between_heirs && (touches || exact.point.distance(middle) <= reach))
        }
    };
    is_debris.then_some(heir)
}

/// Marks the triangles of films: shells with no thickness, or with less than the tolerance and debris on them.
fn doomed_triangles(brep: &Brep, heirs: &IdVec<FaceId, FaceId>) -> Vec<bool> {
    let (mesh, (shell_of, count)) = (brep.mesh(), brep.shells());
    let mut shells = vec![(0.0, 0.0, false, None); count];
    for (triangle, &shell) in shell_of.iter().enumerate() {
        let (volume, area, suspect, origin) = &mut shells[shell as usize];
        let (corners, face) = (mesh.corners(triangle), mesh.face_at(triangle));
        *volume +=
            (corners[0] - *origin.get_or_insert(corners[0])).dot(doubled_area(corners)) / 6.0;
        *area += doubled_area(corners).length() / 2.0;
        *suspect |= heirs[face] != face;
    }
    let is_film = |(volume, area, suspect, _): (f64, f64, bool, _)| {
        2.0 * volume.abs()
            <= area
                * if suspect {
                    facet_error(brep)
                } else {
                    brep.slack()
                }
    };
    shell_of
        .iter()
        .map(|&shell| is_film(shells[shell as usize]))
        .collect()
}
