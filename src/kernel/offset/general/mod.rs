//! The general offset: it works on any solid, because the mesh settles its topology.
//!
//! Each triangle is lifted along its surface's normal. Where an edge opens, a mitred or round strip
//! fills the gap, and corners get caps. Where an edge closes, the lifted faces pass through each
//! other, and scaffolding joins each of them to the old edge. This *raw offset* is closed, and
//! winds once more round every point that a face has swept over. So the offset is what it winds
//! round at least once (after Chen and McMains, "Polygon offsetting by computing winding numbers",
//! 2005).
//!
//! ```text
//!      an edge that opens                an edge that closes
//!
//!     ----------+ mitre                        | \ scaffolding, which ends
//!     ..........:                         -----+--+   up inside
//!     ======+   |                              |  |\
//!     solid ║   |                         ========+ solid
//! ```
//!
//! Thin parts vanish, cavities part and grooves close with no special case, and every triangle
//! still knows its exact surface. Faces that curve more tightly than the offset shrink away, and
//! can leave separate phantom shells, which are known by being too near the solid.

mod caps;
mod creases;
mod mitres;
mod raw;
mod sectors;
mod strips;
mod trim;

use creases::Creases;
use raw::RawOffset;
use sectors::Sectors;

use super::Move;
use crate::kernel::boolean::by_winding;
use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Error, Result, show_point};

/// How often balls are added where the offset is too near the solid, before it is refused.
const MAX_MENDINGS: usize = 2;

/// It may be empty.
///
/// Where a strip folds over at a knife edge, its facets can leave a spot unswept. Every point
/// within the distance of the solid must be swept, so a ball about the nearest point then does it.
/// Bare facets too rough to move as a smooth face move one by one, which is always right, but
/// slower.
pub(super) fn offset(request: &Move, context: &BuildContext) -> Result<Brep> {
    resolve(request, false, context)
}

fn resolve(request: &Move, facet_by_facet: bool, context: &BuildContext) -> Result<Brep> {
    let sectors = Sectors::new(request, facet_by_facet);
    context.check_cancelled()?;
    let creases = Creases::new(&sectors);
    let mut raw = RawOffset::of_faces(&sectors);
    for corner in creases.corners() {
        caps::close_corner(&creases, &corner, &mut raw);
    }
    for &(sector, side) in &creases.fans {
        raw.add_fan(sector, side);
    }
    strips::add_all(&creases, &mut raw);
    let mut mendings = 0;
    loop {
        raw.refine(context)?;
        let (chain, roles) = raw.clone().closed();
        let mut mesh = by_winding(&chain, context)?;
        let feet = trim::drop_phantoms(&mut mesh, &roles, request)?;
        match feet.first() {
            None => return trim::finish(mesh, &roles, context),
            Some(&(_, face)) if !facet_by_facet && !request.brep.surface(face).is_exact() => {
                return resolve(request, true, context);
            }
            Some(&(place, _)) if mendings == MAX_MENDINGS => {
                let cause = format!("the moved faces do not close up near {}", show_point(place));
                let hint = "a slightly different distance, or a fillet there, may avoid it";
                return Err(Error::fault(cause).at(place).hint(hint));
            }
            Some(_) => mendings += 1,
        }
        for (foot, face) in feet {
            caps::add_ball(request, foot, face, &mut raw);
        }
    }
}
