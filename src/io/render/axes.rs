//! Axes and scales for scenes of curves and sketches.

use glam::{DVec2, DVec3};

use super::Color;
use super::camera::Camera;
use super::canvas::Canvas;
use crate::kernel::geom::Bounds;
use crate::kernel::geom::tolerance::NEGLIGIBLE;

const AXIS_COLORS: [Color; 3] = [
    Color([204, 72, 66, 200]),
    Color([62, 150, 84, 200]),
    Color([62, 110, 204, 200]),
];
const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// The height of figures and the least distance between numbered lines, in pixels of the default
/// picture.
const LETTERING: f64 = 12.0;
const LEAST_PITCH: f64 = 80.0;
const MAX_TICKS: usize = 1000;

/// Round numbers at even steps.
struct Ticks {
    step: f64,
}

impl Ticks {
    /// The finest steps of 1, 2 or 5 times a power of ten that are at least `least` long.
    fn at_least(least: f64) -> Self {
        let power = 10f64.powf(least.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
        let step = steps.into_iter().find(|&step| step >= least);
        Self {
            step: step.unwrap_or(10.0 * power),
        }
    }

    fn between(&self, low: f64, high: f64) -> impl Iterator<Item = f64> + use<> {
        let step = self.step;
        let first = (low / step - NEGLIGIBLE).ceil() as i64;
        let last = (high / step + NEGLIGIBLE).floor() as i64;
        (first..=last).take(MAX_TICKS).map(move |i| i as f64 * step)
    }

    fn label(&self, value: f64) -> String {
        let decimals = (-self.step.log10()).ceil().max(0.0) as usize;
        format!("{value:.decimals$}").replace('-', "−")
    }
}

/// Covers the picture with graph paper for a view from the top, numbered along its left and lower
/// sides.
pub fn graph(canvas: &mut Canvas, camera: &Camera) {
    let (zoom, ink, extent) = (canvas.zoom(), canvas.ink(), canvas.extent());
    let ticks = Ticks::at_least(LEAST_PITCH * zoom / camera.scale);
    let (low, high) = (
        camera.unproject(DVec2::Y * extent),
        camera.unproject(DVec2::X * extent),
    );
    let rule = |axis: usize, value: f64| {
        let ends = [low, high].map(|mut end| {
            end[axis] = value;
            camera.project(end).truncate()
        });
        ends.map(|end| end.floor() + 0.5)
    };
    for (step, strength) in [(ticks.step / 5.0, 0.04), (ticks.step, 0.1)] {
        let rules = (0..2).flat_map(|axis| {
            Ticks { step }
                .between(low[axis], high[axis])
                .map(move |at| rule(axis, at))
        });
        canvas.stroke(rules, zoom.max(1.0), ink.faded(strength));
    }
    let (height, gap) = (LETTERING * zoom, 6.0 * zoom);
    for axis in 0..2 {
        let color = AXIS_COLORS[1 - axis];
        if (low[axis]..high[axis]).contains(&0.0) {
            canvas.stroke([rule(axis, 0.0)], 1.2 * zoom, color.faded(0.7));
        }
        let clear = 4.0 * height / camera.scale;
        for value in ticks.between(low[axis] + clear, high[axis] - 2.2 * clear) {
            let at = rule(axis, value)[0] + DVec2::new(gap, -gap);
            canvas.write(&ticks.label(value), at, DVec2::Y, height, ink.faded(0.7));
        }
    }
    canvas.write("x mm", extent - gap, DVec2::ONE, height, AXIS_COLORS[0]);
    canvas.write(
        "y mm",
        DVec2::splat(gap),
        DVec2::ZERO,
        height,
        AXIS_COLORS[1],
    );
}

/// Draws a grid under a box and a numbered ruler along three of its edges.
pub fn rulers(canvas: &mut Canvas, camera: &Camera, bounds: Bounds) {
    let Bounds { lo: low, hi: high } = bounds;
    let (zoom, ink) = (canvas.zoom(), canvas.ink());
    let ticks = Ticks::at_least(LEAST_PITCH * zoom / camera.scale);
    let on_screen = |mut point: DVec3, axis: usize, value: f64| {
        point[axis] = value;
        camera.project(point).truncate()
    };
    let floor = [low, high.with_z(low.z)];
    let rules = (0..2).flat_map(|axis| {
        ticks
            .between(low[axis], high[axis])
            .map(move |value| floor.map(|corner| on_screen(corner, axis, value)))
    });
    canvas.stroke(rules, zoom, ink.faded(0.14));

    let mut numbered = Vec::new();
    for axis in 0..3 {
        if let Some(ruler) = Ruler::along(axis, bounds, camera) {
            ruler.draw(canvas, &ticks, &mut numbered);
        }
    }
}

/// An edge of a box that is marked off along one axis.
struct Ruler<'a> {
    camera: &'a Camera,
    axis: usize,
    range: [f64; 2],
    corner: DVec3,
    /// On the screen, away from the box.
    outward: DVec2,
}

impl<'a> Ruler<'a> {
    /// On the lowest edge of the box, or the leftmost if it is upright, clear of the scene. There
    /// is none for an axis that is seen nearly end-on.
    fn along(axis: usize, bounds: Bounds, camera: &'a Camera) -> Option<Self> {
        let range @ [low, high] = [bounds.lo[axis], bounds.hi[axis]];
        let along = camera.turned(DVec3::AXES[axis]).truncate();
        if along.length() < 0.25 || (high - low) * camera.scale < 1.0 {
            return None;
        }
        let across = along.perp().normalize();
        let is_downward = across.dot(DVec2::new(-0.01, 1.0)) > 0.0;
        let outward = if is_downward { across } else { -across };
        let middle = camera.project(bounds.lo.midpoint(bounds.hi)).truncate();
        let distance = |corner: &DVec3| (camera.project(*corner).truncate() - middle).dot(outward);
        let corners = bounds.corners().into_iter();
        let corner = corners.max_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        Some(Self {
            camera,
            axis,
            range,
            corner,
            outward,
        })
    }

    fn at(&self, value: f64) -> DVec2 {
        let mut point = self.corner;
        point[self.axis] = value;
        self.camera.project(point).truncate()
    }

    /// Where two rulers meet, only the first is numbered, so the places that are get added to
    /// `numbered`.
    fn draw(&self, canvas: &mut Canvas, ticks: &Ticks, numbered: &mut Vec<DVec2>) {
        let ([low, high], outward) = (self.range, self.outward);
        let (zoom, ink, color) = (canvas.zoom(), canvas.ink(), AXIS_COLORS[self.axis]);
        let (anchor, height) = (0.5 - 0.5 * outward, LETTERING * zoom);
        canvas.stroke([[self.at(low), self.at(high)]], 1.2 * zoom, color);
        for value in ticks.between(low, high) {
            let at = self.at(value);
            canvas.stroke([[at, at + outward * 5.0 * zoom]], 1.2 * zoom, color);
            if numbered.iter().all(|other| other.distance(at) > height) {
                let (label, beside) = (ticks.label(value), at + outward * height);
                canvas.write(&label, beside, anchor, height, ink.faded(0.7));
                numbered.push(at);
            }
        }
        let name = format!("{} mm", AXIS_NAMES[self.axis]);
        let beside = self.at(low.midpoint(high)) + outward * 4.0 * height;
        canvas.write(&name, beside, anchor, height, color);
    }
}
