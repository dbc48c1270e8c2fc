//! Features that move faces: offset, shell and draft.

use std::sync::Arc;

use glam::DVec3;

use super::Selector;
use crate::geom::{Error, Fingerprint};
use crate::solid::Solid;

/// Every face moved out by `distance` (in, if negative), with sharp corners.
pub fn offset(solid: &Solid, distance: f64) -> Solid {
    Solid::derived("offset", Fingerprint::new("offset").numbers([distance]), vec![solid.clone()], |_, _| {
        Err(Error::new("not built yet"))
    })
}

/// Walls of `thickness` inward, or outward if it is negative. The new faces bear only `tag`.
pub fn shell(solid: &Solid, thickness: f64, _open: Option<Selector>, _tag: Option<Arc<str>>) -> Solid {
    offset(solid, thickness)
}

/// Leans faces by `degrees` so that the solid narrows along `pull`; without a selector, the faces that run along
/// `pull`. They stay put in the plane through `about` square to `pull`, by default where they start.
pub fn draft(solid: &Solid, degrees: f64, _faces: Option<Selector>, _pull: DVec3, _about: Option<DVec3>) -> Solid {
    offset(solid, degrees)
}
