//! Builds a family of spacers from one script, and writes each as STL.
//!
//! `cargo run --example spacers -- FOLDER`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use geolang::{Diagnostic, Script};

const SPACER: &str = "
param height = 5 in 2..50
(cylinder(4, height) - cylinder(1.7, height)).chamfer(0.4)
";

fn build(height: f64, folder: &Path) -> Result<(), Diagnostic> {
    let script = Script::new(SPACER).name("spacer.geo");
    let model = script.parameter("height", height).run()?;
    for warning in model.warnings() {
        eprint!("{}", warning.report());
    }
    for part in model.parts() {
        let path = folder.join(format!("{}-{height}.stl", part.name()));
        part.write(&path)?;
        let volume = part.measure()?.volume.unwrap_or_default();
        let triangles = part.mesh()?.triangles.len();
        println!("{}: {volume:.1} mm³, {triangles} triangles", path.display());
    }
    Ok(())
}

fn main() -> ExitCode {
    let folder = PathBuf::from(std::env::args_os().nth(1).unwrap_or_default());
    for height in [3.0, 5.0, 10.0] {
        if let Err(error) = build(height, &folder) {
            eprint!("{}", error.report());
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
