//! Cancellation and polarity.

use super::*;

#[test]
fn a_band_that_cancels_in_stereo_is_found_with_its_channels_and_depth() {
    let band =
        Sound::white(1, 0.0, 4.0).high_passed(500.0).low_passed(1000.0).at_level(-20.0).after(3.0);
    let finding = Mix::bed(10.0)
        .with(L, &band)
        .with(Ls, &band.clone().times(-1.0))
        .one(Code::FoldCancellation);
    assert_span(&finding, 3.0, 7.0);
    assert_eq!(finding.channels, [L, Ls]);
    // (1 − 0.7071)² against 1 + 0.5.
    assert_near(finding.value, -12.4, 0.7, "loss");
    let (low, high) = finding.band_hz.unwrap();
    assert!((250.0..=500.0).contains(&low) && (1000.0..=2000.0).contains(&high), "{finding:?}");
}

#[test]
fn a_delayed_copy_cancels_where_it_is_half_a_period_late() {
    let noise = Sound::pink(1, -20.0, 8.0);
    let mix = Mix::bed(8.0).with(C, &noise).with(L, &noise.clone().times(0.7).after(0.001));
    let finding = mix.one(Code::FoldCancellation);
    assert!(
        finding.message.starts_with("L and C cancel") && finding.message.contains("500 Hz"),
        "{finding:?}"
    );
    mix.lacks(Code::Polarity);
}

#[test]
fn a_tone_that_vanishes_is_found_in_a_short_file_and_within_a_long_one() {
    for (hz, seconds, start_s, file_s) in [(1000.0, 1.5, 0.0, 1.5), (100.0, 4.0, 4.0, 12.0)] {
        let tone = Sound::tone(hz, -20.0, seconds).after(start_s);
        let mix = Mix::bed(file_s).with(Ls, &tone).with(Rs, &tone.clone().times(-1.0));
        let finding = mix.one(Code::MonoCancellation);
        assert_span(&finding, start_s, start_s + seconds);
        assert_eq!(
            (finding.channels, finding.band_hz),
            (vec![Ls, Rs], Some((hz as f32, hz as f32)))
        );
        mix.lacks(Code::FoldCancellation);
    }
}

/// (1 − 0.7071)² + 0.5 against 2 is −5.3 dB.
#[test]
fn a_shallower_loss_is_found_if_it_is_wide() {
    let noise = |seed| Sound::pink(seed, -20.0, 6.0);
    let mix = Mix::bed(6.0).with(L, &noise(1)).with(C, &noise(1).times(-1.0)).with(Ls, &noise(2));
    assert_near(mix.one(Code::FoldCancellation).value, -5.3, 0.6, "loss");
}

#[test]
fn a_faint_inverted_copy_cancels_nothing() {
    let noise = Sound::pink(1, -20.0, 8.0);
    Mix::bed(8.0).with(L, &noise).with_each(&[R, Ls], &noise.clone().times(-0.1)).is_clean();
}

#[test]
fn the_users_coefficients_and_a_mixed_lfe_decide_what_cancels() {
    let noise = Sound::pink(1, -20.0, 6.0);
    let mix = Mix::bed(6.0).with(L, &noise).with(Ls, &noise.clone().times(-1.0));
    mix.set("surround 0").lacks(Code::FoldCancellation);

    let bass = noise.low_passed(90.0);
    // +10 dB and −6 dB make 1.58.
    let mix = Mix::bed(6.0).with_each(&[L, R], &bass).with(Lfe, &bass.clone().times(-1.0 / 1.58));
    mix.lacks(Code::FoldCancellation);
    for settings in
        ["lfe mix lfe-filter off", "lfe mix lfe-filter matched", "lfe mix lfe-filter linear"]
    {
        assert_eq!(mix.clone().set(settings).one(Code::FoldCancellation).channels, [L, R, Lfe]);
    }
}

#[test]
fn the_inverted_channel_is_named() {
    let noise = Sound::pink(1, -24.0, 4.0).after(2.0);
    let mix = Mix::bed(8.0).with_each(&[R, C], &noise).with(L, &noise.clone().times(-1.0));
    let finding = mix.one(Code::Polarity);
    assert_span(&finding, 2.0, 6.0);
    assert!(finding.message.starts_with("L is inverted against R and C"), "{finding:?}");
    assert_near(finding.value, -1.0, 0.03, "correlation");
}

#[test]
fn the_room_between_words_does_not_hide_an_inversion() {
    let word = |word: u32| Sound::pink(word.into(), -20.0, 0.35).after(word.into());
    let words = (0..10).map(word).fold(Sound::default(), |words, word| words.plus(&word));
    Mix::bed(10.0).with(L, &words).with(R, &words.clone().times(-1.0)).one(Code::Polarity);
}

/// Sides that share this part of their power.
fn stereo(correlation: f64) -> Mix {
    let part = |seed, share: f64| Sound::pink(seed, -20.0, 10.0).times(share.sqrt());
    let (shared, own) = (part(1, correlation.abs()), |seed| part(seed, 1.0 - correlation.abs()));
    Mix::silent("stereo")
        .with(L, &own(2).plus(&shared))
        .with(R, &own(3).plus(&shared.times(correlation.signum())))
}

#[test]
fn ordinary_stereo_with_one_side_inverted_is_found_but_wide_stereo_is_not() {
    assert_near(stereo(-0.65).one(Code::Polarity).value, -0.65, 0.03, "correlation");
    stereo(-0.3).is_clean();
    stereo(0.65).is_clean();
}
