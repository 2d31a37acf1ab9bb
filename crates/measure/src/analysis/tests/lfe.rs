//! BS.775-4, recommends 4 and 5, and Annex 7.

use bs775_core::dsp::Biquad;

use super::programme::SECOND_ORDER;
use super::*;

fn bass_line(seconds: f64) -> Sound {
    Sound::notes(1, 1, 41.2, 0.4, seconds).at_level(-24.0)
}

#[test]
fn a_tone_above_120_hz_in_the_lfe_is_found_with_its_level_band_and_time() {
    for hz in [160.0, 200.0, 1000.0] {
        let finding =
            Mix::bed(8.0).with(Lfe, &Sound::tone(hz, -20.0, 3.0).after(2.0)).one(Code::LfeWideband);
        assert_span(&finding, 2.0, 5.0);
        assert_near(finding.value, -20.0, 0.2, "level");
        assert_eq!(finding.band_hz, Some((hz as f32, hz as f32)));
    }
}

#[test]
fn an_unfiltered_or_gently_filtered_lfe_is_wideband() {
    let noise = Sound::pink(1, -20.0, 4.0);
    Mix::bed(4.0).with(Lfe, &noise).one(Code::LfeWideband);
    Mix::bed(4.0).with(Lfe, &noise.clone().low_passed(300.0)).one(Code::LfeWideband);
    let gentle = noise.through(&[Biquad::low_pass(RATE, 120.0, SECOND_ORDER)]);
    Mix::bed(4.0).with(Lfe, &gentle).one(Code::LfeWideband);
}

#[test]
fn the_skirt_of_a_24_db_an_octave_filter_is_not_wideband() {
    let sounds = [
        Sound::white(1, -3.0, 20.0),
        Sound::pink(2, -10.0, 20.0),
        Sound::notes(3, 3, 110.0, 0.5, 20.0).at_level(-20.0),
    ];
    for sound in sounds {
        Mix::bed(20.0).with(Lfe, &sound.low_passed(120.0)).lacks(Code::LfeWideband);
    }
}

#[test]
fn edits_dither_and_a_tone_at_the_edge_of_the_band_are_not_wideband() {
    let cut = Sound(crate::testing::sine(RATE, 50.0, -10.0, 0.505));
    let bursts = (0..6).fold(Sound::white(1, -90.0, 7.0), |sum, second| {
        sum.plus(&cut.clone().after(second.into()))
    });
    Mix::bed(7.0).with(Lfe, &bursts).lacks(Code::LfeWideband);
    Mix::bed(3.0).with(Lfe, &Sound::tone(120.0, -3.0, 3.0)).lacks(Code::LfeWideband);
}

#[test]
fn repeats_merge_and_distant_events_do_not() {
    let burst = |start_s| Sound::tone(1000.0, -20.0, 0.5).after(start_s);
    let lfe = [1.0, 2.5, 4.0, 12.0]
        .into_iter()
        .fold(Sound::default(), |sum, start_s| sum.plus(&burst(start_s)));
    let findings = Mix::bed(14.0).with(Lfe, &lfe).all(Code::LfeWideband);
    assert_eq!(findings.len(), 2);
    assert_span(&findings[0], 1.0, 4.5);
    assert_span(&findings[1], 12.0, 12.5);
}

#[test]
fn bass_that_is_only_in_the_lfe_is_found_with_what_the_fold_loses() {
    let mix = Mix::bed(12.0).with(Lfe, &Sound::tone(50.0, -20.0, 6.0).after(3.0));
    let finding = mix.with(L, &Sound::tone(70.0, -30.0, 12.0)).one(Code::LfeOnlyBass);
    assert_span(&finding, 3.0, 9.0);
    // −30 dBFS is left of −10 and −30 together.
    assert_near(finding.value, -20.0, 1.0, "loss");
}

#[test]
fn a_bass_line_with_rests_is_found_too() {
    let notes = (0..8).map(|note| Sound::tone(55.0, -20.0, 1.0).after(2.0 * f64::from(note)));
    let line = notes.fold(Sound::default(), |line, note| line.plus(&note));
    assert_span(&Mix::bed(24.0).with(Lfe, &line).one(Code::LfeOnlyBass), 0.0, 15.0);
}

/// Fig. 8: the mains are high-passed, and what was taken from them goes to the LFE at −10 dB.
#[test]
fn bass_management_printed_into_the_mix_leaves_the_bass_only_in_the_lfe() {
    for crossover in [80.0, 120.0] {
        for bass in [bass_line(20.0), Sound::pink(5, -20.0, 20.0)] {
            let (low, high) =
                bass.plus(&Sound::notes(2, 2, 220.0, 0.3, 20.0).at_level(-24.0)).split(crossover);
            let mix = Mix::bed(20.0).with(C, &high).with(Lfe, &low.times(0.316));
            assert_ne!(mix.all(Code::LfeOnlyBass), [], "{crossover} Hz");
        }
    }
}

#[test]
fn an_lfe_that_adds_to_the_mains_or_carries_short_effects_is_not_the_only_bass() {
    let rumble = |seed| Sound::white(seed, 0.0, 10.0).low_passed(100.0).at_level(-24.0);
    Mix::bed(10.0).with(L, &rumble(1)).with(Lfe, &rumble(2)).is_clean();
    let booms = (0..5).fold(Sound::default(), |sum, boom| {
        sum.plus(&Sound::boom(boom, -10.0, 4.0).after(boom as f64 * 5.0))
    });
    Mix::bed(26.0).with(Lfe, &booms).is_clean();
}

#[test]
fn a_copy_of_the_mains_bass_is_found_with_its_lag() {
    let bass = Sound::pink(1, -20.0, 8.0).low_passed(120.0);
    for lag_ms in [0.0, 5.0, 12.5, 46.0, 90.0] {
        let copy = bass.clone().times(0.5).after(lag_ms / 1000.0);
        let finding =
            Mix::bed(8.0).with_each(&[L, R], &bass).with(Lfe, &copy).one(Code::LfeDuplicate);
        assert_near(finding.value, lag_ms, 0.3, "lag");
        assert_span(&finding, 0.0, 8.0);
    }
}

#[test]
fn a_copy_of_a_held_chord_that_fits_only_one_lag_is_found() {
    let chord = [40.0, 63.0, 91.0]
        .map(|hz| Sound::tone(hz, -26.0, 5.0))
        .iter()
        .fold(Sound::default(), Sound::plus);
    let mix = Mix::bed(5.0).with_each(&[L, R], &chord).with(Lfe, &chord.clone().after(0.01));
    assert_near(mix.one(Code::LfeDuplicate).value, 10.0, 0.3, "lag");
}

/// A 4th-order Butterworth at 120 Hz delays its band by 3.5 to 5.1 ms.
#[test]
fn each_low_pass_in_a_cascade_adds_to_the_lag() {
    let mut copy = bass_line(10.0).times(0.5);
    for filters in [1.0, 2.0, 3.0] {
        copy = copy.low_passed(120.0);
        let finding =
            Mix::bed(10.0).with(C, &bass_line(10.0)).with(Lfe, &copy).one(Code::LfeDuplicate);
        assert!((3.4 * filters..5.1 * filters).contains(&finding.value), "{finding:?}");
    }
}

#[test]
fn a_copy_of_one_channel_is_named_and_so_is_an_inversion() {
    let noise = |seed| Sound::pink(seed, -24.0, 8.0);
    let mix = Mix::bed(8.0).with(L, &noise(1)).with(R, &noise(2)).with(C, &noise(3));
    let finding = mix.with(Lfe, &noise(3).low_passed(120.0).times(-0.5)).one(Code::LfeDuplicate);
    assert_eq!(finding.channels, [C, Lfe]);
    assert!(finding.message.contains("inverted"), "{finding:?}");
}

#[test]
fn other_bass_on_the_same_notes_a_faint_send_and_a_steady_tone_are_not_copies() {
    let mains = Mix::bed(40.0).with_each(&[L, R], &bass_line(40.0));
    for place in 2..8 {
        let other = Sound::notes(1, place, 41.2, 0.4, 40.0).low_passed(120.0).at_level(-28.0);
        mains.clone().with(Lfe, &other).is_clean();
    }
    mains.with(Lfe, &bass_line(40.0).low_passed(120.0).times(0.05)).is_clean();
    Mix::bed(6.0).with_each(&[C, Lfe], &Sound::tone(50.0, -24.0, 6.0)).is_clean();
}
