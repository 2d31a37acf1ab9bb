//! What the unit tests of all four crates share.

use std::f64::consts::TAU;

use bs775_core::dsp::{Noise, db_to_gain};
use bs775_core::layout::Layout;
use bs775_core::settings::Settings;
use proptest::test_runner::{Config, RngSeed};

/// Property tests that try the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(775), failure_persistence: None, ..Config::default() }
}

/// Settings from ids and values in turn, such as `"to 5.1 centre 0.5"`.
pub fn settings(words: &str) -> Settings {
    let mut settings = Settings::default();
    for pair in words.split_whitespace().collect::<Vec<_>>().chunks(2) {
        settings.set_text(pair[0], pair[1]).unwrap();
    }
    settings
}

/// The layout of this name.
pub fn layout(name: &str) -> Layout {
    Layout::named(name).unwrap()
}

/// A sine whose peak is at `dbfs`.
pub fn sine(rate: f64, hz: f64, dbfs: f64, seconds: f64) -> Vec<f64> {
    let peak = db_to_gain(dbfs);
    let frames = (rate * seconds).round() as usize;
    (0..frames).map(|frame| peak * (TAU * hz * frame as f64 / rate).sin()).collect()
}

/// White noise between `-peak` and `peak`.
pub fn noise(seed: u64, peak: f64, frames: usize) -> Vec<f64> {
    let mut noise = Noise::new(seed);
    (0..frames).map(|_| peak * noise.sample()).collect()
}

/// How often `work` allocates or frees memory on this thread.
pub fn allocations(work: impl FnOnce()) -> u64 {
    let counted = allocation_counter::measure(work);
    counted.count_total + counted.count_current.unsigned_abs()
}

/// Fails with `what` unless the two are within `tolerance`.
#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert!((found - expected).abs() <= tolerance, "{what}: {found}, not {expected} ± {tolerance}");
}
