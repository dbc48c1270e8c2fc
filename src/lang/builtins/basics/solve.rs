//! `solve`: a zero of a script's function, by the method of Levenberg and Marquardt.
//!
//! That is Newton's method with a damped step, so it needs no more equations than unknowns, nor as
//! many. A step is kept only if it comes closer to zero, and is never longer than a share of the
//! guess, so that of many zeros a near one is found.

use crate::kernel::geom::ErrorKind;
use crate::kernel::geom::tolerance::{NUDGE, SLOPE_STEP, TINY};
use crate::lang::eval::{Arg, Blame, Call, Callback, Error, Result, Value, format_number};

/// The work grows with the cube of this.
const MAX_UNKNOWNS: usize = 100;
/// Enough to walk from 1 to 1e12, and then to close in on a double root.
const MAX_STEPS: usize = 200;
/// The longest step, as a share of the guess's size.
const STRIDE: f64 = 0.5;
/// The damping, beside equations whose slope is 1. The least leaves Newton's own step.
const DAMPING: std::ops::Range<f64> = 1e-15..1e6;
/// With the step of a slope, this puts a zero within a millionth of what is taken for one.
const DWARFING: f64 = 10.0;
/// Where else to start, as shares of the guess's size, if it lies in a hollow or on a level place.
const RESTARTS: [f64; 9] = [0.0, 0.03, -0.03, 0.4, -0.4, 1.7, -1.7, 6.0, -6.0];

pub fn solve(call: &Call) -> Result<Value> {
    let guess = call.arg("guess");
    let start = read_numbers(guess)?;
    if !(1..=MAX_UNKNOWNS).contains(&start.len()) {
        return Err(guess.expected(format!("a number, or a list of 1 to {MAX_UNKNOWNS}")));
    }
    let f = call.arg("f").function()?;
    let system = System {
        is_spread: start.len() > 1 && f.parameter_count() == start.len(),
        is_scalar: guess.value.as_number().is_some(),
        f,
    };
    // A fault at the guess itself is the script's, and is reported as it is.
    let at_guess = system.residuals(&start)?;
    let mut nearest = Trial::new(start.clone(), at_guess);
    for share in RESTARTS {
        // Each unknown moves by another amount, which leads off any line of symmetry.
        let shift = |i: usize| share * scale(&start) / (1.0 + 0.37 * i as f64);
        let moved = start.iter().enumerate().map(|(i, x)| x + shift(i));
        let Some(first) = system.trial(moved.collect(), nearest.residuals.len())? else {
            continue;
        };
        let (last, is_zero) = system.descend(first)?;
        if is_zero {
            return Ok(system.value(&last.at));
        }
        if last.miss < nearest.miss {
            nearest = last;
        }
    }
    let message = format!(
        "`f` has no zero near {}: it comes no closer than {}, at {}",
        guess.value,
        format_number(to_digits(nearest.miss)),
        system.value(&nearest.at.iter().map(|&x| to_digits(x)).collect::<Vec<_>>())
    );
    Err(Error::new(message).hint("check that the conditions can all hold, or try another guess"))
}

/// To the four digits that a message needs.
fn to_digits(number: f64) -> f64 {
    format!("{number:.3e}").parse().unwrap_or(number)
}

fn read_numbers(arg: Arg) -> Result<Vec<f64>> {
    match arg.value {
        Value::List(_) => arg.leaves().iter().map(Arg::number).collect(),
        Value::Bool(_) => Err(arg
            .expected("a number or a list of numbers")
            .hint("give the difference of the two sides: `|x| x ^ 2 - 2`")),
        _ => Ok(vec![arg.number()?]),
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The size against which steps are measured.
fn scale(at: &[f64]) -> f64 {
    dot(at, at).sqrt().max(1.0)
}

struct System {
    f: Callback,
    is_scalar: bool,
    /// Whether `f` has a parameter for each unknown.
    is_spread: bool,
}

struct Trial {
    at: Vec<f64>,
    residuals: Vec<f64>,
    /// The length of the residuals.
    miss: f64,
}

impl Trial {
    fn new(at: Vec<f64>, residuals: Vec<f64>) -> Self {
        let miss = dot(&residuals, &residuals).sqrt();
        Self {
            at,
            residuals,
            miss,
        }
    }

    /// For each unknown, how the residuals change with it.
    fn slopes(&self, neighbours: &[Vec<Self>]) -> Vec<Vec<f64>> {
        let column = |(i, pair): (usize, &Vec<Self>)| {
            let (from, to) = match &pair[..] {
                [below, above] => (below, above),
                _ => (self, pair.first().unwrap_or(self)),
            };
            let step = to.at[i] - from.at[i];
            let changes = from.residuals.iter().zip(&to.residuals).map(|(a, b)| b - a);
            changes
                .map(|change| if step == 0.0 { 0.0 } else { change / step })
                .collect()
        };
        neighbours.iter().enumerate().map(column).collect()
    }

    /// Whether each residual is far less than what a small step to either side does to it. That
    /// holds at a zero in any units, even at a kink, but not in a hollow or beside a jump.
    fn is_zero(&self, neighbours: &[Vec<Self>]) -> bool {
        self.residuals.iter().enumerate().all(|(row, &residual)| {
            let dwarfs =
                |it: &Self| (it.residuals[row] - residual).abs() >= DWARFING * residual.abs();
            let settles = |pair: &Vec<Self>| !pair.is_empty() && pair.iter().all(dwarfs);
            residual == 0.0 || neighbours.iter().any(settles)
        })
    }
}

impl System {
    fn value(&self, at: &[f64]) -> Value {
        let mut numbers = at.iter().map(|x| Value::from(x + 0.0));
        if self.is_scalar {
            return numbers.next().unwrap_or_default();
        }
        Value::list(numbers)
    }

    fn residuals(&self, at: &[f64]) -> Result<Vec<f64>> {
        let arguments = if self.is_spread {
            at.iter().map(|&x| x.into()).collect()
        } else {
            vec![self.value(at)]
        };
        self.f.call_for(&arguments, read_numbers)
    }

    /// `None` where `f` fails, as under a root: the search then goes another way.
    fn trial(&self, at: Vec<f64>, equations: usize) -> Result<Option<Trial>> {
        let is_limit = |error: &Error| error.geometry.is_some_and(|it| it.kind == ErrorKind::Limit);
        match self.residuals(&at) {
            Ok(residuals) => Ok((residuals.len() == equations).then(|| Trial::new(at, residuals))),
            Err(error) if error.blame != Blame::Script || is_limit(&error) => Err(error),
            Err(_) => Ok(None),
        }
    }

    /// For each unknown, the trials a small step below and above, where `f` gives them.
    fn neighbours(&self, here: &Trial) -> Result<Vec<Vec<Trial>>> {
        let mut all = Vec::new();
        for i in 0..here.at.len() {
            let mut pair = Vec::new();
            for side in [-1.0, 1.0] {
                let mut at = here.at.clone();
                at[i] += side * SLOPE_STEP * at[i].abs().max(0.1 * scale(&here.at));
                pair.extend(self.trial(at, here.residuals.len())?);
            }
            all.push(pair);
        }
        Ok(all)
    }

    /// Goes as far toward zero as it can, and tells whether it got there.
    fn descend(&self, mut here: Trial) -> Result<(Trial, bool)> {
        let mut neighbours = self.neighbours(&here)?;
        for _ in 0..MAX_STEPS {
            match self.better_than(&here, &here.slopes(&neighbours))? {
                Some(next) => here = next,
                None => break,
            }
            neighbours = self.neighbours(&here)?;
        }
        let is_zero = here.is_zero(&neighbours);
        Ok((here, is_zero))
    }

    /// The first trial, with ever more damping, that comes closer to zero.
    fn better_than(&self, here: &Trial, slopes: &[Vec<f64>]) -> Result<Option<Trial>> {
        // Equations in different units are weighed alike.
        let weight = |row: usize| {
            Some(steepness(slopes, row))
                .filter(|&it| it > TINY)
                .unwrap_or(1.0)
        };
        let weighed = |values: &[f64]| -> Vec<f64> {
            let rows = values.iter().enumerate();
            rows.map(|(row, value)| value / weight(row)).collect()
        };
        let columns: Vec<_> = slopes.iter().map(|column| weighed(column)).collect();
        let residuals = weighed(&here.residuals);
        let mut damping = DAMPING.start;
        while damping < DAMPING.end {
            let step = damped_step(&columns, &residuals, damping);
            let shortening = (STRIDE * scale(&here.at) / dot(&step, &step).sqrt()).min(1.0);
            let at: Vec<f64> = here
                .at
                .iter()
                .zip(&step)
                .map(|(x, dx)| x + shortening * dx)
                .collect();
            if at == here.at {
                break;
            }
            if let Some(next) = self.trial(at, residuals.len())? {
                let after = weighed(&next.residuals);
                if dot(&after, &after) < dot(&residuals, &residuals) {
                    return Ok(Some(next));
                }
            }
            damping = (damping * 10.0).max(NUDGE);
        }
        Ok(None)
    }
}

/// The length of one equation's gradient.
fn steepness(slopes: &[Vec<f64>], row: usize) -> f64 {
    let squares = slopes.iter().map(|column| column[row] * column[row]);
    squares.sum::<f64>().sqrt()
}

/// Solves (J'J + damping) step = -J' residuals by elimination. The matrix is positive definite, so
/// it needs no pivoting.
fn damped_step(columns: &[Vec<f64>], residuals: &[f64], damping: f64) -> Vec<f64> {
    let count = columns.len();
    let row_of = |column: &Vec<f64>| {
        let products = columns.iter().map(|other| dot(column, other));
        products.chain([-dot(column, residuals)]).collect()
    };
    let mut rows: Vec<Vec<f64>> = columns.iter().map(row_of).collect();
    for (i, row) in rows.iter_mut().enumerate() {
        row[i] += damping;
    }
    for i in 0..count {
        let pivot: Vec<f64> = rows[i]
            .iter()
            .map(|it| it / rows[i][i].max(damping))
            .collect();
        for row in &mut rows {
            let factor = row[i];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(it, by)| *it -= factor * by);
        }
        rows[i] = pivot;
    }
    rows.iter().map(|row| row[count]).collect()
}
