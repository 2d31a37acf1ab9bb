use super::*;

#[test]
fn volume_dim_and_mute_set_the_level() {
    let input = Audio::tone(RATE, "5.1", &[L], 1000.0, -20.0);
    assert_near(input.render("volume -6").level(L, 1000.0), -26.0, 1e-6, "volume");
    assert_near(input.render("volume -6 dim on").level(L, 1000.0), -46.0, 1e-6, "dim");
    assert_near(input.render("dim on dim-level -10").level(L, 1000.0), -30.0, 1e-6, "dim level");
    assert!(input.render("mute on").is_silent(&[L]));
}

#[test]
fn mute_and_solo_act_on_the_source() {
    let input = Audio::on(RATE, "5.1", &[L, C, Ls], &[1.0]);
    for (words, left) in [
        ("solo-l on", 1.0),
        ("mute-l on", 2.0 * FRAC_1_SQRT_2),
        ("solo-c on solo-l on mute-l on", FRAC_1_SQRT_2),
        ("solo-lrs on", 1.0 + 2.0 * FRAC_1_SQRT_2),
    ] {
        assert_near(input.render(words)[L][0], left, 5e-5, words);
    }
}

#[test]
fn listening_to_the_source_and_bypassing_are_in_time_with_the_programme() {
    let input = Audio::impulse(RATE, "5.1", Ls, 0.05);
    let slow = "lfe-filter linear overload limit";
    let latency = latency(&settings(slow), RATE);
    assert!(input.render(slow)[L][latency] > 0.7);
    for words in ["listen source", "bypass on"] {
        assert_eq!(input.render_on("5.1", &format!("{slow} {words}"))[Ls][latency], 1.0, "{words}");
    }
}

#[test]
fn lost_is_the_dropped_lfe_alone() {
    let mut input = Audio::tone(RATE, "5.1", &[Lfe], 50.0, -20.0);
    input.channels[0] = sine(RATE, 1000.0, -20.0, 1.0);
    let lost = input.render_on("5.1", "listen lost");
    assert_near(lost.level(Lfe, 50.0), -20.0, 0.01, "on its own channel");
    assert!(lost.is_silent(&[L, R, C]));
    assert_near(input.render_on("stereo", "listen lost").level(R, 50.0), -16.02, 0.01, "on stereo");
    assert_near(input.render("listen lost room 5.1").level(Lfe, 50.0), -10.0, 0.01, "in a room");
    assert!(input.render("listen lost lfe mix").is_silent(&[L, Lfe]));
}

#[test]
fn difference_is_what_mono_loses() {
    assert!(
        Audio::on(RATE, "5.1", &[L, R, C], &[0.5]).render("listen difference").is_silent(&[L, R])
    );
    let mut opposed = Audio::on(RATE, "stereo", &[L], &[0.5]);
    opposed.channels[1][0] = -0.5;
    assert_eq!(opposed.render("listen difference").channels, [[0.5], [0.5]]);
}

#[test]
fn match_holds_every_format_at_the_loudness_of_the_source() {
    let unrelated = Audio::noise("5.1", 0.1, 2.0);
    let same = Audio::on(RATE, "5.1", &[L, R, C, Ls, Rs], &unrelated[L]);
    for (input, bus) in [(&unrelated, "5.1"), (&same, "5.1"), (&same, "stereo")] {
        let (source, _) =
            input.render_on(bus, "listen source match on").loudness_and_true_peak(1.0);
        for to in ["stereo", "mono", "3/1", "ltrt"] {
            let mut engine = input.engine(Some(layout(bus)), "match on to quad");
            let output = input.in_blocks(&mut engine, &[], |engine, start| {
                engine.set(&settings(&format!(
                    "match on to {}",
                    if start == 0 { "quad" } else { to }
                )));
                if start == 0 { 24_000 } else { input.frames() }
            });
            assert_near(
                output.loudness_and_true_peak(1.0).0,
                source,
                0.3,
                &format!("{to} on {bus}"),
            );
        }
    }
}

#[test]
fn match_is_bounded_held_in_silence_and_idle_for_the_lost() {
    let mut input = Audio::tone(RATE, "5.1", &[C], 1000.0, -20.0);
    let mut engine = input.engine(None, "match on centre 0.1");
    input.through(&mut engine, &[]);
    assert_eq!(engine.status().match_db, 6.0);
    input.channels[2].fill(0.0);
    input.through(&mut engine, &[]);
    assert_eq!(engine.status().match_db, 6.0);
    engine.set(&settings("match on centre 0.1 listen lost"));
    assert_eq!(engine.status().match_db, 0.0);
}

#[test]
fn a_tone_on_all_channels_is_folded_and_one_on_a_loudspeaker_is_not() {
    let input = Audio::noise("5.1", 0.5, 0.2);
    assert_near(input.render("signal alignment").level(L, 1000.0), -18.0 + 7.66, 0.01, "folded");
    let single = input.render_on("5.1", "signal alignment signal-channel ls");
    assert_near(single.level(Ls, 1000.0), -18.0, 0.01, "Ls");
    assert!(single.is_silent(&[L, R, C, Lfe, Rs]) && single[Ls][1].abs() < 1e-4);

    let words = "signal measurement signal-frequency 80 room 7.1 signal-channel";
    let managed = input.render(&format!("{words} ls"));
    assert_near(managed.level(Lfe, 80.0), -36.02, 0.01, "redirected bass");
    assert!(managed.is_silent(&[Lrs]));
    assert_near(
        input.render(&format!("{words} lfe")).level(Lfe, 80.0),
        -20.0,
        0.01,
        "the LFE's gain",
    );
}

#[test]
fn an_audition_sounds_as_that_programme_would_and_leaves_the_programme_alone() {
    struct Programme(Vec<f64>);
    impl Observer for Programme {
        fn observe(&mut self, taps: &Taps<'_>) {
            self.0.extend(taps.programme.channel(L));
        }
    }
    let input = Audio::noise("5.1", 0.9, 0.05);
    let programme = |words: &str| {
        let (mut channels, mut seen) = (input.channels.clone(), Programme(Vec::new()));
        let mut block: Vec<_> = channels.iter_mut().map(Vec::as_mut_slice).collect();
        input.engine(Some(input.layout), words).process(&mut block, &[], &mut seen);
        seen.0
    };
    for rest in ["", "overload limit room 5.1 match on", "overload normalise lfe mix device tv"] {
        for format in ["source", "mono", "stereo", "ltrt", "abtq", "7.1"] {
            let auditioned = format!("{rest} audition {format}");
            assert!(input.render(&auditioned) == input.render(&format!("{rest} to {format}")));
            assert!(programme(&auditioned) == programme(rest), "{auditioned}");
        }
    }
}
