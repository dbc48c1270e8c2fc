//! Fillets and chamfers.

mod profile;

use std::sync::Arc;

pub use profile::{Profile, Slope};

use super::Selector;
use crate::geom::{Error, Fingerprint};
use crate::solid::{SetOp, Solid};

/// Blends the picked edges, or every sharp edge. The new faces bear only `tag`.
pub fn blend(solid: &Solid, profile: Profile, edges: Option<Selector>, tag: Option<Arc<str>>) -> Solid {
    let fingerprint = Fingerprint::new("blend").value(format!("{profile:?} {edges:?} {tag:?}"));
    Solid::derived("blend", fingerprint, vec![solid.clone()], |_, _| Err(Error::new("blends are not built yet")))
}

/// A union or a difference, then a blend of the sharp edges where the two meet.
pub fn blend_seam(op: SetOp, a: &Solid, b: &Solid, profile: Profile, tag: Option<Arc<str>>) -> Solid {
    blend(&Solid::combined(op, vec![a.clone(), b.clone()]), profile, None, tag)
}
