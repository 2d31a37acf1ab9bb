//! Any bytes, read as a preset. What is accepted must survive being saved and read again.
#![no_main]

use bs775_core::settings::{Preset, Settings};

fn settings(bytes: &[u8]) -> Option<Settings> {
    let mut settings = Settings::default();
    Preset::parse(bytes).ok()?.apply_to(&mut settings);
    Some(settings)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(first) = settings(bytes) {
        assert_eq!(settings(first.to_toml().as_bytes()), Some(first));
    }
});
