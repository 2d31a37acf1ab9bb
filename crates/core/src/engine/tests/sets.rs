//! Monitor sets in the engine.

use std::sync::Arc;

use super::*;
use crate::dsp::{Biquad, Cascade};
use crate::testing::allocations;

const SETS: [&str; 4] = [
    "room = 5.1\ncrossover = 100\ntrim-c = -3\ndelay-l = 1.23\nlip-sync = 12\n\
     eq-l = ['Preamp: -4 dB', 'Filter: ON PK Fc 180 Hz Gain 9 dB Q 6', 'Filter: ON HP Fc 30 Hz']\n\
     eq-sub = ['Filter: ON PK Fc 46 Hz Gain -6 dB Q 4']",
    "room = 'stereo'\noutputs = [4, 3]\nlip-sync = 31\neq-l = ['Filter: ON HSC Fc 150 Hz Gain -9 dB']",
    "headphones = true\nhead-correction = false\neq = ['Filter: ON LSC Fc 300 Hz Gain 4 dB']",
    "headphones = true\nheadphone-room = 100\noutputs = [5, 6]",
];

#[test]
fn a_set_replaces_the_project_s_room_and_an_empty_slot_does_not() {
    let input = Audio::noise("5.1", 0.1, 0.05);
    let project = "to source room 5.0 trim-l -6 distance-c 2";
    let found = input.render_with_set("5.1", project, "room = 5.1\ncrossover = 100\ntrim-c = -3");
    assert!(found == input.render("to source room 5.1 crossover 100 trim-c -3"));
    assert!(input.render(&format!("{project} monitor b")) == input.render(project));
}

#[test]
fn eq_follows_bass_management_and_counts_in_the_headroom() {
    let set = "room = 2.1\neq-sub = ['Preamp: -2 dB', 'Filter: ON PK Fc 40 Hz Gain 8 dB Q 1']";
    let tone = Audio::tone(RATE, "stereo", &[L], 40.0, -30.0);
    let (mut engine, mut plain) =
        (tone.engine_with_set("2.1", "", set), tone.engine(None, "room 2.1"));
    let levels = [&mut engine, &mut plain].map(|engine| tone.through(engine, &[]).level(Lfe, 40.0));
    assert_near(levels[0] - levels[1], 6.0, 0.001, "redirected bass");
    let headroom = engine.plan().worst_case_feed_db() - plain.plan().worst_case_feed_db();
    assert_near(headroom, 6.0, 0.001, "worst case");
}

#[test]
fn outputs_place_the_loudspeakers_and_lip_sync_delays_them() {
    let input = Audio::noise("stereo", 0.1, 0.6);
    let set = "room = 'stereo'\noutputs = [6, 3]\nlip-sync = 500";
    let mut engine = input.engine_with_set("5.1", "", set);
    let output = input.through(&mut engine, &[]);
    assert!(output[Rs][24_000..] == input[L][..4800] && output[C][24_000..] == input[R][..4800]);
    assert!(output.is_silent(&[L, R, Lfe, Ls]) && peak(&output[C][..24_000]) == 0.0);
    assert_eq!((engine.latency(), engine.tail()), (0, 24_000));

    let mut narrow = input.engine_with_set("quad", "", set);
    assert!(input.through(&mut narrow, &[]).is_silent(&[L, R, Rs]));
    assert!(narrow.plan().notices()[0].to_string().contains("need 6 channels and the bus has 4"));
}

/// Plays `input` while every set, and none, is chosen after every other, and each is replaced while
/// it plays. Also gives the allocations of the changes.
fn switched(input: &Audio, engine: &mut Engine, longest: usize) -> (Audio, u64) {
    const ORDER: [usize; 21] = [0, 1, 2, 3, 4, 0, 2, 4, 1, 3, 0, 3, 1, 4, 2, 0, 4, 3, 2, 1, 0];
    let step = input.frames() / (ORDER.len() + 2 * SETS.len() + 1);
    for (slot, text) in SETS.iter().enumerate() {
        engine.exchange_set(&mut prepared(slot, text, input.rate));
    }
    let mut count = 0;
    let output = input.in_blocks(engine, &[], |engine, frame| {
        let (number, into_step) = (frame / step, frame % step);
        if into_step == 0 {
            let choice = ["project", "a", "b", "c", "d"][*ORDER.get(number).unwrap_or(&1)];
            let settings = settings(&format!("to source monitor {choice}"));
            let mut set =
                (number > ORDER.len()).then(|| prepared(0, SETS[number / 2 % 4], input.rate));
            assert!(engine.can_exchange_set());
            count += allocations(|| {
                engine.set(&settings);
                set.iter_mut().for_each(|set| engine.exchange_set(set));
                engine.process::<f32>(&mut [], &[], &mut ());
            });
        }
        longest.min(step - into_step)
    });
    (output, count)
}

#[test]
fn changes_of_set_do_not_click_allocate_or_depend_on_the_blocks() {
    const RATE: f64 = 16_000.0;
    let mut tone = sine(RATE, 200.0, -26.0, 2.9);
    (0..400).for_each(|frame| tone[frame] *= (frame as f64 / 400.0).powi(2));
    let input = Audio::on(RATE, "5.1", &Speaker::ALL, &tone);
    let engine = || input.engine(Some(input.layout), "to source");
    let (output, count) = switched(&input, &mut engine(), usize::MAX);
    assert_eq!(count, 0);
    assert!(switched(&input, &mut engine(), 37).0.bits() == output.bits());
    for mut channel in output.channels {
        Cascade::new([0.5098, 0.6013, 0.9, 2.5629].map(|q| Biquad::high_pass(RATE, 2000.0, q)))
            .process(&mut channel);
        assert!(gain_to_db(peak(&channel)) < -66.0, "{:.1} dBFS", gain_to_db(peak(&channel)));
    }
}

/// The highest gain of each output in dB, from L at 200 Hz, while `change` leads from one set to
/// another, and then before and after it.
fn gains_over(sets: [&str; 2], change: impl Fn(&mut Engine)) -> Vec<[f64; 3]> {
    let (start, end) = (RATE as usize / 4, RATE as usize * 3 / 4);
    let input = Audio::on(RATE, "quad", &[L], &sine(RATE, 200.0, -40.0, 0.8));
    let mut engine = input.engine_with_set("quad", "", sets[0]);
    engine.exchange_set(&mut prepared(1, sets[1], RATE));
    let output = input.in_blocks(&mut engine, &[], |engine, frame| {
        if frame == start {
            change(engine);
        }
        start
    });
    let spans = [start..end, start - 480..start, end..input.frames()];
    let gains = |channel: &Vec<f64>| spans.clone().map(|it| gain_to_db(peak(&channel[it])) + 40.0);
    output.channels.iter().map(gains).collect()
}

#[test]
fn no_loudspeaker_plays_louder_during_a_change_of_set_than_either_set_plays_it() {
    const BOOST: &str = "eq-l = ['Preamp: -12 dB', 'Filter: ON PK Fc 200 Hz Gain 12 dB Q 1']";
    let elsewhere = ("outputs = [1, 2]\ntrim-l = -20", "outputs = [3, 4]");
    let late_boost = format!("lip-sync = 100\n{BOOST}");
    for (one, other) in [elsewhere, ("", BOOST), ("lip-sync = 100", &late_boost)] {
        let [one, other] = [one, other].map(|text| format!("room = 'stereo'\n{text}"));
        for sets in [[&*one, &*other], [&*other, &*one]] {
            let mut found = gains_over(sets, |engine| engine.set(&settings("monitor b")));
            if sets[0].contains("outputs") {
                let edit =
                    |engine: &mut Engine| engine.exchange_set(&mut prepared(0, sets[1], RATE));
                found.extend(gains_over(sets, edit));
            }
            assert!(found.iter().any(|[_, _, after]| *after > -20.1), "{sets:?}");
            for [during, before, after] in found {
                assert!(during <= before.max(after) + 0.1, "{during:.1} dB in {sets:?}");
            }
        }
    }
}

#[test]
fn playing_a_set_does_not_allocate_and_gives_the_samples_of_a_file() {
    let input = Audio::noise("5.1", 0.1, 0.064);
    for text in SETS {
        let loaded = LoadedSet { set: MonitorSet::parse(text, "".as_ref()).unwrap(), head: None };
        let plan = Plan::for_file(input.layout, &settings("to source"), Some(Arc::new(loaded)));
        let mut for_file = ChunkedEngine::of_plan(RATE, plan).unwrap();
        let mut engine = input.engine(Some(for_file.output()), "to source monitor a");
        engine.exchange_set(&mut prepared(0, text, RATE));
        let mut channels = input.channels.clone();
        let mut block: Vec<_> = channels.iter_mut().map(Vec::as_mut_slice).collect();
        assert_eq!(allocations(|| engine.process(&mut block, &[], &mut ())), 0);
        for start in (0..input.frames()).step_by(CHUNK) {
            for (row, channel) in for_file.input().into_iter().zip(&input.channels) {
                row.copy_from_slice(&channel[start..][..CHUNK]);
            }
            for (row, channel) in for_file.process(CHUNK, &[], &mut ()).into_iter().zip(&channels) {
                assert!(*row == channel[start..][..CHUNK], "{text}");
            }
        }
    }
}
