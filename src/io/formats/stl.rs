//! STL, binary and ASCII. The normals in a file are never trusted: the order of the corners says
//! which side is out.

use std::io::Write;
use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;
use stl_io::{Triangle, Vector};

use super::facets::Facets;
use super::{Error, Result, limits, text};
use crate::kernel::geom::tolerance::ROUNDING;

const TITLE_BYTES: usize = 80;
const HEADER_BYTES: usize = TITLE_BYTES + 4;
const TRIANGLE_BYTES: usize = 50;

/// How many triangles one thread writes at a time.
const BATCH: usize = 2048;

fn triangles(facets: &Facets, range: Range<usize>) -> impl ExactSizeIterator<Item = Triangle> {
    range.map(|triangle| {
        // Readers check the normal from the sides at the first corner, in f32. At a needle's tip
        // that gives noise, so the widest corner goes first.
        let mut corners = facets.corners(triangle).map(DVec3::as_vec3);
        let across =
            |corner: usize| corners[(corner + 1) % 3].distance_squared(corners[(corner + 2) % 3]);
        let widest = (0..3)
            .max_by(|&a, &b| across(a).total_cmp(&across(b)))
            .unwrap_or(0);
        corners.rotate_left(widest);
        let [a, b, c] = corners;
        let normal = (b - a).as_dvec3().cross((c - a).as_dvec3());
        let normal = if normal.length() < ROUNDING {
            DVec3::ZERO
        } else {
            normal.normalize() + 0.0
        };
        Triangle {
            normal: Vector(normal.as_vec3().to_array()),
            vertices: corners.map(|p| Vector(p.to_array())),
        }
    })
}

pub fn write_binary(facets: &Facets) -> Result<Vec<u8>> {
    let count = facets.triangles.len();
    let mut bytes = vec![0; HEADER_BYTES + TRIANGLE_BYTES * count];
    bytes[TITLE_BYTES..HEADER_BYTES].copy_from_slice(&(count as u32).to_le_bytes());
    // The library writes whole files, so each batch is one, less its header.
    let write_batch = |(number, place): (usize, &mut [u8])| {
        let mut file = Vec::with_capacity(HEADER_BYTES + place.len());
        let range = number * BATCH..count.min((number + 1) * BATCH);
        stl_io::write_stl(&mut file, triangles(facets, range))?;
        place.copy_from_slice(&file[HEADER_BYTES..]);
        Result::Ok(())
    };
    let batches = bytes[HEADER_BYTES..].par_chunks_mut(BATCH * TRIANGLE_BYTES);
    batches.enumerate().try_for_each(write_batch)?;
    let title = b"Binary STL from geo, in millimetres";
    bytes[..title.len()].copy_from_slice(title);
    Ok(bytes)
}

pub fn write_ascii(facets: &Facets, name: &str) -> Result<Vec<u8>> {
    let name = name.replace(|c: char| !c.is_ascii_graphic(), "_");
    let mut out = Vec::new();
    writeln!(out, "solid {name}")?;
    for Triangle {
        normal: Vector([x, y, z]),
        vertices,
    } in triangles(facets, 0..facets.triangles.len())
    {
        writeln!(out, "  facet normal {x:e} {y:e} {z:e}\n    outer loop")?;
        for Vector([x, y, z]) in vertices {
            writeln!(out, "      vertex {x:e} {y:e} {z:e}")?;
        }
        writeln!(out, "    endloop\n  endfacet")?;
    }
    writeln!(out, "endsolid {name}")?;
    Ok(out)
}

pub fn read(bytes: &[u8]) -> Result<Facets> {
    // A binary file may start with "solid" too. But text, read as a count, claims far more
    // triangles than it has.
    let count = bytes
        .get(TITLE_BYTES..)
        .and_then(<[u8]>::first_chunk)
        .map(|&count| u32::from_le_bytes(count) as usize);
    let room = bytes.len().saturating_sub(HEADER_BYTES) / TRIANGLE_BYTES;
    let is_utf16 = bytes.starts_with(b"\xff\xfe")
        || bytes.starts_with(b"\xfe\xff")
        || bytes.starts_with(b"s\0o\0");
    let corners = match count {
        Some(count) if count == room || (count < room && !is_utf16) => read_binary(bytes, count)?,
        _ => match (text::decode_text(bytes), count) {
            (Some(text), _) if looks_like_stl(&text) => read_ascii(&text)?,
            (None, Some(count)) => {
                return Err(Error::new(format!(
                    "it claims {count} triangles but has room for {room}"
                ))
                .hint("the file is cut short or is not STL; export or download it again"));
            }
            _ => return Err(Error::new("it is neither binary nor ASCII STL")),
        },
    };
    let triangles = (0..corners.len() as u32 / 3)
        .map(|t| [3 * t, 3 * t + 1, 3 * t + 2])
        .collect();
    Ok(Facets::new(corners, triangles))
}

fn looks_like_stl(text: &str) -> bool {
    let is_keyword = |word: &str| {
        ["solid", "facet"]
            .iter()
            .any(|keyword| word.eq_ignore_ascii_case(keyword))
    };
    text.split_whitespace().take(100).any(is_keyword)
}

fn read_binary(bytes: &[u8], count: usize) -> Result<Vec<DVec3>> {
    limits::check(count, limits::TRIANGLES, "triangles")?;
    // The library would go by the title and take the file for text.
    let mut untitled = bytes.to_vec();
    untitled[..TITLE_BYTES].fill(0);
    let mut corners = Vec::with_capacity(3 * count);
    for triangle in stl_io::create_stl_reader(&mut std::io::Cursor::new(untitled))? {
        corners.extend(
            triangle?
                .vertices
                .map(|corner| DVec3::from(corner.0.map(f64::from))),
        );
    }
    Ok(corners)
}

/// The library's reader takes only one solid, in lower case, so text is read here.
fn read_ascii(text: &str) -> Result<Vec<DVec3>> {
    let (mut corners, mut polygon) = (Vec::new(), Vec::new());
    for (line, number) in text.lines().zip(1..) {
        let at_line = |cause: String| Error::new(format!("line {number}: {cause}"));
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("vertex") {
                polygon.push(text::point(&mut words).map_err(at_line)?);
            } else if is("endloop") || (is("endfacet") && !polygon.is_empty()) {
                if polygon.len() != 3 {
                    return Err(at_line(format!(
                        "a facet has {} corners instead of 3",
                        polygon.len()
                    )));
                }
                corners.append(&mut polygon);
                limits::check(corners.len() / 3, limits::TRIANGLES, "triangles")?;
            } else if (is("solid") || is("endsolid"))
                && !line.to_ascii_lowercase().contains("endloop")
            {
                // The rest of the line is a name, which may be any word.
                break;
            }
        }
    }
    if !polygon.is_empty() {
        return Err(Error::new("it ends in the middle of a facet"));
    }
    Ok(corners)
}
