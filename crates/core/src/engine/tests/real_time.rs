//! The promises that hold for every setting: no click, no allocation, no trace of the block size.

use super::*;
use crate::dsp::{Biquad, Cascade, Noise};
use crate::settings::{Kind, Setting};
use crate::testing::allocations;

/// Between them these put every setting to work.
const SCENES: [(&str, &str); 4] = [
    ("5.1", ""),
    ("5.1", "to source room 5.1 service description drc 50 match on receiver rf"),
    (
        "7.1.4",
        "to ltrt lfe mix lfe-filter linear overload limit room 5.0 delay-l 3.3 distance-c 2 distance-r 3 crossover-slope 48",
    ),
    (
        "9.1.6",
        "to source room bus lfe-filter matched dim on dim-level -3 crossover-top 120 distance-l 2 receiver line",
    ),
];

/// Every value of a list or a switch; both ends and a point between for a number.
fn values(setting: Setting) -> Vec<f64> {
    let (min, max) = setting.range();
    match setting.kind() {
        Kind::Switch | Kind::Choice(_) => (0..=max as u32).map(f64::from).collect(),
        _ => vec![min, min + 0.37 * (max - min), max],
    }
}

/// Each setting changed in turn, in a seeded order, and now and then put back: the frame of each
/// change, with the settings from there on.
fn automation(start: Settings, seed: u64) -> Vec<(usize, Settings)> {
    let mut noise = Noise::new(seed);
    let mut below = |limit: usize| (noise.sample().abs() * limit as f64) as usize;
    let singles = Setting::all().filter(|setting| setting.speaker().is_none());
    let mut order: Vec<_> = Setting::all().chain(singles.clone()).chain(singles).collect();
    order.sort_by_cached_key(|_| below(1 << 20));
    let (mut frame, mut current) = (0, start);
    let change = |setting: Setting| {
        frame += 1 + [below(20), below(300), below(1500)][below(3)];
        if below(12) == 0 {
            current = start;
        }
        let values = values(setting);
        current.set(setting, values[below(values.len())]);
        (frame, current)
    };
    order.into_iter().map(change).collect()
}

fn automate(
    input: &Audio,
    engine: &mut Engine,
    changes: &[(usize, Settings)],
    mut longest: impl FnMut() -> usize,
) -> Audio {
    let service = [30, 31].map(|seed| noise(seed, 0.05, input.frames()));
    let mut changes = changes.iter().peekable();
    input.in_blocks(engine, &[&service[0], &service[1]], |engine, start| {
        if let Some((_, settings)) = changes.next_if(|(frame, _)| *frame == start) {
            engine.set(settings);
        }
        longest().min(changes.peek().map_or(usize::MAX / 2, |(frame, _)| frame - start))
    })
}

#[test]
fn output_is_bit_identical_whatever_the_blocks_the_cpu_or_the_past() {
    for (seed, (bus, words)) in (0..).zip(SCENES.into_iter().cycle().take(8)) {
        let changes = automation(settings(words), seed);
        let input = Audio::noise(bus, 0.4, (changes.last().unwrap().0 + 2000) as f64 / RATE);
        // With no bus the engine leaves out more of what is idle.
        let bus = (seed < 4).then_some(input.layout);
        let mut engine = input.engine(bus, words);
        let whole = automate(&input, &mut engine, &changes, || usize::MAX / 2);
        assert!(whole.channels.iter().all(|channel| peak(channel) < 1e4));

        engine.set(&settings(words));
        engine.reset();
        let mut noise = Noise::new(seed);
        let split = automate(&input, &mut engine, &changes, || {
            1 + (noise.sample().powi(4) * 400.0) as usize
        });
        assert!(split.bits() == whole.bits(), "random blocks after a reset, seed {seed}");

        let mut portable = Engine::portable(RATE, input.layout, bus, &settings(words)).unwrap();
        assert!(
            automate(&input, &mut portable, &changes, || 64).bits() == whole.bits(),
            "portable, seed {seed}"
        );
    }
}

#[test]
fn a_move_of_the_volume_alone_gives_the_samples_of_a_new_plan() {
    for (bus, words) in SCENES {
        let input = Audio::noise(bus, 0.4, 0.2);
        let [alone, replanned] = [false, true].map(|is_replanned| {
            let change = |step: usize| {
                let mut moved = settings(&format!("{words} volume -{step}"));
                // With no signal this changes no sample.
                moved.set(Setting::SignalFrequency, 1000.0 + f64::from(is_replanned) * step as f64);
                (step * 333, moved)
            };
            let changes: Vec<_> = (1..20).map(change).collect();
            automate(&input, &mut input.engine(Some(input.layout), words), &changes, || 64)
        });
        assert!(alone.bits() == replanned.bits(), "{words}");
    }
}

#[test]
fn the_engine_for_files_gives_the_same_samples() {
    for (bus, words) in SCENES {
        let mut input = Audio::noise(bus, 0.4, 0.2);
        (input.channels[0][300], input.channels[2][9599]) = (f64::NAN, 1e9);
        let service = noise(30, 0.05, input.frames());
        let expected = input.through(&mut input.engine(None, words), &[&service]);

        let plan = Plan::new(input.layout, None, &settings(words));
        let mut engine = ChunkedEngine::of_plan(RATE, plan).unwrap();
        let mut found = vec![Vec::<f64>::new(); engine.output().channels()];
        let mut replaced = 0;
        for (service, start) in service.chunks(CHUNK).zip((0..).step_by(CHUNK)) {
            let frames = service.len();
            for (row, channel) in engine.input().into_iter().zip(&input.channels) {
                row[..frames].copy_from_slice(&channel[start..start + frames]);
                replaced += crate::engine::sanitise(&mut row[..frames]);
            }
            let output = engine.process(frames, &[service], &mut ());
            found.iter_mut().zip(output).for_each(|(channel, row)| channel.extend(row));
        }
        assert!(found == expected.channels, "{words}");
        assert_eq!(replaced, 2);
    }
}

#[test]
fn engines_that_divide_the_work_give_the_same_bits_under_every_setting() {
    let scenes = [
        "",
        "to 7.1 lfe-filter off",
        "to 7.1 room 7.1 invert-lrs on overload limit",
        "to source headphones on",
    ];
    let singles = || Setting::all().filter(|setting| setting.speaker().is_none());
    let changes = || singles().flat_map(|it| values(it).into_iter().map(move |value| (it, value)));
    let input = Audio::noise("5.1", 0.4, 0.03);
    for (words, (setting, value)) in
        scenes.iter().flat_map(|it| std::iter::repeat(it).zip(changes()))
    {
        let mut chosen = settings(words);
        chosen.set(setting, value);
        let plan = Plan::new(input.layout, None, &chosen);
        let (mut first, mut others) = ChunkedEngine::divided(8000.0, plan.clone()).unwrap();
        if others.is_empty() {
            assert!(chosen != settings(words) && !plan.is_plain_matrix());
            continue;
        }
        let mut whole = ChunkedEngine::of_plan(8000.0, plan.clone()).unwrap();
        for (service, start) in input[C].chunks(CHUNK).zip((0..).step_by(CHUNK)) {
            let frames = service.len();
            let mut fresh = plan
                .is_plain_matrix()
                .then(|| ChunkedEngine::of_plan(8000.0, plan.clone()).unwrap());
            for engine in [&mut whole, &mut first].into_iter().chain(&mut fresh) {
                for (row, channel) in engine.input().into_iter().zip(&input.channels) {
                    row[..frames].copy_from_slice(&channel[start..start + frames]);
                }
            }
            let programme = first.make_programme(frames, &[service], &mut ());
            let found = others.iter_mut().fold(programme, |rows, it| it.monitor(frames, &rows));
            let bits =
                |rows: &[&[f64]]| Vec::from_iter(rows.concat().into_iter().map(f64::to_bits));
            let expected = whole.process(frames, &[service], &mut ());
            assert!(bits(&found) == bits(&expected), "{words}, {} {value}", setting.id());
            if let Some(fresh) = &mut fresh {
                let mut found = fresh.make_programme(frames, &[], &mut ());
                found
                    .iter_mut()
                    .filter(|row| row.is_empty())
                    .for_each(|row| *row = &[0.0; CHUNK][..frames]);
                assert!(bits(&found) == bits(&expected), "plain, {} {value}", setting.id());
            }
        }
    }
}

#[test]
fn nothing_allocates_or_breaks_at_any_rate_while_every_setting_changes() {
    let rates = [*SAMPLE_RATES.start(), 1234.5678, RATE, *SAMPLE_RATES.end()];
    for (seed, ((bus, words), rate)) in
        (0..).zip(SCENES.into_iter().flat_map(|scene| rates.map(|rate| (scene, rate))))
    {
        let changes = automation(settings(words), seed);
        let mut input = Audio::noise(bus, 1.0, 0.004);
        let service = noise(9, 0.1, input.frames());
        let mut engine =
            Engine::new(rate, input.layout, Some(input.layout), &settings(words)).unwrap();
        let mut block: Vec<_> = input.channels.iter_mut().map(Vec::as_mut_slice).collect();
        let count = allocations(|| {
            for (frame, settings) in &changes {
                block.iter_mut().for_each(|channel| channel.copy_from_slice(&service));
                engine.set(settings);
                engine.process(&mut block, &[&service], &mut ());
                assert!(block.iter().all(|channel| peak(channel) < 1e4));
                if frame % 50 == 0 {
                    engine.reset();
                }
            }
        });
        assert_eq!(count, 0, "{words} at {rate}");
    }
}

/// The peak of what lies above 2 kHz when the settings go to `changed` and back.
fn click_dbfs(input: &Audio, engine: &mut Engine, start: &Settings, changed: &Settings) -> f64 {
    const SWITCHES: [usize; 3] = [0, 3011, 5077];
    engine.set(start);
    engine.reset();
    let output = input.in_blocks(engine, &[&input.channels[0]], |engine, frame| {
        engine.set(if frame == SWITCHES[1] { changed } else { start });
        SWITCHES.into_iter().find(|&next| next > frame).unwrap_or(input.frames()) - frame
    });
    let high_pass = Cascade::new(
        [0.5098, 0.6013, 0.9, 2.5629].map(|q| Biquad::high_pass(input.rate, 2000.0, q)),
    );
    let click = |mut channel: Vec<f64>| {
        high_pass.clone().process(&mut channel);
        peak(&channel)
    };
    gain_to_db(output.channels.into_iter().map(click).fold(0.0, f64::max))
}

#[test]
fn no_switch_clicks() {
    // Ramps last as long at every rate, so a low one shows the same clicks in less time.
    const RATE: f64 = 16_000.0;
    let mut tone = sine(RATE, 200.0, -20.0, 0.5);
    tone[..400]
        .iter_mut()
        .enumerate()
        .for_each(|(frame, sample)| *sample *= (frame as f64 / 400.0).powi(2));
    for (bus, words) in SCENES {
        let input = Audio::on(RATE, bus, &Speaker::ALL, &tone);
        let (mut engine, start) = (input.engine(Some(input.layout), words), settings(words));
        for setting in
            Setting::all().filter(|&setting| setting.is_automatable() && setting != Setting::Signal)
        {
            for value in values(setting).into_iter().filter(|&value| value != start.get(setting)) {
                let mut changed = start;
                changed.set(setting, value);
                let click = click_dbfs(&input, &mut engine, &start, &changed);
                assert!(
                    click < -60.0,
                    "{} = {} in \"{words}\": {click:.1} dBFS",
                    setting.id(),
                    setting.text(value)
                );
            }
        }
    }
}

#[test]
fn a_switch_lands_exactly_after_20_ms_and_leaves_no_dip() {
    let input = Audio::on(RATE, "5.1", &[C], &[1.0; 2000]);
    let mut engine = input.engine(Some(input.layout), "to 5.1");
    let output = input.in_blocks(&mut engine, &[], |engine, start| {
        engine.set(&settings(if start == 0 { "to 5.1" } else { "to stereo" }));
        if start == 0 { 100 } else { 2000 }
    });
    assert!(output[C][99] == 1.0 && output[C][100 + 958] > 0.0 && output[C][100 + 959] == 0.0);
    for (centre, left) in output[C].iter().zip(&output[L]) {
        assert_near(centre + left * 2.0_f64.sqrt(), 1.0, 1e-12, "the crossfade");
    }
}

#[test]
fn bad_samples_are_silence_and_leave_no_trace() {
    let mut clean = Audio::noise("5.1", 0.2, 0.1);
    let mut poisoned = clean.clone();
    for (index, bad) in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e30, -2000.0, f64::MAX]
        .into_iter()
        .enumerate()
    {
        (clean.channels[index][100 * index], poisoned.channels[index][100 * index]) = (0.0, bad);
    }
    for words in SCENES.map(|(_, words)| words).into_iter().chain(["bypass on"]) {
        let mut engine = clean.engine(None, words);
        assert!(poisoned.through(&mut engine, &[]).bits() == clean.render(words).bits(), "{words}");
        assert_eq!(engine.status().replaced_samples, 6);
    }
}

#[test]
fn silence_after_a_signal_decays_to_zero_and_not_to_denormals() {
    for words in [
        "to ltrt lfe mix lfe-filter steep",
        "to source room 5.1 crossover-slope 12",
        "to source room 5.1 crossover-slope 48 crossover 40",
        "to source room 7.1 crossover 40 delay-l 0.01 lfe-filter matched",
    ] {
        let output = Audio::impulse(8000.0, "5.1", Ls, 6.0).render(words);
        assert!(output.channels.iter().flatten().all(|sample| !sample.is_subnormal()), "{words}");
        assert!(output.channels.iter().all(|channel| peak(&channel[40_000..]) == 0.0), "{words}");
    }
}

#[test]
fn missing_channels_and_empty_blocks_are_harmless() {
    let mut engine = Engine::new(RATE, Layout::FIVE_ONE, None, &settings("service sap")).unwrap();
    engine.process::<f32>(&mut [], &[], &mut ());
    engine.process::<f32>(&mut [&mut []], &[], &mut ());
    let mut only_left = [9.0_f32; 3];
    engine.process(&mut [&mut only_left], &[&[0.5], &[]], &mut ());
    assert_eq!(only_left, [0.5, 0.0, 0.0]);
    assert!(Engine::new(f64::NAN, Layout::MONO, None, &Settings::default()).is_err());
}
