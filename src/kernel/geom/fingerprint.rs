//! Content hashes, by which equal shapes share one evaluation.

use std::hash::{DefaultHasher, Hash, Hasher};

use glam::DVec3;

/// Gathers what decides a shape: `Fingerprint::new("cone").numbers([r, h]).finish()`.
pub struct Fingerprint(DefaultHasher);

impl Fingerprint {
    pub fn new(kind: &str) -> Self {
        Self(DefaultHasher::new()).value(kind)
    }

    pub fn value(mut self, value: impl Hash) -> Self {
        value.hash(&mut self.0);
        self
    }

    pub fn numbers(mut self, numbers: impl IntoIterator<Item = f64>) -> Self {
        let mut count = 0usize;
        for number in numbers {
            // Adding zero makes -0 and 0 one.
            self.0.write_u64((number + 0.0).to_bits());
            count += 1;
        }
        // The count keeps a number in one list apart from the same number in the next.
        self.value(count)
    }

    pub fn points(self, points: impl IntoIterator<Item = DVec3>) -> Self {
        self.numbers(points.into_iter().flat_map(|p| p.to_array()))
    }

    pub fn finish(self) -> u64 {
        self.0.finish()
    }
}
