//! What the tests of several floors share.

use std::io;
use std::path::Path;
use std::sync::Arc;

use glam::DVec3;

use crate::io::formats::PartMesh;
use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::solid::Solid;
use crate::lang::builtins::library;
use crate::lang::eval::{Host, Session, Settings};

struct NoFiles;

impl Host for NoFiles {
    fn read(&self, _path: &Path, _limit: usize) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }

    fn print(&self, _line: &str) {}
}

/// The result of a script, not yet evaluated.
pub fn solid_of(script: &str) -> Solid {
    let mut session = Session::new(library(), Arc::new(NoFiles), Settings::default());
    match session.run("test", script) {
        Ok(outcome) => outcome.value.downcast::<Solid>().expect(script).clone(),
        Err(error) => panic!("{script}: {error}"),
    }
}

pub fn built(script: &str, tolerance: f64) -> Arc<Brep> {
    let result = solid_of(script).evaluate(&BuildContext::new(tolerance));
    result.unwrap_or_else(|error| panic!("{script}: {error}"))
}

/// How many rounds a property test runs: `quick`, times `GEO_TEST_FACTOR` if that is set.
pub fn rounds(quick: usize) -> usize {
    let factor = std::env::var("GEO_TEST_FACTOR").map_or(1, |text| text.parse().unwrap());
    quick * factor
}

/// The triangles that an STL file of a solid holds, rounded and mended as it has them.
pub fn stl_triangles(brep: &Brep) -> Result<Vec<[DVec3; 3]>, String> {
    if brep.is_empty() {
        return Ok(Vec::new());
    }
    let facets = PartMesh::plain("", brep)
        .map_err(|error| error.message)?
        .facets;
    Ok((0..facets.triangles.len())
        .map(|triangle| facets.corners(triangle))
        .collect())
}

/// The script of a plate with two random bosses, pockets or bores.
pub fn random_plate(random: &mut fastrand::Rng) -> String {
    let plates = [
        "box(40, 30, 10, center: \"xy\")",
        "cylinder(20, 10)",
        "prism(6, 22, 10)",
    ];
    let mut script = plates[random.usize(..plates.len())].to_string();
    for _ in 0..2 {
        // Sizes off the grid, so that no wall is exactly as thin as can be hollowed.
        let [size, x, y, lean] = [(1.0, 5.0), (-9.0, 18.0), (-7.0, 14.0), (0.0, 25.0)]
            .map(|(least, range)| least + range * random.f64());
        let lump = match random.u8(..5) {
            0 => format!("box(2 * {size}, 7, 14, center: \"xy\").rotate({x} * 9)"),
            1 => format!("cylinder({size}, 14)"),
            2 => format!("cone({size} + 2, 14, top: {size})"),
            3 => format!("prism(3, {size} + 3, 14)"),
            _ => format!("sphere({size} + 2).translate(z: 5)"),
        };
        let operator = ["+", "-"][random.usize(..2)];
        script += &format!(" {operator} {lump}.rotate({lean}, axis: X).translate({x}, {y}, 4.3)");
    }
    format!("({script})")
}
