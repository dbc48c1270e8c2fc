//! No reader panics, whatever has happened to its file.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::pixels::encoded;
use super::read;
use super::samples::*;
use crate::io::formats::Imported;
use crate::kernel::context::BuildContext;

pub fn seeded(cases: u32) -> ProptestConfig {
    let usual = ProptestConfig::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() {
        usual.cases
    } else {
        cases
    };
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..usual
    }
}

/// What a number in a text file may turn into.
const NUMBERS: [&str; 14] = [
    "0",
    "1",
    "-1",
    "2",
    "3",
    "7",
    "0.5",
    "1e-9",
    "1e9",
    "1e38",
    "-1e300",
    "nan",
    "inf",
    "4294967295",
];

#[derive(Clone, Debug)]
enum Damage {
    Byte(Index, u8),
    Cut(Index, usize),
    Copy(Index, Index, usize),
    /// Most damage to text stops at the syntax; another number gets through to the geometry.
    Number(Index, &'static str),
}

fn damages() -> impl Strategy<Value = Vec<Damage>> {
    let damage = prop_oneof![
        1 => (any::<Index>(), any::<u8>()).prop_map(|(at, byte)| Damage::Byte(at, byte)),
        1 => (any::<Index>(), 1..200usize).prop_map(|(at, length)| Damage::Cut(at, length)),
        1 => (any::<Index>(), any::<Index>(), 1..200usize)
            .prop_map(|(from, to, length)| Damage::Copy(from, to, length)),
        5 => (any::<Index>(), prop::sample::select(&NUMBERS[..]))
            .prop_map(|(at, number)| Damage::Number(at, number)),
    ];
    prop::collection::vec(damage, 1..4)
}

fn damaged(sample: impl Into<Vec<u8>>, damages: &[Damage]) -> Vec<u8> {
    let mut bytes: Vec<u8> = sample.into();
    for damage in damages {
        let size = bytes.len().max(1);
        bytes.resize(size, 0);
        let stretch = |at: &Index, length: usize| at.index(size)..size.min(at.index(size) + length);
        match damage {
            Damage::Byte(at, byte) => bytes[at.index(size)] = *byte,
            Damage::Cut(at, length) => drop(bytes.drain(stretch(at, *length))),
            Damage::Copy(from, to, length) => {
                let copy = bytes[stretch(from, *length)].to_vec();
                bytes.splice(stretch(to, 0), copy);
            }
            Damage::Number(at, number) => {
                let start = (at.index(size)..size)
                    .find(|&i| bytes[i].is_ascii_digit())
                    .unwrap_or(size);
                let end = (start..size)
                    .find(|&i| !b"0123456789.e".contains(&bytes[i]))
                    .unwrap_or(size);
                bytes.splice(start..end, number.bytes());
            }
        }
    }
    bytes
}

/// What is accepted must be sound, and what is refused must say which file it was.
fn survive(extension: &str, bytes: Vec<u8>) {
    match read(extension, bytes) {
        Ok(Imported::Solid(solid)) => {
            assert!(
                solid
                    .evaluate(&BuildContext::new(0.01))
                    .map_or(true, |brep| brep.measures().volume.is_finite())
            )
        }
        Ok(Imported::Parts(_)) => panic!("parts were not asked for"),
        Ok(Imported::Sketch(sketch)) => assert!(sketch.area().is_finite()),
        Ok(Imported::Image(image)) => assert!(!image.is_empty()),
        Err(error) => assert!(error.message.starts_with("cannot import file.")),
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn stl(damages in damages()) {
        let triangles = [cube(0.0, 2.0), cube(1.0, 2.0)].concat();
        survive("stl", damaged(binary_stl("solid", &triangles), &damages));
        survive("stl", damaged(ascii_stl(&triangles), &damages));
    }

    #[test]
    fn wavefront_obj(damages in damages()) {
        survive("obj", damaged(obj().repeat(2), &damages));
    }

    #[test]
    fn threemf_archive_and_model(damages in damages()) {
        survive("3mf", damaged(threemf(model_with_components()), &damages));
        survive("3mf", threemf(damaged(model_with_components(), &damages)));
    }

    #[test]
    fn svg_drawing(damages in damages()) {
        let body = r#"<g transform="rotate(10) scale(2)">
            <path fill-rule="evenodd" d="M0 0h30v30h-30z M10 10 a5 4 0 1 1 6 6 c1 2 3 4 5 0z"/>
            <circle cx="30" cy="30" r="5"/>
            <rect x="2" y="1" width="9" height="7" rx="2" fill="white"/></g>"#;
        survive("svg", damaged(svg(body), &damages));
    }

    #[test]
    fn dxf_drawing(damages in damages()) {
        let ellipse = "0 ELLIPSE 10 0 20 0 11 3 21 4 40 0.5";
        let block = format!("0 BLOCK 2 a 10 1 20 0 {SPLINE_ARCH} {ellipse} 0 ENDBLK");
        let insert = "0 INSERT 2 a 10 3 20 2 41 2 50 30 70 2 44 30";
        let entities = format!("{BULGED_SLOT} {insert} 0 CIRCLE 10 5 20 5 40 2");
        survive("dxf", damaged(dxf("9 $INSUNITS 70 4", &block, &entities), &damages));
        survive("dxf", damaged(dxf("", "", LOOSE_SLOT), &damages));
        survive("dxf", damaged(binary_dxf(&dxf("", &block, &entities), true), &damages));
    }

    #[test]
    fn png_and_jpeg(damages in damages()) {
        survive("png", damaged(encoded(image::ImageFormat::Png), &damages));
        survive("jpg", damaged(encoded(image::ImageFormat::Jpeg), &damages));
    }
}

proptest! {
    // Fewer, since a damaged size can ask for millions of triangles.
    #![proptest_config(seeded(40))]

    #[test]
    fn step_solids(damages in damages()) {
        use crate::io::formats::step::tests::samples::{assembly, barrel};
        survive("step", damaged(assembly(), &damages));
        survive("step", damaged(barrel(), &damages));
    }
}
