//! Finds what would spoil a print of a solid that stands on its lowest point, with Z up.
//!
//! Loose bodies, contacts and the size are exact. Walls are probed at points, so a thin spot much
//! smaller than a hundredth of the part can be missed. A bridge counts as an overhang.

mod overhangs;
#[cfg(test)]
mod tests;
mod walls;

use std::fmt;
use std::str::FromStr;

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::io::formats::contacts;
use crate::kernel::brep::{Brep, Mesh};
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Bounds, show_number, show_point};

pub struct Printer {
    /// In mm.
    pub nozzle: f64,
    /// In degrees from upright.
    pub overhang: f64,
    pub bed: Option<Bed>,
}

/// The room in a printer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bed(DVec3);

impl FromStr for Bed {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let side = |text: &str| text.trim().parse().ok().filter(|&side: &f64| side > 0.0);
        let sides: Option<Vec<f64>> = text
            .trim_end_matches("mm")
            .split(['x', 'X', '×', ','])
            .map(side)
            .collect();
        match sides.as_deref() {
            Some(&[side]) => Ok(Self(DVec3::splat(side))),
            Some(&[x, y]) => Ok(Self(DVec3::new(x, y, f64::INFINITY))),
            Some(&[x, y, z]) => Ok(Self(DVec3::new(x, y, z))),
            _ => Err("expected a size in mm such as 220x220x250"),
        }
    }
}

impl Bed {
    /// Whether a box fits, as it stands or turned a quarter.
    fn holds(self, size: DVec3) -> bool {
        [size, DVec3::new(size.y, size.x, size.z)]
            .iter()
            .any(|size| size.cmple(self.0 + NUDGE).all())
    }
}

#[derive(Debug, PartialEq)]
pub enum Problem {
    TooLarge {
        size: DVec3,
        bed: Bed,
    },
    /// Any body but the largest.
    LooseBody {
        bounds: Bounds,
        volume: f64,
    },
    EdgeContact([DVec3; 2]),
    ThinWall {
        at: DVec3,
        thickness: f64,
    },
    Overhang {
        at: DVec3,
        area: f64,
        degrees: f64,
    },
}

/// The problems, kind by kind and the worst of each kind first.
pub fn check(brep: &Brep, printer: &Printer) -> Vec<Problem> {
    let size = brep.exact_bounds().size();
    let mut problems = Vec::new();
    if let Some(bed) = printer.bed.filter(|bed| !bed.holds(size)) {
        problems.push(Problem::TooLarge { size, bed });
    }
    problems.extend(loose_bodies(brep));
    let all: Vec<u32> = (0..brep.mesh().triangles.len() as u32).collect();
    problems.extend(contacts(brep, &all).into_iter().map(Problem::EdgeContact));
    problems.extend(walls::thinner_than(brep, printer.nozzle));
    problems.extend(overhangs::steeper_than(brep, printer.overhang));
    problems
}

fn loose_bodies(brep: &Brep) -> Vec<Problem> {
    let numbered @ (shell_of, count) = &brep.shells();
    let volumes = brep.shell_volumes(numbered);
    let mut bodies: Vec<usize> = (0..*count).filter(|&shell| volumes[shell] > 0.0).collect();
    bodies.sort_by(|&a, &b| volumes[b].total_cmp(&volumes[a]));
    let mut triangles_of = vec![Vec::new(); *count];
    for (triangle, &shell) in shell_of.iter().enumerate() {
        triangles_of[shell as usize].push(triangle);
    }
    let problem = |&shell: &usize| {
        let mesh = part_of(brep.mesh(), &triangles_of[shell]);
        let of_facets = mesh.bounds();
        let body = Brep::new(mesh, brep.tolerance());
        Problem::LooseBody {
            bounds: body.map_or(of_facets, |body| body.exact_bounds()),
            volume: volumes[shell],
        }
    };
    bodies.iter().skip(1).map(problem).collect()
}

/// Some triangles with their points and faces, in a time that does not depend on the rest.
fn part_of(mesh: &Mesh, triangles: &[usize]) -> Mesh {
    let mut part = Mesh::default();
    let (mut points, mut faces) = (FxHashMap::default(), FxHashMap::default());
    for &triangle in triangles {
        let corners = mesh.triangles[triangle].map(|point| {
            let add = || part.add_point(mesh.points[point as usize]);
            *points.entry(point).or_insert_with(add)
        });
        let face = mesh.face_of[triangle];
        let add = || part.add_face(mesh.faces[face as usize].surface.clone());
        let face = *faces.entry(face).or_insert_with(add);
        part.add_triangle(corners, face);
    }
    part
}

impl Problem {
    pub fn remedy(&self) -> &'static str {
        match self {
            Self::TooLarge { .. } => "turn the part, scale it, or cut it in pieces",
            Self::LooseBody { .. } => "overlap it with the rest, or make it a part of its own",
            Self::EdgeContact(_) => {
                "a joint with no thickness falls apart: overlap the pieces, or part them"
            }
            Self::ThinWall { .. } => {
                "a slicer leaves out walls thinner than its nozzle: thicken them, or give --nozzle"
            }
            Self::Overhang { .. } => "turn the part, chamfer the underside, or print with supports",
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let sides = |size: &DVec3| {
            let finite = size.to_array().into_iter().filter(|side| side.is_finite());
            Vec::from_iter(finite.map(show_number)).join(" x ")
        };
        match self {
            Self::TooLarge { size, bed } => {
                write!(
                    out,
                    "too large: {} mm, on a bed of {} mm",
                    sides(size),
                    sides(&bed.0)
                )
            }
            Self::LooseBody { bounds, volume } => {
                let [low, high] = [bounds.lo, bounds.hi].map(show_point);
                write!(
                    out,
                    "loose body: {} mm³, from {low} to {high}",
                    show_number(*volume)
                )
            }
            Self::EdgeContact([from, to]) => {
                write!(
                    out,
                    "touches only along an edge: from {} to {}",
                    show_point(*from),
                    show_point(*to)
                )
            }
            Self::ThinWall { at, thickness } => {
                write!(
                    out,
                    "thin wall: {} mm, at {}",
                    show_number(*thickness),
                    show_point(*at)
                )
            }
            Self::Overhang { at, area, degrees } => {
                write!(
                    out,
                    "overhang: {area:.1} mm², up to {degrees:.0} degrees from upright, at {}",
                    show_point(*at)
                )
            }
        }
    }
}
