//! The meters beside the `ebur128` crate. An item is a frame.
//!
//! The `all_meters` figures include the engine, which feeds them; `engine_alone` gives its share.

use std::f32::consts::TAU;

use bs775::{Engine, Layout, Observer, Settings, Taps};
use bs775_measure::meter::Meters;
use divan::counter::ItemsCount;
use divan::{Bencher, black_box};
use ebur128::{EbuR128, Mode};

const RATE: u32 = 48_000;
const FRAMES: usize = 48 * 1024;
const BLOCKS: [usize; 2] = [64, 1024];

fn main() {
    divan::main();
}

/// Dense material: unrelated noise on each channel.
fn noise(layout: Layout) -> Vec<Vec<f32>> {
    let mut state = 775_u32;
    let mut sample = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        state.cast_signed() as f32 / i32::MAX as f32 * 0.25
    };
    (0..layout.channels()).map(|_| (0..FRAMES).map(|_| sample()).collect()).collect()
}

fn engine(rate: u32, layout: Layout) -> Engine {
    Engine::new(f64::from(rate), layout, Some(layout), &Settings::default()).unwrap()
}

fn play(engine: &mut Engine, audio: &mut [Vec<f32>], block: usize, observer: &mut impl Observer) {
    let count = audio[0].len() / block;
    let mut blocks: Vec<_> = audio.iter_mut().map(|channel| channel.chunks_mut(block)).collect();
    let mut channels = Vec::with_capacity(blocks.len());
    for _ in 0..count {
        channels.clear();
        channels.extend(blocks.iter_mut().flat_map(Iterator::next));
        engine.process(&mut channels, &[], observer);
    }
}

fn time(
    bencher: Bencher,
    mut engine: Engine,
    audio: &[Vec<f32>],
    block: usize,
    mut observer: impl Observer,
) {
    bencher
        .counter(ItemsCount::new(FRAMES))
        .with_inputs(|| audio.to_vec())
        .bench_local_refs(|audio| play(&mut engine, audio, block, &mut observer));
}

fn time_meters(bencher: Bencher, rate: u32, layout: Layout, audio: &[Vec<f32>], block: usize) {
    time(bencher, engine(rate, layout), audio, block, Meters::new(f64::from(rate)));
}

/// Loudness, range and true peak of the 5.1 source, and nothing else.
#[divan::bench(args = BLOCKS)]
fn ebur128_crate(bencher: Bencher, block: usize) {
    let audio = noise(Layout::FIVE_ONE);
    let interleaved: Vec<_> =
        (0..FRAMES).flat_map(|frame| audio.iter().map(move |channel| channel[frame])).collect();
    let mode = Mode::I | Mode::LRA | Mode::TRUE_PEAK | Mode::HISTOGRAM;
    let mut meter = EbuR128::new(6, RATE, mode).unwrap();
    bencher.counter(ItemsCount::new(FRAMES)).bench_local(|| {
        for frames in black_box(&interleaved).chunks(6 * block) {
            meter.add_frames_f32(frames).unwrap();
        }
    });
}

/// The same, and the two folds, the needles of source and programme, and the ident check.
#[divan::bench(args = BLOCKS)]
fn meters_alone(bencher: Bencher, block: usize) {
    /// Shows each run of frames to the meters so often that the engine's share is lost.
    struct Repeated(Meters);
    const REPEATS: usize = 48;

    impl Observer for Repeated {
        fn observe(&mut self, taps: &Taps<'_>) {
            (0..REPEATS).for_each(|_| self.0.observe(black_box(taps)));
        }
    }

    let mut audio = noise(Layout::FIVE_ONE);
    audio.iter_mut().for_each(|channel| channel.truncate(FRAMES / REPEATS));
    time(
        bencher,
        engine(RATE, Layout::FIVE_ONE),
        &audio,
        block,
        Repeated(Meters::new(f64::from(RATE))),
    );
}

#[divan::bench(args = BLOCKS)]
fn all_meters(bencher: Bencher, block: usize) {
    time_meters(bencher, RATE, Layout::FIVE_ONE, &noise(Layout::FIVE_ONE), block);
}

#[divan::bench(args = BLOCKS)]
fn engine_alone(bencher: Bencher, block: usize) {
    time(bencher, engine(RATE, Layout::FIVE_ONE), &noise(Layout::FIVE_ONE), block, ());
}

#[divan::bench]
fn all_meters_in_silence_after_noise(bencher: Bencher) {
    let (mut engine, mut meters) = (engine(RATE, Layout::FIVE_ONE), Meters::new(f64::from(RATE)));
    play(&mut engine, &mut noise(Layout::FIVE_ONE), 64, &mut meters);
    time(bencher, engine, &vec![vec![0.0; FRAMES]; 6], 64, meters);
}

/// A held 1 kHz keeps the search for an ident going.
#[divan::bench]
fn all_meters_on_a_line_up_tone(bencher: Bencher) {
    let tone = (0..FRAMES).map(|frame| 0.125 * (TAU * (frame % 48) as f32 / 48.0).sin()).collect();
    time_meters(bencher, RATE, Layout::FIVE_ONE, &vec![tone; 6], 64);
}

#[divan::bench]
fn all_meters_of_7_1_4_at_192_khz(bencher: Bencher) {
    let layout = Layout::named("7.1.4").unwrap();
    time_meters(bencher, 192_000, layout, &noise(layout), 64);
}
