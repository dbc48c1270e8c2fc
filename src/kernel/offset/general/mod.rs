//! The general offset: it works on any solid, because the mesh settles its topology.
//!
//! Each triangle is lifted along its surface's normal. Where an edge opens, a mitred or round strip
//! fills the gap, and corners get caps. Where an edge closes, the lifted faces pass through each
//! other, and scaffolding joins each of them to the old edge. This *raw offset* is closed, and winds
//! once more round every point that a face has swept over. So the offset is what it winds round at
//! least once (after Chen and McMains, "Polygon offsetting by computing winding numbers", 2005).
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
//! still knows its exact surface. Faces that curve more tightly than the offset turn inside out,
//! and can leave separate phantom shells, which are known by being too near the solid.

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

use super::{Join, Move};
use crate::kernel::boolean::by_winding;
use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::Result;

/// It may be empty.
pub(super) fn offset(request: &Move, context: &BuildContext) -> Result<Brep> {
    let sectors = Sectors::new(request);
    context.check_cancelled()?;
    let mut creases = Creases::new(&sectors, request.join == Join::Round);
    let mut raw = RawOffset::of_faces(&sectors);
    for corner in creases.corners() {
        mitres::close_corner(&mut creases, &corner, &mut raw);
        caps::close_corner(&creases, &corner, &mut raw);
    }
    strips::add_all(&creases, &mut raw);
    raw.refine(context)?;
    let (chain, roles) = raw.closed();
    trim::finish(by_winding(&chain, context)?, &roles, request, context)
}
