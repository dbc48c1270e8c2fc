//! Half-spaces become blocks that reach past whatever they are combined with.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::{Node, Solid, primitives};
use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::{Bounds, Error, Fingerprint, Result};

/// Half a block's width, as a share of the region's diagonal. It is no round number, so that the
/// block's sides fall on no face of the other operands.
const REACH: f64 = 0.5371;
/// How far from the origin half-spaces alone may enclose a solid, in mm.
const VAST: f64 = 1e4;

/// A bounded solid that agrees with `solid` throughout `region`.
pub fn clipped(solid: &Solid, region: Bounds) -> Solid {
    if solid.is_bounded() {
        return solid.clone();
    }
    let region = if region.is_empty() {
        Bounds::of([DVec3::ZERO, DVec3::ONE])
    } else {
        region
    };
    let block = match solid.node() {
        Node::Halfspace { normal, offset } => {
            let (center, reach) = (region.center(), REACH * region.size().length());
            let height = (offset - normal.dot(center)).clamp(-2.0 * reach, 2.0 * reach);
            let level = if height.abs() < 2.0 * reach {
                *offset
            } else {
                normal.dot(center) + height
            };
            let (x, y) = normal.any_orthonormal_pair();
            let depth = height.max(0.0) + reach;
            let corner = center.reject_from_normalized(*normal) + normal * level + (y - x) * reach;
            primitives::cuboid(DVec3::new(2.0 * reach, 2.0 * reach, depth))
                .moved(&DAffine3::from_cols(x, -y, -*normal, corner))
        }
        Node::Moved(motion) => {
            clipped(&solid.inputs()[0], region.moved(&motion.inverse())).moved(motion)
        }
        node => {
            let inputs = solid
                .inputs()
                .iter()
                .map(|input| clipped(input, region))
                .collect();
            Solid::new(
                node.clone(),
                inputs,
                Fingerprint::new("clipped").value(solid.fingerprint()),
            )
        }
    };
    solid.origin().into_iter().fold(block, Solid::with_origin)
}

/// Half-spaces alone can enclose a solid: it is found in a vast region, then made again in its own.
pub fn enclosed(solid: &Solid, context: &BuildContext) -> Result<Arc<Brep>> {
    let vast = Bounds::of([DVec3::ZERO]).grown(VAST);
    let found = clipped(solid, vast).evaluate(context)?;
    if !found.is_empty() && !vast.holds(&found.bounds()) {
        return Err(
            Error::new("this solid has no end, since a half-space reaches to infinity")
                .hint("use a half-space in `&` with a bounded solid, or on the right of `-`"),
        );
    }
    if found.is_empty() {
        Ok(found)
    } else {
        clipped(solid, found.bounds().grown(1.0)).evaluate(context)
    }
}
