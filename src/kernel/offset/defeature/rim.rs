//! What is left of a solid without some faces, and the loops along which it is open.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::brep::{Brep, EdgeId, FaceId, IdVec};
use crate::kernel::geom::solve::onto_edge;
use crate::kernel::geom::tolerance::LOOSE;
use crate::kernel::geom::{CurvePoint, EdgeCurve, Surface, components};

/// An edge, and whether it is run forward.
pub(super) type Coedge = (EdgeId, bool);

/// A rim is a hole in its face if it circles against the face's normal by this share of its area.
/// One in a plane has 1, and one round a cylinder has 0.
const HOLE_SHARE: f64 = 0.25;

pub(super) struct Remains<'a> {
    pub brep: &'a Brep,
    pub is_removed: IdVec<FaceId, bool>,
    /// For each removed face, the first of those that hang together with it.
    pub wound_of: IdVec<FaceId, usize>,
    /// The neighbours of one wound that lie on one surface become the first of them.
    pub heir: IdVec<FaceId, FaceId>,
    borders_wound: IdVec<FaceId, bool>,
    /// The distance within which corners are one.
    pub close: f64,
}

/// What one meets on the way round a rim.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// An edge with a face that stays on its left, and a removed one on its right.
    Border(Coedge),
    /// An edge between two faces that stay, as it arrives at the rim.
    Spoke(Coedge),
}

pub(super) struct Rim {
    pub steps: Vec<Step>,
}

impl Rim {
    pub fn borders(&self) -> impl Iterator<Item = Coedge> + Clone {
        self.steps.iter().filter_map(|step| match step {
            Step::Border(border) => Some(*border),
            Step::Spoke(_) => None,
        })
    }

    /// Every rim starts with a border.
    pub fn first(&self) -> Coedge {
        let (Step::Border(first) | Step::Spoke(first)) = self.steps[0];
        first
    }
}

impl<'a> Remains<'a> {
    pub fn new(brep: &'a Brep, removed: &[FaceId]) -> Self {
        let count = brep.faces().len();
        let mut is_removed = IdVec::filled(false, count);
        removed.iter().for_each(|&face| is_removed[face] = true);
        let edges = || brep.topology().edges.iter();
        let inner = edges().filter(|edge| edge.faces.iter().all(|&face| is_removed[face]));
        let wound_of: IdVec<FaceId, usize> =
            components(count, inner.map(|edge| edge.faces.map(FaceId::index))).into();

        let mut borders_wound = IdVec::filled(false, count);
        let mut neighbours = vec![Vec::new(); count];
        let mut same_surface = Vec::new();
        for edge in edges().filter(|edge| is_removed[edge.faces[0]] != is_removed[edge.faces[1]]) {
            let face = edge.faces[usize::from(is_removed[edge.faces[0]])];
            let known: &mut Vec<FaceId> = &mut neighbours[wound_of[edge.other_face(face)]];
            if known.contains(&face) {
                continue;
            }
            let place = brep.mesh().points[edge.points[0] as usize];
            let twin = known
                .iter()
                .find(|&&other| continues(brep, [face, other], place));
            same_surface.extend(twin.map(|other| [face.index(), other.index()]));
            known.push(face);
            borders_wound[face] = true;
        }
        let heir = components(count, same_surface).into_iter().map(FaceId::new);
        Self {
            brep,
            is_removed,
            wound_of,
            heir: heir.collect(),
            borders_wound,
            close: LOOSE * brep.slack(),
        }
    }

    /// Whether a face borders a wound, or is not the solid's own.
    pub fn grows(&self, face: FaceId) -> bool {
        self.borders_wound.get(face).is_none_or(|&borders| borders)
    }

    /// The heirs of the faces on its left and right.
    pub fn faces(&self, coedge: Coedge) -> [FaceId; 2] {
        self.own_faces(coedge).map(|face| self.heir[face])
    }

    fn own_faces(&self, (edge, forward): Coedge) -> [FaceId; 2] {
        let [left, right] = self.brep.topology().edges[edge].faces;
        if forward {
            [left, right]
        } else {
            [right, left]
        }
    }

    pub fn curve(&self, (edge, forward): Coedge) -> EdgeCurve {
        let curve = &self.brep.geometry(edge).curve;
        if forward {
            curve.clone()
        } else {
            curve.reversed()
        }
    }

    pub fn surfaces(&self, faces: [FaceId; 2]) -> [&'a Surface; 2] {
        faces.map(|face| self.brep.surface(face))
    }

    /// The point near `p` where two faces cross or touch. Its tangent has either sign, or is zero.
    pub fn project(&self, faces: [FaceId; 2], p: DVec3) -> Option<CurvePoint> {
        let [a, b] = self.surfaces(faces);
        let radii = [a, b].into_iter().filter_map(Surface::radius);
        let scale = radii.fold(self.size() / 4.0, f64::min);
        let (point, tangent) = onto_edge(a, b, p, scale, self.close)?;
        Some(CurvePoint { point, tangent })
    }

    pub fn size(&self) -> f64 {
        self.brep.bounds().size().length()
    }

    pub fn rims(&self) -> Vec<Rim> {
        let topology = self.brep.topology();
        let (mut successors, mut known) = (FxHashMap::default(), FxHashSet::default());
        let mut next_on_face = |coedge: Coedge| {
            let face = self.own_faces(coedge)[0];
            if known.insert(face) {
                for run in topology.loops(face) {
                    let following = run.iter().copied().cycle().skip(1);
                    successors.extend(run.iter().copied().zip(following));
                }
            }
            successors[&coedge]
        };
        let is_border = |coedge: &Coedge| {
            self.own_faces(*coedge).map(|face| self.is_removed[face]) == [false, true]
        };
        let coedges = topology.edges.ids().flat_map(|e| [(e, true), (e, false)]);
        let (mut rims, mut seen) = (Vec::new(), FxHashSet::default());
        for first in coedges.filter(is_border) {
            let (mut steps, mut coedge) = (Vec::new(), first);
            while seen.insert(coedge) {
                let arrived = if is_border(&coedge) {
                    steps.push(Step::Border(coedge));
                    coedge
                } else {
                    let spoke = (coedge.0, !coedge.1);
                    let [left, right] = self.faces(spoke);
                    steps.extend((left != right).then_some(Step::Spoke(spoke)));
                    spoke
                };
                coedge = next_on_face(arrived);
            }
            rims.extend((!steps.is_empty()).then_some(Rim { steps }));
        }
        rims
    }

    /// Whether a rim that lies on a single face is a hole in it, which the face can grow over.
    pub fn is_hole(&self, rim: &Rim) -> bool {
        let surface = self.brep.surface(self.faces(rim.first())[0]);
        let mut chords = Vec::new();
        for (edge, forward) in rim.borders() {
            let line = self.brep.polyline(edge);
            let order = if forward { [0, 1] } else { [1, 0] };
            chords.extend(line.windows(2).map(|pair| order.map(|end| pair[end])));
        }
        let middle = chords.iter().map(|chord| chord[0]).sum::<DVec3>() / chords.len() as f64;
        let (mut area, mut against) = (DVec3::ZERO, 0.0);
        for [from, to] in chords {
            let sector = (from - middle).cross(to - middle);
            area += sector;
            against -= sector.dot(surface.normal(from));
        }
        against > HOLE_SHARE * area.length()
    }
}

/// Whether two faces lie on one surface and look the same way. `place` is on the first.
fn continues(brep: &Brep, faces: [FaceId; 2], place: DVec3) -> bool {
    let [a, b] = faces.map(|face| brep.surface(face));
    let size = brep.bounds().size().max_element();
    a.coincides(b, place, size, brep.slack()) && a.normal(place).dot(b.normal(place)) > 0.0
}
