//! The part of a pattern that lies on the faces, as flat triangles that each lie on one face.
//!
//! The whole domain is triangulated with the pattern's outline and the faces' edges as constraints.
//! A triangle that is clear of those edges asks the solid what lies under it. The others, where
//! facets could mislead, are told by their neighbours.

use std::collections::VecDeque;

use glam::DVec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use spade::handles::{FixedFaceHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::chords::{self, Chord, Chords, Source};
use super::faces::{OVERHANG, SmoothFaces};
use super::net::{Domain, Net};
use crate::kernel::brep::FaceId;
use crate::kernel::geom::curve::Welder;
use crate::kernel::geom::{Result, check_triangles, connected_groups};
use crate::kernel::sketch::Sketch;
use crate::models::fractals::pattern::slab::too_fine;

/// In mesh tolerances, the distance within which places are one.
const SNAP: f64 = 0.02;
/// The share of their spacing that inner points keep from the chords, so as to leave no sliver.
const CLEARANCE: f64 = 0.35;

type Plan = ConstrainedDelaunayTriangulation<Point2<f64>>;
type Tile = FixedFaceHandle<InnerTag>;

pub(super) struct Mosaic {
    pub places: Vec<DVec2>,
    /// For each place, itself, or the one that it meets across the seam.
    pub twin_of: Vec<usize>,
    /// Counter-clockwise.
    pub triangles: Vec<([usize; 3], FaceId)>,
    chords: Chords,
    slack: f64,
}

impl Mosaic {
    /// `spacing` says how long the sides of triangles may be at a place.
    pub fn new(
        region: &Sketch,
        faces: &SmoothFaces,
        net: &Net,
        spacing: &dyn Fn(DVec2) -> f64,
    ) -> Result<Self> {
        let tolerance = faces.brep.tolerance();
        let slack = SNAP * tolerance.min(net.step.min_element());
        let mut lines = chords::of_edges(faces, net);
        lines.extend(chords::of_outline(region, net, tolerance, spacing));
        let clipped = lines
            .iter()
            .filter_map(|chord| chord.clipped(net.domain, slack));
        let lines: Vec<Chord> = clipped.collect();

        let mut places = Welder::new(slack);
        for place in side_places(net, &lines, spacing) {
            places.number(place.extend(0.0));
        }
        let (pieces, ends): (_, Vec<_>) = chords::snapped(&lines, &mut places, slack)
            .into_iter()
            .unzip();
        let chords = Chords::new(pieces);
        let mut places: Vec<DVec2> = places.points.iter().map(|p| p.truncate()).collect();
        places.extend(inner_places(region, net, &chords, spacing)?);
        let plan = triangulated(&places, ends).ok_or_else(|| too_fine(net.at(DVec2::ZERO).0))?;

        let places: Vec<DVec2> = plan.vertices().map(|v| flat(v.position())).collect();
        let mut mosaic = Self {
            twin_of: twins(&places, net.domain),
            places,
            triangles: Vec::new(),
            chords,
            slack,
        };
        let under = mosaic.faces_under(&plan, faces, net);
        for tile in tiles_within(&plan, region) {
            let corners = plan.face(tile).vertices().map(|v| v.fix().index());
            mosaic
                .triangles
                .extend(under[tile.index()].map(|face| (corners, face)));
        }
        Ok(mosaic)
    }

    /// The chord that the side between two places is part of.
    pub fn chord_along(&self, [from, to]: [usize; 2]) -> Option<&Chord> {
        self.chords
            .near(self.places[from].midpoint(self.places[to]), self.slack)
    }

    pub fn middle(&self, corners: [usize; 3]) -> DVec2 {
        corners
            .iter()
            .map(|&corner| self.places[corner])
            .sum::<DVec2>()
            / 3.0
    }

    /// By the numbers of the plan's triangles.
    fn faces_under(&self, plan: &Plan, faces: &SmoothFaces, net: &Net) -> Vec<Option<FaceId>> {
        let is_edge = |chord: &Chord| matches!(chord.source, Source::Edge(_));
        let edges = Chords::new(self.chords.all.iter().copied().filter(is_edge).collect());
        let doubt = 2.0 * OVERHANG * faces.brep.tolerance();
        let ask = |&tile: &Tile| {
            let middle = flat(plan.face(tile).center());
            let face = (!net.is_lost(middle)).then(|| faces.footing(net.at(middle).0).face);
            (face.flatten(), edges.near(middle, doubt).is_none())
        };
        let tiles: Vec<Tile> = plan.fixed_inner_faces().collect();
        let answers: Vec<_> = tiles.par_iter().map(ask).collect();
        let mut under = vec![None; plan.num_all_faces()];
        let mut is_sure = vec![false; plan.num_all_faces()];
        for (tile, answer) in tiles.iter().zip(answers) {
            (under[tile.index()], is_sure[tile.index()]) = answer;
        }
        let mut telling: VecDeque<Tile> =
            tiles.into_iter().filter(|t| is_sure[t.index()]).collect();
        while let Some(tile) = telling.pop_front() {
            for side in plan.face(tile).adjacent_edges() {
                let Some(next) = side.rev().face().as_inner().map(|next| next.fix()) else {
                    continue;
                };
                let ends = side.vertices().map(|end| end.fix().index());
                let is_barred =
                    || side.is_constraint_edge() && self.chord_along(ends).is_some_and(is_edge);
                if !is_sure[next.index()] && !is_barred() {
                    (under[next.index()], is_sure[next.index()]) = (under[tile.index()], true);
                    telling.push_back(next);
                }
            }
        }
        under
    }
}

fn flat(point: Point2<f64>) -> DVec2 {
    DVec2::new(point.x, point.y)
}

/// The domain's corners, and places on its left and right sides that match each other.
fn side_places(net: &Net, chords: &[Chord], spacing: &dyn Fn(DVec2) -> f64) -> Vec<DVec2> {
    let Domain { lo, hi, .. } = net.domain;
    let ends = chords.iter().flat_map(|chord| chord.ends);
    let on_side = ends.filter(|end| end.x == lo.x || end.x == hi.x);
    let mut heights: Vec<f64> = on_side.map(|end| end.y).chain([hi.y]).collect();
    let mut height = lo.y;
    while height < hi.y {
        heights.push(height);
        height += spacing(lo.with_y(height)).min(net.step.y);
    }
    heights
        .into_iter()
        .flat_map(|y| [lo.with_y(y), hi.with_y(y)])
        .collect()
}

/// A place in each cell of about the net's size, and as many as `spacing` asks within the pattern.
fn inner_places(
    region: &Sketch,
    net: &Net,
    chords: &Chords,
    spacing: &dyn Fn(DVec2) -> f64,
) -> Result<Vec<DVec2>> {
    let Domain { lo, hi, .. } = net.domain;
    let middles = |lo: DVec2, size: DVec2, counts: DVec2| {
        let cell = move |i: u32, j: u32| DVec2::new(i.into(), j.into());
        let cells =
            (0..counts.x as u32).flat_map(move |i| (0..counts.y as u32).map(move |j| cell(i, j)));
        cells.map(move |cell| lo + (cell + 0.5) * size / counts)
    };
    let counts = ((hi - lo) / net.step).round().max(DVec2::ONE);
    let cell = (hi - lo) / counts;
    let mut places = Vec::new();
    for middle in middles(lo, hi - lo, counts) {
        let is_covered = chords.near(middle, cell.length()).is_some() || region.contains(middle);
        let parts = match is_covered {
            true => (cell / spacing(middle)).ceil().max(DVec2::ONE),
            false => DVec2::ONE,
        };
        check_triangles(4.0 * (places.len() as f64 + parts.element_product()))?;
        let clearance = CLEARANCE * (cell / parts).min_element();
        let is_clear = |&place: &DVec2| chords.near(place, clearance).is_none();
        places.extend(middles(middle - cell / 2.0, cell, parts).filter(is_clear));
    }
    Ok(places)
}

/// Gives nothing if constraints cross.
fn triangulated(places: &[DVec2], constraints: Vec<[usize; 2]>) -> Option<Plan> {
    let point = |place: &DVec2| spade::mitigate_underflow(Point2::new(place.x, place.y));
    let mut is_crossed = false;
    let points = places.iter().map(point).collect();
    let plan = Plan::try_bulk_load_cdt(points, constraints, |_| is_crossed = true);
    plan.ok().filter(|_| !is_crossed)
}

/// The largest triangle of each piece that the constraints enclose speaks for it.
fn tiles_within(plan: &Plan, region: &Sketch) -> Vec<Tile> {
    let tiles: Vec<Tile> = plan.fixed_inner_faces().collect();
    let open_sides = plan
        .undirected_edges()
        .filter(|side| !side.is_constraint_edge());
    let links = open_sides.filter_map(|side| {
        let side = side.as_directed();
        let [left, right] = [side.face().as_inner()?, side.rev().face().as_inner()?];
        // The outer face has the number 0.
        Some([left, right].map(|tile| tile.fix().index() - 1))
    });
    let area = |&member: &usize| plan.face(tiles[member]).area();
    let mut pieces = connected_groups(tiles.len(), links);
    pieces.retain(|members| {
        let largest = members.iter().max_by(|a, b| area(a).total_cmp(&area(b)));
        largest.is_some_and(|&member| region.contains(flat(plan.face(tiles[member]).center())))
    });
    pieces
        .into_iter()
        .flatten()
        .map(|member| tiles[member])
        .collect()
}

fn twins(places: &[DVec2], domain: Domain) -> Vec<usize> {
    let mut first_at = FxHashMap::default();
    let twin = |(number, place): (usize, &DVec2)| {
        if domain.way_round.is_some() && place.x.abs() == domain.hi.x {
            *first_at.entry(place.y.to_bits()).or_insert(number)
        } else {
            number
        }
    };
    places.iter().enumerate().map(twin).collect()
}
