//! Runs of colour, looked up by a share from 0 to 1.

use crate::kernel::brep::Color;

/// Evenly spaced colours, at least one.
#[derive(Debug, Clone, Hash)]
pub struct Palette(pub Vec<Color>);

/// A name and how to make its palette.
pub type Named = (&'static str, fn() -> Palette);

/// All but the last three darken steadily, so they suit a trace or a relief.
pub const NAMED: &[Named] = &[
    ("fire", || {
        Palette::sampled(|t| colorous::INFERNO.eval_continuous(1.0 - t))
    }),
    ("magma", || {
        Palette::sampled(|t| colorous::MAGMA.eval_continuous(1.0 - t))
    }),
    ("viridis", || {
        Palette::sampled(|t| colorous::VIRIDIS.eval_continuous(1.0 - t))
    }),
    ("ocean", || {
        Palette::sampled(|t| colorous::YELLOW_GREEN_BLUE.eval_continuous(t))
    }),
    ("gray", || Palette(vec![[255; 4], [0, 0, 0, 255]])),
    ("mask", || Palette(vec![[255; 4]])),
    ("night", || {
        Palette::sampled(|t| colorous::INFERNO.eval_continuous(t))
    }),
    ("rainbow", || {
        Palette::sampled(|t| colorous::TURBO.eval_continuous(t))
    }),
    ("land", Palette::land),
];

impl Palette {
    fn sampled(color: impl Fn(f64) -> colorous::Color) -> Self {
        Self(
            (0..=255)
                .map(|i| color(f64::from(i) / 255.0))
                .map(|color| [color.r, color.g, color.b, 255])
                .collect(),
        )
    }

    /// From the beach through meadow, forest and rock to snow.
    fn land() -> Self {
        let colors = [
            0xe3d3a0, 0x8fb85c, 0x5c9a48, 0x3f7a3e, 0x5d7048, 0x85775f, 0x8d8680, 0xd9dbdd,
            0xffffff,
        ];
        Self(
            colors
                .map(|rgb: u32| (rgb << 8 | 0xff).to_be_bytes())
                .to_vec(),
        )
    }

    pub fn at(&self, share: f64) -> Color {
        let (from, to, blend) = neighbours(&self.0, share);
        std::array::from_fn(|i| {
            (f64::from(from[i]) + (f64::from(to[i]) - f64::from(from[i])) * blend + 0.5) as u8
        })
    }
}

/// The two evenly spaced stops on either side of `share`, and how far it lies from the first to the
/// second.
pub(super) fn neighbours<T: Copy>(stops: &[T], share: f64) -> (T, T, f64) {
    let place = share.clamp(0.0, 1.0) * (stops.len() - 1) as f64;
    let before = place as usize;
    (
        stops[before],
        stops[(before + 1).min(stops.len() - 1)],
        place - before as f64,
    )
}
