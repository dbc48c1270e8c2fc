//! B-spline curves and surfaces, in all the ways that their types can be combined.

use super::entity::{Entity, Field, Fields};
use super::space::Space;
use crate::io::formats::{Error, Result};
use crate::kernel::geom::curve::Spline;
use crate::kernel::geom::{NurbsSurface, bspline_curve};

/// Higher than any program writes, and low enough to be quick.
const MAX_DEGREE: f64 = 32.0;

/// The attributes of a spline, which is a `CURVE` or a `SURFACE`.
struct Parts<'e, 'a> {
    entity: &'e Entity<'a>,
    noun: &'static str,
    /// The degrees, and then the control points.
    common: Fields<'e, 'a>,
    /// The repeats along each parameter, and then the knots along each.
    knots: Option<Fields<'e, 'a>>,
    weights: Option<Field<'e, 'a>>,
}

impl<'e, 'a> Parts<'e, 'a> {
    /// `count` is how many attributes all splines of this kind have.
    fn of(entity: &'e Entity<'a>, noun: &'static str, count: usize) -> Option<Self> {
        let knots = entity.part(&format!("B_SPLINE_{noun}_WITH_KNOTS"));
        let weights = entity.part(&format!("RATIONAL_B_SPLINE_{noun}"));
        let (common, inherited) = if entity.is_simple() {
            let subtypes = ["BEZIER", "UNIFORM", "QUASI_UNIFORM", "B_SPLINE"];
            let is_spline = subtypes.contains(
                &entity
                    .kind()
                    .strip_suffix(noun)
                    .map_or("", |start| start.trim_end_matches('_')),
            );
            (is_spline || knots.is_some() || weights.is_some()).then_some(())?;
            (entity.fields(), 1 + count)
        } else {
            (entity.part(&format!("B_SPLINE_{noun}"))?, 0)
        };
        Some(Self {
            entity,
            noun,
            common,
            knots: knots.map(|fields| fields.after(inherited)),
            weights: weights.map(|fields| fields.at(inherited)),
        })
    }

    fn degree(&self, axis: usize) -> Result<usize> {
        let degree = self.common.at(axis).number()?;
        match (1.0..=MAX_DEGREE).contains(&degree) {
            true => Ok(degree as usize),
            false => Err((self.entity).error(format!("has a degree outside 1 to {MAX_DEGREE}"))),
        }
    }

    /// With their repeats, along one of `axes` parameters that has `count` control points.
    fn knots(&self, axis: usize, axes: usize, count: usize) -> Result<Vec<f64>> {
        let degree = self.degree(axis)?;
        let is = |kind: &str| self.entity.part(&format!("{kind}_{}", self.noun)).is_some();
        let Some(given) = self.knots else {
            let knot = |i: usize| match i {
                _ if is("UNIFORM") => i as f64 - degree as f64,
                _ if is("BEZIER") => (i.min(count + degree - 1).saturating_sub(1) / degree) as f64,
                _ => i.min(count).saturating_sub(degree) as f64,
            };
            return Ok((0..=count + degree).map(knot).collect());
        };
        let (repeats, values) = (given.at(axis).numbers()?, given.at(axes + axis).numbers()?);
        let is_sound = repeats.len() == values.len()
            && repeats.iter().all(|&repeat| repeat >= 0.0)
            && repeats.iter().sum::<f64>() == (count + degree + 1) as f64;
        if !is_sound {
            return Err(self.entity.error("has knots that do not suit its points"));
        }
        let runs = values.iter().zip(repeats);
        Ok((runs.flat_map(|(&knot, repeat)| std::iter::repeat_n(knot, repeat as usize))).collect())
    }

    fn blamed(&self, error: Error) -> Error {
        self.entity.error(format!("is no spline: {error}"))
    }
}

/// `None` if it is another kind of curve. Its parameters are its knots.
pub fn curve(entity: &Entity, space: &Space) -> Result<Option<Spline>> {
    let Some(parts) = Parts::of(entity, "CURVE", 5) else {
        return Ok(None);
    };
    let points = parts.common.at(1).list()?.iter();
    let points: Vec<_> = points.map(|it| space.point(it)).collect::<Result<_>>()?;
    let weights = parts.weights.map(Field::numbers).transpose()?;
    let knots = parts.knots(0, 1, points.len())?;
    let spline = bspline_curve(&points, weights.as_deref(), parts.degree(0)?, &knots);
    spline.map(Some).map_err(|error| parts.blamed(error))
}

/// `None` if it is another kind of surface.
pub fn surface(entity: &Entity, space: &Space) -> Result<Option<NurbsSurface>> {
    let Some(parts) = Parts::of(entity, "SURFACE", 7) else {
        return Ok(None);
    };
    let row = |row: Field| row.list()?.iter().map(|it| space.point(it)).collect();
    let rows: Vec<Vec<_>> = (parts.common.at(2).list()?.iter().map(row)).collect::<Result<_>>()?;
    let weights: Option<Vec<Vec<f64>>> = (parts.weights)
        .map(|rows| rows.list()?.iter().map(Field::numbers).collect())
        .transpose()?;
    let down = parts.knots(0, 2, rows.len())?;
    let across = parts.knots(1, 2, rows.first().map_or(0, Vec::len))?;
    let degrees = [parts.degree(0)?, parts.degree(1)?];
    let surface = NurbsSurface::with_knots(&rows, weights.as_deref(), degrees, [&down, &across]);
    surface.map(Some).map_err(|error| parts.blamed(error))
}
