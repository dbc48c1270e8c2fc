//! Selectors: descriptions of faces or edges, resolved on the exact surfaces of a solid.

mod record;

use std::sync::Arc;

use glam::DVec3;
pub use record::{Element, Record, describe};

use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Bend, Brep};
use crate::kernel::geom::{Bounds, Error, Fingerprint, Result, Shape, show_point};

/// Directions closer than this many radians are one.
const SAME_WAY: f64 = 1e-5;

#[derive(Debug, Clone)]
pub enum Selector {
    Matching(Element, Arc<Criteria>),
    /// It works on faces if both sides pick faces, else on edges.
    Combined(SetOp, Arc<[Selector; 2]>),
}

/// Conditions that must all hold. Directions need not be unit vectors.
#[derive(Debug, Clone, Default)]
pub struct Criteria {
    /// The name of a [`SurfaceKind`](crate::kernel::geom::SurfaceKind) or an [`EdgeKind`](crate::kernel::brep::EdgeKind).
    pub kind: Option<&'static str>,
    pub normal: Option<DVec3>,
    /// Tags that start with a NUL are for bookkeeping, and messages do not list them.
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
    /// The outcome of a test made elsewhere, for each record of the solid. An element takes that of the record
    /// most like its own, so the outcome holds at any tolerance.
    pub verdicts: Option<Vec<(Record, bool)>>,
    /// Of those that meet the conditions above, the ones farthest along each of these in turn.
    pub extremes: Vec<DVec3>,
    /// Last of all, the one nearest to this point.
    pub at: Option<DVec3>,
}

/// What a selector picks, in rising order.
#[derive(Debug, Clone)]
pub struct Picked {
    pub element: Element,
    pub items: Vec<usize>,
    /// Whether some `-` in the selector removed nothing.
    pub idle_minus: bool,
}

impl Selector {
    pub fn faces(criteria: Criteria) -> Self {
        Self::Matching(Element::Face, Arc::new(criteria))
    }

    pub fn edges(criteria: Criteria) -> Self {
        Self::Matching(Element::Edge, Arc::new(criteria))
    }

    /// The flat faces that look along `way` and lie farthest along it, such as the top.
    pub fn side(way: DVec3) -> Self {
        Self::faces(Criteria {
            normal: Some(way),
            extremes: vec![way],
            ..Criteria::default()
        })
    }

    pub fn combined(self, op: SetOp, other: Self) -> Self {
        Self::Combined(op, Arc::new([self, other]))
    }

    pub fn element(&self) -> Element {
        match self {
            Self::Matching(element, _) => *element,
            Self::Combined(_, sides)
                if sides.iter().all(|side| side.element() == Element::Face) =>
            {
                Element::Face
            }
            Self::Combined(..) => Element::Edge,
        }
    }

    /// Adds all that decides the selector to a fingerprint.
    pub fn mark(&self, fingerprint: Fingerprint) -> Fingerprint {
        fingerprint.value(format!("{self:?}"))
    }

    /// It may pick nothing.
    pub fn resolve(&self, brep: &Brep) -> Result<Picked> {
        let element = self.element();
        match self {
            Self::Matching(_, criteria) => criteria.resolve(element, brep),
            Self::Combined(op, sides) => {
                let (a, b) = (
                    sides[0].resolve(brep)?.into(element, brep),
                    sides[1].resolve(brep)?.into(element, brep),
                );
                let mut items = a.items.clone();
                match op {
                    SetOp::Union => {
                        items = sorted(items.into_iter().chain(b.items.iter().copied()))
                    }
                    SetOp::Intersection => items.retain(|item| b.has(*item)),
                    SetOp::Difference => items.retain(|item| !b.has(*item)),
                }
                let idle_minus = a.idle_minus
                    || b.idle_minus
                    || (*op == SetOp::Difference && items.len() == a.items.len());
                Ok(Picked {
                    element,
                    items,
                    idle_minus,
                })
            }
        }
    }

    /// The edges for a feature, where faces stand for their edges. To pick nothing is an error.
    pub fn pick_edges(&self, brep: &Brep) -> Result<Vec<usize>> {
        Ok(self
            .resolve(brep)?
            .or_refuse(brep)?
            .into(Element::Edge, brep)
            .items)
    }

    /// The faces for a feature. To pick nothing, or edges, is an error.
    pub fn pick_faces(&self, brep: &Brep) -> Result<Vec<usize>> {
        Ok(self.resolve_faces(brep)?.or_refuse(brep)?.items)
    }

    fn resolve_faces(&self, brep: &Brep) -> Result<Picked> {
        if self.element() == Element::Edge {
            return Err(
                Error::new("faces are wanted here, and this selector picks edges")
                    .hint("use `faces(...)`, a tag, or a side such as `top`"),
            );
        }
        self.resolve(brep)
    }
}

fn sorted(items: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

impl Picked {
    fn has(&self, item: usize) -> bool {
        self.items.binary_search(&item).is_ok()
    }

    /// Faces become their edges where `wanted` says so.
    fn into(self, wanted: Element, brep: &Brep) -> Self {
        if self.element == wanted {
            return self;
        }
        let edges = self
            .items
            .iter()
            .flat_map(|&face| &brep.topology().face_edges[face]);
        Self {
            element: wanted,
            items: sorted(edges.copied()),
            ..self
        }
    }

    fn or_refuse(self, brep: &Brep) -> Result<Self> {
        if self.items.is_empty() {
            return Err(
                Error::new(format!("this selector picks no {}", self.element.plural()))
                    .hint(describe(brep, self.element)),
            );
        }
        Ok(self)
    }
}

impl Criteria {
    fn resolve(&self, element: Element, brep: &Brep) -> Result<Picked> {
        let mut picked = match element {
            Element::Face => Picked {
                element,
                items: (0..brep.faces().len())
                    .filter(|&face| self.fits_face(brep, face))
                    .collect(),
                idle_minus: false,
            },
            Element::Edge => self.fitting_edges(brep)?,
        };
        let close = (100.0 * brep.slack()).min(brep.tolerance());
        picked
            .items
            .retain(|&item| self.fits_either(element, brep, item, close));
        for way in self.extremes.iter().map(|way| way.normalize()) {
            let reach = |item: usize| match element {
                // A face square to the direction needs no measuring.
                Element::Face
                    if brep
                        .surface(item)
                        .flat_normal()
                        .is_some_and(|normal| normal.cross(way).length() < 1e-12) =>
                {
                    brep.surface(item).nearest(DVec3::ZERO).dot(way)
                }
                _ => element.measure(brep, item).1.dot(way),
            };
            picked.items = best(&picked.items, |item| -reach(item), close);
        }
        if let Some(p) = self.at {
            picked.items = best(
                &picked.items,
                |item| element.distance(brep, item, p),
                brep.slack() * 10.0,
            );
            if let [a, b, ..] = picked.items[..] {
                let [a, b] = [a, b].map(|item| show_point(element.measure(brep, item).1));
                return Err(Error::new(format!(
                    "{} {} are equally near {}",
                    picked.items.len(),
                    element.plural(),
                    show_point(p)
                ))
                .hint(format!(
                    "two of them have their centres at {a} and {b}: move the point towards one, or add a condition"
                )));
            }
        }
        Ok(picked)
    }

    fn fits_face(&self, brep: &Brep, face: usize) -> bool {
        let face = &brep.faces()[face];
        let looks_along = |way: DVec3| {
            face.surface
                .flat_normal()
                .is_some_and(|normal| normal.distance(way.normalize()) < SAME_WAY)
        };
        self.normal.is_none_or(looks_along) && self.tag.as_ref().is_none_or(|tag| face.has_tag(tag))
    }

    fn fitting_edges(&self, brep: &Brep) -> Result<Picked> {
        let edges = &brep.topology().edges;
        let mut picked = match &self.of {
            Some(of) => of.resolve(brep)?.into(Element::Edge, brep),
            None => Picked {
                element: Element::Edge,
                items: (0..edges.len()).collect(),
                idle_minus: false,
            },
        };
        if let Some([f, g]) = &self.between {
            let (f, g) = (f.resolve_faces(brep)?, g.resolve_faces(brep)?);
            picked.items.retain(|&edge| {
                [[0, 1], [1, 0]]
                    .iter()
                    .any(|&[i, j]| f.has(edges[edge].faces[i]) && g.has(edges[edge].faces[j]))
            });
            picked.idle_minus |= f.idle_minus || g.idle_minus;
        }
        picked.items.retain(|&edge| {
            let curve = brep.curve(edge);
            let runs_along = |way: DVec3| matches!(curve.trace.shape, Shape::Line { direction, .. } if direction.cross(way.normalize()).length() < SAME_WAY);
            curve.trace.span() > 10.0 * brep.slack()
                && (self.smooth || curve.bend != Bend::Smooth)
                && self.convex.is_none_or(|wanted| wanted == (curve.bend == Bend::Convex))
                && self.concave.is_none_or(|wanted| wanted == (curve.bend == Bend::Concave))
                && self.parallel.is_none_or(runs_along)
        });
        Ok(picked)
    }

    fn fits_either(&self, element: Element, brep: &Brep, item: usize, close: f64) -> bool {
        let placed = || {
            let bounds = element.bounds(brep, item);
            let at = |axis: usize| {
                self.coordinates[axis].is_none_or(|c| {
                    (bounds.lo[axis] - c).abs().max((bounds.hi[axis] - c).abs()) <= close
                })
            };
            (0..3).all(at)
                && self
                    .within
                    .is_none_or(|region| region.grown(close).holds(&bounds))
        };
        let passed = |verdicts: &Vec<(Record, bool)>| {
            let (size, center) = element.measure(brep, item);
            let unlike = |record: &Record| {
                record.center.distance(center) + (record.size.sqrt() - size.sqrt()).abs()
            };
            verdicts
                .iter()
                .min_by(|a, b| unlike(&a.0).total_cmp(&unlike(&b.0)))
                .is_some_and(|verdict| verdict.1)
        };
        self.kind
            .is_none_or(|kind| kind == element.kind(brep, item))
            && self.radius.is_none_or(|wanted| {
                element
                    .radius(brep, item)
                    .is_some_and(|radius| (radius - wanted).abs() <= close)
            })
            && ((self.within.is_none() && self.coordinates == [None; 3]) || placed())
            && self.verdicts.as_ref().is_none_or(passed)
    }
}

/// The items whose cost is within `close` of the least.
fn best(items: &[usize], cost: impl Fn(usize) -> f64, close: f64) -> Vec<usize> {
    let costs: Vec<f64> = items.iter().map(|&item| cost(item)).collect();
    let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
    items
        .iter()
        .zip(costs)
        .filter(|(_, cost)| *cost <= least + close)
        .map(|(&item, _)| item)
        .collect()
}
