//! A free wall with a draft: each of its level sections is a parallel of the upright wall's.

use glam::{DVec2, DVec3};

use crate::kernel::geom::{Chart, Field, Layout, Probe, Surface};

pub struct Leaned {
    /// A surface that runs along `pull`.
    pub upright: Surface,
    pub pull: DVec3,
    /// The height along `pull` at which it stays put.
    pub level: f64,
    /// How far it moves inward for each unit of height.
    pub slope: f64,
}

impl Leaned {
    fn inset(&self, p: DVec3) -> f64 {
        (p.dot(self.pull) - self.level) * self.slope
    }
}

impl Field for Leaned {
    fn probe(&self, p: DVec3) -> Probe {
        let secant = self.slope.hypot(1.0);
        let mut probe = self.upright.probe(p);
        probe.distance = (probe.distance + self.inset(p)) / secant;
        probe.normal = (probe.normal + self.pull * self.slope) / secant;
        probe
    }

    fn layout(&self, border: &[[DVec3; 2]], tolerance: f64) -> Option<Box<dyn Layout + '_>> {
        let upright = |ends: &[DVec3; 2]| ends.map(|p| self.upright.nearest(p));
        let border: Vec<_> = border.iter().map(upright).collect();
        let chart = Chart::of(&self.upright, &border, tolerance)?;
        Some(Box::new(LeanedLayout { wall: self, chart }))
    }
}

struct LeanedLayout<'a> {
    wall: &'a Leaned,
    chart: Chart<'a>,
}

impl Layout for LeanedLayout<'_> {
    fn flatten(&self, p: DVec3) -> DVec2 {
        self.chart.flatten(p)
    }

    fn lift(&self, uv: DVec2) -> DVec3 {
        let p = self.chart.lift(uv);
        p - self.wall.upright.normal(p) * self.wall.inset(p)
    }

    fn period(&self) -> DVec2 {
        self.chart.period()
    }

    fn step(&self) -> DVec2 {
        self.chart.step()
    }
}
