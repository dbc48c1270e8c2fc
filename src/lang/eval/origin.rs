//! Carries a span through geometry, which is lazy and may fail long after the call that made it.

use super::{Blame, Context, Error, Span};
use crate::kernel::geom::{self, ErrorKind, Origin};
use crate::lang::syntax::{GeometryFault, MAX_SOURCE_BYTES, SourceId};

/// Enough for any offset in a script.
const OFFSET_BITS: u32 = MAX_SOURCE_BYTES.ilog2() + 1;

impl Span {
    fn to_origin(self) -> Origin {
        (Origin::from(self.source.0) << OFFSET_BITS | Origin::from(self.start)) << OFFSET_BITS
            | Origin::from(self.end)
    }

    pub fn from_origin(origin: Origin) -> Self {
        let offset = |bits: Origin| (bits & ((1 << OFFSET_BITS) - 1)) as u32;
        Self {
            source: SourceId((origin >> (2 * OFFSET_BITS)) as u32),
            start: offset(origin >> OFFSET_BITS),
            end: offset(origin),
        }
    }
}

impl Context<'_> {
    /// Names this call to geometry, so that a later failure points back here.
    pub fn origin(&self) -> Origin {
        self.span.to_origin()
    }
}

impl From<geom::Error> for Error {
    fn from(cause: geom::Error) -> Self {
        let mut error = Self::new(cause.message);
        error.hint = cause.hint;
        error.span = cause.origin.map(Span::from_origin);
        error.geometry = Some(GeometryFault {
            kind: cause.kind,
            place: cause.place,
        });
        if cause.kind == ErrorKind::Cancelled {
            error.blaming(Blame::Interruption)
        } else {
            error
        }
    }
}

/// For a script function that geometry calls.
impl From<Error> for geom::Error {
    fn from(error: Error) -> Self {
        let origin = error.span.map(Span::to_origin);
        Self {
            message: error.message.clone(),
            hint: error.hint.clone(),
            origin,
            kind: error.geometry.map(|fault| fault.kind).unwrap_or_default(),
            place: error.geometry.and_then(|fault| fault.place),
        }
    }
}
