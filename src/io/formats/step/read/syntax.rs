//! The clear text of ISO 10303-21.
//!
//! One pass drops comments and white space and notes where each entity starts. An entity is parsed
//! only when it is asked for, so a file costs little more memory than its size.

use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use super::entity::{Entity, Record, Value};
use crate::io::formats::text::{decode_text, excerpt};
use crate::io::formats::{Error, Result, limits};

/// The number by which an entity is referred to.
pub type Id = u64;

/// Entities that share a part each parse it again. No real file is read this many times over.
const MAX_REREADING: usize = 200;

/// A small file may be read over more often, up to this many bytes.
const FREE_READING: usize = 1 << 24;

pub struct File {
    /// Without comments or white space, and in capitals but for its strings.
    text: String,
    /// Each entity, and where its text starts and ends, in the order of the file.
    entities: Vec<(Id, [u32; 2])>,
    positions: FxHashMap<Id, u32>,
    bytes_parsed: AtomicUsize,
}

impl File {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(&[0x1f, 0x8b]) {
            return Err(Error::new("it is compressed").hint("unpack it first"));
        }
        let text = decode_text(bytes).ok_or_else(|| Error::new("it is not text, as STEP is"))?;
        let start = find_start(&text).ok_or_else(|| {
            Error::new("it does not start with `ISO-10303-21;`, as a STEP file does")
        })?;
        let mut file = Self {
            text: compact(&text.as_bytes()[start..]),
            entities: Vec::new(),
            positions: FxHashMap::default(),
            bytes_parsed: AtomicUsize::new(0),
        };
        drop(text);
        limits::check(file.text.len(), u32::MAX as usize, "bytes")?;
        file.index()?;
        Ok(file)
    }

    fn index(&mut self) -> Result<()> {
        let (mut start, mut is_quoted, mut is_in_data) = (0, false, false);
        for (at, byte) in self.text.bytes().enumerate() {
            is_quoted ^= byte == b'\'';
            if byte != b';' || is_quoted {
                continue;
            }
            let statement = &self.text[std::mem::replace(&mut start, at + 1)..at];
            match statement {
                "END-ISO-10303-21" => return Ok(()),
                "ENDSEC" => is_in_data = false,
                _ if statement == "DATA" || statement.starts_with("DATA(") => is_in_data = true,
                _ if statement.is_empty() || !is_in_data => {}
                _ => {
                    let (id, body) = numbered(statement).ok_or_else(|| {
                        let shown = excerpt(statement);
                        Error::new(format!("`{shown}`{} is no entity", self.after_last()))
                    })?;
                    limits::check(self.entities.len() + 1, limits::STEP_ENTITIES, "entities")?;
                    let position = self.entities.len() as u32;
                    if self.positions.insert(id, position).is_some() {
                        return Err(Error::new(format!("#{id} is defined twice")));
                    }
                    (self.entities).push((id, [at - body.len(), at].map(|at| at as u32)));
                }
            }
        }
        // What follows the data holds nothing, so it may be missing.
        if !is_in_data && !self.entities.is_empty() {
            return Ok(());
        }
        let place = match numbered(&self.text[start..]) {
            Some((id, _)) => format!(" within #{id}"),
            None => self.after_last(),
        };
        Err(Error::new(format!("the file is cut off{place}"))
            .hint("download or export it again; a whole file ends in `END-ISO-10303-21;`"))
    }

    fn after_last(&self) -> String {
        let last = self.entities.last();
        last.map_or(String::new(), |(id, _)| format!(" after #{id}"))
    }

    fn body(&self, [start, end]: [u32; 2]) -> &str {
        &self.text[start as usize..end as usize]
    }

    /// Each entity with its type. For one of several types it is the whole text, from its `(`.
    pub fn types(&self) -> impl Iterator<Item = (Id, &str)> {
        self.entities.iter().map(|&(id, range)| {
            let body = self.body(range);
            let end = body.find('(').filter(|&end| end > 0);
            (id, &body[..end.unwrap_or(body.len())])
        })
    }

    /// `None` if there is no such entity.
    pub fn get(&self, id: Id) -> Option<Result<Entity<'_>>> {
        let body = self.body(self.entities[*self.positions.get(&id)? as usize].1);
        let parsed = self.bytes_parsed.fetch_add(body.len(), Ordering::Relaxed);
        if parsed > FREE_READING + MAX_REREADING * self.text.len() {
            return Some(Err(Error::limit(format!(
                "its entities use each other so often that it would be read more than the limit \
                 of {MAX_REREADING} times over"
            ))));
        }
        let mut parser = Parser { rest: body };
        Some(match parser.records() {
            Ok(records) => Ok(Entity::new(self, id, records)),
            Err(cause) => Err(Error::new(match parser.rest {
                "" => format!("#{id}: {cause} at its end"),
                rest => format!("#{id}: {cause} at `{}`", excerpt(rest)),
            })),
        })
    }
}

/// Mail and archives put lines of their own before a file.
fn find_start(text: &str) -> Option<usize> {
    const MARK: &[u8] = b"ISO-10303-21";
    let mut places = text.as_bytes().windows(MARK.len()).take(1 << 16);
    let first = places.position(|place| place.eq_ignore_ascii_case(MARK))?;
    // A comment may name the standard too.
    Some(if text.trim_start().starts_with("/*") {
        0
    } else {
        first
    })
}

/// A line may be broken anywhere, even within a number or a string.
fn compact(text: &[u8]) -> String {
    let mut out = Vec::with_capacity(text.len());
    let (mut at, mut is_quoted) = (0, false);
    while let Some(&byte) = text.get(at) {
        at += 1;
        is_quoted ^= byte == b'\'';
        match byte {
            b'\n' => {}
            _ if is_quoted => out.push(byte),
            b'/' if text.get(at) == Some(&b'*') => {
                let length = text[at + 1..].windows(2).position(|pair| pair == b"*/");
                at = length.map_or(text.len(), |length| at + length + 3);
            }
            // Outside strings there is only ASCII, but for the odd spaces that editors leave.
            ..=b' ' | 0x80.. => {}
            _ => out.push(byte.to_ascii_uppercase()),
        }
    }
    String::from_utf8(out).expect("only whole characters are dropped")
}

/// Splits `#12=BODY`.
fn numbered(statement: &str) -> Option<(Id, &str)> {
    let (number, body) = statement.strip_prefix('#')?.split_once('=')?;
    Some((number.parse().ok()?, body))
}

type Parsed<T> = std::result::Result<T, &'static str>;

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, mark: char) -> bool {
        let rest = self.rest.strip_prefix(mark);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        let length = self.rest.bytes().take_while(|&byte| belongs(byte)).count();
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    fn word(&mut self) -> &'a str {
        self.take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'!'))
    }

    /// `A(..)`, or for an entity of several types `(A(..)B(..))`.
    fn records(&mut self) -> Parsed<Vec<Record<'a>>> {
        let is_complex = self.eat('(');
        let mut records = Vec::with_capacity(1);
        while records.is_empty() || (is_complex && !self.eat(')')) {
            let name = self.word();
            if name.is_empty() {
                return Err("the name of a type is missing");
            }
            let values = self.list(0)?;
            records.push(Record { name, values });
        }
        match self.rest.is_empty() {
            true => Ok(records),
            false => Err("a `;` is missing"),
        }
    }

    fn list(&mut self, depth: usize) -> Parsed<Vec<Value<'a>>> {
        if depth > limits::NESTING {
            return Err("lists lie within lists more deeply than the limit");
        }
        if !self.eat('(') {
            return Err("a `(` is missing");
        }
        let mut values = Vec::new();
        while !self.eat(')') {
            if !values.is_empty() && !self.eat(',') {
                return Err("a `,` or a `)` is missing");
            }
            if values.len() == limits::STEP_LIST_ITEMS {
                return Err("a list is longer than the limit");
            }
            values.push(self.value(depth)?);
        }
        Ok(values)
    }

    fn value(&mut self, depth: usize) -> Parsed<Value<'a>> {
        let first = self.rest.bytes().next().ok_or("a value is missing")?;
        let is_word_next = (self.rest.as_bytes().get(1)).is_some_and(|next| !next.is_ascii_digit());
        Ok(match first {
            b'(' => Value::List(self.list(depth + 1)?),
            b'\'' => Value::Text(self.string()?),
            b'$' | b'*' => {
                self.rest = &self.rest[1..];
                Value::Omitted
            }
            b',' => Value::Omitted,
            b'#' => {
                self.eat('#');
                Value::Reference(
                    self.word()
                        .parse()
                        .map_err(|_| "a reference has no number")?,
                )
            }
            b'.' if is_word_next => {
                self.eat('.');
                let word = self.word();
                self.eat('.');
                Value::Word(word)
            }
            b'"' => {
                self.take_while(|byte| byte == b'"' || byte.is_ascii_hexdigit());
                Value::Omitted
            }
            b'A'..=b'Z' => {
                // A value with its type, such as `LENGTH_MEASURE(1.)`.
                self.word();
                self.list(depth + 1)?.pop().unwrap_or(Value::Omitted)
            }
            _ => {
                let whole = self.rest;
                let digits = self.take_while(|byte| b"0123456789+-.E".contains(&byte));
                let number = digits.parse().ok().filter(|it: &f64| it.is_finite());
                if number.is_none() {
                    self.rest = whole;
                }
                Value::Number(number.ok_or("a value is malformed")?)
            }
        })
    }

    /// Without its quotes, and with its escapes as they are.
    fn string(&mut self) -> Parsed<&'a str> {
        let whole = self.rest;
        while self.eat('\'') {
            self.take_while(|byte| byte != b'\'');
            if !self.eat('\'') {
                return Err("a string has no end");
            }
        }
        Ok(&whole[1..whole.len() - self.rest.len() - 1])
    }
}
