//! Triangles for a face from its outline alone: a constrained Delaunay triangulation in a chart of the
//! surface, refined until it is within the tolerance. A face that wraps round is triangulated with a
//! margin of copies on either side, so it needs no seam.

use glam::{DVec2, DVec3, IVec2};
use rustc_hash::{FxHashMap, FxHashSet};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::geom::triangle::nearest_on_segment;
use crate::geom::{Bounds, Bvh, Chart, Layout, Surface, is_cancelled};

/// How many cells of copies lie beyond each end of a period.
const MARGIN: f64 = 6.0;

/// Why an outline bounds no face.
pub(super) enum Tangle {
    /// These of its segments run into others.
    Crossed(Vec<usize>),
    /// Its loops do not nest, or wind the wrong way.
    Unbounded,
}

/// Triangle corners below the number of outline points are those points; the others are `added`.
pub(super) struct Patchwork {
    pub triangles: Vec<[u32; 3]>,
    pub added: Vec<DVec3>,
}

/// Segments between points that are numbered from 0, with the face on their left.
pub(super) struct Outline {
    pub ids: Vec<u32>,
    points: Vec<DVec3>,
    segments: Vec<[u32; 2]>,
}

impl Outline {
    pub fn new(points: &[DVec3], segments: &[[u32; 2]]) -> Self {
        let (mut ids, mut local) = (Vec::new(), FxHashMap::default());
        let mut number = |id: u32| {
            *local.entry(id).or_insert_with(|| {
                ids.push(id);
                ids.len() as u32 - 1
            })
        };
        let segments = segments.iter().map(|ends| ends.map(&mut number)).collect();
        Self { points: ids.iter().map(|&id| points[id as usize]).collect(), ids, segments }
    }

    fn border(&self) -> Vec<[DVec3; 2]> {
        self.segments.iter().map(|ends| ends.map(|end| self.points[end as usize])).collect()
    }
}

/// Triangles for the flat region that lies left of `segments`, seen from the tip of the unit `normal`.
/// `None` if the segments cross or do not bound a region.
pub fn triangulate_flat(points: &[DVec3], segments: &[[u32; 2]], normal: DVec3) -> Option<Vec<[u32; 3]>> {
    let outline = Outline::new(points, segments);
    let triangles = flat(&outline, normal).ok()?;
    Some(triangles.into_iter().map(|corners| corners.map(|corner| outline.ids[corner as usize])).collect())
}

fn flat(outline: &Outline, normal: DVec3) -> Result<Vec<[u32; 3]>, Tangle> {
    // Dropping a coordinate is exact, so points in a row stay in a row.
    let axis = normal.abs().max_position();
    let (x, y) = if normal[axis] > 0.0 { ((axis + 1) % 3, (axis + 2) % 3) } else { ((axis + 2) % 3, (axis + 1) % 3) };
    let sites: Vec<_> = outline.points.iter().map(|p| DVec2::new(p[x], p[y])).collect();
    delaunay(&sites, &outline.segments, DVec2::INFINITY)
}

pub(super) fn triangulate(surface: &Surface, outline: &Outline, tolerance: f64) -> Result<Patchwork, Tangle> {
    if let Some(normal) = surface.flat_normal() {
        return Ok(Patchwork { triangles: flat(outline, normal)?, added: Vec::new() });
    }
    let border = outline.border();
    let mut result = curved(surface, outline, &border, tolerance);
    // The outline alone does not say whether the face takes in a point where its surface meets its axis.
    for pole in surface.poles() {
        if matches!(result, Err(Tangle::Unbounded)) {
            result = curved(surface, outline, &[&border[..], &[[pole; 2]]].concat(), tolerance);
        }
    }
    result
}

fn curved(surface: &Surface, outline: &Outline, border: &[[DVec3; 2]], tolerance: f64) -> Result<Patchwork, Tangle> {
    let chart = Chart::of(surface, border, tolerance).ok_or(Tangle::Unbounded)?;
    let mut sheet = Sheet::new(&chart, surface, outline)?;
    let most = 2000 + 12 * sheet.sites.len();
    let mut settled = FxHashSet::default();
    for round in (0..).take_while(|_| !is_cancelled()) {
        let triangles = delaunay(&sheet.sites, &outline.segments, sheet.period)?;
        let (count, worst) = (sheet.points.len(), sheet.refine(&triangles, surface, outline, tolerance, &mut settled));
        let is_hopeless = round == 16 || sheet.sites.len() > most;
        if sheet.points.len() == count || (is_hopeless && worst <= 1.2 * tolerance) {
            return Ok(Patchwork { triangles, added: sheet.points[outline.points.len()..count].to_vec() });
        }
        if is_hopeless {
            break;
        }
    }
    Err(Tangle::Unbounded)
}

/// A chart scaled so that a square of side 1 is about within the tolerance, and seen from outside.
struct Sheet<'a> {
    chart: &'a Chart<'a>,
    scale: DVec2,
    period: DVec2,
    sites: Vec<DVec2>,
    points: Vec<DVec3>,
}

/// The shortest equivalent of a step in a plane that repeats.
fn shortest(step: DVec2, period: DVec2) -> DVec2 {
    DVec2::from_array(
        [0, 1]
            .map(|i| if period[i].is_finite() { step[i] - period[i] * (step[i] / period[i]).round() } else { step[i] }),
    )
}

impl<'a> Sheet<'a> {
    fn new(chart: &'a Chart<'a>, surface: &Surface, outline: &Outline) -> Result<Self, Tangle> {
        let mut flat: Vec<_> = outline.points.iter().map(|&p| chart.flatten(p)).collect();
        let handedness = handedness(chart, surface, &flat, outline);
        let mut period = chart.period();
        for axis in 0..2 {
            if let Some(cut) = free_cut(&flat, &outline.segments, chart.period(), axis, handedness) {
                flat.iter_mut().for_each(|uv| uv[axis] = cut + (uv[axis] - cut).rem_euclid(period[axis]));
                period[axis] = f64::INFINITY;
            }
        }
        let (mut lo, mut hi) =
            flat.iter().fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(lo, hi), &uv| (lo.min(uv), hi.max(uv)));
        let (step, mut scale) = (chart.step(), DVec2::ONE);
        for axis in 0..2 {
            if period[axis].is_finite() {
                (lo[axis], hi[axis]) = (flat[0][axis], flat[0][axis] + period[axis]);
                let cells = 4.0 * (period[axis] / step[axis] / 4.0 - 1e-9).ceil().max(3.0);
                (scale[axis], period[axis]) = (cells / period[axis], cells);
            } else if step[axis].is_finite() {
                scale[axis] = 1.0 / step[axis];
            } else if step[1 - axis].is_finite() {
                // Along straight lines length costs nothing, so triangles may be as long as the face.
                scale[axis] = 0.5 / (hi[axis] - lo[axis]);
            }
        }
        scale.y *= handedness;
        if !scale.is_finite() || !lo.is_finite() {
            return Err(Tangle::Unbounded);
        }
        let mut sheet = Self { chart, scale, period, sites: Vec::new(), points: Vec::new() };
        flat.iter().zip(&outline.points).for_each(|(&uv, &p)| sheet.add(uv * scale, p));
        sheet.sow(chart.interior(lo, hi), outline);
        Ok(sheet)
    }

    /// Where the sheet repeats, sites lie on a fine lattice, so that their copies are exact, and are shaken a
    /// little, so that no tie is broken one way here and another way in a copy.
    fn add(&mut self, mut site: DVec2, point: DVec3) {
        if self.period.min_element().is_finite() {
            let mut random = fastrand::Rng::with_seed(self.sites.len() as u64);
            let lattice = 2f64.powi(36);
            for axis in 0..2 {
                let shaken = ((site[axis] * lattice).round() + f64::from(random.i32(-500..500))) / lattice;
                site[axis] = if self.period[axis].is_finite() { shaken.rem_euclid(self.period[axis]) } else { shaken };
            }
        }
        self.sites.push(site);
        self.points.push(point);
    }

    /// Adds the seeds that keep their distance from the outline.
    fn sow(&mut self, seeds: Vec<(DVec2, f64)>, outline: &Outline) {
        if seeds.is_empty() {
            return;
        }
        let ends = |&[a, b]: &[u32; 2]| {
            let (a, b) = (self.sites[a as usize], self.sites[b as usize]);
            [a.extend(0.0), (a + shortest(b - a, self.period)).extend(0.0)]
        };
        let segments: Vec<_> = outline.segments.iter().map(ends).collect();
        let index = Bvh::new(segments.iter().map(|ends| Bounds::of(*ends)));
        let copies = |site: f64, period: f64| {
            let home = if period.is_finite() { site.rem_euclid(period) } else { site };
            [home, home - period, home + period]
                .into_iter()
                .filter(move |x| x.is_finite() && (*x == home || (-2.0..period + 2.0).contains(x)))
        };
        for (uv, clearance) in seeds {
            let site = uv * self.scale;
            let mut crowded = false;
            for p in copies(site.x, self.period.x)
                .flat_map(|x| copies(site.y, self.period.y).map(move |y| DVec3::new(x, y, 0.0)))
            {
                let too_near =
                    |i: usize| nearest_on_segment(segments[i][0], segments[i][1], p).distance(p) <= clearance;
                index.search(|bounds| bounds.distance_squared(p) <= clearance * clearance, |i| crowded |= too_near(i));
            }
            if !crowded {
                self.add(site, self.chart.lift(uv));
            }
        }
    }

    /// Adds a point wherever a triangle strays from the surface, and tells the worst distance. Triangles that are
    /// found to be good are `settled`, and not measured again.
    fn refine(&mut self, triangles: &[[u32; 3]], surface: &Surface, outline: &Outline, tolerance: f64, settled: &mut FxHashSet<[u32; 3]>) -> f64 {
        let fixed: FxHashSet<_> = outline.segments.iter().copied().collect();
        let (mut worst, mut busy) = (0.0f64, vec![false; self.sites.len()]);
        for corners in triangles {
            let mut key = *corners;
            key.sort_unstable();
            if settled.contains(&key) {
                continue;
            }
            let first = self.sites[corners[0] as usize];
            let sites = corners.map(|corner| first + shortest(self.sites[corner as usize] - first, self.period));
            let points = corners.map(|corner| self.points[corner as usize]);
            let on_outline = |i: usize| fixed.contains(&[corners[i], corners[(i + 1) % 3]]);
            let sides = (0..3).filter(|&i| corners[i] < corners[(i + 1) % 3] && !on_outline(i));
            let middles =
                sides.map(|i| (sites[i].midpoint(sites[(i + 1) % 3]), points[i].midpoint(points[(i + 1) % 3])));
            let centre = (sites.iter().sum::<DVec2>() / 3.0, points.iter().sum::<DVec3>() / 3.0);
            let strays = middles.chain([centre]).map(|(site, p)| (site, surface.distance(p).abs()));
            let (site, stray) = strays.fold((first, 0.0), |worst, found| if found.1 > worst.1 { found } else { worst });
            worst = worst.max(stray);
            if stray <= tolerance {
                settled.insert(key);
            // One new point often mends the triangles beside it too, so those wait for the next round.
            } else if corners.iter().filter(|&&corner| busy[corner as usize]).count() < 2 {
                corners.iter().for_each(|&corner| busy[corner as usize] = true);
                self.add(site, self.chart.lift(site / self.scale));
            }
        }
        worst
    }
}

/// 1 if the chart shows the surface from outside, else -1.
fn handedness(chart: &Chart, surface: &Surface, flat: &[DVec2], outline: &Outline) -> f64 {
    let votes = outline.segments.iter().step_by(outline.segments.len() / 5 + 1).map(|&[a, b]| {
        let step = shortest(flat[b as usize] - flat[a as usize], chart.period());
        let (uv, h) = (flat[a as usize] + step / 2.0, 1e-4 * step.length());
        let p = chart.lift(uv);
        (chart.lift(uv + DVec2::X * h) - p)
            .cross(chart.lift(uv + DVec2::Y * h) - p)
            .normalize_or_zero()
            .dot(surface.normal(p))
    });
    votes.sum::<f64>().signum()
}

/// A value of one repeating coordinate that the face never takes.
fn free_cut(flat: &[DVec2], segments: &[[u32; 2]], period: DVec2, axis: usize, handedness: f64) -> Option<f64> {
    let length = Some(period[axis]).filter(|length| length.is_finite())?;
    let runs =
        || segments.iter().map(|&[a, b]| (flat[a as usize], shortest(flat[b as usize] - flat[a as usize], period)));
    let mut covered: Vec<_> =
        runs().map(|(from, step)| ((from[axis] + step[axis].min(0.0)).rem_euclid(length), step[axis].abs())).collect();
    covered.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut reached = covered.iter().map(|(from, width)| from + width).fold(0.0, f64::max) - length;
    let mut widest = (0.0, 0.0);
    for (from, width) in covered {
        if from - reached > widest.0 {
            widest = (from - reached, (from + reached) / 2.0);
        }
        reached = reached.max(from + width);
    }
    // No segment crosses the cut, so it lies wholly in the face or wholly out of it; the area's sign tells which.
    let area: f64 = runs()
        .map(|(from, step)| ((from[axis] - widest.1).rem_euclid(length) + step[axis] / 2.0) * step[1 - axis])
        .sum();
    (widest.0 > 1e-6 * length && area * handedness * (1.0 - 2.0 * axis as f64) > 0.0).then_some(widest.1)
}

/// A site, or a copy of it some periods away.
#[derive(Clone, Copy)]
struct Copy {
    at: DVec2,
    site: u32,
    shift: IVec2,
}

impl HasPosition for Copy {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(Point2::new(self.at.x, self.at.y))
    }
}

/// The sites and segments with their copies in the margin, and for each copied segment its number.
fn unfold(sites: &[DVec2], segments: &[[u32; 2]], period: DVec2) -> (Vec<Copy>, Vec<([usize; 2], usize)>) {
    let mut copies: Vec<_> = sites.iter().zip(0..).map(|(&at, site)| Copy { at, site, shift: IVec2::ZERO }).collect();
    if !period.min_element().is_finite() {
        return (copies, segments.iter().map(|ends| ends.map(|end| end as usize)).zip(0..).collect());
    }
    let stride = DVec2::select(period.is_finite_mask(), period, DVec2::ZERO);
    let range = |axis: usize| if stride[axis] > 0.0 { -1..=1 } else { 0..=0 };
    let shifts: Vec<_> = range(0).flat_map(|x| range(1).map(move |y| IVec2::new(x, y))).collect();
    let place = |site: u32, shift: IVec2| sites[site as usize] + shift.as_dvec2() * stride;
    let mut known = FxHashMap::default();
    let mut copy = |site: u32, shift: IVec2| match shift {
        IVec2::ZERO => site as usize,
        _ => *known.entry((site, shift)).or_insert_with(|| {
            copies.push(Copy { at: place(site, shift), site, shift });
            copies.len() - 1
        }),
    };
    let mut constraints = Vec::new();
    for &shift in &shifts {
        for site in (0..sites.len() as u32).filter(|&site| within(place(site, shift), period, MARGIN)) {
            copy(site, shift);
        }
        for (number, &[a, b]) in segments.iter().enumerate() {
            let onward = shift - ((sites[b as usize] - sites[a as usize]) / period).round().as_ivec2();
            if within(place(a, shift), period, MARGIN) || within(place(b, onward), period, MARGIN) {
                constraints.push(([copy(a, shift), copy(b, onward)], number));
            }
        }
    }
    (copies, constraints)
}

fn within(site: DVec2, period: DVec2, margin: f64) -> bool {
    (0..2).all(|axis| !period[axis].is_finite() || (-margin..period[axis] + margin).contains(&site[axis]))
}

/// The Delaunay triangles that lie left of the segments.
fn delaunay(sites: &[DVec2], segments: &[[u32; 2]], period: DVec2) -> Result<Vec<[u32; 3]>, Tangle> {
    let (copies, constraints) = unfold(sites, segments, period);
    let (count, mut crossed) = (copies.len(), false);
    let edges = constraints.iter().map(|constraint| constraint.0).collect();
    let plane = ConstrainedDelaunayTriangulation::<Copy>::try_bulk_load_cdt(copies.clone(), edges, |_| crossed = true)
        .map_err(|_| Tangle::Unbounded)?;
    let tangled = || Tangle::Crossed(crossing_segments(&copies, &constraints));
    if crossed || plane.num_vertices() != count {
        return Err(tangled());
    }
    let handle = |copy: usize| spade::handles::FixedVertexHandle::from_index(copy);
    let (mut inside, mut open) = (vec![false; plane.num_all_faces()], Vec::new());
    let mut forward = vec![false; plane.num_directed_edges()];
    for &([a, b], _) in &constraints {
        let edge = plane.get_edge_from_neighbors(handle(a), handle(b)).ok_or_else(tangled)?;
        forward[edge.fix().index()] = true;
        open.extend((copies[a].shift == IVec2::ZERO).then(|| edge.face()));
    }
    let mut triangles = Vec::with_capacity(2 * sites.len());
    while let Some(face) = open.pop() {
        let face = face.as_inner().ok_or(Tangle::Unbounded)?;
        let corners = face.vertices().map(|vertex| *vertex.data());
        if std::mem::replace(&mut inside[face.fix().index()], true)
            || !corners.iter().any(|corner| within(corner.at, period, 1.0))
        {
            continue;
        }
        if corners.iter().min_by_key(|corner| corner.site).is_some_and(|corner| corner.shift == IVec2::ZERO) {
            triangles.push(corners.map(|corner| corner.site));
        }
        for edge in face.adjacent_edges().into_iter().filter(|edge| !forward[edge.fix().index()]) {
            if edge.is_constraint_edge() {
                return Err(Tangle::Unbounded);
            }
            open.push(edge.rev().face());
        }
    }
    Ok(triangles)
}

/// The longer one of each pair of segments that cross.
fn crossing_segments(copies: &[Copy], constraints: &[([usize; 2], usize)]) -> Vec<usize> {
    let ends = |i: usize| constraints[i].0.map(|copy| copies[copy].at);
    let boxed = |i: usize| Bounds::of(ends(i).map(|at| at.extend(0.0)));
    let index = Bvh::new((0..constraints.len()).map(boxed));
    let straddles = |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) <= 0.0;
    let crosses = |i: usize| {
        index.overlapping(&boxed(i)).into_iter().any(|j| {
            let apart = constraints[i].0.iter().all(|copy| !constraints[j].0.contains(copy));
            apart && straddles(ends(i), ends(j)) && straddles(ends(j), ends(i))
        })
    };
    (0..constraints.len()).filter(|&i| crosses(i)).map(|i| constraints[i].1).collect()
}
