//! Random expressions on a coarse grid, where faces coincide and touch, and what they must come to.
//! It knows only whether a point is in a primitive, and shares no code with the kernel.

use std::f64::consts::TAU;
use std::fmt;

use fastrand::Rng;
use glam::DVec3;

pub const CELL: f64 = 4.0;
/// How far to either side of a surface membership is asked.
const ASIDE: f64 = 1e-5;
/// Each face of a primitive is sampled on a grid of this many squares a side.
const SAMPLES: usize = 24;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Box,
    Wedge,
    Cylinder,
    Cone,
}

#[derive(Clone, Copy)]
pub struct Primitive {
    form: Form,
    /// A round one has its radius in x and y.
    size: DVec3,
    /// Which of [`TURNS`] it has had.
    turn: usize,
    place: DVec3,
}

const TURNS: [&str; 3] = ["", ".rotate(90, axis: Y)", ".rotate(-90, axis: X)"];

#[derive(Clone)]
pub enum Expression {
    Leaf(Primitive),
    Operation(char, Box<[Expression; 2]>),
}

/// A small piece of a surface.
pub struct Sample {
    pub point: DVec3,
    /// Outward, and as long as the piece's area.
    pub area: DVec3,
}

impl Primitive {
    fn random(random: &mut Rng, forms: &[Form]) -> Self {
        let form = forms[random.usize(..forms.len())];
        let mut cells = |least: u8, most: u8| CELL * f64::from(random.u8(least..=most));
        let size = match form {
            Form::Box | Form::Wedge => DVec3::new(cells(1, 4), cells(1, 4), cells(1, 4)),
            Form::Cylinder | Form::Cone => DVec3::splat(cells(1, 2)).with_z(cells(1, 4)),
        };
        let place = DVec3::new(cells(0, 2), cells(0, 2), cells(0, 2));
        let is_round = matches!(form, Form::Cylinder | Form::Cone);
        let turn = if is_round { random.usize(..3) } else { 0 };
        Self {
            form,
            size,
            turn,
            place,
        }
    }

    fn turned(&self, v: DVec3) -> DVec3 {
        [v, DVec3::new(v.z, v.y, -v.x), DVec3::new(v.x, v.z, -v.y)][self.turn]
    }

    fn contains(&self, p: DVec3) -> bool {
        let v = p - self.place;
        let local = [v, DVec3::new(-v.z, v.y, v.x), DVec3::new(v.x, -v.z, v.y)][self.turn];
        let unit = local / self.size;
        let is_in_box = unit.min_element() > 0.0 && unit.max_element() < 1.0;
        let (radius, is_level) = (unit.truncate().length(), unit.z > 0.0 && unit.z < 1.0);
        match self.form {
            Form::Box => is_in_box,
            Form::Wedge => is_in_box && unit.x + unit.z < 1.0,
            Form::Cylinder => is_level && radius < 1.0,
            Form::Cone => is_level && radius + unit.z < 1.0,
        }
    }

    /// The point at `u` and `v`, from 0 to 1, on one of its faces.
    fn point(&self, face: usize, u: f64, v: f64) -> DVec3 {
        let (sin, cos) = (TAU * u).sin_cos();
        let unit = match (self.form, face) {
            (Form::Box | Form::Wedge, _) => {
                let mut p = DVec3::splat((face % 2) as f64);
                (p[(face / 2 + 1) % 3], p[(face / 2 + 2) % 3]) = (u, v);
                p.with_z(if self.form == Form::Wedge {
                    p.z * (1.0 - p.x)
                } else {
                    p.z
                })
            }
            (Form::Cylinder, 0) => DVec3::new(cos, sin, v),
            (Form::Cone, 0) => DVec3::new(cos * v, sin * v, 1.0 - v),
            _ => DVec3::new(cos * v, sin * v, (face - 1) as f64),
        };
        self.place + self.turned(unit * self.size)
    }

    /// Pieces of its whole boundary, looking either way.
    fn samples(&self, random: &mut Rng) -> Vec<Sample> {
        let faces = match self.form {
            Form::Box | Form::Wedge => 6,
            Form::Cylinder => 3,
            Form::Cone => 2,
        };
        let (step, mut samples) = (1.0 / SAMPLES as f64, Vec::new());
        for (face, square) in (0..faces).flat_map(|f| (0..SAMPLES * SAMPLES).map(move |s| (f, s))) {
            let [u, v] =
                [square / SAMPLES, square % SAMPLES].map(|i| (i as f64 + random.f64()) * step);
            let point = self.point(face, u, v);
            let [du, dv] = [(ASIDE, 0.0), (0.0, ASIDE)]
                .map(|(a, b)| (self.point(face, u + a, v + b) - point) * (step / ASIDE));
            samples.push(Sample {
                point,
                area: du.cross(dv),
            });
        }
        samples
    }
}

impl Expression {
    pub fn random(random: &mut Rng, depth: u32, forms: &[Form]) -> Self {
        if depth == 0 {
            return Self::Leaf(Primitive::random(random, forms));
        }
        let depths = [depth - 1, random.u32(..depth)];
        let [a, b] = depths.map(|depth| Self::random(random, depth, forms));
        a.with(['+', '-', '&'][random.usize(..3)], b)
    }

    pub fn with(self, operator: char, other: Self) -> Self {
        Self::Operation(operator, Box::new([self, other]))
    }

    pub fn contains(&self, p: DVec3) -> bool {
        match self {
            Self::Leaf(primitive) => primitive.contains(p),
            Self::Operation('+', sides) => sides[0].contains(p) || sides[1].contains(p),
            Self::Operation('-', sides) => sides[0].contains(p) && !sides[1].contains(p),
            Self::Operation(_, sides) => sides[0].contains(p) && sides[1].contains(p),
        }
    }

    /// Whether there is material just behind a point, and just before it.
    pub fn sides(&self, p: DVec3, normal: DVec3) -> [bool; 2] {
        [-ASIDE, ASIDE].map(|step| self.contains(p + normal.normalize_or_zero() * step))
    }

    fn leaves(&self) -> Vec<Primitive> {
        match self {
            Self::Leaf(primitive) => vec![*primitive],
            Self::Operation(_, sides) => sides.iter().flat_map(Self::leaves).collect(),
        }
    }

    /// Pieces of the result's boundary. One that several primitives share counts for the first.
    pub fn boundary(&self, random: &mut Rng) -> Vec<Sample> {
        let (leaves, mut found) = (self.leaves(), Vec::new());
        for (number, leaf) in leaves.iter().enumerate() {
            for Sample { point, area } in leaf.samples(random) {
                let is_shared = |earlier: &Primitive| {
                    let [behind, before] = Self::Leaf(*earlier).sides(point, area);
                    behind != before
                };
                let [behind, before] = self.sides(point, area);
                if behind != before && !leaves[..number].iter().any(is_shared) {
                    found.push(Sample {
                        point,
                        area: if behind { area } else { -area },
                    });
                }
            }
        }
        found
    }

    /// As a script, with `motion` applied to each primitive.
    pub fn script(&self, motion: &str) -> String {
        match self {
            Self::Leaf(primitive) => format!("{primitive}{motion}"),
            Self::Operation(operator, sides) => {
                format!(
                    "({} {operator} {})",
                    sides[0].script(motion),
                    sides[1].script(motion)
                )
            }
        }
    }
}

impl fmt::Display for Primitive {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let ([a, b, c], [x, y, z]) = (self.size.to_array(), self.place.to_array());
        match self.form {
            Form::Box => write!(out, "box({a}, {b}, {c})")?,
            Form::Wedge => write!(out, "wedge({a}, {b}, {c})")?,
            Form::Cylinder => write!(out, "cylinder({a}, {c})")?,
            Form::Cone => write!(out, "cone({a}, {c})")?,
        }
        write!(out, "{}.translate({x}, {y}, {z})", TURNS[self.turn])
    }
}
