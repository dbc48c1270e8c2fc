//! What extrusions, revolutions, sweeps and lofts have in common: flat sections that follow each
//! other, and walls between them. This file cuts the walls into cells that are within the
//! tolerance.

use glam::DVec3;
use rayon::prelude::*;

use super::recognise::Axis;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::grid::{cell_error, refine_columns, refine_rows};
use crate::kernel::geom::curve::numeric::subdivide;
use crate::kernel::geom::{MAX_TRIANGLES, Result, STENCIL, check_triangles};
use crate::kernel::sketch::Cuts;

/// From this many first rows on, trying [`TRIAL_ROWS`] of them costs next to nothing.
const MANY_ROWS: usize = 200;
const TRIAL_ROWS: usize = 5;
/// A forecast is rough, so it refuses only what is past the limit by this factor.
const FORECAST_MARGIN: f64 = 1.5;

/// One smooth face: what a segment of a loop sweeps along one leg.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Wall {
    pub ring: usize,
    pub segment: usize,
    pub leg: usize,
}

/// How much of a leg has to be measured to know that it is within the tolerance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Survey {
    /// Its first cuts are known to be enough.
    Nothing,
    /// Its rows are enough and all alike.
    OneRow,
    Everything,
}

/// Where a wall comes out of, or goes into, another turn of the same solid; as values of `v`, which
/// must be rows.
#[derive(Debug, Clone, Copy, Default)]
pub struct Exposure {
    /// The wall starts here, on the plane of the last section.
    pub emerges: Option<f64>,
    /// The wall ends here, on the plane of the first section.
    pub submerges: Option<f64>,
}

/// The walls of a solid whose sections are flat. `u` runs along a segment and `v` along a leg, both
/// from 0 to 1.
///
/// A loop's segments join end to end. A leg that ends in the section with which the next begins is
/// joined to it.
pub trait Skin: Send + Sync + 'static {
    fn legs(&self) -> usize;

    /// It goes on smoothly a little beyond 0..1.
    fn point(&self, wall: Wall, u: f64, v: f64) -> DVec3;

    /// See [`Patch::stencil`](crate::kernel::geom::Patch::stencil).
    fn stencil(&self, wall: Wall, us: [f64; 3], vs: [f64; 3]) -> [DVec3; 6] {
        STENCIL.map(|[i, j]| self.point(wall, us[i], vs[j]))
    }

    /// The first cuts in `u`.
    fn columns(&self, tolerance: f64) -> Result<Cuts>;

    /// The first cuts in `v`.
    fn rows(&self, leg: usize, tolerance: f64) -> Result<(Vec<f64>, Survey)>;

    /// Whether the first rows of a leg are all alike, as those of a twisted extrusion are.
    fn repeats(&self, _leg: usize) -> bool {
        false
    }

    /// The columns, and any more that keep the chords of a section from crossing.
    fn untangled(&self, columns: Cuts) -> Cuts {
        columns
    }

    /// Whether a wall is known to be flat, which saves finding that out.
    fn is_flat(&self, _wall: Wall) -> bool {
        false
    }

    /// The axis that a wall would have if it were a surface of revolution.
    fn axis(&self, _wall: Wall) -> Option<Axis> {
        None
    }

    /// Whether distant parts of the walls might meet.
    fn may_cross(&self) -> bool {
        true
    }

    /// A line on which walls collapse, so that those to either side meet there.
    fn spine(&self) -> Option<Axis> {
        None
    }

    fn exposure(&self, _wall: Wall, _u: f64) -> Exposure {
        Exposure::default()
    }

    /// What to suggest when the walls fold or run into each other.
    fn advice(&self) -> &'static str;
}

/// A stretch of one segment between two neighbouring cuts.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    pub ring: usize,
    pub segment: usize,
    pub span: [f64; 2],
    /// The column that starts where this one ends.
    pub next: usize,
}

impl Column {
    pub fn wall(&self, leg: usize) -> Wall {
        Wall {
            ring: self.ring,
            segment: self.segment,
            leg,
        }
    }
}

/// A stretch of one leg between two neighbouring cuts.
#[derive(Debug, Clone, Copy)]
pub struct Band {
    pub leg: usize,
    pub span: [f64; 2],
}

/// The cuts of a skin at one tolerance.
pub struct Plan {
    pub cuts: Cuts,
    pub rows: Vec<Vec<f64>>,
    pub columns: Vec<Column>,
}

impl Plan {
    pub fn new(skin: &dyn Skin, context: &BuildContext) -> Result<Self> {
        let tolerance = context.tolerance();
        let mut cuts = skin.columns(tolerance)?;
        let columns = columns_of(&cuts);
        let (mut rows, mut surveyed) = (Vec::new(), Vec::new());
        let mut bands = 0;
        for leg in 0..skin.legs() {
            context.check_cancelled()?;
            let (mut found, mut survey) = skin.rows(leg, tolerance)?;
            check_triangles(2.0 * (bands + found.len() - 1) as f64 * columns.len() as f64)?;
            if survey == Survey::Everything && found.len() >= MANY_ROWS && skin.repeats(leg) {
                let parts = refined_rows(skin, leg, &found[..2], &columns, tolerance).len() - 1;
                check_triangles(2.0 * (parts * (found.len() - 1)) as f64 * columns.len() as f64)?;
                (found, survey) = (subdivide(&found, |_, _| parts), Survey::OneRow);
            }
            if survey == Survey::Everything {
                check_forecast(skin, leg, &found, &cuts, tolerance)?;
                found = refined_rows(skin, leg, &found, &columns, tolerance);
            }
            let all = found.windows(2).map(|pair| Band {
                leg,
                span: [pair[0], pair[1]],
            });
            match survey {
                Survey::Nothing => {}
                Survey::OneRow => surveyed.extend(
                    all.max_by(|a, b| (a.span[1] - a.span[0]).total_cmp(&(b.span[1] - b.span[0]))),
                ),
                Survey::Everything => surveyed.extend(all),
            }
            bands += found.len() - 1;
            rows.push(found);
        }
        check_triangles(2.0 * bands as f64 * columns.len() as f64)?;
        if !surveyed.is_empty() {
            cuts = refined_cuts(skin, cuts, &surveyed, tolerance);
        }
        let cuts = skin.untangled(cuts);
        let columns = columns_of(&cuts);
        check_triangles(2.0 * bands as f64 * columns.len() as f64)?;
        Ok(Self {
            cuts,
            rows,
            columns,
        })
    }

    pub fn bands(&self, leg: usize) -> impl Iterator<Item = Band> {
        self.rows[leg].windows(2).map(move |pair| Band {
            leg,
            span: [pair[0], pair[1]],
        })
    }

    /// The points of the section at `v`, one for the start of each column.
    pub fn section(&self, skin: &dyn Skin, leg: usize, v: f64) -> Vec<DVec3> {
        self.columns
            .iter()
            .map(|column| skin.point(column.wall(leg), column.span[0], v))
            .collect()
    }
}

fn refined_rows(
    skin: &dyn Skin,
    leg: usize,
    rows: &[f64],
    columns: &[Column],
    tolerance: f64,
) -> Vec<f64> {
    let probes = probe_columns(columns);
    refine_rows(rows, tolerance, probes.len(), |i, v| {
        probes[i]
            .span
            .map(|u| skin.point(probes[i].wall(leg), u, v))
    })
}

/// The cuts, and as many more as keep the cells of these bands within the tolerance.
fn refined_cuts(skin: &dyn Skin, mut cuts: Cuts, bands: &[Band], tolerance: f64) -> Cuts {
    for (ring, segments) in cuts.iter_mut().enumerate() {
        segments
            .par_iter_mut()
            .enumerate()
            .for_each(|(segment, cuts)| {
                *cuts = refine_columns(cuts, tolerance, bands.len(), |i, us| {
                    let Band { leg, span } = bands[i];
                    cell_error(
                        |u, v| skin.point(Wall { ring, segment, leg }, u, v),
                        us,
                        span,
                    )
                });
            });
    }
    cuts
}

/// Refuses a long leg before it is surveyed, if a few of its first `rows` show that it needs far
/// too many triangles.
fn check_forecast(
    skin: &dyn Skin,
    leg: usize,
    rows: &[f64],
    cuts: &Cuts,
    tolerance: f64,
) -> Result<()> {
    if rows.len() < MANY_ROWS {
        return Ok(());
    }
    let (count, columns) = (rows.len() - 1, columns_of(cuts));
    let mut trials: Vec<Vec<f64>> = (0..TRIAL_ROWS)
        .map(|trial| count * (2 * trial + 1) / (2 * TRIAL_ROWS))
        .map(|row| refined_rows(skin, leg, &rows[row..row + 2], &columns, tolerance))
        .collect();
    trials.sort_by_key(Vec::len);
    let typical = &trials[TRIAL_ROWS / 2];
    let band = Band {
        leg,
        span: [typical[0], typical[1]],
    };
    let width = columns_of(&refined_cuts(skin, cuts.clone(), &[band], tolerance)).len();
    let triangles = 2.0 * (count * (typical.len() - 1)) as f64 * width as f64;
    if triangles > FORECAST_MARGIN * MAX_TRIANGLES as f64 {
        return check_triangles(triangles);
    }
    Ok(())
}

fn columns_of(cuts: &Cuts) -> Vec<Column> {
    let mut columns: Vec<Column> = Vec::new();
    for (ring, segments) in cuts.iter().enumerate() {
        let first = columns.len();
        for (segment, cuts) in segments.iter().enumerate() {
            for pair in cuts.windows(2) {
                columns.push(Column {
                    ring,
                    segment,
                    span: [pair[0], pair[1]],
                    next: columns.len() + 1,
                });
            }
        }
        if let Some(last) = columns.last_mut() {
            last.next = first;
        }
    }
    columns
}

/// Enough columns to find the most bent one among them: some from all round, and those at corners.
fn probe_columns(columns: &[Column]) -> Vec<Column> {
    let corners: Vec<Column> = columns
        .iter()
        .copied()
        .filter(|column| column.span[0] == 0.0)
        .collect();
    let spread = columns
        .iter()
        .step_by(columns.len().div_ceil(12))
        .filter(|column| column.span[0] != 0.0);
    corners
        .iter()
        .step_by(corners.len().div_ceil(256))
        .chain(spread)
        .copied()
        .collect()
}
