//! Seams in walls that meet themselves at a crease.

use super::recognise::has_crease;
use super::skin::{Band, Column, Plan, Skin, Wall};

/// Where walls that meet themselves at a crease are cut in two. An edge lies between two different
/// faces, so the crease is one only if the wall has a smooth seam opposite it.
pub struct Seams {
    /// For each loop, the `u` of its seam.
    columns: Vec<Option<f64>>,
    /// The `v` of the seam on a closed way of one leg.
    row: Option<f64>,
}

/// A wall, or the part of it on one side of its seams.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Panel {
    pub wall: Wall,
    /// In `u` and in `v`.
    is_past_seam: [bool; 2],
}

impl Seams {
    pub fn new(skin: &dyn Skin, plan: &Plan, is_closed: bool, slack: f64) -> Self {
        let middle = |cuts: &[f64]| (cuts.len() > 2).then(|| cuts[cuts.len() / 2]);
        let column_seam = |ring: usize| {
            let [cuts] = &plan.cuts[ring][..] else {
                return None;
            };
            let mut walls = (0..skin.legs()).map(|leg| Wall {
                ring,
                segment: 0,
                leg,
            });
            middle(cuts)
                .filter(|_| walls.any(|wall| has_crease(&|u, v| skin.point(wall, u, v), slack)))
        };
        let firsts = plan.columns.iter().filter(|column| column.span[0] == 0.0);
        let mut walls = firsts.map(|column| column.wall(0));
        let is_creased = is_closed
            && skin.legs() == 1
            && walls.any(|wall| has_crease(&|v, u| skin.point(wall, u, v), slack));
        Self {
            columns: (0..plan.cuts.len()).map(column_seam).collect(),
            row: middle(&plan.rows[0]).filter(|_| is_creased),
        }
    }

    pub fn panel(&self, column: &Column, band: &Band) -> Panel {
        Panel {
            wall: column.wall(band.leg),
            is_past_seam: [
                self.columns[column.ring].is_some_and(|seam| column.span[0] >= seam),
                self.row.is_some_and(|seam| band.span[0] >= seam),
            ],
        }
    }

    /// The stretches of its wall's `u` and `v` that a panel covers.
    pub fn ranges(&self, panel: Panel) -> [[f64; 2]; 2] {
        let seams = [self.columns[panel.wall.ring], self.row];
        [0, 1].map(|axis| match seams[axis] {
            None => [0.0, 1.0],
            Some(seam) if panel.is_past_seam[axis] => [seam, 1.0],
            Some(seam) => [0.0, seam],
        })
    }
}
