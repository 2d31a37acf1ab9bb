//! Dropouts, clipping, DC, and channels that are late or inverted.

use super::programme::frames;
use super::*;

fn noise(seed: u64, seconds: f64) -> Sound {
    Sound::pink(seed, -26.0, seconds)
}

fn stereo(left: &Sound, right: &Sound) -> Mix {
    Mix::silent("stereo").with(L, left).with(R, right)
}

fn cut(mut sound: Sound, start_s: f64, seconds: f64) -> Sound {
    sound.0[frames(start_s)..frames(start_s + seconds)].fill(0.0);
    sound
}

/// To 16 bits, with or without plain dither.
fn rounded(sound: Sound, dither: f64) -> Sound {
    let [one, other] = [1, 2].map(|seed| crate::testing::noise(seed, dither / 2.0, sound.0.len()));
    let round = |at: usize| (sound.0[at] * 32768.0 + one[at] + other[at]).round() / 32768.0;
    Sound((0..sound.0.len()).map(round).collect())
}

#[test]
fn silence_that_cuts_into_the_programme_is_a_dropout_even_under_dither() {
    for (seconds, dither) in [(5.0, 0.0), (0.02, 0.0), (0.3, 1.0)] {
        let mut mix = Mix::bed(12.0);
        let broken = |sound: Sound| match sound.0.is_empty() {
            true => sound,
            false => rounded(cut(sound, 4.0, seconds), dither),
        };
        mix.channels = mix.channels.into_iter().map(broken).collect();
        let finding = mix.one(Code::Dropout);
        assert_near(finding.start_s, 4.0, 0.003, "start");
        assert_near(finding.value, seconds, 0.004, "length");
        assert_eq!(finding.channels.len(), 6);
    }
    let finding = stereo(&noise(1, 6.0), &cut(noise(2, 6.0), 3.0, 0.1)).one(Code::Dropout);
    assert_eq!(finding.channels, [R]);
}

#[test]
fn one_channel_that_is_cut_off_is_a_dropout_however_long_and_one_that_fades_is_not() {
    for (channel, speaker, seconds) in [(0, L, 3.0), (0, L, 10.0), (2, C, 0.3), (2, C, 12.0)] {
        let mut mix = Mix::bed(16.0);
        mix.channels[channel] = cut(mix.channels[channel].clone(), 4.0, seconds);
        let finding = mix.one(Code::Dropout);
        assert_eq!(finding.channels, [speaker]);
        assert_near(finding.start_s, 4.0, 0.003, "start");
        assert_near(finding.value, seconds, 0.03, "length");
    }
    stereo(&noise(1, 8.0), &noise(2, 4.0).faded(0.3)).is_clean();
    // Test noise that walks from one speaker to the next.
    stereo(&noise(1, 3.0), &noise(2, 3.0).after(3.0)).is_clean();
}

#[test]
fn silence_at_the_ends_after_a_fade_or_after_tone_is_no_dropout() {
    let scenes =
        |seed| noise(seed, 3.0).faded(0.5).plus(&noise(seed + 2, 3.0).after(5.0)).after(1.0);
    stereo(&scenes(1), &scenes(2).plus(&Sound::default().after(12.0))).is_clean();
    let tone = Sound(crate::testing::sine(RATE, 997.0, -20.0, 3.0));
    let reel = |seed| tone.clone().plus(&noise(seed, 3.0).after(5.0));
    stereo(&reel(1), &reel(2)).is_clean();
}

#[test]
fn flat_tops_are_found_at_any_level_and_on_either_side() {
    for (dbfs, lowest, dither) in [(-12.0, -1.0, 1.0), (-40.0, -1.0, 0.0), (-20.0, -9.0, 0.0)] {
        let top = bs775_core::dsp::db_to_gain(dbfs);
        let driven = Sound::notes(1, 1, 110.0, 0.4, 2.0).at_level(dbfs + 1.0);
        let clipped =
            Sound(driven.0.iter().map(|sample| sample.clamp(lowest * top, top)).collect());
        let mix = Mix::silent("mono").with(C, &rounded(clipped.after(2.0), dither));
        let finding = mix.one(Code::Clipping);
        assert_near(finding.value, dbfs, 0.1, "level");
        assert_span(&finding, 2.0, 4.0);
    }
}

#[test]
fn the_round_tops_of_low_or_quiet_notes_are_not_clipping() {
    for (hz, dbfs) in [(20.0, -1.0), (50.0, -40.0), (100.0, -65.0), (1000.0, 0.0), (300.0, -75.0)] {
        let tone = rounded(Sound(crate::testing::sine(48_000.0, hz, dbfs, 1.5)), 0.0);
        Mix { rate: 48_000.0, ..Mix::silent("mono") }.with(C, &tone).lacks(Code::Clipping);
    }
}

#[test]
fn an_offset_is_found_but_not_a_small_one_or_rumble() {
    let offset = |value: f64| Sound(vec![value; frames(5.0)]).after(2.0);
    let finding = Mix::bed(9.0).with(Ls, &offset(-0.05)).one(Code::DcOffset);
    assert_eq!(finding.channels, [Ls]);
    assert_near(finding.value, 5.0, 0.3, "per cent");
    assert_span(&finding, 2.0, 7.0);
    Mix::bed(9.0).with(Ls, &offset(0.005)).lacks(Code::DcOffset);
    Mix::bed(9.0).with(Lfe, &Sound::tone(2.0, -6.0, 9.0)).lacks(Code::DcOffset);
}

/// A sound in the middle, well under the reverberation of each side.
fn wide(right: impl Fn(Sound) -> Sound) -> Mix {
    let middle = noise(1, 25.0).times(0.55);
    stereo(&noise(2, 25.0).plus(&middle), &right(noise(3, 25.0).plus(&middle)))
}

#[test]
fn a_late_or_inverted_side_is_found_in_a_wide_mix() {
    wide(|right| right).is_clean();
    for ms in [1.0 / 3.0, 1.0, 5.0] {
        let findings = wide(|right| right.after(ms / 1000.0)).report().findings;
        assert_eq!(findings.iter().map(|found| found.code).collect::<Vec<_>>(), [Code::TimeOffset]);
        assert!(findings[0].message.starts_with("R is"), "{findings:?}");
        assert_near(findings[0].value, ms, 0.02, "lag");
    }
    let inverted = wide(|right| right.times(-1.0));
    assert_eq!(inverted.one(Code::Polarity).channels, [L, R]);
    inverted.lacks(Code::TimeOffset);
}

#[test]
fn bass_alone_shows_an_inversion_and_a_delay_of_it_is_none() {
    let bass = noise(1, 25.0).low_passed(120.0).times(0.7);
    let mix = |right: Sound| stereo(&noise(2, 25.0).plus(&bass), &noise(3, 25.0).plus(&right));
    assert_eq!(mix(bass.clone().times(-1.0)).one(Code::Polarity).channels, [L, R]);
    for ms in [0.0, 5.0, 8.0, 12.0] {
        mix(bass.clone().after(ms / 1000.0)).lacks(Code::Polarity);
    }
}

#[test]
fn a_faint_middle_shows_an_offset_in_time() {
    let middle = noise(1, 40.0).times(0.3);
    let right = noise(3, 40.0).plus(&middle).after(0.002);
    let finding = stereo(&noise(2, 40.0).plus(&middle), &right).one(Code::TimeOffset);
    assert_near(finding.value, 2.0, 0.02, "lag");
}

#[test]
fn late_fronts_are_a_fault_and_late_surrounds_a_technique() {
    let mix = |front_ms: f64, back_ms: f64| {
        let side = |mix: Mix, (seed, front, back): (u64, Speaker, Speaker)| {
            let mix = mix.with(front, &noise(seed, 7.0).after(front_ms / 1000.0));
            mix.with(back, &noise(seed, 7.0).times(0.4).after(back_ms / 1000.0))
        };
        [(1, L, Ls), (2, R, Rs)].into_iter().fold(Mix::bed(7.0), side)
    };
    let finding = mix(3.0, 0.0).one(Code::TimeOffset);
    assert_eq!(finding.message, "L and R are 3.00 ms late against Ls and Rs.");
    for back_ms in [3.0, 15.0, 25.0, 30.0, 35.0] {
        mix(0.0, back_ms).lacks(Code::TimeOffset);
    }
}

#[test]
fn a_channel_with_only_treble_is_not_silent_but_one_with_shaped_dither_is() {
    let with_right = |rate: f64, right: Vec<f64>| {
        let left = Sound(crate::testing::noise(1, 0.05, right.len()));
        Mix { rate, ..stereo(&left, &Sound(right)) }
    };
    for (rate, hz, dbfs) in [
        (48e3, 12e3, -6.0),
        (48e3, 10e3, -55.0),
        (44.1e3, 19e3, -40.0),
        (96e3, 30e3, -20.0),
        (48e3, 8.0, -20.0),
    ] {
        with_right(rate, crate::testing::sine(rate, hz, dbfs, 2.0)).lacks(Code::SilentChannel);
    }
    // Fourth-order shaping of 16-bit dither: about −75 dBFS, nearly all above 12 kHz.
    let dither = crate::testing::noise(2, 0.87 / 32768.0, 96_000);
    let difference = |sound: Vec<f64>, _| sound.windows(2).map(|two| two[1] - two[0]).collect();
    let shaped = with_right(48e3, (0..4).fold(dither, difference));
    assert_eq!(shaped.one(Code::SilentChannel).channels, [R]);
}
