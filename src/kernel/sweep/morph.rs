//! The skin of a sweep through several sections: a smooth loft of them is stacked upright, and each
//! of its level slices is carried to its place on the curve.

use glam::{DAffine3, DVec3};

use super::loft::{Lofted, Section};
use super::route;
use super::skin::{Skin, Survey, Wall};
use super::swept::{Joint, Leg, Scale, Swept};
use crate::kernel::geom::curve::Curve;
use crate::kernel::geom::curve::grid::ONE_WAY;
use crate::kernel::geom::curve::numeric::{between, direction, subdivide};
use crate::kernel::geom::tolerance::steps_to_cover;
use crate::kernel::geom::{Error, Result, show_point};
use crate::kernel::sketch::{Cuts, Sketch};

/// Rows are refined by looking between them, which must not miss the swell of a section.
const ROWS_PER_SECTION: f64 = 4.0;

pub struct Morph {
    stack: Lofted,
    sections: usize,
    route: Swept,
}

impl Morph {
    /// `twist` is in radians.
    pub fn new(sketches: &[Sketch], curve: &Curve, twist: f64) -> Result<Self> {
        let spacing = curve.length() / (sketches.len().max(2) - 1) as f64;
        let stacked = |(i, sketch): (usize, &Sketch)| {
            let level = DAffine3::from_translation(DVec3::Z * spacing * i as f64);
            Section::Sketch(sketch.placed(level))
        };
        let sections: Vec<_> = sketches.iter().enumerate().map(stacked).collect();
        let stack = Lofted::new(&sections, true)?;
        let route = route::along(&sketches[0], curve, twist, Scale::NONE)?;
        if let Some(leg) = route.legs.iter().find(|leg| leg.joint != Joint::Square) {
            let corner = leg.travel.frame(1.0).translation;
            let message = format!(
                "a section that changes cannot be mitred, and the curve has a corner at {}",
                show_point(corner)
            );
            let hint = "round the corners first, with `curve.fillet(r)`";
            return Err(Error::impossible(message).at(corner).hint(hint));
        }
        Ok(Self {
            stack,
            sections: sketches.len(),
            route,
        })
    }
}

impl Skin for Morph {
    fn legs(&self) -> usize {
        self.route.legs.len()
    }

    fn point(&self, wall: Wall, u: f64, v: f64) -> DVec3 {
        let Leg { travel, shares, .. } = &self.route.legs[wall.leg];
        let share = between(shares[0], shares[1], travel.share(v));
        let slice = self.stack.point(Wall { leg: 0, ..wall }, u, share);
        let held = direction(self.route.twist * share).rotate(slice.truncate());
        travel.carry(held.extend(0.0), v)
    }

    fn columns(&self, tolerance: f64) -> Result<Cuts> {
        self.stack.columns(ONE_WAY * tolerance)
    }

    fn rows(&self, leg: usize, tolerance: f64) -> Result<(Vec<f64>, Survey)> {
        let [from, to] = self.route.legs[leg].shares;
        let least = ROWS_PER_SECTION * (self.sections - 1) as f64 * (to - from);
        let rows = subdivide(&self.route.rows(leg, tolerance)?.0, |from, to| {
            steps_to_cover(least * (to - from)) as usize
        });
        Ok((rows, Survey::Everything))
    }

    fn advice(&self) -> &'static str {
        self.route.advice()
    }
}
