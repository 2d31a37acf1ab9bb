//! The engine's cost in nanoseconds a frame, with SIMD chosen at run time and without.
//!
//! Each run processes 1000 frames, so a time in microseconds reads as nanoseconds a frame.

use bs775::{Engine, Layout, Setting, Settings};
use divan::Bencher;

const FRAMES: usize = 1000;

/// A name, the input's layout, and the settings.
type Job = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

const JOBS: [Job; 8] = [
    ("fold 5.1", "5.1", &[]),
    ("bass management 5.1", "5.1", &[("to", "source"), ("room", "5.1")]),
    ("bass management 7.1.4", "7.1.4", &[("to", "source"), ("room", "7.1.4")]),
    (
        "aligned room 5.1",
        "5.1",
        &[
            ("to", "source"),
            ("room", "5.1"),
            ("delay-l", "1.01"),
            ("delay-r", "1.01"),
            ("delay-c", "2.01"),
        ],
    ),
    ("linear LFE 5.1", "5.1", &[("to", "source"), ("lfe-filter", "linear")]),
    ("ltrt", "5.1", &[("to", "ltrt")]),
    ("limit", "5.1", &[("overload", "limit")]),
    ("match and drc", "5.1", &[("match", "on"), ("drc", "50")]),
];

type Constructor =
    fn(f64, Layout, Option<Layout>, &Settings) -> Result<Engine, bs775::SampleRateError>;

fn run(bencher: Bencher, job: &str, constructor: Constructor) {
    let (_, layout, texts) = JOBS.into_iter().find(|(name, ..)| *name == job).unwrap();
    let layout = Layout::named(layout).unwrap();
    let mut settings = Settings::default();
    texts.iter().for_each(|(id, text)| settings.set_text(id, text).unwrap());
    let mut engine = constructor(48_000.0, layout, None, &settings).unwrap();

    let tone = |channel: usize| {
        (0..FRAMES).map(|frame| 0.5 * (0.02 * (frame * channel) as f32).sin()).collect()
    };
    let input: Vec<Vec<f32>> = (1..=layout.channels()).map(tone).collect();
    let mut buffers = input.clone();
    let mut block: Vec<_> = buffers.iter_mut().map(Vec::as_mut_slice).collect();
    bencher.bench_local(|| {
        block.iter_mut().zip(&input).for_each(|(channel, input)| channel.copy_from_slice(input));
        engine.process(&mut block, &[], &mut ());
    });
}

#[divan::bench(args = JOBS.map(|(name, ..)| name), sample_count = 5000)]
fn simd(bencher: Bencher, job: &str) {
    run(bencher, job, Engine::new);
}

#[divan::bench(args = JOBS.map(|(name, ..)| name), sample_count = 5000)]
fn portable(bencher: Bencher, job: &str) {
    run(bencher, job, Engine::portable);
}

/// What one automated parameter change costs, in all and not for each frame.
#[divan::bench(args = ["volume", "trim-l"], sample_count = 5000)]
fn change_of_settings(bencher: Bencher, id: &str) {
    let setting = Setting::from_id(id).unwrap();
    let mut settings = Settings::default();
    settings.set_text("room", "5.1").unwrap();
    let mut engine = Engine::new(48_000.0, Layout::FIVE_ONE, None, &settings).unwrap();
    engine.process(&mut [&mut [0.0_f32]], &[], &mut ());
    bencher.bench_local(|| {
        settings.set(setting, -1.0 - settings.get(setting));
        engine.set(&settings);
    });
}

fn main() {
    divan::main();
}
