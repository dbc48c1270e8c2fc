//! Faces and shells that only the facets made, where surfaces touch or coincide. The exact surfaces
//! tell them from thin faces that are real.

use glam::DVec3;

use crate::kernel::brep::{Brep, EdgeId, FaceId, IdVec, VertexId};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{GRAZING, LOOSE};
use crate::kernel::geom::triangle::{self, doubled_area};
use crate::kernel::geom::{Bounds, Result};
use crate::kernel::tessellate::Wireframe;

/// Debris can hide other debris, but seldom this deep.
const MAX_ROUNDS: usize = 6;
/// How many facet errors wide debris can be: both surfaces stray, though seldom both fully.
const DEBRIS_WIDTH: f64 = 1.6;
/// Three unit normals that span at least this volume fix their vertex firmly.
const FIRM_CORNER: f64 = 0.1;

/// Gives each piece of debris to a neighbour, then meshes those neighbours anew from their exact
/// edges. So too folded faces, and those at the places in `mended`.
pub fn clear(mut brep: Brep, mut mended: Vec<DVec3>, context: &BuildContext) -> Result<Brep> {
    for _ in 0..MAX_ROUNDS {
        let survey = Survey::new(&brep);
        let heir_or_self = |face| survey.heir_of(face).unwrap_or(face);
        let mut heirs: IdVec<FaceId, _> = brep.face_ids().map(heir_or_self).collect();
        let doomed = doomed_triangles(&brep, &heirs);
        let debris: Vec<FaceId> = heirs.ids().filter(|&face| heirs[face] != face).collect();
        if debris.is_empty() && !doomed.contains(&true) {
            mended.extend(survey.folded.iter().map(|&face| survey.middles[face]));
            break;
        }
        for face in debris {
            mended.push(survey.middles[heirs[face]]);
            while heirs[heirs[face]] != heirs[face] {
                heirs[face] = heirs[heirs[face]];
            }
        }
        let mut mesh = brep.mesh().clone();
        for face in &mut mesh.face_of {
            *face = heirs[FaceId::from(*face)].into();
        }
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
    // The relabelled mesh is within the tolerance, so it stands if a neater one cannot be made.
    let neater = wireframe.into_brep(context).ok().map(|(neater, _)| neater);
    context.check_cancelled()?;
    Ok(neater.unwrap_or(brep))
}

/// How far facets may be from their surfaces. On a tiny solid they are nearer than the tolerance.
fn facet_error(brep: &Brep) -> f64 {
    brep.tolerance()
        .min(0.01 * brep.bounds().size().max_element())
}

/// For each face its area, and the middle of its largest triangle.
struct Survey<'a> {
    brep: &'a Brep,
    areas: IdVec<FaceId, f64>,
    middles: IdVec<FaceId, DVec3>,
    /// Flat faces with a triangle that looks the wrong way, as one does that a collapse has folded.
    folded: Vec<FaceId>,
}

impl<'a> Survey<'a> {
    fn new(brep: &'a Brep) -> Self {
        let count = brep.faces().len();
        let mut areas = IdVec::filled(0.0, count);
        let mut middles = IdVec::filled(DVec3::ZERO, count);
        let mut largest = IdVec::filled(-1.0, count);
        let mut folded = Vec::new();
        let sliver = brep.slack() * brep.bounds().size().length();
        for triangle in 0..brep.mesh().triangles.len() {
            let (face, corners) = (brep.mesh().face_at(triangle), brep.mesh().corners(triangle));
            let area = triangle::area(corners);
            areas[face] += area;
            let normal = brep.surface(face).flat_normal().unwrap_or_default();
            if doubled_area(corners).dot(normal) < -sliver {
                folded.push(face);
            }
            if area > largest[face] {
                (largest[face], middles[face]) = (area, triangle::centroid(corners));
            }
        }
        Self {
            brep,
            areas,
            middles,
            folded,
        }
    }

    fn edges(&self, face: FaceId) -> impl Iterator<Item = EdgeId> + use<'a> {
        self.brep.topology().face_edges[face].iter().copied()
    }

    fn across(&self, edge: EdgeId, face: FaceId) -> FaceId {
        self.brep.topology().edges[edge].other_face(face)
    }

    fn neighbours(&self, face: FaceId) -> impl Iterator<Item = FaceId> {
        self.edges(face).map(move |edge| self.across(edge, face))
    }

    fn length(&self, edge: EdgeId) -> f64 {
        let line = self.brep.polyline(edge);
        line.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
    }

    /// Whether all of a face lies within `reach` of the surface of a larger one.
    fn hugs(&self, face: FaceId, other: FaceId, reach: f64) -> bool {
        let surface = self.brep.surface(other);
        let is_near = |p: DVec3| surface.distance(p).abs() <= reach;
        (self.areas[other], other) > (self.areas[face], face)
            && surface.is_exact()
            && is_near(self.middles[face])
            && self.brep.points_of(face).all(is_near)
    }

    /// The larger neighbour that should have a face's triangles, if the exact shape has no such
    /// face.
    fn heir_of(&self, face: FaceId) -> Option<FaceId> {
        let brep = self.brep;
        let is_curved = |face: FaceId| !brep.surface(face).is_plane();
        let any_curved = is_curved(face) || self.neighbours(face).any(is_curved);
        let reach = match any_curved {
            true => DEBRIS_WIDTH * facet_error(brep),
            false => LOOSE * brep.slack(),
        };
        if let Some(back) = self
            .neighbours(face)
            .find(|&other| self.is_film_on(face, other, reach))
        {
            return Some(back);
        }
        let hugged = self
            .edges(face)
            .filter(|&edge| self.hugs(face, self.across(edge, face), reach));
        let edge = hugged.max_by(|&a, &b| self.length(a).total_cmp(&self.length(b)))?;
        let is_speck = Bounds::of(brep.points_of(face)).size().length() <= 2.0 * reach;
        let is_debris = if !any_curved || is_speck {
            let perimeter: f64 = self.edges(face).map(|edge| self.length(edge)).sum();
            self.areas[face] <= 4.0 * reach * perimeter && !(any_curved && self.is_borne_out(face))
        } else {
            self.has_no_width(face, edge, reach)
        };
        is_debris.then(|| self.across(edge, face))
    }

    /// Whether a face lies back to back on a larger one. As one face, the two cancel there.
    fn is_film_on(&self, face: FaceId, other: FaceId, reach: f64) -> bool {
        let (brep, middle) = (self.brep, self.middles[face]);
        let (own, back) = (brep.surface(face), brep.surface(other));
        own.coincides(
            back,
            middle,
            brep.bounds().size().max_element(),
            brep.slack(),
        ) && own.normal(middle).dot(back.normal(middle)) < 0.0
            && (self.areas[other], other) > (self.areas[face], face)
            && brep.distance_to_face(other, middle) <= reach
    }

    /// Whether the exact surfaces leave a small face about as much room as the facets do.
    fn is_borne_out(&self, face: FaceId) -> bool {
        let is_firm = |edge: EdgeId| {
            let ends = self.brep.topology().edges[edge].ends;
            ends.is_none_or(|ends| ends.into_iter().all(|end| self.is_firm(end)))
        };
        let is_sharp = |edge: EdgeId| {
            let [a, b] = [face, self.across(edge, face)].map(|face| self.brep.surface(face));
            let middle = self.middles[face];
            a.normal(middle).cross(b.normal(middle)).length() > FIRM_CORNER
        };
        self.edges(face).all(|edge| is_sharp(edge) && is_firm(edge))
            && self.brep.measure_face(face).0 > 0.5 * self.areas[face]
    }

    /// Whether just three faces meet at a vertex, and cross there.
    fn is_firm(&self, vertex: VertexId) -> bool {
        let topology = self.brep.topology();
        let edges = topology.vertices[vertex].edges.iter();
        let mut faces: Vec<FaceId> = edges.flat_map(|&edge| topology.edges[edge].faces).collect();
        faces.sort_unstable();
        faces.dedup();
        let [a, b, c] = faces[..] else { return false };
        let place = self.brep.place(vertex);
        let [a, b, c] = [a, b, c].map(|face| self.brep.surface(face).normal(place));
        a.cross(b).dot(c).abs() > FIRM_CORNER
    }

    /// Whether a long thin face's exact edge with its heir is also its edge with the others.
    fn has_no_width(&self, face: FaceId, edge: EdgeId, reach: f64) -> bool {
        let (brep, middle) = (self.brep, self.middles[face]);
        let (own, heir) = (brep.surface(face), brep.surface(self.across(edge, face)));
        let Some(exact) = brep.onto(&brep.topology().edges[edge], middle) else {
            return own.is_exact();
        };
        let (size, slack) = (brep.bounds().size().max_element(), brep.slack());
        let (heirs, others): (Vec<_>, Vec<_>) = (self.neighbours(face))
            .map(|other| brep.surface(other))
            .partition(|other| other.coincides(heir, middle, size, slack));
        let is_squeezed = (others.iter())
            .any(|other| other.is_exact() && other.distance(exact.point).abs() <= LOOSE * slack);
        let touches = own
            .normal(exact.point)
            .cross(heir.normal(exact.point))
            .length()
            < GRAZING;
        let lies_between_heirs = others.is_empty() || heirs.len() > 1;
        is_squeezed || (lies_between_heirs && (touches || exact.point.distance(middle) <= reach))
    }
}

/// Marks the triangles of films: shells with no thickness, or with less than the tolerance and
/// debris on them.
fn doomed_triangles(brep: &Brep, heirs: &IdVec<FaceId, FaceId>) -> Vec<bool> {
    #[derive(Clone, Default)]
    struct Tally {
        volume: f64,
        area: f64,
        has_debris: bool,
        origin: Option<DVec3>,
    }
    let (mesh, (shell_of, count)) = (brep.mesh(), brep.shells());
    let mut shells = vec![Tally::default(); count];
    for (triangle, &shell) in shell_of.iter().enumerate() {
        let tally = &mut shells[shell as usize];
        let (corners, face) = (mesh.corners(triangle), mesh.face_at(triangle));
        let origin = *tally.origin.get_or_insert(corners[0]);
        tally.volume += (corners[0] - origin).dot(doubled_area(corners)) / 6.0;
        tally.area += triangle::area(corners);
        tally.has_debris |= heirs[face] != face;
    }
    let is_film = |tally: &Tally| {
        let thinnest = if tally.has_debris {
            facet_error(brep)
        } else {
            brep.slack()
        };
        2.0 * tally.volume.abs() <= tally.area * thinnest
    };
    let films: Vec<bool> = shells.iter().map(is_film).collect();
    shell_of
        .iter()
        .map(|&shell| films[shell as usize])
        .collect()
}
