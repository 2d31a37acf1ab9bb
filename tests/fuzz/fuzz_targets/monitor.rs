//! Any bytes, read as a monitor set, an EQ and a microphone file.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bs775_command::read_any_monitor_text(bytes));
