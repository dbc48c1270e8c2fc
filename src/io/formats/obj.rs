//! Wavefront OBJ: points and faces. Materials, normals and textures are neither written nor read.

use std::collections::BTreeSet;
use std::io::Write;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::facets::Facets;
use super::mesh::PartMesh;
use super::{Error, Result, limits, polygon, text};
use crate::kernel::geom::Fingerprint;

/// Writes an object for each part.
pub fn write(parts: &[PartMesh]) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    writeln!(out, "# Lengths are in millimetres, and Z is up.")?;
    let mut first_point = 1;
    for PartMesh { name, facets, .. } in parts {
        writeln!(
            out,
            "o {}",
            text::printable(name).replace([' ', '#', '\\'], "_")
        )?;
        for point in &facets.points {
            writeln!(
                out,
                "v {} {} {}",
                point.x as f32, point.y as f32, point.z as f32
            )?;
        }
        for triangle in &facets.triangles {
            let [a, b, c] = triangle.map(|corner| corner as usize + first_point);
            writeln!(out, "f {a} {b} {c}")?;
        }
        first_point += facets.points.len();
    }
    Ok(out)
}

/// Gives the mesh, and the number of the first triangle of each object, or else of each group.
pub fn read(bytes: &[u8], warnings: &mut Vec<String>) -> Result<(Facets, Vec<u32>)> {
    let text =
        text::decode_text(bytes).ok_or_else(|| Error::new("it is not text, as an OBJ file is"))?;
    let mut points = Vec::new();
    // A face may come before its points, so faces are cut into triangles at the end.
    let (mut corners, mut faces) = (Vec::new(), Vec::new());
    let (mut objects, mut groups) = (Vec::new(), Vec::new());
    let (mut first_material, mut left_out) = (None, BTreeSet::new());
    let mut statement = String::new();
    for (line, number) in text.lines().zip(1..) {
        let line = line.split('#').next().unwrap_or_default().trim_end();
        statement.push_str(line.trim_end_matches('\\'));
        if line.ends_with('\\') {
            statement.push(' ');
            continue;
        }
        let mut words = statement.split_whitespace();
        match words.next() {
            Some("v" | "V") => {
                points.push(text::point(&mut words).map_err(|cause| at_line(number, cause))?)
            }
            Some("f" | "F") => {
                let first = corners.len();
                for word in words {
                    corners.push(
                        point_index(word, points.len()).map_err(|cause| at_line(number, cause))?,
                    );
                }
                faces.push((number, first..corners.len()));
            }
            Some("o") => objects.push(faces.len()),
            Some("g") => groups.push(faces.len()),
            Some("l" | "p") => _ = left_out.insert("lines and points"),
            Some("curv" | "surf") => _ = left_out.insert("freeform curves and surfaces"),
            // Most programs name one material whether or not the user chose any.
            Some("usemtl") if *first_material.get_or_insert(statement.clone()) != statement => {
                left_out.insert("materials");
            }
            _ => {}
        }
        statement.clear();
        let triangles = corners.len().saturating_sub(2 * faces.len());
        limits::check(triangles.max(faces.len()), limits::TRIANGLES, "triangles")?;
    }
    warnings.extend(
        left_out
            .iter()
            .map(|what| format!("its {what} are left out")),
    );
    let (mut triangles, mut first_triangles) = (Vec::new(), Vec::new());
    let mut polygons = FxHashMap::default();
    for (number, range) in faces {
        first_triangles.push(triangles.len() as u32);
        match &corners[range] {
            face if face.iter().any(|&corner| corner as usize >= points.len()) => {
                return Err(at_line(
                    number,
                    format!("a face uses a point past the last, number {}", points.len()),
                ));
            }
            [] | [_] | [_, _] => {
                return Err(at_line(
                    number,
                    "a face needs at least three corners".into(),
                ));
            }
            &[a, b, c] => triangles.push([a, b, c]),
            face => triangles.extend(triangulate_alike(face, &points, &mut polygons)),
        }
    }
    let starts = if objects.is_empty() { groups } else { objects };
    let starts = starts
        .iter()
        .filter_map(|&face| first_triangles.get(face).copied())
        .collect();
    Ok((Facets::new(points, triangles), starts))
}

/// The back of an earlier polygon gets the same diagonals, so that the two can be told for a pair.
/// `earlier` has the corners of each, by a hash of their places that does not depend on their
/// order.
fn triangulate_alike<'a>(
    face: &'a [u32],
    points: &[DVec3],
    earlier: &mut FxHashMap<u64, &'a [u32]>,
) -> Vec<[u32; 3]> {
    let place = |corner: &u32| points[*corner as usize];
    let hash = |corner: &u32| Fingerprint::new("").points([place(corner)]).finish();
    let front = *earlier
        .entry(face.iter().map(hash).fold(0, u64::wrapping_add))
        .or_insert(face);
    let backwards = face.iter().rev().cycle().take(2 * face.len());
    let from_first = backwards
        .map(place)
        .skip_while(|&point| point != place(&front[0]));
    if front.len() == face.len() && from_first.take(face.len()).eq(front.iter().map(place)) {
        polygon::triangulate(front, points)
            .into_iter()
            .map(|[a, b, c]| [a, c, b])
            .collect()
    } else {
        polygon::triangulate(face, points)
    }
}

fn at_line(number: usize, cause: String) -> Error {
    Error::new(format!("line {number}: {cause}"))
}

/// Reads `7`, `7/1/2` or `-1`, which is the last of the `known` points so far.
fn point_index(word: &str, known: usize) -> std::result::Result<u32, String> {
    let (point, _) = word.split_once('/').unwrap_or((word, ""));
    let index = match point.parse::<i32>().map(i64::from) {
        Ok(back @ ..0) => u32::try_from(known as i64 + back).ok(),
        Ok(number) => u32::try_from(number - 1).ok(),
        Err(_) => None,
    };
    index.ok_or_else(|| format!("`{}` is not the number of a point", text::excerpt(word)))
}
