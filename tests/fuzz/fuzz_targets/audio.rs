//! Any bytes, read as an audio file and as a pipe.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bs775_command::read_any_bytes(bytes));
