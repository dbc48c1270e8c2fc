//! The data section of a file, as it is written.

use std::fmt::{self, Display, Write};

use glam::DVec3;

/// A line is broken at the next comma once it is this long, for readers with short buffers.
const LINE_LENGTH: usize = 100;

/// A reference to an entity.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Id(usize);

impl Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

/// The shortest digits that read back as the same number, with the point that a real must have.
pub struct Real(pub f64);

impl Display for Real {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let text = format!("{:?}", self.0 + 0.0);
        match text.split_once('e') {
            None => out.write_str(
                text.strip_suffix(".0")
                    .map_or(&text, |whole| &text[..whole.len() + 1]),
            ),
            Some((digits, power)) if digits.contains('.') => write!(out, "{digits}E{power}"),
            Some((digits, power)) => write!(out, "{digits}.E{power}"),
        }
    }
}

pub fn boolean(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("({})", items.join(","))
}

#[derive(Default)]
pub struct Entities {
    pub text: String,
    count: usize,
}

impl Entities {
    pub fn add(&mut self, entity: impl Display) -> Id {
        self.count += 1;
        let start = self.text.len();
        let _ = writeln!(self.text, "#{}={entity};", self.count);
        if self.text.len() - start > LINE_LENGTH {
            let line = self.text.split_off(start);
            self.push_wrapped(&line);
        }
        Id(self.count)
    }

    fn push_wrapped(&mut self, line: &str) {
        let (mut column, mut is_quoted) = (0, false);
        for c in line.chars() {
            self.text.push(c);
            column += 1;
            is_quoted ^= c == '\'';
            if c == ',' && !is_quoted && column >= LINE_LENGTH {
                self.text.push('\n');
                column = 0;
            }
        }
    }

    fn triple(&mut self, kind: &str, value: DVec3) -> Id {
        let [x, y, z] = value.to_array().map(Real);
        self.add(format_args!("{kind}('',({x},{y},{z}))"))
    }

    pub fn point(&mut self, p: DVec3) -> Id {
        self.triple("CARTESIAN_POINT", p)
    }

    pub fn direction(&mut self, way: DVec3) -> Id {
        self.triple("DIRECTION", way)
    }

    pub fn placement(&mut self, origin: DVec3, z: DVec3, x: DVec3) -> Id {
        let (origin, z, x) = (self.point(origin), self.direction(z), self.direction(x));
        self.add(format_args!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }
}
