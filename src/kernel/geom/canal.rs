//! The pipe surface: a canal surface of one radius, such as a rolling ball leaves.

use glam::{DVec2, DVec3};

use super::tolerance::ROUNDING;
use super::{EdgeCurve, Field, Layout, Probe, arc_step};

/// What a ball sweeps as its centre runs along `spine`.
pub struct Canal {
    spine: EdgeCurve,
    radius: f64,
    /// At rising parameters of the spine, the direction towards the middle of the face.
    middles: Vec<(f64, DVec3)>,
}

impl Canal {
    /// `middles` holds two or more rising parameters of the spine, from 0 to its span, each with
    /// the unit vector from there toward the middle of the face. The face is meshed in angles from
    /// that.
    pub fn new(spine: EdgeCurve, radius: f64, middles: Vec<(f64, DVec3)>) -> Self {
        Self {
            spine,
            radius,
            middles,
        }
    }

    /// The centre at `s`, the direction to the middle of the face, and the direction across it.
    fn frame(&self, s: f64) -> [DVec3; 3] {
        let s = self.spine.period().map_or(s, |period| s.rem_euclid(period));
        let next = self
            .middles
            .partition_point(|middle| middle.0 < s)
            .clamp(1, self.middles.len() - 1);
        let ((s0, a), (s1, b)) = (self.middles[next - 1], self.middles[next]);
        let center = self.spine.sample(s);
        let middle = a
            .lerp(b, ((s - s0) / (s1 - s0)).clamp(0.0, 1.0))
            .reject_from_normalized(center.tangent)
            .normalize();
        [center.point, middle, center.tangent.cross(middle)]
    }
}

impl Field for Canal {
    fn probe(&self, p: DVec3) -> Probe {
        Probe::around(
            p - self.spine.point(self.spine.nearest(p)),
            self.radius,
            DVec3::Z,
        )
    }

    fn layout(&self, _border: &[[DVec3; 2]], tolerance: f64) -> Option<Box<dyn Layout + '_>> {
        let across = arc_step(self.radius, tolerance / 2.0);
        let mut cells = vec![DVec2::new(self.middles[0].0, 0.0)];
        for pair in self.middles.windows(2).filter(|pair| pair[1].0 > pair[0].0) {
            let ([a, b], length) = (
                [0, 1].map(|i| self.spine.sample(pair[i].0).tangent),
                pair[1].0 - pair[0].0,
            );
            let (turn, twist) = (
                a.distance(b).max(ROUNDING),
                (pair[1].1 - pair[0].1).dot(a.cross(pair[0].1)).abs(),
            );
            let need = (turn / arc_step(length / turn + self.radius, tolerance / 2.0))
                .max(2.0 * twist / across);
            cells.push(DVec2::new(
                pair[1].0,
                cells[cells.len() - 1].y + need.max(length / (12.0 * self.radius)),
            ));
        }
        (cells.len() > 1).then(|| {
            Box::new(CanalLayout {
                canal: self,
                cells,
                across,
            }) as _
        })
    }

    fn tube_radius(&self) -> Option<f64> {
        Some(self.radius)
    }
}

struct CanalLayout<'a> {
    canal: &'a Canal,
    /// Parameters of the spine, each with how many cells come before it. Cells are short where the
    /// spine bends.
    cells: Vec<DVec2>,
    across: f64,
}

impl CanalLayout<'_> {
    /// From a parameter (0) to a count of cells, or from that (1) back.
    fn convert(&self, value: f64, from: usize) -> f64 {
        let total = self.cells[self.cells.len() - 1][from];
        let value = if self.canal.spine.period().is_some() {
            value.rem_euclid(total)
        } else {
            value
        };
        let next = self
            .cells
            .partition_point(|cell| cell[from] < value)
            .clamp(1, self.cells.len() - 1);
        let (a, b) = (self.cells[next - 1], self.cells[next]);
        a.lerp(b, (value - a[from]) / (b[from] - a[from]))[1 - from]
    }
}

impl Layout for CanalLayout<'_> {
    fn flatten(&self, p: DVec3) -> DVec2 {
        let s = self.canal.spine.nearest(p);
        let [center, middle, across] = self.canal.frame(s);
        DVec2::new(
            self.convert(s, 0),
            (p - center).dot(across).atan2((p - center).dot(middle)),
        )
    }

    fn lift(&self, uv: DVec2) -> DVec3 {
        let [center, middle, across] = self.canal.frame(self.convert(uv.x, 1));
        center + (middle * uv.y.cos() + across * uv.y.sin()) * self.canal.radius
    }

    fn period(&self) -> DVec2 {
        DVec2::new(
            self.canal
                .spine
                .period()
                .map_or(f64::INFINITY, |_| self.cells[self.cells.len() - 1].y),
            f64::INFINITY,
        )
    }

    fn step(&self) -> DVec2 {
        DVec2::new(1.0, self.across)
    }
}
