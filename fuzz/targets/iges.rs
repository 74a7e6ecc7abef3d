//! IGES files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| verispline_fuzz::read_shapes(bytes, ".igs"));
