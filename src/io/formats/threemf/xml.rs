//! The XML of a 3MF archive, as a stream of elements whose namespaces do not matter.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::io::formats::{Error, Result, text};

pub struct Element<'a>(BytesStart<'a>);

pub fn for_each_element(xml: &str, mut visit: impl FnMut(&Element) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(xml);
    loop {
        match reader
            .read_event()
            .map_err(|error| Error::new(format!("its XML is malformed: {error}")))?
        {
            Event::Start(start) | Event::Empty(start) => visit(&Element(start))?,
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// An attribute in any namespace.
    pub fn attribute(&self, name: &str) -> Option<std::borrow::Cow<'_, str>> {
        let mut attributes = self.0.attributes();
        let found = attributes
            .with_checks(false)
            .map_while(|attribute| attribute.ok());
        let mut named = found.filter(|attribute| attribute.key.local_name().into_inner() == name);
        named.next()?.normalized_value(XmlVersion::Implicit1_0).ok()
    }

    pub fn required<T: std::str::FromStr>(&self, name: &str) -> Result<T> {
        let value = self
            .attribute(name)
            .and_then(|value| value.trim().parse().ok());
        value.ok_or_else(|| {
            Error::new(format!(
                "a <{}> has no valid `{name}`",
                text::excerpt(self.name())
            ))
        })
    }

    pub fn triple<T: std::str::FromStr>(&self, [a, b, c]: [&str; 3]) -> Result<[T; 3]> {
        Ok([self.required(a)?, self.required(b)?, self.required(c)?])
    }

    pub fn has_more_attributes_than(&self, count: usize) -> bool {
        self.0.attributes().with_checks(false).nth(count).is_some()
    }
}
