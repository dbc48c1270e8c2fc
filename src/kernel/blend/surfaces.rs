//! The surfaces of blends that no ball of one size sweeps.

use glam::{DVec2, DVec3};

use crate::kernel::geom::tolerance::NUDGE;
use crate::kernel::geom::{Derivatives, Patch};

/// It bounds the cells in which a nearest point is looked for.
const MAX_DIVISIONS: usize = 400;
/// The most that a rail turns in one of those, in radians.
const CELL_TURN: f64 = 0.25;

/// A station's two contacts and its centre, with their rates of change along the guide.
#[derive(Clone, Copy)]
pub(super) struct Section {
    pub s: f64,
    pub points: [DVec3; 3],
    pub rates: [DVec3; 3],
}

impl Section {
    /// The three points at `s`, on their cubics from this section to the next.
    pub fn towards(&self, next: &Self, s: f64) -> [DVec3; 3] {
        [0, 1, 2].map(|i| self.course(next, i, s)[0])
    }

    /// One of those with its first and second derivatives. Outside the two it runs straight.
    #[inline]
    fn course(&self, next: &Self, i: usize, s: f64) -> [DVec3; 3] {
        let h = next.s - self.s;
        let t = (s - self.s) / h;
        if !(0.0..=1.0).contains(&t) {
            let end = if t > 1.0 { next } else { self };
            let point = end.points[i] + end.rates[i] * (s - end.s);
            return [point, end.rates[i], DVec3::ZERO];
        }
        let rise = next.points[i] - self.points[i];
        let (linear, last) = (self.rates[i] * h, next.rates[i] * h);
        let (square, cube) = (3.0 * rise - 2.0 * linear - last, linear + last - 2.0 * rise);
        [
            self.points[i] + (linear + (square + cube * t) * t) * t,
            (linear + (2.0 * square + 3.0 * cube * t) * t) / h,
            (2.0 * square + 6.0 * cube * t) / (h * h),
        ]
    }
}

/// The sections that a surface goes through.
pub(super) struct Skin {
    pub sections: Vec<Section>,
    pub closed: bool,
}

/// Straight lines from contact to contact: a chamfer.
pub(super) struct Bevel(pub Skin);

/// Arcs from contact to contact: a fillet whose radius varies.
pub(super) struct Arch(pub Skin);

impl Skin {
    fn span(&self) -> f64 {
        self.sections[self.sections.len() - 1].s - self.sections[0].s
    }

    /// The guide's parameter at `u`, and the sections on either side of it.
    fn locate(&self, u: f64) -> (f64, [&Section; 2]) {
        let s = self.sections[0].s + self.span() * u;
        let next = self
            .sections
            .partition_point(|section| section.s < s)
            .clamp(1, self.sections.len() - 1);
        (s, [&self.sections[next - 1], &self.sections[next]])
    }

    fn points(&self, u: f64) -> [DVec3; 3] {
        let (s, [before, after]) = self.locate(u);
        before.towards(after, s)
    }

    /// Enough for its tightest bend. The sections are far closer, since they must fit the faces.
    fn divisions(&self) -> usize {
        let turn_rate = |pair: &[Section]| {
            let turn = |rail: usize| {
                let [from, to] = [0, 1].map(|i| pair[i].rates[rail].normalize_or_zero());
                from.distance(to)
            };
            turn(0).max(turn(1)) / (pair[1].s - pair[0].s)
        };
        let tightest = self.sections.windows(2).map(turn_rate).fold(0.0, f64::max);
        let needed = (tightest * self.span() / CELL_TURN).ceil() as usize;
        needed.min(self.sections.len()).min(MAX_DIVISIONS)
    }
}

impl Patch for Bevel {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        let [left, right, _] = self.0.points(u);
        left.lerp(right, v)
    }

    fn derivatives(&self, uv: DVec2, _step: DVec2) -> Derivatives {
        let Self(skin) = self;
        let u = if skin.closed {
            uv.x.rem_euclid(1.0)
        } else {
            uv.x
        };
        let (s, [before, after]) = skin.locate(u);
        let [left, right] = [0, 1].map(|rail| before.course(after, rail, s));
        let [point, rate, bend] = [0, 1, 2].map(|order| left[order].lerp(right[order], uv.y));
        let span = skin.span();
        Derivatives {
            point,
            first: [rate * span, right[0] - left[0]],
            second: [bend * span * span, DVec3::ZERO],
            mixed: (right[1] - left[1]) * span,
        }
    }

    fn closed(&self) -> [bool; 2] {
        [self.0.closed, false]
    }

    fn divisions(&self) -> [usize; 2] {
        [self.0.divisions(), 1]
    }
}

impl Patch for Arch {
    fn point(&self, u: f64, v: f64) -> DVec3 {
        let [left, right, center] = self.0.points(u);
        let [from, to] = [left - center, right - center];
        let has_radius = from != DVec3::ZERO && to != DVec3::ZERO;
        let angle = if has_radius {
            from.angle_between(to)
        } else {
            0.0
        };
        if angle < NUDGE {
            return left.lerp(right, v);
        }
        center + (from * ((1.0 - v) * angle).sin() + to * (v * angle).sin()) / angle.sin()
    }

    fn closed(&self) -> [bool; 2] {
        [self.0.closed, false]
    }

    fn divisions(&self) -> [usize; 2] {
        [self.0.divisions(), 8]
    }
}
