//! What a project keeps.

use bs775_measure::meter::Instrument;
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
        (format!("9{sound}"), "later version"),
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
    let cleared = host
        .roll(&audio, 0.0..6.0, Transport::Playing)
        .shared
        .measurement
        .edit(|it| *it = Default::default());
    let range = host.play(&audio, 6.0..12.0).programme().coverage.range;
    assert!(range.start >= 6.0 && range.start < 6.2 && host.codes().is_empty(), "{range:?}");
    host.shared.measurement.restore(&cleared);
    assert!(host.codes().contains(&Code::Polarity));
}

#[test]
fn an_instance_knows_its_own_timeline_and_when_there_is_more_to_save() {
    let [mut host, mut other] = [Host::new(), Host::new()];
    let measurement = Arc::clone(&host.shared.measurement);
    assert!(host.stop().shared.measurement.is_empty() && !measurement.take_unsaved());
    let [own, foreign] = [&mut host, &mut other]
        .map(|host| host.play(&Audio::bed(1.0), 0.0..1.0).shared.measurement.save());
    assert!(measurement.is_own(Some(&own.0)) && !measurement.is_own(Some(&foreign.0)));
    assert!(measurement.take_unsaved());
    measurement.load(Some(&foreign.0), Some(&foreign.1));
    assert!(!measurement.take_unsaved() && measurement.is_own(Some(&foreign.0)));
    measurement.set_range(Some(0.0..1.0));
    assert!(measurement.take_unsaved());
}

/// The first release saved these, and they never change. Each holds BLITS and then, as the range
/// from 15 to 35 s, noise with R inverted from 18 to 24 s and an overload at 29 s.
#[test]
fn the_timelines_of_the_first_release_open_whole() {
    let vst3 = include_bytes!("../../../tests/fixtures/timeline-0.1.0.vst3-state");
    let clap = include_bytes!("../../../tests/fixtures/timeline-0.1.0.clap-state");
    // CLAP's state begins with its length.
    for (json, zero_s) in [(&vst3[..], 3600.0), (&clap[8..], 0.0)] {
        let mut host = Host::new();
        let state = state::parse(json).unwrap();
        state::finish_loading(&host.shared, &state.fields);
        for _ in ["as it was loaded", "saved again"] {
            let TimelineReport { outcome, coverage, .. } =
                host.set("centre 0.5 gain -2 lfe drop").programme();
            assert_eq!((coverage.range, coverage.covered_s), (zero_s + 15.0..zero_s + 35.0, 20.0));
            assert_eq!((coverage.gaps, coverage.stale), (vec![], vec![]));
            assert_eq!(outcome.spec.as_ref().unwrap().id, "ebu-r128");
            // ffmpeg gives the same for the source. The rest is what that release's `check` gave.
            for (mix, lufs, range_lu, dbtp) in [
                (Mix::Source, -12.8, 14.6, 0.6),
                (Mix::Stereo, -2.1, 18.5, 5.2),
                (Mix::Mono, -3.5, 22.5, 4.1),
            ] {
                let found = outcome.readings.loudness(mix);
                assert_near(found.integrated_lufs.unwrap(), lufs, 0.1, "integrated");
                assert_near(found.range_lu.unwrap(), range_lu, 0.2, "range");
                assert_near(found.true_peak_dbtp.unwrap(), dbtp, 0.1, "true peak");
            }
            let peak = |speaker| {
                outcome.readings.source.get(speaker).unwrap().highest_dbfs(Instrument::SamplePeak)
            };
            assert_near(peak(Ls).unwrap(), -3.8, 0.1, "Ls");
            assert_near(peak(C).unwrap(), -3.8, 0.1, "C");
            let find = |code| outcome.report.findings.iter().find(|it| it.code == code).unwrap();
            assert_near(find(Code::Polarity).end_s, zero_s + 24.0, 0.2, "polarity");
            assert_eq!(find(Code::Polarity).channels, [L, R]);
            assert_near(find(Code::FoldOverload).start_s, zero_s + 29.0, 0.1, "overload");
            assert_near(find(Code::LoudnessShift).value, 12.7, 0.1, "shift");
            host.reopen();
        }
        host.set("centre 0.5 gain -2 lfe drop").shared.measurement.set_range(None);
        assert!(host.programme().outcome.readings.ident.is_some());
    }
}
