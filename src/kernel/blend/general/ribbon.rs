//! A blend's course as a row of sections, parted into strips that each have one exact surface.

use glam::DVec3;

use super::march::FADED;
use super::section::Section;
use super::site::{EdgeRole, Site};
use crate::kernel::brep::{EdgeId, FaceId, VertexId};
use crate::kernel::geom::solve::settle;
use crate::kernel::geom::tolerance::{GRAZING, SMOOTH};
use crate::kernel::geom::triangle::nearest_on_segment;
use crate::kernel::geom::{Canal, CurvePoint, EdgeCurve, Shape, Surface, SurfaceKind};

/// In widths, the least and the most that a blend runs on past the end of its edge.
const OVERRUN: [f64; 2] = [1.5, 12.0];
/// In widths, the longest overrun that follows a freeform surface.
const TRUSTED: f64 = 5.0;
/// In sizes, the most width that counts toward that.
const WIDEST: f64 = 4.0;
/// The share of the tolerance that the chords along a blend may use. Those across it use more.
const SAG_SHARE: f64 = 0.3;
/// How often a step is halved to keep to that.
const MAX_HALVINGS: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub section: Section,
    /// Whether the step that ends here lies beside a picked edge, and not past its end.
    pub is_core: bool,
}

/// It has two stops or more, and starts where the one before it ends.
pub(super) struct Strip {
    pub surface: Surface,
    pub stops: Vec<Stop>,
}

#[derive(Default)]
pub(super) struct Ribbon {
    pub strips: Vec<Strip>,
    pub is_closed: bool,
}

/// Makes a row of stops run the other way.
pub(super) fn reverse(stops: &mut [Stop]) {
    stops.reverse();
    let flags: Vec<bool> = stops.iter().map(|stop| stop.is_core).collect();
    for (i, stop) in stops.iter_mut().enumerate() {
        stop.section = stop.section.reversed();
        stop.is_core = flags[i.saturating_sub(1)];
    }
}

impl Strip {
    pub fn last(&self) -> &Stop {
        &self.stops[self.stops.len() - 1]
    }

    /// The strip of a ball, through stops that are all on one pair of faces.
    fn of_ball(site: &Site, stops: &[Stop], is_closed: bool) -> Self {
        let (surface, is_straight) = canal(site, stops, is_closed);
        let halfway = |from: &Section, to: &Section| {
            let center = site.center_ahead(from, from.supports, from.ahead(to.place()) / 2.0)?;
            Some(Section::of_ball(site, from.supports, center, from.along))
        };
        let is_needed = |&i: &usize| {
            !is_straight
                || i == 0
                || stops
                    .get(i + 1)
                    .is_none_or(|next| next.is_core != stops[i].is_core)
        };
        let needed: Vec<Stop> = (0..stops.len())
            .filter(is_needed)
            .map(|i| stops[i])
            .collect();
        let mut stops = vec![needed[0]];
        for pair in needed.windows(2) {
            let finer = refined(
                site,
                [pair[0].section, pair[1].section],
                |&own| own,
                halfway,
            );
            stops.extend(
                finer[1..]
                    .iter()
                    .map(|&section| Stop { section, ..pair[1] }),
            );
        }
        Self { surface, stops }
    }
}

impl Ribbon {
    /// Where the ball changes faces it has two stops, one on each pair.
    pub fn of_ball(site: &Site, mut stops: Vec<Stop>, is_closed: bool) -> Self {
        let is_alike = |a: &Stop, b: &Stop| a.section.supports == b.section.supports;
        let switch = stops.iter().position(|stop| !is_alike(stop, &stops[0]));
        let is_ring = is_closed && switch.is_none();
        // A closed course starts anew at a change of faces, so that no strip is cut in two.
        if let Some(switch) = switch.filter(|_| is_closed) {
            stops.remove(0);
            stops.rotate_left(switch - 1);
        }
        let runs = stops.chunk_by(is_alike);
        let long = runs.filter(|run| run.len() > 1);
        Self {
            strips: long.map(|run| Strip::of_ball(site, run, is_ring)).collect(),
            is_closed,
        }
    }

    pub fn reverse(&mut self) {
        self.strips.reverse();
        self.strips
            .iter_mut()
            .for_each(|strip| reverse(&mut strip.stops));
    }

    /// Goes on from where the faces gave the blend no more room: to its tip if it fades out there,
    /// and else straight on, so that it can be mitred with what comes from the other side.
    pub fn run_out(&mut self, site: &Site, chains: &[usize]) {
        let Some(strip) = self.strips.last_mut() else {
            return;
        };
        let last = strip.last().section;
        if last.sweep() < 2.0 * FADED {
            strip.stops.extend(tip_ahead(site, &last));
            return;
        }
        let surface = match last.center {
            Some(center) => {
                Surface::cylinder(center, last.along, center.distance(last.contacts[0]))
            }
            None => Surface::plane(
                last.middle(),
                last.along.cross(last.contacts[1] - last.contacts[0]),
            ),
        };
        let (middle, normal) = last.across(0.5);
        let far = last.advanced(overrun(site, &last, chains).max(site.size));
        let stop = |section| Stop {
            section,
            is_core: false,
        };
        self.strips.push(Strip {
            surface: surface.facing(middle, normal * site.side),
            stops: vec![stop(last), stop(far)],
        });
    }
}

/// The section of no width at the vertex that a fading blend is about to reach.
fn tip_ahead(site: &Site, last: &Section) -> Option<Stop> {
    let near = site.chords_in(last.bounds().grown(site.size));
    let edges = near.filter(|chord| site.chain_of(chord.edge).is_some());
    let ends = edges.filter_map(|chord| site.brep.topology().edges[chord.edge].ends);
    let is_tip = |p: &DVec3| {
        let [left, right] = last.faces.map(|face| site.probe(face, *p).normal);
        left.distance(right) < SMOOTH && last.ahead(*p) > site.job.close
    };
    let tips = ends
        .flatten()
        .map(|vertex| site.brep.place(vertex))
        .filter(is_tip);
    let tip = tips.min_by(|a, b| a.distance(last.apex).total_cmp(&b.distance(last.apex)))?;
    let center =
        tip + site.probe(last.faces[0], tip).normal * last.center?.distance(last.contacts[0]);
    (tip.distance(last.apex) < site.size).then(|| Stop {
        section: Section::round(site, last.faces, center, [tip; 2], last.along),
        is_core: true,
    })
}

/// How far a blend of `chains` must run on past the end of an edge at this section. The flatter the
/// other edges there lie to it, the farther off it meets their faces or their blends.
pub(super) fn overrun(site: &Site, section: &Section, chains: &[usize]) -> f64 {
    let (job, width) = (site.job, section.width().min(WIDEST * site.size));
    let ends = chains
        .iter()
        .flat_map(|&chain| site.chains[chain].ends())
        .flatten();
    let gap = |vertex: &VertexId| job.brep.place(*vertex).distance(section.apex);
    let nearest = ends.min_by(|a, b| gap(a).total_cmp(&gap(b)));
    let (mut slant, mut reach) = (0.0f64, width);
    let Some(end) = nearest.filter(|end| gap(end) <= 2.0 * width + site.margin) else {
        return 2.0 * OVERRUN[0] * width;
    };
    for &spoke in &job.spokes[end] {
        let (edge, away) = (spoke.0, job.away(spoke));
        let (cos, sin) = (away.dot(section.along), away.cross(section.along).length());
        let is_own = site
            .chain_of(edge)
            .is_some_and(|chain| chains.contains(&chain));
        if !job.runs_on && site.roles[edge] == EdgeRole::Unpicked && sin < SMOOTH && cos > 0.0 {
            return 0.0;
        }
        if site.chain_of(edge).is_none() {
            slant = slant.max(cos.abs() / sin.max(GRAZING));
        } else if !is_own {
            slant = slant.max(sin / (1.0 + cos).max(GRAZING));
            reach = reach.max(width_on(site, edge, job.brep.place(end)));
        }
    }
    (OVERRUN[0] + 1.5 * slant).min(OVERRUN[1]) * reach.max(site.margin)
}

/// Whether a blend that must run on for this `distance` does so along its tangent. A freeform
/// surface can be trusted only a little way past its face.
pub(super) fn goes_straight(site: &Site, section: &Section, distance: f64) -> bool {
    let is_freeform = |&face: &FaceId| {
        let surface = site.brep.surface(face);
        surface.kind() == SurfaceKind::Freeform && surface.radius().is_none()
    };
    distance > TRUSTED * section.width() && section.faces.iter().any(is_freeform)
}

/// About how wide the blend of an edge is at one of its points.
fn width_on(site: &Site, edge: EdgeId, p: DVec3) -> f64 {
    let [a, b] = site.faces_of(edge).map(|face| site.probe(face, p).normal);
    let widening = (a.distance(b) / (a + b).length()).min(WIDEST);
    site.size
        * if site.job.profile.is_round() {
            widening
        } else {
            1.0
        }
}

/// The two ends of a step, with as many sections between as it takes to keep to the tolerance.
pub(super) fn refined<T: Copy>(
    site: &Site,
    [first, last]: [T; 2],
    section_of: impl Fn(&T) -> Section,
    halfway: impl Fn(&T, &T) -> Option<T>,
) -> Vec<T> {
    let allowed = SAG_SHARE * site.brep.tolerance();
    let strays = |[from, middle, to]: [Section; 3]| {
        [0.0, 0.5, 1.0].into_iter().any(|share| {
            let [a, p, b] = [from, middle, to].map(|section| section.across(share).0);
            let normal = middle.across(share).1;
            // The diagonals of a twisted strip sag although its sides are straight.
            let twist = (from.across(share).1 - to.across(share).1).dot(middle.along.cross(normal));
            nearest_on_segment(a, b, p).distance(p) > allowed
                || twist.abs() * middle.chord_length(site) / 4.0 > allowed
        })
    };
    let (mut done, mut ahead) = (vec![first], vec![(last, 0)]);
    while let Some((to, depth)) = ahead.pop() {
        let from = done[done.len() - 1];
        let middle = (depth < MAX_HALVINGS)
            .then(|| halfway(&from, &to))
            .flatten();
        match middle.filter(|middle| strays([&from, middle, &to].map(&section_of))) {
            Some(middle) => ahead.extend([(to, depth + 1), (middle, depth + 1)]),
            None => done.push(to),
        }
    }
    done
}

/// The surface that a ball sweeps through some stops, and whether its spine is straight.
fn canal(site: &Site, stops: &[Stop], is_closed: bool) -> (Surface, bool) {
    let faces = stops[0].section.supports;
    let on_spine = |p: DVec3| {
        let point = settle(p, |p| faces.map(|face| site.clearance(face, p)))?;
        let [left, right] = faces.map(|face| site.probe(face, point).normal);
        let tangent = left.cross(right).try_normalize()?;
        Some(CurvePoint { point, tangent })
    };
    let centers = stops.iter().map(|stop| CurvePoint {
        point: stop.section.place(),
        tangent: stop.section.along,
    });
    let spine = EdgeCurve::refined(centers.collect(), is_closed, site.brep.slack(), on_spine);
    let surface = match spine.shape {
        Shape::Line { origin, direction } => Surface::cylinder(origin, direction, site.size),
        Shape::Circle {
            center,
            x,
            y,
            radius,
        } => Surface::torus(center, x.cross(y), radius, site.size),
        Shape::Spline { .. } => {
            let middle = |stop: &Stop| {
                (
                    spine.nearest(stop.section.place()),
                    -stop.section.across(0.5).1,
                )
            };
            let mut middles: Vec<_> = stops.iter().map(middle).collect();
            (middles[0].0, middles[stops.len() - 1].0) = (0.0, spine.span());
            Surface::field(Canal::new(spine.clone(), site.size, middles))
        }
    };
    let flipped = site.side > 0.0;
    (
        Surface { flipped, ..surface },
        matches!(spine.shape, Shape::Line { .. }),
    )
}
