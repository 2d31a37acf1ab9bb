//! Headphones with the built-in head.

use super::*;

const DRY: &str = "headphones = true\nheadphone-room = 0";

/// Unrelated pink noise on each of `groups` of speakers.
fn pink(name: &str, groups: &[&[Speaker]]) -> Audio {
    let silence = Audio::on(RATE, "5.1", &[], &vec![0.0; 3 * RATE as usize]);
    let noise = &silence.render("signal pink signal-channel l")[L];
    let (length, step) = (2 * RATE as usize, RATE as usize / 16);
    let mut audio = Audio::on(RATE, name, &[], &noise[..length]);
    for (index, group) in groups.iter().enumerate() {
        for &speaker in *group {
            audio.channels[audio.layout.index_of(speaker).unwrap()] =
                noise[index * step..][..length].into();
        }
    }
    audio
}

#[test]
fn loudness_stays_near_the_stereo_fold_s_with_any_amount_of_room() {
    let mixes = [
        pink("5.1", &[&[L], &[R], &[C], &[Ls], &[Rs]]),
        pink("5.1", &[&[C]]),
        pink("5.1", &[&[L, R]]),
        pink("5.1", &[&[R]]),
        pink("5.1", &[&[Ls], &[Rs]]),
        pink("5.1", &[&[Ls, Rs]]),
        pink("7.1.4", &[&[L], &[R], &[C], &[Ls], &[Rs], &[Lrs], &[Rrs], &[Ltf], &[Rtr]]),
    ];
    for (index, mix) in mixes.iter().enumerate() {
        let fold = mix.render("").loudness_and_true_peak(0.0).0;
        for (listen, room) in [("source", 0), ("source", 100), ("programme", 50)] {
            let set = format!("headphones = true\nheadphone-room = {room}");
            let heard = mix.render_with_set("stereo", &format!("listen {listen}"), &set);
            let difference = heard.loudness_and_true_peak(0.0).0 - fold;
            assert_near(difference, 0.0, 1.5, &format!("mix {index}, {listen}, room {room}"));
        }
    }
}

#[test]
fn the_lfe_has_its_gain_over_the_flat_bass_of_the_others() {
    let level = |speaker, ear| {
        let tone = Audio::tone(RATE, "5.1", &[speaker], 40.0, -30.0);
        tone.render("listen source headphones on").level(ear, 40.0)
    };
    // The surrounds are halfway down to their level in the fold.
    for (speaker, ear, db) in [(L, L, 10.0), (L, R, 10.0), (C, L, 10.0), (Rs, L, 11.5)] {
        assert_near(level(Lfe, ear) - level(speaker, ear), db, 0.5, speaker.label());
    }
}

#[test]
fn every_loudspeaker_of_9_1_6_is_heard_at_once_on_its_own_side() {
    let energy = |samples: &[f64]| samples.iter().map(|sample| sample * sample).sum::<f64>();
    let mut heard = Vec::new();
    for speaker in layout("9.1.6").set().iter().filter(|&speaker| speaker != Lfe) {
        let output = Audio::impulse(RATE, "9.1.6", speaker, 0.02).render_with_set(
            "5.1",
            "listen source",
            DRY,
        );
        let (near, far) = if speaker.is_right() { (R, L) } else { (L, R) };
        assert!(output.is_silent(&[C, Lfe, Ls, Rs]));
        assert!(energy(&output[near][..12]) > 0.5 * energy(&output[near]), "{speaker} is late");
        match speaker {
            C => assert!(output[L] == output[R]),
            _ => assert!(energy(&output[near]) > 2.0 * energy(&output[far]), "{speaker}"),
        }
        assert!(!heard.contains(&output.bits()), "{speaker} sounds like another");
        heard.push(output.bits());
    }
}

#[test]
fn the_room_dies_away_within_the_tail_and_ends_in_zeros() {
    let impulse = Audio::impulse(RATE, "5.1", C, 1.0);
    let mut engine = impulse.engine(None, "listen source headphones on");
    let output = impulse.through(&mut engine, &[]);
    assert!(peak(&output[L][2400..4800]) > 1e-4 && output[L] != output[R]);
    assert!(peak(&output[L][engine.tail()..]) < 1e-6 && peak(&output[L][36_000..]) == 0.0);
    assert_eq!(engine.latency(), 0);
}

#[test]
fn headphones_leave_a_set_s_loudspeakers_out_and_take_its_headphone_eq() {
    let input = Audio::noise("5.1", 0.1, 0.1);
    let set = "room = 2.1\noutputs = [3, 4, 5]\ntrim-l = -9\neq-l = ['Preamp: -9 dB']\n\
               eq = ['Channel: R', 'Preamp: -6.0206 dB']";
    let (found, plain) = (
        input.render_with_set("5.1", "headphones on", set),
        input.render_on("5.1", "headphones on"),
    );
    assert!(found[L] == plain[L] && found.is_silent(&[C, Lfe, Ls, Rs]));
    assert_near(peak(&found[R]) / peak(&plain[R]), 0.5, 1e-6, "the right ear's preamp");
}
