//! Solids from functions: the set where f(x, y, z) <= 0, inside a box.
//!
//! The function's `min`, `max`, `abs` and branches become set operations, so their edges are exact.
//! Pieces that are planes, spheres, ellipsoids, cylinders or cones become primitives. Any other
//! piece is sampled, and its mesh is refined to the tolerance with its creases kept. Detail that
//! the finest sampling cannot resolve is refused where it is seen.

mod cone;
mod faces;
mod field;
mod formula;
mod grid;
mod intervals;
mod march;
mod quadric;
mod refine;
mod skin;
mod split;
mod tape;
#[cfg(test)]
mod tests;
mod thin;

use std::sync::Arc;

use faces::Faces;
pub use field::Field;
pub use formula::{Binary, Formula, Term, Unary};
use glam::{DAffine3, DQuat, DVec3};
use grid::{Grid, tighten};
use quadric::Quadric;
use split::Split;

use crate::kernel::boolean::SetOp;
use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Error, Fingerprint, Origin, Result, show_point};
use crate::kernel::solid::{Node, Solid, primitives};

/// The function that a solid was made from, for those who can use it without a mesh.
pub struct Source {
    /// Positive outside the solid's box too.
    pub field: Arc<Field>,
    /// Holds the solid, as tightly as intervals can tell.
    pub bounds: Bounds,
}

/// The solid where `value` is 0 or less within `bounds`. Errors in meshing it will name `origin`.
pub fn solid(mut formula: Formula, value: Term, bounds: Bounds, origin: Origin) -> Result<Solid> {
    if bounds.size().min_element() <= 0.0 {
        let (lo, hi) = (show_point(bounds.lo), show_point(bounds.hi));
        return Err(
            Error::new(format!("the box from {lo} to {hi} has no volume"))
                .hint("`bounds` is the lowest corner, then the highest"),
        );
    }
    let occupied = tighten(&Field::new(&formula, value), bounds).ok_or_else(|| {
        Error::new("the function is above 0 all through `bounds`, so there is no solid")
            .hint("the solid is where the function is 0 or less: check its sign, and the bounds")
    })?;
    let split = Split::of(&mut formula, value);
    // Pieces must end clear of the box that cuts them, and of each other's ends.
    let region = Bounds {
        lo: occupied.lo - 0.0137 * occupied.size(),
        hi: occupied.hi + 0.0151 * occupied.size(),
    };
    let solid = common(
        block(occupied),
        Builder {
            formula: &formula,
            occupied,
            region,
            origin,
        }
        .build(&split),
    );
    let boxed = clipped(&mut formula, value, bounds);
    let source = Source {
        field: Arc::new(Field::new(&formula, boxed)),
        bounds: occupied,
    };
    Ok(solid.with_origin(origin).noted(source).with_origin(origin))
}

/// What `solid` was made from, if it comes straight from [`solid`].
pub fn source_of(solid: &Solid) -> Option<&Source> {
    if let Node::Noted(note) = solid.node() {
        note.downcast_ref()
    } else {
        None
    }
}

/// The solid that fills a box.
pub fn block(bounds: Bounds) -> Solid {
    primitives::cuboid(bounds.size()).moved(&DAffine3::from_translation(bounds.lo))
}

fn nothing() -> Solid {
    Solid::leaf("nothing", Fingerprint::new("nothing"), |_| {
        Ok(Mesh::default())
    })
}

fn common(a: Solid, b: Solid) -> Solid {
    Solid::combined(SetOp::Intersection, vec![a, b])
}

fn less(a: Solid, b: Solid) -> Solid {
    Solid::combined(SetOp::Difference, vec![a, b])
}

/// A term that is `value` or more inside `bounds`, with the same sign, and positive outside.
fn clipped(formula: &mut Formula, mut value: Term, bounds: Bounds) -> Term {
    for (axis, coordinate) in formula.axes().into_iter().enumerate() {
        let [lo, hi] = [bounds.lo, bounds.hi].map(|corner| formula.constant(corner[axis]));
        for beyond in [
            formula.subtract(lo, coordinate),
            formula.subtract(coordinate, hi),
        ] {
            value = formula.binary(Binary::Max, value, beyond);
        }
    }
    value
}

/// Makes solids that are right within `region`, and may be anything beyond it.
struct Builder<'a> {
    formula: &'a Formula,
    /// The part of `region` that is kept.
    occupied: Bounds,
    region: Bounds,
    origin: Origin,
}

impl Builder<'_> {
    fn build(&self, split: &Split) -> Solid {
        let all = |parts: &[Split]| parts.iter().map(|part| self.build(part)).collect();
        match split {
            Split::Piece(term) => self.piece(*term),
            Split::Min(parts) => Solid::combined(SetOp::Union, all(parts)),
            Split::Max(parts) => Solid::combined(SetOp::Intersection, all(parts)),
            Split::Choice(parts) => {
                let [region, inside, outside] = [0, 1, 2].map(|part| self.build(&parts[part]));
                Solid::combined(
                    SetOp::Union,
                    vec![common(inside, region.clone()), less(outside, region)],
                )
            }
        }
    }

    fn piece(&self, term: Term) -> Solid {
        let Some((quadric, is_outside)) = quadric::recognise(self.formula, term) else {
            let (field, region) = (Field::new(self.formula, term), self.region);
            let fingerprint = Fingerprint::new("implicit")
                .value(&field)
                .points([region.lo, region.hi]);
            return Solid::leaf("implicit", fingerprint, move |context| {
                mesh(&field, region, context)
            })
            .with_origin(self.origin);
        };
        let inside = match quadric {
            Quadric::Nothing => nothing(),
            Quadric::Cone(cone) => match cone.nappes(self.occupied, self.region) {
                nappes if nappes.is_empty() => nothing(),
                nappes => Solid::combined(SetOp::Union, nappes),
            },
            Quadric::HalfSpace { normal, offset } => Solid::halfspace(normal, offset),
            Quadric::Ellipsoid { center, radii } => primitives::sphere(radii.x).moved(
                &(DAffine3::from_translation(center) * DAffine3::from_scale(radii / radii.x)),
            ),
            Quadric::Cylinder {
                through,
                axis,
                radius,
            } => {
                let length = self.region.size().length();
                let base =
                    through + axis * ((self.region.center() - through).dot(axis) - length / 2.0);
                let placement = DAffine3::from_rotation_translation(
                    DQuat::from_rotation_arc(DVec3::Z, axis),
                    base,
                );
                primitives::cone(radius, radius, length).moved(&placement)
            }
        };
        if is_outside {
            less(block(self.region), inside)
        } else {
            inside
        }
    }
}

/// The closed mesh of a field's solid, within `tolerance` of it throughout `region`.
fn mesh(field: &Field, region: Bounds, context: &BuildContext) -> Result<Mesh> {
    let tolerance = context.tolerance();
    let Some(occupied) = tighten(field, region) else {
        return Ok(Mesh::default());
    };
    context.tell("sampling");
    let mut skin = march::march(field, &Grid::resolving(field, occupied, context)?)?;
    refine::refine(&mut skin, field, context)?;
    let mut faces = Faces::find(&skin, field, tolerance);
    context.tell("thinning its mesh");
    thin::thin(&mut skin, &mut faces, field, context)?;
    faces.sharpen(&mut skin, tolerance);
    Ok(Mesh {
        points: skin.vertices.iter().map(|vertex| vertex.point).collect(),
        triangles: skin.triangles,
        face_of: faces.of_triangle,
        faces: faces.surfaces.into_iter().map(Into::into).collect(),
    })
}
