//! The certificate checker.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| drop(verispline_checker::check(text)));
