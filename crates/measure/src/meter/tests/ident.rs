//! Recognition of BLITS and the EBU ident.

use IdentFault::*;
use bs775_core::dsp::CHUNK;
use bs775_core::generator::{Generator, Ident, TestSignal};
use bs775_core::layout::Order;
use bs775_core::layout::Speaker::*;
use bs775_core::settings::{Signal, SignalChannel};

use super::*;
use crate::testing::{allocations, noise};

/// Low, to keep the tests quick; it also puts more of the noise on each tone.
const RATE: f64 = 8000.0;
const IDENTS: [Signal; 2] = [Signal::Blits, Signal::EbuIdent];

type Tracks = Vec<Vec<f64>>;

/// One period.
fn ident_at(rate: f64, signal: Signal, name: &str) -> Tracks {
    let (channel, layout) = (SignalChannel::All, layout(name));
    let test_signal =
        TestSignal { signal, channel, frequency_hz: 1000.0, alignment_dbfs: -18.0, layout };
    let mut generator = Generator::new(rate);
    generator.start(test_signal);
    let frames = (test_signal.cycle_seconds().unwrap() * rate).round() as usize;
    let mut tracks = vec![Vec::new(); layout.channels()];
    let mut rows = [[0.0; CHUNK]; Speaker::COUNT];
    while tracks[0].len() < frames {
        let length = CHUNK.min(frames - tracks[0].len());
        generator.fill(&mut rows, length);
        for (track, &speaker) in tracks.iter_mut().zip(layout.speakers()) {
            track.extend(&rows[speaker as usize][..length]);
        }
    }
    tracks
}

fn ident(signal: Signal) -> Tracks {
    ident_at(RATE, signal, "5.1")
}

/// From `from_s` into the ident, going round it for `seconds`.
fn looped(tracks: &Tracks, from_s: f64, seconds: f64) -> Tracks {
    let [from, frames] = [from_s, seconds].map(|seconds| (seconds * RATE).round() as usize);
    tracks
        .iter()
        .map(|track| track.iter().copied().cycle().skip(from).take(frames).collect())
        .collect()
}

/// With white noise at −50 dBFS RMS.
fn noisy(mut tracks: Tracks) -> Tracks {
    for (track, seed) in tracks.iter_mut().zip(0..) {
        let noise = noise(seed, db_to_gain(-50.0) * 3_f64.sqrt(), track.len());
        track.iter_mut().zip(noise).for_each(|(sample, noise)| *sample += noise);
    }
    tracks
}

fn scale(track: &mut [f64], gain: f64) {
    track.iter_mut().for_each(|sample| *sample *= gain);
}

impl Rig {
    fn hear(&mut self, tracks: &Tracks) -> &mut Rig {
        self.play(&tracks.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    #[track_caller]
    fn faults(&self) -> Vec<IdentFault> {
        self.meters.readings().ident.expect("an ident").faults().collect()
    }
}

/// The rig after it has heard these tracks as a whole file.
fn heard(input: &str, tracks: &Tracks) -> Rig {
    let mut rig = Rig::new(RATE, input, "");
    rig.hear(tracks).finish();
    rig
}

#[test]
fn a_right_ident_has_no_faults_at_any_rate() {
    for rate in [11_025.0, 44_100.0, 48_000.0, 96_000.0] {
        for (signal, expected, seconds) in
            [(IDENTS[0], Ident::Blits, 13.4), (IDENTS[1], Ident::Ebu, 9.0)]
        {
            let mut rig = Rig::new(rate, "5.1", "");
            let result = rig.hear(&ident_at(rate, signal, "5.1")).finish().ident.unwrap();
            assert_eq!((result.ident, result.order, result.start_s), (expected, None, 0.0));
            assert_near(result.end_s, seconds, 0.11, "end");
            assert_eq!(rig.faults(), []);
        }
    }
}

#[test]
fn every_swap_is_named_also_under_noise() {
    let speakers = [L, R, C, Lfe, Ls, Rs];
    for tracks in IDENTS.map(ident) {
        for (first, second) in
            (0..6).flat_map(|second| (0..second).map(move |first| (first, second)))
        {
            let mut swapped = looped(&tracks, 0.83 * (first + second) as f64, 14.0);
            swapped.swap(first, second);
            for tracks in [swapped.clone(), noisy(swapped)] {
                assert_eq!(
                    heard("5.1", &tracks).faults(),
                    [Swapped(speakers[first], speakers[second])]
                );
            }
        }
    }
}

#[test]
fn one_period_is_enough_from_any_starting_point() {
    for tracks in IDENTS.map(ident) {
        let period_s = tracks[0].len() as f64 / RATE;
        for start in (0..40).map(|step| period_s * f64::from(step) / 40.0 + 0.013) {
            assert_eq!(
                heard("5.1", &noisy(looped(&tracks, start, period_s))).faults(),
                [],
                "from {start} s"
            );
        }
    }
}

#[test]
fn missing_inverted_and_misaligned_channels_are_named() {
    for tracks in IDENTS.map(ident) {
        for (channel, &speaker) in layout("5.1").speakers().iter().enumerate() {
            let with_gain = |gain: f64| {
                let mut tracks = tracks.clone();
                scale(&mut tracks[channel], gain);
                heard("5.1", &noisy(tracks))
            };
            assert_eq!(with_gain(0.0).faults(), [Missing(speaker)]);
            let inverted = with_gain(-1.0);
            // The EBU ident's LFE has no tone in common with the others.
            let is_ebu = inverted.meters.readings().ident.unwrap().ident == Ident::Ebu;
            let expected = (speaker != Lfe || !is_ebu).then_some(Inverted(speaker));
            assert_eq!(inverted.faults(), expected.as_slice());
            for db in [-0.35, 0.35] {
                assert_eq!(with_gain(db_to_gain(db)).faults(), []);
            }
            for db in [-10.0, -0.65, 0.65] {
                let faults = with_gain(db_to_gain(db)).faults();
                let [IdentFault::Level { speaker: found, error_db }] = faults[..] else {
                    panic!("{faults:?}")
                };
                assert_eq!(found, speaker);
                assert_near(error_db, db, 0.08, "level");
            }
        }
    }
}

#[test]
fn several_faults_are_told_in_words() {
    let mut tracks = ident(Signal::Blits);
    scale(&mut tracks[2], -db_to_gain(-3.0));
    tracks.swap(0, 1);
    tracks[5] = tracks[4].clone();
    let words: Vec<_> = heard("5.1", &tracks).faults().iter().map(ToString::to_string).collect();
    let expected = [
        "L and R are swapped",
        "the Rs channel carries Ls",
        "Rs is missing",
        "C is inverted",
        "C is 3.0 dB too low",
    ];
    assert_eq!(words, expected);
}

#[test]
fn the_order_that_mends_it_is_found_and_clears_the_faults_at_once() {
    let cases: [(_, _, _, _, &[usize]); 5] = [
        (Signal::Blits, "5.1", Order::Film, "order film", &[0, 2, 1, 4, 5, 3]),
        (Signal::Blits, "5.1", Order::Dts, "order dts", &[0, 1, 4, 5, 2, 3]),
        (Signal::EbuIdent, "5.1", Order::Aac, "order aac", &[2, 0, 1, 4, 5, 3]),
        (Signal::EbuIdent, "7.1", Order::Smpte, "order smpte", &[0, 1, 2, 3, 6, 7, 4, 5]),
        (Signal::EbuIdent, "7.1", Order::Film, "order film", &[0, 2, 1, 6, 7, 4, 5, 3]),
    ];
    for (signal, input, order, words, from) in cases {
        let tracks = ident_at(RATE, signal, input);
        let mut rig = heard(input, &from.iter().map(|&channel| tracks[channel].clone()).collect());
        assert_eq!(rig.meters.readings().ident.unwrap().order, Some(order));
        rig.engine.set(&settings(words));
        assert_eq!(rig.silence(0.01).faults(), []);
        assert_eq!(rig.meters.readings().ident.unwrap().order, None);
        // The engine agrees: what was the LFE's channel now feeds the LFE.
        let levels: Vec<_> = from.iter().map(|&was| if was == 3 { 3.0 } else { SILENT }).collect();
        let source = rig.silence(0.1).tone(&levels, 0.1).meters.readings().source;
        assert!(source.iter().all(|(speaker, levels)| levels.overloaded == (speaker == Lfe)));
    }
    let mut needless = Rig::new(RATE, "5.1", "order film");
    assert_eq!(
        needless.hear(&ident(Signal::Blits)).finish().ident.unwrap().order,
        Some(Order::Auto)
    );
    let mut crossed = ident(Signal::Blits);
    crossed.swap(4, 5);
    assert_eq!(heard("5.1", &crossed).meters.readings().ident.unwrap().order, None);
}

#[test]
fn levels_are_judged_against_the_alignment_setting() {
    let mut tracks = ident(Signal::Blits);
    tracks.iter_mut().for_each(|track| scale(track, db_to_gain(-2.0)));
    let mut rig = heard("5.1", &tracks);
    assert_eq!(rig.faults().len(), 6);
    rig.engine.set(&settings("alignment -20"));
    assert_eq!(rig.silence(0.01).faults(), []);
}

#[test]
fn the_ebu_ident_serves_any_layout_and_five_one_is_found_on_a_wider_bus() {
    for name in ["mono", "stereo", "lcrs", "6.1", "sdds", "9.1.6"] {
        assert_eq!(heard(name, &ident_at(RATE, Signal::EbuIdent, name)).faults(), [], "{name}");
    }
    for mut tracks in IDENTS.map(ident) {
        tracks.splice(4..4, [Vec::new(), Vec::new()]);
        assert_eq!(heard("7.1", &tracks).faults(), []);
    }
    // On the first six channels, its surrounds land on the bus's rears.
    let mut rig = Rig::new(RATE, "7.1", "from 5.1");
    assert_eq!(rig.hear(&ident(Signal::Blits)).finish().ident.unwrap().order, Some(Order::Wav));
    assert_eq!(rig.faults(), [Missing(Ls), Missing(Rs)]);
}

#[test]
fn an_ident_that_stops_anywhere_leaves_its_result_standing() {
    let mut coded = ident(Signal::Blits);
    // As from a codec that has low-passed the LFE.
    coded[3][(10.0 * RATE) as usize..].fill(0.0);
    for tracks in [coded, ident(Signal::EbuIdent)] {
        for seconds in (0..17).map(|step| 13.4 + 0.8 * f64::from(step)) {
            let mut rig = Rig::new(RATE, "5.1", "");
            rig.silence(2.0).hear(&looped(&tracks, 0.0, seconds)).silence(14.0);
            assert_eq!(rig.faults(), [], "after {seconds} s");
            let result = rig.meters.readings().ident.unwrap();
            assert_near(result.start_s, 2.0, 1.05, "start");
            assert_near(result.end_s, 2.0 + seconds, 1.05, "end");
        }
    }
}

#[test]
fn a_mended_patch_shows_within_a_period_without_allocating() {
    let right = ident(Signal::Blits);
    let mut crossed = right.clone();
    crossed.swap(2, 3);
    let mut rig = Rig::new(RATE, "5.1", "");
    assert_eq!(rig.hear(&crossed).faults(), [Swapped(C, Lfe)]);
    let right: Vec<_> = right.iter().map(Vec::as_slice).collect();
    assert_eq!(allocations(|| _ = rig.play(&right).meters.readings()), 0);
    assert_eq!(rig.faults(), []);
    rig.meters.reset();
    assert_eq!(rig.silence(0.1).meters.readings().ident, None);
}

#[test]
fn other_signals_and_fragments_are_not_taken_for_an_ident() {
    let none = |rig: &mut Rig| assert_eq!(rig.finish().ident, None);
    none(Rig::new(RATE, "5.1", "").tone(&[-18.0; 6], 20.0));
    none(Rig::new(RATE, "5.1", "").tone(&[-18.0; 6], 3.0).silence(12.0));
    none(Rig::new(RATE, "5.1", "").hear(&ident(Signal::ThreeLevel)).silence(6.0));
    for tracks in IDENTS.map(ident) {
        none(Rig::new(RATE, "5.1", "").hear(&looped(&tracks, 0.0, 6.0)).silence(14.0));
        none(Rig::new(RATE, "5.1", "").hear(&looped(&tracks, 5.0, 6.4)).silence(14.0));
    }
}
