//! What a solid keeps once it has been measured.

use glam::{DMat3, DVec3};

use super::{FaceId, IdVec};

#[derive(Debug, Clone)]
pub struct Measures {
    pub volume: f64,
    pub area: f64,
    pub centroid: DVec3,
    /// The inertia tensor about the centroid at a density of 1, in mm^5.
    pub inertia: DMat3,
    /// For each face, its area and the centre of that area.
    pub faces: IdVec<FaceId, (f64, DVec3)>,
    /// The estimated relative error of the volume or the area, whichever is worse.
    pub error: f64,
}
