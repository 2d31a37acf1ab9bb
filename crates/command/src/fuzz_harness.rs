//! Drives the readers of specs and monitor files with bytes from anywhere, for the fuzzer.

use std::path::Path;

use bs775_core::layout::Speaker;
use bs775_core::monitor_set::{Head, HeadFilters, MonitorSet, parse_eq};
use bs775_core::text::decode;
use bs775_core::toml_file;
use bs775_measure::calibration::Microphone;
use bs775_measure::spec::Spec;

/// A spec that is accepted can be described, and is the same when read again.
pub fn read_any_spec(bytes: &[u8]) {
    if let Ok(spec) = Spec::parse("any", &toml_file::decode(bytes)) {
        assert!(!spec.describe().contains("NaN"));
        assert_eq!(Spec::parse("any", &spec.text).ok(), Some(spec));
    }
}

/// As a microphone file, an EQ and a set. What is accepted has finite gains, and can be saved.
pub fn read_any_monitor_text(bytes: &[u8]) {
    let text = decode(bytes);
    if let Ok(microphone) = Microphone::parse(&text) {
        assert!([0.0, 100.0, 16_000.0].iter().all(|&hz| microphone.correction(hz) < 101.0));
    }
    for eq in parse_eq(&text, &[Speaker::L, Speaker::Ls]).unwrap_or_default() {
        assert!(eq.response(44_100.0)(1000.0).is_finite() && eq.ringing_seconds().is_finite());
    }
    // Without slashes or escapes, a set can name no file outside the folder.
    let (text, folder) =
        (toml_file::decode(bytes).replace(['/', '\\'], "|"), Path::new("no such folder"));
    if let Ok(set) = MonitorSet::parse(&text, folder) {
        set.written_into("", folder).expect("a new file");
        MonitorSet::default().written_into(&text, folder).expect("an emptied file");
    }
}

/// A head that is accepted gives filters.
pub fn read_any_head(bytes: &[u8]) {
    if let Ok(head) = Head::parse(bytes) {
        for is_corrected in [false, true] {
            assert!(HeadFilters::new(&head, is_corrected, 8000.0).seconds < 0.21);
        }
    }
}
