//! Any bytes, read as a SOFA file.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bs775_command::read_any_head(bytes));
