//! Recognises the terms whose surface is a plane, a sphere, an ellipsoid along the axes, a round
//! cylinder or a cone, however they are written.
//!
//! Each step of the formula is followed as a polynomial of degree two, or as the root of one, until
//! a step is neither. The matrix of the last polynomial then tells which quadric it is.

use glam::{DMat3, DVec3, Vec3Swizzles};

use super::cone::{Cone, eigen};
use super::formula::{Binary, Formula, Step, Term, Unary};
use crate::kernel::geom::Surface;
use crate::kernel::geom::tolerance::{NEGLIGIBLE, ROUNDING};

/// The set where a term is 0 or less, or the rest of space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quadric {
    Nothing,
    /// All p with `normal.dot(p) <= offset`; the normal is a unit vector.
    HalfSpace {
        normal: DVec3,
        offset: f64,
    },
    Ellipsoid {
        center: DVec3,
        radii: DVec3,
    },
    Cylinder {
        through: DVec3,
        axis: DVec3,
        radius: f64,
    },
    Cone(Cone),
}

impl Quadric {
    /// Its exact surface, unless that is freeform.
    pub fn surface(self, is_outside: bool) -> Option<Surface> {
        let surface = match self {
            Quadric::HalfSpace { normal, offset } => Surface::plane(normal * offset, normal),
            Quadric::Ellipsoid { center, radii } if radii == DVec3::splat(radii.x) => {
                Surface::sphere(center, radii.x)
            }
            Quadric::Cylinder {
                through,
                axis,
                radius,
            } => Surface::cylinder(through, axis, radius),
            Quadric::Cone(cone) => cone.surface()?,
            Quadric::Nothing | Quadric::Ellipsoid { .. } => return None,
        };
        Some(Surface {
            flipped: is_outside,
            ..surface
        })
    }
}

/// p' A p + b' p + c, with A symmetric.
#[derive(Clone, Copy, Debug)]
struct Polynomial {
    a: DMat3,
    b: DVec3,
    c: f64,
}

impl Polynomial {
    fn linear(b: DVec3, c: f64) -> Polynomial {
        Polynomial {
            a: DMat3::ZERO,
            b,
            c,
        }
    }

    fn degree(self) -> usize {
        if self.a == DMat3::ZERO {
            usize::from(self.b != DVec3::ZERO)
        } else {
            2
        }
    }

    fn scaled(self, factor: f64) -> Polynomial {
        Polynomial {
            a: self.a * factor,
            b: self.b * factor,
            c: self.c * factor,
        }
    }

    fn plus(self, other: Polynomial) -> Polynomial {
        Polynomial {
            a: self.a + other.a,
            b: self.b + other.b,
            c: self.c + other.c,
        }
    }

    fn times(self, other: Polynomial) -> Option<Polynomial> {
        (self.degree() + other.degree() <= 2).then(|| Polynomial {
            a: self.a * other.c
                + other.a * self.c
                + (outer(self.b, other.b) + outer(other.b, self.b)) * 0.5,
            b: self.b * other.c + other.b * self.c,
            c: self.c * other.c,
        })
    }

    /// Whether this is above 0 everywhere. `a` must have no negative trace.
    fn is_positive(self) -> bool {
        let (values, vectors) = eigen(self.a);
        let (slopes, least) = (
            vectors.transpose() * self.b,
            ROUNDING * values.max_element(),
        );
        let dip = |axis: usize| match values[axis] {
            value if value > least => slopes[axis] * slopes[axis] / (4.0 * value),
            value if value >= -least && slopes[axis].abs() <= ROUNDING * self.b.length() => 0.0,
            _ => f64::INFINITY,
        };
        self.c > (0..3).map(dip).sum::<f64>()
    }

    /// Where this is 0 or less. `a` must have no negative trace.
    fn quadric(self) -> Option<Quadric> {
        let Polynomial { a, b, c } = self;
        if self.degree() < 2 {
            return Some(Quadric::HalfSpace {
                normal: b.try_normalize()?,
                offset: -c / b.length(),
            });
        }
        let diagonal = a.diagonal();
        let is_near = |other: DMat3| a.abs_diff_eq(other, ROUNDING * diagonal.element_sum());
        if is_near(DMat3::from_diagonal(diagonal))
            && diagonal.min_element() > NEGLIGIBLE * diagonal.max_element()
        {
            let center = -0.5 * b / diagonal;
            let squares = -(c + 0.5 * b.dot(center)) / diagonal;
            let is_round = is_near(DMat3::IDENTITY * diagonal.x);
            let radii = if is_round { squares.xxx() } else { squares }.map(f64::sqrt);
            return Some(if squares.x > 0.0 {
                Quadric::Ellipsoid { center, radii }
            } else {
                Quadric::Nothing
            });
        }
        let curvature = diagonal.element_sum() / 2.0;
        let axis = (DMat3::IDENTITY * curvature - a)
            .col(diagonal.min_position())
            .try_normalize()?;
        if !is_near((DMat3::IDENTITY - outer(axis, axis)) * curvature)
            || b.dot(axis).abs() > ROUNDING * b.length()
        {
            return None;
        }
        let through = -0.5 * b / curvature;
        let square = through.length_squared() - c / curvature;
        Some(if square > 0.0 {
            Quadric::Cylinder {
                through,
                axis,
                radius: square.sqrt(),
            }
        } else {
            Quadric::Nothing
        })
    }
}

fn outer(u: DVec3, v: DVec3) -> DMat3 {
    DMat3::from_cols(u * v.x, u * v.y, u * v.z)
}

/// The forms of a term that can be followed.
#[derive(Clone, Copy, Debug)]
enum Form {
    Plain(Polynomial),
    /// `factor * sqrt(under) + shift`, as a distance is written.
    Root {
        under: Polynomial,
        factor: f64,
        shift: Polynomial,
    },
}

impl Form {
    fn plain(self) -> Option<Polynomial> {
        if let Form::Plain(polynomial) = self {
            Some(polynomial)
        } else {
            None
        }
    }

    fn constant(self) -> Option<f64> {
        self.plain()
            .filter(|polynomial| polynomial.degree() == 0)
            .map(|polynomial| polynomial.c)
    }

    fn affine(self, by: f64, plus: Polynomial) -> Form {
        match self {
            Form::Plain(polynomial) => Form::Plain(polynomial.scaled(by).plus(plus)),
            Form::Root {
                under,
                factor,
                shift,
            } => Form::Root {
                under,
                factor: factor * by,
                shift: shift.scaled(by).plus(plus),
            },
        }
    }

    fn of(step: Step, earlier: &[Form]) -> Option<Form> {
        let of = |term: Term| earlier[term.0 as usize];
        let zero = Polynomial::linear(DVec3::ZERO, 0.0);
        Some(match step {
            Step::Axis(axis) => Form::Plain(Polynomial::linear(DVec3::AXES[axis], 0.0)),
            Step::Constant(bits) => {
                Form::Plain(Polynomial::linear(DVec3::ZERO, f64::from_bits(bits)))
            }
            Step::Unary(Unary::Negate, a) => of(a).affine(-1.0, zero),
            Step::Unary(Unary::Square, a) => Form::Plain(of(a).plain()?.times(of(a).plain()?)?),
            Step::Unary(Unary::Sqrt, a) => Form::Root {
                under: of(a).plain()?,
                factor: 1.0,
                shift: zero,
            },
            Step::Binary(op, a, b) => match (op, of(b).constant()) {
                (Binary::Multiply, Some(factor)) => of(a).affine(factor, zero),
                (Binary::Divide, Some(divisor)) => of(a).affine(1.0 / divisor, zero),
                (Binary::Add, _) => match of(b).plain() {
                    Some(plus) => of(a).affine(1.0, plus),
                    None => of(b).affine(1.0, of(a).plain()?),
                },
                (Binary::Multiply, None) => Form::Plain(of(a).plain()?.times(of(b).plain()?)?),
                _ => return None,
            },
            _ => return None,
        })
    }
}

/// The quadric that bounds the set where `term` is 0 or less, and whether that set is the outside
/// of it.
pub(super) fn recognise(formula: &Formula, term: Term) -> Option<(Quadric, bool)> {
    let mut forms = Vec::new();
    for step in formula.steps_of(term) {
        forms.push(Form::of(step, &forms)?);
    }
    let polynomial = match forms.pop()? {
        Form::Plain(polynomial) => polynomial,
        Form::Root {
            under,
            factor,
            shift,
        } => {
            let level = -shift.c / factor;
            // The root must be defined everywhere, as a distance is: what is under it may only
            // touch 0.
            let lifted = Polynomial {
                c: under.c
                    + NEGLIGIBLE * (under.c.abs() + level * level + shift.b.length_squared()),
                ..under
            };
            if under.a.diagonal().min_element() < 0.0 || !lifted.is_positive() {
                return None;
            }
            if shift.degree() > 0 {
                return one_nappe(under, shift.scaled(-factor.recip()))
                    .map(|cone| (cone, factor < 0.0));
            }
            Polynomial {
                c: under.c - level * level.abs(),
                ..under
            }
            .scaled(factor.signum())
        }
    };
    if !(polynomial.a.is_finite() && polynomial.b.is_finite()) {
        return None;
    }
    if polynomial.degree() == 0 {
        return Some((Quadric::Nothing, polynomial.c <= 0.0));
    }
    for (sign, is_outside) in [(1.0, false), (-1.0, true)] {
        let Polynomial { a, b, c } = polynomial.scaled(sign);
        if let Some(cone) = Cone::of(a, b, c) {
            return Some((Quadric::Cone(cone), is_outside));
        }
    }
    let is_outside = polynomial.a.diagonal().element_sum() < 0.0;
    Some((
        polynomial
            .scaled(if is_outside { -1.0 } else { 1.0 })
            .quadric()?,
        is_outside,
    ))
}

/// The set where `sqrt(under) <= limit`, if that is half of a cone.
fn one_nappe(under: Polynomial, limit: Polynomial) -> Option<Quadric> {
    let Polynomial { a, b, c } = under.plus(limit.times(limit)?.scaled(-1.0));
    Some(Quadric::Cone(Cone::of(a, b, c)?.toward(limit.b)))
}

/// Whether `term` is made only of sums, constant factors, `abs`, `min` and `max`.
pub(super) fn is_piecewise_linear(formula: &Formula, term: Term) -> bool {
    let steps = formula.steps_of(term);
    steps.iter().all(|step| match *step {
        Step::Axis(_) | Step::Constant(_) => true,
        Step::Unary(op, _) => matches!(op, Unary::Negate | Unary::Abs),
        Step::Binary(Binary::Multiply | Binary::Divide, _, by) => {
            matches!(steps[by.0 as usize], Step::Constant(_))
        }
        Step::Binary(op, ..) => matches!(op, Binary::Add | Binary::Min | Binary::Max),
        Step::Select(..) => false,
    })
}
