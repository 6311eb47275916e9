//! The reader of CPython's format, which has no `include`, and the whole generator behind it.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| pgen_fuzz::generate("Grammar", text));
