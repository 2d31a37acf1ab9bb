//! Any bytes, read as a delivery spec.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bs775_command::read_any_spec(bytes));
