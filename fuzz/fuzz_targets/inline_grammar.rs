//! The reader of pgen's own syntax, and the whole generator behind it.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    // `include` would open whatever file the fuzzer names.
    if !text.contains("include") {
        pgen_fuzz::generate("grammar.pgen", text);
    }
});
