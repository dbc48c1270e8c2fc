//! Places a hole on a solid, and shapes the tool that cuts it. A tool is made along +Z, with the
//! mouth at the origin.

use glam::{DAffine3, DVec3};

use super::column::{self, Stretch};
use super::{Depth, Holes, Mouth, cone_slope, upright_to};
use crate::kernel::boolean::SetOp;
use crate::kernel::brep::{Brep, Color};
use crate::kernel::geom::{Bounds, Error, Result, rotation, show_point};
use crate::kernel::solid::primitives::{cone, pyramid};
use crate::kernel::solid::{Mark, Solid};

/// One hole as it lies in a solid.
#[derive(Clone)]
pub struct Bore {
    pub mouth: DVec3,
    pub(super) tools: Vec<Solid>,
    /// All that its shape depends on, and all that it changes.
    pub(super) region: Bounds,
}

/// The cylinder round a hole's axis, in one solid.
struct Site<'a> {
    brep: &'a Brep,
    frame: DAffine3,
    /// How far a tool runs on into the air, so that it ends on no face.
    overshoot: f64,
}

fn frame_at(mouth: DVec3, direction: DVec3) -> DAffine3 {
    DAffine3::from_translation(mouth) * upright_to(direction)
}

fn raised(solid: Solid, height: f64) -> Solid {
    solid.moved(&DAffine3::from_translation(DVec3::Z * height))
}

fn rod(radius: f64, from: f64, to: f64) -> Solid {
    raised(cone(radius, radius, to - from), from)
}

fn hexagon_radius(flats: f64) -> f64 {
    flats / 3f64.sqrt()
}

impl Holes {
    pub(super) fn bores(&self, brep: &Brep) -> Result<Vec<Bore>> {
        self.mouths
            .iter()
            .map(|&mouth| self.bore(brep, mouth))
            .collect()
    }

    fn widest_radius(&self) -> f64 {
        let recesses = [
            self.counterbore.map(|(d, _)| d),
            self.countersink,
            self.nut.map(|(flats, _)| 2.0 * hexagon_radius(flats)),
        ];
        recesses.into_iter().flatten().fold(self.diameter, f64::max) / 2.0
    }

    fn bore(&self, brep: &Brep, mouth: Mouth) -> Result<Bore> {
        let (radius, widest) = (self.diameter / 2.0, self.widest_radius());
        let (mouth, searched) = match mouth {
            Mouth::At(point) => (point, Bounds::EMPTY),
            Mouth::Over(point) => self.find_mouth(brep, point)?,
        };
        let site = Site {
            brep,
            frame: frame_at(mouth, self.direction),
            overshoot: radius / 4.0,
        };
        let end = match self.depth {
            Depth::Blind(depth) => depth,
            Depth::Through => column::extent(brep, &site.frame).to + site.overshoot,
            Depth::Next => site.end_of_wall(radius),
        };
        let is_in_reach = |stretch: &Stretch| stretch.to > brep.slack() && stretch.from < end;
        if !site.blocked(widest).iter().any(is_in_reach) {
            let [at, along] = [mouth, self.direction].map(show_point);
            return Err(missed(
                brep,
                mouth,
                format!("the hole at {at} along {along}"),
            ));
        }
        let mut tools = self.tools(&site, mouth, end);
        let tag = self.tag.clone().map(Mark::Tag);
        let color = color_near(brep, mouth).map(Mark::Color);
        for mark in tag.into_iter().chain(color) {
            for tool in &mut tools {
                *tool = tool.marked(mark.clone());
            }
        }
        let region = column::region(brep, &site.frame, widest + site.overshoot).union(searched);
        Ok(Bore {
            mouth,
            tools,
            region,
        })
    }

    /// The shaft with what is at its mouth, and before it any nut pocket at its far end.
    fn tools(&self, site: &Site, mouth: DVec3, end: f64) -> Vec<Solid> {
        let radius = self.diameter / 2.0;
        let mut pieces = self.head_recess(site, end);
        let mut tools = Vec::new();
        match self.nut {
            Some(nut) if pieces.is_empty() => pieces.push(site.nut_pocket(nut)),
            Some(nut) => {
                let walls = site.blocked(radius);
                let last_wall = walls.iter().rfind(|wall| wall.from < end);
                let exit = last_wall.map_or(end, |wall| wall.to.min(end));
                let far = Site {
                    frame: frame_at(mouth + self.direction * exit, -self.direction),
                    ..*site
                };
                tools.push(far.nut_pocket(nut).moved(&far.frame));
            }
            None => {}
        }
        // Under a recess the shaft starts inside it, so that their ends do not coincide.
        let start = if pieces.is_empty() {
            site.start(radius)
        } else {
            site.start_within_recess(self, end)
        };
        pieces.push(rod(radius, start, end));
        if let Some(angle) = self.tip {
            pieces.push(raised(cone(radius, 0.0, radius * cone_slope(angle)), end));
        }
        let united = if pieces.len() == 1 {
            pieces.remove(0)
        } else {
            Solid::combined(SetOp::Union, pieces)
        };
        tools.push(united.moved(&site.frame));
        tools
    }

    /// Comes from above, or from below for a hole that points up. Also gives the region that it
    /// looked at.
    fn find_mouth(&self, brep: &Brep, point: DVec3) -> Result<(DVec3, Bounds)> {
        let way = if self.direction.z > 0.0 {
            DVec3::Z
        } else {
            DVec3::NEG_Z
        };
        let (frame, radius) = (frame_at(point, way), self.widest_radius());
        // Where the axis runs down an earlier hole, the rim decides.
        let by_rim = || {
            column::blocked(brep, &frame, radius)
                .first()
                .map(|stretch| stretch.from)
        };
        match brep
            .hits(point, way)
            .first()
            .map(|hit| hit.distance)
            .or_else(by_rim)
        {
            Some(distance) => Ok((point + way * distance, column::region(brep, &frame, radius))),
            None => Err(missed(
                brep,
                point,
                format!("the hole at {}", show_point(point).replace(", 0]", "]")),
            )),
        }
    }

    /// The counterbore and the countersink.
    fn head_recess(&self, site: &Site, end: f64) -> Vec<Solid> {
        let counterbore = self
            .counterbore
            .map(|(diameter, depth)| rod(diameter / 2.0, site.start(diameter / 2.0), depth));
        let mut pieces = Vec::from_iter(counterbore);
        let Some(rim) = self.countersink.map(|diameter| diameter / 2.0) else {
            return pieces;
        };
        // The cone runs on into the shaft, so that the two cross cleanly.
        let slope = cone_slope(self.countersink_angle);
        let sunk = |top: f64, radius: f64| {
            let height = (slope * (radius - self.diameter / 4.0))
                .min((end - top + slope * (radius - self.diameter / 2.0)) / 2.0)
                .min(end - top);
            raised(cone(radius, radius - height / slope, height), top)
        };
        match self.counterbore {
            Some((diameter, floor)) if diameter / 2.0 >= rim => {
                let rise = (slope * (diameter / 2.0 - rim)).min(floor) / 2.0;
                pieces.push(sunk(floor - rise, rim + rise / slope));
            }
            _ if site.reach_back(rim).is_some() => {
                pieces.extend([sunk(0.0, rim), rod(rim, site.start(rim), 0.0)])
            }
            _ if site.reach_back(rim + site.overshoot).is_some() => pieces.push(sunk(0.0, rim)),
            _ => {
                let rise = -site.start(rim + site.overshoot) * slope.min(1.0);
                pieces.push(sunk(-rise, rim + rise / slope));
            }
        }
        pieces
    }
}

fn color_near(brep: &Brep, point: DVec3) -> Option<Color> {
    // The search needs an index of the triangles, which a plain solid is spared.
    if brep.faces().iter().all(|face| face.color.is_none()) {
        return None;
    }
    let (triangle, _) = brep.nearest_triangle(point)?;
    brep.face(brep.mesh().face_at(triangle)).color
}

fn missed(brep: &Brep, place: DVec3, hole: String) -> Error {
    let Bounds { lo, hi } = brep.bounds();
    Error::impossible(format!("{hole} misses the solid")).at(place).hint(format!(
        "the solid lies between {} and {}; a 3D point is the hole's mouth, and `dir` points from \
         it into the solid",
        show_point(lo),
        show_point(hi)
    ))
}

impl Site<'_> {
    fn blocked(&self, radius: f64) -> Vec<Stretch> {
        column::blocked(self.brep, &self.frame, radius)
    }

    /// Where the material that stands behind the mouth, and joins it, ends.
    fn reach_back(&self, radius: f64) -> Option<f64> {
        let slack = self.brep.slack();
        self.blocked(radius)
            .iter()
            .find(|stretch| stretch.from < -slack && stretch.to >= -slack)
            .map(|stretch| stretch.from)
    }

    /// Where a tool of this radius starts: in the air behind the mouth, short of whatever lies
    /// beyond.
    fn start(&self, radius: f64) -> f64 {
        let slack = self.brep.slack();
        if column::extent(self.brep, &self.frame).from >= -slack {
            return -self.overshoot;
        }
        let blocked = self.blocked(radius);
        let (beyond, rest) =
            blocked.split_at(blocked.partition_point(|stretch| stretch.to < -slack));
        let clear = rest.first().map_or(0.0, |stretch| stretch.from.min(0.0));
        let clear = if clear >= -slack { 0.0 } else { clear };
        clear
            - beyond.last().map_or(self.overshoot, |stretch| {
                self.overshoot.min((clear - stretch.to) / 2.0)
            })
    }

    fn start_within_recess(&self, holes: &Holes, end: f64) -> f64 {
        let depths = [
            holes.counterbore.map(|(_, depth)| depth),
            holes.countersink_depth(),
            holes.nut.map(|(_, depth)| depth),
        ];
        depths.into_iter().flatten().fold(end, f64::min) / 4.0
    }

    /// In the air after the first wall, or half way across the gap if the hole is never clear of
    /// its sides.
    fn end_of_wall(&self, radius: f64) -> f64 {
        let slack = self.brep.slack();
        let hits = self.brep.hits(self.frame.translation, self.frame.z_axis);
        let exit = hits
            .iter()
            .find(|hit| !hit.entering && hit.distance > slack)
            .map_or(slack, |hit| hit.distance);
        let next_wall = hits
            .iter()
            .find(|hit| hit.entering && hit.distance > exit)
            .map_or(f64::INFINITY, |hit| hit.distance);
        let blocked = self.blocked(radius);
        let mut ahead = blocked
            .iter()
            .skip_while(|stretch| stretch.to < exit - self.brep.tolerance().min(exit / 2.0));
        match (ahead.next(), ahead.next()) {
            (Some(wall), _) if wall.to >= next_wall => exit.midpoint(next_wall),
            (Some(wall), Some(after)) => wall.to + self.overshoot.min((after.from - wall.to) / 2.0),
            (wall, _) => wall.map_or(exit, |wall| wall.to) + self.overshoot,
        }
    }

    /// On its side it has a corner on top, which prints without support.
    fn nut_pocket(&self, (flats, depth): (f64, f64)) -> Solid {
        let radius = hexagon_radius(flats);
        let start = self.start(radius);
        let turn = if self.frame.y_axis.z.abs() > self.frame.x_axis.z.abs() {
            90.0
        } else {
            0.0
        };
        raised(pyramid(6, radius, radius, depth - start), start).moved(&rotation(DVec3::Z, turn))
    }
}
