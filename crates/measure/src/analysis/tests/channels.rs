//! Order, silence and idents.

use bs775_core::layout::Order;

use super::*;

/// A mix whose pairs differ from each other and from the centre.
fn film(lfe: &Sound) -> Mix {
    let noise = |seed, dbfs| Sound::pink(seed, dbfs, 5.0);
    let fronts = Mix::silent("5.1").with(L, &noise(1, -26.0)).with(R, &noise(2, -26.0));
    let mains = fronts.with(C, &noise(3, -22.0).high_passed(150.0)).with(Ls, &noise(4, -36.0));
    mains.with(Rs, &noise(5, -36.0)).with(Lfe, lfe)
}

fn rumble() -> Sound {
    Sound::pink(6, -32.0, 5.0).low_passed(120.0)
}

/// The same sounds in another order, under the old names.
fn written_in(order: Order, mix: &Mix) -> Mix {
    let ordered = mix.layout.in_order(order).unwrap();
    let sound = |&speaker: &Speaker| mix.channels[mix.layout.index_of(speaker).unwrap()].clone();
    Mix { channels: ordered.speakers().iter().map(sound).collect(), ..mix.clone() }
}

#[test]
fn a_file_in_another_order_is_found_and_that_order_mends_it() {
    for (order, settings) in
        [(Order::Film, "order film"), (Order::Dts, "order dts"), (Order::Aac, "order aac")]
    {
        for lfe in [rumble(), Sound::default()] {
            let mix = written_in(order, &film(&lfe));
            let finding = mix.one(Code::ChannelOrder);
            assert!(finding.advice.contains(&format!("--{settings}")), "{finding:?}");
            mix.lacks(Code::SilentChannel);
            mix.set(settings).is_clean();
        }
    }
}

#[test]
fn a_wrong_order_setting_and_an_unusual_swap_are_found() {
    let finding = film(&rumble()).set("order film").one(Code::ChannelOrder);
    assert!(finding.message.contains("channel 4 (Ls) holds only bass"), "{finding:?}");
    let mut swapped = film(&rumble());
    swapped.channels.swap(2, 3);
    assert_eq!(swapped.one(Code::ChannelOrder).channels, [C, Lfe]);
}

#[test]
fn a_wideband_lfe_or_rumble_in_the_surrounds_is_no_wrong_order() {
    film(&Sound::pink(6, -30.0, 5.0)).lacks(Code::ChannelOrder);
    let mut mix = film(&Sound::default());
    (mix.channels[4], mix.channels[5]) = (rumble(), Sound::pink(7, -32.0, 5.0).low_passed(120.0));
    mix.is_clean();
}

#[test]
fn a_main_channel_with_only_dither_is_silent_but_a_quiet_or_muted_one_is_not() {
    let with_centre = |centre: Sound| {
        let mut mix = film(&Sound::default());
        mix.channels[2] = centre;
        mix
    };
    let finding = with_centre(Sound::white(1, -93.0, 5.0)).one(Code::SilentChannel);
    assert_eq!(finding.channels, [C]);
    assert_span(&finding, 0.0, 5.0);
    with_centre(Sound::pink(9, -70.0, 5.0)).is_clean();
    with_centre(Sound::pink(9, -30.0, 0.2).after(3.0)).is_clean();
    film(&rumble()).set("mute-c on").is_clean();
}

#[test]
fn one_side_that_drops_out_for_long_is_found() {
    let mix = |gap_s: f64| {
        let right = Sound::pink(2, -30.0, 3.0)
            .faded(0.5)
            .plus(&Sound::pink(3, -30.0, 27.0 - gap_s).after(3.0 + gap_s));
        Mix::silent("stereo").with(L, &Sound::pink(1, -30.0, 30.0)).with(R, &right)
    };
    assert_span(&mix(24.0).one(Code::SilentChannel), 3.0, 27.0);
    mix(10.0).is_clean();
}

/// What the generator plays, as a file.
fn generated(settings: &'static str, seconds: f64) -> Mix {
    let mut mix = Mix { rate: 48_000.0, ..Mix::silent("5.1").set(settings) };
    let mut buffers = vec![vec![0.0; (seconds * mix.rate) as usize]; 6];
    mix.engine().process(
        &mut buffers.iter_mut().map(|buffer| &mut buffer[..]).collect::<Vec<_>>(),
        &[],
        &mut (),
    );
    mix.channels = buffers.into_iter().map(Sound).collect();
    mix.set("")
}

fn blits() -> Mix {
    generated("signal blits to source lfe-filter off", 13.4)
}

#[test]
fn right_idents_and_alignment_tone_raise_nothing() {
    blits().is_clean();
    generated("signal blits to source lfe-filter off", 33.0).is_clean();
    generated("signal ebu-ident to source lfe-filter off", 20.0).is_clean();
    generated("signal three-level to source lfe-filter off", 10.0).is_clean();
    generated("signal alignment to source lfe-filter off", 4.0).is_clean();
}

#[test]
fn an_ident_names_a_wrong_order_an_inversion_and_a_missing_channel() {
    let findings = written_in(Order::Film, &blits()).report().findings;
    assert_eq!(
        findings.iter().map(|finding| finding.code).collect::<Vec<_>>(),
        [Code::ChannelOrder]
    );
    assert!(findings[0].advice.contains("--order film"), "{findings:?}");

    let mut mix = blits();
    (mix.channels[2], mix.channels[5]) = (mix.channels[2].clone().times(-1.0), Sound::default());
    let found: Vec<_> =
        mix.report().findings.into_iter().map(|finding| (finding.code, finding.channels)).collect();
    assert_eq!(found, [(Code::Polarity, vec![C]), (Code::SilentChannel, vec![Rs])]);
}

/// Unrelated sound at these levels in L, R, Ls and Rs.
fn at_levels(levels: [f64; 4], seconds: f64) -> Mix {
    let add = |mix: Mix, (speaker, dbfs): (Speaker, f64)| {
        mix.with(speaker, &Sound::pink(speaker as u64, dbfs, seconds))
    };
    let centre = Mix::silent("5.1").with(C, &Sound::pink(9, -28.0, seconds));
    [L, R, Ls, Rs].into_iter().zip(levels).fold(centre, add)
}

#[test]
fn a_low_side_and_fronts_that_are_behind_are_an_imbalance() {
    for (levels, channels, db) in [
        ([-26.0, -36.0, -40.0, -40.0], &[R][..], -10.0),
        ([-26.0, -26.0, -44.0, -35.0], &[Ls], -9.0),
        ([-32.0, -32.0, -26.0, -26.0], &[L, R, Ls, Rs], -6.0),
    ] {
        let finding = at_levels(levels, 12.0).one(Code::Imbalance);
        assert_eq!(finding.channels, channels);
        assert_near(finding.value, db, 0.5, "level");
        assert!(finding.start_s < 1.5 && finding.end_s > 11.5, "{finding:?}");
    }
    let blast = Sound::pink(7, -6.0, 0.5).faded(0.05).after(5.0);
    at_levels([-36.0; 4], 12.0).with_each(&[L, Ls], &blast).lacks(Code::Imbalance);
    at_levels([-26.0, -29.0, -28.0, -28.0], 12.0).is_clean();
    let soloist = Sound::notes(1, 1, 440.0, 0.5, 12.0).at_level(-16.0);
    at_levels([-30.0; 4], 12.0).with(L, &soloist).lacks(Code::Imbalance);
}

#[test]
fn a_side_that_is_low_for_a_reel_has_its_time_and_one_scene_is_no_fault() {
    let low_for = |seconds: f64| {
        let mut right = Sound::pink(2, -26.0, 60.0);
        let reel = &mut right.0[programme::frames(20.0)..programme::frames(20.0 + seconds)];
        reel.iter_mut().for_each(|sample| *sample /= 10f64.sqrt());
        Mix::silent("stereo").with(L, &Sound::pink(1, -26.0, 60.0)).with(R, &right)
    };
    let finding = low_for(25.0).one(Code::Imbalance);
    assert_near(finding.start_s, 20.0, 2.0, "start");
    assert_near(finding.end_s, 45.0, 2.0, "end");
    assert_near(finding.value, -10.0, 0.5, "level");
    low_for(12.0).is_clean();
}

#[test]
fn a_passive_matrix_and_mono_everywhere_are_upmixes_and_delayed_surrounds_are_not() {
    let [left, right] = [1, 2].map(|seed| Sound::pink(seed, -28.0, 14.0));
    let sum = left.clone().plus(&right).times(0.5);
    let difference = right.clone().times(-1.0).plus(&left).times(0.4);
    let mix = |centre: &Sound, [ls, rs]: [Sound; 2]| {
        let fronts = Mix::silent("5.1").with(L, &left).with(R, &right).with(C, centre);
        fronts.with(Ls, &ls).with(Rs, &rs)
    };
    for delay_s in [0.0, 0.02] {
        let behind = difference.clone().after(delay_s);
        let finding = mix(&sum, [behind.clone(), behind.times(-1.0)]).one(Code::Upmix);
        assert_eq!(
            finding.message,
            "C, Ls and Rs are made from L and R: this is stereo, not surround."
        );
        assert!(finding.start_s < 1.0 && finding.end_s > 13.0, "{finding:?}");
    }
    let mono = Mix::silent("5.1").with_each(&[L, R, C, Ls, Rs], &left).one(Code::Upmix);
    assert!(mono.advice.starts_with("Deliver it as mono"), "{mono:?}");

    mix(&sum, [&left, &right].map(|it| it.clone().times(0.4).after(0.02))).lacks(Code::Upmix);
    mix(&Sound::pink(3, -28.0, 14.0), [difference.clone(), difference]).lacks(Code::Upmix);
    Mix::silent("5.1").with_each(&[L, R, C], &left).lacks(Code::Upmix);
}

#[test]
fn tone_inside_the_programme_is_found_but_not_a_bleep_or_a_note() {
    let with_tone = |speakers: &[Speaker], hz, seconds| {
        Mix::bed(12.0).with_each(speakers, &Sound::tone(hz, -20.0, seconds).after(5.0))
    };
    for (speakers, hz) in [(&[L, R, C, Ls, Rs][..], 1000.0), (&[C], 997.0), (&[L, R], 400.0)] {
        let finding = with_tone(speakers, hz, 3.0).one(Code::LineUp);
        assert_span(&finding, 5.0, 8.0);
        assert_eq!(finding.channels, speakers);
    }
    for (hz, seconds) in [(1000.0, 1.0), (987.77, 3.0), (392.0, 3.0)] {
        with_tone(&[C], hz, seconds).lacks(Code::LineUp);
    }
}
