//! A shortcut for the commonest operation: a tool that passes squarely through flat faces, clear of their edges. Its
//! walls are cut to length and those faces get a new loop; the rest of the solid is not looked at.

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::SetOp;
use crate::kernel::brep::{Brep, FaceId, IdVec, Mesh};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Bounds, Bvh, Result};
use crate::kernel::tessellate::triangulate_flat;

/// From this many tools on, it pays to use all cores and to give each a collar.
const MANY: usize = 32;

/// What is kept of one tool, and for each flat face of the solid the segments that the tool adds to its outline.
#[derive(Default)]
struct Inlay {
    mesh: Mesh,
    rims: Vec<(FaceId, [u32; 2])>,
    /// Triangles of those faces that are already made.
    collars: Vec<(FaceId, [u32; 3])>,
}

/// A flat face that lies across a tool.
#[derive(Clone, Copy)]
struct Level {
    face: FaceId,
    height: f64,
    /// Whether the material is below it.
    looks_up: bool,
}

struct Stock<'a> {
    brep: &'a Brep,
    op: SetOp,
    /// Whatever a tool must keep clear of: edges, and the triangles of curved faces.
    obstacles: Bvh,
    /// For each obstacle that is a piece of an edge, its ends.
    segments: Vec<Option<[DVec3; 2]>>,
    flats: Bvh,
}

/// Applies those of `tools` to `base` that it can, in a union or a difference, and removes them from the list.
pub(super) fn punch(op: SetOp, base: &Brep, tools: &mut Vec<Mesh>) -> Result<Option<Brep>> {
    let stock = Stock::new(base, op);
    let reach: Vec<Bounds> = tools
        .iter()
        .map(|tool| tool.bounds())
        .map(|bounds| {
            bounds.grown(
                4.0 * base.slack()
                    + if tools.len() < MANY {
                        0.0
                    } else {
                        0.02 * bounds.size().min_element()
                    },
            )
        })
        .collect();
    let inlay = |(tool, reach): (&Mesh, &Bounds)| stock.inlay(tool, reach);
    let mut inlays: Vec<_> = if tools.len() < MANY {
        tools.iter().zip(&reach).map(inlay).collect()
    } else {
        tools.par_iter().zip(&reach).map(inlay).collect()
    };
    let index = Bvh::new(reach.iter().copied());
    for number in 0..inlays.len() {
        if inlays[number].is_some()
            && index
                .overlapping(&reach[number])
                .iter()
                .any(|&other| other < number && inlays[other].is_some())
        {
            inlays[number] = None;
        }
    }
    let done: Vec<bool> = inlays.iter().map(Option::is_some).collect();
    if tools.len() >= MANY {
        inlays
            .par_iter_mut()
            .zip(&reach)
            .for_each(|(inlay, reach)| {
                inlay
                    .iter_mut()
                    .for_each(|inlay| stock.add_collars(inlay, reach))
            });
    }
    let Some(mesh) = done
        .contains(&true)
        .then(|| stock.with_inlays(inlays.into_iter().flatten()))
        .flatten()
    else {
        return Ok(None);
    };
    let mut done = done.into_iter();
    tools.retain(|_| done.next() == Some(false));
    Brep::new(mesh, base.tolerance()).map(Some)
}

impl<'a> Stock<'a> {
    fn new(brep: &'a Brep, op: SetOp) -> Self {
        let (mesh, mut flats, mut obstacles) = (
            brep.mesh(),
            vec![Bounds::EMPTY; brep.faces().len()],
            Vec::new(),
        );
        for (triangle, &face) in mesh.face_of.iter().enumerate() {
            if !brep.surface(face.into()).is_plane() {
                obstacles.push((
                    Bounds::of(mesh.corners(triangle)).grown(brep.tolerance()),
                    None,
                ));
                continue;
            }
            for half in (3 * triangle..3 * triangle + 3)
                .filter(|&half| mesh.face_of[brep.twins()[half] as usize / 3] != face)
            {
                let ends =
                    <[u32; 2]>::from(mesh.half_edge(half)).map(|point| mesh.points[point as usize]);
                let bounds = Bounds::of(ends);
                flats[face as usize] = flats[face as usize].union(bounds);
                obstacles.push((bounds, Some(ends)));
            }
        }
        let (boxes, segments): (Vec<_>, _) = obstacles.into_iter().unzip();
        Self {
            brep,
            op,
            obstacles: Bvh::new(boxes),
            segments,
            flats: Bvh::new(flats),
        }
    }

    /// The direction of the faces that cross a box which holds no edge, and those faces in order along it.
    fn levels(&self, reach: &Bounds) -> Option<(DVec3, Vec<Level>)> {
        let mut blocked = false;
        let crosses = |[a, b]: [DVec3; 2]| Bounds::met_by_line(a, b - a, 0.0, 1.0)(reach);
        self.obstacles.search(
            |bounds| bounds.overlaps(reach),
            |obstacle| blocked |= self.segments[obstacle].is_none_or(crosses),
        );
        (!blocked).then_some(())?;
        let (mut up, mut levels) = (None, Vec::new());
        for face in self.flats.overlapping(reach).into_iter().map(FaceId::new) {
            let surface = self.brep.surface(face);
            let mut corners = reach.corners().map(|p| (surface.distance(p), p));
            corners.sort_by(|a, b| a.0.total_cmp(&b.0));
            let [(below, low), .., (above, high)] = corners;
            // With no edge in the box, a face fills all of its plane there or none of it.
            let p = low.lerp(high, below / (below - above));
            if below >= 0.0 || above <= 0.0 || !self.brep.face_holds(face, p) {
                continue;
            }
            let normal = surface.flat_normal()?;
            let up = *up.get_or_insert(normal);
            (normal.cross(up).length() < 1e-12).then_some(())?;
            levels.push(Level {
                face,
                height: p.dot(up),
                looks_up: normal.dot(up) > 0.0,
            });
        }
        levels.sort_by(|a, b| a.height.total_cmp(&b.height));
        levels
            .windows(2)
            .all(|pair| {
                pair[0].looks_up != pair[1].looks_up
                    && pair[1].height - pair[0].height > 10.0 * self.brep.slack()
            })
            .then_some(())?;
        Some((up?, levels))
    }

    fn inlay(&self, tool: &Mesh, reach: &Bounds) -> Option<Inlay> {
        let (up, levels) = self.levels(reach)?;
        let mut inlay = Inlay {
            mesh: Mesh {
                faces: tool.faces.clone(),
                ..Mesh::default()
            },
            ..Inlay::default()
        };
        for layer in 0..=levels.len() {
            let [floor, ceiling] =
                [layer.checked_sub(1), Some(layer)].map(|level| levels.get(level?).copied());
            let is_material = ceiling.map_or_else(
                || floor.is_some_and(|floor| !floor.looks_up),
                |ceiling| ceiling.looks_up,
            );
            if is_material == (self.op == SetOp::Difference) {
                self.keep_between(tool, up, [floor, ceiling], &mut inlay)?;
            }
        }
        if self.op == SetOp::Difference {
            inlay.mesh.flip_triangles();
            inlay
                .mesh
                .faces
                .iter_mut()
                .for_each(|face| face.surface = face.surface.reversed());
            inlay
                .rims
                .iter_mut()
                .for_each(|(_, segment)| segment.swap(0, 1));
        }
        Some(inlay)
    }

    /// Adds the part of a tool between two levels, by sliding its points on to them. Only walls that are square to a
    /// level may cross it.
    fn keep_between(
        &self,
        tool: &Mesh,
        up: DVec3,
        limits: [Option<Level>; 2],
        inlay: &mut Inlay,
    ) -> Option<()> {
        let slack = self.brep.slack();
        let level_of = |p: DVec3| {
            let beyond = |side: usize| {
                limits[side].map(|level| {
                    (
                        level,
                        (p.dot(up) - level.height) * (2.0 * side as f64 - 1.0),
                    )
                })
            };
            (0..2).filter_map(beyond).find(|(_, past)| *past >= -slack)
        };
        let places: Vec<_> = tool.points.iter().map(|&p| level_of(p)).collect();
        let (mut numbers, mut welded) = (vec![u32::MAX; places.len()], FxHashMap::default());
        let mut open: FxHashMap<[u32; 2], FaceId> = FxHashMap::default();
        for (triangle, corners) in tool.triangles.iter().enumerate() {
            let on = corners.map(|point| places[point as usize].map(|(level, _)| level.face));
            if on[0].is_some() && on[0] == on[1] && on[0] == on[2] {
                continue;
            }
            let ids = corners.map(|point| {
                let (p, number) = (tool.points[point as usize], &mut numbers[point as usize]);
                if *number == u32::MAX {
                    *number = match places[point as usize] {
                        None => inlay.mesh.add_point(p),
                        Some((level, _)) => {
                            let slid = self.brep.surface(level.face).project_exactly(p);
                            *welded
                                .entry((slid / slack + 0.437).floor().to_array().map(|c| c as i64))
                                .or_insert_with(|| inlay.mesh.add_point(slid))
                        }
                    };
                }
                *number
            });
            if corners
                .iter()
                .any(|&point| places[point as usize].is_some_and(|(_, past)| past > slack))
            {
                let (before, after) = (
                    doubled_area(tool.corners(triangle)),
                    doubled_area(ids.map(|id| inlay.mesh.points[id as usize])),
                );
                (before.dot(up).abs() <= 1e-9 * before.length() && before.dot(after) > 0.0)
                    .then_some(())?;
            }
            inlay.mesh.add_triangle(ids, tool.face_of[triangle]);
            for (i, j) in [(0, 1), (1, 2), (2, 0)] {
                if let Some(face) = on[i].filter(|_| on[i] == on[j] && ids[i] != ids[j])
                    && open.remove(&[ids[i], ids[j]]).is_none()
                {
                    open.insert([ids[j], ids[i]], face);
                }
            }
        }
        let mut rims: Vec<_> = open
            .into_iter()
            .map(|(segment, face)| (face, segment))
            .collect();
        rims.sort_unstable();
        inlay.rims.append(&mut rims);
        Some(())
    }

    /// Sets each convex rim in a rectangle within `reach`, so that its face has four points to triangulate, not all of them.
    fn add_collars(&self, inlay: &mut Inlay, reach: &Bounds) {
        let mut rims = std::mem::take(&mut inlay.rims);
        rims.sort_unstable();
        for rim in rims.chunk_by(|a, b| a.0 == b.0) {
            if self.add_collar(inlay, rim, reach).is_none() {
                inlay.rims.extend(rim);
            }
        }
    }

    fn add_collar(
        &self,
        inlay: &mut Inlay,
        rim: &[(FaceId, [u32; 2])],
        reach: &Bounds,
    ) -> Option<()> {
        let (face, surface) = (rim[0].0, self.brep.surface(rim[0].0));
        let (axis, normal) = (surface.level_axis()?, surface.flat_normal()?);
        let next = |point: &u32| {
            Some(
                rim[rim
                    .binary_search_by_key(point, |segment| segment.1[0])
                    .ok()?]
                .1[1],
            )
            .filter(|&end| end != rim[0].1[0])
        };
        let ring: Vec<u32> = std::iter::successors(Some(rim[0].1[0]), next)
            .take(rim.len() + 1)
            .collect();
        let at = |i: usize| inlay.mesh.points[ring[i % ring.len()] as usize];
        let turns_right = |i: usize| doubled_area([at(i), at(i + 1), at(i + 2)]).dot(normal) < 0.0;
        (ring.len() == rim.len() && ring.len() > 8 && (0..ring.len()).all(turns_right))
            .then_some(())?;
        // Each segment takes the corner that it looks towards.
        let inner = Bounds::of((0..ring.len()).map(at));
        let frame = Bounds {
            lo: inner
                .lo
                .midpoint(reach.lo)
                .max(inner.lo - inner.size() / 4.0),
            hi: inner
                .hi
                .midpoint(reach.hi)
                .min(inner.hi + inner.size() / 4.0),
        };
        let corner = |i: usize| {
            let mut corner = DVec3::select(
                normal.cross(at(i + 1) - at(i)).cmpgt(DVec3::ZERO),
                frame.hi,
                frame.lo,
            );
            corner[axis] = at(0)[axis];
            corner
        };
        let corners: Vec<DVec3> = (0..ring.len()).map(corner).collect();
        let changes: Vec<usize> = (0..ring.len())
            .filter(|&i| corners[i] != corners[(i + ring.len() - 1) % ring.len()])
            .collect();
        (changes.len() == 4).then_some(())?;
        let first = inlay.mesh.points.len() as u32;
        for (k, &from) in changes.iter().enumerate() {
            let (own, before) = (
                inlay.mesh.add_point(corners[from]),
                first + (k as u32 + 3) % 4,
            );
            let to = if k == 3 {
                changes[0] + ring.len()
            } else {
                changes[k + 1]
            };
            inlay.collars.extend((from..to).map(|i| {
                (
                    face,
                    [ring[i % ring.len()], ring[(i + 1) % ring.len()], own],
                )
            }));
            inlay.collars.push((face, [before, ring[from], own]));
            inlay.rims.push((face, [before, own]));
        }
        Some(())
    }

    fn with_inlays(&self, inlays: impl Iterator<Item = Inlay>) -> Option<Mesh> {
        let mut mesh = self.brep.mesh().clone();
        let mut outlines = IdVec::filled(Vec::new(), mesh.faces.len());
        let mut collars = Vec::new();
        for inlay in inlays {
            let first = mesh.points.len() as u32;
            inlay.rims.iter().for_each(|(face, segment)| {
                outlines[*face].push(segment.map(|point| point + first))
            });
            collars.extend(
                inlay
                    .collars
                    .iter()
                    .map(|(face, corners)| (u32::from(*face), corners.map(|point| point + first))),
            );
            mesh.append(&inlay.mesh);
        }
        let source = self.brep.mesh();
        let mut touched: Vec<_> = outlines
            .ids()
            .zip(outlines.into_vec())
            .filter(|(_, outline)| !outline.is_empty())
            .collect();
        let mut is_touched = vec![false; mesh.faces.len()];
        for (face, outline) in &mut touched {
            let halves = self
                .brep
                .triangles_of(*face)
                .flat_map(|triangle| 3 * triangle..3 * triangle + 3);
            let border = halves
                .filter(|&half| source.face_at(self.brep.twins()[half] as usize / 3) != *face);
            outline.extend(border.map(|half| <[u32; 2]>::from(source.half_edge(half))));
            is_touched[face.index()] = true;
        }
        let fill = |(face, outline): &(FaceId, Vec<[u32; 2]>)| {
            triangulate_flat(
                &mesh.points,
                outline,
                self.brep.surface(*face).flat_normal()?,
            )
        };
        let is_light = touched.iter().all(|(_, outline)| outline.len() < 500);
        let filled: Vec<_> = if is_light {
            touched.iter().map(fill).collect::<Option<_>>()
        } else {
            touched.par_iter().map(fill).collect()
        }?;
        let face_of = mesh.face_of.clone();
        mesh.retain_triangles(|triangle| !is_touched[face_of[triangle] as usize]);
        collars
            .into_iter()
            .for_each(|(face, corners)| mesh.add_triangle(corners, face));
        for ((face, _), triangles) in touched.iter().zip(filled) {
            triangles
                .into_iter()
                .for_each(|corners| mesh.add_triangle(corners, u32::from(*face)));
        }
        Some(mesh)
    }
}

#[cfg(test)]
mod tests {
    use glam::DAffine3;

    use super::*;
    use crate::kernel::boolean::general;
    use crate::kernel::context::BuildContext;
    use crate::kernel::geom::rotation;
    use crate::kernel::solid::{Solid, primitives};

    #[test]
    fn punching_gives_the_solid_of_the_general_path() {
        let mut random = fastrand::Rng::with_seed(6);
        for round in 0..60 {
            let tilt = rotation(
                DVec3::new(1.0, 2.0, 3.0),
                if round % 3 == 0 { 11.0 } else { 0.0 },
            );
            let at = |solid: Solid, place: DVec3| {
                solid
                    .moved(&(tilt * DAffine3::from_translation(place)))
                    .evaluate(&BuildContext::new(0.01))
                    .unwrap()
            };
            let base = at(
                primitives::cuboid(DVec3::new(420.0, 30.0, 4.0)),
                DVec3::ZERO,
            );
            // Whole heights make many ends flush with a face; every tool reaches the upper one.
            let tool = |x: f64| {
                let (foot, radius) = (f64::from(random.i8(-2..=4)), 1.0 + 2.0 * random.f64());
                let height = f64::from(random.i8(4..7)).max(foot + 1.0) - foot;
                let shape = if random.bool() {
                    primitives::cone(radius, radius, height)
                } else {
                    primitives::pyramid(5, radius, radius, height)
                };
                at(shape, DVec3::new(x, 15.0, foot)).mesh().clone()
            };
            let (op, mut tools) = (
                if round % 2 == 0 {
                    SetOp::Union
                } else {
                    SetOp::Difference
                },
                (1..=if round % 5 == 0 { 36 } else { 3 })
                    .map(|i| 11.0 * f64::from(i))
                    .map(tool)
                    .collect::<Vec<_>>(),
            );
            let slow = general(
                op,
                [&[base.mesh().clone()], &tools[..]].concat(),
                &BuildContext::new(0.01),
            )
            .unwrap();
            let fast = punch(op, &base, &mut tools).unwrap().unwrap();
            assert!(tools.is_empty(), "round {round}");
            assert!(
                (fast.mesh().signed_volume() - slow.mesh().signed_volume()).abs() < 1e-3,
                "round {round}"
            );
            assert_eq!(
                (fast.counts(), fast.bodies()),
                (slow.counts(), slow.bodies()),
                "round {round}"
            );
        }
    }
}
