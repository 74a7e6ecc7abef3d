//! IRIT files and lists of Bézier patches.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    verispline_fuzz::read_shapes(bytes, ".itd");
    verispline_fuzz::read_shapes(bytes, ".bpt");
});
