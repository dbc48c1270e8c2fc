//! The conditions of one `faces(...)` or `edges(...)`, and what meets them.

use std::sync::Arc;

use glam::DVec3;

use super::{Element, Item, Picked, Record, Selector};
use crate::kernel::brep::{Bend, Brep, EdgeId, FaceId};
use crate::kernel::geom::tolerance::{APART, LOOSE, ROUNDING};
use crate::kernel::geom::{Bounds, Error, Fingerprint, Result, Shape, show_point};

/// Directions closer than this many radians are one. People type them to about five digits.
const SAME_WAY: f64 = 1e-5;

/// Conditions that must all hold. Directions need not be unit vectors.
#[derive(Debug, Clone, Default)]
pub struct Criteria {
    /// The name of a kind of surface or of edge.
    pub kind: Option<&'static str>,
    pub normal: Option<DVec3>,
    pub tag: Option<Arc<str>>,
    pub parallel: Option<DVec3>,
    pub convex: Option<bool>,
    pub concave: Option<bool>,
    /// Whether smooth edges are seen as well as sharp ones.
    pub smooth: bool,
    pub of: Option<Selector>,
    pub between: Option<[Selector; 2]>,
    pub coordinates: [Option<f64>; 3],
    pub radius: Option<f64>,
    pub within: Option<Bounds>,
    /// The outcome of a test made elsewhere, for each record of the solid. An element takes that of
    /// the record most like its own, so the outcome holds at any tolerance.
    pub verdicts: Option<Vec<(Record, bool)>>,
    /// Of those that meet the conditions above, the ones farthest along each of these in turn.
    pub extremes: Vec<DVec3>,
    /// Last of all, the one nearest to this point.
    pub at: Option<DVec3>,
}

impl Criteria {
    pub(super) fn mark(&self, fingerprint: Fingerprint) -> Fingerprint {
        // With every field named, one that is added cannot be left out of the cache's key.
        let Self {
            kind,
            normal,
            tag,
            parallel,
            convex,
            concave,
            smooth,
            of,
            between,
            coordinates,
            radius,
            within,
            verdicts,
            extremes,
            at,
        } = self;
        let mut print = fingerprint
            .value((kind, tag, convex, concave, smooth))
            .points(*normal)
            .points(*parallel)
            .points(*at)
            .points(extremes.iter().copied())
            .points(within.iter().flat_map(|region| [region.lo, region.hi]))
            .numbers(*radius);
        for coordinate in coordinates {
            print = print.numbers(*coordinate);
        }
        print = print.value((of.is_some(), between.is_some()));
        for inner in of.iter().chain(between.iter().flatten()) {
            print = inner.mark(print);
        }
        print = print.value(verdicts.as_ref().map(Vec::len));
        for (record, passes) in verdicts.iter().flatten() {
            print = print
                .points([record.center])
                .numbers([record.size])
                .value(passes);
        }
        print
    }

    pub(super) fn resolve(&self, element: Element, brep: &Brep) -> Result<Picked> {
        let mut picked = self.candidates(element, brep)?;
        // Typed sizes are met loosely, but never more loosely than the mesh shows them.
        let close = (APART * brep.slack()).min(brep.tolerance());
        picked.items.retain(|&item| self.fits(brep, item, close));
        for way in &self.extremes {
            let way = way.normalize();
            picked.items = cheapest(&picked.items, |item| -reach(brep, item, way), close);
        }
        if let Some(p) = self.at {
            let tie = LOOSE * brep.slack();
            picked.items = cheapest(&picked.items, |item| item.distance(brep, p), tie);
            refuse_tie(brep, &picked, p)?;
        }
        Ok(picked)
    }

    /// What `of` and `between` leave.
    fn candidates(&self, element: Element, brep: &Brep) -> Result<Picked> {
        let mut picked = match &self.of {
            Some(of) => of.resolve(brep)?.converted(element, brep),
            None => Picked {
                element,
                items: element.items(brep),
                idle_minus: false,
            },
        };
        if let Some([first, second]) = &self.between {
            let (first, second) = (first.resolve_faces(brep)?, second.resolve_faces(brep)?);
            let is_between = |edge: EdgeId| {
                let [left, right] = brep.topology().edges[edge].faces.map(Item::Face);
                (first.has(left) && second.has(right)) || (first.has(right) && second.has(left))
            };
            picked
                .items
                .retain(|item| item.edge().is_some_and(is_between));
            picked.idle_minus |= first.idle_minus || second.idle_minus;
        }
        Ok(picked)
    }

    /// The cheap conditions come first, since the later ones measure.
    fn fits(&self, brep: &Brep, item: Item, close: f64) -> bool {
        let fits_own_kind = match item {
            Item::Face(face) => self.fits_face(brep, face),
            Item::Edge(edge) => self.fits_edge(brep, edge),
        };
        let has_radius = |wanted: f64| {
            item.radius(brep)
                .is_some_and(|radius| (radius - wanted).abs() <= close)
        };
        fits_own_kind
            && self.kind.is_none_or(|kind| kind == item.kind(brep))
            && self.radius.is_none_or(has_radius)
            && self.is_placed(brep, item, close)
            && self.passes_test(brep, item)
    }

    fn fits_face(&self, brep: &Brep, face: FaceId) -> bool {
        let face = brep.face(face);
        let looks_along = |way: DVec3| {
            let normal = face.surface.flat_normal();
            normal.is_some_and(|normal| normal.distance(way.normalize()) < SAME_WAY)
        };
        self.normal.is_none_or(looks_along) && self.tag.as_ref().is_none_or(|tag| face.has_tag(tag))
    }

    fn fits_edge(&self, brep: &Brep, edge: EdgeId) -> bool {
        let curve = brep.geometry(edge);
        let runs_along = |way: DVec3| match curve.curve.shape {
            Shape::Line { direction, .. } => direction.cross(way.normalize()).length() < SAME_WAY,
            _ => false,
        };
        // Facets split a vertex of four or more edges into several, joined by edges of no length.
        curve.curve.span() > LOOSE * brep.slack()
            && (self.smooth || curve.bend != Bend::Smooth)
            && self
                .convex
                .is_none_or(|wanted| wanted == (curve.bend == Bend::Convex))
            && self
                .concave
                .is_none_or(|wanted| wanted == (curve.bend == Bend::Concave))
            && self.parallel.is_none_or(runs_along)
    }

    fn is_placed(&self, brep: &Brep, item: Item, close: f64) -> bool {
        if self.within.is_none() && self.coordinates == [None; 3] {
            return true;
        }
        let bounds = item.bounds(brep);
        let lies_at_coordinate = |axis: usize| {
            let ends = [bounds.lo[axis], bounds.hi[axis]];
            self.coordinates[axis].is_none_or(|at| ends.iter().all(|end| (end - at).abs() <= close))
        };
        (0..3).all(lies_at_coordinate)
            && self
                .within
                .is_none_or(|region| region.grown(close).holds(&bounds))
    }

    fn passes_test(&self, brep: &Brep, item: Item) -> bool {
        let Some(verdicts) = &self.verdicts else {
            return true;
        };
        let (size, center) = item.measure(brep);
        let unlikeness = |(record, _): &(Record, bool)| {
            record.center.distance(center) + (record.size.sqrt() - size.sqrt()).abs()
        };
        let most_alike = verdicts
            .iter()
            .min_by(|a, b| unlikeness(a).total_cmp(&unlikeness(b)));
        most_alike.is_some_and(|(_, passes)| *passes)
    }
}

/// How far its centre lies along the unit vector `way`.
fn reach(brep: &Brep, item: Item, way: DVec3) -> f64 {
    // A face square to the direction needs no measuring.
    if let Item::Face(face) = item
        && let Some(normal) = brep.surface(face).flat_normal()
        && normal.cross(way).length() < ROUNDING
    {
        return brep.surface(face).nearest(DVec3::ZERO).dot(way);
    }
    item.measure(brep).1.dot(way)
}

/// The items whose cost is within `close` of the least.
fn cheapest(items: &[Item], cost: impl Fn(Item) -> f64, close: f64) -> Vec<Item> {
    let costs: Vec<f64> = items.iter().map(|&item| cost(item)).collect();
    let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
    let kept = items
        .iter()
        .zip(costs)
        .filter(|(_, cost)| *cost <= least + close);
    kept.map(|(&item, _)| item).collect()
}

fn refuse_tie(brep: &Brep, nearest: &Picked, p: DVec3) -> Result<()> {
    let [a, b, ..] = nearest.items[..] else {
        return Ok(());
    };
    let [a, b] = [a, b].map(|item| show_point(item.measure(brep).1));
    let (count, plural) = (nearest.items.len(), nearest.element.plural());
    let message = format!("{count} {plural} are equally near {}", show_point(p));
    Err(Error::new(message).at(p).hint(format!(
        "two of them have their centres at {a} and {b}: move the point towards one, \
         or add a condition"
    )))
}
