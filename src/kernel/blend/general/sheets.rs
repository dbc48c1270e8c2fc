//! Faces that grow: where a blend runs over a cliff, the surfaces there are laid as sheets across
//! its tool, so that it can end on them.
//!
//! A sheet lies just inside the solid, so it crosses the blend's supports and never its own face.

use std::collections::BTreeMap;

use glam::DVec3;

use super::contour::{contour, rulings};
use super::network::Network;
use super::section::Section;
use super::site::{Chord, EdgeRole, Site};
use super::soup::{Role, Soup};
use super::tool::HAIR;
use crate::kernel::brep::{EdgeId, FaceId};
use crate::kernel::geom::tolerance::SMOOTH;
use crate::kernel::geom::{Bounds, Surface};

/// In mesh tolerances, how deep a curved sheet lies: under the facets, with its own sag to spare.
const SINK: f64 = 1.4;
/// In mesh tolerances, how far from a face a triangle may lie and be only a chink between facets.
pub(super) const CHINK: f64 = SINK + 1.6;
/// Two blends that meet at less than this angle, about 15 degrees, trim each other without help.
const GENTLE: f64 = 0.26;
/// In widths, the length of the slabs into which a straight ribbon is cut.
const SLAB: f64 = 2.0;
/// Through how many widths of a ribbon a sheet is followed from its cliff.
const MAX_SPREAD: f64 = 16.0;

/// The piece of a tool between two sections.
struct Slab([Section; 2]);

impl Slab {
    fn bounds(&self, site: &Site) -> Bounds {
        self.0[0]
            .bounds()
            .union(self.0[1].bounds())
            .grown(2.0 * site.back_depth())
    }

    fn is_met_by(&self, site: &Site, chord: &Chord) -> bool {
        let (mut from, mut to) = (0.0f64, 1.0f64);
        for (section, sign) in self.0.iter().zip([1.0, -1.0]) {
            let [a, b] = chord
                .ends
                .map(|end| section.ahead(end) * sign + site.margin);
            match (a < 0.0, b < 0.0) {
                (true, true) => return false,
                (true, false) => from = from.max(a / (a - b)),
                (false, true) => to = to.min(a / (a - b)),
                (false, false) => {}
            }
        }
        let [start, end] = [from, to].map(|share| chord.ends[0].lerp(chord.ends[1], share));
        let steps = (8.0 * start.distance(end) / site.size).clamp(1.0, 1000.0) as usize;
        let mut points = (0..=steps).map(|step| start.lerp(end, step as f64 / steps as f64));
        let holds = |section: &Section, p: DVec3| {
            section.spans(
                p - section.along * section.ahead(p),
                site.margin + 0.1 * site.size,
            ) && section.is_above_faces(site, p)
        };
        from <= to && points.any(|p| self.0.iter().any(|section| holds(section, p)))
    }

    fn is_cut_by(&self, site: &Site, face: FaceId) -> bool {
        let points = self
            .0
            .iter()
            .flat_map(|own| [own.contacts[0], own.contacts[1], own.apex]);
        let heights = points.map(|p| site.probe(face, p).distance);
        let (lo, hi) = heights.fold((f64::INFINITY, f64::NEG_INFINITY), |(lo, hi), h| {
            (lo.min(h), hi.max(h))
        });
        let depth = 2.0 * site.back_depth();
        lo <= depth && hi >= -depth
    }
}

/// For each face that may have to grow, the boxes that its sheet must span.
type Wanted = BTreeMap<FaceId, Vec<Bounds>>;

pub(super) fn add_all(soup: &mut Soup, network: &Network) {
    let (site, mut wanted) = (soup.site, Wanted::new());
    for ribbon in &network.ribbons {
        let steps = ribbon
            .strips
            .iter()
            .flat_map(|strip| strip.stops.windows(2));
        let slabs = steps.flat_map(|pair| slabs(site, pair[0].section, pair[1].section));
        want_along(
            site,
            &slabs.collect::<Vec<_>>(),
            ribbon.is_closed,
            &mut wanted,
        );
    }
    for corner in &network.corners {
        let bounds = corner.bounds().grown(2.0 * site.back_depth());
        let supports: Vec<FaceId> = corner
            .arms
            .iter()
            .map(|arm| arm.section.supports[0])
            .collect();
        for chord in site.chords_in(corner.bounds()) {
            for face in growing_faces(site, chord.edge, &supports) {
                wanted.entry(face).or_default().push(bounds);
            }
        }
    }
    add_dividers(soup, &wanted);
    while let Some((face, mut boxes)) = wanted.pop_first() {
        let (own, size) = (
            site.brep.surface(face),
            site.brep.bounds().size().max_element(),
        );
        let near = own.nearest(boxes[0].center());
        wanted.retain(|&other, more| {
            let other = site.brep.surface(other);
            let is_same = own.coincides(other, near, size, site.brep.slack())
                && own.normal(near).dot(other.normal(near)) > 0.0;
            boxes.extend(more.iter().filter(|_| is_same));
            !is_same
        });
        add_sheet(soup, face, &boxes);
    }
}

fn slabs(site: &Site, from: Section, to: Section) -> Vec<Slab> {
    let length = from.ahead(to.middle());
    let count = (length / (SLAB * from.width().max(site.size)))
        .ceil()
        .max(1.0) as usize;
    let at = |i: usize| {
        if i == count {
            to
        } else {
            from.advanced(length * i as f64 / count as f64)
        }
    };
    (0..count).map(|i| Slab([at(i), at(i + 1)])).collect()
}

/// The faces of a cliff that a blend on `supports` can end on.
fn growing_faces(site: &Site, edge: EdgeId, supports: &[FaceId]) -> Vec<FaceId> {
    if site.roles[edge] != EdgeRole::Cliff
        || site
            .brink_on(edge)
            .is_some_and(|brink| supports.contains(&brink))
    {
        return Vec::new();
    }
    let (brep, faces) = (site.brep, site.faces_of(edge));
    // So short a cliff is what an earlier blend's facets have left.
    if brep.geometry(edge).curve.span() <= site.margin {
        return Vec::new();
    }
    let middle = brep.geometry(edge).curve.middle();
    let [a, b] = faces.map(|face| brep.surface(face).normal(middle));
    let is_mitre = || {
        let mut ends = brep.topology().edges[edge].ends.into_iter().flatten();
        ends.any(|end| {
            let spokes = site.job.spokes[site.job.corner_of[end]].iter();
            spokes
                .filter(|spoke| site.chain_of(spoke.0).is_some())
                .count()
                > 1
        })
    };
    if a.distance(b) < GENTLE && is_mitre() {
        return Vec::new();
    }
    let can_grow = |face: &FaceId| !supports.contains(face) && brep.surface(*face).is_exact();
    faces.into_iter().filter(can_grow).collect()
}

fn want_along(site: &Site, slabs: &[Slab], is_closed: bool, wanted: &mut Wanted) {
    let mut cut = BTreeMap::<FaceId, Vec<bool>>::new();
    for (number, slab) in slabs.iter().enumerate() {
        for chord in site.chords_in(slab.bounds(site)) {
            let faces = growing_faces(site, chord.edge, &slab.0[0].supports);
            if !faces.is_empty() && slab.is_met_by(site, chord) {
                for face in faces {
                    cut.entry(face).or_insert_with(|| vec![false; slabs.len()])[number] = true;
                }
            }
        }
    }
    for (face, is_met) in cut {
        let mut is_cut = is_met.clone();
        for (start, step) in (0..slabs.len())
            .filter(|&i| is_met[i])
            .flat_map(|i| [(i, 1), (i, slabs.len() - 1)])
        {
            let (mut at, origin) = (start, &slabs[start].0[0]);
            loop {
                let next = (at + step) % slabs.len();
                let is_far = slabs[next].0[0].middle().distance(origin.middle())
                    > MAX_SPREAD * origin.width();
                if is_met[next]
                    || (next.abs_diff(at) > 1 && !is_closed)
                    || is_far
                    || !slabs[next].is_cut_by(site, face)
                {
                    break;
                }
                (is_cut[next], at) = (true, next);
            }
        }
        let boxes = slabs.iter().zip(is_cut).filter(|(_, is_cut)| *is_cut);
        wanted
            .entry(face)
            .or_default()
            .extend(boxes.map(|(slab, _)| slab.bounds(site)));
    }
}

/// Whether a piece of an edge lies on the ledge between a face and its sheet.
pub(super) fn is_on_ledge(soup: &Soup, edge: EdgeId, ends: [DVec3; 2]) -> bool {
    let reach = CHINK * soup.site.brep.tolerance();
    soup.grown.iter().any(|&(face, bounds)| {
        let is_near = |p: DVec3| {
            bounds.distance_squared(p) == 0.0 && soup.site.probe(face, p).distance.abs() <= reach
        };
        let normal = |face: FaceId| soup.site.probe(face, ends[0]).normal;
        let runs_on_it = |own: FaceId| normal(own).distance(normal(face)) < SMOOTH;
        !soup.site.is_flat(face)
            && [ends[0], ends[0].midpoint(ends[1]), ends[1]]
                .into_iter()
                .all(is_near)
            && !soup.site.faces_of(edge).into_iter().any(runs_on_it)
    })
}

fn add_sheet(soup: &mut Soup, face: FaceId, boxes: &[Bounds]) {
    let site = soup.site;
    soup.grown.push((face, boxes.iter().copied().collect()));
    let (surface, number) = (
        site.brep.surface(face),
        soup.add_face(site.brep.face(face).clone()),
    );
    if let Some(normal) = surface.flat_normal() {
        let origin =
            surface.nearest(boxes[0].center()) - normal * (site.side * HAIR * site.brep.slack());
        return add_rectangle(soup, origin, normal, boxes, number, Role::Sheet);
    }
    let height = -site.side * SINK * site.brep.tolerance();
    let probe = |p: DVec3| surface.probe(p).lifted(height);
    let tolerance = site.brep.tolerance();
    let ruled = surface
        .offset(height)
        .and_then(|sunk| rulings(&sunk, boxes, tolerance));
    for triangle in ruled.unwrap_or_else(|| contour(probe, boxes, site.size, tolerance)) {
        let corners = triangle.map(|p| soup.add_point(p));
        soup.add_triangle(corners, number, Role::Sheet);
    }
}

/// As much of a plane as the boxes cast their shadows on.
fn add_rectangle(
    soup: &mut Soup,
    origin: DVec3,
    normal: DVec3,
    boxes: &[Bounds],
    face: u32,
    role: Role,
) {
    let x = normal.any_orthonormal_vector();
    let y = normal.cross(x);
    let flat = |p: DVec3| DVec3::new((p - origin).dot(x), (p - origin).dot(y), 0.0);
    let Bounds { lo, hi } = Bounds::of(boxes.iter().flat_map(Bounds::corners).map(flat));
    let corners = [[lo.x, lo.y], [hi.x, lo.y], [hi.x, hi.y], [lo.x, hi.y]];
    let corners = corners.map(|[u, v]| soup.add_point(origin + x * u + y * v));
    soup.add_quad(corners, face, role);
}

/// Sheets that are tangent need not cross, so a plane through their edge parts them.
fn add_dividers(soup: &mut Soup, wanted: &Wanted) {
    let site = soup.site;
    for (&face, boxes) in wanted {
        let borders = site.smooth_borders(face);
        for (edge, _) in borders.filter(|&(_, other)| other > face && wanted.contains_key(&other)) {
            let curve = &site.brep.geometry(edge).curve;
            for end in [0.0, curve.span()].map(|at| curve.sample(at)) {
                let near = boxes
                    .iter()
                    .filter(|bounds| bounds.distance_squared(end.point) == 0.0);
                let near: Vec<Bounds> = near.copied().collect();
                let across = site.brep.surface(face).normal(end.point).cross(end.tangent);
                if let Some(normal) = across.try_normalize().filter(|_| !near.is_empty()) {
                    let number = soup.add_offspring(Surface::plane(end.point, normal), &[face]);
                    add_rectangle(soup, end.point, normal, &near, number, Role::Divider);
                }
            }
        }
    }
}
