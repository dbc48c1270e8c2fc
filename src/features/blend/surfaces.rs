//! The surfaces of blends that are no plane, cylinder, cone, sphere or torus.

use glam::{DVec2, DVec3};

use crate::geom::{Field, Layout, Patch, Probe, Trace, arc_step};

/// What a ball sweeps as its centre runs along `spine`.
pub(super) struct Canal {
    pub spine: Trace,
    pub radius: f64,
    /// At rising parameters of the spine, the direction towards the middle of the blend.
    pub middles: Vec<(f64, DVec3)>,
}

impl Canal {
    /// The centre at `s`, the direction to the middle of the blend, and the direction across it.
    fn frame(&self, s: f64) -> [DVec3; 3] {
        let s = self.spine.period().map_or(s, |period| s.rem_euclid(period));
        let next = self.middles.partition_point(|middle| middle.0 < s).clamp(1, self.middles.len() - 1);
        let ((s0, a), (s1, b)) = (self.middles[next - 1], self.middles[next]);
        let knot = self.spine.knot(s);
        let middle = a.lerp(b, ((s - s0) / (s1 - s0)).clamp(0.0, 1.0)).reject_from_normalized(knot.tangent).normalize();
        [knot.point, middle, knot.tangent.cross(middle)]
    }
}

impl Field for Canal {
    fn probe(&self, p: DVec3) -> Probe {
        Probe::around(p - self.spine.point(self.spine.nearest(p)), self.radius, DVec3::Z)
    }

    fn layout(&self, points: &[DVec3], tolerance: f64) -> Option<Box<dyn Layout + '_>> {
        // Triangles are sized for the usual bend of the spine; the mesher refines where it is tighter.
        let mut bends: Vec<f64> = points
            .iter()
            .step_by(points.len() / 24 + 1)
            .map(|&p| 1.0 / self.spine.stride(self.spine.nearest(p), 1e-3))
            .collect();
        bends.sort_by(f64::total_cmp);
        let curvature = 1e-3 * bends.get(3 * bends.len() / 4)?;
        let along = arc_step(1.0 / curvature + self.radius, tolerance / 2.0) / curvature;
        Some(Box::new(CanalLayout { canal: self, step: DVec2::new(along, arc_step(self.radius, tolerance / 2.0)) }))
    }

    fn tube_radius(&self) -> Option<f64> {
        Some(self.radius)
    }
}

struct CanalLayout<'a> {
    canal: &'a Canal,
    step: DVec2,
}

impl Layout for CanalLayout<'_> {
    fn flatten(&self, p: DVec3) -> DVec2 {
        let s = self.canal.spine.nearest(p);
        let [center, middle, across] = self.canal.frame(s);
        DVec2::new(s, (p - center).dot(across).atan2((p - center).dot(middle)))
    }

    fn lift(&self, uv: DVec2) -> DVec3 {
        let [center, middle, across] = self.canal.frame(uv.x);
        center + (middle * uv.y.cos() + across * uv.y.sin()) * self.canal.radius
    }

    fn period(&self) -> DVec2 {
        DVec2::new(self.canal.spine.period().unwrap_or(f64::INFINITY), f64::INFINITY)
    }

    fn step(&self) -> DVec2 {
        self.step
    }
}

/// A station's two contacts and its centre, with their rates of change along the guide.
#[derive(Clone, Copy)]
pub(super) struct Section {
    pub s: f64,
    pub points: [DVec3; 3],
    pub rates: [DVec3; 3],
}

impl Section {
    /// The cubic from this section to the next, at `s`. Outside them it runs straight.
    pub fn towards(&self, next: &Self, s: f64) -> [DVec3; 3] {
        let h = next.s - self.s;
        let t = ((s - self.s) / h).clamp(0.0, 1.0);
        let (end, past) = (if t > 0.5 { next } else { self }, s - self.s - t * h);
        [0, 1, 2].map(|i| {
            let (rise, a, b) = (next.points[i] - self.points[i], self.rates[i] * h, next.rates[i] * h);
            self.points[i] + (a + (3.0 * rise - 2.0 * a - b + (a + b - 2.0 * rise) * t) * t) * t + end.rates[i] * past
        })
    }
}

/// Straight lines or arcs from contact to contact: a chamfer, or a fillet whose radius varies.
pub(super) struct Skin {
    pub sections: Vec<Section>,
    pub round: bool,
    pub closed: bool,
}

impl Patch for Skin {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        let (first, last) = (self.sections[0].s, self.sections[self.sections.len() - 1].s);
        let s = first + (last - first) * u;
        let next = self.sections.partition_point(|section| section.s < s).clamp(1, self.sections.len() - 1);
        let [left, right, center] = self.sections[next - 1].towards(&self.sections[next], s);
        let angle = if self.round { (left - center).angle_between(right - center) } else { 0.0 };
        if angle < 1e-6 {
            return left.lerp(right, v);
        }
        center + ((left - center) * ((1.0 - v) * angle).sin() + (right - center) * (v * angle).sin()) / angle.sin()
    }

    fn closed(&self) -> [bool; 2] {
        [self.closed, false]
    }

    fn divisions(&self) -> [usize; 2] {
        [self.sections.len().min(400), if self.round { 8 } else { 1 }]
    }
}
