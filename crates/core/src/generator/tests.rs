use std::f64::consts::TAU;

use Speaker::*;
use realfft::RealFftPlanner;

use super::*;
use crate::dsp::{CHUNK, gain_to_db};
use crate::testing::allocations;

const RATE: f64 = 48_000.0;

fn test_signal(signal: Signal, channel: SignalChannel, layout: Layout) -> TestSignal {
    TestSignal { signal, channel, frequency_hz: 1000.0, alignment_dbfs: -18.0, layout }
}

fn on_five_one(signal: Signal) -> TestSignal {
    test_signal(signal, SignalChannel::All, Layout::FIVE_ONE)
}

/// The next `frames` of each channel, in blocks whose sizes `block` gives.
fn take(
    generator: &mut Generator,
    frames: usize,
    mut block: impl FnMut() -> usize,
) -> Vec<Vec<f64>> {
    let layout = generator.test_signal.layout;
    let mut channels = vec![Vec::new(); layout.channels()];
    let mut rows = [[f64::NAN; CHUNK]; Speaker::COUNT];
    while channels[0].len() < frames {
        let length = block().min(frames - channels[0].len());
        generator.fill(&mut rows, length);
        for (channel, &speaker) in channels.iter_mut().zip(layout.speakers()) {
            channel.extend(&rows[speaker as usize][..length]);
        }
    }
    channels
}

fn started(test_signal: TestSignal, rate: f64) -> Generator {
    let mut generator = Generator::new(rate);
    generator.start(test_signal);
    generator
}

fn render(test_signal: TestSignal, rate: f64, seconds: f64) -> Vec<Vec<f64>> {
    take(&mut started(test_signal, rate), (seconds * rate) as usize, || CHUNK)
}

fn between(channel: &[f64], from_s: f64, to_s: f64) -> &[f64] {
    &channel[(from_s * RATE).round() as usize..(to_s * RATE).round() as usize]
}

/// As the peak of a sine with the same power.
fn level_db(samples: &[f64]) -> f64 {
    10.0 * (2.0 * samples.iter().map(|x| x * x).sum::<f64>() / samples.len() as f64).log10()
}

#[track_caller]
fn assert_tone(samples: &[f64], hz: f64, dbfs: f64) {
    let sum = |wave: fn(f64) -> f64| -> f64 {
        samples.iter().zip(0..).map(|(x, n)| x * wave(TAU * hz * f64::from(n) / RATE)).sum()
    };
    let at_hz = gain_to_db(2.0 * sum(f64::sin).hypot(sum(f64::cos)) / samples.len() as f64);
    assert!((at_hz - dbfs).abs() < 0.01, "{at_hz} dBFS at {hz} Hz");
    assert!((level_db(samples) - dbfs).abs() < 0.01, "{} dBFS in all", level_db(samples));
}

fn is_silent(samples: &[f64]) -> bool {
    samples.iter().all(|&sample| sample == 0.0)
}

/// The level of each third octave whose centre is 1 kHz × 2^(band/3).
fn third_octaves(samples: &[f64], rate: f64, bands: std::ops::RangeInclusive<i32>) -> Vec<f64> {
    let fft = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut spectrum = fft.make_output_vec();
    let mut input: Vec<_> = samples.iter().map(|&sample| sample as f32).collect();
    fft.process(&mut input, &mut spectrum).unwrap();
    let length = samples.len() as f64;
    let bin = |band: f64| (1000.0 * (band / 3.0).exp2() * length / rate) as usize;
    let level = |band: i32| {
        let bins = &spectrum[bin(f64::from(band) - 0.5)..bin(f64::from(band) + 0.5)];
        10.0 * (4.0 * bins.iter().map(|bin| f64::from(bin.norm_sqr())).sum::<f64>()
            / length.powi(2))
        .log10()
    };
    bands.map(level).collect()
}

#[test]
fn bs645_tones_have_their_levels_and_only_measurement_follows_the_frequency() {
    for alignment_dbfs in [-18.0, -20.0] {
        let tones = [
            (Signal::Alignment, 1000.0, 0.0),
            (Signal::Measurement, 440.0, -12.0),
            (Signal::Maximum, 1000.0, 9.0),
        ];
        for (signal, hz, db) in tones {
            let test_signal =
                TestSignal { frequency_hz: 440.0, alignment_dbfs, ..on_five_one(signal) };
            for channel in render(test_signal, RATE, 0.5) {
                assert_tone(&channel, hz, alignment_dbfs + db);
            }
        }
    }
}

#[test]
fn three_level_steps_up_and_starts_again() {
    let test_signal = test_signal(Signal::ThreeLevel, SignalChannel::All, Layout::MONO);
    let channels = render(test_signal, RATE, 12.0);
    for (start, dbfs) in [(0.0, -30.0), (3.0, -18.0), (6.0, -9.0), (9.0, -30.0)] {
        assert_tone(between(&channels[0], start + 0.1, start + 3.0), 1000.0, dbfs);
    }
    assert_eq!(test_signal.cycle_seconds(), Some(9.0));
}

#[test]
fn blits_follows_its_timetable() {
    let channels = render(on_five_one(Signal::Blits), RATE, 14.0);
    for (turn, hz) in [880.0, 880.0, 1320.0, 82.5, 660.0, 660.0].into_iter().enumerate() {
        let (channel, start) = (&channels[turn], 0.8 * turn as f64);
        assert_tone(between(channel, start + 0.1, start + 0.5), hz, -18.0);
        assert!(is_silent(between(channel, 0.0, start)));
        assert!(is_silent(between(channel, start + 0.6, if turn < 2 { 4.8 } else { 10.2 })));
        assert_tone(between(channel, 10.21, 13.19), 2000.0, -24.0);
        assert_eq!(between(channel, 9.9, 13.4), between(&channels[0], 9.9, 13.4));
        assert_eq!(between(channel, 13.4, 14.0), between(channel, 0.0, 0.6));
    }
    assert_tone(between(&channels[1], 4.81, 9.89), 1000.0, -18.0);
    for (on, off) in [(0.0, 1.0), (1.3, 1.6), (1.9, 2.2), (2.5, 2.8), (3.1, 5.1)] {
        assert_tone(between(&channels[0], 4.81 + on, 4.79 + off), 1000.0, -18.0);
        assert!(is_silent(between(&channels[0], 4.8 + off, 5.1 + off)));
    }
}

#[test]
fn ebu_ident_goes_clockwise_over_a_steady_lfe() {
    let test_signal = on_five_one(Signal::EbuIdent);
    let channels = render(test_signal, RATE, 10.0);
    for (turn, index) in [0, 2, 1, 5, 4].into_iter().enumerate() {
        let (channel, start) = (&channels[index], 3.5 + turn as f64);
        assert_tone(between(channel, 0.01, 2.99), 1000.0, -18.0);
        assert_tone(between(channel, start + 0.01, start + 0.49), 1000.0, -18.0);
        assert!(is_silent(between(channel, 3.0, start)));
        assert!(is_silent(between(channel, start + 0.5, 9.0)));
    }
    assert_tone(&channels[3], 80.0, -18.0);
    assert_eq!(test_signal.cycle_seconds(), Some(9.0));
}

#[test]
fn a_walk_visits_one_speaker_at_a_time() {
    let layout = Layout::named("7.1.4").unwrap();
    let mut generator = started(test_signal(Signal::Pink, SignalChannel::Walk, layout), 8000.0);
    for visited in [L, C, R, Rs, Rrs, Lrs, Ls, Ltf, Rtf, Rtr, Ltr, Lfe, L] {
        assert_eq!(generator.sounding(), Some(visited));
        for (channel, &speaker) in take(&mut generator, 24_000, || 77).iter().zip(layout.speakers())
        {
            assert_eq!(is_silent(channel), speaker != visited, "{speaker} while on {visited}");
            assert!(channel[0] == 0.0 && channel[23_999].abs() < 1e-4);
        }
    }
}

#[test]
fn one_speaker_plays_alone_and_an_absent_one_not_at_all() {
    for signal in [Signal::Alignment, Signal::Pink, Signal::PinkBand, Signal::EbuIdent] {
        for chosen in [C, Ltf] {
            let test_signal = test_signal(signal, SignalChannel::Speaker(chosen), Layout::FIVE_ONE);
            for (channel, &speaker) in
                render(test_signal, RATE, 0.1).iter().zip(test_signal.layout.speakers())
            {
                assert_eq!(is_silent(channel), speaker != chosen);
            }
            assert_eq!(started(test_signal, RATE).sounding(), (chosen == C).then_some(C));
        }
    }
}

#[test]
fn pink_noise_is_flat_by_third_octaves_at_alignment_level() {
    // The narrowest band needs minutes of noise to settle, so it is judged at a low rate.
    for (rate, frames, bands) in [
        (4000.0, 1 << 21, -17..=2),
        (44_100.0, 1 << 21, -7..=12),
        (48_000.0, 1 << 21, -7..=13),
        (192_000.0, 1 << 21, -1..=13),
    ] {
        let mono = test_signal(Signal::Pink, SignalChannel::All, Layout::MONO);
        let noise = take(&mut started(mono, rate), frames, || CHUNK).remove(0);
        assert!((level_db(&noise) + 18.0).abs() < 0.15, "{} at {rate}", level_db(&noise));
        let levels = third_octaves(&noise, rate, bands);
        let mean = levels.iter().sum::<f64>() / levels.len() as f64;
        assert!(levels.iter().all(|level| (level - mean).abs() < 0.5), "{levels:.2?} at {rate}");
    }
}

#[test]
fn pink_noise_on_the_lfe_has_the_level_of_the_mains_in_its_band() {
    let test_signal =
        test_signal(Signal::Pink, SignalChannel::All, Layout::named("1/0.1").unwrap());
    let channels = take(&mut started(test_signal, 2000.0), 1 << 21, || CHUNK);
    let [main, lfe] = [0, 1].map(|index| third_octaves(&channels[index], 2000.0, -17..=-6));
    for band in 0..8 {
        assert!((main[band] - lfe[band]).abs() < 0.3, "{main:.2?} {lfe:.2?}");
    }
    assert!(lfe[11] < main[11] - 35.0, "250 Hz: {main:.2?} {lfe:.2?}");
}

#[test]
fn pink_band_is_at_minus_23_lufs_from_500_to_2000_hz() {
    for rate in [44_100, 96_000] {
        let mono = test_signal(Signal::PinkBand, SignalChannel::All, Layout::MONO);
        let noise = take(&mut started(mono, f64::from(rate)), 1 << 20, || CHUNK).remove(0);
        let mut oracle = ebur128::EbuR128::new(1, rate, ebur128::Mode::I).unwrap();
        oracle.add_frames_f64(&noise).unwrap();
        let loudness = oracle.loudness_global().unwrap();
        assert!((loudness + 23.0).abs() < 0.1, "{loudness}");
        let levels = third_octaves(&noise, f64::from(rate), -6..=6);
        for (band, under) in [(0, 24.0), (3, 3.0), (9, 3.0), (12, 24.0)] {
            assert!((levels[6] - levels[band] - under).abs() < 1.0, "{levels:.2?}");
        }
    }
}

#[test]
fn noise_is_unrelated_between_channels() {
    let channels = render(on_five_one(Signal::Pink), RATE, 10.0);
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    for (index, a) in channels.iter().enumerate() {
        for b in &channels[..index] {
            assert!(dot(a, b).abs() < 0.08 * (dot(a, a) * dot(b, b)).sqrt());
        }
    }
}

const SIGNALS: [Signal; 8] = [
    Signal::Alignment,
    Signal::Measurement,
    Signal::Maximum,
    Signal::ThreeLevel,
    Signal::Pink,
    Signal::PinkBand,
    Signal::Blits,
    Signal::EbuIdent,
];

#[test]
fn block_size_and_earlier_use_change_nothing() {
    let mut used = Generator::new(5512.5);
    for signal in SIGNALS {
        for channel in [SignalChannel::All, SignalChannel::Walk] {
            let test_signal = test_signal(signal, channel, Layout::FIVE_ONE);
            let mut sizes = (1..=CHUNK).cycle();
            used.start(test_signal);
            let split = take(&mut used, 77_175, || sizes.next().unwrap());
            assert!(split == render(test_signal, 5512.5, 14.0), "{signal:?} on {channel:?}");
        }
    }
}

#[test]
fn every_signal_is_within_full_scale_at_any_rate_and_allocates_nothing() {
    let mut rows = [[0.0; CHUNK]; Speaker::COUNT];
    let layout = Layout::named("9.1.6").unwrap();
    for rate in [1000.0, 4001.0, 8000.0, 1_536_000.0] {
        let mut generator = Generator::new(rate);
        let counted = allocations(|| {
            for signal in SIGNALS {
                let widest = test_signal(signal, SignalChannel::All, layout);
                generator.start(widest);
                generator.retune(20_000.0, -12.0);
                for _ in 0..200 {
                    generator.fill(&mut rows, CHUNK);
                    assert!(
                        rows.as_flattened().iter().all(|x| x.abs() <= 1.0),
                        "{signal:?} {rate}"
                    );
                }
            }
        });
        assert_eq!(counted, 0);
    }
}

#[test]
fn retuning_glides() {
    let low = test_signal(Signal::Measurement, SignalChannel::All, Layout::MONO);
    let mut generator = started(TestSignal { frequency_hz: 100.0, ..low }, RATE);
    let mut samples = take(&mut generator, 1080, || CHUNK).remove(0);
    generator.retune(200.0, -12.0);
    samples.extend(take(&mut generator, 10_920, || CHUNK).remove(0));
    let steepest = 1.01 * TAU * 200.0 / RATE * 10_f64.powf(-24.0 / 20.0);
    assert!(samples.windows(2).all(|pair| (pair[1] - pair[0]).abs() < steepest));
    assert_tone(between(&samples, 0.05, 0.25), 200.0, -24.0);
}
