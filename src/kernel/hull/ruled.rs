//! The surface of a bridge: that of an operand's face, a cylinder or a cone if it is one, and else
//! the ruled surface between two cubic splines through its contacts.

use glam::DVec3;

use super::bridge::{Ruling, resampled};
use super::diagram::Bridge;
use super::site::{Contact, Site, Sites};
use crate::kernel::geom::tolerance::{PARALLEL, TANGENT};
use crate::kernel::geom::{Form, Patch, Result, Shape, Surface};

/// The angle between the knots of a rail. The error of a cubic goes with its fourth power, and is
/// then well below the slack.
const KNOT_SWING: f64 = 0.02;

/// The angle that [`Patch::divisions`] allows.
const DIVISION_SWING: f64 = 0.3;

pub fn surface_of(sites: &Sites, bridge: &Bridge) -> Result<Surface> {
    let rulings = &bridge.rulings;
    let length = |ruling: &&Ruling| ruling.across().length();
    let longest = rulings
        .iter()
        .max_by(|a, b| length(a).total_cmp(&length(b)));
    let longest = longest.unwrap_or(&rulings[0]);
    let middle = longest.ends[0].point.midpoint(longest.ends[1].point);
    let known = candidates(sites, longest)
        .into_iter()
        .map(|surface| surface.facing(middle, longest.normal))
        .find(|surface| rulings.iter().all(|ruling| holds(surface, ruling, sites)));
    match known {
        Some(surface) => Ok(surface),
        None => Ok(Surface::patch(Ruled::new(sites, bridge)?)),
    }
}

fn holds(surface: &Surface, ruling: &Ruling, sites: &Sites) -> bool {
    let [a, b] = ruling.ends.map(|end| end.point);
    let is_tip = a == b;
    [0.1, 0.9].into_iter().all(|share| {
        let probe = surface.probe(a.lerp(b, share));
        probe.distance.abs() <= sites.level()
            && (is_tip || probe.normal.distance(ruling.normal) <= TANGENT)
    })
}

/// The surfaces beside its sites, and what a ruling sweeps round each axis that they share.
fn candidates(sites: &Sites, ruling: &Ruling) -> Vec<Surface> {
    let rims = ruling.ends.iter().filter_map(|end| sites.rim(end.site));
    let beside = rims.flat_map(|rim| &rim.neighbours);
    let mut surfaces: Vec<Surface> = beside.cloned().collect();
    let [first, second] = ruling.ends.map(|end| center_and_axis(sites, &end));
    if let (Some((origin, first_axis)), Some((other, second_axis))) = (first, second)
        && let Some(axis) = first_axis
            .or(second_axis)
            .or((other - origin).try_normalize())
    {
        let [a, b] = ruling.ends.map(|end| end.point);
        let at = if ruling.normal.dot(axis).abs() <= PARALLEL {
            Surface::cylinder(origin, axis, (a - origin).cross(axis).length())
        } else {
            Surface::turned_line(origin, axis, a, b)
        };
        surfaces.push(at);
    }
    // A closed form is worth more than an operand's own freeform surface.
    surfaces.sort_by_key(|surface| matches!(surface.form, Form::Freeform(_)));
    surfaces
}

/// For a site that is round: its centre, and its axis unless any will do.
fn center_and_axis(sites: &Sites, contact: &Contact) -> Option<(DVec3, Option<DVec3>)> {
    match &sites.all[contact.site] {
        Site::Point(point) => Some((*point, None)),
        Site::Rim(rim) => match sites.tracks[rim.track].shape {
            Shape::Circle { center, .. } => Some((center, rim.flat_normal)),
            _ => None,
        },
        Site::Dome(dome) => match dome.surface.form {
            Form::Sphere { center, .. } => Some((center, None)),
            Form::Torus { center, axis, .. } => Some((center, Some(axis))),
            _ => None,
        },
    }
}

/// The ends of a ruling, and their derivatives by `u`.
struct Knot {
    u: f64,
    points: [DVec3; 2],
    rates: [DVec3; 2],
}

/// `u` runs along the bridge, by the length of its two rails together, and `v` along a ruling.
struct Ruled {
    knots: Vec<Knot>,
    closed: bool,
    divisions: usize,
}

impl Ruled {
    fn new(sites: &Sites, bridge: &Bridge) -> Result<Self> {
        // Steps are even in angle, but must not grow long where a rail is nearly straight.
        let need =
            |a: &Ruling, b: &Ruling| (a.swing_to(b) + travel(a, b) / sites.size) / KNOT_SWING;
        let samples = resampled(sites, &bridge.rulings, 4, need)?;
        let rulings: Vec<Ruling> = samples.into_iter().map(|sample| sample.1).collect();
        let mut places = vec![0.0];
        for pair in rulings.windows(2) {
            places.push(places[places.len() - 1] + travel(&pair[0], &pair[1]));
        }
        let (last, length) = (rulings.len() - 1, places[rulings.len() - 1]);
        places.iter_mut().for_each(|place| *place /= length);
        let knot = |i: usize| {
            // Three neighbours and their parameters, of which this ruling is one.
            let stencil = match i {
                _ if bridge.closed && i.is_multiple_of(last) => {
                    let lap = places[i];
                    [(last - 1, places[last - 1] - 1.0), (0, 0.0), (1, places[1])]
                        .map(|(j, u)| (j, u + lap))
                }
                _ => [0, 1, 2]
                    .map(|j| i.clamp(1, last - 1) + j - 1)
                    .map(|j| (j, places[j])),
            };
            let rates = [0, 1].map(|end| {
                let rail = stencil.map(|(j, u)| (u, rulings[j].ends[end].point));
                let (rate, contact) = (parabola_slope(rail, places[i]), &rulings[i].ends[end]);
                match sites.all[contact.site] {
                    Site::Rim(_) => rate.project_onto_normalized(contact.tangent),
                    _ => rate.reject_from_normalized(rulings[i].normal),
                }
            });
            Knot {
                u: places[i],
                points: rulings[i].ends.map(|end| end.point),
                rates,
            }
        };
        let swing_rate =
            |i: usize| rulings[i].swing_to(&rulings[i + 1]) / (places[i + 1] - places[i]);
        let fastest = (0..last).map(swing_rate).fold(0.0, f64::max);
        Ok(Self {
            knots: (0..=last).map(knot).collect(),
            closed: bridge.closed,
            divisions: ((fastest / DIVISION_SWING).ceil() as usize).clamp(4, last),
        })
    }
}

fn travel(from: &Ruling, to: &Ruling) -> f64 {
    (0..2)
        .map(|end| from.ends[end].point.distance(to.ends[end].point))
        .sum()
}

/// The derivative at `u` of the parabola through three points, each given with its parameter.
fn parabola_slope([(u0, p0), (u1, p1), (u2, p2)]: [(f64, DVec3); 3], u: f64) -> DVec3 {
    let (early, late) = ((p1 - p0) / (u1 - u0), (p2 - p1) / (u2 - u1));
    early + (late - early) * ((2.0 * u - u0 - u1) / (u2 - u0))
}

impl Patch for Ruled {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        let next = self.knots.partition_point(|knot| knot.u < u);
        let next = next.clamp(1, self.knots.len() - 1);
        let (from, to) = (&self.knots[next - 1], &self.knots[next]);
        let width = to.u - from.u;
        let t = (u - from.u) / width;
        let mix = |pair: [DVec3; 2]| pair[0].lerp(pair[1], v);
        let (start, rise) = (mix(from.points), mix(to.points) - mix(from.points));
        let (leaving, arriving) = (mix(from.rates) * width, mix(to.rates) * width);
        let (square, cube) = (
            3.0 * rise - 2.0 * leaving - arriving,
            leaving + arriving - 2.0 * rise,
        );
        // Past the ends the cubic term is left out, since it would soon be mostly error.
        let inside = t.clamp(0.0, 1.0);
        let past = t - inside;
        let slope = leaving + (2.0 * square + 3.0 * cube * inside) * inside;
        start
            + (leaving + (square + cube * inside) * inside) * inside
            + (slope + (square + 3.0 * cube * inside) * past) * past
    }

    fn closed(&self) -> [bool; 2] {
        [self.closed, false]
    }

    fn divisions(&self) -> [usize; 2] {
        [self.divisions, 1]
    }
}
