//! Any bytes as a mesh or a drawing.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| geolang::fuzzing::import(bytes));
