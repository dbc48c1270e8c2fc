//! Colour that varies over a surface, kept as a grid of samples so that it is plain data.

use std::sync::Arc;

/// Colours over the unit square, as sRGB with alpha.
#[derive(Debug, Clone, Hash)]
pub struct Tint {
    /// How many cells lie along each side; none if the colour is the same everywhere.
    pub cells: usize,
    colors: Arc<[[u8; 4]]>,
}

const CELLS: usize = 64;

impl Tint {
    pub fn uniform(color: [u8; 4]) -> Self {
        Self {
            cells: 0,
            colors: Arc::new([color]),
        }
    }

    pub fn sampled<E>(mut f: impl FnMut(f64, f64) -> Result<[u8; 4], E>) -> Result<Self, E> {
        let places = (0..=CELLS)
            .flat_map(|i| (0..=CELLS).map(move |j| [i, j].map(|k| k as f64 / CELLS as f64)));
        Ok(Self {
            cells: CELLS,
            colors: places.map(|[u, v]| f(u, v)).collect::<Result<_, E>>()?,
        })
    }

    /// The colour blended from the four samples round a place.
    pub fn at(&self, u: f64, v: f64) -> [u8; 4] {
        let [across, along] = [u, v].map(|t| {
            let place = t.clamp(0.0, 1.0) * self.cells as f64;
            [
                (place.floor() as usize, 1.0 - place.fract()),
                (place.ceil() as usize, place.fract()),
            ]
        });
        std::array::from_fn(|channel| {
            let sample =
                |i: usize, j: usize| f64::from(self.colors[i * (self.cells + 1) + j][channel]);
            across
                .iter()
                .flat_map(|&(i, a)| along.map(|(j, b)| sample(i, j) * a * b))
                .sum::<f64>()
                .round() as u8
        })
    }
}
