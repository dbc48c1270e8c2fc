//! How much an imported file may hold. Each limit is far above real use, and is tested before the
//! memory is taken.

use super::{Error, Result};

pub const TRIANGLES: usize = 5_000_000;
/// Lines and curves in a drawing, once its blocks and clones are laid out.
pub const SEGMENTS: usize = 1_000_000;
/// Blocks within blocks, components within components, elements within elements.
pub const NESTING: usize = 100;
pub const PIXELS: u64 = 64_000_000;
/// The bytes of all the models in a 3MF archive, unpacked.
pub const UNPACKED_BYTES: u64 = 512 << 20;

pub const STEP_ENTITIES: usize = 10_000_000;
/// The items of one list in a STEP entity.
pub const STEP_LIST_ITEMS: usize = 1_000_000;
/// The parts and assemblies in a STEP file, counting each place where one is used.
pub const STEP_INSTANCES: usize = 100_000;
/// The triangles of all those parts.
pub const STEP_TRIANGLES: usize = 50_000_000;

/// Refuses a count of `things` that is past its limit.
pub fn check(count: usize, limit: usize, things: &str) -> Result<()> {
    if count > limit {
        return Err(Error::limit(format!(
            "it has more {things} than the limit of {limit}"
        )));
    }
    Ok(())
}
