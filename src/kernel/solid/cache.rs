//! Evaluated solids by content and tolerance, so that an edit redoes only what it changed.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::Solid;
use crate::kernel::brep::Brep;

/// How many triangles a generation holds. At most two generations are alive.
const GENERATION: usize = 2_000_000;

type Key = (u64, u64);

#[derive(Default)]
struct Cache {
    young: FxHashMap<Key, Arc<Brep>>,
    old: FxHashMap<Key, Arc<Brep>>,
    weight: usize,
}

impl Cache {
    fn insert(&mut self, key: Key, brep: Arc<Brep>) {
        if self.weight > GENERATION {
            (self.old, self.weight) = (std::mem::take(&mut self.young), 0);
        }
        self.weight += brep.mesh().triangles.len() + 20;
        self.young.insert(key, brep);
    }
}

fn lock() -> MutexGuard<'static, Cache> {
    static CACHE: LazyLock<Mutex<Cache>> = LazyLock::new(Mutex::default);
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn get(solid: &Solid, tolerance: f64) -> Option<Arc<Brep>> {
    let (key, mut cache) = ((solid.fingerprint(), tolerance.to_bits()), lock());
    if let Some(survivor) = cache.old.remove(&key) {
        cache.insert(key, survivor);
    }
    cache.young.get(&key).cloned()
}

pub fn put(solid: &Solid, tolerance: f64, brep: &Arc<Brep>) {
    lock().insert((solid.fingerprint(), tolerance.to_bits()), brep.clone());
}
