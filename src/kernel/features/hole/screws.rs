//! What the standards say about holes for metric and inch screws, in mm.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    Close,
    Medium,
    Loose,
    /// The drill for cutting a coarse thread.
    Tap,
}

#[derive(Debug, Clone, Copy)]
pub struct ScrewSize {
    pub name: &'static str,
    /// By [`Fit`]: the three series of ISO 273, and the tap drill.
    bores: [f64; 4],
    /// The diameter and depth that sink a socket cap screw (ISO 4762) just below the surface, after
    /// DIN 974-1.
    pub counterbore: (f64, f64),
    /// The theoretical diameter of an ISO 10642 head. M3.5, M18, M22 and M24 have none, and are in
    /// proportion.
    pub countersink: f64,
    /// The full angle of a countersunk head.
    pub head_angle: f64,
    /// Across the flats of an ISO 4032 nut.
    nut: f64,
}

/// How much wider than its nut a pocket is, so that the nut can be pressed into a print.
const NUT_CLEARANCE: f64 = 0.3;

impl ScrewSize {
    /// An inch size may be given without its threads per inch.
    pub fn is_called(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name) || self.name.split('-').next() == Some(name)
    }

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
) -> ScrewSize {
    ScrewSize {
        name,
        bores,
        counterbore,
        countersink,
        head_angle: 90.0,
        nut,
    }
}

/// A size from figures in inches: the close, normal and loose clearances of ASME B18.2.8 and the
/// tap drill for a UNC thread; then the screw's diameter, the counterbore and the countersink for
/// ASME B18.3 heads, and a nut's width across flats.
const fn inch(name: &'static str, bores: [f64; 4], sizes: [f64; 4]) -> ScrewSize {
    const MM: f64 = 25.4;
    /// A cap head is as high as its screw is thick, and sinks this many mm below the surface.
    const SUNK: f64 = 0.4;
    let [close, normal, loose, tap] = bores;
    let [diameter, counterbore, countersink, nut] = sizes;
    ScrewSize {
        name,
        bores: [close * MM, normal * MM, loose * MM, tap * MM],
        counterbore: (counterbore * MM, diameter * MM + SUNK),
        countersink: countersink * MM,
        head_angle: 82.0,
        nut: nut * MM,
    }
}

#[rustfmt::skip]
pub const SCREW_SIZES: &[ScrewSize] = &[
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
    inch("#2-56", [0.094, 0.102, 0.116, 0.07], [0.086, 0.188, 0.197, 0.188]),
    inch("#4-40", [0.12, 0.128, 0.144, 0.089], [0.112, 0.219, 0.255, 0.25]),
    inch("#6-32", [0.154, 0.17, 0.185, 0.1065], [0.138, 0.281, 0.307, 0.312]),
    inch("#8-32", [0.18, 0.196, 0.213, 0.136], [0.164, 0.312, 0.359, 0.344]),
    inch("#10-24", [0.206, 0.221, 0.238, 0.1495], [0.19, 0.375, 0.411, 0.375]),
    inch("1/4-20", [0.266, 0.281, 0.297, 0.201], [0.25, 0.438, 0.531, 0.438]),
    inch("5/16-18", [0.328, 0.344, 0.359, 0.257], [0.3125, 0.531, 0.656, 0.5]),
    inch("3/8-16", [0.391, 0.406, 0.422, 0.3125], [0.375, 0.625, 0.781, 0.562]),
    inch("7/16-14", [0.453, 0.469, 0.484, 0.368], [0.4375, 0.719, 0.844, 0.688]),
    inch("1/2-13", [0.531, 0.562, 0.609, 0.4219], [0.5, 0.812, 0.938, 0.75]),
    inch("5/8-11", [0.656, 0.688, 0.734, 0.5312], [0.625, 1.0, 1.188, 0.938]),
    inch("3/4-10", [0.781, 0.812, 0.906, 0.6562], [0.75, 1.188, 1.438, 1.125]),
];
