//! Writes the DXF of AutoCAD 2000 in millimetres, with a layer for each part.
//!
//! Beside the entities it has only what that release requires: every table, the standard entries,
//! the blocks of model and paper space, and the root dictionary. The bare numbers are group codes.

use std::f64::consts::TAU;
use std::fmt::Display;

use glam::DVec3;

use super::entities::CLOSED;
use super::groups;
use crate::io::formats::flat::figure::{Figure, is_level, level_radius};
use crate::kernel::geom::curve::{Curve, Span, Turn};
use crate::kernel::geom::tolerance::NEGLIGIBLE;

/// Names an object within the file.
#[derive(Clone, Copy)]
struct Handle(u32);

// The objects that are pointed to before they are written, or long after.
const NOBODY: Handle = Handle(0);
const MODEL_SPACE: Handle = Handle(1);
const PAPER_SPACE: Handle = Handle(2);
const ROOT_DICTIONARY: Handle = Handle(3);
const GROUPS: Handle = Handle(4);
const PLOT_STYLES: Handle = Handle(5);
const NORMAL_PLOT_STYLE: Handle = Handle(6);
const FIRST_FREE: Handle = Handle(7);

const SPACES: [(&str, Handle); 2] = [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)];

pub fn write(figures: &[Figure], tolerance: f64) -> Vec<u8> {
    let layers: Vec<String> = figures.iter().map(layer_name).collect();
    let mut body = Writer::new();
    body.section("CLASSES", |_| {});
    body.section("TABLES", |out| out.tables(&layers));
    body.section("BLOCKS", Writer::blocks);
    body.section("ENTITIES", |out| {
        for (figure, layer) in figures.iter().zip(&layers) {
            for curve in &figure.curves {
                out.curve(curve, layer, tolerance);
            }
        }
    });
    body.section("OBJECTS", Writer::dictionaries);
    body.group(0, "EOF");

    // The header comes first, but tells how many handles were used.
    let mut head = Writer::new();
    head.section("HEADER", |out| out.header(body.next_handle));
    (head.text + &body.text).into_bytes()
}

fn layer_name(figure: &Figure) -> String {
    let is_forbidden = |c: char| !(c.is_alphanumeric() || c == '-');
    match figure.name.as_str() {
        "" => "0".into(),
        name => groups::escape(&name.replace(is_forbidden, "_")),
    }
}

struct Writer {
    text: String,
    next_handle: Handle,
}

/// Groups.
impl Writer {
    fn new() -> Writer {
        Writer {
            text: String::new(),
            next_handle: FIRST_FREE,
        }
    }

    fn group(&mut self, code: i32, value: impl Display) -> &mut Self {
        self.text += &format!("{code:3}\r\n{value}\r\n");
        self
    }

    fn real(&mut self, code: i32, value: f64) -> &mut Self {
        let digits = format!("{value:.12}");
        let short = digits.trim_end_matches('0');
        let padding = if short.ends_with('.') { "0" } else { "" };
        self.group(code, format_args!("{short}{padding}"))
    }

    fn point(&mut self, code: i32, point: DVec3) -> &mut Self {
        self.real(code, point.x).real(code + 10, point.y);
        self.real(code + 20, point.z)
    }

    fn pointer(&mut self, code: i32, handle: Handle) -> &mut Self {
        self.group(code, format_args!("{:X}", handle.0))
    }

    fn subclass(&mut self, name: &str) -> &mut Self {
        self.group(100, name)
    }

    fn new_handle(&mut self) -> Handle {
        let handle = self.next_handle;
        self.next_handle.0 += 1;
        handle
    }

    fn object(&mut self, kind: &str, handle: Handle, owner: Handle) -> &mut Self {
        // A dimension style has another use for code 5.
        let code = if kind == "DIMSTYLE" { 105 } else { 5 };
        self.group(0, kind).pointer(code, handle);
        self.pointer(330, owner)
    }

    fn section(&mut self, name: &str, content: impl FnOnce(&mut Self)) {
        self.group(0, "SECTION").group(2, name);
        content(self);
        self.group(0, "ENDSEC");
    }
}

/// What every drawing must have.
impl Writer {
    fn header(&mut self, first_unused: Handle) {
        let (millimetres, metric) = (4, 1);
        self.group(9, "$ACADVER").group(1, "AC1015");
        self.group(9, "$DWGCODEPAGE").group(3, "ANSI_1252");
        self.group(9, "$HANDSEED").pointer(5, first_unused);
        self.group(9, "$INSUNITS").group(70, millimetres);
        self.group(9, "$MEASUREMENT").group(70, metric);
    }

    fn tables(&mut self, layers: &[String]) {
        let mut distinct = vec!["0"];
        for layer in layers {
            if !distinct.iter().any(|name| name.eq_ignore_ascii_case(layer)) {
                distinct.push(layer);
            }
        }
        let line_types = ["ByBlock", "ByLayer", "Continuous"];
        self.table("VPORT", "Viewport", &[]);
        self.table("LTYPE", "Linetype", &line_types);
        self.table("LAYER", "Layer", &distinct);
        self.table("STYLE", "TextStyle", &["Standard"]);
        self.table("VIEW", "View", &[]);
        self.table("UCS", "UCS", &[]);
        self.table("APPID", "RegApp", &["ACAD"]);
        self.table("DIMSTYLE", "DimStyle", &["Standard"]);
        self.table("BLOCK_RECORD", "Block", &SPACES.map(|(name, _)| name));
    }

    fn table(&mut self, kind: &str, class: &str, names: &[&str]) {
        let table = self.new_handle();
        self.group(0, "TABLE").group(2, kind);
        self.pointer(5, table).pointer(330, NOBODY);
        self.subclass("AcDbSymbolTable").group(70, names.len());
        if kind == "DIMSTYLE" {
            self.subclass("AcDbDimStyleTable");
        }
        for &name in names {
            let handle = match SPACES.iter().find(|(space, _)| *space == name) {
                Some(&(_, reserved)) => reserved,
                None => self.new_handle(),
            };
            self.object(kind, handle, table);
            self.subclass("AcDbSymbolTableRecord");
            self.subclass(&format!("AcDb{class}TableRecord"));
            self.group(2, name).plain_entry(kind);
        }
        self.group(0, "ENDTAB");
    }

    /// The rest of an entry of a table: no flags, solid lines, black or white, the default font.
    fn plain_entry(&mut self, kind: &str) {
        if kind != "BLOCK_RECORD" {
            self.group(70, 0);
        }
        match kind {
            "LTYPE" => {
                self.group(3, "").group(72, 65).group(73, 0).real(40, 0.0);
            }
            "LAYER" => {
                self.group(62, 7).group(6, "Continuous");
                self.pointer(390, NORMAL_PLOT_STYLE);
            }
            "STYLE" => {
                self.real(40, 0.0).real(41, 1.0).group(3, "txt");
            }
            _ => {}
        }
    }

    fn blocks(&mut self) {
        for (name, space) in SPACES {
            self.entity_of(space, "BLOCK", "0", "AcDbBlockBegin");
            self.group(2, name).group(70, 0).point(10, DVec3::ZERO);
            self.group(3, name).group(1, "");
            self.entity_of(space, "ENDBLK", "0", "AcDbBlockEnd");
        }
    }

    fn dictionaries(&mut self) {
        self.object("DICTIONARY", ROOT_DICTIONARY, NOBODY);
        self.subclass("AcDbDictionary");
        self.group(3, "ACAD_GROUP").pointer(350, GROUPS);
        self.group(3, "ACAD_PLOTSTYLENAME");
        self.pointer(350, PLOT_STYLES);

        self.object("DICTIONARY", GROUPS, ROOT_DICTIONARY);
        self.subclass("AcDbDictionary");

        self.object("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT_DICTIONARY);
        self.subclass("AcDbDictionary");
        self.group(3, "Normal").pointer(350, NORMAL_PLOT_STYLE);
        self.subclass("AcDbDictionaryWithDefault");
        self.pointer(340, NORMAL_PLOT_STYLE);
        self.object("ACDBPLACEHOLDER", NORMAL_PLOT_STYLE, PLOT_STYLES);
    }
}

/// Entities.
impl Writer {
    fn entity_of(&mut self, space: Handle, kind: &str, layer: &str, class: &str) {
        let handle = self.new_handle();
        self.object(kind, handle, space).subclass("AcDbEntity");
        self.group(8, layer).subclass(class);
    }

    fn curve(&mut self, curve: &Curve, layer: &str, tolerance: f64) {
        let spans = curve.spans();
        let is_straight = |span: &Span| matches!(span, Span::Line(..));
        if spans.len() > 1 && spans.iter().all(is_straight) && is_level(curve) {
            return self.polyline(curve, layer);
        }
        for span in spans {
            match span {
                Span::Line(from, to) => {
                    self.entity_of(MODEL_SPACE, "LINE", layer, "AcDbLine");
                    self.point(10, *from).point(11, *to);
                }
                Span::Turn(turn) if let Some(radius) = level_radius(turn) => {
                    self.arc(span, turn, radius, layer);
                }
                _ => self.spline(span, layer, tolerance),
            }
        }
    }

    fn polyline(&mut self, curve: &Curve, layer: &str) {
        let (mut corners, mut flags) = (curve.corners(), 0);
        if curve.is_closed() {
            corners.pop();
            flags = CLOSED;
        }
        self.entity_of(MODEL_SPACE, "LWPOLYLINE", layer, "AcDbPolyline");
        self.group(90, corners.len()).group(70, flags);
        self.real(38, curve.start().z);
        for corner in corners {
            self.real(10, corner.x).real(20, corner.y);
        }
    }

    fn arc(&mut self, span: &Span, turn: &Turn, radius: f64, layer: &str) {
        let is_whole = turn.sweep.abs() >= TAU - NEGLIGIBLE;
        let kind = if is_whole { "CIRCLE" } else { "ARC" };
        self.entity_of(MODEL_SPACE, kind, layer, "AcDbCircle");
        self.point(10, turn.center).real(40, radius);
        if is_whole {
            return;
        }
        let degrees_at = |t| {
            let spoke = (span.point(t) - turn.center).truncate();
            spoke.to_angle().to_degrees().rem_euclid(360.0)
        };
        let mut ends = [0.0, 1.0].map(degrees_at);
        // An arc of DXF always runs counter-clockwise.
        if turn.u.cross(turn.v).z * turn.sweep <= 0.0 {
            ends.reverse();
        }
        self.subclass("AcDbArc").real(50, ends[0]).real(51, ends[1]);
    }

    /// Cubic Beziers end to end are a B-spline whose inner knots come in threes.
    fn spline(&mut self, span: &Span, layer: &str, tolerance: f64) {
        let cubics = span.cubics(tolerance / 10.0);
        let (mut controls, mut knots) = (vec![span.point(0.0)], vec![0; 4]);
        for (cubic, end) in cubics.iter().zip(1..) {
            controls.extend(&cubic[1..]);
            knots.extend([end; 3]);
        }
        knots.push(cubics.len());
        self.entity_of(MODEL_SPACE, "SPLINE", layer, "AcDbSpline");
        self.group(70, 0).group(71, 3).group(72, knots.len());
        self.group(73, controls.len()).group(74, 0);
        for knot in knots {
            self.real(40, knot as f64);
        }
        for control in controls {
            self.point(10, control);
        }
    }
}
