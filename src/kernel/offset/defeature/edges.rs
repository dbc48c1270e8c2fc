//! The wireframe of a healed solid: pieces strung into whole edges, beside the edges that stay.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ray::{End, Joint, Piece};
use super::rim::{Coedge, Remains};
use super::wound::Wound;
use crate::kernel::brep::{EdgeId, FaceId};
use crate::kernel::geom::tolerance::{ACCURACY, SPECK};
use crate::kernel::geom::{CurvePoint, EdgeCurve, Form};
use crate::kernel::tessellate::Wireframe;
use crate::kernel::tessellate::network::Network;

/// The share by which lengths along a marched course may be wrong.
const LENGTH_ERROR: f64 = 0.01;

/// Fails with the place of an edge that would have to be shorter than nothing.
pub(super) fn wireframe<'a>(
    remains: &Remains<'a>,
    wounds: &[Wound],
) -> Result<Wireframe<'a>, DVec3> {
    let mut pieces: Vec<Piece> = wounds.iter().flat_map(Wound::pieces).collect();
    let joints = pieces
        .iter()
        .flat_map(|piece| piece.ends.map(|end| end.joint));
    let joints: FxHashSet<Joint> = joints.flatten().collect();
    let mut network = Network::new(inherited(remains), remains.close);
    for edge in remains.brep.edge_ids() {
        let [left, right] = remains.faces((edge, true));
        if left == right || remains.is_removed[left] || remains.is_removed[right] {
            continue;
        }
        let spokes = [false, true].map(|forward| Joint::Spoke((edge, forward)));
        match spokes.map(|spoke| joints.get(&spoke).copied()) {
            [None, None] => _ = network.keep(edge),
            joints => pieces.push(old_piece(remains, edge, joints)),
        }
    }
    for chain in chains(&pieces) {
        if let Some(curve) = trace_of(remains, &chain)? {
            network.add_once(chain[0].faces, curve);
        }
    }
    let borders: Vec<Coedge> = wounds.iter().flat_map(Wound::borders).collect();
    cap_closed_surfaces(remains, &borders, &mut network);
    Ok(network.into_frame())
}

/// The solid's wireframe, in which each face has given way to its heir.
fn inherited<'a>(remains: &Remains<'a>) -> Wireframe<'a> {
    let mut frame = Wireframe::of(remains.brep);
    for frame_edge in &mut frame.edges {
        frame_edge.faces = frame_edge.faces.map(|face| remains.heir[face]);
    }
    for face in remains.brep.face_ids() {
        if remains.is_removed[face] {
            frame.remove_face(face);
        } else if remains.grows(face) {
            frame.faces[remains.heir[face]].inherit_labels(remains.brep.face(face));
            frame.renew_face(face);
        }
    }
    frame
}

fn old_piece(remains: &Remains, edge: EdgeId, joints: [Option<Joint>; 2]) -> Piece {
    let curve = remains.curve((edge, true));
    let cuts = curve.cuts(ACCURACY * curve.span()).into_iter();
    let points = [curve.start(), curve.end()];
    Piece {
        faces: remains.faces((edge, true)),
        ends: [0, 1].map(|i| End {
            point: points[i],
            joint: joints[i],
        }),
        length: curve.span(),
        stations: cuts.map(|at| (at, curve.sample(at))).collect(),
    }
}

/// The pieces of each edge in order: first the edges between corners, then the rings.
fn chains(pieces: &[Piece]) -> Vec<Vec<Piece>> {
    let ends = || (0..pieces.len()).flat_map(|piece| [(piece, 0), (piece, 1)]);
    let joint = |(piece, end): (usize, usize)| pieces[piece].ends[end].joint;
    let mut ends_at: FxHashMap<Option<Joint>, Vec<(usize, usize)>> = FxHashMap::default();
    ends().for_each(|end| ends_at.entry(joint(end)).or_default().push(end));
    let corners = ends_at.remove(&None).unwrap_or_default();
    let (mut chains, mut used) = (Vec::new(), vec![false; pieces.len()]);
    for start in corners.into_iter().chain(ends()) {
        let (mut chain, mut next) = (Vec::new(), Some(start));
        while let Some((piece, end)) = next.filter(|&(piece, _)| !used[piece]) {
            used[piece] = true;
            chain.push(if end == 0 {
                pieces[piece].clone()
            } else {
                pieces[piece].reversed()
            });
            let mut onward = ends_at.get(&joint((piece, 1 - end))).into_iter().flatten();
            next = onward.find(|other| !used[other.0]).copied();
        }
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    chains
}

/// The exact curve of a chain; none if it has no length.
fn trace_of(remains: &Remains, chain: &[Piece]) -> Result<Option<EdgeCurve>, DVec3> {
    let (faces, start, end) = (
        chain[0].faces,
        chain[0].ends[0],
        chain[chain.len() - 1].ends[1],
    );
    let length: f64 = chain.iter().map(|piece| piece.length).sum();
    let shortened: f64 = chain.iter().map(|piece| (-piece.length).max(0.0)).sum();
    let doubt = LENGTH_ERROR * shortened + remains.close;
    let is_closed = start.point.distance(end.point) <= 3.0 * remains.close;
    if is_closed && length.abs() <= 4.0 * doubt {
        return Ok(None);
    }
    if length < 0.0 {
        return Err(start.point);
    }
    if remains
        .surfaces(faces)
        .iter()
        .all(|surface| surface.is_plane())
    {
        return Ok(Some(EdgeCurve::line(start.point, end.point)));
    }
    let project = |p: DVec3| remains.project(faces, p);
    let fixed = |point: DVec3| CurvePoint {
        point,
        tangent: project(point).map_or(DVec3::ZERO, |found| found.tangent),
    };
    let spacing = doubt + 4.0 * SPECK * length;
    let (mut points, mut behind, mut last) = (vec![fixed(start.point)], 0.0, 0.0);
    for piece in chain {
        for &(at, point) in &piece.stations {
            if (last + spacing..length - spacing).contains(&(behind + at)) {
                points.push(point);
                last = behind + at;
            }
        }
        behind += piece.length;
    }
    points.push(fixed(end.point));
    Ok(Some(EdgeCurve::refined(
        points,
        is_closed,
        remains.brep.slack(),
        project,
    )))
}

/// A face without edges is gone from a wireframe, but a whole ball or ring has none. Such a face
/// keeps its borders, with a copy of itself beyond them, and the two merge in the solid.
fn cap_closed_surfaces(remains: &Remains, borders: &[Coedge], network: &mut Network) {
    let is_whole = |face: FaceId| {
        let form = &remains.brep.surface(face).form;
        let can_close = matches!(
            form,
            Form::Sphere { .. } | Form::Torus { .. } | Form::Freeform(_)
        );
        can_close && !network.has_face(face)
    };
    let mut borders = borders.to_vec();
    borders.retain(|&border| is_whole(remains.faces(border)[0]));
    let mut copies = FxHashMap::default();
    for border in borders {
        let face = remains.faces(border)[0];
        let faces = &mut network.frame.faces;
        let copy = *copies
            .entry(face)
            .or_insert_with(|| faces.push(faces[face].clone()));
        network.add_once([face, copy], remains.curve(border));
    }
}
