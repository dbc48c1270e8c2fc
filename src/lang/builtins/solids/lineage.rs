//! What a solid's material came from, read from its tree.

use rustc_hash::FxHashSet;

use crate::kernel::boolean::SetOp;
use crate::kernel::solid::{Node, Solid};

/// The inputs whose material is in a solid: all but cutters.
pub fn sources(solid: &Solid) -> &[Solid] {
    if let Node::Combined(SetOp::Difference) = solid.node() {
        &solid.inputs()[..1]
    } else {
        solid.inputs()
    }
}

/// A solid and its sources at every depth, each once and the latest first. The walk ends at nodes
/// that `is_end` names.
pub fn lineage(solid: &Solid, is_end: impl Fn(&Solid) -> bool) -> Vec<&Solid> {
    let (mut found, mut open, mut seen) = (Vec::new(), vec![solid], FxHashSet::default());
    while let Some(solid) = open.pop() {
        if seen.insert(std::ptr::from_ref(solid.node())) {
            found.push(solid);
            open.extend(if is_end(solid) { &[] } else { sources(solid) });
        }
    }
    found
}
