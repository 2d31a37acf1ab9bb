//! What counts, and what a replay or a change of settings does to it.

use bs775_measure::report::Outcome;
use bs775_measure::spec::Spec;

use super::*;
use crate::measuring::Pause;
use crate::testing::allocations;

/// Ten seconds at −23 LUFS and ten at −13. BS.1770: a sine at 997 Hz in C reads 3.01 dB down.
fn two_levels() -> Audio {
    let tone = |dbfs| sine(RATE, 997.0, dbfs, 10.0);
    Audio(vec![vec![0.0; frame(20.0)]; 6]).with(&[C], 0.0, &tone(-20.0)).with(
        &[C],
        10.0,
        &tone(-10.0),
    )
}

/// 10·log10((0.01 + 0.1) / 2) − 3.01.
const TWO_LEVELS_LUFS: f64 = -15.6;

#[test]
fn replays_solos_mutes_and_the_generator_do_not_move_the_loudness() {
    let (audio, mut host) = (two_levels(), Host::new());
    host.play(&audio, 0.0..20.0);
    for _ in 0..3 {
        host.roll(&audio, 10.0..20.0, Transport::Playing);
    }
    for (on, off) in
        [("solo-l on", "solo-l off"), ("mute-c on", "mute-c off"), ("signal maximum", "signal off")]
    {
        host.set(on).roll(&audio, 0.0..5.0, Transport::Playing).set(off).play(&audio, 5.0..6.0);
    }
    assert_near(host.integrated_lufs(), TWO_LEVELS_LUFS, 0.1, "timeline");
    // The running meter has heard it all.
    assert!(bs775_core::sync::lock(&host.shared.meters).readings().measured_s > 68.0);
}

#[test]
fn a_mended_fault_goes_when_just_its_passage_is_replayed() {
    let (mended, mut host) = (Audio::bed(14.0), Host::new());
    let faulty = mended.clone().overloaded(2.037).with_treble_in_the_lfe(8.0);
    host.play(&faulty, 0.0..14.0);
    assert!(
        host.codes().contains(&Code::FoldOverload) && host.codes().contains(&Code::LfeWideband)
    );
    host.play(&mended, 2.037..2.537).play(&mended, 8.0..10.0);
    assert_eq!(host.codes(), []);
}

#[test]
fn a_fault_is_found_though_no_pass_is_long_enough_to_confirm_it() {
    let (audio, mut host) = (Audio::bed(12.0).inverted(4.0..8.5), Host::new());
    host.play(&audio, 0.0..5.5);
    assert!(!host.codes().contains(&Code::Polarity));
    host.play(&audio, 7.0..12.0).play(&audio, 5.5..7.0);
    let findings = host.programme().outcome.report.findings;
    let found = findings.iter().find(|finding| finding.code == Code::Polarity).unwrap();
    assert_near(found.start_s, 4.0, 0.5, "start");
    assert_near(found.end_s, 8.5, 0.5, "end");
}

#[test]
fn what_was_not_played_is_a_gap_and_a_range_leaves_the_rest_out() {
    let (audio, mut host) = (two_levels(), Host::new());
    host.play(&audio, 2.0..6.0).play(&audio, 12.0..18.0);
    let programme = host.programme();
    let coverage = &programme.coverage;
    assert_eq!((&coverage.range, coverage.covered_s), (&(2.0..18.0), 10.0));
    assert_eq!(coverage.gaps, [Range { start: 6.0, end: 12.0 }]);
    let measured = programme
        .columns(0.0..20.0, 10)
        .iter()
        .map(|it| u8::from(it.is_some()))
        .collect::<Vec<_>>();
    assert_eq!(measured, [0, 1, 1, 0, 0, 0, 1, 1, 1, 0]);
    host.shared.measurement.set_range(Some(0.0..10.0));
    assert_eq!(host.programme().coverage.gaps, [0.0..2.0, 6.0..10.0]);
    assert_near(host.integrated_lufs(), -23.0, 0.1, "in the range");
}

#[test]
fn the_folds_follow_the_coefficients_and_the_gain_without_a_replay() {
    let shared = noise(9, 0.05, frame(8.0));
    let opposed: Vec<_> = shared.iter().map(|sample| -sample).collect();
    let bass = sine(RATE, 90.0, -26.0, 8.0);
    let audio = Audio::bed(12.0).with(&[L, R, C], 1.0, &shared).with(&[Ls], 1.0, &opposed).with(
        &[Lfe, C],
        2.0,
        &bass,
    );
    for fixed in ["", "lfe mix"] {
        let mut host = Host::new();
        host.set(fixed).stop().play(&audio, 0.0..12.0);
        for is_reopened in [false, true] {
            if is_reopened {
                host.reopen().set(fixed);
            }
            for words in [
                "centre 1 surround 0 gain 0",
                "centre 0 surround 1 gain 0",
                "centre 0.5 surround 0.5 gain -7",
            ] {
                let (programme, replay) =
                    (host.set(words).programme(), audio.check(&format!("{fixed} {words}")));
                assert_loudness_alike(&programme.outcome.readings, &replay.readings);
                assert_eq!(programme.coverage.stale, [(0.0..12.0, Stale::Peaks)]);
            }
        }
    }
}

#[test]
fn only_what_cannot_be_worked_out_again_is_stale() {
    let (audio, mut host) = (Audio::bed(8.0).overloaded(3.0), Host::new());
    host.play(&audio, 0.0..8.0);
    for words in ["gain -12", "gain 0 to mono", "to stereo volume -20 room 5.1 ceiling -3"] {
        let programme = host.set(words).programme();
        assert_alike(&programme, &audio.check(words));
        assert_eq!(programme.coverage.stale, []);
    }
    for (words, stale) in [
        ("overload limit", Stale::Programme),
        ("overload flag centre 1", Stale::Peaks),
        ("dialogue 6", Stale::Folds),
        ("order film", Stale::Source),
    ] {
        assert_eq!(host.set(words).programme().coverage.stale, [(0.0..8.0, stale)]);
    }
    let programme = host.stop().play(&audio, 5.0..8.0).programme();
    assert_eq!(programme.coverage.stale, [(0.0..5.0, Stale::Source)]);
    let overload =
        programme.outcome.report.findings.iter().find(|it| it.code == Code::FoldOverload);
    assert!(overload.unwrap().message.contains("other settings"));
    assert!(programme.outcome.incomplete()[0].contains("other settings"));
}

#[test]
fn with_no_transport_the_clock_runs_on() {
    let ways = [
        (false, Transport::Absent),
        (false, Transport::Playing(0.0)),
        (true, Transport::Stopped(None)),
    ];
    for (is_offline, transport) in ways {
        let mut host = Host { is_offline, ..Host::new() };
        host.roll(&two_levels(), 0.0..20.0, |_| transport).processor.deactivate();
        assert_eq!(host.programme().coverage.range, 0.0..20.0);
        assert_near(host.integrated_lufs(), TWO_LEVELS_LUFS, 0.1, "loudness");
    }
}

#[test]
fn a_renders_lead_in_takes_nothing_from_the_projects_timeline() {
    let (audio, mut host) = (two_levels(), Host::new());
    host.play(&audio, 0.0..10.0).reopen().is_offline = true;
    host.roll(&Audio::bed(1.0), 0.0..1.0, |_| Transport::Stopped(Some(10.0)))
        .play(&audio, 10.0..20.0);
    assert_near(host.integrated_lufs(), TWO_LEVELS_LUFS, 0.1, "loudness");
}

#[test]
fn live_audio_that_the_worker_cannot_take_is_a_gap_and_costs_no_wait() {
    let (audio, mut host) = (two_levels(), Host::new());
    host.play(&audio, 0.0..1.0);
    let mut copy = audio.0.clone();
    let mut channels: Vec<_> =
        copy.iter_mut().map(|channel| &mut channel[frame(1.0)..frame(19.0)]).collect();
    let measurement = Arc::clone(&host.shared.measurement);
    // The worker stands still at this lock.
    let held = bs775_core::sync::lock(&measurement.timeline);
    let counted = allocations(|| {
        host.processor
            .begin_block(Playback { transport: Transport::Playing(1.0), ..Playback::default() });
        host.processor.process(&mut channels, &[], &mut [], &mut []);
        host.processor.end_block();
    });
    drop(held);
    measurement.catch_up();
    let coverage = host.play(&audio, 19.0..20.0).programme().coverage;
    assert_eq!((counted, coverage.range), (0, 0.0..20.0));
    assert!(
        matches!(&coverage.gaps[..], [gap] if gap.start < 10.0 && gap.end > 18.9),
        "{:?}",
        coverage.gaps
    );
}

#[test]
fn the_report_of_a_bounce_is_written_when_the_plugin_is_destroyed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.json");
    drop(Host::reporting_to(Some(path.clone())));
    assert!(!path.exists());

    let audio = Audio::bed(20.0).inverted(3.0..9.0).overloaded(14.0);
    let mut host = Host { block: frame(20.0), ..Host::reporting_to(Some(path.clone())) };
    host.run(&audio, 0..frame(20.0), Transport::Playing(0.0));
    drop(host);
    let report: serde_json::Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let check = audio.check("");
    let lufs = check.readings.loudness(Mix::Stereo).integrated_lufs.unwrap();
    assert_near(report["stereo"]["integrated_lufs"].as_f64().unwrap(), lufs, 0.006, "loudness");
    let codes = report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| finding["code"].as_str().unwrap());
    assert!(codes.eq(check.report.findings.iter().map(|finding| finding.code.id())));
    assert_eq!((&report["pass"], &report["timeline"]["covered_s"]), (&false.into(), &20.0.into()));
}

#[test]
fn a_spec_does_not_count_line_up() {
    let tone = sine(RATE, 1000.0, -18.0, 12.0);
    let programme = Audio::bed(40.0).louder(0.0..15.0, -400.0);
    let mut host = Host::new();
    host.shared.measurement.set_spec(Spec::built_in("ebu-r128").ok());
    host.shared.measurement.set_range(Some(0.0..40.0));
    let lufs = |it: &Outcome| it.readings.loudness(Mix::Source).integrated_lufs.unwrap();
    let alone = lufs(&host.play(&programme, 0.0..40.0).programme().outcome);
    let outcome = host.play(&programme.with(&[L, R], 0.0, &tone), 0.0..40.0).programme().outcome;
    assert_near(outcome.range.start, 15.0, 0.1, "the programme's start");
    assert_near(lufs(&outcome), alone, 0.1, "its loudness");
}

#[test]
fn line_up_and_invalid_samples_are_found_as_in_a_file() {
    let tone = sine(RATE, 1000.0, -18.0, 12.0);
    let mut audio = Audio::bed(30.0).louder(0.0..15.0, -400.0).with(BUS.speakers(), 0.0, &tone);
    audio.part(C, &(20.0..21.0))[..3].fill(f64::NAN);
    let mut host = Host::new();
    let findings = host.play(&audio, 0.0..30.0).programme().outcome.report.findings;
    let find = |code| findings.iter().find(|finding| finding.code == code).unwrap();
    assert_near(find(Code::LineUp).end_s, 12.0, 0.1, "line-up");
    assert_near(find(Code::InvalidSamples).start_s, 20.0, 0.1, "invalid");
    assert_eq!(find(Code::InvalidSamples).value, 3.0);
    host.shared.measurement.set_range(Some(15.0..30.0));
    assert_eq!(host.play(&Audio::bed(30.0), 19.0..22.0).codes(), []);
}

#[test]
fn each_living_instance_has_its_own_report_and_a_part_never_passes() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let [mut part, mut idle] = [(); 2].map(|()| Host::reporting_to(Some(path("report.json"))));
    part.shared.measurement.set_range(Some(0.0..30.0));
    part.play(&Audio::bed(3.0), 0.0..3.0);
    idle.set("solo-c on").play(&Audio::bed(3.0), 0.0..3.0);
    drop((part, idle));
    for (name, reason) in [
        ("report.json", "0:03.0 to 0:30.0 has not been played"),
        ("report-2.json", "recorded nothing"),
    ] {
        let report: serde_json::Value =
            serde_json::from_slice(&std::fs::read(path(name)).unwrap()).unwrap();
        assert_eq!((&report["pass"], &report["verdict"]), (&false.into(), &"incomplete".into()));
        assert!(report["incomplete"].to_string().contains(reason), "{}", report["incomplete"]);
    }
}

#[test]
fn an_export_is_measured_as_it_arrives_and_listening_under_the_lock_is_not() {
    let mut host = Host::new();
    host.shared.measurement.set_locked(true);
    assert_eq!(host.play(&two_levels(), 0.0..5.0).programme().coverage.covered_s, 0.0);
    for words in ["solo-l on bounce source", "bounce everything"] {
        host.shared.measurement.edit(|timeline| *timeline = Timeline::default());
        host.is_offline = true;
        host.set(words).play(&two_levels(), 0.0..20.0).is_offline = false;
        assert_near(host.stop().integrated_lufs(), TWO_LEVELS_LUFS, 0.1, words);
    }
}

#[test]
fn a_loop_that_wraps_inside_a_block_stores_nothing_after_its_end() {
    let cycle = Some(Cycle { start_s: 10.0, end_s: 14.0 });
    let (audio, mut host) = (two_levels(), Host { block: 2048, cycle, ..Host::new() });
    host.roll(&audio, 10.0..19.0, |time| Transport::Playing(10.0 + (time - 10.0) % 4.0)).stop();
    let coverage = host.programme().coverage;
    assert_near(coverage.range.end, 14.0, 0.011, "end");
    assert_eq!((coverage.range.start, coverage.gaps), (10.0, vec![]));
}

#[test]
fn a_replay_that_is_too_late_or_at_another_speed_takes_no_finding_away() {
    let audio = Audio::bed(14.0).louder(4.0..4.3, -400.0).overloaded(9.0);
    let mut host = Host::new();
    let found = host.play(&audio, 0.0..14.0).codes();
    assert!(found.contains(&Code::Dropout) && found.contains(&Code::FoldOverload));
    for lead_s in [0.1, 0.4, 2.0] {
        assert_eq!(host.play(&audio, 4.0 - lead_s..7.0).codes(), found, "{lead_s} s before");
    }
    for speed in [1.02, 0.5] {
        host.roll(&Audio::bed(8.0), 0.0..8.0, |time| Transport::Playing(7.0 + speed * time));
        host.shared.measurement.catch_up();
        assert_eq!(host.shared.measurement.transport().pause, Some(Pause::Speed));
        assert_eq!(host.stop().codes(), found, "at {speed}");
    }
}

#[test]
fn the_timeline_shows_where_a_decoder_ducks_the_mix_without_a_replay() {
    // Lt/Rt adds the surrounds that Lo/Ro keeps apart, and the profile hardly hears bass.
    let hit = sine(RATE, 60.0, -1.0, 1.0);
    let audio = Audio::bed(14.0).with(&[L, C, Ls], 4.0, &hit).with(&[R, C, Ls, Rs], 12.0, &hit);
    let words = "receiver line dialnorm -31";
    let ducking = |outcome: &Outcome| -> Vec<_> {
        let all = outcome.report.findings.iter().filter(|it| it.code == Code::OverloadProtection);
        all.map(|it| [it.start_s, it.end_s, it.value]).collect()
    };
    let (timeline, plan) = audio.measure(words);
    let expected = ducking(&Outcome::new(String::new(), &timeline, &Query::whole(&plan, RATE)));

    let mut host = Host::new();
    host.play(&audio, 0.0..14.0);
    let before = host.play(&audio, 3.217..6.0).programme();
    assert!(ducking(&before.outcome).is_empty());
    let after = host.set(words).programme();
    assert_eq!(after.coverage.to_play(), before.coverage.to_play());
    assert_eq!(expected.len(), 2);
    assert_eq!(ducking(&after.outcome), expected);

    let released = include_str!("../../../tests/fixtures/timeline-0.2.0.txt");
    for text in [&host.shared.measurement.save().1, released] {
        let (saved, query) = (Timeline::load(text).unwrap(), Query::whole(&plan, RATE));
        assert_eq!(ducking(&Outcome::new(String::new(), &saved, &query)), expected);
    }
    let lowered = host.set("centre 0.5").programme().outcome;
    assert_eq!(ducking(&lowered), expected);
    let finding = lowered.report.findings.iter().find(|it| it.code == Code::OverloadProtection);
    assert!(finding.unwrap().message.ends_with("play it again."));
    assert!(ducking(&host.set("dialnorm -18").programme().outcome).is_empty());
}
