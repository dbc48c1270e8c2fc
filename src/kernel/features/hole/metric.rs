//! What the standards say about holes for metric screws, in mm.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    Close,
    Medium,
    Loose,
    /// The drill for cutting a coarse thread.
    Tap,
}

#[derive(Debug, Clone, Copy)]
pub struct MetricSize {
    pub name: &'static str,
    /// By [`Fit`]: the three series of ISO 273, and the tap drill.
    bores: [f64; 4],
    /// The diameter and depth that sink a socket cap screw (ISO 4762) just below the surface, after
    /// DIN 974-1.
    pub counterbore: (f64, f64),
    /// The theoretical diameter of an ISO 10642 head. M3.5, M18, M22 and M24 have none, and are in
    /// proportion.
    pub countersink: f64,
    /// Across the flats of an ISO 4032 nut.
    nut: f64,
}

/// How much wider than its nut a pocket is, so that the nut can be pressed into a print.
const NUT_CLEARANCE: f64 = 0.3;

impl MetricSize {
    pub fn bore(&self, fit: Fit) -> f64 {
        self.bores[fit as usize]
    }

    pub fn nut_pocket(&self) -> f64 {
        self.nut + NUT_CLEARANCE
    }
}

const fn size(
    name: &'static str,
    bores: [f64; 4],
    counterbore: (f64, f64),
    countersink: f64,
    nut: f64,
) -> MetricSize {
    MetricSize {
        name,
        bores,
        counterbore,
        countersink,
        nut,
    }
}

pub const METRIC_SIZES: &[MetricSize] = &[
    size("M2", [2.2, 2.4, 2.6, 1.6], (4.4, 2.4), 4.7, 4.0),
    size("M2.5", [2.7, 2.9, 3.1, 2.05], (5.5, 2.9), 5.88, 5.0),
    size("M3", [3.2, 3.4, 3.6, 2.5], (6.5, 3.4), 6.72, 5.5),
    size("M3.5", [3.7, 3.9, 4.2, 2.9], (6.5, 3.9), 7.84, 6.0),
    size("M4", [4.3, 4.5, 4.8, 3.3], (8.0, 4.4), 8.96, 7.0),
    size("M5", [5.3, 5.5, 5.8, 4.2], (10.0, 5.4), 11.2, 8.0),
    size("M6", [6.4, 6.6, 7.0, 5.0], (11.0, 6.4), 13.44, 10.0),
    size("M8", [8.4, 9.0, 10.0, 6.8], (15.0, 8.6), 17.92, 13.0),
    size("M10", [10.5, 11.0, 12.0, 8.5], (18.0, 10.6), 22.4, 16.0),
    size("M12", [13.0, 13.5, 14.5, 10.2], (20.0, 12.6), 26.88, 18.0),
    size("M14", [15.0, 15.5, 16.5, 12.0], (24.0, 14.6), 30.8, 21.0),
    size("M16", [17.0, 17.5, 18.5, 14.0], (26.0, 16.6), 33.6, 24.0),
    size("M18", [19.0, 20.0, 21.0, 15.5], (30.0, 18.6), 37.0, 27.0),
    size("M20", [21.0, 22.0, 24.0, 17.5], (33.0, 20.6), 40.32, 30.0),
    size("M22", [23.0, 24.0, 26.0, 19.5], (36.0, 22.8), 44.0, 34.0),
    size("M24", [25.0, 26.0, 28.0, 21.0], (40.0, 24.8), 48.0, 36.0),
];
