//! Selectors: descriptions of faces or edges, resolved on the exact surfaces of a solid.

mod criteria;
mod record;

use std::sync::Arc;

pub use criteria::Criteria;
use glam::DVec3;
pub use record::{Element, Item, Record, describe};

use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Brep, EdgeId, FaceId};
use crate::kernel::geom::{Error, Fingerprint, Result};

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
        let picked = self.resolve(brep)?.or_refuse(brep)?;
        let edges = picked.converted(Element::Edge, brep).items;
        Ok(edges.into_iter().filter_map(Item::edge).collect())
    }

    /// The faces for a feature. To pick nothing, or edges, is an error.
    pub fn pick_faces(&self, brep: &Brep) -> Result<Vec<FaceId>> {
        let faces = self.resolve_faces(brep)?.or_refuse(brep)?.items;
        Ok(faces.into_iter().filter_map(Item::face).collect())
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

    fn or_refuse(self, brep: &Brep) -> Result<Self> {
        if self.items.is_empty() {
            return Err(Error::impossible(format!(
                "this selector picks no {}",
                self.element.plural()
            ))
            .hint(describe(brep, self.element)));
        }
        Ok(self)
    }
}
