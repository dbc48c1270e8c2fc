//! Shapes to and from bytes, pictures and print checks. It knows neither the language nor the disk.

pub mod formats;
pub mod printing;
pub mod render;
