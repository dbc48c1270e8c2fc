//! Small files of each kind.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

pub type Triangle = [[f32; 3]; 3];

/// The faces of a cube whose corner `i` is at the bits of `i`, counter-clockwise from outside.
const QUADS: [[usize; 4]; 6] = [
    [0, 2, 3, 1],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 6, 7, 3],
    [0, 4, 6, 2],
    [1, 3, 7, 5],
];

fn corner(index: usize) -> [f32; 3] {
    [0, 1, 2].map(|axis| (index >> axis & 1) as f32)
}

fn cube_indices() -> impl Iterator<Item = [usize; 3]> {
    QUADS
        .into_iter()
        .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]])
}

pub fn cuboid(low: [f32; 3], size: [f32; 3]) -> Vec<Triangle> {
    let point = |index| [0, 1, 2].map(|axis| low[axis] + size[axis] * corner(index)[axis]);
    cube_indices().map(|corners| corners.map(point)).collect()
}

pub fn cube(low: f32, size: f32) -> Vec<Triangle> {
    cuboid([low; 3], [size; 3])
}

pub fn inside_out(triangles: &[Triangle]) -> Vec<Triangle> {
    triangles.iter().map(|&[a, b, c]| [a, c, b]).collect()
}

/// Every normal is wrong.
pub fn binary_stl(title: &str, triangles: &[Triangle]) -> Vec<u8> {
    let mut bytes = format!("{title:80}").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for triangle in triangles {
        bytes.extend(
            [f32::NAN, 0.0, -1.0]
                .iter()
                .chain(triangle.as_flattened())
                .flat_map(|x| x.to_le_bytes()),
        );
        bytes.extend([0, 0]);
    }
    bytes
}

pub fn ascii_stl(triangles: &[Triangle]) -> String {
    let facet = |triangle: &Triangle| {
        let corners = triangle
            .map(|[x, y, z]| format!("   vertex {x:e} {y:e} {z:e}\n"))
            .concat();
        format!(" facet normal 0 0 0\n  outer loop\n{corners}  endloop\n endfacet\n")
    };
    format!(
        "solid a vertex\n{}endsolid a vertex\n",
        triangles.iter().map(facet).collect::<String>()
    )
}

/// A cube of 2, of quads with negative indices.
pub fn obj() -> String {
    let points = (0..8)
        .map(corner)
        .map(|[x, y, z]| format!("v {} {} {}\n", 2.0 * x, 2.0 * y, 2.0 * z));
    let faces = QUADS.map(|quad| {
        format!(
            "f {}\n",
            quad.map(|index| format!("{}//1", index as i32 - 8))
                .join(" ")
        )
    });
    format!(
        "# a cube\nmtllib none.mtl\no cube\n{}vn 0 0 1\n{}",
        points.collect::<String>(),
        faces.concat()
    )
}

/// An object of 3MF that is a cube of 1.
pub fn cube_object(id: u32) -> String {
    let points: String = (0..8)
        .map(corner)
        .map(|[x, y, z]| format!(r#"<vertex x="{x}" y="{y}" z="{z}"/>"#))
        .collect();
    let faces: String = cube_indices()
        .map(|[a, b, c]| format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#))
        .collect();
    format!(
        r#"<object id="{id}"><mesh><vertices>{points}</vertices>
            <triangles>{faces}</triangles></mesh></object>"#
    )
}

pub fn model(unit: &str, resources: &str, build: &str) -> String {
    format!(
        r#"<?xml version="1.0"?><model unit="{unit}">
            <resources>{resources}</resources><build>{build}</build></model>"#
    )
}

/// In inches: a cube, and a mirrored one of twice the height beside it.
pub fn model_with_components() -> String {
    let pair = r#"<object id="2"><components><component objectid="1"/>
        <component objectid="1" transform="-1 0 0 0 1 0 0 0 2 3 0 0"/></components></object>"#;
    model(
        "inch",
        &(cube_object(1) + pair),
        r#"<item objectid="2" transform="1 0 0 0 1 0 0 0 1 0 0 1"/>"#,
    )
}

pub fn archive(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn threemf(model: impl AsRef<[u8]>) -> Vec<u8> {
    archive(&[("3D/3dmodel.model", model.as_ref())])
}

/// A page of 100 by 100 mm, in units of 1 mm.
pub fn svg(body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg"
            width="100mm" height="100mm" viewBox="0 0 100 100">{body}</svg>"#
    )
}

/// A drawing of group codes and values that are parted by spaces.
pub fn dxf(header: &str, blocks: &str, entities: &str) -> String {
    let sections = [
        ("HEADER", header),
        ("BLOCKS", blocks),
        ("ENTITIES", entities),
    ];
    let words = sections
        .map(|(name, body)| format!("0 SECTION 2 {name} {body} 0 ENDSEC "))
        .concat()
        + "0 EOF";
    words
        .split_whitespace()
        .map(|word| format!("{word}\n"))
        .collect()
}

/// The same drawing in binary, with codes of two bytes or, as before release 13, of one.
pub fn binary_dxf(text: &str, has_wide_codes: bool) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    let lines: Vec<&str> = text.lines().collect();
    for [code, value] in lines.as_chunks().0 {
        let code: u16 = code.parse().unwrap();
        let [low, high] = code.to_le_bytes();
        match code {
            _ if has_wide_codes => bytes.extend([low, high]),
            ..255 => bytes.push(low),
            _ => bytes.extend([255, low, high]),
        }
        match code {
            10..=59 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
            60..=79 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
            90 | 1071 => bytes.extend(value.parse::<i32>().unwrap().to_le_bytes()),
            290 => bytes.push(value.parse().unwrap()),
            310 => {
                bytes.push(2);
                bytes.extend(u16::from_str_radix(value, 16).unwrap().to_be_bytes());
            }
            _ => bytes.extend(value.bytes().chain([0])),
        }
    }
    bytes
}

/// A slot 20 between its centres and 10 wide.
pub const BULGED_SLOT: &str =
    "0 LWPOLYLINE 90 4 70 1 10 0 20 0 10 20 20 0 42 1 10 20 20 10 10 0 20 10 42 1";

/// The same slot as loose pieces, in no order and either direction, one of them twice and one a
/// little short.
pub const LOOSE_SLOT: &str = "0 ARC 10 20 20 5 40 5 50 270 51 90 \
    0 LINE 10 0 20 10 11 19.9995 21 10 \
    0 LINE 10 0 20 0 11 20 21 0 0 ARC 10 0 20 5 40 5 50 90 51 270 0 LINE 10 20 20 0 11 0 21 0";

/// A parabola 10 wide and 5 high on its chord.
pub const SPLINE_ARCH: &str = "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 \
    10 0 20 0 30 0 10 5 20 10 30 0 10 10 20 0 30 0 \
    0 LINE 10 0 20 0 11 10 21 0";
