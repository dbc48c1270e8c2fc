//! Cones among the quadrics: the matrix has one negative eigenvalue, and the centre lies on the
//! surface.

use glam::{DAffine3, DMat3, DVec3};

use crate::kernel::geom::tolerance::{NEGLIGIBLE, ROUNDING};
use crate::kernel::geom::{Bounds, Form, Surface, coincidence};
use crate::kernel::solid::{Solid, primitives};

/// Each sweep of Jacobi's method squares the error.
const SWEEPS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cone {
    apex: DVec3,
    /// Right-handed unit axes: those of its section, then the one along which it opens.
    axes: DMat3,
    /// The radii of its section one unit from the apex, the larger first.
    slopes: [f64; 2],
    /// Whether it opens the opposite way too.
    is_double: bool,
}

impl Cone {
    /// The set where p' a p + b' p + c <= 0, if that is a double cone.
    pub fn of(a: DMat3, b: DVec3, c: f64) -> Option<Cone> {
        let (values, vectors) = eigen(a);
        let mut order = [0, 1, 2];
        order.sort_by(|&i, &j| values[i].total_cmp(&values[j]));
        let [along, wide, narrow] = order.map(|axis| values[axis]);
        let least = NEGLIGIBLE * values.abs().max_element();
        if !(along < -least && wide > least) {
            return None;
        }
        let center = -0.5 * (vectors.transpose() * b) / values;
        let terms = values * center * center;
        if (c - terms.element_sum()).abs() > ROUNDING * terms.abs().element_sum() {
            return None;
        }
        let [axis, x] = [order[0], order[1]].map(|axis| vectors.col(axis));
        let narrow = if narrow - wide < least { wide } else { narrow };
        Some(Cone {
            apex: vectors * center + 0.0,
            axes: DMat3::from_cols(x, axis.cross(x), axis),
            slopes: [wide, narrow].map(|value| (-along / value).sqrt()),
            is_double: true,
        })
    }

    /// The half that opens toward `way`.
    pub fn toward(self, way: DVec3) -> Cone {
        let sign = self.axes.z_axis.dot(way).signum();
        Cone {
            axes: self.axes * DMat3::from_diagonal(DVec3::new(1.0, sign, sign)),
            is_double: false,
            ..self
        }
    }

    /// The surface of a round one that is single.
    pub fn surface(self) -> Option<Surface> {
        let form = Form::Cone {
            apex: self.apex,
            axis: self.axes.z_axis,
            angle: self.slopes[0].atan(),
        };
        (!self.is_double && self.slopes[0] == self.slopes[1]).then(|| form.into())
    }

    /// Those halves that reach into `occupied`, each long enough to pass through `region`.
    pub fn nappes(self, occupied: Bounds, region: Bounds) -> Vec<Solid> {
        let ways = [self.axes.z_axis, -self.axes.z_axis];
        let halves = ways[..if self.is_double { 2 } else { 1 }]
            .iter()
            .map(|&way| self.toward(way));
        let reaching = halves.filter(|half| half.reach(occupied) > coincidence(&occupied));
        reaching
            .map(|half| half.solid(half.reach(region)))
            .collect()
    }

    fn reach(self, bounds: Bounds) -> f64 {
        let heights = bounds
            .corners()
            .map(|corner| (corner - self.apex).dot(self.axes.z_axis));
        heights.into_iter().fold(f64::MIN, f64::max)
    }

    fn solid(self, length: f64) -> Solid {
        // The primitive narrows upward, so it is turned over.
        let turn = DMat3::from_diagonal(DVec3::new(1.0, -self.slopes[1] / self.slopes[0], -1.0));
        let base = self.apex + self.axes.z_axis * length;
        primitives::cone(self.slopes[0] * length, 0.0, length)
            .moved(&DAffine3::from_mat3_translation(self.axes * turn, base))
    }
}

/// The eigenvalues of a symmetric matrix, and its eigenvectors as columns, by Jacobi's rotations.
pub(super) fn eigen(mut matrix: DMat3) -> (DVec3, DMat3) {
    let mut vectors = DMat3::IDENTITY;
    for (i, j) in (0..SWEEPS).flat_map(|_| [(0, 1), (0, 2), (1, 2)]) {
        let shear = matrix.col(i)[j];
        if shear == 0.0 {
            continue;
        }
        let angle = 0.5 * (2.0 * shear / (matrix.col(i)[i] - matrix.col(j)[j])).atan();
        let turn = DMat3::from_axis_angle(DVec3::AXES[i].cross(DVec3::AXES[j]), angle);
        matrix = turn.transpose() * matrix * turn;
        vectors *= turn;
    }
    (matrix.diagonal(), vectors)
}
