//! What a project keeps.

use bs775_measure::spec::Spec;

use super::*;
use crate::measuring::Mode;

#[test]
fn the_timeline_the_spec_the_range_and_the_mode_are_saved() {
    let (audio, mut host) = (Audio::bed(24.0).inverted(3.0..9.0).overloaded(14.0), Host::new());
    host.is_offline = true;
    // A host may save the moment that a render ends.
    assert_alike(
        &host.roll(&audio, 0.0..24.0, Transport::Playing).reopen().programme(),
        &audio.check(""),
    );
    let measurement = &host.shared.measurement;
    measurement.set_mode(Mode::Running);
    measurement.set_range(Some(2.0..20.0));
    measurement.set_spec(Spec::built_in("atsc-a85").ok());
    let measurement = &host.reopen().shared.measurement;
    assert_eq!((measurement.mode(), measurement.range()), (Mode::Running, Some(2.0..20.0)));
    assert_eq!((measurement.spec().unwrap().id.as_str(), measurement.notice()), ("atsc-a85", None));
    assert!(host.codes().contains(&Code::TruePeak) || host.codes().contains(&Code::FoldOverload));
}

#[test]
fn a_damaged_timeline_is_dropped_with_a_notice_and_the_rest_loads() {
    let mut host = Host::new();
    host.play(&Audio::bed(12.0), 0.0..12.0).shared.measurement.set_range(Some(1.0..5.0));
    let mut fields = state::save_fields(&host.shared);
    let sound = fields["timeline"].clone();
    let flipped = |at: usize| {
        let other = if &sound[at..=at] == "A" { "B" } else { "A" };
        format!("{}{other}{}", &sound[..at], &sound[at + 1..])
    };
    let last_page = sound.rfind(' ').unwrap();
    for (text, cause) in [
        (flipped(10), "damaged"),
        (flipped(last_page + 99), "damaged"),
        (sound[..last_page].into(), "damaged"),
        (sound[..last_page + 50].into(), "damaged"),
        ("žluťoučký".into(), "damaged"),
        (sound.replacen('1', "2", 1), "later version"),
    ] {
        fields.insert("timeline".into(), text);
        state::finish_loading(&host.shared, &fields);
        assert!(host.shared.measurement.notice().unwrap().contains(cause));
        assert_eq!(host.shared.measurement.range(), Some(1.0..5.0));
        assert_eq!(host.programme().coverage.covered_s, 0.0);
    }
}

#[test]
fn clearing_ends_the_pass_in_hand_and_can_be_undone() {
    let (audio, mut host) = (Audio::bed(12.0).inverted(0.0..5.0), Host::new());
    let cleared = host.roll(&audio, 0.0..6.0, Transport::Playing).shared.measurement.clear();
    let range = host.play(&audio, 6.0..12.0).programme().coverage.range;
    assert!(range.start >= 6.0 && range.start < 6.2 && host.codes().is_empty(), "{range:?}");
    host.shared.measurement.restore(&cleared);
    assert!(host.codes().contains(&Code::Polarity));
}
