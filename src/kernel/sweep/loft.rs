//! The skin of a loft: walls that pass through given sections, straight from one to the next or
//! smoothly.

use std::sync::OnceLock;

use glam::{DAffine3, DVec2, DVec3};

use super::pairing::{Outline, pair};
use super::skin::{Skin, Survey, Wall};
use super::travel::turned_to;
use crate::kernel::geom::curve::grid::ONE_WAY;
use crate::kernel::geom::curve::numeric::{between, locate, steps, subdivide};
use crate::kernel::geom::curve::{
    OVERRUN, RunOut, Spline, bernstein, cubic_spline, interpolate, nodes,
};
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::geom::{Bounds, Error, Result, STENCIL, show_point};
use crate::kernel::sketch::{Cuts, Segment, Sketch, signed_area};

/// What a loft passes through.
#[derive(Debug, Clone)]
pub enum Section {
    Sketch(Sketch),
    /// Only first or last.
    Point(DVec3),
}

pub struct Lofted {
    /// For each section its frame, and for each of its loops the pieces of the walls.
    sections: Vec<(DAffine3, Vec<Vec<Segment>>)>,
    smooth: Option<Smooth>,
}

/// Each line of a smooth loft is the C2 cubic through its points on the sections. Between two
/// sections, it follows from its points and velocities there.
struct Smooth {
    /// For each section, the share of the distance travelled.
    shares: Vec<f64>,
    /// For each loop and segment, and each section, the velocity along the segment's parameter.
    velocities: Vec<Vec<OnceLock<Vec<Spline>>>>,
}

/// Into how many polynomials a quarter turn of a section is cut, for about twelve digits.
const PIECES_PER_TURN: usize = 2;

impl Section {
    fn center(&self) -> DVec3 {
        match self {
            Self::Sketch(sketch) => sketch.in_space(sketch.centroid()),
            Self::Point(point) => *point,
        }
    }
}

impl Lofted {
    pub fn new(sections: &[Section], smooth: bool) -> Result<Self> {
        let sketches = facing_ahead(sections)?;
        let mut outlines: Vec<Vec<Outline>> =
            sketches[0].loops().iter().map(|_| Vec::new()).collect();
        let mut order: Vec<usize> = (0..outlines.len()).collect();
        for (i, sketch) in sketches.iter().enumerate() {
            if i > 0 {
                order = matching_loops(&sketches[i - 1], &order, sketch)?;
            }
            for (chain, &ring) in outlines.iter_mut().zip(&order) {
                chain.push(Outline::new(sketch.loops()[ring].clone(), sketch.frame()));
            }
        }
        let pieces: Vec<Vec<Vec<Segment>>> = outlines.iter().map(|chain| pair(chain)).collect();
        let mut placed: Vec<_> = (0..sketches.len())
            .map(|i| {
                (
                    sketches[i].frame(),
                    pieces.iter().map(|ring| ring[i].clone()).collect(),
                )
            })
            .collect();
        for (i, section) in sections.iter().enumerate() {
            if let Section::Point(point) = section {
                let dots = pieces
                    .iter()
                    .map(|ring| vec![Segment::line(DVec2::ZERO, DVec2::ZERO); ring[0].len()]);
                placed.insert(i, (DAffine3::from_translation(*point), dots.collect()));
            }
        }
        let blank = |ring: &Vec<Vec<Segment>>| ring[0].iter().map(|_| OnceLock::new()).collect();
        let smooth = match smooth && sections.len() > 2 {
            true => Some(Smooth {
                shares: shares(sections)?,
                velocities: pieces.iter().map(blank).collect(),
            }),
            false => None,
        };
        Ok(Self {
            sections: placed,
            smooth,
        })
    }

    /// For each section, the velocity with which the lines of a smooth wall pass through it.
    fn fit_velocities(&self, shares: &[f64], wall: Wall) -> Vec<Spline> {
        let segments = self
            .sections
            .iter()
            .map(|(_, loops)| &loops[wall.ring][wall.segment]);
        let mut breaks: Vec<f64> = segments.flat_map(|own| own.span().breaks()).collect();
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|next, last| *next - *last < NEGLIGIBLE);
        let breaks = subdivide(&breaks, |_, _| PIECES_PER_TURN);
        let velocities_at = |u: f64| -> Vec<DVec3> {
            let points = (0..shares.len()).map(|section| self.on_section(section, wall, u));
            let line = cubic_spline(&Vec::from_iter(points), shares, RunOut::Parabolic);
            shares
                .iter()
                .map(|&v| line.point_and_velocity(v).1)
                .collect()
        };
        let mut pieces = vec![Vec::new(); shares.len()];
        for pair in breaks.windows(2) {
            let at_nodes = nodes().map(|t| velocities_at(between(pair[0], pair[1], t)));
            for (section, own) in pieces.iter_mut().enumerate() {
                let controls = interpolate(&at_nodes.each_ref().map(|all| all[section]));
                own.push(controls.iter().map(|point| point.extend(1.0)).collect());
            }
        }
        let spline = |pieces| Spline {
            breaks: breaks.clone(),
            pieces,
        };
        pieces.into_iter().map(spline).collect()
    }

    /// The line of a smooth wall at `u` from one section to the next, as a cubic Bezier curve.
    fn stretch(&self, smooth: &Smooth, wall: Wall, u: f64, section: usize) -> [DVec3; 4] {
        let fit = || self.fit_velocities(&smooth.shares, wall);
        let velocities = smooth.velocities[wall.ring][wall.segment].get_or_init(fit);
        let reach = (smooth.shares[section + 1] - smooth.shares[section]) / 3.0;
        let [from, to] = [section, section + 1].map(|end| self.on_section(end, wall, u));
        let [leaving, arriving] = [section, section + 1].map(|end| velocities[end].point(u));
        [from, from + leaving * reach, to - arriving * reach, to]
    }

    fn on_section(&self, section: usize, wall: Wall, u: f64) -> DVec3 {
        let (frame, loops) = &self.sections[section];
        frame.transform_point3(loops[wall.ring][wall.segment].point(u).extend(0.0))
    }
}

/// The sketches among the sections, each seen from the side to which the loft goes on.
fn facing_ahead(sections: &[Section]) -> Result<Vec<Sketch>> {
    let hint = "a loft takes two or more sketches on different planes; \
                the first and the last may be points";
    let centers: Vec<DVec3> = sections.iter().map(Section::center).collect();
    let (mut sketches, mut advances): (Vec<Sketch>, bool) = (Vec::new(), false);
    for (i, section) in sections.iter().enumerate() {
        let Section::Sketch(sketch) = section else {
            if i == 0 || i + 1 == sections.len() {
                continue;
            }
            return Err(
                Error::new(format!("section {i} is a point in the middle of the loft")).hint(hint),
            );
        };
        if sketch.is_empty() {
            return Err(Error::new(format!("section {i} of the loft is empty")).hint(hint));
        }
        let travels = [
            centers[(i + 1).min(centers.len() - 1)] - centers[i.saturating_sub(1)],
            centers[centers.len() - 1] - centers[0],
        ];
        let ahead = travels
            .map(|travel| travel.dot(sketch.normal()))
            .into_iter()
            .find(|ahead| ahead.abs() > sketch.slack());
        advances |= ahead.is_some();
        let ahead = ahead.unwrap_or_else(|| {
            sketches
                .last()
                .map_or(1.0, |last| last.normal().dot(sketch.normal()))
        });
        sketches.push(if ahead < 0.0 {
            sketch.seen_from_behind()
        } else {
            sketch.clone()
        });
    }
    if sections.len() < 2 || sketches.is_empty() {
        return Err(Error::new(
            "the loft needs at least two sections, and one of them must be a sketch",
        )
        .hint(hint));
    }
    if !advances {
        return Err(Error::new(format!(
            "all sections lie in one plane, that of {}",
            show_point(centers[0])
        ))
        .at(centers[0])
        .hint(hint));
    }
    Ok(sketches)
}

/// For the loops of `before` in the given order, the nearest loops of `after` that are holes when
/// they are.
fn matching_loops(before: &Sketch, order: &[usize], after: &Sketch) -> Result<Vec<usize>> {
    let axes = before.frame().matrix3;
    let places = |sketch: &Sketch| -> Vec<(DVec3, f64)> {
        let spin = turned_to(axes, sketch.normal()).transpose() * sketch.frame().matrix3;
        let place = |segments: &Vec<Segment>| {
            let bounds: Bounds = segments
                .iter()
                .map(|segment| segment.span().bounds())
                .collect();
            let arm = spin * (bounds.center() - sketch.centroid().extend(0.0));
            (
                arm.with_z(bounds.size().length()) / sketch.area().sqrt(),
                signed_area(segments).signum(),
            )
        };
        sketch.loops().iter().map(place).collect()
    };
    let (old, new) = (places(before), places(after));
    let mut matched: Vec<usize> = Vec::new();
    for (place, sign) in order.iter().map(|&ring| old[ring]) {
        let free = (0..new.len()).filter(|ring| new[*ring].1 == sign && !matched.contains(ring));
        matched.extend(free.min_by(|&a, &b| {
            new[a]
                .0
                .distance(place)
                .total_cmp(&new[b].0.distance(place))
        }));
    }
    if matched.len() == old.len() && matched.len() == new.len() {
        return Ok(matched);
    }
    let [here, there] =
        [before, after].map(|sketch| show_point(sketch.in_space(sketch.centroid())));
    Err(Error::new(format!(
        "the sections at {here} and {there} differ in their number of pieces or holes"
    ))
    .at(before.in_space(before.centroid()))
    .hint("loft the outsides and the holes apart, and subtract the one from the other"))
}

/// For each section, the share of the distance travelled.
fn shares(sections: &[Section]) -> Result<Vec<f64>> {
    let mut distances = vec![0.0];
    for (i, two) in sections.windows(2).enumerate() {
        // Measured square to the sections, so that a stack of parallel ones is climbed at an even
        // pace.
        let step = two[1].center() - two[0].center();
        let rises = two.iter().filter_map(|section| {
            if let Section::Sketch(sketch) = section {
                Some(sketch)
            } else {
                None
            }
        });
        let rise = rises
            .map(|sketch| step.dot(sketch.normal()).abs())
            .fold(0.0, f64::max);
        if rise <= NEGLIGIBLE * step.length() {
            return Err(Error::new(format!(
                "sections {i} and {} lie in one plane, so no smooth wall joins them",
                i + 1
            ))
            .hint("move them apart, or leave `smooth` out"));
        }
        distances.push(distances[i] + rise);
    }
    let total = distances[sections.len() - 1];
    Ok(distances.iter().map(|distance| distance / total).collect())
}

/// A point of a cubic Bezier curve. Past its ends it goes on as the piece of a spline does.
fn on_cubic(controls: [DVec3; 4], t: f64) -> DVec3 {
    let near = t.clamp(-OVERRUN, 1.0 + OVERRUN);
    let (point, velocity) = bernstein(&controls.map(|point| point.extend(1.0)), near);
    (point + velocity * (t - near)).truncate()
}

impl Skin for Lofted {
    fn legs(&self) -> usize {
        if self.smooth.is_some() {
            1
        } else {
            self.sections.len() - 1
        }
    }

    fn point(&self, wall: Wall, u: f64, v: f64) -> DVec3 {
        let Some(smooth) = &self.smooth else {
            let (from, to) = (
                self.on_section(wall.leg, wall, u),
                self.on_section(wall.leg + 1, wall, u),
            );
            return if v == 1.0 { to } else { from + (to - from) * v };
        };
        let (section, t) = locate(&smooth.shares, v);
        on_cubic(self.stretch(smooth, wall, u, section), t)
    }

    fn stencil(&self, wall: Wall, us: [f64; 3], vs: [f64; 3]) -> [DVec3; 6] {
        let Some(smooth) = &self.smooth else {
            let lines = us.map(|u| [0, 1].map(|end| self.on_section(wall.leg + end, wall, u)));
            return STENCIL.map(|[i, j]| lines[i][0] + (lines[i][1] - lines[i][0]) * vs[j]);
        };
        let places = vs.map(|v| locate(&smooth.shares, v));
        let section = places[0].0;
        if places.iter().any(|place| place.0 != section) {
            return STENCIL.map(|[i, j]| self.point(wall, us[i], vs[j]));
        }
        let lines = us.map(|u| self.stretch(smooth, wall, u, section));
        STENCIL.map(|[i, j]| on_cubic(lines[i], places[j].1))
    }

    fn columns(&self, tolerance: f64) -> Result<Cuts> {
        let tolerance = if self.smooth.is_some() {
            ONE_WAY * tolerance
        } else {
            tolerance
        };
        let finest = |ring: usize, piece: usize| {
            let cuts = self
                .sections
                .iter()
                .map(|(_, loops)| loops[ring][piece].cuts(tolerance));
            cuts.max_by_key(Vec::len).unwrap_or_default()
        };
        let loops = self.sections[0].1.iter().enumerate();
        Ok(loops
            .map(|(ring, pieces)| (0..pieces.len()).map(|piece| finest(ring, piece)).collect())
            .collect())
    }

    fn rows(&self, _leg: usize, _tolerance: f64) -> Result<(Vec<f64>, Survey)> {
        Ok((
            self.smooth
                .as_ref()
                .map_or_else(|| steps(1), |smooth| smooth.shares.clone()),
            Survey::Everything,
        ))
    }

    fn advice(&self) -> &'static str {
        "the sections must follow each other without crossing; \
         add one between those that differ most"
    }
}
