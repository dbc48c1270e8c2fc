//! The order in which sites are inserted: in random rounds of growing size, each along a curve that
//! fills the plane. Every site is then near the last and changes few triangles (Amenta, Choi and
//! Rote, "Incremental Constructions con BRIO", 2003).

use glam::DVec2;

/// The bits of each coordinate that count. The round takes the top of the key.
const BITS: u32 = 28;

/// The numbers of the sites.
pub(super) fn insertion_order(sites: &[DVec2]) -> impl Iterator<Item = u32> + use<> {
    let lo = sites.iter().copied().fold(DVec2::INFINITY, DVec2::min);
    let hi = sites.iter().copied().fold(DVec2::NEG_INFINITY, DVec2::max);
    let scale = f64::from((1 << BITS) - 1) / (hi - lo).max_element();
    let mut random = fastrand::Rng::with_seed(0);
    let key = |site: &DVec2| {
        // Each round has a quarter as many sites as the next.
        let round = u64::from(16 - random.u32(..).leading_zeros() / 2);
        let cell = ((site - lo) * scale).as_uvec2();
        round << (2 * BITS) | spread(cell.x) << 1 | spread(cell.y)
    };
    let mut keyed: Vec<(u64, u32)> = sites.iter().map(key).zip(0..).collect();
    keyed.sort_unstable_by_key(|&(key, _)| key);
    keyed.into_iter().map(|(_, site)| site)
}

/// With a zero before each bit, so that two numbers interleave into a place on Morton's curve.
fn spread(number: u32) -> u64 {
    const MASKS: [(u32, u64); 5] = [
        (16, 0x0000_ffff_0000_ffff),
        (8, 0x00ff_00ff_00ff_00ff),
        (4, 0x0f0f_0f0f_0f0f_0f0f),
        (2, 0x3333_3333_3333_3333),
        (1, 0x5555_5555_5555_5555),
    ];
    let widen = |bits: u64, (shift, mask): (u32, u64)| (bits | bits << shift) & mask;
    MASKS.into_iter().fold(number.into(), widen)
}
