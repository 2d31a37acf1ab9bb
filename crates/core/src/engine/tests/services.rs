use super::*;

fn with_service(input: &Audio, words: &str, service: &[&[f64]]) -> Audio {
    input.through(&mut input.engine(None, words), service)
}

#[test]
fn a_description_goes_to_the_centre_or_to_both_fronts() {
    let voice = sine(RATE, 500.0, -20.0, 1.0);
    let words = "to source service description service-gain 2";
    for service in [&[&voice[..]][..], &[&voice, &voice]] {
        let output = with_service(&Audio::tone(RATE, "5.1", &[L], 1000.0, -20.0), words, service);
        assert_near(output.level(C, 500.0), -18.0, 0.01, "description");
        assert_near(output.level(L, 1000.0), -29.0, 0.01, "ducked programme");
    }
    let stereo = with_service(&Audio::tone(RATE, "stereo", &[], 1000.0, 0.0), words, &[&voice]);
    assert_near(stereo.level(R, 500.0), -21.01, 0.01, "no centre");
}

#[test]
fn ducking_holds_between_words_and_then_lets_go() {
    let mut voice = sine(RATE, 500.0, -20.0, 4.0);
    let at = |seconds: f64| (seconds * RATE) as usize;
    for pause in [0..at(0.5), at(1.0)..at(1.6), at(2.0)..at(4.0)] {
        voice[pause].fill(0.0);
    }
    let input = Audio::on(RATE, "5.1", &[L], &vec![1.0; voice.len()]);
    let output = with_service(&input, "to source service description duck 20", &[&voice]);
    assert!(output[L][..at(0.5)].iter().chain(&output[L][at(3.3)..]).all(|&gain| gain == 1.0));
    output[L][at(0.57)..at(2.7)].iter().for_each(|&gain| assert_near(gain, 0.1, 1e-9, "ducked"));
}

#[test]
fn a_silent_description_changes_no_bit() {
    let mut input = Audio::noise("5.1", 0.5, 0.1);
    input.channels[2][3] = -0.0;
    let silence = vec![0.0; input.frames()];
    for service in [&[][..], &[&silence[..]], &[&silence, &silence]] {
        assert!(
            with_service(&input, "to source service description", service).bits()
                == input.render("to source").bits()
        );
    }
}

#[test]
fn a_language_replaces_the_centre_and_sap_the_programme() {
    let input = Audio::noise("5.1", 0.5, 0.01);
    let [first, second] = [20, 21].map(|seed| noise(seed, 0.5, input.frames()));
    let language = with_service(&input, "to source service language", &[&first]);
    assert!(language[C] == first && language[Ls] == input[Ls]);
    let mono = with_service(&input, "to source service sap", &[&first]);
    assert!(mono[C] == first && mono.is_silent(&[L, R, Lfe, Ls, Rs]));
    let stereo = with_service(&input, "to source service sap", &[&first, &second]);
    assert!(stereo[L] == first && stereo[R] == second && stereo.is_silent(&[C, Lfe, Ls, Rs]));
}

#[test]
fn dialogue_lowers_all_but_the_centre_and_needs_one() {
    let output = Audio::on(RATE, "5.1", &[L, C, Lfe, Rs], &[1.0])
        .render("to source lfe-filter off dialogue 20");
    for (speaker, gain) in [(C, 1.0), (L, 0.1), (Lfe, 0.1), (Rs, 0.1)] {
        assert_near(output[speaker][0], gain, 1e-12, speaker.label());
    }
    assert_eq!(Audio::on(RATE, "stereo", &[L], &[1.0]).render("dialogue 20")[L], [1.0]);
}

#[test]
fn drc_follows_its_curve() {
    // A 1 kHz tone on both channels of stereo has its peak level as its loudness.
    for (words, input, expected) in [
        ("drc 100", -23.0, -23.0),
        ("drc 100", -13.0, -18.0),
        ("drc 100", -33.0, -28.0),
        ("drc 100", -55.0, -43.0),
        ("drc 100", -70.0, -70.0),
        ("drc 50", -13.0, -15.93),
        ("drc -100", -28.0, -33.0),
        ("drc -100 drc-reference -31", -28.0, -25.0),
    ] {
        let output =
            Audio::on(RATE, "stereo", &[L, R], &sine(RATE, 1000.0, input, 4.0)).render(words);
        assert_near(output.level(L, 1000.0), expected, 0.1, &format!("{words} at {input}"));
    }
}

#[test]
fn drc_is_linked_and_returns_to_transparency() {
    let input = Audio::noise("5.0", 0.5, 1.0);
    let mut engine = input.engine(None, "to source drc 100");
    let output = input.through(&mut engine, &[]);
    let gain = |speaker: Speaker| gain_to_db(output[speaker][47_000] / input[speaker][47_000]);
    assert!(gain(L) < -6.0);
    assert_near(gain(Rs), gain(L), 1e-9, "linked");
    assert_near(engine.status().drc_db, gain(L), 0.2, "the gain meter");
    engine.set(&settings("to source"));
    assert!(input.through(&mut engine, &[])[L][9600..] == input[L][9600..]);
}

#[test]
fn drc_does_not_boost_a_loud_onset_after_a_quiet_passage() {
    let quiet = 4 * RATE as usize + 100;
    let loud_noise = noise(7, 0.1 * 3.0_f64.sqrt(), 24_000);
    for (name, onset) in [
        ("noise", loud_noise),
        ("tone", sine(RATE, 1000.0, -22.0, 0.5)),
        ("bass", sine(RATE, 50.0, -12.0, 0.5)),
    ] {
        let samples = [noise(6, 0.0035, quiet), onset].concat();
        let output = Audio::on(RATE, "stereo", &[L, R], &samples).render("drc 100");
        let boost_db = |frames: std::ops::Range<usize>| {
            gain_to_db(peak(&output[L][frames.clone()]) / peak(&samples[frames]))
        };
        assert!(boost_db(quiet - 9600..quiet) > 10.0, "{name}: the quiet passage is raised");
        assert!(
            boost_db(quiet..samples.len()) <= 1.0,
            "{name}: {}",
            boost_db(quiet..samples.len())
        );
    }
}

#[test]
fn only_a_service_is_heard_from_the_side_chain() {
    let input = Audio::noise("5.1", 0.5, 0.01);
    let voice = noise(20, 0.5, input.frames());
    for carried in ["dialogue", "microphone"] {
        let words = format!("service sap side-chain {carried}");
        assert!(with_service(&input, &words, &[&voice]).bits() == input.render("").bits());
    }
}
