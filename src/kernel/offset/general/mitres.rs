//! Where moved faces meet when they go on past an edge that has opened, and how such mitres end.
//!
//! Mitres that share a face at a convex corner of it end on each other, as the faces of a convex
//! polyhedron do. A mitre that stands alone runs on until it is buried in the faces beyond.

use std::f64::consts::PI;

use glam::DVec3;

use super::creases::{Creases, Gap, Spoke};
use crate::kernel::geom::solve::{Newton, correction, plane_probe};
use crate::kernel::geom::tolerance::{FINE, GRAZING, PARALLEL};
use crate::kernel::geom::{Form, Probe};

/// A mitre may reach this many times the distance: an edge as sharp as five degrees.
const MITRE_LIMIT: f64 = 24.0;
/// Curved faces that meet farther off than this many times the distance count as parted.
const CURVED_MITRE_LIMIT: f64 = 6.0;
/// Below this sine a curved mitre is narrow, and tangent planes place it more surely than surfaces.
const SHALLOW: f64 = 0.1;
/// A lone mitre runs this share of the distance past its corner, to bury its end.
const BURIAL: f64 = 0.2;

/// A sector, and how far it is taken to move.
type Lifted = (usize, f64);

/// The mitre of two sectors of one point, if they meet.
pub(super) fn of_crease(creases: &Creases, pair: [usize; 2], gap: Gap) -> Option<DVec3> {
    let sectors = creases.sectors;
    let lifted = pair.map(|sector| (sector, creases.lift(sector, gap)));
    let [left, right] = pair.map(|sector| &sectors.list[sector]);
    if left.normal.dot(right.normal) > 0.0 && left.normal.cross(right.normal).length() < SHALLOW {
        return within_limit(creases, pair[0], on_planes(creases, &lifted)?);
    }
    let place = match (left.vanishes, right.vanishes) {
        (false, false) => on_surfaces(creases, &lifted, on_planes(creases, &lifted)?)?,
        (true, false) => on_axis(creases, pair[0], lifted[1])?,
        (false, true) => on_axis(creases, pair[1], lifted[0])?,
        (true, true) => return None,
    };
    within_limit(creases, pair[0], place)
}

fn within_limit(creases: &Creases, sector: usize, place: DVec3) -> Option<DVec3> {
    let limit = MITRE_LIMIT * creases.sectors.request.distance.abs();
    (place.distance(creases.sectors.place(sector)) <= limit).then_some(place)
}

/// How `p` lies to a moved sector's tangent plane. At a pole, that is square to the axis.
fn tangent_probe(creases: &Creases, (sector, lift): Lifted, p: DVec3) -> Probe {
    let sectors = creases.sectors;
    let own = &sectors.list[sector];
    match sectors.request.brep.surface(own.face).axis() {
        Some(axis) if own.is_tight && !own.vanishes => {
            let rise = (own.lifted - sectors.place(sector)).dot(axis) * lift;
            plane_probe(own.lifted, axis * rise.signum(), p)
        }
        _ => plane_probe(sectors.place(sector), own.normal, p).lifted(lift),
    }
}

/// The point nearest to the corner on the tangent planes of all these.
fn on_planes(creases: &Creases, lifted: &[Lifted]) -> Option<DVec3> {
    let sectors = creases.sectors;
    let mut own = lifted.iter().map(|one| &sectors.list[one.0]);
    let at_pole = own.find(|own| own.is_tight && !own.vanishes);
    let start = at_pole.map_or(sectors.place(lifted[0].0), |own| own.lifted);
    let probes = |p: DVec3| {
        lifted
            .iter()
            .map(move |&one| tangent_probe(creases, one, p))
    };
    let place = start + correction(probes(start), PARALLEL);
    let tolerance = sectors.request.brep.tolerance();
    probes(place)
        .all(|probe| probe.distance.abs() <= tolerance)
        .then_some(place)
}

fn on_surfaces(creases: &Creases, lifted: &[Lifted], start: DVec3) -> Option<DVec3> {
    let sectors = creases.sectors;
    let probe = |&(sector, lift): &Lifted, p: DVec3| sectors.probe(sector, lift, p);
    let place = settle(creases, start, |p| {
        lifted.iter().map(|one| probe(one, p)).collect()
    })?;
    // Surfaces that meet only far from where their tangent planes do, meet in some other edge.
    let reach = start.distance(sectors.place(lifted[0].0));
    let limit = CURVED_MITRE_LIMIT * sectors.request.distance.abs();
    let is_flat = place.distance(start) <= sectors.request.brep.tolerance();
    (is_flat || (place.distance(start) <= reach && reach <= limit)).then_some(place)
}

/// A cylinder that shrinks away ends where its axis meets the face beside it.
fn on_axis(creases: &Creases, tight: usize, (other, lift): Lifted) -> Option<DVec3> {
    let sectors = creases.sectors;
    let surface = sectors.request.brep.surface(sectors.list[tight].face);
    let Form::Cylinder { origin, axis, .. } = surface.form else {
        return None;
    };
    let (x, y) = axis.any_orthonormal_pair();
    let start = origin + axis * (sectors.list[other].lifted - origin).dot(axis);
    settle(creases, start, |p| {
        vec![
            plane_probe(origin, x, p),
            plane_probe(origin, y, p),
            sectors.probe(other, lift, p),
        ]
    })
}

fn settle(creases: &Creases, start: DVec3, probes: impl Fn(DVec3) -> Vec<Probe>) -> Option<DVec3> {
    let request = creases.sectors.request;
    let step =
        |p| Some(correction(probes(p), GRAZING).clamp_length_max(2.0 * request.distance.abs()));
    let p = Newton::within(FINE * request.brep.slack())
        .solve(start, step)
        .at;
    let is_met = |probe: &Probe| probe.distance.abs() <= 0.1 * request.brep.tolerance();
    probes(p).iter().all(is_met).then_some(p)
}

/// A piece of a sector's face, from its lifted point to a side, where a corner has a ridge.
pub(super) type Fan = (usize, [DVec3; 2]);

/// Ends the mitres that come to a corner. Gives back those that must be round instead: they would
/// have to end on a round strip, or their faces have no point in common.
pub(super) fn close_corner(
    creases: &mut Creases,
    spokes: &[Spoke],
    fans: &mut Vec<Fan>,
) -> Vec<Spoke> {
    let sectors = creases.sectors;
    let are_linked = |a: &Spoke, b: &Spoke| {
        let opens = |spoke: &Spoke| spoke.gap.has_mitre() || spoke.gap == Gap::Round;
        // The two mitres of a wide pole end on each other, and hide what lies beside them.
        let is_wide_pole = |sector: usize| sectors.list[sector].is_wide_pole;
        let is_convex = sectors.list[a.left].angle < PI - SHALLOW;
        let is_hidden = is_wide_pole(a.right) || is_wide_pole(b.left);
        opens(a) && opens(b) && (is_wide_pole(a.left) || (is_convex && !is_hidden))
    };
    let count = spokes.len();
    let first = (0..count).find(|&i| !are_linked(&spokes[(i + count - 1) % count], &spokes[i]));
    let (mut ring, mut failed) = (spokes.to_vec(), Vec::new());
    ring.rotate_left(first.unwrap_or(0));
    for run in ring.chunk_by(are_linked) {
        let is_mitred = run.iter().all(|spoke| spoke.gap.has_mitre());
        if is_mitred && run.len() > 1 && join(creases, run, fans).is_some() {
            continue;
        }
        for spoke in run.iter().filter(|spoke| spoke.gap.has_mitre()) {
            bury(creases, spoke, spokes);
            if run.len() > 1 && sectors.moves(spoke.left) && sectors.moves(spoke.right) {
                failed.push(*spoke);
            }
        }
    }
    failed
}

/// Runs a mitre on until it has passed its corner, and the moved faces of `all` the spokes there.
fn bury(creases: &mut Creases, spoke: &Spoke, all: &[Spoke]) {
    let (sectors, pair) = (creases.sectors, [spoke.left, spoke.right]);
    let (start, distance) = (creases.mitre(pair), sectors.request.distance.abs());
    let along = sectors.list[spoke.left]
        .normal
        .cross(sectors.list[spoke.right].normal);
    if along.length() < GRAZING || pair.iter().any(|&sector| sectors.list[sector].is_tight) {
        return;
    }
    let onward = -along.normalize() * along.dot(creases.direction(spoke.half)).signum();
    let mut needed = (sectors.place(spoke.left) - start).dot(onward).max(0.0);
    for other in all
        .iter()
        .map(|spoke| spoke.left)
        .filter(|other| !pair.contains(other))
    {
        let probe = tangent_probe(creases, (other, creases.lift(other, spoke.gap)), start);
        let rate = probe.normal.dot(onward);
        if rate.abs() > SHALLOW {
            needed = needed.max(-probe.distance / rate);
        }
    }
    let lifted = pair.map(|sector| (sector, creases.lift(sector, spoke.gap)));

    let guess = start + onward * (needed + BURIAL * distance);
    if let Some(end) = on_surfaces(creases, &lifted, guess) {
        creases.set_mitre(pair, end);
    }
}

/// Ends a run of mitres on each other. The ring of their faces loses one face at a time, at a
/// vertex that no other face cuts off, as the walls of a roof do.
fn join(creases: &mut Creases, run: &[Spoke], fans: &mut Vec<Fan>) -> Option<()> {
    let mut ring: Vec<usize> = run.iter().map(|spoke| spoke.right).collect();
    ring.extend(Some(run[run.len() - 1].left).filter(|last| !ring.contains(last)));
    let overshoots = run.iter().any(|spoke| spoke.gap == Gap::Overshot);
    let gap = if overshoots {
        Gap::Overshot
    } else {
        Gap::Mitred
    };
    let all: Vec<Lifted> = ring
        .iter()
        .map(|&sector| (sector, creases.lift(sector, gap)))
        .collect();
    let mut ring = all.clone();
    let mut vertices = Vec::new();
    while ring.len() > 2 {
        let (middle, triple, place) = first_vertex(creases, &ring, &all)?;
        vertices.push((triple, place, if ring.len() == 3 { 3 } else { 2 }));
        ring.remove(middle);
    }
    // The pairs of faces that have become neighbours, each with where their new edge starts.
    let mut ridges: Vec<([usize; 2], DVec3)> = Vec::new();
    for (triple, place, sides) in vertices {
        for pair in (0..sides).map(|i| [triple[i], triple[(i + 1) % 3]]) {
            if let Some(&(_, start)) = ridges.iter().find(|ridge| ridge.0 == pair) {
                fans.extend([(pair[0], [start, place]), (pair[1], [place, start])]);
            } else if let Some(spoke) = run.iter().find(|spoke| [spoke.right, spoke.left] == pair) {
                end_at(creases, *spoke, place);
            }
        }
        ridges.push(([triple[0], triple[2]], place));
    }
    Some(())
}

/// The three neighbours of a ring whose vertex stands least above all the other faces: the place
/// in the ring of the middle one, their sectors, and the vertex.
fn first_vertex(
    creases: &Creases,
    ring: &[Lifted],
    all: &[Lifted],
) -> Option<(usize, [usize; 3], DVec3)> {
    let outward = creases.sectors.request.distance.signum();
    let candidates = (0..ring.len()).filter_map(|middle| {
        let triple = [ring.len() - 1, 0, 1].map(|step| ring[(middle + step) % ring.len()]);
        let place = within_limit(creases, triple[0].0, on_planes(creases, &triple)?)?;
        let heights = all
            .iter()
            .map(|&one| outward * tangent_probe(creases, one, place).distance);
        Some((heights.fold(0.0, f64::max), middle, triple, place))
    });
    let (_, middle, triple, guess) = candidates.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((
        middle,
        triple.map(|one| one.0),
        on_surfaces(creases, &triple, guess)?,
    ))
}

/// Ends a mitre at `place`, and draws back to it those of its points that lay beyond.
fn end_at(creases: &mut Creases, mut spoke: Spoke, place: DVec3) {
    let away = creases.direction(spoke.half);
    loop {
        creases.set_mitre([spoke.left, spoke.right], place);
        match creases.spokes(creases.twin(spoke.half))[..] {
            [_, onward] if (creases.mitre([onward.left, onward.right]) - place).dot(away) < 0.0 => {
                spoke = onward
            }
            _ => return,
        }
    }
}
