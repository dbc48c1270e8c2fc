//! Surfaces with no closed form: anything that can find its nearest point, placed and offset.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::solve::Newton;
use super::tolerance::{NEGLIGIBLE, ROUNDING, steps_to_cover};
use super::{Chart, Probe, Surface};

/// A surface known by its nearest points.
pub trait Field: Send + Sync {
    fn probe(&self, p: DVec3) -> Probe;

    /// A flat map of the face left of `border`, without which its faces cannot be meshed anew.
    fn layout(&self, border: &[[DVec3; 2]], tolerance: f64) -> Option<Box<dyn Layout + '_>>;

    /// The same on the surface that lies `offset` farther out.
    fn offset_layout(
        &self,
        border: &[[DVec3; 2]],
        tolerance: f64,
        offset: f64,
    ) -> Option<Box<dyn Layout + '_>> {
        Some(Box::new(OffsetLayout {
            base: self.layout(border, tolerance)?,
            field: self,
            offset,
        }))
    }

    fn has_layout(&self) -> bool {
        true
    }

    /// Where its coordinate lines come together, on the surface that lies `offset` farther out.
    fn poles(&self, _offset: f64) -> Vec<DVec3> {
        Vec::new()
    }

    /// For the surface that a ball sweeps, the ball's radius.
    fn tube_radius(&self) -> Option<f64> {
        None
    }

    /// For a surface that was scaled unevenly, what it was before, and the motion.
    fn unstretched(&self) -> Option<(&Surface, DAffine3)> {
        None
    }
}

/// Coordinates on a surface.
pub trait Layout: Sync {
    fn flatten(&self, p: DVec3) -> DVec2;

    fn lift(&self, uv: DVec2) -> DVec3;

    /// After how much each coordinate repeats; infinite where it does not.
    fn period(&self) -> DVec2 {
        DVec2::INFINITY
    }

    /// The sides of a cell whose two triangles are about within the tolerance; infinite along
    /// straight lines.
    fn step(&self) -> DVec2 {
        DVec2::INFINITY
    }

    /// Points for the inside of a face that spans `lo..hi`, each with how many cells it must keep
    /// from the outline.
    fn interior(&self, lo: DVec2, hi: DVec2) -> Vec<(DVec2, f64)> {
        grid(lo, hi, self.step(), self.period())
    }
}

/// A layout whose points are moved along the normals of its surface.
struct OffsetLayout<'a, F: ?Sized> {
    base: Box<dyn Layout + 'a>,
    field: &'a F,
    offset: f64,
}

impl<F: Field + ?Sized> Layout for OffsetLayout<'_, F> {
    fn flatten(&self, p: DVec3) -> DVec2 {
        self.base.flatten(p)
    }

    fn lift(&self, uv: DVec2) -> DVec3 {
        let p = self.base.lift(uv);
        if self.offset == 0.0 {
            p
        } else {
            p + self.field.probe(p).normal * self.offset
        }
    }

    fn period(&self) -> DVec2 {
        self.base.period()
    }

    fn step(&self) -> DVec2 {
        self.base.step()
    }

    fn interior(&self, lo: DVec2, hi: DVec2) -> Vec<(DVec2, f64)> {
        self.base.interior(lo, hi)
    }
}

/// The share of a cell that a point inside a face keeps from the outline, so as to leave no sliver.
pub(super) const SEED_CLEARANCE: f64 = 0.35;

/// The corners of cells no larger than `step` that fill `lo..hi`; none if the surface is ruled.
pub(super) fn grid(lo: DVec2, hi: DVec2, step: DVec2, period: DVec2) -> Vec<(DVec2, f64)> {
    let whole = (hi - lo).cmpge(period * (1.0 - NEGLIGIBLE));
    let cells = ((hi - lo) / step).map(steps_to_cover);
    let cells = DVec2::select(whole, (cells / 4.0).ceil() * 4.0, cells);
    if !step.is_finite() || cells.element_product() > super::MAX_TRIANGLES as f64 {
        return Vec::new();
    }
    let along =
        |axis: usize| (usize::from(!whole.test(axis))..cells[axis] as usize).map(move |i| i as f64);
    let corner = |i: f64, j: f64| (lo + (hi - lo) * DVec2::new(i, j) / cells, SEED_CLEARANCE);
    along(0)
        .flat_map(|i| along(1).map(move |j| corner(i, j)))
        .collect()
}

/// A function that is zero on a surface and positive outside it.
pub trait Implicit: Send + Sync {
    fn value_and_gradient(&self, p: DVec3) -> (f64, DVec3);
}

#[derive(Clone)]
pub struct Freeform {
    pub(super) field: Arc<dyn Field>,
    pub(super) to_world: DAffine3,
    pub(super) to_local: DAffine3,
    pub(super) scale: f64,
    pub(super) offset: f64,
}

impl std::fmt::Debug for Freeform {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Freeform(offset {})", self.offset)
    }
}

impl Freeform {
    pub(super) fn new(field: Arc<dyn Field>) -> Self {
        Self {
            field,
            to_world: DAffine3::IDENTITY,
            to_local: DAffine3::IDENTITY,
            scale: 1.0,
            offset: 0.0,
        }
    }

    pub(super) fn probe(&self, p: DVec3) -> Probe {
        let local = self.field.probe(self.to_local.transform_point3(p));
        let normal = self.to_world.transform_vector3(local.normal) / self.scale;
        Probe {
            distance: local.distance * self.scale - self.offset,
            normal,
        }
    }

    pub(super) fn poles(&self) -> Vec<DVec3> {
        let local = self.field.poles(self.offset / self.scale);
        local
            .into_iter()
            .map(|pole| self.to_world.transform_point3(pole))
            .collect()
    }

    pub(super) fn tube_radius(&self) -> Option<f64> {
        self.field
            .tube_radius()
            .map(|radius| radius * self.scale + self.offset)
    }

    pub(super) fn moved(&self, motion: &DAffine3, scale: f64) -> Self {
        let to_world = *motion * self.to_world;
        let (field, to_local) = (self.field.clone(), to_world.inverse());
        Self {
            field,
            to_world,
            to_local,
            scale: self.scale * scale,
            offset: self.offset * scale,
        }
    }

    pub(super) fn is_copy_of(&self, other: &Self, slack: f64) -> bool {
        Arc::ptr_eq(&self.field, &other.field)
            && (self.offset - other.offset).abs() <= slack
            && self
                .to_world
                .matrix3
                .abs_diff_eq(other.to_world.matrix3, NEGLIGIBLE)
            && self
                .to_world
                .translation
                .abs_diff_eq(other.to_world.translation, slack)
    }
}

/// The zero set of a function.
pub(super) struct Level<F>(pub F);

impl<F: Implicit> Field for Level<F> {
    fn probe(&self, p: DVec3) -> Probe {
        nearest_on_level(&self.0, p)
    }

    fn layout(&self, _border: &[[DVec3; 2]], _tolerance: f64) -> Option<Box<dyn Layout + '_>> {
        None
    }

    fn has_layout(&self) -> bool {
        false
    }
}

/// Goes to the foot of `p` on the tangent plane, over and over. That is quick where `p` is much
/// nearer to the surface than to a centre of its curvature, and gives `None` elsewhere.
fn nearest_from_close_by(function: &impl Implicit, p: DVec3, precision: f64) -> Option<Probe> {
    /// Each step must be no more than this share of the last.
    const SHRINKAGE: f64 = 0.1;
    let (mut foot, mut last_step) = (p, f64::INFINITY);
    loop {
        let (value, gradient) = function.value_and_gradient(foot);
        let per_slope = gradient.length_recip();
        let normal = gradient * per_slope;
        let distance = (p - foot).dot(normal) + value * per_slope;
        let next = p - normal * distance;
        let step = next.distance(foot);
        if step <= precision {
            return Some(Probe { distance, normal });
        }
        (foot, last_step) = (step < SHRINKAGE * last_step).then_some((next, step))?;
    }
}

/// Drops onto the surface, then slides along it until `p` lies on the normal.
fn nearest_on_level(function: &impl Implicit, p: DVec3) -> Probe {
    let precision = ROUNDING * (1.0 + p.length());
    if let Some(probe) = nearest_from_close_by(function, p, 100.0 * precision) {
        return probe;
    }
    let drop = |start: DVec3| {
        let mut normal = DVec3::ZERO;
        let step = |q: DVec3| {
            let (value, gradient) = function.value_and_gradient(q);
            normal = gradient.try_normalize().filter(|_| value.is_finite())?;
            Some(gradient * (-value / gradient.length_squared()))
        };
        let foot = Newton::within(precision).at_most(20).solve(start, step).at;
        (foot, normal)
    };
    let (start, mut normal) = drop(p);
    let mut gain = 1.0;
    let step = |foot: DVec3| {
        let slide = (p - foot).reject_from_normalized(normal);
        if slide.length() < 100.0 * precision {
            return Some(DVec3::ZERO);
        }
        let next;
        (next, normal) = drop(foot + slide * gain);
        // Curvature makes a slide overshoot or fall short; what is left of it tells by how much.
        let left = (p - next).reject_from_normalized(normal).dot(slide) / slide.length_squared();
        gain = (gain / (1.0 - left).max(0.1)).clamp(0.02, 10.0);
        Some(next - foot)
    };
    let foot = Newton::within(precision).at_most(30).solve(start, step).at;
    Probe {
        distance: (p - foot).dot(normal),
        normal,
    }
}

/// A surface after a scale that differs from axis to axis.
pub(super) struct Stretched {
    source: Surface,
    motion: DAffine3,
    inverse: DAffine3,
}

impl Stretched {
    pub fn new(source: Surface, motion: DAffine3) -> Self {
        Self {
            source,
            motion,
            inverse: motion.inverse(),
        }
    }
}

impl Implicit for Stretched {
    fn value_and_gradient(&self, p: DVec3) -> (f64, DVec3) {
        let probe = self.source.probe(self.inverse.transform_point3(p));
        (
            probe.distance,
            self.inverse.matrix3.transpose() * probe.normal,
        )
    }
}

impl Field for Stretched {
    fn probe(&self, p: DVec3) -> Probe {
        nearest_on_level(self, p)
    }

    fn has_layout(&self) -> bool {
        self.source.can_be_meshed()
    }

    fn unstretched(&self) -> Option<(&Surface, DAffine3)> {
        Some((&self.source, self.motion))
    }

    fn layout(&self, border: &[[DVec3; 2]], tolerance: f64) -> Option<Box<dyn Layout + '_>> {
        Some(Box::new(Chart::of_moved(
            &self.source,
            self.motion,
            border,
            tolerance,
        )?))
    }
}
