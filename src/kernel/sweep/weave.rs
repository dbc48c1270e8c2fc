//! Makes the closed meshes of a skin: one, or if it runs into itself, several that each do not.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::recognise::{Drawing, surface_of_drawing};
use super::seams::{Panel, Seams};
use super::sew::{self, uncancelled};
use super::skin::{Band, Plan, Skin, Wall};
use crate::kernel::brep::Mesh;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::curve::grid::cell_triangles;
use crate::kernel::geom::curve::numeric::between;
use crate::kernel::geom::tolerance::{LOOSE, WELD};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Bounds, Error, Result, Surface, coincidence, components, show_point};

/// Closed, outward meshes whose union is the solid within the skin.
pub fn weave(skin: Arc<dyn Skin>, context: &BuildContext) -> Result<Vec<Mesh>> {
    let plan = Plan::new(&*skin, context)?;
    let ends: Vec<_> = (0..skin.legs())
        .map(|leg| [0.0, 1.0].map(|v| plan.section(&*skin, leg, v)))
        .collect();
    let middle = plan.section(&*skin, 0, 0.47);
    let slack = coincidence(&Bounds::of(
        ends.iter().flatten().flatten().chain(&middle).copied(),
    ));
    let joined = |leg: usize| {
        let (end, start) = (&ends[leg][1], &ends[(leg + 1) % ends.len()][0]);
        end.iter()
            .zip(start)
            .all(|(a, b)| a.distance(*b) <= LOOSE * slack)
    };
    let breaks: Vec<usize> = (0..skin.legs()).filter(|&leg| !joined(leg)).collect();
    let mut loom = Loom {
        skin: skin.clone(),
        plan: &plan,
        context,
        slack,
        seams: Seams::new(&*skin, &plan, breaks.is_empty(), slack),
        surfaces: FxHashMap::default(),
        done: Vec::new(),
    };
    if breaks.is_empty() {
        loom.weave(
            &(0..skin.legs())
                .flat_map(|leg| plan.bands(leg))
                .collect::<Vec<_>>(),
            true,
        )?;
    }
    for (i, &before) in breaks.iter().enumerate() {
        let last = breaks
            .get(i + 1)
            .copied()
            .unwrap_or(breaks[0] + skin.legs());
        loom.weave(
            &(before + 1..=last)
                .flat_map(|leg| plan.bands(leg % skin.legs()))
                .collect::<Vec<_>>(),
            false,
        )?;
    }
    Ok(loom.done)
}

struct Loom<'a> {
    skin: Arc<dyn Skin>,
    plan: &'a Plan,
    context: &'a BuildContext,
    slack: f64,
    seams: Seams,
    /// Pieces share their surfaces, so that a union of them makes one face of each wall again.
    surfaces: FxHashMap<Panel, Surface>,
    done: Vec<Mesh>,
}

/// The part of a wall between two values of each parameter.
struct WallPart {
    skin: Arc<dyn Skin>,
    wall: Wall,
    us: [f64; 2],
    vs: [f64; 2],
}

impl Drawing for WallPart {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        let Self { skin, wall, us, vs } = self;
        skin.point(*wall, between(us[0], us[1], u), between(vs[0], vs[1], v))
    }

    fn stencil(&self, us: [f64; 3], vs: [f64; 3]) -> [DVec3; 6] {
        let within = |[from, to]: [f64; 2], [a, b, c]: [f64; 3]| {
            [
                between(from, to, a),
                between(from, to, b),
                between(from, to, c),
            ]
        };
        self.skin
            .stencil(self.wall, within(self.us, us), within(self.vs, vs))
    }
}

/// The walls of some bands, still without caps.
#[derive(Default)]
struct Tube {
    mesh: Mesh,
    /// For each band, how many triangles come before the next one.
    band_ends: Vec<usize>,
    /// The sides of the cap on the first section and of that on the last.
    rims: [Vec<[u32; 2]>; 2],
    /// Whether some wall starts or stops part of the way along.
    is_interrupted: bool,
}

impl Loom<'_> {
    fn weave(&mut self, bands: &[Band], closed: bool) -> Result<()> {
        self.context.check_cancelled()?;
        let last = bands[bands.len() - 1];
        let sections: Vec<(usize, f64)> = bands
            .iter()
            .map(|band| (band.leg, band.span[0]))
            .chain([(last.leg, last.span[1])])
            .collect();
        let section = |&(leg, v): &(usize, f64)| self.plan.section(&*self.skin, leg, v);
        let points: Vec<DVec3> = sections
            .par_iter()
            .with_min_len(32)
            .flat_map_iter(section)
            .collect();
        self.check_advance(&points)?;
        let Tube {
            mut mesh,
            band_ends,
            mut rims,
            is_interrupted,
        } = self.tube(bands, points, closed);
        if self.skin.may_cross()
            && self.skin.spine().is_none()
            && let Some((pair, at)) = sew::first_crossing(&mesh, self.slack)
        {
            let [first, second] =
                pair.map(|triangle| band_ends.partition_point(|&end| end <= triangle));
            if first == second {
                return Err(self.fault("runs into itself", at));
            }
            let (before, after) = bands.split_at((first + second).div_ceil(2));
            return self
                .weave(before, false)
                .and_then(|()| self.weave(after, false));
        }
        if is_interrupted {
            let numbers = sew::weld_loose(&mut mesh, WELD * self.slack);
            rims = rims
                .map(|rim| uncancelled(rim.iter().map(|side| side.map(|i| numbers[i as usize]))));
        }
        for rim in rims.iter().filter(|_| !closed) {
            if !sew::cap(&mut mesh, rim, self.slack) {
                let at = sew::first_crossing(&mesh, self.slack)
                    .map_or(mesh.points[rim[0][0] as usize], |found| found.1);
                return Err(self.fault("has an end that crosses itself", at));
            }
        }
        if let Some(spine) = self.skin.spine() {
            sew::sew_along(&mut mesh, spine, self.slack);
        }
        if (is_interrupted || self.skin.spine().is_some())
            && let Some(side) = sew::loose_sides(&mesh).first()
        {
            return Err(self.fault("cannot be closed", mesh.points[side[0] as usize]));
        }
        sew::face_outward(&mut mesh);
        self.done.push(mesh);
        Ok(())
    }

    fn fault(&self, what: &str, at: DVec3) -> Error {
        Error::impossible(format!("the solid {what} near {}", show_point(at)))
            .at(at)
            .hint(self.skin.advice())
    }

    /// Every point of a section must move on to the same side of it, or stand still.
    fn check_advance(&self, points: &[DVec3]) -> Result<()> {
        let columns = &self.plan.columns;
        let sections: Vec<&[DVec3]> = points.chunks(columns.len()).collect();
        let normal = |section: &&[DVec3]| -> DVec3 {
            let slices = columns
                .iter()
                .zip(*section)
                .map(|(column, &at)| doubled_area([section[0], at, section[column.next]]));
            slices.sum()
        };
        let normals: Vec<DVec3> = sections.iter().map(normal).collect();
        let advances = |i: usize| {
            let ahead = (normals[i] + normals[i + 1]).normalize_or_zero();
            sections[i]
                .iter()
                .zip(sections[i + 1])
                .map(move |(from, to)| ((to - from).dot(ahead), *from))
        };
        let all = (0..sections.len() - 1).flat_map(advances);
        let side = all
            .clone()
            .map(|(advance, _)| advance)
            .sum::<f64>()
            .signum();
        match all.min_by(|a, b| (side * a.0).total_cmp(&(side * b.0))) {
            Some((advance, at)) if side * advance < -self.slack => {
                Err(self.fault("folds over itself", at))
            }
            _ => Ok(()),
        }
    }

    /// For each point the first that stands in its place and is linked to it by sides of no length.
    fn representatives(&self, points: &[DVec3], closed: bool) -> Vec<u32> {
        let width = self.plan.columns.len();
        let links = |i: usize| {
            let beside = i - i % width + self.plan.columns[i % width].next;
            let is_near = move |&j: &usize| {
                points
                    .get(j)
                    .is_some_and(|p| p.distance(points[i]) <= self.slack / 16.0)
            };
            let wrapped = (closed && i + width >= points.len()).then_some(i % width);
            [beside, i + width]
                .into_iter()
                .filter(is_near)
                .chain(wrapped)
                .map(move |j| [i, j])
        };
        components(points.len(), (0..points.len()).flat_map(links))
            .into_iter()
            .map(|first| first as u32)
            .collect()
    }

    fn tube(&mut self, bands: &[Band], points: Vec<DVec3>, closed: bool) -> Tube {
        let (columns, numbers) = (&self.plan.columns, self.representatives(&points, closed));
        let exposures: Vec<_> = columns
            .iter()
            .map(|c| self.skin.exposure(c.wall(0), c.span[0].midpoint(c.span[1])))
            .collect();
        let is_interrupted = exposures
            .iter()
            .any(|exposure| exposure.emerges.or(exposure.submerges).is_some());
        let mut tube = Tube {
            mesh: Mesh {
                points,
                ..Mesh::default()
            },
            is_interrupted,
            ..Tube::default()
        };
        // Where a ring touches its axis, the walls above and below have a point each.
        let is_pinch = |k: usize| {
            closed
                && numbers[k..]
                    .iter()
                    .step_by(columns.len())
                    .all(|&number| number == numbers[k])
        };
        let twin = |k: usize| is_pinch(k).then(|| tube.mesh.add_point(tube.mesh.points[k]));
        let twins: Vec<Option<u32>> = (0..columns.len()).map(twin).collect();
        let mut faces: FxHashMap<Panel, u32> = FxHashMap::default();
        for (row, band) in bands.iter().enumerate() {
            for (i, (column, exposure)) in columns.iter().zip(&exposures).enumerate() {
                let is_shown = |band: &Band| {
                    let v = band.span[0].midpoint(band.span[1]);
                    exposure.emerges.is_none_or(|start| v > start)
                        && exposure.submerges.is_none_or(|end| v < end)
                };
                if !is_shown(band) {
                    continue;
                }
                let [a, b, c, d] = [
                    (row, i),
                    (row, column.next),
                    (row + 1, column.next),
                    (row + 1, i),
                ]
                .map(|(r, k)| numbers[r * columns.len() + k]);
                if a != b && (row == 0 || !is_shown(&bands[row - 1])) {
                    tube.rims[usize::from(exposure.emerges.is_some())].push([b, a]);
                }
                if c != d && !bands.get(row + 1).is_some_and(is_shown) {
                    tube.rims[usize::from(exposure.submerges.is_none())].push([d, c]);
                }
                if (a == d && b == c) || (a == b && c == d) {
                    continue;
                }
                let panel = self.seams.panel(column, band);
                let face = *faces
                    .entry(panel)
                    .or_insert_with(|| tube.mesh.add_face(self.surface(panel)));
                let corners = twins[column.next].map_or([a, b, c, d], |twin| [a, twin, twin, d]);
                for triangle in cell_triangles(corners, |k| tube.mesh.points[k as usize]) {
                    tube.mesh.add_triangle(triangle, face);
                }
            }
            tube.band_ends.push(tube.mesh.triangles.len());
        }
        tube
    }

    fn surface(&mut self, panel: Panel) -> Surface {
        let wall = panel.wall;
        if self.skin.is_flat(wall) {
            let [a, b, c, d] = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]
                .map(|(u, v)| self.skin.point(wall, u, v));
            return Surface::plane(a, ((b - a) + (c - d)).cross((d - a) + (c - b)));
        }
        let (skin, [us, vs]) = (self.skin.clone(), self.seams.ranges(panel));
        let make = || {
            let within = |cuts: &[f64], [from, to]: [f64; 2]| -> Vec<f64> {
                let own = cuts.iter().filter(|cut| (from..=to).contains(cut));
                own.map(|cut| (cut - from) / (to - from)).collect()
            };
            let columns = within(&self.plan.cuts[wall.ring][wall.segment], us);
            let (rows, axis) = (within(&self.plan.rows[wall.leg], vs), skin.axis(wall));
            surface_of_drawing(WallPart { skin, wall, us, vs }, [&columns, &rows], axis)
        };
        self.surfaces.entry(panel).or_insert_with(make).clone()
    }
}
