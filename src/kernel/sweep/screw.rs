//! The skin of a helical revolution whose turns may touch or overlap.
//!
//! A whole turn later the profile is the same, one step higher or wider. So which stretches of its
//! outline lie against or inside another turn is decided in the plane, exactly, and those stretches
//! are left out of the walls.

use glam::{DAffine3, DVec2, DVec3};

use super::recognise::Axis;
use super::skin::{Exposure, Skin, Survey, Wall};
use super::swept::Swept;
use crate::kernel::geom::Result;
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::sketch::{Cuts, Segment, Sketch, crossings};

/// The most turns that one turn may overlap in each direction.
pub const MAX_OVERLAPS: usize = 64;

pub struct Screw {
    pub swept: Swept,
    pub turns: f64,
    /// How far the profile moves in its plane in one turn; zero for a plain revolution.
    pub step: DVec2,
}

impl Screw {
    fn profile(&self) -> &Sketch {
        &self.swept.profile
    }

    /// How many turns apart two copies of the profile can be and still meet; none before a whole
    /// turn.
    pub fn reach(&self) -> usize {
        if self.step == DVec2::ZERO || self.turns < 1.0 {
            return 0;
        }
        let [low, high] = self.profile().extent();
        ((high - low + self.profile().slack()) / self.step.abs()).min_element() as usize
    }

    /// The parameters at which a segment meets the outline of another turn.
    fn contacts(&self, segment: &Segment) -> Vec<f64> {
        let (reach, slack) = (self.reach() as i32, self.profile().slack());
        let mut found = Vec::new();
        for turn in (-reach..=reach).filter(|&turn| turn != 0) {
            let lift = DAffine3::from_translation(self.step.extend(0.0) * f64::from(turn));
            for other in self.profile().segments() {
                found.extend(
                    crossings(segment, &other.transformed(&lift), slack)
                        .iter()
                        .map(|crossing| crossing.on[0]),
                );
            }
        }
        found
    }

    /// The nearest turn, later (`way` 1) or earlier (-1), that hides a point of the outline.
    fn hiding_turn(&self, segment: &Segment, u: f64, way: f64) -> Option<f64> {
        let step = segment.tangent(u).perp() * 16.0 * self.profile().slack();
        (1..=self.reach().min(self.turns as usize))
            .map(|turn| turn as f64)
            .find(|turn| {
                let point = segment.point(u) - self.step * *turn * way;
                // Of two walls that lie on each other and look the same way, the later turn's is
                // kept.
                self.profile().contains(point - step)
                    || (way > 0.0 && self.profile().contains(point + step))
            })
    }
}

impl Skin for Screw {
    fn legs(&self) -> usize {
        1
    }

    fn point(&self, wall: Wall, u: f64, v: f64) -> DVec3 {
        self.swept.point(wall, u, v)
    }

    fn stencil(&self, wall: Wall, us: [f64; 3], vs: [f64; 3]) -> [DVec3; 6] {
        self.swept.stencil(wall, us, vs)
    }

    fn columns(&self, tolerance: f64) -> Result<Cuts> {
        let mut columns = self.swept.columns(tolerance)?;
        for (cuts, segment) in columns.iter_mut().flatten().zip(self.profile().segments()) {
            let near = 64.0 * self.profile().slack() / segment.length();
            for contact in self.contacts(segment) {
                if cuts.iter().all(|cut| (cut - contact).abs() > near) {
                    cuts.insert(cuts.partition_point(|&cut| cut < contact), contact);
                }
            }
        }
        Ok(columns)
    }

    fn rows(&self, leg: usize, tolerance: f64) -> Result<(Vec<f64>, Survey)> {
        let (mut rows, survey) = self.swept.rows(leg, tolerance)?;
        // Every turn needs a row under the last section too.
        for earlier in (1..=self.turns as usize).filter(|_| self.reach() > 0) {
            let row = 1.0 - earlier as f64 / self.turns;
            let after = rows.partition_point(|&other| other < row).max(1);
            if (rows[after] - row).min(row - rows[after - 1]) * self.turns > NEGLIGIBLE {
                rows.insert(after, row);
            }
        }
        Ok((rows, survey))
    }

    fn untangled(&self, columns: Cuts) -> Cuts {
        self.swept.untangled(columns)
    }

    fn axis(&self, _wall: Wall) -> Option<Axis> {
        Some(Axis::Z)
    }

    fn may_cross(&self) -> bool {
        false
    }

    fn spine(&self) -> Option<Axis> {
        let touches_axis = self
            .profile()
            .extent()
            .iter()
            .any(|corner| corner.x.abs() <= self.profile().slack());
        (self.step.x == 0.0 && self.step.y != 0.0 && touches_axis).then_some(Axis::Z)
    }

    fn exposure(&self, wall: Wall, u: f64) -> Exposure {
        let segment = &self.profile().loops()[wall.ring][wall.segment];
        Exposure {
            emerges: self
                .hiding_turn(segment, u, 1.0)
                .map(|turn| 1.0 - turn / self.turns),
            submerges: self
                .hiding_turn(segment, u, -1.0)
                .map(|turn| turn / self.turns),
        }
    }

    fn advice(&self) -> &'static str {
        "its turns barely touch there; change the pitch a little, or keep the sketch off the axis"
    }
}
