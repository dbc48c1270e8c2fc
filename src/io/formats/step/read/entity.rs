//! A parsed entity, and its attributes as what they ought to be. Every error names the entity.

use std::fmt::Display;

use super::syntax::{File, Id};
use crate::io::formats::step::strings::decode;
use crate::io::formats::text::{excerpt, printable};
use crate::io::formats::{Error, Result};

pub enum Value<'a> {
    Number(f64),
    Reference(Id),
    Text(&'a str),
    /// Of an enumeration or a boolean, without its dots.
    Word(&'a str),
    List(Vec<Value<'a>>),
    Omitted,
}

pub struct Record<'a> {
    pub name: &'a str,
    pub values: Vec<Value<'a>>,
}

/// A simple entity has one record, with the attributes of its supertypes first. A complex one has
/// a record for each of its types, with only the attributes that this type adds.
pub struct Entity<'a> {
    file: &'a File,
    pub id: Id,
    records: Vec<Record<'a>>,
}

/// The attributes of one record, or the items of a list.
#[derive(Clone, Copy)]
pub struct Fields<'e, 'a> {
    owner: &'e Entity<'a>,
    values: &'e [Value<'a>],
}

#[derive(Clone, Copy)]
pub struct Field<'e, 'a> {
    owner: &'e Entity<'a>,
    value: &'e Value<'a>,
}

impl<'a> Entity<'a> {
    /// There must be at least one record.
    pub fn new(file: &'a File, id: Id, records: Vec<Record<'a>>) -> Self {
        Self { file, id, records }
    }

    /// For a complex entity, the type with the most attributes of its own.
    pub fn kind(&self) -> &'a str {
        self.main_record().name
    }

    fn main_record(&self) -> &Record<'a> {
        let fullest = self.records.iter().max_by_key(|record| record.values.len());
        fullest.unwrap_or(&self.records[0])
    }

    /// The attributes of [`Self::kind`] after the name, which is the first of a simple entity's.
    pub fn fields(&self) -> Fields<'_, 'a> {
        self.all_fields().after(usize::from(self.is_simple()))
    }

    /// The same with the first, for the types that have no name.
    pub fn all_fields(&self) -> Fields<'_, 'a> {
        Fields {
            owner: self,
            values: &self.main_record().values,
        }
    }

    pub fn is_simple(&self) -> bool {
        self.records.len() == 1
    }

    /// The record of one type.
    pub fn part(&self, name: &str) -> Option<Fields<'_, 'a>> {
        let record = self.records.iter().find(|record| record.name == name)?;
        Some(Fields {
            owner: self,
            values: &record.values,
        })
    }

    pub fn name(&self) -> String {
        self.all_fields().at(0).text()
    }

    pub fn error(&self, cause: impl Display) -> Error {
        Error::new(format!("#{} ({}) {cause}", self.id, excerpt(self.kind())))
    }

    /// For an entity whose type does not suit its place.
    pub fn is_not(&self, wanted: &str) -> Error {
        self.error(format!("is not {wanted} of a kind that can be read"))
    }
}

impl<'e, 'a> Fields<'e, 'a> {
    pub fn at(self, position: usize) -> Field<'e, 'a> {
        Field {
            owner: self.owner,
            value: self.values.get(position).unwrap_or(&Value::Omitted),
        }
    }

    pub fn after(self, count: usize) -> Self {
        Self {
            values: self.values.get(count..).unwrap_or_default(),
            ..self
        }
    }

    pub fn len(self) -> usize {
        self.values.len()
    }

    pub fn iter(self) -> impl Iterator<Item = Field<'e, 'a>> {
        (0..self.len()).map(move |position| self.at(position))
    }
}

impl<'e, 'a> Field<'e, 'a> {
    fn lacks(self, wanted: &str) -> Error {
        self.owner
            .error(format!("lacks {wanted} where one belongs"))
    }

    pub fn is_omitted(self) -> bool {
        matches!(self.value, Value::Omitted)
    }

    pub fn number(self) -> Result<f64> {
        match *self.value {
            Value::Number(number) => Ok(number),
            _ => Err(self.lacks("a number")),
        }
    }

    pub fn numbers(self) -> Result<Vec<f64>> {
        self.list()?.iter().map(Field::number).collect()
    }

    /// Empty if it is no string, since nothing depends on one.
    pub fn text(self) -> String {
        match self.value {
            Value::Text(text) => printable(&decode(text)).trim().into(),
            _ => String::new(),
        }
    }

    pub fn word(self) -> Option<&'a str> {
        match *self.value {
            Value::Word(word) => Some(word),
            _ => None,
        }
    }

    pub fn boolean(self) -> Result<bool> {
        match self.word() {
            Some("T" | "TRUE") => Ok(true),
            Some("F" | "FALSE") => Ok(false),
            _ => Err(self.lacks("a .T. or an .F.")),
        }
    }

    pub fn list(self) -> Result<Fields<'e, 'a>> {
        match self.value {
            Value::List(values) => Ok(Fields {
                owner: self.owner,
                values,
            }),
            _ => Err(self.lacks("a list")),
        }
    }

    pub fn id(self) -> Result<Id> {
        match *self.value {
            Value::Reference(id) => Ok(id),
            _ => Err(self.lacks("a reference")),
        }
    }

    /// The entity that it refers to.
    pub fn entity(self) -> Result<Entity<'a>> {
        let id = self.id()?;
        let missing = || (self.owner).error(format!("refers to #{id}, which is not in the file"));
        self.owner.file.get(id).ok_or_else(missing)?
    }

    /// The same, if it is of this `kind`.
    pub fn entity_of(self, kind: &str) -> Result<Entity<'a>> {
        let entity = self.entity()?;
        if entity.kind() != kind {
            let (id, found) = (entity.id, excerpt(entity.kind()));
            let cause = format!("refers to #{id} ({found}) where a {kind} belongs");
            return Err(self.owner.error(cause));
        }
        Ok(entity)
    }
}

/// How many entities may each be defined by the next, as a trimmed curve is by another curve.
const MAX_CHAIN: usize = 16;

/// The entities that are being read, each for the one before it.
#[derive(Clone, Copy, Default)]
pub struct Chain {
    ids: [Id; MAX_CHAIN],
    length: usize,
}

impl Chain {
    pub fn enter(mut self, entity: &Entity) -> Result<Self> {
        if self.ids[..self.length].contains(&entity.id) {
            return Err(entity.error("is defined by itself, in a circle of references"));
        }
        if self.length == MAX_CHAIN {
            let cause = format!("ends a chain of definitions past the limit of {MAX_CHAIN}");
            return Err(entity.error(cause));
        }
        self.ids[self.length] = entity.id;
        self.length += 1;
        Ok(self)
    }
}
