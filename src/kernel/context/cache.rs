//! Evaluated solids by content and tolerance, so that an edit redoes only what it changed.
//!
//! Entries live in two generations. When the young one is full the old one is dropped, and an old
//! entry that is asked for becomes young again, so memory is bounded and what is in use stays.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::kernel::brep::Brep;

/// How many triangles a generation holds.
const GENERATION: usize = 2_000_000;
/// What an entry costs besides its mesh, in triangles.
const OVERHEAD: usize = 20;

/// A solid's fingerprint, and the bits of the tolerance.
pub(super) type Key = (u64, u64);

#[derive(Default)]
pub(super) struct Cache {
    young: FxHashMap<Key, Arc<Brep>>,
    old: FxHashMap<Key, Arc<Brep>>,
    weight: usize,
}

impl Cache {
    pub fn get(&mut self, key: Key) -> Option<Arc<Brep>> {
        if let Some(survivor) = self.old.remove(&key) {
            self.insert(key, survivor);
        }
        self.young.get(&key).cloned()
    }

    pub fn insert(&mut self, key: Key, brep: Arc<Brep>) {
        if self.weight > GENERATION {
            self.old = std::mem::take(&mut self.young);
            self.weight = 0;
        }
        self.weight += brep.mesh().triangles.len() + OVERHEAD;
        self.young.insert(key, brep);
    }
}
