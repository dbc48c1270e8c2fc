//! Exact surfaces, tolerances and errors: what every other layer stands on.

mod bounds;
mod bvh;

mod canal;
mod chart;
mod components;
pub mod curve;
pub mod delaunay;
mod edge_curve;
mod error;
mod facets;
pub mod fan;
mod fingerprint;
mod freeform;
mod intersection;
mod marcher;
mod min_cut;
mod nurbs;
mod patch;
pub mod solve;
mod surface;
pub mod tolerance;
pub mod triangle;

pub use bounds::Bounds;
pub use bvh::Bvh;
pub use canal::Canal;
pub use chart::Chart;
pub use components::{components, connected_groups};
pub use edge_curve::{CurvePoint, EdgeCurve, Shape};
pub use error::{Error, ErrorKind, Origin, Result, show_number, show_point};
pub use facets::{
    DEFAULT_TOLERANCE, MAX_TRIANGLES, arc_segments, arc_step, check_triangles, circle_point,
    rotation, sin_cos_degrees, stretch_of,
};
pub use fingerprint::Fingerprint;
pub use freeform::{Field, Implicit, Layout};
pub use intersection::Intersection;
pub use marcher::Marcher;
pub use min_cut::MinCut;
pub use nurbs::{
    ControlNet, CubicControls, NurbsSurface, bspline_curve, chord_needs, dense_samples,
    graded_cuts, twist_needs,
};
pub use patch::{Derivatives, Patch, Projector, STENCIL};
pub use surface::{Form, Probe, Surface, SurfaceKind};
pub use tolerance::coincidence;
