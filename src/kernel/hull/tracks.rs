//! Cuts a curve of an operand into chords once, for the faces on both its sides.

use std::f64::consts::FRAC_PI_2;

use crate::kernel::brep::Mesh;
use crate::kernel::geom::curve::numeric::steps;
use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{EdgeCurve, Error, Result, Shape};

/// A point of the mesh on a curve.
#[derive(Clone, Copy)]
pub struct Cut {
    pub at: f64,
    pub point: u32,
    pub is_vertex: bool,
}

pub struct CutTrack {
    /// By rising parameter. A closed curve does not repeat its first.
    cuts: Vec<Cut>,
    period: Option<f64>,
}

impl CutTrack {
    /// The first `vertices` points of the mesh are vertices, and those within `weld` of the curve
    /// are among its cuts.
    pub fn new(curve: &EdgeCurve, mesh: &mut Mesh, vertices: usize, weld: f64, sag: f64) -> Self {
        let (bounds, span) = (curve.bounds().grown(weld), curve.span());
        let mut stops = Vec::new();
        for (point, &p) in (0..).zip(&mesh.points[..vertices]) {
            if bounds.distance_squared(p) == 0.0 && curve.distance(p) <= 2.0 * weld {
                stops.push(Cut {
                    at: curve.nearest(p).clamp(0.0, span),
                    point,
                    is_vertex: true,
                });
            }
        }
        stops.sort_by(|a, b| a.at.total_cmp(&b.at));
        let period = curve.is_closed().then_some(span);
        if stops.is_empty() {
            stops.push(Cut {
                at: 0.0,
                point: mesh.add_point(curve.start()),
                is_vertex: true,
            });
        }
        let mut cuts = Vec::new();
        for (number, stop) in stops.iter().enumerate() {
            cuts.push(*stop);
            let wrapped = period.map(|period| stops[0].at + period);
            let Some(end) = stops.get(number + 1).map(|next| next.at).or(wrapped) else {
                break;
            };
            let part = curve.part(stop.at, end);
            cuts.extend(inner_cuts(&part, sag, weld).into_iter().map(|at| Cut {
                at: stop.at + at,
                point: mesh.add_point(part.point(at)),
                is_vertex: false,
            }));
        }
        Self { cuts, period }
    }

    pub fn first_point(&self) -> u32 {
        self.cuts[0].point
    }

    /// The cuts from one vertex to another, each with its distance along the way.
    pub fn walk(&self, [from, to]: [u32; 2], forward: bool) -> Result<Vec<(f64, u32)>> {
        let lost = || Error::fault("a vertex of the hull is not on its curve");
        let count = self.cuts.len();
        let mut here = self
            .cuts
            .iter()
            .position(|cut| cut.point == from)
            .ok_or_else(lost)?;
        let mut walked = vec![(0.0, from)];
        for _ in 0..count {
            let next = (here + if forward { 1 } else { count - 1 }) % count;
            let rise = self.cuts[next].at - self.cuts[here].at;
            let rise = if forward { rise } else { -rise };
            let length = if rise < 0.0 {
                rise + self.period.ok_or_else(lost)?
            } else {
                rise
            };
            walked.push((walked[walked.len() - 1].0 + length, self.cuts[next].point));
            if self.cuts[next].point == to {
                return Ok(walked);
            }
            here = next;
        }
        Err(lost())
    }

    /// The runs of cuts from each vertex to the next.
    pub fn stretches(&self) -> Vec<Vec<Cut>> {
        let again = self.period.map(|period| Cut {
            at: self.cuts[0].at + period,
            ..self.cuts[0]
        });
        let (mut runs, mut run) = (Vec::new(), vec![self.cuts[0]]);
        for &cut in self.cuts[1..].iter().chain(&again) {
            run.push(cut);
            if cut.is_vertex {
                runs.push(std::mem::replace(&mut run, vec![cut]));
            }
        }
        runs
    }
}

/// The parameters between the ends of a curve at which to cut it.
fn inner_cuts(part: &EdgeCurve, sag: f64, weld: f64) -> Vec<f64> {
    let mut cuts = part.cuts(sag);
    let evenly = |count: usize| steps(count).iter().map(|t| t * part.span()).collect();
    if let Shape::Circle { radius, .. } = part.shape {
        // Whole quarters are cut alike, so that a mesh reaches as far as its circles do.
        let quarters = part.span() / radius / FRAC_PI_2;
        if quarters > 0.5 && (quarters - quarters.round()).abs() <= NUDGE {
            cuts = evenly((cuts.len() - 1).next_multiple_of(quarters.round() as usize));
        }
    }
    // An arc and the side that spans it must not be the same chord.
    if cuts.len() == 2 && part.middle().distance(part.start().midpoint(part.end())) > weld {
        cuts = evenly(2);
    }
    cuts[1..cuts.len() - 1].to_vec()
}
