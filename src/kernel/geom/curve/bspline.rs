//! Bezier curves, B-splines and NURBS, checked and cut into Bezier pieces.

use glam::{DVec3, DVec4};

use super::spline::{Controls, Spline, weighted};
use super::{Curve, need_points};
use crate::kernel::geom::{Error, Result};

const HIGHEST_DEGREE: usize = 64;

/// The degree and knots of a B-spline, known to suit its number of control points.
pub struct Basis {
    degree: usize,
    knots: Vec<f64>,
}

impl Basis {
    /// Without `knots` they are clamped and uniform, and the degree falls to what `count` points
    /// allow.
    pub fn new(count: usize, degree: usize, knots: Option<&[f64]>) -> Result<Self> {
        need_points(count, 2, "a Bezier or B-spline")?;
        if !(1..=HIGHEST_DEGREE).contains(&degree) {
            let error = Error::new(format!(
                "the degree is {degree}, but must be from 1 to {HIGHEST_DEGREE}"
            ));
            return Err(error.hint("a B-spline of degree 3 takes any number of points"));
        }
        let Some(knots) = knots else {
            let degree = degree.min(count - 1);
            let knots = (0..=count + degree)
                .map(|i| (i.clamp(degree, count) - degree) as f64)
                .collect();
            return Ok(Self { degree, knots });
        };
        need_points(count, degree + 1, &format!("a B-spline of degree {degree}"))?;
        let wanted = count + degree + 1;
        if knots.len() != wanted {
            let message = format!(
                "{count} points of degree {degree} need {wanted} knots, not {}",
                knots.len()
            );
            return Err(Error::new(message).hint("leave the knots out to get clamped uniform ones"));
        }
        if let Some(i) = (1..wanted).find(|&i| knots[i] < knots[i - 1]) {
            let message = format!(
                "knot {i} is {}, less than the {} before it",
                knots[i],
                knots[i - 1]
            );
            return Err(Error::new(message).hint("knots must never fall"));
        }
        let (first, last) = (knots[degree], knots[count]);
        if first == last {
            let message = format!(
                "knots {degree} to {count} are all {first}, which leaves the curve no range"
            );
            return Err(Error::new(message).hint("at least two of them must differ"));
        }
        if let Some(i) = (0..count)
            .find(|&i| knots[i] == knots[i + degree] && first < knots[i] && knots[i] < last)
        {
            let message = format!(
                "knot {i}, {}, is repeated more than {degree} times, which tears the curve",
                knots[i]
            );
            return Err(
                Error::new(message).hint("an inner knot may be repeated as often as the degree")
            );
        }
        Ok(Self {
            degree,
            knots: knots.to_vec(),
        })
    }

    /// One Bezier piece for each knot span that is not empty.
    pub fn pieces(&self, controls: &[DVec4]) -> Vec<Controls> {
        (self.degree..controls.len())
            .filter(|&span| self.knots[span] < self.knots[span + 1])
            .map(|span| {
                (0..=self.degree)
                    .map(|late| self.blossom(controls, span, late))
                    .collect()
            })
            .collect()
    }

    /// De Boor's algorithm with the span's end for `late` of its rounds and its start for the
    /// others.
    fn blossom(&self, controls: &[DVec4], span: usize, late: usize) -> DVec4 {
        let first = span - self.degree;
        let mut row = controls[first..=span].to_vec();
        for round in 1..=self.degree {
            let t = self.knots[span + usize::from(round <= late)];
            for i in (round..=self.degree).rev() {
                let (low, high) = (self.knots[first + i], self.knots[span + i + 1 - round]);
                let share = (t - low) / (high - low);
                row[i] = row[i - 1] * (1.0 - share) + row[i] * share;
            }
        }
        row[self.degree]
    }
}

/// Control points with their weights, which are 1 unless given.
pub fn controls(points: &[DVec3], weights: Option<&[f64]>) -> Result<Controls> {
    let Some(weights) = weights else {
        return Ok(points.iter().map(|point| point.extend(1.0)).collect());
    };
    if weights.len() != points.len() {
        let message = format!(
            "there are {} weights for {} points",
            weights.len(),
            points.len()
        );
        return Err(Error::new(message).hint("give one weight for each point"));
    }
    if let Some(i) = weights.iter().position(|&weight| weight <= 0.0) {
        return Err(Error::new(format!("weight {i} is {}", weights[i]))
            .hint("weights must be greater than 0"));
    }
    Ok(points
        .iter()
        .zip(weights)
        .map(|(&point, &weight)| weighted(point, weight))
        .collect())
}

impl Curve {
    /// One Bezier piece, rational if it has weights.
    pub fn bezier(points: &[DVec3], weights: Option<&[f64]>) -> Result<Self> {
        Self::bspline(points, points.len().saturating_sub(1), weights, None)
    }

    /// A B-spline, or with weights a NURBS curve.
    pub fn bspline(
        points: &[DVec3],
        degree: usize,
        weights: Option<&[f64]>,
        knots: Option<&[f64]>,
    ) -> Result<Self> {
        let basis = Basis::new(points.len(), degree, knots)?;
        Self::from_spline(Spline::uniform(basis.pieces(&controls(points, weights)?)))
    }

    /// A uniform B-spline whose control points wrap round.
    pub fn closed_bspline(
        points: &[DVec3],
        degree: usize,
        weights: Option<&[f64]>,
    ) -> Result<Self> {
        need_points(points.len(), 3, "a closed B-spline")?;
        let count = points.len() + degree.min(HIGHEST_DEGREE);
        let knots: Vec<f64> = (0..=count + degree.min(HIGHEST_DEGREE))
            .map(|i| i as f64)
            .collect();
        let basis = Basis::new(count, degree, Some(&knots))?;
        let wrapped: Controls = controls(points, weights)?
            .into_iter()
            .cycle()
            .take(count)
            .collect();
        Self::from_spline(Spline::uniform(basis.pieces(&wrapped)))
    }
}
