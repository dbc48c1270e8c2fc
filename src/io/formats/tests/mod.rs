//! Tests of the readers and writers, on files that are made here as other programs save them.

mod drawings;
mod meshes_in;
mod meshes_out;
mod mutation;
mod pixels;
mod samples;
mod slicers;
mod untidy;

use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::export::Exported;
use super::{Content, ExportOptions, Format, ImportOptions, Imported, Part, export, import};
use crate::kernel::brep::Brep;
use crate::kernel::context::BuildContext;
use crate::kernel::geom::Result;
use crate::kernel::sketch::Sketch;
use crate::kernel::solid::{Solid, primitives};

fn read(extension: &str, bytes: impl AsRef<[u8]>) -> Result<Imported> {
    import(
        &Path::new("file").with_extension(extension),
        bytes.as_ref(),
        ImportOptions::default(),
        &BuildContext::default(),
    )
    .map(|(imported, _)| imported)
}

/// All that the import says it left out, a line each.
#[track_caller]
fn warnings(extension: &str, bytes: impl AsRef<[u8]>) -> String {
    let path = Path::new("file").with_extension(extension);
    let (_, warnings) = import(
        &path,
        bytes.as_ref(),
        ImportOptions::default(),
        &BuildContext::default(),
    )
    .unwrap();
    warnings
        .into_iter()
        .map(|warning| warning.message + "\n")
        .collect()
}

#[track_caller]
fn part_volumes(extension: &str, bytes: impl AsRef<[u8]>) -> Vec<f64> {
    let (path, context) = (
        Path::new("file").with_extension(extension),
        BuildContext::default(),
    );
    let options = ImportOptions {
        parts: true,
        ..ImportOptions::default()
    };
    let (Imported::Parts(parts), _) = import(&path, bytes.as_ref(), options, &context).unwrap()
    else {
        panic!("not parts")
    };
    let volume =
        |part: &Solid| (part.evaluate(&context).unwrap().measures().volume * 1e6).round() / 1e6;
    parts.iter().map(volume).collect()
}

#[track_caller]
fn read_solid(extension: &str, bytes: impl AsRef<[u8]>) -> Arc<Brep> {
    let Imported::Solid(solid) = read(extension, bytes).unwrap() else {
        panic!("not a solid")
    };
    solid.evaluate(&BuildContext::new(0.01)).unwrap()
}

#[track_caller]
fn read_sketch(extension: &str, bytes: impl AsRef<[u8]>) -> Sketch {
    let Imported::Sketch(sketch) = read(extension, bytes).unwrap() else {
        panic!("not a sketch")
    };
    sketch
}

#[track_caller]
fn assert_refused(extension: &str, bytes: impl AsRef<[u8]>, cause: &str) {
    let message = read(extension, bytes)
        .err()
        .expect("it was accepted")
        .message;
    assert!(message.contains(cause), "{message}");
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!(
        (found - expected).abs() <= within,
        "{found} is not within {within} of {expected}"
    );
}

fn part(name: &str, content: Content) -> Part {
    Part {
        name: name.into(),
        content,
    }
}

#[track_caller]
fn written(content: Content, format: Format) -> Exported {
    export(
        &[part("part", content)],
        format,
        &ExportOptions::default(),
        &BuildContext::default(),
    )
    .unwrap()
}

fn block(corner: [f64; 3], size: [f64; 3]) -> Solid {
    primitives::cuboid(size.into()).moved(&DAffine3::from_translation(DVec3::from(corner)))
}
