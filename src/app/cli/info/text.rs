//! The facts of a part, laid out for reading.

use glam::DVec3;

use super::holes::Row;
use super::{Annotation, Facts, SolidFacts, Weight};
use crate::io::formats::printable;
use crate::kernel::geom::{show_number, show_point};

/// A longer table is cut short; the JSON has all of it.
const MAX_ROWS: usize = 40;

/// Lines that start with a heading.
#[derive(Default)]
struct Page(String);

impl Page {
    fn fact(&mut self, heading: &str, text: impl AsRef<str>) {
        self.0 += &format!("  {heading:<10} {}\n", printable(text.as_ref()).trim_end());
    }

    /// Aligns the columns.
    fn table(&mut self, heading: &str, rows: &[Vec<String>]) {
        let shown = &rows[..rows.len().min(MAX_ROWS)];
        let width = |column: usize| {
            shown
                .iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        for (index, row) in shown.iter().enumerate() {
            let cells = row
                .iter()
                .enumerate()
                .map(|(column, cell)| format!("{cell:<0$}  ", width(column)));
            self.fact(
                if index == 0 { heading } else { "" },
                cells.collect::<String>(),
            );
        }
        if rows.len() > shown.len() {
            self.fact(
                "",
                format!(
                    "and {} more; --json lists them all",
                    rows.len() - shown.len()
                ),
            );
        }
    }
}

fn point(coordinates: [f64; 3]) -> String {
    show_point(coordinates.into())
}

pub fn describe(facts: &Facts) -> String {
    let mut page = Page(format!("{}: {}\n", printable(&facts.name), facts.kind));
    if let Some([lo, hi]) = facts.bounds {
        let size = (DVec3::from(hi) - DVec3::from(lo))
            .to_array()
            .map(show_number)
            .join(" x ");
        page.fact(
            "size",
            format!("{size} mm, from {} to {}", point(lo), point(hi)),
        );
    }
    let volume = facts.solid.as_ref().map(|solid| solid.volume);
    for (heading, measure, unit) in [
        ("volume", volume, "mm³"),
        ("area", facts.area, "mm²"),
        ("length", facts.length, "mm"),
    ] {
        if let Some(measure) = measure {
            page.fact(heading, format!("{} {unit}", show_number(measure)));
        }
    }
    if let Some(solid) = &facts.solid {
        describe_solid(solid, &mut page);
    }
    page.0
}

fn describe_solid(solid: &SolidFacts, page: &mut Page) {
    let SolidFacts {
        bodies,
        genus,
        faces,
        edges,
        triangles,
        ..
    } = solid;
    page.fact("centroid", point(solid.centroid));
    page.fact(
        "topology",
        format!(
            "bodies {bodies}, genus {genus}, faces {faces}, edges {edges}, triangles {triangles}"
        ),
    );
    if let Some(Weight {
        material,
        mass,
        inertia,
    }) = &solid.weight
    {
        let density = Some(format!("{} g/cm³", show_number(material.density)));
        let notes = [
            &material.name,
            &density,
            &material.hardness,
            &material.treatment,
        ];
        page.fact(
            "material",
            notes
                .into_iter()
                .flatten()
                .cloned()
                .collect::<Vec<_>>()
                .join(", "),
        );
        page.fact("mass", format!("{} g", show_number(*mass)));
        page.fact(
            "inertia",
            format!(
                "[{}] g mm², about the centroid",
                inertia.map(point).join(", ")
            ),
        );
    }
    page.table(
        "features",
        &solid
            .features
            .iter()
            .map(|it| vec![it.name.clone(), it.at.clone()])
            .collect::<Vec<_>>(),
    );
    if !solid.holes.is_empty() {
        let headings = ["size", "at", "along", "depth", "kind"]
            .map(String::from)
            .to_vec();
        page.table(
            "holes",
            &std::iter::once(headings)
                .chain(solid.holes.iter().map(hole))
                .collect::<Vec<_>>(),
        );
    }
    page.table(
        "notes",
        &solid.annotations.iter().map(annotation).collect::<Vec<_>>(),
    );
    for (index, line) in solid.tree.iter().flat_map(|tree| tree.lines()).enumerate() {
        page.fact(if index == 0 { "tree" } else { "" }, line);
    }
}

fn hole(row: &Row) -> Vec<String> {
    let pair = |sizes: [f64; 2]| sizes.map(show_number).join(" x ");
    let recesses = [
        row.counterbore
            .map(|sizes| format!("counterbore {}", pair(sizes))),
        row.countersink
            .map(|diameter| format!("countersink {}", show_number(diameter))),
        row.nut.map(|sizes| format!("nut {}", pair(sizes))),
    ];
    let recesses = recesses
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(", ");
    vec![
        show_number(row.diameter)
            + &row
                .size
                .as_ref()
                .map_or(String::new(), |size| format!(" ({size})")),
        point(row.at),
        point(row.dir),
        row.depth.map_or(row.kind.into(), show_number),
        if recesses.is_empty() {
            "plain".into()
        } else {
            recesses
        },
    ]
}

fn annotation(annotation: &Annotation) -> Vec<String> {
    let faces = match annotation.faces.as_slice() {
        [(kind, center)] => format!("on the {kind} at {}", point(*center)),
        faces => format!("on {} faces", faces.len()),
    };
    vec![annotation.text.clone(), faces]
}
