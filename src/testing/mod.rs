//! What the unit tests share.

use std::f64::consts::TAU;

use proptest::test_runner::{Config, RngSeed};

use crate::dsp::{Noise, db_to_gain};
use crate::{Layout, Settings};

/// Property tests that try the same cases on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(775), failure_persistence: None, ..Config::default() }
}

/// Settings from ids and values in turn, such as `"to 5.1 centre 0.5"`.
pub(crate) fn settings(words: &str) -> Settings {
    let mut settings = Settings::default();
    for pair in words.split_whitespace().collect::<Vec<_>>().chunks(2) {
        settings.set_text(pair[0], pair[1]).unwrap();
    }
    settings
}

pub(crate) fn layout(name: &str) -> Layout {
    Layout::named(name).unwrap()
}

/// A sine whose peak is at `dbfs`.
pub(crate) fn sine(rate: f64, hz: f64, dbfs: f64, seconds: f64) -> Vec<f64> {
    let peak = db_to_gain(dbfs);
    let frames = (rate * seconds).round() as usize;
    (0..frames).map(|frame| peak * (TAU * hz * frame as f64 / rate).sin()).collect()
}

/// White noise between `-peak` and `peak`.
pub(crate) fn noise(seed: u64, peak: f64, frames: usize) -> Vec<f64> {
    let mut noise = Noise::new(seed);
    (0..frames).map(|_| peak * noise.sample()).collect()
}

/// How often `work` allocates or frees memory on this thread.
pub(crate) fn allocations(work: impl FnOnce()) -> u64 {
    let counted = allocation_counter::measure(work);
    counted.count_total + counted.count_current.unsigned_abs()
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64, what: &str) {
    assert!((found - expected).abs() <= tolerance, "{what}: {found}, not {expected} ± {tolerance}");
}
