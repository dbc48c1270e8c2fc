//! Writes SVG at full size: a path for each part, on a page that just holds them.

use std::f64::consts::PI;

use glam::DVec3;

use super::figure::{Figure, level_radius};
use crate::io::formats::text::escape_xml;
use crate::io::render::Color;
use crate::kernel::geom::Bounds;
use crate::kernel::geom::curve::{Curve, Span};
use crate::kernel::geom::tolerance::{SPECK, steps_to_cover};

pub fn write(figures: &[Figure], tolerance: f64) -> Vec<u8> {
    let bounds: Bounds = figures
        .iter()
        .flat_map(|figure| &figure.curves)
        .map(Curve::bounds)
        .collect();
    let pen = bounds.size().truncate().max_element().max(SPECK) / 400.0;
    let page = if figures.iter().all(|figure| figure.is_filled) {
        bounds
    } else {
        bounds.grown(pen)
    };
    let [width, height] = page.size().truncate().to_array().map(number);
    let corner = pair(page.lo.with_y(page.hi.y));
    let mut svg = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    svg += r#"<svg xmlns="http://www.w3.org/2000/svg" "#;
    svg += &format!(r#"width="{width}mm" height="{height}mm" "#);
    svg += &format!("viewBox=\"{corner} {width} {height}\">\n");
    for (index, figure) in figures.iter().enumerate() {
        let plain = if figure.is_filled {
            Color::of_part(index)
        } else {
            Color::of_part(index).darkened()
        };
        let color = figure.color.unwrap_or(plain);
        let paint = if figure.is_filled {
            format!(r#"fill="{color}" fill-rule="evenodd""#)
        } else {
            let pen = number(pen);
            format!(r#"fill="none" stroke="{color}" stroke-width="{pen}" stroke-linejoin="round""#)
        };
        let data: Vec<String> = figure
            .curves
            .iter()
            .map(|curve| path_data(curve, tolerance))
            .collect();
        let title = escape_xml(&figure.name);
        svg += &format!(
            "  <path {paint} d=\"{}\"><title>{title}</title></path>\n",
            data.join("\n    ")
        );
    }
    (svg + "</svg>\n").into_bytes()
}

fn path_data(curve: &Curve, tolerance: f64) -> String {
    let mut steps = vec![format!("M {}", pair(curve.start()))];
    for span in curve.spans() {
        match span {
            Span::Line(_, to) => steps.push(format!("L {}", pair(*to))),
            Span::Turn(turn) if let Some(radius) = level_radius(turn) => {
                // An arc is given by its ends, which fix its centre poorly near a half turn and not
                // at all at a whole one.
                let pieces = steps_to_cover(turn.sweep.abs() / (0.5 * PI)).max(1.0);
                let radius = number(radius);
                let clockwise = u8::from(turn.u.cross(turn.v).z * turn.sweep < 0.0);
                for piece in 1..=pieces as usize {
                    let end = pair(span.point(piece as f64 / pieces));
                    steps.push(format!("A {radius} {radius} 0 0 {clockwise} {end}"));
                }
            }
            _ => {
                for cubic in span.cubics(tolerance / 10.0) {
                    let [_, leaving, arriving, end] = cubic.map(pair);
                    steps.push(format!("C {leaving} {arriving} {end}"));
                }
            }
        }
    }
    if curve.is_closed() {
        steps.push("Z".into());
    }
    steps.join(" ")
}

/// In SVG, y runs down.
fn pair(point: DVec3) -> String {
    format!("{} {}", number(point.x), number(-point.y))
}

fn number(value: f64) -> String {
    ((value * 1e6).round() / 1e6 + 0.0).to_string()
}
