//! Problems, cases, shapes and constructions in JSON.
#![no_main]

use verispline_certify::Corpus;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The second case takes the bytes as a file of shapes. All files are in memory.
    let case = br#"{"op": "regularity", "shape": {"type": "file", "path": "input.json"}}"#;
    drop(Corpus::embedded(&[("input.json", bytes), ("case.json", case)]));
});
