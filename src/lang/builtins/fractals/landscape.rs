//! Coastlines and terrain.

use glam::DVec2;

use super::{polyline, read_level, read_palette, read_seed, read_size};
use crate::lang::eval::{Arg, Builtin, Call, Result, Value, format_number};
use crate::models::fractals::coastline;
use crate::models::fractals::terrain::Terrain;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "coastline(points, level, roughness = 0.5, seed = 0, closed = false)",
        "A rugged curve through the points. Each level halves every segment and moves the new \
         point sideways by up to `roughness` (0 to 1) times half the segment. It does not cross \
         itself unless the points do.",
        "coastline(polar(5, 30), 5, closed: true).close().extrude(2)",
        coastline,
    ),
    Builtin::new(
        "terrain(size, level, height = none, roughness = 0.5, seed = 0, base = none, sea = 0, \
         island = false, palette = none)",
        "A landscape on a flat base with a corner at the origin, of `2 ^ level` cells each way. \
         `size` is a number or `[x, y]`. The summit is at `height` (a quarter of the size) and \
         the lowest point at `base` (a tenth of the height). Bumps shrink by `roughness` (0 to 1) \
         from level to level. `sea` floods that share of the heights, `island` lowers the border, \
         and `palette` colours by height, as \"land\" does.",
        "terrain(60, 5, height: 15, island: true, sea: 0.15, palette: \"land\")",
        terrain,
    ),
];

fn coastline(call: &Call) -> Result<Value> {
    let (mut points, has_z): (Vec<_>, Vec<_>) = call
        .arg("points")
        .each(|point| point.point())?
        .into_iter()
        .unzip();
    if call.arg("closed").bool()? {
        points.extend(points.first().copied());
    }
    let roughness = call.arg("roughness").number_in(0.0..=1.0)?;
    let points = coastline::coastline(
        &points,
        read_level(call)?,
        roughness,
        read_seed(call)?,
        call.build(),
    )?;
    Ok(polyline(call, &points, !has_z.contains(&true))?.into())
}

fn terrain(call: &Call) -> Result<Value> {
    let size = read_size(call.arg("size"), DVec2::ONE)?;
    let height = call
        .given("height", Arg::size)?
        .unwrap_or(size.min_element() / 4.0);
    let base = call.given("base", Arg::size)?.unwrap_or(height / 10.0);
    if base >= height {
        let wanted = format!("less than the height of {}", format_number(height));
        return Err(call
            .arg("base")
            .expected(wanted)
            .hint("`height` is that of the summit above z = 0"));
    }
    let terrain = Terrain {
        size,
        level: read_level(call)?,
        height,
        base,
        roughness: call.arg("roughness").number_in(0.0..=1.0)?,
        sea: call.arg("sea").number_in(0.0..=0.99)?,
        island: call.arg("island").bool()?,
        palette: call.optional("palette").map(read_palette).transpose()?,
        seed: read_seed(call)?,
    };
    call.made(terrain.solid()?)
}
