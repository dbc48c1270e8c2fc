//! Meshes a gyroid with geo and with the level set of Manifold's Rust port, and prints a table.
//!
//! The port takes a length of edge and no tolerance, so it is given the longest edge at which its
//! triangles are within geo's 0.01 mm. It runs the function as compiled Rust.

use std::f64::consts::TAU;
use std::time::{Duration, Instant};

use geolang::Script;
use manifold_rust::impl_mesh::ManifoldImpl;
use manifold_rust::linalg::Vec3;
use manifold_rust::{sdf, types};

const TOLERANCE: f64 = 0.01;
/// The gyroid repeats after this many mm.
const PERIOD: f64 = 10.0;
const HEIGHT: f64 = 10.0;

fn gyroid(p: Vec3) -> f64 {
    let [x, y, z] = [p.x, p.y, p.z].map(|c| (c * TAU / PERIOD).sin_cos());
    x.0 * y.1 + y.0 * z.1 + z.0 * x.1
}

/// The best of three runs, and its result.
fn timed<T>(job: impl Fn() -> T) -> (Duration, T) {
    let once = |_| {
        let started = Instant::now();
        let result = job();
        (started.elapsed(), result)
    };
    (0..3)
        .map(once)
        .min_by_key(|run| run.0)
        .expect("it has run")
}

fn by_geo(width: f64) -> usize {
    let (pace, bounds) = (
        360.0 / PERIOD,
        format!("[[0, 0, 0], [{width}, {width}, {HEIGHT}]]"),
    );
    let text = format!(
        "fn wave(a, b) {{ sin({pace} * a) * cos({pace} * b) }}
        implicit(|x, y, z| wave(x, y) + wave(y, z) + wave(z, x), bounds: {bounds})"
    );
    let model = Script::new(text).run().expect("the script is right");
    let mesh = model.parts()[0].mesh().expect("the gyroid can be meshed");
    mesh.triangles.len()
}

fn by_manifold(width: f64, edge: f64) -> ManifoldImpl {
    let bounds = types::Box::from_points(Vec3::splat(0.0), Vec3::new(width, width, HEIGHT));
    sdf::level_set(|p| -gyroid(p), bounds, edge, 0.0, -1.0)
}

/// How far the middles of triangles are from the gyroid, away from the sides of the box.
fn worst_stray(mesh: &ManifoldImpl, width: f64) -> f64 {
    const MARGIN: f64 = 1.0;
    const STEP: f64 = 1e-6;
    let mut worst = 0.0f64;
    for halves in mesh.halfedge.chunks(3) {
        let [a, b, c] = [0, 1, 2].map(|i| mesh.vert_pos[halves[i].start_vert as usize]);
        let p = (a + b + c) / 3.0;
        let is_within = |c: f64, end: f64| (MARGIN..end - MARGIN).contains(&c);
        if is_within(p.x, width) && is_within(p.y, width) && is_within(p.z, HEIGHT) {
            let steps = [[STEP, 0.0, 0.0], [0.0, STEP, 0.0], [0.0, 0.0, STEP]];
            let [x, y, z] = steps.map(|[x, y, z]| gyroid(p + Vec3::new(x, y, z)) - gyroid(p));
            worst = worst.max(gyroid(p).abs() * STEP / x.hypot(y).hypot(z));
        }
    }
    worst
}

fn main() {
    // `cargo test --all-targets` runs this too, but without the flag.
    if !std::env::args().any(|word| word == "--bench") {
        return;
    }
    let mut edge = 1.0;
    while worst_stray(&by_manifold(PERIOD, edge), PERIOD) > TOLERANCE {
        edge *= 0.95;
    }
    println!("| A gyroid {HEIGHT} mm high | geo | Manifold's level set, edges of {edge:.2} mm |");
    println!("|---|--:|--:|");
    for width in [20.0, 50.0] {
        let ours = timed(|| by_geo(width));
        let theirs = timed(|| by_manifold(width, edge).num_tri());
        let [ours, theirs] = [ours, theirs]
            .map(|(time, count)| format!("{} ms, {count} triangles", time.as_millis()));
        println!("| {width} mm square | {ours} | {theirs} |");
    }
}
