//! Lights the triangles that the depth buffer found. The lamps move with the camera.

use glam::{DVec2, DVec3, Mat3, Vec3};
use rayon::prelude::*;

use super::camera::Camera;
use super::canvas::Canvas;
use super::depth::{DepthBuffer, NOTHING};
use super::occlusion::{self, Spot};

/// Unit directions toward the lamps, on the screen: one above the viewer's left shoulder and a weak
/// one to the right.
const KEY: Vec3 = Vec3::new(-0.52, -0.5, 0.693);
const FILL: Vec3 = Vec3::new(0.8, 0.0, 0.6);
/// Halfway between the key lamp and the viewer, where the highlight is.
const GLINT: Vec3 = Vec3::new(-0.283, -0.272, 0.92);

pub fn bodies(canvas: &mut Canvas, depths: &DepthBuffer, camera: &Camera) {
    let width = camera.size.width as usize;
    let [x, y, z] = DVec3::AXES.map(|axis| camera.turned(axis).as_vec3());
    let turn = Mat3::from_cols(x, y, z);
    let mut spots = vec![Spot::EMPTY; camera.size.pixels()];
    canvas
        .rows()
        .zip(spots.par_chunks_mut(width))
        .enumerate()
        .for_each(|(y, (pixels, spots))| {
            for (x, (pixel, spot)) in pixels.iter_mut().zip(spots).enumerate() {
                *spot = shade_pixel(pixel, [x, y], depths, &turn);
            }
        });
    occlusion::darken(canvas, &spots);
}

/// Averages the samples of a pixel, lighting each run of one triangle once. Returns the last
/// surface point seen.
fn shade_pixel(pixel: &mut [u8; 4], [x, y]: [usize; 2], depths: &DepthBuffer, turn: &Mat3) -> Spot {
    let background = Vec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into());
    let (mut sum, mut spot) = (Vec3::ZERO, Spot::EMPTY);
    let (mut lit, mut color) = (NOTHING, background);
    let n = depths.samples;
    for row in y * n..(y + 1) * n {
        for column in x * n..(x + 1) * n {
            let number = depths.nearest(column, row);
            if number != NOTHING && number != lit {
                let at = depths.position(column, row);
                let (paint, normal) = surface(depths, number, at, turn);
                (lit, color) = (number, light(paint, normal));
                spot = Spot {
                    point: at.as_vec2().extend(depths.depth(column, row)),
                    normal,
                };
            }
            sum += if number == NOTHING { background } else { color };
        }
    }
    if lit != NOTHING {
        let mean = sum / (n * n) as f32 + 0.5;
        *pixel = [mean.x as u8, mean.y as u8, mean.z as u8, 255];
    }
    spot
}

/// The paint and the screen normal at a point of a triangle, on the side that is seen.
fn surface(depths: &DepthBuffer, number: u32, at: DVec2, turn: &Mat3) -> (Vec3, Vec3) {
    let facet = depths.facet(number);
    let body = &depths.bodies[facet.body];
    let weights = facet.weights(at).as_vec3().clamp(Vec3::ZERO, Vec3::ONE);
    let [a, b, c] = body.normals[facet.triangle];
    let normal = (*turn * (Mat3::from_cols(a, b, c) * weights)).normalize_or(Vec3::Z);
    (
        body.paint_at(facet.triangle, weights),
        if facet.frontage() < 0.0 {
            -normal
        } else {
            normal
        },
    )
}

fn light(paint: Vec3, normal: Vec3) -> Vec3 {
    // The key light wraps a little past the terminator, which keeps round faces from going flat
    // there.
    let key = ((normal.dot(KEY) + 0.25) / 1.25).max(0.0);
    let diffuse = 0.44 + 0.57 * key + 0.18 * normal.dot(FILL).max(0.0);
    let glint = normal.dot(GLINT).max(0.0);
    let highlight = 0.1 * glint.powi(4) + 0.2 * glint.powi(48);
    (paint * diffuse)
        .lerp(Vec3::splat(255.0), highlight)
        .min(Vec3::splat(255.0))
}
