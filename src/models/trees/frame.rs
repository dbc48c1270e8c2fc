//! Where a tree stands in space, and what becomes of a smallest cell that is only partly filled.

use glam::{DAffine3, DVec3};

use super::tree::TreeKind;
use crate::kernel::geom::tolerance::{NUDGE, ROUNDING};
use crate::kernel::geom::{Bounds, Error, Result};

/// A length, in smallest cells, that is no more than rounding.
pub(super) const CELL_SLACK: f64 = NUDGE;

/// Added to a cell's centre before it is tested. It settles every tie toward the upper side, and
/// keeps the line between two centres off the edges of a shape that is aligned with the cells. Its
/// parts are less than `CELL_SLACK`, and in no simple ratio.
pub(super) const TIE_BREAK: DVec3 = DVec3::new(2.718_05e-7, 1.324_72e-7, 0.577_22e-7);

/// The colour of a smallest cell that is partly filled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Black, so that the tree holds the shape.
    Touch,
    /// White, so that the shape holds the tree.
    Inside,
    /// That of its centre.
    Center,
}

impl Rule {
    /// The rule for what is taken away, under which what is left keeps to this one.
    pub fn for_cutter(self) -> Rule {
        match self {
            Rule::Touch => Rule::Inside,
            Rule::Inside => Rule::Touch,
            Rule::Center => Rule::Center,
        }
    }
}

/// The root cube or square, and how often it may be halved. A quadtree's lies in the XY plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub kind: TreeKind,
    pub origin: DVec3,
    pub size: f64,
    pub depth: u32,
}

impl Frame {
    pub fn new(kind: TreeKind, origin: DVec3, size: f64, depth: u32) -> Result<Frame> {
        check_depth(kind, depth)?;
        if !(size > 0.0 && size.is_finite() && origin.is_finite()) {
            return Err(Error::new(format!(
                "the root of the {} needs a size above 0, not {size}",
                kind.name()
            )));
        }
        Ok(Frame {
            kind,
            origin: origin * kind.axes(),
            size,
            depth,
        })
    }

    /// The number of smallest cells along a side.
    pub fn cells_across(&self) -> u32 {
        1 << self.depth
    }

    /// The side of a smallest cell.
    pub fn cell_size(&self) -> f64 {
        self.size / f64::from(self.cells_across())
    }

    pub fn bounds(&self) -> Bounds {
        Bounds {
            lo: self.origin,
            hi: self.origin + self.size * self.kind.axes(),
        }
    }

    /// The motion from coordinates counted in smallest cells to space.
    pub(super) fn cells_to_space(&self) -> DAffine3 {
        DAffine3::from_translation(self.origin)
            * DAffine3::from_scale(DVec3::splat(self.cell_size()))
    }

    /// How far the box reaches out of the root, or `None` if it does so by no more than `slack` and
    /// rounding.
    pub fn overhang(&self, Bounds { lo, hi }: Bounds, slack: f64) -> Option<f64> {
        let root = self.bounds();
        let overhang = ((root.lo - lo).max(hi - root.hi) * self.kind.axes()).max_element();
        (overhang > slack + CELL_SLACK * self.cell_size()).then_some(overhang)
    }

    /// Whether both have the same root, whatever their depths.
    pub(super) fn shares_root(&self, other: &Frame) -> bool {
        self.overhang(other.bounds(), 0.0).is_none() && other.overhang(self.bounds(), 0.0).is_none()
    }

    /// How closely a curved shape of this `extent` is faceted before it is cut into these cells:
    /// far closer than a cell, unless that would take millions of facets.
    pub fn facet_tolerance(&self, extent: f64) -> f64 {
        let cell = self.cell_size();
        (cell / 500.0)
            .max(extent / 20_000.0)
            .min(cell / 20.0)
            .max(extent / 200_000.0)
    }
}

impl std::fmt::Display for Frame {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let short = |value: f64| (value * 1e6).round() / 1e6 + 0.0;
        let origin = self.origin.to_array().map(|value| short(value).to_string());
        write!(
            out,
            "origin: [{}], size: {}",
            origin[..self.kind.dimensions()].join(", "),
            short(self.size)
        )
    }
}

pub fn check_depth(kind: TreeKind, depth: u32) -> Result<()> {
    if depth > kind.max_depth() {
        let message = format!(
            "a depth of {depth} is past the limit of {} for {}s",
            kind.max_depth(),
            kind.name()
        );
        return Err(Error::limit(message)
            .hint("each level halves the cells; a smaller root gives finer cells too"));
    }
    Ok(())
}

/// What a motion does within the XY plane, which a `flat_thing` cannot leave.
pub(super) fn within_xy(motion: &DAffine3, flat_thing: &str) -> Result<DAffine3> {
    let [x, y, _, shift] = motion.to_cols_array_2d().map(DVec3::from);
    let leaves_plane = |column: DVec3| column.z.abs() > ROUNDING * (1.0 + column.length());
    if [x, y, shift].into_iter().any(leaves_plane) {
        return Err(Error::new(format!(
            "this motion would take the {flat_thing} out of the XY plane"
        ))
        .hint("move the shape that it stands for instead"));
    }
    Ok(DAffine3::from_cols(
        x.with_z(0.0),
        y.with_z(0.0),
        DVec3::Z,
        shift.with_z(0.0),
    ))
}
