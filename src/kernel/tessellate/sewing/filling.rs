//! Triangles for a face whose outline may not be quite sound.
//!
//! Where two edges leave a vertex side by side, or a hole touches a rim, the gaps of a file can
//! make them cross. Only the order of the points matters to the mesh, so such an outline is pried
//! apart for the triangulation, and its points stay where they are. Where it zigzags or curls
//! within the tolerance, those corners are pared off first, each as a thin triangle.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::kernel::context::BuildContext;
use crate::kernel::geom::tolerance::{SPECK, TINY};
use crate::kernel::geom::triangle::doubled_area;
use crate::kernel::geom::{Form, Result, Surface, check_triangles};
use crate::kernel::tessellate::face::{Outline, Patchwork, Tangle, triangulate};

/// How far an outline is pried, in tolerances: outward to widen the face, and inward to widen a
/// slit in it.
const PRYING: [f64; 8] = [SPECK, -SPECK, 0.03, -0.03, 0.3, -0.3, 1.0, -1.0];
/// Prying may bring other segments to cross, which are then pried too, this often at most.
const PRYING_ROUNDS: usize = 4;
/// Each round pares one corner off each crossing.
const PARING_ROUNDS: usize = 200;
/// The widest corner that is pared off, in tolerances: at first, and if that does not do.
const PARING_WIDTHS: [f64; 2] = [3.0, 10.0];
/// An outline with more segments than this is no sliver.
const MAX_SLIVER_SEGMENTS: usize = 1000;

pub struct Filler<'a> {
    pub surface: Surface,
    pub outline: Outline,
    pub context: &'a BuildContext,
}

impl Filler<'_> {
    pub fn lay_outline_on_surface(&mut self) {
        for p in &mut self.outline.points {
            *p = self.surface.nearest(*p);
        }
    }

    fn sides(&self) -> impl Iterator<Item = [DVec3; 2]> {
        let segments = self.outline.segments.iter();
        segments.map(|ends| ends.map(|end| self.outline.points[end as usize]))
    }

    fn perimeter(&self) -> f64 {
        self.sides().map(|[a, b]| a.distance(b)).sum()
    }

    /// Along the normal of a small face.
    fn vector_area(&self) -> DVec3 {
        let origin = self.outline.points.first().copied().unwrap_or_default();
        (self
            .sides()
            .map(|[a, b]| doubled_area([origin, a, b]) / 2.0))
        .sum()
    }

    /// Refuses a face of a sphere that would have too many triangles, before they are made.
    pub fn check_size(&self) -> Result<()> {
        let Form::Sphere { center, radius } = self.surface.form else {
            return Ok(());
        };
        let outward = self
            .outline
            .points
            .first()
            .map(|p| (p - center) * self.surface.sign());
        let is_cap = outward.is_some_and(|outward| outward.dot(self.vector_area()) > 0.0);
        let width = match is_cap {
            true => self.perimeter().min(4.0 * radius),
            false => 4.0 * radius,
        };
        check_triangles(width * width / (radius * self.context.tolerance()) / 4.0)
    }

    fn area_of(&self, patchwork: &Patchwork) -> f64 {
        let own = self.outline.points.len();
        let point = |corner: u32| match (corner as usize).checked_sub(own) {
            Some(added) => patchwork.added[added],
            None => self.outline.points[corner as usize],
        };
        let triangles = patchwork.triangles.iter();
        triangles
            .map(|it| doubled_area(it.map(point)).length() / 2.0)
            .sum()
    }

    /// The triangles within an outline that is this one, or this one pried.
    fn within(&self, outline: &Outline) -> std::result::Result<Patchwork, Tangle> {
        let patchwork = triangulate(&self.surface, outline, self.context)?;
        // A sliver whose sides have changed places bounds all the rest of a closed surface.
        let perimeter = self.perimeter();
        let is_thin = self.vector_area().length() < perimeter * self.context.tolerance() / 4.0;
        if is_thin && !self.surface.is_plane() && self.area_of(&patchwork) > perimeter * perimeter {
            let is_sliver = self
                .sliver()
                .is_some_and(|sliver| self.area_of(&sliver) < SPECK * 10.0 * perimeter * perimeter);
            if is_sliver {
                return Err(Tangle::Unbounded);
            }
        }
        Ok(patchwork)
    }

    pub fn plainly(&self) -> std::result::Result<Patchwork, Tangle> {
        match self.outline.segments.is_empty() {
            true => Ok(Patchwork::default()),
            false => self.within(&self.outline),
        }
    }

    /// The segments that may be to blame. Chords can also change sides without crossing.
    pub fn suspects(&self, tangle: &Tangle) -> Vec<usize> {
        match (tangle, self.outline.segments.len()) {
            (Tangle::Crossed(crossed), _) if !crossed.is_empty() => crossed.clone(),
            (_, count) if count < MAX_SLIVER_SEGMENTS / 10 => (0..count).collect(),
            _ => Vec::new(),
        }
    }

    /// For an outline that finer chords do not mend. The surface may be turned round.
    pub fn by_force(&mut self, tangle: &Tangle) -> Option<Patchwork> {
        if self.outline.segments.is_empty() {
            return None;
        }
        let mut amounts = PRYING.iter().map(|share| share * self.context.tolerance());
        let pried = amounts.find_map(|amount| self.pried(tangle, amount));
        let [narrow, wide] = PARING_WIDTHS.map(|it| it * self.context.tolerance());
        let mended = pried.or_else(|| self.pared(tangle, narrow));
        let mended = mended.or_else(|| self.sliver());
        let mended = mended.or_else(|| self.pared(tangle, wide));
        mended.or_else(|| {
            // The loops agree with those of the other faces, so the surface must be wrong.
            self.surface = self.surface.reversed();
            self.plainly().ok()
        })
    }

    fn pried(&self, tangle: &Tangle, amount: f64) -> Option<Patchwork> {
        let Outline {
            points, segments, ..
        } = &self.outline;
        let mut outward = vec![DVec3::ZERO; points.len()];
        for (ends, [a, b]) in segments.iter().zip(self.sides()) {
            let way = (b - a)
                .cross(self.surface.normal(a.midpoint(b)))
                .normalize_or_zero();
            ends.iter()
                .for_each(|&end| outward[end as usize] += way / 2.0);
        }
        let mut pried = Outline {
            ids: Vec::new(),
            points: points.clone(),
            segments: segments.clone(),
        };
        let mut suspects = match tangle {
            Tangle::Crossed(crossed) if !crossed.is_empty() => crossed.clone(),
            _ => (0..segments.len()).collect(),
        };
        for _ in 0..PRYING_ROUNDS {
            let mut has_moved = false;
            for point in suspects.iter().flat_map(|&it| segments[it]) {
                let point = point as usize;
                let moved = points[point] + outward[point] * amount;
                has_moved |= std::mem::replace(&mut pried.points[point], moved) != moved;
            }
            if !has_moved || self.context.is_cancelled() {
                break;
            }
            match self.within(&pried) {
                Ok(patchwork) => return Some(patchwork),
                Err(Tangle::Crossed(crossed)) => suspects = crossed,
                Err(Tangle::Unbounded) => break,
            }
        }
        None
    }

    fn pared(&self, tangle: &Tangle, widest: f64) -> Option<Patchwork> {
        let (points, mut segments) = (&self.outline.points, self.outline.segments.clone());
        let mut parings = Vec::new();
        let mut suspects = self.crossed_or_short(tangle, &segments, widest);
        for _ in 0..PARING_ROUNDS {
            let count = parings.len();
            for ends in suspects {
                parings.extend(self.pare(&mut segments, ends, widest));
            }
            if parings.len() == count || segments.is_empty() || self.context.is_cancelled() {
                break;
            }
            let rest = Outline::new(points, &segments);
            match self.within(&rest) {
                Ok(Patchwork { triangles, added }) => {
                    let renumbered = |corner: u32| match rest.ids.get(corner as usize) {
                        Some(&own) => own,
                        None => corner + (points.len() - rest.ids.len()) as u32,
                    };
                    parings.extend(triangles.iter().map(|it| it.map(renumbered)));
                    return Some(Patchwork {
                        triangles: parings,
                        added,
                    });
                }
                Err(tangle) => suspects = self.crossed_or_short(&tangle, &segments, widest),
            }
        }
        None
    }

    fn crossed_or_short(
        &self,
        tangle: &Tangle,
        segments: &[[u32; 2]],
        widest: f64,
    ) -> Vec<[u32; 2]> {
        let is_short = |ends: &[u32; 2]| {
            let [a, b] = ends.map(|end| self.outline.points[end as usize]);
            a.distance(b) <= widest
        };
        match tangle {
            Tangle::Crossed(crossed) if !crossed.is_empty() => {
                crossed.iter().map(|&segment| segments[segment]).collect()
            }
            _ => segments.iter().copied().filter(is_short).collect(),
        }
    }

    /// Cuts the thinner of the two corners of a segment off an outline, if it is thin enough.
    fn pare(
        &self,
        segments: &mut Vec<[u32; 2]>,
        [from, to]: [u32; 2],
        widest: f64,
    ) -> Option<[u32; 3]> {
        let before = segments.iter().find(|ends| ends[1] == from)?[0];
        let after = segments.iter().find(|ends| ends[0] == to)?[1];
        let width = |corner: &[u32; 3]| {
            let [a, b, c] = corner.map(|point| self.outline.points[point as usize]);
            doubled_area([a, b, c]).length() / (a.distance(b).max(b.distance(c)) + TINY)
        };
        let corners = [[before, from, to], [from, to, after]].into_iter();
        let [a, b, c] = corners.min_by(|a, b| width(a).total_cmp(&width(b)))?;
        let is_thin = width(&[a, b, c]) <= widest;
        if !is_thin || a == c || !segments.contains(&[from, to]) {
            return None;
        }
        segments.retain(|ends| *ends != [a, b] && *ends != [b, c]);
        match segments.iter().position(|ends| *ends == [c, a]) {
            Some(opposite) => drop(segments.remove(opposite)),
            None => segments.push([a, c]),
        }
        Some([a, b, c])
    }

    /// Closes each loop by its shortest diagonals, if that leaves a face with next to no width.
    fn sliver(&self) -> Option<Patchwork> {
        let Outline {
            points, segments, ..
        } = &self.outline;
        if segments.len() > MAX_SLIVER_SEGMENTS {
            return None;
        }
        let mut onward: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        for &[from, to] in segments {
            onward.entry(from).or_default().push(to);
        }
        let mut patchwork = Patchwork::default();
        for &[start, _] in segments {
            let (mut ring, mut at) = (Vec::new(), start);
            while let Some(next) = onward.get_mut(&at).and_then(Vec::pop) {
                ring.push(std::mem::replace(&mut at, next));
            }
            while ring.len() >= 3 {
                let ear = |i: usize| [0, 1, 2].map(|step| ring[(i + step) % ring.len()]);
                let diagonal = |i: &usize| {
                    let [a, _, c] = ear(*i).map(|corner| points[corner as usize]);
                    a.distance_squared(c)
                };
                let best = (0..ring.len()).min_by(|a, b| diagonal(a).total_cmp(&diagonal(b)))?;
                patchwork.triangles.push(ear(best));
                ring.remove((best + 1) % ring.len());
            }
        }
        let is_thin = self.area_of(&patchwork) <= self.perimeter() * self.context.tolerance();
        is_thin.then_some(patchwork)
    }
}
