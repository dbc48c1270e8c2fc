//! Selectors: descriptions of faces or edges, resolved on the exact surfaces of a solid.

mod criteria;
mod record;

use std::sync::Arc;

pub use criteria::Criteria;
use glam::DVec3;
pub use record::{Element, Item, Record, describe};

use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::geom::{Error, Fingerprint, Result, show_point};

/// What scripts call the outermost flat faces.
const SIDES: [&str; 6] = ["top", "bottom", "left", "right", "front", "back"];

#[derive(Debug, Clone)]
pub enum Selector {
    Matching(Element, Arc<Criteria>),
    /// It works on faces if both sides pick faces, else on edges.
    Combined(SetOp, Arc<[Selector; 2]>),
}

/// What a selector picks, in rising order.
#[derive(Debug, Clone)]
pub struct Picked {
    pub element: Element,
    pub items: Vec<Item>,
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
        match self {
            Self::Matching(element, criteria) => {
                criteria.mark(fingerprint.value(("matching", element)))
            }
            Self::Combined(op, sides) => {
                let own = fingerprint.value(("combined", op));
                sides[1].mark(sides[0].mark(own))
            }
        }
    }

    /// It may pick nothing.
    pub fn resolve(&self, brep: &Brep) -> Result<Picked> {
        let element = self.element();
        match self {
            Self::Matching(_, criteria) => criteria.resolve(element, brep),
            Self::Combined(op, sides) => {
                let a = sides[0].resolve(brep)?.converted(element, brep);
                let b = sides[1].resolve(brep)?.converted(element, brep);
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
    pub fn pick_edges(&self, brep: &Brep) -> Result<Vec<EdgeId>> {
        let picked = self.or_refuse(self.resolve(brep)?, brep)?;
        let edges = picked.converted(Element::Edge, brep).items;
        Ok(edges.into_iter().filter_map(Item::edge).collect())
    }

    /// The faces for a feature. To pick nothing, or edges, is an error.
    pub fn pick_faces(&self, brep: &Brep) -> Result<Vec<FaceId>> {
        let faces = self.or_refuse(self.resolve_faces(brep)?, brep)?.items;
        Ok(faces.into_iter().filter_map(Item::face).collect())
    }

    fn or_refuse(&self, picked: Picked, brep: &Brep) -> Result<Picked> {
        if !picked.items.is_empty() {
            return Ok(picked);
        }
        let (plural, has) = (picked.element.plural(), describe(brep, picked.element));
        let message = format!("this selector picks no {plural}");
        let Self::Matching(Element::Face, criteria) = self else {
            return Err(Error::impossible(message).hint(has));
        };
        if let Some(tag) = criteria.tag.as_deref().filter(|tag| SIDES.contains(tag)) {
            let hint = format!("a text names a tag; for the side, write `{tag}` with no quotes");
            return Err(Error::impossible(message).hint(hint));
        }
        // A feature that is told no face takes the top, so there may be no selector to see.
        match (criteria.normal, brep.face_ids().next()) {
            (Some(way), Some(face)) if criteria.extremes == [way] => {
                let kind = brep.surface(face).kind().name();
                let way = show_point(way);
                let message = format!("no flat face looks along {way}, so {message}");
                let hint = format!("name the faces, as in `on: faces(kind: \"{kind}\")`; {has}");
                Err(Error::impossible(message).hint(hint))
            }
            _ => Err(Error::impossible(message).hint(has)),
        }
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

fn sorted(items: impl Iterator<Item = Item>) -> Vec<Item> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

impl Picked {
    fn has(&self, item: Item) -> bool {
        self.items.binary_search(&item).is_ok()
    }

    /// Faces become their edges where `wanted` says so.
    fn converted(self, wanted: Element, brep: &Brep) -> Self {
        if self.element == wanted {
            return self;
        }
        let faces = self.items.iter().filter_map(|item| item.face());
        let edges = faces.flat_map(|face| &brep.topology().face_edges[face]);
        Self {
            element: wanted,
            items: sorted(edges.copied().map(Item::Edge)),
            ..self
        }
    }
}
