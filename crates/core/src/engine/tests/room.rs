use super::*;
use crate::layout::NamedLayout;

#[test]
fn the_lfe_and_bass_table_holds_at_every_rate() {
    type Levels<'a> = &'a [(Speaker, f64)];
    let table: [(Speaker, f64, f64, &str, Levels); 7] = [
        (Lfe, 40.0, -30.0, "5.1", &[(Lfe, -20.0)]),
        (L, 40.0, -20.0, "5.1", &[(Lfe, -20.53), (L, -44.61)]),
        (L, 80.0, -20.0, "5.1", &[(Lfe, -26.02), (L, -26.02)]),
        (L, 80.0, -20.0, "2.1", &[(Lfe, -26.02), (L, -26.02)]),
        (Lfe, 50.0, -20.0, "5.0", &[(L, -16.02), (R, -16.02)]),
        (Lfe, 50.0, -20.0, "stereo", &[(L, -16.02), (R, -16.02)]),
        (Lfe, 50.0, -20.0, "mono", &[(C, -10.0)]),
    ];
    for rate in RATES {
        for (speaker, hz, dbfs, room, levels) in table {
            let feeds = Audio::tone(rate, "5.1", &[speaker], hz, dbfs)
                .render(&format!("to source room {room}"));
            for &(feed, level) in levels {
                assert_near(
                    feeds.level(feed, hz),
                    level,
                    0.01,
                    &format!("{speaker} to {feed} in {room}"),
                );
                assert_near(
                    (feeds.phasor(feed, hz) / feeds.phasor(levels[0].0, hz)).arg(),
                    0.0,
                    1e-6,
                    "phase",
                );
            }
        }
    }
}

#[test]
fn each_slope_is_linkwitz_riley_with_its_halves_in_phase() {
    for (slope, order) in [("12", 2), ("24", 4), ("48dB/oct", 8)] {
        let words = format!("to source room 5.1 crossover-slope {slope}");
        let feeds = Audio::impulse(RATE, "5.1", L, 0.3).render(&words);
        for hz in [40.0, 80.0, 160.0] {
            let ratio = f64::powi(hz / 80.0, order);
            let [low, high] = [Lfe, L].map(|speaker| feeds.response(speaker, hz));
            assert_near(decibels(low), gain_to_db(1.0 / (1.0 + ratio)), 0.01, slope);
            assert_near(decibels(high), gain_to_db(ratio / (1.0 + ratio)), 0.01, slope);
            assert_near((low / high).arg(), 0.0, 1e-4, slope);
        }
        assert!(feeds[L][0] > 0.9, "the main loudspeaker keeps its polarity");
    }
}

#[test]
fn the_cutoff_moves_the_edge_of_each_filter_and_not_the_latency() {
    for (filter, edge_db, stop_hz, stop_db) in [
        ("butterworth", -3.01, 160.0, -24.0),
        ("matched", -6.02, 160.0, -24.0),
        ("steep", -0.05, 100.0, -60.0),
        ("linear", 0.0, 140.0, -60.0),
    ] {
        let usual = format!("to source lfe-filter {filter}");
        let words = format!("{usual} lfe-cutoff 80");
        let mut input = Audio::impulse(RATE, "5.1", Lfe, 2.0);
        // The cut-off moves while the engine runs.
        input.channels[3].rotate_right(9600);
        let output = input.in_blocks(&mut input.engine(None, &usual), &[], |engine, start| {
            engine.set(&settings(if start == 0 { &usual } else { &words }));
            1000
        });
        assert_near(decibels(output.response(Lfe, 80.0)), edge_db, 0.02, filter);
        assert!(decibels(output.response(Lfe, stop_hz)) < stop_db, "{filter}");
        assert_eq!(latency(&settings(&words), RATE), latency(&settings(&usual), RATE));
    }
}

#[test]
fn the_bass_checks_part_the_feeds_or_lift_the_crossovers() {
    let input = Audio::noise("5.1", 0.1, 0.1);
    let render = |words: &str| input.render(&format!("to source room 5.1 trim-l -2 {words}"));
    let [all, alone, without] =
        ["off", "sub-only", "no-sub"].map(|it| render(&format!("bass-check {it}")));
    assert!(alone[Lfe] == all[Lfe] && alone.is_silent(&[L, R, C, Ls, Rs]));
    assert!(without.is_silent(&[Lfe]) && [L, C, Rs].iter().all(|&it| without[it] == all[it]));
    assert!(render("bass-check unmanaged") == render("crossover off"));
    // Listening to a part must not raise the volume that is offered for the whole.
    let plan = |words| Plan::new(Layout::FIVE_ONE, None, &settings(words));
    assert_eq!(
        plan("to source room 5.1 bass-check no-sub").safe_volume_db(),
        plan("to source room 5.1").safe_volume_db()
    );
    let notice = plan("room 5.0 bass-check sub-only").notices()[0].to_string();
    assert_eq!(notice, "bass-check does nothing, because 5.0 has no LFE");
}

#[test]
fn the_status_parts_the_subwoofers_feed() {
    for others in ["", "crossover-centre 120 crossover-surround 60"] {
        let mut input = Audio::tone(RATE, "5.1", &[Lfe], 40.0, -30.0);
        input.channels[0] = sine(RATE, 80.0, -20.0, 1.0);
        let words = format!("to source room 5.1 trim-sub -2 volume -4 {others}");
        let mut engine = input.engine(Some(input.layout), &words);
        input.through(&mut engine, &[]);
        let status = engine.status();
        assert_near(gain_to_db(status.sub_lfe_peak), -26.0, 0.2, others);
        assert_near(gain_to_db(status.sub_redirected_peak), -32.02, 0.2, others);
    }
}

#[test]
fn a_bypassed_eq_keeps_its_preamp_and_fades() {
    let set =
        "room = 'stereo'\neq-l = ['Preamp: -3 dB', 'Filter 1: ON PK Fc 100 Hz Gain -9 dB Q 1']";
    let input = Audio::tone(RATE, "stereo", &[L], 100.0, -20.0);
    let mut engine = input.engine_with_set("stereo", "", set);
    for (is_bypassed, level) in [(false, -32.0), (true, -23.0), (false, -32.0)] {
        engine.bypass_eq(is_bypassed);
        let output = input.through(&mut engine, &[]);
        assert_near(output.level(L, 100.0), level, 0.01, "L");
        assert!(output[L].windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.0014));
    }
}

#[test]
fn with_no_subwoofer_the_fronts_take_the_bass_of_their_side() {
    let render =
        |speaker| Audio::tone(RATE, "5.1", &[speaker], 80.0, -20.0).render("to source room 5.0");
    let surround = render(Rs);
    assert_near(surround.level(R, 80.0), -26.02, 0.01, "R");
    assert!(surround.is_silent(&[L, C, Ls]));
    assert_near(render(C).level(L, 80.0), -32.04, 0.01, "L");
    assert_near(render(L).level(L, 80.0), -20.0, 0.01, "a large L");
}

#[test]
fn the_feeds_sum_to_one_all_pass_for_any_mix_of_crossovers() {
    let mixes = [
        "crossover-front off",
        "crossover-front 40 crossover-centre 200 crossover-surround 120 crossover-top 150",
        "crossover-front 60 crossover-centre off crossover-surround 100 crossover-top 60",
        "crossover-slope 12 crossover-front 40 crossover-centre off crossover-top 150",
        "crossover-slope 48 crossover-front 60 crossover-centre off crossover-top 200",
    ];
    let rooms = ["5.1.2", "3/1", "1/1", "5/2"];
    for (index, rate) in RATES.into_iter().enumerate() {
        for (mix, room) in mixes.into_iter().flat_map(|mix| [(mix, rooms[index]), (mix, "5.1.2")]) {
            let words = format!("to source room {room} lfe-filter off lfe-gain 0 {mix}");
            let with_lfe = if layout(room).has_lfe() { room.into() } else { format!("{room}.1") };
            let sums = layout(&with_lfe).set().iter().filter(|speaker| !speaker.is_right()).map(
                |speaker| {
                    let feeds = Audio::impulse(rate, &with_lfe, speaker, 0.18).render(&words);
                    sweep(20.0, 2000.0, 6).map(|hz| feeds.summed_response(hz)).collect::<Vec<_>>()
                },
            );
            let sums: Vec<_> = sums.collect();
            for (sum, first) in sums.iter().flat_map(|sums_of_one| sums_of_one.iter().zip(&sums[0]))
            {
                assert_near(decibels(*sum), 0.0, 1e-4, &words);
                assert_near((sum / first).arg(), 0.0, 1e-5, &words);
            }
        }
    }
}

#[test]
fn each_distinct_crossover_delays_the_bass_once() {
    // A second-order all-pass delays DC by 2 / (Q ω).
    let once_ms = |hz: f64| 1000.0 * 2.0 * 2.0_f64.sqrt() / (TAU * hz);
    for (words, expected) in [
        ("room 7.1.4", once_ms(80.0)),
        ("room 5.1 crossover-top 40", once_ms(80.0)),
        ("room 7.1.4 crossover-centre 120 crossover-top 120", once_ms(80.0) + once_ms(120.0)),
        ("room 5.1 crossover off", 0.0),
        ("room stereo", 0.0),
    ] {
        let feeds = Audio::impulse(RATE, "stereo", L, 0.2).render(words);
        assert_near(group_delay_ms(|hz| feeds.summed_response(hz), 1.0), expected, 0.01, words);
    }
}

#[test]
fn every_room_plays_every_channel_of_five_one() {
    for room in NamedLayout::all() {
        for &speaker in Layout::FIVE_ONE.speakers() {
            let words = format!("to source room {}", room.name());
            let feeds = Audio::impulse(8000.0, "5.1", speaker, 0.2).render(&words);
            assert_eq!(feeds.layout, room.layout());
            assert!(feeds.summed_response(30.0).norm() > 0.49, "{speaker} with {words}");
        }
    }
}

#[test]
fn trimming_and_delaying_a_loudspeaker_leaves_the_subwoofer_alone() {
    let input = Audio::noise("5.1", 0.1, 0.2);
    let plain = input.render("to source room 5.1");
    let aligned = input.render("to source room 5.1 trim-l -6 delay-l 2 invert-l on");
    assert!(aligned[Lfe] == plain[Lfe]);
    let pairs = aligned[L][96..].iter().zip(&plain[L]);
    pairs.for_each(|(found, plain)| assert_near(*found, -0.501_187 * plain, 1e-6, "L"));
}

#[test]
fn a_fractional_delay_is_flat_and_on_time() {
    for ms in [0.005, 0.01, 0.03, 0.05, 0.07, 1.2345, 99.99] {
        let feeds =
            Audio::impulse(RATE, "stereo", L, 0.12).render(&format!("room stereo delay-l {ms}"));
        sweep(20.0, 22_000.0, 12)
            .for_each(|hz| assert_near(decibels(feeds.response(L, hz)), 0.0, 1e-6, "level"));
        for hz in [100.0, 3000.0] {
            assert_near(group_delay_ms(|hz| feeds.response(L, hz), hz), ms, 1e-3, "delay");
        }
    }
}

#[test]
fn nearer_loudspeakers_wait_for_the_farthest() {
    let words = "to source room 5.0 crossover off distance-l 3.43 distance-c 2.744 delay-c 1 distance-lrs 30";
    for (speaker, frames) in [(L, 0), (C, 3 * 48), (R, 0)] {
        let input = Audio::impulse(RATE, "5.0", speaker, 0.01);
        assert_eq!(input.render(words)[speaker][frames], 1.0, "{speaker}");
    }
}

#[test]
fn a_room_wider_than_the_bus_keeps_its_bass_and_gets_the_lfe_gain_once() {
    let feeds =
        Audio::tone(RATE, "5.1", &[Lfe], 50.0, -20.0).render_on("stereo", "to source room 5.1");
    assert_near(feeds.level(L, 50.0), -16.02, 0.01, "L");
}

#[test]
fn the_plotted_responses_are_the_measured_ones() {
    let others = ["", "lfe-cutoff 80 crossover-slope 12", "lfe-cutoff 95 crossover-slope 48"];
    let filters = ["butterworth", "matched", "steep", "linear", "off"];
    for (filter, other) in filters.into_iter().flat_map(|it| others.map(|other| (it, other))) {
        let words = format!(
            "to source room 5.1 crossover-centre 120 lfe-gain 0 lfe-filter {filter} {other}"
        );
        let plotted = Response::new(&Plan::new(Layout::FIVE_ONE, None, &settings(&words)), RATE);
        let [centre, lfe] =
            [C, Lfe].map(|speaker| Audio::impulse(RATE, "5.1", speaker, 1.5).render(&words));
        for hz in sweep(20.0, 400.0, 8) {
            let early = Complex64::cis(TAU * hz * latency(&settings(&words), RATE) as f64 / RATE);
            for (measured, plotted) in [
                (centre.response(C, hz), plotted.high(C, hz)),
                (centre.response(Lfe, hz), plotted.low(C, hz)),
                (lfe.response(Lfe, hz), plotted.lfe(hz)),
            ] {
                assert_near((measured * early - plotted).norm(), 0.0, 1e-5, filter);
            }
        }
    }
}

#[test]
fn the_tail_covers_all_that_rings() {
    for words in [
        "lfe-filter off",
        "to source",
        "to source lfe-filter steep",
        "to source lfe-filter steep lfe-cutoff 80",
        "to source room 5.1 crossover 40 crossover-slope 48",
        "to ltrt lfe mix lfe-filter linear",
        "to source room 7.1 crossover 40 delay-ls 100",
    ] {
        let mut input = Audio::noise("5.1", 0.1, 2.0);
        input.channels.iter_mut().for_each(|channel| channel[24_000..].fill(0.0));
        let mut engine = input.engine(None, words);
        let output = input.through(&mut engine, &[]);
        assert!(
            output.channels.iter().all(|channel| peak(&channel[24_000 + engine.tail()..]) < 1e-7),
            "{words}"
        );
    }
}
