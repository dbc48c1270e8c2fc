//! A sheet of four views with the overall dimensions, in third-angle arrangement.
//!
//! The top, front and right views have one scale and line up with each other.

use glam::{DVec2, DVec3};

use super::camera::{Camera, Heading};
use super::canvas::Canvas;
use super::{Color, Scene, Size, Style, draw_view};
use crate::kernel::geom::tolerance::SPECK;
use crate::kernel::geom::{Bounds, show_number};

const DIMENSION_COLOR: Color = Color::opaque([186, 62, 48]);

/// The panels in reading order, each with the model axes that run across it and up it.
const PANELS: [(&str, Heading, Option<[usize; 2]>); 4] = [
    ("Top", Heading::TOP, Some([0, 1])),
    ("Isometric", Heading::ISO, None),
    ("Front", Heading::FRONT, Some([0, 2])),
    ("Right", Heading::RIGHT, Some([1, 2])),
];

pub fn draw(mut sheet: Canvas, scene: &Scene, style: Style) -> Canvas {
    let size = Size {
        width: sheet.size().width / 2,
        height: sheet.size().height / 2,
    };
    let (bounds, zoom, ink) = (scene.exact_bounds(), sheet.zoom(), sheet.ink());
    let framing = |heading, size| Camera::framing(heading, size, 0.17, bounds.corners());
    // The figure for the height needs more room at the side than the margin gives.
    let narrow = Size {
        width: size.width - size.width / 8,
        ..size
    };
    let scale = [Heading::TOP, Heading::FRONT, Heading::RIGHT]
        .map(|heading| framing(heading, narrow).scale);
    for (index, (title, heading, axes)) in PANELS.into_iter().enumerate() {
        let mut camera = framing(heading, size);
        match axes {
            Some(_) => camera.scale = DVec3::from(scale).min_element(),
            None => camera = Camera::framing(heading, size, 0.1, scene.extreme_points()),
        }
        let mut panel = sheet.panel(size);
        draw_view(&mut panel, scene, &camera, style);
        if let Some(axes) = axes {
            dimension(&mut panel, &camera, bounds, axes, zoom);
        }
        panel.write(
            title,
            DVec2::splat(14.0 * zoom),
            DVec2::ZERO,
            13.0 * zoom,
            ink.faded(0.75),
        );
        sheet.paste(
            &panel,
            DVec2::new((index % 2) as f64, (index / 2) as f64) * panel.extent(),
        );
    }
    let (extent, middle) = (sheet.extent(), (sheet.extent() / 2.0).floor() + 0.5);
    let dividers = [
        [middle.with_x(0.0), middle.with_x(extent.x)],
        [middle.with_y(0.0), middle.with_y(extent.y)],
    ];
    sheet.stroke(dividers, zoom.max(1.0), ink.faded(0.15));
    sheet.write(
        "mm",
        extent - 14.0 * zoom,
        DVec2::ONE,
        12.0 * zoom,
        ink.faded(0.75),
    );
    sheet
}

/// Draws the width under a view and the height to its right.
fn dimension(panel: &mut Canvas, camera: &Camera, bounds: Bounds, axes: [usize; 2], zoom: f64) {
    let on_screen = Bounds::of([bounds.lo, bounds.hi].map(|corner| camera.project(corner)));
    let (low, high) = (on_screen.lo.truncate(), on_screen.hi.truncate());
    for (axis, from, outward) in [
        (axes[0], low.with_y(high.y), DVec2::Y),
        (axes[1], high.with_y(low.y), DVec2::X),
    ] {
        if from.distance(high) <= SPECK {
            continue;
        }
        let along = (high - from).normalize();
        let out = |point: DVec2, distance: f64| point + outward * distance * zoom;
        let mut lines = vec![[out(from, 22.0), out(high, 22.0)]];
        for (end, inward) in [(from, along), (high, -along)] {
            lines.push([out(end, 5.0), out(end, 27.0)]);
            let barb = end + inward * (9.0 * zoom).min(from.distance(high) / 2.0);
            lines.extend([19.5, 24.5].map(|distance| [out(end, 22.0), out(barb, distance)]));
        }
        panel.stroke(lines, zoom, DIMENSION_COLOR);
        let text = show_number(bounds.size()[axis]);
        panel.write(
            &text,
            out(from.midpoint(high), 30.0),
            0.5 - 0.5 * outward,
            13.0 * zoom,
            DIMENSION_COLOR,
        );
    }
}
