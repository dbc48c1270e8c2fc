//! All the places that a solid passes through as it follows a curve without turning: the Minkowski
//! sum of the two.
//!
//! While the solid moves, each triangle either faces forward or backward, and the edges between
//! the two kinds, the *silhouette*, draw walls. A triangle is left behind as a cap wherever it
//! changes from one kind to the other. Walls and caps close up, and wind round a point once for
//! each time that the solid passes over it, so the sum is what they wind round at all. This is the
//! convolution of Guibas, Ramshaw and Stolfi ("A kinetic framework for computational geometry",
//! 1983), in space.
//!
//! `silhouette` cuts curved faces where they turn away, `convolution` lays the triangles, and
//! `walls` gives them their exact surfaces.

mod convolution;
mod silhouette;
mod walls;

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::Change;
use crate::kernel::boolean::{SetOp, by_winding, clear_debris};
use crate::kernel::brep::{Brep, Mesh, regions, snap_to_surfaces};
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::{Curve, Span};
use crate::kernel::geom::tolerance::PARALLEL;
use crate::kernel::geom::triangle::{self, doubled_area};
use crate::kernel::geom::{Fingerprint, Form, Result, coincidence};
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::{Solid, primitives};

/// The solid with its origin carried along the curve.
pub fn sweep_solid(solid: &Solid, curve: &Curve) -> Solid {
    if curve.spans().is_empty() {
        return solid.moved(&DAffine3::from_translation(curve.start()));
    }
    let fingerprint = Fingerprint::new("sweep solid").value(curve.spans());
    let (source, curve) = (solid.clone(), curve.clone());
    Solid::derived(
        "sweep",
        fingerprint,
        vec![solid.clone()],
        move |inputs, context| {
            let is_straight = curve
                .spans()
                .iter()
                .all(|span| matches!(span, Span::Line(..)));
            if is_straight || inputs[0].is_polyhedral() {
                return swept(&inputs[0], &curve, context.tolerance(), context);
            }
            if let Some(pipe) = round_pipe(&inputs[0], &curve, context) {
                return Ok(pipe);
            }
            // The chords of the solid and those of the curve sag the same way, so each gets half.
            let half = context.tolerance() / 2.0;
            let finer: Arc<Brep> = source.evaluate(&context.with_tolerance(half))?;
            swept(&finer, &curve, half, context)
        },
    )
}

fn swept(solid: &Brep, curve: &Curve, sag: f64, context: &BuildContext) -> Result<Brep> {
    if solid.is_empty() {
        return Brep::new(Mesh::default(), context.tolerance());
    }
    let chain = convolution::convolve(solid, curve, sag, context)?;
    let mut mesh = by_winding(&chain, context)?;
    if !solid.is_polyhedral() {
        drop_specks(&mut mesh, context.tolerance())?;
    }
    let planes: Vec<bool> = mesh
        .faces
        .iter()
        .map(|face| face.surface.is_plane())
        .collect();
    let slack = coincidence(&mesh.bounds());
    snap_to_surfaces(&mut mesh, &planes, slack);
    clear_debris(Brep::new(mesh, context.tolerance())?, Vec::new(), context)
}

/// Takes out the voids that are thinner than the tolerance. Facets that graze each other leave
/// them where the exact surfaces have none.
fn drop_specks(mesh: &mut Mesh, tolerance: f64) -> Result<()> {
    let (shell_of, count) = regions(&mesh.twins()?, |_, _| true);
    let mut shells = vec![(0.0, 0.0, None); count];
    for (triangle, &shell) in shell_of.iter().enumerate() {
        let (corners, (volume, area, origin)) =
            (mesh.corners(triangle), &mut shells[shell as usize]);
        *volume +=
            (corners[0] - *origin.get_or_insert(corners[0])).dot(doubled_area(corners)) / 6.0;
        *area += triangle::area(corners);
    }
    let is_speck =
        |(volume, area, _): (f64, f64, _)| volume <= 0.0 && -2.0 * volume < area * tolerance;
    mesh.retain_triangles(|triangle| !is_speck(shells[shell_of[triangle] as usize]));
    Ok(())
}

/// For a ball: a pipe along each smooth run of the curve, with a ball at each end of it. That has a
/// far neater mesh, but there is none where the curve bends more tightly than the ball.
fn round_pipe(solid: &Brep, curve: &Curve, context: &BuildContext) -> Option<Brep> {
    let [face] = solid.faces() else {
        return None;
    };
    let Form::Sphere { center, radius } = face.surface.form else {
        return None;
    };
    let path = curve.transformed(&DAffine3::from_translation(center));
    let is_smooth = |a: &Span, b: &Span| a.tangent(1.0).distance(b.tangent(0.0)) <= PARALLEL;
    let runs: Vec<Curve> = path
        .spans()
        .chunk_by(is_smooth)
        .map(|run| Curve::from_spans(run.to_vec()))
        .collect();
    let (first, last) = (&path.spans()[0], &path.spans()[path.spans().len() - 1]);
    let mut ends: Vec<DVec3> = runs[1..].iter().map(Curve::start).collect();
    if !path.is_closed() {
        ends.extend([path.start(), path.end()]);
    } else if !is_smooth(last, first) {
        ends.push(path.start());
    }
    let ball = primitives::sphere(radius);
    let mut parts = Vec::new();
    for run in &runs {
        // A section would be mitred where a run closes with a corner.
        let is_cornered = run.is_closed() && !is_smooth(last, first);
        (!is_cornered).then_some(())?;
        parts.push(super::sweep(&Sketch::circle(radius), run, Change::NONE).ok()?);
    }
    parts.extend(
        ends.into_iter()
            .map(|end| ball.moved(&DAffine3::from_translation(end))),
    );
    let pipe = Solid::combined(SetOp::Union, parts)
        .evaluate(context)
        .ok()?;
    Some(pipe.with_faces(|_, own| {
        own.color = face.color;
        own.inherit_labels(face);
    }))
}
