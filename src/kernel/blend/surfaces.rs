//! The surfaces of blends that no ball of one size sweeps.

use glam::DVec3;

use crate::kernel::geom::Patch;
use crate::kernel::geom::tolerance::NUDGE;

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
            let (rise, a, b) = (
                next.points[i] - self.points[i],
                self.rates[i] * h,
                next.rates[i] * h,
            );
            self.points[i]
                + (a + (3.0 * rise - 2.0 * a - b + (a + b - 2.0 * rise) * t) * t) * t
                + end.rates[i] * past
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
        let next = self
            .sections
            .partition_point(|section| section.s < s)
            .clamp(1, self.sections.len() - 1);
        let [left, right, center] = self.sections[next - 1].towards(&self.sections[next], s);
        let angle = if self.round && left != center && right != center {
            (left - center).angle_between(right - center)
        } else {
            0.0
        };
        if angle < NUDGE {
            return left.lerp(right, v);
        }
        center
            + ((left - center) * ((1.0 - v) * angle).sin() + (right - center) * (v * angle).sin())
                / angle.sin()
    }

    fn closed(&self) -> [bool; 2] {
        [self.closed, false]
    }

    fn divisions(&self) -> [usize; 2] {
        [self.sections.len().min(400), if self.round { 8 } else { 1 }]
    }
}
